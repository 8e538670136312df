"""Parses rationales leniently.

A rationale is for staff, so one with a fault is shown as well as it can be, and never fails.
"""

import re
import unicodedata
from contextlib import suppress

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Block, Blocks
from sphinx_testform.content.parsing import parse, parse_item_text, parse_rationale
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item

# Control characters, overrides of direction, surrogates, private use, and U+FFFD to U+FFFF.
_NO_GLYPH = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\uf8ff\ufffd-\uffff"
    r"\U000f0000-\U0010ffff]"
)
# A blank line, unless what follows is indented and so belongs to the block above.
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n(?=\S)")
_CODE_FENCE = re.compile("```|~~~")


def find_rationale_fault(bank: Bank, item: Item) -> str | None:
    """The reason why an item's rationale cannot be shown as its writer meant, if there is one."""
    try:
        _check_showable(parse_rationale(bank, item))
    except Diagnostic as error:
        return str(error)
    return None


def prepare_rationale(bank: Bank, item: Item) -> Blocks:
    """An item's parsed rationale, whatever faults it has.

    A paragraph that cannot be parsed comes as typed, and a character with no glyph by its name.
    """
    with suppress(Diagnostic):
        blocks = parse_rationale(bank, item)
        _check_showable(blocks)
        return blocks
    text = _name_missing_glyphs(item.rationale)
    # Fenced code may hold blank lines, so a text that has any is not split.
    paragraphs = [text] if _CODE_FENCE.search(text) else _PARAGRAPH_BREAK.split(text)
    salvaged: list[Block] = []
    for paragraph in paragraphs:
        salvaged += _parse_leniently(bank, item, paragraph)
    return tuple(salvaged)


def parse_as_typed(item: Item, text: str) -> Blocks:
    """A text of an item's rationale, with no markup read and cut to the longest length allowed."""
    text = _name_missing_glyphs(text)
    return parse(text[: limits.TEXT_CHARACTERS], "text", item.folder, None)


def name_character(character: str) -> str:
    """The words that stand for a character that cannot be shown: `[snowman]` or `[U+E000]`."""
    is_symbol = unicodedata.category(character) == "So"
    name = unicodedata.name(character, "")
    if is_symbol and name:
        return f"[{name.lower()}]"
    return f"[U+{ord(character):04X}]"


def _parse_leniently(bank: Bank, item: Item, text: str) -> Blocks:
    """A paragraph of a rationale, which comes as typed if its markup fails or prints nothing."""
    with suppress(Diagnostic):
        blocks = parse_item_text(bank, item, text, is_rationale=True)
        _check_showable(blocks)
        if blocks:
            return blocks
    return parse_as_typed(item, text)


def _name_missing_glyphs(text: str) -> str:
    """The text with a name in place of each character that has no glyph."""
    return _NO_GLYPH.sub(lambda match: name_character(match[0]), text)


def _check_showable(blocks: Blocks) -> None:
    """Raise a `Diagnostic` if the blocks cannot be written as HTML."""
    to_html(blocks, lambda image: "")
