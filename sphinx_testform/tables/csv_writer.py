"""Writes CSV that is safe to open in a spreadsheet, and that reads back as it was written.

A spreadsheet would run a cell such as `=1+1`. So text that looks like a formula is written with
a guard, an apostrophe before it, which our own reader takes off again.
"""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path, write_atomically
from sphinx_testform.common.values import as_number

# The start of what a spreadsheet may take for a formula: a sign such as = or +, a tab or a return.
_FORMULA_START = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
# One apostrophe guards a formula that holds no other: '=1+1
_SINGLE_GUARD = rf"'(?=(?:{_FORMULA_START.pattern})[^']*\Z)"
# Two guard text with an apostrophe of its own, so that a typed '+' is never taken for guarded.
_DOUBLE_GUARD = rf"''(?='*(?:{_FORMULA_START.pattern}))(?=.*')"
_GUARD = re.compile(f"{_SINGLE_GUARD}|{_DOUBLE_GUARD}", re.DOTALL)
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_BYTE_ORDER_MARK = "\ufeff"


def format_csv(rows: Iterable[Iterable[str | float | None]]) -> str:
    """The rows as CSV, in which no text is a formula. Write it as UTF-8 with newlines untouched.

    Text beyond ASCII gets the byte-order mark that Excel needs to recognise UTF-8.
    """
    stream = io.StringIO()
    writer = csv.writer(stream)
    for row in rows:
        writer.writerow([_format_cell(cell) for cell in row])
    return _mark_encoding(stream.getvalue())


def format_field(cell: str | float | None) -> str:
    """One cell as `format_csv` writes it, for a table so large that it makes its own lines."""
    text = _format_cell(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def join_lines(lines: Iterable[str]) -> str:
    """Lines of such fields as CSV, just as `format_csv` gives it."""
    return _mark_encoding("\r\n".join([*lines, ""]))


def _mark_encoding(text: str) -> str:
    return text if text.isascii() else _BYTE_ORDER_MARK + text


def write_csv(path: Path, rows: Iterable[Iterable[str | float | None]]) -> None:
    """Write the rows to a CSV file. A failure is an `InputError` that says what to do."""
    try:
        write_atomically(path, format_csv(rows))
    except OSError as error:
        raise InputError(
            f"{format_path(path)}: cannot write the file ({error.strerror}). If it is open in a "
            "spreadsheet, close it."
        ) from None


def remove_guard(cell: str) -> str:
    """The cell without the apostrophes that kept it from being a formula."""
    if not cell.startswith("'"):  # A fast path for nearly every cell.
        return cell
    guard = _GUARD.match(cell)
    return cell[guard.end() :] if guard else cell


def _format_cell(cell: str | float | None) -> str:
    """The text to write for a cell, guarded if it looks like a formula or like a guarded one."""
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    is_formula = _FORMULA_START.match(cell) and as_number(cell) is None
    if is_formula or _GUARD.match(cell):
        guard = "''" if "'" in cell else "'"
        return guard + cell
    return cell
