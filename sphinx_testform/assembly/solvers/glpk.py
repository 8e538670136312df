"""Solves a Pyomo model with GLPK in this process, through swiglpk."""

import ctypes
import math
from typing import Any

import numpy as np
import swiglpk as glp

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.solvers import glpk_hook
from sphinx_testform.assembly.solvers.instance import INFEASIBLE, Instance, Request, Result
from sphinx_testform.assembly.solvers.presolve import Matrix, solve_presolved

# Simplex returns to Python after about this many entries times iterations.
_WORK_BETWEEN_CHECKS = 60_000_000
# Pseudocosts start with trial solves that nothing can interrupt.
_MOST_WORK_FOR_PSEUDOCOSTS = 4_000_000


def solve(instance: Instance, request: Request) -> Result:
    return solve_presolved(instance, request, _run)


def _run(matrix: Matrix, request: Request, clock: Clock) -> Result:
    printing = glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    try:
        _load(problem, matrix, request)
        result = _relax(problem, len(matrix.entry), clock)
        if result.values is None or not request.integer[matrix.free].any():
            return result
        return _Tree(problem, matrix, request, clock).search(result.bound)
    finally:
        glp.glp_delete_prob(problem)
        glp.glp_term_out(printing)


def _kind(low: float, high: float) -> int:
    if low == -math.inf:
        return glp.GLP_FR if high == math.inf else glp.GLP_UP
    return glp.GLP_LO if high == math.inf else glp.GLP_DB if low < high else glp.GLP_FX


def _c_array(kind: Any, values: Any) -> Any:
    """A copy that counts from 1, as GLPK's arrays do."""
    array = kind(len(values) + 1)
    ctypes.memmove(int(array.this) + values.itemsize, values.ctypes.data, values.nbytes)
    return array


def _load(problem: Any, matrix: Matrix, request: Request) -> None:
    free = matrix.free
    glp.glp_add_cols(problem, len(free))
    bounds = zip(request.low[free].tolist(), request.high[free].tolist(), strict=True)
    for column, (low, high) in enumerate(bounds, 1):
        glp.glp_set_col_bnds(problem, column, _kind(low, high), low, high)
    costs = request.costs[free]
    for column in np.flatnonzero(costs).tolist():
        glp.glp_set_obj_coef(problem, column + 1, float(costs[column]))
    # One row more than needed, since GLPK ends the process when asked to add none.
    glp.glp_add_rows(problem, len(matrix.low) + 1)
    for row, (low, high) in enumerate(zip(matrix.low.tolist(), matrix.high.tolist(), strict=True)):
        glp.glp_set_row_bnds(problem, row + 1, _kind(low, high), low, high)
    rows = _c_array(glp.intArray, (matrix.row + 1).astype(np.intc))
    columns = _c_array(glp.intArray, (matrix.column + 1).astype(np.intc))
    entries = _c_array(glp.doubleArray, matrix.entry.astype(np.double))
    glp.glp_load_matrix(problem, len(matrix.entry), rows, columns, entries)
    if abs(matrix.entry).max(initial=0) > 200:
        glp.glp_scale_prob(problem, glp.GLP_SF_EQ | glp.GLP_SF_2N)


