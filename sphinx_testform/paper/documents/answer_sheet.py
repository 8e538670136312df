"""The answer sheet that matches a booklet."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection, Question, Slot
from sphinx_testform.forms.form import Form
from sphinx_testform.items.guesses import USUAL_OPTION_COUNT
from sphinx_testform.items.responses import Number
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.furniture import (
    format_pdf_title,
    write_candidate_fields,
    write_running_heads,
    write_section_title,
)
from sphinx_testform.paper.documents.number_grids import NumberGrid, choose_number_grid
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.latex.wording import Wording, join_facts

_ROWS_IN_A_GROUP = 5
# In rows. A sheet without sections starts another column only for this many more.
_SHORTEST_COLUMN = 10
# No box of TeX's is taller than 16,383 pt.
_MOST_ROWS_IN_A_BOX = 450
# Widths are counted in bubbles.
_WRITE_IN_WIDTH = 7
_UNIT_WIDTH = 3
_GRID_COLUMN_WIDTH = 0.85


@dataclass(frozen=True)
class _SheetField:
    """The place on a sheet where one answer goes.

    `width` is in bubbles. `directions` are the names of the fixed words that explain it. A field
    that only points to the booklet, or only fills a gap, takes no answer.
    """

    latex: str
    width: float = USUAL_OPTION_COUNT
    rows: int = 1
    directions: tuple[str, ...] = ()
    takes_answer: bool = True


@dataclass(frozen=True)
class SheetWriter:
    """Writes the answer sheet of a form as LaTeX.

    Nothing on a sheet depends on the key of the question that it stands for.
    """

    edition: Edition
    word: Wording

    def document(self, runner: LatexRunner, form: Form) -> Document:
        """The answer sheet as a PDF of its own, ready to print."""
        body = write_running_heads(self.edition, form, self.word) + self.write(form)
        source = runner.write_source(body, title=format_pdf_title(self.edition, form))
        return Document(f"{self.edition.file_stem(form)}-answer-sheet.pdf", source)

    def write(self, form: Form) -> str:
        """The pages of the answer sheet, which may also stand inside a booklet."""
        word = self.word
        fields_by_position = {
            question.position: self._make_fields(question)
            for question in self.edition.questions(form)
        }
        title = f"{word('answer_sheet')} · {word('form', form=form.name)}"
        labels = write_candidate_fields(self.edition.spec, word)
        first_page_top = "".join(command("field", label) for label in labels)
        first_page_top += self._write_directions(fields_by_position.values())
        later_page_top = _write_candidate_pairs(labels)
        sections = "".join(
            self._write_section(form_section, fields_by_position)
            for form_section in self.edition.sections(form)
        )
        return command("sheet", title, first_page_top, later_page_top, sections)

    def _write_directions(self, questions: Iterable[Sequence[_SheetField]]) -> str:
        """The directions that these fields need, each once, in the order of the fixed words."""
        needed: set[str] = set()
        for fields in questions:
            for field in fields:
                needed.update(field.directions)
        sentences = [self.word(name) for name in self.word.phrases if name in needed]
        return command("directions", " ".join(sentences))

    def _write_section(
        self, form_section: FormSection, fields_by_position: Mapping[int, list[_SheetField]]
    ) -> str:
        """The fields of a section. One that is all answered in the booklet takes a single line."""
        section, questions = form_section.section, form_section.questions
        fields = [fields_by_position[question.position] for question in questions]
        takes_answers = any(field.takes_answer for field in chain.from_iterable(fields))
        if section and not takes_answers:
            facts = [self.word.write_question_range(questions), self.word("in_booklet")]
            note = _SheetField(command("sheetnote", join_facts(facts)), takes_answer=False)
            fields = [[note]]
        return _write_columns(write_section_title(section), fields)

    def _make_fields(self, question: Question) -> list[_SheetField]:
        """A field for each place to answer, or a single one if all are answered in the booklet."""
        fields = [
            self._make_field(f"{question.number}{slot.name}", slot) for slot in question.slots
        ]
        if any(field.takes_answer for field in fields):
            return fields
        return [self._make_booklet_field(str(question.number))]

    def _make_field(self, number: str, slot: Slot) -> _SheetField:
        """Where one answer goes: bubbles, a number grid, a line to write on, or the booklet."""
        if slot.labels:
            return self._make_bubble_field(number, slot)
        if slot.response.is_marked_by_hand:
            return self._make_booklet_field(number)
        if isinstance(slot.response, Number) and self._grid:
            return self._make_grid_field(number, self._grid, slot.response.unit)
        unit = slot.response.unit
        width = _WRITE_IN_WIDTH + (_UNIT_WIDTH if unit else 0)
        return _SheetField(command("writein", number, escape(unit)), width, rows=2)

    def _make_bubble_field(self, number: str, slot: Slot) -> _SheetField:
        """A row with a bubble for each label. They are squares if several may be chosen."""
        bubbles = "".join(command("choice", escape(label)) for label in slot.labels)
        directions = ["fill_bubbles"]
        if slot.shows_several:
            bubbles = "\\testformsquares\n" + bubbles
            directions.append("fill_squares")
        latex = command("bubblerow", number, bubbles)
        return _SheetField(latex, width=len(slot.labels), directions=tuple(directions))

    def _make_grid_field(self, number: str, grid: NumberGrid, unit: str) -> _SheetField:
        """A grid in which a number is bubbled, with the language's decimal mark."""
        decimal_mark = command("decimalmark", self.word("decimal_mark"))
        rows = []
        for signs in grid.rows:
            labels = [decimal_mark if sign == "." else escape(sign) for sign in signs]
            bubbles = "".join(command("gridbubble", label) for label in labels)
            rows.append(command("gridrow", bubbles))
        return _SheetField(
            command("numbergrid", number, grid.columns, "".join(rows), escape(unit)),
            width=grid.columns * _GRID_COLUMN_WIDTH + (_UNIT_WIDTH if unit else 0),
            rows=len(rows),
            directions=("fill_grid", "fill_exponent") if grid.has_exponent else ("fill_grid",),
        )

    def _make_booklet_field(self, number: str) -> _SheetField:
        """A row that tells the candidate to answer in the booklet."""
        notice = command("written", self.word("in_booklet"))
        return _SheetField(command("bubblerow", number, notice), takes_answer=False)

    @cached_property
    def _grid(self) -> NumberGrid | None:
        """The one shape of grid for all the test's numbers, or None if no grid holds them."""
        responses = [response for item in self.edition.items for response in item.responses]
        numbers = [response for response in responses if isinstance(response, Number)]
        keys = [number.right_answers for number in numbers if number.right_answers]
        return choose_number_grid(keys)


