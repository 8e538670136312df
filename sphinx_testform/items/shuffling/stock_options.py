"""Finds the options that a bank uses again and again, which tells their role in any language."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS

# A stock ending follows at least this many different pairs of opening options.
_LEAST_STOCK_USES = 4
# `§` stands for a picture or a formula in what `labels.extract_prose` returns.
_DIGIT_OR_FORMULA = re.compile(r"[\d$§]")


def mark_stock_options(items: Mapping[str, Item]) -> dict[str, Item]:
    """The items, with `stock_options` set on those that end in the bank's stock options.

    These are what the bank as a whole shows to be its "True/False" or its "None of the above".
    """
    stock_pairs = _find_stock_pairs(items.values())
    stock_endings = _find_stock_endings(items.values())
    marked_items = dict(items)
    for item in items.values():
        if len(item.options) == 2:
            count = 2 if item.options in stock_pairs else 0
        elif item.options and item.options[-1] in stock_endings:
            count = 2 if item.options[-2] in stock_endings else 1
        else:
            count = 0
        if count:
            marked_items[item.id] = replace(item, stock_options=count)
    return marked_items


def is_wording(option: str) -> bool:
    """Whether an option is in words, and is not a number, a formula or one ASCII letter."""
    if _DIGIT_OR_FORMULA.search(option):
        return False
    # Outside ASCII, one character can be a whole word.
    least_letters = 2 if option.isascii() else 1
    return sum(map(str.isalpha, option)) >= least_letters


def _find_stock_pairs(items: Collection[Item]) -> set[tuple[str, ...]]:
    """The pairs of options in words that some items key as A and others as B."""
    keys_by_pair: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for item in items:
        if len(item.options) == 2:
            keys_by_pair[item.options].add(item.key)
    return {
        pair
        for pair, keys in keys_by_pair.items()
        if keys >= {"A", "B"} and all(map(is_wording, pair))
    }


def _find_stock_endings(items: Collection[Item]) -> set[str]:
    """The options in words that are among the last two of many items, and the first two of none."""
    opening_options: set[str] = set()
    openings_by_ending: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for item in items:
        if len(item.options) == 2:
            continue
        opening = item.options[:2]
        opening_options.update(opening)
        later_options = item.options[2:]
        for ending in later_options[-2:]:
            openings_by_ending[ending].add(opening)
    return {
        ending
        for ending, openings in openings_by_ending.items()
        if len(openings) >= _LEAST_STOCK_USES
        and ending not in opening_options
        and is_wording(ending)
    }


def moves_stock_options(item: Item, orders: Iterable[str]) -> bool:
    """Whether any of these orders of the bank's letters moves one of the item's stock options."""
    count = len(item.options)
    stock_letters = OPTION_LETTERS[count - item.stock_options : count]
    return not all(order.endswith(stock_letters) for order in orders)
