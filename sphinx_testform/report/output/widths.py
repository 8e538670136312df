"""How a table's width is shared among its columns.

Widths are estimated from the text, in units of about one small letter.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sphinx_testform.report.elements import LONGEST_UNBROKEN_TEXT, DataTable, cell_text

_LINE = 105  # About as many small letters as a printed line of a table holds.
_USUAL_LETTER = 1.05
_WIDE_LETTER = 1.4
_GUTTER = 3
_EXTRA_GUTTER_AFTER_NUMBERS = 2
# A table that needs no more than the first share of the line is stretched only to the second.
_NARROW_SHARE = 0.4
_LEAST_SHARE = 0.5
# No column wants this much, even with its gutter.
_WIDTH_LIMIT = _LINE + 10


class _WidthNeed(NamedTuple):
    """The width of a column when it wraps all that it may, and when it does not wrap at all."""

    least: float
    most: float


def is_text_after_numbers(table: DataTable, index: int) -> bool:
    """Whether a column is text that follows right-aligned numbers, and so needs a wider gap."""
    if index == 0:
        return False
    return table.columns[index - 1].align == "right" and table.columns[index].align == "left"


def share_out_width(table: DataTable) -> list[float]:
    """Each column's share of the line. Short cells stay whole; long ones share what is left."""
    needs = [_measure_column(table, index) for index in range(len(table.columns))]
    unwrapped_width = sum(need.most for need in needs)
    if unwrapped_width <= _LINE:
        is_narrow = unwrapped_width <= _NARROW_SHARE * _LINE
        table_width = _LEAST_SHARE * _LINE if is_narrow else _LINE
        padding = (table_width - unwrapped_width) / len(needs)
        return [(need.most + padding) / _LINE for need in needs]
    widths = _wrap_widest(needs)
    total_width = sum(widths)
    return [width / total_width for width in widths]


def _wrap_widest(needs: Sequence[_WidthNeed]) -> list[float]:
    """The widths of the columns under the lowest cap at which they fill the line.

    The narrower columns get all that they want first, so that only the widest wrap. No column gets
    less than its least, even if the line is then overfull.
    """
    for cap in range(_WIDTH_LIMIT):
        widths = [max(need.least, min(need.most, cap)) for need in needs]
        if sum(widths) >= _LINE:
            return widths
    return [need.most for need in needs]


def _measure_column(table: DataTable, index: int) -> _WidthNeed:
    """The width that a column needs for its title and its cells, with its gutter."""
    title = table.columns[index].title
    lines: set[str] = set()
    for row in table.rows:
        lines.update(cell_text(row[index]).split("\n"))
    texts = [title, *lines]

    unbroken_texts = [word[:LONGEST_UNBROKEN_TEXT] for text in texts for word in text.split()]
    if all(len(line) <= LONGEST_UNBROKEN_TEXT for line in lines):
        unbroken_texts += lines
    least = max(map(_estimate_width, unbroken_texts), default=1)
    longest = max(least, *map(_estimate_width, texts))

    gutter = _GUTTER
    if is_text_after_numbers(table, index):
        gutter += _EXTRA_GUTTER_AFTER_NUMBERS
    return _WidthNeed(gutter + least, gutter + min(_LINE, longest))


def _estimate_width(text: str) -> float:
    """The width of a text. Characters beyond what a line can hold are not counted."""
    return sum(
        _WIDE_LETTER if character.isupper() or character in "mw" else _USUAL_LETTER
        for character in text[:_LINE]
    )
