"""Curves over ability. Lines differ in their dashes, so that they read in greyscale."""

from collections.abc import Mapping, Sequence
from math import inf, nan
from typing import TYPE_CHECKING, Any

from sphinx_testform.report.charts.canvas import ACCENT, GREY, INK, PALE, WIDTH, axes_at, resize
from sphinx_testform.report.measures import TargetPoint
from sphinx_testform.report.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Curves = Mapping[str, Sequence[float]]
Gaps = Mapping[str, Sequence[tuple[TargetPoint, float]]]

_HEIGHT, _BOTTOM, _LEGEND = 196, 30, 24
_STYLES: list[dict[str, Any]] = [
    {"color": ACCENT, "linestyle": "-", "marker": "o"},
    {"color": INK, "linestyle": (0, (4, 2)), "marker": "s", "markerfacecolor": "white"},
    {"color": INK, "linestyle": (0, (1, 1.5)), "marker": "^"},
    {"color": GREY, "linestyle": (0, (6, 2, 1, 2)), "marker": "D", "markerfacecolor": "white"},
]
_CROWD: dict[str, Any] = {"color": ACCENT, "linewidth": 0.5, "marker": "o", "markersize": 2}


def against_target(
    figure: "Figure", quantity: str, theta: Sequence[float], curves: Curves, gaps: Gaps
) -> None:
    """`gaps` pairs each target of each form with the value reached there."""
    resize(figure, _HEIGHT)
    targets = list(dict.fromkeys(point for pairs in gaps.values() for point, _ in pairs))
    targeted = [point for point in targets if point.target is not None]
    axes = _panel(figure, 38, 242 if targeted else WIDTH - 44, quantity)
    _lines(axes, theta, curves)
    if targeted:
        points = [point.theta for point in targeted], [point.target or 0 for point in targeted]
        axes.plot(*points, "+", color=INK, markersize=7, label="Target", zorder=3)
        _gap_panel(_panel(figure, 338, WIDTH - 344, "Distance from target"), gaps)
    _limits(axes, targets, (theta[-1] - theta[0]) / 50)
    axes.set_ylim(bottom=min(0, axes.dataLim.ymin))
    _legend(figure, axes)


def score_and_error(
    figure: "Figure", theta: Sequence[float], scores: Curves, errors: Curves
) -> None:
    resize(figure, _HEIGHT)
    left = _panel(figure, 38, 188, "Expected score")
    _lines(left, theta, scores)
    left.set_ylim(bottom=0)
    # The error grows without end in the tails, which would flatten the part that matters.
    least = [min(values) for values in errors.values() if min(values) < inf]
    top = max(1.0, 2 * max(least, default=0))
    right = _panel(figure, 274, 188, "Standard error of θ")
    _lines(right, theta, {n: [v if v <= top else nan for v in row] for n, row in errors.items()})
    right.set_ylim(0, top)
    _legend(figure, left)


def _panel(figure: "Figure", left: float, width: float, quantity: str) -> "Axes":
    axes = axes_at(figure, left, _BOTTOM, width, _HEIGHT - _BOTTOM - _LEGEND)
    axes.set(xlabel="Ability θ", ylabel=quantity)
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    axes.grid(axis="y")
    return axes


def _style(index: int, count: int) -> dict[str, Any]:
    if count > len(_STYLES):
        return _CROWD
    return {"linewidth": 1.1, "markersize": 3.5, "markeredgewidth": 0.7, **_STYLES[index]}


def _lines(axes: "Axes", theta: Sequence[float], curves: Curves) -> None:
    """Parallel forms lie on top of one another, so many of them share one style and one label."""
    for index, (name, values) in enumerate(curves.items()):
        if len(curves) > len(_STYLES):
            name = "" if index else f"Each of the {len(curves)} forms"
        style = _style(index, len(curves))
        axes.plot(theta, values, label=name, markevery=[], **style)
    axes.set_xlim(theta[0], theta[-1])


def _limits(axes: "Axes", targets: Sequence[TargetPoint], half_width: float) -> None:
    closed = [(a.theta, a.low, a.high) for a in targets if a.low is not None and a.high is not None]
    _bands(axes, closed, half_width)
    one_sided = [point for point in targets if (point.low is None) != (point.high is None)]
    floors = [(point.theta, point.low) for point in one_sided if point.high is None]
    ceilings = [(point.theta, point.high) for point in one_sided if point.low is None]
    for points, marker, label in ((floors, 10, "At least"), (ceilings, 11, "At most")):
        if points:
            style: dict[str, Any] = {"marker": marker, "linestyle": "", "markersize": 5}
            axes.plot(*zip(*points, strict=True), color=GREY, label=label, **style)


def _bands(axes: "Axes", bands: Sequence[tuple[float, float, float]], half_width: float) -> None:
    if not bands:
        return
    places, lows, _ = zip(*bands, strict=True)
    heights = [high - low for _, low, high in bands]
    style: dict[str, Any] = {"color": PALE, "edgecolor": "#a6a6a6", "linewidth": 0.4}
    axes.use_sticky_edges = False
    axes.bar(places, heights, 2 * half_width, lows, label="Band", **style)


def _gap_panel(axes: "Axes", gaps: Gaps) -> None:
    """On the curve's own scale a narrow band is invisible, so this panel magnifies it."""
    targets = {
        point: None for pairs in gaps.values() for point, _ in pairs if point.target is not None
    }
    points = sorted({point.theta for point in targets})
    bands = [
        (points.index(point.theta), point.low - point.target, point.high - point.target)
        for point in targets
        if point.target is not None and point.low is not None and point.high is not None
    ]
    _bands(axes, sorted(set(bands), key=lambda band: band[1]), 0.36)
    axes.axhline(0, color=GREY, linewidth=0.5)
    for index, pairs in enumerate(gaps.values()):
        shift = 0.6 * ((index + 0.5) / len(gaps) - 0.5)
        marks = [(a.theta, value - a.target) for a, value in pairs if a.target is not None]
        across = [points.index(theta) + shift for theta, _ in marks]
        (line,) = axes.plot(across, [gap for _, gap in marks], **_style(index, len(gaps)))
        line.set_linestyle("")
    step = -(-len(points) // 5)
    axes.set_xticks(range(0, len(points), step), [number(theta) for theta in points[::step]])
    reach = max(abs(axes.dataLim.ymin), abs(axes.dataLim.ymax), 0.001) * 1.2
    axes.set(xlim=(-0.6, len(points) - 0.4), ylim=(-reach, reach))


def _legend(figure: "Figure", axes: "Axes") -> None:
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(
        handles,
        labels,
        loc="upper left",
        bbox_to_anchor=(34 / WIDTH, 1),
        ncols=len(labels) if len("".join(labels)) < 55 else 3,
        columnspacing=1.4,
        handlelength=2.6,
        borderaxespad=0,
        labelspacing=0.15,
    )
