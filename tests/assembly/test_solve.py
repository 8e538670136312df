import os
import signal
import subprocess
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sphinx_testform.assembly import clock
from sphinx_testform.assembly.search import schedule
from sphinx_testform.assembly.solve import solve
from sphinx_testform.assembly.solvers import glpk_hook
from sphinx_testform.common.errors import InfeasibleError, InputError, TimeLimitError
from tests.assembly.banks import simulated, unprovable
from tests.assembly.judging import checked
from tests.builders import make_problem

ROOT = Path(__file__).resolve().parents[2]
PAGE = {"lines": 50}
MOST_INFORMATION = {"goal": "maximize", "theta": [0]}


def items(**columns):
    rows = zip(*columns.values(), strict=True)
    return [{"id": f"i{n}", **dict(zip(columns, row, strict=True))} for n, row in enumerate(rows)]


def optimal(problem):
    assembly = solve(problem)
    checked(problem, assembly)
    assert assembly.status == "optimal"
    return assembly


@pytest.mark.parametrize("method", ["simultaneous", "reference"])
@pytest.mark.parametrize(
    ("rule", "pages"),
    [
        ({"rule": "count", "min": 1}, 2),
        ({"rule": "order", "by": "lines"}, 3),
        ({"rule": "apart", "where": "lines == 4", "distance": 2}, 2),
        ({"rule": "require", "that": "lines == 6", "positions": "1-2"}, 3),
        ({"rule": "count", "each": "page", "max": 1}, 4),
    ],
)
def test_order_can_cost_a_page(method, rule, pages):
    fields = {"length": 4, "page": {"lines": 10}, "solver": {"method": method}}
    (outcome,) = optimal(make_problem(items(lines=[6, 6, 4, 4]), rules=[rule], **fields)).objectives
    assert (outcome.value, outcome.bound) == (pages, pages)


def test_a_run_rule_can_cost_a_page():
    rows = items(lines=[7, 3, 5, 5], key="AABB")
    rules = [{"rule": "run", "of": "key", "max": 1}]
    assert optimal(make_problem(rows, length=4, page={"lines": 10})).forms["A"].pages == 2
    assert (
        optimal(make_problem(rows, length=4, page={"lines": 10}, rules=rules)).forms["A"].pages == 3
    )


@pytest.mark.parametrize(
    "rules",
    [
        [{"rule": "order", "by": "topic"}, {"rule": "run", "of": "topic", "max": 2}],
        [{"rule": "order", "by": "-b"}, {"rule": "count", "where": "b > 1", "min": 1}],
        [{"rule": "apart", "where": 'topic == "u"', "distance": 10}],
        [{"rule": "count", "where": 'key == "A"', "min": 15}],
    ],
)
def test_order_alone_can_make_a_full_sized_spec_impossible(rules):
    with pytest.raises(InfeasibleError):
        solve(simulated(rules=rules, page=PAGE))


@pytest.mark.parametrize(
    "fields",
    [
        {"rules": [{"rule": "order", "by": "b"}]},
        {"rules": [{"rule": "order", "by": "topic"}]},
        {"rules": [{"rule": "apart", "where": 'topic == "u"', "page": True}]},
        {"rules": [{"rule": "count", "each": "page", "min": 4, "max": 5}]},
        {"rules": [{"rule": "run", "of": "topic", "max": 1, "weight": 1}]},
        {"rules": [{"rule": "anchors", "count": 4, "same_position": True}], "forms": ["A", "B"]},
        {"objectives": [{"goal": "ideal_order", "by": "b"}, {"goal": "fewest_pages"}]},
        {"objectives": [{"goal": "fewest_pages"}, MOST_INFORMATION]},
        {"page": {"lines": 40, "columns": 2}},
    ],
)
def test_full_sized_specs_are_solved_with_a_proof(fields):
    optimal(simulated(**{"page": PAGE, "solver": {"time_limit": 600}, **fields}))


def test_later_goals_may_use_the_whole_of_good_enough():
    goal = {"goal": "match", "theta": [0], "target": [8], "good_enough": 0.5}
    match, most = optimal(simulated(objectives=[goal, MOST_INFORMATION])).objectives
    assert match.value <= 0.5 + 1e-6
    assert most.value == pytest.approx(8.5, abs=1e-4)


def test_a_sum_is_brought_up_to_the_edge_of_a_band():
    band = {"rule": "information", "theta": [0], "max": 8}
    (most,) = optimal(simulated(rules=[band], objectives=[MOST_INFORMATION])).objectives
    assert most.value == pytest.approx(8, abs=1e-5)


def test_a_set_moves_to_the_next_spread_and_only_then_is_a_page_blank():
    rows = items(lines=[8, 8], stimulus=[None, "s"], place=[1, 2])
    rules = [{"rule": "order", "by": "place"}]
    fields = {"stimuli": [{"id": "s", "lines": 9}], "length": 2, "page": {"lines": 10}}
    together = {"rule": "together", "within": "spread"}
    for more, pages in (([], [1, 3]), ([together], [1, 4])):
        form = optimal(make_problem(rows, rules=rules + more, **fields)).forms["A"]
        assert [placement.page for placement in form.items] == pages


def test_pages_are_packed_when_no_goal_counts_them():
    problem = simulated(page=PAGE, objectives=[MOST_INFORMATION])
    form = optimal(problem).forms["A"]
    assert form.pages <= sum(problem.heights.items[id_] for id_ in form.ids) / 50 + 1.1


