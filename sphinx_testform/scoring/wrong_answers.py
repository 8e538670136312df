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
from sphinx_testform.items.scheme import PLAIN_SCHEME
from sphinx_testform.scoring.answers import Marked
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.sittings import Sitting

WRONG_ANSWERS_NAME = "typed-answers.csv"
WRONG_ANSWER_COLUMNS = ("id", "part", "key", "answer", "problem", "count")
HOW_TO_ACCEPT = (
    'To accept an answer, add "| answer" to the key in the bank, or name it in partial_credit as '
    '"answer: 1", and score again.'
)
_ANY_PART = "any"
_MOST_WRONG_ANSWERS = 10
_MOST_SPELLINGS = 5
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

    `spellings` counts the uses of each. `sittings` has an entry for each use, and `tests` has the
    names of the test and any twins on which it was given.
    """

    place: AnswerPlace
    is_unreadable: bool
    spellings: dict[str, int] = field(default_factory=dict)
    sittings: list[Sitting] = field(default_factory=list)
    tests: set[str] = field(default_factory=set)

    @property
    def count(self) -> int:
        """How often it was given."""
        return len(self.sittings)

    @property
    def problem(self) -> str:
        """Why it earned nothing, in a word."""
        return "unreadable" if self.is_unreadable else "wrong"

    def list_spellings(self) -> list[str]:
        """Its spellings, the commonest first."""
        return [spelling for spelling, _ in Counter(self.spellings).most_common()]


def list_wrong_answers(forms: Sequence[FormScores]) -> list[WrongAnswer]:
    """Every unreadable answer and the commonest wrong ones, by item and part.

    An answer that a person has marked is not among them.
    """
    by_place: dict[AnswerPlace, dict[Hashable, WrongAnswer]] = defaultdict(dict)
    for form in forms:
        for index, place in _list_places(form):
            _add_answers(form, index, place, by_place[place])
    listed = []
    for place in sorted(by_place, key=attrgetter("item_id", "part")):
        answers = by_place[place].values()
        unreadable = [answer for answer in answers if answer.is_unreadable]
        wrong = [answer for answer in answers if not answer.is_unreadable]
        listed += sorted(unreadable, key=attrgetter("count"), reverse=True)
        listed += nlargest(_MOST_WRONG_ANSWERS, wrong, key=attrgetter("count"))
    return listed


def _list_places(form: FormScores) -> Iterator[tuple[int, AnswerPlace]]:
    """Yield the index of each slot whose typed answer the key marks, with its place."""
    for question, span in zip(form.sheet.questions, form.sheet.spans, strict=True):
        for index, slot in zip(span, question.slots, strict=True):
            if slot.response.has_options or not slot.response.is_marked_by_key:
                continue
            part = _ANY_PART if question.is_any_order else slot.name
            slots = question.slots if question.is_any_order else (slot,)
            responses = tuple(other.response.with_scheme(PLAIN_SCHEME) for other in slots)
            yield index, AnswerPlace(question.item.id, part, responses)


def _add_answers(
    form: FormScores, index: int, place: AnswerPlace, answers: dict[Hashable, WrongAnswer]
) -> None:
    """Add the wrong answers in one slot of a form to those of its place."""
    response = form.sheet.slots[index].slot.response
    rows = np.flatnonzero((form.credit[:, index] <= 0) & ~form.has_mark[:, index])
    sittings_by_code = defaultdict(list)
    for row, code in zip(rows.tolist(), form.codes[rows, index].tolist(), strict=True):
        sittings_by_code[code].append(form.sittings[row])
    for code, sittings in sittings_by_code.items():
        marked = form.sheet.entries[index][code]
        if not marked.entry or _repeats_a_right_answer(marked, place):
            continue
        is_unreadable = _is_unreadable(marked, response, place)
        meaning = is_unreadable, response.normalize_entry(marked.entry)
        if meaning not in answers:
            answers[meaning] = WrongAnswer(place, is_unreadable)
        answer = answers[meaning]
        answer.spellings[marked.entry] = answer.spellings.get(marked.entry, 0) + len(sittings)
        answer.sittings += sittings
        answer.tests.add(form.sheet.edition.name)


def _repeats_a_right_answer(marked: Marked, place: AnswerPlace) -> bool:
    """Whether an entry earned nothing only because another gap had taken its key."""
    if len(place.responses) == 1:
        return False
    return any((response.credit(marked.entry) or 0) > 0 for response in place.responses)


def _is_unreadable(marked: Marked, response: Response, place: AnswerPlace) -> bool:
    """Whether an entry is unreadable in its slot or, in any order, for another key of its type."""
    if marked.is_unreadable or len(place.responses) == 1:
        return marked.is_unreadable
    alike = (other for other in place.responses if other.name == response.name)
    return any(other.is_unreadable(marked.entry) for other in alike)


def name_candidates(sittings: Sequence[Sitting], most: int = _MOST_CANDIDATES) -> str:
    """The first few of these candidates in the order of the files, and how many more there are."""
    by_order = {sitting.order: sitting.candidate for sitting in sittings}
    names = ", ".join(by_order[order] for order in nsmallest(most, by_order))
    return f"{names} and {len(by_order) - most} more" if len(by_order) > most else names


def tabulate_wrong_answers(
    answers: Sequence[WrongAnswer], *, has_twins: bool
) -> Iterator[list[str | int]]:
    """Yield the rows of typed-answers.csv. They name the tests if twins are scored together."""
    yield [*WRONG_ANSWER_COLUMNS, "other_spellings", "candidates", *["test"] * has_twins]
    for answer in answers:
        place = answer.place
        commonest, *others = answer.list_spellings()
        # An unreadable answer is shown in every spelling.
        others = others if answer.is_unreadable else others[:_MOST_SPELLINGS]
        yield [
            *(place.item_id, place.part, place.key, commonest, answer.problem, answer.count),
            " | ".join(others),
            name_candidates(answer.sittings),
            *[join_names(sorted(answer.tests))] * has_twins,
        ]
