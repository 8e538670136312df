"""The page's drawings, as SVG. Lines differ in weight, dashes and labels, so they need no colour.

They are written directly, since a page has hundreds, and matplotlib takes seconds for so many.
"""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import Literal, NamedTuple

import numpy as np

from sphinx_testform.common.messages import shorten
from sphinx_testform.items.irt import Array
from sphinx_testform.report.wording import format_number, format_percent

_FEWEST_BARS = 10
_MOST_BARS = 50
_MOST_SCORE_TICKS = 12
_MOST_COUNT_TICKS = 5
_LINE_HEIGHT = 11
_DASHES = ("none", "6 2", "3 2", "8 2 2 2", "11 5")


class _Frame(NamedTuple):
    """The size of a drawing, and the edges of the plot within it."""

    width: float
    height: float
    left: float
    right: float
    top: float
    bottom: float

    def x(self, share: float) -> float:
        """The place that lies this share of the way across the plot."""
        return round(self.left + share * (self.right - self.left), 1)

    def y(self, share: float) -> float:
        """The place that lies this share of the way up the plot."""
        return round(self.bottom - share * (self.bottom - self.top), 1)


_HISTOGRAM = _Frame(width=720, height=230, left=56, right=706, top=46, bottom=194)
_ITEM_PLOT = _Frame(width=240, height=140, left=36, right=190, top=8, bottom=110)


class Trace(NamedTuple):
    """One line of an item's plot, with a share for each score group, or NaN for an empty one.

    Wrong options have different dashes if they differ in `style`.
    """

    label: str
    shares: Array
    role: Literal["key", "option", "blank"]
    style: int = 0


def draw_histogram(
    scores: Array, highest: float, unit: str, cuts: Sequence[tuple[str, float]]
) -> str:
    """A histogram of scores, on an axis that reaches `highest`, with a line at each named cut."""
    frame = _HISTOGRAM
    low, high = min(0, scores.min()), max(highest, scores.max(), 1)
    is_whole = bool((scores == scores.round()).all())
    has_whole_bars = is_whole or high - low >= _FEWEST_BARS
    width = _choose_step((high - low) / _MOST_BARS, least=1 if has_whole_bars else 0)
    first, last = math.floor(low / width), math.floor(high / width + 1e-9)
    counts = np.bincount(np.floor(scores / width + 1e-9).astype(int) - first)
    # A whole score stands in the middle of its part of a bar.
    start = first * width - (0.5 if is_whole else 0)
    span = (last + 1 - first) * width
    count_step = _choose_step(counts.max() / _MOST_COUNT_TICKS, least=1)
    tick_count = math.ceil(counts.max() / count_step)

    shapes: list[str] = []
    for tick in range(tick_count + 1):
        shapes += _draw_gridline(frame, tick / tick_count, f"{tick * count_step:,.0f}")
    for bar in np.flatnonzero(counts).tolist():
        left, right = frame.x(bar * width / span), frame.x((bar + 1) * width / span)
        top = min(frame.y(counts[bar] / (tick_count * count_step)), frame.bottom - 1)
        shapes.append(
            f'<path class="bar" d="M{left} {frame.bottom}V{top}H{right}V{frame.bottom}"/>'
        )
    step = _choose_step((high - low) / _MOST_SCORE_TICKS, least=width)
    for tick in range(math.ceil(low / step), math.floor(high / step) + 1):
        x = frame.x((tick * step - start) / span)
        shapes.append(f'<path class="axis" d="M{x} {frame.bottom}v4"/>')
        shapes.append(_write(x, frame.bottom + 15, format_number(tick * step)))
    for index, (name, least) in enumerate(cut for cut in cuts if low <= cut[1] <= high):
        share = ((math.ceil(least) - 0.5 if is_whole else least) - start) / span
        # Names take turns on three lines, so that those of close cuts do not meet.
        x, y = frame.x(share), _LINE_HEIGHT * (1 + index % 3)
        shapes.append(f'<path class="cut" d="M{x} {frame.bottom}V{y + 3}"/>')
        shapes.append(_write(x, y, shorten(name), "end" if share > 0.9 else "middle"))
    shapes.append(_write(frame.x(0.5), frame.height - 4, unit))
    shapes.append(_write(0, frame.top - 12, "Candidates", "start"))
    lowest, middle, best = map(format_number, (scores.min(), np.median(scores), scores.max()))
    description = f"Histogram. {unit} from {lowest} to {best}, with a median of {middle}."
    return _wrap(frame, description, shapes)


