"""The best forms so far, and the lexicographic stage that tries to better them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.assembly.solvers import MipSolver


@dataclass
class Incumbent:
    """`bounds` hold among the forms that are no worse than `best` on the objectives before.

    An objective that is within `gap`, as a share of its bound, is left at that.
    """

    problem: CompiledProblem
    solver: MipSolver
    clock: Clock
    random: RandomState
    best: list[Layout] | None = None
    gap: float = 0.0
    bounds: dict[Objective, float] = field(default_factory=dict)
    _values: dict[Objective, tuple[list[Layout], float]] = field(default_factory=dict)

    def about(self, problem: CompiledProblem, best: list[Layout] | None = None) -> "Incumbent":
        """One for another problem, on the same clock."""
        return Incumbent(problem, self.solver, self.clock, self.random, best, self.gap)

    def bound(self, objective: Objective) -> float:
        return self.bounds.get(objective, objective.least)

    def value(self, objective: Objective) -> float:
        if self.best is None:
            return math.inf
        if self._values.get(objective, (None,))[0] is not self.best:
            self._values[objective] = self.best, self.problem.value(objective, self.best)
        return self._values[objective][1]

    def caps(self, objective: Objective) -> dict[Objective, float]:
        """The level that each earlier objective is held to."""
        listed = self.problem.objectives
        earlier = listed[: listed.index(objective)] if objective in listed else ()
        return {each: max(self.value(each), each.good_enough) for each in earlier}

    def is_proven(self, objective: Objective) -> bool:
        if self.best is None:
            return False
        value = self.value(objective)
        is_enough = value <= objective.good_enough + TOLERANCE
        return is_enough or self.bound(objective) > objective.better_than(value)

    @property
    def is_infeasible(self) -> bool:
        return math.inf in self.bounds.values()


class Stage:
    """Takes offers of forms and proofs of bounds for one objective, within earlier ones' caps."""

    def __init__(self, incumbent: Incumbent, objective: Objective) -> None:
        self.incumbent, self.objective = incumbent, objective
        self.problem, self.clock, self.random = incumbent.problem, incumbent.clock, incumbent.random
        self.caps = incumbent.caps(objective)
        self.objectives = [*self.caps, objective]
        self.is_paged = any(each.reads_pages for each in self.objectives)

    @property
    def value(self) -> float:
        return self.incumbent.value(self.objective)

    @property
    def best(self) -> list[Layout] | None:
        return self.incumbent.best

    @property
    def bound(self) -> float:
        return self.incumbent.bound(self.objective)

    @property
    def target(self) -> float:
        """The value that would end the stage."""
        return max(self.bound, self.objective.good_enough)

    @property
    def cutoff(self) -> float:
        """What forms must reach to be an improvement."""
        return self.objective.better_than(self.value) if self.best else math.inf

    @property
    def levels(self) -> dict[Objective, float]:
        return {**self.caps, self.objective: self.cutoff}

    @property
    def is_over(self) -> bool:
        incumbent, bound = self.incumbent, self.bound
        is_near = math.isfinite(bound) and self.value - bound < incumbent.gap * abs(bound)
        return is_near or incumbent.is_infeasible or incumbent.is_proven(self.objective)

    def prove(self, bound: float) -> None:
        """Takes a bound on the forms that would be an improvement."""
        if bound >= self.objective.good_enough:
            bound = min(self.objective.rounded_up(bound), self.value)
            self.incumbent.bounds[self.objective] = max(self.bound, bound)

    def offer(self, layouts: Sequence[Layout] | None, ties: bool = False) -> bool:
        """Keeps forms that are feasible and better than the best, or with `ties` as good."""
        if layouts is None or not self.problem.is_feasible(layouts):
            return False
        if any(self.problem.value(o, layouts) > cap + TOLERANCE for o, cap in self.caps.items()):
            return False
        if self.problem.value(self.objective, layouts) >= self.value + (1e-9 if ties else -1e-9):
            return False
        self.incumbent.best = list(layouts)
        return True
