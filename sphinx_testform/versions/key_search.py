"""Chooses the keys of a version whose order is settled.

Keys are dealt at random, so that another version says nothing about them. A local search then
changes one or two at a time, until the rules hold and no version shares more than chance would.
Nor may it share far fewer: a neighbour could then rule out the letters of the other versions.

A *choice* is an array with the number of one variant for each position.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.pool import NONE, Floats, Ints
from sphinx_testform.assembly.precision import COST_DECIMALS
from sphinx_testform.assembly.solution import Batch, Layout
from sphinx_testform.versions.key_history import KeyHistory
from sphinx_testform.versions.likeness import Likeness

# The search starts from the best of twice this many deals.
_DEALS = 20
_MOVES_PER_STEP = 150
# Steps without a gain after which the search ends. A short form gets fewer.
_PATIENCE = 40
_PATIENCE_PER_ITEM = 2


class Variant(NamedTuple):
    """One way to print an item: its copy in the pool, and an order of options with that key."""

    copy: int
    options: str | None


@dataclass(frozen=True)
class KeyRules:
    """The constraints that read keys, and the layout of the form, which sets the soft ones' bar."""

    constraints: Sequence[Constraint]
    base_layout: Layout

    def measure_violations(self, batch: Batch) -> tuple[Floats, Floats]:
        """Return, by order, the violation of the hard constraints and that of the soft ones."""
        hard, soft = np.zeros((2, len(batch.order)))
        for constraint in self.constraints:
            if constraint.weight is None:
                hard += constraint.violation(batch)
            else:
                soft += constraint.weight * constraint.violation(batch)
        return hard, soft


class _KeyTier(IntEnum):
    """The parts of a choice's cost, most important first."""

    HARD_RULES = 0
    REPEATS = 1  # The order and the keys are those of another version.
    SOFT_RULES = 2
    # Some version shares more keys than chance would, or far fewer, or one letter is far too
    # common. Each excess is squared, so that what cannot be avoided is spread over all the pairs.
    BEYOND_CHANCE = 3
    UNEVEN_KEYS = 4


class _Result(NamedTuple):
    """A choice, and its cost in each tier."""

    cost: tuple[float, ...]
    choice: Ints

    @property
    def meets_rules(self) -> bool:
        return not any(self.cost[: _KeyTier.BEYOND_CHANCE])


