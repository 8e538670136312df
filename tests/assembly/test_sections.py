"""Sections, free lengths and the rules that go with them, on worked examples."""

from dataclasses import replace

import pytest

from sphinx_testform import load_spec
from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.errors import InfeasibleError, InputError
from sphinx_testform.forms.form import Spot
from sphinx_testform.forms.problem import WITHDRAWN
from sphinx_testform.infeasibility import explain
from sphinx_testform.verifier import verify
from tests.assembly.banks import rows
from tests.assembly.judging import changes, checked, optimal_value
from tests.builders import make_problem
from tests.versions.helpers import same_items, versioned

TWO = [{"name": "I", "length": 2}, {"name": "II", "length": 2}]
PAGE = {"lines": 10}


def items(**columns):
    values = zip(*columns.values(), strict=True)
    return [{"id": f"i{n}", **dict(zip(columns, own, strict=True))} for n, own in enumerate(values)]


def by_section(form):
    names = dict.fromkeys(each.section for each in form.items)
    return [[each.id for each in form.items if each.section == name] for name in names]


def form_of(problem):
    assembly = solve(problem)
    checked(problem, assembly)
    return assembly.forms["A"]


@pytest.mark.parametrize(
    ("second", "pages", "heading"),
    [
        ({"start": "continue"}, 1, Spot(1, 1)),
        ({"start": "column"}, 1, Spot(1, 2)),
        ({}, 2, Spot(2, 1)),
        ({"start": "right-page"}, 2, Spot(2, 1)),
        ({"lines": 7, "columns": 1}, 3, Spot(2, 1)),
    ],
)
def test_headings_and_breaks_count_towards_the_pages(second, pages, heading):
    sections = [TWO[0] | {"lines": 1}, TWO[1] | {"lines": 1} | second]
    problem = make_problem(items(lines=[2] * 4), sections=sections, page=PAGE | {"columns": 2})
    assert optimal_value(problem) == pages
    assert form_of(problem).headings == {"I": Spot(1, 1), "II": heading}


def test_on_two_sides_a_right_hand_start_leaves_a_page_blank():
    sections = [TWO[0], TWO[1] | {"start": "right-page"}]
    problem = make_problem(
        items(lines=[2] * 4), sections=sections, page=PAGE, booklet={"two_sided": True}
    )
    assert [each.page for each in form_of(problem).items] == [1, 1, 3, 3]


def test_an_item_that_qualifies_twice_goes_where_it_saves_a_page():
    sections = [TWO[0] | {"where": "part != 2"}, TWO[1] | {"where": "part != 1"}]
    problem = make_problem(
        items(lines=[7, 4, 3, 6], part=[1, 2, 0, 0]), sections=sections, page=PAGE
    )
    assert list(map(sorted, by_section(form_of(problem)))) == [["i0", "i2"], ["i1", "i3"]]


def test_positions_and_runs_count_through_a_route():
    sections = [
        {"name": name, "length": 1, "where": f'stage == "{name}"'} for name in ("S", "E", "H")
    ]
    rules = [
        {"rule": "run", "of": "key", "max": 1, "sections": ["S", "H"]},
        {"rule": "require", "that": "position == last", "sections": ["S", "H"]},
    ]
    bank = items(stage="SEHHH", key="ABABB", last=[1, 9, 2, 3, 2])
    assert form_of(make_problem(bank, sections=sections, rules=rules)).ids == ["i0", "i1", "i4"]


def test_a_banks_own_position_column_stays_an_attribute():
    rules = [{"rule": "require", "that": "position >= 8"}]
    assert sorted(form_of(make_problem(items(position=[9, 1, 8]), length=2, rules=rules)).ids) == [
        "i0",
        "i2",
    ]


def test_each_covers_the_values_that_may_stand_in_the_section():
    sections = [TWO[0] | {"where": "part == 1"}, TWO[1] | {"where": "part == 2"}]
    rules = [{"rule": "count", "each": "topic", "min": 1, "sections": "each"}]
    bank = items(part=[1, 1, 1, 2, 2, 2], topic="aabcdd")
    form = form_of(make_problem(bank, sections=sections, rules=rules))
    assert {"i2", "i3"} < set(form.ids)


def test_a_free_length_meets_a_total_of_points_in_which_unscored_items_count_for_none():
    bank = items(points=[3, 3, 2, 2, 9], status=["live"] * 4 + ["field"])
    rules = [
        {"rule": "sum", "of": "points", "min": 7, "max": 7},
        {"rule": "include", "where": "points == 9"},
    ]
    problem = make_problem(bank, length={"max": 5}, rules=rules, unscored='status == "field"')
    assert len(form_of(problem).ids) == 4


def test_terms_give_each_form_its_own_target():
    terms = [{"target": 30, "forms": "1"}, {"target": 90, "forms": "2", "weights": 2}]
    goal = {"goal": "match", "of": "seconds", "terms": terms}
    problem = make_problem(items(seconds=[10, 21, 40, 52]), length=2, forms=2, objectives=[goal])
    assert optimal_value(problem) == pytest.approx(4)


def exam(**fields):
    sections = [{"name": name, "length": 6, "lines": 3} for name in ("I", "II", "III")]
    rules = [{"rule": "count", "each": "topic", "min": 1, "sections": "each"}]
    return make_problem(rows(60), sections=sections, rules=rules, page={"lines": 50}, **fields)


def test_versions_reorder_within_sections_and_a_substitute_takes_the_pulled_items_place():
    problem = exam(versions={"names": ["Azul", "Rosa"]})
    forms = versioned(problem)
    assert [(form.name, form.version_of) for form in forms.values()] == [
        ("Azul", None),
        ("Rosa", "Azul"),
    ]
    first, second = (list(map(sorted, by_section(form))) for form in forms.values())
    assert (first, same_items(forms)) == (second, 0)

    pulled = replace(problem, left_out={forms["Azul"].ids[7]: WITHDRAWN})
    mended = versioned(pulled, mend(pulled, {"Azul": forms["Azul"]}), forms)
    assert changes(forms, mended) == (2, 2)


