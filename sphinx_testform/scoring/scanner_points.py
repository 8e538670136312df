"""A scanner's own points, which count only where our key cannot mark an answer."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import format_count, join_names, quote
from sphinx_testform.scoring.answers import PRINTED_PRECISION, AnswerSheet
from sphinx_testform.scoring.columns import ColumnLayout, MarkColumn
from sphinx_testform.scoring.headers import Headers
from sphinx_testform.scoring.response_set import ScannerPoints
from sphinx_testform.scoring.sittings import Cohort
from sphinx_testform.tables.numbers import is_missing, parse_decimal
from sphinx_testform.tables.table import SourceTable

# A person may head a column so too. `marks` is always a person's.
_POINTS = re.compile(r"^(?:points|score)(?:_|(?=\d))|_(?:points|score)$")
# What a cell of points says of an answer.
_NOT_GIVEN, _NO_POINTS, _SOME_POINTS = range(3)
_SAMPLE_ROWS = 200
_MOST_LISTED = 3


def find_scanner_columns(
    table: SourceTable, headers: Headers, layout: ColumnLayout, sheet: AnswerSheet
) -> set[int]:
    """The columns of points that no known scanner wrote, but that are plainly a scanner's.

    A person corrects a few answers. A scanner gives points for every question with options, in
    most rows.
    """
    columns = {
        column
        for column, name in headers.names.items()
        if _POINTS.search(name) and column not in headers.scanner_points
    }
    marks = [mark for mark in layout.marks if mark.column in columns]
    sample = _take_sample(table)
    labelled = set(sheet.labelled_indexes)
    if len({mark.column for mark in marks}) < 2 or not labelled:
        return set()
    if not labelled <= {mark.slot_index for mark in marks}:
        return set()
    cells = [row[mark.column] for mark in marks if mark.slot_index in labelled for row in sample]
    if 2 * sum(map(is_missing, cells)) >= len(cells):
        return set()
    return columns - (layout.used_columns - {mark.column for mark in marks})


def set_points_apart(
    table: SourceTable,
    layout: ColumnLayout,
    sheet: AnswerSheet,
    most: Mapping[int, float | None],
    is_export: bool,
) -> ColumnLayout:
    """The layout with a scanner's columns, which are the keys of `most`, out of the person's marks.

    Raises an `InputError` if a header gives a question other points than it has.
    """
    points = [mark for mark in layout.marks if mark.column in most]
    for mark in points:
        slot = sheet.slots[mark.slot_index]
        worth = slot.question.points if mark.is_whole else slot.points
        said = most[mark.column]
        if said is not None and slot.is_marked_by_hand and abs(said - worth) > PRINTED_PRECISION:
            raise InputError(
                f"{table.file}: the column {quote(table.headers[mark.column])} is read as "
                f"{slot.name}, which is worth {worth:g}. Correct the points, or name the column's "
                "question under responses.columns in the spec."
            )
    scanned_slots = {mark.slot_index for mark in points}
    # Beside its points, what a scanner read for a written answer is a bubble or a text, not a mark.
    answer_columns = {
        mark.column
        for mark in layout.marks
        if mark.slot_index in scanned_slots
        and mark.column in layout.bare_columns
        and (is_export or _has_text(table, mark.column))
    }
    marks = [mark for mark in layout.marks if mark.column not in answer_columns.union(most)]
    return replace(layout, marks=marks, scanner_points=points)


def _take_sample(table: SourceTable) -> list[list[str]]:
    return table.rows[:: len(table.rows) // _SAMPLE_ROWS + 1]


def _has_text(table: SourceTable, column: int) -> bool:
    cells = (row[column] for row in _take_sample(table))
    return any(not is_missing(cell) and parse_decimal(cell) is None for cell in cells)


def enter_scanner_points(columns: Sequence[ScannerPoints]) -> list[str]:
    """Enter the points for answers that neither the key nor a person marks.

    Returns a warning for each file whose points stand in for the key, or disagree with it.
    """
    unchecked: dict[str, dict[str, None]] = defaultdict(dict)
    disputed: dict[str, Counter[str]] = defaultdict(Counter)
    # All are compared first, so that none is taken for a person's mark.
    for column, (is_needed, disputes) in [(one, _compare_with_key(one)) for one in columns]:
        slot = column.cohort.sheet.slots[column.mark.slot_index]
        if disputes:
            disputed[column.file][slot.question.item.id] += disputes
        if is_needed.any():
            _enter_column(column, is_needed)
            if slot.slot.response.is_marked_by_key:
                unchecked[column.file][slot.question.item.id] = None
    doubts = [
        f"{file} has the scanner's points for {join_names(ids)}, and no file has the answers. The "
        "points stand as they are, so no corrected key or marking scheme applies. Export the "
        "responses too."
        for file, ids in unchecked.items()
    ]
    for file, counts in disputed.items():
        items = join_names(f"{id_} ({count})" for id_, count in counts.most_common())
        doubts.append(
            f"{file}: the scanner and the key disagree on {format_count(counts.total(), 'answer')}"
            f", and the key counts: {items}. To keep a score that was changed by hand, give it in "
            "a column of marks."
        )
    return doubts


def _compare_with_key(column: ScannerPoints) -> tuple[NDArray[np.bool_], int]:
    """Whether each of a column's cells is needed, and how many dispute that an answer is right."""
    cohort, rows, mark, cells, _ = column
    index = mark.slot_index
    slot = cohort.sheet.slots[index]
    sign_by_cell = {cell: _find_sign(cell) for cell in set(cells)}
    signs = np.fromiter(map(sign_by_cell.__getitem__, cells), np.int8, len(cells))
    is_open = (signs != _NOT_GIVEN) & np.isnan(cohort.marks[rows, index])
    if slot.is_marked_by_hand:
        # A scanner gives 0 to all where nothing was bubbled, and those answers still need marks.
        return is_open & (signs == _SOME_POINTS).any(), 0
    credit_by_code = np.array([entry.credit for entry in cohort.sheet.entries[index]])
    credit = credit_by_code[cohort.codes[rows, index]]
    is_waiting = np.isnan(credit)
    if mark.is_whole or slot.question.is_any_order or not (slot.points and slot.question.scored):
        return is_open & is_waiting, 0
    is_disputed = is_open & ~is_waiting & ((credit > 0) != (signs == _SOME_POINTS))
    return is_open & is_waiting, int(is_disputed.sum())


