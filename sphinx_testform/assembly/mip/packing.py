"""Columns of a page as a flow over line positions, with an arc for each height of block.

A path from line 0 is one column. If the order must pass through stretches (the levels of a sort,
or item sets), each is a layer of its own, and the flow carries its line from one to the next.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.heuristics.seating import Slots, padded
from sphinx_testform.assembly.implied import layers_of
from sphinx_testform.assembly.mip.model import alike
from sphinx_testform.assembly.mip.program import Expression, Variable, total
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.pool import Floats
from sphinx_testform.assembly.primitives import Together

Node = tuple[int, int]
START: Node = (0, 0)


class Arc(NamedTuple):
    """`height` is that of the item on it, if any. `turns` is the columns that it finishes."""

    tail: Node
    head: Node
    height: int = 0
    turns: int = 0


def layered_size(plan: Plan) -> int:
    """About how many arcs the layers need, or 0 if there is only one."""
    layer_of, items = layers_of(plan), np.flatnonzero(plan.allowed)
    if not layer_of[items].any():
        return 0
    return len(alike([layer_of, plan.pool.heights], items)) * plan.pool.column_lines


class Packing:
    """`columns` is at most the number that any order of the selection takes."""

    def __init__(self, form: Selection, layered: bool) -> None:
        self.form, self.pool, self.program = form, form.pool, form.program
        self.lines = self.pool.column_lines
        self.sets = form.plan.has_sets
        self.layer_of = layers_of(form.plan) * layered
        self.layered = bool(self.layer_of[form.items].any())
        demands = self._demands()
        self.arcs = list(self._layered_arcs(demands) if self.layered else self._plain_arcs(demands))
        self.flows = self.program.block("flow", len(self.arcs), high=math.inf, whole=form.whole)
        self._conserve(demands)
        self.columns = total(self.flows, [arc.turns for arc in self.arcs])

    def _demands(self) -> dict[tuple[int, int], Expression]:
        """How many blocks there are of each layer and height."""
        demands = {}
        for items in alike([self.pool.heights, self.layer_of], self.form.items):
            key = int(self.layer_of[items[0]]), int(self.pool.heights[items[0]])
            demands[key] = self.form.sum(items)
        for stimulus in () if self.layered else self.pool.stimuli_of(self.form.items):
            for height, count in Counter(self.pool.pieces[stimulus]).items():
                demands[0, height] = demands.get((0, height), 0) + count * self.form.has_set(
                    stimulus
                )
        return {key: demand for key, demand in demands.items() if key[1]}

    def _plain_arcs(self, demands: dict[tuple[int, int], Expression]) -> Iterator[Arc]:
        """Within a column, taller blocks come first: any packing can be put so."""
        reached = {0}
        for _, height in sorted(demands, reverse=True):
            for line in range(self.lines - height + 1):
                if line in reached:
                    reached.add(line + height)
                    yield Arc((0, line), (0, line + height), height)
        for line in sorted(reached - {0}):
            yield Arc((0, line), START, turns=1)

    def _layered_arcs(self, demands: dict[tuple[int, int], Expression]) -> Iterator[Arc]:
        layers = sorted({0, *self.layer_of[self.form.items].tolist()})
        every_line = range(self.lines + 1)
        for layer, height in demands:
            for line in range(self.lines - height + 1):
                yield Arc((layer, line), (layer, line + height), height)
        unbroken = self._unbroken_layers()
        for layer in layers:
            if layer not in unbroken:
                yield from (Arc((layer, line), (layer, 0), turns=1) for line in every_line[1:])
            if self.sets and layer:
                entries = (self._entry(layer, line) for line in every_line)
                yield from (arc for arc in entries if not (arc.turns and layer in unbroken))
                yield from (Arc((layer, line), (0, line)) for line in every_line)
            elif not self.sets and layer < layers[-1]:
                yield from (Arc((layer, line), (layer + 1, line)) for line in every_line)
            elif not self.sets:
                yield from (Arc((layer, line), START, turns=1) for line in every_line)

    def _unbroken_layers(self) -> set[int]:
        return {
            int(stimulus) + 1
            for each in self.form.plan.on_pages
            if isinstance(each, Together) and each.is_hard and each.pages * self.pool.columns == 1
            for stimulus in each.stimuli
            if self.sets
        }

    def _entry(self, layer: int, line: int) -> Arc:
        """The arc that prints a stimulus from this line on."""
        turns, end = 0, line
        for piece in self.pool.pieces[layer - 1]:
            turns, end = (turns, end + piece) if end + piece <= self.lines else (turns + 1, piece)
        return Arc((0, line), (layer, end), turns=turns)

    def _conserve(self, demands: dict[tuple[int, int], Expression]) -> None:
        balance: dict[Node, list[tuple[Variable, int]]] = defaultdict(list)
        carrying: dict[tuple[int, int], list[Variable]] = defaultdict(list)
        entering: dict[int, list[Variable]] = defaultdict(list)
        for arc, flow in zip(self.arcs, self.flows, strict=True):
            balance[arc.tail].append((flow, -1))
            balance[arc.head].append((flow, 1))
            carrying[arc.tail[0], arc.height].append(flow)
            if arc.head[0] != arc.tail[0]:
                entering[arc.head[0]].append(flow)
        for terms in balance.values():
            self.program.add(total(*zip(*terms, strict=True)), 0, 0)
        for key, demand in demands.items():
            self.program.equal(total(carrying[key]), demand)
        if self.layered and self.sets:
            for stimulus in self.pool.stimuli_of(self.form.items):
                self.program.equal(total(entering[stimulus + 1]), self.form.has_set(stimulus))
            self.program.add(total([flow for flow, sign in balance[START] if sign > 0]), low=1)
        elif self.layered:
            self.program.add(total(entering[0]), 1, 1)

    def slots(self, values: Floats, random: RandomState) -> Slots | None:
        """The packing that a solution's flow describes, shuffled as far as its layers allow."""
        if self.sets and not self.layered:
            return None
        counts = values[self.program.numbered(self.flows)].round().astype(int)
        walk = _walk([arc for arc, n in zip(self.arcs, counts, strict=True) for _ in range(n)])
        column = np.cumsum([0] + [arc.turns for arc in walk])[:-1]
        filled = np.zeros(len(walk) + 1, int)
        np.maximum.at(filled, column, [arc.tail[1] + arc.height for arc in walk])
        layers, heights = np.array([(arc.tail[0], arc.height) for arc in walk], int).T
        stretch = np.cumsum(np.diff(layers, prepend=0) != 0)
        layers, heights, column, stretch = (
            a[heights > 0] for a in (layers, heights, column, stretch)
        )
        if len(heights) != self.form.plan.length:
            return None
        lines = padded(heights, column, self.lines - filled, random)
        if not self.layered:
            column = random.permutation(column.max() + 1)[column]
        order = np.lexsort((random.random_sample(len(lines)), column, stretch))
        return Slots(layers[order], lines[order], self.layer_of)


def _walk(arcs: list[Arc]) -> list[Arc]:
    """The arcs of a circulation end to end from the start, then any loops that it cannot reach."""
    leaving: dict[Node, list[Arc]] = defaultdict(list)
    for arc in arcs:
        leaving[arc.tail].append(arc)
    walk: list[Arc] = []
    for start in [START, *sorted(leaving, key=lambda node: node[::-1])]:
        path: list[Arc] = []
        done: list[Arc] = []
        while leaving[node := path[-1].head if path else start] or path:
            if leaving[node]:
                path.append(leaving[node].pop(0))
            else:
                done.append(path.pop())
        walk += reversed(done)
    return walk
