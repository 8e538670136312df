"""The graphs of the arc-flow model. A node is a layer and a line of a column.

The plain graph has one layer, and each of its cycles is one column. In the layered graph each cycle
is a whole order, which passes through the item sets, or the ranks of a sort, one at a time.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.pool import NONE, Shape
from sphinx_testform.forms.pagination import place_box


class Node(NamedTuple):
    """A state of the page: the layer being printed, and the lines used of the current column."""

    layer: int
    line: int


START = Node(0, 0)

# A set whose items can be chosen in no more ways than this, by shape, gets an arc for each way.
_MOST_PATTERNS = 150


class Arc(NamedTuple):
    """A step that prints an item of some `shape`, or the stimulus of a set, or nothing.

    `turns` is the number of columns that it ends. An arc for a whole set has the arcs of its
    stimulus and its items as `parts`.
    """

    tail: Node
    head: Node
    turns: int = 0
    shape: Shape = ()
    stimulus: int = NONE
    parts: tuple["Arc", ...] = ()

    @property
    def steps(self) -> tuple["Arc", ...]:
        """The arc's parts, or else the arc itself."""
        return self.parts or (self,)


def build_plain_graph(heights: Iterable[int], column_lines: int) -> Iterator[Arc]:
    """Yield the arcs of the graph whose cycles are the ways to fill a column.

    Taller boxes come first on a path, since any packing can be put so. This is the first of
    Valério de Carvalho's criteria for reducing the graph.
    """
    reached = {0}
    for height in sorted(heights, reverse=True):
        for line in range(column_lines - height + 1):
            if line in reached:
                reached.add(line + height)
                yield Arc(Node(0, line), Node(0, line + height), shape=(height,))
    for line in sorted(reached - {0}):
        yield Arc(Node(0, line), START, turns=1)


class _SetPath(NamedTuple):
    """A way to print a stimulus and some of its items: the columns turned, and the last line."""

    turns: int
    line: int
    arcs: tuple[Arc, ...]


