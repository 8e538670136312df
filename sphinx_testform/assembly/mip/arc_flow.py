"""Page packing as an integer flow: the arc-flow model of bin packing.

A node is a line of a column, and an arc of length h prints a box of h lines. The flow is a
circulation that carries exactly the boxes of the selection, and the columns used are the flow on
the arcs that turn one. Its linear relaxation is far tighter than a bound on total lines.

Valério de Carvalho (1999), "Exact solution of bin-packing problems using column generation and
branch-and-bound", Annals of Operations Research 86, 629-659. doi:10.1023/A:1018952112615
"""

import math
from collections import Counter, defaultdict

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.draft import Slots, share_out_spare_lines
from sphinx_testform.assembly.layers import HEADING, Layers
from sphinx_testform.assembly.mip.block import BranchingGroup, Expression, Variable, total
from sphinx_testform.assembly.mip.graphs import (
    START,
    Arc,
    LayeredGraph,
    Node,
    build_plain_graph,
    trace_circulation,
)
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.pool import Floats, Shape, classes_of

# A chain with more layers than this gets no branching variables of its own.
_MOST_BRANCHING_LAYERS = 12

# By layer and shape, the number of boxes that the selection has.
_Demands = dict[tuple[int, Shape], Expression]


class ArcFlow:
    """The flow that packs some consecutive `sections` of a form, from the top of a column.

    `columns` is the number of columns that it uses, which can be as low as the fewest that any
    order of the selection takes. With `layered`, the flow follows item sets and sorts.
    """

    def __init__(self, model: SelectionModel, sections: range, layered: bool) -> None:
        self.model = model
        self.pool = model.pool
        self.sections = sections
        self.layers = Layers(model.form, sections, layered)
        self.items = self.layers.items
        self.is_layered = self.layers.count > 0

        if self.is_layered:
            demands = self._count_layered_boxes()
            self.arcs = LayeredGraph(self.layers).build_arcs()
        else:
            demands = self._count_plain_boxes()
            heights = [height for _, (height,) in demands]
            self.arcs = list(build_plain_graph(heights, self.pool.column_lines))
        self.flows = model.add_variables(
            "flow", len(self.arcs), high=math.inf, integer=model.is_integer, doc="uses of the arc"
        )
        self._add_balance()
        self._add_demands(demands)
        self.columns = total(self.flows, [arc.turns for arc in self.arcs])
        self.layer_branching_groups = self._add_layer_branching_variables()

    def _count_plain_boxes(self) -> _Demands:
        """Return the number of boxes of each height. The pieces of a shape count separately."""
        pool, model = self.pool, self.model
        counts: list[tuple[Shape, Expression]] = []
        for items in classes_of([pool.shape], self.items):
            counts.append((pool.shapes[pool.shape[items[0]]], model.sum(items)))
        for number in pool.sets_of(self.items):
            if pool.set_shape[number]:
                counts.append((pool.shapes[pool.set_shape[number]], model.has_set(number)))
        for section in self.sections:
            if heading := pool.sections[section].heading:
                counts.append(((heading,), 1))

        demands: _Demands = defaultdict(int)
        for shape, count in counts:
            for height, pieces in Counter(shape).items():
                demands[0, (height,)] += pieces * count
        return demands

    def _count_layered_boxes(self) -> _Demands:
        """Return the number of items, or headings, of each layer and shape."""
        pool, layer_of = self.pool, self.layers.layer_of
        demands: _Demands = defaultdict(int)
        for items in classes_of([pool.shape, layer_of], self.items):
            layer, shape = int(layer_of[items[0]]), pool.shapes[pool.shape[items[0]]]
            demands[layer, shape] += self.model.sum(items)
        for layer, height in self.layers.headings:
            demands[layer, (height,)] += 1
        return demands

    def _add_balance(self) -> None:
        """Add the conservation of flow at every node."""
        flows: dict[Node, list[Variable]] = defaultdict(list)
        signs: dict[Node, list[int]] = defaultdict(list)
        for arc, flow in zip(self.arcs, self.flows, strict=True):
            for node, sign in ((arc.tail, -1), (arc.head, 1)):
                flows[node].append(flow)
                signs[node].append(sign)
        self.model.add_indexed_rows(
            "flow_balance",
            {(self.sections[0], *node): total(flows[node], signs[node]) == 0 for node in flows},
            doc="by section, layer and line: as much flow leaves a node as enters it",
        )

    def _add_demands(self, demands: _Demands) -> None:
        """Add the rows by which the flow prints exactly what is selected."""
        model, section = self.model, self.sections[0]
        printing_shape: dict[tuple[int, Shape], list[Variable]] = defaultdict(list)
        printing_stimulus: dict[int, list[Variable]] = defaultdict(list)
        for arc, flow in zip(self.arcs, self.flows, strict=True):
            for step in arc.steps:
                printing_shape[step.tail.layer, step.shape].append(flow)
                printing_stimulus[step.stimulus].append(flow)

        model.add_indexed_rows(
            "flow_demand",
            {
                (section, layer, *shape): total(printing_shape[layer, shape]) == boxes
                for (layer, shape), boxes in demands.items()
            },
            doc="by section, layer and height: the flow prints as many boxes as are selected",
        )
        if not self.is_layered:
            return
        for number in self.pool.sets_of(self.items).tolist():
            model.add_indexed_rows(
                "flow_of_set",
                {number: total(printing_stimulus[number]) == model.has_set(number)},
                doc="by set: the flow enters a set once if it is on the form",
            )
        pairs = zip(self.arcs, self.flows, strict=True)
        starting = total([flow for arc, flow in pairs if arc.tail == START])
        model.add_indexed_rows(
            "flow_start",
            {section: starting == 1 if self.layers.is_chain else starting >= 1},
            doc="by section: the flow starts at the top of a column",
        )

    def _add_layer_branching_variables(self) -> list[BranchingGroup]:
        """Return the columns turned by the end of each layer, and the arcs between layers.

        Branching on these settles far more than branching on any one arc. Only an integer flow
        through a short chain has them.
        """
        model, count = self.model, self.layers.count
        if not (model.is_integer and self.layers.is_chain and 0 < count <= _MOST_BRANCHING_LAYERS):
            return []
        doc = "the columns turned by the end of the layer"
        turned = model.add_variables("turned", count, high=math.inf, integer=True, doc=doc)
        for layer, variable in enumerate(turned, 1):
            turns = [arc.turns if abs(arc.tail.layer) <= layer else 0 for arc in self.arcs]
            row = total(self.flows, turns) == variable
            model.add_rows("columns_turned", row, doc="defines turned")
        pairs = zip(self.arcs, self.flows, strict=True)
        between_layers = [flow for arc, flow in pairs if arc.tail.layer != arc.head.layer]
        return [(turned, False), (between_layers, True)]

    def read_slots(self, flows: Floats, random: RandomState) -> Slots | None:
        """Return the packing that an integer flow describes, shuffled as far as its layers allow.

        It is `None` where a packing of this flow need not be an order of the form.
        """
        if not self._is_packing_printable():
            return None
        tour = self._trace(flows)
        column = np.cumsum([arc.turns for arc in tour])
        filled_lines = np.zeros(column[-1] + 1, int)
        np.maximum.at(filled_lines, column, [arc.head.line for arc in tour])
        layers = np.array([arc.tail.layer for arc in tour], int)
        heights = np.array([sum(arc.shape) for arc in tour], int)

        # Plain columns may come in any order, but one with a heading comes first.
        column_count = len(filled_lines)
        column_rank = np.arange(column_count)
        if not self.is_layered:
            column_rank = random.permutation(column_count)
        for layer, height in self.layers.headings:
            heading = np.flatnonzero((layers == layer) & (heights == height))[0]
            heights[heading] = 0
            if not self.is_layered:
                column_rank[column[heading]] = HEADING

        items = np.flatnonzero(heights)
        spare_lines = self.pool.column_lines - filled_lines
        lines = share_out_spare_lines(heights[items], column[items], spare_lines, random)
        layer_visit = np.cumsum(np.diff(layers, prepend=0) != 0)
        random_priority = random.random_sample(len(items))
        order = np.lexsort((random_priority, column_rank[column[items]], layer_visit[items]))
        return Slots(layers[items][order], lines[order], self.layers.layer_of)

    def _is_packing_printable(self) -> bool:
        """Whether every packing that this flow allows can be printed as it stands.

        It cannot if the flow may part an item's pieces, mix sections, or scatter a set's items.
        """
        pool = self.pool
        has_split_items = pool.pieces[1:, pool.shape[self.items]].any()
        mixes_sections = len(self.sections) > 1 and not self.layers.is_chain
        mixes_sets = not self.is_layered and len(pool.sets_of(self.items)) > 0
        return not (has_split_items or mixes_sections or mixes_sets)

    def _trace(self, flows: Floats) -> list[Arc]:
        """Return the single steps of an integer flow, in the order in which they print."""
        used = np.repeat(range(len(flows)), flows.round().astype(int))
        tour = trace_circulation(self.arcs[number] for number in used)
        return [step for arc in tour for step in arc.steps]
