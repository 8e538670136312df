"""Reads responses that a scanner gives as one string of labels for each candidate."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from sphinx_testform.common.messages import format_count
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.columns import ColumnLayout
from sphinx_testform.scoring.sittings import Cohort

# One place of a string: a character, or several in brackets. `AB[AC].` has four.
PLACE = re.compile(r"\[[^\]]*\]|\([^)]*\)|.", re.DOTALL)
# The characters that stand in an empty place.
_EMPTY = " ."

# The index of the slot that each place of a string is for, or None for a place to pass over.
_Order = Sequence[int | None]


def enter_strings(cohort: Cohort, strings: Sequence[str], layout: ColumnLayout) -> None:
    """Enter each sitting's string of responses, or refuse it if it has the wrong length.

    A string has a place for every slot, or leaves out those that are given otherwise. `layout`
    tells which slots have columns of their own.
    """
    sheet = cohort.sheet
    # A fast path: a string without brackets is already the sequence of its places.
    places_by_row = [
        PLACE.findall(text) if "[" in text or "(" in text else text for text in strings
    ]
    orders = _find_orders(sheet, layout.covered_slots)
    usual_length = _find_usual_length(places_by_row, orders.keys(), len(sheet.slots))
    order = orders.get(usual_length, range(len(sheet.slots)))

    empty = _EMPTY + "-_" + "".join(sign for sign in cohort.notation.blanks if len(sign) == 1)
    rows = []
    for row, (sitting, places) in enumerate(zip(cohort.sittings, places_by_row, strict=True)):
        # Scanners pad the string to the length of the sheet.
        padding = "".join(places[len(order) :])
        if len(places) == usual_length and not padding.strip(empty):
            rows.append(row)
        else:
            sitting.refuse(_describe_wrong_length(len(places), usual_length, len(order), sheet))

    accepted = Cohort(sheet, [cohort.sittings[row] for row in rows], cohort.notation)
    slots_with_columns = layout.covered_slots | layout.marked_slots
    scanned_slots = layout.scanned_slots - set(sheet.labelled_indexes)
    cells_by_place = zip(*(places_by_row[row] for row in rows), strict=True)
    for index, cells in zip(order, cells_by_place, strict=False):
        if index is not None and index not in scanned_slots:
            _enter_place(accepted, index, cells, has_column=index in slots_with_columns)
    cohort.codes[rows] = accepted.codes
    cohort.marks[rows] = accepted.marks


def list_labelled_places(sheet: AnswerSheet, string: str) -> list[tuple[int, str]]:
    """Each place of a string that should hold labels, with the index of its slot."""
    places = PLACE.findall(string)
    if len(places) < len(sheet.slots):
        return list(zip(sheet.labelled_indexes, places, strict=False))
    return [(index, places[index]) for index in sheet.labelled_indexes]


def _find_orders(sheet: AnswerSheet, covered_slots: set[int]) -> dict[int, _Order]:
    """The ways to lay out a string, by length. A length that could mean two of them is left out.

    A string may hold every slot, those with labels, or those with labels and no column. It may
    hold one place for each question, if every part with labels has a column.
    """
    labelled = sheet.labelled_indexes
    uncovered = [index for index in labelled if index not in covered_slots]
    orders: list[_Order] = [list(range(len(sheet.slots))), labelled, uncovered]
    spans_of_parts = [span for span in sheet.spans if len(span) > 1]
    if all(set(uncovered).isdisjoint(span) for span in spans_of_parts):
        orders.append([span.start if len(span) == 1 else None for span in sheet.spans])
    by_length = {}
    for order in orders:
        is_ambiguous = any(len(rival) == len(order) and rival != order for rival in orders)
        if order and not is_ambiguous:
            by_length[len(order)] = order
    return by_length


def _find_usual_length(
    places_by_row: Sequence[Sequence[str]], known_lengths: Collection[int], slot_count: int
) -> int:
    """The commonest length among the strings that have a known length, or may be padded.

    A row that lost a place could pass for another layout, so a file has one for each form.
    """
    counts = Counter(map(len, places_by_row))
    possible = [length for length in counts if length in known_lengths or length > slot_count]
    return max(
        possible,
        key=lambda length: (counts[length], length in known_lengths, length),
        default=slot_count,
    )


def _enter_place(cohort: Cohort, index: int, cells: Sequence[str], has_column: bool) -> None:
    """Enter what each string holds for one slot, which may have a column of its own as well."""
    slot = cohort.sheet.slots[index]
    if slot.labels:
        if has_column:
            # A scanner's sign for several marks is then left for the column to spell out.
            cells = [" " if cell == "*" else cell for cell in cells]
        cohort.enter_responses(index, cells)
        return
    if has_column:
        return
    if slot.is_marked_by_hand:
        cohort.enter_marks(index, [cell.strip("[]()") for cell in cells])
        return
    for sitting, cell in zip(cohort.sittings, cells, strict=True):
        if cell not in _EMPTY:
            sitting.refuse(f"{slot.name} has no options, so it needs a column of its own")


def _describe_wrong_length(
    length: int, usual_length: int, answer_count: int, sheet: AnswerSheet
) -> str:
    if usual_length in (length, len(sheet.slots)):
        expected = f"form {sheet.form.name} has {format_count(answer_count, 'answer')}"
    else:
        expected = f"the other rows of form {sheet.form.name} have {usual_length}"
    return (
        f"responses has {format_count(length, 'place')}, and {expected}. Write a full stop for "
        "each one left blank"
    )
