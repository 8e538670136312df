"""Tries rationales in TeX before the key is printed, and finds a way to print each."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.progress import Progress
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Blocks, Image
from sphinx_testform.content.passages import unquoted
from sphinx_testform.content.rationales import as_typed, character_name, shown_rationale
from sphinx_testform.content.walk import images
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.blocks import COLUMN, LatexBlock
from sphinx_testform.paper.latex.characters import check_direction
from sphinx_testform.paper.latex.passages import with_cited_passage
from sphinx_testform.paper.latex.text import blocks_latex, command, escape
from sphinx_testform.paper.measuring.measurer import HeightMeasurer

_UNSPELLED = re.compile(
    r"\\testform(?:char|accented)\{[^}]*\}|\\testformmissing\{(?P<code>\w+)\}|(?P<bare>[^\0-\x7f])"
)
_LONGEST_WORD = 20
_LONG_WORD = re.compile(rf"\S{{{_LONGEST_WORD}}}(?=\S)")


@dataclass(frozen=True)
class PrintedRationale:
    """`fault` says why TeX cannot print it as it is written, if it cannot."""

    latex: str
    images: tuple[Image, ...]
    fault: str | None = None


def printed_rationales(
    runner: LatexRunner, cache: Path | None, bank: Bank, items: Iterable[Item], progress: Progress
) -> dict[str, PrintedRationale]:
    """By item id, for the items that have one."""
    trees = {item.id: unquoted(blocks) for item in items if (blocks := shown_rationale(bank, item))}
    found = {id_: _written(blocks, str) for id_, blocks in trees.items()}

    def faults(ids: Iterable[str]) -> dict[str, str]:
        texts = {id_: with_cited_passage(bank, bank.items[id_], found[id_].latex) for id_ in ids}
        return _faults(runner, cache, texts, progress)

    causes = faults(id_ for id_, blocks in trees.items() if not _is_plain(blocks))
    found |= {id_: _written(trees[id_], with_character_names) for id_ in causes}
    for id_ in faults(causes):
        item = bank.items[id_]
        text = re.sub(r"[^\0-\x7f]", lambda each: character_name(each[0]), item.rationale)
        found[id_] = _written(as_typed(item, _LONG_WORD.sub("\\g<0>\u200b", text)), str)
    return {id_: replace(each, fault=causes.get(id_)) for id_, each in found.items()}


def unprintable_keys(
    runner: LatexRunner, cache: Path | None, items: Iterable[Item], progress: Progress
) -> frozenset[str]:
    """The model answers to written questions that TeX cannot print as they are typed."""
    responses = (response for item in items for response in item.responses)
    keys = {response.key for response in responses if response.is_marked_by_hand}
    texts = {
        key: command("paragraph", escape(" ".join(key.split())))
        for key in sorted(keys)
        if not key.isascii()
    }
    return frozenset(_faults(runner, cache, texts, progress))


def _written(blocks: Blocks, change: Callable[[str], str]) -> PrintedRationale:
    return PrintedRationale(change(blocks_latex(blocks)), tuple(images(blocks)))


def _is_plain(blocks: Blocks) -> bool:
    """Short words of ASCII always print, and need no run of TeX."""
    return all(
        isinstance(block, nodes.Paragraph)
        and all(
            isinstance(each, nodes.Text)
            and each.text.isascii()
            and not _LONG_WORD.search(each.text)
            for each in block.children
        )
        for block in blocks
    )


def _faults(
    runner: LatexRunner, cache: Path | None, texts: dict[str, str], progress: Progress
) -> dict[str, str]:
    faults, blocks = {}, {}
    for id_, latex in texts.items():
        try:
            check_direction(latex)
            blocks[id_] = LatexBlock(command("question", 1, latex), COLUMN)
        except Diagnostic as error:
            faults[id_] = str(error)
    if blocks:
        measured = HeightMeasurer(runner, cache, 1).measure(blocks, progress, "rationale")
        for id_, result in measured.results.items():
            if isinstance(result, str):
                faults[id_] = result
            elif max(result) > measured.holds:
                faults[id_] = "a part that cannot be split is taller than the page"
    return faults


def with_character_names(latex: str) -> str:
    """A character that the font lacks prints as its name, and what is too wide shrinks freely."""

    def spelled(found: re.Match[str]) -> str:
        if not found.lastgroup:
            return found[0]
        character = found["bare"] or chr(int(found["code"], 16))
        name = rf"{escape(character_name(character))}\testformbreak{{}}"
        try:
            check_direction(character)
        except Diagnostic:
            return name
        return rf"\testformchar{{{character}}}{{{name}}}" if found["bare"] else name

    return command("anywidth", _UNSPELLED.sub(spelled, latex))
