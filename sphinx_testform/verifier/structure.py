"""The checks that apply to every form, whatever rules its spec has."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.common.values import as_number
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import get_length_bounds
from sphinx_testform.verifier.pages import find_page_faults
from sphinx_testform.verifier.shuffles import find_shuffle_faults
from sphinx_testform.verifier.view import Entry, FormView


def find_roster_faults(
    problem: Problem, forms: Mapping[str, Form], expect_versions: bool
) -> Iterator[str]:
    """Yield the faults in which forms, sections and items there are.

    After any of these, there is nothing sound on which to check the rules.
    """
    spec = problem.spec
    # By each expected name, the form that it is a version of, or `None`.
    expected: dict[str, str | None] = dict.fromkeys(spec.forms)
    if expect_versions:
        for base_name in spec.forms:
            expected |= dict.fromkeys(spec.version_names(base_name), base_name)

    for name in expected:
        if name not in forms:
            yield f"form {name} is in the spec but has not been assembled"
    for name, form in forms.items():
        if name not in expected or expected[name] != form.version_of:
            yield f"form {name} is not in the spec"
        elif form.version_of in forms and not _has_same_items(form, forms[form.base_name]):
            yield f"form {name} does not have the items of form {form.version_of}"
        yield from _find_wrong_sections(spec, name, form)
        yield from _find_unusable_items(problem, name, form)


def _has_same_items(version: Form, base: Form) -> bool:
    """Whether two forms have the same items in the same sections, in any order."""

    def list_contents(form: Form) -> list[tuple[str, str]]:
        return sorted((placement.id, placement.section or "") for placement in form.items)

    return list_contents(version) == list_contents(base)


def _find_wrong_sections(spec: Spec, name: str, form: Form) -> Iterator[str]:
    """Yield a fault unless the items are in the spec's sections, each in one stretch, in order."""
    stretches = [section for section, _ in groupby(placement.section for placement in form.items)]
    form_sections = [section for section in stretches if section]
    spec_sections = [section.name for section in spec.sections]
    has_item_outside = bool(spec_sections) and None in stretches
    if form_sections != spec_sections or has_item_outside:
        actual = f"sections {join_names(form_sections)}" if form_sections else "no sections"
        asked = join_names(spec_sections) or "none"
        yield f"form {name} has {actual}, and the spec asks for {asked}"


def _find_unusable_items(problem: Problem, name: str, form: Form) -> Iterator[str]:
    """Yield a fault for each item that is unknown, left out or repeated."""
    for id_, uses in Counter(form.ids).items():
        if id_ not in problem.bank.items:
            yield f"form {name}: item {id_} is not in the bank"
        elif id_ in problem.left_out:
            yield f"form {name}: item {id_} cannot be used: {problem.left_out[id_]}"
        elif uses > 1:
            yield f"form {name}: item {id_} appears {uses} times"


def find_data_faults(view: FormView) -> Iterator[str]:
    """Yield a fault for each item or stimulus that lacks a value which a rule or goal needs.

    A missing value must never count as zero.
    """
    for clause in view.problem.spec.clauses:
        needs_values = clause.curve or clause.number_columns or clause.sort_columns
        if not needs_values or not clause.covers(view.form.base_name):
            continue
        for scoped_view in view.split_by_scope(clause):
            for entry in scoped_view.scope(clause):
                if missing := _list_missing_values(view.problem, clause, entry):
                    yield f"{entry.id} has no {join_names(missing)}, which {clause.label} needs"


def _list_missing_values(problem: Problem, clause: Clause, entry: Entry) -> list[str]:
    """Return what a clause needs and an entry lacks. Only what is summed needs points or IRT."""
    is_summed = clause.unit_counted == "stimulus" or problem.spec.is_in_maximum(entry.row)
    missing = []
    for column in clause.number_columns:
        is_needed = is_summed or column != "points"
        if is_needed and as_number(entry.row.get(column)) is None:
            missing.append(column)
    missing += [column for column in clause.sort_columns if entry.row.get(column) is None]
    if clause.curve and is_summed and problem.bank.items[entry.id].parameters is None:
        missing.append("IRT parameters")
    return missing


def find_form_faults(problem: Problem, form: Form) -> Iterator[str]:
    """Yield the faults in a form's length, sections, enemies, sets, options and pages."""
    yield from _find_length_faults(problem.spec, form)
    yield from _find_items_in_wrong_section(problem, form)
    yield from _find_enemies(problem, form)
    yield from _find_split_sets(problem, form)
    yield from find_shuffle_faults(problem, form)
    if problem.spec.on_paper:
        yield from find_page_faults(problem, form)
    elif form.pages:
        yield "it is paged, but the spec asks for a computer form"


def _find_length_faults(spec: Spec, form: Form) -> Iterator[str]:
    yield from _compare_length("it", len(form.items), spec.length_of(form.base_name))
    sizes = Counter(placement.section for placement in form.items)
    for section in spec.sections:
        bounds = get_length_bounds(section.length)
        yield from _compare_length(f"section {section.name}", sizes[section.name], bounds)


def _compare_length(subject: str, size: int, bounds: tuple[int, int]) -> Iterator[str]:
    """Yield a fault if the size of a form or a section is out of bounds."""
    low, high = bounds
    if low <= size <= high:
        return
    if low == high:
        asked = str(low)
    elif size < low:
        asked = f"at least {low}"
    else:
        asked = f"at most {high}"
    yield f"{subject} has {format_count(size, 'item')}, and the spec asks for {asked}"


def _find_items_in_wrong_section(problem: Problem, form: Form) -> Iterator[str]:
    rows = problem.bank.rows()
    for placement in form.items:
        if placement.section:
            section = problem.spec.section(placement.section)
            if not section.matches(rows[placement.id]):
                yield f"item {placement.id} may not stand in {section.label}"


def _find_enemies(problem: Problem, form: Form) -> Iterator[str]:
    """Yield a fault for each pair of items on the form that the bank calls enemies."""
    present = set(form.ids)
    pairs = set()
    for id_ in form.ids:
        for enemy in problem.bank.items[id_].enemies:
            if enemy in present and enemy != id_:
                pairs.add(tuple(sorted((id_, enemy))))
    for first, second in sorted(pairs):
        yield f"items {first} and {second} are enemies"


def _find_split_sets(problem: Problem, form: Form) -> Iterator[str]:
    """Yield a fault for each stimulus whose items are not in one stretch of one section."""
    items = problem.bank.items
    places = [(items[placement.id].stimulus, placement.section) for placement in form.items]
    stretches = Counter(stimulus for (stimulus, _section), _ in groupby(places))
    for stimulus, count in stretches.items():
        if stimulus is not None and count > 1:
            yield f"the items of stimulus {stimulus} do not stand together"
