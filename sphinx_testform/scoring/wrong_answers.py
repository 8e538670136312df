"""The typed answers that earned nothing, so that a person can accept one and score again."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import nlargest, nsmallest
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from sphinx_testform.common.messages import join_names
from sphinx_testform.items.responses import Response
from sphinx_testform.items.scheme import Scheme
from sphinx_testform.scoring.answers import Marked
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.sittings import Sitting

WRONG_ANSWERS_NAME = "typed-answers.csv"
WRONG_ANSWER_COLUMNS = ("id", "part", "key", "answer", "problem", "count")
HOW_TO_ACCEPT = (
    "To accept an answer, add it to the key in the bank after a |, and score again. If a number "
    'question is to accept text, put that in its partial_credit, as in "a dozen: 1".'
)
_ANY_PART = "any"
_MOST_WRONG_ANSWERS = 10
_MOST_SPELLINGS_POOLED = 1000
_MOST_SPELLINGS_SHOWN = 5
_MOST_CANDIDATES = 12


class AnswerPlace(NamedTuple):
    """A question or a part that takes a typed answer. Gaps in any order are one place.

    It holds the responses, so that twins are pooled only if they mark alike.
    """

    item_id: str
    part: str
    responses: tuple[Response, ...]

    @property
    def name(self) -> str:
        """What messages call it: the item's id, and any part in brackets."""
        return self.item_id if self.part in ("", _ANY_PART) else f"{self.item_id} ({self.part})"

    @property
    def key(self) -> str:
        """The key as the bank spells it, or the keys of gaps in any order."""
        return "; ".join(response.key for response in self.responses)


@dataclass(slots=True)
class WrongAnswer:
    """One answer that earned nothing, in all the spellings that are marked alike.

    `spellings` counts the uses of each. `sittings` has all who gave an unreadable answer, and the
    first who gave a wrong one. `tests` names the test and any twins on which it was given.
    """

    place: AnswerPlace
    is_unreadable: bool
    spellings: dict[str, int] = field(default_factory=dict)
    sittings: list[Sitting] = field(default_factory=list)
    tests: set[str] = field(default_factory=set)

    @property
    def count(self) -> int:
        """How often it was given."""
        return sum(self.spellings.values())

    @property
    def problem(self) -> str:
        """Why it earned nothing, in a word."""
        return "unreadable" if self.is_unreadable else "wrong"

    def name_candidates(self, most: int = _MOST_CANDIDATES) -> str:
        """The first candidates who gave it, with an ellipsis if it was given more often."""
        first = nsmallest(most, self.sittings, key=attrgetter("order"))
        names = dict.fromkeys(sitting.candidate for sitting in first)
        return ", ".join(names) + " …" * (self.count > len(first))

    def list_spellings(self) -> list[str]:
        """Its spellings, the commonest first."""
        return [spelling for spelling, _ in Counter(self.spellings).most_common()]


class _Uses(NamedTuple):
    """The rows of a form in which one entry in one slot earned nothing."""

    form: FormScores
    response: Response
    marked: Marked
    rows: list[int]


def list_wrong_answers(forms: Sequence[FormScores]) -> list[WrongAnswer]:
    """Every unreadable answer and the commonest wrong ones, by item and part.

    An answer that a person has marked is not among them.
    """
    slots = group_pairs(
        (place, (form, index)) for form in forms for index, place in _list_places(form)
    )
    listed = []
    for place in sorted(slots, key=attrgetter("item_id", "part")):
        uses = [entry for form, index in slots[place] for entry in _find_uses(form, index)]
        unreadable = [entry for entry in uses if _is_unreadable(entry, place)]
        listed += _pool_spellings(unreadable, place, is_unreadable=True)
        wrong = [entry for entry in _keep_commonest(uses) if not _is_unreadable(entry, place)]
        listed += _pool_spellings(wrong, place, is_unreadable=False)[:_MOST_WRONG_ANSWERS]
    return listed


