"""Reads the sheets of an ODS workbook, as LibreOffice and Google Sheets save them."""

import datetime
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from odfdo import Document

from sphinx_testform.common import limits
from sphinx_testform.tables.numbers import DecimalMark, parse_number
from sphinx_testform.tables.table import CellRange, check_size
from sphinx_testform.tables.workbooks import cells
from sphinx_testform.tables.workbooks.number_formats import format_number
from sphinx_testform.tables.workbooks.sheets import (
    Grid,
    Sheet,
    open_archive,
    split_xml_rows,
)

_ROW_END = re.compile(rb"</table:table-row>")
_WHITE_SPACE_BY_TAG = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
# Text is underlined or struck out if any of these is set to other than "none".
_LINE_PROPERTIES = (
    "style:text-underline-style",
    "style:text-underline-type",
    "style:text-line-through-style",
    "style:text-line-through-type",
)
_FLAGS_BY_FORMULA = {"of:=TRUE()": "TRUE", "of:=FALSE()": "FALSE"}
# The name of the number format that other spreadsheets call General.
_GENERAL_FORMAT = "N0"
_SWAP_COMMA_AND_POINT = str.maketrans(",.", ".,")


def open_ods_sheets(raw: bytes, file: str) -> list[Sheet]:
    """The sheets of an ODS workbook, in their order."""
    _check_row_counts(raw, file)
    document = Document(io.BytesIO(raw))
    styles = _Styles(document)
    tables = [child for child in document.body.children if child.tag == "table:table"]
    return [_OdsSheet(table, styles) for table in tables]


def _check_row_counts(raw: bytes, file: str) -> None:
    """Refuse a workbook with an oversized sheet, before the whole document is parsed at once."""
    filled_rows = 0
    for row_xml in split_xml_rows(open_archive(raw, file), "content.xml", _ROW_END):
        if b"<table:table " in row_xml:  # Another sheet starts.
            filled_rows = 0
        if b"value-type=" in row_xml:
            filled_rows += 1
        check_size(file, rows=filled_rows - 1, columns=1)  # One row is the header.


class _Styles:
    """The styles of a document. Each is known by its family, such as "text", and its name."""

    def __init__(self, document: Any) -> None:
        # Font faces are here too. They have no family.
        self._elements: dict[tuple[str | None, str | None], Any] = {}
        for part in (document.styles, document.content):
            for element in part.get_elements("//style:style | //style:font-face"):
                family = element.get_attribute("style:family")
                name = element.get_attribute("style:name")
                self._elements[family, name] = element
        self._resolved: dict[tuple[str, str | None], dict[str, str]] = {}

    def resolve(self, family: str, name: str | None) -> dict[str, str]:
        """A style's properties with those that it inherits, and its font's name under `font`."""
        if (family, name) in self._resolved:
            return self._resolved[family, name]
        properties: dict[str, str] = {}
        # Stored before it is filled, so that a style that inherits from itself does not loop.
        self._resolved[family, name] = properties
        style = self._elements.get((family, name))
        if style is not None:
            parent_name = style.get_attribute("style:parent-style-name")
            properties.update(self.resolve(family, parent_name))
            properties.update(self._read_declared_properties(style))
        return properties

    def _read_declared_properties(self, style: Any) -> dict[str, str]:
        """The properties that a style sets itself, and `font` if it sets one."""
        properties = dict(style.attributes)
        for child in style.children:
            properties |= child.attributes
        face_name = properties.get("style:font-name")
        face = self._elements.get((None, face_name))
        face_fonts = None if face is None else face.get_attribute("svg:font-family")
        font_list = face_fonts or properties.get("fo:font-family") or face_name
        if font_list:
            properties["font"] = font_list.split(",")[0].strip("'\"")
        return properties


