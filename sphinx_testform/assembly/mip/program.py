"""A Pyomo model under construction, and what is asked of a solver about it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyomo.core.base import ConcreteModel, ConstraintList, Var
from pyomo.core.base.set import Integers, Reals
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.pool import Floats, Ints, Mask

Expression = Any
Variable = Any

DEPTH_FIRST = 2


class Program:
    """Variables are also numbered, so that a request can set bounds for all of them at once."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.model = ConcreteModel()
        self.model.rows = ConstraintList()
        self.variables: list[Variable] = []
        self.rows: list[Any] = []
        self.numbers: dict[int, int] = {}
        self._domains: list[tuple[int, float, float, bool]] = []
        self._zero = self.variable("zero", high=0)

    def block(
        self, name: str, count: int, low: float = 0, high: float = 1, *, whole: bool = False
    ) -> list[Variable]:
        self.clock.check()
        bounds = (low if low > -math.inf else None, high if high < math.inf else None)
        block = Var(range(count), domain=Integers if whole else Reals, bounds=bounds)
        self.model.add_component(f"{name}_{len(self._domains)}", block)
        made = list(block.values())
        first = len(self.variables)
        self.numbers.update(zip(map(id, made), range(first, first + count), strict=True))
        self.variables += made
        self._domains.append((count, low, high, whole))
        return made

    def variable(
        self, name: str, low: float = 0, high: float = 1, *, whole: bool = False
    ) -> Variable:
        return self.block(name, 1, low, high, whole=whole)[0]

    def number(self, variable: Variable) -> int:
        return self.numbers[id(variable)]

    def numbered(self, variables: Iterable[Variable]) -> Ints:
        return np.array([self.numbers[id(variable)] for variable in variables], int)

    def add(self, body: Expression, low: float = -math.inf, high: float = math.inf) -> int:
        """Returns the number of the row."""
        if len(self.rows) % 64 == 0:
            self.clock.check()
        if isinstance(body, int | float):
            body = self._zero + body
        bounds = float(low) if low > -math.inf else None, float(high) if high < math.inf else None
        self.rows.append(self.model.rows.add((bounds[0], body, bounds[1])))
        return len(self.rows) - 1

    def at_most(self, left: Expression, right: Expression) -> None:
        self.add(left - right, high=0)

    def equal(self, left: Expression, right: Expression) -> None:
        self.add(left - right, 0, 0)

    def any_of(self, parts: Sequence[Expression], *, whole: bool = False) -> Expression:
        """1 if any of the parts, each 0 or 1, is 1."""
        if len(parts) < 2:
            return parts[0] if parts else 0
        either = self.variable("any", whole=whole)
        for part in parts:
            self.at_most(part, either)
        self.at_most(either, sum(parts))
        return either

    def request(self, objective: Variable | None) -> "Request":
        counts, low, high, whole = (np.array(part) for part in zip(*self._domains, strict=True))
        costs = np.zeros(len(self.variables))
        if objective is not None:
            costs[self.number(objective)] = 1
        low, high = (np.repeat(edge.astype(float), counts) for edge in (low, high))
        return Request(costs, low, high, np.repeat(whole, counts))


def total(variables: Sequence[Variable], amounts: Iterable[float] | None = None) -> Expression:
    """A weighted sum, built without the cost of Python's operators."""
    if amounts is None:
        return LinearExpression(list(variables)) if len(variables) else 0
    pairs = zip(amounts, variables, strict=True)
    terms = [MonomialTermExpression(pair) for pair in pairs if pair[0]]
    return LinearExpression(terms) if terms else 0


@dataclass
class Request:
    """Minimise `costs` within these bounds, in at most `nodes` nodes.

    `first` lists groups of variables to branch on before the others, and if upwards first.
    With `any_solution` the first that is found will do. `style` varies the solver's tactics.
    """

    costs: Floats
    low: Floats
    high: Floats
    whole: Mask
    nodes: int | None = None
    first: list[tuple[Ints, bool]] = field(default_factory=list)
    any_solution: bool = False
    style: int = 0

    def fix_dear(self, linear: "Answer", level: float) -> None:
        """Holds each whole variable that would cost more to move than `level` leaves room for.

        `linear` solves a linear program that relaxes this request, and `level` caps its objective.
        """
        if linear.values is None or linear.prices is None:
            return
        dear = self.whole & (abs(linear.prices) > level - linear.bound + 1e-5 * (1 + abs(level)))
        at = linear.values.round()
        self.high = np.where(dear & (linear.prices > 0), np.minimum(self.high, at), self.high)
        self.low = np.where(dear & (linear.prices < 0), np.maximum(self.low, at), self.low)


@dataclass(frozen=True)
class Answer:
    """No solution is below `bound`, which is infinite if it is proven that there is none.

    `complete` says that the search ran to its end. `prices` are a linear program's reduced costs.
    """

    values: Floats | None = None
    bound: float = -math.inf
    complete: bool = False
    prices: Floats | None = None


NO_SOLUTION = Answer(bound=math.inf, complete=True)
