"""The browser's marking, held to the Python functions that `testform score` uses."""

import json
import random
import unicodedata
from fractions import Fraction

import pytest

from sphinx_testform.items.item import Item, Part
from sphinx_testform.items.typed_numbers import parse_typed_number
from sphinx_testform.items.typed_text import fold_answer
from sphinx_testform.screen.practice import describe_marking
from sphinx_testform.screen.rendering import read_static_files
from tests.scoring.totals import score_item

SCRAPS = [*"0112357", "000", "234", *"..,, '/-+−–eE", " x 10^", "×10", "⁻³", "²", "½", "(", ")"]
SCRAPS += [*"٣٫３⁄g%$\u00a0\u202f\t\n\x1f\ufeff", "𝟕", "*10^", "·", "^"]
SCRAPS += [
    "10",
    "^{",
    "}",
    "’",
    "٬",
    "٪",
    "mW",
    "MW",
    "mw",
    " m/s²",
    "M/S^2",
    "μ",
    "µL",
    "Ω",
    "€",
    ",00,",
]
UNITS = ["", "", "%", "$", "mW", "m/s^2", "µl", "Ω", "1/s", "^"]


@pytest.fixture(scope="module")
def script(browser):
    page = browser.new_page()
    page.add_script_tag(content=read_static_files("typed.js", "marking.js"))
    yield page.evaluate
    page.close()


def test_numbers_are_read_alike(script):
    chance = random.Random(1)
    weights = [9] * 9 + [3] * 8 + [1] * (len(SCRAPS) - 17)
    typed = ["".join(chance.choices(SCRAPS, weights, k=chance.randint(1, 6))) for _ in range(12000)]
    typed += ["", "1/0", "1,23,456", "1.234,5", "3 1/2", "6.022 × 10²³", "9" * 100, "9" * 101]
    cases = [(text, chance.choice(".,"), chance.choice(UNITS)) for text in typed]
    cases += [(f"{text} {unit.upper()}", mark, unit) for text, mark, unit in cases[:1000]]
    cases += [(unit + text, mark, unit) for text, mark, unit in cases[:1000]]
    # One string crosses to the browser far faster than many.
    theirs = script(
        """cases => JSON.parse(cases).map(each => parseTypedNumber(...each))
            .map(number => number ? `${number.value.join("/")} ${number.isPercent}` : "").join()""",
        json.dumps(cases),
    ).split(",")
    ours = [parse_typed_number(*case) for case in cases]
    assert sum(map(bool, ours)) > 4000
    assert sum(number.is_percent for number in ours if number) > 5
    for case, our_number, their_text in zip(cases, ours, theirs, strict=True):
        value, _, is_percent = their_text.partition(" ")
        assert our_number == ((Fraction(value), is_percent == "true") if value else None), case


@pytest.mark.parametrize("keeps_case", [False, True])
def test_short_answers_are_folded_alike(script, keeps_case):
    letters = map(chr, range(1, 0x20000))
    texts = [
        f"a {letter} 1{letter}"
        for letter in letters
        if unicodedata.category(letter) not in ("Cn", "Co", "Cs", "Lo", "So")
    ]
    chance = random.Random(2)
    scraps = [*"aBßẞΣİı12 ^(){}+-_'’×²³⁻⁺ⁿˢᵗ⁽⁾₂½≤™´\u0301\u200b\t", "^(", "^{", " "]
    texts += ["".join(chance.choices(scraps, k=chance.randint(1, 8))) for _ in range(10000)]
    theirs = script(
        "([all, exact]) => all.split('\\0').map(text => foldAnswer(text, exact)).join('\\0')",
        ["\0".join(texts), keeps_case],
    ).split("\0")
    both = zip(texts, theirs, strict=True)
    assert [text for text, folded in both if fold_answer(text, keeps_case) != folded] == []


def test_marks_and_points_agree(script):
    keys = {
        "number": ["3.5", "0.3 ± 0.1 | 1/3", "1234", "-2 to -1", "6e23 ± 5%", "20%", "20", ""],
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
    typed += ["6.3×10²³", "6.31e23", " OSMOSIS", "STRASSE", "osmose", "B", "AC", "ABC", "20%"]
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
