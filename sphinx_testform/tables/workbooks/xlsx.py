"""Reads the sheets of an XLSX workbook.

Sheets are listed, chosen and counted straight from the archive, because openpyxl first reads
every text in it. Only the rows of the chosen sheet are read with openpyxl.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from lxml import etree
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.xml.functions import fromstring

from sphinx_testform.common import limits
from sphinx_testform.tables.table import CellRange
from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.fonts import is_symbolic
from sphinx_testform.tables.workbooks.number_formats import format_number
from sphinx_testform.tables.workbooks.sheets import (
    Grid,
    Sheet,
    open_archive,
    set_cell,
    split_xml_rows,
)

# openpyxl's streaming reader tells none of the next three, so they are found in the sheet's XML.
# Formatted text that is stored in its cell: <c r="B2" t="inlineStr"><is><r>…</r></is>
_INLINE_RICH_TEXT = re.compile(rb'<c r="([A-Z]+\d+)"[^<>]*>\s*(<is>\s*<r>.*?</is>)', re.DOTALL)
# <mergeCell ref="A2:A5"/>
_MERGED_RANGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# A formula with no value, unless that is the empty text: <c r="B2"><f>A2+1</f><v/></c>
_UNCALCULATED_FORMULA = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ROW_END = re.compile(rb"row>")
# The start of a value or a text that is not empty: <v>1 or <t>a
_FILLED_VALUE = re.compile(rb'[<:][vt](?: xml:space="preserve")?>[^<\s]')
# The texts within an element, without the phonetic guides that Japanese text carries.
_TEXTS_XPATH = ".//*[local-name()='t'][local-name(..)!='rPh']/text()"


class _Relationship(NamedTuple):
    """A reference to a member of the archive: its path, and its kind, such as "worksheet"."""

    member: str
    kind: str


def open_xlsx_sheets(raw: bytes, file: str) -> list[Sheet]:
    """The worksheets of an XLSX workbook, in their order. Sheets that are charts are left out."""
    archive = open_archive(raw, file)
    top_level = _read_relationships(archive, "").values()
    (workbook_member,) = (member for member, kind in top_level if kind == "officeDocument")
    relationships = _read_relationships(archive, workbook_member)
    members_by_kind = {kind: member for member, kind in relationships.values()}
    sheets: list[Sheet] = []
    for element in _iterate_elements(archive, workbook_member, "sheet"):
        relationship = relationships.get(_get_relationship_id(element))
        if relationship and relationship.kind == "worksheet":
            attributes = dict(element.attrib)
            sheets.append(
                _XlsxSheet(raw, archive, members_by_kind, relationship.member, attributes)
            )
    return sheets


def _get_relationship_id(element: Any) -> str:
    """The value of an element's `r:id`, whatever the namespace of that is."""
    for name, value in element.items():
        if name.endswith("}id"):
            return value
    return ""


def _iterate_elements(archive: zipfile.ZipFile, member: str | None, tag: str) -> Iterator[Any]:
    """The elements with this tag in a member of the archive, if the archive has that member.

    To save memory, each element is emptied when the next is asked for.
    """
    if member not in archive.namelist():
        return
    with archive.open(member) as stream:
        for _, element in etree.iterparse(stream, tag="{*}" + tag, resolve_entities=False):
            yield element
            element.clear()


def _read_relationships(archive: zipfile.ZipFile, member: str) -> dict[str, _Relationship]:
    """The members that this one refers to, by the ids that it uses. "" is the archive itself."""
    folder, name = posixpath.split(member)
    list_member = posixpath.join(folder, f"_rels/{name}.rels")
    relationships = {}
    for element in _iterate_elements(archive, list_member, "Relationship"):
        path = posixpath.normpath(posixpath.join(folder, element.get("Target"))).lstrip("/")
        kind = element.get("Type").rpartition("/")[2]
        relationships[element.get("Id")] = _Relationship(path, kind)
    return relationships


