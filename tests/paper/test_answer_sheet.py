from sphinx_testform.paper.typesetter import Typesetter
from tests.builders import make_bank
from tests.paper.helpers import choice, edition_of, page_texts, paper_spec


def sheet_pages(folder, kinds):
    rows = [
        choice(f"q{n:03}") if kind == "c" else {"id": f"q{n:03}", "stem": "Why?", "answer_lines": 1}
        for n, kind in enumerate(kinds)
    ]
    bank, spec, typesetter = make_bank(rows), paper_spec(), Typesetter.standalone()
    heights = typesetter.measure(bank, spec).heights
    typesetter.print_edition(edition_of(bank, spec, heights), folder)
    (sheet,) = folder.rglob("*-answer-sheet.pdf")
    return page_texts(sheet)


def test_a_long_sheet_has_every_bubble_and_no_page_without_one(tmp_path):
    pages = sheet_pages(tmp_path, "c" * 600 + "w" * 200)
    assert all("A B C D" in page for page in pages)
    assert sum(page.count("A B C D") for page in pages) == 600
