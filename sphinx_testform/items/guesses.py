"""What is guessed from a bank as a whole, and shapes the forms that are made from it.

A lock records these guesses, so that adding an item to the bank changes no locked form.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS

# An item without text is taken to have this many options, unless some key needs more.
USUAL_OPTION_COUNT = 4
# A bank favours one key if at least this many items have it, and more than this share of them.
_FAVOURED_KEY_COUNT = 4
_FAVOURED_KEY_SHARE = 0.6


@dataclass(frozen=True)
class BankGuesses:
    """The guesses about one bank."""

    # Whether the bank is written out. If not, a section's heading takes the `lines` it is given.
    has_text: bool = True
    # Whether its writers mostly put the key in one place, so that a bank's letter gives it away.
    favours_one_key: bool = False
    # The number of options that a screen offers for an item that has no text.
    option_count: int = USUAL_OPTION_COUNT

    @classmethod
    def from_items(cls, items: Collection[Item]) -> "BankGuesses":
        """Make the guesses from all of a bank's items."""
        has_text = any(item.has_text for item in items)
        return cls(has_text, has_favoured_key(items), count_options(items))

    def widen_for(self, items: Collection[Item]) -> "BankGuesses":
        """The same guesses, but for what an edit to one of these items has disproved."""
        return replace(
            self,
            has_text=self.has_text or any(item.has_text for item in items),
            option_count=max(self.option_count, count_options(items)),
        )


def has_favoured_key(items: Iterable[Item]) -> bool:
    """Whether one letter is the key to so many of these items that a candidate could tell it."""
    key_counts = Counter(item.key_for_rules for item in items if item.options and not item.parts)
    most = max(key_counts.values(), default=0)
    return most >= _FAVOURED_KEY_COUNT and most > _FAVOURED_KEY_SHARE * key_counts.total()


def count_options(items: Collection[Item]) -> int:
    """The number of options that holds the key of each of these items, and at least the usual."""
    # A fast path for large banks: few distinct keys have a later letter.
    later_letters = set(OPTION_LETTERS[USUAL_OPTION_COUNT:])
    later_keys = {key for key in {item.key for item in items} if later_letters.intersection(key)}
    count = USUAL_OPTION_COUNT
    for item in items if later_keys else ():
        if item.key in later_keys and item.response and item.response.key_places:
            count = max(count, max(item.response.key_places) + 1)
            later_keys.remove(item.key)
    return count
