"""Finds which column of a table holds which answer of a form."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from sphinx_testform.common.messages import listing, quoted
from sphinx_testform.common.values import column_name
from sphinx_testform.edition.question import Question
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.tables.table import SourceTable

_MARKS = re.compile(r"^(?:marks?|points|score)(?:_|(?=\d))|_(?:marks?|points|score)$")
_NUMBER = r"(?:(?:question|item|q)_?)?0*(\d+)_?([a-z]?)"
_NUMBERED = re.compile(_NUMBER)
_IN_A_SECTION = re.compile(rf"(?:section_|part_)?(.+?)_{_NUMBER}")


@dataclass
class ColumnLayout:
    """The column that each answer of a form is in, by the answer's index.

    `whole_responses` hold all the parts of a question. `marks` lists an answer, a column, and
    whether that marks the whole question. `repeated` is the message if two columns say the same.
    """

    responses: dict[int, int] = field(default_factory=dict)
    whole_responses: dict[range, int] = field(default_factory=dict)
    marks: list[tuple[int, int, bool]] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    repeated: str = ""

    @property
    def covered(self) -> set[int]:
        whole = (index for span in self.whole_responses for index in span)
        return {*self.responses, *whole}


def is_numbered(name: str) -> bool:
    return _NUMBERED.fullmatch(_MARKS.sub("", name)) is not None


@dataclass(frozen=True)
class LayoutFinder:
    """`names` has the `column_name` of each column that could be an answer's, by its index."""

    table: SourceTable
    names: Mapping[int, str]
    sheet: AnswerSheet

    def layout(self, warn: Callable[[str], None]) -> ColumnLayout:
        """Columns go by the numbering that fits most of them; any others by section, or by id."""
        best = max(self._numberings(), key=lambda layout: len(layout.used))
        by_id = self._named(_item_id, _id_key)
        if by_id.used > best.used:
            best = by_id
        elif by_id.used == best.used and by_id != best:
            both = [self.table.headers[column] for column in sorted(best.used)]
            warn(
                f"{self.table.file}: the columns {listing(both, 3)} are read as the numbers of "
                "questions, though items have those ids too."
            )
        if self.sheet.questions[0].section:
            self._named(_section_and_number, _section_key, best)
        return self._named(_item_id, _id_key, best)

    def _numberings(self) -> Iterator[ColumnLayout]:
        questions = self.sheet.questions
        yield ColumnLayout()
        if len({question.number for question in questions}) == len(questions):
            yield self._named(lambda question: str(question.number), _number_key)
        if all(question.number == question.position for question in questions):
            return
        # Where sections restart their numbers, only a full run of columns is unmistakable.
        by_position = self._named(lambda question: str(question.position), _number_key)
        lettered = {index for index, answer in enumerate(self.sheet.answers) if answer.labels}
        if lettered and lettered <= by_position.covered:
            yield by_position
        columns = {index: name for index, name in self.names.items() if _NUMBERED.fullmatch(name)}
        printed = [f"{answer.question.number}{answer.slot.name}" for answer in self.sheet.answers]
        if list(map(_number_key, columns.values())) == printed:
            as_printed = ColumnLayout()
            for index, column in enumerate(columns):
                self._add(as_printed, column, range(index, index + 1), is_marks=False)
            yield as_printed

    def _named(
        self,
        naming: Callable[[Question], str],
        key: Callable[[str], str],
        layout: ColumnLayout | None = None,
    ) -> ColumnLayout:
        """Adds to `layout` the columns that name a question in this way, and are not yet used."""
        layout, spans = layout or ColumnLayout(), dict[str, range]()
        for question, span in zip(self.sheet.questions, self.sheet.spans, strict=True):
            name = column_name(naming(question))
            spans[key(name)] = span
            for index in span if question.has_parts else ():
                part = self.sheet.answers[index].slot.name
                spans.setdefault(key(f"{name}_{part}"), range(index, index + 1))
        for column, name in self.names.items():
            is_marks = key(name) not in spans
            found = spans.get(key(_MARKS.sub("", name) if is_marks else name))
            if found and column not in layout.used:
                self._add(layout, column, found, is_marks)
        return layout

    def _add(self, layout: ColumnLayout, column: int, span: range, is_marks: bool) -> None:
        layout.used.add(column)
        if is_marks or all(self.sheet.answers[index].is_written for index in span):
            layout.marks += [(index, column, len(span) > 1) for index in span]
        elif len(span) > 1:
            layout.whole_responses[span] = column
        elif layout.responses.setdefault(span[0], column) != column:
            layout.repeated = (
                f"{self.table.file}: two columns are for {self.sheet.answers[span[0]].name}, one "
                f"of them {quoted(self.table.headers[column])}. Rename or remove one."
            )


def _item_id(question: Question) -> str:
    return question.item.id


def _section_and_number(question: Question) -> str:
    return f"{question.placement.section} {question.number}"


def _number_key(name: str) -> str:
    found = _NUMBERED.fullmatch(name)
    return found[1] + found[2] if found else name


def _section_key(name: str) -> str:
    found = _IN_A_SECTION.fullmatch(name)
    return f"{found[1]} {found[2]}{found[3]}" if found else name


def _id_key(name: str) -> str:
    return re.sub(r"_(?=[a-z]$)", "", name)
