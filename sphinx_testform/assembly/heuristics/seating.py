"""First orders for a selection, from which the arranger sets out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.blueprint import Layout, blocks
from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool, distinct
from sphinx_testform.assembly.primitives import TOLERANCE, Tally


class Slots(NamedTuple):
    """A packing of pages without its items: by position, a layer and the lines there are.

    `layer_of` gives each item's layer.
    """

    layers: Ints
    lines: Ints
    layer_of: Ints

    @classmethod
    def of_layout(cls, layout: Layout, layer_of: Ints, random: RandomState) -> "Slots":
        heights, items = blocks(layout.pool, layout.order)
        columns = np.array(layout.columns)
        spare = layout.pool.column_lines - np.bincount(columns, heights).astype(int)
        lines = padded(np.array(heights)[items], columns[items], spare, random)
        return cls(layer_of[layout.order], lines, layer_of)

    def tallies(self, pool: Pool) -> list[Tally]:
        """A selection that meets these has a slot for each of its items."""
        found = []
        for layer in distinct(self.layers):
            lines, members = self.lines[self.layers == layer], self.layer_of == layer
            found.append(Tally(np.flatnonzero(members), len(lines), len(lines)))
            for size in distinct(lines):
                taller = np.flatnonzero(members & (pool.heights > size))
                found.append(Tally(taller, high=int((lines > size).sum())))
        return found

    def seat(self, pool: Pool, own: Mask, random: RandomState) -> Ints:
        items = random.permutation(np.flatnonzero(own))
        order = np.empty(len(items), int)
        by_size = np.lexsort((pool.heights[items], self.layer_of[items]))
        order[np.lexsort((self.lines, self.layers))] = items[by_size]
        return order


def fitting(pool: Pool, own: Mask, pages: float) -> Tally:
    """The items are no taller than what these pages have left beside the form's stimuli."""
    stimuli = int(pool.piece_table[:, pool.stimuli_of(own)].sum())
    lines = int(pages + TOLERANCE) * pool.page_lines - stimuli
    return Tally(np.arange(pool.size), high=lines, amounts=pool.heights.astype(float))


def padded(heights: Ints, columns: Ints, spare: Ints, random: RandomState) -> Ints:
    """The heights, with each column's spare lines shared out among its items."""
    lines = heights.copy()
    for column in distinct(columns):
        places = np.flatnonzero(columns == column)
        lines[places] += np.bincount(
            random.randint(len(places), size=spare[column]), minlength=len(places)
        )
    return lines


def adapted(before: Ints, own: Mask, random: RandomState) -> Ints:
    """The selection in an earlier order, with new items where old ones have left.

    `before` may have any length, and `NONE` for a gap.
    """
    kept = (before != NONE) & own[before]
    new = random.permutation(np.setdiff1d(np.flatnonzero(own), before[kept], assume_unique=True))
    gaps = np.flatnonzero(~kept)[: len(new)]
    order = before.copy()
    order[gaps], kept[gaps] = new[: len(gaps)], True
    return np.concatenate([order[kept], new[len(gaps) :]])


def tidied(
    pool: Pool, order: Ints, ranks: Ints | None, pins: Sequence[tuple[int, int]] = ()
) -> Ints:
    """The order with pinned items in their places, sorted by rank, and with its sets gathered."""
    if ranks is not None:
        order = order[np.argsort(ranks[order], kind="stable")]
    order = order.copy()
    for item, position in pins:
        if position < len(order) and item in order:
            at = int((order == item).argmax())
            order[[at, position]] = order[[position, at]]
    first: dict[int, int] = {}
    places = [
        at if stimulus == NONE else first.setdefault(stimulus, at)
        for at, stimulus in enumerate(pool.stimulus[order].tolist())
    ]
    return order[np.argsort(places, kind="stable")]
