"""Thumbnails of a booklet's pages, with each item to scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from sphinx_testform.report.charts.canvas import INK, WIDTH, add_axes, resize
from sphinx_testform.report.wording import format_percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PAGES_IN_A_ROW = 8
_PAGE_WIDTH = 51
_PAGE_HEIGHT = 72
# The room below a page for its label, and the depth of that label's baseline.
_LABEL_HEIGHT = 18
_LABEL_BASELINE = 9
_LABEL_SIZE = 7
_ROW_HEIGHT = _PAGE_HEIGHT + _LABEL_HEIGHT
_NUMBER_SIZE = 5.5
_HALF_DIGIT_HEIGHT = 0.36 * _NUMBER_SIZE
_ITEM_SHADE = "#c9d4df"
_OTHER_SHADE = "#8c8c8c"


class PageBox(NamedTuple):
    """An item with its number, or a heading or a piece of a stimulus."""

    column: int
    lines: int
    number: int | None


@dataclass(frozen=True)
class PageFill:
    """One item page, with the boxes that stand on it in order."""

    number: int
    columns: int
    column_lines: int
    boxes: list[PageBox]

    @property
    def used_lines(self) -> int:
        """The lines that its boxes take in all."""
        return sum(box.lines for box in self.boxes)

    @property
    def capacity(self) -> int:
        """The lines that all its columns hold."""
        return self.columns * self.column_lines


def draw_pages(figure: "Figure", pages: Sequence[PageFill]) -> None:
    """Draw a thumbnail of each page, in rows."""
    height = math.ceil(len(pages) / _PAGES_IN_A_ROW) * _ROW_HEIGHT
    resize(figure, height)
    axes = add_axes(figure, 0, 0, WIDTH, height)
    # Data are in points from the top left, with a point to spare for the outlines.
    axes.set(xlim=(-1, WIDTH - 1), ylim=(height - 1, -1))
    axes.set_axis_off()
    pitch = (WIDTH - 2 - _PAGE_WIDTH) / (_PAGES_IN_A_ROW - 1)
    for index, page in enumerate(pages):
        row, place = divmod(index, _PAGES_IN_A_ROW)
        _draw_page(axes, page, place * pitch, row * _ROW_HEIGHT)


def _draw_page(axes: "Axes", page: PageFill, left: float, top: float) -> None:
    """Draw one page's boxes and outline and, below it, its number and how full it is."""
    from matplotlib.patches import Rectangle

    width = _PAGE_WIDTH / page.columns
    line_height = _PAGE_HEIGHT / page.column_lines
    column_ends = [top] * page.columns
    for box in page.boxes:
        column_index = box.column - 1
        x = left + column_index * width
        y = column_ends[column_index]
        height = box.lines * line_height
        column_ends[column_index] += height
        shade = _ITEM_SHADE if box.number else _OTHER_SHADE
        axes.add_artist(Rectangle((x, y), width, height, fc=shade, ec="white", linewidth=0.6))
        if box.number and height >= _NUMBER_SIZE:
            baseline = y + height / 2 + _HALF_DIGIT_HEIGHT
            axes.text(x + width / 2, baseline, str(box.number), ha="center", size=_NUMBER_SIZE)

    outline = Rectangle((left, top), _PAGE_WIDTH, _PAGE_HEIGHT, fill=False, ec=INK, linewidth=0.5)
    axes.add_artist(outline)
    baseline = top + _PAGE_HEIGHT + _LABEL_BASELINE
    fullness = format_percent(page.used_lines, page.capacity)
    axes.text(left, baseline, f"p. {page.number}", size=_LABEL_SIZE)
    axes.text(left + _PAGE_WIDTH, baseline, fullness, ha="right", size=_LABEL_SIZE)
