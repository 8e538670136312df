"""What a report is made of. Every string is plain text, whatever characters it holds.

A line break in a cell is kept.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_VALUE_COLUMNS = 10
UNBROKEN = 18  # A cell or a word of up to this many characters stays on one line.


@dataclass(frozen=True)
class Title:
    text: str
    subtitle: str


@dataclass(frozen=True)
class ChapterTitle:
    text: str


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class TableColumn:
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
    caption: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def in_strips(self, repeated: int = 1) -> Iterator["DataTable"]:
        """The table cut into ones that fit a page's width, each with the first columns again."""
        values = len(self.columns) - repeated
        strips = -(-values // MOST_VALUE_COLUMNS)
        width = -(-values // strips)
        for start in range(repeated, len(self.columns), width):
            kept = [*range(repeated), *range(start, min(start + width, len(self.columns)))]
            yield replace(
                self,
                caption=self.caption + (", continued" if start > repeated else ""),
                columns=[self.columns[index] for index in kept],
                rows=[[row[index] for index in kept] for row in self.rows],
                note=self.note if kept[-1] == len(self.columns) - 1 else "",
            )


@dataclass(frozen=True)
class Chart:
    """`description` is for those who cannot see it; `values` stands in where it is not drawn."""

    caption: str
    description: str
    draw: Callable[["Figure"], None]
    note: str = ""
    values: DataTable | None = None


Element = Title | ChapterTitle | Prose | DataTable | Chart


def number_columns(*titles: str) -> list[TableColumn]:
    return [TableColumn(title, "right") for title in titles]


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Rich):
        return plain_text(cell.blocks)
    return cell if isinstance(cell, str) else cell.text


def continues(row: Sequence[Cell]) -> bool:
    """A row with no first cell belongs to the one above."""
    return not row[0]
