"""Checks that the parts of a spec agree with each other, once each fits the schema."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.messages import join_names, suggest_name
from sphinx_testform.spec.field_types import PARALLEL
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.marking_checks import find_scale_level_faults, find_section_marking_faults
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section, get_length_bounds
from sphinx_testform.spec.twins import find_twin_faults
from sphinx_testform.words import find_word_problems


def check_consistency(spec: Spec, original: Spec | None) -> None:
    """Raise an `InputError` that lists every contradiction in a spec, or with its original."""
    findings = Findings()

    field_faults = list(find_twin_faults(spec, original)) if original else []
    if not field_faults:
        field_faults = list(_find_field_faults(spec))
    for field, fault in field_faults:
        findings.refuse(Location(spec.file, spec._lines.get(field)), fault)

    for section, fault in _find_section_faults(spec):
        findings.refuse(Location(spec.file, section.line), fault)

    clauses: list[Clause] = list(spec.rules)
    for goal in spec.objectives:
        clauses += goal.parts
    for clause in clauses:
        for fault in _find_clause_faults(clause, spec):
            findings.refuse(Location(spec.file, clause.line), fault)

    findings.raise_problems()


def _find_field_faults(spec: Spec) -> Iterator[tuple[str, str]]:
    """Yield the faults of the top-level fields, each after the name of its field."""
    for fault in _find_repeated_form_names(spec):
        yield "forms", fault
    for fault in _find_length_faults(spec):
        yield "length", fault
    if spec.versions.shuffle_options is True and spec.versions.count == 1:
        fault = (
            "options are shuffled from the second version on. Set count to 2 or more, or write "
            '"shuffle_options: all" to shuffle the first form too.'
        )
        yield "versions", fault
    for fault in find_word_problems(spec.words):
        yield "words", fault
    for fault in find_scale_level_faults(spec):
        yield "marking", fault


def _find_repeated_form_names(spec: Spec) -> Iterator[str]:
    """Yield a fault for each name that two forms or versions share, whatever its case."""
    # Clauses may name forms that do not exist, which could not be renamed.
    renamed = spec.without_clauses().with_named_versions()
    names = []
    for form in renamed.forms:
        names += [form, *renamed.version_names(form)]
    for name, uses in Counter(name.casefold() for name in names).items():
        if uses > 1:
            yield f'two forms or versions are called "{name.upper()}". Rename one.'


def _find_length_faults(spec: Spec) -> Iterator[str]:
    """Yield the faults of `length`, which is a number, a range, or either of those by form."""
    length: Any = spec.length
    if not spec.is_length_by_form:
        is_range = isinstance(length, dict)
        if is_range and not all(isinstance(bound, int) for bound in length.values()):
            yield "length: min and max are whole numbers."
        else:
            yield from _find_form_length_faults(spec, spec.forms[0], length)
        return

    range_keys = {"min", "max"} - set(spec.forms)
    if length.keys() & range_keys:
        stray_key = next(key for key in length if key not in ("min", "max"))
        yield f'length: a range has only min and max, not "{stray_key}".'
        return
    yield from _find_coverage_faults("length", length, spec.forms, spec)
    for form in spec.forms:
        # A form that is not listed has been reported above, and is not to lack a max as well.
        yield from _find_form_length_faults(spec, form, length.get(form, 1))


def _find_form_length_faults(spec: Spec, form: str, written_length: Any) -> Iterator[str]:
    """Yield a fault if a form's length is impossible, unlimited, or at odds with its sections."""
    low, high = spec.length_of(form)
    section_lengths = [section.length for section in spec.sections]
    sections_low = sum(get_length_bounds(length)[0] for length in section_lengths)
    sections_high = sum(get_length_bounds(length)[1] for length in section_lengths)
    sections_have_max = bool(spec.sections) and all(map(_has_max, section_lengths))

    if low > high:
        yield f"length: min {low} is above max {high}."
    elif not _has_max(written_length) and not sections_have_max:
        whose = "the form or for every section" if spec.sections else "the form"
        yield f"length: give a number, or a range with a max, for {whose}."
    elif spec.sections and (sections_low > high or sections_high < low):
        total = f"at least {sections_low}" if sections_low > high else f"at most {sections_high}"
        yield f"length: the sections have {total} items in all. Change them, or remove it."


def _has_max(length: int | Mapping[Any, Any] | None) -> bool:
    if length is None:
        return False
    return isinstance(length, int) or "max" in length


