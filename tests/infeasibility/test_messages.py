"""What users read, for the mistakes that they make."""

import time
from dataclasses import replace

import pytest

from sphinx_testform import api
from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InfeasibleError
from sphinx_testform.common.progress import silent
from sphinx_testform.forms.problem import WITHDRAWN
from sphinx_testform.infeasibility import explain
from sphinx_testform.infeasibility.case import Case
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from tests.builders import make_bank, make_problem

TOPICS = "aaaaaabbbbcc"


def rows(**columns):
    return [
        {
            "id": f"i{number:02}",
            "topic": topic,
            "key": "AB"[number % 2],
            "p": round(0.3 + 0.05 * number, 2),
            "seconds": 30 + 10 * number,
            "lines": 10,
            "a": 1,
            "b": 0,
            **{name: value(number) for name, value in columns.items()},
        }
        for number, topic in enumerate(TOPICS)
    ]


def count(topic, **bounds):
    return {"rule": "count", "where": f'topic == "{topic}"', "name": topic, **bounds}


def why(*rules, items=None, left_out=None, **spec):
    problem = make_problem(items or rows(), **{"length": 6, "rules": rules, **spec})
    problem = replace(problem, left_out=left_out or {})
    with pytest.raises(InfeasibleError):
        solve(problem)
    return explain(problem)


def test_the_whole_message_names_file_lines_supply_and_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spec.yaml").write_text(
        "delivery: computer\nlength: 4\nrules:\n"
        "  - {rule: run, of: key, max: 2}\n"
        '  - {rule: count, where: topic == "b", min: 4}\n'
        "  - {rule: require, that: p >= 0.65, name: easy enough}\n"
        "  - {rule: count, each: key, min: 9, weight: 1}\n"
    )
    with pytest.raises(InfeasibleError) as refusal:
        api.assemble(make_bank(rows()), api.load_spec("spec.yaml"))
    assert str(refusal.value).splitlines() == [
        "spec.yaml: the spec cannot be met. These 2 conflict, and each plays a part:",
        '  - count where topic == "b", min 4 (line 5): 4 of the bank\'s 12 items match (i06, i07, '
        "i08, i09), of which 3 can be used (1 barred by another of these rules).",
        '  - "easy enough" (line 6) asks: require that p >= 0.65. 5 of the bank\'s 12 items '
        "satisfy it.",
        "The whole spec can be met after any one of these changes:",
        '  - "easy enough" (line 6): change `that: p >= 0.65` to `that: p >= 0.6`',
        "  - line 5: change `min: 4` to `min: 3`",
    ]


def test_the_length_is_named_only_if_it_plays_a_part():
    assert "the length" not in why(count("c", min=3))
    message = why(count("a", min=4), count("b", min=4))
    assert "the length: the form has 6 items, and the minimums above add up to 8." in message
    assert "change `length: 6` to `length: 8`" in message


def test_a_bank_that_is_too_small():
    message = why(length=15)
    assert "the form has 15 items, and the bank has 12 usable items" in message
    assert message.endswith("this change:\n  - change `length: 15` to `length: 12`")


def test_lengths_by_form_change_together():
    message = why(length={"A": 7, "B": 8}, forms=["A", "B"])
    assert "change `length: {A: 7, B: 8}` to `length: {A: 5, B: 6}`" in message


def test_a_wrong_unit_shows_what_the_column_holds():
    assert "(p runs from 0.3 to 0.85)" in why({"rule": "require", "that": "p >= 60"})


def test_forms_that_share_no_items():
    message = why(count("c", min=1), forms=["A", "B", "C"], length=3)
    assert "the 3 forms share no items, unless a usage or overlap rule allows it" in message
    assert "add `{rule: usage, max: 2}`" in message


def test_anchors_are_not_taken_away_to_make_a_false_conflict():
    anchors = {"rule": "anchors", "count": 2, "where": 'topic == "c"'}
    rules = [anchors, {"rule": "usage", "max": 1}, count("c", min=2), count("b", min=5)]
    message = why(*rules, forms=["A", "B"], length=4)
    assert '"b"' in message
    assert '"c"' not in message


def test_the_enemies_column():
    items = rows(enemies=lambda number: {10: ["i11"], 0: ["i01"]}.get(number, []))
    message = why({"rule": "include", "where": 'topic == "c"'}, items=items)
    assert "the bank's enemies column, which keeps apart i10 from i11." in message
    assert "enemies column, clear the pair i10 and i11" in message


def test_items_left_out_are_named_only_if_they_would_help():
    message = why(count("c", min=2), left_out={"i10": Diagnostic("it is taller than a page")})
    assert "of which 1 can be used (1 left out)" in message
    assert "1 item left out: i10 (it is taller than a page)." in message
    assert "left out" not in why(count("c", min=3), left_out={"i00": WITHDRAWN})


def test_a_conflict_of_order():
    message = why({"rule": "order", "by": "key"}, {"rule": "run", "of": "key", "max": 2})
    assert "order by key" in message
    assert "change `max: 2` to `max: 3`" in message


