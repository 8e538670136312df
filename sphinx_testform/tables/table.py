"""Headers and rows of text: what every file format is read into."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import quoted

# 0 for a row that is no header. Of several sheets, that with the highest is read.
HeaderTest = Callable[[Sequence[str]], int]
DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_MADE_A_DATE = re.compile(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d")


class SheetNumber(str):
    """A workbook's number. `displayed` is how its cell shows it, if we can tell."""

    displayed: str | None


class SheetDate(str):
    """A workbook's date or time, in ISO form. It may once have been `1/2` or `3-5`."""


class Unprintable(str):
    """A cell that cannot stand as an item's text. `reason` says why, and what to do."""

    reason: str


class Padded(str):
    """A cell that has lost spaces at its ends, which `typed` still has."""

    typed: str


def padded(text: str, typed: str) -> str:
    """`text` is the cell once cleaned, and `typed` as it was."""
    if not (typed.startswith(" ") or typed.endswith(" ")):
        return text
    cell = Padded(text)
    cell.typed = typed
    return cell


def as_typed(cell: str) -> str:
    return cell.typed if isinstance(cell, Padded) else cell


def is_mangled_date(text: str) -> bool:
    """Whether this is how a spreadsheet shows 1/2 or 3-5, once it has taken that for a date."""
    return _MADE_A_DATE.fullmatch(text) is not None


def as_displayed(cell: str) -> str:
    return cell.displayed or cell if isinstance(cell, SheetNumber) else cell


@dataclass(frozen=True)
class SourceTable:
    """Every row is as long as `headers`; `numbers` has the place of each in the file.

    `short_rows` has, by index, how many cells a row of a delimited file had if it ended early.
    """

    file: str
    headers: list[str]
    rows: list[list[str]]
    numbers: list[int]
    counted_in: str = "row"
    delimiter: str | None = None
    short_rows: Mapping[int, int] = field(default_factory=dict)

    def location(self, index: int) -> Location:
        return Location(self.file, self.numbers[index], self.counted_in)


def filled(row: Sequence[str]) -> int:
    return len(row) - row.count("")


def find_header(top: Sequence[Sequence[str]], is_header: HeaderTest | None) -> int | None:
    """The index of the header row. A title or note above it fills few cells."""
    widest = max(map(filled, top), default=0)
    if is_header is None:
        return next((index for index, row in enumerate(top) if 2 * filled(row) > widest), None)
    candidates = [index for index, row in enumerate(top) if is_header(row)]
    wide = (index for index in candidates if 2 * filled(top[index]) > widest)
    return next(chain(wide, candidates), None)


def check_size(file: str, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, limits.ITEMS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.CELLS, "cells"),
    ):
        if count > limit:
            raise too_large(file, limit, what)


def too_large(file: str, limit: int, what: str) -> InputError:
    return InputError(f"{file}: a file may have {limit:,} {what}. Remove what is not used.")


def table_from_grid(
    file: str,
    grid: Iterable[list[str]],
    is_header: HeaderTest | None,
    findings: Findings,
    delimiter: str | None = None,
) -> SourceTable:
    """The table in a grid of cells, without its title and its empty rows and columns."""
    grid = iter(grid)
    top = list(islice(grid, limits.ROWS_ABOVE_HEADER + 1))
    start = find_header(top, is_header)
    if start is None:
        start = find_header(top, None)
    if start is None:
        raise InputError(f"{file}: the file is empty. It needs a row of headers, then the rows.")
    headers = top[start]
    most_rows = min(limits.ITEMS, limits.CELLS // len(headers))
    numbered = enumerate(chain(top[start + 1 :], grid), start + 2)
    wanted = (entry for entry in numbered if any(entry[1]) and entry[1] != headers)
    body = dict(islice(wanted, most_rows + 1))
    check_size(file, len(body), len(headers))
    advice = "Give every filled column a header"
    if delimiter:
        advice = f"Put double quotes round any cell that holds a {DELIMITERS[delimiter]}"
    for number in _overfull(headers, body, delimiter):
        row = body.pop(number)
        findings.refuse(
            Location(file, number, "row"),
            f"the row that starts {quoted(next(filter(None, row)))} has more cells than there "
            f"are headers. {advice}.",
        )
    width = len(headers)
    rows = [row if len(row) == width else (row + [""] * width)[:width] for row in body.values()]
    used = [i for i, header in enumerate(headers) if header or any(row[i] for row in rows)]
    if len(used) < width:
        headers, *rows = ([row[i] for i in used] for row in (headers, *rows))
    lengths = enumerate(map(len, body.values()) if delimiter else ())
    short = {index: bisect_left(used, length) for index, length in lengths if length < width}
    return SourceTable(file, headers, rows, list(body), delimiter=delimiter, short_rows=short)


def _overfull(headers: list[str], body: dict[int, list[str]], delimiter: str | None) -> list[int]:
    width = len(headers)
    long = [number for number, row in body.items() if len(row) > width]
    # One row with an empty cell too many has had its cells shifted by a stray delimiter.
    if delimiter and 2 * len(long) < len(body):
        return long
    return [number for number in long if any(body[number][width:])]
