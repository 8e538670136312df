from pypdf import PdfReader

from tests.projects import PAPER_SPEC, Project, item_row


def test_an_item_with_more_options_than_labels_is_only_listed(tmp_path):
    project = Project.create(tmp_path, PAPER_SPEC + "labels: [FGHJ]\n")
    project.save_rows([item_row(0), item_row(1, option_e="99"), item_row(2)])
    project.testform("proof", ".", "quiz", "--to", "all.pdf").expect(0, "1 cannot be used: Q01")
    pages = PdfReader(tmp_path / "all.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    unusable, _, printed = text.partition("As they will print")
    assert "Q01" in unusable and "more options than the labels FGHJ" in unusable
    assert "Q00" in printed and "Q02" in printed and "Q01" not in printed