class _XlsxSheet(Sheet):
    """A worksheet, which is one `member` of the archive.

    What all sheets share, such as their texts and styles, is found through `members_by_kind`.
    """

    def __init__(
        self,
        raw: bytes,
        archive: zipfile.ZipFile,
        members_by_kind: dict[str, str],
        member: str,
        attributes: dict[str, str],
    ) -> None:
        self.raw = raw
        self.archive = archive
        self.members_by_kind = members_by_kind
        self.member = member
        self.title = attributes["name"]
        self.is_visible = attributes.get("state", "visible") == "visible"
        # By row and column, from 1. It is filled as the rows are read.
        self.symbolic_fonts: dict[tuple[int, int], str] = {}

    def read_top_rows(self) -> Grid:
        """The rows among which the header must be, read without openpyxl."""
        row_elements = _iterate_elements(self.archive, self.member, "row")
        stored_rows = []
        string_indices = set()
        for row_element in islice(row_elements, limits.ROWS_ABOVE_HEADER + 1):
            row = [_read_stored_value(cell) for cell in row_element.iterfind("{*}c")]
            string_indices.update([value for value in row if isinstance(value, int)])
            stored_rows.append(row)
        strings = self._read_shared_strings(string_indices)
        return [
            [strings[value] if isinstance(value, int) else value for value in row]
            for row in stored_rows
        ]

    def _read_shared_strings(self, indices: set[int]) -> dict[int, str]:
        """Some of the workbook's shared texts, by index. Reading stops at the last of them."""
        elements = _iterate_elements(self.archive, self.members_by_kind.get("sharedStrings"), "si")
        last_index = max(indices, default=-1)
        strings = {}
        for index, element in enumerate(islice(elements, last_index + 1)):
            if index in indices:
                strings[index] = _read_plain_text(element)
        return strings

    def count_rows_quickly(self) -> int:
        """The number of filled rows. Counting stops once there are surely too many."""
        rows = split_xml_rows(self.archive, self.member, _ROW_END)
        filled_rows = filter(_FILLED_VALUE.search, rows)
        most_rows = limits.ROWS_ABOVE_HEADER + 1 + limits.ITEMS
        return sum(1 for _ in islice(filled_rows, most_rows + 1))

    def read_rows(self) -> Iterator[list[str]]:
        """Every row from the first, empty ones too."""
        book = load_workbook(
            io.BytesIO(self.raw), read_only=True, data_only=True, keep_links=False, rich_text=True
        )
        # A fast path: a cell's font is looked up only if the workbook has any that matters.
        font_names = _iterate_elements(self.archive, self.members_by_kind.get("styles"), "name")
        has_symbolic_fonts = any(is_symbolic(name.get("val", "")) for name in font_names)
        sheet = book[self.title]
        sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
        for row in sheet.iter_rows():
            yield [self._read_cell(cell, has_symbolic_fonts) for cell in row]

    def _read_cell(self, cell: Any, has_symbolic_fonts: bool) -> str:
        value = cell.value
        if value is None:
            return ""
        symbolic_font = ""
        if has_symbolic_fonts and is_symbolic(cell.font.name or ""):
            symbolic_font = cell.font.name
            self.symbolic_fonts[cell.row, cell.column] = symbolic_font
        if cell.data_type == "e":
            return cells.make_error_cell(value)
        if isinstance(value, str):
            if symbolic_font:
                return _read_rich_text([value], symbolic_font)
            return cells.make_plain_cell(value)
        if isinstance(value, CellRichText):
            return _read_rich_text(value, symbolic_font)
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            displayed = format_number(value, cell.number_format or "General")
            return cells.make_number_cell(value, displayed)
        return cells.make_date_cell(value)

    def complete_grid(self, grid: Grid) -> list[CellRange]:
        """Add inline formatted text and formulas with no value, and return the merged ranges."""
        xml = self.archive.read(self.member)
        for reference, rich_text_xml in _INLINE_RICH_TEXT.findall(xml):
            row, column = coordinate_to_tuple(reference.decode())
            pieces = CellRichText.from_tree(fromstring(rich_text_xml))
            font = self.symbolic_fonts.get((row, column), "")
            set_cell(grid[row - 1], column - 1, _read_rich_text(pieces, font))
        for reference in _UNCALCULATED_FORMULA.findall(xml):
            row, column = coordinate_to_tuple(reference.decode())
            set_cell(grid[row - 1], column - 1, cells.make_uncalculated_cell())
        merged_ranges = []
        for reference in _MERGED_RANGE.findall(xml):
            left, top, right, bottom = range_boundaries(reference.decode())
            merged_ranges.append(CellRange(range(top - 1, bottom), range(left - 1, right)))
        return merged_ranges


def _read_stored_value(cell_element: Any) -> str | int:
    """The text in a cell's XML, or the index of the shared text that it refers to."""
    value = cell_element.findtext("{*}v")
    if not value:
        return _read_plain_text(cell_element)
    is_shared_string = cell_element.get("t") == "s"
    return int(value) if is_shared_string else value


def _read_plain_text(element: Any) -> str:
    """The text within an element, as a cell without its formatting."""
    return cells.make_plain_cell("".join(element.xpath(_TEXTS_XPATH)))


def _read_rich_text(pieces: list[Any], cell_font: str) -> str:
    """The cell for openpyxl's rich text, each piece of which is a `TextBlock` or a plain `str`."""
    runs = []
    for piece in pieces:
        if isinstance(piece, TextBlock):
            font = piece.font
            is_lined = bool(font.u or font.strike)
            run = cells.CellRun(piece.text, font.rFont or cell_font, font.vertAlign, is_lined)
        else:
            run = cells.CellRun(piece, cell_font)
        runs.append(run)
    return cells.make_formatted_cell(runs)
