"""Picks a workbook's sheet and makes a table of it, whatever the format of its file."""

import io
import re
import warnings
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import cite_setting, join_names, quote, suggest_name
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.table import (
    CellRange,
    HeaderTest,
    SourceTable,
    build_table,
    check_size,
    find_header,
    take_top_rows,
)

# Rows of cells, which may differ in length.
Grid = list[list[str]]

_MEGABYTE = 2**20
_CHUNK_BYTES = 4 * _MEGABYTE
_MOST_SHEET_ROWS = 2**20  # As many as Excel allows.


class Sheet(ABC):
    """One sheet of a workbook. Each file format has a subclass."""

    title: str
    is_visible: bool

    @abstractmethod
    def read_rows(self) -> Iterator[list[str]]:
        """Every row from the first, empty ones too."""

    def read_top_rows(self) -> Grid:
        """The rows among which the header must be."""
        return take_top_rows(self.read_rows())

    def count_rows_quickly(self) -> int:
        """The number of filled rows, where counting is much quicker than reading; otherwise 0."""
        return 0

    @abstractmethod
    def complete_grid(self, grid: Grid) -> list[CellRange]:
        """Add to the rows what is stored apart from them, and return the merged ranges."""


# Gives the sheets of a workbook, from its content and its name for messages.
SheetOpener = Callable[[bytes, str], Sequence[Sheet]]


def read_workbook(
    open_sheets: SheetOpener,
    raw: bytes,
    file: str,
    sheet_name: str | None,
    is_header: HeaderTest | None,
    findings: Findings,
    format_name: str,
) -> SourceTable:
    """The table in the named sheet of a workbook, or else in the sheet that seems to hold it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = open_sheets(raw, file)
            if sheet_name is None:
                sheet = _guess_sheet(sheets, file, is_header)
            else:
                sheet = _find_sheet(sheets, file, sheet_name)
            if len(sheets) > 1:
                file = f"{file}#{sheet.title}"
            _check_row_count(sheet, file, is_header)
            grid = _collect_rows(sheet.read_rows(), file)
            merged_ranges = sheet.complete_grid(grid)
            for rows, columns in merged_ranges:
                if len(columns) == 1:
                    _fill_down(grid, rows.start, rows.stop, columns.start)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes the libraries raise every kind.
        raise InputError(
            f"{file}: cannot be read as an {format_name} workbook ({quote(str(error))}). "
            "Open it and save it again as XLSX with no password, or as CSV."
        ) from None
    return build_table(file, grid, is_header, findings, merged_ranges=merged_ranges)


def _find_sheet(sheets: Sequence[Sheet], file: str, name: str) -> Sheet:
    """The sheet with this name, whatever its case."""
    wanted_title = clean_text(name).casefold()
    for sheet in sheets:
        if clean_text(sheet.title).casefold() == wanted_title:
            return sheet
    titles = [sheet.title for sheet in sheets]
    raise InputError(
        f"{file}: there is no sheet {quote(name)}, only {join_names(map(quote, titles))}."
        f"{suggest_name(name, titles)}"
    )


def _guess_sheet(sheets: Sequence[Sheet], file: str, is_header: HeaderTest | None) -> Sheet:
    """The sheet with the best header, or the first if none has one. A tie is refused.

    Hidden sheets count only if all are hidden. With no header test, any filled row is a header.
    """
    candidates = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if len(candidates) == 1:
        return candidates[0]
    score_row = is_header or any
    scores = [max(map(score_row, sheet.read_top_rows()), default=0) for sheet in candidates]
    best_score = max(scores, default=0)
    if best_score <= 0:
        return candidates[0]
    best = [sheet for sheet, score in zip(candidates, scores, strict=True) if score == best_score]
    if len(best) > 1:
        titles = [sheet.title for sheet in best]
        raise InputError(
            f"{file}: the sheets {join_names(map(quote, titles))} could each be meant. "
            f'Write the file as "{file}#{titles[0]}", once for each sheet to read, '
            f"or, for items, set {cite_setting(f'sheet: {titles[0]}')}."
        )
    return best[0]


def _check_row_count(sheet: Sheet, file: str, is_header: HeaderTest | None) -> None:
    """Refuse a sheet with too many rows before they are read, if they can be counted quickly."""
    filled_rows = sheet.count_rows_quickly()
    if filled_rows <= limits.ITEMS:
        return
    top_rows = [row for row in sheet.read_top_rows() if any(row)]
    rows_above_header = find_header(top_rows, is_header) or 0
    check_size(file, rows=filled_rows - rows_above_header - 1, columns=1)


def _collect_rows(rows: Iterable[list[str]], file: str) -> Grid:
    """The rows without the empty cells at their ends. Reading stops once a limit is passed."""
    grid = []
    cell_count = 0
    filled_rows = 0
    for number, row in enumerate(rows, 1):
        cell_count += len(row)
        if cell_count > limits.CELLS or number > _MOST_SHEET_ROWS:
            raise InputError(
                f"{Location(file, number, 'row')}: a sheet may have {limits.CELLS:,} cells. "
                "Delete the rows and columns that are not used."
            )
        while row and not row[-1]:
            row.pop()
        if row:
            filled_rows += 1
        # The header is not found yet, so allow for it and for all the rows that may be above it.
        check_size(file, rows=filled_rows - limits.ROWS_ABOVE_HEADER - 1, columns=1)
        grid.append(row)
    return grid


def open_archive(raw: bytes, file: str) -> zipfile.ZipFile:
    """The ZIP archive of an XLSX or ODS workbook. One that unpacks to too much is refused."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    unpacked_bytes = sum(member.file_size for member in archive.infolist())
    if unpacked_bytes > limits.WORKBOOK_UNPACKED_BYTES:
        megabytes = limits.WORKBOOK_UNPACKED_BYTES // _MEGABYTE
        raise InputError(f"{file}: a workbook may unpack to {megabytes} MB. Save the sheet as CSV.")
    return archive


def split_xml_rows(
    archive: zipfile.ZipFile, member: str, row_end: re.Pattern[bytes]
) -> Iterator[bytes]:
    """The XML of each row in a member of the archive, unparsed, for counting."""
    with archive.open(member) as stream:
        unfinished_row = b""
        while chunk := stream.read(_CHUNK_BYTES):
            # Only the end of a very long row is carried over, which bounds the memory.
            *rows, unfinished_row = row_end.split(unfinished_row[-_CHUNK_BYTES:] + chunk)
            yield from rows


def _fill_down(grid: Grid, top: int, bottom: int, column: int) -> None:
    """Copy a cell that is merged down several rows into each of them that is not empty.

    Such a cell, a category for example, belongs to all those rows. Rows and columns count from 0,
    and `bottom` is the first row below the cell.
    """
    if top >= len(grid) or column >= len(grid[top]):
        return
    for row in grid[top + 1 : bottom]:
        if any(row):
            set_cell(row, column, grid[top][column])


def set_cell(row: list[str], column: int, cell: str) -> None:
    """Put a cell into a row, which is first made long enough with empty cells."""
    row.extend([""] * (column + 1 - len(row)))
    row[column] = cell
