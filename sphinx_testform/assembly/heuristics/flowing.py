"""Flows many orders of a form down its pages at once, each column taking all that it can."""

import numpy as np

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool
from sphinx_testform.assembly.primitives import Batch, PageTally, Together


def flow(plan: Plan, order: Ints, breaks: Mask) -> Batch:
    """A page also ends where `breaks` says, and where a hard constraint plainly needs it to."""
    pool = plan.pool
    lines, page_lines = pool.column_lines, pool.page_lines
    heights = pool.heights[order.T]
    opened = np.where(pool.opens_set(order), pool.stimulus[order], NONE).T
    printed = (opened != NONE).any(axis=1) & bool(len(pool.piece_table))
    guard = _Guard(plan, order, breaks) if plan.on_pages else None
    ends, starts = np.empty_like(heights), np.empty_like(heights)
    at = np.zeros(len(order), int)
    for position, height in enumerate(heights):
        if guard:
            at = guard.before(position, at)
        starts[position] = at
        if printed[position]:
            at = at + pool.stimulus_reach[opened[position], at % lines]
        at = _place(at, height, lines)
        if guard:
            at = guard.after(position, at, height)
        ends[position] = at
    page = (ends.T - 1) // page_lines
    if not guard or not printed.any():
        return Batch(pool, order, page, page, at)
    first = pool.piece_table[0, opened].T
    opening = np.where(first > 0, (_place(starts.T, first, lines) - 1) // page_lines, page)
    return Batch(pool, order, page, opening, at)


def overflow(pool: Pool, order: Ints, columns: int) -> Floats:
    """The lines by which columns run over when the form is cut into that many of even height.

    Unlike the length of the flowed form, this changes little when the order changes little.
    """
    heights = pool.heights[order]
    if len(pool.piece_table):
        stimulus = np.where(pool.opens_set(order), pool.stimulus[order], NONE)
        heights = np.dstack([pool.piece_table.T[stimulus], heights]).reshape(len(order), -1)
        heights = heights[:, heights.any(axis=0)]
    ends = heights.cumsum(axis=1)
    column = ((ends - heights / 2) * (columns / (ends[:, -1:] + 0.01))).astype(int)
    column += columns * np.arange(len(order))[:, None]
    lines = np.bincount(column.ravel(), heights.ravel(), columns * len(order))
    return np.maximum(lines - pool.column_lines, 0).reshape(-1, columns).sum(axis=1)


def _place(at: Ints, height: Ints, lines: int) -> Ints:
    room = -at % lines
    return at + height + room * (height > room)


class _Guard:
    """Starts a new page before a set that would be split, or an item that would crowd a page."""

    def __init__(self, plan: Plan, order: Ints, breaks: Mask) -> None:
        pool = plan.pool
        self.page_lines = pool.page_lines
        self.breaks = breaks.T
        self.page = np.zeros(len(order), int)
        self.needs = []
        self.limits = []
        for each in plan.on_pages:
            if isinstance(each, Together) and each.is_hard:
                opens = (pool.opens_set(order) & each.items(pool)[order]).T
                own = order[0][pool.stimulus[order[0]] != NONE]
                sizes = np.bincount(pool.stimulus[own], pool.heights[own], len(pool.pieces) + 1)
                whole = (sizes.astype(int) + pool.piece_table.sum(axis=0))[pool.stimulus[order.T]]
                self.needs.append((whole * opens, each.pages * pool.page_lines))
            elif isinstance(each, PageTally) and each.is_hard and each.high < plan.length:
                there = pool.mask(each.members)[order.T]
                there[~np.isin(np.arange(plan.length), each.places(plan.length))] = False
                self.limits.append((there, each.high, np.zeros(len(order), int)))

    def before(self, position: int, at: Ints) -> Ints:
        at = at + (-at % self.page_lines) * self.breaks[position]
        for need, sheet in self.needs:
            room = -at % sheet
            at = at + room * (need[position] > room)
        return at

    def after(self, position: int, at: Ints, height: Ints) -> Ints:
        if not self.limits:
            return at
        stays = (at - 1) // self.page_lines == self.page
        for there, high, count in self.limits:
            crowds = stays & there[position] & (count >= high)
            at = np.where(crowds, (self.page + 1) * self.page_lines + height, at)
            stays &= ~crowds
        for there, _, count in self.limits:
            count *= stays
            count += there[position]
        self.page = (at - 1) // self.page_lines
        return at
