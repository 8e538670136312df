"""The one rule for filling columns: each takes all that it can, in order.

A place in a booklet is the number of lines above it, `at`, with the columns laid end to end. The
functions take whole numbers, or NumPy arrays of them to page many orders at once.
"""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from sphinx_testform.forms.form import Spot

Start = Literal["page", "continue", "column", "right-page"]


class Box(NamedTuple):
    """Something that is never cut: an item, a heading, or a piece of a stimulus or a tall item.

    It stands on a page of that many `columns`. A heading is kept with the next box, which takes
    `keep` lines, unless no column could hold both.
    """

    lines: int
    columns: int = 1
    start: Start = "continue"
    keep: int = 0


def place(at: Any, height: Any, lines: int, keep: Any = 0) -> Any:
    """Where a box ends that follows `at`, in columns of that many `lines`."""
    room = -at % lines
    return at + height + room * (height + keep * (height + keep <= lines) > room)


def begin(at: Any, start: Start, before: int, columns: int, lines: int, parity: int) -> Any:
    """Where a section begins, on pages of `columns` that follow pages of `before`.

    `parity` is 1 if the first page is a right-hand page.
    """
    if start == "continue":
        return at
    if start == "column":
        return at + -at % lines
    pages = -(-at // (before * lines))
    if start == "right-page":
        pages = pages + (pages + parity + 1) % 2
    return pages * columns * lines


def fill(boxes: Iterable[Box], lines: int, parity: int = 0) -> Iterator[Spot]:
    """The spot of each box."""
    at, columns = 0, 1
    for box in boxes:
        at, columns = begin(at, box.start, columns, box.columns, lines, parity), box.columns
        at = place(at, box.lines, lines, box.keep)
        page, column = divmod(max(at - 1, 0) // lines, columns)
        yield Spot(page + 1, column + 1)
