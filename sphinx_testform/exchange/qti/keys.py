"""Finds a QTI 2 item's key in its response declaration, and checks it against the scoring rules.

An item may say what is right in three ways: by a <correctResponse>, by a <mapping> from answers to
points, and by the rules in its <responseProcessing>. A *gain* is the points that an answer earns.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.values import as_number
from sphinx_testform.exchange import grading
from sphinx_testform.exchange.drafts import ItemDraft, PartDraft, parse_points
from sphinx_testform.exchange.grading import FULL_CREDIT, RULES_DIFFER, GradedAnswer
from sphinx_testform.exchange.qti import names
from sphinx_testform.exchange.safe_xml import Element, find_text, find_texts, get_tag_name
from sphinx_testform.items.number_keys import parse_number_key

# All that a test may be made of, if it only asks for certain options.
_CHOICE_TEST_TAGS = frozenset({"match", "member", "and", "variable", "baseValue", "multiple"})
_EQUALITY_TAGS = ("match", "stringMatch", "equal")
_INEQUALITY_TAGS = ("gt", "gte", "lt", "lte")
_UNITS_BY_TOLERANCE_MODE = {"absolute": "", "relative": "%"}


class _CreditRule(NamedTuple):
    """A rule that gives credit if all its tests hold. `gain` is `None` without a <baseValue>."""

    gain: float | None
    tests: list[Element]


def find_choice_key(item: Element, declaration: Element, notes: list[str]) -> set[str]:
    """The identifiers of the right options, or for a match the pairs of them, such as `A P`."""
    if names.is_our_export(item):
        return _find_exported_key(declaration, notes)
    allows_several = declaration.get("cardinality") != "single"
    mapped_ids = set(find_mapped_gains(item, declaration))
    rewarded_sets = _find_rewarded_option_sets(item, declaration, allows_several)
    key = {" ".join(value.split()) for value in _find_correct_values(declaration)}
    if not key:
        key = mapped_ids
    if not key and len(rewarded_sets) == 1:
        key = rewarded_sets[0]

    if mapped_ids and mapped_ids != key:
        raise Diagnostic(grading.PARTIAL_CREDIT if mapped_ids > key else RULES_DIFFER)
    if any(rewarded != key for rewarded in rewarded_sets):
        raise Diagnostic(RULES_DIFFER)
    if len(key) > 1 and not allows_several:
        raise Diagnostic(RULES_DIFFER)

    if not key:
        notes.append(grading.NO_KEY)
    elif len(key) > 1 and mapped_ids and declaration.get("baseType") != "directedPair":
        notes.append(grading.ALL_OR_NOTHING)
    return key


def _find_exported_key(declaration: Element, notes: list[str]) -> set[str]:
    """The key as we declare it. Our rules add only partial credit and the test's scheme."""
    key = set(_find_correct_values(declaration))
    if not key:
        notes.append(grading.NO_KEY)
    elif declaration.get("baseType") == "identifier":
        letters = find_interpretation(declaration).replace("|", "").split()
        key.update(names.CHOICE_PREFIX + letter for letter in letters)
    return key


def find_interpretation(declaration: Element) -> str:
    """The key as the bank spelt it, which we export where a <correctResponse> cannot hold it."""
    correct_response = declaration.find("{*}correctResponse")
    return "" if correct_response is None else str(correct_response.get("interpretation", ""))


def build_typed_response(
    item: Element, declaration: Element, draft: ItemDraft, is_essay: bool
) -> PartDraft:
    """A response with no options: a number, a short answer, or what a person marks."""
    is_number = declaration.get("baseType") in ("float", "integer")
    correct_values = _find_correct_values(declaration)
    is_ours = names.is_our_export(item)
    scored_answers = [] if is_ours else _find_scored_answers(item, declaration, draft.notes)
    if is_essay and not scored_answers and not is_number:
        return PartDraft(key=" | ".join(correct_values))
    if is_number:
        # A correct value of 5 adds nothing to an answer of 4 to 6.
        right_texts = [answer.text for answer in scored_answers if answer.percent >= FULL_CREDIT]
        correct_values = [value for value in correct_values if not _is_covered(value, right_texts)]
    correct_answers = [GradedAnswer(FULL_CREDIT, value) for value in correct_values]
    return grading.grade_typed_answer(draft, correct_answers + scored_answers, is_number)


