"""Cuts an instance down to what a request leaves open, for the solvers that run in process."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.pool import Floats, Ints
from sphinx_testform.assembly.solvers.instance import INFEASIBLE, Instance, Request, Result

# A row or a bound counts as met if it is missed by no more than this.
_TOLERANCE = 1e-7
# A row is dropped if no values can miss it by more than this.
_SLACK = 1e-9


@dataclass(frozen=True)
class Matrix:
    """The part of an instance's matrix that a request leaves open.

    `free` has, for each of its columns, that column's number in the instance.
    """

    row: Ints
    column: Ints
    entry: Floats
    low: Floats
    high: Floats
    free: Ints


def solve_presolved(
    instance: Instance, request: Request, run: Callable[[Matrix, Request, Clock], Result]
) -> Result:
    """Return the answer to a request, for which `run` solves the free columns alone."""
    request = replace(request, low=request.low.copy(), high=request.high.copy())
    if (matrix := _presolve(instance, request)) is None:
        return INFEASIBLE
    fixed = np.where(request.low < request.high, 0.0, request.low)
    nothing = Result(np.zeros(0), 0.0, True, np.zeros(0))
    result = run(matrix, request, instance.clock) if len(matrix.free) else nothing

    def fill_in(free_part: Floats | None, whole: Floats) -> Floats | None:
        if free_part is None:
            return None
        whole[matrix.free] = free_part
        return whole

    return Result(
        fill_in(result.values, fixed.copy()),
        result.bound + float((request.costs * fixed).sum()),
        result.is_complete,
        fill_in(result.reduced_costs, np.zeros(len(fixed))),
    )


def _presolve(instance: Instance, request: Request) -> Matrix | None:
    """Return the matrix without fixed columns and idle rows, or `None` if a row cannot be met.

    A row of one column becomes its bounds. Unless it is a linear program, whose reduced costs
    would then be lost, what the rows force is fixed in the request.
    """
    row, column, entry = instance.row, instance.col, instance.entry
    lowest, highest, rows = instance.low, instance.high, len(instance.low)
    while True:
        low, high = request.low[column], request.high[column]
        fixed = low == high
        constant = np.bincount(row[fixed], entry[fixed] * low[fixed], rows)
        lowest, highest = lowest - constant, highest - constant
        row, column, entry, low, high = (part[~fixed] for part in (row, column, entry, low, high))
        rising = entry > 0
        least = np.bincount(row, entry * np.where(rising, low, high), rows)
        most = np.bincount(row, entry * np.where(rising, high, low), rows)
        impossible = (least > highest + _TOLERANCE) | (most < lowest - _TOLERANCE)
        if impossible.any() or (request.low > request.high + _TOLERANCE).any():
            return None
        np.minimum(request.low, request.high, out=request.low)
        terms = np.bincount(row, minlength=rows)
        binds = (terms > 0) & ((least < lowest - _SLACK) | (most > highest + _SLACK))
        if (alone := (binds & (terms == 1))[row]).any():
            edges = np.sort([lowest[row[alone]], highest[row[alone]]] / entry[alone], axis=0)
            whole = request.integer[column[alone]]
            np.maximum.at(
                request.low,
                column[alone],
                np.where(whole, np.ceil(edges[0] - _TOLERANCE), edges[0]),
            )
            np.minimum.at(
                request.high,
                column[alone],
                np.where(whole, np.floor(edges[1] + _TOLERANCE), edges[1]),
            )
            lowest[row[alone]], highest[row[alone]] = -np.inf, np.inf
            continue
        # A row that is at its limit already holds all its variables where they are.
        full, empty = (least >= highest)[row], (most <= lowest)[row]
        down, up = np.where(rising, full, empty), np.where(rising, empty, full)
        if not request.integer.any() or not (down.any() or up.any()):
            break
        request.high[column[down]], request.low[column[up]] = low[down], high[up]
    kept, free = binds[row], request.low < request.high
    kept &= free[column]
    return Matrix(
        (np.cumsum(binds) - 1)[row[kept]],
        (np.cumsum(free) - 1)[column[kept]],
        entry[kept],
        lowest[binds],
        highest[binds],
        np.flatnonzero(free),
    )
