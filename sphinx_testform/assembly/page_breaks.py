"""The best page breaks for a form whose order is given, by dynamic programming."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.base import PageView, PerPageConstraint
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Ints
from sphinx_testform.assembly.solution import Boxes, Layout
from sphinx_testform.forms.form import Spot
from sphinx_testform.forms.pagination import fill_columns


def paginate(form: FormProblem, order: Ints, most_pages: int | None = None) -> Layout | None:
    """The layout with the least soft violation, then the fewest pages, or `None` if none holds."""
    pool = form.pool
    if not pool.on_paper:
        return Layout(pool, order)
    boxes = Boxes.of(pool, order)
    if not form.on_pages and (boxes.opening == boxes.first).all():
        return Layout(pool, order, tuple(fill_columns(boxes.boxes, pool.column_lines, pool.parity)))
    program = _PageBreaks(form, order)
    ways = [way for way in program.ways() if most_pages is None or len(way.ends) <= most_pages]
    return program.layout(min(ways, key=lambda way: way.violation)) if ways else None


def repaginate(
    form: FormProblem, order: Ints, before: Sequence[int], keep: Layout | None = None
) -> Layout | None:
    """The fewest pages, then the fewest items off their page `before`, which counts from 0.

    With `keep`, the best of those that are no worse than it in pages and in soft violation.
    """
    program = _PageBreaks(form, order, before, soft_first=keep is not None)
    ways = list(program.ways())
    if keep is not None:
        ways = [min((w for w in ways if len(w.ends) <= keep.pages), key=lambda w: w.violation)]
    return program.layout(ways[0]) if ways else None


class _Way(NamedTuple):
    """`ends` is the number of boxes printed by the end of each page.

    `stranded` counts stimuli that stand on another page than their first item. `emptiness` is the
    sum of the squares of each page's empty lines, where a rule may ask for more pages than needed.
    """

    violation: float = 0.0
    moved: int = 0
    stranded: int = 0
    emptiness: int = 0
    ends: tuple[int, ...] = ()


class _State(NamedTuple):
    """What the pages so far leave to the later ones.

    `box` is the next to print, and `set_age` how many pages ago its set started: 0, 1 or more.
    `counts` has the pages so far under each budget, and 0 once its last box is printed.
    """

    box: int
    set_age: int
    counts: tuple[int, ...]


class _PageBreaks:
    """The dynamic program for one order. Each step fills one more page."""

    def __init__(
        self, form: FormProblem, order: Ints, before: Sequence[int] = (), soft_first: bool = True
    ) -> None:
        self.pool, self.order, self.before, self.soft_first = form.pool, order, before, soft_first
        printed = Boxes.of(self.pool, order)
        self.boxes, opening, first, end = printed
        edges = printed.find_section_edges(self.pool.sizes(order)).tolist()
        # Each budget with the runs of boxes that it covers. A whole form's starts before its first.
        self.budgets = [
            (
                budget,
                [(edges[run.start], edges[run.stop]) for run in budget.runs] or [(-1, edges[-1])],
            )
            for budget in form.page_budgets
        ]
        self.spreads_out = any(budget.low > 1 for budget in form.page_budgets)
        boxes = np.arange(len(self.boxes) + 1)
        self.position = np.searchsorted(first, boxes).tolist()
        owner = np.minimum(np.searchsorted(end, boxes, "right"), len(order) - 1)
        in_set = (boxes >= opening[owner]) & (boxes < len(self.boxes))
        self.set = np.where(in_set, self.pool.stimulus[order[owner]], NONE).tolist()
        self.strands = ((boxes > opening[owner]) & (boxes <= first[owner])).tolist()
        self.constraints = [
            (constraint.weight, constraint.by_page(self.pool, order))
            for constraint in form.on_pages
            if isinstance(constraint, PerPageConstraint)
        ]
        self.has_soft_rules = any(constraint.weight for constraint in form.on_pages)
        self.has_spreads = any(each.pages == 2 for each in form.on_pages)
        self.ends = [list(self._ends_from(start)) for start in range(len(self.boxes))]

    def ways(self) -> Iterator[_Way]:
        """The best way for each number of pages that has one, fewest first."""
        no_counts = (0,) * len(self.budgets)
        states = {_State(0, 0, no_counts): _Way()}
        while states:
            following: dict[_State, _Way] = {}
            for earlier_state, way in states.items():
                for state, longer in self._next_pages(earlier_state, way):
                    if state not in following or self._key(longer) < self._key(following[state]):
                        following[state] = longer
            if (done := following.pop(_State(len(self.boxes), 0, no_counts), None)) is not None:
                yield done
                if not self.has_soft_rules and not self.before:
                    return
            states = following

    def layout(self, way: _Way) -> Layout:
        spots = [
            Spot(page, spot.column)
            for page, (start, end) in enumerate(zip((0, *way.ends), way.ends, strict=False), 1)
            for spot in self._filled(start, end)
        ]
        return Layout(self.pool, self.order, tuple(spots))

    def _filled(self, start: int, end: int | None = None) -> Iterator[Spot]:
        boxes = self.boxes[start:end]
        boxes[:1] = [box._replace(start="continue") for box in boxes[:1]]
        return fill_columns(boxes, self.pool.column_lines)

    def _ends_from(self, start: int) -> Iterator[int]:
        """Where a page that starts at this box can end."""
        for end, spot in enumerate(self._filled(start), start + 1):
            if spot.page > 1:
                return
            box = self.boxes[end - 1]
            if not 0 < box.keep <= self.pool.column_lines - box.lines:
                yield end

    def _key(self, way: _Way) -> tuple[object, ...]:
        violation = round(way.violation, 9)
        costs = (violation, way.moved) if self.soft_first else (way.moved, violation)
        starts = zip((0, *way.ends), way.ends, strict=False)
        blanks = sum(a == b and self.boxes[a].start != "right-page" for a, b in starts)
        return *costs, way.stranded, blanks, way.emptiness, [-end for end in way.ends]

    def _next_pages(self, state: _State, way: _Way) -> Iterator[tuple[_State, _Way]]:
        """Yield each way to fill the next page that breaks no hard constraint, with its state."""
        start, page = state.box, len(way.ends)
        ends = self.ends[start]
        is_right = (page + self.pool.parity) % 2 == 1
        if self.boxes[start].start == "right-page":
            ends = ends if is_right else [start]
        elif is_right and self.has_spreads:
            ends = [*ends, start]  # A blank page can bring a set to the left of a spread.
        for end in ends:
            split = self.set[end] if end and self.set[end] == self.set[end - 1] else NONE
            since = page - state.set_age if split == self.set[start] else page
            positions = range(self.position[start], self.position[end])
            view = PageView(page, positions, split, since)
            counts, missed = self._count_page(state.counts, start, end)
            missed += [(weight, v) for weight, check in self.constraints if (v := check(view))]
            if not all(weight for weight, _ in missed):
                continue
            moved = sum(was != page for was in self.before[positions.start : positions.stop])
            set_age = 0 if split == NONE else min(page + 1 - since, 2)
            longer = _Way(
                way.violation + sum((weight or 0) * violation for weight, violation in missed),
                way.moved + moved,
                way.stranded + (self.strands[end] and since == page),
                way.emptiness + self._measure_emptiness(start, end),
                (*way.ends, end),
            )
            yield _State(end, set_age, counts), longer

    def _count_page(
        self, counts: tuple[int, ...], start: int, end: int
    ) -> tuple[tuple[int, ...], list[tuple[float | None, float]]]:
        """Return the budgets' counts after a page of these boxes, and their new violations.

        Each violation comes with its weight.
        """
        new_counts, missed = [], list[tuple[float | None, float]]()
        for (budget, runs), count in zip(self.budgets, counts, strict=True):
            # A blank page has no box, and counts if a run has boxes on both sides of it.
            if any(first < end and start < stop for first, stop in runs):
                count += 1
                if count > budget.high:
                    missed.append((budget.weight, 1))
                if end >= runs[-1][1]:
                    if count < budget.low:
                        missed.append((budget.weight, budget.low - count))
                    count = 0
            new_counts.append(count)
        return tuple(new_counts), missed

    def _measure_emptiness(self, start: int, end: int) -> int:
        if not self.spreads_out:
            return 0
        page_lines = self.pool.column_lines * self.boxes[start].columns
        return (page_lines - sum(box.lines for box in self.boxes[start:end])) ** 2
