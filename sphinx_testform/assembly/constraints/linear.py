"""Constraints on which items are on a form, or in some of its positions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sphinx_testform.assembly.constraints.base import TOLERANCE, Constraint, outside
from sphinx_testform.assembly.pool import Floats, Ints, Mask, Pool, distinct
from sphinx_testform.assembly.solution import Batch

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.selection import SelectionModel
    from sphinx_testform.assembly.problem import FormProblem


@dataclass(frozen=True, eq=False)
class Linear(Constraint):
    """The sum of `amounts` (or the count) over the `members` that are there is in bounds.

    With `per_set` a set adds its amount once. With `when`, which covers the members, it holds
    only if one of those items is there.
    """

    members: Ints
    low: float = -math.inf
    high: float = math.inf
    amounts: Floats | None = None
    per_set: bool = False
    when: Ints | None = None
    _dense: list[Floats] = field(default_factory=list, init=False, repr=False)

    @property
    def reads_order(self) -> bool:
        return self.positions is not None

    @property
    def reads_sets(self) -> bool:
        return self.per_set or (self.when is not None and not self.low <= 0 <= self.high)

    def is_redundant(self, length: int) -> bool:
        most = min(length, len(self.members))
        return self.amounts is None and self.low <= 0 and self.high >= most

    def dense(self, pool: Pool) -> Floats:
        """The amount of every item of the pool."""
        if self._dense:
            return self._dense[0]
        amounts = np.zeros(pool.size)
        amounts[self.members] = 1.0 if self.amounts is None else self.amounts
        if self.reads_order:  # Those are asked at every step, and are few.
            self._dense.append(amounts)
        return amounts

    def violation(self, batch: Batch) -> Floats:
        seen = self.seen(batch, batch.order) if self.reads_order else batch.order
        amounts = self.dense(batch.pool)[seen]
        if self.per_set:
            amounts *= batch.pool.opens_set(seen)
        miss = outside(amounts.sum(axis=1), self.low, self.high)
        return miss if self.when is None else miss * batch.pool.mask(self.when)[seen].any(axis=1)

    def selection_violation(self, pool: Pool, own: Mask) -> float:
        if self.when is not None and not own[self.when].any():
            return 0.0
        if self.per_set:
            return super().selection_violation(pool, own)
        there = own[self.members]
        value = np.count_nonzero(there) if self.amounts is None else self.amounts[there].sum()
        distance = float(max(self.low - value, value - self.high))
        return distance if distance > TOLERANCE else 0.0

    def formulate(self, model: Any) -> None:
        """A positional model stands in for a selection of the items in these positions."""
        there = model.within(self) if self.reads_order else model
        if self.per_set:
            pool, amounts = model.pool, self.dense(model.pool)
            sets = pool.sets_of(self.members[model.form.allowed[self.members]])
            value = sum(float(amounts[pool.sets[n][0]]) * there.has_any(pool.sets[n]) for n in sets)
        else:
            value = there.sum(self.members, self.amounts)
        applies = None if self.when is None else there.has_any(self.when)
        model.require(self, value, self.low, self.high, applies)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.dense(pool), *([] if self.when is None else [pool.mask(self.when)])]

    def implied(self, form: "FormProblem") -> Iterator["Linear"]:
        if self.is_hard and self.amounts is None and self.when is None:
            # Outside its positions there is room for only so many more.
            places = len(self.places(form.longest).at)
            rest = self.room(form.longest) - places
            yield replace(self, positions=None, high=self.high + rest)
            yield from self._by_section(form) if len(form.longest) > 1 and form.is_fixed else ()
            if self.low > places:
                yield replace(self, positions=None, low=-math.inf, high=self.low - 1)

    def _by_section(self, form: "FormProblem") -> Iterator["Linear"]:
        """The same for each section that it reaches into, and for those together."""
        sections = np.repeat(range(len(form.longest)), form.longest)
        covered = np.bincount(sections[self.places(form.longest).at], minlength=len(form.longest))
        reached = np.flatnonzero(covered)
        for own in [*reached[:, None], *[reached] * (len(reached) != 1)]:
            members = self.members[np.isin(form.pool.section[self.members], own)]
            rest = int((np.array(form.longest) - covered)[own].sum())
            low = self.low - int(covered.sum() - covered[own].sum())
            yield replace(self, members=members, positions=None, low=low, high=self.high + rest)

    def linearised(self, form: "FormProblem", own: Mask) -> Iterator["Linear"]:
        if not self.reads_sets:
            yield self
        elif not form.has_whole_sets:
            yield from [self] if not self.per_set and own[self.when].any() else []
        elif self.per_set:
            yield _by_set(form, self)
        elif self.when is not None and self.selection_violation(form.pool, form.allowed):
            yield Linear(self.when, high=0, name=self.name, weight=self.weight)

    def restrict_seats(self, seats: Mask, form: "FormProblem") -> None:
        if self.amounts is not None or self.per_set or self.when is not None:
            return
        places, members = self.places(form.longest).at, form.pool.mask(self.members)
        if self.high < 1:
            seats[places] &= ~members
        if self.low >= len(places):
            seats[places] &= members
        if self.low >= len(distinct(form.pool.origin[self.members])):
            elsewhere = np.ones(len(seats), bool)
            elsewhere[places] = False
            seats[np.ix_(elsewhere, self.members)] = False

    def set_limits(self, pool: Pool) -> Iterator[tuple[int, float, float]]:
        if self.when is not None and self.amounts is None and len(self.when):
            number = int(pool.stimulus[self.when[0]])
            if np.array_equal(self.members, pool.sets[number]):
                yield number, self.low, self.high


@dataclass(frozen=True, eq=False)
class AllOrNone(Constraint):
    """All `total` origins of the members, or all their stimuli, are there, or none is."""

    members: Ints
    total: int
    per_set: bool = False

    @property
    def reads_order(self) -> bool:
        return False

    @property
    def reads_sets(self) -> bool:
        return self.per_set

    def violation(self, batch: Batch) -> Floats:
        there = batch.pool.mask(self.members)[batch.order]
        if self.per_set:
            there &= batch.pool.opens_set(batch.order)
        count = there.sum(axis=1)
        return np.minimum(count, self.total - count)

    def selection_violation(self, pool: Pool, own: Mask) -> float:
        if self.per_set:
            return super().selection_violation(pool, own)
        count = int(np.count_nonzero(own[self.members]))
        return min(count, self.total - count)

    def formulate(self, model: "SelectionModel") -> None:
        pool, members = model.pool, self.members[model.form.allowed[self.members]]
        if not len(members):
            return
        wholes = (pool.units if self.per_set else pool.origin)[members]
        parts = [members[wholes == whole] for whole in distinct(wholes)]
        there = [model.has_any(part) if self.per_set else model.sum(part) for part in parts]
        if self.is_hard:
            together = there[0] if len(parts) == self.total else 0
        else:
            together = model.variable(f"{self.name}_all", integer=model.is_integer)
            model.require(self, (self.total - len(parts)) * together, -math.inf, 0)
        for part in there:
            if part is not together:
                model.require(self, part - together, 0, 0)

    def traits(self, pool: Pool) -> list[Floats]:
        return [pool.mask(self.members)]

    def linearised(self, form: "FormProblem", own: Mask) -> Iterator[Linear]:
        if not self.per_set and self.bundle(form.pool) is None:
            wanted = self.total if 2 * own[self.members].sum() > self.total else 0
            yield Linear(self.members, wanted, wanted, name=self.name, weight=self.weight)

    def bundle(self, pool: Pool) -> Ints | None:
        origins = pool.origin[self.members].tolist()
        is_whole = len(origins) == len(set(origins)) == self.total
        return self.members if self.is_hard and is_whole and not self.per_set else None


def _by_set(form: "FormProblem", row: Linear) -> Linear:
    """Where sets are whole, the first item of each stands for it."""
    kept = np.flatnonzero(form.allowed[row.members])
    kept = kept[np.argsort(form.pool.stimulus[row.members[kept]], kind="stable")]
    kept = kept[form.pool.opens_set(row.members[kept])]
    amounts = None if row.amounts is None else row.amounts[kept]
    return replace(row, members=row.members[kept], amounts=amounts, per_set=False)


def pin(items: Ints, position: int) -> Linear:
    """One of these copies of an item stands at that position."""
    return Linear(items, low=1, positions=(position,), name="pinned")
