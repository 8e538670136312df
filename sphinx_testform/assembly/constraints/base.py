"""The base classes of the constraints on one form."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.pool import Floats, Ints, Mask, Pool, Sizes
from sphinx_testform.assembly.solution import Batch

# A little tighter than the verifier's, so that rounding never matters.
TOLERANCE = 9e-7


class Places(NamedTuple):
    """Positions from 0: `at` on the form, and `number` within a constraint's own sections."""

    at: Ints
    number: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Constraint(ABC):
    """It covers `positions`, counted from 0 through its `sections`; `None` is all of them.

    `name` is its rule's, for the rows of models. A `weight` makes it soft.
    """

    name: str = "constraint"
    sections: tuple[int, ...] | None = None
    positions: tuple[int, ...] | None = None
    weight: float | None = None

    @abstractmethod
    def violation(self, batch: Batch) -> Floats:
        """By how much each order misses it."""

    @abstractmethod
    def traits(self, pool: Pool) -> list[Floats]:
        """All that it reads of an item. Items alike in this can change places unnoticed."""

    @property
    def reads_order(self) -> bool:
        return True

    @property
    def reads_sets(self) -> bool:
        """Whether it changes in steps as sets come and go, which swaps of items cannot follow."""
        return False

    def selection_violation(self, pool: Pool, own: Mask) -> float:
        """For one that does not read the order."""
        items = np.flatnonzero(own)
        order = items[np.argsort(pool.stimulus[items], kind="stable")]
        return float(self.violation(Batch(pool, order[None], pool.sizes(items)))[0])

    # What follows only speeds up the search, and may be left as it is.

    def restrict_positions(self, eligibility: Mask, pool: Pool, sizes: Sizes) -> None:  # noqa: B027
        """Clear the places that it rules out, in a mask by position and item."""

    def full_sort(self, pool: Pool, allowed: Mask) -> Ints | None:
        """Ranks by item, if it sorts all that its sections can hold."""
        return None

    def set_limits(self, pool: Pool) -> Iterable[tuple[int, float, float]]:
        """Sets, with the fewest and most items that it lets each have if it is on the form."""
        return ()

    def bundle(self, pool: Pool) -> Ints | None:
        """Items that it lets onto a form only all together."""
        return None

    @property
    def is_hard(self) -> bool:
        return self.weight is None

    def scope(self, pool: Pool) -> Mask:
        """The items of its sections."""
        sections = range(len(pool.sections))
        return np.array([n in (self.sections or sections) for n in sections])[pool.section]

    def places(self, sizes: Sizes) -> Places:
        return _places(self.sections, self.positions, sizes)

    def room(self, sizes: Sizes) -> int:
        """How many items its sections have."""
        return len(_places(self.sections, None, sizes).at)

    def seen(self, batch: Batch, by_position: Ints) -> Ints:
        """The columns of a table by order and position that it covers."""
        if self.positions is None and self.sections is None:
            return by_position
        return by_position[:, self.places(batch.sizes).at]


class PageView(NamedTuple):
    """One page, for the dynamic program that breaks pages. `number` counts from 0.

    `positions` start on it. `split` is the set that runs on past its end, or `NONE`, and `since`
    the page on which that set started.
    """

    number: int
    positions: range
    split: int
    since: int


# Takes a position, the lines above it by order, and a page's lines. Returns where to go on from.
Guard = Callable[[int, Ints, int], Ints]


@dataclass(frozen=True, eq=False, kw_only=True)
class PageConstraint(Constraint):
    """One that reads page breaks. `pages` is 2 if it reads spreads, where a blank page may help."""

    pages: int = 1

    def guard(self, pool: Pool, orders: Ints, sizes: Sizes) -> Guard | None:
        """Starts a new page wherever it plainly needs one."""
        return None

    def unbroken_sets(self, pool: Pool) -> Iterator[int]:
        """The sets that it keeps within one column."""
        return iter(())


class PerPageConstraint(PageConstraint):
    """A page constraint whose violation is a sum over pages, each of which is judged alone."""

    @abstractmethod
    def by_page(self, pool: Pool, order: Ints) -> Callable[[PageView], float]:
        """The part of an order's violation that is due to one page."""


def outside(value: Floats, low: float | Floats, high: float | Floats) -> Floats:
    distance = np.maximum(low - value, value - high)
    return np.where(distance > TOLERANCE, distance, 0.0)


@lru_cache(maxsize=4096)
def _places(
    sections: tuple[int, ...] | None, positions: tuple[int, ...] | None, sizes: Sizes
) -> Places:
    edges = np.cumsum([0, *sizes])
    at = np.concatenate([np.arange(*edges[n : n + 2]) for n in sections or range(len(sizes))])
    if positions is None:
        return Places(at, np.arange(len(at)))
    number = np.array([position for position in positions if position < len(at)], int)
    return Places(at[number], number)
