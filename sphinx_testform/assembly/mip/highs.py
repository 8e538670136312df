"""Solves a Pyomo model with HiGHS in this process, through highspy."""

from typing import Any

import highspy
import numpy as np

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip.matrix import Matrix, MatrixSolver
from sphinx_testform.assembly.mip.program import NO_SOLUTION, Answer, Request

_FEASIBLE = 2
_MOST_NODES = 2**31 - 1


class Highs(MatrixSolver):
    def _run(self, matrix: Matrix, request: Request, clock: Clock) -> Answer:
        clock.check()
        highs = highspy.Highs()
        options = {
            "output_flag": False,
            "time_limit": max(clock.left, 0.001),
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 1e-7,
            "mip_feasibility_tolerance": 1e-7,
            "mip_max_nodes": min(request.nodes or _MOST_NODES, _MOST_NODES),
            "random_seed": request.style,
        }
        if request.any_solution:
            options["mip_max_improving_sols"] = 1
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.passModel(_model(matrix, request))
        _run_interruptibly(highs, clock)
        return _answer(highs, bool(request.whole[matrix.free].any()))


def _model(matrix: Matrix, request: Request) -> Any:
    model, free = highspy.HighsLp(), matrix.free
    model.num_col_, model.num_row_ = len(free), len(matrix.low)
    model.col_cost_ = request.costs[free]
    model.col_lower_, model.col_upper_ = request.low[free], request.high[free]
    model.row_lower_, model.row_upper_ = matrix.low, matrix.high
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = np.searchsorted(matrix.row, np.arange(len(matrix.low) + 1))
    model.a_matrix_.index_, model.a_matrix_.value_ = matrix.column, matrix.entry
    if request.whole[free].any():
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[whole] for whole in request.whole[free].tolist()]
    return model


def _run_interruptibly(highs: Any, clock: Clock) -> None:
    """HiGHS runs in a thread, so that this one can report progress and take Ctrl-C."""
    highs.HandleUserInterrupt = True
    thread = highs.startSolve()
    try:
        while thread.is_alive():
            thread.join(0.1)
            clock.expired()
    except BaseException:
        highs.cancelSolve()
        thread.join(1.5)
        raise


def _answer(highs: Any, is_integer: bool) -> Answer:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    statuses = highspy.HighsModelStatus
    # No model here is unbounded.
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return NO_SOLUTION
    values = np.array(solution.col_value) if info.primal_solution_status == _FEASIBLE else None
    if status == statuses.kOptimal:
        prices = None if is_integer else np.array(solution.col_dual)
        return Answer(values, info.objective_function_value, True, prices)
    if is_integer and status in (statuses.kTimeLimit, statuses.kSolutionLimit):
        return Answer(values, info.mip_dual_bound)
    return Answer(values)
