"""What a twin's spec takes over from its original's."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sphinx_testform.common.files import relative_path
from sphinx_testform.common.messages import listing
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import DirectionsFile, Section

# These say which questions there are, so a twin may repeat them but not differ.
_FIXED = ("length", "forms", "versions")
# These are the original's unless the twin gives its own.
_DEFAULTS = ("labels", "unscored", "irt_scale", "scale")


def inherit(fields: Mapping[str, Any], original: Spec, folder: Path) -> dict[str, Any]:
    """The fields of the twin whose spec is in `folder`, with those that it leaves out."""
    names = original.model_fields_set.intersection((*_FIXED, *_DEFAULTS))
    merged = {name: getattr(original, name) for name in names} | dict(fields)
    theirs = {each.name: _section_fields(each, original, folder) for each in original.sections}
    own = fields.get("sections", [{"name": name} for name in theirs])
    if isinstance(own, list):
        merged["sections"] = [
            theirs.get(str(each.get("name")), {}) | each if isinstance(each, dict) else each
            for each in own
        ]
    return merged


def _section_fields(section: Section, original: Spec, folder: Path) -> dict[str, Any]:
    """Without `where`: each item stands where the original has it, whatever this bank says."""
    fields = section.model_dump(exclude_defaults=True, exclude={"where"})
    if isinstance(section.directions, DirectionsFile):
        file = relative_path(original.folder / section.directions.file, folder)
        fields["directions"] = {"file": Path(file).as_posix()}
    return fields


def twin_faults(twin: Spec, original: Spec) -> Iterator[tuple[str, str]]:
    """Each with the field that it is in."""
    whose = f"of its original, {original.file}"
    named = twin.model_copy(update={"rules": (), "objectives": ()}).with_named_versions()
    for name in _FIXED:
        ours, theirs = (s.model_dump(include={name}) for s in (named, original))
        if ours != theirs:
            yield name, f"a twin has the {name} {whose}. Take {name} out."
    own, wanted = ([(s.name, s.length) for s in spec.sections] for spec in (twin, original))
    if own != wanted:
        names = listing(name for name, _ in wanted) or "none"
        yield (
            "sections",
            f"a twin has the sections {whose}, in their order and with their lengths: {names}. "
            "List each by its name, with only what differs, such as its title and directions.",
        )
