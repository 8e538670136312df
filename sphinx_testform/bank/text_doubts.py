"""Finds what is missing from one item's stem, options and key, and what seems damaged in them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sphinx_testform.bank.columns.headers import OPTION_LISTS, POSSIBLE_OPTION_LISTS, is_text_column
from sphinx_testform.bank.columns.option_lists import is_option_label, parse_option_list
from sphinx_testform.common.diagnostics import Kind
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.common.values import as_number, format_value
from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.numbers import is_missing
from sphinx_testform.tables.table import is_mangled_date

# What a spreadsheet shows for a formula that fails, such as #NAME?.
_SHEET_ERROR = re.compile(r"#(?:NAME\?|VALUE!|REF!|DIV/0!|NUM!)")
# The replacement character, or UTF-8 that was read as Windows-1252, such as Ã© for é.
_GARBLED_TEXT = re.compile("\ufffd|Ã[\xa1-\xbf]|Â[\xa0-\xbf]|â€")
# The private characters that stand for the signs of fonts such as Symbol.
_SYMBOL_FONT_CHARACTER = re.compile("[\uf020-\uf0ff]")
# Such as right_option or model_solution.
_KEY_LIKE_COLUMN = re.compile(r"(?:^|_)(?:right|correct|answers?|ans|key|solution)(?:_|$)")
_STARTS_OF_OPTION_LIST = ("[", "{", "A.", "A)")
_SINGLE_LETTERS = frozenset(OPTION_LETTERS)


class TextDoubt(NamedTuple):
    """A doubt about one item. Items with the same `text` share a warning, each with its detail."""

    kind: Kind
    text: str
    detail: str = ""


def find_text_doubts(item: Item, expects_options: bool) -> Iterator[TextDoubt]:
    """Yield the doubts about an item that has text.

    `expects_options` says whether the bank has a column that is named as options often are.
    """
    if not item.parts:
        if item.options and not item.key:
            yield _describe_missing_key(item)
        if not item.stem and item.stimulus is None:
            yield TextDoubt(
                Kind.INCOMPLETE_ITEM,
                "Items have options but no stem. Add it, or name its column with "
                f"{cite_setting('columns: …')}",
            )
    if item.options:
        yield from _find_option_doubts(item)
    elif doubt := _find_sign_of_lost_options(item, expects_options):
        yield doubt
    yield from _find_damaged_text(item)


def _describe_missing_key(item: Item) -> TextDoubt:
    """The doubt about an item with options and no key, which offers a column that may hold it."""
    advice = "Give a key for"
    if column := _find_unread_key_column(item):
        setting = cite_setting(f"columns: {{{column}: key}}")
        advice = f'If the column "{column}" holds it, set {setting}. See'
    return TextDoubt(
        Kind.INCOMPLETE_ITEM,
        f"Items have options but no key, so the answer key will have gaps. {advice}",
    )


def _find_unread_key_column(item: Item) -> str | None:
    """The attribute with the shortest cell among those that are named like a key, or None."""
    names = [
        name for name in item.cells if not is_text_column(name) and _KEY_LIKE_COLUMN.search(name)
    ]
    return min(names, key=lambda name: (len(format_value(item.cells[name])), name), default=None)


def _find_option_doubts(item: Item) -> Iterator[TextDoubt]:
    """Yield the doubts about options that are repeated, alone, or turned into dates."""
    has_repeats = len(set(item.options)) < len(item.options)
    if has_repeats and _is_right_option_also_wrong(item):
        yield TextDoubt(
            Kind.INCOMPLETE_ITEM, "A wrong option reads the same as the right one. Change it in"
        )
    if len(item.options) == 1:
        yield TextDoubt(
            Kind.INCOMPLETE_ITEM,
            "Items have only one option, which will be printed. If it is the answer, make it the "
            "key; if not, add the others. See",
        )
    dates = [option for option in item.options if is_mangled_date(option)]
    if 0 < len(dates) < len(item.options):  # If all are dates, they are meant.
        yield TextDoubt(
            Kind.DAMAGED_TEXT,
            "A spreadsheet seems to have turned an option into a date. Retype",
            quote(dates[0]),
        )


def _is_right_option_also_wrong(item: Item) -> bool:
    """Whether an option outside the key has the same text as one in it."""
    lettered = list(zip(OPTION_LETTERS, item.options, strict=False))
    right_options = {option for letter, option in lettered if letter in item.key}
    wrong_options = {option for letter, option in lettered if letter not in item.key}
    return not right_options.isdisjoint(wrong_options)


def _find_sign_of_lost_options(item: Item, expects_options: bool) -> TextDoubt | None:
    """The doubt about an item that has no options, if it seems to have been meant to have some."""
    if expects_options and item.key in _SINGLE_LETTERS:
        return TextDoubt(
            Kind.INCOMPLETE_ITEM,
            "Items have a letter as key but no options, and will print as written responses. "
            f"Add the options, or name their columns with {cite_setting('columns: …')}",
        )
    column = None if item.parts else _find_unread_options_column(item)
    if column:
        setting = cite_setting(f"columns: {{{column}: options}}")
        return TextDoubt(
            Kind.UNREAD_COLUMN,
            f'Items have no options and will print as written responses, as the column "{column}" '
            'is not read. If it holds them, write lists such as ["one", "two"] in it, and set '
            f"{setting}. See",
        )
    if any(name.startswith("distract") for name in item.cells):
        return TextDoubt(
            Kind.INCOMPLETE_ITEM,
            "Items have distractors but no options, and will print as written responses. Put the "
            "answer and the distractors in option_a, option_b and so on, for",
        )
    return None


def _find_unread_options_column(item: Item) -> str | None:
    """The first attribute that seems, by its name or its cell, to hold the options, or None."""
    key_picks_option = is_option_label(item.key)
    for name, cell in item.cells.items():
        if not isinstance(cell, str) or is_text_column(name) or is_missing(cell):
            continue
        if name in OPTION_LISTS and as_number(cell) is None:
            return name
        if not key_picks_option:
            continue
        if name in POSSIBLE_OPTION_LISTS or name == "answers":
            return name
        if cell.startswith(_STARTS_OF_OPTION_LIST) and parse_option_list(cell):
            return name
    return None


def _find_damaged_text(item: Item) -> Iterator[TextDoubt]:
    """Yield the failed formulas in the stem and options, up to the first text with lost signs."""
    for text in (item.stem, *item.options):
        if _SHEET_ERROR.fullmatch(text):
            yield TextDoubt(
                Kind.DAMAGED_TEXT,
                "A spreadsheet seems to have taken text for a formula. Retype",
                quote(text),
            )
        if text.isascii():  # A fast path.
            continue
        if garbled_match := _GARBLED_TEXT.search(text):
            yield TextDoubt(
                Kind.DAMAGED_TEXT,
                "Text seems garbled by a wrong encoding in the past. Retype",
                quote(garbled_match[0]),
            )
            return
        if _SYMBOL_FONT_CHARACTER.search(text):
            yield TextDoubt(
                Kind.SYMBOL_FONT,
                "Text was pasted from a font such as Symbol, and has lost its signs. Retype",
            )
            return