def find_maximum_score(item: Element, outcome: str = "SCORE") -> float | None:
    """The most points that an outcome can have, if the item says: as MAXSCORE, or as a maximum."""
    declarations = {
        declaration.get("identifier"): declaration
        for declaration in item.iterfind("{*}outcomeDeclaration")
    }
    if f"MAX{outcome}" in declarations:
        return parse_points(find_text(declarations[f"MAX{outcome}"], "defaultValue/value"))
    if outcome in declarations:
        return parse_points(declarations[outcome].get("normalMaximum", ""))
    return None


def find_response_points(item: Element, declaration: Element) -> float | None:
    """What the right response adds to the score, where the rules say it in a number."""
    gains = list(find_mapped_gains(item, declaration).values())
    if not gains:
        rule_gains = [rule.gain for rule in _find_credit_rules(item, declaration) if rule.gain]
        return max(rule_gains, default=None)
    is_single = declaration.get("cardinality") == "single"
    points = max(gains) if is_single else sum(gains)
    if upper_bound := parse_points(declaration.find("{*}mapping").get("upperBound", "")):
        return min(points, upper_bound)
    return points


def find_mapped_gains(item: Element, declaration: Element) -> dict[str, float]:
    """The answers that the mapping rewards, with their points.

    There are none if the item is scored by its correct response alone.
    """
    for processing in item.iter("{*}responseProcessing"):
        if "match_correct" in processing.get("template", ""):
            return {}
    gains = {}
    for mapping in declaration.iterfind("{*}mapping"):
        if _parse_score(mapping.get("defaultValue", "0")) > 0:
            raise Diagnostic(RULES_DIFFER)
        for entry in mapping.iterfind("{*}mapEntry"):
            answer = " ".join(entry.get("mapKey", "").split())
            gains[answer] = _parse_score(entry.get("mappedValue", ""))
    return {answer: gain for answer, gain in gains.items() if gain > 0}


def _find_correct_values(declaration: Element) -> list[str]:
    """The values of the <correctResponse> that are not empty."""
    return [value for value in find_texts(declaration, "correctResponse/value") if value]


def _parse_score(text: str) -> float:
    score = as_number(text.strip())
    if score is None:
        raise Diagnostic(f'its score "{text}" is not a number')
    return score


def _is_covered(value: str, answers: list[str]) -> bool:
    """Whether a number lies within one of the answers, which may be ranges or have tolerances."""
    for answer in answers:
        for accepted in parse_number_key(answer):
            if any(accepted.low <= key.value <= accepted.high for key in parse_number_key(value)):
                return True
    return False


def _find_scored_answers(
    item: Element, declaration: Element, notes: list[str]
) -> list[GradedAnswer]:
    """The typed answers that the mapping and the rules reward, graded against the best of them.

    An answer whose gain is not known earns full credit.
    """
    gains: list[tuple[str, float | None]] = list(find_mapped_gains(item, declaration).items())
    correct_values = _find_correct_values(declaration)
    for rule in _find_credit_rules(item, declaration):
        accepted_texts = _find_accepted_answers(rule.tests, correct_values)
        if accepted_texts is None:
            notes.append(grading.RULES_UNREAD)
        else:
            gains += [(text, rule.gain) for text in accepted_texts]
    best_gain = max((gain for _, gain in gains if gain), default=0)
    answers = []
    for text, gain in gains:
        percent = FULL_CREDIT * gain / best_gain if gain else FULL_CREDIT
        answers.append(GradedAnswer(percent, text))
    return answers


def _find_credit_rules(item: Element, declaration: Element) -> Iterator[_CreditRule]:
    """Each branch of the item's response processing that gives credit for this response."""
    response_id = declaration.get("identifier")
    for branch in item.iter("{*}responseIf", "{*}responseElseIf"):
        if len(branch) == 0:
            continue
        condition = branch[0]
        tests = list(_split_condition(condition, response_id))
        setting = _find_score_setting(branch)
        if not tests or setting is None or setting.find("{*}subtract") is not None:
            continue
        amount = setting.find(".//{*}baseValue")
        if amount is None:
            yield _CreditRule(None, tests)
            continue
        gain = as_number((amount.text or "").strip())
        if gain is not None and gain > 0:
            yield _CreditRule(gain, tests)


def _find_score_setting(branch: Element) -> Element | None:
    """The branch's first <setOutcomeValue> of a score, such as SCORE or SCORE_2 but no MAXSCORE."""
    for setting in branch.iterfind("{*}setOutcomeValue"):
        if "SCORE" in setting.get("identifier", "").upper().replace("MAXSCORE", ""):
            return setting
    return None


