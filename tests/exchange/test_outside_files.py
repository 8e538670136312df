"""Files from outside give a result or a clear error, and touch nothing else."""

import tempfile
import zipfile
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.errors import InputError
from sphinx_testform.exchange import destination, package
from sphinx_testform.exchange.importing import import_items
from tests.exchange.samples import (
    CHOICES,
    imported,
    moodle_question,
    moodle_quiz,
    png,
    qti_item,
    zipped,
)

PICTURED = qti_item('<p><img src="a.png"/></p>' + CHOICES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY e SYSTEM "{file}">]', '[<!ENTITY a "aa"><!ENTITY e "&a;&a;">]', 'SYSTEM "{file}"'],
)
def test_entities_are_refused(tmp_path, doctype, encoding):
    private = tmp_path / "private.dtd"
    private.write_text('<!ENTITY e "private">')
    start = f"<!DOCTYPE assessmentItem {doctype.format(file=private.as_uri())}>"
    with pytest.raises(InputError, match="entities"):
        imported("qti", tmp_path, (start + qti_item("<p>&e;</p>" + CHOICES)).encode(encoding))


@pytest.mark.parametrize(
    "source", ["../private.png", "%2e%2e/private.png", "..\\private.png", "{path}", "{uri}"]
)
@pytest.mark.parametrize("kind", ["qti", "moodle"])
def test_an_image_stays_inside_the_folder(tmp_path, kind, source):
    private = tmp_path / "private.png"
    private.write_bytes(png())
    image = f'<p><img src="{source.format(path=private, uri=private.as_uri())}"/></p>'
    content = qti_item(image + CHOICES) if kind == "qti" else moodle_quiz(moodle_question(image))
    (tmp_path / "in").mkdir()
    with pytest.raises(InputError, match="outside the package"):
        imported(kind, tmp_path / "in", content)


def test_a_link_does_not_lead_out_of_the_folder(tmp_path):
    (tmp_path / "private.png").write_bytes(png())
    (tmp_path / "in").mkdir()
    try:
        (tmp_path / "in/a.png").symlink_to(tmp_path / "private.png")
    except OSError:
        pytest.skip("links cannot be made here")
    with pytest.raises(InputError, match="leads outside"):
        imported("qti", tmp_path / "in", PICTURED)


def test_only_pictures_are_copied(tmp_path):
    (tmp_path / "notes.txt").write_text("private")
    with pytest.raises(InputError, match="not a picture"):
        imported("qti", tmp_path, PICTURED.replace("a.png", "notes.txt"))


@pytest.mark.parametrize("name", ["../a.png", "/a.png", "x/../../a.png", "..\\a.png", "C:/a.png"])
def test_an_archive_with_an_entry_outside_it_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="points outside"):
        imported("qti", tmp_path, zipped({"q.xml": PICTURED, name: png()}))
    assert [path.name for path in tmp_path.iterdir()] == ["quiz.txt"]


def test_an_archive_is_not_unpacked_without_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="1 MB once unpacked"):
        imported("qti", tmp_path, zipped({"q.xml": PICTURED, "a.png": bytes(2**21)}))
    with pytest.raises(InputError, match="plain zip"):
        imported("qti", tmp_path, zipped({"q.xml": PICTURED}, zipfile.ZIP_BZIP2))


def test_an_entry_that_understates_its_size_is_refused(tmp_path):
    archive = zipped({"q.xml": qti_item().ljust(2**20)})
    understated = archive.replace((2**20).to_bytes(4, "little"), (900).to_bytes(4, "little"))
    with pytest.raises(InputError, match="damaged"):
        imported("qti", tmp_path, understated)


def test_an_edited_file_is_never_overwritten(tmp_path):
    content = zipped({"q.xml": PICTURED, "a.png": png()})
    assert imported("qti", tmp_path, content).summary == imported("qti", tmp_path, content).summary
    (tmp_path / "out/bank.yaml").write_text("edited")
    (tmp_path / "out/images/a.png").unlink()
    with pytest.raises(InputError, match=r"different bank\.yaml"):
        imported("qti", tmp_path, content)
    assert (tmp_path / "out/bank.yaml").read_text() == "edited"
    assert not (tmp_path / "out/images/a.png").exists()


