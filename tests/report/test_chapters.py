from dataclasses import replace
from typing import Literal

import pytest

from sphinx_testform.forms.form import Assembly, Form, Outcome, Placement, Spot
from sphinx_testform.report.chapters.rules import describe_rules
from sphinx_testform.report.chapters.sequence import find_category_columns
from sphinx_testform.report.elements import ChapterTitle, Chart, DataTable, Strong
from sphinx_testform.report.review import report_elements
from sphinx_testform.report.wording import format_number, format_percent
from sphinx_testform.spec.rules import BaseRule
from sphinx_testform.verifier import Check
from tests.builders import make_form
from tests.report.editions import chapter, make_edition, simulated_rows, tables, words

# With a = 1, b = 0 and D = 1, an item has information 1/4 and expected score 1/2 at theta 0.
ROWS = [
    {"id": id_, "key": key, "topic": topic, "lines": lines, "a": 1, "b": 0}
    for id_, key, topic, lines in zip(
        "abcdef", "ABABCC", "xxyyzz", [4, 6, 5, 5, 10, 18], strict=True
    )
]
PAPER = {"page": {"lines": 20}}


def report(edition, form=None, comparison=None):
    forms = [edition.form(form)] if form else list(edition.assembly.forms.values())
    return list(report_elements(edition, forms, comparison))


def rule_rows(edition, form=None):
    return tables(chapter(report(edition, form), "Rules"))[0]


def test_chapters_with_nothing_to_say_drop_out():
    elements = report(make_edition([{"id": "a"}, {"id": "b"}], "a b"))
    assert [part.text for part in elements if isinstance(part, ChapterTitle)] == ["Summary"]


def test_goal_is_shown_against_its_bound():
    edition = make_edition(ROWS, "a b | c d", status="feasible", bounds=[1], **PAPER)
    summary = chapter(report(edition), "Summary")
    assert "not proven" in words(summary)
    assert tables(summary)[0][1] == [
        "Fewest pages",
        "2",
        "1",
        "At most 1 from the best possible",
    ]


def test_a_close_match_is_not_called_the_best_possible():
    goal = {"goal": "match", "theta": 0, "target": 1.03}
    edition = make_edition(ROWS, "a b c d", bounds=[0.0], irt_scale=1, objectives=[goal])
    assert tables(report(edition))[0][1][1:] == ["0.03", "0", "Within the 0.05 asked for"]


def test_a_proof_is_not_claimed_for_values_that_have_moved_since():
    goal = {"goal": "maximize", "theta": 0}
    edition = make_edition(ROWS, "a b c d", irt_scale=1, objectives=[goal])
    locked = replace(edition.assembly, objectives=(Outcome("maximize", 1.2, 1.2),))
    summary = chapter(report(replace(edition, assembly=locked)), "Summary")
    assert "has changed since" in words(summary)
    assert tables(summary)[0][1][1:] == ["1", "–", "No bound is proven"]


def test_curves_give_the_target_its_band_and_the_values():
    rule = {"rule": "information", "theta": [0], "target": 1.1, "tolerance": 0.2}
    elements = report(make_edition(ROWS, "a b c d", irt_scale=1, rules=[rule]))
    assert tables(chapter(elements, "Information"))[0][1:] == [
        ["Target", "1.10"],
        ["At least", "0.90"],
        ["At most", "1.30"],
        ["Form A", "1.00"],
    ]
    score, error = tables(chapter(elements, "Expected score and standard error"))
    assert (score[0][3], score[1][3], error[1][3]) == ("0", "2.00", "1.00")


def test_each_form_stands_under_its_own_target():
    goal = {"goal": "match", "theta": [0], "target": {"A": [0.5], "B": [0.9]}}
    forms = [make_form("a b"), make_form("c d", "B")]
    elements = report(make_edition(ROWS, forms, irt_scale=1, objectives=[goal]))
    rows = [
        row for row in tables(chapter(elements, "Information"))[0] if not row[0].startswith("At ")
    ]
    assert rows[1:] == [
        ["Target", "0.50"],
        ["Form A", "0.50"],
        ["Target", "0.90"],
        ["Form B", "0.50"],
    ]


