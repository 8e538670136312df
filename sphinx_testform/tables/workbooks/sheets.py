"""Picks a workbook's sheet, and makes a table of it."""

import io
import re
import warnings
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import in_spec, listing, quoted, suggestion
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.table import (
    HeaderTest,
    SourceTable,
    check_size,
    find_header,
    table_from_grid,
)

Grid = list[list[str]]

_SHEET_ROWS = 2**20
_CHUNK_BYTES = 2**22


class Sheet(ABC):
    title: str
    is_visible: bool

    @abstractmethod
    def rows(self) -> Iterator[list[str]]:
        """Every row from the first, empty ones too."""

    def top(self) -> Grid:
        """The rows among which the header must be."""
        return list(islice(self.rows(), limits.ROWS_ABOVE_HEADER + 1))

    def row_count(self) -> int:
        """The filled rows, where counting is much quicker than reading them; otherwise 0."""
        return 0

    @abstractmethod
    def complete(self, grid: Grid) -> None:
        """Adds to the rows what is stored apart from them, such as merged cells."""


def read_workbook(
    open_sheets: Callable[[bytes, str], Sequence[Sheet]],
    raw: bytes,
    file: str,
    sheet_name: str | None,
    is_header: HeaderTest | None,
    findings: Findings,
    kind: str,
) -> SourceTable:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = open_sheets(raw, file)
            sheet = _chosen_sheet(sheets, file, sheet_name, is_header)
            if len(sheets) > 1:
                file = f"{file}#{sheet.title}"
            if (count := sheet.row_count()) > limits.ITEMS:
                top = list(filter(any, sheet.top()))
                check_size(file, count - 1 - (find_header(top, is_header) or 0), 1)
            grid = list(_within_limits(sheet.rows(), file))
            sheet.complete(grid)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes the libraries raise every kind.
        raise InputError(
            f"{file}: cannot be read as an {kind} workbook ({quoted(str(error))}). "
            "Open it and save it again as XLSX with no password, or as CSV."
        ) from None
    return table_from_grid(file, grid, is_header, findings)


def open_archive(raw: bytes, file: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
        most = limits.WORKBOOK_UNPACKED_BYTES // 2**20
        raise InputError(f"{file}: a workbook may unpack to {most} MB. Save the sheet as CSV.")
    return archive


def rows_of_xml(
    archive: zipfile.ZipFile, member: str, row_end: re.Pattern[bytes]
) -> Iterator[bytes]:
    """The XML of each row, unparsed, for counting."""
    with archive.open(member) as stream:
        rest = b""
        while chunk := stream.read(_CHUNK_BYTES):
            *rows, rest = row_end.split(rest[-_CHUNK_BYTES:] + chunk)
            yield from rows


def fill_down(grid: Grid, top: int, bottom: int, column: int) -> None:
    """A cell that is merged down several rows, such as a category, belongs to each of them.

    Rows and columns count from 0, and `bottom` is the first row below the cell.
    """
    if top < len(grid) and column < len(grid[top]):
        for row in filter(any, grid[top + 1 : bottom]):
            put(row, column, grid[top][column])


def put(row: list[str], column: int, cell: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = cell


def _chosen_sheet(
    sheets: Sequence[Sheet], file: str, name: str | None, is_header: HeaderTest | None
) -> Sheet:
    titles = [sheet.title for sheet in sheets]
    if name is not None:
        for sheet in sheets:
            if clean_text(sheet.title).casefold() == clean_text(name).casefold():
                return sheet
        raise InputError(
            f"{file}: there is no sheet {quoted(name)}, only {listing(map(quoted, titles))}."
            f"{suggestion(name, titles)}"
        )
    visible = [sheet for sheet in sheets if sheet.is_visible] or sheets
    if len(visible) == 1:
        return visible[0]
    fits = [max(map(is_header or any, sheet.top()), default=0) for sheet in visible]
    tables = [sheet for sheet, fit in zip(visible, fits, strict=True) if 0 < fit == max(fits)]
    if len(tables) > 1:
        raise InputError(
            f"{file}: the sheets {listing(quoted(sheet.title) for sheet in tables)} could each be "
            f'meant. Write the file as "{file}#{tables[0].title}", once for each sheet to read, '
            f"or, for items, set {in_spec(f'sheet: {tables[0].title}')}."
        )
    return (tables or visible)[0]


def _within_limits(rows: Iterable[list[str]], file: str) -> Iterator[list[str]]:
    cells = filled = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        if cells > limits.CELLS or number > _SHEET_ROWS:
            raise InputError(
                f"{Location(file, number, 'row')}: a sheet may have {limits.CELLS:,} cells. "
                "Delete the rows and columns that are not used."
            )
        while row and not row[-1]:
            row.pop()
        filled += bool(row)
        check_size(file, filled - limits.ROWS_ABOVE_HEADER - 1, 1)
        yield row
