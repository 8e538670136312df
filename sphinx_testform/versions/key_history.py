"""The keys of the versions so far, and what it costs a new version to share them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from math import ceil, floor, sqrt

import numpy as np

from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.likeness import count_lucky_guesses, list_printed_keys
from sphinx_testform.items.item import Item
from sphinx_testform.versions.likeness import LEAST_SHARE_KEPT_OF_TWO, MOST_VERSIONS_COMPARED


@dataclass(frozen=True)
class Tallies:
    """Counts that should stay within limits, such as the keys shared with one other version.

    `amounts` is by variant and count: what choosing that variant adds to the count.
    """

    amounts: Floats
    limits: Floats


class KeyHistory:
    """The keys that each version prints, as numbers, by item and by position.

    A *variant* is an item with one of the ways to print its key. Items are numbered as in the pool.
    The keys of an item are a row with one number for each answer, filled up with `NONE`.
    """

    def __init__(self, items: Sequence[Item], variant_counts: Ints) -> None:
        """Start with no version. `variant_counts` says in how many ways each item can print."""
        self._items = items
        self._item_numbers = {item.id: number for number, item in enumerate(items)}
        answer_counts = np.array([len(list_printed_keys(item, None)) for item in items])
        self._width = max(int(answer_counts.max()), 1)
        self._key_numbers: dict[str, int] = {}
        self._rows: dict[tuple[int, str | None], list[int]] = {}
        self._keys_by_item: list[Ints] = []
        self._keys_by_position: list[Ints] = []
        # By version and position, whether the item there has two possible keys.
        self._two_key_positions: list[Mask] = []

        # An item with two possible keys is counted apart. If its key always changed, a neighbour
        # could take the other letter.
        self._has_two_keys = variant_counts == 2
        two_key_answers = int(answer_counts[self._has_two_keys].sum())
        self._most_kept_of_two = two_key_answers // 2
        self._least_kept_of_two = floor(LEAST_SHARE_KEPT_OF_TWO * two_key_answers)
        self._most_changed_of_two = two_key_answers - self._least_kept_of_two
        self._most_kept_of_rest = floor(count_lucky_guesses(items)) - self._most_kept_of_two

        # Keys that can move have a share of their own. If they made up for all the fixed keys,
        # they would hardly ever keep their letter, and a neighbour could rule it out.
        self._is_fixed = variant_counts == 1
        self._is_free = variant_counts > 2
        chance = count_lucky_guesses(list(compress(items, self._is_free)))
        self._most_kept_of_free = floor(chance)
        self._least_kept_of_free = min(ceil(chance - sqrt(chance)), self._most_kept_of_free)

    def number_keys(self, item_number: int, options: str | None) -> list[int]:
        """Return the row of an item's keys, with its options printed in this order."""
        if (item_number, options) not in self._rows:
            keys = list_printed_keys(self._items[item_number], options)
            row = [self._key_numbers.setdefault(key, len(self._key_numbers)) for key in keys]
            self._rows[item_number, options] = row + [NONE] * (self._width - len(row))
        return self._rows[item_number, options]

    def add(self, version: Form) -> None:
        """Record one more version. Of very many, the form itself and the latest are kept."""
        item_numbers = [self._item_numbers[id_] for id_ in version.ids]
        options = [placement.options for placement in version.items]
        keys = np.array(list(map(self.number_keys, item_numbers, options)))
        self._keys_by_position.append(keys)
        self._two_key_positions.append(self._has_two_keys[item_numbers])
        self._keys_by_item.append(keys[np.argsort(item_numbers)])
        if len(self._keys_by_item) > MOST_VERSIONS_COMPARED:
            del self._keys_by_item[1], self._keys_by_position[1], self._two_key_positions[1]

    def tally_shared_keys(self, items: Ints, positions: Ints, keys: Ints) -> Tallies:
        """Return the keys that variants share with each version, and the limits that chance sets.

        The arguments give each variant's item, position and keys.
        """
        by_item = _count_equal_keys(np.array(self._keys_by_item)[:, items], keys)
        by_position = _count_equal_keys(np.array(self._keys_by_position)[:, positions], keys)
        has_two_keys: Mask = self._has_two_keys[items, None]
        is_free: Mask = self._is_free[items, None]
        is_fixed = self._is_fixed[items]
        groups: list[tuple[Ints, Ints | int]] = [
            (by_item * is_free, self._limit_free_keys(by_item[is_fixed].sum(axis=0))),
            (by_position * is_free, self._limit_free_keys(by_position[is_fixed].sum(axis=0))),
            (-by_item * is_free, -self._least_kept_of_free),
        ]
        if has_two_keys.any():
            faces_two_keys = np.array(self._two_key_positions)[:, positions].T
            changed = (keys != NONE).sum(axis=1, keepdims=True) - by_position
            groups += [
                (by_item * has_two_keys, self._most_kept_of_two),
                (by_position * has_two_keys, self._most_kept_of_two),
                (-by_item * has_two_keys, -self._least_kept_of_two),
                (changed * has_two_keys * faces_two_keys, self._most_changed_of_two),
            ]
        amounts = np.hstack([counts for counts, _ in groups])
        limits = np.hstack([np.full(len(self._keys_by_item), limit) for _, limit in groups])
        return Tallies(amounts, limits)

    def _limit_free_keys(self, shared_fixed_keys: Ints) -> Ints:
        """Return, by version, the most keys with three or more variants that may be shared.

        They make up for the fixed keys only if they can do so without falling far below chance.
        """
        room = self._most_kept_of_rest - shared_fixed_keys
        can_make_up = room >= self._least_kept_of_free
        most = self._most_kept_of_free
        return np.where(can_make_up, np.minimum(room, most), most)


def _count_equal_keys(version_keys: Ints, variant_keys: Ints) -> Ints:
    """Return, by variant and version, how many answers have the same key in both."""
    return ((version_keys == variant_keys) & (variant_keys != NONE)).sum(axis=2).T
