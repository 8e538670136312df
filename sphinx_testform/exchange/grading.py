"""Turns the credit that another tool gives each answer into a type of response and its key."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange.drafts import ItemDraft, PartDraft, make_plain_blocks
from sphinx_testform.items.number_keys import parse_number_key
from sphinx_testform.items.responses import (
    OPTION_LETTERS,
    RESPONSE_TYPES,
    Response,
)
from sphinx_testform.items.short_keys import split_short_key
from sphinx_testform.items.typed_text import fold_answer

# Notes and reasons that several readers give.
ALL_OR_NOTHING = "the key is all of the right options; credit for some of them is not kept"
PARTIAL_CREDIT = "a wrong option earns partial credit, which this import does not keep"
RULES_DIFFER = "its scoring rules give credit in a way that a key cannot express"
RULES_UNREAD = "its scoring rules may not accept just the answers that its key lists"
CASE_IS_LOST = "capitals counted in its answer, and no longer do"
NO_KEY = "the file gives it no key"

# Credit is in percent.
FULL_CREDIT = 100
# Grades are rounded, so that three right options have 33.33333 each, or 33.
_ROUNDING_ALLOWANCE = 1.5
# The texts of an answer that stands for whatever the other answers do not match.
_CATCH_ALL_ANSWERS = ("", "*")
_NOT_PLAIN = re.compile(r"[*|$`\\\n]")
_DIGITS = re.compile(r"([0-9]{1,15})")
# The start of a number up to its decimal comma, as in `3,14` or `-1,5e3`.
_UP_TO_DECIMAL_COMMA = re.compile(r"\A([+-]?\d*),(?=\d+(?:[eE][+-]?\d+)?\Z)")


def _read_nothing() -> Blocks:
    return ()


class GradedAnswer(NamedTuple):
    """An option or a typed answer, with the percentage of the credit that it earns.

    `text` is the answer as typed. Formatted text is read only when it is needed, by calling
    `read_option` or `read_feedback`, since reading it may fail or add notes and images.
    """

    percent: float
    text: str
    read_option: Callable[[], Blocks] = _read_nothing
    read_feedback: Callable[[], Blocks] = _read_nothing


def build_choice(
    options: Sequence[Blocks], is_right: Sequence[bool], allows_several: bool = False
) -> PartDraft:
    """A response with these options. `is_right` has a flag for each, or is empty for no key."""
    if not 2 <= len(options) <= len(OPTION_LETTERS):
        raise Diagnostic(f"an item has 2 to {len(OPTION_LETTERS)} options, not {len(options)}")
    if not all(options):
        raise Diagnostic("one of its options is empty")
    return PartDraft(
        response_type="multiple" if allows_several else "choice",
        options=tuple(options),
        key="".join(OPTION_LETTERS[index] for index, flag in enumerate(is_right) if flag),
    )


def sort_neutrally(options: Sequence[Blocks]) -> list[Blocks]:
    """The options in alphabetical order, with numbers by their value.

    This is for options that the other tool shuffled: as typed, the right one is often first.
    """

    def make_sort_key(option: Blocks) -> list[str | int]:
        # Every second piece is a run of digits.
        pieces = _DIGITS.split(plain_text(option).casefold())
        return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]

    return sorted(options, key=make_sort_key)


def sort_part_options(part: PartDraft) -> None:
    """Put a part's options in neutral order, and change its key to match.

    A form never shuffles the options of a part, so this stands in for the other tool's shuffling.
    Options that are not all different stay as they are.
    """
    if not part.options or len(set(part.options)) < len(part.options):
        return
    right_options = [part.options[OPTION_LETTERS.index(letter)] for letter in part.key]
    shares = {
        part.options[OPTION_LETTERS.index(letter)]: share for letter, share in part.partial_credit
    }
    part.options = tuple(sort_neutrally(part.options))
    lettered = zip(OPTION_LETTERS, part.options, strict=False)
    part.partial_credit = tuple(
        (letter, shares[text]) for letter, text in lettered if text in shares
    )
    is_right = [option in right_options for option in part.options]
    part.key = build_choice(part.options, is_right).key


def grade_choice(
    draft: ItemDraft, answers: Sequence[GradedAnswer], allows_several: bool = False
) -> PartDraft:
    """A response whose options are the answers, and whose key is the right ones.

    Where one is chosen, the others keep any partial credit. The draft gets their feedback, and
    notes of what a key cannot keep.
    """
    gains = [answer.percent for answer in answers if answer.percent > 0]
    _check_gains(gains, allows_several)
    options = [answer.read_option() for answer in answers]
    is_right = [
        answer.percent > 0 if allows_several else answer.percent >= FULL_CREDIT
        for answer in answers
    ]
    response = build_choice(options, is_right, allows_several)
    if allows_several and len(gains) > 1:
        draft.notes.append(ALL_OR_NOTHING)
    if not allows_several:
        response.partial_credit = tuple(
            (letter, answer.percent / FULL_CREDIT)
            for letter, answer in zip(OPTION_LETTERS, answers, strict=False)
            if 0 < answer.percent < FULL_CREDIT
        )
    if any(answer.percent < 0 for answer in answers):
        draft.notes.append("penalties for wrong options are not kept")
    for answer, option in zip(answers, options, strict=True):
        draft.add_feedback(answer.read_feedback, option)
    return response


def _check_gains(gains: list[float], allows_several: bool) -> None:
    """Refuse a choice unless the best answer earns just the full credit, by these percentages."""
    if not gains:
        raise Diagnostic("no option is marked as right")
    if not allows_several:
        if max(gains) != FULL_CREDIT:
            raise Diagnostic(f"its best option earns {max(gains):g}%, not 100%")
        return
    total = sum(gains)
    if abs(total - FULL_CREDIT) > _ROUNDING_ALLOWANCE:
        raise Diagnostic(f"the grades of its right options add up to {total:g}%, not 100%")


def share_credit_equally(answers: Sequence[GradedAnswer]) -> list[GradedAnswer]:
    """The answers, with the full credit divided equally among those that earn any.

    This is for kinds of question that only say which options are right.
    """
    right_count = sum(answer.percent > 0 for answer in answers)
    share = FULL_CREDIT / max(1, right_count)
    return [answer._replace(percent=share) if answer.percent > 0 else answer for answer in answers]


def grade_short_answer(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    """A short answer whose key is the answers that earn full credit."""
    right_texts = _collect_right_texts(answers)
    folded_right = {fold_answer(text) for text in right_texts}
    folded_others = {
        fold_answer(answer.text) for answer in answers if answer.text not in right_texts
    }
    if folded_right & folded_others:
        draft.notes.append(CASE_IS_LOST)
    # Said twice, a lone answer such as a|b is not taken for two.
    for key in (" | ".join(right_texts), " | ".join(right_texts * 2)):
        if set(split_short_key(key)) == set(right_texts):
            return _build_typed_response(draft, RESPONSE_TYPES["short"](key), answers)
    raise Diagnostic("an answer has | between spaces, which a key would take for two answers")


def keep_case(draft: ItemDraft, response: PartDraft) -> None:
    """Let capitals count in a short answer, and withdraw any note that they no longer do."""
    response.answer_case = "exact"
    draft.notes[:] = [note for note in draft.notes if note != CASE_IS_LOST]


def grade_number(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    """A numeric response whose key is the answers that earn full credit."""
    right_texts = _collect_right_texts(answers)
    for text in right_texts:
        if len(parse_number_key(text)) != 1:
            raise Diagnostic(f'its answer "{text}" is not plainly a number')
    return _build_typed_response(draft, RESPONSE_TYPES["number"](" | ".join(right_texts)), answers)


def grade_typed_answer(
    draft: ItemDraft, answers: Sequence[GradedAnswer], is_number: bool
) -> PartDraft:
    """A numeric response or a short answer, which has no key if there are no answers."""
    if not answers:
        draft.notes.append(NO_KEY)
        return PartDraft(response_type="number" if is_number else "short")
    if is_number:
        return grade_number(draft, answers)
    return grade_short_answer(draft, answers)


def format_number_key(value: str, tolerance: str = "") -> str:
    """A number as a key writes it, such as `3.14 ± 0.01`. A tolerance of zero is left out."""
    value = _use_decimal_point(value)
    tolerance = _use_decimal_point(tolerance)
    is_exact = re.fullmatch(r"[0.]*", tolerance)
    if is_exact or value in _CATCH_ALL_ANSWERS:
        return value
    return f"{value} ± {tolerance.removeprefix('-')}"


def _use_decimal_point(number: str) -> str:
    """The number with a point for its comma. In these files a comma is always the decimal mark."""
    return _UP_TO_DECIMAL_COMMA.sub(r"\1.", number.strip())


def _collect_right_texts(answers: Sequence[GradedAnswer]) -> list[str]:
    """The distinct texts of the answers that earn full credit."""
    right_texts = [
        answer.text for answer in answers if answer.percent >= FULL_CREDIT and answer.text
    ]
    if not right_texts:
        raise Diagnostic("no answer earns full credit")
    return list(dict.fromkeys(right_texts))


def _build_typed_response(
    draft: ItemDraft, response: Response, answers: Sequence[GradedAnswer]
) -> PartDraft:
    """A typed response with its partial credit.

    The draft's rationale gets the feedback on every answer, and any partial credit that a bank
    cannot give, for a person to allow.
    """
    shares: dict[str, float] = {}
    for answer in answers:
        name = "Any other answer" if answer.text in _CATCH_ALL_ANSWERS else answer.text
        if 0 < answer.percent < FULL_CREDIT:
            if _can_earn_partial_credit(answer.text, response):
                shares.setdefault(answer.text, answer.percent / FULL_CREDIT)
            else:
                text = f"{name}: {answer.percent:.3g}% of the credit."
                draft.rationale.append(make_plain_blocks(text))
                draft.notes.append(
                    "answers that earned part of the credit are only in the rationale"
                )
        draft.add_feedback(answer.read_feedback, make_plain_blocks(name))
    return PartDraft(
        response_type=response.name, key=response.key, partial_credit=tuple(shares.items())
    )


def _can_earn_partial_credit(text: str, response: Response) -> bool:
    """Whether an answer is plain, with no wildcard or markup, and is not right by the key."""
    if not text or _NOT_PLAIN.search(text):
        return False
    if response.is_numeric and len(parse_number_key(text)) != 1:
        return False
    try:
        replace(response, partial_credit=((text, 0.5),)).check_partial_credit()
    except Diagnostic:
        return False
    return True
