"""Local search for one form's order and page breaks, which may also exchange items."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.flow import flow
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.page_breaks import paginate
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.problem import FormProblem
from sphinx_testform.assembly.search import moves
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.swaps import Swaps
from sphinx_testform.assembly.solution import Batch, Layout

# Of the best moves, this many are looked through for one that leads to a new state.
_SHORTLIST = 60


@dataclass(frozen=True)
class OrderingProblem:
    """`limits` must hold for the part of each objective that this form's order decides.

    That part of `objective` is brought as near to `wanted` as the search can bring it.
    """

    form: FormProblem
    limits: Levels
    objective: Objective | None = None
    wanted: float = 0.0

    @property
    def objectives(self) -> list[Objective]:
        return [*self.limits, *([self.objective] if self.objective else [])]

    @property
    def ranks(self) -> Ints:
        """What the form had best be sorted by."""
        ideals = (each.ideal_ranks(self.form) for each in self.objectives)
        return self.form.levels(next((each for each in ideals if each is not None), None))


class _Moves(NamedTuple):
    """`swap` has the two columns in `Swaps` of a move that exchanges items, else -1."""

    order: Ints
    breaks: Mask
    swap: Ints
    cost: Floats


class OrderSearch:
    """Takes the best of many random moves at each step, and never returns to a state.

    A constraint that stays violated weighs more and more, until the search breaks out.
    """

    def __init__(
        self, task: OrderingProblem, clock: Clock, random: RandomState, swaps: Swaps | None = None
    ) -> None:
        self.task, self.form, self.pool = task, task.form, task.form.pool
        self.clock, self.random, self.swaps = clock, random, swaps
        self.hard = [each for each in self.form.on_order if each.is_hard]
        self.is_paged = bool(self.form.on_pages or self.form.budget)
        self.keeps = any(each.keeps_stimuli for each in task.objectives)
        self.ranks, self.levels = task.ranks, self.form.levels()
        self.salt = random.randint(1, 2**30, size=self.form.length).astype(np.int64)
        self._swap_costs: tuple[Ints, Floats] | None = None

    def run(self, order: Ints, steps: int) -> Layout | None:
        """Stops after that many steps with no better form. `latest` is where it then stood."""
        breaks = np.zeros(len(order), bool)
        batch = self._batch(order[None], breaks[None])
        violations = self._violations(batch)[:, 0]
        weights = np.ones(len(violations))
        best: tuple[float, Ints, int | None] | None = None
        visited = {int(self._hashes(order[None], breaks[None])[0])}
        row, left = 0, steps
        while True:
            is_met = not violations[:-1].any() and (not self.swaps or self.swaps.is_met)
            if is_met and (best is None or violations[-1] < best[0] - TOLERANCE):
                best = violations[-1], order, int(batch.pages[row]) if self.is_paged else None
                left = steps
            if left == 0 or (is_met and not violations[-1]):
                self.latest = order
                return best and paginate(self.form, best[1], best[2])
            left -= 1
            self.clock.check()
            options = self._moves(order, breaks, batch.page[row] if self.is_paged else None)
            tried = self._batch(options.order, options.breaks)
            table = self._violations(tried)
            costs = (weights[:, None] * table).sum(axis=0) + options.cost
            pick = self._first_new(costs, options, visited)
            if pick is None or costs[pick] >= (weights * violations).sum() - TOLERANCE:
                self._raise_weights(weights, violations, is_met)
            if pick is not None:
                order, breaks = options.order[pick], options.breaks[pick]
                batch, row, violations = tried, pick, table[:, pick]
                if self.swaps and options.swap[pick, 0] >= 0:
                    self.swaps.swap(*options.swap[pick])
                    self._swap_costs = None

    def _raise_weights(self, weights: Floats, violations: Floats, is_met: bool) -> None:
        weights[:-1] += violations[:-1] > 0
        weights[-1] += 1 if is_met else 0.25 * (violations[-1] > 0)
        if weights.max() > PARAMETERS.most_weight:
            weights[:] = np.ceil(weights / 2)
        if self.swaps and not self.swaps.is_met:
            self.swaps.raise_weights()
            self._swap_costs = None

    def _hashes(self, order: Ints, breaks: Mask) -> Ints:
        return ((2 * order + breaks) * self.salt).sum(axis=1)

    def _first_new(self, costs: Floats, options: _Moves, visited: set[int]) -> int | None:
        shuffled = self.random.permutation(len(costs))
        best = shuffled[np.argsort(costs[shuffled], kind="stable")[:_SHORTLIST]]
        hashes = self._hashes(options.order[best], options.breaks[best]).tolist()
        for pick, state in zip(best.tolist(), hashes, strict=True):
            if state not in visited:
                visited.add(state)
                return pick
        return None

    def _batch(self, order: Ints, breaks: Mask) -> Batch:
        if self.is_paged:
            return flow(self.form, order, breaks, self.keeps)
        return Batch(self.pool, order, self.form.longest)

    def _violations(self, batch: Batch) -> Floats:
        """A row for each hard constraint and limit, and a last one for the objective."""
        task, form = self.task, self.form
        rows = [each.violation(batch) for each in self.hard]
        rows += [each.excess(form, batch, limit) for each, limit in task.limits.items()]
        none = np.zeros(len(batch.order))
        rows.append(task.objective.excess(form, batch, task.wanted) if task.objective else none)
        return np.array(rows, float)

    def _moves(self, order: Ints, breaks: Mask, page: Ints | None) -> _Moves:
        length, number = len(order), PARAMETERS.neighbours
        toggles = length if self.form.on_pages else 0
        reordered = moves.neighbours(self.pool, order, page, self.levels, number, self.random)
        orders = np.concatenate([np.tile(order, (toggles + 1, 1)), reordered])
        swap, cost = np.full((len(orders), 2), -1), np.zeros(len(orders))
        if self.swaps:
            parts = zip((orders, swap, cost), self._exchanges(self.swaps, order), strict=True)
            orders, swap, cost = map(np.concatenate, parts)
        all_breaks = np.tile(breaks, (len(orders), 1))
        all_breaks[:toggles] ^= np.eye(toggles, length, dtype=bool)
        return _Moves(orders, all_breaks, swap, cost)

    def _exchanges(self, swaps: Swaps, order: Ints) -> tuple[Ints, Ints, Floats]:
        """Orders with one item exchanged within its section, drawn from the cheapest exchanges."""
        pool, random, number = self.pool, self.random, PARAMETERS.neighbours
        if self._swap_costs is None:
            leaving = swaps.inside[swaps.size[swaps.inside] == 1]
            table, sections = swaps.changes(leaving)[:, :-1], pool.section[swaps.items]
            table[:, swaps.size[:-1] > 1] = np.inf
            if len(pool.sections) > 1:
                table[sections[leaving, None] != sections] = np.inf
            self._swap_costs = leaving, table.ravel()
        leaving, costs = self._swap_costs
        if len(costs) > 20 * number:
            cheapest = np.flatnonzero(costs <= costs.min() + 0.25)
            cheapest = cheapest[random.randint(len(cheapest), size=number // 3)]
            drawn = np.concatenate([cheapest, random.randint(len(costs), size=10 * number)])
        else:
            drawn = random.permutation(len(costs))
        drawn = drawn[np.argsort(costs[drawn], kind="stable")[:number]]
        drawn = drawn[np.isfinite(costs[drawn])]
        place, column = np.divmod(drawn, swaps.empty)
        places = (order == swaps.items[leaving[place]][:, None]).argmax(axis=1)
        entering = swaps.items[column]
        orders = np.tile(order, (len(drawn), 1))
        orders[np.arange(len(drawn)), places] = entering
        targets = moves.landing_places(pool, order, places, entering, self.ranks, random)
        parts = (
            moves.shifted(orders, places, targets),
            np.stack([leaving[place], column], 1),
            costs[drawn],
        )
        if not self.form.has_sets:
            return parts
        sets = np.sort(pool.stimulus[parts[0]], axis=1)
        count = (np.diff(sets, axis=1, prepend=-1) != 0).sum(axis=1)
        whole = pool.opens_set(parts[0]).sum(axis=1) == count
        if self.is_paged and pool.set_shape.any():
            whole &= count == pool.opens_set(order).sum()
        return parts[0][whole], parts[1][whole], parts[2][whole]
