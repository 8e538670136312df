import re
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader

from sphinx_testform.common.errors import CheckError, InputError
from sphinx_testform.content.nodes import Paragraph, Text
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.paper.engine.settings import Settings
from sphinx_testform.paper.typesetter import Typesetter
from sphinx_testform.words import load_words
from tests.builders import make_bank
from tests.paper.helpers import (
    ENGINES,
    SENTENCE,
    choice,
    edition_of,
    page_texts,
    paged,
    paper_spec,
    picture,
    printed,
    rows_of,
)


def paragraphs(count):
    return tuple(Paragraph((Text(f"Rule {number}."),)) for number in range(count))


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    """Form A leaves page 2 empty. Its version has another order, and shuffled options."""
    folder = tmp_path_factory.mktemp("exam")
    rows = [
        choice("one", "First?", key="B", rationale="Grass is B."),
        choice("two", "Second?", key="AC", stimulus="s"),
        {"id": "three", "stem": "Third?", "key": "=Any long model answer", "stimulus": "s"},
        {"id": "four", "lines": 5, "key": "E"},
    ]
    bank = make_bank(rows, [{"id": "s", "text": "A passage."}])
    spec = paper_spec(
        title="Maths & more",
        versions={"count": 2},
        booklet={"pad_to": 4, "candidate_fields": ["School"]},
        words={"stop": "THE END"},
    )
    typesetter = Typesetter.standalone()
    heights = typesetter.measure(bank, spec).heights
    pages = {"one": 1, "two": 3, "three": 3, "four": 4}
    placements = tuple(Placement(id_, Spot(page)) for id_, page in pages.items())
    forms = [
        Form("A", placements, {"s": (Spot(3),)}),
        paged(bank, spec, heights, ["four", "two", "three", "one"], "A-2", {"one": "DCAB"}, "A"),
    ]
    edition = edition_of(bank, spec, heights, forms, instructions=paragraphs(2))
    assert sorted(typesetter.print_edition(edition, folder)) == sorted(folder.iterdir())
    return folder


def test_the_files(exam):
    kinds = (".pdf", "-key.pdf", "-key.csv", "-answer-sheet.pdf")
    names = {f"test-{form}{kind}" for form in ("A", "A-2") for kind in kinds}
    assert {path.name for path in exam.iterdir()} == names | {"test-A-versions.csv"}


def test_the_booklet_follows_its_plan(exam):
    cover, *pages = page_texts(exam / "test-A.pdf")
    assert cover.startswith("Maths & more Form A Questions: 4 · Pages: 4 School Instructions Rule")
    head, go_on = "Maths & more Form A", "Go on to the next page ▶"
    options, blank = "A red B green C blue D white", "This page is intentionally blank."
    assert pages == [
        f"{head} 1 First? {options} Page 1 {go_on}",
        f"{head} {blank} Page 2 {go_on}",
        f"{head} Questions 2 to 3 refer to the following. A passage. "
        f"2 Second? Choose all that apply. {options} 3 Third? Page 3 {go_on}",
        f"{head} 4 Item four Page 4 THE END",
        *(f"{head} {blank} Page {page}" for page in (5, 6, 7)),
    ]


def test_keys_follow_shuffled_options(exam):
    assert "4 First? A white B blue C red D green" in page_texts(exam / "test-A-2.pdf")[1]
    assert rows_of(exam / "test-A-2-key.csv") == [
        ["position", "id", "key", "page"],
        ["1", "four", "E", "1"],
        ["2", "two", "AC", "1"],
        ["3", "three", "'=Any long model answer", "1"],
        ["4", "one", "D", "1"],
    ]
    assert rows_of(exam / "test-A-versions.csv")[:2] == [
        ["id", "A position", "A key", "A-2 position", "A-2 key"],
        ["one", "1", "B", "4", "D"],
    ]
    (key,) = page_texts(exam / "test-A-2-key.pdf")
    for words in ("4 D 1 one", "one 1: B 4: D", "Any long model answer", "Grass is B.", "B→D"):
        assert words in key


def test_the_answer_sheet_has_each_question_s_bubbles(exam):
    (sheet,) = page_texts(exam / "test-A-answer-sheet.pdf")
    assert "School" in sheet
    assert "1 A B C D 2 A B C D 3 Answer in the booklet 4 A B C D E" in sheet


