"""Tells the rows of totals, keys and absentees from those of candidates who took the test."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from statistics import fmean

import numpy as np

from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import column_name
from sphinx_testform.scoring.answers import ROUNDING_ERROR, is_sign_for_none
from sphinx_testform.scoring.headers import Headers
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.tables.numbers import is_missing, parse_decimal
from sphinx_testform.tables.table import SourceTable

# The `column_name` of what stands in place of a candidate in a row of totals, or in a key.
_SUMMARY = re.compile(
    r"(?:(?:class|grand|overall|group|item)_)?"
    r"(?:(?:sub)?totals?|averages?|avg|mean|median|mode|sum|count|max|maximum|min|minimum"
    r"|sd|stdev|std_dev|standard_deviation|(?:percent|number)_correct|p_value|facility"
    r"|(?:points_)?possible|out_of|moyenne|mittelwert|durchschnitt|summe|gesamt|promedio)"
    r"(?:_(?:scores?|marks?|points|possible))?"
    r"|(?:(?:answer|master)_?)?key(?:_(?:version_|form_)?[a-z]?_?\d*)?|master|correct(?:_answers?)?"
)
# Those that may be people too, each with how a figure compares with the rest of its column.
_Check = Callable[[float, Sequence[float], float], bool]
_CHECKS_BY_NAME: Mapping[str, _Check] = {
    "max": lambda value, column, margin: value >= max(column),
    "min": lambda value, column, margin: value == min(column),
    "mean": lambda value, column, margin: abs(value - fmean(column)) <= margin,
    "sum": lambda value, column, margin: abs(value - math.fsum(column)) <= margin,
    "sd": lambda value, column, margin: 0 <= value <= max(column) - min(column),
}
# Scanners are given their key on a sheet with a number such as 000000000.
_KEY_NUMBER = re.compile("0{5,}|9{5,}")
_LEAST_AGREEMENT_WITH_KEY = 0.9
_LEFT_OUT = "rows of totals and keys are not scored. Rename any that is a candidate's"

_ABSENT = ("absent", "abs", "absentee", "no show", "did not sit", "abwesend", "ausente", "absente")
# Gradescope's status. Among answers, the same word stands for one that was left out.
_MISSING = "missing"
_ABSENT_SPELLINGS = frozenset(
    spelling
    for word in (*_ABSENT, _MISSING)
    for spelling in (word, word.upper(), word.capitalize(), word.title())
)


def find_summary_rows(
    table: SourceTable, headers: Headers, known: Collection[str], response_set: ResponseSet
) -> set[int]:
    """The indexes of the rows of totals and keys, each of which is named in a warning.

    `known` are the candidates of other files. A doubtful row that is kept is named too.
    """
    labels = {}
    for index, candidate in enumerate(headers.candidates):
        label = candidate or next(filter(None, table.rows[index]), "")
        # A fast path: most candidates are numbers.
        if not label.isdigit() and label not in known and _SUMMARY.fullmatch(column_name(label)):
            labels[index] = label
    if label := _find_last_total(table, headers):
        labels.setdefault(len(table.rows) - 1, label)
    ordinary_rows = [index for index in range(len(table.rows)) if index not in labels]
    among_candidates = range(min(ordinary_rows, default=0), max(ordinary_rows, default=0))
    summaries = set()
    numbers = _ColumnNumbers(table, labels.keys())
    for index, label in labels.items():
        case = f"{quote(label)} ({table.location(index)})"
        check = _CHECKS_BY_NAME.get(column_name(label)) if headers.candidates[index] else None
        if check:
            cells = _list_figures(table.rows[index], headers)
            if not cells:
                continue
            sums_up = all(numbers.agrees(column, cell, check) for column, cell in cells.items())
            if index in among_candidates or not sums_up:
                response_set.warn("these rows are scored as candidates. Remove any of totals", case)
                continue
        summaries.add(index)
        response_set.warn(_LEFT_OUT, case)
    return summaries


def _find_last_total(table: SourceTable, headers: Headers) -> str:
    """The word Total if it starts the last row, where even candidates' numbers are summed."""
    if len(table.rows) < 2:
        return ""
    row = table.rows[-1]
    is_total = column_name(row[0]) in ("total", "totals", "grand_total")
    is_unique = is_total and all(other[0] != row[0] for other in table.rows[:-1])
    has_letters = any(row[column].isalpha() for column in headers.question_columns)
    return row[0] if is_unique and not has_letters else ""


def _list_figures(row: Sequence[str], headers: Headers) -> dict[int, str]:
    """A row's answers and marks by their column, or none if any of them is not a number."""
    if "responses" in headers.roles and row[headers.roles["responses"]]:
        return {}
    cells = {
        column: row[column] for column in headers.question_columns if not is_missing(row[column])
    }
    return cells if all(parse_decimal(cell) is not None for cell in cells.values()) else {}


class _ColumnNumbers:
    """The numbers in each column of a table, outside some rows. Each column is read only once."""

    def __init__(self, table: SourceTable, skipped_rows: Collection[int]) -> None:
        self._table = table
        self._skipped_rows = skipped_rows
        self._by_column: dict[int, list[float]] = {}

    def agrees(self, column: int, cell: str, check: _Check) -> bool:
        """Whether a figure could sum up a column. Any figure could, under one of letters."""
        if column not in self._by_column:
            rows = enumerate(self._table.rows)
            cells = [row[column] for index, row in rows if index not in self._skipped_rows]
            values = {text: parse_decimal(text) for text in set(cells)}
            self._by_column[column] = [
                value for value in map(values.get, cells) if value is not None
            ]
        numbers = self._by_column[column]
        if not numbers:
            return len(self._table.rows) > len(self._skipped_rows)
        decimals = len(cell.replace(",", ".").partition(".")[2])
        margin = 0.5 * 0.1**decimals + ROUNDING_ERROR
        return check(parse_decimal(cell) or 0.0, numbers, margin)


def drop_key_sheets(response_set: ResponseSet) -> None:
    """Leave out the first sheet of a form if it has a key's number, and nearly all of our key."""
    keys = set()
    for cohort in response_set.cohorts:
        sheet, first = cohort.sheet, cohort.sittings[0]
        if first.refusal or not (sheet.labelled_indexes and _KEY_NUMBER.fullmatch(first.candidate)):
            continue
        entries = [sheet.entries[index][cohort.codes[0, index]] for index in sheet.labelled_indexes]
        if np.mean([entry.credit == 1 for entry in entries]) >= _LEAST_AGREEMENT_WITH_KEY:
            response_set.warn(_LEFT_OUT, f"{quote(first.candidate)} ({first.source})")
            first.refuse("it is the scanner's key")
            keys.add(first.order)
    if keys:
        # Only the refused sittings in this list are errors.
        response_set.sittings = [one for one in response_set.sittings if one.order not in keys]


def has_absent_word(row: Sequence[str]) -> bool:
    """Whether any cell of a row says that its candidate was absent."""
    return not _ABSENT_SPELLINGS.isdisjoint(row)


def is_absence(cell: str) -> bool:
    """Whether a cell in a column of answers says that the candidate was absent."""
    return cell.lower() in _ABSENT


def is_blank(cell: str) -> bool:
    """Whether a cell holds no answer, nor a string of any."""
    return not cell.strip(" .-_") or is_sign_for_none(cell)
