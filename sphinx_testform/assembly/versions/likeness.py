"""How much a version has in common with the others, which is what a neighbour could copy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.implied import full_sorts
from sphinx_testform.assembly.pool import NONE, Ints, Mask


@dataclass(frozen=True, eq=False)
class Likeness:
    """`items` and `keys` are by printing, with `NONE` for no key. `others` are orders of printings.

    The first of the others is the form itself.
    """

    plan: Plan
    items: Ints
    keys: Ints
    others: Sequence[Ints]

    @cached_property
    def seats(self) -> Mask:
        """By position and printing. Given the items, a sort fixes each position's rank."""
        seats, own = self.plan.seats.copy(), self.others[0]
        for ranks in full_sorts(self.plan):
            if (ranks == ranks[own][self.items])[self.plan.allowed].all():
                seats &= ranks == ranks[own][:, None]
        return seats

    @cached_property
    def same_item(self) -> Ints:
        """By position and printing: the other versions that have this item there."""
        return self._matches(self.items)

    @cached_property
    def same_key(self) -> Ints:
        return self._matches(self.keys)

    def total(self, table: Ints, orders: Ints) -> Ints:
        return table[np.arange(self.plan.length), orders].sum(axis=1)

    def repeats(self, orders: Ints) -> Ints:
        """The other versions that each order is the same as."""
        return np.sum([(orders == other).all(axis=1) for other in self.others], axis=0)

    def same_neighbours(self, orders: Ints) -> Ints:
        """Items that follow the same item as in another version, as all do after a mere shift."""
        items = self.items[orders]
        return self._followers[items[:, :-1], items[:, 1:]].sum(axis=1)

    @cached_property
    def _followers(self) -> Ints:
        table = np.zeros((self.plan.length, self.plan.length), int)
        for other in self.others:
            table[self.items[other[:-1]], self.items[other[1:]]] += 1
        return table

    def _matches(self, values: Ints) -> Ints:
        """What no printing that may stand at a position can avoid is not counted."""
        table = np.sum([values[other][:, None] == values for other in self.others], axis=0)
        table *= values != NONE
        least = np.where(self.seats, table, len(self.others)).min(axis=1, keepdims=True)
        return np.maximum(table - least, 0)
