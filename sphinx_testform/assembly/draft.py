"""Drafts: selections that are still to be repaired and put in order, and how they are rounded."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.constraints.across_forms import Anchors
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, distinct, union
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.solution import Layout

# Rounding takes items in order of a priority, to which an item's share adds from 0 to 1.
# An anchor gains this, so that it comes before all others.
_ANCHOR_PRIORITY = 1e4
# An item that the solution takes whole gains this, and one that it leaves out loses it.
_WHOLE_SHARE_PRIORITY = 10
# A share above this counts as whole.
_WHOLE_SHARE = 0.999
# Among equally likely anchors, an item's share of the first form decides, with this weight.
_FORM_SHARE_OF_ANCHOR = 0.01
# The most noise that is added where it should only break ties.
_TIE_BREAK = 1e-7
# The most noise with several forms, as those with the same shares would otherwise round alike.
_NOISE = 0.3
# Each item starts with a random carry, in a range this many times as wide as the noise, so that
# items with equal shares fall due on different forms.
_FIRST_CARRY = 3


class Slots(NamedTuple):
    """A packing of pages without its items: by position, a layer and the lines that there are.

    `layer_of` gives each item's layer. Slots that are not binding only suggest an order.
    """

    layers: Ints
    lines: Ints
    layer_of: Ints
    is_binding: bool = True

    @classmethod
    def joined(cls, parts: Sequence["Slots | None"]) -> "Slots | None":
        """Return the slots of several sections, one after another, if all have theirs.

        Each part has the layer `NONE` for the items of the others.
        """
        known = [part for part in parts if part]
        if len(known) < len(parts):
            return None
        offset = 0
        layers, layers_by_item = [], []
        for part in known:
            layers.append(part.layers + offset)
            layers_by_item.append(np.where(part.layer_of == NONE, NONE, part.layer_of + offset))
            offset += part.layer_of.max() + 1
        lines = np.concatenate([part.lines for part in known])
        return cls(np.concatenate(layers), lines, np.max(layers_by_item, axis=0))

    @classmethod
    def of_layout(cls, layout: Layout, layer_of: Ints, random: RandomState) -> "Slots":
        """Return the slots that a finished form's items stand in, with its spare lines."""
        pool, boxes = layout.pool, layout.boxes
        columns = np.array([2 * spot.page + spot.column for spot in layout.spots])
        filled = np.bincount(columns, [box.lines for box in boxes.boxes]).astype(int)
        heights = pool.heights[layout.order]
        spare = pool.column_lines - filled
        lines = share_out_spare_lines(heights, columns[boxes.first], spare, random)
        return cls(layer_of[layout.order], lines, layer_of)

    def rows(self, pool: Pool) -> Iterator[Linear]:
        """Yield the rows under which a selection has a slot for each of its items."""
        for layer in distinct(self.layers):
            lines, is_member = self.lines[self.layers == layer], self.layer_of == layer
            yield Linear(np.flatnonzero(is_member), len(lines), len(lines), name="slots")
            for size in distinct(lines):
                taller = np.flatnonzero(is_member & (pool.heights > size))
                yield Linear(taller, high=int((lines > size).sum()), name="slots")

    def fill(self, pool: Pool, selected: Mask, random: RandomState) -> Ints:
        """Return the order in which, within each layer, the taller item has the larger slot."""
        items = random.permutation(np.flatnonzero(selected))
        order = np.empty(len(items), int)
        by_size = np.lexsort((pool.heights[items], self.layer_of[items]))
        order[np.lexsort((self.lines, self.layers))] = items[by_size]
        return order


def share_out_spare_lines(heights: Ints, columns: Ints, spare: Ints, random: RandomState) -> Ints:
    """Return the heights, with each column's spare lines dealt at random among its items."""
    lines = heights.copy()
    for column in distinct(columns):
        places = np.flatnonzero(columns == column)
        receivers = random.randint(len(places), size=spare[column])
        lines[places] += np.bincount(receivers, minlength=len(places))
    return lines


@dataclass
class Draft:
    """A selection and, by form, what is known of its order and of the pages of each page group."""

    chosen: Mask
    slots: dict[int, Slots] = field(default_factory=dict)
    pages: dict[int, tuple[int, ...]] = field(default_factory=dict)


def round_shares(
    problem: CompiledProblem,
    shares: Floats,
    anchor_shares: Mapping[Anchors, Floats],
    random: RandomState,
) -> Mask:
    """Return a selection in which each item is about as often as its shares, by form, say.

    What one form takes too much or too little of an item is carried over to the next.
    `anchor_shares` are by origin.
    """
    pool, origins = problem.pool, len(problem.pool.ids)
    chosen = shares > 0.5
    is_anchor = _round_anchors(problem, shares, anchor_shares, random)
    noise = _NOISE if len(shares) > 1 else _TIE_BREAK
    carried = _FIRST_CARRY * noise * (random.rand(origins) - 0.5)
    for form, share, selected in zip(problem.forms, shares, chosen, strict=True):
        if (share == selected).all():
            continue
        by_origin = carried + _ANCHOR_PRIORITY * is_anchor[form.number]
        priority = by_origin[pool.origin] + share + noise * random.rand(pool.size)
        priority += _WHOLE_SHARE_PRIORITY * ((share > _WHOLE_SHARE) * 1 - (share == 0))
        sizes = np.bincount(pool.section, share, len(form.longest)).round()
        selected[:] = pool.mask(_take_best(form, priority, sizes.clip(form.shortest, form.longest)))
        carried += np.bincount(pool.origin, share - selected, origins)
    return chosen


def _round_anchors(
    problem: CompiledProblem,
    shares: Floats,
    anchor_shares: Mapping[Anchors, Floats],
    random: RandomState,
) -> Mask:
    """Return the anchors, by form and origin. No item is an anchor under two constraints."""
    pool = problem.pool
    is_anchor = np.zeros((len(shares), len(pool.ids)), bool)
    for anchors, share in anchor_shares.items():
        forms = [problem.forms[number] for number in anchors.forms]
        is_eligible = anchors.members & np.all([form.allowed for form in forms], axis=0)
        is_eligible &= ~union(is_anchor)[pool.origin]
        first = forms[0]
        priority = share[pool.origin] + _FORM_SHARE_OF_ANCHOR * shares[first.number]
        priority += _TIE_BREAK * random.rand(pool.size)
        priority[~is_eligible] = -np.inf
        taken = _take_best(first, priority, first.longest, anchors.count)
        is_anchor[np.ix_(np.array(anchors.forms), pool.origin[taken])] = True
    return is_anchor


def _take_best(form: FormProblem, priority: Floats, sizes: Any, most: int | None = None) -> Ints:
    """Return the bundles of highest priority that fit these sections, with no item twice."""
    pool, bundles = form.pool, form.bundles
    bundle_size = np.bincount(bundles[bundles != NONE], minlength=pool.size)
    leaders = np.flatnonzero((bundle_size > 0) & (priority > -np.inf))
    room_by_section = list(sizes)
    room = sum(sizes) if most is None else most
    leader_by_origin: dict[int, int] = {}
    for item in leaders[np.argsort(-priority[leaders], kind="stable")].tolist():
        if room <= 0:
            break
        section, size = pool.section[item], bundle_size[item]
        if (
            size <= min(room_by_section[section], room)
            and pool.origin[item] not in leader_by_origin
        ):
            leader_by_origin[pool.origin[item]] = item
            room_by_section[section] -= size
            room -= size
    is_taken = pool.mask(np.array(list(leader_by_origin.values()), int))
    return np.flatnonzero(is_taken[bundles] & (bundles != NONE))