def test_a_written_key_names_a_character_that_cannot_be_printed(tmp_path):
    keys = {"a": "ok 🙂", "b": "A long model answer with 💡", "c": "é"}
    printed(make_bank([{"id": id_, "stem": "Why?", "key": k} for id_, k in keys.items()]), tmp_path)
    (key,) = page_texts(tmp_path / "test-A-key.pdf")
    for words in ("ok [slightly smiling face]", "with [electric light bulb]", "3 é 1 c"):
        assert words in key


def test_a_long_form_has_every_row_in_its_key_and_sheet(tmp_path):
    rows = [choice(f"q{n:03}", options=tuple("0123456789"), key="J") for n in range(1, 132)]
    printed(make_bank(rows), tmp_path)
    key = " ".join(page_texts(tmp_path / "test-A-key.pdf"))
    assert len(re.findall(r"\d+ J \d+ q\d+", key)) == len(rows)
    pages = page_texts(tmp_path / "test-A-answer-sheet.pdf")
    assert [page.count("Name Candidate number") for page in pages] == [1, 1, 1]
    numbers = re.findall(r"(\d+) A B C D E F G H I J", " ".join(pages))
    assert sorted(map(int, numbers)) == list(range(1, 132))


@pytest.mark.parametrize(
    ("id_", "paper"),
    [("history-q-", "a4paper"), ("a long name with many words " * 3, "a4paper"), ("q", "a5paper")],
)
def test_a_key_fits_its_pages_whatever_the_ids_and_the_paper(tmp_path, id_, paper):
    settings = Settings(
        "xelatex", language="pt", elements={"papersize": paper, "pointsize": "12pt"}
    )
    bank = make_bank(choice(f"{id_}{n:03}") for n in range(1, 51))
    printed(bank, tmp_path, typesetter=Typesetter(settings))
    pages = page_texts(tmp_path / "test-A-key.pdf", "-raw")
    assert "001" in pages[0]
    assert all(" ".join(pages).count(f"{n:03}") == 1 for n in range(1, 51))


@pytest.mark.parametrize("engine", ENGINES)
def test_no_language_repeats_a_hyphen_at_a_line_break(tmp_path, engine):
    bank = make_bank([choice("a", "guarda-chuva x-y " * 40)])
    printed(bank, tmp_path, typesetter=Typesetter(Settings(engine, language="pt")))
    assert page_texts(tmp_path / "test-A.pdf")[1].count("-") == 80


def test_a_table_as_an_option_stands_beside_its_letter(tmp_path):
    options = ["| cell |\n|-|\n| 1 |", "words\n\nmore"]
    printed(make_bank([choice("a", options=options)], markup="markdown"), tmp_path)
    command = ["pdftotext", "-bbox", str(tmp_path / "test-A.pdf"), "-"]
    boxes = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    cell, words = map(float, re.findall(r'xMin="([\d.]+)"[^>]*>(?:cell|words)<', boxes))
    assert abs(cell - words) < 10


def test_a_long_title_runs_over_lines_in_the_head(tmp_path):
    printed(make_bank([choice("a")]), tmp_path, paper_spec(title=SENTENCE * 3))
    head = PdfReader(tmp_path / "test-A.pdf").pages[1].extract_text()
    assert sum("fox" in line for line in head.splitlines()) == 2


def test_a_passage_flows_over_columns_and_loses_nothing(tmp_path):
    words = [f"w{number}" for number in range(500)]
    table = "| Head | b |\n|-|-|\n" + "".join(f"| r{row} | x |\n" for row in range(40))
    stimuli = [{"id": "s", "text": " ".join(words) + "\n\n" + table}]
    bank = make_bank([choice("a", stimulus="s")], stimuli, "markdown")
    spec = paper_spec(page={"lines": 30, "columns": 2})
    pieces = printed(bank, tmp_path, spec).heights.stimuli["s"]
    text = " ".join(page_texts(tmp_path / "test-A.pdf", "-raw"))
    assert re.findall(r"\b[wr]\d+", text) == words + [f"r{row}" for row in range(40)]
    assert text.count("(continued)") == len(pieces) - 1 >= 3
    assert "(continued) Head b" in text