def _split_condition(condition: Element, response_id: str) -> Iterator[Element]:
    """The tests of this response that must all hold for the condition to hold.

    Tests of other responses are left out, and so are those of whether there is a response at all.
    """
    if get_tag_name(condition) == "and":
        for operand in condition:
            yield from _split_condition(operand, response_id)
        return
    variable_ids = [variable.get("identifier") for variable in condition.iter("{*}variable")]
    is_null_check = get_tag_name(condition) == "not" and condition.find("{*}isNull") is not None
    if response_id in variable_ids and not is_null_check:
        yield condition


def _find_rewarded_option_sets(
    item: Element, declaration: Element, allows_several: bool
) -> list[set[str]]:
    """For each rule that names options, those that it gives credit for."""
    option_sets = []
    for rule in _find_credit_rules(item, declaration):
        if option_ids := _find_required_options(rule.tests):
            option_sets.append(option_ids)
    # Credit for each option in turn is credit for all of them together.
    if allows_several and option_sets and all(len(ids) == 1 for ids in option_sets):
        return [set().union(*option_sets)]
    return option_sets


def _find_required_options(tests: list[Element]) -> set[str]:
    """The options that the tests ask for by name. Those that they forbid are simply wrong."""
    option_ids: set[str] = set()
    for test in tests:
        values = list(test.iter("{*}baseValue"))
        forbids_options = get_tag_name(test) == "not" and len(tests) > 1
        if not values or forbids_options:
            continue
        if any(get_tag_name(element) not in _CHOICE_TEST_TAGS for element in test.iter()):
            raise Diagnostic(RULES_DIFFER)
        for value in values:
            words = (value.text or "").split()
            if value.get("baseType") == "directedPair":
                option_ids.add(" ".join(words))
            else:
                option_ids.update(words)
    return option_ids


def _find_accepted_answers(tests: list[Element], correct_values: list[str]) -> list[str] | None:
    """The answers that pass all the tests, as a key writes them; `None` if there is no telling."""
    if len(tests) == 2:
        return _find_accepted_range(tests)
    if len(tests) != 1:
        return None
    (test,) = tests
    if get_tag_name(test) == "or":
        return _find_accepted_alternatives(test, correct_values)
    if get_tag_name(test) not in _EQUALITY_TAGS or test.get("substring") == "true":
        return None
    if _is_comparison_with(test, "baseValue"):
        return [find_text(test, "baseValue") + _format_tolerance(test)]
    if _is_comparison_with(test, "correct"):
        return [value + _format_tolerance(test) for value in correct_values]
    return None


def _find_accepted_alternatives(
    disjunction: Element, correct_values: list[str]
) -> list[str] | None:
    """The answers that pass any operand of an <or>; `None` if there is no telling for one."""
    answers = []
    for operand in disjunction:
        tests = list(operand) if get_tag_name(operand) == "and" else [operand]
        accepted = _find_accepted_answers(tests, correct_values)
        if accepted is None:
            return None
        answers += accepted
    return answers


def _find_accepted_range(tests: list[Element]) -> list[str] | None:
    """The one answer, such as `4 to 6`, of two tests that set a lower and an upper bound."""
    low = high = None
    for test in tests:
        if get_tag_name(test) not in _INEQUALITY_TAGS or not _is_comparison_with(test, "baseValue"):
            return None
        is_greater = get_tag_name(test) in ("gt", "gte")
        is_response_first = get_tag_name(test[0]) == "variable"
        # Both `response > 4` and `4 < response` set a lower bound.
        if is_greater == is_response_first:
            low = find_text(test, "baseValue")
        else:
            high = find_text(test, "baseValue")
    if low is None or high is None:
        return None
    return [f"{low} to {high}"]


def _is_comparison_with(test: Element, operand_tag: str) -> bool:
    """Whether the test's two operands are a variable and an element of this name, in any order."""
    return sorted(get_tag_name(operand) for operand in test) == sorted([operand_tag, "variable"])


def _format_tolerance(test: Element) -> str:
    """A test's tolerance as it follows a number in a key: ` ± 5%` or ` (−1, +2)`; or nothing."""
    unit = _UNITS_BY_TOLERANCE_MODE.get(test.get("toleranceMode"))
    margins = test.get("tolerance", "").split()
    if unit is None or not margins:
        return ""
    below = margins[0] + unit
    above = margins[-1] + unit
    if below == above:
        return f" ± {below}"
    return f" (−{below}, +{above})"
