"""A goal that makes way for the next, at any point of its search, and then goes on."""

import math

import pytest

from sphinx_testform.assembly.clock import Clock, OutOfTime
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.search import schedule
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.assembly.solve import new_incumbent, solve
from sphinx_testform.assembly.solvers import MipSolver
from sphinx_testform.verifier import verify
from tests.assembly.banks import rows
from tests.assembly.enumeration import optimum, ranking
from tests.builders import make_problem


@pytest.mark.parametrize("interrupted_solve", range(1, 9))
@pytest.mark.parametrize("fields", [{}, {"page": {"lines": 30}}], ids=["computer", "paper"])
def test_a_pause_during_any_solve_loses_nothing(monkeypatch, interrupted_solve, fields):
    goals = [{"goal": "maximin", "theta": [-1, 1]}, {"goal": "ideal_order", "by": "b"}]
    goals = [{"goal": "fewest_pages"}] * bool(fields) + goals
    items = [{**row, "stimulus": "s" if n < 2 else None} for n, row in enumerate(rows(6))]
    problem = make_problem(items, length=2, forms=2, irt_scale=1.7, objectives=goals, **fields)
    compiler = Compiler(problem)
    incumbent = new_incumbent(compiler.compiled(), problem.spec, Clock(1e12))
    solve_model, calls = MipSolver.solve, []

    def solve_or_pause(solver, instance, request):
        if incumbent.best:
            calls.append(request)
            if len(calls) == interrupted_solve:
                raise OutOfTime
        return solve_model(solver, instance, request)

    monkeypatch.setattr(MipSolver, "solve", solve_or_pause)
    schedule.optimise(incumbent)
    assert len(calls) >= interrupted_solve, "the search ended before the pause"
    verdict = verify(problem, compiler.to_forms(incumbent.best))
    assert verdict.violations == ()
    assert all(map(incumbent.is_proven, incumbent.problem.objectives))
    assert ranking(problem, verdict.values) == pytest.approx(optimum(problem))


def test_a_bound_is_dropped_when_an_earlier_cap_rises(monkeypatch):
    values = [(1, 0, 9)] * 6 + [(0, 1, 5), (0, 1, 0)]
    items = [dict(zip("pqs", row, strict=True), id=f"i{n}") for n, row in enumerate(values)]
    goals = [{"goal": "minimize", "of": column} for column in "pqs"]
    solve_model, calls = MipSolver.solve, []

    def pause_once(solver, instance, request):
        calls.append(request)
        if len(calls) == 1:
            raise OutOfTime
        return solve_model(solver, instance, request)

    monkeypatch.setattr(MipSolver, "solve", pause_once)
    assembly = solve(make_problem(items, length=1, objectives=goals))
    assert calls
    assert assembly.status == "optimal"
    assert [outcome.value for outcome in assembly.objectives] == [0, 1, 0]


def test_a_tie_does_not_undo_what_a_later_goal_has_reached():
    items = [{"id": id_, "first": 1, "second": value} for id_, value in (("a", 1), ("b", 2))]
    goals = [{"goal": "minimize", "of": column} for column in ("first", "second")]
    problem = make_problem(items, length=1, objectives=goals)
    compiled = Compiler(problem).compiled()
    incumbent = new_incumbent(compiled, problem.spec, Clock(math.inf))
    better, worse = ([Layout(compiled.pool, items)] for items in compiled.pool.copies)
    first = Stage(incumbent, compiled.objectives[0])
    assert first.offer(better)
    assert first.offer(worse, ties=True)
    assert Stage(incumbent, compiled.objectives[1]).offer(better)
    assert not first.offer(worse, ties=True)
