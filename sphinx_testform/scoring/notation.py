"""How a file writes the options that were chosen, where that is not with the printed labels."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.answers import ResponseSlot, is_sign

DIGITS_FROM_ONE = "123456789"
# A 0 or 1 for each option, as in `0;1;0`.
_BOXES = re.compile(r"[01](?:;[01])+")
# A data frame writes whole numbers so, in a column that has a gap.
_WHOLE_NUMBER = re.compile(r"(?P<digits>[0-9]+)\.0")


@dataclass(frozen=True)
class Notation:
    """The signs in one file's answers.

    `labels` stand for the first option, the second and so on; with none, the labels are as
    printed. `blanks` are further signs for no answer. `has_boxes` is whether an answer may be a 0
    or 1 for each option.
    """

    labels: str = ""
    blanks: tuple[str, ...] = ()
    has_boxes: bool = False

    def translate(self, cell: str, slot: ResponseSlot) -> str:
        """A cell with the printed labels. Raises a `Diagnostic` for an option that is not there."""
        if not slot.labels:
            return cell
        text = cell.strip()
        if text in self.blanks:
            return ""
        if self.has_boxes and _BOXES.fullmatch(text):
            places = [place for place, box in enumerate(text.split(";")) if box == "1"]
        elif self.labels and not is_sign(text):
            places = [self.labels.find(sign) for sign in _list_signs(text)]
            if not places:
                return cell
        else:
            return cell
        if not all(0 <= place < len(slot.labels) for place in places):
            labels = (self.labels or slot.labels)[: len(slot.labels)]
            raise Diagnostic(
                f"{slot.name} has {quote(text)}, but its options are {join_names(labels)}"
            )
        return "".join(slot.labels[place] for place in places)


AS_PRINTED = Notation()


def _list_signs(text: str) -> list[str]:
    """The letters and digits of an answer, in capitals."""
    whole_number = _WHOLE_NUMBER.fullmatch(text)
    return [
        sign
        for sign in (whole_number["digits"] if whole_number else text).upper()
        if sign.isalnum()
    ]


def detect_notation(
    given: Notation, answers: Iterable[tuple[ResponseSlot, str]], is_scanned: bool
) -> Notation:
    """The notation of a file, from some of its answers to slots with options.

    The printed labels come first. Otherwise digits count the options from 1, and in a scanner's
    file so do A, B and C. Raises a `Diagnostic` if the digits may count from 0.
    """
    if given.labels:
        return given
    signs_by_labels: dict[str, set[str]] = {}
    for slot, cell in answers:
        signs = signs_by_labels.setdefault(slot.labels.upper(), set())
        text = cell.strip()
        is_boxes = given.has_boxes and _BOXES.fullmatch(text)
        if not (is_sign(text) or text in given.blanks or is_boxes):
            signs.update(_list_signs(text))
    used = set().union(*signs_by_labels.values())
    printed = set("".join(signs_by_labels))
    if not used:
        return given

    if used <= set("0" + DIGITS_FROM_ONE) and not given.has_boxes:
        has_digit_labels = any(label.isdigit() for label in printed)
        has_last = any(labels[-1] in signs for labels, signs in signs_by_labels.items())
        if "0" in used - printed and not (has_digit_labels and has_last):
            raise Diagnostic(
                "its answers are digits, and 0 may be the first option, no answer or a wrong "
                'one. In the spec, put responses: {labels: "0123456789"} for the first, or '
                "responses: {blank: 0} for the second"
            )
        return given if has_digit_labels else replace(given, labels=DIGITS_FROM_ONE)

    if is_scanned and _are_letters_places(signs_by_labels):
        return replace(given, labels=OPTION_LETTERS)
    return given


def _are_letters_places(signs_by_labels: dict[str, set[str]]) -> bool:
    """Whether questions with other labels than A, B and C are all answered with those letters."""
    used = False
    for labels, signs in signs_by_labels.items():
        letters = OPTION_LETTERS[: len(labels)]
        if labels != letters and signs:
            if not signs.isdisjoint(labels) or not signs <= set(OPTION_LETTERS):
                return False
            used = True
    return used
