"""Local search for one form's order and page breaks, which may also exchange items.

    repeat, until the objective is as wanted or no better form has come for a while:
        draw some hundreds of moves, and page all their orders at once
        take the cheapest one that leads to a state not seen before
        if it gains nothing, raise the weights of the violated constraints

A move reorders (`moves.py`), forces or lifts a page break, or exchanges an item (`swaps.py`).
Visited states are tabu for good, and the weights follow Morris (1993), "The breakout method for
escaping from local minima", AAAI-93, 40-45.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.base import TOLERANCE, Constraint
from sphinx_testform.assembly.constraints.page import PageBudget
from sphinx_testform.assembly.flow import flow, page_excess
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.page_breaks import paginate
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask
from sphinx_testform.assembly.search import moves
from sphinx_testform.assembly.search.parameters import MOVES, ORDERING, TABU
from sphinx_testform.assembly.search.swaps import SwapEvaluator
from sphinx_testform.assembly.solution import Batch, Layout

# States are hashed with random factors below this, one for each position.
_HASH_RANGE = 2**30


@dataclass(frozen=True)
class OrderingProblem:
    """A form to be put in order.

    `limits` must hold for the part of each objective that this form's order decides. That part of
    `objective` is brought as near to `wanted` as the search can bring it.
    """

    form: FormProblem
    limits: Levels
    objective: Objective | None = None
    wanted: float = 0.0

    @property
    def objectives(self) -> list[Objective]:
        """All the objectives that read the form's order."""
        return [*self.limits, self.objective] if self.objective else list(self.limits)

    @property
    def ranks(self) -> Ints:
        """The ranks, by item, that the form had best be sorted by."""
        for objective in self.objectives:
            ideal = objective.ideal_ranks(self.form)
            if ideal is not None:
                return self.form.sort_ranks(ideal)
        return self.form.sort_ranks()


class _Moves(NamedTuple):
    """The states that some moves lead to, one to a row.

    For an exchange, `swap` has the leaving and the entering column of the `SwapEvaluator`, and
    `swap_cost` what it adds to the violations of the selection. For other moves `swap` is `NONE`.
    """

    order: Ints
    breaks: Mask
    swap: Ints
    swap_cost: Floats


class _Best(NamedTuple):
    """The best feasible state so far. `excess` is how far its objective is from that wanted."""

    excess: float
    order: Ints
    pages: int | None


