"""The types of response, each with its key and its marking, and the layouts of an item's parts.

This module decides what a type means. Other code asks a `Response` or a `PartLayout`, and names a
type only to draw it.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Self

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.common.values import format_value
from sphinx_testform.items.number_keys import NumberKey, parse_number_key, settle_key, spell_key
from sphinx_testform.items.scheme import PLAIN_SCHEME, Scheme
from sphinx_testform.items.short_keys import fold_short_key, read_short_key, split_short_key
from sphinx_testform.items.typed_numbers import TypedNumber, parse_typed_number
from sphinx_testform.items.typed_text import fold_answer

# The bank's names for an item's options, in the order in which they were written.
OPTION_LETTERS = "ABCDEFGHIJ"

# Answers other than the key, each spelt as a key is, with the share of the points that it earns.
PartialCredit = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Response:
    """What one place to answer asks for: its key, its points, and how an entry is marked.

    `key` is spelt as in the bank. A response with options also has `labels`, which a candidate
    sees, and `letters`, which are the bank's for the same options. Both are in printed order.
    `is_case_exact` and `unit` are the bank's `answer_case` and `answer_unit`.
    """

    # The word for this type in a bank's `response_type` column.
    name: ClassVar[str]
    # Whether it is answered with the labels of options.
    has_options: ClassVar[bool] = False
    # Whether the answer is a set of those labels, so that their order does not count.
    is_selection: ClassVar[bool] = False
    # Whether one answer may hold several labels. Otherwise two labels are a double mark.
    takes_several: ClassVar[bool] = False
    # Whether an entry counts for its value, whatever format a spreadsheet shows it in.
    is_numeric: ClassVar[bool] = False
    # Whether an entry is compared with the key as text.
    is_text: ClassVar[bool] = False
    # Whether a person marks it, so that its key is only a model answer.
    is_marked_by_hand: ClassVar[bool] = False
    # Whether it can stand in a blank of a sentence.
    fits_a_gap: ClassVar[bool] = False

    key: str = ""
    points: float = 1.0
    labels: str = ""
    letters: str = ""
    partial_credit: PartialCredit = ()
    is_case_exact: bool = False
    unit: str = ""
    scheme: Scheme = PLAIN_SCHEME

    def with_options(self, labels: str, letters: str) -> Self:
        """The same response, with its options labelled and ordered as a form prints them."""
        return replace(self, labels=labels, letters=letters)

    def with_scheme(self, scheme: Scheme) -> Self:
        """The same response, marked as a section of a test marks it."""
        return replace(self, scheme=scheme)

    @cached_property
    def partial_answers(self) -> tuple[tuple[Self, float], ...]:
        """Each answer of `partial_credit` as a response that has it for its key, with its share."""
        return tuple(
            (replace(self, key=answer, partial_credit=()), share)
            for answer, share in self.partial_credit
        )

    @property
    def is_marked_by_key(self) -> bool:
        """Whether a computer can mark it."""
        return bool(self.key) and not self.is_marked_by_hand

    @property
    def key_places(self) -> tuple[int, ...]:
        """The printed place of each of the key's options, counted from 0."""
        return ()

    @property
    def printed_key(self) -> str:
        """The key as a candidate would enter it: labels such as `FH`, or the text as typed."""
        if self.key_places and max(self.key_places) < len(self.labels):
            return "".join(self.labels[place] for place in self.key_places)
        return self.key

    @property
    def spelled_key(self) -> str:
        """The printed key for people to read, with commas between labels."""
        return ", ".join(self.printed_key) if self.key_places else self.printed_key

    @property
    def lettered_key(self) -> str:
        """The key after any shuffle, in A, B, C whatever the labels. A lock stores this."""
        return "".join(OPTION_LETTERS[place] for place in self.key_places) or self.key

    @property
    def untranslatable_key(self) -> str | None:
        """What the key must be in every language, or None if a translation may change it."""
        return None

    @property
    def wrong_share(self) -> float:
        """The share of the points that the scheme gives to a wrong choice of one option."""
        return 0.0

    @property
    def option_share(self) -> float:
        """The share that each right option earns and each wrong one loses, if they count singly."""
        return 0.0

    def possible_points(self, most: int) -> set[float]:
        """The points that an entry can earn. Of a marker's whole points, `most` are counted."""
        return {0, self.points, *(self.points * share for _, share in self.partial_credit)}

    def check_key(self) -> None:
        """Raise a `Diagnostic` if the key, which is not empty, does not suit this type."""

    def check_partial_credit(self) -> None:
        """Raise a `Diagnostic` if an answer of `partial_credit` could never earn its share."""
        answers = [answer for answer, _ in self.partial_credit]
        for answer in answers:
            if answers.count(answer) > 1:
                raise Diagnostic(f"partial_credit has {quote(answer)} twice. Keep one.")
            if self.is_right(answer):
                raise Diagnostic(f"partial_credit has {quote(answer)}, which is right. Remove it.")

    def gives_key_away(self, letters: str) -> bool:
        """Whether options that are printed in this order of letters would show the answer."""
        return False

    def bank_letters(self, entry: str) -> str | None:
        """The bank's letters for the labels in an entry. None if it cannot be read as labels."""
        return None

    def credit(self, entry: str) -> float | None:
        """The share of the points that an entry earns, or None if a person must mark it.

        An empty entry earns nothing, and needs no marking. The key comes first, then each answer of
        `partial_credit` in turn, and then the scheme, under which the share may be negative.
        """
        if not entry.strip():
            return 0.0
        if not self.is_marked_by_key:
            return None
        if self.is_right(entry):
            return 1.0
        for answer, share in self.partial_answers:
            if answer.is_right(entry):
                return share
        return self.credit_wrong(entry)

    def credit_wrong(self, entry: str) -> float:
        """The share that the scheme gives to an entry which the item's own key does not name."""
        return 0.0

    def is_unreadable(self, entry: str) -> bool:
        """Whether a typed entry earns nothing only because it cannot be read as this type."""
        return False

    def normalize_entry(self, entry: str) -> Hashable:
        """A value that is equal for the spellings of a typed entry that any key marks alike."""
        return entry

    def is_right(self, entry: str) -> bool:
        """Whether an entry agrees with the key."""
        raise NotImplementedError

    def marking_rule(self) -> dict[str, object]:
        """The key as JSON, for `screen/static/marking.js` to mark by in a practice form."""
        raise NotImplementedError


