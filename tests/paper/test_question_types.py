"""One booklet with every type of question, labels, points and all that can be bound with it."""

import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.items.number_keys import parse_number_key
from sphinx_testform.paper.documents.number_grids import NumberGrid, choose_number_grid
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.inclusion import write_booklet_inclusion
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.spec.reader import load_spec
from tests.builders import make_bank
from tests.paper.helpers import (
    choice,
    edition_of,
    page_texts,
    paged,
    paper_spec,
    pdf_of_pages,
    rows_of,
)

BANK = """
- {id: a, stem: Noble?, options: [neon, iron, zinc], key: A}
- {id: b, response_type: multiple, stem: Metals?, options: [tin, neon], key: A, points: 2,
   rationale: Only A.}
- {id: c, response_type: number, stem: Solve., key: 3.5, status: field}
- {id: d, response_type: short, stem: Name it., key: osmosis | diffusion}
- id: e
  response_type: match
  stem: Match.
  options: [nitrate, sulfate, acetate]
  parts: [{stem: SO4, key: B}, {stem: NO3, key: A}]
- id: f
  response_type: gaps
  stem: Boils at ____ and is ____
  parts: [{response_type: number, key: 100}, {options: [polar, apolar], key: A}]
- id: g
  stem: It burns.
  parts:
    - {stem: Find n., points: 2, answer_lines: 2, key: "0.167 mol, from 2.0 / 12.0"}
    - {stem: Sketch., points: 0.5, answer_lines: 2, answer_space: grid}
- {id: h, stem: Draw., answer_lines: 2, answer_space: blank}
- id: i
  response_type: gaps
  stem: First ____ then ____
  parts: [{options: [up, down], key: B}, {options: [up, down], key: A}]
"""
SPEC = """
length: 9
title: Types
labels: [ABCD, FGHJ]
unscored: status == "field"
booklet:
  {points: true, front: samples.md, back: [tables.pdf], two_sided: true, answer_sheet: attached,
   pad_to: 4, large_print: true}
"""


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    """The options of the match are shuffled."""
    folder = tmp_path_factory.mktemp("types")
    for name, text in (("bank.yaml", BANK), ("spec.yaml", SPEC), ("samples.md", "A **sample**")):
        (folder / name).write_text(text)
    (folder / "tables.pdf").write_bytes(pdf_of_pages((612, 792), (1200, 800)))
    bank = read_bank([folder / "bank.yaml"], [], markup="markdown")
    spec, typesetter = load_spec(folder / "spec.yaml"), Typesetter.standalone()
    heights = typesetter.measure(bank, spec).heights
    form = paged(bank, spec, heights, "abcdefghi", options={"e": "CAB"})
    typesetter.print_edition(edition_of(bank, spec, heights, [form]), folder / "out")
    return folder / "out"


@pytest.mark.parametrize("file", ["test-A.pdf", "test-A-large.pdf"])
def test_each_type_has_its_look_and_its_points(exam, file):
    text = " ".join(page_texts(exam / file, "-raw"))
    for words in (
        "1 Noble? [1 point] A neon B iron C zinc",
        "2 Metals? [2 points] Choose all that apply. F tin G neon",
        "3 Solve. [1 point] Answer:",
        "4 Name it. [1 point] Answer:",
        "5 Match. [1 point] (a) SO4 (b) NO3 A acetate B nitrate C sulfate",
        "6 Boils at (a) and is (b) [1 point] (b) F polar G apolar",
        "7 It burns. [2.5 points] (a) Find n. [2 points] (b) Sketch. [0.5 points]",
        "8 Draw. [1 point]",
        "9 First (a) then (b) [1 point] (a), (b) A up B down",
    ):
        assert words in text
    assert not re.search(r"3\.5|osmosis|100|0\.167|scored", text)


def test_only_the_key_knows_what_is_unscored(exam):
    assert "Points: 11.5" in page_texts(exam / "test-A.pdf")[0]
    (key,) = page_texts(exam / "test-A-key.pdf", "-raw")
    assert "Points that count: 10.5" in key
    assert "3 3.5 unscored 1 c" in key


def test_keys_have_the_labels_and_follow_the_shuffle(exam):
    assert rows_of(exam / "test-A-key.csv") == [
        ["position", "id", "key", "page", "points", "scored"],
        ["1", "a", "A", "1", "1", "yes"],
        ["2", "b", "F", "1", "2", "yes"],
        ["3", "c", "3.5", "1", "0", "no"],
        ["4", "d", "osmosis | diffusion", "1", "1", "yes"],
        ["5", "e", "(a) C; (b) B", "1", "1", "yes"],
        ["6", "f", "(a) 100; (b) F", "1", "1", "yes"],
        ["7", "g", "(a) 0.167 mol, from 2.0 / 12.0", "1", "2.5", "yes"],
        ["8", "h", "", "1", "1", "yes"],
        ["9", "i", "(a) B; (b) A", "2", "1", "yes"],
    ]
    (key,) = page_texts(exam / "test-A-key.pdf", "-raw")
    for words in ("2 F 2 1 b", "5a C 0.5 1 e", "7a see below", "(a) 0.167 mol", "A→F, B→G"):
        assert words in key


