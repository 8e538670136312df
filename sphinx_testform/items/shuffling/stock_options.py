"""Options that a bank uses again and again, which tells their role in any language."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from sphinx_testform.items.item import Item

_LEAST_STOCK_USES = 4


def with_stock_options(items: Mapping[str, Item]) -> dict[str, Item]:
    """Marks what the bank as a whole shows to be its "True/False" or its "None of the above"."""
    keys_of_pair: dict[tuple[str, ...], set[str]] = defaultdict(set)
    endings: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    openings: set[str] = set()
    for item in items.values():
        if len(item.options) == 2:
            keys_of_pair[item.options].add(item.key)
        elif item.options:
            openings.update(item.options[:2])
            for option in item.options[2:][-2:]:
                endings[option].add(item.options[:2])
    stock = {
        option
        for option, uses in endings.items()
        if len(uses) >= _LEAST_STOCK_USES and option not in openings and is_wording(option)
    }
    marked = dict(items)
    for item in items.values():
        if len(item.options) == 2:
            is_pair = keys_of_pair[item.options] >= {"A", "B"}
            count = 2 * (is_pair and all(map(is_wording, item.options)))
        elif item.options and item.options[-1] in stock:
            count = 1 + (item.options[-2] in stock)
        else:
            continue
        if count:
            marked[item.id] = replace(item, stock_options=count)
    return marked


def is_wording(option: str) -> bool:
    letters = sum(map(str.isalpha, option))
    return not re.search(r"[\d$§]", option) and letters > option.isascii()
