"""The table of text that every file format is read into, and how it is found in a grid of cells.

A cell is a `str`. Where a file says more about a cell than its text, it is of a subclass.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.frozen import make_quick_constructor
from sphinx_testform.common.messages import quote

# Scores a row as a header, with 0 for one that is none. Of several sheets, that with the highest
# score is read.
HeaderTest = Callable[[Sequence[str]], int]
# Gives the indexes of the columns to keep, if a row is a header that has many of no use.
ColumnChooser = Callable[[Sequence[str]], Sequence[int] | None]
DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
# Such as 2-Jan or Mar-05.
_MANGLED_DATE = re.compile(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d")


class SheetNumber(str):
    """A workbook's number. Its cell shows it as `displayed`, which is None if we cannot tell."""

    displayed: str | None


class SheetDate(str):
    """A workbook's date or time, in ISO form. It may once have been `1/2` or `3-5`."""


class UnprintableCell(str):
    """A cell that cannot stand as an item's text. Its `reason` says why, and what to do."""

    reason: str


class PaddedCell(str):
    """A cell that has lost spaces at its ends, which `typed` still has."""

    typed: str


def remember_padding(cleaned: str, typed: str) -> str:
    """The cleaned cell, as a `PaddedCell` if it was typed with a space at either end."""
    if not (typed.startswith(" ") or typed.endswith(" ")):
        return cleaned
    cell = PaddedCell(cleaned)
    cell.typed = typed
    return cell


def as_typed(cell: str) -> str:
    """The cell with the spaces at its ends, where those were remembered."""
    return cell.typed if isinstance(cell, PaddedCell) else cell


def as_displayed(cell: str) -> str:
    """The cell as its spreadsheet shows it, such as `50%` for 0.5, where that is known."""
    if isinstance(cell, SheetNumber) and cell.displayed:
        return cell.displayed
    return cell


def is_mangled_date(text: str) -> bool:
    """Whether this is how a spreadsheet shows 1/2 or 3-5, once it has taken that for a date."""
    return _MANGLED_DATE.fullmatch(text) is not None


class CellRange(NamedTuple):
    """A rectangle of cells, by the indexes of its rows and columns."""

    rows: range
    columns: range


_construct_location = make_quick_constructor(Location)


@dataclass(frozen=True)
class SourceTable:
    """The headers and rows of one file or sheet.

    Every row is as long as `headers`. The place of each in the file is in `numbers`, which count
    what `counted_in` names. If a row of a delimited file ended early, `short_rows` has, under
    the row's index, how many cells it had. `merged_ranges` are a workbook's merged cells.
    """

    file: str
    headers: list[str]
    rows: list[list[str]]
    numbers: list[int]
    counted_in: str = "row"
    delimiter: str | None = None
    short_rows: Mapping[int, int] = field(default_factory=dict)
    merged_ranges: Sequence[CellRange] = ()

    def location(self, index: int) -> Location:
        """The place in the file of the row at this index."""
        return _construct_location(self.file, self.numbers[index], self.counted_in)


def count_filled(row: Sequence[str]) -> int:
    """The number of cells in the row that are not empty."""
    return len(row) - row.count("")


def take_top_rows(rows: Iterable[list[str]]) -> list[list[str]]:
    """The first rows, among which the header must be. An iterator is left at the next row."""
    return list(islice(rows, limits.ROWS_ABOVE_HEADER + 1))


def find_header(top_rows: Sequence[Sequence[str]], is_header: HeaderTest | None) -> int | None:
    """The index of the header row, or None.

    A title or note above the header fills few cells. So the header is the first row that passes
    the test, if there is one, and is more than half as full as the fullest. Failing that, it is
    the first that passes the test.
    """
    most_filled = max(map(count_filled, top_rows), default=0)
    wide_rows = [index for index, row in enumerate(top_rows) if 2 * count_filled(row) > most_filled]
    if is_header is None:
        return wide_rows[0] if wide_rows else None
    candidates = [index for index, row in enumerate(top_rows) if is_header(row)]
    for index in candidates:
        if index in wide_rows:
            return index
    return candidates[0] if candidates else None


def check_size(file: str, rows: int, columns: int) -> None:
    """Refuse a table that has too many rows, columns or cells."""
    if rows > limits.ITEMS:
        raise make_size_error(file, limits.ITEMS, "rows")
    if columns > limits.COLUMNS:
        raise make_size_error(file, limits.COLUMNS, "columns")
    if rows * columns > limits.CELLS:
        raise make_size_error(file, limits.CELLS, "cells")


