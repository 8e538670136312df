"""Gives a draft its type. Each stem here has a `GAP` wherever the source has a response."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.building import paragraph
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import descendants, plain_text, replaced
from sphinx_testform.exchange.drafts import BLANK, GAP, ItemDraft, PartDraft
from sphinx_testform.exchange.grading import in_neutral_order, keyed_options
from sphinx_testform.items.item import OPTION_LETTERS

_FILL_A_GAP = ("choice", "number", "short")


def set_single(draft: ItemDraft, stem: Blocks, response: PartDraft) -> None:
    """A gap in a sentence stays as a blank. One that follows all the text needs none."""
    if stem and _is_gap_alone(stem[-1]):
        stem = stem[:-1]
    draft.stem = _with_blanks(stem)
    draft.response_type, draft.key = response.response_type, response.key
    draft.options, draft.answer_lines = response.options, response.answer_lines
    draft.answer_space = response.answer_space
    draft.points = response.points if draft.points is None else draft.points


def set_gaps(draft: ItemDraft, stem: Blocks, gaps: Sequence[PartDraft]) -> None:
    """Responses that cannot stand in a sentence, such as essays, make parts (a), (b) instead."""
    _check_count(stem, len(gaps))
    if any(gap.response_type not in _FILL_A_GAP for gap in gaps):
        if len(gaps) > 1:
            set_parts(draft, stem, gaps)
        else:
            set_single(draft, stem, gaps[0])
        return

    def apart(text: str) -> str:
        if "___" in text:
            draft.notes.append("a run of underscores that is no gap is now written _ _ _")
        text = re.sub("_{3,}", "_ _ _", text)
        return re.sub(f"(?<=[_{GAP}])(?={GAP})|(?<={GAP})(?=_)", " ", text)

    draft.stem = _with_blanks(_retyped(stem, apart))
    draft.response_type, draft.parts = "gaps", list(gaps)


def set_parts(draft: ItemDraft, stem: Blocks, parts: Sequence[PartDraft]) -> None:
    """A part's stem is the text since the response before it, or one block for the first."""
    _check_count(stem, len(parts))
    stems: list[Blocks] = [()]
    for block in _unlisted(stem):
        if (gaps := _gaps((block,))) > 1:
            raise Diagnostic(
                "its responses are of kinds that cannot stand together in one paragraph"
            )
        stems[-1] += _without_last_gap(block) if gaps else (block,)
        stems += [()] * gaps
    after = stems.pop()
    draft.stem, stems[0] = stems[0][:-1], stems[0][-1:]
    stems[-1] += after
    if not all(stems):
        raise Diagnostic("one of its several responses has no text of its own")
    draft.parts = [
        replace(part, stem=_with_blanks(text)) for part, text in zip(parts, stems, strict=True)
    ]


def set_match(
    draft: ItemDraft,
    stem: Blocks,
    pairs: Sequence[tuple[Blocks, Blocks]],
    options: Sequence[Blocks],
    shuffled: bool = True,
) -> None:
    """`pairs` are the rows, each with its option. Options that read the same are one option."""
    if not pairs:
        raise Diagnostic("it has nothing to match")
    if not all(row for row, _ in pairs):
        raise Diagnostic("one of the rows to match is empty")
    options = list(dict.fromkeys([*options, *(option for _, option in pairs)]))
    if shuffled:
        options = _out_of_step(options, [option for _, option in pairs])
    set_single(draft, stem, keyed_options(options, ()))
    draft.response_type = "match"
    draft.parts = [
        PartDraft(stem=row, response_type="choice", key=OPTION_LETTERS[options.index(option)])
        for row, option in pairs
    ]


def without_gaps(stem: Blocks) -> Blocks:
    """For a response that had a paragraph to itself."""

    def kept(node: Any) -> list[Any]:
        return [] if _is_gap_alone(node) else [node]

    return replaced(stem, kept)


def _out_of_step(options: list[Blocks], right: list[Blocks]) -> list[Blocks]:
    """Files list each option beside its row, which would make every key A, B, C."""
    by_chance = sorted(options, key=lambda each: hashlib.sha256(repr(each).encode()).digest())
    for order in (in_neutral_order(options), by_chance):
        if len(right) < 3 or any(a >= b for a, b in pairwise(map(order.index, right))):
            return order
    return by_chance[::-1]


def _gaps(stem: Blocks) -> int:
    texts = (nodes.Text, nodes.Code, nodes.CodeBlock)
    return sum(node.text.count(GAP) for node in descendants(stem) if isinstance(node, texts))


def _check_count(stem: Blocks, responses: int) -> None:
    if _gaps(stem) != responses:
        raise Diagnostic("one of its gaps is inside a formula, a tag or hidden text")


def _retyped(stem: Blocks, change: Callable[[str], str]) -> Blocks:
    def changed(node: Any) -> list[Any]:
        return [replace(node, text=change(node.text)) if hasattr(node, "text") else node]

    return replaced(stem, changed)


def _with_blanks(stem: Blocks) -> Blocks:
    def in_maths(node: Any) -> list[Any]:
        if isinstance(node, nodes.Math | nodes.DisplayMath):
            return [replace(node, tex=node.tex.replace(GAP, r"\underline{\qquad}"))]
        return [node]

    return replaced(_retyped(stem, lambda text: text.replace(GAP, BLANK)), in_maths)


def _is_gap_alone(block: nodes.Block) -> bool:
    return isinstance(block, nodes.Paragraph) and [
        each.text.strip() if isinstance(each, nodes.Text) else each for each in block.children
    ] == [GAP]


def _without_last_gap(block: nodes.Block) -> Blocks:
    match block:
        case nodes.Paragraph((*before, nodes.Text(last))) if last.endswith(GAP):
            return paragraph([*before, nodes.Text(last[:-1].rstrip())])
    return (block,)


def _unlisted(stem: Blocks) -> Iterator[nodes.Block]:
    """A list of sub-questions gives way to the letters of the parts."""
    for block in stem:
        if isinstance(block, nodes.ItemList) and GAP in plain_text((block,)):
            yield from (inner for entry in block.entries for inner in entry)
        else:
            yield block
