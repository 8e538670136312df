import json
from fractions import Fraction

import pytest

from sphinx_testform.items.item import Item
from sphinx_testform.items.number_keys import NumberKey, parse_number_key
from sphinx_testform.items.shuffling.restrictions import find_movable_options
from tests.bank.files import column, only_item, problem, read, warning, workbook, write
from tests.scoring.totals import score_item

EVERY_TYPE = """
- {id: C1, stem: Pick., options: [x, y], key: B}
- {id: C2, response_type: multiple, stem: Pick all., options: [x, y], key: B}
- {id: N1, response_type: number, stem: Solve 2x = 7., key: 3.5, points: 2}
- {id: S1, response_type: short, stem: Name the process., key: osmosis | diffusion}
- id: M1
  response_type: match
  stem: Match each ion with its name.
  options: [nitrate, sulfate, acetate]
  parts: [{stem: SO₄²⁻, key: B}, {stem: NO₃⁻, key: A}]
- id: G1
  response_type: gaps
  points: 4
  stem: Water boils at ____ °C and its molecule is ____.
  parts: [{response_type: number, key: 100, points: 1}, {options: [polar, not polar], key: A}]
- id: W1
  stem: A sample of 2.0 g burns.
  parts:
    - {stem: Find the amount in moles., points: 2, answer_lines: 3}
    - {stem: Sketch the heat curve., points: 3, answer_lines: 8, answer_space: grid}
"""


def entry(fields):
    return write("bank.yaml", f"- {{id: Q, stem: Fill ____., {fields}}}")


def test_every_type_is_read_with_its_points():
    bank = read(write("bank.yaml", EVERY_TYPE))
    assert not bank.warnings
    assert {id_: (item.response_type, item.points) for id_, item in bank.items.items()} == {
        "C1": ("choice", 1),
        "C2": ("multiple", 1),
        "N1": ("number", 2),
        "S1": ("short", 1),
        "M1": ("match", 1),
        "G1": ("gaps", 4),
        "W1": ("written", 5),
    }
    parts = [part for id_ in ("M1", "G1", "W1") for part in bank.items[id_].parts]
    assert [(p.response_type, p.key, p.points, p.answer_lines, p.answer_space) for p in parts] == [
        ("choice", "B", 0.5, None, "lines"),
        ("choice", "A", 0.5, None, "lines"),
        ("number", "100", 1, None, "lines"),
        ("choice", "A", 3, None, "lines"),
        ("written", "", 2, 3, "lines"),
        ("written", "", 3, 8, "grid"),
    ]
    assert bank.rows()["W1"]["points"] == 5
    assert find_movable_options(bank.items["M1"]) == (0, 1, 2)


@pytest.mark.parametrize(
    ("id_", "response", "points"),
    [
        *[("C1", "B", 1), ("C1", "AB", 0), ("C2", "B", 1), ("C2", "AB", 0)],
        *[("N1", "7/2", 2), ("N1", "3,50", 2), ("N1", "3 1/2", 2), ("N1", "3½", 2)],
        *[("N1", "31/2", 0), ("N1", "-3.5", 0), ("N1", "7/0", 0), ("N1", "9e999999", 0)],
        *[("S1", " Diffusion ", 1), ("S1", "osmosis | diffusion", 0)],
        *[("M1", ["B", "C"], 0.5), ("G1", ["1e2", "B"], 1), ("G1", ["", "A"], 3)],
        *[("W1", ["0.1 mol", ""], None), ("W1", ["", " "], 0)],
    ],
)
def test_points_earned(id_, response, points):
    assert score_item(read(write("bank.yaml", EVERY_TYPE)).items[id_], response) == points


