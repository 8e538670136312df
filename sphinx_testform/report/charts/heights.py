"""The heights of the chosen items beside those of the bank."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.report.charts.canvas import ACCENT, PALE, WIDTH, axes_at, resize

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BINS = 25


def draw_heights(figure: "Figure", label: str, chosen: Sequence[int], bank: Sequence[int]) -> None:
    resize(figure, 140)
    axes = axes_at(figure, 38, 30, WIDTH - 44, 92)
    step = -(-(max(bank) - min(bank) + 1) // _MOST_BINS)
    edges = np.arange(min(bank), max(bank) + step + 1, step) - 0.5
    ours, theirs = (100 * np.histogram(lines, edges)[0] / len(lines) for lines in (chosen, bank))
    axes.stairs(theirs, edges, fill=True, color=PALE, label="Usable bank")
    axes.stairs(ours, edges, color=ACCENT, linewidth=1.2, label=label)
    axes.set(xlabel="Height in lines", ylabel="Share of items, %")
    axes.locator_params(integer=True, steps=[1, 2, 5, 10])
    axes.locator_params(axis="y", nbins=5)
    figure.legend(loc="upper left", bbox_to_anchor=(34 / WIDTH, 1), ncols=2, borderaxespad=0)
