"""What a twin's spec takes over from its original's."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sphinx_testform.common.files import relative_path
from sphinx_testform.common.messages import join_names
from sphinx_testform.spec.marking_checks import find_marking_differences
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import DirectionsFile, Section

# These say which questions there are, so a twin may repeat them but not differ.
_FIXED_FIELDS = ("length", "forms", "versions")
# These are the original's unless the twin gives its own.
_DEFAULT_FIELDS = ("labels", "unscored", "bonus", "marking", "irt_scale", "scale")


def inherit_fields(twin_fields: Mapping[str, Any], original: Spec, folder: Path) -> dict[str, Any]:
    """Return a twin's fields, with its original's in place of those that it leaves out.

    `folder` holds the twin's spec. The fields are not yet validated, so sections that are
    malformed are passed on as they are, to be refused later.
    """
    inherited_names = original.model_fields_set.intersection((*_FIXED_FIELDS, *_DEFAULT_FIELDS))
    fields = {name: getattr(original, name) for name in inherited_names}
    if "marking" in fields:
        fields["marking"] = original.marking.model_dump(exclude_defaults=True)
    fields = _merge_fields(fields, twin_fields)

    original_sections = {
        section.name: _inherit_section(section, original, folder) for section in original.sections
    }
    twin_sections = twin_fields.get("sections", [{"name": name} for name in original_sections])
    if isinstance(twin_sections, list):
        merged_sections = []
        for section in twin_sections:
            if isinstance(section, dict):
                inherited = original_sections.get(str(section.get("name")), {})
                merged_sections.append(_merge_fields(inherited, section))
            else:
                merged_sections.append(section)
        fields["sections"] = merged_sections
    return fields


def _merge_fields(inherited: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the given fields over the inherited. A `marking` need give only what differs."""
    fields = {**inherited, **given}
    if "marking" in inherited and isinstance(given.get("marking"), dict):
        fields["marking"] = inherited["marking"] | given["marking"]
    return fields


def _inherit_section(section: Section, original: Spec, folder: Path) -> dict[str, Any]:
    """Return the fields that a twin in `folder` takes from one of its original's sections.

    `where` is left out: each item stands where the original has it, whatever the twin's bank says.
    """
    fields = section.model_dump(exclude_defaults=True, exclude={"where"})
    if isinstance(section.directions, DirectionsFile):
        file = relative_path(original.folder / section.directions.file, folder)
        fields["directions"] = {"file": Path(file).as_posix()}
    return fields


def find_twin_faults(twin: Spec, original: Spec) -> Iterator[tuple[str, str]]:
    """Yield a field's name and a message wherever a twin differs from its original but may not."""
    whose = f"of its original, {original.file}"
    # The original's forms are already named after its first version.
    renamed_twin = twin.without_clauses().with_named_versions()
    for name in _FIXED_FIELDS:
        if renamed_twin.model_dump(include={name}) != original.model_dump(include={name}):
            yield name, f"a twin has the {name} {whose}. Take {name} out."

    twin_sections = [(section.name, section.length) for section in twin.sections]
    original_sections = [(section.name, section.length) for section in original.sections]
    if twin_sections != original_sections:
        names = join_names(section.name for section in original.sections) or "none"
        message = (
            f"a twin has the sections {whose}, in their order and with their lengths: {names}. "
            "List each by its name, with only what differs, such as its title and directions."
        )
        yield "sections", message
    else:
        yield from find_marking_differences(twin, original)
