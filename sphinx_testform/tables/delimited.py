"""Reads CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, compress, islice
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.csv_writer import remove_guard
from sphinx_testform.tables.file_kinds import refuse_other_text_formats
from sphinx_testform.tables.table import (
    DELIMITER_NAMES,
    ColumnChooser,
    HeaderTest,
    SourceTable,
    build_table,
    check_size,
    count_filled,
    find_header,
    remember_padding,
    take_top_rows,
)

# The first line by which a file tells Excel its delimiter: sep=;
_DECLARED_DELIMITER = re.compile(r'"?sep=(?P<delimiter>[,;\t|])"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 50_000


class _DelimiterFit(NamedTuple):
    """How well a delimiter splits a text into a table. Of two fits, the greater is the better."""

    has_header: bool
    columns: int


def read_delimited(
    text: str,
    file: str,
    is_header: HeaderTest | None,
    findings: Findings,
    exact: bool = False,
    choose_columns: ColumnChooser | None = None,
) -> SourceTable:
    """The table in delimited text. The delimiter is detected unless the first line declares it.

    With `exact`, cells remember the spaces at their ends. `choose_columns` may tell, from the
    first row, which columns to keep.
    """
    sample = text[:_SAMPLE_CHARACTERS]
    if declaration := _DECLARED_DELIMITER.match(text):
        delimiter = declaration["delimiter"]
        text = text[declaration.end() :]
    else:
        delimiter = _detect_delimiter(sample, file, is_header)
    if text.count("\n") > limits.ITEMS + limits.ROWS_ABOVE_HEADER:
        _check_row_count(text, file, delimiter, is_header)
    # Where the header has a space after each delimiter, so has every row, and it means nothing.
    first_line = sample.partition("\n")[0]
    keep_padding = exact and f"{delimiter} " not in first_line
    rows = _parse_rows(text, file, delimiter, keep_padding, choose_columns)
    return build_table(file, rows, is_header, findings, delimiter)


def _detect_delimiter(sample: str, file: str, is_header: HeaderTest | None) -> str:
    """The delimiter that fits best. Text that is no table, but another format, is refused."""
    fits = {delimiter: _measure_fit(sample, delimiter, is_header) for delimiter in DELIMITER_NAMES}
    best = max(fits, key=lambda delimiter: fits[delimiter])
    is_table = fits[best].has_header and fits[best].columns > 1
    if is_header and not is_table:
        refuse_other_text_formats(sample, file)
    return best


def _measure_fit(sample: str, delimiter: str, is_header: HeaderTest | None) -> _DelimiterFit:
    """Whether a header is found with this delimiter, and how many columns there then are."""
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    top_rows = [[cell.strip() for cell in row] for row in take_top_rows(reader)]
    if is_header:
        header_index = find_header(top_rows, is_header)
        if header_index is not None:
            return _DelimiterFit(has_header=True, columns=count_filled(top_rows[header_index]))
    widths = sorted(len(row) for row in top_rows if row)
    # With no header to go by, take the width that two thirds of the rows reach.
    columns = widths[len(widths) // 3] if widths else 0
    return _DelimiterFit(has_header=False, columns=columns)


def _check_row_count(text: str, file: str, delimiter: str, is_header: HeaderTest | None) -> None:
    """Refuse text with too many rows.

    The rows are counted and not kept, as too many long ones would fill the memory.
    """
    rows = filter(any, _parse_rows(text, file, delimiter))
    top_rows = take_top_rows(rows)
    header_index = find_header(top_rows, is_header)
    if header_index is None:
        return
    headers = top_rows[header_index]
    body = (row for row in chain(top_rows[header_index + 1 :], rows) if row != headers)
    row_count = sum(1 for _ in islice(body, limits.ITEMS + 1))
    check_size(file, rows=row_count, columns=1)


def _iterate_lines(text: str) -> Iterator[str]:
    """The lines of the text, with their ends. `io.StringIO` would copy it, at 4 bytes a letter."""
    return map(re.Match.group, re.finditer(r".*\n|.+", text))


def _parse_rows(
    text: str,
    file: str,
    delimiter: str,
    keep_padding: bool = False,
    choose_columns: ColumnChooser | None = None,
) -> Iterator[list[str]]:
    """Every row of the text, empty ones too, as cleaned cells."""
    reader = csv.reader(
        _iterate_lines(text),
        delimiter=delimiter,
        skipinitialspace=not keep_padding,
        strict=True,
        quoting=csv.QUOTE_MINIMAL if _has_quoting(text, delimiter) else csv.QUOTE_NONE,
    )
    rows_read = 0
    try:
        for row in _keep_columns(reader, choose_columns) if choose_columns else reader:
            rows_read += 1
            row_text = "".join(row)
            if not (row_text.isascii() and row_text.isprintable()) or "'" in row_text:
                cells = [clean_text(remove_guard(cell)) for cell in row]
            elif " " in row_text:  # A fast path: plain ASCII needs only to be trimmed.
                cells = list(map(str.strip, row))
            else:
                cells = row
            if keep_padding and cells != row:
                cells = list(map(remember_padding, cells, row))
            yield cells
    except csv.Error as error:
        location = Location(file, rows_read + 1, "row")
        raise InputError(f"{location}: {_describe_csv_error(error)}.") from None


def _keep_columns(rows: Iterator[list[str]], choose_columns: ColumnChooser) -> Iterator[list[str]]:
    """The rows with only the chosen columns. One that is too short or too long stays so."""
    first_row = next(rows, [])
    width = len(first_row)
    chosen = set(choose_columns(list(map(clean_text, first_row))) or range(width))
    if len(chosen) == width:
        return chain([first_row], rows)
    is_kept = [column in chosen for column in range(width)]
    return ([*compress(row, is_kept), *row[width:]] for row in chain([first_row], rows))


def _describe_csv_error(error: csv.Error) -> str:
    """The cause of an error from the `csv` module, which tells them apart only by its words."""
    if "field limit" in str(error):
        return (
            f"a cell has over {limits.TEXT_CHARACTERS:,} characters. Shorten it, or close its quote"
        )
    return (
        "a cell starts with a double quote but does not end with one. Put quotes round "
        'the whole cell, and write each quote inside it twice ("")'
    )


def _has_quoting(text: str, delimiter: str) -> bool:
    """Whether double quotes enclose cells in this text.

    Many programs write TSV with no quoting, so that a quote is just a character. That is assumed
    of TSV that cannot be parsed otherwise.
    """
    if delimiter != "\t" or '"' not in text:
        return True
    try:
        for _ in csv.reader(_iterate_lines(text), delimiter=delimiter, strict=True):
            pass
    except csv.Error:
        return False
    return True