def test_a_target_for_some_items_is_held_against_those_items():
    rule = {"rule": "information", "theta": [0], "min": 0.4, "where": 'topic == "x"'}
    elements = report(make_edition(ROWS, "a b c d", irt_scale=1, rules=[rule]))
    whole, part = tables(chapter(elements, "Information"))
    assert whole[1][3] == "1.00"
    assert part[1:] == [["At least", "0.40"], ["Form A", "0.50"]]


def test_items_without_parameters_are_named_beside_the_curves():
    elements = report(make_edition([*ROWS, {"id": "new"}], "a new", irt_scale=1))
    assert "without IRT parameters: new." in words(chapter(elements, "Information"))


def test_unscored_items_are_marked_and_count_for_nothing():
    rows = [*ROWS, {"id": "new", "key": "A", "topic": "field", "a": 2, "b": 1}]
    fields = {"unscored": 'topic == "field"', "booklet": {"points": True}}
    elements = report(make_edition(rows, "a new b", irt_scale=1, **fields))
    assert tables(elements)[0] == [
        ["Form", "Items", "Unscored", "Points", "Mean b"],
        ["A", "3", "1", "2", "0.00"],
    ]
    information = chapter(elements, "Information")
    assert "leave out the 1 unscored item" in words(information)
    assert tables(information)[0][1][3] == "0.50"
    assert tables(chapter(elements, "Expected score and standard error"))[0][1][3] == "1.00"
    along = tables(chapter(elements, "Along the form"))[0]
    assert [row[3] for row in along] == ["scoring", "–", "unscored", "–"]


def test_the_keys_along_a_form_have_its_labels_and_a_row_for_each_place():
    rows = [{"id": id_, "options": "xyz", "key": "B"} for id_ in "ab"]
    (chart,) = chapter(report(make_edition(rows, "a b", labels=["ABC", "FGH"])), "Along the form")
    assert [row[2] for row in chart.values.rows] == ["B", "G"]
    (track,) = chart.draw.keywords["plot"].tracks
    assert (track.levels, track.values) == (["A/F", "B/G", "C/H"], [("B/G",)] * 2)


def test_many_forms_are_summed_up():
    rows = [{"id": f"i{n}", "a": 1, "b": 0 if n else 99, "lines": 5} for n in range(41)]
    forms = [make_form(f"i{n} i40 |", str(n)) for n in range(40)]
    rules = [{"rule": "overlap", "max": 1}, {"rule": "information", "theta": 0, "min": 0.2}]
    edition = make_edition(rows, forms, irt_scale=1, rules=rules, **PAPER)
    elements = report(edition)
    assert max(len(table) for table in tables(elements)) == 5
    assert tables(chapter(elements, "Information"))[0][2:] == [
        ["Lowest of 40 forms", "0.25"],
        ["Mean", "0.49"],
        ["Highest", "0.50"],
    ]
    assert "Forms 0, 1 and 2 are shown, of 40" in words(chapter(elements, "Pages"))
    pairs, used = tables(chapter(elements, "Overlap between forms"))
    assert (pairs[1:], used[1:]) == ([["1", "780", "100%"]], [["i40", "40", "100%"]])
    assert tables(chapter(report(edition, "7"), "Overlap between forms"))[0][1][1] == "39"


def test_a_twin_points_to_its_original():
    edition = make_edition(ROWS, "a b")
    spec = edition.spec.model_copy(update={"same_as": "grade5"})
    said = words(report(replace(edition, problem=replace(edition.problem, spec=spec))))
    assert "a twin of grade5" in said
    assert "Status: optimal, as for grade5." in said


def test_no_scale_is_guessed():
    elements = chapter(report(make_edition(ROWS, "a b")), "Information")
    assert len(elements) == 1
    assert "irt_scale" in words(elements)


def test_rules_show_bounds_values_and_soft_misses():
    rules = [
        {"rule": "count", "where": 'topic == "x"', "min": 1, "max": 2, "name": "core"},
        {"rule": "count", "each": "key", "min": 1, "weight": 2},
        {"rule": "mean", "of": "lines", "max": 4.5, "weight": 1},
    ]
    edition = make_edition(ROWS, "a b c d", rules=rules)
    assert rule_rows(edition)[1:] == [
        ['core: Count where topic == "x"', "items", "1 to 2", "2", "Met"],
        ["Count each key (soft, weight 2)", "items with key A", "at least 1", "2", "Met"],
        ["", "items with key B", "at least 1", "2", "Met"],
        ["", "items with key C", "at least 1", "0", "Missed by 1"],
        ["Mean of lines (soft, weight 1)", "mean of lines", "at most 4.5", "5", "Missed by 0.5"],
    ]
    assert chapter(report(edition), "Rules")[0].rows[3][4] == Strong("Missed by 1")
    assert "2 soft rules are missed" in words(report(edition))


