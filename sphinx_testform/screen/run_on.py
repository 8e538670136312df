"""Cuts a question that is taller than a column into pieces of about their printed heights."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from markupsafe import Markup

from sphinx_testform.edition.edition import Question
from sphinx_testform.screen.pieces import estimated_lines, pieces
from sphinx_testform.screen.questions import Prompt, ShownQuestion, shown_question
from sphinx_testform.screen.rendering import Renderer

_LINES_IN_AN_ANSWER_LINE = 2


def question_pieces(
    renderer: Renderer, question: Question, heights: Sequence[int]
) -> list[ShownQuestion]:
    """Points stand where a question or a part starts, and are zero in the pieces after."""
    whole = shown_question(renderer, question)
    if len(heights) == 1 or not question.item.has_text:
        return [whole, *[replace(whole, points=0)] * (len(heights) - 1)]
    stem = renderer.item_content(question.item).stem
    usual = renderer.edition.spec.booklet.answer_lines
    rows = [_rows(prompt, usual) for prompt in whole.prompts]
    reached = estimated_lines(stem) + 1
    total = reached + sum(map(sum, rows))
    ends = [total * end / sum(heights) for end in accumulate(heights)]
    room = [max(0, min(end, reached) - start) for start, end in zip([0, *ends], ends, strict=False)]
    prompts: list[list[Prompt]] = [[] for _ in heights]
    for prompt, sizes in zip(whole.prompts, rows, strict=True):
        starts = accumulate(sizes[:-1], initial=reached)
        reached += sum(sizes)
        places = [bisect(ends[:-1], start) for start in starts]
        if whole.layout == "match":  # Its rows stay with their options.
            places = [len(heights) - 1]
        for place, run in groupby(places):
            piece = replace(prompt, answer_lines=len(list(run))) if len(places) > 1 else prompt
            prompts[place].append(piece)
            prompt = replace(prompt, stem=Markup(), points=0)
    stems = map(renderer.html, pieces(stem, room))
    return [
        replace(whole, stem=text, prompts=tuple(held), points=0 if index else whole.points)
        for index, (text, held) in enumerate(zip(stems, prompts, strict=True))
    ]


def _rows(prompt: Prompt, usual_lines: int) -> list[int]:
    """The heights of what cannot be cut: each line of a written answer, or all of any other."""
    lines = usual_lines if prompt.answer_lines is None else prompt.answer_lines
    if prompt.response_type == "written" and lines:
        return [_LINES_IN_AN_ANSWER_LINE] * lines
    return [2 + len(prompt.options.html)]
