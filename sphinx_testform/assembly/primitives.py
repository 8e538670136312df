"""The few kinds of constraint on one form that every rule is compiled to.

Each says by how much a form misses it, for many candidate orders at once.
"""

import math
from dataclasses import dataclass

import numpy as np

from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool

# A little tighter than what forms are held to afterwards, so that rounding never matters.
TOLERANCE = 9e-7


@dataclass(frozen=True)
class Batch:
    """Orders of one form, one to a row, in which sets stand together.

    On paper `page` is each item's page from 0, `opening` the page on which what comes before
    it (its stimulus) starts, and `end` the lines from the top of the first page to the last item.
    """

    pool: Pool
    order: Ints
    page: Ints = None  # type: ignore[assignment]
    opening: Ints = None  # type: ignore[assignment]
    end: Ints = None  # type: ignore[assignment]


@dataclass(frozen=True, eq=False, kw_only=True)
class Constraint:
    """`positions` count from 0, and `None` is all of them. A `weight` makes it soft."""

    positions: Ints | None = None
    weight: float | None = None

    @property
    def is_hard(self) -> bool:
        return self.weight is None

    @property
    def reads_order(self) -> bool:
        return True

    def places(self, length: int) -> Ints:
        return np.arange(length) if self.positions is None else self.positions

    def miss(self, batch: Batch) -> Floats:
        raise NotImplementedError

    def traits(self, pool: Pool) -> list[Floats]:
        """All that it reads of an item. Items alike in this can change places unnoticed."""
        raise NotImplementedError

    def _seen(self, by_position: Ints) -> Ints:
        return by_position if self.positions is None else by_position[:, self.positions]


def outside(value: Floats, low: float | Floats, high: float | Floats) -> Floats:
    distance = np.maximum(low - value, value - high)
    return np.where(distance > TOLERANCE, distance, 0.0)


@dataclass(frozen=True, eq=False)
class Tally(Constraint):
    """The sum of `amounts` (or the count) over the `members` that are there is in bounds.

    With `per_set` a stimulus adds its amount once. With `when` it holds only if one of those
    items is there.
    """

    members: Ints
    low: float = -math.inf
    high: float = math.inf
    amounts: Floats | None = None
    per_set: bool = False
    when: Ints | None = None

    @property
    def reads_order(self) -> bool:
        return self.positions is not None

    @property
    def is_plain(self) -> bool:
        return not self.per_set and self.when is None

    def spread(self, pool: Pool) -> Floats:
        """The amount of every item of the pool."""
        amounts = np.zeros(pool.size)
        amounts[self.members] = 1.0 if self.amounts is None else self.amounts
        return amounts

    def miss(self, batch: Batch) -> Floats:
        seen = self._seen(batch.order)
        amounts = self.spread(batch.pool)[seen]
        if self.per_set:
            amounts *= batch.pool.opens_set(seen)
        miss = outside(amounts.sum(axis=1), self.low, self.high)
        return miss if self.when is None else miss * batch.pool.mask(self.when)[seen].any(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.spread(pool), *([] if self.when is None else [pool.mask(self.when)])]


@dataclass(frozen=True, eq=False)
class AllOrNone(Constraint):
    """All `total` of the members, or of their stimuli, are there, or none is."""

    members: Ints
    total: int
    per_set: bool = False

    @property
    def reads_order(self) -> bool:
        return False

    def miss(self, batch: Batch) -> Floats:
        there = batch.pool.mask(self.members)[batch.order]
        if self.per_set:
            there &= batch.pool.opens_set(batch.order)
        count = there.sum(axis=1)
        return np.minimum(count, self.total - count)


@dataclass(frozen=True, eq=False)
class Run(Constraint):
    """No more than `most` neighbours are of one group. `groups` is by item, or `NONE`."""

    groups: Ints
    most: int

    def miss(self, batch: Batch) -> Floats:
        groups = self.groups[batch.order]
        length = groups.shape[1]
        if self.positions is not None:
            groups[:, ~np.isin(np.arange(length), self.positions)] = NONE
        beyond = groups[:, self.most :] != NONE
        for back in range(1, min(self.most, length - 1) + 1 if beyond.size else 0):
            beyond &= groups[:, self.most :] == groups[:, self.most - back : length - back]
        return beyond.sum(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.groups]


@dataclass(frozen=True, eq=False)
class Gap(Constraint):
    """Members stand at least `distance` positions apart."""

    members: Ints
    distance: int

    def miss(self, batch: Batch) -> Floats:
        there = self._seen(batch.pool.mask(self.members)[batch.order])
        places = self.places(batch.order.shape[1])
        latest = np.maximum.accumulate(np.where(there, places, -self.distance), axis=1)
        return (there[:, 1:] & (places[1:] - latest[:, :-1] < self.distance)).sum(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [pool.mask(self.members)]


@dataclass(frozen=True, eq=False)
class Sorted(Constraint):
    """Ranks never step back. `ranks` is by item, and one with `NONE` may stand anywhere."""

    ranks: Ints

    def miss(self, batch: Batch) -> Floats:
        ranks = self._seen(self.ranks[batch.order])
        ranked = ranks != NONE
        before = ranks
        if not ranked.all():
            latest = np.maximum.accumulate(ranked * np.arange(ranks.shape[1]), axis=1)
            before = np.take_along_axis(ranks, latest, axis=1)
        return (ranked[:, 1:] & (ranks[:, 1:] < before[:, :-1])).sum(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.ranks]


@dataclass(frozen=True, eq=False)
class PageTally(Constraint):
    """The count of members is in bounds on every page that has one of the positions."""

    members: Ints
    low: float = -math.inf
    high: float = math.inf

    def miss(self, batch: Batch) -> Floats:
        rows, pages = len(batch.order), int(batch.page.max()) + 1
        cells = (self._seen(batch.page) + pages * np.arange(rows)[:, None]).ravel()
        there = self._seen(batch.pool.mask(self.members)[batch.order]).ravel()
        used = np.bincount(cells, minlength=rows * pages) > 0
        counts = np.bincount(cells[there], minlength=rows * pages)
        return (outside(counts, self.low, self.high) * used).reshape(rows, pages).sum(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [pool.mask(self.members)]


@dataclass(frozen=True, eq=False)
class Together(Constraint):
    """Each of these stimuli stands with its items within one sheet of `pages` pages."""

    stimuli: Ints
    pages: int

    def items(self, pool: Pool) -> Mask:
        return np.isin(pool.stimulus, self.stimuli)

    def miss(self, batch: Batch) -> Floats:
        opens = batch.pool.opens_set(batch.order)
        closes = batch.pool.opens_set(batch.order[:, ::-1])[:, ::-1]
        started = np.maximum.accumulate(batch.opening * opens, axis=1)
        split = closes & (batch.page // self.pages != started // self.pages)
        return (split & self.items(batch.pool)[batch.order]).sum(axis=1)

    def traits(self, pool: Pool) -> list[Floats]:
        return []


def pin(item: int, position: int) -> Tally:
    """The item stands at that position."""
    return Tally(np.array([item]), low=1, positions=np.array([position]))
