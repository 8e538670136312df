"""A Pyomo model as arrays, read once however often it is solved, and what is asked about it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyomo.core.base import Constraint, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression, SumExpression
from pyomo.core.expr.numeric_expr import NegationExpression, ProductExpression

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.pool import Floats, Ints, Mask

# The `strategy` that dives for a solution, rather than working on the bound.
DEPTH_FIRST = 2
# The rows that are read between two looks at the clock.
_ROWS_BETWEEN_CHECKS = 256
# An entry no larger than this is what rounding left of terms that cancel.
_NEGLIGIBLE_ENTRY = 1e-11


@dataclass
class Request:
    """One solve: minimise `costs` within these bounds, in at most `nodes` nodes.

    Arrays are by column. `priorities` lists groups of columns to branch on before the others, each
    with whether to go upwards first. With `first_solution` any will do. `strategy` varies the
    solver's branching.
    """

    costs: Floats
    low: Floats
    high: Floats
    integer: Mask
    nodes: int | None = None
    priorities: list[tuple[Ints, bool]] = field(default_factory=list)
    first_solution: bool = False
    strategy: int = 0

    def fix_by_reduced_costs(self, linear: "Result", cutoff: float) -> None:
        """Reduced-cost fixing: fix the integers that cannot move without passing `cutoff`.

        `linear` solves a linear program that relaxes this request.
        """
        if linear.values is None or (costs := linear.reduced_costs) is None:
            return
        at = linear.values.round()
        is_stuck = self.integer & (abs(linear.values - at) < 1e-7)
        is_stuck &= abs(costs) > cutoff - linear.bound + 1e-5 * (1 + abs(cutoff))
        self.high = np.where(is_stuck & (costs > 0), np.minimum(self.high, at), self.high)
        self.low = np.where(is_stuck & (costs < 0), np.maximum(self.low, at), self.low)


@dataclass(frozen=True)
class Result:
    """A solver's answer, with the `values` of the best solution that it found, if any.

    No solution is below `bound`, which is infinite if it is proven that there is none.
    `is_complete` says that no limit cut the solve short.
    """

    values: Floats | None = None
    bound: float = -math.inf
    is_complete: bool = False
    reduced_costs: Floats | None = None

    @property
    def is_infeasible(self) -> bool:
        """Whether it is proven that the request has no solution."""
        return self.bound == math.inf


INFEASIBLE = Result(bound=math.inf, is_complete=True)


class Instance:
    """A Pyomo model as a sparse matrix.

    The matrix has an `entry` by `row` and `col`, and rows lie between `low` and `high`.
    All the variables of one Pyomo component have one domain and one pair of bounds. Rows may be
    added to the model later, but no variables.
    """

    def __init__(self, model: Any, clock: Clock) -> None:
        self.model, self.clock = model, clock
        self.variables: list[Any] = []
        self._domains = []
        for component in model.component_objects(Var):
            if members := list(component.values()):
                low, high = members[0].bounds
                low = -math.inf if low is None else low
                high = math.inf if high is None else high
                self._domains.append((len(members), low, high, members[0].is_integer()))
                self.variables += members
        self._columns = dict(zip(map(id, self.variables), range(len(self.variables)), strict=True))
        self.row, self.col, self.entry = np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        self.low, self.high = np.zeros(0), np.zeros(0)
        self._rows_read: dict[int, int] = {}
        self.read_new_rows()

    @property
    def size(self) -> int:
        """The number of variables and rows."""
        return len(self.variables) + len(self.low)

    def column(self, variable: Any) -> int:
        """Return the column of a variable, or of a sum that has only that variable."""
        return self._columns[id(variable.args[0] if variable.is_expression_type() else variable)]

    def columns(self, variables: Iterable[Any]) -> Ints:
        """Return the columns of these variables."""
        return np.fromiter(map(self._columns.__getitem__, map(id, variables)), int)

    def request(self, objective: Any) -> Request:
        """Return the request to minimise one variable, within the model's members bounds."""
        counts, low, high, integer = (np.array(part) for part in zip(*self._domains, strict=True))
        costs = np.zeros(len(self.variables))
        costs[self.column(objective)] = 1
        low, high = (np.repeat(edge.astype(float), counts) for edge in (low, high))
        return Request(costs, low, high, np.repeat(integer, counts))

    def read_new_rows(self) -> None:
        """Add to the matrix the rows that the model has gained since it was last read."""
        variables: list[int] = []
        entries: list[float] = []
        sizes: list[int] = []
        lows, highs = [], []
        read = {}
        for component in self.model.component_objects(Constraint):
            read[id(component)] = len(component)
            for row in list(component.values())[self._rows_read.get(id(component), 0) :]:
                if len(sizes) % _ROWS_BETWEEN_CHECKS == 0:
                    self.clock.check()
                low, body, high = row.to_bounded_expression()
                before = len(entries)
                constant = _collect_terms(body, 1.0, variables, entries)
                sizes.append(len(entries) - before)
                lows.append(-math.inf if low is None else low - constant)
                highs.append(math.inf if high is None else high - constant)
        row = np.repeat(np.arange(len(sizes)) + len(self.low), sizes)
        column = np.fromiter(map(self._columns.__getitem__, variables), int, len(variables))
        row, column, entry = _merge_entries(row, column, np.array(entries, float))
        self.row, self.col = np.append(self.row, row), np.append(self.col, column)
        self.entry, self._rows_read = np.append(self.entry, entry), read
        self.low, self.high = np.append(self.low, lows), np.append(self.high, highs)


def _collect_terms(node: Any, factor: float, variables: list[int], entries: list[float]) -> float:
    """Append the terms of a linear expression, and return its constant."""
    kind = type(node)
    if kind is LinearExpression or kind is SumExpression:
        constant = 0.0
        for term in node.args:
            if type(term) is MonomialTermExpression:
                amount, variable = term.args
                variables.append(id(variable))
                entries.append(factor * amount)
            else:
                constant += _collect_terms(term, factor, variables, entries)
        return constant
    if kind is MonomialTermExpression or kind is ProductExpression:
        one, other = node.args
        amount, rest = (one, other) if isinstance(one, int | float) else (other, one)
        return _collect_terms(rest, factor * amount, variables, entries)
    if kind is NegationExpression:
        return _collect_terms(node.args[0], -factor, variables, entries)
    if isinstance(node, int | float):
        return factor * node
    variables.append(id(node))
    entries.append(factor)
    return 0.0


def _merge_entries(row: Ints, column: Ints, entry: Floats) -> tuple[Ints, Ints, Floats]:
    """Add up the entries of each cell, since GLPK ends the process if one is given twice."""
    order = np.argsort(row * (column.max(initial=0) + 1) + column, kind="stable")
    row, column = row[order], column[order]
    starts = np.flatnonzero((np.diff(row, prepend=-1) != 0) | (np.diff(column, prepend=-1) != 0))
    entry = np.add.reduceat(entry[order], starts) if len(starts) else entry
    filled = abs(entry) > _NEGLIGIBLE_ENTRY
    return row[starts][filled], column[starts][filled], entry[filled]
