"""Reads a sheet of an XLSX workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.xml.functions import fromstring

from sphinx_testform import limits
from sphinx_testform.bank.cleaning import clean_text
from sphinx_testform.bank.findings import Findings, in_spec, quoted
from sphinx_testform.bank.number_formats import displayed
from sphinx_testform.bank.table import (
    HeaderTest,
    SheetDate,
    SheetNumber,
    Table,
    Unprintable,
    check_size,
    find_header,
    table_from_grid,
)
from sphinx_testform.bank.values import as_number
from sphinx_testform.errors import InputError, Location, listing, suggestion

_SCRIPTS = {
    "superscript": dict(zip("0123456789+-−=()ni ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ ", strict=True)),
    "subscript": dict(zip("0123456789+-−=() ", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ ", strict=True)),
}
_ESCAPED_CONTROL = re.compile(r"_x00([01][0-9A-Fa-f])_")
# openpyxl's streaming reader tells none of these.
_INLINE_RICH_TEXT = re.compile(rb'<c r="([A-Z]+\d+)"[^<>]*>\s*(<is>\s*<r>.*?</is>)', re.DOTALL)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_SHEET_ROWS = 2**20


def read_workbook(
    raw: bytes, file: str, sheet_name: str | None, is_header: HeaderTest | None, findings: Findings
) -> Table:
    try:
        _check_unpacked_size(raw, file)
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(
                io.BytesIO(raw), read_only=True, data_only=True, keep_links=False, rich_text=True
            )
            sheet = _chosen_sheet(book.worksheets, file, sheet_name, is_header)
            if len(book.worksheets) > 1:
                file = f"{file}#{sheet.title}"
            grid = list(_rows(sheet, file))
            with sheet._get_source() as stream:
                source = stream.read()
            _restore_rich_text(grid, source)
            _mark_uncalculated(grid, source)
            _fill_merged(grid, source)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes openpyxl raise errors of every kind.
        raise InputError(
            f"{file}: cannot be read as an XLSX workbook ({quoted(str(error))}). "
            "Open it and save it again as XLSX, or as CSV."
        ) from None
    return table_from_grid(file, grid, is_header, findings)


def _check_unpacked_size(raw: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > limits.WORKBOOK_UNPACKED_BYTES:
        most = limits.WORKBOOK_UNPACKED_BYTES // 2**20
        raise InputError(f"{file}: a workbook may unpack to {most} MB. Save the sheet as CSV.")


def _chosen_sheet(
    sheets: list[Any], file: str, name: str | None, is_header: HeaderTest | None
) -> Any:
    titles = [sheet.title for sheet in sheets]
    if name is not None:
        for sheet in sheets:
            if clean_text(sheet.title).casefold() == clean_text(name).casefold():
                return sheet
        raise InputError(
            f"{file}: there is no sheet {quoted(name)}, only {listing(map(quoted, titles))}."
            f"{suggestion(name, titles)}"
        )
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    tops = {sheet: [*islice(_rows(sheet, file), limits.ROWS_ABOVE_HEADER + 1)] for sheet in visible}
    tables = [sheet for sheet, top in tops.items() if find_header(top, is_header) is not None]
    if len(tables) > 1:
        raise InputError(
            f"{file}: the sheets {listing(quoted(sheet.title) for sheet in tables)} could each be "
            f'meant. Write the file as "{file}#{tables[0].title}", once for each sheet to read, '
            f"or, for items, set {in_spec(f'sheet: {tables[0].title}')}."
        )
    return (tables or visible)[0]


def _rows(sheet: Any, file: str) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
    cells = rows = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if cells > limits.CELLS or number > _SHEET_ROWS:
            raise InputError(
                f"{Location(file, number, 'row')}: a sheet may have {limits.CELLS:,} cells. "
                "Delete the rows and columns that are not used."
            )
        texts = ["" if cell.value is None else _text(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        rows += bool(texts)
        check_size(file, rows - limits.ROWS_ABOVE_HEADER - 1, 1)
        yield texts


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return _unprintable(
            value, f"is the error {value}. Mend the formula, or retype the cell as Text."
        )
    if isinstance(value, str):
        return _cleaned(value)
    if isinstance(value, CellRichText):
        return _rich_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "General")
    is_day = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return SheetDate(value.date() if is_day else value)


def _cleaned(text: str) -> str:
    return clean_text(_ESCAPED_CONTROL.sub(lambda found: chr(int(found[1], 16)), text))


def _number(value: float, number_format: str) -> SheetNumber:
    text = displayed(value, number_format)
    # The zeros that a format adds may be part of a code, as in 007 and 1.10.
    number = SheetNumber(text if as_number(text) == value else repr(value))
    number.displayed = text
    return number


def _rich_text(runs: CellRichText) -> str:
    """Raised and lowered text keeps its meaning: 10 with a raised 2 is not 102."""
    parts = []
    for run in runs:
        font = run.font if isinstance(run, TextBlock) else None
        script = _SCRIPTS.get(font.vertAlign) if font else None
        text = str(run)
        is_ordinal = text.strip() in ("st", "nd", "rd", "th", "°", "º", "ª", "®")
        if script and set(text) <= script.keys():
            text = "".join(map(script.__getitem__, text))
        elif font and (font.u or font.strike or (script and not is_ordinal)):
            return _unprintable(
                _cleaned(str(runs)),
                f"has {quoted(text)} raised, lowered, underlined or struck out, which would be "
                "lost. Remove the formatting, and write it in Markdown or as maths.",
            )
        parts.append(text)
    return _cleaned("".join(parts))


def _unprintable(text: str, reason: str) -> Unprintable:
    cell = Unprintable(text)
    cell.reason = reason
    return cell


def _restore_rich_text(grid: list[list[str]], source: bytes) -> None:
    for reference, element in _INLINE_RICH_TEXT.findall(source):
        row, column = coordinate_to_tuple(reference.decode())
        _put(grid[row - 1], column, _rich_text(CellRichText.from_tree(fromstring(element))))


def _mark_uncalculated(grid: list[list[str]], source: bytes) -> None:
    for reference in _UNCALCULATED.findall(source):
        row, column = coordinate_to_tuple(reference.decode())
        reason = "is a formula with no value. Save the file in a spreadsheet, or retype it as Text."
        _put(grid[row - 1], column, _unprintable("#VALUE!", reason))


def _fill_merged(grid: list[list[str]], source: bytes) -> None:
    """A cell that is merged down several rows, such as a category, belongs to each of them."""
    for reference in _MERGED.findall(source):
        left, top, right, bottom = range_boundaries(reference.decode())
        if left == right and top <= len(grid) and left <= len(grid[top - 1]):
            for row in grid[top:bottom]:
                if any(row):
                    _put(row, left, grid[top - 1][left - 1])


def _put(row: list[str], column: int, cell: str) -> None:
    row += [""] * (column - len(row))
    row[column - 1] = cell
