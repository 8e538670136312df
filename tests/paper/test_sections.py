"""Sections, from measuring through assembly to every printed file."""

import re

import pytest

from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.problem import Problem
from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import SENTENCE, choice, page_texts, paper_spec, rows_of

ROWS = [
    choice("a1", "Alpha?", part=1, stimulus="s"),
    choice("a2", "Beta?", part=1, stimulus="s", key="B"),
    choice("b1", "Wide " + "m" * 40, part=2),
    {"id": "c1", "stem": "Essay.", "part": 3},
]
SECTIONS = [
    {
        **{"name": "I", "title": "Reading", "where": "part == 1", "length": 2},
        **{"directions": "Read **all**.", "minutes": 35, "stop": True, "first_number": 91},
    },
    {
        **{"name": "II", "where": "part == 2", "length": 1, "first_number": 1},
        **{"columns": 1, "start": "right-page"},
    },
    {"name": "III", "where": "part == 3", "length": 1, "columns": 1, "start": "continue"},
]


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    """The passage fills page 1, and b1 is too wide for a page of two."""
    folder = tmp_path_factory.mktemp("sections")
    bank = make_bank(ROWS, [{"id": "s", "text": "Passage. " + SENTENCE * 82}], "markdown")
    spec = paper_spec(
        length=4,
        page={"columns": 2},
        labels=["ABCD", "FGHJ"],
        sections=SECTIONS,
        booklet={"points": True, "two_sided": True, "answer_sheet": "attached"},
    )
    typesetter = Typesetter.standalone()
    measurement = typesetter.measure(bank, spec)
    assert not measurement.unprintable
    problem = Problem(bank, spec, measurement.heights)
    typesetter.print_edition(Edition("test", problem, solve(problem)), folder)
    return folder


def test_headings_numbers_and_marks(exam):
    pages = page_texts(exam / "test-A.pdf", "-raw")[2:5]
    assert pages[0].startswith(
        "test · Reading Form A Reading Questions 91 to 92 · Time: 35 min · 2 points Read all. "
        "Questions 91 to 92 refer to the following. Passage."
    )
    assert "91 Alpha? [1 point] A red" in pages[1]
    assert "92 Beta? [1 point] F red" in pages[1]
    assert "Go on to the next page" in pages[0]
    assert pages[1].endswith("Do not go on until told to. STOP")
    assert re.match("test Form A II Question 1 · 1 point 1 Wide.* III Question 2 .*STOP", pages[2])


def test_the_sheet_and_the_key_go_by_section(exam):
    assert (
        "Reading 91 A B C D 92 F G H J II 1 A B C D III Question 2 · Answer in the booklet"
        in page_texts(exam / "test-A.pdf", "-raw")[6]
    )
    (key,) = page_texts(exam / "test-A-key.pdf", "-raw")
    assert re.search("Points: 4 Reading · Points: 2 .* 92 G 1 2 a2 II · Points: 1 .* 1 A 1 3", key)
    assert rows_of(exam / "test-A-key.csv")[::3] == [
        ["position", "id", "key", "page", "section", "number", "points"],
        ["3", "b1", "A", "3", "II", "1", "1"],
    ]


def test_large_print_keeps_starts_and_stops(tmp_path):
    rows = [choice("a1", part=1, stimulus="s"), choice("b1", part=2)]
    bank = make_bank(rows, [{"id": "s", "text": "Passage. " + SENTENCE * 25}])
    spec = paper_spec(
        length=2,
        sections=[SECTIONS[0] | {"length": 1}, SECTIONS[1]],
        booklet={"large_print": True, "answer_sheet": "attached"},
    )
    typesetter = Typesetter.standalone()
    problem = Problem(bank, spec, typesetter.measure(bank, spec).heights)
    typesetter.print_edition(Edition("test", problem, solve(problem)), tmp_path)
    pages = page_texts(tmp_path / "test-A-large.pdf")
    assert re.search("Time: 35 min.*Passage.*Go on to", pages[1])
    assert re.search("91 Which.*Page 2.*STOP", pages[2])
    assert re.search("intentionally blank.*Page 3.*STOP", pages[3])
    assert re.search("II Question 1 1 Which.*Page 4 STOP", pages[4])


def test_a_bank_without_text_has_the_headings_that_it_is_given(tex_runs):
    sections = [{"name": "I", "lines": 3}, {"name": "II"}]
    spec = paper_spec(length=2, page={"lines": 40}, sections=sections)
    heights = Typesetter.standalone().measure(make_bank([{"id": "a", "lines": 5}]), spec).heights
    assert (heights.headings, tex_runs) == ({"I": 3}, [])


def test_a_heading_that_cannot_print_is_named():
    spec = paper_spec(sections=[{"name": "I", "directions": "Rule.\n\n" * 50}])
    with pytest.raises(InputError, match=r"heading of section I.* move them to booklet\.front"):
        Typesetter.standalone().measure(make_bank([choice("a")]), spec)
