"""How much a version has in common with the others, which is what a neighbour could copy."""

from collections.abc import Sequence
from math import floor

import numpy as np

from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask
from sphinx_testform.forms.likeness import count_lucky_guesses, list_printed_keys
from sphinx_testform.items.item import Item

# A new version's keys are compared with those of at most this many versions, one by one.
MOST_VERSIONS_COMPARED = 200
# Of the answers with two possible keys, at least this share keeps its key, and at most half.
LEAST_SHARE_KEPT_OF_TWO = 0.4


class _FixedKeys:
    """A group of items whose lettered keys no shuffle can change, and how often they may agree.

    `keys` is by copy, and `NONE` outside the group. Agreement is not pushed below chance, since a
    neighbour could then rule out the letters of the other versions.
    """

    def __init__(self, keys: Ints, most_same: int, most_different: int) -> None:
        self._keys = keys
        self._most_same = most_same
        self._most_different = most_different
        # For each key, by position and version, whether the version has it there.
        self._places_by_key: dict[int, Floats] = {}
        # Likewise, whether the version has any item of the group there.
        self._group_places: Floats = np.zeros((0, 0), np.float32)

    def compare_with(self, orders: Ints) -> None:
        """Set the versions that `measure_excess` compares with."""
        keys = self._keys[orders].T
        for key in set(self._keys.tolist()) - {NONE}:
            self._places_by_key[key] = (keys == key).astype(np.float32)
        self._group_places = (keys != NONE).astype(np.float32)

    def measure_excess(self, orders: Ints) -> Ints:
        """Return, by order, how far its agreement with the versions is outside the limits."""
        keys = self._keys[orders]
        compared = (keys != NONE).astype(np.float32) @ self._group_places
        same = np.zeros_like(compared)
        for key, places in self._places_by_key.items():
            same += (keys == key).astype(np.float32) @ places
        excess = np.maximum(same - self._most_same, 0)
        excess += np.maximum(compared - same - self._most_different, 0)
        # Squared, so that what cannot be avoided is spread over all the versions.
        return np.einsum("ij,ij->i", excess, excess).astype(int)


class Likeness:
    """The versions so far, as tables that score many candidate orders at once.

    `orders` are those versions, starting with the form itself. `keys` has a number for the printed
    key of each copy in the pool, or `NONE`. `items` are in the pool's order.

    The tables are by position and copy. `eligibility` says whether the copy may stand there.
    `same_item` and `same_key` say how many versions have its item, or its key, there. They count
    only what is avoidable: the least count of any copy that is eligible there is taken off.

    `same_key` counts only keys that are not a choice of letters, such as numbers. Letters that no
    shuffle can change are held to a chance share. The others are chosen once the order is settled.
    """

    def __init__(
        self, form: FormProblem, keys: Ints, items: Sequence[Item], base_order: Ints
    ) -> None:
        self.form = form
        self.keys = keys
        self.orders: list[Ints] = []
        self.eligibility = _find_eligibility(form, base_order)
        self._origin = form.pool.origin
        has_fixed_key = (np.bincount(self._origin, form.allowed) == 1)[self._origin]
        is_lettered = np.array([len(list_printed_keys(item, None)) == 1 for item in items])
        has_two_options = np.array([len(item.options) == 2 for item in items])[self._origin]
        self._is_key_counted = has_fixed_key & ~is_lettered[self._origin]
        has_fixed_letters = has_fixed_key & is_lettered[self._origin] & (keys != NONE)
        self._fixed_groups = []
        for is_member, least_share in (
            (has_fixed_letters & has_two_options, LEAST_SHARE_KEPT_OF_TWO),
            (has_fixed_letters & ~has_two_options, 0),
        ):
            if members := [items[number] for number in np.unique(self._origin[is_member])]:
                most_same = floor(count_lucky_guesses(members))
                most_different = len(members) - floor(least_share * len(members))
                group_keys = np.where(is_member, keys, NONE)
                self._fixed_groups.append(_FixedKeys(group_keys, most_same, most_different))
        self._item_counts = np.zeros(self.eligibility.shape, int)
        self._key_counts = np.zeros(self.eligibility.shape, int)
        # By two items, how often the second directly follows the first.
        self._follower_counts = np.zeros((form.length, form.length), int)
        self._order_bytes: set[bytes] = set()
        self.add(base_order)

    def add(self, order: Ints) -> None:
        """Record one more version, which later ones should be unlike."""
        self.orders.append(order)
        self._order_bytes.add(order.tobytes())
        items = self._origin[order]
        self._follower_counts[items[:-1], items[1:]] += 1
        self._item_counts += _find_equal_copies(self._origin, order)
        self._key_counts += _find_equal_copies(self.keys, order)
        self.same_item = self._subtract_unavoidable(self._item_counts)
        self.same_key = self._subtract_unavoidable(self._key_counts) * self._is_key_counted
        latest_orders = np.array(self.orders[-MOST_VERSIONS_COMPARED:])
        for group in self._fixed_groups:
            group.compare_with(latest_orders)

    def _subtract_unavoidable(self, counts: Ints) -> Ints:
        """Return a table less, at each position, the least count of any eligible copy."""
        eligible_counts = np.where(self.eligibility, counts, len(self.orders))
        unavoidable = eligible_counts.min(axis=1, keepdims=True)
        return np.maximum(counts - unavoidable, 0)

    def count_same_items(self, orders: Ints) -> Ints:
        """Return, by order, how often an item avoidably stands where another version has it."""
        return self._sum_over_positions(self.same_item, orders)

    def count_same_keys(self, orders: Ints) -> Ints:
        """Return, by order, how much the keys of other versions give away of its fixed keys."""
        counts = self._sum_over_positions(self.same_key, orders)
        for group in self._fixed_groups:
            counts += group.measure_excess(orders)
        return counts

    def _sum_over_positions(self, table: Ints, orders: Ints) -> Ints:
        return table[np.arange(self.form.length), orders].sum(axis=1)

    def find_repeats(self, orders: Ints) -> Mask:
        """Return, by order, whether it is that of a version so far."""
        return np.array([order.tobytes() in self._order_bytes for order in orders])

    def count_same_neighbours(self, orders: Ints) -> Ints:
        """Return, by order, how often an item follows the same item as in another version.

        After a mere shift, all of them do.
        """
        items = self._origin[orders]
        return self._follower_counts[items[:, :-1], items[:, 1:]].sum(axis=1)


def _find_eligibility(form: FormProblem, base_order: Ints) -> Mask:
    """Return, by position and copy, whether the copy may stand there in a version.

    A version has its form's items, so a sort fixes the rank at each position, unless a change of
    key can change an item's rank.
    """
    origin = form.pool.origin
    eligibility = form.position_eligibility.copy()
    base_copy_by_item = base_order[np.argsort(origin[base_order])]
    for constraint, ranks in form.sorts:
        has_base_rank = ranks == ranks[base_copy_by_item][origin]
        if has_base_rank[form.allowed].all():
            positions = constraint.places(form.longest).at
            eligibility[positions] &= ranks == ranks[base_order[positions], None]
    return eligibility


def _find_equal_copies(values: Ints, order: Ints) -> Mask:
    """Return, by position and copy, whether the copy has the value that the order has there."""
    return (values[order][:, None] == values) & (values != NONE)
