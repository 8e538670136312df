"""Problems too large to enumerate, against a textbook model on another solver."""

import pytest

from benchmarks import hard_problems, simulation
from sphinx_testform import load_bank, load_spec
from sphinx_testform.assembly.solve import solve
from sphinx_testform.assembly.solvers import glpk_hook
from sphinx_testform.forms.problem import Heights, Problem
from tests.assembly.banks import RULES, rows
from tests.assembly.enumeration import with_solver
from tests.assembly.judging import checked, optimal_value
from tests.assembly.plain_mip import PlainMip
from tests.builders import make_problem

TOPICS = {"rule": "count", "each": "topic", "min": 1}
BAND = {"rule": "information", "theta": [-1, 1], "target": [2.2, 2.6], "tolerance": 0.15}
SETS = [
    {"rule": "count", "unit": "stimulus", "min": 3, "max": 3},
    {"rule": "count", "each": "stimulus", "min": 2, "max": 4},
]
MID_SIZED = {
    "pages": {"page": {"lines": 30}, "rules": [TOPICS, *RULES[1:], BAND]},
    "order": {"rules": [TOPICS, *RULES[1:]], "objectives": [{"goal": "maximize", "theta": [1]}]},
    "match": {
        "rules": [TOPICS],
        "objectives": [{"goal": "match", "theta": [-1, 1], "target": [5, 5.5], "good_enough": 0}],
    },
    "sets": {"rules": SETS, "objectives": [{"goal": "maximin", "theta": [-1, 1]}]},
    "overlap": {
        "forms": ["A", "B"],
        "rules": [TOPICS, {"rule": "overlap", "max": 2}, {"rule": "sum", "of": "lines", "max": 80}],
        "objectives": [{"goal": "maximize", "theta": [0]}],
    },
}


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("kind", MID_SIZED)
def test_eight_items_from_thirty_six(kind, seed):
    items = rows(36, seed)
    if kind == "sets":
        items = [{**row, "stimulus": f"s{number // 5}"} for number, row in enumerate(items)]
    problem = make_problem(items, length=8, irt_scale=1.7, **MID_SIZED[kind])
    best = PlainMip(problem, ordered=kind in ("pages", "order")).optimum()
    assert optimal_value(with_solver(problem, time_limit=600)) == pytest.approx(best, abs=1e-5)


def scenario(folder, size, spec):
    simulation.write_bank(folder / "bank.csv", size, 1)
    bank, spec = load_bank(folder / "bank.csv"), load_spec(spec)
    heights = Heights(50, {id_: item.lines for id_, item in bank.items.items()})
    return with_solver(Problem(bank, spec, heights if spec.on_paper else None), time_limit=600)


@pytest.mark.parametrize("length", [25, 50])
@pytest.mark.parametrize("size", [100, 200, 500, 1000, 2000])
def test_the_papers_scenarios_on_simulated_banks(tmp_path, length, size):
    """A form that reaches the bound that its lines and its shortest items set is optimal."""
    paper = scenario(tmp_path, size, simulation.paper_spec(length))
    assert optimal_value(paper) == PlainMip(paper, ordered=False).relaxed_pages()
    assert optimal_value(scenario(tmp_path, size, simulation.computer_spec(length))) <= 0.05


@pytest.mark.parametrize("method", ["simultaneous", "shadow"])
def test_ten_parallel_forms(tmp_path, method):
    spec = simulation.computer_spec(25, good_enough=0.02) | {"forms": list("ABCDEFGHIJ")}
    assert optimal_value(with_solver(scenario(tmp_path, 1000, spec), method=method)) <= 0.02


@pytest.mark.parametrize("length", [25, 50])
def test_the_papers_scenarios_without_glpks_callback(tmp_path, monkeypatch, length):
    monkeypatch.setattr(glpk_hook, "load_library", lambda: None)
    paper = scenario(tmp_path, 200, simulation.paper_spec(length))
    assert optimal_value(paper) == PlainMip(paper, ordered=False).relaxed_pages()


@pytest.mark.parametrize("name", ["pool-split", "field-test", "three-goals", "booklets"])
def test_hard_problems_on_simulated_banks(tmp_path, name):
    _, bank, spec = next(each for each in hard_problems.problems(tmp_path, 1) if each.name == name)
    problem = with_solver(Problem(load_bank(bank), load_spec(spec)), time_limit=600)
    assembly = solve(problem)
    assert assembly.status == "optimal"
    assert all(value <= 0.05 + 1e-6 for value in checked(problem, assembly))


def test_two_stages_take_more_pages(tmp_path):
    problem = scenario(tmp_path, 500, simulation.paper_spec(25))
    staged = solve(with_solver(problem, method="two-stage"))
    assert checked(problem, staged)[0] > optimal_value(problem)
