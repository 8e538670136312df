"""An item that is taller than a column runs on, and the plan counts each piece."""

import re
from itertools import permutations

import pytest

from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import choice, edition_of, page_texts, paged, paper_spec

SPEC = paper_spec(page={"lines": 30}, booklet={"large_print": True, "answer_sheet": "attached"})


def listing(name, lines):
    return "```\n" + "".join(f"{name}{number}\n" for number in range(lines)) + "```"


OPTIONS = (listing("x", 18), listing("y", 4), listing("z", 13))
ROWS = [
    choice("code", f"Read.\n\n{listing('w', 32)}\n\nWhat prints?"),
    {"id": "essay", "stem": "Discuss.", "answer_lines": 25},
    {"id": "full", "stem": "line\\\n" * 28 + "end", "answer_lines": 0},
    {"id": "unwritten", "lines": 70},
    *(choice(f"order{n}", options=order) for n, order in enumerate(permutations(OPTIONS))),
]


@pytest.fixture(scope="module")
def heights():
    return Typesetter.standalone().measure(make_bank(ROWS, markup="markdown"), SPEC).heights


def test_only_what_overfills_a_column_is_cut(heights):
    assert heights.pieces("full") == (30,)
    assert heights.pieces("unwritten") == (30, 30, 10)
    assert [len(heights.pieces(id_)) for id_ in ("code", "essay")] == [2, 3]


def test_the_cuts_fall_alike_in_any_order_of_the_options(heights):
    (pieces,) = {heights.pieces(f"order{n}") for n in range(6)}
    assert len(pieces) == 3


def test_pieces_are_marked_and_lose_nothing(heights, tmp_path):
    bank, ids = make_bank(ROWS, markup="markdown"), ["code", "essay", "order0", "unwritten"]
    form = paged(bank, SPEC, heights, ids, options={"order0": "CAB"})
    Typesetter.standalone().print_edition(edition_of(bank, SPEC, heights, [form]), tmp_path)
    lines = [
        f"{name}{n}"
        for name, count in zip("wzxy", (32, 13, 18, 4), strict=True)
        for n in range(count)
    ]
    for file in ("test-A.pdf", "test-A-large.pdf"):
        pages = page_texts(tmp_path / file, "-raw")
        text = " ".join(pages)
        assert re.findall(r"\b[w-z]\d+", text) == lines
        ends = re.findall(r"Question (\d) continues\.", text)
        assert ends == re.findall(r"(\d) \(continued\)", text)
        assert set(ends) == {"1", "2", "3"}
        assert "What prints? A red" in pages[2]