def test_a_failed_write_leaves_nothing(tmp_path):
    (tmp_path / "images").write_text("a file where a folder is needed")
    with pytest.raises(InputError, match="cannot write"):
        destination.deliver({"bank.yaml": b"", "images/a.png": b""}, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["images"]


RICH = """<p>A <b>b</b> \\(x^2\\)<br/><img src="a.png" width="5"/></p><ol><li>c</li><li>d</li></ol>
<table><tr><th>e</th></tr><tr><td><math><msup><mi>x</mi><mn>2</mn></msup></math></td></tr></table>"""
SAMPLES = {
    "qti": qti_item(RICH + CHOICES, after="<modalFeedback>Yes</modalFeedback>"),
    "moodle": moodle_quiz(moodle_question(RICH), moodle_question("N", (100,), "shortanswer")),
    "gift": f"$CATEGORY: a\n\n::N::{RICH.replace('=', chr(92) + '=')} {{=a#b ~c}}\n\nP{{#1:2}}",
    "aiken": "Q $x$\nA) one\nB) two\nANSWER: A\n\nR\nA. one\nB. two\nANSWER: B",
}
PIECES = [
    *"<>&\"'\\{}=~#%$:*|\n\x00\x0b\x85\u202e\ufdd0 0",
    "",
    "\n\n",
    "<b>",
    "</p>",
    "&#0;",
    "<li/>",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 2000), st.integers(0, 12), st.sampled_from(PIECES)), max_size=4
)


def check_result_or_error(kind, content):
    with tempfile.TemporaryDirectory() as name:
        try:
            result = imported(kind, Path(name), content)
            assert result.summary.contents.startswith(f"{len(result.bank.items)} item")
            assert result.bank.items
        except InputError as error:
            assert "quiz.txt" in str(error)
            assert not (Path(name) / "out").exists()
            return False
    return True


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=50)
@example(edits=[])
@given(edits=EDITS)
def test_a_damaged_file_gives_a_bank_or_an_error(kind, edits):
    text = SAMPLES[kind]
    for place, cut, piece in edits:
        place %= len(text)
        text = text[:place] + piece + text[place + cut :]
    is_imported = check_result_or_error(kind, text)
    assert is_imported or edits


@given(st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 255)), max_size=3))
def test_a_damaged_archive_gives_a_bank_or_an_error(edits):
    content = bytearray(zipped({"q.xml": PICTURED, "a.png": png()}))
    for place, byte in edits:
        content[place % len(content)] = byte
    check_result_or_error("qti", bytes(content))


@given(st.sampled_from(list(SAMPLES)), st.binary(max_size=40))
def test_any_bytes_give_a_bank_or_an_error(kind, content):
    check_result_or_error(kind, content)


@pytest.mark.parametrize(
    ("kind", "path", "items", "skipped"),
    [
        ("qti", "qti21/items/2_1", 14, 23),
        ("qti", "qti21/tests/interaction_mix_sachsen/interaction_mix_sachsen_2_2.xml", 10, 3),
        ("qti", "canvas/all_canvas_simple_1.2.xml", 9, 1),
        ("qti", "canvas/test_qti_1.2_canvas", 4, 0),
        ("qti", "qti3/biology", 36, 4),
        ("moodle", "moodle/cloze/PyClz00.xml", 6, 0),
        ("moodle", "moodle/matching/questions.xml", 9, 0),
        ("moodle", "moodle/moodlexport/Number-of-roots-for-a-polynomial.xml", 216, 0),
        ("moodle", "moodle/core/format/xml/tests/fixtures/truefalse.xml", 2, 0),
        ("gift", "moodle/core/format/gift/examples.txt", 43, 0),
        ("gift", "moodle/core/format/gift/tests/fixtures/questions.gift.txt", 9, 0),
        ("aiken", "moodle/core/format/aiken/tests/fixtures/aiken_errors.txt", 2, 3),
    ],
)
def test_every_question_in_a_real_file_is_accounted_for(
    shared, tmp_path, kind, path, items, skipped
):
    summary = import_items(kind, shared / "formats" / path, tmp_path)
    bank = read_bank([tmp_path / "bank.yaml"], markup="markdown")
    assert (len(bank.items), len(summary.skipped)) == (items, skipped)
