"""Reads responses that a scanner gives as one string of labels for each candidate."""

import re
from collections import Counter
from collections.abc import Sequence

from sphinx_testform.common.messages import counted
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.sittings import Cohort

# One answer: a character, or several in brackets.
PLACE = re.compile(r"\[[^\]]*\]|\([^)]*\)|.", re.DOTALL)


def read_strings(
    cohort: Cohort, strings: Sequence[str], covered: set[int], marked: set[int]
) -> None:
    """Each string has a place for every answer, or leaves out those that are given otherwise."""
    sheet = cohort.sheet
    every = list(range(len(sheet.answers)))
    lettered = [index for index in every if sheet.answers[index].labels]
    orders: list[Sequence[int | None]] = [
        every,
        lettered,
        [i for i in lettered if i not in covered],
    ]
    if all(
        index in covered
        for span in sheet.spans
        if len(span) > 1
        for index in span
        if index in lettered
    ):
        orders.insert(1, [span[0] if len(span) == 1 else None for span in sheet.spans])
    places = [PLACE.findall(text) if "[" in text or "(" in text else text for text in strings]
    fitting = {
        len(order): order
        for order in orders
        if order and all(other == order for other in orders if len(other) == len(order))
    }
    # A row that lost a place could pass for another layout, so a file has one for each form.
    lengths = Counter(map(len, places))
    usual = max(
        (length for length in lengths if length in fitting or length > len(every)),
        key=lambda length: (lengths[length], length in fitting, length),
        default=len(every),
    )
    order, rows = fitting.get(usual, every), []
    for row, (sitting, own) in enumerate(zip(cohort.sittings, places, strict=True)):
        # Scanners pad the string to the length of the sheet.
        if len(own) == usual and not "".join(own[len(order) :]).strip(" ."):
            rows.append(row)
        else:
            sitting.refuse(_wrong_length(len(own), usual, len(order), sheet))
    part = Cohort(sheet, [cohort.sittings[row] for row in rows])
    columns = zip(*(places[row] for row in rows), strict=True)
    for index, cells in zip(order, columns, strict=False):
        if index is not None:
            _enter_place(part, index, cells, index in covered or index in marked)
    cohort.credit[rows], cohort.chosen[rows] = part.credit, part.chosen
    cohort.marks[rows] = part.marks


def _enter_place(cohort: Cohort, index: int, cells: Sequence[str], has_column: bool) -> None:
    answer = cohort.sheet.answers[index]
    if answer.labels:
        cohort.enter_responses(
            index, [" " if c == "*" else c for c in cells] if has_column else cells
        )
    elif answer.is_written and not has_column:
        cohort.enter_marks(index, [cell.strip("[]()") for cell in cells])
    elif not has_column:
        for sitting, cell in zip(cohort.sittings, cells, strict=True):
            if cell not in " .":
                sitting.refuse(f"{answer.name} has no options, so it needs a column of its own")


def _wrong_length(length: int, usual: int, answers: int, sheet: AnswerSheet) -> str:
    expected = f"form {sheet.form.name} has {counted(answers, 'answer')}"
    if length != usual != len(sheet.answers):
        expected = f"the other rows of form {sheet.form.name} have {usual}"
    return (
        f"responses has {counted(length, 'place')}, and {expected}. Write a full stop for each "
        "one left blank"
    )
