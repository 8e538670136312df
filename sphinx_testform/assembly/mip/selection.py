"""Which items are on one form: the variables and rows that every model starts from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.mip.program import Expression, Program, Variable, total
from sphinx_testform.assembly.pool import NONE, Floats, Ints
from sphinx_testform.assembly.primitives import AllOrNone, Constraint, Tally

# A row for each item is tighter than one for them all, but slows the solver.
_MOST_ROWS_FOR_ANY = 30


@dataclass(frozen=True)
class Role:
    """A form in a model. A stand-in is fractional: the mean of `copies` forms of one kind.

    A form that is `done` only holds its items, on its `pages`, and no longer counts towards the
    worst.
    """

    plan: Plan
    copies: int = 1
    stand_in: bool = False
    done: bool = False
    pages: int = 0


class Selection:
    """`x` has a variable for each of `items`. `misses` collects the weighted soft misses."""

    def __init__(self, program: Program, role: Role, soft: bool) -> None:
        self.program = program
        self.plan, self.pool = role.plan, role.plan.pool
        self.copies, self.whole, self.done = role.copies, not role.stand_in, role.done
        self.soft, self.pages_done = soft, role.pages
        self.items = np.flatnonzero(self.plan.allowed)
        self.x = program.block("x", len(self.items), whole=self.whole)
        self.place = np.full(self.pool.size, NONE)
        self.place[self.items] = np.arange(len(self.items))
        self.misses: list[Expression] = []
        self.switches: list[Variable] = []
        self._any: dict[bytes, Expression] = {}
        program.add(total(self.x), self.plan.length, self.plan.length)
        for each in self.in_force(self.plan.on_selection):
            if isinstance(each, AllOrNone):
                self._all_or_none(each)
            elif isinstance(each, Tally):
                self.tally(each)

    def in_force(self, constraints: Sequence[Constraint]) -> list[Constraint]:
        return [each for each in constraints if each.is_hard or self.soft]

    def variables(self, members: Ints) -> list[Variable]:
        return [self.x[place] for place in self.place[members].tolist() if place != NONE]

    def sum(self, members: Ints, amounts: Floats | None = None) -> Expression:
        if amounts is None:
            return total(self.variables(members))
        return total(self.variables(members), amounts[self.place[members] != NONE].tolist())

    def has_any(self, members: Ints) -> Expression:
        members = members[self.place[members] != NONE]
        if (key := members.tobytes()) not in self._any:
            parts = self.variables(members)
            if len(parts) > _MOST_ROWS_FOR_ANY:
                self._any[key] = either = self.program.variable("any", whole=self.whole)
                self.program.at_most(total(parts), min(len(parts), self.plan.length) * either)
                self.program.at_most(either, total(parts))
            else:
                self._any[key] = self.program.any_of(parts, whole=self.whole)
            if len(parts) > 1:
                self.switches.append(self._any[key])
        return self._any[key]

    def has_set(self, stimulus: int) -> Expression:
        return self.has_any(self.pool.sets[stimulus])

    def tally(self, tally: Tally) -> None:
        if tally.per_set:
            amounts = tally.spread(self.pool)
            value = sum(
                float(amounts[self.pool.sets[stimulus][0]]) * self.has_set(stimulus)
                for stimulus in self.pool.stimuli_of(tally.members)
            )
        else:
            value = self.sum(tally.members, tally.amounts)
        applies = None if tally.when is None else self.has_any(tally.when)
        self.bound(value, tally.low, tally.high, tally.weight, applies)

    def bound(
        self,
        value: Expression,
        low: float,
        high: float,
        weight: float | None,
        applies: Expression | None = None,
    ) -> None:
        """Keeps a value in bounds. Where `applies` is 0, the value is 0 and so are the bounds."""
        if weight is None and applies is None:
            self.program.add(value, low, high)
            return
        miss, applies = self.miss(weight), 1 if applies is None else applies
        if low > -math.inf:
            self.program.add(value + miss - low * applies, low=0)
        if high < math.inf:
            self.program.add(value - miss - high * applies, high=0)

    def miss(self, weight: float | None) -> Expression:
        """A new variable that is charged at the weight, or 0 for a hard constraint."""
        if weight is None:
            return 0
        miss = self.program.variable("miss", high=math.inf)
        self.misses.append(weight * miss)
        return miss

    def _all_or_none(self, each: AllOrNone) -> None:
        if each.per_set:
            parts = [self.has_set(stimulus) for stimulus in self.pool.stimuli_of(each.members)]
        else:
            parts = self.variables(each.members)
        together = self.program.variable("friends", whole=self.whole)
        lacking = (each.total - len(parts)) * together
        self.bound(lacking, -math.inf, 0, each.weight)
        for part in parts:
            self.bound(part - together, 0, 0, each.weight)
