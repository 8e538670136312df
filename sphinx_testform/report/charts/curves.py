"""Curves over ability. Lines differ in their dashes, so that they read in greyscale."""

from collections.abc import Mapping, Sequence
from math import ceil, inf, nan
from typing import TYPE_CHECKING, Any

from sphinx_testform.report.charts.canvas import (
    ACCENT,
    BOTTOM_MARGIN,
    FULL_PLOT_WIDTH,
    GREY,
    INK,
    LEFT_MARGIN,
    LEGEND_ANCHOR,
    PALE,
    TICK_STEPS,
    WIDTH,
    add_axes,
    resize,
)
from sphinx_testform.report.measures import TargetPoint
from sphinx_testform.report.wording import format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The values of each line, by its label.
Curves = Mapping[str, Sequence[float]]
# Each target of each line, paired with the value that is reached there.
Gaps = Mapping[str, Sequence[tuple[TargetPoint, float]]]

_HEIGHT = 196
_LEGEND_HEIGHT = 24
# The left edge and the width of each panel.
_FULL_PANEL = (LEFT_MARGIN, FULL_PLOT_WIDTH)
_CURVE_PANEL = (LEFT_MARGIN, 242)
_GAP_PANEL = (338, WIDTH - 344)
_SCORE_PANEL = (LEFT_MARGIN, 188)
_ERROR_PANEL = (274, 188)

_LINE_STYLES: list[dict[str, Any]] = [
    {"color": ACCENT, "linestyle": "-", "marker": "o"},
    {"color": INK, "linestyle": (0, (4, 2)), "marker": "s", "markerfacecolor": "white"},
    {"color": INK, "linestyle": (0, (1, 1.5)), "marker": "^"},
    {"color": GREY, "linestyle": (0, (6, 2, 1, 2)), "marker": "D", "markerfacecolor": "white"},
]
# The style of every line, when there are more lines than styles.
_CROWD_STYLE: dict[str, Any] = {"color": ACCENT, "linewidth": 0.5, "marker": "o", "markersize": 2}
_BAND_STYLE: dict[str, Any] = {"color": PALE, "edgecolor": "#a6a6a6", "linewidth": 0.4}
_BOUND_STYLE: dict[str, Any] = {"color": GREY, "linestyle": "", "markersize": 5}
# Matplotlib's numbers for the markers that point up and down from their base.
_CARET_UP = 10
_CARET_DOWN = 11

# Half the width of a band on a curve goes this many times into the range of theta.
_HALF_BANDS_IN_RANGE = 50
# In the panel of gaps, thetas are one unit apart. The forms' marks are spread out within a band.
_GAP_BAND_HALF_WIDTH = 0.36
_GAP_MARK_SPREAD = 0.6
_MOST_GAP_TICKS = 5
_LEAST_GAP_SHOWN = 0.001
_GAP_HEADROOM = 1.2
# A legend with fewer characters than this fits on one line.
_LEGEND_LINE_CHARACTERS = 55
_LONG_LEGEND_COLUMNS = 3


def draw_against_target(
    figure: "Figure", quantity: str, thetas: Sequence[float], curves: Curves, gaps: Gaps
) -> None:
    """Draw curves with their bounds and targets and, beside them, their gaps from any targets."""
    resize(figure, _HEIGHT)
    points = _list_distinct_points(gaps)
    target_marks = [(point.theta, point.target) for point in points if point.target is not None]
    axes = _add_panel(figure, _CURVE_PANEL if target_marks else _FULL_PANEL, quantity)
    _draw_lines(axes, thetas, curves)
    if target_marks:
        xs, ys = zip(*target_marks, strict=True)
        axes.plot(xs, ys, "+", color=INK, markersize=7, label="Target", zorder=3)
        _draw_gaps(_add_panel(figure, _GAP_PANEL, "Distance from target"), gaps)
    _draw_bounds(axes, points, (thetas[-1] - thetas[0]) / _HALF_BANDS_IN_RANGE)
    axes.set_ylim(bottom=min(0, axes.dataLim.ymin))
    _draw_legend(figure, axes)


def draw_score_and_error(
    figure: "Figure", thetas: Sequence[float], scores: Curves, errors: Curves
) -> None:
    """Draw the expected scores on the left, and the standard errors on the right."""
    resize(figure, _HEIGHT)
    score_axes = _add_panel(figure, _SCORE_PANEL, "Expected score")
    _draw_lines(score_axes, thetas, scores)
    score_axes.set_ylim(bottom=0)

    # The error grows without end in the tails, which would flatten the part that matters.
    least_errors = [min(values) for values in errors.values() if min(values) < inf]
    top = max(1.0, 2 * max(least_errors, default=0))
    visible_errors = {}
    for label, values in errors.items():
        visible_errors[label] = [value if value <= top else nan for value in values]
    error_axes = _add_panel(figure, _ERROR_PANEL, "Standard error of θ")
    _draw_lines(error_axes, thetas, visible_errors)
    error_axes.set_ylim(0, top)
    _draw_legend(figure, score_axes)


