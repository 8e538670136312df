"""Reads a table with a row for each candidate: a scanner's responses, or a marker's marks."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.common.values import column_name
from sphinx_testform.scoring.answers import ROUNDING_ERROR, AnswerSheet
from sphinx_testform.scoring.cells import enter_columns
from sphinx_testform.scoring.columns import ColumnLayout, LayoutFinder, is_numbered
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.sittings import Cohort, Sitting
from sphinx_testform.scoring.strings import enter_strings
from sphinx_testform.tables.table import SourceTable, as_displayed, as_typed

# The columns that are not a question's, each with the names it may have in order of preference.
_NAMES_BY_ROLE = {
    "candidate": (
        *("candidate", "candidate_id", "candidate_number", "student_id", "student_number"),
        *("student", "id", "name", "candidate_name", "student_name", "full_name", "candidate_no"),
        *("student_no", "pupil", "pupil_id", "pupil_number", "pupil_name", "learner", "learner_id"),
        *("learner_name", "examinee", "examinee_id", "roll_number", "roll_no", "username"),
    ),
    "form": ("form", "version"),
    "responses": ("responses", "answers"),
    "test": ("test",),
}
# A column to suggest if none is known to name the candidates, such as `surname` or `seat_no`.
_LIKE_CANDIDATE = re.compile(r"name|student|pupil|candidate|mail|(?:^|_)(?:id|no|number)$")
_EMPTY_CELLS = ("", ".", "-")


def is_candidates_header(headers: Sequence[str]) -> bool:
    """Whether one of these headers is that of a column of candidates."""
    return not set(_NAMES_BY_ROLE["candidate"]).isdisjoint(map(column_name, headers))


class CandidateTable:
    """A table with a row for each candidate, to be entered into a `ResponseSet`.

    Its rows may be for several forms, and the columns are matched to each form separately.
    """

    def __init__(self, table: SourceTable, response_set: ResponseSet) -> None:
        self._table = table
        self._response_set = response_set
        names = [column_name(header) for header in table.headers]
        self._role_columns = _find_role_columns(names)
        if "candidate" not in self._role_columns:
            raise InputError(_describe_missing_candidates(table))
        self._other_names = {
            column: name
            for column, name in enumerate(names)
            if name and column not in self._role_columns.values()
        }
        self._layouts: dict[AnswerSheet, ColumnLayout] = {}

    @cached_property
    def has_responses(self) -> bool:
        """Whether it gives chosen options, and does not just add marks or typed answers."""
        if "responses" in self._role_columns:
            return True
        has_several_forms = len(self._response_set.edition.assembly.forms) > 1
        if has_several_forms and "form" not in self._role_columns:
            return False
        for sheet in self._list_sheets():
            covered_slots = self._find_layout(sheet).covered_slots
            if not covered_slots.isdisjoint(sheet.labelled_indexes):
                return True
        return False

    def enter_responses(self) -> None:
        """Add a sitting for each row, and mark its responses."""
        # This can refuse the whole file, so it comes before any row is entered.
        self._check_layouts()
        sittings = [self._add_sitting(index) for index in range(len(self._table.rows))]
        for sheet, indexes in self._group_rows().items():
            if isinstance(sheet, Diagnostic):
                for index in indexes:
                    sittings[index].refuse(str(sheet))
            else:
                self._enter_cohort(sheet, [sittings[index] for index in indexes], indexes)

    def enter_marks(self) -> None:
        """Add each row's marks and typed answers to the sitting that another file gave.

        If a form has no options to choose, its candidates need no other file.
        """
        places_by_candidate = self._response_set.locate_candidates()
        sheets_by_row: dict[int, AnswerSheet | Diagnostic] = {}
        for sheet, indexes in self._group_rows().items():
            sheets_by_row.update(dict.fromkeys(indexes, sheet))
        additions: dict[Cohort, list[tuple[int, int]]] = defaultdict(list)
        new_rows: dict[AnswerSheet, list[int]] = defaultdict(list)
        for index, row in enumerate(self._table.rows):
            sheet = sheets_by_row[index]
            places = places_by_candidate.get(self._read_cell(row, "candidate"), [])
            if self._read_cell(row, "form"):
                places = [(cohort, at) for cohort, at in places if _is_of_form(cohort, sheet)]
            if len(places) == 1:
                cohort, cohort_row = places[0]
                additions[cohort].append((cohort_row, index))
            elif places:
                self._add_sitting(index).refuse("these marks could be for several sittings")
            elif isinstance(sheet, Diagnostic):
                self._add_sitting(index).refuse(str(sheet))
            elif sheet.labelled_indexes:
                self._add_sitting(index).refuse(
                    f"no file has their responses to form {sheet.form.name}. A table needs a "
                    'column "responses", or one for each question, headed 1, 2, 3'
                )
            else:
                new_rows[sheet].append(index)
        for sheet, indexes in new_rows.items():
            self._enter_cohort(sheet, [self._add_sitting(index) for index in indexes], indexes)
        for cohort, pairs in additions.items():
            cohort_rows, table_rows = zip(*pairs, strict=True)
            self._add_to_cohort(cohort, cohort_rows, table_rows)

    def _read_cell(self, row: Sequence[str], role: str) -> str:
        """A row's cell in the column with this role, which is empty if there is no such column."""
        if role not in self._role_columns:
            return ""
        return as_displayed(row[self._role_columns[role]])

    def _add_sitting(self, index: int) -> Sitting:
        """A new sitting for the row with this index."""
        candidate = self._read_cell(self._table.rows[index], "candidate")
        sitting = self._response_set.add_sitting(candidate, self._table.location(index))
        if not candidate:
            sitting.refuse("no candidate is given")
        return sitting

    @cached_property
    def _rows_by_form_and_test(self) -> dict[tuple[str, str], list[int]]:
        """The indexes of the rows, by the names of the form and the test as they are typed."""
        return group_pairs(
            ((self._read_cell(row, "form"), self._read_cell(row, "test")), index)
            for index, row in enumerate(self._table.rows)
        )

    def _group_rows(self) -> dict[AnswerSheet | Diagnostic, list[int]]:
        """The indexes of the rows of each form, and of each reason why a row has no form."""
        groups: dict[AnswerSheet | Diagnostic, list[int]] = defaultdict(list)
        for (form_name, test_name), indexes in self._rows_by_form_and_test.items():
            try:
                sheet = self._response_set.find_sheet(form_name, test_name)
            except Diagnostic as error:
                groups[error] += indexes
            else:
                groups[sheet] += indexes
        return groups

    def _list_sheets(self) -> list[AnswerSheet]:
        """The answer sheet of each form that has rows."""
        return [sheet for sheet in self._group_rows() if isinstance(sheet, AnswerSheet)]

    def _find_layout(self, sheet: AnswerSheet) -> ColumnLayout:
        """The columns for a form. Raises an `InputError` if two are for the same slot."""
        if sheet not in self._layouts:
            finder = LayoutFinder(self._table, self._other_names, sheet)
            self._layouts[sheet] = finder.find_layout(self._response_set.warn)
        layout = self._layouts[sheet]
        if layout.conflict:
            raise InputError(layout.conflict)
        return layout

    def _check_layouts(self) -> None:
        """Raise an `InputError` if two columns are for the same slot of any form."""
        for sheet in self._list_sheets():
            self._find_layout(sheet)

    def _enter_cohort(
        self, sheet: AnswerSheet, sittings: Sequence[Sitting], indexes: Sequence[int]
    ) -> None:
        """Add a cohort for the rows with these indexes, which are all of one form."""
        cohort = Cohort(sheet, sittings)
        rows = [self._table.rows[index] for index in indexes]
        layout = self._find_layout(sheet)
        self._refuse_short_rows(sittings, indexes, layout.last_response_column)
        if "responses" in self._role_columns:
            column = self._role_columns["responses"]
            enter_strings(cohort, [as_typed(row[column]) for row in rows], layout)
        else:
            _refuse_missing_columns(cohort, layout)
        self._enter_rows(cohort, rows)
        self._response_set.cohorts.append(cohort)

    def _refuse_short_rows(
        self, sittings: Sequence[Sitting], indexes: Sequence[int], last_column: int
    ) -> None:
        """Refuse each sitting whose row has no cell in the last column of responses."""
        cell_counts = self._table.short_rows
        for sitting, index in zip(sittings, indexes, strict=True):
            if index in cell_counts and cell_counts[index] <= last_column:
                sitting.refuse(
                    "the row ends before its last answer. Give a blank one an empty cell"
                )

    def _enter_rows(self, cohort: Cohort, rows: Sequence[Sequence[str]]) -> None:
        """Enter the questions' columns of these rows, of which there is one for each sitting."""
        layout = self._find_layout(cohort.sheet)
        columns = list(zip(*rows, strict=True))
        enter_columns(cohort, layout, columns)
        for column, name in self._other_names.items():
            if column not in layout.used_columns and is_numbered(name):
                _refuse_stray_cells(cohort, self._table.headers[column], columns[column])

    def _add_to_cohort(
        self, cohort: Cohort, cohort_rows: Sequence[int], table_rows: Sequence[int]
    ) -> None:
        """Add rows of this table to rows of a cohort. A response that is there already stays."""
        added = Cohort(cohort.sheet, [cohort.sittings[row] for row in cohort_rows])
        self._enter_rows(added, [self._table.rows[index] for index in table_rows])
        for row, marks, codes in zip(cohort_rows, added.marks, added.codes, strict=True):
            earlier_marks, earlier_codes = cohort.marks[row], cohort.codes[row]
            if (np.abs(marks - earlier_marks) > ROUNDING_ERROR).any():
                cohort.sittings[row].refuse(
                    f"{self._table.file} gives other marks than an earlier row or file"
                )
            cohort.marks[row] = np.where(np.isnan(marks), earlier_marks, marks)
            cohort.codes[row] = np.where(earlier_codes, earlier_codes, codes)


