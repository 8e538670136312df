"""The elements that a report is made of, which know no output format.

Every string is plain text, whatever characters it holds. A line break in a cell is kept.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A table with more columns of values than this does not fit a page's width.
_MOST_VALUE_COLUMNS = 10
# A cell or a word of up to this many characters stays on one line.
LONGEST_UNBROKEN_TEXT = 18


@dataclass(frozen=True)
class Title:
    """The title of a whole report or key."""

    text: str
    subtitle: str


@dataclass(frozen=True)
class ChapterTitle:
    """The heading of one chapter."""

    text: str


@dataclass(frozen=True)
class Prose:
    """A paragraph of text."""

    text: str


@dataclass(frozen=True)
class TableColumn:
    """The header and the alignment of one column of a table."""

    title: str
    align: Literal["left", "right"] = "left"


@dataclass(frozen=True)
class Strong:
    """A cell that a reviewer must not overlook."""

    text: str


@dataclass(frozen=True)
class Rich:
    """A cell of item text, with its maths and pictures."""

    blocks: Blocks


Cell = str | Strong | Rich


@dataclass(frozen=True)
class DataTable:
    """A table with a caption above it and, perhaps, a note below."""

    caption: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def split_into_strips(self, repeated: int = 1) -> Iterator["DataTable"]:
        """Tables of about equal width that each fit a page, and together hold this one.

        Each begins with the first `repeated` columns. Only the last has the note.
        """
        column_count = len(self.columns)
        value_count = column_count - repeated
        strip_count = math.ceil(value_count / _MOST_VALUE_COLUMNS)
        strip_width = math.ceil(value_count / strip_count)
        for start in range(repeated, column_count, strip_width):
            end = min(start + strip_width, column_count)
            indexes = [*range(repeated), *range(start, end)]
            yield replace(
                self,
                caption=self.caption if start == repeated else f"{self.caption}, continued",
                columns=[self.columns[index] for index in indexes],
                rows=[[row[index] for index in indexes] for row in self.rows],
                note=self.note if end == column_count else "",
            )


@dataclass(frozen=True)
class Chart:
    """A drawing with a caption above it and, perhaps, a note below.

    `description` is for those who cannot see it. `values` stands in where it is not drawn.
    """

    caption: str
    description: str
    draw: Callable[["Figure"], None]
    note: str = ""
    values: DataTable | None = None


Element = Title | ChapterTitle | Prose | DataTable | Chart


def make_number_columns(*titles: str) -> list[TableColumn]:
    """A right-aligned column for each title."""
    return [TableColumn(title, "right") for title in titles]


def make_table(
    caption: str,
    text_columns: Mapping[str, Sequence[Cell]],
    number_columns: Mapping[str, Sequence[Cell]],
    note: str = "",
) -> DataTable:
    """A table from the cells of each column, by title. Text comes first, and then numbers."""
    columns = [*map(TableColumn, text_columns), *make_number_columns(*number_columns)]
    rows = list(zip(*text_columns.values(), *number_columns.values(), strict=True))
    return DataTable(caption, columns, rows, note)


def cell_text(cell: Cell) -> str:
    """The plain text of any kind of cell."""
    if isinstance(cell, Rich):
        return plain_text(cell.blocks)
    return cell if isinstance(cell, str) else cell.text


def is_continuation(row: Sequence[Cell]) -> bool:
    """Whether a row belongs to the one above, which it shows by an empty first cell."""
    return not row[0]
