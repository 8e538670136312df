"""The best page breaks for a form whose order is given."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sphinx_testform.assembly.blueprint import Layout, Plan, blocks
from sphinx_testform.assembly.pool import NONE, Ints
from sphinx_testform.assembly.primitives import PageTally, Together


def paginate(plan: Plan, order: Ints, most_pages: int | None = None) -> Layout | None:
    """The layout with the least soft miss, then the fewest pages, or `None` if none holds."""
    if not plan.pool.on_paper:
        return Layout(plan.pool, order)
    if not plan.on_pages:
        heights, _ = blocks(plan.pool, order)
        return Layout(plan.pool, order, tuple(_fill(heights, plan.pool.column_lines)))
    ways = _Breaks(plan, order).by_pages()
    fitting = [way for way in ways if most_pages is None or len(way.ends) <= most_pages]
    best = min(fitting, key=lambda way: way.miss, default=None)
    return best and _layout(plan, order, best.ends)


def repaginate(
    plan: Plan, order: Ints, before: Sequence[int], keep: Layout | None = None
) -> Layout | None:
    """The fewest pages, then the fewest items off their page `before`, which counts from 0.

    With `keep`, the best of those that are no worse than it in pages and in soft miss.
    """
    breaks = _Breaks(plan, order, before, soft_first=keep is not None)
    ways = breaks.by_pages()
    if keep is not None:
        ways = [min((way for way in ways if len(way.ends) <= keep.pages), key=lambda w: w.miss)]
    return _layout(plan, order, ways[0].ends) if ways else None


def _fill(heights: Sequence[int], lines: int) -> Iterator[int]:
    """The column of each block when every column takes all that it can."""
    column, used = 0, 0
    for height in heights:
        column, used = (column, used + height) if used + height <= lines else (column + 1, height)
        yield column


def _layout(plan: Plan, order: Ints, ends: Sequence[int]) -> Layout:
    pool = plan.pool
    heights, _ = blocks(pool, order)
    columns = [
        page * pool.columns + column
        for page, (start, end) in enumerate(zip((0, *ends), ends, strict=False))
        for column in _fill(heights[start:end], pool.column_lines)
    ]
    return Layout(pool, order, tuple(columns))


class _Way(NamedTuple):
    """`ends` is the number of blocks printed by the end of each page."""

    miss: float = 0.0
    moved: int = 0
    ends: tuple[int, ...] = ()


class _Breaks:
    """Dynamic programming over pages. A state is the next block, and the soft `Together`
    constraints that its set has already missed."""

    def __init__(
        self, plan: Plan, order: Ints, before: Sequence[int] = (), soft_first: bool = True
    ) -> None:
        pool = self.pool = plan.pool
        self.heights, items = blocks(pool, order)
        self.before = dict(zip(items.tolist(), before, strict=False))
        self.soft_first = soft_first
        self.stimulus: list[int] = []
        for item, block in zip(order, items, strict=True):
            self.stimulus += [int(pool.stimulus[item])] * (block + 1 - len(self.stimulus))
        self.togethers = [
            (each, set(each.stimuli.tolist()))
            for each in plan.on_pages
            if isinstance(each, Together)
        ]
        self.tallies = []
        for each in plan.on_pages:
            if isinstance(each, PageTally):
                places = each.places(len(order))
                counts = pool.mask(each.members)[order[places]].tolist()
                self.tallies.append((each, dict(zip(items[places].tolist(), counts, strict=True))))
        self.pages = [list(self._pages_from(start)) for start in range(len(self.heights))]

    def by_pages(self) -> list[_Way]:
        """The best way for each number of pages that has one, fewest first."""
        found = []
        states: dict[tuple[int, frozenset[int]], _Way] = {(0, frozenset()): _Way()}
        while states:
            following: dict[tuple[int, frozenset[int]], _Way] = {}
            for (start, missed), way in states.items():
                for state, longer in self._turn(start, missed, way):
                    if state not in following or self._key(longer) < self._key(following[state]):
                        following[state] = longer
            if (done := following.pop((len(self.heights), frozenset()), None)) is not None:
                found.append(done)
            states = following
        return found

    def _key(self, way: _Way) -> tuple[object, ...]:
        miss = round(way.miss, 9)
        costs = (miss, way.moved) if self.soft_first else (way.moved, miss)
        return (*costs, len(way.ends) - len(set(way.ends)), [-end for end in way.ends])

    def _turn(
        self, start: int, missed: frozenset[int], way: _Way
    ) -> Iterator[tuple[tuple[int, frozenset[int]], _Way]]:
        page = len(way.ends)
        # A blank page serves only to bring a set to the left of a spread.
        blank = page % 2 == 1 and any(each.pages == 2 for each, _ in self.togethers)
        for end, miss in [*self.pages[start], *([(start, 0.0)] if blank else [])]:
            split = self._split_at(end, page)
            if any(self.togethers[index][0].is_hard for index in split):
                continue
            goes_on = end < len(self.heights) and self.stimulus[end] == self.stimulus[start]
            known = missed if goes_on else frozenset()
            miss += sum(self.togethers[index][0].weight or 0.0 for index in split - known)
            moved = sum(self.before.get(block, page) != page for block in range(start, end))
            yield (end, known | split), _Way(way.miss + miss, way.moved + moved, (*way.ends, end))

    def _split_at(self, end: int, page: int) -> frozenset[int]:
        stimulus = self.stimulus[end] if end < len(self.heights) else NONE
        if stimulus == NONE or stimulus != self.stimulus[end - 1]:
            return frozenset()
        return frozenset(
            index
            for index, (each, stimuli) in enumerate(self.togethers)
            if stimulus in stimuli and (page + 1) % each.pages == 0
        )

    def _pages_from(self, start: int) -> Iterator[tuple[int, float]]:
        """Where a page that starts at this block can end, and its soft miss."""
        columns = _fill(self.heights[start:], self.pool.column_lines)
        for end, column in enumerate(columns, start + 1):
            if column >= self.pool.columns:
                return
            misses = []
            for tally, counts in self.tallies:
                there = [counts[block] for block in range(start, end) if block in counts]
                if there and (miss := max(tally.low - sum(there), sum(there) - tally.high)) > 0:
                    misses.append((tally.weight, miss))
            if all(weight for weight, _ in misses):
                yield end, sum((weight or 0.0) * miss for weight, miss in misses)
