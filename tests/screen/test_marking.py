"""The browser's marking, held to the Python functions that `testform score` uses."""

import random
import sys
import unicodedata
from fractions import Fraction

import pytest

from sphinx_testform.items.item import Item, Part
from sphinx_testform.items.typed_keys import normalize_answer, parse_readings
from sphinx_testform.screen.practice import describe_marking
from sphinx_testform.screen.rendering import read_static_files
from tests.scoring.totals import score_item

SCRAPS = [*"0112357", "000", "234", *"..,, '/-+−–eE", " x 10^", "×10", "⁻³", "²", "½", "(", ")"]
SCRAPS += [*"٣٫３⁄g%$\u00a0\u202f\t\n\x1f\ufeff", "𝟕", "*10^", "·", "^"]


@pytest.fixture(scope="module")
def script(browser):
    page = browser.new_page()
    page.add_script_tag(content=read_static_files("typed.js", "marking.js"))
    yield page.evaluate
    page.close()


def test_numbers_are_read_alike(script):
    chance = random.Random(1)
    weights = [6] * 9 + [2] * 8 + [1] * (len(SCRAPS) - 17)
    typed = ["".join(chance.choices(SCRAPS, weights, k=chance.randint(1, 7))) for _ in range(8000)]
    typed += ["", "1/0", "1,234", "1.234,5", "3 1/2", "6.02 × 10²³", "9" * 100, "9" * 101]
    theirs = script(
        "all => all.map(text => numberReadings(text).map(pair => pair.join('/')).join(' '))", typed
    )
    ours = list(map(parse_readings, typed))
    assert sum(map(bool, ours)) > 2000
    assert sum(len(each) > 1 for each in ours) > 5
    both = zip(typed, ours, theirs, strict=True)
    assert [text for text, a, b in both if a != set(map(Fraction, b.split()))] == []


def test_short_answers_that_are_the_same_to_one_are_the_same_to_the_other(script):
    letters = (chr(code) for code in range(sys.maxunicode + 1))
    changed = [
        each
        for each in letters
        if unicodedata.category(each) not in ("Cn", "Co", "Cs", "Lo")
        and (normalize_answer(each) != each or each.upper() != each)
    ]
    texts = [f"a{text}" for each in changed for text in (each, normalize_answer(each))]
    texts += [" a  b", "a\tb ", "ab", "ΟΔΟΣ", "οδός", "οδος", "l’eau", "L'EAU", "e\u0301", "É"]
    ours = list(map(normalize_answer, texts))
    theirs = script("all => all.split('\\0').map(foldAnswer).join('\\0')", "\0".join(texts)).split(
        "\0"
    )
    assert len(changed) > 3000
    assert len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))


def test_marks_and_points_agree(script):
    keys = {
        "number": ["3.5", "0.3 ± 0.1 | 1/3", "1234", "-2 to -1", "6e23 ± 5%", ""],
        "short": ["osmosis | Straße", "0.2"],
        "choice": ["B"],
        "multiple": ["B", "AC"],
        "written": ["B"],
    }
    parts = [
        Part(
            key=key,
            options=tuple("xyz") if kind in ("choice", "multiple") else (),
            declared_type=kind,
            points=index + 0.5,
        )
        for kind, each in keys.items()
        for index, key in enumerate(each)
    ]
    typed = ["", " ", "7/2", "3,5", "0.2", "0.4", "0.40000000000000001", "1,234", "−1", "-0.99"]
    typed += ["6.3×10²³", "6.31e23", " OSMOSIS", "STRASSE", "osmose", "B", "AC", "ABC"]
    cases = [(part, response) for part in parts for response in typed]
    sent = [[describe_marking(part.response), response] for part, response in cases]
    rights = [
        part.response.is_right(entry) if part.response.is_marked_by_key else None
        for part, entry in cases
    ]
    assert script("all => all.map(each => isRight(...each))", sent) == rights
    assert rights.count(True) > 12

    markable = [(part, entry) for part, entry in cases if part.response.is_marked_by_key]
    # `score` refuses a row in which a question with options has anything but its labels.
    labels = ("B", "AC", "ABC")
    markable = [(part, entry) for part, entry in markable if entry in labels or not part.options]
    item = Item(id="all", parts=tuple(part for part, _ in markable))
    responses = [response for _, response in markable]
    sent = [[describe_marking(part.response) for part in item.parts], responses]
    assert script("each => markQuestion(...each).earned", sent) == score_item(item, responses) > 0
