"""An exam's sections, in the report and the key."""

from dataclasses import replace

import pytest

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.report.key import list_key_elements
from sphinx_testform.report.review import render_report, report_elements
from sphinx_testform.report.target import OutputTarget
from tests.builders import make_problem
from tests.report.editions import chapter, tables
from tests.screen.editions import make_sectioned_paper_edition

# With a = 1, b = 0 and D = 1, an item has information 1/4 and expected score 1/2 at theta 0.
ROWS = [{"id": id_, "key": "A", "a": 1, "b": 0, "seconds": 30} for id_ in "abcdefghi"]
LAYOUTS = {"A": {"S1": "ab", "S2": "cd"}, "B": {"S1": "ef", "S2": "ghi"}}


@pytest.fixture(scope="module")
def edition():
    problem = make_problem(
        ROWS,
        forms=["A", "B"],
        irt_scale=1,
        unscored='id == "b"',
        booklet={"points": True},
        sections=[
            {"name": "S1", "title": "Routing", "length": 2, "minutes": 5, "stop": True},
            {"name": "S2", "length": {"min": 2, "max": 3}, "first_number": 11},
        ],
        rules=[
            {"rule": "sum", "of": "seconds", "max": 80, "sections": "each", "weight": 1},
            {"rule": "count", "min": 2, "sections": ["S1", "S2"]},
        ],
        objectives=[
            {"goal": "match", "of": "seconds", "target": 130},
            {
                "goal": "maximin",
                "theta": 0,
                "terms": [{"sections": "S1", "forms": "B"}, {"sections": "S2", "target": 0.1}],
            },
        ],
    )
    forms = {
        name: Form(name, tuple(Placement(i, section=s) for s, ids in layout.items() for i in ids))
        for name, layout in LAYOUTS.items()
    }
    return Edition("panel", problem, Assembly("feasible", (), forms))


def shown(edition, heading):
    return tables(chapter(report_elements(edition, edition.assembly.base_forms), heading))


def test_sections_are_summed_up_over_the_forms(edition):
    assert shown(edition, "Sections")[0] == [
        [
            "Section",
            "Title",
            "Numbers",
            "Items",
            "Asked",
            "Unscored",
            "Points",
            "Minutes",
            "Mean b",
        ],
        ["S1", "Routing (STOP)", "1–2", "2", "2", "0 to 1", "1 to 2", "5", "0.00"],
        ["S2", "", "11–13", "2 to 3", "2 to 3", "0", "2 to 3", "–", "0.00"],
    ]


def test_rules_have_a_row_for_each_section_that_they_cover_in_turn(edition):
    assert [row[:2] + row[3:] for row in shown(edition, "Rules")[0][1:]] == [
        [
            "Sum of seconds in each section (soft, weight 1)",
            *("section S1: sum of seconds", "60", "60", "Met"),
        ],
        ["", "section S2: sum of seconds", "60", "90", "Missed by 10 on B"],
        ["Count in sections S1 and S2", "items", "4", "5", "Met"],
    ]


def test_goals_show_each_term_on_any_column(edition):
    goals, terms, _ = shown(edition, "Summary")
    assert [row[:2] for row in goals[1:3]] == [
        ["Match seconds", "20"],
        ["Maximin at θ = 0 over 2 terms", "0.4"],
    ]
    assert terms[1:] == [
        ["Goal 1", "seconds", "130", "1", "120 to 150"],
        ["Goal 2", "information at θ = 0 in section S1, form B", "–", "1", "0.500"],
        ["", "information at θ = 0 in section S2", "0.1", "1", "0.500 to 0.750"],
    ]


def test_curves_are_given_for_each_section_and_term(edition, tmp_path):
    _, first, second, each = shown(edition, "Information")
    assert first[1:] == [["Form A", "0.25"], ["Form B", "0.50"]]
    assert second[1:] == [["Target", "0.10"], ["Form A", "0.50"], ["Form B", "0.75"]]
    assert [row[3] for row in each] == ["0", "0.25 to 0.50", "0.50 to 0.75"]
    (html,) = render_report(edition, [edition.form("B")], OutputTarget("html", tmp_path))
    assert "Test information of items in section S2, against the target" in html.astext()


def test_the_key_has_a_table_and_a_total_for_each_section(edition):
    _, first, second, *_ = list_key_elements(edition, [edition.form("A")])
    assert [first.caption, second.caption] == [
        "Form A · Routing · Points: 1",
        "Form A · S2 · Points: 2",
    ]
    assert [row[:2] for row in tables([second])[0][1:]] == [["11", "c"], ["12", "d"]]
    assert "Points that count: 3." in second.note
    many = [replace(edition.form("A"), name=str(number)) for number in range(31)]
    keys = tables(list_key_elements(edition, many))[0][1][1]
    assert keys.replace("\xa0", " ") == "S1: [1] A [2*] A\nS2: [11] A [12] A"


def test_pages_count_headings_and_each_sections_columns(tmp_path):
    edition = make_sectioned_paper_edition(tmp_path)
    assert shown(edition, "Pages")[0][1:] == [
        ["1", "1", "10", "25%"],
        ["2", "2", "8", "20%"],
        ["3", "–", "0", "0%"],
        ["4", "1–3", "66", "82%"],
    ]
    assert [row[-1] for row in shown(edition, "Sections")[0]] == ["Pages", "2", "1", "1"]
