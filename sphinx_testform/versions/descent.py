"""A search that leads away from a form, through orders and keys that meet its rules."""

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.flow import flow
from sphinx_testform.assembly.objectives import Inversions
from sphinx_testform.assembly.page_breaks import paginate, repaginate
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.search import moves
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.tidying import set_order
from sphinx_testform.assembly.solution import Batch, Layout
from sphinx_testform.versions.likeness import Likeness

# Steps without a gain after which the search ends: while anything can be copied, and after that.
_PATIENCE = 40
_PATIENCE_FOR_LOOKS = 12
_TIERS = (
    *("rules", "repeats", "set order", "pages"),
    *("same item", "soft rules", "same key", "ideal", "neighbours"),
)
_COPYING, _FINER, _LOOKS = map(_TIERS.index, ("same item", "same key", "ideal"))


class Descent:
    """Takes the best of many random moves at each step. Costs rank as in `_TIERS`.

    With less than `reserve` seconds left it no longer works on the finer ones. After `most_steps`
    it goes on only to make a version that may be printed.
    """

    def __init__(self, incumbent: Incumbent, likeness: Likeness, own: Layout) -> None:
        self.incumbent, self.likeness, self.own = incumbent, likeness, own
        self.form, self.pool = likeness.form, own.pool
        self.reserve, self.most_steps = 0.0, 10**6
        self.ideals = [
            each for each in incumbent.problem.objectives if isinstance(each, Inversions)
        ]
        self.set_order = set_order(self.pool.natural_ranks, self.pool.stimulus, 1)
        self.levels = self.form.levels()
        self.soft = [each for each in self.form.constraints if not each.is_hard]
        self.hard = [each for each in self.form.constraints if each.is_hard]
        self.choices = np.flatnonzero(self.form.allowed)
        self.counts = np.bincount(self.pool.origin[self.choices])
        self.own_violation = self._soft_violation(own.batch)[0]
        self.own_disorder = self._disorder(own.batch)[0]

    @property
    def random(self) -> RandomState:
        return self.incumbent.random

    def cost(self, layout: Layout) -> tuple[float, ...]:
        return tuple(self._costs(layout.batch)[:, 0].tolist())

    def is_flawless(self, layout: Layout) -> bool:
        return not any(self.cost(layout)[:_LOOKS])

    def run(self, start: Layout) -> Layout:
        """The best layout that it passes, which is `start` if there is none better."""
        order, pages = self._walk(start, np.ones(self.form.length, bool))
        found = paginate(self.form, order, max(pages, self.own.pages))
        return min(start, found or start, key=self.cost)

    def refill(self, start: Layout, free: Mask) -> Layout:
        """Changes the order and keys at the `free` positions alone."""
        order, _ = self._walk(start, free)
        found: Layout | None = Layout(self.pool, order, start.spots)
        if start.pages and (self.pool.origin[order] != self.pool.origin[start.order]).any():
            found = repaginate(self.form, order, start.batch.page[0].tolist())
        return min(start, found or start, key=self.cost)

    def _walk(self, start: Layout, free: Mask) -> tuple[Ints, int]:
        order, batch, pick = start.order, start.batch, 0
        breaks = np.zeros(len(order), bool)
        if self.form.on_pages:
            breaks[1:] = batch.opening[0, 1:] > batch.last_page[0, :-1]
        best, idle = (self.cost(start), order, start.pages), 0
        visited = {order.tobytes() + breaks.tobytes()}
        while idle < self._patience(best[0], len(visited)):
            self.incumbent.clock.check()
            idle += 1
            orders, all_breaks = self._moves(
                order, breaks, batch.page[pick] if start.pages else None, free
            )
            batch = (
                flow(self.form, orders, all_breaks)
                if start.pages
                else Batch(self.pool, orders, start.sizes)
            )
            costs = self._costs(batch)
            for pick in np.lexsort((self.random.permutation(len(orders)), *costs[::-1])).tolist():
                if (state := orders[pick].tobytes() + all_breaks[pick].tobytes()) not in visited:
                    visited.add(state)
                    break
            else:
                break
            order, breaks = orders[pick], all_breaks[pick]
            if (cost := tuple(costs[:, pick].tolist())) < best[0]:
                best, idle = (cost, order, int(batch.pages[pick]) if start.pages else 0), 0
        return best[1:]

    def _patience(self, cost: tuple[float, ...], steps: int) -> int:
        if not any(cost[:_COPYING]) and steps > self.most_steps:
            return 0
        if not any(cost[:_FINER]) and (not any(cost) or self.incumbent.clock.left < self.reserve):
            return 0
        return min(_PATIENCE if any(cost[:_LOOKS]) else _PATIENCE_FOR_LOOKS, 2 * self.form.length)

    def _costs(self, batch: Batch) -> Floats:
        """By tier and order."""
        likeness, order, none = self.likeness, batch.order, np.zeros(len(batch.order))
        return np.array(
            [
                sum((each.violation(batch) for each in self.hard), none),
                likeness.repeats(order),
                np.maximum(self._disorder(batch) - self.own_disorder, 0),
                np.maximum(batch.pages - self.own.pages, 0) if self.own.pages else none,
                likeness.total(likeness.same_item, order),
                np.maximum(self._soft_violation(batch) - self.own_violation, 0),
                likeness.total(likeness.same_key, order),
                sum((each.of_order(self.form, batch) for each in self.ideals), none),
                likeness.same_neighbours(order),
            ]
        ).round(7)

    def _disorder(self, batch: Batch) -> Floats:
        has_sets = self.form.has_sets
        return self.set_order.of_order(self.form, batch) if has_sets else np.zeros(len(batch.order))

    def _soft_violation(self, batch: Batch) -> Floats:
        violations = ((each.weight or 0) * each.violation(batch) for each in self.soft)
        return sum(violations, np.zeros(len(batch.order)))

    def _moves(self, order: Ints, breaks: Mask, page: Ints | None, free: Mask) -> tuple[Ints, Mask]:
        length, number, pool = len(order), PARAMETERS.neighbours, self.pool
        moved = moves.neighbours(
            pool, order[free], page if free.all() else None, self.levels, number, self.random
        )
        orders = np.tile(order, (len(moved) + 1, 1))
        orders[1:, free] = moved
        orders = orders[pool.opens_set(orders).sum(axis=1) == pool.opens_set(order).sum()]
        if len(self.choices) > length:
            # Rules about keys may allow a move only if a key changes with it.
            some = orders[self.random.randint(len(orders), size=number // 3)]
            bases = np.concatenate([some, np.tile(order, (number, 1))])
            orders = np.concatenate([orders, self._rekeyed(bases, np.flatnonzero(free))])
        all_breaks = np.tile(breaks, (len(orders), 1))
        if self.form.on_pages and free.all():
            all_breaks[1::3] = False
            orders = np.concatenate([orders, np.tile(order, (length, 1))])
            all_breaks = np.concatenate([all_breaks, breaks ^ np.eye(length, dtype=bool)])
        return orders, all_breaks

    def _rekeyed(self, orders: Ints, places: Ints) -> Ints:
        """Each order with a new key at one place, and every other one at a second place too."""
        firsts = np.cumsum(self.counts) - self.counts
        for rows in (np.arange(len(orders)), np.arange(0, len(orders), 2)):
            at = places[self.random.randint(len(places), size=len(rows))]
            origins = self.pool.origin[orders[rows, at]]
            luck = self.random.randint(2**30, size=len(rows))
            orders[rows, at] = self.choices[firsts[origins] + luck % self.counts[origins]]
        return orders
