"""Enters the responses and marks that a table gives in a column for each question or part."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sphinx_testform.common.messages import quote
from sphinx_testform.scoring.columns import ColumnLayout
from sphinx_testform.scoring.sittings import Cohort
from sphinx_testform.scoring.strings import PLACE
from sphinx_testform.tables.table import as_typed

# What separates the parts in one cell. A typed answer may hold a comma, but a label cannot.
_BETWEEN_TYPED_PARTS = (";", ";|")
_BETWEEN_LABELLED_PARTS = re.compile("[;|,]")


def enter_columns(cohort: Cohort, layout: ColumnLayout, columns: Sequence[Sequence[str]]) -> None:
    """Enter every column that a layout uses. Each column has a cell for each sitting."""
    for index, column in layout.responses.items():
        _enter_filled_cells(cohort, index, columns[column])
    for span, column in layout.whole_responses.items():
        _enter_whole_question(cohort, span, columns[column])
    for mark in layout.marks:
        cohort.enter_marks(mark.slot_index, columns[mark.column], whole=mark.is_whole)


def _enter_filled_cells(cohort: Cohort, index: int, cells: Sequence[str]) -> None:
    """Enter one slot's responses. An empty cell does not undo what a string of responses gave."""
    earlier_codes = cohort.codes[:, index].copy()
    cohort.enter_responses(index, cells)
    for row in np.flatnonzero(earlier_codes).tolist():
        if not cells[row]:
            cohort.codes[row, index] = earlier_codes[row]


def _enter_whole_question(cohort: Cohort, span: range, cells: Sequence[str]) -> None:
    """Enter a column in which each cell holds all the parts of a question."""
    slots = [cohort.sheet.slots[index] for index in span]
    number = slots[0].question.number
    is_labelled = all(slot.labels for slot in slots)
    no_parts = [""] * len(span)
    parts_by_row = []
    for sitting, cell in zip(cohort.sittings, cells, strict=True):
        parts = _split_parts(cell, len(span), is_labelled) if cell else no_parts
        if len(parts) != len(span):
            sitting.refuse(
                f"question {number} has {len(span)} parts, but {quote(cell)} does not. "
                f"Put semicolons between them, or use the columns {number}a, {number}b"
            )
            parts = no_parts
        parts_by_row.append(parts)
    for place, index in enumerate(span):
        part_cells = [parts[place] for parts in parts_by_row]
        if slots[place].is_marked_by_hand:
            cohort.enter_marks(index, part_cells)
        else:
            _enter_filled_cells(cohort, index, part_cells)


def _split_parts(cell: str, count: int, is_labelled: bool) -> list[str]:
    """The parts in a cell. If all are answered with labels, they need nothing between them.

    A bar may belong to an answer, so it separates parts only if semicolons leave too few.
    """
    text = as_typed(cell)
    if is_labelled:
        parts = text.split(";")
        if len(parts) != count:
            parts = _BETWEEN_LABELLED_PARTS.split(text)
        return parts if len(parts) > 1 else PLACE.findall(text)
    for separators in _BETWEEN_TYPED_PARTS:
        parts = _split_outside_brackets(text, separators)
        if len(parts) >= count:
            break
    return parts


def _split_outside_brackets(text: str, separators: str) -> list[str]:
    """The text between separators, so that `P(A|B)` and `[0; 1)` stay whole."""
    cuts: list[int] = []
    openings: list[int] = []
    for at, character in enumerate(text):
        if character in separators:
            cuts.append(at)
        elif character in "([{":
            openings.append(len(cuts))
        elif character in ")]}" and openings:
            del cuts[openings.pop() :]
    return [text[start + 1 : stop] for start, stop in pairwise([-1, *cuts, len(text)])]
