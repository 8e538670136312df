"""Marks answers that may be given in any order, where each key counts once."""

import math
from collections.abc import Sequence
from functools import lru_cache

# A row for each entry, with the share of the points that it would earn against each key.
Credits = tuple[tuple[float, ...], ...]


@lru_cache(maxsize=4096)
def pair_with_keys(credits: Credits) -> tuple[int, ...]:
    """The index of the key that marks each entry, in a pairing that earns the most.

    This is the assignment problem. Entries are added one at a time, each along the best augmenting
    path, which the Bellman-Ford algorithm finds. Among equal paths the first key wins, so that of
    two equal entries the first is the right one.
    """
    entry_by_key: dict[int, int] = {}
    for entry in range(len(credits)):
        gains, previous_keys = _find_best_paths(credits, entry, entry_by_key)
        free_keys = [key for key in range(len(credits)) if key not in entry_by_key]
        key = max(free_keys, key=gains.__getitem__)
        while (previous_key := previous_keys[key]) is not None:
            entry_by_key[key] = entry_by_key[previous_key]
            key = previous_key
        entry_by_key[key] = entry
    return tuple(sorted(entry_by_key, key=entry_by_key.__getitem__))


def _find_best_paths(
    credits: Credits, entry: int, entry_by_key: dict[int, int]
) -> tuple[Sequence[float], Sequence[int | None]]:
    """For each key, the most that a new entry can add on a path to it, and the key before it.

    On a path, the new entry takes a key, whose holder takes another, and so on.
    """
    gains = list(credits[entry])
    previous_keys: list[int | None] = [None] * len(credits)
    has_improved = True
    while has_improved:
        has_improved = False
        for held_key, holder in entry_by_key.items():
            without_holder = gains[held_key] - credits[holder][held_key]
            for key, credit in enumerate(credits[holder]):
                gain = without_holder + credit
                if gain > gains[key] and not math.isclose(gain, gains[key], abs_tol=1e-12):
                    gains[key], previous_keys[key] = gain, held_key
                    has_improved = True
    return gains, previous_keys