def _find_section_faults(spec: Spec) -> Iterator[tuple[Section, str]]:
    """Yield each section whose name, start or marking is at fault, with the fault."""
    seen_names: set[str] = set()
    previous: Section | None = None
    for section in spec.sections:
        if section.name.casefold() in seen_names:
            yield section, f'two sections are called "{section.name}". Rename one.'
        seen_names.add(section.name.casefold())

        if previous and spec.on_paper and section.start in ("continue", "column"):
            advice = f"so section {section.name} needs a new page. Take out its start."
            if spec.columns_of(previous) != spec.columns_of(section):
                yield section, f"section {previous.name} has another number of columns, {advice}"
            elif previous.stop:
                fault = f"the STOP of section {previous.name} stands at a page's foot, {advice}"
                yield section, fault
        previous = section
        for fault in find_section_marking_faults(section, spec):
            yield section, fault


def _find_clause_faults(clause: Clause, spec: Spec) -> Iterator[str]:
    """Yield a fault for each thing that a rule or goal refers to, and the spec does not have."""
    covered_forms = [form for form in spec.forms if clause.covers(form)]
    yield from _find_unknown_forms(getattr(clause, "forms", None) or (), spec)
    target = getattr(clause, "target", None)
    if isinstance(target, dict):
        yield from _find_coverage_faults("target", target, covered_forms, spec)
    elif isinstance(target, str):
        yield from _find_named_target_faults(target, covered_forms, spec)

    if clause.curve and spec.irt_scale is None:
        yield (
            f"{clause.curve} needs the scale constant D of your calibration. "
            'Add "irt_scale: 1.7" (normal metric) or "irt_scale: 1.0" (logistic metric).'
        )
    if clause.needs_paper and not spec.on_paper:
        yield f"a computer form has no pages. Remove {clause.text}, or set delivery to paper."

    section_names = getattr(clause, "sections", None)
    if section_names and not spec.sections:
        yield "this names sections, but the spec has none. List them under sections."
        return
    if section_names and section_names != "each":
        yield from _find_unknown_sections(section_names, spec)
    if covered_forms:
        yield from _find_position_faults(clause, spec)


def _find_named_target_faults(name: str, forms: Sequence[str], spec: Spec) -> Iterator[str]:
    """Yield a fault if a target on these forms is a name that stands for nothing definite."""
    if name == PARALLEL:
        if len(forms) < 2:
            yield '"target: parallel" compares forms, so it needs two or more. Add some to forms.'
    elif name not in spec.earlier:
        hint = suggest_name(name, [PARALLEL, *spec.earlier])
        yield f'target: expected numbers, parallel, or a name under earlier, not "{name}".{hint}'
    elif len(spec.earlier[name]) != 1:
        yield (
            f"target: {name} names {len(spec.earlier[name])} locks, and a target needs one. "
            "Give that lock a name of its own under earlier."
        )


def _find_position_faults(clause: Clause, spec: Spec) -> Iterator[str]:
    """Yield a fault if a rule names a position past the end of all the forms that it covers."""
    positions = getattr(clause, "positions", None)
    # With a faulty length, there is no telling where a form ends.
    if not positions or any(_find_length_faults(spec)):
        return
    most_items = spec.most_items(clause)
    if max(positions) <= most_items:
        return
    if getattr(clause, "sections", None):
        whole = f"its sections, which have {most_items} items"
    else:
        whole = f"a form of {most_items} items"
    yield f"position {max(positions)} is past the end of {whole}."


def _find_unknown_sections(names: Iterable[str], spec: Spec) -> Iterator[str]:
    known_names = [section.name for section in spec.sections]
    for name in names:
        if name not in known_names:
            hint = suggest_name(name, known_names)
            yield f'there is no section "{name}"; there are {join_names(known_names)}.{hint}'


def _find_unknown_forms(names: Iterable[str], spec: Spec) -> Iterator[str]:
    for name in names:
        if name not in spec.forms:
            hint = suggest_name(name, spec.forms)
            yield f'there is no form "{name}"; forms lists {join_names(spec.forms)}.{hint}'


def _find_coverage_faults(
    field: str, by_form: Mapping[str, Any], needed_forms: Sequence[str], spec: Spec
) -> Iterator[str]:
    """Yield the faults of a field that is given by form: unknown forms, and missing ones."""
    yield from _find_unknown_forms(by_form, spec)
    missing = [form for form in needed_forms if form not in by_form]
    if missing:
        yield f"{field} is given by form, but not for {join_names(missing)}. Add it."
