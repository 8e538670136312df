"""Line numbers in print, held against the lines that another program reads from the PDF."""

import re
import subprocess

import pytest

from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import SENTENCE, choice, edition_of, page_texts, paged, paper_spec

WORDS = ("Aardvark", "Buffalo", "Cheetah", "Dingo")
PASSAGE = (
    "## Heading\n\n{mark}`Aardvark`Aardvark "
    + SENTENCE * 9
    + "*and {mark}`Buffalo`Buffalo.*\n\n"
    + SENTENCE * 22
    + "{question}`Emu and the others <under>` {mark}`Cheetah`Cheetah.\n\n"
    + "> Quoted\\\n> {mark}`Dingo`Dingo"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Form A has every item. B lacks the one whose words are underlined."""
    stem = " ".join(f"{word} is in line {{line}}`{word}`." for word in WORDS)
    rows = [choice("cites", stem, stimulus="p", rationale=stem), choice("under", stimulus="p")]
    bank = make_bank(rows, [{"id": "p", "text": PASSAGE, "numbered": "lines"}], "markdown")
    spec = paper_spec(page={"columns": 2}, booklet={"large_print": True})
    typesetter = Typesetter.standalone(cache=tmp_path_factory.mktemp("cache"))
    heights = typesetter.measure(bank, spec).heights
    assert len(heights.stimuli["p"]) > 1
    forms = [
        paged(bank, spec, heights, ["cites", "under"]),
        paged(bank, spec, heights, ["cites"], "B"),
    ]
    folder = tmp_path_factory.mktemp("printed")
    typesetter.print_edition(edition_of(bank, spec, heights, forms), folder)
    return folder


def passage_lines(pdf):
    text = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], encoding="utf-8")
    text = re.sub(r"\n2\s+Emu", " Emu", text)  # The number under a word is read as a new line.
    lines = text.partition("Heading\n")[2].partition("Dingo")[0].splitlines()
    is_text = re.compile(
        r"\b(The|quick|fox|jumps|lazy|dog|keeps|running|and|others|Quoted)\b|Buf|Che"
    )
    return [*filter(is_text.search, lines), "Dingo"]


def cited(pdf):
    found = re.findall(r"(\w+) is in line (\d+)", " ".join(page_texts(pdf, "-raw")))
    return {word: int(number) for word, number in found}


@pytest.mark.parametrize("name", ["A", "B", "A-large"])
def test_an_item_cites_the_line_that_the_word_is_on(folder, name):
    lines = passage_lines(folder / f"test-{name}.pdf")
    real = {word: n for n, line in enumerate(lines, 1) for word in WORDS if word in line}
    assert len(real) == len(WORDS)
    assert cited(folder / f"test-{name}.pdf") == real
    shown = {
        n: int(found[0]) for n, line in enumerate(lines, 1) if (found := re.match(r"\d+", line))
    }
    assert {n: n for n in (1, *range(5, len(lines), 5))} == shown


def test_large_print_has_its_own_numbers_and_the_key_those_of_the_booklet(folder):
    assert cited(folder / "test-A-key.pdf") == cited(folder / "test-A.pdf")
    assert cited(folder / "test-A-large.pdf") != cited(folder / "test-A.pdf")


def test_underlined_words_have_their_number_only_where_their_item_is(folder):
    with_item, without = (" ".join(page_texts(folder / f"test-{n}.pdf", "-raw")) for n in "AB")
    assert re.search(r"\b2 Emu and", with_item)
    assert re.search(r"\D Emu and", without)
