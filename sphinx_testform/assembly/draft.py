"""A selection that is still to be repaired and put in order, and ways to come by one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, distinct, union
from sphinx_testform.assembly.problem import CompiledProblem, FormProblem
from sphinx_testform.assembly.solution import Layout


class Slots(NamedTuple):
    """A packing of pages without its items: by position, a layer and the lines there are.

    `layer_of` gives each item's layer. Slots that are not binding only suggest an order.
    """

    layers: Ints
    lines: Ints
    layer_of: Ints
    is_binding: bool = True

    @classmethod
    def joined(cls, parts: Sequence["Slots | None"]) -> "Slots | None":
        """One after another. Each has the layer `NONE` for the items of the others."""
        known = [part for part in parts if part]
        if len(known) < len(parts):
            return None
        offsets = np.cumsum([0, *(part.layer_of.max() + 1 for part in known)])
        pairs = list(zip(known, offsets, strict=False))
        layer_of = np.max([np.where(p.layer_of == NONE, NONE, p.layer_of + n) for p, n in pairs], 0)
        layers = np.concatenate([part.layers + offset for part, offset in pairs])
        return cls(layers, np.concatenate([part.lines for part in known]), layer_of)

    @classmethod
    def of_layout(cls, layout: Layout, layer_of: Ints, random: RandomState) -> "Slots":
        pool, (boxes, _, first, _) = layout.pool, layout.boxes
        columns = np.array([2 * spot.page + spot.column for spot in layout.spots])
        spare = pool.column_lines - np.bincount(columns, [box.lines for box in boxes]).astype(int)
        lines = padded(pool.heights[layout.order], columns[first], spare, random)
        return cls(layer_of[layout.order], lines, layer_of)

    def rows(self, pool: Pool) -> Iterator[Linear]:
        """A selection that meets these has a slot for each of its items."""
        for layer in distinct(self.layers):
            lines, members = self.lines[self.layers == layer], self.layer_of == layer
            yield Linear(np.flatnonzero(members), len(lines), len(lines), name="slots")
            for size in distinct(lines):
                taller = np.flatnonzero(members & (pool.heights > size))
                yield Linear(taller, high=int((lines > size).sum()), name="slots")

    def filled(self, pool: Pool, own: Mask, random: RandomState) -> Ints:
        items = random.permutation(np.flatnonzero(own))
        order = np.empty(len(items), int)
        by_size = np.lexsort((pool.heights[items], self.layer_of[items]))
        order[np.lexsort((self.lines, self.layers))] = items[by_size]
        return order


def padded(heights: Ints, columns: Ints, spare: Ints, random: RandomState) -> Ints:
    """The heights, with each column's spare lines shared out among its items."""
    lines = heights.copy()
    for column in distinct(columns):
        places = np.flatnonzero(columns == column)
        shares = random.randint(len(places), size=spare[column])
        lines[places] += np.bincount(shares, minlength=len(places))
    return lines


@dataclass
class Draft:
    """A selection and, by form, what is known of its order and of the pages of each page group."""

    chosen: Mask
    slots: dict[int, Slots] = field(default_factory=dict)
    pages: dict[int, tuple[int, ...]] = field(default_factory=dict)


def rounded(
    problem: CompiledProblem, shares: Floats, anchors: Mapping[Any, Floats], random: RandomState
) -> Mask:
    """Selections in which each item is about as often as its `shares`, by form and item, say.

    What one form takes too much or too little of an item is carried over to the next. `anchors`
    has, for each such constraint, a share by origin.
    """
    pool, origins = problem.pool, len(problem.pool.ids)
    chosen, bonus = shares > 0.5, np.zeros((len(shares), origins), bool)
    for constraint, liking in anchors.items():
        first, forms = problem.forms[constraint.forms[0]], constraint.forms
        able = constraint.members & np.all([problem.forms[n].allowed for n in forms], axis=0)
        able &= ~union(bonus)[pool.origin]
        own = liking[pool.origin] + 0.01 * shares[first.number] + 1e-7 * random.rand(pool.size)
        taken = _taken(first, np.where(able, own, -np.inf), first.longest, constraint.count)
        bonus[np.ix_(forms, pool.origin[taken])] = True
    noise = 0.3 if len(shares) > 1 else 1e-7
    carried = 3 * noise * (random.rand(origins) - 0.5)
    for form, share, own in zip(problem.forms, shares, chosen, strict=True):
        if (share == own).all():
            continue
        liking = (
            (carried + 1e4 * bonus[form.number])[pool.origin]
            + share
            + noise * random.rand(pool.size)
        )
        liking += 10 * (share > 0.999) - 10 * (share == 0)
        sizes = np.bincount(pool.section, share, len(form.longest)).round()
        own[:] = pool.mask(_taken(form, liking, sizes.clip(form.shortest, form.longest)))
        carried += np.bincount(pool.origin, share - own, origins)
    return chosen


def _taken(form: FormProblem, liking: Floats, sizes: Any, most: int | None = None) -> Ints:
    """The best-liked bundles that fit in these sizes, with one copy of an item at most."""
    pool, bundles = form.pool, form.bundles
    size = np.bincount(bundles[bundles != NONE], minlength=pool.size)
    firsts = np.flatnonzero((size > 0) & (liking > -np.inf))
    room, left = list(sizes), sum(sizes) if most is None else most
    taken: dict[int, int] = {}
    for item in firsts[np.argsort(-liking[firsts], kind="stable")].tolist():
        if left <= 0:
            break
        section = pool.section[item]
        if size[item] <= min(room[section], left) and pool.origin[item] not in taken:
            taken[pool.origin[item]] = item
            room[section], left = room[section] - size[item], left - size[item]
    return np.flatnonzero(
        pool.mask(np.array(list(taken.values()), int))[bundles] & (bundles != NONE)
    )
