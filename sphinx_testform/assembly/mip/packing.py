"""Page packing as an integer flow that carries exactly the selection's blocks."""

import math
from collections import Counter, defaultdict
from itertools import compress

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.heuristics.seating import Slots, padded
from sphinx_testform.assembly.implied import layers_of
from sphinx_testform.assembly.mip.model import alike
from sphinx_testform.assembly.mip.program import Expression, Variable, total
from sphinx_testform.assembly.mip.routes import START, Layers, Node, end_to_end, plain_arcs
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.pool import NONE, Floats, Ints

_MOST_MILESTONES = 12


class Packing:
    """`columns` can be as low as the fewest that any order of the selection takes."""

    def __init__(self, form: Selection, layered: bool) -> None:
        self.form, self.pool, self.program = form, form.pool, form.program
        self.layer_of = layers_of(form.plan) * layered
        self.layers = Layers(form.plan) if self.layer_of[form.items].any() else None
        demands = self._demands()
        heights = (height for _, height in demands)
        lines = self.pool.column_lines
        self.arcs = self.layers.arcs() if self.layers else list(plain_arcs(heights, lines))
        self.flows = self.program.block("flow", len(self.arcs), high=math.inf, whole=form.whole)
        self._conserve(demands)
        self.columns = total(self.flows, [arc.turns for arc in self.arcs])
        self.milestones = self._milestones() if form.whole else []

    def _milestones(self) -> list[tuple[Ints, bool]]:
        """For a sort of few levels: the columns turned by the end of each, and the lines there.

        Branching on these settles far more than branching on any one arc. They are given as
        `Request.first` takes them.
        """
        if not (self.layers and self.layers.is_chain and self.layers.last <= _MOST_MILESTONES):
            return []
        turned = self.program.block("turned", self.layers.last, high=math.inf, whole=True)
        for layer, count in enumerate(turned, 1):
            turns = [arc.turns * (abs(arc.tail[0]) <= layer) for arc in self.arcs]
            self.program.equal(total(self.flows, turns), count)
        crossing = compress(self.flows, (arc.tail[0] != arc.head[0] for arc in self.arcs))
        return [(self.program.numbered(turned), False), (self.program.numbered(crossing), True)]

    def _demands(self) -> dict[tuple[int, int], Expression]:
        """How many blocks there are of each layer and height."""
        demands = {}
        for items in alike([self.pool.heights, self.layer_of], self.form.items):
            key = int(self.layer_of[items[0]]), int(self.pool.heights[items[0]])
            demands[key] = self.form.sum(items)
        for stimulus in () if self.layers else self.pool.stimuli_of(self.form.items):
            for height, count in Counter(self.pool.pieces[stimulus]).items():
                pieces = count * self.form.has_set(stimulus)
                demands[0, height] = demands.get((0, height), 0) + pieces
        return {key: demand for key, demand in demands.items() if key[1]}

    def _conserve(self, demands: dict[tuple[int, int], Expression]) -> None:
        balance: dict[Node, list[tuple[Variable, int]]] = defaultdict(list)
        carrying: dict[tuple[int, int], list[Variable]] = defaultdict(list)
        entering: dict[int, list[Variable]] = defaultdict(list)
        for arc, flow in zip(self.arcs, self.flows, strict=True):
            balance[arc.tail].append((flow, -1))
            balance[arc.head].append((flow, 1))
            for part in arc.parts or [arc]:
                carrying[part.tail[0], part.height].append(flow)
                entering[part.stimulus].append(flow)
        for terms in balance.values():
            self.program.add(total(*zip(*terms, strict=True)), 0, 0)
        for key, demand in demands.items():
            self.program.equal(total(carrying[key]), demand)
        if self.layers:
            for stimulus in self.pool.stimuli_of(self.form.items).tolist():
                self.program.equal(total(entering[stimulus]), self.form.has_set(stimulus))
            starting = total([flow for flow, sign in balance[START] if sign < 0])
            self.program.add(starting, 1, 1 if self.layers.is_chain else math.inf)

    def slots(self, values: Floats, random: RandomState) -> Slots | None:
        """The packing that a solution's flow describes, shuffled as far as its layers allow."""
        if not self.layers and (self.pool.stimulus[self.form.items] != NONE).any():
            return None
        counts = values[self.program.numbered(self.flows)].round().astype(int)
        walk = end_to_end(self.arcs[at] for at in np.repeat(np.arange(len(counts)), counts))
        walk = [part for arc in walk for part in arc.parts or [arc]]
        column = np.cumsum([arc.turns for arc in walk])
        filled = np.zeros(column[-1] + 1, int)
        np.maximum.at(filled, column, [arc.head[1] for arc in walk])
        layers, heights = np.array([(arc.tail[0], arc.height) for arc in walk], int).T
        stretch = np.cumsum(np.diff(layers, prepend=0) != 0)
        items = np.flatnonzero(heights)
        if len(items) != self.form.plan.length:
            return None
        lines = padded(heights[items], column[items], self.pool.column_lines - filled, random)
        if not self.layers:
            column = random.permutation(len(filled))[column]
        order = np.lexsort((random.random_sample(len(items)), column[items], stretch[items]))
        return Slots(layers[items][order], lines[order], self.layer_of)
