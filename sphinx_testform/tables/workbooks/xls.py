"""Reads the sheets of an XLS workbook, as Excel saved them until 2007."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from sphinx_testform.tables.table import CellRange
from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.number_formats import format_number
from sphinx_testform.tables.workbooks.sheets import Grid, Sheet

_SCRIPTS_BY_ESCAPEMENT = {1: "superscript", 2: "subscript"}


def open_xls_sheets(raw: bytes, file: str) -> list[Sheet]:
    """The sheets of an XLS workbook, in their order."""
    book = xlrd.open_workbook(
        file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_XlsSheet(book, sheet) for sheet in book.sheets()]


class _XlsSheet(Sheet):
    """A sheet that xlrd has read. Its workbook holds the fonts and number formats."""

    def __init__(self, book: Any, sheet: Any) -> None:
        self.book = book
        self.sheet = sheet
        self.title = sheet.name
        self.is_visible = sheet.visibility == 0  # 1 is hidden, and 2 "very hidden".

    def read_rows(self) -> Iterator[list[str]]:
        """Every row from the first, empty ones too."""
        for row in range(self.sheet.nrows):
            yield [self._read_cell(row, column) for column in range(self.sheet.row_len(row))]

    def complete_grid(self, grid: Grid) -> list[CellRange]:
        """Return the merged ranges. The rows lack nothing else."""
        return [
            CellRange(range(top, bottom), range(left, right))
            for top, bottom, left, right in self.sheet.merged_cells
        ]

    def _read_cell(self, row: int, column: int) -> str:
        cell = self.sheet.cell(row, column)
        if cell.value == "":
            return ""
        style = self.book.xf_list[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_TEXT:
            font_changes = self.sheet.rich_text_runlist_map.get((row, column), [])
            runs = self._split_into_runs(cell.value, style.font_index, font_changes)
            return cells.make_formatted_cell(runs)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return cells.make_error_cell(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, self.book.datemode)
            is_time_of_day = cell.value < 1  # The value counts days.
            return cells.make_date_cell(moment.time() if is_time_of_day else moment)
        number_format = self.book.format_map[style.format_key].format_str or "General"
        return cells.make_number_cell(cell.value, format_number(cell.value, number_format))

    def _split_into_runs(
        self, text: str, cell_font_index: int, font_changes: list[tuple[int, int]]
    ) -> list[cells.CellRun]:
        """A cell's text as runs of one font each.

        A font change is the place where a font starts, in UTF-16 units, and that font's index.
        """
        utf16 = text.encode("utf-16-le")
        # The last entry only closes the last run, so it may lie past the end of the text.
        boundaries = [(0, cell_font_index), *font_changes, (len(utf16), 0)]
        runs = []
        for (start, font_index), (end, _) in pairwise(boundaries):
            font = self.book.font_list[font_index]
            run = cells.CellRun(utf16[2 * start : 2 * end].decode("utf-16-le"), font.name)
            # Raising or underlining counts only in a cell whose format changes along its text.
            if font_changes:
                run = run._replace(
                    script=_SCRIPTS_BY_ESCAPEMENT.get(font.escapement),
                    is_lined=bool(font.underline_type or font.struck_out),
                )
            if run.text:
                runs.append(run)
        return runs
