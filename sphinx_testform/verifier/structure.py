"""What holds for every form, whatever its rules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, pairwise

from sphinx_testform.bank.model import OPTION_LETTERS
from sphinx_testform.bank.shuffling import Restriction, broken_restriction
from sphinx_testform.bank.values import as_number
from sphinx_testform.errors import counted, listing
from sphinx_testform.forms import Form, Spot
from sphinx_testform.problem import Problem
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
        elif form.version_of in forms and sorted(form.ids) != sorted(forms[form.base_name].ids):
            yield f"form {name} does not have the items of form {form.version_of}"
        for id_, uses in Counter(form.ids).items():
            if id_ not in problem.bank.items:
                yield f"form {name}: item {id_} is not in the bank"
            elif id_ in problem.left_out:
                yield f"form {name}: item {id_} cannot be used: {problem.left_out[id_]}"
            elif uses > 1:
                yield f"form {name}: item {id_} appears {uses} times"


def data_faults(view: FormView) -> Iterator[str]:
    """Values that a rule or goal needs, which must never count as zero when they are missing."""
    problem = view.problem
    for clause in problem.spec.clauses:
        needs = clause.curve or clause.number_columns or clause.sort_columns
        if not needs or not clause.covers(view.form.base_name):
            continue
        for entry in view.scope(clause):
            is_scored = clause.unit_counted == "stimulus" or problem.spec.is_scored(entry.row)
            numbers = (c for c in clause.number_columns if is_scored or c != "points")
            lacks = [c for c in numbers if as_number(entry.row.get(c)) is None]
            lacks += [c for c in clause.sort_columns if entry.row.get(c) is None]
            if clause.curve and is_scored and problem.bank.items[entry.id].parameters is None:
                lacks.append("IRT parameters")
            if lacks:
                yield f"{entry.id} has no {listing(lacks)}, which {clause.label} needs"


def form_faults(problem: Problem, form: Form) -> Iterator[str]:
    length = problem.spec.length_of(form.base_name)
    if len(form.items) != length:
        yield f"it has {counted(len(form.items), 'item')}, and the spec asks for {length}"
    items = [problem.bank.items[id_] for id_ in form.ids]
    present = set(form.ids)
    pairs = {tuple(sorted((i.id, foe))) for i in items for foe in i.enemies if foe in present}
    for one, other in sorted(pairs):
        if one != other:
            yield f"items {one} and {other} are enemies"
    blocks = Counter(stimulus for stimulus, _ in groupby(item.stimulus for item in items))
    for stimulus, number in blocks.items():
        if stimulus is not None and number > 1:
            yield f"the items of stimulus {stimulus} do not stand together"
    yield from _shuffle_faults(problem, form)
    if problem.spec.on_paper:
        yield from _page_faults(problem, form)
    elif form.pages:
        yield "it is paged, but the spec asks for a computer form"


def _shuffle_faults(problem: Problem, form: Form) -> Iterator[str]:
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


def _page_faults(problem: Problem, form: Form) -> Iterator[str]:
    heights = problem.heights
    assert heights is not None
    blocks: list[tuple[str, Spot, int]] = []
    started = set()
    for placement in form.items:
        stimulus = problem.bank.items[placement.id].stimulus
        if stimulus is not None and stimulus not in started:
            started.add(stimulus)
            pieces, spots = heights.stimuli.get(stimulus, ()), form.stimuli.get(stimulus, ())
            if len(pieces) != len(spots):
                yield f"stimulus {stimulus} has {len(pieces)} parts, not the planned {len(spots)}"
            blocks += [(stimulus, *piece) for piece in zip(spots, pieces, strict=False)]
        if placement.spot is None or placement.id not in heights.items:
            yield f"item {placement.id} has no {'height' if placement.spot else 'page'}"
            return
        pieces = heights.pieces(placement.id)
        if len(pieces) != len(placement.spots):
            planned = len(placement.spots)
            yield f"item {placement.id} has {len(pieces)} parts, not the planned {planned}"
        blocks += [(placement.id, *piece) for piece in zip(placement.spots, pieces, strict=False)]
    for stimulus in form.stimuli:
        if stimulus not in started:
            yield f"stimulus {stimulus} has a place, but none of its items is on the form"
    for (_, before, _), (id_, spot, _) in pairwise(blocks):
        if spot < before:
            yield f"{id_} is planned on page {spot.page}, before what it follows"
    columns = problem.spec.page.columns
    for spot, group in groupby(sorted(blocks, key=lambda block: block[1]), lambda block: block[1]):
        ids, _, lines = zip(*group, strict=True)
        place = f"page {spot.page}" + (
            f", column {spot.column}" if spot.column * columns > 1 else ""
        )
        if spot.page < 1 or not 1 <= spot.column <= columns:
            yield f"there is no {place}"
        elif sum(lines) > heights.column_lines:
            yield (
                f"{place} is too full: {listing(ids)} take {sum(lines)} lines, "
                f"and it holds {heights.column_lines}"
            )
