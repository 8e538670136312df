"""What a twin's spec takes over from its original's."""

from collections.abc import Iterator, Mapping
from typing import Any

from sphinx_testform.spec.schema import Spec

# These say which questions there are, so a twin may repeat them but not differ.
_FIXED = ("length", "forms", "versions")
# These are the original's unless the twin gives its own.
_DEFAULTS = ("labels", "unscored", "irt_scale", "scale")


def inherit(fields: Mapping[str, Any], original: Spec) -> dict[str, Any]:
    names = original.model_fields_set.intersection((*_FIXED, *_DEFAULTS))
    return {name: getattr(original, name) for name in names} | dict(fields)


def twin_faults(twin: Spec, original: Spec) -> Iterator[tuple[str, str]]:
    """Each with the field that it is in."""
    for name in _FIXED:
        if getattr(twin, name) != getattr(original, name):
            yield name, f"a twin has the {name} of its original, {original.file}. Take {name} out."