def _find_role_columns(names: Sequence[str]) -> dict[str, int]:
    """The index of the column for each role that the table has."""
    columns = {}
    for role, spellings in _NAMES_BY_ROLE.items():
        present = [name for name in spellings if name in names]
        if present:
            columns[role] = names.index(present[0])
    return columns


def _describe_missing_candidates(table: SourceTable) -> str:
    message = (
        f'{table.file}: there is no "candidate" column among '
        f"{join_names(map(quote, table.headers))}. Give the table the columns candidate, "
        "form, and either responses or one for each question."
    )
    likely = [header for header in table.headers if _LIKE_CANDIDATE.search(column_name(header))]
    if likely:
        message += f" If {quote(likely[0])} names the candidates, rename it."
    return message


def _is_of_form(cohort: Cohort, sheet: AnswerSheet | Diagnostic) -> bool:
    """Whether a cohort's form has the name of this sheet's, in the same test or in a twin."""
    return isinstance(sheet, AnswerSheet) and cohort.sheet.form.name == sheet.form.name


def _refuse_missing_columns(cohort: Cohort, layout: ColumnLayout) -> None:
    """Refuse a whole cohort if a scored slot with options has no column."""
    sheet = cohort.sheet
    covered_slots = layout.covered_slots
    missing = [sheet.slots[index] for index in sheet.labelled_indexes if index not in covered_slots]
    names = [slot.name for slot in missing if slot.question.scored]
    if names:
        for sitting in cohort.sittings:
            sitting.refuse(f"there is no column for {join_names(names)} of form {sheet.form.name}")


def _refuse_stray_cells(cohort: Cohort, header: str, cells: Sequence[str]) -> None:
    """Refuse each sitting that has an entry in a numbered column which fits no question."""
    last = cohort.sheet.questions[-1]
    hint = ""
    if last.section:
        example = f"{last.section.name}.{last.number}"
        hint = f", or several. Put the section in the header, as in {example}"
    for sitting, cell in zip(cohort.sittings, cells, strict=True):
        if cell not in _EMPTY_CELLS:
            sitting.refuse(
                f"column {quote(header)} has {quote(cell)}, but "
                f"form {cohort.sheet.form.name} has no such question{hint}"
            )