def test_the_answer_sheet_has_a_field_for_each_answer(exam):
    sheet = page_texts(exam / "test-A.pdf", "-raw")[4]
    assert "1 A B C 2 F G 3" in sheet
    assert "4 5a A B C 5b A B C 6a" in sheet
    assert "6b F G 7 Answer in the booklet 8 Answer in the booklet" in sheet
    assert sheet.count("9 9 9 9 9 9") == 2
    assert not list(exam.glob("*sheet*"))


@pytest.mark.parametrize("file", ["test-A.pdf", "test-A-large.pdf"])
def test_pages_are_bound_in_order_with_odd_numbers_on_the_right(exam, file):
    pages = page_texts(exam / file)
    assert len(pages) % 4 == 0
    assert pages[1] == "Form A Types A sample Page ii"
    for number, page in enumerate(pages[2:-2], 1):
        head = "Types Form A" if number % 2 else "Form A Types"
        assert page.startswith(head)
        assert f"Page {number}" in page
    assert re.search("(STOP|▶) Page 1$", pages[2])
    sheet = [number for number, page in enumerate(pages, 1) if "Answer sheet" in page]
    assert sheet[0] % 2 == 1
    assert all("Name" in pages[number - 1] for number in sheet)
    reader = PdfReader(exam / file)
    assert pages[-2:] == ["", ""]
    assert all("/XObject" in page["/Resources"] for page in reader.pages[-2:])
    assert reader.page_labels[:4] == ["i", "ii", "1", "2"]
    assert write_booklet_inclusion(exam / file).endswith("{page}{-2}")


def test_an_unscored_item_may_not_print_no_points():
    bank = make_bank([choice("a", status="field")])
    bank = replace(bank, items={"a": replace(bank.items["a"], points=0)})
    spec = paper_spec(unscored='status == "field"', booklet={"points": True})
    assert "would tell a candidate" in Typesetter.standalone().measure(bank, spec).unprintable["a"]


@pytest.mark.parametrize(
    ("letter", "shown", "key", "warning"),
    [
        (r"(\the\numexpr`#1-64\relax)", "1 1 2", "2", 'labels: ["12"]'),
        (r"\romannumeral\numexpr`#1-64\relax", "1 A B", "B", "cannot follow"),
        ("(#1)", "1 A B", "B", None),
    ],
)
def test_sheet_and_key_follow_a_hook_that_relabels_or_say_so(tmp_path, letter, shown, key, warning):
    bank, spec = make_bank([choice("a", options=("x", "y"), key="B")]), paper_spec()
    preamble = rf"\newcommand\testformletter[1]{{{letter}}}"
    typesetter, warnings = Typesetter(Settings(elements={"preamble": preamble})), []
    edition = edition_of(bank, spec, typesetter.measure(bank, spec).heights)
    typesetter.print_edition(edition, tmp_path, warn=warnings.append)
    assert f"fully. {shown} Page" in page_texts(tmp_path / "test-A-answer-sheet.pdf")[0]
    assert f"1 {key} 1 a" in page_texts(tmp_path / "test-A-key.pdf")[0]
    assert rows_of(tmp_path / "test-A-key.csv")[1][2] == key
    assert [warning in each.text for each in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("keys", "grid"),
    [
        (["1"], NumberGrid(6, False)),
        (["-12.75", "1/3", "3.14159265 ± 0.01", "123456", "0", "1e30 | 5"], NumberGrid(6, False)),
        (["1", "0.000125"], NumberGrid(10, True)),
        (["-6.022e-23", "1234567890"], NumberGrid(10, True)),
        (["1", "12345678901"], None),
    ],
)
def test_the_grid_is_the_smaller_that_holds_every_answer(keys, grid):
    assert choose_number_grid([parse_number_key(key) for key in keys if key]) == grid


def test_what_a_grid_holds_can_be_bubbled_and_is_read_back():
    rows = NumberGrid(10, True).rows
    answer = "−6.022E−23"
    assert all(any(row[place] == sign for row in rows) for place, sign in enumerate(answer))
    assert parse_number_key(answer) == parse_number_key("-6.022e-23") != ()
