"""The rules of docs/typed-answers.md, with every expected value written by hand."""

import random
from fractions import Fraction

import pytest
from lxml import etree

from sphinx_testform.items.number_keys import parse_number_key, settle_key, spell_key
from sphinx_testform.items.responses import Number, ShortAnswer
from sphinx_testform.items.scheme import Scheme
from sphinx_testform.items.short_keys import (
    fold_short_key,
    list_plain_spellings,
    make_schema_pattern,
    read_short_key,
)
from sphinx_testform.items.typed_numbers import parse_typed_number
from sphinx_testform.words import find_decimal_mark

VALUES = {
    "3.5": ["3.5", "3,5", "7/2", "3 1/2", "3½", "35e-1", "٣٫٥", "３．５", "+ 3.50"],
    "1234567.5": ["1,234,567.5", "1.234.567,5", "1 234 567,5", "1’234’567.5", "12,34,567.5"],
    "100000": ["10^5", "10⁵", "10^{5}", "10 ^ (5)", "1,00,000", "1E+5", "1 X 10^5"],
    "-0.002": ["-2×10^-3", "−2·10⁻³", "– 2 x 10^(-3)", "-0,002", "-.002"],
    "6022": ["6.022e3", "6,022 × 10^3", "6'022"],
    "1.234": ["١٫٢٣٤", "1.2340", "01,234"],
}


@pytest.mark.parametrize("mark", ".,")
def test_most_numbers_have_the_same_value_under_either_mark(mark):
    for value, texts in VALUES.items():
        for text in texts:
            assert parse_typed_number(text, mark) == (Fraction(value), False), text
    for text in [
        "2^3",
        "2³",
        "1/0",
        "1.5/3",
        "1,2,3",
        "12 m",
        "$4",
        "1 23",
        "-",
        "%",
        "5%%",
        "--5",
    ]:
        assert parse_typed_number(text, mark) is None, text


def test_the_mark_settles_one_shape():
    values = [parse_typed_number(text, mark).value for text in ("2.500", "2,500") for mark in ".,"]
    assert values == [2.5, 2500, 2500, 2.5]


def test_the_mark_is_that_of_the_language_and_region():
    for language in ["de", "es", "fr_CA", "pt-BR", "en-ZA", "it", "de-XX", "sr@latin", "nb_NO"]:
        assert find_decimal_mark(language, {}) == ",", language
    for language in ["en", "en_GB", "es-MX", "es-419", "de-CH", "ja", "zh_CN", "xx", "", "../x"]:
        assert find_decimal_mark(language, {}) == ".", language
    assert find_decimal_mark("de", {"decimal_mark": "."}) == "."


@pytest.mark.parametrize(
    ("key", "unit", "right", "wrong", "unreadable"),
    [
        ("12", "m/s", ["12", "12 m/s", "12M / S"], ["13 m/s"], ["12 km/h", "12 m", "12%", "m/s"]),
        ("-4.5", "$", ["-$4.50", "$-4.5", "-4,5 $"], ["$4.50"], ["-€4.50", "-$4.5$", "-$-4.5"]),
        ("5", "mW", ["5 mW", "5 mw"], [], ["5 MW", "5 W", "5 kW"]),
        ("5", "MB", ["5MB"], [], ["5 Mb"]),
        ("5", "ml", ["5 mL"], [], ["5 ML"]),
        ("5", "kg", ["5 KG", "Kg 5"], [], ["5 g"]),
        ("9.8", "m/s²", ["9.8 m/s^2", "9,8 m/s2"], [], ["9.8 m/s"]),
        ("2", "1/s", ["2 1/s"], [], ["21/s"]),
        ("25", "%", ["25", "25 %"], ["0.25"], []),
        ("25% ± 1%", "%", ["24", "26%"], ["0.25", "26.1"], []),
        ("25", "", ["25%"], ["0.25"], ["2500%"]),
        ("0.25", "", ["25%"], ["25", "30%"], ["0.25%"]),
        ("1.5", "", ["1.5%"], [], ["150%"]),
        ("150%", "", ["150%", "1.5"], ["15"], ["150", "1.5%"]),
        ("24 to 26%", "", ["0.24", "26%"], ["27%"], ["25"]),
        ("200 ± 5%", "", ["190", "210%"], ["211"], []),
    ],
)
def test_units_and_percentages(key, unit, right, wrong, unreadable):
    number = Number(key=key, unit=unit)
    for entries, mark in ((right, (1, False)), (wrong, (0, False)), (unreadable, (0, True))):
        for entry in entries:
            assert (number.credit(entry), number.is_unreadable(entry)) == mark, entry


def test_partial_credit_reads_an_entry_as_the_key_does():
    shares = (("0.5", 0.5), ("twelve", 1.0), ("1.234", 0.25))
    number = Number(key="12", partial_credit=shares, scheme=Scheme(decimal_mark=","))
    credits = [number.credit(entry) for entry in ("0,5%", "50%", "Twelve", "1,234", "1.234")]
    assert credits == [0.5, 0, 1, 0.25, 0]
    assert not number.is_unreadable("Twelve")


