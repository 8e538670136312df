import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from sphinx_testform.tables.reader import read_table
from tests.bank.files import column, content, only_item, problem, problems, read, workbook

SAVED = Path(__file__).parent / "workbooks"
JANUARY_2 = datetime.date(2024, 1, 2)


def with_stem(value, number_format="General"):
    return workbook(formats={"B2": number_format}, Items=[["id", "stem"], ["Q1", value]])


def with_shared_string(file):
    """Moves the one formatted text to the table of strings, where Excel keeps it."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet, types = "xl/worksheets/sheet1.xml", "[Content_Types].xml"
    cell = re.search(r't="inlineStr"><is>(<r>.*)</is>', parts[sheet])
    parts[sheet] = parts[sheet].replace(cell[0], 't="s"><v>0</v>')
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}"><si>{cell[1]}</si></sst>'
    override = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/>'
    parts[types] = parts[types].replace("</Types>", f"{override}</Types>")
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file


def test_choosing_a_sheet():
    sheets = {"Notes": [["Read me"]], "Grade 4": [["id"], ["Q4"]], "Grade 5": [["id"], ["Q5"]]}
    file = workbook(**sheets)
    assert 'the sheets "Grade 4", "Grade 5" could each be meant' in problem(file)
    assert only_item(file, sheet="grade 4").id == "Q4"
    item = only_item(Path("bank.xlsx#Grade 5"), sheet="Grade 4")
    assert (item.id, str(item.source)) == ("Q5", "bank.xlsx#Grade 5, row 2")
    assert list(read(Path("bank.xlsx#Grade 4"), Path("bank.xlsx#Grade 5")).items) == ["Q4", "Q5"]
    assert 'Did you mean "Grade 5"?' in problem(file, sheet="Grade5")
    del sheets["Grade 4"]
    assert only_item(workbook(**sheets)).id == "Q5"


@pytest.mark.parametrize(
    ("number", "number_format", "text"),
    [
        (12, "General", "12"),
        (0.1 + 0.2, "General", "0.3"),
        (0.00001, "General", "0.00001"),
        (1.5, "0.00", "1.50"),
        (2.5, "0", "3"),
        (7, "000", "007"),
        (0.5, "0%", "50%"),
        (-0.125, "0.0%", "-12.5%"),
        (1200, "#,##0", "1,200"),
        (5, '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', "$5.00"),
        (-5, '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', "($5.00)"),
        (5, "0\\ [$€-407]", "5 €"),
        (0.75, "# ?/?", "3/4"),
        (-1.5, "# ?/?", "-1 1/2"),
    ],
)
def test_a_number_as_text_reads_as_its_cell_shows_it(number, number_format, text):
    assert only_item(with_stem(number, number_format)).stem == text


def test_formats_keep_codes_apart_and_round_no_number():
    rows = [["id", "b", "standard"], [1, 0.126, 1.1], [2, 0.5, 1.1]]
    bank = read(workbook(formats={"B2": "0.0", "C3": "0.00"}, Items=rows))
    assert (column(bank, "b"), column(bank, "standard")) == ([0.126, 0.5], ["1.1", "1.10"])


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (JANUARY_2, "d-mmm", "turned stem into a date or time (2024-01-02)"),
        (datetime.time(1, 2), "h:mm", "into a date or time"),
        (1500, "0.00E+00", "in a format that shows it another way"),
        ("#NAME?", "General", "is the error #NAME?"),
        ("=1+1", "General", "a formula with no value"),
    ],
)
def test_text_that_the_spreadsheet_changed_is_refused(value, number_format, cause):
    message = problem(with_stem(value, number_format))
    assert message.startswith("bank.xlsx, row 2: item Q1: ") and cause in message


def test_dates_in_an_attribute():
    rows = [["id", "seen"], ["Q1", JANUARY_2]]
    assert only_item(workbook(Items=rows)).cells["seen"] == "2024-01-02"
    assert "into a date" in problem(workbook(Items=[*rows, ["Q2", "13-15"]]))
    assert "into a date" in problem(workbook(Items=[["id", "a"], ["Q1", JANUARY_2]]))


@pytest.mark.parametrize("saved", [Path, with_shared_string])
def test_formatting_that_has_meaning_is_kept_or_refused(saved):
    def formatted(text, **font):
        return saved(with_stem(CellRichText("10", TextBlock(InlineFont(**font), text))))

    assert only_item(formatted("-2", vertAlign="superscript")).stem == "10⁻²"
    assert only_item(formatted("2", vertAlign="subscript")).stem == "10₂"
    assert only_item(formatted("th", vertAlign="superscript")).stem == "10th"
    assert "would be lost" in problem(formatted("x", vertAlign="superscript"))
    assert "would be lost" in problem(formatted("0", strike=True))


@pytest.mark.parametrize("saved", [Path, with_shared_string])
def test_the_symbol_font_is_read_as_it_is_drawn(saved):
    def in_font(text, font):
        return saved(with_stem(CellRichText("5 ", TextBlock(InlineFont(rFont=font), text), "g")))

    assert only_item(in_font("m", "Symbol")).stem == "5 μg"
    assert only_item(in_font("\uf0b3 W´", "SymbolMT")).stem == "5 ≥ Ω×g"
    assert only_item(in_font("m", "Segoe UI Symbol")).stem == "5 mg"
    assert 'row 2: item Q1: stem has "J" in the font Wingdings' in problem(
        in_font("J", "Wingdings")
    )


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_format_gives_the_same_bank(suffix):
    bank = read(SAVED / f"saved.{suffix}")
    assert [(i.id, i.source.number, i.stem, *i.options) for i in bank.items.values()] == [
        ("007", 4, "Give 5 μg.", "50%", "1,200"),
        ("10", 8, "Same?", "$5.00", "0.333333333333333"),
        ("8", 5, "Two  spaces,\nthen é and 汉字", "10⁻²", "H₂O"),
        ("9", 7, "Which?", "3/4", "π"),
    ]
    assert column(bank, "topic") == ["Dose", "1", "Dose", "Area"]
    assert column(bank, "b") == [0.126, 1, -1, 2]
    assert content(bank) == content(read(SAVED / "saved.xlsx"))
    faults = problems(SAVED / f"saved.{suffix}#Faults")
    causes = ("into a date", "formula", "struck out", "Wingdings")
    assert [cause in fault for cause, fault in zip(causes, faults, strict=True)] == [True] * 4
    assert "XLSX" in problem((SAVED / f"saved.{suffix}").read_bytes()[:-900])


def test_a_cell_merged_down_belongs_to_each_row():
    book = openpyxl.load_workbook(workbook(Items=[["id", "topic"], ["1", "Area"], ["2"], ["3"]]))
    book.active.merge_cells("B2:B3")
    book.save("bank.xlsx")
    assert column(read(Path("bank.xlsx")), "topic") == ["Area", "Area", None]


def test_any_table_can_be_read():
    table = read_table(workbook(Rules=[["Rules"], ["TYPE", "LB", "UB"], [], ["Number", 3]]))
    assert (table.headers, table.rows) == (["TYPE", "LB", "UB"], [["Number", "3", ""]])
    assert str(table.location(0)) == "bank.xlsx, row 4"


def test_files_that_are_not_workbooks():
    assert "cannot be read as an XLSX workbook" in problem(with_stem("x").read_bytes()[:900])
    assert "old Office file" in problem(b"\xd0\xcf\x11\xe0" + bytes(100))
