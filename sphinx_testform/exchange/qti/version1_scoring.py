"""What the response conditions of a QTI 1.2 item give credit for."""

from collections.abc import Iterator
from decimal import Decimal, DecimalException
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.safe_xml import Element, tag


class _Credit(NamedTuple):
    percent: float
    is_added: bool
    condition: Element
    feedback: list[str]


class ScoringRules:
    def __init__(self, item: Element) -> None:
        self._rules = item.findall("{*}resprocessing/{*}respcondition")

    def chosen(self, response: str, several: bool) -> dict[str, float]:
        """The share of the credit that each option earns, in percent."""
        credits = self._credits(response)
        if any(tag(test) != "varequal" for each in credits for test in _tests(each[2], response)):
            raise Diagnostic(grading.RULES_DIFFER)
        named = [[_value(t) for t in _tests(each.condition, response)] for each in credits]
        if not several:
            pairs = zip(credits, named, strict=True)
            return {name: credit.percent for credit, names in reversed([*pairs]) for name in names}
        best = [
            set(names)
            for credit, names in zip(credits, named, strict=True)
            if credit.is_added or credit.percent == 100
        ]
        is_either = any(len(_tests(e, response)) > 1 for c in credits for e in c[2].iter("{*}or"))
        if is_either or (
            len(best) > 1 and any(len(names) > 1 and names != best[0] for names in best)
        ):
            raise Diagnostic(grading.RULES_DIFFER)
        right = set().union(*best)
        return {name: 100 / len(right) for name in right}

    def typed(
        self, response: str, is_number: bool, notes: list[str]
    ) -> Iterator[tuple[float, str, list[str]]]:
        """Each answer that earns credit, with its percentage and the names of its feedback."""
        for credit in self._credits(response):
            tests = _tests(credit.condition, response)
            own = [name for name in credit.feedback if "correct" not in name.lower()]
            if is_number:
                yield from ((credit.percent, answer, own) for answer in _numbers(tests))
                continue
            for test in tests:
                if tag(test) != "varequal":
                    notes.append(grading.RULES_UNREAD)
                if test.get("case") == "Yes":
                    notes.append(grading.CASE_IS_LOST)
                yield credit.percent, _value(test), self.feedback_on(response, _value(test))

    def feedback_on(self, response: str, value: str) -> list[str]:
        """The feedback that this answer brings up by itself, apart from being right."""
        return [
            name
            for rule in self._rules
            for condition in rule.iterfind("{*}conditionvar")
            if [_value(test) for test in _tests(condition, response)] == [value]
            for name in _feedback(rule)
            if "correct" not in name.lower()
        ]

    def _credits(self, response: str) -> list[_Credit]:
        found = []
        for rule in self._rules:
            condition, setting = rule.find("{*}conditionvar"), rule.find("{*}setvar")
            if condition is None or setting is None or not _tests(condition, response):
                continue
            action, text = setting.get("action", "Set"), _value(setting)
            amount = 100.0 if text == "SCORE.max" else as_number(text)
            if amount is None:
                raise Diagnostic(f'its score "{text}" is not a number')
            if amount > 0 and action in ("Set", "Add"):
                found.append(_Credit(amount, action == "Add", condition, _feedback(rule)))
        most = max((credit.percent for credit in found), default=1)
        return [credit._replace(percent=credit.percent / most * 100) for credit in found]


def _tests(condition: Element, response: str) -> list[Element]:
    """The comparisons that the response must pass, leaving aside those that it must fail."""
    return [
        test
        for test in condition.iter()
        if test.get("respident") == response
        and tag(test) != "unanswered"
        and sum(1 for _ in test.iterancestors("{*}not")) % 2 == 0
        and _value(test)
    ]


def _value(element: Element) -> str:
    return " ".join((element.text or "").split())


def _feedback(rule: Element) -> list[str]:
    return [each.get("linkrefid", "") for each in rule.iterfind("{*}displayfeedback")]


def _numbers(tests: list[Element]) -> list[str]:
    """Canvas writes 5 ± 1 as: equal to 5, or from 4 to 6."""
    exact, lows, highs = (
        [grading.with_tolerance(_value(test), "") for test in tests if tag(test).startswith(start)]
        for start in ("varequal", "vargt", "varlt")
    )
    if len(lows) != len(highs) or len(lows) > 1 or len(exact + lows + highs) < len(tests):
        raise Diagnostic(grading.RULES_DIFFER)
    if not lows:
        return exact
    try:
        low, high, values = Decimal(lows[0]), Decimal(highs[0]), list(map(Decimal, exact))
        answer = lows[0] if low == high else f"{lows[0]} to {highs[0]}"
        for text, value in zip(exact, values, strict=True):
            if value - low == high - value:
                answer = grading.with_tolerance(text, str(high - value))
        outside = [text for text, v in zip(exact, values, strict=True) if not low <= v <= high]
    except DecimalException:
        raise Diagnostic("one of its answers is not a number") from None
    return [*outside, answer]
