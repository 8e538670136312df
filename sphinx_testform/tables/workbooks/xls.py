"""The sheets of an XLS workbook, as Excel saved them until 2007."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.number_formats import displayed
from sphinx_testform.tables.workbooks.sheets import Grid, Sheet, fill_down

_SCRIPTS = {1: "superscript", 2: "subscript"}


def xls_sheets(raw: bytes, file: str) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_XlsSheet(book, sheet) for sheet in book.sheets()]


class _XlsSheet(Sheet):
    def __init__(self, book: Any, sheet: Any) -> None:
        self.book, self.sheet = book, sheet
        self.title, self.is_visible = sheet.name, not sheet.visibility

    def rows(self) -> Iterator[list[str]]:
        for row in range(self.sheet.nrows):
            yield [self._text(row, column) for column in range(self.sheet.row_len(row))]

    def complete(self, grid: Grid) -> None:
        for top, bottom, left, right in self.sheet.merged_cells:
            if right == left + 1:
                fill_down(grid, top, bottom, left)

    def _text(self, row: int, column: int) -> str:
        cell = self.sheet.cell(row, column)
        if cell.value == "":
            return ""
        style = self.book.xf_list[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_TEXT:
            changes = self.sheet.rich_text_runlist_map.get((row, column), [])
            return self._rich_text(cell.value, style.font_index, changes)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return cells.error_cell(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, self.book.datemode)
            return cells.date_cell(moment.time() if cell.value < 1 else moment)
        number_format = self.book.format_map[style.format_key].format_str
        return cells.number_cell(cell.value, displayed(cell.value, number_format or "General"))

    def _rich_text(self, text: str, cell_font: int, changes: list[tuple[int, int]]) -> str:
        """`changes` give each font with the place where it starts, in UTF-16 units."""
        units = text.encode("utf-16-le")
        runs = []
        for (start, index), (end, _) in pairwise([(0, cell_font), *changes, (len(units), 0)]):
            font = self.book.font_list[index]
            run = cells.CellRun(units[2 * start : 2 * end].decode("utf-16-le"), font.name)
            if changes:
                is_lined = bool(font.underline_type or font.struck_out)
                run = run._replace(script=_SCRIPTS.get(font.escapement), is_lined=is_lined)
            runs.append(run)
        return cells.text_cell([run for run in runs if run.text])
