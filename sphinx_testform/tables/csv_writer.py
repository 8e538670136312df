"""CSV that is safe to open in a spreadsheet, and that reads back as it was written."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path, write_atomically
from sphinx_testform.common.values import as_number

_SIGN = r"\s*[-=+@＝＋－＠]"
_FORMULA = re.compile(rf"{_SIGN}|[\t\r]")
# Text with an apostrophe of its own is guarded by two, so that a typed '+' is never unguarded.
_GUARD = re.compile(
    rf"'(?=(?:{_FORMULA.pattern})[^']*\Z)|''(?='*(?:{_FORMULA.pattern}))(?=.*')", re.DOTALL
)


def csv_text(rows: Iterable[Iterable[str | float | None]]) -> str:
    """The rows as CSV, in which no text is a formula. Write it as UTF-8 with newlines untouched.

    Text beyond ASCII gets the byte-order mark that Excel needs to recognise UTF-8.
    """
    stream = io.StringIO()
    csv.writer(stream).writerows([_written(cell) for cell in row] for row in rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text


def write_csv(path: Path, rows: Iterable[Iterable[str | float | None]]) -> None:
    try:
        write_atomically(path, csv_text(rows))
    except OSError as error:
        raise InputError(
            f"{shown_path(path)}: cannot write the file ({error.strerror}). If it is open in a "
            "spreadsheet, close it."
        ) from None


def unguarded(cell: str) -> str:
    """The cell without the apostrophe that kept it from being a formula."""
    guard = cell.startswith("'") and _GUARD.match(cell)
    return cell[guard.end() :] if guard else cell


def _written(cell: str | float | None) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    if _GUARD.match(cell) or (_FORMULA.match(cell) and as_number(cell) is None):
        return ("''" if "'" in cell else "'") + cell
    return cell