def _list_places(form: FormScores) -> Iterator[tuple[int, AnswerPlace]]:
    """Yield the index of each slot whose typed answer the key marks, with its place."""
    for question, span in zip(form.sheet.questions, form.sheet.spans, strict=True):
        for index, slot in zip(span, question.slots, strict=True):
            if slot.response.has_options or not slot.response.is_marked_by_key:
                continue
            part = _ANY_PART if question.is_any_order else slot.name
            slots = question.slots if question.is_any_order else (slot,)
            scheme = Scheme(decimal_mark=slot.response.scheme.decimal_mark)
            responses = tuple(other.response.with_scheme(scheme) for other in slots)
            yield index, AnswerPlace(question.item.id, part, responses)


def _find_uses(form: FormScores, index: int) -> Iterator[_Uses]:
    """Yield each entry in one slot of a form to which the key gave nothing."""
    response = form.sheet.slots[index].slot.response
    rows = np.flatnonzero((form.credit[:, index] <= 0) & ~form.has_mark[:, index])
    codes = form.codes[rows, index]
    rows_by_code = rows[np.argsort(codes, kind="stable")].tolist()
    start = 0
    for marked, count in zip(form.sheet.entries[index], np.bincount(codes).tolist(), strict=False):
        if count and marked.entry:
            yield _Uses(form, response, marked, rows_by_code[start : start + count])
        start += count


def _is_unreadable(uses: _Uses, place: AnswerPlace) -> bool:
    """Whether an entry is unreadable in its slot or, in any order, for another key of its type."""
    if uses.marked.is_unreadable or len(place.responses) == 1:
        return uses.marked.is_unreadable
    alike = (other for other in place.responses if other.name == uses.response.name)
    return any(other.is_unreadable(uses.marked.entry) for other in alike)


def _keep_commonest(uses: Sequence[_Uses]) -> list[_Uses]:
    """The uses of the commonest spellings. A huge class has too many to read them all again."""
    counts: dict[str, int] = defaultdict(int)
    for entry in uses:
        counts[entry.marked.entry] += len(entry.rows)
    commonest = set(nlargest(_MOST_SPELLINGS_POOLED, counts, key=counts.__getitem__))
    return [entry for entry in uses if entry.marked.entry in commonest]


def _pool_spellings(
    uses: Sequence[_Uses], place: AnswerPlace, *, is_unreadable: bool
) -> list[WrongAnswer]:
    """The distinct answers among these uses, the commonest first."""
    answers: dict[Hashable, WrongAnswer] = {}
    for spelling, alike in group_pairs((entry.marked.entry, entry) for entry in uses).items():
        if _is_repeat(spelling, place):
            continue
        meaning = alike[0].response.normalize_entry(spelling)
        answer = answers.setdefault(meaning, WrongAnswer(place, is_unreadable))
        answer.spellings[spelling] = sum(len(entry.rows) for entry in alike)
        for entry in alike:
            rows = entry.rows if is_unreadable else entry.rows[:_MOST_CANDIDATES]
            answer.sittings += [entry.form.sittings[row] for row in rows]
            answer.tests.add(entry.form.sheet.edition.name)
    return sorted(answers.values(), key=attrgetter("count"), reverse=True)


def _is_repeat(spelling: str, place: AnswerPlace) -> bool:
    """Whether an entry earned nothing only because another gap had taken its key."""
    if len(place.responses) == 1:
        return False
    return any((response.credit(spelling) or 0) > 0 for response in place.responses)


def tabulate_wrong_answers(
    answers: Sequence[WrongAnswer], *, has_twins: bool
) -> Iterator[list[str | int]]:
    """Yield the rows of typed-answers.csv. They name the tests if twins are scored together."""
    yield [*WRONG_ANSWER_COLUMNS, "other_spellings", "candidates", *["test"] * has_twins]
    for answer in answers:
        place = answer.place
        commonest, *others = answer.list_spellings()
        # An unreadable answer is shown in every spelling.
        others = others if answer.is_unreadable else others[:_MOST_SPELLINGS_SHOWN]
        yield [
            *(place.item_id, place.part, place.key, commonest, answer.problem, answer.count),
            " | ".join(others),
            answer.name_candidates(),
            *[join_names(sorted(answer.tests))] * has_twins,
        ]