class _OdsSheet(Sheet):
    """A sheet, which ODS calls a table. Equal rows or cells are stored once, with a count."""

    def __init__(self, table: Any, styles: _Styles) -> None:
        self.table = table
        self.styles = styles
        self.title = table.attributes["table:name"]
        properties = styles.resolve("table", table.attributes.get("table:style-name"))
        self.is_visible = properties.get("table:display") != "false"
        # Reading rows fills this, and they may be read twice.
        self.merged_ranges: set[CellRange] = set()

    def read_rows(self) -> Iterator[list[str]]:
        """Every row from the first to the last that is filled, empty ones too."""
        column_styles = self._read_column_styles()
        row_index = 0
        # Empty rows wait for a filled one, because a sheet often ends in a million of them.
        waiting_empty_rows = 0
        for row_element in self.table.get_elements("descendant::table:table-row"):
            row = self._read_row(row_element, row_index, column_styles)
            repeats = _read_count(row_element.attributes, "rows-repeated")
            row_index += repeats
            if not row:
                waiting_empty_rows += repeats
                continue
            for _ in range(waiting_empty_rows):
                yield []
            waiting_empty_rows = 0
            for _ in range(repeats):
                yield list(row)

    def complete_grid(self, grid: Grid) -> list[CellRange]:
        """Return the merged ranges. The rows lack nothing else."""
        return list(self.merged_ranges)

    def _read_column_styles(self) -> list[str | None]:
        """For each column, the name of the style that its cells have by default."""
        style_names: list[str | None] = []
        for column in self.table.get_elements("descendant::table:table-column"):
            repeats = min(_read_count(column.attributes, "columns-repeated"), limits.COLUMNS)
            style_names += [column.attributes.get("table:default-cell-style-name")] * repeats
            del style_names[limits.COLUMNS :]
        return style_names

    def _read_row(
        self, row_element: Any, row_index: int, column_styles: list[str | None]
    ) -> list[str]:
        """The cells of a row, up to its last filled one. Merged cells are noted on the way."""
        row: list[str] = []
        row_style = row_element.attributes.get("table:default-cell-style-name")
        next_column = 0
        for cell_element in row_element.children:
            attributes = cell_element.attributes
            column = next_column
            repeats = _read_count(attributes, "columns-repeated")
            next_column += repeats
            if cell_element.tag != "table:table-cell":  # It is covered by a merged cell.
                continue
            style_name = attributes.get("table:style-name") or row_style
            if style_name is None and column < len(column_styles):
                style_name = column_styles[column]
            cell = self._read_cell(cell_element, attributes, style_name)
            if not cell:
                continue
            check_size(self.title, rows=0, columns=next_column)
            row += [""] * (column - len(row))
            row += [cell] * repeats
            rows = range(row_index, row_index + _read_count(attributes, "rows-spanned"))
            columns = range(column, column + _read_count(attributes, "columns-spanned"))
            if len(rows) > 1 or len(columns) > 1:
                self.merged_ranges.add(CellRange(rows, columns))
        return row

    def _read_cell(self, element: Any, attributes: dict[str, str], style_name: str | None) -> str:
        properties = self.styles.resolve("table-cell", style_name)
        runs = self._read_paragraphs(element, properties.get("font", ""))
        displayed = "".join(run.text for run in runs)
        value_type = attributes.get("office:value-type")
        formula = attributes.get("table:formula")
        if attributes.get("calcext:value-type") == "error":
            return cells.make_error_cell(displayed)
        if formula in _FLAGS_BY_FORMULA:
            return _FLAGS_BY_FORMULA[formula]
        if value_type in ("float", "percentage", "currency"):
            value = float(attributes["office:value"])
            number_format = properties.get("style:data-style-name", _GENERAL_FORMAT)
            is_general = value_type == "float" and number_format == _GENERAL_FORMAT
            if is_general or not displayed:
                return cells.make_number_cell(value, format_number(value, "General"))
            return cells.make_number_cell(value, _use_decimal_point(displayed.strip(), value))
        if value_type == "date":
            moment = datetime.datetime.fromisoformat(attributes["office:date-value"])
            return cells.make_date_cell(moment)
        if value_type == "time":
            # 1:30 is stored as PT01H30M00S.
            time_parts = re.findall(r"[\d.]+", attributes["office:time-value"])
            return cells.make_date_cell(":".join(time_parts))
        if value_type == "boolean":
            return attributes["office:boolean-value"].upper()
        if runs:
            return cells.make_formatted_cell(runs)
        if value_type is None and formula is not None:
            return cells.make_uncalculated_cell()
        return attributes.get("office:string-value", "")

    def _read_paragraphs(self, cell_element: Any, font: str) -> list[cells.CellRun]:
        """The runs of all a cell's paragraphs, with a line break between two paragraphs."""
        runs: list[cells.CellRun] = []
        for child in cell_element.children:
            if child.tag != "text:p":
                continue
            if runs:
                runs.append(cells.CellRun("\n"))
            runs += self._read_runs(child, cells.CellRun("", font))
        return runs

    def _read_runs(self, element: Any, template: cells.CellRun) -> Iterator[cells.CellRun]:
        """The runs of text in an element. The template has the format of the text around it."""
        if element.tag in _WHITE_SPACE_BY_TAG:
            repeats = min(int(element.attributes.get("text:c", 1)), limits.TEXT_CHARACTERS + 1)
            yield template._replace(text=_WHITE_SPACE_BY_TAG[element.tag] * repeats)
            return
        if element.tag == "text:span":
            template = self._apply_span_style(element, template)
        if element.text:
            yield template._replace(text=element.text)
        for child in element.children:
            if child.tag.startswith("text:"):
                yield from self._read_runs(child, template)
            if child.tail:
                yield template._replace(text=child.tail)

    def _apply_span_style(self, span: Any, outer: cells.CellRun) -> cells.CellRun:
        """An empty run with the format inside a span, given the format around it."""
        properties = self.styles.resolve("text", span.attributes.get("text:style-name"))
        script = _parse_script(properties.get("style:text-position", "0"))
        is_lined = any(properties.get(name, "none") != "none" for name in _LINE_PROPERTIES)
        return cells.CellRun(
            text="",
            font=properties.get("font", outer.font),
            script=script or outer.script,
            is_lined=is_lined or outer.is_lined,
        )


def _read_count(attributes: dict[str, str], name: str) -> int:
    """The value of an attribute such as `table:number-rows-repeated`, which is at least 1."""
    return max(int(attributes.get(f"table:number-{name}", 1)), 1)


def _parse_script(text_position: str) -> str | None:
    """The script that a position such as "super 58%" or "-33% 58%" stands for, if any."""
    shift = text_position.split()[0].rstrip("%")
    if shift.startswith(("sub", "-")):
        return "subscript"
    if shift == "super" or float(shift) != 0:
        return "superscript"
    return None


def _use_decimal_point(displayed: str, value: float) -> str:
    """A displayed number with a point as its decimal mark: `1.234,50 €` gives `1,234.50 €`.

    The file has a number as its writer's locale shows it, where XLSX has only the format. The
    mark that it uses is the one under which it reads closest to the value.
    """
    digits = re.sub(r"[^\d.,%]", "", displayed)

    def measure_error(mark: DecimalMark) -> float:
        reading = parse_number(digits, mark)
        if reading is None:
            return math.inf
        return abs(reading - abs(value))

    if measure_error(",") < measure_error("."):
        return displayed.translate(_SWAP_COMMA_AND_POINT)
    return displayed