@pytest.mark.parametrize(
    ("written", "mark", "with_point", "with_comma"),
    [
        ("2.500", ",", "2500", "2500"),
        ("2,500", ".", "2500", "2500"),
        ("3,142 ± 0,001 | 22/7", ",", "3.142 ± 0.001 | 22/7", "3,142 ± 0,001 | 22/7"),
        ("1.000..2.000", ",", "1000..2000", "1000..2000"),
        ("1.5..2.5", ".", "1.5..2.5", "1,5..2,5"),
        ("6.022e23", ",", "6.022e23", "6,022e23"),
        ("6,022 × 10^23", ".", "6.022 × 10^23", "6,022 × 10^23"),
        ("1.234,5", ",", "1234.5", "1.234,5"),
        ("1,000,000", ".", "1,000,000", "1000000"),
        ("1 234,567", ".", "1234.567", "1 234,567"),
        ("5 (-.5, +1,250)", ",", "5 (-.5, +1.250)", "5 (-,5, +1,250)"),
    ],
)
def test_a_key_is_printed_with_the_mark_of_its_test(written, mark, with_point, with_comma):
    key = settle_key(written, mark)
    assert (spell_key(key, "."), spell_key(key, ",")) == (with_point, with_comma)
    assert parse_number_key(key) == parse_number_key(settle_key(with_comma, ",")) != ()


SHORT_ANSWERS = [
    ("2x + 2", ["2x+2", " 2 X +2"], ["2x-2", "2x2"]),
    ("(3, 4)", ["(3,4)", "( 3 , 4 )"], ["(34)"]),
    ("a part", ["A  part"], ["apart"]),
    ("1 1/2", ["1  1 / 2"], ["11/2"]),
    ("2³", ["2^3", "2 ^ 3", "2^(3)"], ["23", "2 3"]),
    ("10^-3", ["10⁻³", "10^(−3)"], ["10-3"]),
    ("H₂O", ["H2O", "h₂o"], ["H²O", "HO"]),
    ("101₂", ["101_2"], ["1012"]),
    ("Ca²⁺", ["Ca2+", "Ca^2+"], ["Ca+"]),
    ("NO₃⁻", ["NO3-"], ["NO³⁻"]),
    ("Maße", ["maße"], ["Masse"]),
    ("don’t", ["Don't"], ["dont"]),
    ("colour|color", ["color", "colour"], ["colour|color"]),
    ("2|+2|-2", ["+2", "-2"], []),
    ("P(A|B)", ["P(A | B)"], ["B)", "P(A"]),
    ("P(A | B) | [0,1)", ["P(A|B)", "[0, 1)"], ["B)"]),
    (":)|:(", [":)", ":("], []),
    ("|x| | abs(x)", ["|x|", "abs(x)"], ["x"]),
    ("2|x|+1", ["2|x| + 1"], ["2", "x"]),
    (r"ls \| wc", ["ls | wc"], ["ls"]),
    (r"$\ce{H2O}$", ["H2O", "H₂O"], ["ce"]),
    (r"$\ce{SO4^2-}$", ["SO₄²⁻", "SO4^2-"], ["SO4"]),
    (r"$x^{2} + |y|$", ["x^2+|y|", "x² + |y|"], ["x2+|y|"]),
    (r"$\frac{x+1}{2}$ | $\frac12 x$", ["(x+1)/2", "(1/2)x"], ["x+1/2"]),
    (r"$x_1 \times \pi$", ["x1*π", "x_1 × π"], []),
    (r"$\frac{3}{4}\pi$ | $ \log_2 8 $", ["(3/4)π", "log2 8"], ["log28"]),
    ("*E. coli* cells", ["E. coli cells"], []),
    (r"H\ :sub:`2`\ O | :math:`2^n`", ["H2O", "2^n"], ["2n"]),
    ("a*b*c | __init__ | $5 or $6", ["a*b*c", "__init__", "$5 or $6"], ["abc", "init", "5 or 6"]),
]


@pytest.mark.parametrize(("key", "right", "wrong"), SHORT_ANSWERS)
def test_short_answers_here_and_in_xml_schema(key, right, wrong):
    schema = etree.fromstring(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="entry"><simpleType>'
        '<restriction base="string"><pattern/></restriction></simpleType></element></schema>'
    )
    schema.find(".//{*}pattern").set("value", make_schema_pattern(key))
    validator, element = etree.XMLSchema(schema), etree.Element("entry")
    for entry in [*right, *wrong, *list_plain_spellings(key)]:
        element.text = entry
        assert ShortAnswer(key=key).is_right(entry) == (entry not in wrong), entry
        assert validator.validate(element) == (entry not in wrong), entry


def test_capitals_count_where_the_item_says_so():
    cobalt = ShortAnswer(key="Co", is_case_exact=True)
    assert [cobalt.credit(entry) for entry in (" Co", "CO", "co")] == [1, 0, 0]


def test_plain_spellings():
    assert list_plain_spellings("H₂O | don’t") == ("H₂O", "H2O", "don’t", "don't")
    assert list_plain_spellings("2x + 2") == ("2x + 2", "2x+2")


def test_any_key_is_read_without_a_crash_and_keeps_its_value_in_print():
    chance = random.Random(3)
    scraps = [*"${}^_|*`()\\ x2²\0", r"\frac", r"\ce", r"\pi", r"\text", ":math:", "<sub>", " | "]
    for _ in range(4000):
        key = "".join(chance.choices(scraps, k=chance.randint(1, 10)))
        assert all(read_short_key(key)) and all(fold_short_key(key))
        assert make_schema_pattern(key)
    scraps = [*"1205..,,' -%/|e", "000", "234", "234", " ± ", "..", " to ", "×10^"]
    keys = {"".join(chance.choices(scraps, k=chance.randint(1, 7))) for _ in range(10000)}
    numbers = [key for key in keys if parse_number_key(key)]
    assert len(numbers) > 500
    for key in numbers:
        for mark in ".,":
            printed = spell_key(key, mark)
            assert parse_number_key(settle_key(printed, mark)) == parse_number_key(key), key