def test_a_pulled_item_is_replaced_though_the_length_could_shrink():
    problem = make_problem(rows(20), length={"min": 4, "max": 8})
    locked = solve(problem).forms
    pulled = replace(problem, left_out={locked["A"].ids[1]: WITHDRAWN})
    assert len(locked["A"].ids) > 4
    assert changes(locked, mend(pulled, locked).forms) == (1, 1)


def test_the_verifier_names_each_way_in_which_sections_can_be_wrong():
    problem = make_problem(
        items(lines=[2] * 4, part=[1, 1, 2, 2]),
        sections=[TWO[0] | {"where": "part == 1"}, TWO[1] | {"lines": 1}],
        page=PAGE,
    )
    form = form_of(problem)

    def faults(headings=form.headings, **by_position):
        placements = [
            replace(each, **by_position.get(f"p{n}", {})) for n, each in enumerate(form.items)
        ]
        return "; ".join(
            verify(problem, {"A": replace(form, items=placements, headings=headings)}).violations
        )

    assert "may not stand in section I" in faults(p2={"section": "I"})
    assert "section II has 1 item, and the spec asks for 2" in faults(p2={"section": "I"})
    assert "has sections II, I, II, and the spec asks for I, II" in faults(p0={"section": "II"})
    assert "the heading of section II takes 1 lines" in faults({})
    assert "section II does not start a page" in faults({"II": Spot(1)})
    assert "the heading of section II is parted from" in faults({"II": Spot(1)})


def why(problem):
    with pytest.raises(InfeasibleError):
        solve(problem)
    return explain(problem)


def test_a_conflict_names_the_section_that_is_short_of_items():
    sections = [TWO[0], {"name": "II", "length": 3, "where": "part == 2"}]
    message = why(make_problem(items(part=[1, 1, 1, 2, 2]), sections=sections))
    assert "II has 3 items, of 2 that may stand there" in message
    assert message.endswith("section II: change `length: 3` to `length: 2`")


def test_a_conflict_counts_only_what_may_stand_in_the_rules_sections():
    rule = {"rule": "count", "where": "hard", "min": 2, "sections": "II"}
    bank = items(part=[1, 1, 2, 2, 2], hard=[1, 1, 1, 0, 0])
    message = why(
        make_problem(bank, sections=[TWO[0], TWO[1] | {"where": "part == 2"}], rules=[rule])
    )
    assert "of which 1 can be used (2 not allowed in these sections)" in message
    assert "change `min: 2` to `min: 1`" in message


def test_a_range_that_is_too_narrow_is_widened():
    rule = {"rule": "sum", "of": "points", "min": 5}
    message = why(make_problem(items(points=[1] * 6), length={"min": 2, "max": 3}, rules=[rule]))
    assert "change `length: {min: 2, max: 3}` to `length: {min: 2, max: 5}`" in message


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("rules: [{rule: count, min: 1, sections: III}]", 4, 'there is no section "III"'),
        (
            "rules: [{rule: run, of: key, max: 1, sections: I, positions: 3}]",
            4,
            "past the end of its",
        ),
        ("rules: [{rule: friends}]", 4, "with where or each"),
        ("length: 3", 4, "the sections have at least 4 items in all"),
        ("length: {min: 5, max: 4}", 4, "min 5 is above max 4"),
        ("forms: 2001", 4, "1 to 2,000 forms"),
        ("versions: {count: 3, names: [X, Y]}", 4, "count is 3, but there are 2 names"),
        ("versions: {names: [X, x]}", None, 'called "X"'),
        (
            "objectives: [{goal: match, terms: [{of: t, target: 1}, {of: t}]}]",
            4,
            "in term 2, give the target",
        ),
        ("  - {name: ii, length: 1}", 4, 'two sections are called "ii"'),
        ("  - {name: each, length: 1}", 4, "cannot be a name"),
        ("  - {name: III}", None, "for the form or for every section"),
        ("  - {name: III, length: {min: 3, max: 2}}", 4, "min 3 is above max 2"),
        ("  - {name: III, length: 1, start: continue}", 4, "the STOP of section II"),
        ("  - {name: III, length: 1, start: column, columns: 2}", 4, "another number of columns"),
        ("  - {name: III, length: 1, strat: page}", 4, 'Did you mean "start"'),
        ("  - {name: III, length: 1, where: }", 4, "where"),
    ],
)
def test_a_misuse_gets_one_message_with_its_line(tmp_path, text, line, words):
    path = tmp_path / "spec.yaml"
    path.write_text(
        f"sections:\n  - {{name: I, length: 2}}\n  - {{name: II, length: 2, stop: true}}\n{text}"
    )
    with pytest.raises(InputError) as refusal:
        load_spec(path)
    (message,) = refusal.value.problems
    assert words in message
    assert (f"line {line}:" in message) == (line is not None)


def test_with_several_forms_each_version_has_its_forms_name_too():
    fields = {
        "length": {"A": 1, "B": 2},
        "forms": ["A", "B"],
        "versions": {"names": ["Azul", "Rosa"]},
    }
    spec = load_spec(fields | {"rules": [{"rule": "count", "min": 1, "forms": "B"}]})
    assert (spec.forms, spec.version_names("B-Azul")) == (("A-Azul", "B-Azul"), ["B-Rosa"])
    assert (spec.rules[0].forms, spec.length_of("B-Azul")) == (("B-Azul",), (2, 2))
