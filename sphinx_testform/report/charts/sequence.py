"""A form from left to right: a row of marks for each key and category, over a difficulty plot."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from sphinx_testform.report.charts import canvas
from sphinx_testform.report.charts.canvas import ACCENT, GREY, INK, PALE, WIDTH, axes_at, resize

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROW, _PLOT, _BOTTOM, _RIGHT = 9, 52, 26, 26
_LONGEST_LABEL = 36


@dataclass(frozen=True)
class Track:
    """`values` gives, for each position, the levels that its item has."""

    name: str
    levels: Sequence[str]
    values: Sequence[tuple[str, ...]]


@dataclass(frozen=True)
class PositionPlot:
    """`stretches` gives each position's page or stimulus; a line is drawn where it changes."""

    positions: Sequence[int]
    tracks: Sequence[Track]
    measure: str
    difficulties: Sequence[float | None]
    stretches: Sequence[object]


def fits_as_label(text: str) -> bool:
    """Whether a chart can show the text: short, in our font, and written from left to right."""
    if len(text) > _LONGEST_LABEL or not text.isprintable():
        return False
    return text.isascii() or all(
        each in canvas.drawable_characters() and unicodedata.bidirectional(each) not in ("R", "AL")
        for each in text
    )


def draw_positions(figure: "Figure", plot: PositionPlot, short_labels: Mapping[str, str]) -> None:
    """`stand_ins` gives a short label for each text that cannot be one."""
    rows = sum(len(track.levels) + 1.4 for track in plot.tracks)
    plot_height = _PLOT if plot.measure else 0
    resize(figure, _BOTTOM + plot_height + rows * _ROW + 8)
    labels = [short_labels.get(text, text) for b in plot.tracks for text in (b.name, *b.levels)]
    left = max(44, 8 + 1.12 * max(map(canvas.text_width, labels), default=0))
    panels = []
    if plot.tracks:
        marks = axes_at(figure, left, _BOTTOM + plot_height + 6, WIDTH - left - _RIGHT, rows * _ROW)
        marks.set_axis_off()
        marks.set_ylim(rows - 0.9, -0.9)
        _marks(marks, plot, short_labels)
        panels.append(marks)
    scale = axes_at(figure, left, _BOTTOM, WIDTH - left - _RIGHT, plot_height or 0.01)
    _difficulty(scale, plot)
    first, last = plot.positions[0], plot.positions[-1]
    step = 1 if len(plot.positions) * 12 < WIDTH - left - _RIGHT and last < 100 else 5
    scale.set_xticks([n for n in plot.positions if n % step == 0 or n == 1])
    scale.set_xlabel("Position")
    steps = zip(plot.positions[1:], plot.stretches, plot.stretches[1:], strict=False)
    breaks = [position - 0.5 for position, before, now in steps if before != now]
    for axes in (*panels, scale):
        axes.vlines(breaks, 0, 1, GREY, linewidth=0.4, transform=axes.get_xaxis_transform())
        axes.set_xlim(first - 0.5, last + 0.5)


def _marks(axes: "Axes", plot: PositionPlot, short_labels: Mapping[str, str]) -> None:
    def write(text: str, side: int, row: float, weight: str = "normal") -> None:
        axes.annotate(
            short_labels.get(text, text),
            (side, row),
            (_RIGHT - 1 if side else -5, -2.6),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            ha="right",
            weight=weight,
        )

    top = 0.0
    for track in plot.tracks:
        write(track.name, 0, top, "bold")
        write("n", 1, top, "bold")
        rows = {level: top + index for index, level in enumerate(track.levels, 1)}
        for level, row in rows.items():
            write(level, 0, row)
            write(str(sum(level in values for values in track.values)), 1, row)
        across = axes.get_yaxis_transform()
        axes.hlines(list(rows.values()), 0, 1, PALE, linewidth=0.5, transform=across)
        places = zip(plot.positions, track.values, strict=True)
        marks = [(position, rows[level]) for position, values in places for level in values]
        axes.plot([x for x, _ in marks], [y for _, y in marks], "s", color=INK, markersize=4)
        top += len(rows) + 1.4


def _difficulty(axes: "Axes", plot: PositionPlot) -> None:
    pairs = zip(plot.positions, plot.difficulties, strict=False)
    known = {position: value for position, value in pairs if value is not None}
    axes.set_ylabel(plot.measure, weight="bold")
    if not known:
        axes.set_yticks([])
        return
    mean = fmean(known.values())
    axes.axhline(mean, color=GREY, linewidth=0.5, linestyle=(0, (4, 2)))
    axes.text(1.005, mean, "mean", transform=axes.get_yaxis_transform(), va="center", size=6.5)
    axes.vlines(list(known), mean, list(known.values()), ACCENT, linewidth=0.6)
    axes.plot(list(known), list(known.values()), "o", color=ACCENT, markersize=3, clip_on=False)
    low, high = (0.0, 1.0) if plot.measure == "p value" else (-2, 2)
    low, high = min(low, *known.values()), max(high, *known.values())
    axes.set_ylim(low, high)
    axes.locator_params(axis="y", nbins=3, steps=[1, 2, 5, 10])
