"""Gives a draft its type of response, and answers every question that depends on that type.

Readers may set a type, but this is the only module of the importers that branches on one.
Each stem that is passed here has a `GAP` wherever the source has a response.
"""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.building import make_paragraph
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text, replace_nodes, walk_nodes
from sphinx_testform.exchange.drafts import GAP, ItemDraft, PartDraft, make_plain_blocks
from sphinx_testform.exchange.grading import build_choice, sort_neutrally
from sphinx_testform.items.responses import OPTION_LETTERS

_BLANK = "________"
_BLANK_IN_MATHS = r"\underline{\qquad}"
# The place between two gaps, or between a gap and an underscore: they would merge into one blank.
_EDGE_OF_GAP = re.compile(f"(?<=[_{GAP}])(?={GAP})|(?<={GAP})(?=_)")
# With fewer rows, a key in alphabetical order gives nothing away.
_FEWEST_ROWS_WITH_A_PATTERN = 3


def can_fill_gap(part: PartDraft) -> bool:
    """Whether the response can stand inside a sentence, as an essay cannot."""
    return part.response_type in ("choice", "number", "short")


def has_gaps(draft: ItemDraft) -> bool:
    """Whether the item's parts are blanks in its stem."""
    return draft.response_type == "gaps"


def has_letter_key(part: PartDraft) -> bool:
    """Whether the key is made of the letters of options."""
    return part.response_type in ("choice", "multiple")


def format_key(part: PartDraft) -> str:
    """The key as a bank writes it. Letters stand apart, so that AB is never an option's text."""
    if not has_letter_key(part):
        return part.key
    return (" | " if part.response_type == "choice" else ", ").join(part.key)


def is_marked_ignoring_case(part: PartDraft) -> bool:
    """Whether the response is compared with the key as text, in which capitals do not count."""
    return part.response_type == "short"


def is_type_implied(part: PartDraft) -> bool:
    """Whether a bank can tell the type from the options and the key, and need not state it."""
    if part.response_type == "multiple":
        return len(part.key) > 1
    return part.response_type == "written" or (part.response_type == "choice" and len(part.key) < 2)


def leave_to_marker(draft: ItemDraft, response: PartDraft) -> None:
    """Make a typed response one that a person marks, with its partial credit in the rationale."""
    for text, share in response.partial_credit:
        draft.rationale.append(make_plain_blocks(f"{text}: {100 * share:.3g}% of the credit."))
    response.response_type, response.partial_credit = "written", ()


def set_single(draft: ItemDraft, stem: Blocks, response: PartDraft) -> None:
    """Make the draft an item with one response.

    A gap in a sentence stays as a blank. One that follows all the text needs none.
    """
    if stem and _is_gap_alone(stem[-1]):
        stem = stem[:-1]
    draft.stem = _turn_gaps_into_blanks(stem)
    draft.response_type = response.response_type
    draft.key = response.key
    draft.options = response.options
    draft.answer_lines = response.answer_lines
    draft.answer_space = response.answer_space
    draft.partial_credit = response.partial_credit
    draft.answer_case = response.answer_case
    if draft.points is None:
        draft.points = response.points


def set_gaps(draft: ItemDraft, stem: Blocks, gaps: Sequence[PartDraft]) -> None:
    """Make the draft a text with a blank for each response.

    Responses that cannot stand in a sentence, such as essays, make parts (a), (b) instead.
    """
    _check_gap_count(stem, len(gaps))
    if not all(can_fill_gap(gap) for gap in gaps):
        if len(gaps) > 1:
            set_parts(draft, stem, gaps)
        else:
            set_single(draft, stem, gaps[0])
        return

    def separate_underscores(text: str) -> str:
        """A bank takes each run of three or more underscores for one gap."""
        if "___" in text:
            draft.notes.append("a run of underscores that is no gap is now written _ _ _")
        text = re.sub("_{3,}", "_ _ _", text)
        return _EDGE_OF_GAP.sub(" ", text)

    draft.stem = _turn_gaps_into_blanks(_edit_texts(stem, separate_underscores))
    draft.response_type = "gaps"
    draft.parts = list(gaps)


def set_parts(draft: ItemDraft, stem: Blocks, parts: Sequence[PartDraft]) -> None:
    """Make the draft an item with parts (a), (b), and share the stem out among them.

    A part's stem is the text since the response before it. The first part takes only one block,
    and what comes before that stays as the item's own stem.
    """
    _check_gap_count(stem, len(parts))
    *part_stems, closing_text = _split_after_gaps(stem)
    opening_text = part_stems[0]
    draft.stem = opening_text[:-1]
    part_stems[0] = opening_text[-1:]
    part_stems[-1] += closing_text
    if not all(part_stems):
        raise Diagnostic("one of its several responses has no text of its own")
    draft.parts = [
        replace(part, stem=_turn_gaps_into_blanks(part_stem))
        for part, part_stem in zip(parts, part_stems, strict=True)
    ]


