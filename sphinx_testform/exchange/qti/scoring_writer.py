"""How a QTI 2.1 item declares its responses and scores them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import partial

from sphinx_testform.edition.question import Compound, Question, Slot
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.number_keys import NumberKey
from sphinx_testform.items.responses import MATCH, Number, OptionResponse, Response, ShortAnswer

# The name of the response variable of an item that has only one.
SOLE_RESPONSE = "RESPONSE"
_TEMPLATES = "http://www.imsglobal.org/question/qti_v2p1/rptemplates/"


@dataclass(frozen=True)
class _Variable:
    """A QTI response variable, with its key in QTI's terms.

    It is scored by its `mapping` of answers to points if it has one, else by its `ranges`, else
    by a match with the `correct` values. `interpretation` is the key as the bank spells it.
    """

    name: str
    points: float
    is_marked_by_key: bool
    base_type: str
    correct: Sequence[str]
    cardinality: str = "single"
    interpretation: str | None = None
    mapping: dict[str, float] = field(default_factory=dict)
    ranges: Sequence[NumberKey] = ()


def name_response(question: Question, slot: Slot) -> str:
    """The name of the response variable for one of a question's slots."""
    if not question.has_parts:
        return SOLE_RESPONSE
    return f"{SOLE_RESPONSE}_{question.slots.index(slot) + 1}"


def name_row(index: int) -> str:
    """The identifier of the row of a match that has this index, from 0."""
    return f"row_{index + 1:03}"


def write_declarations(question: Question) -> list[Element]:
    """The declarations of an item's responses, of its score, and of the score of each part."""
    variables = _list_variables(question)
    return [
        *map(_declare_response, variables),
        declare_outcome("SCORE", question.points),
        declare_outcome("MAXSCORE", default=question.points),
        *(
            declare_outcome(names.name_score(variable.name), variable.points)
            for variable in variables
            if variable.name != SOLE_RESPONSE
        ),
    ]


def declare_outcome(name: str, most: float = 0, default: float = 0) -> Element:
    """The declaration of a score."""
    return Q.outcomeDeclaration(
        Q.defaultValue(Q.value(_format_number(default))),
        {"identifier": name, "cardinality": "single", "baseType": "float"},
        {"normalMaximum": _format_number(most)} if most else {},
    )


def write_processing(question: Question) -> list[Element]:
    """The item's response processing, or nothing if a person marks all of it.

    It is a standard template where one fits, since some platforms know nothing else.
    """
    variables = _list_variables(question)
    marked = [variable for variable in variables if variable.is_marked_by_key]
    if not marked:
        return []
    first = marked[0]
    is_sole = first.name == SOLE_RESPONSE
    if is_sole and first.mapping:
        return [Q.responseProcessing(template=_TEMPLATES + "map_response")]
    if is_sole and not first.ranges and first.points == 1:
        return [Q.responseProcessing(template=_TEMPLATES + "match_correct")]
    rules = list(map(_write_rule, marked))
    if not is_sole:
        scores = (Q.variable(identifier=names.name_score(variable.name)) for variable in variables)
        rules.append(Q.setOutcomeValue(Q.sum(*scores), identifier="SCORE"))
    return [Q.responseProcessing(*rules)]


def _list_variables(question: Question) -> list[_Variable]:
    """A variable for each slot of a question. A match has one for all its rows."""
    body = question.body
    if isinstance(body, Compound) and body.layout is MATCH:
        pairs = {
            f"{name_row(index)} {names.CHOICE_PREFIX}{row.response.key}": row.points
            for index, row in enumerate(body.slots)
        }
        variable = _Variable(
            name=SOLE_RESPONSE,
            points=body.points,
            is_marked_by_key=True,
            base_type="directedPair",
            correct=list(pairs),
            cardinality="multiple",
            mapping=pairs,
        )
        return [variable]
    return [_translate(name_response(question, slot), slot.response) for slot in question.slots]


