"""A form from left to right: a row of marks for each key and category, over a difficulty plot."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from sphinx_testform.report.charts.canvas import (
    ACCENT,
    GREY,
    INK,
    PALE,
    TICK_STEPS,
    WIDTH,
    add_axes,
    load_drawable_characters,
    measure_text_width,
    resize,
)
from sphinx_testform.report.measures import Difficulty

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROW_HEIGHT = 9
_DIFFICULTY_HEIGHT = 52
# Axes must have some height, even when they only show the positions.
_NO_HEIGHT = 0.01
_BOTTOM_MARGIN = 26
_RIGHT_MARGIN = 26
_LEAST_LEFT_MARGIN = 44
_GAP_BELOW_TRACKS = 6
_TOP_MARGIN = 2
# The rows that a track's heading takes, with the space above it.
_HEADING_ROWS = 1.4
# Labels are measured in the normal weight, and a bold one is this much wider.
_BOLD_WIDENING = 1.12
_LABEL_PADDING = 8
# Where the right end of a label's baseline lies, from its row at the left or the right edge.
_LEFT_LABEL_OFFSET = (-5, -2.6)
_RIGHT_LABEL_OFFSET = (_RIGHT_MARGIN - 1, -2.6)
_LONGEST_LABEL = 36
# The room for a position of two digits. Without that room, only some positions are numbered.
_TICK_LABEL_WIDTH = 12
_SPARSE_TICK_STEP = 5


@dataclass(frozen=True)
class Track:
    """One attribute of a form's items, which is drawn as a row of marks for each of its levels.

    `values` gives, for each position, the levels that its item has.
    """

    name: str
    levels: Sequence[str]
    values: Sequence[tuple[str, ...]]


@dataclass(frozen=True)
class PositionPlot:
    """All that one chart shows of a run of positions.

    There are `difficulties` only if there is a `measure`. `stretches` gives each position's page or
    stimulus, and a line is drawn where that changes.
    """

    positions: Sequence[int]
    tracks: Sequence[Track]
    measure: Difficulty | None
    difficulties: Sequence[float | None]
    stretches: Sequence[object]

    @property
    def labels(self) -> list[str]:
        """The name and the levels of each track, from top to bottom."""
        return [label for track in self.tracks for label in (track.name, *track.levels)]


def can_be_label(text: str) -> bool:
    """Whether a chart can show the text: short, in our font, and written from left to right."""
    if len(text) > _LONGEST_LABEL or not text.isprintable():
        return False
    if text.isascii():  # A fast path, which does not load the font.
        return True
    if any(unicodedata.bidirectional(character) in ("R", "AL") for character in text):
        return False
    return load_drawable_characters().issuperset(text)


def draw_positions(figure: "Figure", plot: PositionPlot, short_labels: Mapping[str, str]) -> None:
    """Draw a plot's tracks above its difficulties.

    `short_labels` gives a stand-in for each text that cannot be a label.
    """
    row_count = sum(len(track.levels) + _HEADING_ROWS for track in plot.tracks)
    tracks_height = row_count * _ROW_HEIGHT
    difficulty_height = _DIFFICULTY_HEIGHT if plot.measure else 0
    difficulty_top = _BOTTOM_MARGIN + difficulty_height
    resize(figure, difficulty_top + tracks_height + (_GAP_BELOW_TRACKS + _TOP_MARGIN))
    labels = [short_labels.get(label, label) for label in plot.labels]
    label_width = max(map(measure_text_width, labels), default=0)
    left = max(_LEAST_LEFT_MARGIN, _LABEL_PADDING + _BOLD_WIDENING * label_width)
    width = WIDTH - left - _RIGHT_MARGIN

    panels = []
    if plot.tracks:
        track_axes = add_axes(
            figure, left, difficulty_top + _GAP_BELOW_TRACKS, width, tracks_height
        )
        track_axes.set_axis_off()
        # Rows count downwards from the first heading, which needs room above it.
        track_axes.set_ylim(row_count - 0.9, -0.9)
        _draw_tracks(track_axes, plot, short_labels)
        panels.append(track_axes)
    difficulty_axes = add_axes(figure, left, _BOTTOM_MARGIN, width, difficulty_height or _NO_HEIGHT)
    _draw_difficulties(difficulty_axes, plot)
    difficulty_axes.set_xticks(_choose_ticks(plot.positions, width))
    difficulty_axes.set_xlabel("Position")
    panels.append(difficulty_axes)

    breaks = _find_breaks(plot)
    for axes in panels:
        axes.vlines(breaks, 0, 1, GREY, linewidth=0.4, transform=axes.get_xaxis_transform())
        axes.set_xlim(plot.positions[0] - 0.5, plot.positions[-1] + 0.5)


def _choose_ticks(positions: Sequence[int], width: float) -> list[int]:
    """The positions to number on an axis of this width."""
    has_room_for_all = len(positions) * _TICK_LABEL_WIDTH < width and positions[-1] < 100
    if has_room_for_all:
        return list(positions)
    return [
        position for position in positions if position == 1 or position % _SPARSE_TICK_STEP == 0
    ]


def _find_breaks(plot: PositionPlot) -> list[float]:
    """The places between two positions at which the page or the stimulus changes."""
    breaks = []
    for index in range(1, len(plot.positions)):
        if plot.stretches[index] != plot.stretches[index - 1]:
            breaks.append(plot.positions[index] - 0.5)
    return breaks


def _draw_tracks(axes: "Axes", plot: PositionPlot, short_labels: Mapping[str, str]) -> None:
    """Draw each track: its heading, and a row of marks for each level with their count."""

    def write_row(row: float, left_text: str, right_text: str, weight: str = "normal") -> None:
        sides = ((0, left_text, _LEFT_LABEL_OFFSET), (1, right_text, _RIGHT_LABEL_OFFSET))
        for edge, text, offset in sides:
            axes.annotate(
                short_labels.get(text, text),
                (edge, row),
                offset,
                xycoords=("axes fraction", "data"),
                textcoords="offset points",
                ha="right",
                weight=weight,
            )

    heading_row = 0.0
    for track in plot.tracks:
        write_row(heading_row, track.name, "n", "bold")
        rows_by_level = {level: heading_row + index for index, level in enumerate(track.levels, 1)}
        for level, row in rows_by_level.items():
            count = sum(level in levels for levels in track.values)
            write_row(row, level, str(count))
        across = axes.get_yaxis_transform()
        axes.hlines(list(rows_by_level.values()), 0, 1, PALE, linewidth=0.5, transform=across)
        xs = []
        ys = []
        for position, levels in zip(plot.positions, track.values, strict=True):
            for level in levels:
                xs.append(position)
                ys.append(rows_by_level[level])
        axes.plot(xs, ys, "s", color=INK, markersize=4)
        heading_row += len(rows_by_level) + _HEADING_ROWS


def _draw_difficulties(axes: "Axes", plot: PositionPlot) -> None:
    """Draw each known difficulty as a dot, on a stalk from their mean."""
    axes.set_ylabel(plot.measure.name if plot.measure else "", weight="bold")
    positions = []
    values = []
    for position, value in zip(plot.positions, plot.difficulties, strict=False):
        if value is not None:
            positions.append(position)
            values.append(value)
    if not plot.measure or not values:
        axes.set_yticks([])
        return
    mean = fmean(values)
    axes.axhline(mean, color=GREY, linewidth=0.5, linestyle=(0, (4, 2)))
    axes.text(1.005, mean, "mean", transform=axes.get_yaxis_transform(), va="center", size=6.5)
    axes.vlines(positions, mean, values, ACCENT, linewidth=0.6)
    axes.plot(positions, values, "o", color=ACCENT, markersize=3, clip_on=False)
    usual_low, usual_high = plot.measure.usual_range
    axes.set_ylim(min(usual_low, *values), max(usual_high, *values))
    axes.locator_params(axis="y", nbins=3, steps=TICK_STEPS)
