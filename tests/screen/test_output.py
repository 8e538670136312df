import re
from pathlib import Path

import pytest
import yaml

from sphinx_testform import words
from sphinx_testform.common.errors import InputError
from sphinx_testform.screen.output import find_unshowable_items
from sphinx_testform.spec.reader import parse_spec
from tests.builders import make_bank
from tests.screen.driving import written
from tests.screen.editions import ROWS, make_edition, make_paper_edition


def test_the_folder_is_the_same_whatever_the_keys_and_rationales(tmp_path):
    keys = {"sum": "A", "primes": "BCD", "gulls": "C", "why": "Other", "shape": "B"}
    others = [row | {"key": keys[row["id"]], "rationale": "Secret"} for row in ROWS]
    files = written(make_edition(tmp_path), tmp_path / "a")
    assert b"Which are prime?" in files["index.html"]
    assert files == written(make_edition(tmp_path, rows=others), tmp_path / "b")


@pytest.mark.parametrize("make", [make_edition, make_paper_edition])
def test_no_rationale_or_file_name_is_told(tmp_path, make):
    everything = repr(written(make(tmp_path), tmp_path / "site"))
    assert "Why does she write?" in everything
    for secret in ("two quarters", "keep a record", "right-triangle", str(tmp_path)):
        assert secret not in everything


def test_a_paper_form_has_no_practice_mode(tmp_path):
    files = written(make_paper_edition(tmp_path, screen={"practice": True}), tmp_path / "site")
    assert b"Which are prime?" in files["index.html"]
    assert b"two quarters" not in files["index.html"]


def test_bank_letters_are_withheld_where_the_key_is_always_first(tmp_path):
    rows = [{"id": f"q{n}", "stem": "?", "options": "xyz", "key": "A"} for n in range(5)]
    page = written(make_edition(tmp_path, rows, {"q0": "CAB"}), tmp_path / "site")["index.html"]
    assert b'"q0"' in page
    assert b"CAB" not in page


def test_ids_can_be_hidden(tmp_path):
    page = written(make_edition(tmp_path, screen={"hide_ids": True}), tmp_path / "a")["index.html"]
    assert b"Which are prime?" in page
    assert b"primes" not in page
    assert b"CADB" not in page


def test_whatever_was_in_the_folder_goes(tmp_path):
    site = tmp_path / "site"
    written(make_edition(tmp_path, screen={"practice": True}), site)
    (site / "old").mkdir()
    files = written(make_edition(tmp_path, rows=ROWS[1:2]), site)
    assert files.keys() == {"index.html", "player.css", "player.js"}


def test_items_with_no_text_get_a_label_and_the_same_letters(tmp_path):
    rows = [{"id": "m1", "key": "A"}, {"id": "m2", "key": "E"}, {"id": "m3"}]
    page = written(make_edition(tmp_path, rows), tmp_path / "site")["index.html"].decode()
    assert "Item m1 has no text" in page
    assert "".join(re.findall(r'name="q\d" value="(.)"', page)) == "ABCDE" * 2
    assert page.count("<textarea") == 1


def test_a_faulty_rationale_in_practice_mode_is_shown_as_typed(tmp_path):
    rows = [ROWS[0] | {"rationale": r"$\input{x}$"}]
    files = written(make_edition(tmp_path, rows, screen={"practice": True}), tmp_path / "site")
    assert rb"<p>$\input{x}$</p>" in files["index.html"]


def test_unshowable_names_causes_in_items_and_their_stimuli():
    rows = [
        {"id": "fine", "stem": "$x$"},
        {"id": "box", "stem": "a \uf0b7 b"},
        {"id": "set", "stem": "?", "stimulus": "p"},
    ]
    bank = make_bank(rows, [{"id": "p", "text": "![](gone.png)"}], "markdown")
    causes = find_unshowable_items(bank, bank.items)
    assert causes.keys() == {"box", "set"}
    assert "U+F0B7" in causes["box"]
    assert re.match(r'its stimulus p .*"gone.png" is missing', causes["set"])


def test_the_language_sets_the_words(tmp_path):
    page = written(make_edition(tmp_path, language="pt_BR"), tmp_path / "a")["index.html"].decode()
    assert '<html lang="pt-BR"' in page
    assert "Questão 1 de 5" in page


def test_every_language_has_every_phrase_with_its_placeholders():
    source = Path(words.__file__).with_name("screen.yaml").read_text(encoding="utf-8")
    placeholders = [
        {name: set(re.findall(r"\{\w+\}", text)) for name, text in phrases.items()}
        for phrases in yaml.safe_load(source).values()
    ]
    del placeholders[0]["decimal_mark"]  # That of any language comes from the CLDR.
    assert placeholders == [placeholders[0]] * 5


@pytest.mark.parametrize(
    "address",
    [
        "javascript:x()",
        "ftp://a.example/b",
        "//a.example",
        "https://",
        " x",
        "https://a:b@c.example",
    ],
)
def test_post_to_must_be_a_web_address(address):
    with pytest.raises(InputError, match="post_to"):
        parse_spec({"length": 1, "screen": {"post_to": address}})
