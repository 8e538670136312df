"""How a QTI 2.1 item declares its responses and scores them."""

from decimal import Decimal
from fractions import Fraction

from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.qti.names import Q
from sphinx_testform.exchange.safe_xml import Element
from sphinx_testform.items.item import Answerable, Item
from sphinx_testform.items.typed_keys import NumberKey

_TEMPLATES = "http://www.imsglobal.org/question/qti_v2p1/rptemplates/"


def responses(item: Item) -> dict[str, Answerable]:
    """What each response variable answers. A match has one for all its rows."""
    if not item.parts or item.response_type == "match":
        return {"RESPONSE": item}
    return {f"RESPONSE_{number}": part for number, part in enumerate(item.parts, 1)}


def row_identifier(index: int) -> str:
    return f"row_{index + 1:03}"


def declarations(item: Item) -> list[Element]:
    asked = responses(item)
    return [
        *(_response_declaration(name, each) for name, each in asked.items()),
        outcome("SCORE", item.points),
        outcome("MAXSCORE", default=item.points),
        *(outcome(names.score_of(n), each.points) for n, each in asked.items() if each is not item),
    ]


def outcome(name: str, most: float = 0, default: float = 0) -> Element:
    return Q.outcomeDeclaration(
        Q.defaultValue(Q.value(_written(default))),
        {"identifier": name, "cardinality": "single", "baseType": "float"},
        {"normalMaximum": _written(most)} if most else {},
    )


def response_processing(item: Item) -> list[Element]:
    """A standard template where one fits, since some platforms know nothing else."""
    asked = responses(item)
    marked = {name: each for name, each in asked.items() if _is_marked(each)}
    if not marked:
        return []
    if "RESPONSE" in marked and _gains(item):
        return [Q.responseProcessing(template=_TEMPLATES + "map_response")]
    if "RESPONSE" in marked and item.options and item.points == 1:
        return [Q.responseProcessing(template=_TEMPLATES + "match_correct")]
    rules = [_rule(name, each) for name, each in marked.items()]
    if item.parts:
        total = Q.sum(*(Q.variable(identifier=names.score_of(name)) for name in asked))
        rules.append(Q.setOutcomeValue(total, identifier="SCORE"))
    return [Q.responseProcessing(*rules)]


def _is_marked(asked: Answerable) -> bool:
    return asked.response_type == "match" or (bool(asked.key) and asked.response_type != "written")


def _response_declaration(name: str, asked: Answerable) -> Element:
    kind, gains = asked.response_type, _gains(asked)
    base_type, right = "string", list(gains)[:1] or [asked.key] * bool(asked.key)
    if kind == "match":
        base_type, right = "directedPair", list(gains)
    elif asked.options:
        base_type, right = "identifier", [names.CHOICE_PREFIX + letter for letter in asked.key]
    elif kind == "number" and not gains:
        base_type, right = "float", [_written(key.value) for key in _decimal_keys(asked)[:1]]
    as_typed = {"interpretation": asked.key} if kind in ("number", "short") else {}
    entries = [
        Q.mapEntry(mapKey=answer, mappedValue=_written(points), caseSensitive="false")
        for answer, points in gains.items()
    ]
    bounds = {"defaultValue": "0", "upperBound": _written(asked.points)}
    return Q.responseDeclaration(
        *([Q.correctResponse(as_typed, *map(Q.value, right))] if right else []),
        *([Q.mapping(bounds, *entries)] if entries else []),
        identifier=name,
        cardinality="multiple" if kind in ("multiple", "match") else "single",
        baseType=base_type,
    )


def _gains(asked: Answerable) -> dict[str, float]:
    """The points for each answer, where a mapping scores it."""
    if isinstance(asked, Item) and asked.response_type == "match":
        return {
            f"{row_identifier(index)} {names.CHOICE_PREFIX}{row.key}": row.points
            for index, row in enumerate(asked.parts)
        }
    answers = [" ".join(answer.split()) for answer in asked.short_keys]
    if asked.number_keys and not _decimal_keys(asked):
        # A float can never be exactly 1/3, so that is asked for as text.
        answers = [
            *map(str.strip, asked.key.split("|")),
            *(str(k.value) for k in asked.number_keys),
        ]
    unlike = {answer.lower(): answer for answer in reversed(answers)}
    return {answer: asked.points for answer in answers if answer in unlike.values()}


def _decimal_keys(asked: Answerable) -> list[NumberKey]:
    """The keys that some decimal number meets."""
    return [
        key
        for key in asked.number_keys
        if key.low < key.high or pow(10, 1000, key.value.denominator) == 0
    ]


def _rule(name: str, asked: Answerable) -> Element:
    def response() -> Element:
        return Q.variable(identifier=name)

    points = _float(asked.points)
    if _gains(asked):
        test, points = Q("not", Q.isNull(response())), Q.mapResponse(identifier=name)
    elif asked.options:
        test = Q.match(response(), Q.correct(identifier=name))
    else:
        # Both ends are written out: a platform's own 3.14 - 0.01 is not quite 3.13.
        tests = [
            Q("and", Q.gte(response(), _float(key.low)), Q.lte(response(), _float(key.high)))
            if key.low < key.high
            else Q.equal(response(), _float(key.value), toleranceMode="exact")
            for key in _decimal_keys(asked)
        ]
        test = Q("or", *tests) if len(tests) > 1 else tests[0]
    score = names.score_of(name)
    return Q.responseCondition(
        Q.responseIf(test, Q.setOutcomeValue(points, identifier=score)),
        Q.responseElse(Q.setOutcomeValue(_float(0), identifier=score)),
    )


def _float(value: float | Fraction) -> Element:
    return Q.baseValue(_written(value), baseType="float")


def _written(value: float | Fraction) -> str:
    if isinstance(value, Fraction):
        return str(Decimal(value.numerator) / value.denominator)
    return repr(value).removesuffix(".0")
