"""Is all that a form prints planned in order, on pages that hold it?"""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from sphinx_testform.common.messages import listing
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.spec.sections import Section


class _Printed(NamedTuple):
    name: str
    spot: Spot
    lines: int


def page_faults(problem: Problem, form: Form) -> Iterator[str]:
    spec, heights = problem.spec, problem.heights
    assert heights is not None
    for each in form.items:
        if each.spot is None or each.id not in heights.of(each.section).items:
            yield f"item {each.id} has no {'height' if each.spot else 'page'}"
            return
    printed: list[_Printed] = []
    for name, placements in groupby(form.items, lambda each: each.section):
        section, own = spec.section(name) if name else None, list[_Printed]()
        yield from _gather(problem, form, heights.of(name), placements, own)
        if section:
            yield from _section_faults(problem, form, section, printed[-1:], own)
        columns = spec.columns_of(section)
        for spot in dict.fromkeys(each.spot for each in own):
            if spot.page < 1 or not 1 <= spot.column <= columns:
                yield f"there is no {_place(spot, columns > 1)}"
        printed += own
    stimuli = {problem.bank.items[id_].stimulus for id_ in form.ids}
    for stimulus in form.stimuli:
        if stimulus not in stimuli:
            yield f"stimulus {stimulus} has a place, but none of its items is on the form"
    for before, (id_, spot, _) in pairwise(printed):
        if spot < before.spot:
            yield f"{id_} is planned on page {spot.page}, before what it follows"
    for spot, group in groupby(sorted(printed, key=lambda each: each.spot), lambda each: each.spot):
        names, _, lines = zip(*group, strict=True)
        if sum(lines) > heights.column_lines:
            yield (
                f"{_place(spot, spec.page.columns > 1)} is too full: {listing(names)} take "
                f"{sum(lines)} lines, and it holds {heights.column_lines}"
            )


def _place(spot: Spot, has_columns: bool) -> str:
    return f"page {spot.page}" + (
        f", column {spot.column}" if has_columns or spot.column > 1 else ""
    )


def _gather(
    problem: Problem, form: Form, heights: Heights, items: Iterable[Placement], own: list[_Printed]
) -> Iterator[str]:
    """Appends the pieces of these items and their stimuli to `own`."""
    for stimulus, members in groupby(items, lambda each: problem.bank.items[each.id].stimulus):
        planned = [("item", each.id, each.spots, heights.pieces(each.id)) for each in members]
        if stimulus is not None:
            pieces = heights.stimuli.get(stimulus, ())
            planned.insert(0, ("stimulus", stimulus, form.stimuli.get(stimulus, ()), pieces))
        for kind, id_, spots, pieces in planned:
            if len(pieces) != len(spots):
                yield f"{kind} {id_} has {len(pieces)} parts, not the planned {len(spots)}"
            own += [_Printed(id_, *piece) for piece in zip(spots, pieces, strict=False)]


def _section_faults(
    problem: Problem, form: Form, section: Section, last: list[_Printed], own: list[_Printed]
) -> Iterator[str]:
    """Puts the heading before the section's `own` pieces. `last` is what comes before, if any."""
    assert problem.heights is not None
    name, lines = f"section {section.name}", problem.heights.headings.get(section.name, 0)
    if bool(lines) != (section.name in form.headings):
        yield f"the heading of {name} takes {lines} lines, which is not as planned"
    elif lines:
        own.insert(0, _Printed(f"the heading of {name}", form.headings[section.name], lines))
        if own[0].spot != own[1].spot and lines + own[1].lines <= problem.heights.column_lines:
            yield f"the heading of {name} is parted from {own[1].name}"
    before, first = last[0].spot if last else Spot(0), own[0].spot
    if section.start == "column" and first <= before:
        yield f"{name} does not start a column"
    if section.start in ("page", "right-page") and first.page <= before.page:
        yield f"{name} does not start a page"
    if section.start == "right-page" and not problem.spec.booklet.is_right_page(first.page):
        yield f"{name} does not start on a right-hand page"
