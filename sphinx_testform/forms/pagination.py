"""The one rule for filling columns: each takes all that it can, in order.

A place in a booklet is the number of lines above it, `at`, with the columns laid end to end. The
functions take whole numbers, or NumPy arrays of them to page many orders at once.
"""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from sphinx_testform.forms.form import Spot

Start = Literal["page", "continue", "column", "right-page"]


class Box(NamedTuple):
    """A block that is never cut: an item, a heading, or a piece of a stimulus or of a tall item.

    `columns` is the number of columns on its page. A heading is kept with the next box, which takes
    `keep` lines, unless no column could hold both.
    """

    lines: int
    columns: int = 1
    start: Start = "continue"
    keep: int = 0


def place_box(at: Any, height: Any, lines: int, keep: Any = 0) -> Any:
    """The place at which a box ends, if it follows `at` in columns of that many `lines`.

    The box moves to the next column unless this one has room for it and for the `keep` lines that
    must follow it.
    """
    # Conditions are multiplied in, because an `if` cannot test each element of an array.
    room = -at % lines
    can_share_a_column = height + keep <= lines
    needed = height + keep * can_share_a_column
    skipped = room * (needed > room)
    return at + height + skipped


def begin_section(at: Any, start: Start, before: int, columns: int, lines: int, parity: int) -> Any:
    """The place at which a section begins, if the one before it ends at `at`.

    The section's pages have that many `columns`, and the earlier pages have `before` columns.
    `parity` is 1 if the first page is a right-hand page.
    """
    if start == "continue":
        return at
    if start == "column":
        room = -at % lines
        return at + room
    lines_on_a_page = before * lines
    pages_used = -(-at // lines_on_a_page)  # Rounds up, for whole numbers and arrays alike.
    if start == "right-page":
        blank_pages = (pages_used + parity + 1) % 2
        pages_used = pages_used + blank_pages
    return pages_used * columns * lines


def fill_columns(boxes: Iterable[Box], lines: int, parity: int = 0) -> Iterator[Spot]:
    """The spot of each box, when they fill columns of that many `lines` in order."""
    at = 0
    columns = 1
    for box in boxes:
        at = begin_section(at, box.start, columns, box.columns, lines, parity)
        at = place_box(at, box.lines, lines, box.keep)
        columns = box.columns
        last_line = max(at - 1, 0)
        page, column = divmod(last_line // lines, columns)
        yield Spot(page + 1, column + 1)