def make_size_error(file: str, limit: int, what: str) -> InputError:
    """The error for a file that is over a limit. What is limited is named in the plural."""
    return InputError(f"{file}: a file may have {limit:,} {what}. Remove what is not used.")


def build_table(
    file: str,
    grid: Iterable[list[str]],
    is_header: HeaderTest | None,
    findings: Findings,
    delimiter: str | None = None,
    merged_ranges: Iterable[CellRange] = (),
) -> SourceTable:
    """The table in a grid of cells, without its title and its empty rows and columns.

    A row with more cells than there are headers is left out, and noted in `findings`.
    A workbook has no `delimiter`.
    """
    headers, body = _split_header_and_body(file, grid, is_header)
    width = len(headers)
    for number in _find_overfull_rows(body, width, delimiter):
        row = body.pop(number)
        findings.refuse(Location(file, number, "row"), _describe_overfull_row(row, delimiter))

    # A fast path: nearly every row has the right width, and is not copied.
    rows = [row if len(row) == width else _resize_row(row, width) for row in body.values()]
    used_columns = _find_used_columns(headers, rows)
    if len(used_columns) < width:
        headers = [headers[column] for column in used_columns]
        rows = [[row[column] for column in used_columns] for row in rows]

    short_rows = {}
    if delimiter:
        for index, row in enumerate(body.values()):
            if len(row) < width:
                # Only its cells in the columns that are kept count.
                short_rows[index] = bisect_left(used_columns, len(row))
    numbers = list(body)
    return SourceTable(
        file,
        headers,
        rows,
        numbers,
        delimiter=delimiter,
        short_rows=short_rows,
        merged_ranges=[_locate_range(cells, numbers, used_columns) for cells in merged_ranges],
    )


def _locate_range(cells: CellRange, row_numbers: list[int], used_columns: list[int]) -> CellRange:
    """The part of a grid's range that is in the table, by the table's indexes."""
    top = bisect_left(row_numbers, cells.rows.start + 1)
    bottom = bisect_left(row_numbers, cells.rows.stop + 1)
    left = bisect_left(used_columns, cells.columns.start)
    right = bisect_left(used_columns, cells.columns.stop)
    return CellRange(range(top, bottom), range(left, right))


def _split_header_and_body(
    file: str, grid: Iterable[list[str]], is_header: HeaderTest | None
) -> tuple[list[str], dict[int, list[str]]]:
    """The header row, and the rows below it by their number in the file.

    Empty rows and repeats of the header are left out.
    """
    remaining_rows = iter(grid)
    top_rows = take_top_rows(remaining_rows)
    header_index = find_header(top_rows, is_header)
    if header_index is None:
        header_index = find_header(top_rows, None)
    if header_index is None:
        raise InputError(f"{file}: the file is empty. It needs a row of headers, then the rows.")
    headers = top_rows[header_index]

    most_rows = min(limits.ITEMS, limits.CELLS // len(headers))
    rows_below = chain(top_rows[header_index + 1 :], remaining_rows)
    header_number = header_index + 1
    body = {}
    for number, row in enumerate(rows_below, header_number + 1):
        if any(row) and row != headers:
            body[number] = row
            if len(body) > most_rows:
                break
    check_size(file, len(body), len(headers))
    return headers, body


def _find_overfull_rows(body: dict[int, list[str]], width: int, delimiter: str | None) -> list[int]:
    """The numbers of the rows that have more cells than there are headers.

    Extra cells that are empty do no harm, unless few rows of a delimited file have them. Such a
    row has had its cells shifted by a stray delimiter.
    """
    long_rows = [number for number, row in body.items() if len(row) > width]
    if delimiter and 2 * len(long_rows) < len(body):
        return long_rows
    return [number for number in long_rows if any(body[number][width:])]


def _describe_overfull_row(row: list[str], delimiter: str | None) -> str:
    if delimiter:
        advice = f"Put double quotes round any cell that holds a {DELIMITER_NAMES[delimiter]}"
    else:
        advice = "Give every filled column a header"
    first_cell = next(cell for cell in row if cell)
    return (
        f"the row that starts {quote(first_cell)} has more cells than there are headers. {advice}."
    )


def _resize_row(row: list[str], width: int) -> list[str]:
    """A copy of the row, cut short or filled up with empty cells."""
    return (row + [""] * width)[:width]


def _find_used_columns(headers: list[str], rows: list[list[str]]) -> list[int]:
    """The indices of the columns that have a header or a filled cell."""
    return [
        column
        for column, header in enumerate(headers)
        if header or any(row[column] for row in rows)
    ]
