"""Turns a workbook's cell into text, whatever the format of its file."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import as_number
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.table import SheetDate, SheetNumber, UnprintableCell, remember_padding
from sphinx_testform.tables.workbooks.fonts import decode_font

# The characters for which Unicode has a raised or a lowered form.
_SCRIPT_FORMS = {
    "superscript": dict(zip("0123456789+-−=()ni ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ ", strict=True)),
    "subscript": dict(zip("0123456789+-−=() ", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ ", strict=True)),
}
# These mean the same whether they are raised or not, as in "1st".
_SAME_WHEN_RAISED = ("st", "nd", "rd", "th", "°", "º", "ª", "®")
# How XLSX stores a control character: _x000D_ is a carriage return.
_ESCAPED_CONTROL = re.compile(r"_x00([01][0-9A-Fa-f])_")


class CellRun(NamedTuple):
    """A stretch of a cell's text that is all in one format.

    Its `script` may be "superscript" or "subscript". It `is_lined` if it is underlined or struck
    out.
    """

    text: str
    font: str = ""
    script: str | None = None
    is_lined: bool = False


def make_plain_cell(text: str) -> str:
    """The cell for text that has no formatting."""
    unescaped = _ESCAPED_CONTROL.sub(_unescape_control, text)
    return remember_padding(clean_text(unescaped), text)


def _unescape_control(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16))


def make_formatted_cell(runs: Sequence[CellRun]) -> str:
    """The cell for formatted text, which is `UnprintableCell` if its meaning cannot be kept.

    Formatting has a meaning: 10 with a raised 2 is not 102, nor is m in Symbol an m.
    """
    try:
        pieces = [_convert_to_plain_text(run) for run in runs]
    except Diagnostic as fault:
        stored_text = make_plain_cell("".join(run.text for run in runs))
        return _make_unprintable_cell(stored_text, fault.text)
    return make_plain_cell("".join(pieces))


def _convert_to_plain_text(run: CellRun) -> str:
    """Plain text that means what the run does. If there is none, a `Diagnostic` says why."""
    text = decode_font(run.text, run.font)
    if text is None:
        raise Diagnostic(
            f"has {quote(run.text)} in the font {run.font}, which draws other characters. "
            "Type the characters themselves, in an ordinary font."
        )
    script_forms = _SCRIPT_FORMS.get(run.script or "")
    if script_forms and set(text) <= script_forms.keys():
        return "".join(script_forms[char] for char in text)
    if run.is_lined or (script_forms and text.strip() not in _SAME_WHEN_RAISED):
        raise Diagnostic(
            f"has {quote(run.text)} raised, lowered, underlined or struck out, which would be "
            "lost. Remove the formatting, and write it in Markdown or as maths."
        )
    return text


def make_number_cell(value: float, displayed: str | None) -> SheetNumber:
    """The cell for a number, given the text that the spreadsheet shows for it, if known."""
    # The zeros that a format adds may be part of a code, as in 007 and 1.10.
    if as_number(displayed) == value:
        cell = SheetNumber(displayed)
    else:
        cell = SheetNumber(repr(value).removesuffix(".0"))
    cell.displayed = displayed
    return cell


def make_date_cell(value: object) -> SheetDate:
    """The cell for a date, a time or a duration. A date at midnight is written without its time."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return SheetDate(value.date())
    return SheetDate(value)


def make_error_cell(error: str) -> UnprintableCell:
    """The cell for a formula that gave an error, such as #DIV/0!."""
    reason = f"is the error {error}. Mend the formula, or retype the cell as Text."
    return _make_unprintable_cell(error, reason)


def make_uncalculated_cell() -> UnprintableCell:
    """The cell for a formula that was saved without its value."""
    reason = "is a formula with no value. Save the file in a spreadsheet, or retype it as Text."
    return _make_unprintable_cell("#VALUE!", reason)


def _make_unprintable_cell(text: str, reason: str) -> UnprintableCell:
    cell = UnprintableCell(text)
    cell.reason = reason
    return cell
