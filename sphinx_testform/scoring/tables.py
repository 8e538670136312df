"""Enters a table with a row for each candidate: a scanner's responses, or a marker's marks."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.edition.totals import list_choices
from sphinx_testform.scoring.answers import ROUNDING_ERROR, AnswerSheet, is_sign_for_none
from sphinx_testform.scoring.cells import enter_columns
from sphinx_testform.scoring.columns import ColumnLayout, is_numbered
from sphinx_testform.scoring.notation import AS_PRINTED
from sphinx_testform.scoring.response_set import ResponseSet, ScannerPoints
from sphinx_testform.scoring.sittings import Cohort, Sitting
from sphinx_testform.scoring.special_rows import find_summary_rows
from sphinx_testform.scoring.strings import enter_strings
from sphinx_testform.scoring.table_reader import SheetOrError, TableReader
from sphinx_testform.tables.table import SourceTable, as_typed


class CandidateTable:
    """A table with a row for each candidate, to be entered into a `ResponseSet`."""

    def __init__(self, table: SourceTable, response_set: ResponseSet) -> None:
        self._table = table
        self._response_set = response_set
        self._reader = TableReader(table, response_set)
        self._headers = self._reader.headers
        self._notation = AS_PRINTED

    @cached_property
    def has_responses(self) -> bool:
        """Whether it gives chosen options, and does not just add marks or typed answers."""
        if "responses" in self._headers.roles:
            return True
        has_several_forms = len(self._response_set.edition.assembly.forms) > 1
        if has_several_forms and "form" not in self._headers.roles:
            return False
        for sheet in self._reader.sheets:
            covered_slots = self._reader.find_layout(sheet).covered_slots
            if not covered_slots.isdisjoint(sheet.labelled_indexes):
                return True
        return False

    @property
    def has_scanner_points(self) -> bool:
        """Whether any of its columns is known to hold a scanner's own points."""
        return bool(self._reader.scanner_columns)

    def enter_responses(self) -> None:
        """Add a sitting for each row, and mark its responses."""
        # These can refuse the whole file, so they come before any row is entered.
        for sheet in self._reader.sheets:
            self._reader.find_layout(sheet)
        indexes = self._list_candidate_rows(known=())
        absentees = self._reader.find_absentees(indexes)
        present = [index for index in indexes if index not in absentees]
        self._notation = self._reader.find_notation(present)

        sittings = {index: self._add_sitting(index) for index in indexes}
        for index in sorted(absentees):
            self._add_absentee(sittings[index], index)
        for form_sheet, rows in self._reader.group_rows(present).items():
            if isinstance(form_sheet, Diagnostic):
                for index in rows:
                    sittings[index].refuse(str(form_sheet))
            else:
                self._enter_cohort(form_sheet, [sittings[index] for index in rows], rows)
        self._reader.check_unread_points()

    def enter_marks(self) -> None:
        """Add each row's marks and typed answers to the sitting that another file gave.

        A candidate needs no other file if the form has no options to choose, or if a scanner has
        given points for them all.
        """
        places_by_candidate = self._response_set.locate_candidates()
        absent_elsewhere = set(self._response_set.absentees) - places_by_candidate.keys()
        indexes = self._list_candidate_rows(known=absent_elsewhere.union(places_by_candidate))
        absentees = self._reader.find_absentees(indexes)
        additions: dict[Cohort, list[tuple[int, int]]] = defaultdict(list)
        new_rows: dict[AnswerSheet, list[int]] = defaultdict(list)
        for index in indexes:
            sheet, candidate = self._reader.sheets_by_row[index], self._headers.candidates[index]
            places = places_by_candidate.get(candidate, [])
            if candidate in absent_elsewhere and not places:
                if self._reader.has_nothing(index):
                    continue
                places = places_by_candidate[candidate] = self._response_set.readmit(candidate)
            if index in absentees and not places:
                self._add_absentee(self._add_sitting(index), index)
                continue
            if index in absentees and self._reader.has_absence_for_answer(index):
                continue
            if self._reader.read_cell(index, "form") and index not in absentees:
                places = [(cohort, at) for cohort, at in places if _is_of_form(cohort, sheet)]
            if len(places) == 1:
                cohort, cohort_row = places[0]
                additions[cohort].append((cohort_row, index))
            elif places:
                self._add_sitting(index).refuse("these marks could be for several sittings")
            elif isinstance(sheet, Diagnostic):
                self._add_sitting(index).refuse(str(sheet))
            elif sheet in new_rows or self._can_stand_alone(sheet):
                new_rows[sheet].append(index)
            else:
                self._add_sitting(index).refuse(
                    f"no file has their responses to form {sheet.form.name}. A table needs a "
                    'column "responses", or one for each question, headed 1, 2, 3'
                )
        for sheet in (*new_rows, *(cohort.sheet for cohort in additions)):
            self._reader.find_layout(sheet)
        for sheet, rows in new_rows.items():
            self._enter_cohort(sheet, [self._add_sitting(index) for index in rows], rows)
        for cohort, pairs in additions.items():
            cohort_rows, table_rows = zip(*pairs, strict=True)
            self._add_to_cohort(cohort, list(cohort_rows), table_rows)
        self._reader.check_unread_points()

    def _list_candidate_rows(self, known: Collection[str]) -> list[int]:
        """The indexes of all rows but those of totals and keys."""
        summaries = find_summary_rows(self._table, self._headers, known, self._response_set)
        return [index for index in range(len(self._table.rows)) if index not in summaries]

    def _can_stand_alone(self, sheet: AnswerSheet) -> bool:
        """Whether a form's candidates can be scored with no file of the options that they chose."""
        scanned_slots = self._reader.find_layout(sheet).scanned_slots
        return scanned_slots.issuperset(sheet.labelled_indexes)

    def _add_sitting(self, index: int) -> Sitting:
        """A new sitting for the row with this index."""
        candidate = self._headers.candidates[index]
        sitting = self._response_set.add_sitting(candidate, self._table.location(index))
        if not candidate:
            sitting.refuse("no candidate is given")
        return sitting

    def _add_absentee(self, sitting: Sitting, index: int) -> None:
        sheet = self._reader.sheets_by_row[index]
        self._response_set.absentees.setdefault(sitting.candidate, (sheet, sitting))

    def _enter_cohort(
        self, sheet: AnswerSheet, sittings: Sequence[Sitting], indexes: Sequence[int]
    ) -> None:
        """Add a cohort for the rows with these indexes, which are all of one form."""
        cohort = Cohort(sheet, sittings, self._notation)
        columns = self._list_columns(indexes)
        layout = self._reader.find_layout(sheet)
        self._refuse_short_rows(sittings, indexes, layout.last_response_column)
        if "responses" in self._headers.roles:
            strings = columns[self._headers.roles["responses"]]
            enter_strings(cohort, list(map(as_typed, strings)), layout)
        else:
            _fill_missing_columns(cohort, layout)
        self._enter_columns(cohort, columns)
        self._keep_scanner_points(cohort, list(range(len(sittings))), columns)
        self._response_set.cohorts.append(cohort)

    def _list_columns(self, indexes: Sequence[int]) -> list[Sequence[str]]:
        """The cells that each column has in these rows."""
        # Slicing one flat list is several times as quick as `zip` over 100,000 rows.
        cells = list(chain.from_iterable(map(self._table.rows.__getitem__, indexes)))
        width = len(self._table.headers)
        return [cells[column::width] for column in range(width)]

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

    def _enter_columns(self, cohort: Cohort, columns: Sequence[Sequence[str]]) -> None:
        """Enter the questions' columns, each of which has a cell for each sitting."""
        layout = self._reader.find_layout(cohort.sheet)
        enter_columns(cohort, layout, columns)
        for column, name in self._headers.names.items():
            is_unused = column not in layout.used_columns
            if is_unused and column not in self._reader.scanner_columns and is_numbered(name):
                _refuse_stray_cells(cohort, self._table.headers[column], columns[column])

    def _keep_scanner_points(
        self, cohort: Cohort, rows: list[int], columns: Sequence[Sequence[str]]
    ) -> None:
        """Set aside the scanner's points, since a later file may give answers or marks."""
        row_array = np.array(rows)
        self._response_set.scanner_points += [
            ScannerPoints(cohort, row_array, mark, columns[mark.column], self._table.file)
            for mark in self._reader.find_layout(cohort.sheet).scanner_points
        ]

    def _add_to_cohort(
        self, cohort: Cohort, cohort_rows: list[int], table_rows: Sequence[int]
    ) -> None:
        """Add rows of this table to rows of a cohort. They may fill gaps, and change nothing."""
        added = Cohort(cohort.sheet, [cohort.sittings[row] for row in cohort_rows])
        columns = self._list_columns(table_rows)
        self._enter_columns(added, columns)
        self._keep_scanner_points(cohort, cohort_rows, columns)
        if not added.codes.any() and np.isnan(added.marks).all():
            return
        for row, marks, codes in zip(cohort_rows, added.marks, added.codes, strict=True):
            earlier_marks = cohort.marks[row]
            if (np.abs(marks - earlier_marks) > ROUNDING_ERROR).any():
                cohort.sittings[row].refuse(
                    f"{self._table.file} gives other marks than an earlier row or file"
                )
            cohort.marks[row] = np.where(np.isnan(marks), earlier_marks, marks)
            for index in np.flatnonzero(codes).tolist():
                self._add_entry(cohort, row, index, codes[index])

    def _add_entry(self, cohort: Cohort, row: int, index: int, code: int) -> None:
        """Give a slot this table's entry, unless an earlier file has one. The two must agree."""
        entries, earlier_code = cohort.sheet.entries[index], cohort.codes[row, index]
        earlier, added = entries[earlier_code].entry, entries[code].entry
        if not earlier:
            cohort.codes[row, index] = code
        elif added and added != earlier:
            cohort.sittings[row].refuse(
                f"{self._table.file} answers {cohort.sheet.slots[index].name} with {quote(added)}, "
                f"and an earlier row or file with {quote(earlier)}. If one is a mark, put "
                '"marks" in its header'
            )


