"""Finds which column of a table holds which slot of a form."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.common.values import column_name
from sphinx_testform.edition.question import Question
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.tables.table import SourceTable

# These patterns match the `column_name` of a header, which is in lower case with underscores.
# The word that makes it a column of marks, as in `marks_3`, `score3` or `3b_points`.
_MARKS = re.compile(r"^(?:marks?|points|score)(?:_|(?=\d))|_(?:marks?|points|score)$")
# A question's number and any part, as in `3`, `q03b` or `question_3_b`.
_NUMBER = r"(?:(?:question|item|q)_?)?0*(?P<number>\d+)_?(?P<part>[a-z]?)"
_NUMBERED = re.compile(_NUMBER)
# The same after the name of a section, as in `ii_3b` or `section_ii_q3`.
_IN_A_SECTION = re.compile(rf"(?:section_|part_)?(?P<section>.+?)_{_NUMBER}")
# The underscore before the letter of a part, as in `w1_a`.
_BEFORE_PART = re.compile(r"_(?=[a-z]$)")

_MOST_COLUMNS_LISTED = 3


class MarkColumn(NamedTuple):
    """A column of a person's marks for one slot, or for the whole question that holds the slot."""

    slot_index: int
    column: int
    is_whole: bool


@dataclass
class ColumnLayout:
    """The columns of a table that hold the responses and the marks for one form.

    `responses` has the column for a slot, by the slot's index. `whole_responses` has the columns
    that hold all the parts of a question, by the span of its slots. `conflict` is the message if
    two columns are for the same slot. `bare_columns` hold marks only because a person marks their
    slots. `scanner_points` are kept apart from a person's `marks`.
    """

    responses: dict[int, int] = field(default_factory=dict)
    whole_responses: dict[range, int] = field(default_factory=dict)
    marks: list[MarkColumn] = field(default_factory=list)
    bare_columns: set[int] = field(default_factory=set)
    scanner_points: list[MarkColumn] = field(default_factory=list)
    used_columns: set[int] = field(default_factory=set)
    conflict: str = ""

    @property
    def covered_slots(self) -> set[int]:
        """The indexes of the slots whose responses are in some column."""
        return set(self.responses).union(*self.whole_responses)

    @property
    def marked_slots(self) -> set[int]:
        """The indexes of the slots whose marks are in some column."""
        return {mark.slot_index for mark in self.marks}

    @property
    def scanned_slots(self) -> set[int]:
        """The indexes of the slots for which a scanner gives its own points."""
        return {mark.slot_index for mark in self.scanner_points}

    @property
    def last_response_column(self) -> int:
        """The last column that holds responses, or -1 if none does."""
        return max((*self.responses.values(), *self.whole_responses.values()), default=-1)


def strip_marks(name: str) -> str:
    """A column's name without the word that makes it one of marks."""
    return _MARKS.sub("", name)


def is_numbered(name: str) -> bool:
    """Whether a column's name is the number of a question, for its responses or its marks."""
    return _NUMBERED.fullmatch(strip_marks(name)) is not None


class _Scheme(NamedTuple):
    """One way for headers to name questions.

    `normalise` gives the same text for every spelling of one name.
    """

    name_question: Callable[[Question], str]
    normalise: Callable[[str], str]


def _normalise_number(name: str) -> str:
    match = _NUMBERED.fullmatch(name)
    return match["number"] + match["part"] if match else name


def _normalise_section_and_number(name: str) -> str:
    match = _IN_A_SECTION.fullmatch(name)
    return f"{match['section']} {match['number']}{match['part']}" if match else name


def _normalise_id(name: str) -> str:
    return _BEFORE_PART.sub("", name)


_BY_NUMBER = _Scheme(lambda question: str(question.number), _normalise_number)
_BY_POSITION = _Scheme(lambda question: str(question.position), _normalise_number)
_BY_ID = _Scheme(lambda question: question.item.id, _normalise_id)
_BY_SECTION = _Scheme(
    lambda question: f"{question.placement.section} {question.number}",
    _normalise_section_and_number,
)


