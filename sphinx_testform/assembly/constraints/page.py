"""Constraints on what shares a page."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from sphinx_testform.assembly.constraints.base import Guard, PageConstraint, PageView, outside
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, Sizes, distinct
from sphinx_testform.assembly.solution import Batch

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.positional import PositionalModel
    from sphinx_testform.assembly.mip.selection import SelectionModel
    from sphinx_testform.assembly.problem import FormProblem


@dataclass(frozen=True, eq=False)
class PageCount(PageConstraint):
    """The count of members is in bounds on every page on which one of its positions starts."""

    members: Ints
    low: float = -math.inf
    high: float = math.inf

    @property
    def _covers_all(self) -> bool:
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

    def formulate(self, model: "PositionalModel") -> None:
        """Running counts start again at each position that is the first on a `fresh` page."""
        places, paging = self.places(model.form.longest).at.tolist(), model.paging
        if not places:
            return
        members = [model.at(r, model.pool.mask(self.members)) for r in places]
        turns = (paging.page_turns(one, other) for one, other in pairwise(places))
        fresh = [1, *(model.any_of(f"{self.name}_fresh", each) for each in turns)]
        if self.high < math.inf:
            counted = [member - model.slack(self) for member in members]
            paging.running_total(self.name, counted, fresh, self.high)
        if self.low > 0:
            lacking = model.variables(f"{self.name}_lacking", len(places), high=self.low)
            for before, now, member, new in zip(
                [0, *lacking], lacking, members, fresh, strict=False
            ):
                model.add(self.name, before + self.low * new - member - model.slack(self) <= now)
                model.add(self.name, before <= self.low * (1 - new))
            model.add(self.name, lacking[-1] <= 0)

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

    def tighten(self, model: "SelectionModel", pages: Any) -> None:
        if self.positions is not None:
            return
        count, slack = model.sum(self.members), model.slack(self)
        if self.high < math.inf:
            model.add(self.name, count - slack <= self.high * pages)
        if self.low > 0 and self._covers_all and _has_items_on_each_page(model.form):
            model.add(self.name, self.low * pages <= count + slack)

    def implied(self, form: "FormProblem") -> Iterator[Linear]:
        """A least count for each page limits the pages with items, and so what they can hold."""
        if not (self.is_hard and self._covers_all and self.low > 0):
            return
        pool, items = form.pool, np.flatnonzero(form.allowed)
        counted = pool.mask(self.members)[items]
        page_lines = max(map(pool.page_lines, range(len(pool.sections))))
        loads = [(pool.pieces[0][pool.shape[items]], float(page_lines))]
        for each in form.on_pages:
            if isinstance(each, PageCount) and each.is_hard and each._covers_all:
                loads.append((pool.mask(each.members)[items], each.high))
        for amounts, room in loads:
            if room < math.inf:
                yield Linear(
                    items, high=0, amounts=self.low * amounts - room * counted, name=self.name
                )
                most = room * (form.length // self.low)
                yield Linear(items, high=most, amounts=amounts * 1.0, name=self.name)


def _has_items_on_each_page(form: "FormProblem") -> bool:
    pool = form.pool
    is_plain = not any(each.heading or each.start == "right-page" for each in pool.sections)
    return is_plain and not form.has_sets and not pool.pieces[1:, pool.shape[form.allowed]].any()


@dataclass(frozen=True, eq=False)
class Together(PageConstraint):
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

    def formulate(self, model: "PositionalModel") -> None:
        sets = sorted(set(self.sets.tolist()) & set(model.opens))
        for group in [sets] if self.is_hard else [[number] for number in sets]:
            slack = model.slack(self)
            for box, joined in model.paging.joins(group):
                model.add(self.name, model.paging.turn(box, self.pages) + joined - slack <= 1)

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

    def implied(self, form: "FormProblem") -> Iterator[Linear]:
        """The items of a set fit in what its stimulus leaves."""
        pool, lines = form.pool, form.pool.column_lines
        for number in self.sets if self.is_hard else ():
            columns = self.pages * pool.sections[pool.section[pool.sets[number][0]]].columns
            left = columns * lines - int(pool.advance[pool.set_shape[number], 0])
            rooms = [left % lines, *[lines] * (left // lines)] if left > 0 else []
            items = pool.sets[number][form.allowed[pool.sets[number]]]
            heights, firsts = pool.heights[items], pool.pieces[0][pool.shape[items]]
            if heights.sum() > sum(rooms):
                yield Linear(
                    items, high=sum(rooms), amounts=heights * 1.0, when=items, name=self.name
                )
            for height in distinct(firsts[firsts > 0]).tolist():
                most = sum(room // height for room in rooms)
                yield Linear(items[firsts >= height], high=most, when=items, name=self.name)
