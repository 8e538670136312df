"""Reads CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.csv_writer import unguarded
from sphinx_testform.tables.file_kinds import refuse_other_text
from sphinx_testform.tables.table import (
    DELIMITERS,
    HeaderTest,
    SourceTable,
    check_size,
    filled,
    find_header,
    padded,
    table_from_grid,
)

_DECLARED_DELIMITER = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 50_000


def read_delimited(
    text: str, file: str, is_header: HeaderTest | None, findings: Findings, exact: bool = False
) -> SourceTable:
    sample = text[:_SAMPLE_CHARACTERS]
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        headers = {mark: _header_width(sample, mark, is_header) for mark in DELIMITERS}
        delimiter = max(headers, key=headers.__getitem__)
        if is_header and headers[delimiter] <= (True, 1):
            refuse_other_text(sample, file)
    if text.count("\n") > limits.ITEMS + limits.ROWS_ABOVE_HEADER:
        _check_row_count(text, file, delimiter, is_header)
    # Where the header has a space after each delimiter, so has every row, and it means nothing.
    exact = exact and not re.search(rf"\A.*{re.escape(delimiter)} ", sample)
    return table_from_grid(
        file, _grid(text, file, delimiter, exact), is_header, findings, delimiter
    )


def _header_width(sample: str, delimiter: str, is_header: HeaderTest | None) -> tuple[bool, int]:
    """Whether a header is found with this delimiter, and how many columns it then has."""
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    top = [[cell.strip() for cell in row] for row in islice(reader, limits.ROWS_ABOVE_HEADER + 1)]
    if is_header and (start := find_header(top, is_header)) is not None:
        return True, filled(top[start])
    widths = sorted(len(row) for row in top if row)
    return False, widths[len(widths) // 3] if widths else 0


def _check_row_count(text: str, file: str, delimiter: str, is_header: HeaderTest | None) -> None:
    """Counts without keeping, as too many long rows would fill the memory."""
    rows = filter(any, _grid(text, file, delimiter))
    top = list(islice(rows, limits.ROWS_ABOVE_HEADER + 1))
    if (start := find_header(top, is_header)) is not None:
        body = (row for row in chain(top[start + 1 :], rows) if row != top[start])
        check_size(file, sum(1 for _ in islice(body, limits.ITEMS + 1)), 1)


def _lines(text: str) -> Iterator[str]:
    """`io.StringIO` would copy the text, at four bytes a character."""
    return map(re.Match.group, re.finditer(r".*\n|.+", text))


def _grid(text: str, file: str, delimiter: str, exact: bool = False) -> Iterator[list[str]]:
    reader = csv.reader(
        _lines(text),
        delimiter=delimiter,
        skipinitialspace=not exact,
        strict=True,
        quoting=csv.QUOTE_MINIMAL if _uses_quotes(text, delimiter) else csv.QUOTE_NONE,
    )
    number = 0
    try:
        for row in reader:
            number += 1
            whole = "".join(row)
            if not (whole.isascii() and whole.isprintable()) or "'" in whole:
                cells = [clean_text(unguarded(cell)) for cell in row]
            else:
                cells = list(map(str.strip, row)) if " " in whole else row
            yield list(map(padded, cells, row)) if exact and cells != row else cells
    except csv.Error as error:
        problem = (
            f"a cell has over {limits.TEXT_CHARACTERS:,} characters. Shorten it, or close its quote"
            if "field limit" in str(error)
            else "a cell starts with a double quote but does not end with one. Put quotes round "
            'the whole cell, and write each quote inside it twice ("")'
        )
        raise InputError(f"{Location(file, number + 1, 'row')}: {problem}.") from None


def _uses_quotes(text: str, delimiter: str) -> bool:
    """Many programs write TSV with no quoting, so that a quote is just a character."""
    if delimiter != "\t" or '"' not in text:
        return True
    try:
        for _ in csv.reader(_lines(text), delimiter=delimiter, strict=True):
            pass
    except csv.Error:
        return False
    return True
