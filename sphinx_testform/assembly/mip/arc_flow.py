"""Page packing as an integer flow, after Valério de Carvalho's arc-flow model of bin packing."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.draft import Slots, padded
from sphinx_testform.assembly.layers import HEADING, Layers
from sphinx_testform.assembly.mip.graphs import START, LayeredGraph, Node, end_to_end, plain_arcs
from sphinx_testform.assembly.mip.rows import Expression, Variable, total
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.pool import Floats, classes_of

_MOST_MILESTONES = 12


class ArcFlow:
    """The flow carries exactly the boxes of these sections, which start at a column's top.

    `columns` can be as low as the fewest that any order of the selection takes.
    """

    def __init__(self, model: SelectionModel, sections: range, layered: bool) -> None:
        self.model, self.pool, self.sections = model, model.pool, sections
        self.layers = Layers(model.form, sections, layered)
        self.items = self.layers.items
        self.graph = LayeredGraph(self.layers) if self.layers.count else None
        demands = self._layered_demands() if self.graph else self._plain_demands()
        if self.graph:
            self.arcs = self.graph.arcs()
        else:
            self.arcs = list(plain_arcs((shape for _, shape in demands), self.pool.column_lines))
        self.flows = model.variables(
            "flow", len(self.arcs), high=math.inf, integer=model.is_integer
        )
        self._conserve(demands)
        self.columns = total(self.flows, [arc.turns for arc in self.arcs])
        self.milestones = self._milestones() if model.is_integer else []

    def _plain_demands(self) -> dict[tuple[int, tuple[int, ...]], Expression]:
        """How many boxes there are of each height."""
        pool, model = self.pool, self.model
        shapes = [
            (pool.shapes[pool.shape[own[0]]], model.sum(own))
            for own in classes_of([pool.shape], self.items)
        ]
        shapes += [
            (pool.shapes[pool.set_shape[n]], model.has_set(n))
            for n in pool.sets_of(self.items)
            if pool.set_shape[n]
        ]
        shapes += [
            ((pool.sections[n].heading,), 1) for n in self.sections if pool.sections[n].heading
        ]
        demands: dict[tuple[int, tuple[int, ...]], Expression] = defaultdict(int)
        for shape, number in shapes:
            for height, pieces in Counter(shape).items():
                demands[0, (height,)] += pieces * number
        return demands

    def _layered_demands(self) -> dict[tuple[int, tuple[int, ...]], Expression]:
        """How many items, or headings, there are of each layer and shape."""
        pool, layer_of = self.pool, self.layers.layer_of
        demands: dict[tuple[int, tuple[int, ...]], Expression] = defaultdict(int)
        for own in classes_of([pool.shape, layer_of], self.items):
            demands[int(layer_of[own[0]]), pool.shapes[pool.shape[own[0]]]] += self.model.sum(own)
        for layer, height in self.layers.headings:
            demands[layer, (height,)] += 1
        return demands

    def _conserve(self, demands: dict[tuple[int, tuple[int, ...]], Expression]) -> None:
        model = self.model
        balance: dict[Node, list[tuple[Variable, int]]] = defaultdict(list)
        carrying: dict[tuple[int, tuple[int, ...]], list[Variable]] = defaultdict(list)
        entering: dict[int, list[Variable]] = defaultdict(list)
        for arc, flow in zip(self.arcs, self.flows, strict=True):
            balance[arc.tail].append((flow, -1))
            balance[arc.head].append((flow, 1))
            for part in arc.parts or [arc]:
                carrying[part.tail[0], part.shape].append(flow)
                entering[part.stimulus].append(flow)
        model.add(
            "flow_balance", *(total(*zip(*terms, strict=True)) == 0 for terms in balance.values())
        )
        model.add("flow_demand", *(total(carrying[key]) == need for key, need in demands.items()))
        if self.graph:
            for number in self.pool.sets_of(self.items).tolist():
                model.add("flow_of_set", total(entering[number]) == model.has_set(number))
            starting = total([flow for flow, sign in balance[START] if sign < 0])
            model.add("flow_start", starting == 1 if self.layers.is_chain else starting >= 1)

    def _milestones(self) -> list[tuple[Sequence[Variable], bool]]:
        """For a chain of few layers: the columns turned by the end of each, and the lines there.

        Branching on these settles far more than branching on any one arc.
        """
        if not (self.layers.is_chain and 0 < self.layers.count <= _MOST_MILESTONES):
            return []
        turned = self.model.variables("turned", self.layers.count, high=math.inf, integer=True)
        for layer, count in enumerate(turned, 1):
            turns = [arc.turns * (abs(arc.tail[0]) <= layer) for arc in self.arcs]
            self.model.add("columns_turned", total(self.flows, turns) == count)
        crossing = compress(self.flows, (arc.tail[0] != arc.head[0] for arc in self.arcs))
        return [(turned, False), (list(crossing), True)]

    def slots(self, flows: Floats, random: RandomState) -> Slots | None:
        """The packing that a solution's flow describes, shuffled as far as its layers allow."""
        pool, chain = self.pool, self.layers.is_chain
        is_tall = pool.pieces[1:, pool.shape[self.items]].any()
        if is_tall or (len(self.sections) > 1 and not chain):
            return None
        if not self.graph and len(pool.sets_of(self.items)):
            return None
        walk = end_to_end(
            self.arcs[at] for at in np.repeat(range(len(flows)), flows.round().astype(int))
        )
        walk = [part for arc in walk for part in arc.parts or [arc]]
        column = np.cumsum([arc.turns for arc in walk])
        filled = np.zeros(column[-1] + 1, int)
        np.maximum.at(filled, column, [arc.head[1] for arc in walk])
        layers, heights = np.array([(arc.tail[0], sum(arc.shape)) for arc in walk], int).T
        stretch = np.cumsum(np.diff(layers, prepend=0) != 0)
        turn = np.arange(len(filled)) if self.graph else random.permutation(len(filled))
        for layer, height in self.layers.headings:
            heading = np.flatnonzero((layers == layer) & (heights == height))[0]
            heights[heading] = 0
            if not self.graph:
                turn[column[heading]] = HEADING
        items = np.flatnonzero(heights)
        lines = padded(heights[items], column[items], pool.column_lines - filled, random)
        order = np.lexsort((random.random_sample(len(items)), turn[column[items]], stretch[items]))
        return Slots(layers[items][order], lines[order], self.layers.layer_of)