def test_a_broken_rule_is_never_reported_as_met():
    edition = make_edition(ROWS, "a b", rules=[{"rule": "run", "of": "topic", "max": 1}])
    assert rule_rows(edition)[1][-1] == "Broken by 1"
    assert "is not met" in words(report(edition))


def test_every_kind_of_rule_has_a_row_in_words():
    where = {"where": 'topic == "x"'}
    rules = [
        {"rule": "count", "each": "page", "max": 9},
        {"rule": "sum", "of": "lines", "max": 99},
        {"rule": "require", "that": "lines < 20", "positions": "1-2"},
        {"rule": "include", "where": 'id == "a"'},
        {"rule": "exclude", "where": 'id == "f"'},
        {"rule": "enemies", "where": 'topic == "y"'},
        {"rule": "friends", "where": 'topic == "x"'},
        {"rule": "score", "theta": -1, "min": 0},
        {"rule": "order", "by": ["topic", "lines"]},
        {"rule": "apart", "distance": 1, **where},
        {"rule": "together"},
        {"rule": "usage", "max": 2},
        {"rule": "overlap", "max": 2},
        {"rule": "anchors", "count": 2, **where},
    ]
    forms = [make_form("a b | c"), make_form("a b | d", "B")]
    rows = rule_rows(make_edition(ROWS, forms, irt_scale=1, rules=rules, **PAPER))
    assert [row[0] for row in rows[1:] if row[0]] == [
        "Count each page",
        "Sum of lines",
        "Require that lines < 20 in positions 1–2",
        'Include where id == "a"',
        'Exclude where id == "f"',
        'Enemies where topic == "y"',
        'Friends where topic == "x"',
        "Score",
        "Order by topic, then lines",
        'Apart where topic == "x", distance 1',
        "Together",
        "Usage",
        "Overlap",
        'Anchors where topic == "x", count 2',
    ]
    assert rows[1][1:] == ["items on each page", "at most 9", "1 to 2", "1 to 2", "Met"]
    assert rows[8][1].split() == ["score", "at", "θ", "=", "−1"]


def test_a_kind_of_rule_that_the_report_has_never_heard_of():
    class SpreadRule(BaseRule):
        rule: Literal["spread"]
        of: str
        least_gap: int

    rule = SpreadRule(rule="spread", of="topic", least_gap=3, where="lines > 4", weight=1)
    edition = make_edition(ROWS, "a b")
    spec = edition.spec.model_copy(update={"rules": (rule,)})
    edition = replace(edition, problem=replace(edition.problem, spec=spec))
    checks = [Check(rule, ("A",), "smallest gap", 1, 3, None)]
    assert tables(describe_rules(edition, [edition.form("A")], checks))[0][1] == [
        "Spread of topic where lines > 4, least gap 3 (soft, weight 1)",
        "smallest gap",
        "at least 3",
        "1",
        "Missed by 2",
    ]


def test_goals_are_named_by_their_fields_and_explained_by_their_schema():
    goals = [
        {"goal": "match", "theta": [-1, 0], "target": 1},
        {"goal": "minimize", "of": "lines", "where": 'topic == "x"', "name": "short"},
        {"goal": "ideal_order", "by": "-lines"},
    ]
    table = chapter(report(make_edition(ROWS, "a b", irt_scale=1, objectives=goals)), "Summary")[2]
    assert [row[0] for row in table.rows] == [
        "Match information at θ = −1, 0",
        'short: Minimize lines where topic == "x"',
        "Ideal order by falling lines",
    ]
    assert "Ideal order: the number of pairs" in table.note