def test_a_free_order_does_not_look_machine_made():
    problem = simulated(40, page=PAGE)
    ids = optimal(problem).forms["A"].ids
    for series in (ids, [problem.heights.items[id_] for id_ in ids]):
        steps = [(b > a) - (b < a) for a, b in pairwise(series)]
        assert min(steps.count(1), steps.count(-1)) >= 3
    keys = [problem.bank.items[id_].key for id_ in ids]
    assert keys[4:] != keys[:-4]


def test_two_stage_fits_the_middle_of_the_band_and_claims_no_optimum():
    band = {"rule": "information", "theta": [0], "target": [8], "tolerance": 1}
    staged = simulated(rules=[band], page=PAGE, solver={"method": "two-stage"})
    assembly = solve(staged)
    checked(simulated(rules=[{**band, "tolerance": 0.05}], page=PAGE), assembly)
    (fewest,) = optimal(simulated(rules=[band], page=PAGE)).objectives
    assert assembly.status == "feasible"
    assert assembly.objectives[0].bound <= fewest.value < assembly.objectives[0].value


def test_out_of_time_with_a_form_is_feasible_and_reports_progress(monkeypatch):
    monkeypatch.setattr(clock, "REPORT_EVERY", 0.05)
    problem, messages = unprovable(time_limit=3), []
    assembly = solve(problem, messages.append)
    checked(problem, assembly)
    assert assembly.status == "feasible"
    assert assembly.objectives[0].bound < assembly.objectives[0].value
    assert any("match is at" in message for message in messages)


@pytest.mark.parametrize("method", ["simultaneous", "two-stage", "shadow", "reference"])
def test_out_of_time_with_no_form_is_not_called_infeasible(method):
    with pytest.raises(TimeLimitError, match="one may exist"):
        solve(simulated(solver={"method": method}), deadline=time.monotonic())


@pytest.mark.parametrize(
    ("name", "words"), [("glkp", 'Did you mean "glpk"'), ("baron", "not installed")]
)
def test_an_unknown_or_missing_solver_is_bad_input(name, words):
    with pytest.raises(InputError, match=words):
        solve(simulated(solver={"name": name}))


@pytest.mark.parametrize("name", ["highs", "appsi_highs"])
def test_other_solvers_reach_the_same_optimum_in_silence(name, capfd):
    pytest.importorskip("highspy")
    fields = {"size": 60, "page": PAGE, "objectives": [MOST_INFORMATION, {"goal": "fewest_pages"}]}
    values = [
        [
            outcome.value
            for outcome in optimal(simulated(solver={"name": each}, **fields)).objectives
        ]
        for each in ("glpk", name)
    ]
    assert values[0] == pytest.approx(values[1])
    assert capfd.readouterr() == ("", "")


def test_glpk_works_without_its_callback(monkeypatch):
    problem = simulated(objectives=[{"goal": "maximin", "theta": [-1, 1]}], size=40)
    (usual,) = optimal(problem).objectives
    monkeypatch.setattr(glpk_hook, "load_library", lambda: None)
    assert optimal(problem).objectives[0].value == pytest.approx(usual.value)


def test_a_gap_ends_a_search_that_would_take_all_its_time():
    goal = {"goal": "maximin", "theta": [-1, 0, 1]}
    problem = simulated(300, forms=6, objectives=[goal], solver={"gap": 0.05, "time_limit": 3600})
    assembly = solve(problem)
    checked(problem, assembly)
    (outcome,) = assembly.objectives
    assert assembly.status == "feasible"
    assert 0.95 * outcome.bound <= outcome.value < outcome.bound


def test_the_search_has_one_blas_thread_and_gives_the_others_back(monkeypatch):
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    seen = []
    steps = (lambda _: seen.append(threads()), *schedule.STEPS)
    monkeypatch.setattr(schedule, "STEPS", steps)
    with threadpool_limits(2, "blas"):
        optimal(simulated())
        assert (seen, threads()) == ([{1}], {2})


def python(code, **environment):
    return subprocess.Popen(
        [sys.executable, "-c", f"from tests.assembly.test_solve import *\n{code}"],
        cwd=ROOT,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        text=True,
    )


def test_the_hash_seed_does_not_reach_the_forms():
    code = "print(solve(simulated(page=PAGE, forms=['A', 'B'])))"
    first, second = (python(code, PYTHONHASHSEED=seed).communicate()[0] for seed in "12")
    assert "optimal" in first
    assert first == second


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["glpk", "highs"])
def test_ctrl_c_stops_the_solver_in_the_middle_of_its_tree(name):
    pytest.importorskip("highspy" if name == "highs" else "swiglpk")
    code = f"""
import traceback
def report(message):
    if any(f.name in ("_handle_event", "_run_interruptibly") for f in traceback.extract_stack()):
        print("searching", flush=True)
signal.signal(signal.SIGINT, signal.default_int_handler)
clock.REPORT_EVERY = 0.2
try:
    solve(unprovable(name="{name}", method="reference", time_limit=600), report)
except KeyboardInterrupt:
    print("stopped")
"""
    with python(code) as process:
        try:
            assert process.stdout.readline() == "searching\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0].endswith("stopped\n")
        finally:
            process.kill()