def set_match(
    draft: ItemDraft,
    stem: Blocks,
    pairs: Sequence[tuple[Blocks, Blocks]],
    options: Sequence[Blocks],
    reorder_options: bool = True,
) -> None:
    """Make the draft a matching item.

    `pairs` are the rows, each with its right option. Options that read the same are one option.
    """
    if not pairs:
        raise Diagnostic("it has nothing to match")
    if not all(row for row, _ in pairs):
        raise Diagnostic("one of the rows to match is empty")
    right_options = [option for _, option in pairs]
    options = list(dict.fromkeys([*options, *right_options]))
    if reorder_options:
        options = _order_out_of_step(options, right_options)
    set_single(draft, stem, build_choice(options, ()))
    draft.response_type = "match"
    draft.parts = [
        PartDraft(stem=row, response_type="choice", key=OPTION_LETTERS[options.index(option)])
        for row, option in pairs
    ]


def remove_gap_paragraphs(stem: Blocks) -> Blocks:
    """The stem without the paragraphs that hold nothing but a gap, at any depth."""

    def drop_lone_gap(node: Any) -> list[Any]:
        return [] if _is_gap_alone(node) else [node]

    return replace_nodes(stem, drop_lone_gap)


def _order_out_of_step(options: list[Blocks], right_options: list[Blocks]) -> list[Blocks]:
    """The options of a match, in an order that does not follow the rows.

    Files list each option beside its row, which would make every key A, B, C.
    """

    def hash_option(option: Blocks) -> bytes:
        return hashlib.sha256(repr(option).encode()).digest()

    neutral_order = sort_neutrally(options)
    if not _is_in_step(neutral_order, right_options):
        return neutral_order
    # As good as random, but the same at every import.
    hashed_order = sorted(options, key=hash_option)
    if not _is_in_step(hashed_order, right_options):
        return hashed_order
    return hashed_order[::-1]


def _is_in_step(options: list[Blocks], right_options: list[Blocks]) -> bool:
    """Whether the letters of the key would rise from each row to the next."""
    if len(right_options) < _FEWEST_ROWS_WITH_A_PATTERN:
        return False
    positions = [options.index(option) for option in right_options]
    return all(earlier < later for earlier, later in pairwise(positions))


def _count_gaps(stem: Blocks) -> int:
    """The number of gaps in text and code. Those in formulas do not count."""
    text_nodes = (nodes.Text, nodes.Code, nodes.CodeBlock)
    return sum(node.text.count(GAP) for node in walk_nodes(stem) if isinstance(node, text_nodes))


def _check_gap_count(stem: Blocks, response_count: int) -> None:
    """Refuse a stem that does not show one gap for each response."""
    if _count_gaps(stem) != response_count:
        raise Diagnostic("one of its gaps is inside a formula, a tag or hidden text")


def _edit_texts(stem: Blocks, edit: Callable[[str], str]) -> Blocks:
    """The stem with `edit` applied to the characters of every node of text or code."""

    def edit_node(node: Any) -> list[Any]:
        if hasattr(node, "text"):
            return [replace(node, text=edit(node.text))]
        return [node]

    return replace_nodes(stem, edit_node)


def _turn_gaps_into_blanks(stem: Blocks) -> Blocks:
    """The stem with a line to write on in place of each `GAP`, in formulas too."""

    def edit_formula(node: Any) -> list[Any]:
        if isinstance(node, nodes.Math | nodes.DisplayMath):
            return [replace(node, tex=node.tex.replace(GAP, _BLANK_IN_MATHS))]
        return [node]

    stem = _edit_texts(stem, lambda text: text.replace(GAP, _BLANK))
    return replace_nodes(stem, edit_formula)


def _is_gap_alone(block: nodes.Block) -> bool:
    """Whether the block is a paragraph with a gap and nothing else."""
    match block:
        case nodes.Paragraph((nodes.Text(text),)):
            return text.strip() == GAP
    return False


def _split_after_gaps(stem: Blocks) -> list[Blocks]:
    """The stem cut after each block that has a gap. The last piece follows all the gaps."""
    pieces: list[Blocks] = [()]
    for block in _unwrap_lists_with_gaps(stem):
        gap_count = _count_gaps((block,))
        if gap_count > 1:
            raise Diagnostic(
                "its responses are of kinds that cannot stand together in one paragraph"
            )
        if gap_count == 1:
            pieces[-1] += _remove_closing_gap(block)
            pieces.append(())
        else:
            pieces[-1] += (block,)
    return pieces


def _remove_closing_gap(block: nodes.Block) -> Blocks:
    """The block without a gap at its very end; nothing, if that was all it had."""
    match block:
        case nodes.Paragraph((*before, nodes.Text(last_text))) if last_text.endswith(GAP):
            return make_paragraph([*before, nodes.Text(last_text.removesuffix(GAP).rstrip())])
    return (block,)


def _unwrap_lists_with_gaps(stem: Blocks) -> Iterator[nodes.Block]:
    """The blocks of the stem, with each list of sub-questions replaced by its entries.

    The letters of the parts take the place of the list's own labels.
    """
    for block in stem:
        if isinstance(block, nodes.ItemList) and GAP in plain_text((block,)):
            for entry in block.entries:
                yield from entry
        else:
            yield block
