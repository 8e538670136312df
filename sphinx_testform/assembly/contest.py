"""The best forms so far, and what is proven about one aim."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim
from sphinx_testform.assembly.blueprint import Blueprint, Layout
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics.building import Builder, Draft
from sphinx_testform.assembly.mip.solvers import Solver
from sphinx_testform.assembly.primitives import TOLERANCE

ANY_FORM = Aim(name="any form")


@dataclass
class Record:
    """`bounds` hold among the forms that are no worse than the best on the aims before."""

    blueprint: Blueprint
    solver: Solver
    clock: Clock
    random: RandomState
    best: list[Layout] | None = None
    bounds: dict[Aim, float] = field(default_factory=dict)
    _values: dict[Aim, tuple[list[Layout], float]] = field(default_factory=dict)

    def about(self, blueprint: Blueprint, best: list[Layout] | None = None) -> "Record":
        """A record for another problem, on the same clock."""
        return Record(blueprint, self.solver, self.clock, self.random, best)

    def bound(self, aim: Aim) -> float:
        return self.bounds.get(aim, aim.least)

    def value(self, aim: Aim) -> float:
        if self.best is None:
            return math.inf
        if self._values.get(aim, (None,))[0] is not self.best:
            self._values[aim] = self.best, self.blueprint.value(aim, self.best)
        return self._values[aim][1]

    def caps(self, aim: Aim) -> dict[Aim, float]:
        """The level that each earlier aim is held to."""
        aims = self.blueprint.aims
        earlier = aims[: aims.index(aim)] if aim in aims else ()
        return {each: max(self.value(each), each.enough) for each in earlier}

    def is_proven(self, aim: Aim) -> bool:
        value = self.value(aim)
        if self.best is None:
            return False
        return value <= aim.enough + TOLERANCE or self.bound(aim) > aim.better_than(value)

    @property
    def is_impossible(self) -> bool:
        return math.inf in self.bounds.values()


class Contest:
    """Takes offers of forms and proofs of bounds for one aim, within the caps on earlier aims."""

    def __init__(self, record: Record, aim: Aim) -> None:
        self.record, self.aim = record, aim
        self.blueprint, self.solver = record.blueprint, record.solver
        self.clock, self.random = record.clock, record.random
        self.caps = record.caps(aim)
        self.aims = [*self.caps, aim]
        self.builder = Builder(self.blueprint, self.caps, aim, self.clock, self.random)

    @property
    def value(self) -> float:
        return self.record.value(self.aim)

    @property
    def best(self) -> list[Layout] | None:
        return self.record.best

    @property
    def bound(self) -> float:
        return self.record.bound(self.aim)

    @property
    def target(self) -> float:
        """The value that would end the contest."""
        return max(self.bound, self.aim.enough)

    @property
    def levels(self) -> dict[Aim, float]:
        """What forms must reach to be an improvement."""
        better = self.aim.better_than(self.value) if self.best else math.inf
        return {**self.caps, self.aim: better}

    @property
    def is_over(self) -> bool:
        return self.record.is_impossible or self.record.is_proven(self.aim)

    def prove(self, bound: float) -> None:
        """Takes a bound on the forms that would be an improvement."""
        if bound >= self.aim.enough:
            bound = min(self.aim.rounded_up(bound), self.value)
            self.record.bounds[self.aim] = max(self.bound, bound)

    def offer(self, layouts: Sequence[Layout] | None) -> bool:
        """Keeps forms that hold and are better than the best."""
        if layouts is None or not self.blueprint.holds(layouts):
            return False
        if any(self.blueprint.value(a, layouts) > cap + TOLERANCE for a, cap in self.caps.items()):
            return False
        value = self.blueprint.value(self.aim, layouts)
        if value >= self.value - 1e-9:
            return False
        self.record.best = list(layouts)
        return True

    def arrange(self, draft: Draft, steps: int) -> bool:
        if not self.blueprint.admits(draft.chosen):
            return False
        return self.offer(self.builder.build(draft, self.best, self.bound, steps))