@pytest.mark.parametrize(
    ("key", "value", "low", "high"),
    [
        ("3.14 ± 0.01", "3.14", "3.13", "3.15"),
        ("−200 +/- 5%", "-200", "-210", "-190"),
        ("1..2", "1.5", "1", "2"),
        ("-1 to 2", "0.5", "-1", "2"),
        ("5 (−1, +2)", "5", "4", "7"),
        ("6 × 10⁻²", "0.06", "0.06", "0.06"),
        ("1,234.5", "1234.5", "1234.5", "1234.5"),
        ("1.234", "1.234", "1.234", "1.234"),
    ],
)
def test_number_keys(key, value, low, high):
    assert parse_number_key(key) == (NumberKey(*map(Fraction, (value, low, high))),)


def test_the_ends_of_a_tolerance_are_exact():
    item = Item(id="Q", stem="π?", key="3.14 ± 0.01", declared_type="number")
    answers = ("3.1299", "3.13", "3.15", "3.1501")
    assert [item.response.is_right(answer) for answer in answers] == [False, True, True, False]


def test_parts_in_a_cell_are_the_same_as_in_yaml():
    parts = [{"response_type": "number", "key": 1.5}]
    rows = [["ID", "Question", "Response type", "Parts"], ["Q", "Fill ____.", "Gaps"]]
    rows[1].append(json.dumps(parts))
    in_yaml = only_item(entry("response_type: gaps, parts: [{response_type: number, key: 1.5}]"))
    assert only_item(workbook(Items=rows)).parts == in_yaml.parts != ()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ("response_type: number, key: 5 kg", "not plainly a number"),
        ("response_type: number, key: '1,234'", "not plainly a number"),
        ("response_type: number, key: 4 to 3", "not plainly a number"),
        ("response_type: short, options: [x, y], key: A", "has options"),
        ("response_type: multiple, key: A", "has no options"),
        ("response_type: choice, options: [x, y], key: AB", "only one option"),
        ("response_type: match, options: [x, y]", 'needs "parts"'),
        ("options: [x, y], parts: [{stem: s, key: C}]", 'part 1: the key is "C"'),
        ("options: [x, y], parts: [{stem: s}]", "part 1: it has no key"),
        ("response_type: gaps, parts: [{key: a}, {key: b}]", "1 blank (____), but it has 2 parts"),
        ("response_type: gap, parts: [{stem: s}]", 'response_type is "gap"'),
        ("points: 3, parts: [{stem: s, points: 2}]", "points is 3, but its parts have 2"),
        ("parts: [{stem: s, point: 2}]", 'Did you mean "points"?'),
        ("parts: [{stem: s, points: -1}]", "0 or more"),
        ("parts: [{stem: s, parts: [{stem: t}]}]", '"parts" cannot be read'),
        ("key: x, parts: [{stem: s}]", "give each of them its key"),
        ("parts: '[{stem: s}]'", "not valid JSON"),
    ],
)
def test_an_item_that_does_not_fit_its_type_is_named(fields, message):
    text = problem(entry(fields))
    assert text.startswith("bank.yaml, line 1: item Q: ")
    assert message in text


def test_columns_with_values_of_their_own_stay_attributes():
    bank = read(
        "id,stem,key,response_type,parts,points,answer_space\n"
        "Q1,Why?,because,short,2,high,5 cm\nQ2,How?,so,essay,a+b,low,grid\n"
    )
    assert not bank.warnings
    assert column(bank, "response_type") == ["short", "essay"]
    assert column(bank, "parts") == ["2", "a+b"]
    assert {(i.response_type, i.parts, i.points, i.answer_space) for i in bank.items.values()} == {
        ("written", (), 1, "lines")
    }


def test_a_mistyped_type_is_named():
    assert '"nubmer" (bank.csv, row 2: item Q)' in warning("id,stem,response_type\nQ,?,nubmer\n")


def test_a_polytomous_item_has_a_point_for_each_step():
    assert only_item("id,b1,b2,b3\nQ,-1,0,1\n").points == 3


def test_numbered_stimuli():
    stimuli = write("stimuli.csv", "id,text,numbered\nP,Once.,Lines\nR,Twice.,no\n")
    bank = read("id,stimulus\nQ1,P\nQ2,R\n", stimuli=[stimuli])
    assert [stimulus.numbered for stimulus in bank.stimuli.values()] == ["lines", None]
