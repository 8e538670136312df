"""Solves a Pyomo model with HiGHS in this process, through highspy."""

from typing import Any

import highspy
import numpy as np

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.solvers.instance import INFEASIBLE, Instance, Request, Result
from sphinx_testform.assembly.solvers.presolve import Matrix, solve_presolved

# HiGHS's code for a feasible solution, and the highest limit on nodes that it takes.
_FEASIBLE = 2
_MOST_NODES = 2**31 - 1


def solve(instance: Instance, request: Request) -> Result:
    """Return HiGHS's answer to a request."""
    return solve_presolved(instance, request, _run)


def _run(matrix: Matrix, request: Request, clock: Clock) -> Result:
    clock.check()
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "time_limit": max(clock.left, 0.001),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 1e-7,
        "mip_feasibility_tolerance": 1e-7,
        "mip_max_nodes": min(request.nodes or _MOST_NODES, _MOST_NODES),
        "random_seed": request.strategy,
    }
    if request.first_solution:
        options["mip_max_improving_sols"] = 1
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(_build_model(matrix, request))
    _run_interruptibly(highs, clock)
    return _read_result(highs, bool(request.integer[matrix.free].any()))


def _build_model(matrix: Matrix, request: Request) -> Any:
    model, free = highspy.HighsLp(), matrix.free
    model.num_col_, model.num_row_ = len(free), len(matrix.low)
    model.col_cost_ = request.costs[free]
    model.col_lower_, model.col_upper_ = request.low[free], request.high[free]
    model.row_lower_, model.row_upper_ = matrix.low, matrix.high
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = np.searchsorted(matrix.row, np.arange(len(matrix.low) + 1))
    model.a_matrix_.index_, model.a_matrix_.value_ = matrix.column, matrix.entry
    if request.integer[free].any():
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[integer] for integer in request.integer[free].tolist()]
    return model


def _run_interruptibly(highs: Any, clock: Clock) -> None:
    """Run HiGHS in another thread, so that this one can report progress and take Ctrl-C."""
    highs.HandleUserInterrupt = True
    thread = highs.startSolve()
    try:
        while thread.is_alive():
            thread.join(0.1)
            clock.expired()  # This reports progress. HiGHS keeps to its own time limit.
    except BaseException:
        highs.cancelSolve()
        thread.join(1.5)
        raise


def _read_result(highs: Any, is_integer: bool) -> Result:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    statuses = highspy.HighsModelStatus
    # No model here is unbounded.
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return INFEASIBLE
    values = np.array(solution.col_value) if info.primal_solution_status == _FEASIBLE else None
    if status == statuses.kOptimal:
        reduced = None if is_integer else np.array(solution.col_dual)
        return Result(
            values, info.objective_function_value, is_complete=True, reduced_costs=reduced
        )
    if is_integer and status in (statuses.kTimeLimit, statuses.kSolutionLimit):
        return Result(values, info.mip_dual_bound)
    return Result(values)
