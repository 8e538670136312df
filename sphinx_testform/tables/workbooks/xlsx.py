"""The sheets of an XLSX workbook.

Sheets are listed, chosen and counted from the archive, as openpyxl first reads every text in it.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from lxml import etree
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.xml.functions import fromstring

from sphinx_testform.common import limits
from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.fonts import is_symbolic
from sphinx_testform.tables.workbooks.number_formats import displayed
from sphinx_testform.tables.workbooks.sheets import (
    Grid,
    Sheet,
    fill_down,
    open_archive,
    put,
    rows_of_xml,
)

# openpyxl's streaming reader tells none of these.
_INLINE_RICH_TEXT = re.compile(rb'<c r="([A-Z]+\d+)"[^<>]*>\s*(<is>\s*<r>.*?</is>)', re.DOTALL)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ROW_END = re.compile(rb"row>")
_VALUE = re.compile(rb'[<:][vt](?: xml:space="preserve")?>[^<\s]')


def xlsx_sheets(raw: bytes, file: str) -> list[Sheet]:
    archive = open_archive(raw, file)
    ((book, _),) = (each for each in _related(archive, "").values() if each[1] == "officeDocument")
    related = _related(archive, book)
    by_kind = {kind: member for member, kind in related.values()}
    sheets: list[Sheet] = []
    for sheet in _elements(archive, book, "sheet"):
        id_ = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        member, kind = related.get(id_, ("", ""))
        if kind == "worksheet":
            sheets.append(_XlsxSheet(raw, archive, by_kind, member, dict(sheet.attrib)))
    return sheets


def _elements(archive: zipfile.ZipFile, member: str | None, tag: str) -> Iterator[Any]:
    if member in archive.namelist():
        with archive.open(member) as stream:
            for _, element in etree.iterparse(stream, tag="{*}" + tag, resolve_entities=False):
                yield element
                element.clear()


def _related(archive: zipfile.ZipFile, member: str) -> dict[str, tuple[str, str]]:
    """The path and the kind of each member that this one refers to, by the id that it uses."""
    folder, name = posixpath.split(member)
    return {
        each.get("Id"): (
            posixpath.normpath(posixpath.join(folder, each.get("Target"))).lstrip("/"),
            each.get("Type").rpartition("/")[2],
        )
        for each in _elements(archive, posixpath.join(folder, f"_rels/{name}.rels"), "Relationship")
    }


class _XlsxSheet(Sheet):
    def __init__(
        self,
        raw: bytes,
        archive: zipfile.ZipFile,
        members: dict[str, str],
        member: str,
        attributes: dict[str, str],
    ) -> None:
        self.raw, self.archive, self.members, self.member = raw, archive, members, member
        self.title = attributes["name"]
        self.is_visible = attributes.get("state", "visible") == "visible"
        self.symbolic_fonts: dict[tuple[int, int], str] = {}

    def top(self) -> Grid:
        rows = islice(_elements(self.archive, self.member, "row"), limits.ROWS_ABOVE_HEADER + 1)
        top = [
            [
                int(index) if cell.get("t") == "s" and index else index or _words(cell)
                for cell in row.iterfind("{*}c")
                for index in [cell.findtext("{*}v")]
            ]
            for row in rows
        ]
        wanted = {cell for row in top for cell in row if isinstance(cell, int)}
        strings = _elements(self.archive, self.members.get("sharedStrings"), "si")
        numbered = enumerate(islice(strings, max(wanted, default=-1) + 1))
        shared = {index: _words(string) for index, string in numbered if index in wanted}
        return [[shared[cell] if isinstance(cell, int) else cell for cell in row] for row in top]

    def row_count(self) -> int:
        filled = filter(_VALUE.search, rows_of_xml(self.archive, self.member, _ROW_END))
        return sum(1 for _ in islice(filled, limits.ITEMS + limits.ROWS_ABOVE_HEADER + 2))

    def rows(self) -> Iterator[list[str]]:
        book = load_workbook(
            io.BytesIO(self.raw), read_only=True, data_only=True, keep_links=False, rich_text=True
        )
        fonts = _elements(self.archive, self.members.get("styles"), "name")
        has_symbolic_fonts = any(is_symbolic(font.get("val", "")) for font in fonts)
        sheet = book[self.title]
        sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
        for row in sheet.iter_rows():
            yield [
                "" if cell.value is None else self._text(cell, has_symbolic_fonts) for cell in row
            ]

    def _text(self, cell: Any, has_symbolic_fonts: bool) -> str:
        value, font = cell.value, ""
        if has_symbolic_fonts and is_symbolic(cell.font.name or ""):
            font = self.symbolic_fonts[cell.row, cell.column] = cell.font.name
        if cell.data_type == "e":
            return cells.error_cell(value)
        if isinstance(value, str):
            return _rich_text([value], font) if font else cells.plain_cell(value)
        if isinstance(value, CellRichText):
            return _rich_text(value, font)
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            return cells.number_cell(value, displayed(value, cell.number_format or "General"))
        return cells.date_cell(value)

    def complete(self, grid: Grid) -> None:
        source = self.archive.read(self.member)
        for reference, element in _INLINE_RICH_TEXT.findall(source):
            row, column = coordinate_to_tuple(reference.decode())
            runs = CellRichText.from_tree(fromstring(element))
            font = self.symbolic_fonts.get((row, column), "")
            put(grid[row - 1], column - 1, _rich_text(runs, font))
        for reference in _UNCALCULATED.findall(source):
            row, column = coordinate_to_tuple(reference.decode())
            put(grid[row - 1], column - 1, cells.uncalculated_cell())
        for reference in _MERGED.findall(source):
            left, top, right, bottom = range_boundaries(reference.decode())
            if left == right:
                fill_down(grid, top - 1, bottom, left - 1)


def _words(element: Any) -> str:
    """Without the phonetic guides that Japanese text carries."""
    texts = element.xpath(".//*[local-name()='t'][local-name(..)!='rPh']/text()")
    return cells.plain_cell("".join(texts))


def _rich_text(runs: list[Any], cell_font: str) -> str:
    def text_run(run: Any) -> cells.CellRun:
        if not isinstance(run, TextBlock):
            return cells.CellRun(run, cell_font)
        font = run.font
        is_lined = bool(font.u or font.strike)
        return cells.CellRun(run.text, font.rFont or cell_font, font.vertAlign, is_lined)

    return cells.text_cell([text_run(run) for run in runs])