def _list_distinct_points(gaps: Gaps) -> list[TargetPoint]:
    """All that is asked of any line. What several lines share is given once."""
    points = [point for pairs in gaps.values() for point, _ in pairs]
    return list(dict.fromkeys(points))


def _add_panel(figure: "Figure", panel: tuple[float, float], quantity: str) -> "Axes":
    """New axes for a quantity against ability."""
    left, width = panel
    axes = add_axes(figure, left, BOTTOM_MARGIN, width, _HEIGHT - BOTTOM_MARGIN - _LEGEND_HEIGHT)
    axes.set(xlabel="Ability θ", ylabel=quantity)
    axes.locator_params(nbins=6, steps=TICK_STEPS)
    axes.grid(axis="y")
    return axes


def _choose_style(index: int, count: int) -> dict[str, Any]:
    """The style of the line with this index, among that many lines."""
    if count > len(_LINE_STYLES):
        return _CROWD_STYLE
    return {"linewidth": 1.1, "markersize": 3.5, "markeredgewidth": 0.7, **_LINE_STYLES[index]}


def _draw_lines(axes: "Axes", thetas: Sequence[float], curves: Curves) -> None:
    """Draw a line for each curve.

    Parallel forms lie on top of one another, so many of them share one style and one label.
    """
    for index, (label, values) in enumerate(curves.items()):
        if len(curves) > len(_LINE_STYLES):
            label = f"Each of the {len(curves)} forms" if index == 0 else ""
        axes.plot(thetas, values, label=label, markevery=[], **_choose_style(index, len(curves)))
    axes.set_xlim(thetas[0], thetas[-1])


def _draw_bounds(axes: "Axes", points: Sequence[TargetPoint], half_width: float) -> None:
    """Draw a band for each pair of bounds, and a caret for each bound that stands alone."""
    bands = []
    floors = []
    ceilings = []
    for point in points:
        if point.low is not None and point.high is not None:
            bands.append((point.theta, point.low, point.high))
        elif point.low is not None:
            floors.append((point.theta, point.low))
        elif point.high is not None:
            ceilings.append((point.theta, point.high))
    _draw_bands(axes, bands, half_width)
    for marks, marker, label in (
        (floors, _CARET_UP, "At least"),
        (ceilings, _CARET_DOWN, "At most"),
    ):
        if marks:
            xs, ys = zip(*marks, strict=True)
            axes.plot(xs, ys, marker=marker, label=label, **_BOUND_STYLE)


def _draw_bands(
    axes: "Axes", bands: Sequence[tuple[float, float, float]], half_width: float
) -> None:
    """Draw a bar for each band, which is given as its centre across, its low and its high."""
    if not bands:
        return
    centres, lows, _ = zip(*bands, strict=True)
    heights = [high - low for _, low, high in bands]
    axes.use_sticky_edges = False
    axes.bar(centres, heights, 2 * half_width, lows, label="Band", **_BAND_STYLE)


def _draw_gaps(axes: "Axes", gaps: Gaps) -> None:
    """Draw each line's distance from its targets, with the bands around them.

    On the curve's own scale a narrow band is invisible, so this panel magnifies it.
    """
    points = _list_distinct_points(gaps)
    thetas = sorted({point.theta for point in points if point.target is not None})
    bands = set()
    for point in points:
        if point.target is not None and point.low is not None and point.high is not None:
            centre = thetas.index(point.theta)
            bands.add((centre, point.low - point.target, point.high - point.target))
    lowest_first = sorted(bands, key=lambda band: band[1])
    _draw_bands(axes, lowest_first, _GAP_BAND_HALF_WIDTH)
    axes.axhline(0, color=GREY, linewidth=0.5)

    for index, pairs in enumerate(gaps.values()):
        shift = _GAP_MARK_SPREAD * ((index + 0.5) / len(gaps) - 0.5)
        xs = []
        distances = []
        for point, value in pairs:
            if point.target is not None:
                xs.append(thetas.index(point.theta) + shift)
                distances.append(value - point.target)
        (line,) = axes.plot(xs, distances, **_choose_style(index, len(gaps)))
        line.set_linestyle("")

    step = ceil(len(thetas) / _MOST_GAP_TICKS)
    axes.set_xticks(range(0, len(thetas), step), [format_number(theta) for theta in thetas[::step]])
    reach = max(abs(axes.dataLim.ymin), abs(axes.dataLim.ymax), _LEAST_GAP_SHOWN) * _GAP_HEADROOM
    axes.set(xlim=(-0.6, len(thetas) - 0.4), ylim=(-reach, reach))


def _draw_legend(figure: "Figure", axes: "Axes") -> None:
    """Draw the legend of these axes across the top of the figure."""
    handles, labels = axes.get_legend_handles_labels()
    fits_on_one_line = sum(map(len, labels)) < _LEGEND_LINE_CHARACTERS
    figure.legend(
        handles,
        labels,
        loc="upper left",
        bbox_to_anchor=LEGEND_ANCHOR,
        ncols=len(labels) if fits_on_one_line else _LONG_LEGEND_COLUMNS,
        columnspacing=1.4,
        handlelength=2.6,
        borderaxespad=0,
        labelspacing=0.15,
    )
