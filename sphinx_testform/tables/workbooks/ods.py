"""The sheets of an ODS workbook, as LibreOffice and Google Sheets save them."""

import datetime
import io
import re
from collections.abc import Iterator
from typing import Any

from odfdo import Document

from sphinx_testform.common import limits
from sphinx_testform.tables.numbers import read_number
from sphinx_testform.tables.table import check_size
from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.number_formats import displayed
from sphinx_testform.tables.workbooks.sheets import (
    Grid,
    Sheet,
    fill_down,
    open_archive,
    rows_of_xml,
)

_ROW_END = re.compile(rb"</table:table-row>")
_CHARACTERS = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_LINES = [
    f"style:text-{line}-{of}" for line in ("underline", "line-through") for of in ("style", "type")
]


def ods_sheets(raw: bytes, file: str) -> list[Sheet]:
    # The whole document is parsed at once, so an oversized sheet is refused before that.
    count = 0
    for row in rows_of_xml(open_archive(raw, file), "content.xml", _ROW_END):
        count = (0 if b"<table:table " in row else count) + (b"value-type=" in row)
        check_size(file, count - 1, 1)
    document = Document(io.BytesIO(raw))
    styles = _Styles(document)
    tables = (each for each in document.body.children if each.tag == "table:table")
    return [_OdsSheet(table, styles) for table in tables]


class _Styles:
    def __init__(self, document: Any) -> None:
        self._by_name = {
            (style.get_attribute("style:family"), style.get_attribute("style:name")): style
            for part in (document.styles, document.content)
            for style in part.get_elements("//style:style | //style:font-face")
        }
        self._known: dict[tuple[str, str | None], dict[str, str]] = {}

    def properties(self, family: str, name: str | None) -> dict[str, str]:
        """A style's settings with those that it inherits, and its `font`."""
        if (family, name) not in self._known:
            found = self._known[family, name] = {}
            if (style := self._by_name.get((family, name))) is not None:
                found |= self.properties(family, style.get_attribute("style:parent-style-name"))
                own = dict(style.attributes)
                for child in style.children:
                    own |= child.attributes
                face = self._by_name.get((None, own.get("style:font-name")))
                font = face.get_attribute("svg:font-family") if face is not None else None
                if font := font or own.get("fo:font-family") or own.get("style:font-name"):
                    own["font"] = font.split(",")[0].strip("'\"")
                found |= own
        return self._known[family, name]


class _OdsSheet(Sheet):
    def __init__(self, table: Any, styles: _Styles) -> None:
        self.table, self.styles = table, styles
        self.title = table.attributes["table:name"]
        look = styles.properties("table", table.attributes.get("table:style-name"))
        self.is_visible = look.get("table:display") != "false"
        self.merged: set[tuple[int, int, int]] = set()

    def rows(self) -> Iterator[list[str]]:
        column_styles: list[str | None] = []
        for column in self.table.get_elements("descendant::table:table-column"):
            repeats = min(_count(column.attributes, "columns-repeated"), limits.COLUMNS)
            column_styles += [column.attributes.get("table:default-cell-style-name")] * repeats
            del column_styles[limits.COLUMNS :]
        number = given = 0
        for row in self.table.get_elements("descendant::table:table-row"):
            texts = self._row(row, number, column_styles)
            start, number = number, number + _count(row.attributes, "rows-repeated")
            # A sheet often ends in a million empty rows, which are never given.
            if texts:
                yield from (list(texts) if n >= start else [] for n in range(given, number))
                given = number

    def complete(self, grid: Grid) -> None:
        for top, bottom, column in self.merged:
            fill_down(grid, top, bottom, column)

    def _row(self, row: Any, number: int, column_styles: list[str | None]) -> list[str]:
        texts: list[str] = []
        row_style = row.attributes.get("table:default-cell-style-name")
        end = 0
        for cell in row.children:
            attributes = cell.attributes
            column, end = end, end + _count(attributes, "columns-repeated")
            style = attributes.get("table:style-name") or row_style
            if style is None and column < len(column_styles):
                style = column_styles[column]
            if cell.tag == "table:table-cell" and (text := self._text(cell, attributes, style)):
                check_size(self.title, 0, end)
                texts += [""] * (column - len(texts)) + [text] * (end - column)
                down = _count(attributes, "rows-spanned")
                if down > 1 and _count(attributes, "columns-spanned") == 1:
                    self.merged.add((number, number + down, column))
        return texts

    def _text(self, cell: Any, attributes: dict[str, str], style: str | None) -> str:
        look = self.styles.properties("table-cell", style)
        runs: list[cells.CellRun] = []
        for paragraph in (each for each in cell.children if each.tag == "text:p"):
            runs += [cells.CellRun("\n")] * bool(runs)
            runs += self._runs(paragraph, cells.CellRun("", look.get("font", "")))
        kind, shown = attributes.get("office:value-type"), "".join(run.text for run in runs)
        if attributes.get("calcext:value-type") == "error":
            return cells.error_cell(shown)
        if attributes.get("table:formula") in ("of:=TRUE()", "of:=FALSE()"):
            return attributes["table:formula"][4:-2]
        if kind in ("float", "percentage", "currency"):
            value = float(attributes["office:value"])
            is_general = kind == "float" and look.get("style:data-style-name", "N0") == "N0"
            if is_general or not shown:
                return cells.number_cell(value, displayed(value, "General"))
            return cells.number_cell(value, _with_decimal_point(shown.strip(), value))
        if kind == "date":
            return cells.date_cell(datetime.datetime.fromisoformat(attributes["office:date-value"]))
        if kind == "time":
            return cells.date_cell(":".join(re.findall(r"[\d.]+", attributes["office:time-value"])))
        if kind == "boolean":
            return attributes["office:boolean-value"].upper()
        if not runs and kind is None and "table:formula" in attributes:
            return cells.uncalculated_cell()
        return cells.text_cell(runs) if runs else attributes.get("office:string-value", "")

    def _runs(self, element: Any, run: cells.CellRun) -> Iterator[cells.CellRun]:
        """`run` has the format of the text around the element."""
        if element.tag in _CHARACTERS:
            count = min(int(element.attributes.get("text:c", 1)), limits.TEXT_CHARACTERS + 1)
            yield run._replace(text=_CHARACTERS[element.tag] * count)
            return
        if element.tag == "text:span":
            look = self.styles.properties("text", element.attributes.get("text:style-name"))
            run = cells.CellRun(
                "",
                look.get("font", run.font),
                _script(look.get("style:text-position", "0")) or run.script,
                run.is_lined or any(look.get(line, "none") != "none" for line in _LINES),
            )
        if element.text:
            yield run._replace(text=element.text)
        for child in element.children:
            if child.tag.startswith("text:"):
                yield from self._runs(child, run)
            if child.tail:
                yield run._replace(text=child.tail)


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(f"table:number-{name}", 1)), 1)


def _script(position: str) -> str | None:
    shift = position.split()[0].rstrip("%")
    if shift.startswith(("sub", "-")):
        return "subscript"
    return "superscript" if shift == "super" or float(shift) else None


def _with_decimal_point(shown: str, value: float) -> str:
    """The file has a number as its writer's locale shows it, where XLSX has only the format."""
    digits = re.sub(r"[^\d.,%]", "", shown)

    def error(reading: float | None) -> float:
        return float("inf") if reading is None else abs(reading - abs(value))

    has_comma = error(read_number(digits, ",")) < error(read_number(digits, "."))
    return shown.translate(str.maketrans(",.", ".,")) if has_comma else shown
