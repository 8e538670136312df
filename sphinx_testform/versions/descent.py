"""A local search that leads away from a form, through orders and keys that meet its rules.

An *order* is an array with one of the pool's items at each position. The pool has a copy of an
item for each key that it can have, so an order sets the keys too. `breaks` marks the positions
before which a page break is forced.

Keys change here only to let items move. `key_search.py` chooses them once the order is settled.
"""

from enum import IntEnum

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.flow import flow
from sphinx_testform.assembly.objectives import Inversions
from sphinx_testform.assembly.page_breaks import paginate, repaginate
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.precision import COST_DECIMALS
from sphinx_testform.assembly.search import moves
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.assembly.search.parameters import ORDERING
from sphinx_testform.assembly.search.tidying import set_order
from sphinx_testform.assembly.solution import Batch, Layout
from sphinx_testform.versions.likeness import Likeness

# Steps without a gain after which the search ends: while anything can be copied, and after that.
_PATIENCE = 40
_PATIENCE_FOR_LOOKS = 12
# A short form has few orders, so its patience is no more than this for each item.
_PATIENCE_PER_ITEM = 2
_NO_STEP_LIMIT = 10**6
# A copy is picked by a random number below this, modulo the number of the item's copies.
_COPY_DRAW_LIMIT = 2**30


class _Tier(IntEnum):
    """The parts of a version's cost, most important first. Costs are compared tier by tier."""

    # A version that may be printed has no cost in these.
    HARD_RULES = 0
    REPEATS = 1  # The order is that of another version.
    SET_ORDER = 2  # Sets are further from their natural order than on the form.
    PAGES = 3  # There are more pages than the form has.
    # These are always worked on, however little time is left.
    SAME_ITEM = 4  # Items stand where they do in other versions.
    SOFT_RULES = 5  # Soft rules are missed by more than on the form.
    # The rest is given up when time is short.
    SAME_KEY = 6  # Other versions give away keys that cannot be shuffled.
    # These are only about looks: they do not help anyone to copy.
    IDEAL_ORDER = 7
    SAME_NEIGHBOURS = 8


# One number for each tier.
Cost = tuple[float, ...]


def _has_cost_before(cost: Cost, tier: _Tier) -> bool:
    """Whether any tier that is more important than this one has a cost."""
    return any(cost[:tier])