def _write_candidate_pairs(labels: Sequence[str]) -> str:
    """The candidate's boxes, two to a line."""
    pairs = zip_longest(labels[::2], labels[1::2], fillvalue="")
    return "".join(command("fields", left, right) for left, right in pairs)


def _write_columns(heading: str, questions: Sequence[Sequence[_SheetField]]) -> str:
    """The fields of each question under one heading, for TeX to arrange in columns."""
    fields = list(chain.from_iterable(questions))
    groups = _group_fields(questions)
    if len(groups) > 1 and all(field.rows == 1 for field in fields):
        # With groups of one height, the last column is never the longest.
        empty_row = _SheetField(command("bubblerow", "", ""), takes_answer=False)
        groups[-1] += [empty_row] * (_ROWS_IN_A_GROUP - len(groups[-1]))
    width = max(USUAL_OPTION_COUNT, *(field.width for field in fields))
    row_count = _count_rows(fields)
    # Sections share a page, and have all the columns that fit, so that those line up.
    most_columns = row_count if heading else math.ceil(row_count / _SHORTEST_COLUMN)
    return "".join(
        command("sheetcolumns", heading, f"{width:.2f}", most_columns, box)
        for box in _write_boxes_of_groups(groups)
    )


def _write_boxes_of_groups(groups: Sequence[Sequence[_SheetField]]) -> list[str]:
    """The groups as LaTeX, in runs that each fit into one of TeX's boxes."""
    boxes: dict[int, str] = defaultdict(str)
    rows_above = 0
    for group in groups:
        latex = command("bubblegroup", "".join(field.latex for field in group))
        if any(field.takes_answer for field in group):
            latex += command("takesanswers")
        boxes[rows_above // _MOST_ROWS_IN_A_BOX] += latex
        rows_above += _count_rows(group)
    return list(boxes.values())


def _group_fields(questions: Sequence[Sequence[_SheetField]]) -> list[list[_SheetField]]:
    """The fields in groups of five rows. A question's parts, and each grid, stand apart."""
    groups: list[list[_SheetField]] = []
    previous_has_parts = False
    for fields in questions:
        has_parts = len(fields) > 1
        for index, field in enumerate(fields):
            stands_apart = index == 0 and (has_parts or previous_has_parts)
            has_room = bool(groups) and _count_rows(groups[-1]) + field.rows <= _ROWS_IN_A_GROUP
            if stands_apart or not has_room:
                groups.append([])
            groups[-1].append(field)
        previous_has_parts = has_parts
    return groups


def _count_rows(fields: Iterable[_SheetField]) -> int:
    return sum(field.rows for field in fields)