class OptionResponse(Response):
    """A response that is given with the labels of options. Its key is the bank's letters.

    The letters of a key or an entry keep their order here. `Selection` makes sets of them.
    """

    has_options = True

    @property
    def key_places(self) -> tuple[int, ...]:
        return tuple(self.letters.index(letter) for letter in self.key if letter in self.letters)

    @property
    def untranslatable_key(self) -> str:
        return self.key or "none"

    def bank_letters(self, entry: str) -> str | None:
        places = [self.place_of(label) for label in entry]
        return None if -1 in places else "".join(self.letters[place] for place in places)

    def place_of(self, label: str) -> int:
        """The place of the option with this label, in either case, or -1 if there is none."""
        if label in self.labels:
            return self.labels.index(label)
        other_cases = [known.swapcase() for known in self.labels]
        return other_cases.index(label) if label in other_cases else -1

    def is_right(self, entry: str) -> bool:
        return self.bank_letters(entry) == self.key

    def marking_rule(self) -> dict[str, object]:
        return {"labels": self.printed_key}


class Selection(OptionResponse):
    """A response that picks a set of options. Its letters are sorted, and none is repeated."""

    is_selection = True

    @property
    def key_places(self) -> tuple[int, ...]:
        return tuple(sorted(set(super().key_places)))

    def bank_letters(self, entry: str) -> str | None:
        letters = super().bank_letters(entry)
        if letters is None or len(set(letters)) < len(letters):
            return None
        return "".join(sorted(letters))


class Choice(Selection):
    """One of the options is chosen. If the key has several, any one of them is right."""

    name = "choice"
    fits_a_gap = True

    @property
    def printed_key(self) -> str:
        return " | ".join(super().printed_key)

    @property
    def spelled_key(self) -> str:
        return self.printed_key

    @property
    def wrong_share(self) -> float:
        return self.scheme.wrong

    def marking_rule(self) -> dict[str, object]:
        return {"labels": super().printed_key, "isEither": len(self.key) > 1}

    def possible_points(self, most: int) -> set[float]:
        return super().possible_points(most) | {self.points * self.scheme.wrong}

    def is_right(self, entry: str) -> bool:
        return self.bank_letters(entry) in tuple(self.key)

    def credit_wrong(self, entry: str) -> float:
        # A double mark may be a scanner's slip, so it costs nothing.
        return self.scheme.wrong if len(self.bank_letters(entry) or "") == 1 else 0.0


