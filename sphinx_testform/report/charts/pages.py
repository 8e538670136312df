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
_SHEET_WIDTH, _SHEET_HEIGHT, _LABEL, _NUMBER_SIZE = 51, 72, 18, 5.5


class Block(NamedTuple):
    """An item with its number, or a piece of a stimulus."""

    column: int
    lines: int
    number: int | None


@dataclass(frozen=True)
class Sheet:
    page: int
    columns: int
    column_lines: int
    blocks: list[Block]

    @property
    def used(self) -> int:
        return sum(block.lines for block in self.blocks)

    @property
    def capacity(self) -> int:
        return self.columns * self.column_lines


def draw_sheets(figure: "Figure", sheets: Sequence[Sheet]) -> None:
    height = -(-len(sheets) // _IN_A_ROW) * (_SHEET_HEIGHT + _LABEL)
    resize(figure, height)
    axes = axes_at(figure, 0, 0, WIDTH, height)
    axes.set(xlim=(-1, WIDTH - 1), ylim=(height - 1, -1))
    axes.set_axis_off()
    pitch = (WIDTH - 2 - _SHEET_WIDTH) / (_IN_A_ROW - 1)
    for index, sheet in enumerate(sheets):
        row, place = divmod(index, _IN_A_ROW)
        _sheet(axes, sheet, place * pitch, row * (_SHEET_HEIGHT + _LABEL))


def _sheet(axes: "Axes", sheet: Sheet, left: float, top: float) -> None:
    from matplotlib.patches import Rectangle

    width, line = _SHEET_WIDTH / sheet.columns, _SHEET_HEIGHT / sheet.column_lines
    depths = [top] * sheet.columns
    for column, lines, number in sheet.blocks:
        x, y, height = left + (column - 1) * width, depths[column - 1], lines * line
        depths[column - 1] += height
        shade = "#c9d4df" if number else "#8c8c8c"
        axes.add_artist(Rectangle((x, y), width, height, fc=shade, ec="white", linewidth=0.6))
        if number and height >= _NUMBER_SIZE:
            baseline = y + height / 2 + 0.36 * _NUMBER_SIZE
            axes.text(x + width / 2, baseline, str(number), ha="center", size=_NUMBER_SIZE)
    outline = Rectangle((left, top), _SHEET_WIDTH, _SHEET_HEIGHT, fill=False, ec=INK, linewidth=0.5)
    axes.add_artist(outline)
    baseline = top + _SHEET_HEIGHT + 9
    axes.text(left, baseline, f"p. {sheet.page}", size=7)
    axes.text(
        left + _SHEET_WIDTH, baseline, percent(sheet.used, sheet.capacity), ha="right", size=7
    )