@lru_cache(maxsize=1024)
def _find_sign(cell: str) -> int:
    if is_missing(cell):
        return _NOT_GIVEN
    return _SOME_POINTS if (parse_decimal(cell) or 0) > 0 else _NO_POINTS


def _enter_column(column: ScannerPoints, is_needed: NDArray[np.bool_]) -> None:
    """Enter the needed cells of a column as marks."""
    cohort, rows, mark, cells, _ = column
    marks = [""] * len(cohort.sittings)
    for row, cell in compress(zip(rows.tolist(), cells, strict=True), is_needed.tolist()):
        if marks[row] not in ("", cell):
            name = cohort.sheet.slots[mark.slot_index].name
            cohort.sittings[row].refuse(f"{name} has two marks that differ")
        marks[row] = cell
    cohort.enter_marks(mark.slot_index, marks, whole=mark.is_whole)
    _refuse_other_weights(cohort, mark, marks)


def _refuse_other_weights(cohort: Cohort, mark: MarkColumn, cells: Sequence[str]) -> None:
    """Refuse points that one option could not earn, as when the scanner gave 1 for a right one."""
    slot = cohort.sheet.slots[mark.slot_index]
    response = slot.slot.response
    if mark.is_whole or not slot.labels or response.takes_several:
        return
    possible = response.possible_points(0)
    odd_cells = {
        cell
        for cell in set(cells) - {""}
        if all(abs((parse_decimal(cell) or 0) - points) > PRINTED_PRECISION for points in possible)
    }
    if not odd_cells:
        return
    for sitting, cell in zip(cohort.sittings, cells, strict=True):
        if cell in odd_cells:
            sitting.refuse(
                f"the scanner gave {cell} for {slot.name}, which is worth {slot.points:g}. "
                "Export the responses, or give the scanner the same points"
            )


def describe_scanner_columns(table: SourceTable, columns: set[int]) -> str:
    """The warning that columns were taken for a scanner's only because of how they are filled."""
    headers = join_names((table.headers[column] for column in sorted(columns)), _MOST_LISTED)
    return (
        f"{table.file}: {headers} are taken for a scanner's own points, which never replace the "
        'key. If they are a person\'s marks, head them "marks 1", "marks 2".'
    )
