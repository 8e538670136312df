import pytest
from pypdf import PdfReader

from tests.projects import COMPUTER_SPEC, RATIONALE, Project, item_row


@pytest.fixture
def project(tmp_path):
    project = Project.create(tmp_path, COMPUTER_SPEC)
    project.save_rows(
        [
            item_row(
                9, stem="First in the file." + "\n\nMore." * 70 + " The end.", note="50% & #1"
            ),
            project.row("Q00"),
            item_row(2, stem="שלום 🙂 \\input{x}"),
            item_row(3, a="", b="", rationale="Well done 🙂"),
        ]
    )
    return project


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_a_proof_shows_the_whole_bank_with_what_cannot_be_used_first(project):
    project.testform("proof", ".", "quiz", "--to", "all.pdf").expect(0, "cannot be used: Q02, Q03")
    text = text_of(project.folder / "all.pdf")
    in_order = [
        *("2 items cannot be used", "Q02", "input{x}", "Q03", "It has no IRT parameters"),
        *("As they will print", "Q09", "First in the", "The end.", "Key B", "note: 50% & #1"),
        *("Q00", "lines", "bank.csv, row 3", "Wat is twice 5?", "topic: sums", RATIONALE),
        *("Q03", "Wat is twice 8?", "Key D", "Well done"),
    ]
    for phrase in in_order:
        assert phrase in text
        text = text.partition(phrase)[2]
    assert not (project.folder / "forms").exists()


def test_a_proof_of_some_items(project):
    project.testform("proof", ".", "quiz", "Q00", "--to", "one.pdf").expect(0, "with 1 item\n")
    (page,) = PdfReader(project.folder / "one.pdf").pages
    assert len(page.images) == 1 and "Q09" not in page.extract_text()
    project.testform("proof", ".", "quiz", "Q000", "--to", "x.pdf").expect(2, 'mean "Q00"?')
    project.testform("proof", ".", "quiz", "--to", "bank.csv").expect(2, "ends in .pdf")
