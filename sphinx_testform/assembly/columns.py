"""What a rule or goal reads of the bank, as arrays by item."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from sphinx_testform import irt
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool
from sphinx_testform.bank.model import Unit
from sphinx_testform.bank.values import Value, as_number
from sphinx_testform.problem import Problem
from sphinx_testform.spec.expression import Expression
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.sorting import sort_ranks

# Rounding hides the last digits, in which one processor's exp differs from another's.
_CURVE_DECIMALS = 11


class Columns:
    """For a clause about stimuli, an item reads as its stimulus, and one without has nothing."""

    def __init__(self, problem: Problem, pool: Pool) -> None:
        self.problem = problem
        self.pool = pool
        self._coded = cache(self._code)
        self._truth = cache(self._evaluate)
        self._curves = cache(self._compute_curves)

    def own_matches(self, clause: Clause) -> Mask:
        """By item, or by stimulus if that is what the clause counts."""
        return self._truth(getattr(clause, "where", None), clause.unit_counted)

    def matches(self, clause: Clause) -> Mask:
        return self._by_item(clause, self.own_matches(clause), False)

    def satisfies(self, clause: Clause, condition: Expression) -> Mask:
        return self._by_item(clause, self._truth(condition, clause.unit_counted), False)

    def groups(self, clause: Clause, column: str) -> Ints:
        """A number for each value among the matches, and `NONE` for the rest."""
        codes, values = self._coded(column, clause.unit_counted)
        filled = np.array([value is not None for value in values], bool)[codes]
        return self._by_item(clause, np.where(filled & self.own_matches(clause), codes, NONE), NONE)

    def numbers(self, clause: Clause, column: str) -> Floats:
        """Only items that are left out can lack one."""
        numbers = self._mapped(column, clause.unit_counted, lambda v: as_number(v) or 0.0, float)
        return self._by_item(clause, numbers * self.own_matches(clause), 0.0)

    def curves(self, clause: Clause, theta: Sequence[float]) -> Floats:
        """By theta and item."""
        return self._curves(clause.curve, tuple(theta)) * self.matches(clause)

    def ranks(self, clause: Any) -> Ints:
        rows = self.problem.bank.rows(clause.unit_counted)
        ranks = sort_ranks(rows, clause.by, clause.values)
        own = np.array([ranks.get(id_, NONE) for id_ in rows], int)
        return self._by_item(clause, np.where(self.own_matches(clause), own, NONE), NONE)

    def _by_item(self, clause: Clause, values: Any, missing: Any) -> Any:
        if clause.unit_counted == "item":
            return values
        return np.append(values, missing)[self.pool.stimulus]

    def _code(self, column: str, unit: Unit) -> tuple[Ints, list[Value]]:
        seen: dict[Value, int] = {}
        rows = self.problem.bank.rows(unit).values()
        codes = [seen.setdefault(row.get(column), len(seen)) for row in rows]
        return np.array(codes, int), list(seen)

    def _mapped(self, column: str, unit: Unit, read: Callable[[Value], Any], kind: type) -> Any:
        codes, values = self._coded(column, unit)
        return np.array([read(value) for value in values], kind)[codes]

    def _evaluate(self, condition: Expression | None, unit: Unit) -> Mask:
        rows = self.problem.bank.rows(unit)
        if condition is None:
            return np.ones(len(rows), bool)
        if len(condition.columns) == 1:
            (column,) = condition.columns
            return self._mapped(column, unit, lambda value: condition.holds({column: value}), bool)
        return np.array([condition.holds(row) for row in rows.values()], bool)

    def _compute_curves(self, curve: irt.Curve, theta: tuple[float, ...]) -> Floats:
        items = list(self.problem.bank.items.values())
        known = {number: item.parameters for number, item in enumerate(items) if item.parameters}
        scale = self.problem.spec.irt_scale
        assert scale is not None
        values = np.zeros((len(theta), len(items)))
        values[:, list(known)] = irt.curves(curve, list(known.values()), theta, scale).T
        return values.round(_CURVE_DECIMALS)
