"""Cuts a question that is taller than a column into pieces of about their printed heights."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from markupsafe import Markup

from sphinx_testform.edition.question import Compound, Question
from sphinx_testform.screen.pieces import estimated_lines, pieces
from sphinx_testform.screen.questions import (
    ShownQuestion,
    ShownSlot,
    ShownWordBank,
    render_question,
)
from sphinx_testform.screen.rendering import Renderer

_LINES_IN_AN_ANSWER_LINE = 2


def question_pieces(
    renderer: Renderer, question: Question, heights: Sequence[int]
) -> list[ShownQuestion]:
    """Points stand where a question or a part starts, and are zero in the pieces after."""
    whole = render_question(renderer, question)
    if len(heights) == 1 or not question.item.has_text:
        return [whole, *[replace(whole, points=0)] * (len(heights) - 1)]
    stem = question.body.stem
    # The rows of a match stay with their options, which come last.
    stays_whole = isinstance(question.body, Compound) and question.body.layout.shares_options
    rows = [_rows(slot) for slot in whole.slots]
    reached = estimated_lines(stem) + 1
    total = reached + sum(map(sum, rows))
    ends = [total * end / sum(heights) for end in accumulate(heights)]
    room = [max(0, min(end, reached) - start) for start, end in zip([0, *ends], ends, strict=False)]
    slots: list[list[ShownSlot]] = [[] for _ in heights]
    for slot, sizes in zip(whole.slots, rows, strict=True):
        starts = accumulate(sizes[:-1], initial=reached)
        reached += sum(sizes)
        places = [bisect(ends[:-1], start) for start in starts]
        if stays_whole:
            places = [len(heights) - 1]
        for place, run in groupby(places):
            piece = replace(slot, space_lines=len(list(run))) if len(places) > 1 else slot
            slots[place].append(piece)
            slot = replace(slot, stem=Markup(), points=0)
    stems = map(renderer.html, pieces(stem, room))
    return [
        replace(
            whole,
            stem=text,
            slots=tuple(held),
            word_banks=_keep_word_banks(whole, held),
            points=0 if index else whole.points,
        )
        for index, (text, held) in enumerate(zip(stems, slots, strict=True))
    ]


def _rows(slot: ShownSlot) -> list[int]:
    """The heights of what cannot be cut: each line of a written answer, or all of any other."""
    if slot.is_marked_by_hand and slot.space_lines:
        return [_LINES_IN_AN_ANSWER_LINE] * slot.space_lines
    return [2 + len(slot.options.html)]


def _keep_word_banks(whole: ShownQuestion, slots: Sequence[ShownSlot]) -> list[ShownWordBank]:
    """The word banks of a piece of a question, each for those of its gaps that the piece holds."""
    names = {slot.name for slot in slots}
    banks = (
        replace(bank, gaps=tuple(gap for gap in bank.gaps if gap in names))
        for bank in whole.word_banks
    )
    return [bank for bank in banks if bank.gaps]