class LayeredGraph:
    """The graph whose cycles are whole orders, and carry their line from one layer to the next.

    Where the layers are a chain, the flow passes through them in turn. Otherwise layer 0 is a hub,
    with the items of no set, from which the flow visits the layer of each set.
    """

    def __init__(self, layers: Layers) -> None:
        pool, form, items = layers.pool, layers.form, layers.items
        self.pool = pool
        self.layers = layers
        self.column_lines = pool.column_lines

        item_layers = layers.layer_of[items].tolist()
        self.set_by_layer: dict[int, int] = defaultdict(lambda: NONE)
        self.set_by_layer.update(zip(item_layers, pool.stimulus[items].tolist(), strict=True))
        # By layer, how many items or headings there are of each shape.
        self.supply: dict[int, Counter[Shape]] = defaultdict(Counter)
        for layer, shape in zip(item_layers, pool.shape[items].tolist(), strict=True):
            self.supply[layer][pool.shapes[shape]] += 1
        for layer, height in layers.headings:
            self.supply[layer][height,] += 1

        self.least_opening = {layer: self._find_least_opening(layer) for layer in self.supply}
        self.unbroken_sets = {n for rule in form.on_pages for n in rule.unbroken_sets(pool)}
        self.set_limits: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for number, low, high in form.list_set_limits():
            self.set_limits[number].append((low, high))

    def _get_stimulus_shape(self, layer: int) -> Shape:
        return self.pool.shapes[self.pool.set_shape[self.set_by_layer[layer]]]

    def _find_least_opening(self, layer: int) -> int:
        """Return the height of the shortest box that a layer can begin with."""
        return (self._get_stimulus_shape(layer) or min(self.supply[layer]))[0]

    def build_arcs(self) -> list[Arc]:
        """Return the arcs that can be reached from the start, breadth first."""
        list_leaving = self._leave_in_chain if self.layers.is_chain else self._leave_round_hub
        arcs = []
        queue, seen = [START], {START}
        for node in queue:
            for arc in list_leaving(node):
                arcs.append(arc)
                if arc.head not in seen:
                    seen.add(arc.head)
                    queue.append(arc.head)
        return arcs

    def _leave_round_hub(self, node: Node) -> Iterator[Arc]:
        """Yield the arcs from a node, where sets may come in any order."""
        yield from self._print_items(node, node.layer)
        if node.layer:
            yield Arc(node, Node(0, node.line))
            return
        if node.line:
            yield Arc(node, START, turns=1)
        for layer in sorted(self.least_opening.keys() - {0}):
            # From a line at which the set cannot begin, the way leads through the start.
            if node.line + self.least_opening[layer] > self.column_lines:
                continue
            patterns = math.prod(count + 1 for count in self.supply[layer].values())
            for entry in self._print_stimulus(node, layer):
                if patterns <= _MOST_PATTERNS:
                    yield from self._print_whole_sets(entry)
                else:
                    yield entry

    def _print_whole_sets(self, entry: Arc) -> Iterator[Arc]:
        """Yield an arc for each choice of a set's items by shape, in the order that ends soonest.

        Unlike a layer, such arcs cannot use an item twice, or too few of them.
        """
        layer = entry.head.layer
        limits = [(1, self.supply[layer].total()), *self.set_limits[entry.stimulus]]
        fewest = max(low for low, _ in limits)
        most = int(min(high for _, high in limits))
        last_useful_line = self.column_lines - min(self.least_opening.values())

        paths = {tuple[Shape, ...](): _SetPath(entry.turns, entry.head.line, (entry,))}
        for count in range(1, most + 1):
            paths = self._extend_paths(layer, paths)
            if count < fewest:
                continue
            for path in paths.values():
                end = Node(layer, path.line)
                if path.line <= last_useful_line:
                    exit_ = Arc(end, Node(0, path.line))
                else:
                    exit_ = Arc(end, START, turns=1)
                turns = path.turns + exit_.turns
                yield Arc(entry.tail, exit_.head, turns, parts=(*path.arcs, exit_))

    def _extend_paths(
        self, layer: int, paths: dict[tuple[Shape, ...], _SetPath]
    ) -> dict[tuple[Shape, ...], _SetPath]:
        """Return the best path with one more item, for each multiset of shapes."""
        extended: dict[tuple[Shape, ...], _SetPath] = {}
        for shapes, path in paths.items():
            for arc in self._print_items(Node(layer, path.line), layer):
                if shapes.count(arc.shape) >= self.supply[layer][arc.shape]:
                    continue
                pattern = tuple(sorted((*shapes, arc.shape)))
                longer = _SetPath(path.turns + arc.turns, arc.head.line, (*path.arcs, arc))
                if pattern not in extended or longer[:2] < extended[pattern][:2]:
                    extended[pattern] = longer
        return extended

    def _leave_in_chain(self, node: Node) -> Iterator[Arc]:
        """Yield the arcs from a node, where the layers come in order.

        A negative layer is the gate before a set, at which the flow enters it or passes by.
        """
        layer, line = node
        if layer < 0:
            number = self.set_by_layer[-layer]
            yield from self._print_stimulus(node, -layer)
            if number in self.unbroken_sets and line:
                yield Arc(node, Node(layer, 0), turns=1)
            last_layer = max(other for other, n in self.set_by_layer.items() if n == number)
            yield Arc(node, Node(self._find_next_layer(last_layer), line))
        elif layer > self.layers.count:
            yield Arc(node, START, turns=1)
        else:
            next_layer = self._find_next_layer(layer)
            has_one_item = self.supply[layer].total() == 1
            yield from self._print_items(node, next_layer if has_one_item else layer)
            yield Arc(node, Node(next_layer, line))

    def _find_next_layer(self, layer: int) -> int:
        """Return the layer after this one in a chain, or its gate if it opens a set."""
        opens_set = self.set_by_layer[layer + 1] not in (NONE, self.set_by_layer[layer])
        return -(layer + 1) if opens_set else layer + 1

    def _print_items(self, node: Node, head_layer: int) -> Iterator[Arc]:
        """Yield an arc for each shape of item in a node's layer."""
        for shape in sorted(self.supply[node.layer]):
            turns, line = self._place_shape(shape, node.line)
            if not (turns and self.set_by_layer[node.layer] in self.unbroken_sets):
                yield Arc(node, Node(head_layer, line), turns, shape)

    def _print_stimulus(self, node: Node, layer: int) -> Iterator[Arc]:
        """Yield the arc that enters a set's layer, unless a rule forbids it at this line."""
        number = self.set_by_layer[layer]
        turns, line = self._place_shape(self._get_stimulus_shape(layer), node.line)
        if not (turns and number in self.unbroken_sets):
            yield Arc(node, Node(layer, line), turns, stimulus=number)

    def _place_shape(self, shape: Shape, line: int) -> tuple[int, int]:
        """Return the columns that a shape turns when printed after a line, and its last line."""
        for height in shape:
            line = place_box(line, height, self.column_lines)
        turns = max(line - 1, 0) // self.column_lines
        return turns, line - turns * self.column_lines


def trace_circulation(arcs: Iterable[Arc]) -> list[Arc]:
    """Return the arcs of a circulation as an Euler tour, by Hierholzer's algorithm.

    The tour from the start comes first, then any loops that it cannot reach.
    """
    leaving: dict[Node, list[Arc]] = defaultdict(list)
    for arc in arcs:
        leaving[arc.tail].append(arc)
    tour: list[Arc] = []
    for start in [START, *sorted(leaving, key=lambda node: (node.line, node.layer))]:
        path: list[Arc] = []
        finished: list[Arc] = []
        while path or leaving[start]:
            node = path[-1].head if path else start
            if leaving[node]:
                path.append(leaving[node].pop(0))
            else:
                finished.append(path.pop())
        tour += reversed(finished)
    return tour