def _relax(problem: Any, entries: int, clock: Clock) -> Result:
    parameters = glp.glp_smcp()
    glp.glp_init_smcp(parameters)
    parameters.msg_lev = glp.GLP_MSG_OFF
    size = entries + 20 * glp.glp_get_num_rows(problem) + 5 * glp.glp_get_num_cols(problem)
    parameters.it_lim = max(10, min(20_000, _WORK_BETWEEN_CHECKS // size))
    most_slices = 3 + 50 * (glp.glp_get_num_rows(problem) + 200) // parameters.it_lim
    for method in (glp.GLP_PRIMAL, glp.GLP_DUALP):
        parameters.meth = method
        for _ in range(most_slices):
            clock.check()
            if (code := glp.glp_simplex(problem, parameters)) != glp.GLP_EITLIM:
                break
        status = glp.glp_get_status(problem)
        if code == 0 and status == glp.GLP_NOFEAS:
            return INFEASIBLE
        if code == 0 and status == glp.GLP_OPT:
            values, reduced = glp.get_col_primals(problem), glp.get_col_duals(problem)
            return Result(np.array(values), glp.glp_get_obj_val(problem), True, np.array(reduced))
        glp.glp_std_basis(problem)
    return Result()


class _Tree:
    """One branch-and-bound search. The callback counts its nodes and chooses where to branch."""

    def __init__(self, problem: Any, matrix: Matrix, request: Request, clock: Clock) -> None:
        self.problem, self.matrix, self.request, self.clock = problem, matrix, request, clock
        self.library = glpk_hook.library()
        self.nodes_left = math.inf if request.nodes is None else request.nodes
        self.bound = -math.inf
        self.failure: BaseException | None = None
        self.pressed: list[int] = []
        columns = np.zeros(len(request.costs), int)
        columns[matrix.free] = np.arange(1, len(matrix.free) + 1)
        self.priorities = [
            ([column for column in columns[group].tolist() if column], upwards)
            for group, upwards in request.priorities
        ]

    def search(self, root_bound: float) -> Result:
        for column in np.flatnonzero(self.request.integer[self.matrix.free]).tolist():
            glp.glp_set_col_kind(self.problem, column + 1, glp.GLP_IV)
        parameters = self._parameters()
        callback = glpk_hook.CALLBACK(self._guarded)
        if self.library:
            glpk_hook.attach(parameters, callback)
        with glpk_hook.deferred_interrupt() as self.pressed:
            code = glp.glp_intopt(self.problem, parameters)
        if self.failure:
            raise self.failure
        status = glp.glp_mip_status(self.problem)
        if code == 0 and status == glp.GLP_NOFEAS:
            return INFEASIBLE
        bound = max(root_bound, self.bound)
        if status not in (glp.GLP_OPT, glp.GLP_FEAS):
            return Result(bound=bound)
        values, value = (
            np.array(glp.get_col_primals(self.problem)),
            glp.glp_mip_obj_val(self.problem),
        )
        complete = code == 0 and status == glp.GLP_OPT
        return Result(values, value if complete else min(bound, value), complete)

    def _parameters(self) -> Any:
        parameters = glp.glp_iocp()
        glp.glp_init_iocp(parameters)
        parameters.msg_lev = glp.GLP_MSG_OFF
        parameters.tol_int = 1e-6
        parameters.tol_obj = 1e-8
        small = len(self.matrix.low) * len(self.matrix.entry) <= _MOST_WORK_FOR_PSEUDOCOSTS
        strategies = [
            (glp.GLP_BR_PCH if small else glp.GLP_BR_DTH, glp.GLP_BT_BLB),
            (glp.GLP_BR_DTH, glp.GLP_BT_BPH),
            (glp.GLP_BR_MFV, glp.GLP_BT_DFS),
        ]
        parameters.br_tech, parameters.bt_tech = strategies[self.request.strategy % len(strategies)]
        seconds = self.clock.left
        if not self.library:
            # With no callback, only the clock can end the search and let Ctrl-C through.
            seconds = min(seconds, 0.5 + self.nodes_left / 2000)
        parameters.tm_lim = int(min(max(seconds, 0.001), 2e6) * 1000)
        return parameters

    def _guarded(self, tree: int, _: int) -> None:
        try:
            self._on_event(tree)
        except BaseException as error:
            self.failure = error
            self.library.glp_ios_terminate(tree)

    def _on_event(self, tree: int) -> None:
        reason = self.library.glp_ios_reason(tree)
        if reason == glp.GLP_IBRANCH:
            self._branch(tree)
        elif reason == glp.GLP_IBINGO and self.request.first_solution:
            self.nodes_left = 0
        elif reason == glp.GLP_IPREPRO:
            self.nodes_left -= 1
            if self.nodes_left < 0 or self.clock.expired() or self.clock.left < 0.05:
                best = self.library.glp_ios_best_node(tree)
                self.bound = self.library.glp_ios_node_bound(tree, best)
                self.library.glp_ios_terminate(tree)
        if self.pressed:
            self.library.glp_ios_terminate(tree)

    def _branch(self, tree: int) -> None:
        can_branch = self.library.glp_ios_can_branch
        for group, upwards in self.priorities:
            open_ = [column for column in group if can_branch(tree, column)]
            if open_:
                column = max(open_, key=lambda each: glp.glp_get_col_prim(self.problem, each) % 1)
                side = glp.GLP_UP_BRNCH if upwards else glp.GLP_DN_BRNCH
                self.library.glp_ios_branch_upon(tree, column, side)
                return
