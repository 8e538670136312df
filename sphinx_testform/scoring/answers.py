"""The places on a form that take an answer, and what an entry in each of them earns."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import listing, quoted
from sphinx_testform.edition.edition import Edition, Question
from sphinx_testform.forms.form import Form
from sphinx_testform.items.item import OPTION_LETTERS, Answerable
from sphinx_testform.items.responses import is_right
from sphinx_testform.tables.numbers import is_missing, measurement
from sphinx_testform.tables.table import SheetDate, Unprintable, as_displayed, is_mangled_date

_NO_ANSWER = frozenset({"", ".", "-", "_", "BLANK", "OMIT"})
_DOUBLE_MARK = frozenset({"*", "MULT"})
_BETWEEN_LABELS = re.compile(r"[\s,;|+()\[\]]")

# In place of the options chosen, where only one may be.
DOUBLE_MARKED = 1 << len(OPTION_LETTERS)


class Marked(NamedTuple):
    """`credit` is the share of the points earned, or NaN while it waits for a person's mark.

    `chosen` has a bit for each option chosen, from the bank's A upwards.
    """

    credit: float
    chosen: int = 0


@dataclass(frozen=True)
class Answer:
    """A question with no parts, or one part. `letters` are the bank's, for each of `labels`."""

    question: Question
    asked: Answerable
    part: str
    labels: str
    letters: str

    @property
    def name(self) -> str:
        return self._name(self.part)

    def _name(self, part: str) -> str:
        section = self.question.placement.section
        return f"question {self.question.number}{part}" + (
            f" of section {section}" if section else ""
        )

    @property
    def is_written(self) -> bool:
        return self.asked.response_type == "written"

    def bank_letters(self, response: str) -> str:
        typed = _BETWEEN_LABELS.sub("", response)
        places = [self._places.get(label) for label in typed]
        if None in places or len(set(places)) < len(places):
            raise Diagnostic(
                f"{self.name} has {quoted(response)}, but its labels are {listing(self.labels)}"
            )
        return "".join(sorted(self.letters[place] for place in places if place is not None))

    def marked(self, response: str) -> Marked:
        """`response` has the labels as printed, or the text as the candidate typed it."""
        if isinstance(response, SheetDate | Unprintable) or (
            self.asked.response_type == "number" and is_mangled_date(response)
        ):
            raise Diagnostic(
                f"a spreadsheet has turned the answer to {self.name} into {quoted(response)}"
            )
        text = (as_displayed(response) if self.asked.response_type == "short" else response).strip()
        if not text:
            return Marked(0.0)
        if not self.labels:
            return Marked(_credit(is_right(self.asked, text)))
        if text.upper() in _NO_ANSWER and text not in self.labels:
            return Marked(0.0)
        is_multiple = self.asked.response_type == "multiple"
        if text.upper() in _DOUBLE_MARK and is_multiple:
            raise Diagnostic(
                f"{self.name} may have several answers, so {quoted(text)} does not say which. "
                "Give their labels, as in [AC]"
            )
        if text.upper() in _DOUBLE_MARK:
            return Marked(0.0, DOUBLE_MARKED)
        letters = self.bank_letters(text)
        if len(letters) > 1 and not is_multiple:
            return Marked(0.0, DOUBLE_MARKED)
        chosen = sum(1 << OPTION_LETTERS.index(letter) for letter in letters)
        return Marked(_credit(is_right(self.asked, letters)), chosen)

    def credit_of_mark(self, mark: str, *, whole: bool = False) -> float:
        """A person's mark, for this answer or for its `whole` question, as a share."""
        if is_missing(mark.strip()):
            return math.nan
        name = self._name("") if whole else self.name
        most = self.question.points if whole else self.asked.points
        points = None if "%" in mark else measurement(mark.strip())
        # A third of a point is printed, and so marked, as 0.33.
        if points is not None and most != round(most, 3) and abs(points - most) < 0.005:
            points = most
        if points is None or not 0 <= points <= most + 1e-9:
            raise Diagnostic(
                f"the mark for {name} is {quoted(mark)}, not a number from 0 to {most:g}"
            )
        return points / most if most else 0.0

    @cached_property
    def _places(self) -> dict[str, int]:
        exact = {label: place for place, label in enumerate(self.labels)}
        return {label.swapcase(): place for label, place in exact.items()} | exact


def _credit(right: bool | None) -> float:
    return math.nan if right is None else float(right)


@dataclass(frozen=True, eq=False)
class AnswerSheet:
    """A form's answers, in printed order."""

    edition: Edition
    form: Form

    @cached_property
    def questions(self) -> list[Question]:
        return self.edition.questions(self.form)

    @cached_property
    def answers(self) -> list[Answer]:
        return [answer for question in self.questions for answer in _answers(question)]

    @cached_property
    def spans(self) -> list[range]:
        """The indexes of each question's answers."""
        spans = [range(0)]
        for question in self.questions:
            start = spans[-1].stop
            spans.append(range(start, start + (len(question.item.parts) or 1)))
        return spans[1:]


def _answers(question: Question) -> Iterator[Answer]:
    item = question.item
    shuffled = question.placement.options or OPTION_LETTERS
    for part in question.parts:
        letters = OPTION_LETTERS if part.part.options else shuffled
        yield Answer(question, part.part, part.letter, part.labels, letters)
    if not item.parts:
        # With no text, the bank does not say how many options there are.
        is_lettered = item.response_type in ("choice", "multiple")
        labels = question.labels or question.all_labels[: len(OPTION_LETTERS)] * is_lettered
        yield Answer(question, item, "", labels, shuffled)
