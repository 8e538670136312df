"""The heights of the chosen items beside those of the bank."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.report.charts.canvas import (
    ACCENT,
    BOTTOM_MARGIN,
    FULL_PLOT_WIDTH,
    LEFT_MARGIN,
    LEGEND_ANCHOR,
    PALE,
    TICK_STEPS,
    add_axes,
    resize,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEIGHT = 140
_PLOT_HEIGHT = 92
_MOST_BINS = 25


def draw_heights(figure: "Figure", label: str, chosen: Sequence[int], bank: Sequence[int]) -> None:
    """Draw a histogram of the chosen heights, with this label, over one of the bank's."""
    resize(figure, _HEIGHT)
    axes = add_axes(figure, LEFT_MARGIN, BOTTOM_MARGIN, FULL_PLOT_WIDTH, _PLOT_HEIGHT)
    shortest, tallest = min(bank), max(bank)
    bin_width = math.ceil((tallest - shortest + 1) / _MOST_BINS)
    # Heights are whole lines, so each edge lies halfway between two.
    edges = np.arange(shortest, tallest + bin_width + 1, bin_width) - 0.5
    bank_counts, _ = np.histogram(bank, edges)
    chosen_counts, _ = np.histogram(chosen, edges)
    axes.stairs(100 * bank_counts / len(bank), edges, fill=True, color=PALE, label="Usable bank")
    axes.stairs(100 * chosen_counts / len(chosen), edges, color=ACCENT, linewidth=1.2, label=label)
    axes.set(xlabel="Height in lines", ylabel="Share of items, %")
    axes.locator_params(integer=True, steps=TICK_STEPS)
    axes.locator_params(axis="y", nbins=5)
    figure.legend(loc="upper left", bbox_to_anchor=LEGEND_ANCHOR, ncols=2, borderaxespad=0)
