"""Works out how to read a table of candidates: each row's form, and each form's columns."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.scoring.answers import AnswerSheet, ResponseSlot
from sphinx_testform.scoring.columns import ColumnLayout, LayoutFinder, is_numbered
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.headers import Headers
from sphinx_testform.scoring.notation import DIGITS_FROM_ONE, Notation, detect_notation
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.scanner_points import (
    describe_scanner_columns,
    find_scanner_columns,
    set_points_apart,
)
from sphinx_testform.scoring.special_rows import has_absent_word, is_absence, is_blank
from sphinx_testform.scoring.strings import list_labelled_places
from sphinx_testform.tables.numbers import parse_decimal
from sphinx_testform.tables.table import SourceTable, as_displayed, as_typed

# The sheet of a row's form, or the reason why it has none.
SheetOrError = AnswerSheet | Diagnostic

_SAMPLE_ROWS = 400


class TableReader:
    """What a table's cells mean. Its rows may be for several forms, each with its own columns."""

    def __init__(self, table: SourceTable, response_set: ResponseSet) -> None:
        self._table = table
        self._response_set = response_set
        self.headers = Headers(table, response_set.edition)
        self.scanner_columns = dict(self.headers.scanner_points)
        # Only fixed-width text is counted in lines.
        self._is_scanned = bool(self.headers.export) or table.counted_in == "line"
        self._layouts: dict[AnswerSheet, ColumnLayout] = {}

    def read_cell(self, index: int, role: str) -> str:
        """A row's cell in the column with this role, which is empty if there is no such column."""
        if role not in self.headers.roles:
            return ""
        return as_displayed(self._table.rows[index][self.headers.roles[role]])

    @cached_property
    def sheets_by_row(self) -> list[SheetOrError]:
        """The sheet of each row's form, or why it has none."""
        names = [
            (self.read_cell(index, "form"), self.read_cell(index, "test"))
            for index in range(len(self._table.rows))
        ]
        sheets = {pair: self._find_sheet(*pair) for pair in dict.fromkeys(names)}
        return [sheets[pair] for pair in names]

    def _find_sheet(self, typed_form: str, test: str) -> SheetOrError:
        response_set = self._response_set
        form = response_set.translate_form_name(typed_form, self._is_scanned)
        if form != response_set.translate_form_name(typed_form, is_scanned=False):
            response_set.note(
                f"{self._table.file}: version {typed_form} is read as form {form}. If that is "
                "wrong, give responses.forms in the spec"
            )
        try:
            return response_set.find_sheet(form, test)
        except Diagnostic as error:
            return error

    @cached_property
    def sheets(self) -> list[AnswerSheet]:
        """The answer sheet of each form that has rows."""
        distinct = dict.fromkeys(self.sheets_by_row)
        return [sheet for sheet in distinct if isinstance(sheet, AnswerSheet)]

    def find_layout(self, sheet: AnswerSheet) -> ColumnLayout:
        """The columns for a form. Raises an `InputError` if they contradict each other or it."""
        if sheet not in self._layouts:
            self._layouts[sheet] = self._make_layout(sheet)
        return self._layouts[sheet]

    def _make_layout(self, sheet: AnswerSheet) -> ColumnLayout:
        table, headers = self._table, self.headers
        if not headers.names:  # A fast path, for strings of responses to a thousand versions.
            return ColumnLayout()
        finder = LayoutFinder(table, headers.names, sheet, headers.scanner_points)
        layout = finder.find_layout(self._response_set.warn)
        if layout.conflict:
            raise InputError(layout.conflict)
        if not headers.scanner_points and (
            columns := find_scanner_columns(table, headers, layout, sheet)
        ):
            self.scanner_columns.update(dict.fromkeys(columns))
            self._response_set.warn(describe_scanner_columns(table, columns))
        if not self.scanner_columns:
            return layout
        return set_points_apart(table, layout, sheet, self.scanner_columns, bool(headers.export))

    def check_unread_points(self) -> None:
        """Warn of a scanner's points for a question that none of the forms has."""
        used = set().union(*(layout.used_columns for layout in self._layouts.values()))
        for column, most in self.scanner_columns.items():
            is_question = most is not None or is_numbered(self.headers.names[column])
            if self._layouts and is_question and column not in used:
                cells = {row[column] for row in self._table.rows}
                if any(map(parse_decimal, cells)):
                    self._response_set.warn(
                        f"{self._table.file}: these columns of points fit no question, and are not "
                        "read. Name their questions under responses.columns in the spec",
                        quote(self._table.headers[column]),
                    )

    def find_notation(self, indexes: Sequence[int]) -> Notation:
        """How these rows write the options. Raises an `InputError` if that is in doubt."""
        settings, export = self._response_set.edition.spec.responses, self.headers.export
        labels = (settings.labels or "").upper()
        given = Notation(labels, settings.blank, bool(export and export.has_boxes))
        answers = self._list_answers(indexes[:: len(indexes) // _SAMPLE_ROWS + 1])
        try:
            notation = detect_notation(given, answers, self._is_scanned)
        except Diagnostic as error:
            raise InputError(f"{self._table.file}: {error}.") from None
        if notation != given:
            first = join_names(notation.labels[:2])
            doubt = ". If they count from 0, give responses.labels in the spec"
            self._response_set.note(
                f"{self._table.file}: {first} and so on are read as the first option, the second "
                f"and so on{doubt if notation.labels == DIGITS_FROM_ONE else ''}"
            )
        return notation

    def _list_answers(self, indexes: Sequence[int]) -> Iterator[tuple[ResponseSlot, str]]:
        """Each answer of these rows to a slot with options."""
        string_column = self.headers.roles.get("responses")
        for index in indexes:
            sheet, row = self.sheets_by_row[index], self._table.rows[index]
            if isinstance(sheet, Diagnostic):
                continue
            layout = self.find_layout(sheet)
            cells = [(slot, row[column]) for slot, column in layout.responses.items()]
            if string_column is not None:
                cells += list_labelled_places(sheet, as_typed(row[string_column]))
            for span, column in layout.whole_responses.items():
                if all(sheet.slots[slot].labels for slot in span):
                    cells.append((span.start, row[column]))
            yield from ((sheet.slots[at], cell) for at, cell in cells if sheet.slots[at].labels)

    def group_rows(self, indexes: Sequence[int]) -> dict[SheetOrError, list[int]]:
        """The indexes of the rows of each form, and of each reason why a row has no form."""
        return group_pairs((self.sheets_by_row[index], index) for index in indexes)

    def find_absentees(self, indexes: Sequence[int]) -> set[int]:
        """Those of these rows that have no answer, and either say so or name no form."""
        return {
            index
            for index in indexes
            if (has_absent_word(self._table.rows[index]) or self._lacks_form(index))
            and self.headers.candidates[index]
            and self.has_nothing(index)
        }

    def _lacks_form(self, index: int) -> bool:
        is_unknown = isinstance(self.sheets_by_row[index], Diagnostic)
        return (
            is_unknown and "form" in self.headers.roles and is_blank(self.read_cell(index, "form"))
        )

    def has_nothing(self, index: int) -> bool:
        """Whether all of a row's answers are blank or say absent, and any marks are 0."""
        row, sheet = self._table.rows[index], self.sheets_by_row[index]
        if isinstance(sheet, Diagnostic):
            sheet = self._response_set.first_sheet
        layout = self.find_layout(sheet)
        points_columns = {mark.column for mark in (*layout.marks, *layout.scanner_points)}
        slots_by_column = {column: sheet.slots[at] for at, column in layout.responses.items()}
        columns = layout.used_columns | self.headers.question_columns
        if "responses" in self.headers.roles:
            columns.add(self.headers.roles["responses"])
        for column in columns:
            cell = row[column]
            if is_absence(cell):
                slot = slots_by_column.get(column)
                if slot and not slot.labels and slot.slot.response.credit(cell):
                    return False
            elif not is_blank(cell):
                is_points = column in points_columns or column in self.scanner_columns
                if not (is_points and parse_decimal(cell) == 0):
                    return False
        return True

    def has_absence_for_answer(self, index: int) -> bool:
        """Whether a row says absent where an answer or a mark should be."""
        row = self._table.rows[index]
        return any(is_absence(row[column]) for column in self.headers.question_columns)
