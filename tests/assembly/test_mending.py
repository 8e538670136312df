from dataclasses import replace

import pytest

from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.solve import solve
from sphinx_testform.forms.problem import WITHDRAWN
from tests.assembly.banks import RULES, rows, simulated
from tests.assembly.judging import changes, checked
from tests.builders import make_form, make_problem

PAGE = {"lines": 50}


def mended(problem, previous):
    assembly = mend(problem, previous)
    checked(problem, assembly)
    return assembly


def small(lines, **fields):
    bank = [{"id": id_, "lines": n} for id_, n in zip("abcde", lines, strict=False)]
    return make_problem(bank, length=len(lines), page={"lines": 10}, **fields)


@pytest.fixture(scope="module")
def locked():
    return solve(simulated(page=PAGE)).forms


def test_pages_that_hold_are_untouched_though_fewer_would_do():
    previous = {"A": make_form("a | b | c")}
    assembly = mended(small([3, 3, 3]), previous)
    assert assembly.forms == previous
    assert assembly.status == "feasible"
    assert (assembly.objectives[0].value, assembly.objectives[0].bound) == (3, 1)


def test_an_item_that_grows_moves_as_few_others_as_it_can():
    assembly = mended(small([2, 2, 6, 5, 2]), {"A": make_form("a | b c d | e")})
    assert assembly.forms["A"] == make_form("a b c | d e")
    assembly = mended(small([2, 7, 6, 5, 2]), {"A": make_form("a | b | c d | e")})
    assert assembly.forms["A"] == make_form("a b | c | d e")


def test_a_form_that_holds_is_still_optimal(locked):
    assembly = mended(simulated(page=PAGE), locked)
    assert (assembly.forms, assembly.status) == (locked, "optimal")


def test_a_pulled_item_is_replaced_in_its_place(locked):
    problem = replace(simulated(page=PAGE), left_out={locked["A"].ids[7]: WITHDRAWN})
    assert changes(locked, mended(problem, locked).forms) == (1, 1)


def test_changed_keys_are_mended_by_order_alone(locked):
    ids = locked["A"].ids
    bank = {row["id"]: row for row in rows(200)}
    for id_, key in zip(ids[9:14], "BAAAC", strict=True):
        bank[id_]["key"] = key
    problem = make_problem(bank.values(), length=20, rules=RULES, page=PAGE)
    assert changes(locked, mended(problem, locked).forms) == (0, 2)


@pytest.mark.parametrize(("length", "change"), [(22, (2, 2)), (20, (0, 0))])
def test_a_longer_form_or_one_more_form_keeps_what_was_there(locked, length, change):
    problem = simulated(length=length, forms=["A", "B"])
    assert changes(locked, mended(problem, locked).forms) == change