def test_fewer_positions():
    message = why({"rule": "require", "that": 'topic == "c"', "positions": [1, 3, 5]})
    assert "change `positions: [1, 3, 5]` to `positions: [1, 3]`" in message


def test_sets_that_stand_together():
    items = rows(stimulus=lambda number: TOPICS[number])
    message = why({"rule": "run", "of": "topic", "max": 1}, items=items)
    assert "the items of a stimulus stand together" in message
    assert "change `max: 1` to `max: 2`" in message


def test_a_conflict_of_paging():
    message = why({"rule": "count", "each": "page", "min": 4}, length=8, page={"lines": 25})
    assert "the shortest 4 take 40 lines" in message
    assert "the page, which holds 25 lines." in message
    assert "change `min: 4` to `min: 2`" in message


def test_a_set_that_needs_a_spread():
    items = rows(stimulus=lambda number: "s")
    stimuli = [{"id": "s", "lines": 25}]
    message = why({"rule": "together"}, items=items, stimuli=stimuli, length=2, page={"lines": 30})
    assert "a stimulus takes 25 lines, and each of its items 10 more" in message
    assert "change `within: page` to `within: spread`" in message


def test_a_sum_gets_its_exact_bound():
    message = why({"rule": "sum", "of": "seconds", "max": 25})
    assert "its sum over 6 usable items can be 330 to 690" in message
    assert "change `max: 25` to `max: 330`" in message


def test_an_information_target_out_of_reach():
    # Each item gives a quarter at theta 0, and 0.197 at theta 1.
    rule = {"rule": "information", "theta": [0, 1], "target": [2, 1.2], "tolerance": 0.1}
    message = why(rule, irt_scale=1)
    assert "6 usable items give at most 1.5 at theta 0, where it asks for 1.9" in message
    assert "change `target: [2, 1.2]` to `target: [1.6, 1.2]`" in message
    assert "change `tolerance: 0.1` to `tolerance: 0.5`" in message


def test_independent_conflicts_are_each_reported_with_one_cure_for_all():
    message = why(count("c", min=3), {"rule": "count", "each": "key", "min": 4})
    assert "Apart from that, these 2 conflict" in message
    assert message.endswith(
        "after all of these changes:\n"
        '  - "c": change `min: 3` to `min: 2`\n'
        "  - count each key, min 4: change `min: 4` to `min: 3`"
    )


def test_without_time_nothing_is_claimed_but_the_rules_as_a_whole():
    problem = make_problem(rows(), length=6, rules=[count("a", min=1), count("c", min=3)])
    message = explain(problem, deadline=time.monotonic())
    assert 'perhaps "a"' in message
    assert 'perhaps "c"' in message
    assert "may not be minimal" in message
    assert "No change was found" in message


def test_a_slip_in_the_science_spec(shared, tmp_path):
    folder = shared / "cases" / "science"
    text = (folder / "most-information.yaml").read_text()
    (tmp_path / "spec.yaml").write_text(text.replace("3, min: 10, max: 10", "3, min: 12, max: 12"))
    with pytest.raises(InfeasibleError, match="These 4 conflict") as refusal:
        api.assemble(api.load_bank(folder / "bank.csv"), api.load_spec(tmp_path / "spec.yaml"))
    assert "line 6: change `min: 12` to `min: 10`" in str(refusal.value)


@pytest.mark.parametrize(
    "rules",
    [
        [{"rule": "count", "each": "page", "min": 4}],
        [{"rule": "count", "each": "page", "min": 3, "max": 3}],
        [
            {"rule": "count", "each": "page", "min": 2},
            {"rule": "apart", "where": 'topic == "a"', "page": True},
            count("a", min=5),
        ],
        [count("a", min=4, positions="1-3")],
    ],
)
def test_counts_that_pages_or_positions_cannot_hold_are_refuted_without_a_search(rules):
    problem = make_problem(rows(), length=8, page={"lines": 35}, rules=rules)
    assert FeasibilityOracle(silent, time.monotonic() + 600).can_refute(Case(problem))


def test_an_item_that_cannot_be_printed_is_to_be_mended_not_done_without():
    message = why(length=12, left_out={"i03": Diagnostic("it has a symbol that no font has")})
    assert message.endswith("this change:\n  - mend the 1 item left out (i03)")
    assert "length: 11" in why(length=12, left_out={"i03": WITHDRAWN})


@pytest.mark.parametrize("sharing", [[], [{"rule": "usage", "max": 1}]])
def test_items_included_on_every_form_are_to_be_anchors(sharing):
    message = why(
        {"rule": "include", "where": 'topic == "c"'}, *sharing, forms=["A", "B"], length=4
    )
    first = message.partition("these changes:\n")[2].splitlines()[0]
    assert first.endswith('add `{rule: anchors, count: 2, where: "topic == \\"c\\""}`')
