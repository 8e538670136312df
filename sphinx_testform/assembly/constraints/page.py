"""Constraints on what shares a page."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sphinx_testform.assembly.constraints.base import (
    TOLERANCE,
    Guard,
    PageConstraint,
    PageView,
    PerPageConstraint,
    outside,
)
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, Sizes
from sphinx_testform.assembly.solution import Batch


@dataclass(frozen=True, eq=False)
class PageCount(PerPageConstraint):
    """The count of members is in bounds on every page on which one of its positions starts."""

    members: Ints
    low: float = -math.inf
    high: float = math.inf

    @property
    def covers_whole_form(self) -> bool:
        return self.positions is None and self.sections is None

    def violation(self, batch: Batch) -> Floats:
        rows, pages = len(batch.order), int(batch.page.max()) + 1
        cells = (self.seen(batch, batch.page) + pages * np.arange(rows)[:, None]).ravel()
        there = batch.pool.mask(self.members)[self.seen(batch, batch.order)].ravel()
        used = np.bincount(cells, minlength=rows * pages) > 0
        counts = np.bincount(cells[there], minlength=rows * pages)
        return (outside(counts, self.low, self.high) * used).reshape(rows, pages).sum(axis=1)

    def by_page(self, pool: Pool, order: Ints) -> Callable[[PageView], float]:
        places = self.places(pool.sizes(order)).at
        counts = dict(
            zip(places.tolist(), pool.mask(self.members)[order[places]].tolist(), strict=True)
        )

        def violation(view: PageView) -> float:
            there = [counts[position] for position in view.positions if position in counts]
            return max(self.low - sum(there), sum(there) - self.high, 0) if there else 0

        return violation

    def traits(self, pool: Pool) -> list[Floats]:
        return [pool.mask(self.members)]

    def guard(self, pool: Pool, orders: Ints, sizes: Sizes) -> Guard | None:
        if self.high >= orders.shape[1]:
            return None
        places, there = self.places(sizes).at, np.zeros(orders.T.shape, bool)
        there[places] = pool.mask(self.members)[orders.T[places]]
        page, count = np.zeros((2, len(orders)), int)

        def before(position: int, at: Ints, page_lines: int) -> Ints:
            if position:
                reached = (at - 1) // page_lines
                count[:], page[:] = count * (reached == page) + there[position - 1], reached
            return at + -at % page_lines * (there[position] & (count >= self.high))

        return before


@dataclass(frozen=True, eq=False)
class Together(PerPageConstraint):
    """Each of these sets stands with its stimulus on one page, or one spread of 2 `pages`."""

    sets: Ints

    def _items(self, pool: Pool) -> Mask:
        return np.isin(pool.stimulus, self.sets)

    def violation(self, batch: Batch) -> Floats:
        pool = batch.pool
        opens = pool.opens_set(batch.order)
        closes = pool.opens_set(batch.order[:, ::-1])[:, ::-1]
        started = np.maximum.accumulate(batch.opening * opens, axis=1)
        first, last = ((page + pool.parity) // self.pages for page in (started, batch.last_page))
        return (closes & (first != last) & self._items(pool)[batch.order]).sum(axis=1)

    def by_page(self, pool: Pool, order: Ints) -> Callable[[PageView], float]:
        sets = set(self.sets.tolist())

        def is_first_split(view: PageView) -> float:
            pages = (view.since, view.number, view.number + 1)
            opened, own, following = ((page + pool.parity) // self.pages for page in pages)
            return view.split in sets and opened == own != following

        return is_first_split

    def traits(self, pool: Pool) -> list[Floats]:
        return []

    def guard(self, pool: Pool, orders: Ints, sizes: Sizes) -> Guard:
        opens = (pool.opens_set(orders) & self._items(pool)[orders]).T
        own = orders[0][pool.stimulus[orders[0]] != NONE]
        lines = np.bincount(pool.stimulus[own], pool.heights[own], len(pool.set_shape)).astype(int)
        need = (lines + pool.shape_lines[pool.set_shape])[pool.stimulus[orders.T]] * opens

        def before(position: int, at: Ints, page_lines: int) -> Ints:
            room = -(at + pool.parity * page_lines) % (self.pages * page_lines)
            return at + room * (need[position] > room)

        return before

    def unbroken_sets(self, pool: Pool) -> Iterator[int]:
        for number in self.sets.tolist() if self.is_hard and self.pages == 1 else ():
            if pool.sections[pool.section[pool.sets[number][0]]].columns == 1:
                yield number


@dataclass(frozen=True, eq=False)
class PageBudget(PageConstraint):
    """The number of pages of a form, or of its `sections`, is in bounds.

    A run of neighbouring sections has the pages from its first heading to its last item.
    """

    low: float = -math.inf
    high: float = math.inf

    @cached_property
    def runs(self) -> list[range]:
        """The runs of neighbouring sections that it covers. There are none for a whole form."""
        sections = self.sections or ()
        starts = [number for number in sections if number - 1 not in sections]
        ends = [number + 1 for number in sections if number + 1 not in sections]
        return list(map(range, starts, ends))

    def count_pages(self, batch: Batch) -> Ints:
        """Return the pages that it counts, for each order."""
        if self.sections is None:
            return batch.pages
        last_positions = np.cumsum(batch.sizes) - 1
        count, next_page = np.zeros((2, len(batch.order)), int)
        for run in self.runs:
            # Two runs may share a page.
            first_page = np.maximum(batch.section_page[:, run[0]], next_page)
            next_page = batch.last_page[:, last_positions[run[-1]]] + 1
            count = count + next_page - first_page
        return count

    def allows(self, pool: Pool, pages: Sequence[int]) -> bool:
        """Whether page groups with these pages keep to the maximum, as far as that tells."""
        if self.sections is None:
            return pool.total_pages(pages) <= self.high + TOLERANCE
        groups = zip(pool.page_groups, pages, strict=True)
        return (
            sum(count for group, count in groups if set(group) <= set(self.sections)) <= self.high
        )

    def violation(self, batch: Batch) -> Floats:
        return outside(self.count_pages(batch), self.low, self.high)

    def traits(self, pool: Pool) -> list[Floats]:
        return []
