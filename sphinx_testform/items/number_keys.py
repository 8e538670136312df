"""The key of a number question: its answers with their ranges, and its decimal mark."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from sphinx_testform.items.typed_numbers import (
    LONGEST_NUMBER,
    PERCENT,
    TWO_WAY_DIGITS,
    TypedNumber,
    fold_unit,
    parse_typed_number,
    spell_plainly,
)

# An answer of a key holds up to three numbers, as in 5 (-1, +2).
_LONGEST_ANSWER = 3 * LONGEST_NUMBER

# 3.14 ± 0.01 or 200 +/- 5%
_TOLERANCE = re.compile(r"(.+?) ?(?:±|\+/-|\+-) ?(.+)")
# 5 (-1, +2)
_UNEVEN_TOLERANCE = re.compile(r"(.+?) ?\([−-](.+?), \+(.+?)\)")
# 3 to 4 or 3..4
_RANGE = re.compile(r"(.+?)(?: to | ?\.\. ?| ?… ?)(.+)")
# A power of ten after a number: 1e3, 1 × 10^3 or 1·10³
_POWER_OF_TEN = re.compile(r"[\d.](?:[eE][-+−(\d]| ?[xX×*·⋅] ?10)")
# The digits of one number within a key, with their separators, and the start of any power of ten.
_DIGITS = re.compile(
    r"(?P<digits>(?:(?<![.\d])[.,])?\d+(?:[.,'’]\d+|\s\d{3}(?![\d/]))*)"
    r"(?P<power>\s*(?:[eE][-+−(\d]|[xX×*·⋅]\s*10))?"
)

# Digits round one mark, unless they are part of a longer run such as a date, a list or a name.
_DECIMAL_IN_TEXT = re.compile(r"(?<![\w.,/])\d+[.,]\d+(?![.,]?\d)")
# A pair such as (3,4), [0,1] or x_{1,2}; the address of an image or a link; a size; and code.
_NO_DECIMAL = re.compile(
    r"[(\[{]-?\d+,\d+[)\]}]|\]\([^()]*\)|(?:width|height)\W{1,3}[\d.]+|(`{2,3})[^`]+\1"
)


@dataclass(frozen=True, slots=True)
class NumberKey:
    """One right answer to a number question, with the lowest and highest that count as it.

    All three values are exact. `is_percent` is whether it is written as a percentage, as `25%` is
    for the value 0.25.
    """

    value: Fraction
    low: Fraction
    high: Fraction
    is_percent: bool = False


@lru_cache(maxsize=4096)
def parse_number_key(key: str, unit: str = "", in_hundredths: bool = True) -> tuple[NumberKey, ...]:
    """The answers in a key such as `7/2` or `3.14 ± 0.01 | 22/7`; none if any is unclear.

    In a key, `2.500` is 2.5 and `2,500` is unclear; see `settle_key`. `in_hundredths` is whether
    `25%` is 0.25, where the sign is not the `unit`.
    """
    percent = Fraction(1, 100) if in_hundredths and not unit else Fraction(1)
    answers = [" ".join(answer.split()) for answer in key.split("|")]
    try:
        return tuple(_parse_answer(answer, unit, percent) for answer in answers)
    except ValueError:
        return ()


def _parse_answer(answer: str, unit: str, percent: Fraction) -> NumberKey:
    """One answer of a key, in which 1% is `percent`. Raises `ValueError` if it is unclear."""
    if len(answer) > _LONGEST_ANSWER:
        raise ValueError(answer)
    if match := _TOLERANCE.fullmatch(answer) or _UNEVEN_TOLERANCE.fullmatch(answer):
        middle, *margins = (_parse_number(text, unit) for text in match.groups())
        value, is_percent = middle
        below, above = _size_margin(margins[0], middle), _size_margin(margins[-1], middle)
    else:
        match = _RANGE.fullmatch(answer)
        low, high = (
            _parse_number(text, unit) for text in (match.groups() if match else [answer] * 2)
        )
        value, is_percent = (low.value + high.value) / 2, low.is_percent or high.is_percent
        below = above = high.value - value
    has_other_unit = is_percent and unit and fold_unit(unit) != PERCENT
    if below < 0 or above < 0 or has_other_unit:
        raise ValueError(answer)
    scale = percent if is_percent else 1
    return NumberKey(value * scale, (value - below) * scale, (value + above) * scale, is_percent)


def _size_margin(margin: TypedNumber, middle: TypedNumber) -> Fraction:
    """The size of a tolerance. `5%` is a share of the value, or points if that is a percentage."""
    if margin.is_percent and not middle.is_percent:
        return margin.value * abs(middle.value) / 100
    return margin.value


def _parse_number(text: str, unit: str) -> TypedNumber:
    """One number of a key. Raises `ValueError` if it is unclear."""
    number = parse_typed_number(text, "") or parse_typed_number(text, "", unit)
    if number is None:
        raise ValueError(text)
    return number


def find_sure_decimals(text: str) -> list[str]:
    """The numbers in any text, such as `2,5`, that show which decimal mark its writer uses."""
    numbers = _DECIMAL_IN_TEXT.findall(_NO_DECIMAL.sub(" ", text.replace("{,}", ",")))
    return [number for number in numbers if not TWO_WAY_DIGITS.fullmatch(number)]


def has_one_sided_power(key: str) -> bool:
    """Whether an answer has a power of ten after its last number alone, as `1.5 ± 0.1e3` has."""
    for answer in key.split("|"):
        text = " ".join(answer.split())
        match = _TOLERANCE.fullmatch(text) or _RANGE.fullmatch(text)
        if match and _POWER_OF_TEN.search(match[2]) and not _POWER_OF_TEN.search(match[1]):
            return True
    return False


def find_two_way_numbers(key: str) -> list[str]:
    """The numbers in a key, such as `2.500`, whose value depends on the decimal mark."""
    return [number["digits"] for number in _DIGITS.finditer(key) if _is_two_way(number)]


def _is_two_way(number: re.Match[str]) -> bool:
    return not number["power"] and TWO_WAY_DIGITS.fullmatch(number["digits"]) is not None


def settle_key(key: str, mark: str) -> str:
    """A key that was written with this decimal mark, as `parse_number_key` reads it.

    Only numbers such as `2.500` and `2,500` are respelt, so most keys stay as they were typed.
    """

    def settle(number: re.Match[str]) -> str:
        return (_is_two_way(number) and spell_plainly(number["digits"], mark)) or number[0]

    return _DIGITS.sub(settle, key)


def spell_key(key: str, mark: str) -> str:
    """A settled key as a test with this decimal mark prints it."""

    def respell(number: re.Match[str]) -> str:
        digits = number["digits"]
        if "." not in digits and "," not in digits:
            return number[0]
        typed_digits = " ".join(digits.replace("’", "'").split())
        plain = spell_plainly(typed_digits, "," if number["power"] and "," in digits else ".")
        if plain is None:
            return number[0]
        whole, point, decimals = plain.partition(".")
        # Groups of thousands are kept where they suit the mark.
        suits_mark = digits.endswith(mark + decimals) if point else mark not in digits
        respelt = digits if suits_mark else whole + (mark if point else "") + decimals
        return respelt + (number["power"] or "")

    return _DIGITS.sub(respell, key)
