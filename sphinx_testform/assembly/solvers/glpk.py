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
# A matrix with a larger entry than this is scaled.
_LARGEST_UNSCALED_ENTRY = 200
# With no callback, a limit on nodes becomes one on time: this much, plus the nodes at this rate.
_LEAST_SECONDS = 0.5
_NODES_PER_SECOND = 2000
# GLPK takes its time limit in milliseconds, which must fit 32 bits.
_MOST_SECONDS = 2e6
# The callback ends a search this long before GLPK's own limit would, so as to read its bound.
_LAST_SECONDS = 0.05


def solve(instance: Instance, request: Request) -> Result:
    """Return GLPK's answer to a request."""
    return solve_presolved(instance, request, _run)


def _run(matrix: Matrix, request: Request, clock: Clock) -> Result:
    was_printing = glp.glp_term_out(glp.GLP_OFF)
    problem = glp.glp_create_prob()
    try:
        _load(problem, matrix, request)
        result = _solve_linear_program(problem, len(matrix.entry), clock)
        if result.values is None or not request.integer[matrix.free].any():
            return result
        return _Tree(problem, matrix, request, clock).search(result.bound)
    finally:
        glp.glp_delete_prob(problem)
        glp.glp_term_out(was_printing)


def _find_bound_type(low: float, high: float) -> int:
    if low == -math.inf:
        return glp.GLP_FR if high == math.inf else glp.GLP_UP
    if high == math.inf:
        return glp.GLP_LO
    return glp.GLP_DB if low < high else glp.GLP_FX


def _copy_to_c_array(kind: Any, values: Any) -> Any:
    """Return a copy that counts from 1, as GLPK's arrays do."""
    array = kind(len(values) + 1)
    ctypes.memmove(int(array.this) + values.itemsize, values.ctypes.data, values.nbytes)
    return array


def _load(problem: Any, matrix: Matrix, request: Request) -> None:
    free = matrix.free
    glp.glp_add_cols(problem, len(free))
    bounds = zip(request.low[free].tolist(), request.high[free].tolist(), strict=True)
    for column, (low, high) in enumerate(bounds, 1):
        glp.glp_set_col_bnds(problem, column, _find_bound_type(low, high), low, high)
    costs = request.costs[free]
    for column in np.flatnonzero(costs).tolist():
        glp.glp_set_obj_coef(problem, column + 1, float(costs[column]))
    # One row more than needed, since GLPK ends the process when asked to add none.
    glp.glp_add_rows(problem, len(matrix.low) + 1)
    for row, (low, high) in enumerate(zip(matrix.low.tolist(), matrix.high.tolist(), strict=True)):
        glp.glp_set_row_bnds(problem, row + 1, _find_bound_type(low, high), low, high)
    rows = _copy_to_c_array(glp.intArray, (matrix.row + 1).astype(np.intc))
    columns = _copy_to_c_array(glp.intArray, (matrix.column + 1).astype(np.intc))
    entries = _copy_to_c_array(glp.doubleArray, matrix.entry.astype(np.double))
    glp.glp_load_matrix(problem, len(matrix.entry), rows, columns, entries)
    if abs(matrix.entry).max(initial=0) > _LARGEST_UNSCALED_ENTRY:
        glp.glp_scale_prob(problem, glp.GLP_SF_EQ | glp.GLP_SF_2N)


