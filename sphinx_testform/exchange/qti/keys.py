"""Finds an item's key in its response declaration, and checks it against the scoring rules."""

from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import ItemDraft, PartDraft, point_count
from sphinx_testform.exchange.grading import RULES_DIFFER, GradedAnswer
from sphinx_testform.exchange.safe_xml import Element, tag, text_at, texts_at
from sphinx_testform.items.typed_keys import number_keys

_CHOICE_TESTS = frozenset({"match", "member", "and", "variable", "baseValue", "multiple"})
_SAME = ("match", "stringMatch", "equal")


def choice_key(item: Element, declaration: Element, notes: list[str]) -> set[str]:
    """The identifiers of the right options, or for a match the pairs of them."""
    several = declaration.get("cardinality") != "single"
    gains = mapped_gains(item, declaration)
    rewarded = [named for _, test in _credited(item, declaration) if (named := _named(test))]
    key = {" ".join(value.split()) for value in _correct(declaration)} or set(gains)
    if several and all(len(named) == 1 for named in rewarded):  # Credit for each in turn.
        rewarded = [set().union(*rewarded)] if rewarded else []
    if not key and len(rewarded) == 1:
        key = rewarded[0]
    if gains and set(gains) != key:
        raise Diagnostic(grading.PARTIAL_CREDIT if set(gains) > key else RULES_DIFFER)
    if any(named != key for named in rewarded) or (len(key) > 1 and not several):
        raise Diagnostic(RULES_DIFFER)
    if not key:
        notes.append(grading.NO_KEY)
    elif len(key) > 1 and gains and declaration.get("baseType") != "directedPair":
        notes.append(grading.ALL_OR_NOTHING)
    return key


def typed_response(
    item: Element, declaration: Element, draft: ItemDraft, is_essay: bool
) -> PartDraft:
    """A number, a short answer, or what a person marks."""
    is_number = declaration.get("baseType") in ("float", "integer")
    correct = _correct(declaration)
    gains: list[tuple[float | None, str]] = [
        (gain, answer) for answer, gain in mapped_gains(item, declaration).items()
    ]
    for gain, test in _credited(item, declaration):
        if (accepted := _accepted(test, correct)) is None:
            draft.notes.append(grading.RULES_UNREAD)
        gains += [(gain, answer) for answer in accepted or ()]
    if is_essay and not gains and not is_number:
        return PartDraft(key=" | ".join(correct))
    most = max((gain or 0 for gain, _ in gains), default=0)
    answers = [GradedAnswer(100 * gain / most if gain else 100, text) for gain, text in gains]
    right = [answer.text for answer in answers if answer.percent >= 100]
    unlisted = [value for value in correct if not (is_number and _is_among(value, right))]
    answers = [*(GradedAnswer(100, value) for value in unlisted), *answers]
    if not answers:
        draft.notes.append(grading.NO_KEY)
        return PartDraft(response_type="number" if is_number else "short")
    return (grading.number if is_number else grading.short_answer)(draft, answers)


def outcome_maximum(item: Element, outcome: str = "SCORE") -> float | None:
    declared = {each.get("identifier"): each for each in item.iterfind("{*}outcomeDeclaration")}
    if f"MAX{outcome}" in declared:
        return point_count(text_at(declared[f"MAX{outcome}"], "defaultValue/value"))
    return point_count(declared[outcome].get("normalMaximum", "")) if outcome in declared else None


def response_points(item: Element, declaration: Element) -> float | None:
    """What the right response adds to the score, where the rules say it in a number."""
    gains = list(mapped_gains(item, declaration).values())
    if not gains:
        return max((gain or 0 for gain, _ in _credited(item, declaration)), default=0) or None
    most = max(gains) if declaration.get("cardinality") == "single" else sum(gains)
    bound = point_count(declaration.find("{*}mapping").get("upperBound", ""))
    return min(most, bound or most)


def mapped_gains(item: Element, declaration: Element) -> dict[str, float]:
    """What the mapping rewards, unless the item is scored by its correct response alone."""
    if any("match_correct" in r.get("template", "") for r in item.iter("{*}responseProcessing")):
        return {}
    gains = {}
    for mapping in declaration.iterfind("{*}mapping"):
        if _number(mapping.get("defaultValue", "0")) > 0:
            raise Diagnostic(RULES_DIFFER)
        for entry in mapping.iterfind("{*}mapEntry"):
            answer = " ".join(entry.get("mapKey", "").split())
            gains[answer] = _number(entry.get("mappedValue", ""))
    return {answer: gain for answer, gain in gains.items() if gain > 0}


