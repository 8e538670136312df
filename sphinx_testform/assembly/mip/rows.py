"""Adds named variables and constraints to a Pyomo block."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from pyomo.core.base import ConstraintList, Var, VarList
from pyomo.core.base.set import Binary, Integers, Reals
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from sphinx_testform.assembly.clock import Clock

Expression = Any
Variable = Any


class Weighted(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def weight(self) -> float | None: ...


class ModelPart:
    """Wraps a Pyomo `block`. `penalties` collects the weighted slacks of soft constraints."""

    def __init__(self, block: Any, clock: Clock, penalties: list[Expression] | None = None) -> None:
        self.block, self.clock = block, clock
        self.penalties = [] if penalties is None else penalties
        self._lists: dict[str, Any] = {}

    def _declare(self, name: str, component: Any) -> Any:
        self.clock.check()
        taken = self.block.component(name) is not None or hasattr(self.block, name)
        self.block.add_component(
            f"{name}_{len(self.block.component_map())}" if taken else name, component
        )
        return component

    def add(self, name: str, *rows: Expression) -> None:
        """Adds relations to the constraint of that name. One between constants is a bool."""
        if name not in self._lists:
            self._lists[name] = self._declare(name, ConstraintList())
        own = self._lists[name]
        for row in rows:
            if isinstance(row, bool):
                if not row:
                    own.add(self.variable("zero", high=0) >= 1)
            elif own.add(row).index() % 256 == 0:
                self.clock.check()

    def variables(
        self, name: str, index: Any, low: float = 0, high: float = 1, *, integer: bool = False
    ) -> list[Variable]:
        """An indexed variable, over a Pyomo set or that many numbers."""
        index = range(index) if isinstance(index, int) else index
        return list(self._declare(name, Var(index, **_domain(low, high, integer))).values())

    def variable(
        self, name: str, low: float = 0, high: float = 1, *, integer: bool = False
    ) -> Variable:
        """One more of the variables of that name and domain."""
        if (key := f"{name} {low} {high} {integer}") not in self._lists:
            self._lists[key] = self._declare(name, VarList(**_domain(low, high, integer)))
        return self._lists[key].add()

    def any_of(
        self, name: str, parts: Sequence[Expression], *, integer: bool = False
    ) -> Expression:
        """1 if any of the parts, each 0 or 1, is 1."""
        if len(parts) < 2:
            return parts[0] if parts else 0
        either = self.variable(name, integer=integer)
        self.add(f"{name}_link", *(part <= either for part in parts), either <= sum(parts))
        return either

    def slack(self, constraint: Weighted) -> Expression:
        """A new variable that is charged at the constraint's weight, or 0 if it is hard."""
        if constraint.weight is None:
            return 0
        slack = self.variable(f"{constraint.name}_slack", high=math.inf)
        self.penalties.append(constraint.weight * slack)
        return slack

    def require(
        self,
        constraint: Weighted,
        value: Expression,
        low: float,
        high: float,
        applies: Expression | None = None,
    ) -> None:
        """Keeps a value in bounds. Where `applies` is 0, so are the bounds."""
        low, high, slack = float(low), float(high), self.slack(constraint)
        if constraint.weight is None and applies is None and not isinstance(value, int | float):
            edges = (None if math.isinf(edge) else edge for edge in (low, high))
            self.add(constraint.name, (next(edges), value, next(edges)))
            return
        applies = 1 if applies is None else applies
        if low > -math.inf:
            self.add(constraint.name, value + slack >= low * applies)
        if high < math.inf:
            self.add(constraint.name, value - slack <= high * applies)


def _domain(low: float, high: float, integer: bool) -> dict[str, Any]:
    if integer and (low, high) == (0, 1):
        return {"domain": Binary}
    bounds = (low if low > -math.inf else None, high if high < math.inf else None)
    return {"domain": Integers if integer else Reals, "bounds": bounds}


def total(variables: Sequence[Variable], amounts: Iterable[float] | None = None) -> Expression:
    """A weighted sum, built without the cost of Python's operators."""
    if amounts is None:
        return LinearExpression(list(variables)) if len(variables) else 0
    pairs = zip(amounts, variables, strict=True)
    terms = [MonomialTermExpression(pair) for pair in pairs if pair[0]]
    return LinearExpression(terms) if terms else 0
