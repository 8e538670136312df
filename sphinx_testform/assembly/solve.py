"""Assembles the forms that a spec lists."""

import math
import time

from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.compiler import compile_problem, to_forms
from sphinx_testform.assembly.contest import Record
from sphinx_testform.assembly.methods import METHODS
from sphinx_testform.assembly.mip.solvers import Solver
from sphinx_testform.assembly.search import pack_pages
from sphinx_testform.errors import InfeasibleError, TimeLimitError
from sphinx_testform.forms import Assembly, Outcome
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent


def solve(problem: Problem, progress: Progress = silent, deadline: float | None = None) -> Assembly:
    """`deadline`, on the scale of `time.monotonic`, takes the place of the spec's time limit."""
    record = new_record(problem, progress, deadline)
    METHODS[problem.spec.solver.method](problem, record)
    pack_pages(record)
    return to_assembly(problem, record)


def new_record(problem: Problem, progress: Progress, deadline: float | None) -> Record:
    settings = problem.spec.solver
    clock = Clock(
        time.monotonic() + settings.time_limit if deadline is None else deadline, progress
    )
    return Record(compile_problem(problem), Solver(settings.name), clock, RandomState(0))


def require_forms(problem: Problem, record: Record) -> None:
    if record.best is not None:
        return
    spec = problem.spec
    if record.is_impossible:
        raise InfeasibleError(f"{spec.file}: no form can meet all the rules with this bank.")
    raise TimeLimitError(
        f"{spec.file}: no form was found in {spec.solver.time_limit:g} s, though one may exist. "
        "Raise the solver's time_limit, or loosen the tightest rules."
    )


def to_assembly(problem: Problem, record: Record) -> Assembly:
    require_forms(problem, record)
    assert record.best is not None
    aims = record.blueprint.aims
    return Assembly(
        "optimal" if all(map(record.is_proven, aims)) else "feasible",
        tuple(_outcome(record, aim) for aim in aims),
        to_forms(problem.spec.forms, record.best),
    )


def _outcome(record: Record, aim: Aim) -> Outcome:
    value, bound = record.value(aim), record.bound(aim)
    if bound > aim.better_than(value):
        bound = value
    if not math.isfinite(bound):
        return Outcome(aim.name, _shown(aim, value), None)
    return Outcome(aim.name, _shown(aim, value), _shown(aim, bound))


def _shown(aim: Aim, value: float) -> float:
    return aim.sign * round(value) if aim.whole else aim.sign * value + 0.0
