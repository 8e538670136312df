"""The few kinds of objective that every goal is compiled to. Each is minimised."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.blueprint import Blueprint, Plan
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.primitives import Batch, Tally


@dataclass(frozen=True, eq=False, kw_only=True)
class Aim:
    """Its value is a part that the selection decides plus a part for each form's order.

    No value is below `least`, and none is better than `enough`. `whole` values are integers.
    Users see `sign` times the value.
    """

    name: str
    least: float = 0.0
    enough: float = -math.inf
    whole: bool = True
    sign: int = 1

    def of_selection(self, blueprint: Blueprint, chosen: Mask) -> float:
        return 0.0

    def of_order(self, plan: Plan, batch: Batch) -> Floats:
        return np.zeros(len(batch.order))

    def reads_order(self, plan: Plan) -> bool:
        return False

    def keeping(self, level: float, form: int, chosen: Mask) -> Iterator[Tally]:
        """What one form must meet for the value to be at most `level`, the others unchanged."""
        return iter(())

    def better_than(self, value: float) -> float:
        """The highest value that counts as an improvement."""
        return value - (1 if self.whole else 2e-6 + 2e-7 * abs(value))

    def rounded_up(self, bound: float) -> float:
        if self.whole and math.isfinite(bound):
            return math.ceil(bound - 1e-5 - 1e-7 * abs(bound))
        return bound


@dataclass(frozen=True, eq=False)
class Pages(Aim):
    def of_order(self, plan: Plan, batch: Batch) -> Floats:
        return batch.page[:, -1] + 1.0

    def reads_order(self, plan: Plan) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Total(Aim):
    """`amounts` is by form and item."""

    amounts: Floats

    def of_selection(self, blueprint: Blueprint, chosen: Mask) -> float:
        return float(self.amounts[chosen].sum())

    def keeping(self, level: float, form: int, chosen: Mask) -> Iterator[Tally]:
        own = self.amounts[form]
        others = self.amounts[chosen].sum() - own[chosen[form]].sum()
        members = np.flatnonzero(own)
        yield Tally(members, high=level - others, amounts=own[members])


class Point(NamedTuple):
    form: int
    amounts: Floats
    target: float


@dataclass(frozen=True, eq=False)
class Worst(Aim):
    """The most by which a point falls short of its target or, if `both_ways`, passes it."""

    points: tuple[Point, ...]
    both_ways: bool

    def by_form(self, chosen: Mask) -> Floats:
        worst = np.full(len(chosen), -math.inf)
        for form, amounts, target in self.points:
            short = target - amounts[chosen[form]].sum()
            worst[form] = max(worst[form], abs(short) if self.both_ways else short)
        return worst

    def of_selection(self, blueprint: Blueprint, chosen: Mask) -> float:
        return float(self.by_form(chosen).max())

    def keeping(self, level: float, form: int, chosen: Mask) -> Iterator[Tally]:
        for point in self.points:
            if point.form == form:
                high = point.target + level if self.both_ways else math.inf
                yield Tally(np.arange(chosen.shape[1]), point.target - level, high, point.amounts)


@dataclass(frozen=True, eq=False)
class Inversions(Aim):
    """Pairs of items whose `ranks` stand the wrong way round."""

    ranks: Ints
    forms: list[int]

    def of_order(self, plan: Plan, batch: Batch) -> Floats:
        ranks = self.ranks[batch.order.T].astype(np.int32)
        behind = np.zeros(ranks.shape, np.int16)
        for position in range(1, len(ranks) if self.reads_order(plan) else 0):
            behind[:position] += ranks[:position] > ranks[position]
        return behind.sum(axis=0)

    def reads_order(self, plan: Plan) -> bool:
        return plan.number in self.forms


@dataclass(frozen=True, eq=False)
class Misses(Aim):
    """The weighted misses of the soft constraints."""

    def of_selection(self, blueprint: Blueprint, chosen: Mask) -> float:
        total = sum(weight * miss for weight, miss in blueprint.sharing.misses(chosen) if weight)
        for plan, row in zip(blueprint.plans, chosen, strict=True):
            batch = plan.unordered(row)
            total += sum(c.weight * c.miss(batch)[0] for c in plan.on_selection if c.weight)
        return float(total)

    def of_order(self, plan: Plan, batch: Batch) -> Floats:
        misses = (each.weight * each.miss(batch) for each in plan.on_order if each.weight)
        return sum(misses, np.zeros(len(batch.order)))

    def reads_order(self, plan: Plan) -> bool:
        return any(each.weight for each in plan.on_order)


@dataclass(frozen=True, eq=False)
class Moves(Aim):
    """Positions that do not hold the item that `before` has there, by form."""

    before: Mapping[int, Ints]

    def of_order(self, plan: Plan, batch: Batch) -> Floats:
        if not self.reads_order(plan):
            return np.zeros(len(batch.order))
        return (batch.order != self.before[plan.number]).sum(axis=1)

    def reads_order(self, plan: Plan) -> bool:
        return plan.number in self.before
