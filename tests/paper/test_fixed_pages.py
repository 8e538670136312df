import pytest

from sphinx_testform.common.errors import InputError
from sphinx_testform.edition.fixed_pages import read_fixed_pages
from sphinx_testform.spec.reader import load_spec
from tests.builders import make_bank
from tests.paper.helpers import page_texts, printed

BANK = make_bank([{"id": "a", "lines": 5}], markup="markdown")


def spec_in(folder, booklet, more="", **files):
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_bytes(text.encode())
    fields = f"length: 1\npage: {{lines: 40}}\nbooklet: {{answer_sheet: attached, {booklet}}}\n"
    (folder / "spec.yaml").write_text(fields + more)
    return load_spec(folder / "spec.yaml")


@pytest.mark.parametrize(
    ("booklet", "more", "before"),
    [
        ("front: f.md", "", 2),
        ("front: f.md", "rules: [{rule: together, within: spread}]", 3),
        ("two_sided: true", "", 2),
    ],
)
def test_a_blank_page_brings_page_1_to_its_side_where_that_matters(tmp_path, booklet, more, before):
    printed(BANK, tmp_path, spec_in(tmp_path, booklet, more, f_md="Sample"))
    assert "Item a" in page_texts(tmp_path / "test-A.pdf")[before]


def test_a_long_text_runs_on_and_ends_a_padded_booklet(tmp_path):
    words = [f"w{number}" for number in range(60)]
    printed(BANK, tmp_path, spec_in(tmp_path, "back: b.md, pad_to: 4", b_md="\n\n".join(words)))
    pages = page_texts(tmp_path / "test-A.pdf")
    assert len(pages) == 8
    assert [word for word in " ".join(pages[6:]).split() if word in words] == words


def test_a_page_that_cannot_print_is_named(tmp_path):
    with pytest.raises(InputError, match=r"b\.md: it runs \d+ pt out of the margin"):
        printed(BANK, tmp_path, spec_in(tmp_path, "back: b.md", b_md="m" * 200))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.md", r"booklet\.front: .*gone\.md: there is no such file"),
        ("empty.md", "has nothing to print"),
        ("bad.pdf", r"bad\.pdf is a damaged"),
        ("bad.md", r"bad\.md: .*gone\.png"),
        ("bank.csv", r"name a file of text in the bank's markup"),
    ],
)
def test_a_file_that_cannot_be_used_is_named(tmp_path, name, message):
    files = {"empty_md": "\n", "bad_pdf": "text", "bad_md": "![](gone.png)"}
    with pytest.raises(InputError, match=message):
        read_fixed_pages(BANK, spec_in(tmp_path, f"front: {name}", **files))


def test_line_endings_are_no_change(tmp_path):
    spec = spec_in(tmp_path, "front: [a.md, b.md]", a_md="x\r\n\r\ny", b_md="x\n\ny")
    first, second = read_fixed_pages(BANK, spec)
    assert first.sources == second.sources == (b"x\n\ny",)
