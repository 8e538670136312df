"""How a QTI 2.1 item scores its responses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sphinx_testform.edition.question import Question, Slot
from sphinx_testform.exchange.qti import names, typed_writer, variables
from sphinx_testform.exchange.qti.expressions import (
    Case,
    combine,
    declare_outcome,
    set_by_cases,
    set_outcome,
    write_float,
    write_variable,
)
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.responses import Response

_TEMPLATES = "http://www.imsglobal.org/question/qti_v2p1/rptemplates/"
# The rules try every pairing of up to this many entries with keys. Five have 120.
MOST_PAIRED = 5


def write_declarations(question: Question) -> list[Element]:
    """The declarations of an item's responses, of its score, and of the score of each part."""
    declarations = [variable.declare() for variable in variables.list_variables(question)]
    declarations.append(declare_outcome("SCORE", question.points))
    declarations.append(declare_outcome("MAXSCORE", default=question.points))
    slots = question.slots
    if question.is_any_order:
        for entry, slot in enumerate(slots):
            declarations.append(declare_outcome(f"MAXSCORE_{entry + 1}", default=slot.points))
            declarations += (declare_outcome(_name_pair(entry, key)) for key in range(len(slots)))
    elif question.has_parts and not variables.is_match(question):
        declarations += (declare_outcome(_name_score(question, s), s.points) for s in slots)
    return declarations


def write_processing(question: Question) -> list[Element]:
    """The item's response processing, or nothing if a person marks all of it.

    It is a standard template where one fits, since some platforms know nothing else.
    """
    marked = [slot for slot in question.slots if slot.response.is_marked_by_key]
    if not marked:
        return []
    if question.is_any_order:
        return [Q.responseProcessing(*_score_in_any_order(question))]
    if template := _choose_template(question):
        return [Q.responseProcessing(template=_TEMPLATES + template)]
    rules = [
        _Entry(question, slot).write_rule(_name_score(question, slot), slot.response)
        for slot in marked
    ]
    if question.has_parts:
        scores = (write_variable(_name_score(question, slot)) for slot in question.slots)
        rules.append(set_outcome("SCORE", Q.sum(*scores)))
    return [Q.responseProcessing(*rules)]


def _choose_template(question: Question) -> str | None:
    """The name of the standard template that marks a question as we do, if there is one."""
    if variables.is_match(question):
        return "map_response"
    response = question.response
    if response is None or not response.has_options:
        return None
    if variables.list_variables(question)[0].mapping:
        return "map_response"
    return "match_correct" if response.points == 1 and not response.partial_credit else None


def _name_score(question: Question, slot: Slot) -> str:
    return names.name_score(variables.name_response(question, slot))


def _name_pair(entry: int, key: int) -> str:
    """The outcome that holds the points which one entry would earn with one key."""
    return f"ENTRY_{entry + 1}_KEY_{key + 1}"


def _score_in_any_order(question: Question) -> Iterator[Element]:
    """The rules that mark each entry with each key, and then take the best pairing."""
    slots = question.slots
    for entry, entry_slot in enumerate(slots):
        for key, key_slot in enumerate(slots):
            outcome = _name_pair(entry, key)
            yield _Entry(question, entry_slot).write_rule(outcome, key_slot.response)
    indexes = range(len(slots))
    if len(slots) <= MOST_PAIRED:
        yield set_outcome("SCORE", _write_best_pairing(indexes, key=0))
        return
    # Each key takes its best entry. That is the best pairing if no entry counts with two keys.
    best_entries = (
        Q.max(*(write_variable(_name_pair(entry, key)) for entry in indexes)) for key in indexes
    )
    yield set_outcome("SCORE", Q.sum(*best_entries))


def _write_best_pairing(entries: Sequence[int], key: int) -> Element:
    """The most points that these entries earn with this key and those after it."""
    pairings = []
    for entry in entries:
        others = [other for other in entries if other != entry]
        rest = [_write_best_pairing(others, key + 1)] if others else []
        pairings.append(combine("sum", [write_variable(_name_pair(entry, key)), *rest]))
    return combine("max", pairings)


@dataclass(frozen=True)
class _Entry:
    """What a candidate enters in one slot, to be marked with that slot's key or with another's."""

    question: Question
    slot: Slot

    @property
    def name(self) -> str:
        """The variable that holds it."""
        return variables.name_response(self.question, self.slot)

    def write_rule(self, outcome: str, response: Response) -> Element:
        """The rule that sets an outcome to the points which it earns as this response."""
        if response.has_options != self.slot.response.has_options:
            return set_outcome(outcome, write_float(0))
        is_one_option = not (response.takes_several and self.slot.response.takes_several)
        if response.has_options and is_one_option:
            return set_by_cases(outcome, list(self._list_option_cases(response)), write_float(0))
        cases = [
            (self._test_answer(answer), write_float(share * response.points))
            for answer, share in [(response, 1.0), *response.partial_answers]
        ]
        is_shared = response.is_selection and response.scheme.is_multiple_partial
        return set_by_cases(
            outcome, cases, self._write_share(response) if is_shared else write_float(0)
        )

    def _list_option_cases(self, response: Response) -> Iterator[Case]:
        """A case for each number of points that one option can earn."""
        tests_by_points: dict[float, list[Element]] = {}
        for letter, points in variables.list_option_points(response).items():
            tests_by_points.setdefault(points, []).append(self._test_options(letter))
        for points in sorted(tests_by_points, reverse=True):
            yield combine("or", tests_by_points[points]), write_float(points)

    def _test_answer(self, answer: Response) -> Element:
        """The condition that it is right by the key of `answer`."""
        if answer.has_options:
            return self._test_options(answer.key)
        if variables.takes_float(self.question, self.slot):
            return typed_writer.write_float_test(self.name, answer)
        return typed_writer.write_text_test(self.name, answer)

    def _test_options(self, letters: str) -> Element:
        """The condition that just these options are chosen."""
        chosen, response = write_variable(self.name), self.slot.response
        if variables.is_match(self.question):
            row = variables.name_row(self.question.slots.index(self.slot))
            pair = Q.baseValue(f"{row} {names.CHOICE_PREFIX}{letters}", baseType="directedPair")
            return Q.member(pair, chosen)
        if letters == response.key:
            return Q.match(chosen, Q.correct(identifier=self.name))
        if not response.takes_several:
            return Q.match(chosen, _write_option(letters))
        container = "multiple" if response.is_selection else "ordered"
        return Q.match(chosen, Q(container, *map(_write_option, letters)))

    def _write_share(self, response: Response) -> Element:
        """The points for the right options chosen less the wrong ones, and at least 0."""
        wrong_options = write_variable(self.name)
        for letter in response.key:
            wrong_options = Q.delete(_write_option(letter), wrong_options)
        # The right less the wrong are all that are chosen, less twice the wrong.
        twice_wrong = Q.product(write_float(2), Q.containerSize(wrong_options))
        balance = Q.subtract(Q.containerSize(write_variable(self.name)), twice_wrong)
        step = write_float(response.points / len(response.key))
        return Q.max(write_float(0), Q.product(step, balance))


def _write_option(letter: str) -> Element:
    return Q.baseValue(names.CHOICE_PREFIX + letter, baseType="identifier")
