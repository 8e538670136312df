"""A problem compiled to primitives, and the judgement of forms by them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool
from sphinx_testform.assembly.primitives import Batch, Constraint, PageTally, Tally, Together
from sphinx_testform.assembly.sharing import Sharing

if TYPE_CHECKING:
    from sphinx_testform.assembly.aims import Aim


@dataclass(frozen=True, eq=False)
class Plan:
    """What is asked of one form. Forms of one `kind` are asked exactly the same."""

    pool: Pool
    number: int
    length: int
    allowed: Mask
    constraints: tuple[Constraint, ...]
    kind: int

    @cached_property
    def on_selection(self) -> list[Constraint]:
        return [each for each in self.constraints if not each.reads_order]

    @cached_property
    def on_order(self) -> list[Constraint]:
        return [each for each in self.constraints if each.reads_order]

    @cached_property
    def on_pages(self) -> list[PageTally | Together]:
        return [each for each in self.constraints if isinstance(each, PageTally | Together)]

    @cached_property
    def has_sets(self) -> bool:
        return bool((self.pool.stimulus[self.allowed] != NONE).any())

    @cached_property
    def implied(self) -> list[Tally]:
        from sphinx_testform.assembly.implied import implied_tallies

        return implied_tallies(self)

    @cached_property
    def seats(self) -> Mask:
        """By position and item: false where a hard tally alone rules the item out there."""
        seats = np.tile(self.allowed, (self.length, 1))
        for tally in self.on_order:
            if not (isinstance(tally, Tally) and tally.is_hard and tally.is_plain):
                continue
            places, members = tally.places(self.length), self.pool.mask(tally.members)
            if tally.amounts is None and tally.high < 1:
                seats[places] &= ~members
            if tally.amounts is None and tally.low >= len(places):
                seats[places] &= members
            if tally.amounts is None and tally.low >= len(tally.members):
                seats[np.ix_(~np.isin(np.arange(self.length), places), members)] = False
        return seats

    def narrowed(self, allowed: Mask | None = None, more: Iterable[Constraint] = ()) -> "Plan":
        return replace(
            self,
            allowed=self.allowed if allowed is None else self.allowed & allowed,
            constraints=(*self.constraints, *more),
            kind=-1 - self.number,
        )

    def unordered(self, chosen: Mask) -> Batch:
        """A selection in some order, for the constraints that do not read it."""
        items = np.flatnonzero(chosen)
        return Batch(self.pool, items[np.argsort(self.pool.stimulus[items], kind="stable")][None])


@dataclass(frozen=True, eq=False)
class Layout:
    """One form. On paper, `columns` has the column of each block, counted through the booklet."""

    pool: Pool
    order: Ints
    columns: tuple[int, ...] = ()

    @property
    def pages(self) -> int:
        return self.columns[-1] // self.pool.columns + 1 if self.columns else 0

    @cached_property
    def batch(self) -> Batch:
        if not self.columns:
            return Batch(self.pool, self.order[None])
        _, items = blocks(self.pool, self.order)
        page = np.array(self.columns) // self.pool.columns
        firsts = np.concatenate([[0], items[:-1] + 1])
        end = np.array([self.pages * self.pool.page_lines])
        return Batch(self.pool, self.order[None], page[items][None], page[firsts][None], end)


def blocks(pool: Pool, order: Ints) -> tuple[list[int], Ints]:
    """The heights of all that is printed, in order, and which of those blocks are the items."""
    heights: list[int] = []
    items = []
    for item, opens in zip(order.tolist(), pool.opens_set(order).tolist(), strict=True):
        if opens:
            heights += pool.pieces[pool.stimulus[item]]
        items.append(len(heights))
        heights.append(int(pool.heights[item]))
    return heights, np.array(items)


@dataclass(frozen=True, eq=False)
class Blueprint:
    """`aims` are in order of priority."""

    pool: Pool
    plans: tuple[Plan, ...]
    sharing: Sharing
    aims: tuple["Aim", ...]

    def chosen(self, layouts: Sequence[Layout]) -> Mask:
        return np.array([self.pool.mask(layout.order) for layout in layouts])

    def narrowed(self, allowed: Mask, alike: bool = False) -> "Blueprint":
        """With `alike`, forms of one kind are narrowed alike, and so stay of one kind."""
        plans = [plan.narrowed(row) for plan, row in zip(self.plans, allowed, strict=True)]
        if alike:
            plans = [
                replace(new, kind=old.kind) for new, old in zip(plans, self.plans, strict=True)
            ]
        return replace(self, plans=tuple(plans))

    def admits(self, chosen: Mask) -> bool:
        """Whether a selection meets every hard constraint that does not read the order."""
        for plan, row in zip(self.plans, chosen, strict=True):
            if row.sum() != plan.length or (row & ~plan.allowed).any():
                return False
            if not meets(plan.on_selection, plan.unordered(row)):
                return False
        return not any(miss for weight, miss in self.sharing.misses(chosen) if weight is None)

    def holds(self, layouts: Sequence[Layout]) -> bool:
        chosen = self.chosen(layouts)
        orders = [layout.order for layout in layouts]
        for plan, order, layout in zip(self.plans, orders, layouts, strict=True):
            if self.pool.opens_set(order).sum() != len(self.pool.stimuli_of(order)):
                return False
            if len(order) != plan.length or not meets(plan.on_order, layout.batch):
                return False
            for item, position in self.sharing.pins(chosen, plan.number, orders):
                if position >= len(order) or order[position] != item:
                    return False
        return self.admits(chosen)

    def value(self, aim: "Aim", layouts: Sequence[Layout]) -> float:
        pairs = zip(self.plans, layouts, strict=True)
        ordered = sum(float(aim.of_order(plan, layout.batch)[0]) for plan, layout in pairs)
        return aim.of_selection(self, self.chosen(layouts)) + ordered


def meets(constraints: Iterable[Constraint], batch: Batch) -> bool:
    return not any(each.miss(batch)[0] for each in constraints if each.is_hard)