def _is_of_form(cohort: Cohort, sheet: SheetOrError) -> bool:
    """Whether a cohort's form has the name of this sheet's, in the same test or in a twin."""
    return isinstance(sheet, AnswerSheet) and cohort.sheet.form.name == sheet.form.name


def _fill_missing_columns(cohort: Cohort, layout: ColumnLayout) -> None:
    """Refuse a whole cohort if a scored slot with options has no column.

    In a section with `choose`, a question that has no column at all was chosen by nobody, as long
    as enough others are left.
    """
    sheet = cohort.sheet
    given = layout.covered_slots | layout.scanned_slots
    missing = {index for index in sheet.labelled_indexes if index not in given}
    has_column = given | layout.marked_slots
    for choose, questions in list_choices(sheet.questions):
        spans = [sheet.spans[question] for question in questions]
        unchosen = [
            span for span in spans if has_column.isdisjoint(span) and missing.intersection(span)
        ]
        if len(spans) - len(unchosen) >= choose:
            for index in missing.intersection(index for span in unchosen for index in span):
                cohort.enter_blanks(index)
                missing.remove(index)
    slots = [sheet.slots[index] for index in sorted(missing)]
    names = [slot.name for slot in slots if slot.question.scored]
    if names:
        for sitting in cohort.sittings:
            sitting.refuse(f"there is no column for {join_names(names)} of form {sheet.form.name}")


def _refuse_stray_cells(cohort: Cohort, header: str, cells: Sequence[str]) -> None:
    """Refuse each sitting that has an entry in a numbered column which fits no question."""
    blanks = cohort.notation.blanks
    # AMC writes the boxes of a question even if none is ticked.
    strays = {
        cell
        for cell in set(cells)
        if not (is_sign_for_none(cell) or cell in blanks or set(cell) == {"0", ";"})
    }
    if not strays:
        return
    last = cohort.sheet.questions[-1]
    hint = ""
    if last.section:
        example = f"{last.section.name}.{last.number}"
        hint = f", or several. Put the section in the header, as in {example}"
    for sitting, cell in zip(cohort.sittings, cells, strict=True):
        if cell in strays:
            sitting.refuse(
                f"column {quote(header)} has {quote(cell)}, but "
                f"form {cohort.sheet.form.name} has no such question{hint}"
            )
