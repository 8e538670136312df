"""The orders in which an item's options may be printed."""

from collections.abc import Sequence

from numpy.random import RandomState

from sphinx_testform.assembly.keys import movable_letters, options_for
from sphinx_testform.items.item import OPTION_LETTERS, Item

_DRAWS = 20
# A new order is held against this many of the latest.
_REMEMBERED = 25


def is_allowed(item: Item, options: str) -> bool:
    letters, movable = OPTION_LETTERS[: len(item.options)], movable_letters(item)
    return sorted(options) == list(letters) and all(
        shown == letter or letter in movable for shown, letter in zip(options, letters, strict=True)
    )


def shuffled(item: Item, key: str, others: Sequence[str | None], random: RandomState) -> str | None:
    """An order of the options that prints this key, and is unlike their order in the others."""
    if not (movable := movable_letters(item)):
        return None
    letters = OPTION_LETTERS[: len(item.options)]
    taken = [options or letters for options in others[-_REMEMBERED:]]

    def likeness(options: str) -> tuple[bool, int]:
        same = sum(a == b for other in taken for a, b in zip(options, other, strict=True))
        return options in taken, same

    decks = random.rand(_DRAWS, len(movable)).argsort(axis=1).tolist()
    drawn = dict.fromkeys(options_for(item, key, [movable[n] for n in deck]) for deck in decks)
    best = min(drawn, key=likeness)
    return None if best == letters else best
