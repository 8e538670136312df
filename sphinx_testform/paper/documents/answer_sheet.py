"""The answer sheet that matches a booklet."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection, Question, Slot
from sphinx_testform.forms.form import Form
from sphinx_testform.items.guesses import USUAL_OPTION_COUNT
from sphinx_testform.items.responses import Number
from sphinx_testform.paper.documents.document import Document
from sphinx_testform.paper.documents.furniture import (
    candidate_fields,
    pdf_title,
    running_heads,
    section_title,
)
from sphinx_testform.paper.documents.number_grids import NumberGrid, number_grid
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.text import command, escape
from sphinx_testform.paper.latex.wording import Wording, facts_latex

_ROWS_IN_A_GROUP = 5
_SHORTEST_COLUMN = 10
# No box of TeX's is taller than 16,383 pt.
_MOST_ROWS_IN_A_BOX = 450
# Widths are counted in bubbles.
_WRITE_IN_WIDTH = 7
_GRID_COLUMN_WIDTH = 0.85


@dataclass(frozen=True)
class _SheetField:
    """Where one answer goes. `directions` name the words that explain it."""

    latex: str
    width: float = USUAL_OPTION_COUNT
    rows: int = 1
    directions: tuple[str, ...] = ()
    takes_answer: bool = True


@dataclass(frozen=True)
class SheetWriter:
    """Nothing on a sheet depends on the key of the question that it stands for."""

    edition: Edition
    word: Wording

    def document(self, runner: LatexRunner, form: Form) -> Document:
        body = running_heads(self.edition, form, self.word) + self.latex(form)
        source = runner.document(body, title=pdf_title(self.edition, form))
        return Document(f"{self.edition.file_stem(form)}-answer-sheet.pdf", source)

    def latex(self, form: Form) -> str:
        word, questions = self.word, self.edition.questions(form)
        fields = {each.position: self._fields(each) for each in questions}
        needed = {name for each in fields.values() for field in each for name in field.directions}
        directions = (name for name in word.phrases if name in needed)
        names = candidate_fields(self.edition.spec, word)
        pairs = (names[start : start + 2] for start in range(0, len(names), 2))
        return command(
            "sheet",
            f"{word('answer_sheet')} · {word('form', form=form.name)}",
            "".join(command("field", name) for name in names)
            + command("directions", " ".join(map(word, directions))),
            "".join(command("fields", *[*pair, ""][:2]) for pair in pairs),
            "".join(self._section(part, fields) for part in self.edition.sections(form)),
        )

    def _section(self, part: FormSection, fields: Mapping[int, list[_SheetField]]) -> str:
        """One that is all answered in the booklet takes a single line."""
        own = [fields[question.position] for question in part.questions]
        numbers = [str(question.number) for question in part.questions]
        if part.section and own == [[self._in_booklet(number)] for number in numbers]:
            facts = [self.word.questions(part.questions), self.word("in_booklet")]
            own = [[_SheetField(command("sheetnote", facts_latex(facts)), takes_answer=False)]]
        return _columns(section_title(part.section), own)

    def _fields(self, question: Question) -> list[_SheetField]:
        """A field for each place to answer, or a single one if all are answered in the booklet."""
        fields = [self._field(f"{question.number}{slot.name}", slot) for slot in question.slots]
        if any(field.takes_answer for field in fields):
            return fields
        return [self._in_booklet(str(question.number))]

    def _field(self, number: str, slot: Slot) -> _SheetField:
        """Where one answer goes: bubbles, a number grid, a line to write on, or the booklet."""
        if slot.labels:
            return self._bubbles(number, slot.labels, several=slot.shows_several)
        if slot.response.is_marked_by_hand:
            return self._in_booklet(number)
        if isinstance(slot.response, Number) and self._grid:
            return self._number(number, self._grid)
        return _SheetField(command("writein", number), _WRITE_IN_WIDTH, rows=2)

    def _bubbles(self, number: str, labels: str, several: bool = False) -> _SheetField:
        bubbles = "".join(command("choice", escape(label)) for label in labels)
        latex = command("bubblerow", number, "\\testformsquares\n" * several + bubbles)
        directions = ("fill_bubbles", "fill_squares") if several else ("fill_bubbles",)
        return _SheetField(latex, len(labels), directions=directions)

    def _number(self, number: str, grid: NumberGrid) -> _SheetField:
        mark = command("decimalmark", self.word("decimal_mark"))
        rows = [
            command(
                "gridrow",
                "".join(
                    command("gridbubble", mark if sign == "." else escape(sign)) for sign in row
                ),
            )
            for row in grid.rows()
        ]
        return _SheetField(
            command("numbergrid", number, grid.columns, "".join(rows)),
            grid.columns * _GRID_COLUMN_WIDTH,
            len(rows),
            ("fill_grid", "fill_exponent") if grid.has_exponent else ("fill_grid",),
        )

    def _in_booklet(self, number: str) -> _SheetField:
        return _SheetField(
            command("bubblerow", number, command("written", self.word("in_booklet"))),
            takes_answer=False,
        )

    @cached_property
    def _grid(self) -> NumberGrid | None:
        """The one shape of grid for all the test's numbers, or None if no grid holds them."""
        responses = [response for item in self.edition.items for response in item.responses]
        numbers = [response for response in responses if isinstance(response, Number)]
        return number_grid([number.right_answers for number in numbers if number.right_answers])


def _columns(heading: str, questions: Sequence[Sequence[_SheetField]]) -> str:
    fields = [field for question in questions for field in question]
    groups = _groups(questions)
    if len(groups) > 1 and all(field.rows == 1 for field in fields):
        # With groups of one height, the last column is never the longest.
        empty = _SheetField(command("bubblerow", "", ""), takes_answer=False)
        groups[-1] += [empty] * (_ROWS_IN_A_GROUP - len(groups[-1]))
    rows_above = accumulate((sum(field.rows for field in group) for group in groups), initial=0)
    runs: dict[int, str] = defaultdict(str)
    for group, above in zip(groups, rows_above, strict=False):
        latex = command("bubblegroup", "".join(field.latex for field in group))
        latex += command("takesanswers") * any(field.takes_answer for field in group)
        runs[above // _MOST_ROWS_IN_A_BOX] += latex
    width = f"{max(USUAL_OPTION_COUNT, *(field.width for field in fields)):.2f}"
    rows = sum(field.rows for field in fields)
    # Sections share a page, and have all the columns that fit, so that those line up.
    columns = rows if heading else math.ceil(rows / _SHORTEST_COLUMN)
    return "".join(command("sheetcolumns", heading, width, columns, run) for run in runs.values())


def _groups(questions: Sequence[Sequence[_SheetField]]) -> list[list[_SheetField]]:
    """Rows stand in fives. A question's parts, and each grid, stand apart from the others."""
    groups: list[list[_SheetField]] = []
    had_parts = False
    for fields in questions:
        for index, field in enumerate(fields):
            is_apart = index == 0 and (had_parts or len(fields) > 1)
            rows = sum(each.rows for each in groups[-1]) if groups else _ROWS_IN_A_GROUP
            if is_apart or rows + field.rows > _ROWS_IN_A_GROUP:
                groups.append([])
            groups[-1].append(field)
        had_parts = len(fields) > 1
    return groups
