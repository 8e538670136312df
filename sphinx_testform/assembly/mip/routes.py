"""The graphs through which a form's blocks flow. A node is a layer and a line of a column.

If the order must pass through stretches (item sets, or the levels of a sort), each is a layer of
its own, and the flow carries its line from one to the next. Every route ends where it began.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.implied import layers_of, sort_levels
from sphinx_testform.assembly.pool import NONE, distinct
from sphinx_testform.assembly.primitives import Tally, Together

Node = tuple[int, int]
START: Node = (0, 0)

# A set whose items can be chosen in no more ways than this, by height, needs no layer.
_MOST_PATTERNS = 150


class Arc(NamedTuple):
    """It prints an item of that `height`, or a `stimulus`, or nothing, and turns some columns.

    An arc for a whole set has the arcs of its stimulus and its items as `parts`.
    """

    tail: Node
    head: Node
    turns: int = 0
    height: int = 0
    stimulus: int = NONE
    parts: tuple["Arc", ...] = ()


def plain_arcs(heights: Iterable[int], lines: int) -> Iterator[Arc]:
    """Each route is one column. Taller blocks come first, since any packing can be put so."""
    reached = {0}
    for height in sorted(heights, reverse=True):
        for line in range(lines - height + 1):
            if line in reached:
                reached.add(line + height)
                yield Arc((0, line), (0, line + height), height=height)
    for line in sorted(reached - {0}):
        yield Arc((0, line), START, turns=1)


def layered_size(plan: Plan) -> int:
    """At most how many arcs the layers need, or 0 if there is only one."""
    layers = layers_of(plan)[plan.allowed]
    if not layers.any():
        return 0
    kinds = distinct(layers * (plan.pool.column_lines + 1) + plan.pool.heights[plan.allowed])
    return (len(kinds) + len(distinct(layers))) * plan.pool.column_lines


class Layers:
    """Each route is a whole form, in which every column takes all that it can."""

    def __init__(self, plan: Plan) -> None:
        pool = self.pool = plan.pool
        items = np.flatnonzero(plan.allowed)
        layers = layers_of(plan)[items].tolist()
        self.sizes = Counter(layers)
        self.stimulus = dict(zip(layers, pool.stimulus[items].tolist(), strict=True))
        self.heights: dict[int, Counter[int]] = defaultdict(Counter)
        for layer, height in zip(layers, pool.heights[items].tolist(), strict=True):
            self.heights[layer][height] += 1
        self.firsts = {
            layer: (*pool.pieces[stimulus], min(self.heights[layer]))[0]
            if stimulus != NONE
            else min(self.heights[layer])
            for layer, stimulus in self.stimulus.items()
        }
        self.counts = _items_of_each_set(plan)
        self.is_chain = sort_levels(plan) is not None
        self.last = max(layers)
        self.unbroken = {
            stimulus
            for each in plan.on_pages
            if isinstance(each, Together) and each.is_hard and each.pages * pool.columns == 1
            for stimulus in each.stimuli.tolist()
        }

    def arcs(self) -> list[Arc]:
        return _reachable(self._along_chain if self.is_chain else self._round_hub)

    def _round_hub(self, node: Node) -> Iterator[Arc]:
        """Sets may come in any order, so the flow returns to layer 0 after each."""
        layer, line = node
        yield from self._items(node, layer)
        if layer:
            yield Arc(node, (0, line))
            return
        if line:
            yield Arc(node, START, turns=1)
        for other in sorted(self.sizes.keys() - {0}):
            # From a line at which the set cannot begin, the way leads through the start.
            if line + self.firsts[other] <= self.pool.column_lines:
                few = math.prod(n + 1 for n in self.heights[other].values()) <= _MOST_PATTERNS
                for entry in self._entry(node, other):
                    yield from self._whole_sets(entry) if few else [entry]

    def _whole_sets(self, entry: Arc) -> Iterator[Arc]:
        """For each choice of the set's items by height, the order of them that ends soonest."""
        layer = entry.head[0]
        least, most = self.counts[entry.stimulus]
        latest = self.pool.column_lines - min(self.firsts.values())
        ways: dict[Any, Any] = {(): (entry.turns, entry.head[1], (entry,))}
        for count in range(1, most + 1):
            longer: dict[Any, Any] = {}
            for used, (turns, line, parts) in ways.items():
                for arc in self._items((layer, line), layer):
                    if used.count(arc.height) < self.heights[layer][arc.height]:
                        pattern = tuple(sorted((*used, arc.height)))
                        way = turns + arc.turns, arc.head[1], (*parts, arc)
                        if pattern not in longer or way[:2] < longer[pattern][:2]:
                            longer[pattern] = way
            ways = longer
            for turns, line, parts in ways.values() if count >= least else ():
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
        elif layer > self.last:
            yield Arc(node, START, turns=1)
        else:
            yield from self._items(node, self._after(layer) if self.sizes[layer] == 1 else layer)
            yield Arc(node, (self._after(layer), line))

    def _after(self, layer: int) -> int:
        following = self.stimulus.get(layer + 1, NONE)
        opens = following not in (NONE, self.stimulus.get(layer))
        return -(layer + 1) if opens else layer + 1

    def _items(self, node: Node, onto: int) -> Iterator[Arc]:
        layer, line = node
        for height in sorted(self.heights[layer]):
            if line + height <= self.pool.column_lines:
                yield Arc(node, (onto, line + height), height=height)
            elif self.stimulus[layer] not in self.unbroken:
                yield Arc(node, (onto, height), 1, height)

    def _entry(self, node: Node, layer: int) -> Iterator[Arc]:
        stimulus = self.stimulus[layer]
        turns, end = self.pool.flowed(self.pool.pieces[stimulus], node[1])
        if not (turns and stimulus in self.unbroken):
            yield Arc(node, (layer, end), turns, stimulus=stimulus)


def _items_of_each_set(plan: Plan) -> dict[int, tuple[int, int]]:
    """The fewest and the most items that each stimulus can have on the form."""
    pool = plan.pool
    counts = {s: (1, int(plan.allowed[items].sum())) for s, items in enumerate(pool.sets)}
    for each in plan.on_selection:
        if isinstance(each, Tally) and each.is_hard and each.when is not None and len(each.when):
            stimulus = int(pool.stimulus[each.when[0]])
            if np.array_equal(each.members, pool.sets[stimulus]):
                least, most = counts[stimulus]
                counts[stimulus] = int(max(least, each.low)), int(min(most, each.high))
    return counts


def _reachable(leaving: Callable[[Node], Iterator[Arc]]) -> list[Arc]:
    arcs, nodes, seen = [], [START], {START}
    for node in nodes:
        for arc in leaving(node):
            arcs.append(arc)
            if arc.head not in seen:
                seen.add(arc.head)
                nodes.append(arc.head)
    return arcs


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
