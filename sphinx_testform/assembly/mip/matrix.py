"""A Pyomo model's rows as arrays, cut down to what a request leaves open."""

import math
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary, proxy

import numpy as np
from pyomo.core.expr import LinearExpression, MonomialTermExpression, SumExpression
from pyomo.core.expr.numeric_expr import NegationExpression, ProductExpression

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip.program import NO_SOLUTION, Answer, Program, Request
from sphinx_testform.assembly.pool import Floats, Ints

_SLACK = 1e-9


@dataclass(frozen=True)
class Matrix:
    """Entries by `row` and `column`. `free` numbers the columns among the program's variables."""

    row: Ints
    column: Ints
    entry: Floats
    low: Floats
    high: Floats
    free: Ints


class MatrixSolver:
    """A solver in this process, which takes the rows as arrays."""

    def __init__(self) -> None:
        self._readers: WeakKeyDictionary[Program, _Reader] = WeakKeyDictionary()

    def solve(self, program: Program, request: Request) -> Answer:
        if program not in self._readers:
            self._readers[program] = _Reader(proxy(program))
        request = replace(request, low=request.low.copy(), high=request.high.copy())
        matrix = self._readers[program].matrix(request)
        if matrix is None:
            return NO_SOLUTION
        fixed = np.where(request.low < request.high, 0.0, request.low)
        if len(matrix.free):
            answer = self._run(matrix, request, program.clock)
        else:
            answer = Answer(np.zeros(0), 0.0, True, np.zeros(0))
        return Answer(
            _among_all(answer.values, fixed.copy(), matrix),
            answer.bound + float((request.costs * fixed).sum()),
            answer.complete,
            _among_all(answer.prices, np.zeros(len(fixed)), matrix),
        )

    def _run(self, matrix: Matrix, request: Request, clock: Clock) -> Answer:
        """The answer for the free variables alone."""
        raise NotImplementedError


def _among_all(part: Floats | None, rest: Floats, matrix: Matrix) -> Floats | None:
    if part is None:
        return None
    rest[matrix.free] = part
    return rest


class _Reader:
    """Reads each row of a program once, however often the program is solved."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.row, self.column, self.entry = np.zeros(0, int), np.zeros(0, int), np.zeros(0)
        self.low, self.high = np.zeros(0), np.zeros(0)

    def matrix(self, request: Request) -> Matrix | None:
        """Without fixed variables and rows that cannot bind. `None` if a row cannot be met.

        Fixes in the request what the rows force, unless it is a linear program, whose prices
        would then be wrong.
        """
        self._read_new_rows()
        rows = len(self.low)
        rising = self.entry > 0
        while True:
            low, high = request.low[self.column], request.high[self.column]
            least = np.bincount(self.row, self.entry * np.where(rising, low, high), rows)
            most = np.bincount(self.row, self.entry * np.where(rising, high, low), rows)
            impossible = (least > self.high + 1e-7) | (most < self.low - 1e-7)
            if impossible.any() or (request.low > request.high).any():
                return None
            # A row that is at its limit already holds all its variables where they are.
            full, empty = ((least >= self.high)[self.row], (most <= self.low)[self.row])
            down = np.where(rising, full, empty) & (low < high)
            up = np.where(rising, empty, full) & (low < high)
            if not request.whole.any() or not (down.any() or up.any()):
                break
            request.high[self.column[down]], request.low[self.column[up]] = low[down], high[up]
        fixed = low == high
        constant = np.bincount(self.row[fixed], (self.entry[fixed] * low[fixed]), rows)
        open_ = np.bincount(self.row[~fixed], minlength=rows) > 0
        binds = open_ & ((least < self.low - _SLACK) | (most > self.high + _SLACK))
        kept = ~fixed & binds[self.row]
        free = request.low < request.high
        return Matrix(
            (np.cumsum(binds) - 1)[self.row[kept]],
            (np.cumsum(free) - 1)[self.column[kept]],
            self.entry[kept],
            (self.low - constant)[binds],
            (self.high - constant)[binds],
            np.flatnonzero(free),
        )

    def _read_new_rows(self) -> None:
        new = self.program.rows[len(self.low) :]
        if not new:
            return
        variables: list[int] = []
        entries: list[float] = []
        sizes, bounds = [], []
        for index, row in enumerate(new):
            if index % 256 == 0:
                self.program.clock.check()
            low, body, high = row.to_bounded_expression()
            before = len(entries)
            constant = _collect(body, 1.0, variables, entries)
            sizes.append(len(entries) - before)
            bounds.append(
                (
                    -math.inf if low is None else low - constant,
                    math.inf if high is None else high - constant,
                )
            )
        row = np.repeat(np.arange(len(self.low), len(self.program.rows)), sizes)
        column = np.fromiter(map(self.program.numbers.__getitem__, variables), int, len(variables))
        row, column, entry = _merged(row, column, np.array(entries, float))
        self.row, self.column = np.append(self.row, row), np.append(self.column, column)
        self.entry = np.append(self.entry, entry)
        self.low = np.append(self.low, [low for low, _ in bounds])
        self.high = np.append(self.high, [high for _, high in bounds])


def _collect(node: Any, factor: float, variables: list[int], entries: list[float]) -> float:
    """Appends the terms of a linear expression, and returns its constant."""
    kind = type(node)
    if kind is LinearExpression or kind is SumExpression:
        constant = 0.0
        for term in node.args:
            if type(term) is MonomialTermExpression:
                amount, variable = term.args
                variables.append(id(variable))
                entries.append(factor * amount)
            else:
                constant += _collect(term, factor, variables, entries)
        return constant
    if kind is MonomialTermExpression or kind is ProductExpression:
        one, other = node.args
        amount, rest = (one, other) if isinstance(one, int | float) else (other, one)
        return _collect(rest, factor * amount, variables, entries)
    if kind is NegationExpression:
        return _collect(node.args[0], -factor, variables, entries)
    if isinstance(node, int | float):
        return factor * node
    variables.append(id(node))
    entries.append(factor)
    return 0.0


def _merged(row: Ints, column: Ints, entry: Floats) -> tuple[Ints, Ints, Floats]:
    """GLPK ends the process if a cell is given twice."""
    order = np.lexsort((column, row))
    row, column = row[order], column[order]
    starts = np.flatnonzero((np.diff(row, prepend=-1) != 0) | (np.diff(column, prepend=-1) != 0))
    entry = np.add.reduceat(entry[order], starts)
    filled = abs(entry) > 1e-11
    return row[starts][filled], column[starts][filled], entry[filled]