def test_many_forms_and_many_values_take_one_row():
    forms = [make_form(f"i{2 * n} i{2 * n + 1}", name) for n, name in enumerate("ABCDEFGHIJ")]
    rules = [
        {"rule": "count", "each": "id", "max": 1},
        {"rule": "count", "where": 'id in ["i2", "i3"]', "max": 1, "weight": 1},
    ]
    edition = make_edition(simulated_rows(40), forms, rules=rules)
    head, first, second = rule_rows(edition)
    assert head == ["Rule", "Measure", "Asked", "Lowest", "Highest", "Finding"]
    assert first == ["Count each id", "items with each id", "at most 1", "0", "1", "Met"]
    assert second[3:] == ["0", "2", "Missed by 1 on B"]
    assert rule_rows(edition, "A")[2][3:] == ["0", "Met"]


def test_many_versions_share_the_column_of_their_form():
    layouts = {"A": ["a b c", "c a b", "b c a"], "B": ["d e f", "e f d", "f d e"]}
    forms = []
    for name, (first, *others) in layouts.items():
        forms.append(make_form(first, name))
        for number, layout in enumerate(others, 2):
            forms.append(replace(make_form(layout, f"{name}-{number}"), version_of=name))
    on_x = {"rule": "count", "where": 'topic == "x"', "max": 2}
    rules = [on_x, on_x | {"positions": [1], "max": 0, "weight": 1}]
    head, whole, opening = rule_rows(make_edition(ROWS, forms, rules=rules, versions={"count": 3}))
    assert head[3:] == ["A", "B", "Finding"]
    assert whole[3:] == ["2", "0", "Met"]
    assert opening[3:] == ["0 to 1", "0", "Missed by 1 on A, A-3"]


@pytest.mark.parametrize(
    ("low", "high", "asked"),
    [
        (1, "40%", "at least 1, at most 40%"),
        ("20%", 2, "at least 20%, at most 2"),
        ("20%", "40%", "20% to 40%"),
    ],
)
def test_a_count_is_never_mistaken_for_a_percentage(low, high, asked):
    forms = [make_form("a b c d e", "A"), *(make_form("a c d e f", name) for name in "BCDE")]
    rule = {"rule": "count", "where": 'topic == "x"', "min": low, "max": high}
    row = rule_rows(make_edition(ROWS, forms, rules=[rule]))[1]
    assert [cell.replace("\xa0", " ") for cell in row[2:5]] == [asked, "1 of 5", "2 of 5"]


def test_categories_are_the_columns_that_the_spec_groups_by():
    rows = [
        row | {"grade": index % 2, "unused": index % 3}
        for index, row in enumerate(simulated_rows(9))
    ]
    rules = [
        {"rule": "count", "where": "grade == 1 and a > 0", "min": 0},
        {"rule": "run", "of": "strand", "max": 2},
        {"rule": "order", "by": "strand", "weight": 1},
        {"rule": "order", "by": "b", "weight": 1},
    ]
    edition = make_edition(rows, "i0 i1 i2 i3", rules=rules)
    assert list(find_category_columns(edition).items()) == [
        ("strand", ["Algebra", "Geometry", "Number"]),
        ("grade", ["0", "1"]),
    ]


def test_keys_along_the_form_are_as_printed_and_p_values_come_before_b():
    rows = [{"id": "a", "options": "wxyz", "key": "A", "p_value": 0.7, "b": 1}]
    forms = [make_form("a"), Form("A-2", (Placement("a", options="BCAD"),), version_of="A")]
    edition = make_edition(rows, forms, versions={"count": 2, "shuffle_options": True})
    assert tables(chapter(report(edition, "A-2"), "Along the form")) == [
        [["Position", "Item", "key", "p value"], ["1", "a", "C", "0.70"]]
    ]


def test_page_fill_counts_each_piece_of_a_stimulus_where_it_stands():
    rows = [row | {"stimulus": "s"} for row in ROWS[:2]] + ROWS[2:]
    form = make_form("| a b | c", stimuli={"s": (Spot(1), Spot(2))})
    edition = make_edition(rows, [form], [{"id": "s", "lines": 25}], **PAPER)
    assert tables(chapter(report(edition), "Pages"))[0][1:] == [
        ["1", "–", "20", "100%"],
        ["2", "1–2", "15", "75%"],
        ["3", "3", "5", "25%"],
    ]


def test_an_item_that_runs_on_counts_on_each_of_its_pages():
    form = Form("A", (Placement("a", Spot(1), continued=(Spot(2),)), Placement("b", Spot(2))))
    edition = make_edition(ROWS, "a b |", **PAPER)
    heights = replace(edition.problem.heights, continued={"a": (9,)})
    problem = replace(edition.problem, heights=heights)
    elements = report(
        replace(edition, problem=problem, assembly=Assembly("optimal", (), {"A": form}))
    )
    pages = tables(chapter(elements, "Pages"))[0]
    assert pages[1:] == [["1", "1", "4", "20%"], ["2", "1–2", "15", "75%"]]
    assert "average 9.5 lines" in words(elements)


