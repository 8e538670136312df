"""Reads a table with a row for each candidate: a scanner's responses, or a marker's marks."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing, quoted
from sphinx_testform.common.values import column_name
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.columns import ColumnLayout, LayoutFinder, is_numbered
from sphinx_testform.scoring.sittings import Cohort, Register, Sitting, grouped
from sphinx_testform.scoring.strings import PLACE, read_strings
from sphinx_testform.tables.table import SourceTable, as_displayed, as_typed

Rows = Sequence[Sequence[str]]

_HEADERS = {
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
_LIKE_CANDIDATE = re.compile(r"name|student|pupil|candidate|mail|(?:^|_)(?:id|no|number)$")


def is_candidates_header(headers: Sequence[str]) -> bool:
    return not set(_HEADERS["candidate"]).isdisjoint(map(column_name, headers))


class CandidateTable:
    def __init__(self, table: SourceTable, register: Register) -> None:
        self.table, self.register = table, register
        names = [column_name(header) for header in table.headers]
        self.own = {
            role: names.index(found[0])
            for role, spellings in _HEADERS.items()
            if (found := [name for name in spellings if name in names])
        }
        if "candidate" not in self.own:
            likely = [each for each in table.headers if _LIKE_CANDIDATE.search(column_name(each))]
            raise InputError(
                f'{table.file}: there is no "candidate" column among '
                f"{listing(map(quoted, table.headers))}. Give the table the columns candidate, "
                "form, and either responses or one for each question."
                + (f" If {quoted(likely[0])} names the candidates, rename it." if likely else "")
            )
        self.names = {
            i: name for i, name in enumerate(names) if i not in self.own.values() and name
        }
        self._layouts: dict[AnswerSheet, ColumnLayout] = {}

    @cached_property
    def has_responses(self) -> bool:
        """Otherwise it adds marks or typed answers to what another file has."""
        if "responses" in self.own:
            return True
        if "form" not in self.own and len(self.register.edition.assembly.forms) > 1:
            return False
        sheets = (sheet for sheet in self._by_sheet() if isinstance(sheet, AnswerSheet))
        return any(s.answers[index].labels for s in sheets for index in self._layout(s).covered)

    def enter(self) -> None:
        self._check_layouts()
        sittings = [self._sitting(index) for index in range(len(self.table.rows))]
        for sheet, indexes in self._by_sheet().items():
            if isinstance(sheet, str):
                for index in indexes:
                    sittings[index].refuse(sheet)
            else:
                self._enter(sheet, [sittings[index] for index in indexes], indexes)

    def enter_marks(self) -> None:
        known = self.register.by_name()
        sheets = {index: sheet for sheet, rows in self._by_sheet().items() for index in rows}
        found: list[tuple[Cohort, tuple[int, int]]] = []
        new: list[tuple[AnswerSheet, int]] = []
        for index, row in enumerate(self.table.rows):
            places, sheet = known.get(self._cell(row, "candidate"), []), sheets[index]
            if self._cell(row, "form"):
                places = [place for place in places if _is_same_form(place[0].sheet, sheet)]
            if len(places) == 1:
                found.append((places[0][0], (places[0][1], index)))
            elif places:
                self._sitting(index).refuse("these marks could be for several sittings")
            elif isinstance(sheet, str):
                self._sitting(index).refuse(sheet)
            elif any(answer.labels for answer in sheet.answers):
                self._sitting(index).refuse(
                    f"no file has their responses to form {sheet.form.name}. A table needs a "
                    'column "responses", or one for each question, headed 1, 2, 3'
                )
            else:
                new.append((sheet, index))
        for sheet, indexes in grouped(new).items():
            self._enter(sheet, [self._sitting(index) for index in indexes], indexes)
        for cohort, pairs in grouped(found).items():
            rows, own = zip(*pairs, strict=True)
            extra = Cohort(cohort.sheet, [cohort.sittings[row] for row in rows])
            self._read_columns(extra, [self.table.rows[index] for index in own])
            _add_marks(cohort, rows, extra, self.table.file)

    def _check_layouts(self) -> None:
        """Before any row is entered, so that a refused file leaves none behind."""
        for sheet in self._by_sheet():
            if isinstance(sheet, AnswerSheet):
                self._layout(sheet)

    def _cell(self, row: Sequence[str], role: str) -> str:
        return as_displayed(row[self.own[role]]) if role in self.own else ""

    def _sitting(self, index: int) -> Sitting:
        candidate = self._cell(self.table.rows[index], "candidate")
        sitting = self.register.add(candidate, self.table.location(index))
        if not candidate:
            sitting.refuse("no candidate is given")
        return sitting

    def _by_sheet(self) -> dict[AnswerSheet | str, list[int]]:
        """The rows of each form; and of each reason why a row has none."""
        groups: dict[AnswerSheet | str, list[int]] = {}
        for (form, test), indexes in self._by_name.items():
            try:
                sheet: AnswerSheet | str = self.register.sheet(form, test)
            except Diagnostic as misfit:
                sheet = str(misfit)
            groups.setdefault(sheet, []).extend(indexes)
        return groups

    @cached_property
    def _by_name(self) -> dict[tuple[str, str], list[int]]:
        return grouped(
            ((self._cell(row, "form"), self._cell(row, "test")), index)
            for index, row in enumerate(self.table.rows)
        )

    def _enter(self, sheet: AnswerSheet, sittings: list[Sitting], indexes: list[int]) -> None:
        cohort, rows = Cohort(sheet, sittings), [self.table.rows[index] for index in indexes]
        layout = self._layout(sheet)
        covered = layout.covered
        last = max((*layout.responses.values(), *layout.whole_responses.values()), default=-1)
        for sitting, index in zip(sittings, indexes, strict=True):
            if self.table.short_rows.get(index, last + 1) <= last:
                sitting.refuse(
                    "the row ends before its last answer. Give a blank one an empty cell"
                )
        if "responses" in self.own:
            marked = {index for index, _, _ in layout.marks}
            read_strings(
                cohort, [as_typed(row[self.own["responses"]]) for row in rows], covered, marked
            )
        else:
            lacking = (a for i, a in enumerate(sheet.answers) if a.labels and i not in covered)
            if names := [answer.name for answer in lacking if answer.question.scored]:
                for sitting in sittings:
                    sitting.refuse(
                        f"there is no column for {listing(names)} of form {sheet.form.name}"
                    )
        self._read_columns(cohort, rows)
        self.register.cohorts.append(cohort)

    def _read_columns(self, cohort: Cohort, rows: Rows) -> None:
        layout, columns = self._layout(cohort.sheet), list(zip(*rows, strict=True))
        for index, column in layout.responses.items():
            _enter_filled(cohort, index, columns[column])
        for span, column in layout.whole_responses.items():
            is_lettered = all(cohort.sheet.answers[index].labels for index in span)
            split = [_parts(cell, len(span), is_lettered) for cell in columns[column]]
            for sitting, cell, parts in zip(cohort.sittings, columns[column], split, strict=True):
                if parts is None:
                    number = cohort.sheet.answers[span[0]].question.number
                    sitting.refuse(
                        f"question {number} has {len(span)} parts, but {quoted(cell)} does not. "
                        f"Put semicolons between them, or use the columns {number}a, {number}b"
                    )
            for part, index in enumerate(span):
                cells = [parts[part] if parts else "" for parts in split]
                if cohort.sheet.answers[index].is_written:
                    cohort.enter_marks(index, cells)
                else:
                    _enter_filled(cohort, index, cells)
        for index, column, whole in layout.marks:
            cohort.enter_marks(index, columns[column], whole=whole)
        for column, name in self.names.items():
            if column not in layout.used and is_numbered(name):
                for sitting, cell in zip(cohort.sittings, columns[column], strict=True):
                    if cell not in ("", ".", "-"):
                        sitting.refuse(
                            f"column {quoted(self.table.headers[column])} has {quoted(cell)}, but "
                            f"form {cohort.sheet.form.name} has no such question"
                            + _hint(cohort.sheet)
                        )

    def _layout(self, sheet: AnswerSheet) -> ColumnLayout:
        if sheet not in self._layouts:
            finder = LayoutFinder(self.table, self.names, sheet)
            self._layouts[sheet] = finder.layout(self.register.warn)
        if self._layouts[sheet].repeated:
            raise InputError(self._layouts[sheet].repeated)
        return self._layouts[sheet]


def _hint(sheet: AnswerSheet) -> str:
    last = sheet.questions[-1]
    if not last.section:
        return ""
    return f", or several. Put the section in the header, as in {last.section.name}.{last.number}"


def _is_same_form(sheet: AnswerSheet, other: AnswerSheet | str) -> bool:
    return isinstance(other, AnswerSheet) and sheet.form.name == other.form.name


def _enter_filled(cohort: Cohort, index: int, responses: Sequence[str]) -> None:
    """An empty cell does not undo what the string of responses has for that answer."""
    credit, chosen = cohort.credit[:, index].copy(), cohort.chosen[:, index].copy()
    cohort.enter_responses(index, responses)
    for row in np.flatnonzero(~np.isnan(credit)).tolist():
        if not responses[row]:
            cohort.credit[row, index], cohort.chosen[row, index] = credit[row], chosen[row]


def _parts(cell: str, count: int, is_lettered: bool) -> list[str] | None:
    if not cell:
        return [""] * count
    pieces = re.split("[;|,]" if is_lettered else "[;|]", as_typed(cell))
    if is_lettered and len(pieces) == 1:
        pieces = PLACE.findall(as_typed(cell))
    return pieces if len(pieces) == count else None


def _add_marks(cohort: Cohort, rows: Sequence[int], extra: Cohort, file: str) -> None:
    for sitting, row, marks, credit in zip(
        extra.sittings, rows, extra.marks, extra.credit, strict=True
    ):
        if (np.abs(marks - cohort.marks[row]) > 1e-9).any():
            sitting.refuse(f"{file} gives other marks than an earlier row or file")
        cohort.marks[row] = np.where(np.isnan(marks), cohort.marks[row], marks)
        cohort.credit[row] = np.where(np.isnan(cohort.credit[row]), credit, cohort.credit[row])
