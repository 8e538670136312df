"""Reads responses that a scanner gives as one string of labels for each candidate."""

import re
from collections.abc import Sequence

from sphinx_testform.errors import counted
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.sittings import Cohort, grouped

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
    for length, rows in grouped((len(each), row) for row, each in enumerate(places)).items():
        part = Cohort(sheet, [cohort.sittings[row] for row in rows])
        fitting = [order for order in orders if len(order) == length]
        if not fitting and length > len(every):
            # Scanners pad the string to the length of the sheet.
            fitting = [every]
            for sitting, row in zip(part.sittings, rows, strict=True):
                if "".join(places[row][len(every) :]).strip(" ."):
                    sitting.refuse(_wrong_length(length, sheet))
        if not fitting or any(order != fitting[0] for order in fitting):
            for sitting in part.sittings:
                sitting.refuse(_wrong_length(length, sheet))
            continue
        columns = zip(*(places[row] for row in rows), strict=True)
        for index, cells in zip(fitting[0], columns, strict=False):
            if index is not None:
                _enter_place(part, index, cells, index in covered or index in marked)
        cohort.credit[rows], cohort.chosen[rows], cohort.marks[rows] = (
            part.credit,
            part.chosen,
            part.marks,
        )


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


def _wrong_length(length: int, sheet: AnswerSheet) -> str:
    return (
        f"responses has {counted(length, 'place')}, and form {sheet.form.name} has "
        f"{counted(len(sheet.answers), 'answer')}. Write a full stop for each one left blank"
    )
