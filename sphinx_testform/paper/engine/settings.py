"""The settings of a Sphinx project that its booklets depend on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path

if TYPE_CHECKING:
    from sphinx.application import Sphinx

# A LaTeX package's name, and its options.
Package = tuple[str, str | None]

# These latex_elements style the project's own PDF, and never reach a booklet.
_UNUSED_ELEMENTS = frozenset(
    {
        *("title", "author", "release", "releasename", "date", "maketitle", "contentsname"),
        *("tableofcontents", "tocdepth", "secnumdepth", "makeindex", "printindex", "atendofbody"),
        *("transition", "figure_align", "shorthandoff", "fncychap"),
    }
)
# What locks and messages call the two elements that every project has a value for.
_ELEMENT_NAMES = {"papersize": "paper", "pointsize": "type size"}
_LONGEST_SHOWN = 40
# The place of the theme in an entry of latex_documents, which may be too short to have one.
_THEME_INDEX = 4
_OUR_FOLDER = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Settings:
    """A project's LaTeX settings. The defaults are those of an empty conf.py.

    `late_packages` are those that are loaded after hyperref.
    """

    engine: str = "pdflatex"
    language: str = "en"
    elements: Mapping[str, str] = field(default_factory=dict)
    theme: str = "manual"
    theme_path: tuple[Path, ...] = ()
    docclass: Mapping[str, str] = field(default_factory=dict)
    packages: tuple[Package, ...] = ()
    late_packages: tuple[Package, ...] = ()
    additional_files: tuple[Path, ...] = ()
    templates_path: tuple[Path, ...] = ()

    @classmethod
    def from_project(cls, app: "Sphinx") -> "Settings":
        """The settings of a project as they stand at this moment.

        What other extensions add later, for one builder, is not seen.
        """
        config, folder = app.config, Path(app.confdir)
        all_elements = {**config.latex_elements, **config.latex_theme_options}
        elements = {
            name: str(value) for name, value in all_elements.items() if name not in _UNUSED_ELEMENTS
        }
        themes = [
            entry[_THEME_INDEX] for entry in config.latex_documents if len(entry) > _THEME_INDEX
        ]
        all_files = [folder / name for name in config.latex_additional_files]
        files = [path for path in all_files if not path.resolve().is_relative_to(_OUR_FOLDER)]
        return cls(
            engine=config.latex_engine,
            language=config.language,
            elements=elements,
            theme=themes[0] if themes else config.latex_theme,
            theme_path=tuple(Path(app.srcdir, path) for path in config.latex_theme_path),
            docclass=dict(config.latex_docclass),
            packages=_drop_our_packages(app.registry.latex_packages),
            late_packages=_drop_our_packages(app.registry.latex_packages_after_hyperref),
            additional_files=tuple(files),
            templates_path=tuple(folder / path for path in config.templates_path),
        )

    def list_style_files(self) -> list[Path]:
        """The project's files that decide how a booklet looks, with any theme and template."""
        optional = [folder / self.theme / "theme.conf" for folder in self.theme_path]
        for folder in self.templates_path:
            optional += [folder / "latex.tex.jinja", folder / "latex.tex_t"]
        return [*self.additional_files, *(path for path in optional if path.is_file())]

    def describe(self) -> dict[str, str]:
        """Each setting by name, as a short text that a lock can record and compare."""
        description = {
            "engine": self.engine,
            "paper": "letterpaper",
            "type size": "10pt",
            "language": self.language,
        }
        for name, value in sorted(self.elements.items()):
            if value or name not in _ELEMENT_NAMES:
                label = _ELEMENT_NAMES.get(name, f"latex_elements {name}")
                description[label] = abbreviate(value)
        if self.theme != "manual":
            description["theme"] = self.theme
        if self.theme in self.docclass:
            description["document class"] = self.docclass[self.theme]
        for name, options in self.packages + self.late_packages:
            description[f"package {name}"] = abbreviate(options or "loaded")
        for path in self.list_style_files():
            # Git may check a file out with either line ending.
            content = read_style(path).replace(b"\r\n", b"\n")
            description[f"file {path.name}"] = _hash_briefly(content)
        return description


def read_style(path: Path) -> bytes:
    """The content of a style file. Raises `InputError` if it cannot be read."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{format_path(path)} cannot be read: {error.strerror}. "
            "Check latex_additional_files in conf.py."
        ) from None


def abbreviate(value: str) -> str:
    """The value if it is short and holds no path, else a hash of it."""
    is_plain = len(value) <= _LONGEST_SHOWN and value.isprintable() and "/" not in value
    return value if is_plain else _hash_briefly(value.encode())


def _hash_briefly(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _drop_our_packages(packages: list[Any]) -> tuple[Package, ...]:
    """The packages, without those that only bring our pages and reports into the project's PDF."""
    return tuple(
        (name, options)
        for name, options in packages
        if name != "pdfpages" and not name.startswith("testform")
    )
