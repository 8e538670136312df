"""Thumbnails of a booklet's pages, with each item to scale."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from sphinx_testform.report.charts.canvas import INK, WIDTH, axes_at, resize
from sphinx_testform.report.wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_IN_A_ROW = 8
_PAGE_WIDTH, _PAGE_HEIGHT, _LABEL, _NUMBER_SIZE = 51, 72, 18, 5.5


class PageBox(NamedTuple):
    """An item with its number, or a heading or a piece of a stimulus."""

    column: int
    lines: int
    number: int | None


@dataclass(frozen=True)
class PageFill:
    number: int
    columns: int
    column_lines: int
    blocks: list[PageBox]

    @property
    def used(self) -> int:
        return sum(block.lines for block in self.blocks)

    @property
    def capacity(self) -> int:
        return self.columns * self.column_lines


def draw_pages(figure: "Figure", pages: Sequence[PageFill]) -> None:
    height = -(-len(pages) // _IN_A_ROW) * (_PAGE_HEIGHT + _LABEL)
    resize(figure, height)
    axes = axes_at(figure, 0, 0, WIDTH, height)
    axes.set(xlim=(-1, WIDTH - 1), ylim=(height - 1, -1))
    axes.set_axis_off()
    pitch = (WIDTH - 2 - _PAGE_WIDTH) / (_IN_A_ROW - 1)
    for index, page in enumerate(pages):
        row, place = divmod(index, _IN_A_ROW)
        _page(axes, page, place * pitch, row * (_PAGE_HEIGHT + _LABEL))


def _page(axes: "Axes", page: PageFill, left: float, top: float) -> None:
    from matplotlib.patches import Rectangle

    width, line = _PAGE_WIDTH / page.columns, _PAGE_HEIGHT / page.column_lines
    depths = [top] * page.columns
    for column, lines, number in page.blocks:
        x, y, height = left + (column - 1) * width, depths[column - 1], lines * line
        depths[column - 1] += height
        shade = "#c9d4df" if number else "#8c8c8c"
        axes.add_artist(Rectangle((x, y), width, height, fc=shade, ec="white", linewidth=0.6))
        if number and height >= _NUMBER_SIZE:
            baseline = y + height / 2 + 0.36 * _NUMBER_SIZE
            axes.text(x + width / 2, baseline, str(number), ha="center", size=_NUMBER_SIZE)
    outline = Rectangle((left, top), _PAGE_WIDTH, _PAGE_HEIGHT, fill=False, ec=INK, linewidth=0.5)
    axes.add_artist(outline)
    baseline = top + _PAGE_HEIGHT + 9
    axes.text(left, baseline, f"p. {page.number}", size=7)
    axes.text(left + _PAGE_WIDTH, baseline, percent(page.used, page.capacity), ha="right", size=7)
