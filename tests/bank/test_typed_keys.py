"""Number keys by the bank's decimal mark and from workbooks, and the doubts about typed keys."""

import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.common.diagnostics import Kind
from sphinx_testform.items.item import Item
from sphinx_testform.tables.workbooks.cells import make_number_cell
from tests.bank.files import only_item, problem, read, warning, workbook, write
from tests.scoring.totals import score_item

HEADER = "id;response_type;stem;key\n"
WITH_PARTS = """
- id: G1
  response_type: gaps
  stem: ____ and ____
  parts:
    - {response_type: number, key: 2.500, partial_credit: "2,5: 0.5; 1.250: 0.25; ca. 2.500: 1"}
    - {key: 2.500}
"""


@pytest.mark.parametrize(
    ("mark", "keys"), [(",", ["2500", "2.718 ± 1"]), (".", ["2.500", "2718 ± 1"])]
)
def test_keys_follow_the_banks_mark(mark, keys):
    bank = read(HEADER + "A;number;Find it.;2.500\nB;number;Find it.;2,718 ± 1\n", decimal=mark)
    assert [item.key for item in bank.items.values()] == keys
    assert not bank.warnings


def test_parts_and_partial_credit_follow_it_too():
    number, text = only_item(write("bank.yaml", WITH_PARTS), decimal=",").parts
    assert (number.key, text.key) == ("2500", "2.500")
    assert number.partial_credit == (("2,5", 0.5), ("1250", 0.25), ("ca. 2.500", 1))


def test_without_a_mark_a_key_keeps_its_value_or_is_refused():
    assert "decimal: ','" in problem(HEADER + "A;number;Find it.;2,500\n")
    assert not read(HEADER + "A;number;Is (3,4) 2.5 km away?;2.500\n").warnings
    german = HEADER + "A;number;Wie viele Meter sind 2,5 km?;2.500\n"
    assert only_item(german).key == "2.500"
    assert 'A ("2.500"' in warning(german)
    assert not read(german, decimal=",").warnings
    assert "decimal points" in warning(german + "B;number;Und?;7.5\n", decimal=",")


@pytest.mark.parametrize(
    ("value", "number_format", "key"),
    [
        (0.125, "0.00", "0.125"),
        (2.718, "General", "2.718"),
        (2.5, "0.00", "2.50"),
        (1234, "#,##0", "1234"),
        (6.022e23, "0.00E+00", "6.022e+23"),
        (0.125, "0%", "12.5%"),
        (4.5, '"$"0.00', "4.5"),
        (1 / 3, "# ?/?", "1/3"),
        (0.3, "# ?/?", "0.3"),
        (0.1 + 0.2, "0.0", "0.3"),
    ],
)
def test_a_workbooks_key_has_its_full_value(value, number_format, key):
    rows = [["id", "response_type", "stem", "key"], ["A", "number", "Find it.", value]]
    bank = read(workbook(formats={"D2": number_format}, items=rows), decimal=",")
    assert (bank.items["A"].key, bank.warnings) == (key, ())


def test_any_other_key_is_what_its_cell_shows():
    rows = [["id", "response_type", "stem", "key"], ["A", "short", "Name it.", 7]]
    assert only_item(workbook(formats={"D2": "000"}, items=rows)).key == "007"
    assert "as Text" in problem(workbook(formats={"D2": "0.00E+00"}, items=rows))


@pytest.mark.parametrize(
    ("key", "value", "shown", "points"),
    [("25", 0.25, "25%", 1), ("1.5", 1.5, "150%", 1), ("0.13", 0.125, "0.13", 0)],
)
def test_a_workbooks_response_has_its_full_value(key, value, shown, points):
    item = Item(id="A", stem="Find it.", declared_type="number", key=key)
    assert score_item(item, make_number_cell(value, shown)) == points


def test_a_unit_is_read_as_it_prints():
    header = "id;response_type;stem;key;answer_unit\n"
    item = only_item(header + "A;number;Find it.;9.8;$\\mathrm{m/s^2}$\n")
    assert item.responses[0].printed_key == "9.8 m/s²"
    assert "not plainly a number" in problem(header + "A;number;Find it.;25%;m\n")


def test_short_keys_that_may_be_misread_are_named():
    for key in ["2|x|+1", "$\\sqrt{2}$", "\\frac{1}{2}"]:
        (doubt,) = read(f"{HEADER}A;short;Write it.;{key}\n").warnings
        assert doubt.kind is Kind.DOUBTFUL_KEY
    for key in [
        "2\\|x\\|+1",
        "$\\sqrt{2}$ | sqrt(2)",
        "a|b|c",
        "P(A|B)",
        "$\\ce{H2O}$",
        "C:\\temp",
    ]:
        assert not read(f"{HEADER}A;short;Write it.;{key}\n").warnings


def test_markdown_that_is_compared_as_written_is_named():
    path = write("bank.csv", HEADER + "A;short;Name it.;__init__\nB;short;Name it.;`__init__`\n")
    (doubt,) = read_bank([path], markup="markdown").warnings
    assert "A (" in doubt.text and "B (" not in doubt.text
    assert not read_bank([path], markup="text").warnings


@pytest.mark.parametrize("key", ["1.5 ± 0.1 × 10^3", "6.02 ± 0.01e23", "2.9 to 3.1e8", "3..4e3"])
def test_a_power_of_ten_on_the_last_number_alone_is_named(key):
    assert "last number alone" in warning(f"{HEADER}A;number;Find it.;{key}\n")
    assert not read(f"{HEADER}A;number;Find it.;1.5e3 ± 0.1e3\n").warnings


def test_a_json_number_that_is_read_as_thousands_is_named():
    bank = write("bank.json", '[{"id": "A", "response_type": "number", "stem": "?", "key": 3.142}]')
    assert "is read as 3142" in warning(bank, decimal=",")


def test_a_bar_between_signs_of_money_is_named():
    assert "two dollar signs" in warning(HEADER + "A;short;Price?;$5|5$\n")
    item = only_item(HEADER + "A;short;Price?;\\$5 | 5\\$\n")
    assert [score_item(item, entry) for entry in ("$5", "5$", "5")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("key", "right", "wrong"),
    [("$a_{n+1}$", "a_(n+1)", "a_n+1"), (r"$6 \div \frac{1}{2}$", "6÷(1/2)", "6÷1/2")],
)
def test_maths_keeps_the_brackets_that_it_needs(key, right, wrong):
    item = only_item(f"{HEADER}A;short;Write it.;{key}\n")
    assert (score_item(item, right), score_item(item, wrong)) == (1, 0)


@pytest.mark.parametrize(("key", "highest"), [("50 ± 2%", 51), ("50 ± 2", 52), ("50% ± 2%", 52)])
def test_a_tolerance_in_percent_is_a_share_whatever_the_unit(key, highest):
    item = only_item(f"id;response_type;stem;key;answer_unit\nA;number;Find it.;{key};%\n")
    assert [score_item(item, entry) for entry in (f"{highest}%", f"{highest}.1")] == [1, 0]


def test_gaps_in_any_order_cannot_have_different_units():
    bank = """
- {id: G, response_type: gaps, stem: ____ in ____, answer_order: any, parts: [
    {response_type: number, key: 3, answer_unit: m},
    {response_type: number, key: 4, answer_unit: s}]}
"""
    assert "the same unit" in problem(write("bank.yaml", bank))


def test_a_column_with_one_of_our_words_among_others_is_named():
    rows = "A;short;?;Co;exact\nB;short;?;tin;ignore\nC;short;?;ice;loose\n"
    assert "changes no marks" in warning("id;response_type;stem;key;answer_case\n" + rows)