def _translate(name: str, response: Response) -> _Variable:
    """The variable for one response."""
    variable = partial(_Variable, name, response.points, response.is_marked_by_key)
    key = response.key
    match response:
        case OptionResponse():
            identifiers = [names.CHOICE_PREFIX + letter for letter in key]
            cardinality = "single"
            if response.takes_several:
                cardinality = "multiple" if response.is_selection else "ordered"
            return variable("identifier", identifiers, cardinality)
        case Number():
            ranges = list(filter(_is_met_by_a_decimal, response.right_answers))
            if ranges or not key:
                correct = [_format_number(answer.value) for answer in ranges[:1]]
                return variable("float", correct, interpretation=key, ranges=ranges)
            # A float can never be exactly 1/3, so that is asked for as text.
            texts = [text.strip() for text in key.split("|")]
            texts += [str(answer.value) for answer in response.right_answers]
        case ShortAnswer():
            texts = [" ".join(answer.split()) for answer in response.right_answers]
        case _:
            return variable("string", [key] if key else [])
    # The mapping ignores case, so of texts that differ only in that, the first stands for all.
    distinct: dict[str, str] = {}
    for text in texts:
        distinct.setdefault(text.lower(), text)
    mapping = dict.fromkeys(distinct.values(), response.points)
    return variable("string", list(mapping)[:1], interpretation=key, mapping=mapping)


def _is_met_by_a_decimal(answer: NumberKey) -> bool:
    """Whether some finite decimal is right: the answer has a range, or its digits end."""
    divides_a_power_of_ten = pow(10, 1000, answer.value.denominator) == 0
    return answer.low < answer.high or divides_a_power_of_ten


def _declare_response(variable: _Variable) -> Element:
    children = []
    if variable.correct:
        as_typed = {"interpretation": variable.interpretation} if variable.interpretation else {}
        children.append(Q.correctResponse(as_typed, *map(Q.value, variable.correct)))
    if variable.mapping:
        bounds = {"defaultValue": "0", "upperBound": _format_number(variable.points)}
        entries = (
            Q.mapEntry(mapKey=answer, mappedValue=_format_number(points), caseSensitive="false")
            for answer, points in variable.mapping.items()
        )
        children.append(Q.mapping(bounds, *entries))
    return Q.responseDeclaration(
        *children,
        identifier=variable.name,
        cardinality=variable.cardinality,
        baseType=variable.base_type,
    )


def _write_rule(variable: _Variable) -> Element:
    """The rule that sets the score of one variable."""
    name = variable.name
    points = _write_float(variable.points)
    if variable.mapping:
        test = Q("not", Q.isNull(Q.variable(identifier=name)))
        points = Q.mapResponse(identifier=name)
    elif variable.ranges:
        tests = [_test_range(name, answer) for answer in variable.ranges]
        test = Q("or", *tests) if len(tests) > 1 else tests[0]
    else:
        test = Q.match(Q.variable(identifier=name), Q.correct(identifier=name))
    score = names.name_score(name)
    return Q.responseCondition(
        Q.responseIf(test, Q.setOutcomeValue(points, identifier=score)),
        Q.responseElse(Q.setOutcomeValue(_write_float(0), identifier=score)),
    )


def _test_range(name: str, answer: NumberKey) -> Element:
    """The test that a variable is one right number."""
    if answer.low == answer.high:
        value = _write_float(answer.value)
        return Q.equal(Q.variable(identifier=name), value, toleranceMode="exact")
    # Both ends are written out: a platform's own 3.14 - 0.01 is not quite 3.13.
    at_least = Q.gte(Q.variable(identifier=name), _write_float(answer.low))
    at_most = Q.lte(Q.variable(identifier=name), _write_float(answer.high))
    return Q("and", at_least, at_most)


def _write_float(value: float | Fraction) -> Element:
    return Q.baseValue(_format_number(value), baseType="float")


def _format_number(value: float | Fraction) -> str:
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    return repr(value).removesuffix(".0")