def _solve_linear_program(problem: Any, entries: int, clock: Clock) -> Result:
    """Run the simplex method in slices, between which the clock is checked.

    If the primal method fails or stalls, the dual one starts afresh.
    """
    parameters = glp.glp_smcp()
    glp.glp_init_smcp(parameters)
    parameters.msg_lev = glp.GLP_MSG_OFF
    # The work of one iteration, in which a row or a column counts as several entries.
    size = entries + 20 * glp.glp_get_num_rows(problem) + 5 * glp.glp_get_num_cols(problem)
    parameters.it_lim = max(10, min(20_000, _WORK_BETWEEN_CHECKS // size))
    # With over some 50 iterations for each row, a method has stalled.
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
        self.library = glpk_hook.load_library()
        self.nodes_left = math.inf if request.nodes is None else request.nodes
        self.bound = -math.inf
        self.failure: BaseException | None = None
        self.interrupts: list[int] = []
        columns = np.zeros(len(request.costs), int)
        columns[matrix.free] = np.arange(1, len(matrix.free) + 1)
        self.priorities = [
            ([column for column in columns[group].tolist() if column], upwards)
            for group, upwards in request.priorities
        ]

    def search(self, root_bound: float) -> Result:
        """Branch from the solved linear program, whose optimum is `root_bound`."""
        for column in np.flatnonzero(self.request.integer[self.matrix.free]).tolist():
            glp.glp_set_col_kind(self.problem, column + 1, glp.GLP_IV)
        parameters = self._make_parameters()
        callback = glpk_hook.CALLBACK(self._handle_event_safely)
        if self.library:
            glpk_hook.attach(parameters, callback)
        with glpk_hook.defer_interrupt() as self.interrupts:
            code = glp.glp_intopt(self.problem, parameters)
        if self.failure:
            raise self.failure
        status = glp.glp_mip_status(self.problem)
        if code == 0 and status == glp.GLP_NOFEAS:
            return INFEASIBLE
        bound = max(root_bound, self.bound)
        if status not in (glp.GLP_OPT, glp.GLP_FEAS):
            return Result(bound=bound)
        values = np.array(glp.get_col_primals(self.problem))
        value = glp.glp_mip_obj_val(self.problem)
        is_complete = code == 0 and status == glp.GLP_OPT
        return Result(values, value if is_complete else min(bound, value), is_complete)

    def _make_parameters(self) -> Any:
        parameters = glp.glp_iocp()
        glp.glp_init_iocp(parameters)
        parameters.msg_lev = glp.GLP_MSG_OFF
        parameters.tol_int = 1e-6
        parameters.tol_obj = 1e-8
        is_small = len(self.matrix.low) * len(self.matrix.entry) <= _MOST_WORK_FOR_PSEUDOCOSTS
        # Rules for the variable and the node: pseudocosts or Driebeck-Tomlin, and the best bound;
        # Driebeck-Tomlin and the best projection; the most fractional, and `DEPTH_FIRST`.
        strategies = [
            (glp.GLP_BR_PCH if is_small else glp.GLP_BR_DTH, glp.GLP_BT_BLB),
            (glp.GLP_BR_DTH, glp.GLP_BT_BPH),
            (glp.GLP_BR_MFV, glp.GLP_BT_DFS),
        ]
        parameters.br_tech, parameters.bt_tech = strategies[self.request.strategy % len(strategies)]
        seconds = self.clock.left
        if not self.library:
            # With no callback, only the clock can end the search and let Ctrl-C through.
            seconds = min(seconds, _LEAST_SECONDS + self.nodes_left / _NODES_PER_SECOND)
        parameters.tm_lim = int(min(max(seconds, 0.001), _MOST_SECONDS) * 1000)
        return parameters

    def _handle_event_safely(self, tree: int, _: int) -> None:
        """Keep any exception for `search` to raise, since none can pass through GLPK."""
        try:
            self._handle_event(tree)
        except BaseException as error:
            self.failure = error
            self.library.glp_ios_terminate(tree)

    def _handle_event(self, tree: int) -> None:
        reason = self.library.glp_ios_reason(tree)
        if reason == glp.GLP_IBRANCH:
            self._branch(tree)
        elif reason == glp.GLP_IBINGO and self.request.first_solution:
            self.nodes_left = 0
        elif reason == glp.GLP_IPREPRO:
            self.nodes_left -= 1
            if self.nodes_left < 0 or self.clock.expired() or self.clock.left < _LAST_SECONDS:
                best = self.library.glp_ios_best_node(tree)
                self.bound = self.library.glp_ios_node_bound(tree, best)
                self.library.glp_ios_terminate(tree)
        if self.interrupts:
            self.library.glp_ios_terminate(tree)

    def _branch(self, tree: int) -> None:
        """Branch in the first group that has a fractional column, or else let GLPK choose."""
        can_branch = self.library.glp_ios_can_branch
        for group, upwards in self.priorities:
            fractional = [column for column in group if can_branch(tree, column)]
            if fractional:
                column = max(fractional, key=lambda j: glp.glp_get_col_prim(self.problem, j) % 1)
                side = glp.GLP_UP_BRNCH if upwards else glp.GLP_DN_BRNCH
                self.library.glp_ios_branch_upon(tree, column, side)
                return
