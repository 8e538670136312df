"""A search that leads away from a form, through orders and keys that meet its rules."""

import numpy as np

from sphinx_testform.assembly.aims import Inversions
from sphinx_testform.assembly.blueprint import Layout
from sphinx_testform.assembly.contest import Record
from sphinx_testform.assembly.heuristics import moves
from sphinx_testform.assembly.heuristics.flowing import flow
from sphinx_testform.assembly.implied import full_sorts
from sphinx_testform.assembly.paging import paginate, repaginate
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.primitives import Batch
from sphinx_testform.assembly.versions.likeness import Likeness

_NEIGHBOURS = 300
# Steps without a gain after which the search ends: while anything can be copied, and after that.
_PATIENCE = 40
_PATIENCE_FOR_LOOKS = 12
_TIERS = ("rules", "repeats", "pages", "same item", "soft rules", "same key", "ideal", "neighbours")
_FINER, _LOOKS = _TIERS.index("same key"), _TIERS.index("ideal")


class Descent:
    """Takes the best of many random moves at each step. Costs rank as in `_TIERS`.

    With less than `reserve` seconds left it no longer works on the finer ones.
    """

    def __init__(self, record: Record, likeness: Likeness, own: Layout, reserve: float) -> None:
        self.record, self.likeness, self.own = record, likeness, own
        self.plan, self.pool = likeness.plan, likeness.plan.pool
        self.random, self.reserve = record.random, reserve
        self.ideals = [aim for aim in record.blueprint.aims if isinstance(aim, Inversions)]
        self.levels = next(iter(full_sorts(self.plan)), None)
        self.soft = [each for each in self.plan.constraints if not each.is_hard]
        self.hard = [each for each in self.plan.constraints if each.is_hard]
        printings = np.flatnonzero(self.plan.allowed)
        self.choices = printings[np.argsort(likeness.items[printings], kind="stable")]
        self.counts = np.bincount(likeness.items[printings])
        self.own_miss = self._soft_miss(own.batch)[0]

    def cost(self, layout: Layout) -> tuple[float, ...]:
        return tuple(self._costs(layout.batch)[:, 0].tolist())

    def is_flawless(self, layout: Layout) -> bool:
        return not any(self.cost(layout)[:_LOOKS])

    def run(self, start: Layout) -> Layout:
        """The best layout that it passes, which is `start` if there is none better."""
        order, pages = self._walk(start, np.ones(self.plan.length, bool))
        found = paginate(self.plan, order, max(pages, self.own.pages))
        return min(start, found or start, key=self.cost)

    def refill(self, start: Layout, free: Mask) -> Layout:
        """Changes the order and keys at the `free` positions alone."""
        order, _ = self._walk(start, free)
        found: Layout | None = Layout(self.pool, order, start.columns)
        if start.pages and (self.likeness.items[order] != self.likeness.items[start.order]).any():
            found = repaginate(self.plan, order, start.batch.page[0].tolist())
        return min(start, found or start, key=self.cost)

    def _walk(self, start: Layout, free: Mask) -> tuple[Ints, int]:
        order, batch, pick = start.order, start.batch, 0
        breaks = np.zeros(len(order), bool)
        if self.plan.on_pages:
            breaks[1:] = batch.opening[0, 1:] > batch.page[0, :-1]
        best, idle = (self.cost(start), order, start.pages), 0
        visited = {order.tobytes() + breaks.tobytes()}
        while idle < self._patience(best[0]):
            self.record.clock.check()
            idle += 1
            page = batch.page[pick] if self.pool.on_paper else None
            orders, all_breaks = self._moves(order, breaks, page, free)
            batch = flow(self.plan, orders, all_breaks) if start.pages else Batch(self.pool, orders)
            costs = self._costs(batch)
            for pick in np.lexsort((self.random.permutation(len(orders)), *costs[::-1])).tolist():
                if (state := orders[pick].tobytes() + all_breaks[pick].tobytes()) not in visited:
                    visited.add(state)
                    break
            else:
                break
            order, breaks = orders[pick], all_breaks[pick]
            if (cost := tuple(costs[:, pick].tolist())) < best[0]:
                best, idle = (cost, order, int(batch.page[pick, -1]) + 1 if start.pages else 0), 0
        return best[1:]

    def _patience(self, cost: tuple[float, ...]) -> int:
        if not any(cost[:_FINER]) and (not any(cost) or self.record.clock.left < self.reserve):
            return 0
        usual = _PATIENCE if any(cost[:_LOOKS]) else _PATIENCE_FOR_LOOKS
        return min(usual, 2 * self.plan.length)

    def _costs(self, batch: Batch) -> Floats:
        """By tier and order."""
        likeness, order, none = self.likeness, batch.order, np.zeros(len(batch.order))
        pages = batch.page[:, -1] + 1 if self.pool.on_paper else none
        return np.array(
            [
                sum((each.miss(batch) for each in self.hard), none),
                likeness.repeats(order),
                np.maximum(pages - self.own.pages, 0),
                likeness.total(likeness.same_item, order),
                np.maximum(self._soft_miss(batch) - self.own_miss, 0),
                likeness.total(likeness.same_key, order),
                sum((aim.of_order(self.plan, batch) for aim in self.ideals), none),
                likeness.same_neighbours(order),
            ]
        ).round(7)

    def _soft_miss(self, batch: Batch) -> Floats:
        misses = ((each.weight or 0) * each.miss(batch) for each in self.soft)
        return sum(misses, np.zeros(len(batch.order)))

    def _moves(self, order: Ints, breaks: Mask, page: Ints | None, free: Mask) -> tuple[Ints, Mask]:
        length = len(order)
        orders = self._reorderings(order, page, free)
        if len(self.choices) > length:
            # Rules about keys may allow a move only if a key changes with it.
            moved = orders[self.random.randint(len(orders), size=_NEIGHBOURS // 3)]
            bases = np.concatenate([moved, np.tile(order, (_NEIGHBOURS, 1))])
            orders = np.concatenate([orders, self._rekeyed(bases, np.flatnonzero(free))])
        all_breaks = np.tile(breaks, (len(orders), 1))
        if self.plan.on_pages and free.all():
            all_breaks[1::3] = False
            orders = np.concatenate([orders, np.tile(order, (length, 1))])
            all_breaks = np.concatenate([all_breaks, breaks ^ np.eye(length, dtype=bool)])
        return orders, all_breaks

    def _reorderings(self, order: Ints, page: Ints | None, free: Mask) -> Ints:
        """The order itself, and others near it in which sets stand together."""
        sets = self.pool.opens_set(order).sum()
        edges = [moves.set_edges(self.pool, order)] if sets and free.all() else []
        if page is not None and free.all():
            edges.append(np.append(np.flatnonzero(np.diff(page, prepend=-1)), len(order)))
        number = min(_NEIGHBOURS * (2 if sets else 1), 3 * int(free.sum()) ** 2)
        moved = moves.reorderings(order[free], edges, self.levels, number, self.random)
        orders = np.tile(order, (len(moved) + 1, 1))
        orders[1:, free] = moved
        return orders[self.pool.opens_set(orders).sum(axis=1) == sets]

    def _rekeyed(self, orders: Ints, places: Ints) -> Ints:
        """Each order with a new key at one place, and every other one at a second place too."""
        firsts = np.cumsum(self.counts) - self.counts
        for rows in (np.arange(len(orders)), np.arange(0, len(orders), 2)):
            at = places[self.random.randint(len(places), size=len(rows))]
            items = self.likeness.items[orders[rows, at]]
            luck = self.random.randint(2**30, size=len(rows))
            orders[rows, at] = self.choices[firsts[items] + luck % self.counts[items]]
        return orders
