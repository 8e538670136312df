"""Tries rationales in TeX before the key is printed, and finds a way to print each."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.progress import Progress
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, Image
from sphinx_testform.content.passages import cite_lines_by_tag
from sphinx_testform.content.rationales import name_character, parse_as_typed, prepare_rationale
from sphinx_testform.content.walk import find_images
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item
from sphinx_testform.paper.engine.causes import Cause
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.blocks import COLUMN, LatexBlock
from sphinx_testform.paper.latex.character_names import add_character_names
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import attach_cited_passage
from sphinx_testform.paper.latex.text import command, escape, write_blocks
from sphinx_testform.paper.measuring.measurer import HeightMeasurer

_NON_ASCII = re.compile(r"[^\0-\x7f]")
# In characters. A word up to this long fits on any line.
_LONGEST_WORD = 20
# That many characters of a word that has more.
_LONG_WORD = re.compile(rf"\S{{{_LONGEST_WORD}}}(?=\S)")


@dataclass(frozen=True)
class PrintedRationale:
    """A rationale as LaTeX that is sure to print.

    `fault` says why TeX cannot print it as it is written, if it cannot.
    """

    latex: str
    images: tuple[Image, ...]
    fault: str | None = None


def prepare_rationales(
    runner: LatexRunner, cache: Path | None, bank: Bank, items: Iterable[Item], progress: Progress
) -> dict[str, PrintedRationale]:
    """The rationale of each item that has one, by item id.

    Each is tried as it is written, and then with names for the characters that the font lacks.
    One that fails both ways is printed as it was typed, in ASCII.
    """
    trees = {}
    for item in items:
        if blocks := prepare_rationale(bank, item):
            trees[item.id] = cite_lines_by_tag(blocks)
    rationales = {item_id: _write_rationale(blocks) for item_id, blocks in trees.items()}

    def try_rationales(item_ids: Iterable[str]) -> dict[str, str]:
        texts = {
            item_id: attach_cited_passage(bank, bank.items[item_id], rationales[item_id].latex)
            for item_id in item_ids
        }
        return _find_faults(runner, cache, texts, progress)

    faults = try_rationales(item_id for item_id, blocks in trees.items() if not _is_plain(blocks))
    for item_id in faults:
        rationale = rationales[item_id]
        rationales[item_id] = replace(rationale, latex=add_character_names(rationale.latex))
    for item_id in try_rationales(faults):
        rationales[item_id] = _write_as_typed(bank.items[item_id])
    for item_id, fault in faults.items():
        rationales[item_id] = replace(rationales[item_id], fault=fault)
    return rationales


def find_unprintable_keys(
    runner: LatexRunner, cache: Path | None, items: Iterable[Item], progress: Progress
) -> frozenset[str]:
    """The typed keys and model answers that TeX cannot print as they are."""
    responses = (response for item in items for response in item.responses)
    keys = {response.printed_key for response in responses if not response.has_options}
    texts = {
        key: command("paragraph", escape(" ".join(key.split())))
        for key in sorted(keys)
        if not key.isascii()
    }
    return frozenset(_find_faults(runner, cache, texts, progress))


def _write_rationale(blocks: Blocks) -> PrintedRationale:
    return PrintedRationale(write_blocks(blocks), tuple(find_images(blocks)))


def _write_as_typed(item: Item) -> PrintedRationale:
    """An item's rationale with its markup unread, in ASCII, and with breaks in its long words."""
    ascii_text = _NON_ASCII.sub(lambda match: name_character(match[0]), item.rationale)
    breakable_text = _LONG_WORD.sub("\\g<0>\u200b", ascii_text)
    return _write_rationale(parse_as_typed(item, breakable_text))


def _is_plain(blocks: Blocks) -> bool:
    """Whether a text is only short words of ASCII, which always print and need no run of TeX."""
    for block in blocks:
        if not isinstance(block, nodes.Paragraph):
            return False
        for inline in block.children:
            if not isinstance(inline, nodes.Text):
                return False
            if not inline.text.isascii() or _LONG_WORD.search(inline.text):
                return False
    return True


def _find_faults(
    runner: LatexRunner, cache: Path | None, texts: dict[str, str], progress: Progress
) -> dict[str, str]:
    """The cause, by its name, for each of these texts of LaTeX that cannot be printed in a key."""
    faults, blocks = {}, {}
    for name, latex in texts.items():
        try:
            check_direction(latex)
        except Diagnostic as error:
            faults[name] = str(error)
        else:
            blocks[name] = LatexBlock(command("question", 1, latex), COLUMN)
    if not blocks:
        return faults
    measured = HeightMeasurer(runner, cache, columns=1).measure(blocks, progress, "rationale")
    for name, result in measured.results.items():
        if isinstance(result, Cause):
            faults[name] = result.text
        elif max(result) > measured.column_lines:
            faults[name] = "a part that cannot be split is taller than the page"
    return faults
