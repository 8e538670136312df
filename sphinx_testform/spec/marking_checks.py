"""Checks that a spec's marking agrees with the rest of it, and a twin's with its original's."""

from collections.abc import Iterator

from sphinx_testform.common.values import format_value
from sphinx_testform.spec.marking import Marking
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section, get_length_bounds


def find_scale_level_faults(spec: Spec) -> Iterator[str]:
    """Yield a fault if the test's levels go by a scale on which nobody could reach them."""
    if not spec.marking.has_scale_levels:
        return
    if spec.scale is None:
        yield (
            "marking: the levels are of the scale, but there is none. Add one, as in "
            '"scale: {slope: 100, intercept: 500}", or give the levels in points.'
        )
    elif section := next((section for section in spec.sections if section.choose), None):
        yield (
            f"marking: the levels are of the scale, but section {section.name} has choose, so "
            "there are no scale scores. Give the levels in points."
        )
    elif spec.scale.max is not None:
        for name, least in spec.marking.thresholds.items():
            if float(least) > spec.scale.max:
                yield (
                    f"marking: the level {name} starts at {format_value(least)}, but the scale "
                    f"ends at {format_value(spec.scale.max)}. Lower the level."
                )


def find_section_marking_faults(section: Section, spec: Spec) -> Iterator[str]:
    """Yield the faults of a section's `choose` and levels."""
    if section.marking.has_scale_levels:
        yield (
            f"section {section.name} has no scale score of its own. Give its levels in points, or "
            "move them to the test's marking."
        )
    _, most = get_length_bounds(section.length)
    if section.choose and section.choose >= most:
        yield (
            f"section {section.name}: choose is {section.choose}, and its length is {most}, so "
            "there is nothing to choose. Lower choose, raise the length, or take choose out."
        )


def find_marking_differences(twin: Spec, original: Spec) -> Iterator[tuple[str, str]]:
    """Yield a field and a message wherever a twin would mark otherwise. Their sections agree."""
    advice = f"of its original, {original.file}. It may only give the levels other names."
    if _list_terms(twin, None) != _list_terms(original, None):
        yield "marking", f"a twin has the marking {advice}"
        return
    for section, of_original in zip(twin.sections, original.sections, strict=True):
        if _list_terms(twin, section) != _list_terms(original, of_original):
            yield (
                "sections",
                f"in section {section.name}, a twin has the choose and marking {advice}",
            )


def _list_terms(spec: Spec, section: Section | None) -> tuple[object, ...]:
    """All that decides the marks of a test or a section, without the names of its levels."""
    marking: Marking = section.marking if section else spec.marking
    return (
        spec.scheme_of(section),
        section and section.choose,
        marking.least_total,
        marking.has_scale_levels,
        set(marking.thresholds.values()),
    )
