"""Seeded problems that mix all features, against an independent model on CP-SAT.

`python -m benchmarks.cross_check` runs thousands more.
"""

from collections import Counter
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest

from sphinx_testform.assembly.solvers import MipSolver
from sphinx_testform.spec.fields import index_models_by_kind
from sphinx_testform.spec.goals import Goal
from sphinx_testform.spec.rules import Rule
from tests.assembly.cross_checking import METHODS, CrossCheck, choose_method
from tests.assembly.enumeration import optimum
from tests.assembly.mixed_problems import draw_case
from tests.assembly.oracle.model import Oracle
from tests.assembly.random_problems import random_exam, random_problem
from tests.builders import make_problem

# Seed 2 takes minutes to settle, so it is left to the benchmark.
SEEDS = [seed for seed in range(40) if seed != 2]
# No test may depend on the machine's speed.
TIME_LIMIT = 600


def assert_agrees(problem, methods, seed=0):
    """Return the best costs."""
    check = CrossCheck(problem, time_limit=TIME_LIMIT)
    for method in methods:
        check.check_method(method)
    check.check_bounds(seed)
    assert check.faults == []
    assert check.is_settled
    return check.best


@pytest.mark.parametrize("seed", SEEDS)
def test_results_and_bounds_agree_with_the_oracle(seed):
    assert_agrees(draw_case(seed).to_problem(), [choose_method(seed)], seed)


@pytest.mark.parametrize("rule", [{"rule": "usage", "max": 2}, {"rule": "overlap", "max": 2}])
def test_only_some_forms_may_share(rule):
    problem = make_problem(
        [{"id": f"i{value}", "value": value} for value in range(1, 7)],
        forms=list("ABCD"),
        length=1,
        rules=[rule | {"forms": ["A", "B"]}],
        objectives=[{"goal": "maximize", "of": "value"}],
    )
    assert assert_agrees(problem, METHODS) == (-(6 + 6 + 5 + 4),)


@pytest.mark.parametrize("scope", [{}, {"positions": [1, 2], "weight": 1}])
def test_a_set_counts_though_its_first_item_may_stand_in_no_section(scope):
    places = {"a": ("s", 0), "b": ("s", 1), "c": ("t", 1), "d": (None, 1), "e": (None, 1)}
    problem = make_problem(
        [{"id": id_, "stimulus": set_, "part": part} for id_, (set_, part) in places.items()],
        sections=[{"name": "I", "where": "part == 1", "length": 3}],
        rules=[{"rule": "count", "unit": "stimulus", "min": 2, "sections": "I", **scope}],
    )
    assert assert_agrees(problem, METHODS) == ((0,) if scope else ())


def test_page_one_is_left_blank_for_a_set_that_needs_a_spread():
    problem = make_problem(
        [{"id": id_, "stimulus": "s", "lines": 6} for id_ in "ab"],
        length=2,
        page={"lines": 10},
        booklet={"two_sided": True},
        rules=[{"rule": "together", "within": "spread"}],
    )
    assert assert_agrees(problem, METHODS) == (3,)


def test_a_sort_and_a_sum_over_some_positions():
    problem = make_problem(
        [{"id": f"i{value}", "value": value} for value in range(1, 5)],
        length=3,
        rules=[
            {"rule": "order", "by": "value"},
            {"rule": "sum", "of": "value", "positions": [1], "max": 9},
        ],
        objectives=[{"goal": "maximize", "of": "value"}],
    )
    assert assert_agrees(problem, METHODS) == (-(2 + 3 + 4),)


def test_a_form_from_which_every_item_is_barred_cannot_be_met():
    problem = make_problem(
        [{"id": id_, "level": 1, "lines": 3} for id_ in "ab"],
        length=1,
        page={"lines": 10, "columns": 2},
        rules=[{"rule": "require", "that": "level == 2"}],
    )
    assert assert_agrees(problem, METHODS) is None


# The checks below are about the cross-check itself.


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("make", [random_problem, random_exam])
def test_the_oracle_agrees_with_enumeration(make, seed):
    problem = make(seed)
    assert Oracle(problem).find_best_costs() == pytest.approx(optimum(problem), abs=1e-5)


def test_a_false_bound_is_noticed_though_the_forms_are_the_best():
    rows = [{"id": f"i{value}", "value": value} for value in range(1, 4)]
    problem = make_problem(rows, length=1, objectives=[{"goal": "minimize", "of": "value"}])
    solve = MipSolver.solve

    def overstate(solver, instance, request):
        result = solve(solver, instance, request)
        return replace(result, bound=result.bound + 1)

    check = CrossCheck(problem, time_limit=TIME_LIMIT)
    with patch.object(MipSolver, "solve", overstate):
        check.check_bounds(seed=0)
    assert (
        "a step without the best forms bounds minimize at 2, and 1 can be reached" in check.faults
    )


@cache
def draw_specs():
    return [draw_case(seed).to_problem().spec for seed in range(200)]


@pytest.mark.parametrize("field", ["forms", "sections"])
def test_every_rule_and_goal_is_drawn_with_each_scope_that_it_takes(field):
    models = index_models_by_kind(Rule) | index_models_by_kind(Goal)
    drawn = {
        getattr(clause, "rule", None) or clause.goal
        for spec in draw_specs()
        for clause in spec.clauses
        if getattr(clause, field, None)
    }
    assert drawn == {kind for kind, model in models.items() if field in model.model_fields}


def test_many_specs_let_only_some_of_their_forms_share():
    counts = Counter()
    for spec in draw_specs():
        licences = [rule for rule in spec.rules if rule.rule in ("usage", "overlap")]
        if any(1 < len(rule.forms or spec.forms) < len(spec.forms) for rule in licences):
            counts[len(spec.forms)] += 1
    assert counts[3] >= 10
    assert counts[4] >= 10
