"""Finds what the response conditions of a QTI 1.2 item give credit for.

A *test* is one comparison in a condition, such as <varequal> or <vargte>.
"""

from collections.abc import Iterator
from decimal import Decimal, DecimalException
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.grading import FULL_CREDIT
from sphinx_testform.exchange.safe_xml import Element, get_tag_name


class TypedAnswer(NamedTuple):
    """A text or number that earns credit, as a key writes it, with the feedback on it."""

    percent: float
    text: str
    feedback_idents: list[str]


class _Credit(NamedTuple):
    """A rule that gives credit for one response.

    `is_added` says that it adds to the score, and does not set it. `tests` are those of
    `condition` that the response must pass.
    """

    percent: float
    is_added: bool
    condition: Element
    tests: list[Element]
    feedback_idents: list[str]

    @property
    def values(self) -> list[str]:
        """What the tests compare the response with: for a choice, the idents of options."""
        return [_read_value(test) for test in self.tests]


class ScoringRules:
    """The <respcondition> elements of one item."""

    def __init__(self, item: Element) -> None:
        self._rules = item.findall("{*}resprocessing/{*}respcondition")

    def grade_options(self, response_id: str, allows_several: bool) -> dict[str, float]:
        """The percentage of the credit that each option earns, by ident, if it earns any."""
        credits = self._find_credits(response_id)
        for credit in credits:
            if any(get_tag_name(test) != "varequal" for test in credit.tests):
                raise Diagnostic(grading.RULES_DIFFER)
        if allows_several:
            right_idents = _find_right_options(credits, response_id)
            return {ident: FULL_CREDIT / len(right_idents) for ident in right_idents}
        percents: dict[str, float] = {}
        for credit in credits:
            for ident in credit.values:
                percents.setdefault(ident, credit.percent)  # The first rule that holds decides.
        return percents

    def find_typed_answers(
        self, response_id: str, is_number: bool, notes: list[str]
    ) -> Iterator[TypedAnswer]:
        """Each answer that earns credit in a response with no options."""
        for credit in self._find_credits(response_id):
            if is_number:
                for text in _convert_to_number_keys(credit.tests):
                    yield TypedAnswer(credit.percent, text, credit.feedback_idents)
                continue
            for test in credit.tests:
                if get_tag_name(test) != "varequal":
                    notes.append(grading.RULES_UNREAD)
                if test.get("case") == "Yes":
                    notes.append(grading.CASE_IS_LOST)
                text = _read_value(test)
                yield TypedAnswer(credit.percent, text, self.find_feedback(response_id, text))

    def find_feedback(self, response_id: str, answer: str) -> list[str]:
        """The idents of the feedback that this answer brings up alone, apart from being right."""
        idents = []
        for rule in self._rules:
            for condition in rule.iterfind("{*}conditionvar"):
                values = [_read_value(test) for test in _find_tests(condition, response_id)]
                if values == [answer]:
                    idents += _find_answer_feedback(rule)
        return idents

    def _find_credits(self, response_id: str) -> list[_Credit]:
        """The rules that give credit for the response, each in percent of the most generous."""
        credits = []
        for rule in self._rules:
            condition = rule.find("{*}conditionvar")
            setting = rule.find("{*}setvar")
            if condition is None or setting is None:
                continue
            tests = _find_tests(condition, response_id)
            if not tests:
                continue
            amount = _read_amount(setting)
            action = setting.get("action", "Set")
            if amount > 0 and action in ("Set", "Add"):
                feedback_idents = _find_answer_feedback(rule)
                credits.append(_Credit(amount, action == "Add", condition, tests, feedback_idents))
        # Until here, `percent` holds each amount in the item's own units.
        most = max((credit.percent for credit in credits), default=1)
        return [credit._replace(percent=credit.percent / most * FULL_CREDIT) for credit in credits]


def _find_right_options(credits: list[_Credit], response_id: str) -> set[str]:
    """The idents of the options that a candidate must all pick, in a choice of several.

    The rules may give credit for each option in turn, or for one set of them. A key cannot
    express a choice between options, or between sets.
    """
    for credit in credits:
        for alternatives in credit.condition.iter("{*}or"):
            if len(_find_tests(alternatives, response_id)) > 1:
                raise Diagnostic(grading.RULES_DIFFER)
    option_sets = [
        set(credit.values) for credit in credits if credit.is_added or credit.percent == FULL_CREDIT
    ]
    if any(len(idents) > 1 and idents != option_sets[0] for idents in option_sets):
        raise Diagnostic(grading.RULES_DIFFER)
    return set().union(*option_sets)


def _find_tests(condition: Element, response_id: str) -> list[Element]:
    """The comparisons that the response must pass, leaving aside those that it must fail."""
    tests = []
    for element in condition.iter():
        if element.get("respident") != response_id or get_tag_name(element) == "unanswered":
            continue
        negations = list(element.iterancestors("{*}not"))
        if len(negations) % 2 == 0 and _read_value(element):
            tests.append(element)
    return tests


def _read_value(element: Element) -> str:
    """The element's text, with each run of white space made one space."""
    return " ".join((element.text or "").split())


def _read_amount(setting: Element) -> float:
    """The score in a <setvar>."""
    text = _read_value(setting)
    if text == "SCORE.max":
        return FULL_CREDIT
    amount = as_number(text)
    if amount is None:
        raise Diagnostic(f'its score "{text}" is not a number')
    return amount


def _find_answer_feedback(rule: Element) -> list[str]:
    """The idents of the feedback that a rule shows, but for that on being correct or incorrect."""
    idents = [link.get("linkrefid", "") for link in rule.iterfind("{*}displayfeedback")]
    return [ident for ident in idents if "correct" not in ident.lower()]


def _convert_to_number_keys(tests: list[Element]) -> list[str]:
    """The numbers that the tests accept, as a key writes them: exact values, and one range."""
    exact_values = _find_compared_numbers(tests, "varequal")
    lows = _find_compared_numbers(tests, "vargt")
    highs = _find_compared_numbers(tests, "varlt")
    has_other_tests = len(exact_values + lows + highs) < len(tests)
    if len(lows) != len(highs) or len(lows) > 1 or has_other_tests:
        raise Diagnostic(grading.RULES_DIFFER)
    if not lows:
        return exact_values
    try:
        return _merge_with_range(exact_values, lows[0], highs[0])
    except DecimalException:
        raise Diagnostic("one of its answers is not a number") from None


def _find_compared_numbers(tests: list[Element], tag_start: str) -> list[str]:
    """The numbers in the tests whose names start so: `vargt` is both <vargt> and <vargte>."""
    return [
        grading.format_number_key(_read_value(test))
        for test in tests
        if get_tag_name(test).startswith(tag_start)
    ]


def _merge_with_range(exact_values: list[str], low_text: str, high_text: str) -> list[str]:
    """The exact values that lie outside a range, and then the range.

    Canvas writes 5 ± 1 as: equal to 5, or from 4 to 6. So a range with an exact value at its
    centre is written as that value with a tolerance.
    """
    low = Decimal(low_text)
    high = Decimal(high_text)
    range_key = low_text if low == high else f"{low_text} to {high_text}"
    values_outside = []
    for text in exact_values:
        value = Decimal(text)
        if value - low == high - value:
            range_key = grading.format_number_key(text, tolerance=str(high - value))
        if not low <= value <= high:
            values_outside.append(text)
    return [*values_outside, range_key]
