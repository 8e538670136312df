"""The places on a form that take an answer, and how a cell of a response table is read for each."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question, Slot
from sphinx_testform.forms.form import Form
from sphinx_testform.items.number_keys import spell_key
from sphinx_testform.items.responses import OPTION_LETTERS, Response
from sphinx_testform.items.typed_numbers import PERCENT
from sphinx_testform.tables.numbers import is_missing, parse_decimal, spell_full_value
from sphinx_testform.tables.table import (
    SheetDate,
    SheetNumber,
    UnprintableCell,
    as_displayed,
    is_mangled_date,
)

# What scanners write for no mark, for several marks, and between labels.
_SIGNS_FOR_NONE = frozenset({"", ".", "-", "--", "_", "BLANK", "OMIT", "NA", "N/A", "#N/A", "NAN"})
# A typed answer may be Na or a minus sign, so fewer signs mean none there, and only in this case.
_SIGNS_FOR_NOTHING_TYPED = frozenset({"--", "BLANK", "NA"})
_SIGNS_FOR_SEVERAL = frozenset({"*", "MULT"})
_BETWEEN_LABELS = re.compile(r"[\s,;|+()\[\]]")
# A third of a point is printed, and so marked, as 0.33.
PRINTED_PRECISION = 0.005
# Marks that differ by no more than this are the same.
ROUNDING_ERROR = 1e-9


def is_sign_for_none(cell: str) -> bool:
    """Whether a cell is what scanners write where no option was chosen."""
    return cell.upper() in _SIGNS_FOR_NONE


def is_sign(cell: str) -> bool:
    """Whether a cell is what scanners write for no option or for several, and so has no labels."""
    return is_sign_for_none(cell) or cell.upper() in _SIGNS_FOR_SEVERAL


class Marked(NamedTuple):
    """The result of marking one entry.

    `entry` is the labels or the text that the candidate gave, and is empty for no answer.
    `credit` is the share of the points earned, or NaN while it waits for a person's mark.
    `chosen` has a bit for each option chosen, from the bank's A upwards. In a double mark, several
    options are marked and only one may be.
    """

    entry: str
    credit: float
    chosen: int = 0
    is_double: bool = False
    is_unreadable: bool = False


# A slot for which no file has a cell, one that was left empty, and a double mark.
NOT_GIVEN = Marked("", math.nan)
NO_ANSWER = Marked("", 0.0)
DOUBLE_MARK = Marked("*", 0.0, is_double=True)


@dataclass(frozen=True)
class ResponseSlot:
    """One slot of a form, with its question. Its methods raise a `Diagnostic` for a bad cell."""

    question: Question
    slot: Slot

    @property
    def name(self) -> str:
        """What messages call it, as in `question 3b of section II`."""
        return self._describe(self.part_name)

    @property
    def part_name(self) -> str:
        """What follows the question's number, such as `b`. It is empty for a whole question."""
        return self.slot.name

    @property
    def points(self) -> float:
        """The points that it is worth if its question is scored."""
        return self.slot.points

    @property
    def labels(self) -> str:
        """The labels that an entry may hold. There are none if the answer is typed or written."""
        return self.slot.response.labels

    @property
    def is_marked_by_hand(self) -> bool:
        """Whether a person marks it."""
        return self.slot.response.is_marked_by_hand

    def bank_letters(self, cell: str) -> str:
        """The bank's letters for the labels in a cell."""
        letters = self.slot.response.bank_letters(_BETWEEN_LABELS.sub("", cell))
        if letters is None:
            raise Diagnostic(
                f"{self.name} has {quote(cell)}, but its labels are {join_names(self.labels)}"
            )
        return letters

    def mark(self, cell: str) -> Marked:
        """Mark a cell that holds labels as they were printed, or text as it was typed."""
        response = self.slot.response
        is_mangled = response.is_numeric and is_mangled_date(cell)
        if is_mangled or isinstance(cell, SheetDate | UnprintableCell):
            raise Diagnostic(
                f"a spreadsheet has turned the answer to {self.name} into {quote(cell)}"
            )
        if response.has_options:
            known = self._marked_by_cell
            if cell not in known:
                known[cell] = self._mark_labels(cell.strip())
            return known[cell]
        entry = (cell if response.is_numeric else as_displayed(cell)).strip()
        credit = _nan_if_none(response.credit(entry))
        if entry in _SIGNS_FOR_NOTHING_TYPED and not self._may_earn(entry):
            return NO_ANSWER
        return Marked(entry, credit, is_unreadable=response.is_unreadable(entry))

    def _may_earn(self, entry: str) -> bool:
        """Whether an entry could count here, as NA does for the key Na, in any order too."""
        slots = self.question.slots if self.question.is_any_order else (self.slot,)
        return any(slot.response.credit(entry) != 0 for slot in slots)

    def spell_sheet_numbers(self, cells: Sequence[str]) -> Sequence[str]:
        """The cells, with each number of a workbook as a candidate would type its full value."""
        if not self.slot.response.is_numeric or SheetNumber not in set(map(type, cells)):
            return cells
        return [self._spell(cell) if isinstance(cell, SheetNumber) else cell for cell in cells]

    def _spell(self, cell: SheetNumber) -> str:
        response = self.slot.response
        entry = spell_key(spell_full_value(cell), response.scheme.decimal_mark)
        if entry.endswith(PERCENT) and response.unit != PERCENT:
            # The cell is surer of its value than a typed 150% is.
            share = spell_key(f"{float(cell):.15g}", response.scheme.decimal_mark)
            if response.is_right(share):
                return share
        return entry

    def credit_of_mark(self, mark: str, *, whole: bool = False) -> float:
        """A person's mark as a share of the points, of this answer or of its `whole` question."""
        if is_missing(mark.strip()):
            return math.nan
        name = self._describe("") if whole else self.name
        slots = self.question.slots if whole else (self.slot,)
        most = self.question.points if whole else self.points
        least = sum(min(0.0, *slot.response.possible_points(0)) for slot in slots)
        points = None if "%" in as_displayed(mark) else parse_decimal(mark.strip())
        for limit in (least, most):
            is_rounded = limit != round(limit, 3)
            if points is not None and is_rounded and abs(points - limit) < PRINTED_PRECISION:
                points = limit
        if points is None or not least - ROUNDING_ERROR <= points <= most + ROUNDING_ERROR:
            raise Diagnostic(
                f"the mark for {name} is {quote(as_displayed(mark))}, "
                f"not a number from {least:g} to {most:g}"
            )
        return points / most if most else 0.0

    @cached_property
    def _marked_by_cell(self) -> dict[str, Marked]:
        return _share_marks(self.slot.response)

    def _mark_labels(self, text: str) -> Marked:
        response = self.slot.response
        if not text or (is_sign_for_none(text) and response.bank_letters(text) is None):
            return NO_ANSWER
        if text.upper() in _SIGNS_FOR_SEVERAL:
            if response.takes_several:
                raise Diagnostic(
                    f"{self.name} may have several answers, so {quote(text)} does not say which. "
                    "Give their labels, as in [AC]"
                )
            return DOUBLE_MARK
        letters = self.bank_letters(text)
        if len(letters) > 1 and not response.takes_several:
            return DOUBLE_MARK
        chosen = sum(1 << OPTION_LETTERS.index(letter) for letter in set(letters))
        entry = _BETWEEN_LABELS.sub("", text)
        return Marked(entry, _nan_if_none(response.credit(entry)), chosen)

    def _describe(self, part: str) -> str:
        name = f"question {self.question.number}{part}"
        section = self.question.placement.section
        return f"{name} of section {section}" if section else name


