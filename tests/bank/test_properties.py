"""Any file gives a bank or an `InputError`, and any bank reads the same from every format."""

import json

import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from sphinx_testform.bank.cleaning import clean_text
from sphinx_testform.bank.spreadsheet import csv_text
from sphinx_testform.errors import InputError
from tests.bank.files import content, read, workbook, write

HEADERS = st.sampled_from(
    [
        *("id", "stem", "key", "Answer", "options", "option_a", "option_b", "option_k", "model"),
        *("a", "b", "c", "d", "A", "B", "C", "b1", "b2", "steps", "p_value", "lines", "shuffle"),
        *("stimulus", "enemies", "x", "", "#", "items", "stimuli", "irt", "text"),
    ]
)
CELLS = st.sampled_from(
    [
        *("", "", "Q1", "Q2", "A", "b", "0", "1", "0.5", "0,5", "1,234", "1.234", "-1", "1e400"),
        *("50%", "NA", "GR", "3PL", "no", "[1]", "[[1]]", "'=", ",", "Total", "٣", "²", "007"),
    ]
) | st.text(max_size=4)
TREES = st.recursive(
    CELLS | st.none() | st.booleans() | st.floats(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(HEADERS, inner, max_size=4),
    max_leaves=8,
)
PROSE = st.text("ab 1.,;|\t\n\"'=-#:é−\\", min_size=1, max_size=8).map(clean_text).filter(bool)


def assert_bank_or_refusal(*files, **options):
    try:
        bank = read(*files, **options)
    except InputError as error:
        assert error.problems and all(error.problems)
        return
    for item in bank.items.values():
        assert not item.options or set(item.key) <= set("ABCDEFGHIJ"[: len(item.options)])
        assert item.stimulus is None or item.stimulus in bank.stimuli
        assert all(type(cell) in (str, float) and cell != "" for cell in item.cells.values())


@st.composite
def tables(draw):
    headers = ["id", *draw(st.lists(HEADERS, max_size=5, unique=True))]
    row = st.lists(CELLS, min_size=len(headers), max_size=len(headers))
    return [headers, *draw(st.lists(row, max_size=3))]


@settings(max_examples=300)
@given(st.lists(tables(), min_size=1, max_size=2), st.sampled_from([None, ",", "."]))
def test_any_tables(grids, decimal):
    assert_bank_or_refusal(*map(csv_text, grids), decimal=decimal)


@given(
    st.binary(max_size=40), st.sampled_from([b"", b"id,stem\n", b"- id: ", b"\xff\xfe", b"PK\3\4"])
)
def test_any_bytes(tail, head):
    for name in ("bank.csv", "bank.yaml", "bank.json"):
        assert_bank_or_refusal(write(name, head + tail))


@given(st.text("-:[]{},&*!|>'\"#?%<\\ \n\tida1", max_size=25))
def test_any_yaml_punctuation(text):
    assert_bank_or_refusal(write("bank.yaml", text))


@given(TREES, st.dictionaries(HEADERS, TREES, max_size=3))
def test_any_tree(tree, fields):
    for document in (tree, [{"id": "Q1", **fields}]):
        assert_bank_or_refusal(write("bank.json", json.dumps(document)))
        assert_bank_or_refusal(write("bank.yaml", yaml.safe_dump(document)))


@settings(max_examples=40)
@given(st.integers(0, 4000), st.binary(min_size=1, max_size=4))
def test_any_damaged_workbook(place, damage):
    raw = workbook(Items=[["id", "b"], ["Q1", 1]]).read_bytes()
    assert_bank_or_refusal(raw[:place] + damage + raw[place + len(damage) :])


@given(st.lists(st.tuples(PROSE, PROSE, PROSE, st.floats(-5, 5)), min_size=1, max_size=4))
def test_every_format_gives_back_what_was_written(drawn):
    headers = ["id", "key", "stem", "option_a", "option_b", "b"]
    rows = [[f"-{number}x", "B", *row] for number, row in enumerate(drawn)]
    records = [dict(zip(headers, row, strict=True)) for row in rows]
    bank = read(csv_text([headers, *reversed(rows)]))
    assert [item.cells for item in bank.items.values()] == records
    assert content(read(write("bank.json", json.dumps(records)))) == content(bank)
    assert content(read(write("bank.yaml", yaml.safe_dump(records)))) == content(bank)
