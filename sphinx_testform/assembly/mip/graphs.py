"""The graphs through which boxes flow. A node is a layer and a line of a column."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.pool import NONE
from sphinx_testform.forms.pagination import place_box

Node = tuple[int, int]
Shape = tuple[int, ...]
START: Node = (0, 0)

# A set whose items can be chosen in no more ways than this, by shape, needs no layer.
_MOST_PATTERNS = 150


class Arc(NamedTuple):
    """It prints an item of that `shape`, or a set's `stimulus`, or nothing, and turns some columns.

    An arc for a whole set has the arcs of its stimulus and its items as `parts`.
    """

    tail: Node
    head: Node
    turns: int = 0
    shape: Shape = ()
    stimulus: int = NONE
    parts: tuple["Arc", ...] = ()


def plain_arcs(shapes: Iterable[Shape], lines: int) -> Iterator[Arc]:
    """Each cycle is one column. Taller boxes come first, since any packing can be put so."""
    reached = {0}
    for (height,) in sorted(shapes, reverse=True):
        for line in range(lines - height + 1):
            if line in reached:
                reached.add(line + height)
                yield Arc((0, line), (0, line + height), shape=(height,))
    for line in sorted(reached - {0}):
        yield Arc((0, line), START, turns=1)


class LayeredGraph:
    """Each cycle is a whole order, which carries its line from one layer to the next."""

    def __init__(self, layers: Layers) -> None:
        pool, form, items = layers.pool, layers.form, layers.items
        self.pool, self.layers, self.lines = pool, layers, pool.column_lines
        numbers = layers.layer_of[items].tolist()
        self.stimulus: dict[int, int] = defaultdict(lambda: NONE)
        self.stimulus.update(zip(numbers, pool.stimulus[items].tolist(), strict=True))
        self.shapes: dict[int, Counter[Shape]] = defaultdict(Counter)
        for layer, shape in zip(numbers, pool.shape[items].tolist(), strict=True):
            self.shapes[layer][pool.shapes[shape]] += 1
        for layer, height in layers.headings:
            self.shapes[layer][height,] += 1
        # The least that each layer can begin with.
        self.firsts = {
            layer: (*pool.shapes[pool.set_shape[self.stimulus[layer]]], min(shapes)[0])[0]
            for layer, shapes in self.shapes.items()
        }
        self.unbroken = {n for each in form.on_pages for n in each.unbroken_sets(pool)}
        self.limits: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for each in form.on_selection:
            for number, low, high in each.set_limits(pool) if each.is_hard else ():
                self.limits[number].append((low, high))

    def arcs(self) -> list[Arc]:
        leaving = self._along_chain if self.layers.is_chain else self._round_hub
        arcs, nodes, seen = [], [START], {START}
        for node in nodes:
            for arc in leaving(node):
                arcs.append(arc)
                if arc.head not in seen:
                    seen.add(arc.head)
                    nodes.append(arc.head)
        return arcs

    def _round_hub(self, node: Node) -> Iterator[Arc]:
        """Sets may come in any order, so the flow returns to layer 0 after each."""
        layer, line = node
        yield from self._items(node, layer)
        if layer:
            yield Arc(node, (0, line))
            return
        if line:
            yield Arc(node, START, turns=1)
        for other in sorted(self.firsts.keys() - {0}):
            # From a line at which the set cannot begin, the way leads through the start.
            if line + self.firsts[other] <= self.lines:
                few = math.prod(n + 1 for n in self.shapes[other].values()) <= _MOST_PATTERNS
                for entry in self._entry(node, other):
                    yield from self._whole_sets(entry) if few else [entry]

    def _whole_sets(self, entry: Arc) -> Iterator[Arc]:
        """For each choice of the set's items by shape, the order of them that ends soonest."""
        layer = entry.head[0]
        lows, highs = zip(
            (1, self.shapes[layer].total()), *self.limits[entry.stimulus], strict=True
        )
        latest = self.lines - min(self.firsts.values())
        ways: dict[Any, Any] = {(): (entry.turns, entry.head[1], (entry,))}
        for count in range(1, int(min(highs)) + 1):
            longer: dict[Any, Any] = {}
            for used, (turns, line, parts) in ways.items():
                for arc in self._items((layer, line), layer):
                    if used.count(arc.shape) < self.shapes[layer][arc.shape]:
                        pattern = tuple(sorted((*used, arc.shape)))
                        way = turns + arc.turns, arc.head[1], (*parts, arc)
                        if pattern not in longer or way[:2] < longer[pattern][:2]:
                            longer[pattern] = way
            ways = longer
            for turns, line, parts in ways.values() if count >= max(lows) else ():
                last = Arc((layer, line), *([(0, line)] if line <= latest else [START, 1]))
                yield Arc(entry.tail, last.head, turns + last.turns, parts=(*parts, last))

    def _along_chain(self, node: Node) -> Iterator[Arc]:
        """A negative layer is the gate before a set, at which the flow enters it or passes by."""
        layer, line = node
        if layer < 0:
            stimulus = self.stimulus[-layer]
            yield from self._entry(node, -layer)
            if stimulus in self.unbroken and line:
                yield Arc(node, (layer, 0), turns=1)
            last = max(other for other, own in self.stimulus.items() if own == stimulus)
            yield Arc(node, (self._after(last), line))
        elif layer > self.layers.count:
            yield Arc(node, START, turns=1)
        else:
            is_single = self.shapes[layer].total() == 1
            yield from self._items(node, self._after(layer) if is_single else layer)
            yield Arc(node, (self._after(layer), line))

    def _after(self, layer: int) -> int:
        opens = self.stimulus[layer + 1] not in (NONE, self.stimulus[layer])
        return -(layer + 1) if opens else layer + 1

    def _items(self, node: Node, onto: int) -> Iterator[Arc]:
        for shape in sorted(self.shapes[node[0]]):
            turns, line = self._printed(shape, node[1])
            if not (turns and self.stimulus[node[0]] in self.unbroken):
                yield Arc(node, (onto, line), turns, shape)

    def _entry(self, node: Node, layer: int) -> Iterator[Arc]:
        stimulus = self.stimulus[layer]
        turns, line = self._printed(self.pool.shapes[self.pool.set_shape[stimulus]], node[1])
        if not (turns and stimulus in self.unbroken):
            yield Arc(node, (layer, line), turns, stimulus=stimulus)

    def _printed(self, shape: Shape, at: int) -> tuple[int, int]:
        """The columns that a shape turns when printed from a line on, and the line it ends on."""
        for height in shape:
            at = place_box(at, height, self.lines)
        turns = max(at - 1, 0) // self.lines
        return turns, at - turns * self.lines


def end_to_end(arcs: Iterable[Arc]) -> list[Arc]:
    """The arcs of a circulation in turn from the start, then any loops that it cannot reach."""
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
