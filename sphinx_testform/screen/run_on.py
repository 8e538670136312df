"""Cuts a question that is taller than a column into pieces of about their printed heights."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise

from markupsafe import Markup

from sphinx_testform.edition.question import Compound, Question
from sphinx_testform.screen.pieces import cut_text, estimate_lines
from sphinx_testform.screen.questions import (
    ShownQuestion,
    ShownSlot,
    ShownWordBank,
    render_question,
)
from sphinx_testform.screen.rendering import Renderer

# Rough heights, in lines of text.
_LINES_AFTER_A_STEM = 1
_LINES_IN_AN_ANSWER_LINE = 2
_LINES_BESIDE_OPTIONS = 2


def cut_question(
    renderer: Renderer, question: Question, heights: Sequence[int]
) -> list[ShownQuestion]:
    """A question as HTML, in one piece for each of its printed heights.

    Points stand where a question or a part starts, and are zero in the pieces after.
    """
    whole = render_question(renderer, question)
    if len(heights) == 1 or not question.item.has_text:
        return [whole, *(replace(whole, points=0, notice="") for _ in heights[1:])]

    body = question.body
    stem_lines = estimate_lines(body.stem) + _LINES_AFTER_A_STEM
    total_lines = stem_lines + sum(sum(_estimate_rows(slot)) for slot in whole.slots)
    # Where each piece ends, in estimated lines from the top of the question.
    ends = [total_lines * end / sum(heights) for end in accumulate(heights)]
    stem_heights = [max(0, min(end, stem_lines) - start) for start, end in pairwise([0, *ends])]
    stems = cut_text(body.stem, stem_heights)

    slots_by_piece: list[list[ShownSlot]] = [[] for _ in heights]
    if isinstance(body, Compound) and body.layout.shares_options:
        # Parts stay with the options that they share, which come last.
        slots_by_piece[-1] += whole.slots
    else:
        for index, slot in _deal_slots(whole.slots, stem_lines, breaks=ends[:-1]):
            slots_by_piece[index].append(slot)

    return [
        replace(
            whole,
            stem=renderer.render_text(stem),
            slots=tuple(slots),
            word_banks=_keep_word_banks(whole, slots),
            points=0 if index else whole.points,
            notice="" if index else whole.notice,
        )
        for index, (stem, slots) in enumerate(zip(stems, slots_by_piece, strict=True))
    ]


def _deal_slots(
    slots: Sequence[ShownSlot], top: float, breaks: Sequence[float]
) -> Iterator[tuple[int, ShownSlot]]:
    """Each slot with the index of its piece. The space for a written answer may be in several.

    The first slot starts at the line `top`. A row goes into the piece in which it starts.
    """
    for slot in slots:
        rows = _estimate_rows(slot)
        starts = accumulate(rows[:-1], initial=top)
        top += sum(rows)
        piece_indexes = [bisect(breaks, start) for start in starts]
        if len(rows) == 1:
            yield piece_indexes[0], slot
            continue
        remainder = slot
        for index, rows_in_piece in groupby(piece_indexes):
            yield index, replace(remainder, space_lines=len(list(rows_in_piece)))
            remainder = replace(slot, stem=Markup(), points=0)


def _estimate_rows(slot: ShownSlot) -> list[int]:
    """The heights of what cannot be cut: each line of a written answer, or all of any other."""
    if slot.is_marked_by_hand and slot.space_lines:
        return [_LINES_IN_AN_ANSWER_LINE] * slot.space_lines
    return [_LINES_BESIDE_OPTIONS + len(slot.options.html)]


def _keep_word_banks(whole: ShownQuestion, slots: Sequence[ShownSlot]) -> list[ShownWordBank]:
    """The word banks of a piece of a question, each for those of its gaps that the piece holds."""
    names = {slot.name for slot in slots}
    banks = []
    for bank in whole.word_banks:
        gaps = tuple(gap for gap in bank.gaps if gap in names)
        if gaps:
            banks.append(replace(bank, gaps=gaps))
    return banks
