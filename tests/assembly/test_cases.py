"""The public banks, against their known optima."""

from dataclasses import replace

import pytest

from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.solve import solve
from sphinx_testform.assembly.solvers import glpk_hook
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.forms.problem import WITHDRAWN, Heights, Problem
from sphinx_testform.spec.reader import load_spec
from tests.assembly.enumeration import with_solver
from tests.assembly.judging import changes, checked, optimal_value

SIZES = (100, 200, 500, 1000, 2000)
PAGES = {25: (5, 5, 4, 4, 4), 50: (11, 10, 9, 9, 8)}


def guessed_lines(text):
    return 1 + len(text) // 90


def load(shared, folder, spec, bank="bank"):
    """Heights that the bank does not give are made up from the length of the text."""
    folder = shared / "cases" / folder
    bank = read_bank([folder / f"{bank}.csv"], list(folder.glob("stimuli.csv")))
    spec = load_spec(folder / f"{spec}.yaml")
    lines = {
        id_: item.lines or 1 + sum(map(guessed_lines, (item.stem, *item.options)))
        for id_, item in bank.items.items()
    }
    pieces = {id_: (min(50, 4 + guessed_lines(s.text)),) for id_, s in bank.stimuli.items()}
    heights = Heights(50, lines, pieces) if spec.on_paper else None
    tall = {id_: "too tall" for id_ in lines if spec.on_paper and lines[id_] > 50}
    return with_solver(Problem(bank, spec, heights, tall), time_limit=600)


@pytest.fixture(params=["callback", "no callback, as on Windows"])
def either_glpk(request, monkeypatch):
    if request.param != "callback":
        monkeypatch.setattr(glpk_hook, "load_library", lambda: None)


@pytest.mark.usefixtures("either_glpk")
@pytest.mark.parametrize("length", PAGES)
@pytest.mark.parametrize("size", SIZES)
def test_the_papers_scenarios(shared, length, size):
    paper = load(shared, "math", f"paper-{length}", f"bank-{size}")
    assert optimal_value(paper) == PAGES[length][SIZES.index(size)]
    assert optimal_value(load(shared, "math", f"computer-{length}", f"bank-{size}")) <= 0.05


def test_fifty_items_from_twenty_thousand(shared):
    assert optimal_value(load(shared, "math", "paper-50", "bank-20000")) == 8


@pytest.mark.usefixtures("either_glpk")
@pytest.mark.parametrize(
    ("folder", "spec", "best"),
    [
        ("science", "most-information", 44.913319),
        ("reading", "most-information", 32.428673),
        ("reading", "match-information", 0.269955),
    ],
)
def test_the_optima_of_testdesign(shared, folder, spec, best):
    assert optimal_value(load(shared, folder, spec)) == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("method", ["simultaneous", "shadow"])
def test_ten_parallel_forms(shared, method):
    problem = load(shared, "math", "ten-forms", "bank-1000")
    assert optimal_value(with_solver(problem, method=method)) <= 0.02


def test_four_paper_forms(shared):
    assert optimal_value(load(shared, "math", "four-paper-forms", "bank-1000")) == 19


@pytest.mark.parametrize("folder", ["naep", "enem", "competition", "passages"])
def test_real_banks_take_fewer_pages_than_in_two_stages(shared, folder):
    """Four passages leave little to choose, so there two stages may do as well."""
    problem = load(shared, folder, "paper")
    staged = with_solver(problem, method="two-stage")
    saved = checked(staged, solve(staged))[0] - optimal_value(problem)
    assert saved >= (0 if folder == "passages" else 1)


def test_replacing_any_item_of_a_history_form_changes_at_most_two(shared):
    problem = load(shared, "naep", "paper")
    locked = solve(problem).forms
    for id_ in locked["A"].ids:
        pulled = replace(problem, left_out={**problem.left_out, id_: WITHDRAWN})
        mended = mend(pulled, locked)
        checked(pulled, mended)
        assert 1 <= changes(locked, mended.forms)[0] <= 2
