"""How far each exchange of one item for another would leave a form from its tallies."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim, Misses
from sphinx_testform.assembly.blueprint import Blueprint, Plan
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask
from sphinx_testform.assembly.primitives import TOLERANCE, AllOrNone, Tally

Levels = Mapping[Aim, float]

MOST_CANDIDATES = 1000


def tallies_for(
    blueprint: Blueprint, form: int, chosen: Mask, levels: Levels, traded: Mask | None = None
) -> list[Tally]:
    """What one form's selection must meet while its stimuli and the other forms stay put.

    Soft constraints keep the miss that they have, if their aim is held to a level above zero.
    Items that are `traded` between forms, one for one, are left out of the rules on sharing.
    """
    plan = blueprint.plans[form]
    soft = min((level for aim, level in levels.items() if isinstance(aim, Misses)), default=None)
    own = _own_tallies(plan, chosen[form])
    tallies = []
    for tally in (*own, *blueprint.sharing.given_others(form, chosen, traded)):
        if tally.is_hard or (soft is not None and soft < TOLERANCE):
            tallies.append(tally)
        elif soft is not None:
            miss = float(tally.miss(plan.unordered(chosen[form]))[0])
            tallies.append(replace(tally, low=tally.low - miss, high=tally.high + miss))
    for aim, level in levels.items():
        tallies += aim.keeping(level, form, chosen)
    return tallies


def _own_tallies(plan: Plan, own: Mask) -> Iterator[Tally]:
    for stimulus in plan.pool.stimuli_of(own):
        yield Tally(plan.pool.sets[stimulus], low=1)
    for each in (*plan.on_selection, *plan.implied):
        if (
            isinstance(each, Tally)
            and each.when is not None
            and each.low > 0
            and each in plan.implied
        ):
            # Either way of meeting it will do, so the form keeps to the nearer.
            yield each if own[each.members].sum() >= each.low else Tally(each.when, high=0)
        elif isinstance(each, Tally) and not each.per_set:
            if each.when is None or own[each.when].any():
                yield each
        elif isinstance(each, AllOrNone) and not each.per_set:
            wanted = each.total if 2 * own[each.members].sum() > each.total else 0
            yield Tally(each.members, wanted, wanted, weight=each.weight)


def candidates_for(plan: Plan, own: Mask, tallies: Sequence[Tally], random: RandomState) -> Ints:
    """The form's items, and others that could join it without bringing a new stimulus."""
    pool = plan.pool
    open_to = plan.allowed & np.isin(pool.stimulus, [NONE, *pool.stimuli_of(own)])
    items = np.flatnonzero(open_to & ~own)
    if len(items) > MOST_CANDIDATES:
        # What a minimum needs must not be lost in the sample, however rare it is.
        urgency = random.random_sample(pool.size)
        for tally in tallies:
            if tally.amounts is None and tally.low > 0:
                share = min(1.0, 8 * tally.low / max(len(tally.members), 1))
                urgency[tally.members] -= share * random.random_sample(len(tally.members))
        items = items[np.argsort(urgency[items], kind="stable")[:MOST_CANDIDATES]]
    return np.concatenate([np.flatnonzero(own), items])


class Swaps:
    """`inside`, `closed` (what may not enter) and the columns of every table are places in `items`.

    Counts cost their weight for each item that they are off by, and sums for each standard
    deviation of their amounts. Weights grow where the search is stuck.
    """

    def __init__(self, plan: Plan, own: Mask, tallies: Sequence[Tally], items: Ints) -> None:
        self.items = items
        self.closed = np.zeros(0, int)
        counts = [t for t in tallies if t.amounts is None]
        sums = [t for t in tallies if t.amounts is not None]
        listed = plan.pool.mask(items)
        counts = [t for t in counts if t.low > 0 or listed[t.members].sum() > t.high]
        table = np.zeros((len(counts) + len(sums), len(items)))
        for row, tally in zip(table, counts + sums, strict=True):
            row[:] = tally.spread(plan.pool)[items]
        self.counts = len(counts)
        self.scale = np.ones(len(table))
        self.scale[self.counts :] = np.maximum(table[self.counts :].std(axis=1), 1e-3)
        self.table = table / self.scale[:, None]
        self.compact = self.table.astype(np.float32)
        self.low = np.array([t.low for t in counts + sums]) / self.scale
        self.high = np.array([t.high for t in counts + sums]) / self.scale
        self.weights = np.ones(len(table))
        self.move_to(np.flatnonzero(own[items]))

    def move_to(self, inside: Ints) -> None:
        self.inside = inside
        self.values = self.table[:, self.inside].sum(axis=1)
        self.misses = self._misses(self.values)
        self.misses[self.misses * self.scale < TOLERANCE / 2] = 0

    def _misses(self, values: Floats) -> Floats:
        return np.maximum(np.maximum(self.low - values, values - self.high), 0)

    @property
    def cost(self) -> float:
        return float((self.weights * self.misses).sum())

    def costs(self, among: Ints | None = None) -> Floats:
        """The cost after each swap, by place in `inside` and by item, or by these items."""
        entering = self.compact if among is None else self.compact[:, among]
        costs = self._count_costs(entering)
        if among is None:
            costs[:, self.inside] = costs[:, self.closed] = math.inf
        for row in range(self.counts, len(self.table)):
            weight = np.float32(self.weights[row])
            low, high = (weight * (edge[row] - self.values[row]) for edge in (self.low, self.high))
            change = weight * entering[row] - weight * self.compact[row, self.inside, None]
            within = np.clip(change, np.float32(low), np.float32(high))
            change -= within
            costs += np.abs(change, out=change)
        return costs

    def _count_costs(self, entering: Floats) -> Floats:
        """Whole numbers throughout, so that the matrix product is exact on every machine."""
        rows = slice(self.counts)
        now = self.misses[rows]
        more = (self.weights[rows] * (self._misses(self.values + 1)[rows] - now)).astype(np.float32)
        less = (self.weights[rows] * (self._misses(self.values - 1)[rows] - now)).astype(np.float32)
        live = np.flatnonzero((more != 0) | (less != 0))
        leaving = self.compact[live[:, None], self.inside].T
        costs = (more[live] - leaving * (more + less)[live]) @ entering[live]
        costs += (leaving @ less[live] + np.float32((self.weights[rows] * now).sum()))[:, None]
        return costs

    @property
    def distance(self) -> float:
        """How far the form is from its tallies, whatever their weights."""
        return float(self.misses.sum() + 4 * self.misses[: self.counts].sum())

    def swap(self, place: int, item: int) -> None:
        self.inside[place] = item
        self.move_to(self.inside)

    def press(self) -> None:
        """Makes what is missed now weigh more."""
        self.weights += self.misses > 0
        if self.weights.max(initial=0) > 24:
            self.weights = np.ceil(self.weights / 2)

    def selection(self, size: int) -> Mask:
        own = np.zeros(size, bool)
        own[self.items[self.inside]] = True
        return own