def _correct(declaration: Element) -> list[str]:
    return list(filter(None, texts_at(declaration, "correctResponse/value")))


def _number(text: str) -> float:
    if (number := as_number(text.strip())) is None:
        raise Diagnostic(f'its score "{text}" is not a number')
    return number


def _is_among(value: str, answers: list[str]) -> bool:
    spans = [key for answer in answers for key in number_keys(answer)]
    return any(span.low <= key.value <= span.high for key in number_keys(value) for span in spans)


def _credited(item: Element, declaration: Element) -> Iterator[tuple[float | None, list[Element]]]:
    """Each rule that gives credit for this response: how much, and the tests that must all hold."""
    response = declaration.get("identifier")
    for branch in item.iter("{*}responseIf", "{*}responseElseIf"):
        tests = [test for first in branch[:1] for test in _conjuncts(first, response)]
        settings = [
            setting
            for setting in branch.iterfind("{*}setOutcomeValue")
            if "SCORE" in setting.get("identifier", "").upper().replace("MAXSCORE", "")
        ]
        for setting in settings[:1] if tests else ():
            amounts = [as_number((v.text or "").strip()) for v in setting.iter("{*}baseValue")]
            if (not amounts or (amounts[0] or 0) > 0) and setting.find("{*}subtract") is None:
                yield (amounts[0] if amounts else None), tests


def _conjuncts(test: Element, response: str) -> Iterator[Element]:
    """Without the tests of other responses, and those of whether there is a response at all."""
    if tag(test) == "and":
        for inner in test:
            yield from _conjuncts(inner, response)
        return
    reads = any(each.get("identifier") == response for each in test.iter("{*}variable"))
    if reads and (tag(test) != "not" or test.find("{*}isNull") is None):
        yield test


def _named(tests: list[Element]) -> set[str]:
    """The options that the tests ask for by name. Those that they forbid are simply wrong."""
    named: set[str] = set()
    for test in tests:
        values = list(test.iter("{*}baseValue"))
        if not values or (tag(test) == "not" and len(tests) > 1):
            continue
        if any(tag(part) not in _CHOICE_TESTS for part in test.iter()):
            raise Diagnostic(RULES_DIFFER)
        for value in values:
            words = (value.text or "").split()
            named |= {" ".join(words)} if value.get("baseType") == "directedPair" else set(words)
    return named


def _accepted(tests: list[Element], correct: list[str]) -> list[str] | None:
    """The answers that pass the tests, as a key writes them. None if there is no telling."""
    operands = [[tag(operand) for operand in test] for test in tests]
    if len(tests) == 2 and all(sorted(each) == ["baseValue", "variable"] for each in operands):
        ends = {
            tag(test).startswith("g") == (order[0] == "variable"): text_at(test, "baseValue")
            for test, order in zip(tests, operands, strict=True)
            if tag(test) in ("gt", "gte", "lt", "lte")
        }
        return [f"{ends[True]} to {ends[False]}"] if len(ends) == 2 else None
    if len(tests) != 1:
        return None
    (test,) = tests
    if tag(test) == "or":
        either = [_accepted(list(each) if tag(each) == "and" else [each], correct) for each in test]
        return None if None in either else [answer for each in either for answer in each or ()]
    if tag(test) not in _SAME or test.get("substring") == "true":
        return None
    if sorted(operands[0]) == ["baseValue", "variable"]:
        return [text_at(test, "baseValue") + _margin(test)]
    is_plain = sorted(operands[0]) == ["correct", "variable"]
    return [value + _margin(test) for value in correct] if is_plain else None


def _margin(test: Element) -> str:
    unit = {"absolute": "", "relative": "%"}.get(test.get("toleranceMode"))
    if unit is None or not (sides := test.get("tolerance", "").split()):
        return ""
    below, above = sides[0] + unit, sides[-1] + unit
    return f" ± {below}" if below == above else f" (−{below}, +{above})"