def test_overlap_counts_and_places_the_shared_items():
    forms = [make_form("a b"), make_form("c a", "B"), make_form("d e", "C")]
    edition = make_edition(ROWS, forms, rules=[{"rule": "overlap", "max": 1}])
    counts, shared = tables(chapter(report(edition), "Overlap between forms"))
    assert counts[1:] == [["A", "–", "1", "0"], ["B", "1", "–", "0"], ["C", "0", "0", "–"]]
    assert [" ".join(row).split() for row in shared[1:]] == [["a", "A", "1,", "B", "2"]]
    assert "None of the 2 items of form C" in words(report(edition, "C"))


def test_wide_tables_are_cut_into_strips():
    rule = {"rule": "information", "theta": [n / 4 for n in range(-10, 11)], "min": 0}
    elements = chapter(report(make_edition(ROWS, "a b", irt_scale=1, rules=[rule])), "Information")
    assert [len(part.columns) for part in elements if isinstance(part, DataTable)] == [8, 8, 8]


def test_the_form_is_compared_with_the_usable_bank():
    edition = make_edition(ROWS, "a b |", left_out={"f": "it is too tall"}, **PAPER)
    elements = report(edition)
    assert "5.0 lines against 6.0 in the usable bank, which is 17% shorter" in words(elements)
    assert tables(chapter(elements, "Items left out"))[0][1] == ["it is too tall", "1", "f"]


def test_stimuli_are_compared_with_the_banks_too():
    rows = [ROWS[0] | {"stimulus": "short"}, ROWS[1] | {"stimulus": "long"}]
    stimuli = [{"id": "short", "lines": 10}, {"id": "long", "lines": 30}]
    form = make_form("a |", stimuli={"short": (Spot(1),)})
    elements = report(make_edition(rows, [form], stimuli, **PAPER))
    assert "stimuli average 10.0 lines against 20.0" in words(elements)


def test_numbered_values_of_a_count_stand_in_their_order():
    rows = [{"id": f"i{unit}", "unit": unit} for unit in (10, 2)]
    edition = make_edition(rows, "i10 i2", rules=[{"rule": "count", "each": "unit", "min": 1}])
    assert [row[1] for row in rule_rows(edition)[1:]] == ["items with unit 2", "items with unit 10"]


def test_heights_are_not_compared_when_the_bank_was_not_measured():
    edition = make_edition(ROWS, "a b |", **PAPER)
    heights = replace(edition.problem.heights, items={"a": 4, "b": 6})
    edition = replace(edition, problem=replace(edition.problem, heights=heights))
    elements = chapter(report(edition), "Against the bank")
    assert "needs TeX" in words(elements)
    assert not any(isinstance(part, Chart) for part in elements)
    assert "Mean lines" not in tables(elements)[0][0]


@pytest.mark.parametrize(
    ("layout", "saved", "finding"),
    [("e | f", "1", "a saving of 1 page."), ("c d |", "0", "no page is saved")],
)
def test_pages_saved_against_two_stage(layout, saved, finding):
    rule = {"rule": "information", "theta": 0, "target": 0.6, "tolerance": 0.2}
    edition = make_edition(ROWS, "a b |", irt_scale=1, rules=[rule], **PAPER)
    comparison = Assembly("optimal", (), {"A": make_form(layout)})
    elements = chapter(report(edition, comparison=comparison), "Against two-stage assembly")
    assert finding in words(elements)
    methods, curves = tables(elements)
    assert methods[1][3:6] == [saved, "0.100", "0.100"]
    assert curves[-2:] == [["Form A", "0.50"], ["Two-stage", "0.50"]]


def test_numbers_never_round_into_a_different_finding():
    assert [format_number(v) for v in (100, -1.5, 0.0004, -1e-9)] == ["100", "−1.5", "0.0004", "0"]
    assert [format_percent(part, 1000) for part in (0, 1, 999, 1000)] == [
        "0%",
        "<1%",
        ">99%",
        "100%",
    ]
