"""The keys of questions that have no options: numbers and short answers."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

_LONGEST_NUMBER = 100
# An answer of a key holds up to three numbers, as in 5 (-1, +2).
_LONGEST_ANSWER = 3 * _LONGEST_NUMBER

# An exponent in superscript, as in 10⁻³.
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
# A fraction in one character, such as ½.
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
# Typographic minus signs, the fraction slash and the Arabic decimal mark.
_ASCII_SIGNS = str.maketrans("−–⁄٫", "--/.")
# 7/2 or 3 1/2. The groups are the whole part, the numerator and the denominator.
_FRACTION = re.compile(r"(?:(\d+) )?(\d+) ?/ ?(\d+)")
# 1,234.5 or 1.2e3 or 1.2 × 10^(-3). The groups are the digits and the exponent.
_DECIMAL = re.compile(r"([\d.,' ]+?)(?: ?(?:[eE]|[x×*·] ?10\^)\(?([+-]?\d{1,3})\)?)?")
# Digits in thousands, as in 1,234.5 or 1'234. The group is the separator.
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
# 1.234
_WITH_ONE_POINT = re.compile(r"\d+\.\d+")
# Digits with at most one decimal mark: 12 or 1.5 or 1,5 or .5
_UNGROUPED = re.compile(r"\d+[.,]?\d*|[.,]\d+")

# 3.14 ± 0.01 or 200 +/- 5%
_TOLERANCE = re.compile(r"(.+?) ?(?:±|\+/-|\+-) ?(.+)")
# 5 (-1, +2)
_UNEVEN_TOLERANCE = re.compile(r"(.+?) ?\([−-](.+?), \+(.+?)\)")
# 3 to 4 or 3..4
_RANGE = re.compile(r"(.+?)(?: to | ?\.\. ?| ?… ?)(.+)")

# Curly quotes and the minus sign, as they are typed on a keyboard.
_ASCII_PUNCTUATION = str.maketrans("‘’“”−", "''\"\"-")


@dataclass(frozen=True, slots=True)
class NumberKey:
    """One right answer to a number question, with the lowest and highest that count as it.

    All three values are exact.
    """

    value: Fraction
    low: Fraction
    high: Fraction


def parse_readings(text: str) -> set[Fraction]:
    """The values that a typed number can mean.

    There is none if the text is not a number, and there are two for `1,234`.
    """
    if len(text) > _LONGEST_NUMBER:
        return set()
    text = _normalize_number(text)
    sign = -1 if text.startswith("-") else 1
    if text.startswith(("-", "+")):
        text = text[1:].lstrip()
    return {sign * value for value in _parse_unsigned(text)}


def _normalize_number(text: str) -> str:
    """A number with ordinary digits, signs and spaces."""
    # NFKC alone would turn 10² into 102, and 1½ into 11/2.
    text = _SUPERSCRIPT.sub(r"^\g<0>", text)
    text = _VULGAR_FRACTION.sub(r" \g<0>", text)
    text = unicodedata.normalize("NFKC", text).translate(_ASCII_SIGNS)
    return " ".join(text.split())


def _parse_unsigned(text: str) -> list[Fraction]:
    """The values that a fraction or a decimal without a sign can mean."""
    if fraction := _FRACTION.fullmatch(text):
        whole, numerator, denominator = (int(digits or 0) for digits in fraction.groups())
        if not denominator:
            return []
        return [whole + Fraction(numerator, denominator)]
    if decimal := _DECIMAL.fullmatch(text):
        power_of_ten = Fraction(10) ** int(decimal[2] or 0)
        return [value * power_of_ten for value in _parse_digits(decimal[1])]
    return []


def _parse_digits(digits: str) -> list[Fraction]:
    """The values of digits in which a separator may be a decimal mark or may part thousands."""
    spellings = [digits]
    grouped = _GROUPED.fullmatch(digits)
    # A lone point is always the decimal mark.
    if grouped and not _WITH_ONE_POINT.fullmatch(digits):
        spellings.append(digits.replace(grouped[1], ""))
    return [
        Fraction(spelling.replace(",", "."))
        for spelling in spellings
        if _UNGROUPED.fullmatch(spelling)
    ]


@lru_cache(maxsize=4096)
def parse_number_key(key: str) -> tuple[NumberKey, ...]:
    """The answers in a key such as `7/2` or `3.14 ± 0.01 | 22/7`; none if any is unclear."""
    try:
        return tuple(_parse_answer(" ".join(answer.split())) for answer in key.split("|"))
    except ValueError:
        return ()


def _parse_answer(answer: str) -> NumberKey:
    """One answer of a key, with its range. Raises `ValueError` if it is unclear."""
    if len(answer) > _LONGEST_ANSWER:
        raise ValueError(answer)
    if match := _TOLERANCE.fullmatch(answer):
        value = _parse_unambiguous(match[1])
        below = above = _parse_margin(match[2], value)
    elif match := _UNEVEN_TOLERANCE.fullmatch(answer):
        value = _parse_unambiguous(match[1])
        below = _parse_margin(match[2], value)
        above = _parse_margin(match[3], value)
    elif match := _RANGE.fullmatch(answer):
        low, high = map(_parse_unambiguous, match.groups())
        value = (low + high) / 2
        below = above = high - value
    else:
        value = _parse_unambiguous(answer)
        below = above = Fraction(0)
    if below < 0 or above < 0:
        raise ValueError(answer)
    return NumberKey(value, value - below, value + above)


def _parse_margin(text: str, value: Fraction) -> Fraction:
    """The size of a tolerance, which may be given as a percentage of `value`."""
    margin = _parse_unambiguous(text.removesuffix("%"))
    if text.endswith("%"):
        return margin * abs(value) / 100
    return margin


def _parse_unambiguous(text: str) -> Fraction:
    """The one value that a text can mean. Raises `ValueError` if it has none or several."""
    readings = parse_readings(text)
    if len(readings) != 1:
        raise ValueError(text)
    return readings.pop()


def split_short_key(key: str) -> tuple[str, ...]:
    """The answers in a key such as `osmosis | diffusion`.

    In a key such as `|x| | abs(x)`, only a bar between spaces separates answers.
    """
    answers = [answer.strip() for answer in key.split("|")]
    if " | " in key or not all(answers):
        answers = [answer.strip() for answer in key.split(" | ")]
    return tuple(filter(None, answers))


def normalize_answer(answer: str) -> str:
    """A short answer without what does not count: case, spacing, and the style of quotes."""
    plain = unicodedata.normalize("NFKC", answer).casefold()
    return " ".join(plain.translate(_ASCII_PUNCTUATION).split())