def test_large_print_is_paged_anew_and_keeps_page_rules(tmp_path):
    rows = [
        choice("a", "Alpha?", kind="x"),
        choice("b", "Beta?", kind="x"),
        choice("c", "Start " + SENTENCE * 30 + "finish?"),
        choice("d", "Delta?", stimulus="s"),
        choice("e", "Epsilon?", stimulus="s"),
        {"id": "f", "lines": 50},
    ]
    bank = make_bank(rows, [{"id": "s", "text": "Passage. " + SENTENCE * 11}])
    rules = [{"rule": "apart", "where": 'kind == "x"', "page": True}, {"rule": "together"}]
    spec = paper_spec(rules=rules, booklet={"large_print": True})
    printed(bank, tmp_path, spec, instructions=paragraphs(20))
    pages = page_texts(tmp_path / "test-A-large.pdf")
    words = ("Rule 19", "Alpha", "Beta", "Start", "finish", "Passage", "Epsilon", "Item f")
    found = [next(n for n, page in enumerate(pages) if word in page) for word in words]
    assert found == [1, 3, 4, 5, 6, 7, 7, 8]
    assert re.search("Large print.*Do not open.*Rule 0", pages[0])
    assert "intentionally blank" in pages[2]
    assert "Page 1" in pages[3]


def test_an_empty_lead_takes_no_room_and_the_words_follow_the_test_s_language(tmp_path):
    bank = make_bank([choice("a", stimulus="s")], [{"id": "s", "text": "A tank."}])
    words = {"refer_one": "", "refer_many": ""}
    spec = paper_spec(words=words, language="es", booklet={"answer_sheet": "attached"})
    assert printed(bank, tmp_path, spec).heights.stimuli == {"s": (3,)}
    assert page_texts(tmp_path / "test-A.pdf")[1].startswith("test Forma A A tank. 1 Which")


def test_what_large_print_cannot_hold_is_named(tmp_path):
    bank = make_bank([choice("wide", "m" * 45)])
    with pytest.raises(InputError, match="item wide cannot be set in large print: it runs"):
        printed(bank, tmp_path, paper_spec(booklet={"large_print": True}))


def test_long_instructions_shrink_and_then_are_refused(tmp_path):
    bank = make_bank([choice("a")])
    printed(bank, tmp_path, instructions=paragraphs(26))
    assert "Rule 25." in page_texts(tmp_path / "test-A.pdf")[0]
    with pytest.raises(InputError, match="cover does not fit on one page"):
        printed(bank, tmp_path, instructions=paragraphs(60))
    assert not list(tmp_path.iterdir())


def test_a_title_that_cannot_print_is_named(tmp_path):
    with pytest.raises(InputError, match=r"the title.*U.4E2D"):
        printed(make_bank([choice("a")]), tmp_path, paper_spec(title="中"))


def test_a_wrong_height_fails_and_leaves_no_file(tmp_path, tex_runs):
    bank, spec, out = make_bank([choice("a")]), paper_spec(), tmp_path / "out"
    typesetter = Typesetter.standalone(cache=tmp_path / "cache")
    printed(bank, out, spec, typesetter)
    with pytest.raises(CheckError, match="item a takes 4 lines, not the planned 3"):
        typesetter.print_edition(edition_of(bank, spec, Heights(50, {"a": 3})), out)
    assert not list(out.iterdir())
    tex_runs.clear()
    typesetter.measure(bank, spec)
    assert len(tex_runs) == 1


def test_a_page_that_is_too_full_fails(tmp_path):
    bank = make_bank([{"id": id_, "lines": 40} for id_ in "ab"])
    edition = edition_of(bank, paper_spec(), Heights(80, {"a": 40, "b": 40}))
    with pytest.raises(CheckError, match="page 1, column 1 is too full for item a, item b"):
        Typesetter.standalone().print_edition(edition, tmp_path)


