"""The orders in which an item's options may be printed."""

from collections.abc import Sequence
from itertools import combinations

from numpy.random import RandomState

from sphinx_testform.bank.model import OPTION_LETTERS, Item
from sphinx_testform.bank.shuffling import movable_options

# Multiple response can have hundreds of keys, and a few are choice enough.
_MOST_KEYS = 12
_DRAWS = 20


def _movable_letters(item: Item) -> list[str]:
    return [OPTION_LETTERS[index] for index in movable_options(item)]


def possible_keys(item: Item) -> list[str]:
    if not (movable := _movable_letters(item)):
        return []
    fixed = [letter for letter in item.key if letter not in movable]
    choices = list(combinations(movable, len(item.key) - len(fixed)))
    spread = choices[:: -(-len(choices) // _MOST_KEYS)]
    return ["".join(sorted([*fixed, *letters])) for letters in spread]


def is_allowed(item: Item, options: str) -> bool:
    letters, movable = OPTION_LETTERS[: len(item.options)], _movable_letters(item)
    return sorted(options) == list(letters) and all(
        shown == letter or letter in movable for shown, letter in zip(options, letters, strict=True)
    )


def shuffled(item: Item, key: str, others: Sequence[str | None], random: RandomState) -> str | None:
    """An order of the options that prints this key, and is unlike their order in the others."""
    if not (movable := _movable_letters(item)):
        return None
    letters = OPTION_LETTERS[: len(item.options)]
    taken = [options or letters for options in others]

    def draw() -> str:
        deck = [movable[index] for index in random.permutation(len(movable))]
        piles = {right: [c for c in deck if (c in item.key) == right] for right in (True, False)}
        return "".join(piles[at in key].pop() if at in movable else at for at in letters)

    def likeness(options: str) -> tuple[bool, int]:
        same = sum(a == b for other in taken for a, b in zip(options, other, strict=True))
        return options in taken, same

    best = min((draw() for _ in range(_DRAWS)), key=likeness)
    return None if best == letters else best