class ChooseAll(Selection):
    """All the right options are chosen, and no other. A scheme may give points for fewer."""

    name = "multiple"
    takes_several = True

    @property
    def option_share(self) -> float:
        return 1 / len(self.key) if self.key and self.scheme.is_multiple_partial else 0.0

    def possible_points(self, most: int) -> set[float]:
        steps = len(self.key) if self.scheme.is_multiple_partial else 0
        return super().possible_points(most) | {self.points * step / steps for step in range(steps)}

    def credit_wrong(self, entry: str) -> float:
        if not self.scheme.is_multiple_partial:
            return 0.0
        chosen, right = set(self.bank_letters(entry) or ""), set(self.key)
        return max(len(chosen & right) - len(chosen - right), 0) / len(right)


@dataclass(frozen=True)
class Number(Response):
    """A number is entered, and is right within the range of any of the key's answers.

    An answer of `partial_credit` has the key of its item as `main_key`. If it is no number, it is
    compared as text.
    """

    name = "number"
    is_numeric = True
    fits_a_gap = True

    main_key: str = ""

    @cached_property
    def is_in_hundredths(self) -> bool:
        """Whether `25%` is 0.25 here, and not 25. The item's key decides."""
        answers = parse_number_key(self.main_key or self.key)
        is_proportion = all(abs(answer.value) <= 1 for answer in answers)
        return not self.unit and (is_proportion or any(answer.is_percent for answer in answers))

    @cached_property
    def right_answers(self) -> tuple[NumberKey, ...]:
        """Each answer of the key, with its range."""
        return parse_number_key(self.key, self.unit, self.is_in_hundredths)

    @cached_property
    def partial_answers(self) -> tuple[tuple[Self, float], ...]:
        return tuple(
            (replace(self, key=answer, partial_credit=(), main_key=self.key), share)
            for answer, share in self.partial_credit
        )

    @property
    def printed_key(self) -> str:
        if not self.right_answers:
            return self.key
        key = spell_key(self.key, self.scheme.decimal_mark)
        return key if key.endswith(self.unit) or key.startswith(self.unit) else f"{key} {self.unit}"

    @property
    def untranslatable_key(self) -> str:
        ranges = []
        for low, high in sorted((answer.low, answer.high) for answer in self.right_answers):
            ends = dict.fromkeys([format_value(float(low)), format_value(float(high))])
            ranges.append(" to ".join(ends))
        return " | ".join(ranges) or "none"

    def check_key(self) -> None:
        if self.right_answers:
            return
        if parse_number_key(settle_key(self.key, ","), self.unit):
            setting = cite_setting("decimal: ','")
            raise Diagnostic(
                f"the key {quote(self.key)} is not plainly a number, as its comma may be a decimal "
                f"mark or part thousands. Give the decimal mark with {setting} (or '.')."
            )
        raise Diagnostic(
            f"the key {quote(self.key)} is not plainly a number. Write it as 1234.5, 7/2, "
            "3.14 ± 0.01 or 3 to 4, with any unit in answer_unit, and | between right answers."
        )

    def check_partial_credit(self) -> None:
        super().check_partial_credit()
        for answer, _ in self.partial_answers:
            # As text, 2,500 would match that one spelling, whatever it means.
            if parse_number_key(settle_key(answer.key, ","), self.unit):
                answer.check_key()

    def is_right(self, entry: str) -> bool:
        if not self.right_answers:
            return fold_answer(entry) in fold_short_key(self.key)
        number = self._parse(entry)
        if number is None:
            return False
        is_divided = number.is_percent and self.is_in_hundredths
        return self._is_in_range(number.value / 100 if is_divided else number.value)

    def is_unreadable(self, entry: str) -> bool:
        return bool(entry.strip()) and self._is_unclear(entry) and self.credit(entry) == 0

    def _is_unclear(self, entry: str) -> bool:
        number = self._parse(entry)
        if number is None:
            return True
        # It may be right under the other reading of a percentage.
        has_percent = number.is_percent or any(answer.is_percent for answer in self.right_answers)
        readings = (number.value, number.value / 100)
        return has_percent and not self.unit and any(map(self._is_in_range, readings))

    def _parse(self, entry: str) -> TypedNumber | None:
        return parse_typed_number(entry, self.scheme.decimal_mark, self.unit)

    def _is_in_range(self, value: Fraction) -> bool:
        return any(answer.low <= value <= answer.high for answer in self.right_answers)

    def normalize_entry(self, entry: str) -> Hashable:
        return self._parse(entry) or fold_answer(entry)

    def marking_rule(self) -> dict[str, object]:
        if not self.right_answers:
            return {"texts": fold_short_key(self.key)}
        # Each end is a fraction of two strings, so that the browser compares it exactly.
        ranges = [
            [[str(end.numerator), str(end.denominator)] for end in (answer.low, answer.high)]
            for answer in self.right_answers
        ]
        return {
            "ranges": ranges,
            "mark": self.scheme.decimal_mark,
            "unit": self.unit,
            "inHundredths": self.is_in_hundredths,
        }


