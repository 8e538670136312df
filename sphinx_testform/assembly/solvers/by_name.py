"""Solves a Pyomo model with any other solver that Pyomo knows and finds installed."""

import logging
import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition

from sphinx_testform.assembly.solvers.instance import INFEASIBLE, Instance, Request, Result
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import suggest_name

# Left alone, most solvers call a solution optimal when it is within 0.01% of their bound.
_NO_GAP = {
    "highs": {"mip_rel_gap": 0},
    "gurobi": {"MIPGap": 0},
    "cplex": {"mip_tolerances_mipgap": 0},
    "xpress": {"miprelstop": 0},
}
_INFEASIBLE = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)
# The rate at which a limit on nodes becomes one on time.
_NODES_PER_SECOND = 50


class ByName:
    """A solver that Pyomo runs.

    Such solvers have no common way to count nodes, so a request is bounded by time instead.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        if name not in pyo.SolverFactory:
            hint = suggest_name(name, ["glpk", "highs", *pyo.SolverFactory])
            raise InputError(
                f'there is no solver "{name}". Use glpk, highs or a name that Pyomo knows.{hint}'
            )
        with LoggingIntercept(module="pyomo", level=logging.WARNING):
            try:
                available = bool(pyo.SolverFactory(name).available(exception_flag=False))
            except Exception:  # Each of Pyomo's interfaces fails in its own way.
                available = False
        if not available:
            raise InputError(f'the solver "{name}" is not installed. Install it, or use glpk.')

    def solve(self, instance: Instance, request: Request) -> Result:
        """Return the answer to a request, which is written into the instance's Pyomo model."""
        instance.clock.check()
        if (request.low > request.high).any():
            return INFEASIBLE
        _apply(instance, request)
        seconds = instance.clock.left
        if request.nodes is not None:
            seconds = min(seconds, request.nodes / _NODES_PER_SECOND)
        results = self._run(instance.model, max(1, math.ceil(seconds)))
        ending = results.solver.termination_condition
        if ending in _INFEASIBLE:
            return INFEASIBLE
        if not len(results.solution):
            return Result()
        with LoggingIntercept(module="pyomo", level=logging.WARNING):
            results.solver.status = pyo.SolverStatus.ok
            instance.model.solutions.load_from(results)
        raw_values = np.array([variable.value or 0.0 for variable in instance.variables])
        values = np.clip(raw_values, request.low, request.high)
        if ending == TerminationCondition.optimal:
            return Result(values, float((request.costs * values).sum()), is_complete=True)
        return Result(values)

    def _run(self, model: Any, seconds: int) -> Any:
        options = next((_NO_GAP[family] for family in _NO_GAP if family in self.name), {})
        try:
            with LoggingIntercept(module="pyomo", level=logging.WARNING):
                return pyo.SolverFactory(self.name).solve(
                    model, load_solutions=False, timelimit=seconds, options=dict(options)
                )
        except (ApplicationError, RuntimeError, TypeError, ValueError) as error:
            raise InputError(f'the solver "{self.name}" failed: {error}. Try glpk.') from None


def _apply(instance: Instance, request: Request) -> None:
    """Give the Pyomo model a request's bounds, integers and costs."""
    settings = zip(
        request.low.tolist(), request.high.tolist(), request.integer.tolist(), strict=True
    )
    for variable, (low, high, integer) in zip(instance.variables, settings, strict=True):
        variable.bounds = (low if low > -math.inf else None, high if high < math.inf else None)
        variable.domain = pyo.Integers if integer else pyo.Reals
        variable.value = None
    instance.model.del_component("objective")
    costs = zip(request.costs.tolist(), instance.variables, strict=True)
    total_cost = sum(cost * variable for cost, variable in costs if cost)
    instance.model.objective = pyo.Objective(expr=total_cost)
