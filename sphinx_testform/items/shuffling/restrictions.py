"""The restrictions on which of an item's options may change places.

The rules go by structure where they can, and err towards keeping an option where it was put.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sphinx_testform.items.item import BLANK, Item
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling import words
from sphinx_testform.items.shuffling.citations import Harm, ItemTexts, find_citations
from sphinx_testform.items.shuffling.stock_options import is_wording

_GRAVEST_FIRST: tuple[Harm, ...] = ("sure", "possible", "none")
# The most characters that negating a word adds to it, as "in" does to "correct".
_LONGEST_NEGATION = 6
_FULL_STOPS = (".", "。", "।")
_QUESTION_OR_ELLIPSIS = re.compile(r"[?？؟]|\.\.")
# A quantity has a digit or a formula, and few words beside it: "12 square metres".
_DIGIT_OR_FORMULA = re.compile(r"[\d§]")
_WORD = re.compile(r"[^\W\d]{2,}")
_MOST_UNIT_WORDS = 2


@dataclass(frozen=True, slots=True)
class Restriction:
    """A reason why some options keep their places, and the harm that moving them would do.

    `options` holds their indexes. It is `by_letter` if the item names its options as A, B, C.
    """

    options: frozenset[int]
    reason: str
    harm: Harm
    by_letter: bool = False


def find_restrictions(item: Item) -> tuple[Restriction, ...]:
    """Every reason why some or all of an item's options keep their places."""
    indexes = range(len(item.options))
    from_texts = _find_text_restrictions(item.options, item.stem, item.rationale, item.key)
    if not item.shuffle:
        return (Restriction(frozenset(indexes), "it has shuffle: no", "sure"), *from_texts)
    has_keys_in_parts = item.layout and item.layout.shares_options
    if not item.key and not has_keys_in_parts:
        return (Restriction(frozenset(indexes), "it has no key", "sure"), *from_texts)
    if item.stock_options:
        stock = frozenset(indexes[-item.stock_options :])
        return (*from_texts, Restriction(stock, "many items of the bank end the same way", "none"))
    return from_texts


def find_movable_options(item: Item) -> tuple[int, ...]:
    """The indexes of the options that may be shuffled among themselves."""
    fixed: set[int] = set()
    for restriction in find_restrictions(item):
        fixed |= restriction.options
    movable = tuple(index for index in range(len(item.options)) if index not in fixed)
    return movable if len(movable) > 1 else ()


def find_broken_restriction(item: Item, order: str) -> Restriction | None:
    """The gravest restriction that printing the bank's letters in this order goes against."""
    moved = {index for index, letter in enumerate(order) if OPTION_LETTERS.find(letter) != index}
    broken = [restriction for restriction in find_restrictions(item) if restriction.options & moved]
    return min(broken, key=lambda restriction: _GRAVEST_FIRST.index(restriction.harm), default=None)


def find_letter_citation(item: Item) -> str | None:
    """Words that say where the item or a part names options as A, B, C, if it does.

    Such a text is wrong under any other labels.
    """
    restrictions = list(find_restrictions(item))
    for part in item.parts:
        restrictions += _find_text_restrictions(part.options, part.stem, "", part.key)
    for restriction in restrictions:
        if restriction.by_letter:
            return restriction.reason
    return None


@lru_cache(maxsize=4096)
def _find_text_restrictions(
    options: tuple[str, ...], stem: str, rationale: str, key: str
) -> tuple[Restriction, ...]:
    """The restrictions that follow from the texts of an item or a part."""
    if len(options) < 2:
        return ()
    texts = ItemTexts(options, stem, rationale)
    all_options = frozenset(range(len(options)))
    restrictions = [
        Restriction(all_options, citation.reason, citation.harm, citation.by_letter)
        for citation in find_citations(texts, key)
    ]
    if _is_yes_or_no(texts.options, stem):
        reason = "its options are a pair such as True and False"
        restrictions.append(Restriction(all_options, reason, "none"))
    restrictions += _find_anchored_options(texts)
    return tuple(restrictions)


def _find_anchored_options(texts: ItemTexts) -> Iterator[Restriction]:
    """The restrictions that single options make, which leave the earlier ones free.

    An option such as "All of the above" changes its meaning if a later one moves above it.
    """
    count = len(texts.options)
    for index, option in enumerate(texts.typed_options):
        name = f"option {OPTION_LETTERS[index]}"
        this_and_later = frozenset(range(index, count))
        if words.UNCHANGED.fullmatch(option):
            yield Restriction(frozenset({index}), f"{name} stands for the text as it is", "sure")
        elif words.ABOUT_THE_OTHERS.search(option):
            yield Restriction(this_and_later, f"{name} is about the others", "sure")
        elif index > 1 and words.PERHAPS_ABOUT_THE_OTHERS.search(option):
            yield Restriction(this_and_later, f"{name} may be about the others", "possible")
    *earlier_options, last_option = texts.options
    if count > 2 and is_wording(last_option) and all(map(_is_quantity, earlier_options)):
        yield Restriction(frozenset({count - 1}), "only its last option is in words", "none")


def _is_quantity(option: str) -> bool:
    """Whether an option is a number or a formula, with at most a unit."""
    return bool(_DIGIT_OR_FORMULA.search(option)) and len(_WORD.findall(option)) <= _MOST_UNIT_WORDS


def _is_yes_or_no(options: Sequence[str], stem: str) -> bool:
    """Whether the options are a pair such as True and False.

    A known pair may have a third option, such as "Not given".
    """
    if len(options) > 3:
        return False
    shorter, longer = sorted(map(words.normalize_word, options[:2]), key=len)
    if frozenset((shorter, longer)) in words.YES_NO_PAIRS:
        return True
    if len(options) > 2 or not all(map(is_wording, options)) or len(shorter.split()) > 1:
        return False
    is_negation = shorter in longer and len(longer) - len(shorter) <= _LONGEST_NEGATION
    # One word each, after a statement, is a verdict on that statement.
    return is_negation or (" " not in longer and _is_statement(stem))


def _is_statement(stem: str) -> bool:
    """Whether a stem is a whole sentence that neither asks nor leaves a blank."""
    if not stem.endswith(_FULL_STOPS):
        return False
    return not _QUESTION_OR_ELLIPSIS.search(stem) and not BLANK.search(stem)
