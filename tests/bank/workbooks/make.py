"""Writes saved.xlsx, which holds what a spreadsheet can do to a cell.

saved.ods and saved.xls are that file as LibreOffice 7.4 converts it:
soffice --headless --convert-to ods saved.xlsx
"""

import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font


def styled(before, text, after="", **font):
    return CellRichText(
        [run for run in (before, TextBlock(InlineFont(**font), text), after) if run]
    )


book = Workbook()
book.active.title = "Notes"
book.active.append(["Read me"])
items = book.create_sheet("Items")
day = datetime.date(2024, 1, 2)
power, water = (
    styled("10", "-2", vertAlign="superscript"),
    styled("H", "2", "O", vertAlign="subscript"),
)
for row in (
    ["Term test"],
    [],
    ["ID", "Question", "Option A", "Option B", "Key", "Topic", "b", "Seen", "Used"],
    [7, styled("Give 5 ", "m", "g.", rFont="Symbol"), 0.5, 1200, "A", "Dose", 0.126, day, True],
    [8, "Two  spaces,\nthen é and 汉字", power, water, "B", None, -1, day, False],
    [],
    [9, "Which?", 0.75, "p", "B", "Area", 2, None, None],
    [10, "Same?", 5, 1 / 3, "A", 1, 1, None, None],
):
    items.append(row)
formats = {"A4": "000", "C4": "0%", "D4": "#,##0", "G4": "0.0", "C7": "# ?/?", "C8": '"$"0.00'}
for cell, number_format in formats.items():
    items[cell].number_format = number_format
items["D7"].font = Font(name="Symbol")
items.merge_cells("F4:F5")
faults = book.create_sheet("Faults")
faults.sheet_state = "hidden"
for row in (
    ["id", "stem"],
    ["date", day],
    ["error", "=1/0"],
    ["struck", styled("is ", "not", strike=True)],
    ["pictures", styled("Tick ", "ü", rFont="Wingdings")],
):
    faults.append(row)
book.save(Path(__file__).with_name("saved.xlsx"))
