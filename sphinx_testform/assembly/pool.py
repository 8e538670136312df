"""The bank as arrays. Items and stimuli are numbered in the order of their ids."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.problem import Problem

Ints = NDArray[Any]
Floats = NDArray[Any]
Mask = NDArray[Any]

NONE = -1


@dataclass(frozen=True, eq=False)
class Pool:
    """Every item of the bank, chosen or not. `column_lines` is 0 for a computer form."""

    ids: tuple[str, ...]
    stimulus: Ints
    stimulus_ids: tuple[str, ...]
    heights: Ints
    pieces: tuple[tuple[int, ...], ...]
    column_lines: int
    columns: int

    @classmethod
    def of(cls, problem: Problem) -> "Pool":
        items = problem.bank.items
        numbers = {id_: number for number, id_ in enumerate(problem.bank.sets)}
        heights = problem.heights if problem.spec.on_paper else None
        return cls(
            ids=tuple(items),
            stimulus=np.array([numbers.get(i.stimulus or "", NONE) for i in items.values()], int),
            stimulus_ids=tuple(numbers),
            heights=np.array([heights.items.get(id_, 0) if heights else 0 for id_ in items], int),
            pieces=tuple(tuple(heights.stimuli.get(id_, ())) if heights else () for id_ in numbers),
            column_lines=heights.column_lines if heights else 0,
            columns=problem.spec.page.columns,
        )

    @property
    def size(self) -> int:
        return len(self.ids)

    @property
    def on_paper(self) -> bool:
        return self.column_lines > 0

    @property
    def page_lines(self) -> int:
        return self.column_lines * self.columns

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {id_: number for number, id_ in enumerate(self.ids)}

    @cached_property
    def sets(self) -> list[Ints]:
        """The items of each stimulus."""
        return groups_of(self.stimulus, len(self.stimulus_ids))

    @cached_property
    def piece_table(self) -> Ints:
        """Heights by piece and stimulus, padded with 0. The last stimulus is `NONE`."""
        table = np.zeros((max(map(len, self.pieces), default=0), len(self.pieces) + 1), int)
        for stimulus, pieces in enumerate(self.pieces):
            table[: len(pieces), stimulus] = pieces
        return table

    def flowed(self, heights: Sequence[int], line: int = 0) -> tuple[int, int]:
        """The columns that blocks turn when printed from a line on, and the line they end on."""
        turns = 0
        for height in heights:
            fits = line + height <= self.column_lines
            turns, line = (turns, line + height) if fits else (turns + 1, height)
        return turns, line

    @cached_property
    def stimulus_reach(self) -> Ints:
        """By stimulus and starting line, the lines that it takes with those it leaves empty."""
        lines = self.column_lines
        reach = np.zeros((len(self.pieces) + 1, lines), int)
        for row, pieces in zip(reach, self.pieces, strict=False):
            for line in range(lines):
                turns, end = self.flowed(pieces, line)
                row[line] = turns * lines + end - line
        return reach

    def mask(self, items: Ints) -> Mask:
        mask = np.zeros(self.size, bool)
        mask[items] = True
        return mask

    def stimuli_of(self, items: Ints | Mask) -> Ints:
        stimuli = self.stimulus[items]
        return distinct(stimuli[stimuli != NONE])

    def opens_set(self, order: Ints) -> Mask:
        """Which items of an order, or of each of many, are the first of their stimulus."""
        stimulus = self.stimulus[order]
        opens = stimulus != NONE
        opens[..., 1:] &= stimulus[..., 1:] != stimulus[..., :-1]
        return opens


def distinct(values: Ints) -> Ints:
    """Like `np.unique`, which imports much of NumPy on its first call."""
    return np.array(sorted(set(values.tolist())), int)


def groups_of(codes: Ints, number: int) -> list[Ints]:
    """For each code from 0, the places where it stands."""
    order = np.argsort(codes, kind="stable")
    edges = np.searchsorted(codes[order], np.arange(number + 1))
    return [order[edges[code] : edges[code + 1]] for code in range(number)]
