"""A first order that packs well, by Gupta and Ho's minimum bin slack heuristic."""

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.pool import Ints, Pool

_TRIES = 10


def packed(pool: Pool, items: Ints, pages: int, random: RandomState) -> Ints | None:
    """The items of one section in columns that fill no more than these pages, if it finds them."""
    style, heights = pool.sections[pool.section[items[0]]], pool.heights[items].tolist()
    for noise in np.linspace(0.01, 0.5, _TRIES):
        left = np.argsort(-pool.heights[items] * (1 + noise * random.rand(len(items)))).tolist()
        columns: list[list[int]] = []
        while left and len(columns) < pages * style.columns:
            room = pool.column_lines - style.heading * (not columns)
            columns.append(_fullest([heights[n] for n in left], room))
            columns[-1] = [left[n] for n in columns[-1]]
            left = [n for n in left if n not in columns[-1]]
        if not left:
            first = bool(style.heading)
            turn = [*range(first), *(first + random.permutation(len(columns) - first))]
            return items[np.concatenate([random.permutation(columns[n]) for n in turn]).astype(int)]
    return None


def _fullest(heights: list[int], room: int) -> list[int]:
    """Subset sum: those that fill the room best, and of such the ones that come first."""
    sums = [1]  # Bit s is set if the heights from some place on can add up to s.
    for height in reversed(heights):
        sums.append((sums[-1] | sums[-1] << height) & ((2 << room) - 1))
    taken, need = [], sums[-1].bit_length() - 1
    for place, (height, rest) in enumerate(zip(heights, sums[-2::-1], strict=True)):
        if height <= need and rest >> (need - height) & 1:
            taken.append(place)
            need -= height
    return taken
