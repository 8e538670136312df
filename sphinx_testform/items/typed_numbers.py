"""Reads a typed number, with any unit, as its one exact value.

`screen/static/typed.js` does the same in the browser, and a test holds it to this module.
"""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sphinx_testform.items.typed_text import make_plain

LONGEST_NUMBER = 100
PERCENT = "%"

# 7/2 or 3 1/2. The groups are the whole part, the numerator and the denominator.
_FRACTION = re.compile(r"(?:(\d+) )?(\d+) ?/ ?(\d+)")
# 10^5. The group is the exponent.
_POWER_OF_TEN = re.compile(r"10 ?\^ ?([+-]?\d{1,3})")
# 1,234.5 or 1.2e3 or 1.2 * 10^-3. The groups are the digits and the exponent.
_DECIMAL = re.compile(r"([\d.,' ]+?)(?: ?(?:[eE]|[xX*] ?10 ?\^ ?)\(?([+-]?\d{1,3})\)?)?")
# The one shape that the decimal mark settles: 2.500 or 2,500.
TWO_WAY_DIGITS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Digits with at most a decimal mark: 12 or 1.5 or 1,5 or .5
_UNGROUPED = re.compile(r"\d+[.,]?\d*|[.,]\d+")
# Digits in thousands, as in 1,234.5 or 1'234. The group is the separator.
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
# Digits in lakhs and crores, as in 12,34,567.5. The group is the separator.
_INDIAN_GROUPED = re.compile(r"[1-9]\d?(,)(?:\d\d,)+\d{3}(?:\.\d+)?")
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")

# What does not count within a unit, once its signs are plain.
_UNIT_FILLERS = " *^"
_UNIT_WORD = re.compile("[A-Za-zμΩ]+")
# Symbols in which a capital can make another unit, as in mW and MW.
_UNIT_SYMBOL = re.compile(
    "Pa|Nm|[mμn]M|[pnμmckMGT](?:[mgslLAKNJWVCFSTHΩBb]|Hz|Pa|eV|Wh|Ah|mol|bit|bps)"
)


class TypedNumber(NamedTuple):
    """The value of a number's digits, and whether a percent sign that is no unit follows them."""

    value: Fraction
    is_percent: bool = False


# One entry is held to the key and to each answer of `partial_credit` in turn.
@lru_cache(maxsize=256)
def parse_typed_number(text: str, mark: str, unit: str = "") -> TypedNumber | None:
    """The number that a text is, or None. Without a decimal `mark`, `2,500` is none."""
    if len(text) > LONGEST_NUMBER:
        return None
    text = _make_number_plain(text, mark)
    if (value := _parse_signed(text, mark)) is not None:
        return TypedNumber(value)
    if unit:
        bare_text = remove_unit(text, unit)
    else:
        bare_text = text[:-1].rstrip() if text.endswith(PERCENT) else ""
    value = _parse_signed(bare_text, mark)
    return None if value is None else TypedNumber(value, is_percent=not unit)


def _make_number_plain(text: str, mark: str) -> str:
    """A number with ordinary digits, signs and spaces."""
    text = make_plain(text)
    if text.isascii():
        return text
    # Arabic has a decimal mark, a separator of thousands and a percent sign of its own.
    text = text.translate(str.maketrans("٫٬٪", ",'%" if mark == "," else ".'%"))
    return _FOREIGN_DIGIT.sub(lambda digit: str(int(digit[0])), text)


def _split_sign(text: str) -> tuple[str, str]:
    """A plain text's leading sign, which may be empty, and the rest."""
    return (text[0], text[1:].lstrip()) if text.startswith(("-", "+")) else ("", text)


def _parse_signed(text: str, mark: str) -> Fraction | None:
    sign, text = _split_sign(text)
    value = _parse_unsigned(text, mark)
    return -value if value and sign == "-" else value


def _parse_unsigned(text: str, mark: str) -> Fraction | None:
    if fraction := _FRACTION.fullmatch(text):
        whole, numerator, denominator = (int(digits or 0) for digits in fraction.groups())
        return whole + Fraction(numerator, denominator) if denominator else None
    if power := _POWER_OF_TEN.fullmatch(text):
        return Fraction(10) ** int(power[1])
    decimal = _DECIMAL.fullmatch(text)
    if decimal is None:
        return None
    digits, exponent = decimal.groups()
    if exponent:
        # Nobody groups thousands in 6.022e23, so its mark is a decimal one.
        mark = "," if "," in digits else "."
    plain_digits = spell_plainly(digits, mark)
    if plain_digits is None:
        return None
    whole_digits, _, decimals = plain_digits.partition(".")
    places = int(exponent or 0) - len(decimals)
    return Fraction(int(whole_digits + decimals) * 10 ** max(places, 0), 10 ** max(-places, 0))


def spell_plainly(digits: str, mark: str) -> str | None:
    """Digits without groups and with a decimal point, as in 1234.5. None if they are no number."""
    if TWO_WAY_DIGITS.fullmatch(digits):
        if not mark and "," in digits:
            return None
        digits = digits.replace("." if mark == "," else ",", "")
    elif grouped := _GROUPED.fullmatch(digits) or _INDIAN_GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    return digits.replace(",", ".") if _UNGROUPED.fullmatch(digits) else None


@lru_cache(maxsize=256)
def fold_unit(unit: str) -> str:
    """A unit without what does not count, other than capitals."""
    return "".join(character for character in make_plain(unit) if character not in _UNIT_FILLERS)


def remove_unit(text: str, unit: str) -> str:
    """A plain text without the unit that ends or starts it. It is empty if there is none."""
    unit = fold_unit(unit)
    sign, text = _split_sign(text)
    places = [place for place, character in enumerate(text) if character not in _UNIT_FILLERS]
    if not 0 < len(unit) < len(places):
        return ""
    start, end = places[-len(unit)], places[len(unit) - 1] + 1
    for cut, typed_unit, rest in (
        (start, text[start:], text[:start]),
        (end, text[:end], text[end:]),
    ):
        splits_digits = text[cut - 1] in "0123456789" and text[cut] in "0123456789"
        if not splits_digits and _is_same_unit(fold_unit(typed_unit), unit):
            return sign + rest.strip()
    return ""


def _is_same_unit(typed: str, unit: str) -> bool:
    """Whether two folded units differ at most in capitals that make no other unit's symbol."""
    if typed.lower() != unit.lower():
        return False
    return not any(
        _UNIT_SYMBOL.fullmatch(typed_word)
        and typed_word.replace("L", "l") != word.replace("L", "l")
        for typed_word, word in zip(
            _UNIT_WORD.findall(typed), _UNIT_WORD.findall(unit), strict=False
        )
    )
