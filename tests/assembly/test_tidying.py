"""What every form gets without asking: sets in order, and stimuli beside their first items."""

import pytest

from sphinx_testform.assembly.solve import solve
from tests.assembly.banks import rows
from tests.assembly.judging import checked
from tests.builders import make_problem
from tests.versions.helpers import versioned

SET = ["T1", "T2", "T3", "T10"]
PAGE = {"lines": 30}


def bank(**columns):
    own = [
        {"id": id_, "stimulus": "t", "lines": 4 + n, "key": "AABB"[n], "step": -n}
        for n, id_ in enumerate(SET)
    ]
    return [*own, *({**row, "lines": 6, "step": 0} for row in rows(8))]


def set_order(form):
    return [id_ for id_ in form.ids if id_ in SET]


@pytest.mark.parametrize("fields", [{}, {"page": PAGE}, {"solver": {"method": "two-stage"}}])
def test_a_set_stands_in_natural_order_in_every_version_and_moves_as_a_whole(fields):
    stimuli = [{"id": "t", "lines": 5}]
    forms = versioned(make_problem(bank(), stimuli, length=12, versions={"count": 3}, **fields))
    assert [set_order(form) for form in forms.values()] == [SET] * 3
    assert len({form.ids.index("T1") for form in forms.values()}) == 3


def test_a_rule_comes_before_natural_order_which_is_then_kept_as_far_as_it_can_be():
    problem = make_problem(bank()[:4], length=4, rules=[{"rule": "run", "of": "key", "max": 1}])
    assert solve(problem).forms["A"].ids == ["T1", "T3", "T2", "T10"]


def test_a_set_that_is_all_of_a_form_is_reordered_only_so_that_versions_differ():
    forms = versioned(make_problem(bank()[:4], length=4, versions={"count": 2}))
    assert forms["A"].ids == SET
    assert sum(a != b for a, b in zip(forms["A-2"].ids, SET, strict=True)) == 2


def test_a_stimulus_stays_with_its_first_item_only_if_that_costs_no_page():
    def pages(last):
        items = [{"id": "a", "lines": 20}, {"id": "b", "lines": last, "stimulus": "s"}]
        items += [{"id": "c", "lines": 12, "stimulus": "s"}]
        rules = [{"rule": "order", "by": "id"}]
        problem = make_problem(items, [{"id": "s", "lines": 8}], length=3, page=PAGE, rules=rules)
        assembly = solve(problem)
        checked(problem, assembly)
        form = assembly.forms["A"]
        return form.stimuli["s"][0].page, form.items[1].page, form.pages

    assert pages(10) == (2, 2, 2)
    assert pages(11) == (1, 2, 2)


@pytest.mark.parametrize("size", [1, 1e-3, 1e-6, 1e-10])
@pytest.mark.parametrize("rule", ["sum", "mean"])
def test_bounds_and_goals_hold_however_tiny_the_values(rule, size):
    values = zip("abcd", (1, 1, 1.4, 1.4), (1, 2, 9, 9), strict=True)
    items = [{"id": id_, "w": w * size, "v": v * size} for id_, w, v in values]
    rules = [{"rule": rule, "of": "w", "max": size * (2.4 if rule == "sum" else 1.2)}]
    problem = make_problem(
        items, length=2, rules=rules, objectives=[{"goal": "maximize", "of": "v"}]
    )
    assembly = solve(problem)
    checked(problem, assembly)
    assert assembly.objectives[0].value == pytest.approx(11 * size, rel=1e-9)


def test_order_within_a_stimulus_sorts_each_set_and_leaves_the_rest_free():
    rules = [{"rule": "order", "by": "step", "within": "stimulus"}]
    forms = versioned(make_problem(bank(), length=12, rules=rules, versions={"count": 3}))
    assert [set_order(form) for form in forms.values()] == [SET[::-1]] * 3
    assert len({form.ids.index("T1") for form in forms.values()}) == 3