@dataclass(frozen=True)
class LayoutFinder:
    """Matches the columns of one table to the slots of one form.

    `names` has the `column_name` of each column that could be a slot's, by the column's index.
    """

    table: SourceTable
    names: Mapping[int, str]
    sheet: AnswerSheet
    scanner_columns: Collection[int] = ()

    def find_layout(self, warn: Callable[[str], None]) -> ColumnLayout:
        """The layout by the numbering that fits most columns, with any others by section or id."""
        best = max(self._try_numberings(), key=lambda layout: len(layout.used_columns))
        by_id = self._match(_BY_ID)
        # Ids win only if they account for all the numbered columns, and for more.
        if by_id.used_columns > best.used_columns:
            best = by_id
        elif by_id.used_columns == best.used_columns and by_id != best:
            headers = [self.table.headers[column] for column in sorted(best.used_columns)]
            warn(
                f"{self.table.file}: the columns {join_names(headers, _MOST_COLUMNS_LISTED)} "
                "are read as the numbers of questions, though items have those ids too."
            )
        if self.sheet.questions[0].section:
            self._add_matches(best, _BY_SECTION)
        self._add_matches(best, _BY_ID)
        return best

    def _try_numberings(self) -> Iterator[ColumnLayout]:
        """A layout for each way in which the columns may be numbered, in order of preference."""
        questions = self.sheet.questions
        yield ColumnLayout()
        if not self.sheet.repeats_numbers:
            yield self._match(_BY_NUMBER)
        if all(question.number == question.position for question in questions):
            return
        # Where sections restart their numbers, only a full run of columns is unmistakable.
        by_position = self._match(_BY_POSITION)
        labelled = set(self.sheet.labelled_indexes)
        if labelled and labelled <= by_position.covered_slots | self._find_scanned(by_position):
            yield by_position
        if in_printed_order := self._match_printed_order():
            yield in_printed_order

    def _find_scanned(self, layout: ColumnLayout) -> set[int]:
        """The slots of a layout that have a column of a scanner's points."""
        return {mark.slot_index for mark in layout.marks if mark.column in self.scanner_columns}

    def _match_printed_order(self) -> ColumnLayout | None:
        """The layout if the numbered columns run just as the form does, as in 1, 2, 1, 2a, 2b."""
        columns = [column for column, name in self.names.items() if _NUMBERED.fullmatch(name)]
        numbers = [_normalise_number(self.names[column]) for column in columns]
        printed = [f"{slot.question.number}{slot.part_name}" for slot in self.sheet.slots]
        if numbers != printed:
            return None
        layout = ColumnLayout()
        for index, column in enumerate(columns):
            self._add_column(layout, column, range(index, index + 1), is_marks=False)
        return layout

    def _match(self, scheme: _Scheme) -> ColumnLayout:
        """The layout of the columns that name a question in this way."""
        layout = ColumnLayout()
        self._add_matches(layout, scheme)
        return layout

    def _add_matches(self, layout: ColumnLayout, scheme: _Scheme) -> None:
        """Add to a layout the columns that name a question in this way, and are not yet used."""
        spans = self._name_spans(scheme)
        for column, name in self.names.items():
            if column in layout.used_columns:
                continue
            key = scheme.normalise(name)
            # The whole name is tried first, since an item's id may be `score_1`.
            is_marks = key not in spans
            if is_marks:
                key = scheme.normalise(strip_marks(name))
            if key in spans:
                self._add_column(layout, column, spans[key], is_marks)

    def _name_spans(self, scheme: _Scheme) -> dict[str, range]:
        """The slots of each question and of each part, by its normalised name."""
        spans: dict[str, range] = {}
        for question, span in zip(self.sheet.questions, self.sheet.spans, strict=True):
            name = column_name(scheme.name_question(question))
            spans[scheme.normalise(name)] = span
            if not question.has_parts:
                continue
            for index in span:
                part_name = f"{name}_{self.sheet.slots[index].part_name}"
                spans.setdefault(scheme.normalise(part_name), range(index, index + 1))
        return spans

    def _add_column(self, layout: ColumnLayout, column: int, span: range, is_marks: bool) -> None:
        """Record a column for some slots. If a person marks them all, it can only hold marks."""
        layout.used_columns.add(column)
        slots = [self.sheet.slots[index] for index in span]
        is_whole = len(span) > 1
        if is_marks or all(slot.is_marked_by_hand for slot in slots):
            layout.marks += [MarkColumn(index, column, is_whole) for index in span]
            if not is_marks:
                layout.bare_columns.add(column)
        elif is_whole:
            layout.whole_responses[span] = column
        elif span.start not in layout.responses:
            layout.responses[span.start] = column
        else:
            layout.conflict = (
                f"{self.table.file}: two columns are for {slots[0].name}, one of them "
                f"{quote(self.table.headers[column])}. Rename or remove one."
            )