class OrderSearch:
    """One run of the local search. It exchanges items only if it is given their `swaps`.

    A state is an order, and a mask of the positions before which a page break is forced. Violations
    and weights are arrays with an entry for each hard constraint and limit, and a last one for the
    objective.
    """

    def __init__(
        self,
        task: OrderingProblem,
        clock: Clock,
        random: RandomState,
        swaps: SwapEvaluator | None = None,
    ) -> None:
        self.task = task
        self.form = task.form
        self.pool = task.form.pool
        self.clock = clock
        self.random = random
        self.swaps = swaps
        self.hard = [constraint for constraint in self.form.on_order if constraint.is_hard]
        self.is_paged = bool(self.form.on_pages or self.form.target_pages)
        # An early break cannot help to keep within a number of pages.
        self.forces_breaks = any(
            not isinstance(constraint, PageBudget) or constraint.low > 1
            for constraint in self.form.on_pages
        )
        self.keeps_stimuli = any(objective.keeps_stimuli for objective in task.objectives)
        self.ideal_ranks = task.ranks
        self.sort_ranks = self.form.sort_ranks()
        self.hash_factors = random.randint(1, _HASH_RANGE, size=self.form.length).astype(np.int64)
        # The leaving columns, and the cost of each of their exchanges, until either changes.
        self._exchange_costs: tuple[Ints, Floats] | None = None

    def run(self, order: Ints, patience: int) -> Layout | None:
        """Return the best feasible layout, if any. `last_order` is then where the search stood."""
        breaks = np.zeros(len(order), bool)
        batch, row = self._paginate(order[None], breaks[None]), 0
        violations = self._measure_violations(batch)[:, row]
        weights = np.ones(len(violations))
        visited = {int(self._hash(order[None], breaks[None])[0])}
        best: _Best | None = None
        moves_left = patience
        while True:
            is_feasible = not violations[:-1].any() and (not self.swaps or self.swaps.is_feasible)
            excess = violations[-1]
            if is_feasible and (best is None or excess < best.excess - TOLERANCE):
                best = _Best(excess, order, int(batch.pages[row]) if self.is_paged else None)
                moves_left = patience
            if moves_left == 0 or (is_feasible and not excess):
                self.last_order = order
                return paginate(self.form, best.order, best.pages) if best else None
            moves_left -= 1
            self.clock.check()

            options = self._draw_moves(order, breaks, batch.page[row] if self.is_paged else None)
            tried = self._paginate(options.order, options.breaks)
            tried_violations = self._measure_violations(tried)
            costs = (weights[:, None] * tried_violations).sum(axis=0) + options.swap_cost
            move = self._choose_unvisited(costs, options, visited)
            if move is None or costs[move] >= (weights * violations).sum() - TOLERANCE:
                self._raise_weights(weights, violations, is_feasible)
            if move is not None:
                order, breaks = options.order[move], options.breaks[move]
                batch, row, violations = tried, move, tried_violations[:, move]
                if self.swaps and options.swap[move, 0] != NONE:
                    self.swaps.swap(*options.swap[move])
                    self._exchange_costs = None

    def _raise_weights(self, weights: Floats, violations: Floats, is_feasible: bool) -> None:
        weights[:-1] += violations[:-1] > 0
        if is_feasible:
            weights[-1] += 1
        elif violations[-1] > 0:
            weights[-1] += ORDERING.objective_weight_step
        if weights.max() > TABU.most_weight:
            weights[:] = np.ceil(weights / 2)
        if self.swaps and not self.swaps.is_feasible:
            self.swaps.raise_weights()
            self._exchange_costs = None

    def _hash(self, orders: Ints, breaks: Mask) -> Ints:
        return ((2 * orders + breaks) * self.hash_factors).sum(axis=1)

    def _choose_unvisited(self, costs: Floats, options: _Moves, visited: set[int]) -> int | None:
        """Return the cheapest move to a new state, with ties broken at random, and mark it."""
        shuffled = self.random.permutation(len(costs))
        shortlist = shuffled[np.argsort(costs[shuffled], kind="stable")[: ORDERING.shortlist]]
        states = self._hash(options.order[shortlist], options.breaks[shortlist]).tolist()
        for move, state in zip(shortlist.tolist(), states, strict=True):
            if state not in visited:
                visited.add(state)
                return move
        return None

    def _paginate(self, orders: Ints, breaks: Mask) -> Batch:
        """Return these states as a batch, with their pages if anything reads those."""
        if self.is_paged:
            return flow(self.form, orders, breaks, self.keeps_stimuli)
        return Batch(self.pool, orders, self.form.longest)

    def _measure_violations(self, batch: Batch) -> Floats:
        """Return a table with the violations of one state in each column."""
        task, form = self.task, self.form
        rows = [self._measure_violation(constraint, batch) for constraint in self.hard]
        rows += [objective.excess(form, batch, limit) for objective, limit in task.limits.items()]
        if task.objective:
            rows.append(task.objective.excess(form, batch, task.wanted))
        else:
            rows.append(np.zeros(len(batch.order)))
        return np.array(rows, float)

    def _measure_violation(self, constraint: Constraint, batch: Batch) -> Floats:
        """Return a constraint's violations. Too many pages count in lines, which moves can cut."""
        violation = constraint.violation(batch)
        if not (isinstance(constraint, PageBudget) and self.form.target_pages):
            return violation
        is_too_long = constraint.count_pages(batch) > constraint.high
        return np.where(is_too_long, page_excess(self.form, batch), violation)

    def _draw_moves(self, order: Ints, breaks: Mask, page: Ints | None) -> _Moves:
        """Return the toggles of each break, the state itself, reorderings and exchanges."""
        toggles = len(order) if self.forces_breaks else 0
        reordered = moves.draw_neighbours(
            self.pool, order, page, self.sort_ranks, ORDERING.neighbours, self.random
        )
        orders = np.concatenate([np.tile(order, (toggles + 1, 1)), reordered])
        swap, swap_cost = np.full((len(orders), 2), NONE), np.zeros(len(orders))
        if self.swaps:
            exchanged, columns, costs = self._draw_exchanges(self.swaps, order)
            orders = np.concatenate([orders, exchanged])
            swap, swap_cost = np.concatenate([swap, columns]), np.concatenate([swap_cost, costs])
        all_breaks = np.tile(breaks, (len(orders), 1))
        all_breaks[:toggles] ^= np.eye(toggles, len(order), dtype=bool)
        return _Moves(orders, all_breaks, swap, swap_cost)

    def _draw_exchanges(self, swaps: SwapEvaluator, order: Ints) -> tuple[Ints, Ints, Floats]:
        """Return orders with one item exchanged, the columns of each exchange, and its cost."""
        pool = self.pool
        if self._exchange_costs is None:
            self._exchange_costs = self._evaluate_exchanges(swaps)
        leaving_columns, all_costs = self._exchange_costs
        drawn = self._sample_cheapest(all_costs)
        rows, entering = np.divmod(drawn, swaps.empty)
        leaving = leaving_columns[rows]

        vacated = (order == swaps.items[leaving][:, None]).argmax(axis=1)
        new_items = swaps.items[entering]
        orders = np.tile(order, (len(drawn), 1))
        orders[np.arange(len(drawn)), vacated] = new_items
        targets = moves.draw_landing_positions(
            pool, order, vacated, new_items, self.ideal_ranks, self.random
        )
        orders = moves.shift_items(orders, vacated, targets)
        columns, costs = np.stack([leaving, entering], axis=1), all_costs[drawn]
        if not self.form.has_sets:
            return orders, columns, costs
        is_kept = self._keep_sets(order, orders)
        return orders[is_kept], columns[is_kept], costs[is_kept]

    def _evaluate_exchanges(self, swaps: SwapEvaluator) -> tuple[Ints, Floats]:
        """Return the single items that may leave, and the costs of exchanges within a section."""
        leaving = swaps.inside[swaps.size[swaps.inside] == 1]
        costs = swaps.evaluate_swaps(leaving)[:, : swaps.empty]
        costs[:, swaps.size[: swaps.empty] > 1] = np.inf
        if len(self.pool.sections) > 1:
            sections = self.pool.section[swaps.items]
            costs[sections[leaving, None] != sections] = np.inf
        return leaving, costs.ravel()

    def _sample_cheapest(self, costs: Floats) -> Ints:
        """Return the places of some of the lowest finite costs, without sorting them all."""
        random, count = self.random, ORDERING.neighbours
        sample_size = MOVES.exchange_sample * count
        if len(costs) > 2 * sample_size:
            cheap = np.flatnonzero(costs <= costs.min() + MOVES.cheap_margin)
            cheap = cheap[random.randint(len(cheap), size=count // MOVES.cheap_divisor)]
            drawn = np.concatenate([cheap, random.randint(len(costs), size=sample_size)])
        else:
            drawn = random.permutation(len(costs))
        drawn = drawn[np.argsort(costs[drawn], kind="stable")[:count]]
        return drawn[np.isfinite(costs[drawn])]

    def _keep_sets(self, order: Ints, orders: Ints) -> Mask:
        """Return which orders have their sets unbroken and, if stimuli print, as many of them."""
        pool = self.pool
        sets = np.sort(pool.stimulus[orders], axis=1)
        set_counts = (np.diff(sets, axis=1, prepend=NONE) != 0).sum(axis=1)
        is_kept = pool.opens_set(orders).sum(axis=1) == set_counts
        if self.is_paged and pool.set_shape.any():
            is_kept &= set_counts == pool.opens_set(order).sum()
        return is_kept
