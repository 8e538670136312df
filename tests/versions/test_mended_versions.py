from dataclasses import replace

import pytest

from sphinx_testform.assembly.mending import mend
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import WITHDRAWN
from tests.builders import make_form
from tests.versions.helpers import KEY_RULES, matches, problem_of, rows, same_items, versioned


def paper(items, shuffle=True, count=3, rules=KEY_RULES[1:]):
    return problem_of(items, count, shuffle, length=12, rules=rules, page={"lines": 50})


@pytest.fixture(scope="module")
def locked():
    return versioned(paper(rows(20)))


def mended(problem, locked):
    return versioned(problem, mend(problem, {"A": locked["A"]}), locked)


def edited(id_, **changes):
    return [row | changes if row["id"] == id_ else row for row in rows(20)]


def options(form):
    return {placement.id: placement.options for placement in form.items}


def test_versions_that_still_hold_are_kept_when_another_is_added(locked):
    forms = mended(paper(rows(20), count=4), locked)
    assert {name: forms[name] for name in locked} == locked
    assert same_items(forms) == 0


def test_an_item_that_grows_changes_page_breaks_alone(locked):
    forms = mended(paper(edited(locked["A"].ids[0], lines=45)), locked)
    for name, form in forms.items():
        assert list(options(form).items()) == list(options(locked[name]).items())
        assert form.pages > locked[name].pages


def test_a_substitute_takes_the_place_of_the_pulled_item(locked):
    pulled = locked["A"].ids[5]
    forms = mended(replace(paper(rows(20)), left_out={pulled: WITHDRAWN}), locked)
    substitute = forms["A"].ids[5]
    for name, form in forms.items():
        assert form.ids == [substitute if id_ == pulled else id_ for id_ in locked[name].ids]
        assert options(form).items() - options(locked[name]).items() == {
            (substitute, options(form)[substitute])
        }


def test_a_new_rule_moves_few_items_and_no_options(locked):
    first = locked["A-2"].ids[0]
    rule = {"rule": "exclude", "where": f'id == "{first}"', "positions": 1}
    version = mended(paper(rows(20), rules=[rule]), locked)["A-2"]
    assert matches([version.ids, locked["A-2"].ids]) == 10
    assert options(version) == options(locked["A-2"])


def test_an_item_that_opts_out_goes_back_to_the_banks_order(locked):
    id_ = locked["A"].ids[0]
    version = mended(paper(edited(id_, shuffle=False), rules=[]), locked)["A-2"]
    assert options(version) == {**options(locked["A-2"]), id_: None}
    assert version.ids == locked["A-2"].ids


def test_turning_shuffling_off_keeps_the_order(locked):
    version = mended(paper(rows(20), shuffle=False, rules=[]), locked)["A-2"]
    assert (version.ids, set(options(version).values())) == (locked["A-2"].ids, {None})


def test_many_substitutes_do_not_stand_where_they_do_in_the_form():
    problem = problem_of(rows(8), length=5, objectives=[{"goal": "ideal_order", "by": "level"}])
    assembly = Assembly("feasible", (), {"A": make_form("i00 i01 i02 i03 i04")})
    previous = {"A-2": make_form("gone lost out i04 i03", "A-2", version_of="A")}
    forms = versioned(problem, assembly, previous)
    assert forms["A-2"].ids[3:] == ["i04", "i03"]
    assert same_items(forms) == 0


def test_a_version_that_has_become_its_form_is_made_anew():
    form = make_form("i00 i01 i02 i03")
    previous = {"A-2": replace(form, name="A-2", version_of="A")}
    forms = versioned(problem_of(rows(4)), Assembly("feasible", (), {"A": form}), previous)
    assert same_items(forms) == 0
