"""From the credit that another tool gives each answer to a type of response and its key."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text
from sphinx_testform.exchange.drafts import ItemDraft, PartDraft, plain
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.items.typed_keys import folded, number_keys, short_keys

ALL_OR_NOTHING = "the key is all of the right options; credit for some of them is not kept"
PARTIAL_CREDIT = "a wrong option earns partial credit, which a key cannot express"
RULES_DIFFER = "its scoring rules give credit in a way that a key cannot express"
RULES_UNREAD = "its scoring rules may not accept just the answers that its key lists"
CASE_IS_LOST = "capitals counted in its answer, and no longer do"
NO_KEY = "the file gives it no key"
ANY_OTHER = "*"

# Grades are rounded, so that three right options have 33.33333 each, or 33.
_ROUNDING = 1.5


class GradedAnswer(NamedTuple):
    """`text` is as typed; `shown` and `feedback` read formatted text when it is needed."""

    percent: float
    text: str
    shown: Callable[[], Blocks] = tuple
    feedback: Callable[[], Blocks] = tuple


def keyed_options(
    options: Sequence[Blocks], right: Sequence[bool], several: bool = False
) -> PartDraft:
    if not 2 <= len(options) <= len(OPTION_LETTERS):
        raise Diagnostic(f"an item has 2 to {len(OPTION_LETTERS)} options, not {len(options)}")
    if not all(options):
        raise Diagnostic("one of its options is empty")
    return PartDraft(
        response_type="multiple" if several else "choice",
        options=tuple(options),
        key="".join(OPTION_LETTERS[index] for index, flag in enumerate(right) if flag),
    )


def in_neutral_order(options: Sequence[Blocks]) -> list[Blocks]:
    """Sorted, for options that the other tool shuffled: as typed, the right one is often first."""

    def rank(option: Blocks) -> list[str | int]:
        pieces = re.split(r"([0-9]{1,15})", plain_text(option).casefold())
        return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)]

    return sorted(options, key=rank)


def reordered(part: PartDraft) -> PartDraft:
    """A part's options are never shuffled, so those that used to be are put in neutral order."""
    right = [part.options[OPTION_LETTERS.index(letter)] for letter in part.key if part.options]
    if part.options and len(set(part.options)) == len(part.options):
        part.options = tuple(in_neutral_order(part.options))
        part.key = keyed_options(part.options, [each in right for each in part.options]).key
    return part


def choice(draft: ItemDraft, answers: Sequence[GradedAnswer], single: bool = True) -> PartDraft:
    gains = [answer.percent for answer in answers if answer.percent > 0]
    if not gains:
        raise Diagnostic("no option is marked as right")
    if single and sum(gain >= 100 for gain in gains) > 1:
        raise Diagnostic("any of several options earns full credit, which a key cannot express")
    if single and gains != [100]:
        raise Diagnostic(PARTIAL_CREDIT)
    if abs(sum(gains) - 100) > _ROUNDING:
        raise Diagnostic(f"the grades of its right options add up to {sum(gains):g}%, not 100%")
    options = [answer.shown() for answer in answers]
    part = keyed_options(options, [answer.percent > 0 for answer in answers], not single)
    if len(gains) > 1:
        draft.notes.append(ALL_OR_NOTHING)
    if any(answer.percent < 0 for answer in answers):
        draft.notes.append("penalties for wrong options are not kept")
    for answer, option in zip(answers, options, strict=True):
        draft.add_feedback(answer.feedback, option)
    return part


def shared_equally(answers: Sequence[GradedAnswer]) -> list[GradedAnswer]:
    """For kinds of question that only say which options are right."""
    share = 100 / max(1, sum(answer.percent > 0 for answer in answers))
    return [each._replace(percent=share) if each.percent > 0 else each for each in answers]


def short_answer(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    right = _fully_right(draft, answers)
    lesser = {folded(answer.text) for answer in answers if answer.text not in right}
    if lesser & set(map(folded, right)):
        draft.notes.append(CASE_IS_LOST)
    # Said twice, an answer such as a|b is not taken for two.
    for key in (" | ".join(right), " | ".join(right * 2)):
        if set(short_keys(key)) == set(right):
            return PartDraft(response_type="short", key=key)
    raise Diagnostic("an answer has | between spaces, which a key would take for two answers")


def number(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> PartDraft:
    right = _fully_right(draft, answers)
    if unclear := [answer for answer in right if len(number_keys(answer)) != 1]:
        raise Diagnostic(f'its answer "{unclear[0]}" is not plainly a number')
    return PartDraft(response_type="number", key=" | ".join(right))


def with_tolerance(value: str, tolerance: str) -> str:
    """In these files a comma in a number is the decimal mark."""
    value, tolerance = (
        re.sub(r"\A([+-]?\d*),(?=\d+(?:[eE][+-]?\d+)?\Z)", r"\1.", each.strip())
        for each in (value, tolerance)
    )
    is_exact = re.fullmatch(r"[0.]*", tolerance) or value in ("", ANY_OTHER)
    return value if is_exact else f"{value} ± {tolerance.removeprefix('-')}"


def _fully_right(draft: ItemDraft, answers: Sequence[GradedAnswer]) -> list[str]:
    """Answers that earn part of the credit go in the rationale, for a person to allow."""
    right = [answer.text for answer in answers if answer.percent >= 100 and answer.text]
    if not right:
        raise Diagnostic("no answer earns full credit")
    for answer in answers:
        about = "Any other answer" if answer.text in ("", ANY_OTHER) else answer.text
        if 0 < answer.percent < 100:
            draft.rationale.append(plain(f"{about}: {answer.percent:.3g}% of the credit."))
            draft.notes.append("answers that earned part of the credit are only in the rationale")
        draft.add_feedback(answer.feedback, plain(about))
    return list(dict.fromkeys(right))
