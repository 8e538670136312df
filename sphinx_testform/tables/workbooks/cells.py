"""A workbook's cell as text, whatever the format of its file."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from sphinx_testform.common.messages import quoted
from sphinx_testform.common.values import as_number
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.table import SheetDate, SheetNumber, Unprintable, padded
from sphinx_testform.tables.workbooks.fonts import as_drawn

_SCRIPTS = {
    "superscript": dict(zip("0123456789+-−=()ni ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ ", strict=True)),
    "subscript": dict(zip("0123456789+-−=() ", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ ", strict=True)),
}
_RAISED_ANYWAY = ("st", "nd", "rd", "th", "°", "º", "ª", "®")
_ESCAPED_CONTROL = re.compile(r"_x00([01][0-9A-Fa-f])_")


class CellRun(NamedTuple):
    """Text in one format. `is_lined` is underlined or struck out."""

    text: str
    font: str = ""
    script: str | None = None
    is_lined: bool = False


def plain_cell(text: str) -> str:
    return padded(
        clean_text(_ESCAPED_CONTROL.sub(lambda found: chr(int(found[1], 16)), text)), text
    )


def text_cell(runs: Sequence[CellRun]) -> str:
    """Formatting keeps its meaning: 10 with a raised 2 is not 102, nor is m in Symbol an m."""
    pieces = []
    for run in runs:
        text = as_drawn(run.text, run.font)
        script = _SCRIPTS.get(run.script or "")
        problem = None
        if text is None:
            problem = (
                f"in the font {run.font}, which draws other characters. Type the characters "
                "themselves, in an ordinary font."
            )
        elif script and set(text) <= script.keys():
            text = "".join(map(script.__getitem__, text))
        elif run.is_lined or (script and text.strip() not in _RAISED_ANYWAY):
            problem = (
                "raised, lowered, underlined or struck out, which would be lost. Remove the "
                "formatting, and write it in Markdown or as maths."
            )
        if problem or text is None:
            whole = plain_cell("".join(each.text for each in runs))
            return _unprintable(whole, f"has {quoted(run.text)} {problem}")
        pieces.append(text)
    return plain_cell("".join(pieces))


def number_cell(value: float, shown: str | None) -> SheetNumber:
    # The zeros that a format adds may be part of a code, as in 007 and 1.10.
    number = SheetNumber(shown if as_number(shown) == value else repr(value).removesuffix(".0"))
    number.displayed = shown
    return number


def date_cell(value: object) -> SheetDate:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return SheetDate(value.date())
    return SheetDate(value)


def error_cell(error: str) -> Unprintable:
    return _unprintable(
        error, f"is the error {error}. Mend the formula, or retype the cell as Text."
    )


def uncalculated_cell() -> Unprintable:
    reason = "is a formula with no value. Save the file in a spreadsheet, or retype it as Text."
    return _unprintable("#VALUE!", reason)


def _unprintable(text: str, reason: str) -> Unprintable:
    cell = Unprintable(text)
    cell.reason = reason
    return cell