@lru_cache(maxsize=10_000)
def _share_marks(response: Response) -> dict[str, Marked]:
    """The cells marked so far, for all slots with an equal response, as in a thousand versions."""
    return {}


def _nan_if_none(credit: float | None) -> float:
    return math.nan if credit is None else credit


@dataclass(frozen=True, eq=False)
class AnswerSheet:
    """A form's places to answer, in printed order, and the distinct entries made in each."""

    edition: Edition
    form: Form

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        """The form's questions."""
        return self.edition.questions(self.form)

    @cached_property
    def slots(self) -> list[ResponseSlot]:
        """Every slot of every question."""
        return [
            ResponseSlot(question, slot) for question in self.questions for slot in question.slots
        ]

    @cached_property
    def entries(self) -> list[list[Marked]]:
        """For each slot, the entries that have been read. A cohort's `codes` are indexes in these.

        The code 0 is for an entry that no file gives.
        """
        return [[NOT_GIVEN] for _ in self.slots]

    @cached_property
    def labelled_indexes(self) -> list[int]:
        """The indexes of the slots that are answered with the labels of options."""
        return [index for index, slot in enumerate(self.slots) if slot.labels]

    @cached_property
    def spans(self) -> list[range]:
        """The indexes in `slots` of each question's slots."""
        spans, start = [], 0
        for question in self.questions:
            spans.append(range(start, start + len(question.slots)))
            start += len(question.slots)
        return spans

    @property
    def repeats_numbers(self) -> bool:
        """Whether two questions have the same number, as when sections each start from 1."""
        return len({question.number for question in self.questions}) < len(self.questions)