class KeySearch:
    """The search for one version's keys. Its layout meets the hard rules as it stands."""

    def __init__(
        self,
        layout: Layout,
        variants_by_position: Sequence[Sequence[Variant]],
        rules: KeyRules,
        history: KeyHistory,
        likeness: Likeness,
        random: RandomState,
    ) -> None:
        self._layout = layout
        self._rules = rules
        self._likeness = likeness
        self._random = random

        # The variants of one position have consecutive numbers.
        self._variants = [variant for variants in variants_by_position for variant in variants]
        self._counts = np.array([len(variants) for variants in variants_by_position])
        self._firsts = np.cumsum(self._counts) - self._counts
        self._free_positions = np.flatnonzero(self._counts > 1)
        self._copies = np.array([variant.copy for variant in self._variants])
        positions = np.repeat(np.arange(len(self._counts)), self._counts)
        is_present = self._copies == layout.order[positions]
        self._start = np.flatnonzero(is_present)[
            np.unique(positions[is_present], return_index=True)[1]
        ]

        items = layout.pool.origin[self._copies]
        options = [variant.options for variant in self._variants]
        keys = np.array(list(map(history.number_keys, items.tolist(), options)))
        self._first_keys = keys[:, 0]
        # By position and key, a variant that has this key. The last column is for no key.
        self._variant_with_key = np.full((len(self._counts), keys.max() + 2), NONE)
        self._variant_with_key[positions, self._first_keys] = np.arange(len(positions))

        shared = history.tally_shared_keys(items, positions, keys)
        # By variant and key, how many of its answers have that key. Only free positions count.
        key_uses = (keys[:, :, None] == np.arange(keys.max() + 1)).sum(axis=1)
        key_uses[self._counts[positions] == 1] = 0
        even_uses = (key_uses / self._counts[positions, None]).sum(axis=0).round(COST_DECIMALS)
        self._even_uses = np.ceil(even_uses)
        most_uses = np.ceil(even_uses + np.sqrt(even_uses))
        # Single precision is quicker, and is exact for these whole numbers.
        self._amounts = np.hstack([key_uses, shared.amounts]).astype(np.float32)
        self._limits = np.concatenate([most_uses, shared.limits]).astype(np.float32)

        batches = (layout.batch, rules.base_layout.batch)
        self._soft_allowance = min(rules.measure_violations(batch)[1][0] for batch in batches)

    def run(self, most_steps: int, clock: Clock) -> list[Variant]:
        """Return the best variant for each position. Steps count once the rules are met."""
        best = self._pick_best(self._start[None])
        if len(self._free_positions):
            dealt = self._walk(self._pick_best(self._deal()), most_steps, clock)
            if not dealt.meets_rules:
                # Rules this strict are easier to keep than to reach.
                best = self._walk(best, max(most_steps, len(self._free_positions)), clock)
            if dealt.cost <= best.cost:
                best = dealt
        return [self._variants[number] for number in best.choice.tolist()]

    def _deal(self) -> Ints:
        """Return random choices, in which positions with the same possible keys share a deck.

        Half of the decks have each key equally often. The others have the keys that the positions
        have now, as a rule that counts keys may demand.
        """
        positions_by_keys: dict[bytes, list[int]] = {}
        for position in self._free_positions.tolist():
            first = self._firsts[position]
            keys = self._first_keys[first : first + self._counts[position]]
            positions_by_keys.setdefault(keys.tobytes(), []).append(position)

        choices = np.tile(self._start, (2 * _DEALS, 1))
        for positions in positions_by_keys.values():
            count, firsts = self._counts[positions[0]], self._firsts[positions]
            shuffles = self._random.rand(2 * _DEALS, len(positions)).argsort(axis=1)
            offsets = self._random.randint(count, size=(_DEALS, 1))
            choices[:_DEALS, positions] = firsts + (shuffles[:_DEALS] + offsets) % count
            present_deck = self._start[positions] - firsts
            choices[_DEALS:, positions] = firsts + present_deck[shuffles[_DEALS:]]
        return choices

    def _pick_best(self, choices: Ints) -> _Result:
        costs = self._compute_costs(choices, self._amounts[choices].sum(axis=1))
        index = np.lexsort(costs[::-1])[0]
        return _Result(tuple(costs[:, index].tolist()), choices[index])

    def _walk(self, start: _Result, most_steps: int, clock: Clock) -> _Result:
        """Return the best choice on a walk that always takes the best move to an unvisited one."""
        best = start
        choice = start.choice
        visited = {choice.tobytes()}
        patience = min(_PATIENCE, _PATIENCE_PER_ITEM * len(self._free_positions))
        steps = steps_without_gain = 0
        while any(best.cost) and steps < most_steps and steps_without_gain < patience:
            clock.check()
            steps += best.meets_rules
            steps_without_gain += 1
            choices, totals = self._draw_moves(choice)
            costs = self._compute_costs(choices, totals)
            ranking = np.lexsort(costs[::-1]).tolist()
            index = next((row for row in ranking if choices[row].tobytes() not in visited), None)
            if index is None:
                break
            choice = choices[index]
            visited.add(choice.tobytes())
            cost = tuple(costs[:, index].tolist())
            if cost < best.cost:
                best = _Result(cost, choice)
                steps_without_gain = 0
        return best

    def _draw_moves(self, choice: Ints) -> tuple[Ints, Floats]:
        """Return choices that differ from this one at one or two positions, and their tallies.

        A quarter have one new key, and a quarter two. In the rest, two positions swap their keys.
        """
        rows = np.arange(_MOVES_PER_STEP)
        pairs = self._random.choice(self._free_positions, (2, _MOVES_PER_STEP))
        old_variants = choice[pairs]
        new_variants = self._firsts[pairs] + self._random.randint(self._counts[pairs])
        swapped = self._variant_with_key[pairs, self._first_keys[old_variants[::-1]]]
        new_variants = np.where((rows % 2 == 1) & (swapped != NONE), swapped, new_variants)
        is_single = (rows % 4 == 0) | (pairs[0] == pairs[1])
        new_variants[0, is_single] = old_variants[0, is_single]

        choices = np.tile(choice, (_MOVES_PER_STEP, 1))
        totals = np.tile(self._amounts[choice].sum(axis=0), (_MOVES_PER_STEP, 1))
        for positions, old, new in zip(pairs, old_variants, new_variants, strict=True):
            choices[rows, positions] = new
            totals += self._amounts[new]
            totals -= self._amounts[old]
        return choices, totals

    def _compute_costs(self, choices: Ints, totals: Floats) -> Floats:
        """Return the costs by tier and choice. `totals` has the tallies of each choice."""
        orders = self._copies[choices]
        costs = np.zeros((len(_KeyTier), len(choices)))
        if self._rules.constraints:
            hard, soft = self._rules.measure_violations(put_on_same_pages(self._layout, orders))
            costs[_KeyTier.HARD_RULES] = hard
            costs[_KeyTier.SOFT_RULES] = np.maximum(soft - self._soft_allowance, 0)
        costs[_KeyTier.REPEATS] = self._likeness.find_repeats(orders)
        excess = np.maximum(totals - self._limits, 0)
        costs[_KeyTier.BEYOND_CHANCE] = np.einsum("ij,ij->i", excess, excess)
        key_uses = totals[:, : len(self._even_uses)]
        costs[_KeyTier.UNEVEN_KEYS] = np.maximum(key_uses - self._even_uses, 0).sum(axis=1)
        return costs.round(COST_DECIMALS)


def put_on_same_pages(layout: Layout, orders: Ints) -> Batch:
    """Return a batch of orders that differ from a layout only in their keys."""
    # A key does not change an item's height, so the pages stay. A computer form has none.
    page_arrays = (layout.batch.page, layout.batch.last_page, layout.batch.opening)
    tiled_pages = [np.tile(pages, (len(orders), 1)) for pages in page_arrays if pages is not None]
    return Batch(layout.pool, orders, layout.sizes, *tiled_pages)