class ShortAnswer(Response):
    """A word or phrase is entered, and is right if it reads as any of the key's answers."""

    name = "short"
    is_text = True
    fits_a_gap = True

    @property
    def right_answers(self) -> tuple[str, ...]:
        """Each answer of the key, as it reads."""
        return read_short_key(self.key)

    @property
    def printed_key(self) -> str:
        answers = self.right_answers
        return self.key if answers == split_short_key(self.key) else " | ".join(answers)

    def is_right(self, entry: str) -> bool:
        return self.normalize_entry(entry) in fold_short_key(self.key, self.is_case_exact)

    def normalize_entry(self, entry: str) -> Hashable:
        return fold_answer(entry, self.is_case_exact)

    def marking_rule(self) -> dict[str, object]:
        texts = fold_short_key(self.key, self.is_case_exact)
        return {"texts": texts, "keepsCase": self.is_case_exact}


class Written(Response):
    """An answer is written out, and a person marks it."""

    name = "written"
    is_marked_by_hand = True

    def possible_points(self, most: int) -> set[float]:
        return {self.points, *range(min(int(self.points), most) + 1)}


RESPONSE_TYPES: dict[str, type[Response]] = {
    response_type.name: response_type
    for response_type in (Choice, ChooseAll, Number, ShortAnswer, Written)
}


@dataclass(frozen=True)
class PartLayout:
    """How the parts of an item make one question."""

    # The `response_type` of an item that has this layout.
    name: str
    # What messages call one of its parts.
    part_noun: str
    # The types that its parts may have.
    part_types: tuple[str, ...]
    # The type of a part that declares none and has no options.
    usual_part_type: str
    # Whether the parts choose among the item's options, and move with their shuffle.
    shares_options: bool = False
    # Whether each part is a blank in the item's stem, with no stem of its own.
    fills_blanks: bool = False

    @property
    def is_one_question(self) -> bool:
        """Whether the parts together are worth one question, and not one each."""
        return self.shares_options or self.fills_blanks


_GAP_TYPES = tuple(name for name, response in RESPONSE_TYPES.items() if response.fits_a_gap)

MATCH = PartLayout("match", "row to match", (Choice.name,), Choice.name, shares_options=True)
GAPS = PartLayout("gaps", "blank", _GAP_TYPES, ShortAnswer.name, fills_blanks=True)
# Parts that print as (a), (b) and so on, each with a stem and a type of its own.
LETTERED_PARTS = PartLayout(Written.name, "part", tuple(RESPONSE_TYPES), Written.name)
LAYOUTS = {layout.name: layout for layout in (MATCH, GAPS, LETTERED_PARTS)}

# Every word that a bank's `response_type` column may hold.
TYPE_NAMES = tuple({**RESPONSE_TYPES, **LAYOUTS})
# The types that an item without parts can have without declaring one.
IMPLIED_TYPES = (Choice.name, ChooseAll.name, Written.name)


def has_ordered_key(type_name: str | None) -> bool:
    """Whether the key of a declared type is letters of options whose order counts."""
    response_type = RESPONSE_TYPES.get(type_name or "")
    return bool(response_type and response_type.has_options and not response_type.is_selection)


def takes_one_option(type_name: str | None) -> bool:
    """Whether a type is answered with one option, so that several in its key are alternatives."""
    response_type = RESPONSE_TYPES.get(type_name or "")
    return bool(response_type and response_type.is_selection and not response_type.takes_several)


def imply_type(key: str, *, has_options: bool, has_parts: bool = False) -> str:
    """The `response_type` of an item or a part that declares none."""
    if has_parts:
        return MATCH.name if has_options else LETTERED_PARTS.name
    if not has_options:
        return Written.name
    return ChooseAll.name if len(key) > 1 else Choice.name