def draw_traces(traces: Sequence[Trace], sizes: Array) -> str:
    """A line for each trace across the score groups, under which their sizes are written."""
    frame = _ITEM_PLOT
    xs = [frame.x(0.04 + 0.96 * group / (len(sizes) - 1)) for group in range(len(sizes))]
    groups = np.flatnonzero(sizes).tolist()
    shapes: list[str] = []
    for share in (0, 0.5, 1):
        shapes += _draw_gridline(frame, share, f"{share:.0%}")
    for x, size in zip(xs, sizes, strict=True):
        shapes.append(_write(x, frame.height - 3, f"{size:.0f}"))
    shapes.append(_write(frame.left - 18, frame.height - 3, "n", "end"))
    shapes.append(_write(frame.left - 4, frame.bottom + 14, "low scores", "start"))
    shapes.append(_write(frame.right + 8, frame.bottom + 14, "high scores", "end"))

    ends = [frame.y(trace.shares[groups[-1]]) for trace in traces]
    label_ys = _spread_labels(ends, frame.top, frame.bottom + 3)
    descriptions = []
    for index, trace in enumerate(traces):
        points = [f"{xs[group]} {frame.y(trace.shares[group])}" for group in groups]
        dots = "".join(f"M{point}h0" for point in points)
        shapes += [
            f'<g class="{trace.role}">{_draw_line(trace, "M" + "L".join(points))}',
            f'<path class="dots" d="{dots}"/>',
            f'<path class="leader" d="M{points[-1]}L{frame.right + 12} {label_ys[index]}"/>',
            _write(frame.right + 14, label_ys[index] + 3.5, trace.label, "start") + "</g>",
        ]
        shares = ", ".join(format_percent(trace.shares[group], 1) for group in groups)
        descriptions.append(f"{trace.label}: {shares}.")
    return _wrap(frame, " ".join(["From low scores to high.", *descriptions]), shapes)


def draw_sample(trace: Trace) -> str:
    """A short piece of a trace's line, for a legend."""
    line = _draw_line(trace, "M0 4H26")
    return f'<svg class="{trace.role}" viewBox="0 0 26 8" aria-hidden="true">{line}</svg>'


def _draw_line(trace: Trace, path: str) -> str:
    dashes = f' stroke-dasharray="{_DASHES[trace.style % len(_DASHES)]}"'
    return f'<path d="{path}"{dashes if trace.role == "option" else ""}/>'


def _spread_labels(wanted: Sequence[float], top: float, bottom: float) -> list[float]:
    """Heights for labels that are near those wanted, in the same order, and a line apart."""
    gap = min(_LINE_HEIGHT, (bottom - top) / max(len(wanted) - 1, 1))
    heights = list(wanted)
    limit = bottom
    order = sorted(range(len(wanted)), key=wanted.__getitem__)
    for rank, index in reversed(list(enumerate(order))):
        heights[index] = round(min(max(wanted[index], top + rank * gap), limit), 1)
        limit = heights[index] - gap
    return heights


def _choose_step(rough: float, least: float) -> float:
    """The first of 1, 2 and 5 times a power of ten that is no less than either number."""
    rough = max(rough, least)
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)


def _draw_gridline(frame: _Frame, share: float, label: str) -> Iterator[str]:
    y = frame.y(share)
    yield f'<path class="{"grid" if share else "axis"}" d="M{frame.left} {y}H{frame.right}"/>'
    yield _write(frame.left - 4, y + 3.5, label, "end")


def _write(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(text)}</text>'


def _wrap(frame: _Frame, description: str, shapes: Sequence[str]) -> str:
    return (
        f'<svg viewBox="0 0 {frame.width} {frame.height}" role="img" '
        f'aria-label="{escape(description)}">{"".join(shapes)}</svg>'
    )
