"""A rationale is for staff, so one with a fault is shown as well as it can be, and never fails."""

import re
import unicodedata
from contextlib import suppress

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.html import to_html
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.parsing import item_text, parse, rationale_content
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item

_NO_GLYPH = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\uf8ff\ufffd-\uffff"
    r"\U000f0000-\U0010ffff]"
)
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n(?=\S)")
_CODE_FENCE = re.compile("```|~~~")


def rationale_fault(bank: Bank, item: Item) -> str | None:
    """Why it cannot be shown as its writer meant."""
    try:
        _showable(rationale_content(bank, item))
    except Diagnostic as error:
        return str(error).removeprefix("rationale: ")
    return None


def shown_rationale(bank: Bank, item: Item) -> Blocks:
    """A paragraph that cannot be read comes as typed, and a character with no glyph by name."""
    with suppress(Diagnostic):
        return _showable(rationale_content(bank, item))
    text = _with_glyphs(item.rationale)
    paragraphs = [text] if _CODE_FENCE.search(text) else _PARAGRAPH_BREAK.split(text)
    return tuple(block for each in paragraphs for block in _read_or_typed(bank, item, each))


def as_typed(item: Item, text: str) -> Blocks:
    return parse(_with_glyphs(text)[: limits.TEXT_CHARACTERS], "text", item.folder, None)


def character_name(character: str) -> str:
    """What stands in a text for a character that cannot be shown."""
    name = unicodedata.name(character, "") if unicodedata.category(character) == "So" else ""
    return f"[{name.lower() or f'U+{ord(character):04X}'}]"


def _read_or_typed(bank: Bank, item: Item, text: str) -> Blocks:
    with suppress(Diagnostic):
        if blocks := _showable(item_text(bank, item, text, is_rationale=True)):
            return blocks
    return as_typed(item, text)


def _with_glyphs(text: str) -> str:
    return _NO_GLYPH.sub(lambda found: character_name(found[0]), text)


def _showable(blocks: Blocks) -> Blocks:
    to_html(blocks, lambda image: "")
    return blocks