@pytest.mark.parametrize(
    ("preamble", "message"),
    [
        (r"\AtEndDocument{\null\newpage}", "3 pages, not the planned 2"),
        (r"\newcommand\testformletter[1]{\llap{#1\kern9em}}", "item a is not wholly inside page 1"),
        (r"\geometry{vmargin=3mm}", "off the paper"),
        (r"\pdfmapline{=ec-qtmr Times-Roman}", "Times-Roman is not embedded"),
    ],
)
def test_the_finished_pdf_is_checked(tmp_path, preamble, message):
    typesetter = Typesetter(Settings(elements={"preamble": preamble}))
    with pytest.raises(CheckError, match=message):
        printed(make_bank([choice("a")]), tmp_path, typesetter=typesetter)


@pytest.mark.parametrize(
    "elements", [{"preamble": r"\usepackage{lastpage}"}, {"extraclassoptions": "twocolumn"}]
)
def test_settings_meant_for_the_projects_own_pdf_do_no_harm(tmp_path, elements):
    printed(make_bank([choice("a")]), tmp_path, typesetter=Typesetter(Settings(elements=elements)))
    assert len(page_texts(tmp_path / "test-A.pdf")) == 2


def test_punctuation_may_hang_in_the_margin(tmp_path):
    stimuli = [{"id": "s", "text": "“Go,” she said.\n\n— Now.\n\n" + "“Word,” — " * 60}]
    settings = Settings(elements={"preamble": r"\usepackage{microtype}"})
    spec = paper_spec(booklet={"large_print": True})
    printed(make_bank([choice("a", stimulus="s")], stimuli), tmp_path, spec, Typesetter(settings))
    assert "she said" in page_texts(tmp_path / "test-A-large.pdf")[1]


def test_a_reference_that_would_print_as_question_marks_fails(tmp_path):
    preamble = r"\usepackage{lastpage}\newcommand\testformfooter[2]{#1 of \pageref{LastPage}}"
    typesetter = Typesetter(Settings(elements={"preamble": preamble}))
    with pytest.raises(InputError, match='the reference to "LastPage"'):
        printed(make_bank([choice("a")]), tmp_path, typesetter=typesetter)


def test_only_changed_files_are_compiled_and_old_ones_go(tmp_path, tex_runs):
    bank, spec, out = make_bank([choice("a")]), paper_spec(), tmp_path / "out"
    typesetter = Typesetter.standalone(cache=tmp_path / "cache")
    heights = printed(bank, out, spec, typesetter).heights

    def compiled(edition):
        tex_runs.clear()
        typesetter.print_edition(edition, out)
        return len(tex_runs)

    edition = edition_of(bank, spec, heights)
    assert compiled(edition) == 0
    (out / "test-A.pdf").write_text("damaged")
    assert compiled(edition) == 1
    assert compiled(edition_of(make_bank([choice("a", key="B")]), spec, heights)) == 1
    renamed = replace(edition.form("A"), name="B")
    assert compiled(edition_of(bank, spec, heights, [renamed])) == 3
    assert not list(out.glob("test-A*"))


@pytest.mark.parametrize("engine", ENGINES)
def test_two_builds_give_the_same_bytes(engine, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    builds = []
    for name in ("here", "somewhere élse"):
        folder = tmp_path / name
        folder.mkdir()
        picture(folder / "p.png", 90, 60)
        bank = make_bank([choice("a", "$x^2$ ![](p.png)")], markup="markdown", folder=folder)
        printed(bank, folder / "out", typesetter=Typesetter.standalone(engine, tmp_path / "cache"))
        builds.append({path.name: path.read_bytes() for path in (folder / "out").iterdir()})
    assert "test-A.pdf" in builds[0]
    assert builds[0] == builds[1]


@pytest.mark.parametrize("language", ["pt", "es", "fr", "de"])
def test_every_language_has_its_own_words_with_the_same_placeholders(language):
    english, words = load_words("booklet", "en", {}), load_words("booklet", language, {})
    same = {name for name in english if words[name] == english[name]}
    same.discard("section_rule")  # It has placeholders and no words.
    shared_words = "Item|Name|Page|Question|[Pp]oint|Theta|bonus"
    assert all(re.search(shared_words, words[name]) for name in same)
    for name, phrase in english.items():
        placeholders = sorted(re.findall(r"\{\w+\}", phrase))
        assert sorted(re.findall(r"\{\w+\}", words[name])) == placeholders
