"""What holds for every form, whatever its rules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from sphinx_testform.common.messages import counted, listing
from sphinx_testform.common.values import as_number
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import (
    Restriction,
    broken_restriction,
    movable_options,
)
from sphinx_testform.spec.sections import length_bounds
from sphinx_testform.verifier.pages import page_faults
from sphinx_testform.verifier.view import FormView


def roster_faults(problem: Problem, forms: Mapping[str, Form], versions: bool) -> Iterator[str]:
    """Faults that leave nothing for rules to be checked on."""
    spec = problem.spec
    expected: dict[str, str | None] = dict.fromkeys(spec.forms)
    if versions:
        expected |= {name: form for form in spec.forms for name in spec.version_names(form)}
    for name in expected:
        if name not in forms:
            yield f"form {name} is in the spec but has not been assembled"
    for name, form in forms.items():
        if name not in expected or expected[name] != form.version_of:
            yield f"form {name} is not in the spec"
        elif form.version_of in forms and _contents(form) != _contents(forms[form.base_name]):
            yield f"form {name} does not have the items of form {form.version_of}"
        planned = [section for section, _ in groupby(each.section for each in form.items)]
        if list(filter(None, planned)) != [s.name for s in spec.sections] or (
            spec.sections and None in planned
        ):
            has = f"sections {listing(filter(None, planned))}" if any(planned) else "no sections"
            asked = listing(section.name for section in spec.sections) or "none"
            yield f"form {name} has {has}, and the spec asks for {asked}"
        for id_, uses in Counter(form.ids).items():
            if id_ not in problem.bank.items:
                yield f"form {name}: item {id_} is not in the bank"
            elif id_ in problem.left_out:
                yield f"form {name}: item {id_} cannot be used: {problem.left_out[id_]}"
            elif uses > 1:
                yield f"form {name}: item {id_} appears {uses} times"


def _contents(form: Form) -> list[tuple[str, str]]:
    return sorted((placement.id, placement.section or "") for placement in form.items)


def data_faults(view: FormView) -> Iterator[str]:
    """Values that a rule or goal needs, which must never count as zero when they are missing."""
    problem = view.problem
    for clause in problem.spec.clauses:
        needs = clause.curve or clause.number_columns or clause.sort_columns
        if not needs or not clause.covers(view.form.base_name):
            continue
        for entry in (entry for own in view.seen_by(clause) for entry in own.scope(clause)):
            is_scored = clause.unit_counted == "stimulus" or problem.spec.is_scored(entry.row)
            numbers = (c for c in clause.number_columns if is_scored or c != "points")
            lacks = [c for c in numbers if as_number(entry.row.get(c)) is None]
            lacks += [c for c in clause.sort_columns if entry.row.get(c) is None]
            if clause.curve and is_scored and problem.bank.items[entry.id].parameters is None:
                lacks.append("IRT parameters")
            if lacks:
                yield f"{entry.id} has no {listing(lacks)}, which {clause.label} needs"


def form_faults(problem: Problem, form: Form) -> Iterator[str]:
    yield from _length_faults(problem, form)
    items = [problem.bank.items[id_] for id_ in form.ids]
    present = set(form.ids)
    pairs = {tuple(sorted((i.id, foe))) for i in items for foe in i.enemies if foe in present}
    for one, other in sorted(pairs):
        if one != other:
            yield f"items {one} and {other} are enemies"
    places = zip(
        (item.stimulus for item in items), (each.section for each in form.items), strict=True
    )
    blocks = Counter(stimulus for (stimulus, _), _ in groupby(places))
    for stimulus, number in blocks.items():
        if stimulus is not None and number > 1:
            yield f"the items of stimulus {stimulus} do not stand together"
    yield from _shuffle_faults(problem, form)
    if problem.spec.on_paper:
        yield from page_faults(problem, form)
    elif form.pages:
        yield "it is paged, but the spec asks for a computer form"


def _length_faults(problem: Problem, form: Form) -> Iterator[str]:
    spec, rows = problem.spec, problem.bank.rows()
    sizes = Counter(placement.section for placement in form.items)
    lengths = [("it", len(form.items), spec.length_of(form.base_name))]
    lengths += [
        (f"section {s.name}", sizes[s.name], length_bounds(s.length)) for s in spec.sections
    ]
    for whose, size, (low, high) in lengths:
        if not low <= size <= high:
            asked = low if low == high else f"at least {low}" if size < low else f"at most {high}"
            yield f"{whose} has {counted(size, 'item')}, and the spec asks for {asked}"
    for each in form.items:
        if each.section and not spec.section(each.section).matches(rows[each.id]):
            yield f"item {each.id} may not stand in {spec.section(each.section).label}"


def _shuffle_faults(problem: Problem, form: Form) -> Iterator[str]:
    items, is_plain = problem.bank.items, not any(each.options for each in form.items)
    is_first = form.version_of is None and problem.spec.versions.shuffle_options == "all"
    if is_first and is_plain and any(len(movable_options(items[id_])) > 2 for id_ in form.ids):
        yield "its options are in the bank's order, and the spec shuffles them all"
    for placement in form.items:
        if placement.options is None:
            continue
        item = problem.bank.items[placement.id]
        letters = OPTION_LETTERS[: len(item.options)]
        if sorted(placement.options) != list(letters):
            yield f"item {item.id} has options {letters}, but is shuffled as {placement.options}"
            continue
        broken = broken_restriction(item, placement.options)
        if not problem.spec.versions.shuffle_options:
            broken = Restriction(frozenset(range(len(letters))), "the spec shuffles none", "sure")
        fixed = sorted(broken.options) if broken and broken.harm == "sure" else []
        moved = [letters[index] for index in fixed if placement.options[index] != letters[index]]
        if broken and moved:
            yield (
                f"option {moved[0]} of item {item.id} is shuffled, but must keep its place: "
                f"{broken.reason}"
            )


def doubtful_shuffles(problem: Problem, forms: Iterable[Form]) -> dict[str, Restriction]:
    """By item, the shuffles that no new form may have, but that are not surely wrong."""
    shuffled = ((each.id, each.options) for form in forms for each in form.items if each.options)
    return {
        id_: broken
        for id_, order in shuffled
        if (broken := broken_restriction(problem.bank.items[id_], order))
    }
