"""A search for one form's order and page breaks, which may also exchange items."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim, Inversions, Pages
from sphinx_testform.assembly.blueprint import Layout, Plan
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics import moves
from sphinx_testform.assembly.heuristics.flowing import flow, overflow
from sphinx_testform.assembly.heuristics.swaps import Swaps
from sphinx_testform.assembly.implied import full_sorts
from sphinx_testform.assembly.paging import paginate
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.primitives import TOLERANCE, Batch

_NEIGHBOURS = 300


@dataclass(frozen=True)
class Brief:
    """`limits` must hold for the part of each aim that this form's order decides.

    That part of `aim` is brought as near to `wanted` as the search can bring it.
    """

    plan: Plan
    limits: Mapping[Aim, float]
    aim: Aim | None = None
    wanted: float = 0.0

    @property
    def aims(self) -> list[Aim]:
        return [*self.limits, *([self.aim] if self.aim else [])]

    @property
    def ranks(self) -> Ints | None:
        """What the form had best be sorted by, if anything."""
        ideal = [aim.ranks for aim in self.aims if isinstance(aim, Inversions)]
        return next(iter(full_sorts(self.plan) + ideal), None)


class _Moves(NamedTuple):
    """`swap` is the place and item in `Swaps` of a move that exchanges items, else -1."""

    order: Ints
    breaks: Mask
    swap: Ints
    cost: Floats


class Arranger:
    """Takes the best of many random moves at each step, and never returns to a state.

    A constraint that stays missed weighs more and more, until the search breaks out.
    """

    def __init__(
        self, brief: Brief, clock: Clock, random: RandomState, swaps: Swaps | None = None
    ) -> None:
        self.brief = brief
        self.plan, self.pool = brief.plan, brief.plan.pool
        self.clock = clock
        self.random = random
        self.swaps = swaps
        self.hard = [each for each in self.plan.on_order if each.is_hard]
        self.paged = bool(self.plan.on_pages) or any(isinstance(a, Pages) for a in brief.aims)
        self.ranks = brief.ranks
        self.levels = next(iter(full_sorts(self.plan)), None)
        self.salt = random.randint(1, 2**30, size=self.plan.length).astype(np.int64)
        self._swap_costs: Floats | None = None

    def run(self, order: Ints, steps: int) -> Layout | None:
        """Stops after that many steps with no better form. `latest` is where it then stood."""
        breaks = np.zeros(len(order), bool)
        batch = self._batch(order[None], breaks[None])
        misses = self._misses(batch)[:, 0]
        weights = np.ones(len(misses))
        best: tuple[float, Ints, int | None] | None = None
        visited = {int(self._hashes(order[None], breaks[None])[0])}
        page = batch.page[0] if self.paged else None
        left = steps
        while True:
            meets = not misses[:-1].any() and not (self.swaps and self.swaps.misses.any())
            if meets and (best is None or misses[-1] < best[0] - TOLERANCE):
                best = (misses[-1], order, None if page is None else int(page[-1]) + 1)
                left = steps
            if left == 0 or (meets and not misses[-1]):
                self.latest = order
                return best and paginate(self.plan, best[1], best[2])
            left -= 1
            self.clock.check()
            options = self._moves(order, breaks, page)
            batch = self._batch(options.order, options.breaks)
            table = self._misses(batch)
            costs = (weights[:, None] * table).sum(axis=0) + options.cost
            pick = self._first_new(costs, options, visited)
            now = (weights * misses).sum() + (self.swaps.cost if self.swaps else 0)
            if pick is None or costs[pick] >= now - TOLERANCE:
                self._press(weights, misses, meets)
            if pick is not None:
                order, breaks, misses = options.order[pick], options.breaks[pick], table[:, pick]
                page = batch.page[pick] if self.paged else None
                if self.swaps and options.swap[pick, 0] >= 0:
                    self.swaps.swap(*options.swap[pick])
                    self._swap_costs = None

    def _press(self, weights: Floats, misses: Floats, meets: bool) -> None:
        weights[:-1] += misses[:-1] > 0
        weights[-1] += 1 if meets else 0.25 * (misses[-1] > 0)
        if weights.max() > 24:
            weights[:] = np.ceil(weights / 2)
        if self.swaps and self.swaps.misses.any():
            self.swaps.press()
            self._swap_costs = None

    def _hashes(self, order: Ints, breaks: Mask) -> Ints:
        return ((2 * order + breaks) * self.salt).sum(axis=1)

    def _first_new(self, costs: Floats, options: _Moves, visited: set[int]) -> int | None:
        shuffled = self.random.permutation(len(costs))
        best = shuffled[np.argsort(costs[shuffled], kind="stable")[:60]]
        hashes = self._hashes(options.order[best], options.breaks[best]).tolist()
        for pick, state in zip(best.tolist(), hashes, strict=True):
            if state not in visited:
                visited.add(state)
                return pick
        return None

    def _batch(self, order: Ints, breaks: Mask) -> Batch:
        return flow(self.plan, order, breaks) if self.paged else Batch(self.pool, order)

    def _misses(self, batch: Batch) -> Floats:
        """A row for each hard constraint and limit, and a last one for the aim."""
        brief = self.brief
        rows = [each.miss(batch) for each in self.hard]
        rows += [self._excess(aim, limit, batch) for aim, limit in brief.limits.items()]
        none = np.zeros(len(batch.order))
        rows.append(self._excess(brief.aim, brief.wanted, batch) if brief.aim else none)
        return np.array(rows, float)

    def _excess(self, aim: Aim, limit: float, batch: Batch) -> Floats:
        if isinstance(aim, Pages):
            # Counted in lines, since most moves leave the number of pages as it is.
            pages = max(1, math.floor(limit + TOLERANCE))
            over = batch.end - pages * self.pool.page_lines
            squeezed = overflow(self.pool, batch.order, pages * self.pool.columns)
            lines = np.minimum(over, squeezed) + over / 20
            return np.where(over > 0, 0.25 + 12 * lines / self.pool.column_lines, 0.0)
        over = aim.of_order(self.plan, batch) - limit
        return np.where(over > TOLERANCE, over, 0.0)

    def _moves(self, order: Ints, breaks: Mask, page: Ints | None) -> _Moves:
        length = len(order)
        sets = int(self.pool.opens_set(order).sum())
        edges = [moves.set_edges(self.pool, order)] if sets else []
        if page is not None:
            edges.append(np.append(np.flatnonzero(np.diff(page, prepend=-1)), length))
        number = min(_NEIGHBOURS * (2 if sets else 1), 3 * length**2)
        reordered = moves.reorderings(order, edges, self.levels, number, self.random)
        orders = [order[None], reordered]
        toggles = length if self.plan.on_pages else 0
        orders.append(np.tile(order, (toggles, 1)))
        kept = sum(map(len, orders))
        swap, cost = np.full((kept, 2), -1), np.full(kept, self.swaps.cost if self.swaps else 0.0)
        if self.swaps and len(self.swaps.items) > length:
            exchanged, pairs, costs = self._exchanges(self.swaps, order)
            orders.append(exchanged)
            swap, cost = np.concatenate([swap, pairs]), np.concatenate([cost, costs])
        stacked = np.concatenate(orders)
        all_breaks = np.tile(breaks, (len(stacked), 1))
        if toggles:
            all_breaks[kept - toggles : kept] ^= np.eye(length, dtype=bool)
        options = _Moves(stacked, all_breaks, swap, cost)
        if not sets:
            return options
        opens = self.pool.opens_set(stacked)
        stimuli = (self.pool.stimulus[stacked] + 1) * opens
        whole = (opens.sum(axis=1) == sets) & (stimuli.sum(axis=1) == stimuli[0].sum())
        return _Moves(*(part[whole] for part in options))

    def _exchanges(self, swaps: Swaps, order: Ints) -> tuple[Ints, Ints, Floats]:
        """Orders with one item exchanged, drawn from the exchanges that cost the least."""
        if self._swap_costs is None:
            self._swap_costs = swaps.costs().ravel()
        costs = self._swap_costs
        drawn = np.arange(len(costs))
        if len(costs) > 20 * _NEIGHBOURS:
            cheapest = np.flatnonzero(costs <= costs.min() + 0.25)
            cheapest = cheapest[self.random.randint(len(cheapest), size=_NEIGHBOURS // 3)]
            drawn = self.random.randint(len(costs), size=10 * _NEIGHBOURS)
            drawn = np.concatenate([cheapest, drawn])
        else:
            drawn = self.random.permutation(drawn)
        drawn = drawn[np.argsort(costs[drawn], kind="stable")[:_NEIGHBOURS]]
        drawn = drawn[np.isfinite(costs[drawn])]
        inside, item = np.divmod(drawn, len(swaps.items))
        places = (order == swaps.items[swaps.inside[inside]][:, None]).argmax(axis=1)
        entering = swaps.items[item]
        orders = np.tile(order, (len(drawn), 1))
        orders[np.arange(len(drawn)), places] = entering
        targets = moves.landing_places(self.pool, order, places, entering, self.ranks, self.random)
        return moves.shifted(orders, places, targets), np.stack([inside, item], 1), costs[drawn]
