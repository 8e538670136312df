"""The response variables of a QTI 2.1 item, and how each declares its key."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from sphinx_testform.edition.question import Compound, Question, Slot
from sphinx_testform.exchange.qti import names, typed_writer
from sphinx_testform.exchange.qti.expressions import format_number
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.responses import Response

# The name of the response variable of an item that has only one.
SOLE_RESPONSE = "RESPONSE"


@dataclass(frozen=True)
class Variable:
    """A QTI response variable, with its key in QTI's terms.

    Importers read the `correct` values, and some the `mapping` of answers to points, which is held
    between `least` and `points`. `interpretation` is the key as the bank spells it.
    """

    name: str
    points: float
    base_type: str
    correct: Sequence[str]
    cardinality: str = "single"
    interpretation: str | None = None
    mapping: dict[str, float] = field(default_factory=dict)
    least: float | None = None
    is_case_exact: bool = False

    def declare(self) -> Element:
        """Its `responseDeclaration`."""
        children = []
        if self.correct:
            as_typed = {"interpretation": self.interpretation} if self.interpretation else {}
            children.append(Q.correctResponse(as_typed, *map(Q.value, self.correct)))
        if self.mapping:
            bounds = {"defaultValue": "0", "upperBound": format_number(self.points)}
            if self.least is not None:
                bounds["lowerBound"] = format_number(self.least)
            case = "true" if self.is_case_exact else "false"
            entries = (
                Q.mapEntry(mapKey=answer, mappedValue=format_number(points), caseSensitive=case)
                for answer, points in self.mapping.items()
            )
            children.append(Q.mapping(bounds, *entries))
        return Q.responseDeclaration(
            *children, identifier=self.name, cardinality=self.cardinality, baseType=self.base_type
        )


def is_match(question: Question) -> bool:
    """Whether a question is a match, which has one variable for all its rows."""
    return isinstance(question.body, Compound) and question.body.layout.shares_options


def name_response(question: Question, slot: Slot) -> str:
    """The name of the response variable for one of a question's slots."""
    if not question.has_parts or is_match(question):
        return SOLE_RESPONSE
    return f"{SOLE_RESPONSE}_{question.slots.index(slot) + 1}"


def name_row(index: int) -> str:
    """The identifier of the row of a match that has this index, from 0."""
    return f"row_{index + 1:03}"


def takes_float(question: Question, slot: Slot) -> bool:
    """Whether a slot's variable is a float. In any order, it must suit the key of every slot."""
    rivals = question.slots if question.is_any_order else (slot,)
    return all(typed_writer.is_float(rival.response) for rival in rivals)


def list_option_points(response: Response) -> dict[str, float]:
    """The points for choosing one option alone, by its letter in the bank, where they are not 0."""
    return {
        letter: share * response.points
        for letter, label in sorted(zip(response.letters, response.labels, strict=True))
        if (share := response.credit(label))
    }


def list_variables(question: Question) -> list[Variable]:
    """A variable for each slot of a question. A match has one for all its rows."""
    if is_match(question):
        return [_translate_match(question)]
    return [_translate(question, slot) for slot in question.slots]


def _translate_match(question: Question) -> Variable:
    correct, mapping = [], {}
    for index, row in enumerate(question.slots):
        prefix = f"{name_row(index)} {names.CHOICE_PREFIX}"
        correct.append(prefix + row.response.key[:1])
        for letter, points in list_option_points(row.response).items():
            mapping[prefix + letter] = points
    keys = [row.response.key for row in question.slots]
    interpretation = "; ".join(map(" | ".join, keys)) if max(map(len, keys)) > 1 else None
    return Variable(
        SOLE_RESPONSE, question.points, "directedPair", correct, "multiple", interpretation, mapping
    )


def _translate(question: Question, slot: Slot) -> Variable:
    """The variable for one slot."""
    response, name = slot.response, name_response(question, slot)
    key = response.key
    if response.has_options:
        return _translate_options(name, response)
    variable = partial(Variable, name, response.points)
    if takes_float(question, slot):
        answers = typed_writer.list_number_keys(response)
        correct = [format_number(answer.value) for answer in answers[:1]]
        return variable("float", correct, interpretation=key)
    if not response.is_marked_by_key:
        return variable("string", [key] if key else [])
    mapping: dict[str, tuple[str, float]] = {}
    for answer, share in [(response, 1.0), *response.partial_answers]:
        for text in typed_writer.list_spellings(answer):
            # Of texts that differ only in a case that does not count, the first stands for all.
            folded = text if response.is_case_exact else text.lower()
            mapping.setdefault(folded, (text, share * response.points))
    return variable(
        "string",
        typed_writer.choose_spelling(response),
        interpretation=key,
        mapping=dict(mapping.values()),
        is_case_exact=response.is_case_exact,
    )


def _translate_options(name: str, response: Response) -> Variable:
    """The variable for options. It has a mapping if that can say more than the key, and say all."""
    variable = partial(Variable, name, response.points, "identifier")
    correct = [names.CHOICE_PREFIX + letter for letter in response.key]
    if not response.takes_several:
        points = list_option_points(response)
        mapping = {names.CHOICE_PREFIX + letter: gain for letter, gain in points.items()}
        return variable(
            correct[:1],
            interpretation=" | ".join(response.key) if len(correct) > 1 else None,
            mapping=mapping if len(mapping) > 1 else {},
        )
    if not response.is_selection:
        return variable(correct, "ordered")
    if not correct or not response.scheme.is_multiple_partial or response.partial_credit:
        return variable(correct, "multiple")
    step = response.points / len(correct)
    mapping = {
        names.CHOICE_PREFIX + letter: step if letter in response.key else -step
        for letter in sorted(response.letters)
    }
    return variable(correct, "multiple", mapping=mapping, least=0)
