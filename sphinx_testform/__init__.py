"""Assemble, page and print test forms from an item bank.

The names in `__all__` are the public API. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from sphinx_testform.common.errors import (
    CheckError,
    InfeasibleError,
    InputError,
    TestformError,
    TimeLimitError,
)

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.util.typing import ExtensionMetadata

    from sphinx_testform.api import assemble, build_model, load_bank, load_lock, load_spec, verify

__version__ = "0.1.0"
__all__ = [
    "CheckError",
    "InfeasibleError",
    "InputError",
    "TestformError",
    "TimeLimitError",
    "assemble",
    "build_model",
    "load_bank",
    "load_lock",
    "load_spec",
    "verify",
]


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that a Sphinx build with nothing to do imports little."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sphinx_testform import api

    return getattr(api, name)


def __dir__() -> list[str]:
    """The public names, including those that are not imported yet."""
    return __all__


def setup(app: "Sphinx") -> "ExtensionMetadata":
    """Set up the extension. Sphinx calls this when conf.py lists "sphinx_testform"."""
    from sphinx_testform import extension

    return extension.setup(app)
