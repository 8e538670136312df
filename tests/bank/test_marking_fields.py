"""`partial_credit`, `answer_case`, `answer_unit`, `answer_order` and keys such as `A | C`."""

import csv
import json
import random
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

from sphinx_testform.bank.format import BankFormat
from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.items.partial_credit import format_partial_credit, parse_partial_credit

CHOICE = "stem: Which, options: [tin, oak, ash, elm], key: A"
SHORT = "stem: What, response_type: short, key: dew"
NUMBER = "stem: How far, response_type: number, key: 12"


def read(*entries, **settings):
    rows = [f"- {{id: Q{number}, {entry}}}" for number, entry in enumerate(entries, 1)]
    Path("bank.yaml").write_text("\n".join(rows), encoding="utf-8")
    return read_bank([Path("bank.yaml")], bank_format=BankFormat(**settings))


@pytest.mark.parametrize(
    "typed",
    [
        *('"B: 0.5; D: -1"', '"d:-100%;b:1/2;"', '"B: 0,5, D: −1"', '"oak: ½\\nelm: -1"'),
        *("{B: 0.5, D: -1}", "[B: 50%, D: -1]", '["B: .5", "D: -1"]', "[[B, 0.5], [D, -1]]"),
        *("[{answer: B, share: 0.5}, {answer: D, share: -1}]", """'{"B": 0.5, "D": "-1"}'"""),
    ],
)
def test_partial_credit_in_any_spelling_on_an_item_and_a_part(typed):
    fields = f"{CHOICE}, partial_credit: {typed}"
    bank = read(fields, f"stem: Two, parts: [{{{fields}}}]")
    expected = (("B", 0.5), ("D", -1))
    assert bank.items["Q1"].partial_credit == expected
    assert bank.items["Q2"].parts[0].partial_credit == expected
    assert not bank.warnings


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        *(('"12:30: 0.5"', "12:30"), ('"a; b: 0.5"', "a; b"), ("""'"x: 1; y": 0.5'""", "x: 1; y")),
        *(('{"x: 1; y": 0.5}', "x: 1; y"), ("{answer: 0.5}", "answer")),
    ],
)
def test_an_answer_may_hold_a_colon_or_a_semicolon(typed, answer):
    item = read(f"{SHORT}, partial_credit: {typed}").items["Q1"]
    assert item.partial_credit == ((answer, 0.5),)


@pytest.mark.parametrize(
    ("fields", "keys", "letters"),
    [
        (f'{CHOICE}, partial_credit: "B | D: 0.5"', "letters", "BD"),
        ('key: A, partial_credit: "b: 0.5"', "letters", "B"),
        ('stem: W, options: [x, y, z], key: 1, partial_credit: "2: 0.5"', "from-1", "B"),
        ('stem: W, options: [x, y, z], key: 0, partial_credit: "2: 0.5"', "from-0", "C"),
        (
            'stem: W, options: [x, y, z], key: x, partial_credit: "z: .5; B: .5"',
            "option-text",
            "BC",
        ),
    ],
)
def test_options_are_named_as_the_keys_name_them(fields, keys, letters):
    item = read(fields, keys=keys).items["Q1"]
    assert item.partial_credit == tuple((letter, 0.5) for letter in letters)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_marking_may_come_from_a_joined_file(suffix):
    read(CHOICE, SHORT, NUMBER)
    rows = [
        ["id", "Partial credit", "Answer case", "Answer unit"],
        *(["Q1", "B: 1/2", "", "-"], ["Q2", "no", "Exact", ""], ["Q3", "", "", "m/s"]),
    ]
    path = Path(f"marks.{suffix}")
    if suffix == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    elif suffix == "json":
        path.write_text(json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]))
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    bank = read_bank([Path("bank.yaml"), path])
    choice, short, number = bank.items.values()
    assert choice.partial_credit == (("B", 0.5),)
    assert (short.answer_case, number.answer_unit, bank.warnings) == ("exact", "m/s", ())


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (f'{CHOICE}, partial_credit: "B, D: 0.5"', r"Write B \| D"),
        (f'{CHOICE}, partial_credit: "B: 50"', "from -1 to 1"),
        (f'{CHOICE}, partial_credit: "F: 0.5"', "no such option"),
        (f'{CHOICE}, partial_credit: "A: 0.5"', "which is right"),
        (f'{CHOICE}, partial_credit: "B: 0.5; b: 1"', "twice"),
        (f'{SHORT}, partial_credit: "fog: half; mist: 0.5"', "Give each answer with its share"),
        ("stem: W, response_type: choice, options: [x, y, z], key: AC", r"write A \| C"),
        (f"stem: Two, parts: [{{{CHOICE}, answer_unit: kg}}]", "part 1: answer_unit applies only"),
    ],
)
def test_a_faulty_field_is_refused(fields, message):
    with pytest.raises(InputError, match=f"line 1: item Q1: .*{message}"):
        read(fields)


@pytest.mark.parametrize(
    "fields",
    [
        *(f"{CHOICE}, {field}" for field in ("answer_unit: kg", "answer_order: any")),
        *(f"{CHOICE}, partial_credit: {cell}" for cell in ("B=0.5", "B 50%", "0.5", "{B: half}")),
        *(f"{SHORT}, answer_case: {word}" for word in ("exatc", "case sensitive", "yes")),
        *(f"{NUMBER}, {field}" for field in ("answer_case: exact", "answer_units: kg")),
        f"{CHOICE}, partial_credits: {{B: 0.5}}",
        f"{SHORT}, case_sensitive: yes",
        'stem: Why, key: Heat, partial_credit: "Warmth: 0.5"',
        f'stem: Two, parts: [{{{CHOICE}}}], partial_credit: "B: 0.5"',
        f"stem: Two, parts: [{{{CHOICE}}}], answer_order: unordered",
    ],
)
def test_a_field_without_effect_is_named(fields):
    (warning,) = read(fields).warnings
    assert warning.kind is Kind.UNUSED_MARKING
    assert "Q1" in warning.text and "line 1" in warning.text


@pytest.mark.parametrize(
    ("field", "column", "value"),
    [
        ("answer_unit: Unit 3", "answer_unit", "Unit 3"),
        ("partial_credit: yes", "partial_credit", "yes"),
        ('partial_credit: "see: rubric"', "partial_credit", "see: rubric"),
        ("partial_credit: {allowed: yes}", "partial_credit_allowed", "yes"),
        ("answer_case: upper", "answer_case", "upper"),
        ("answer_order: ascending", "answer_order", "ascending"),
    ],
)
def test_a_column_of_the_teams_own_stays_an_attribute(field, column, value):
    bank = read(f"{NUMBER}, {field}", f"stem: Two, parts: [{{{CHOICE}}}]")
    item = bank.items["Q1"]
    assert item.cells[column] == value
    assert (item.answer_unit, item.partial_credit, bank.warnings) == ("", (), ())


def test_any_text_is_read_or_refused_and_what_is_written_is_read_back():
    chance = random.Random(1)
    pieces = [*"B:;,\"'{}\\/%-½ \n", "0.5", "1", ": 1", "; ", "1/0", "é"]
    for _ in range(4000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 9)))
        with suppress(Diagnostic):
            assert all(answer and -1 <= share <= 1 for answer, share in parse_partial_credit(text))
        if answer := " ".join(text.split()):
            credits = ((answer, 0.5), (answer + "x", -1))
            assert parse_partial_credit(format_partial_credit(credits)) == credits