class Descent:
    """A search that takes the best of many random moves at each step, and visits nothing twice.

    With less than `reserved_seconds` left, it no longer works on keys and looks. After
    `most_steps`, it goes on only to make a version that may be printed.
    """

    def __init__(
        self, incumbent: Incumbent, likeness: Likeness, base_layout: Layout, has_key_rules: bool
    ) -> None:
        self.incumbent = incumbent
        self.likeness = likeness
        self.base_layout = base_layout
        self.form = likeness.form
        self.pool = base_layout.pool
        self._has_key_rules = has_key_rules
        self.reserved_seconds = 0.0
        self.most_steps = _NO_STEP_LIMIT

        objectives = incumbent.problem.objectives
        self._ideal_orders = [goal for goal in objectives if isinstance(goal, Inversions)]
        self.set_order = set_order(self.pool.natural_ranks, self.pool.stimulus, 1)
        self._sort_ranks = self.form.sort_ranks()
        constraints = self.form.constraints
        self._soft_constraints = [
            constraint for constraint in constraints if not constraint.is_hard
        ]
        self._hard_constraints = [constraint for constraint in constraints if constraint.is_hard]

        # The copies of one item are next to each other in `_allowed_copies`.
        self._allowed_copies = np.flatnonzero(self.form.allowed)
        self._copy_counts = np.bincount(self.pool.origin[self._allowed_copies])

        # A version has a cost in these only as far as it is worse than its form.
        self._base_soft_violation = self._measure_soft_violation(base_layout.batch)[0]
        self.base_set_disorder = self._measure_set_disorder(base_layout.batch)[0]

    @property
    def random(self) -> RandomState:
        """The generator of the version at hand. The family replaces it for each version."""
        return self.incumbent.random

    def compute_cost(self, layout: Layout) -> Cost:
        """Return a layout's cost in each tier. A lower tuple is a better version."""
        return tuple(self._compute_costs(layout.batch)[:, 0].tolist())

    def is_flawless(self, layout: Layout) -> bool:
        """Whether nothing but a layout's looks could be improved."""
        return not _has_cost_before(self.compute_cost(layout), _Tier.IDEAL_ORDER)

    def improve(self, start: Layout) -> Layout:
        """Return the best layout that the search passes, which is `start` if none is better."""
        all_positions = np.ones(self.form.length, bool)
        order, pages = self._walk(start, all_positions)
        layout = paginate(self.form, order, max(pages, self.base_layout.pages))
        return self._choose_better(start, layout)

    def improve_positions(self, start: Layout, free: Mask) -> Layout:
        """Return the best layout that differs from `start` in items and keys only where `free`."""
        order, _ = self._walk(start, free)
        has_moved_items = (self.pool.origin[order] != self.pool.origin[start.order]).any()
        if start.pages and has_moved_items:
            layout = repaginate(self.form, order, start.batch.page[0].tolist())
        else:
            layout = Layout(self.pool, order, start.spots)
        return self._choose_better(start, layout)

    def _choose_better(self, start: Layout, candidate: Layout | None) -> Layout:
        """Return the candidate if there is one and it costs less, or else `start`."""
        if candidate is None:
            return start
        return min(start, candidate, key=self.compute_cost)

    def _walk(self, start: Layout, free: Mask) -> tuple[Ints, int]:
        """Search from `start`, and return the best order that is passed and its number of pages.

        Each step goes to the best neighbour that is not yet visited, even if that is worse.
        """
        on_paper = bool(start.pages)
        order = start.order
        breaks = self._find_page_breaks(start)
        item_pages = start.batch.page[0] if on_paper else None
        visited = {_encode_state(order, breaks)}

        best_cost = self.compute_cost(start)
        best_order = order
        best_page_count = start.pages
        steps_without_gain = 0
        while steps_without_gain < self._choose_patience(best_cost, steps=len(visited)):
            self.incumbent.clock.check()
            steps_without_gain += 1

            orders, breaks_by_order = self._draw_neighbours(order, breaks, item_pages, free)
            if on_paper:
                batch = flow(self.form, orders, breaks_by_order)
            else:
                batch = Batch(self.pool, orders, start.sizes)
            costs = self._compute_costs(batch)
            chosen = self._choose_neighbour(orders, breaks_by_order, costs, visited)
            if chosen is None:
                break

            order = orders[chosen]
            breaks = breaks_by_order[chosen]
            item_pages = batch.page[chosen] if on_paper else None
            visited.add(_encode_state(order, breaks))
            cost = tuple(costs[:, chosen].tolist())
            if cost < best_cost:
                best_cost = cost
                best_order = order
                best_page_count = int(batch.pages[chosen]) if on_paper else 0
                steps_without_gain = 0
        return best_order, best_page_count

    def _find_page_breaks(self, layout: Layout) -> Mask:
        """Return the positions that start a page, or none if no rule is about pages."""
        breaks = np.zeros(len(layout.order), bool)
        if self.form.on_pages:
            batch = layout.batch
            breaks[1:] = batch.opening[0, 1:] > batch.last_page[0, :-1]
        return breaks

    def _choose_neighbour(
        self, orders: Ints, breaks_by_order: Mask, costs: Floats, visited: set[bytes]
    ) -> int | None:
        """Return the index of the cheapest neighbour not yet visited. Chance breaks ties."""
        tie_breakers = self.random.permutation(len(orders))
        # The last key of `lexsort` is the most important one.
        ranking = np.lexsort((tie_breakers, *costs[::-1]))
        for index in ranking.tolist():
            if _encode_state(orders[index], breaks_by_order[index]) not in visited:
                return index
        return None

    def _choose_patience(self, best_cost: Cost, steps: int) -> int:
        """Return how many steps without a gain the search may take. At 0 it stops at once."""
        is_printable = not _has_cost_before(best_cost, _Tier.SAME_ITEM)
        if is_printable and steps > self.most_steps:
            return 0
        if not any(best_cost):
            return 0
        is_good_enough = not _has_cost_before(best_cost, _Tier.SAME_KEY)
        if is_good_enough and self.incumbent.clock.left < self.reserved_seconds:
            return 0
        has_flaws = _has_cost_before(best_cost, _Tier.IDEAL_ORDER)
        patience = _PATIENCE if has_flaws else _PATIENCE_FOR_LOOKS
        return min(patience, _PATIENCE_PER_ITEM * self.form.length)

    def _compute_costs(self, batch: Batch) -> Floats:
        """Return the costs of a batch, by tier and order."""
        likeness = self.likeness
        orders = batch.order
        costs = np.zeros((len(_Tier), len(orders)))

        for constraint in self._hard_constraints:
            costs[_Tier.HARD_RULES] += constraint.violation(batch)
        costs[_Tier.REPEATS] = likeness.find_repeats(orders)
        extra_disorder = self._measure_set_disorder(batch) - self.base_set_disorder
        costs[_Tier.SET_ORDER] = np.maximum(extra_disorder, 0)
        if self.base_layout.pages:
            costs[_Tier.PAGES] = np.maximum(batch.pages - self.base_layout.pages, 0)

        costs[_Tier.SAME_ITEM] = likeness.count_same_items(orders)
        extra_violation = self._measure_soft_violation(batch) - self._base_soft_violation
        costs[_Tier.SOFT_RULES] = np.maximum(extra_violation, 0)
        costs[_Tier.SAME_KEY] = likeness.count_same_keys(orders)

        for ideal_order in self._ideal_orders:
            costs[_Tier.IDEAL_ORDER] += ideal_order.of_order(self.form, batch)
        costs[_Tier.SAME_NEIGHBOURS] = likeness.count_same_neighbours(orders)
        return costs.round(COST_DECIMALS)

    def _measure_set_disorder(self, batch: Batch) -> Floats:
        """Return, by order, how many pairs of items in a set are out of their natural order."""
        if not self.form.has_sets:
            return np.zeros(len(batch.order))
        return self.set_order.of_order(self.form, batch)

    def _measure_soft_violation(self, batch: Batch) -> Floats:
        """Return, by order, the weighted sum of the soft constraints' violations."""
        total = np.zeros(len(batch.order))
        for constraint in self._soft_constraints:
            total += (constraint.weight or 0) * constraint.violation(batch)
        return total

    def _draw_neighbours(
        self, order: Ints, breaks: Mask, item_pages: Ints | None, free: Mask
    ) -> tuple[Ints, Mask]:
        """Return random neighbours of an order, and the breaks of each.

        They have items moved, keys changed, or page breaks changed.
        """
        orders = self._draw_reorderings(order, item_pages, free)
        can_change_keys = len(self._allowed_copies) > len(order)
        # Rules about keys may allow a move only if a key changes with it. And where nothing can
        # move, only a new key makes a new version.
        if can_change_keys and (self._has_key_rules or self.likeness.find_repeats(order[None])[0]):
            sample = self.random.randint(len(orders), size=ORDERING.neighbours // 3)
            unmoved = np.tile(order, (ORDERING.neighbours // 6, 1))
            with_new_keys = np.concatenate([orders[sample], unmoved])
            self._change_keys(with_new_keys, np.flatnonzero(free))
            orders = np.concatenate([orders, with_new_keys])

        breaks_by_order = np.tile(breaks, (len(orders), 1))
        if self.form.on_pages and free.all():
            # Every third neighbour has no forced breaks.
            breaks_by_order[1::3] = False
            # For each position, the present order with the break there added or taken away.
            toggled_breaks = breaks ^ np.eye(len(order), dtype=bool)
            orders = np.concatenate([orders, np.tile(order, (len(order), 1))])
            breaks_by_order = np.concatenate([breaks_by_order, toggled_breaks])
        return orders, breaks_by_order

    def _draw_reorderings(self, order: Ints, item_pages: Ints | None, free: Mask) -> Ints:
        """Return the order itself, then random moves of its free items that keep sets whole."""
        pool = self.pool
        if not free.all():
            item_pages = None  # Whole pages cannot move.
        moved = moves.draw_neighbours(
            pool, order[free], item_pages, self._sort_ranks, ORDERING.neighbours, self.random
        )
        orders = np.tile(order, (len(moved) + 1, 1))
        orders[1:, free] = moved
        keeps_sets_whole = pool.opens_set(orders).sum(axis=1) == pool.opens_set(order).sum()
        return orders[keeps_sets_whole]

    def _change_keys(self, orders: Ints, positions: Ints) -> None:
        """Give each order a random key at one of these positions, in place.

        Every other order gets one at a second position too.
        """
        first_copies = np.cumsum(self._copy_counts) - self._copy_counts
        every_row = np.arange(len(orders))
        every_other_row = np.arange(0, len(orders), 2)
        for rows in (every_row, every_other_row):
            columns = positions[self.random.randint(len(positions), size=len(rows))]
            origins = self.pool.origin[orders[rows, columns]]
            draws = self.random.randint(_COPY_DRAW_LIMIT, size=len(rows))
            offsets = draws % self._copy_counts[origins]
            orders[rows, columns] = self._allowed_copies[first_copies[origins] + offsets]


def _encode_state(order: Ints, breaks: Mask) -> bytes:
    """Return an order and its breaks in a form that a set can hold."""
    return order.tobytes() + breaks.tobytes()
