"""The keys of questions that have no options: numbers and short answers."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

_LONGEST_NUMBER = 100
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_SIGNS = str.maketrans("−–⁄٫", "--/.")
_FRACTION = re.compile(r"(?:(\d+) )?(\d+) ?/ ?(\d+)")
_DECIMAL = re.compile(r"([\d.,' ]+?)(?: ?(?:[eE]|[x×*·] ?10\^)\(?([+-]?\d{1,3})\)?)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TOLERANCE = re.compile(r"(.+?) ?(?:±|\+/-|\+-) ?(.+)")
_UNEVEN_TOLERANCE = re.compile(r"(.+?) ?\([−-](.+?), \+(.+?)\)")
_RANGE = re.compile(r"(.+?)(?: to | ?\.\. ?| ?… ?)(.+)")


@dataclass(frozen=True, slots=True)
class NumberKey:
    """A right value, with the least and the most that count as it. All three are exact."""

    value: Fraction
    low: Fraction
    high: Fraction


def number_readings(text: str) -> set[Fraction]:
    """What a typed number can mean: nothing if it is none, and two values for `1,234`."""
    if len(text) > _LONGEST_NUMBER:
        return set()
    text = _VULGAR_FRACTION.sub(r" \g<0>", _RAISED.sub(r"^\g<0>", text))
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).split())
    sign = -1 if text.startswith("-") else 1
    text = text[1:].lstrip() if text.startswith(("-", "+")) else text
    if fraction := _FRACTION.fullmatch(text):
        whole, top, bottom = (int(digits or 0) for digits in fraction.groups())
        return {sign * (whole + Fraction(top, bottom))} if bottom else set()
    if not (decimal := _DECIMAL.fullmatch(text)):
        return set()
    digits, spellings = decimal[1], [decimal[1]]
    # A lone point is always the decimal mark.
    if (grouped := _GROUPED.fullmatch(digits)) and not re.fullmatch(r"\d+\.\d+", digits):
        spellings.append(digits.replace(grouped[1], ""))
    return {
        sign * Fraction(spelling.replace(",", ".")) * Fraction(10) ** int(decimal[2] or 0)
        for spelling in spellings
        if re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", spelling)
    }


@lru_cache(maxsize=4096)
def number_keys(key: str) -> tuple[NumberKey, ...]:
    """The answers in a key such as `7/2` or `3.14 ± 0.01 | 22/7`; none if any is unclear."""
    try:
        return tuple(_number_key(" ".join(answer.split())) for answer in key.split("|"))
    except ValueError:
        return ()


def _number_key(answer: str) -> NumberKey:
    if len(answer) > 3 * _LONGEST_NUMBER:
        raise ValueError(answer)
    if found := _TOLERANCE.fullmatch(answer):
        value = _only_reading(found[1])
        below = above = _margin(found[2], value)
    elif found := _UNEVEN_TOLERANCE.fullmatch(answer):
        value = _only_reading(found[1])
        below, above = _margin(found[2], value), _margin(found[3], value)
    elif found := _RANGE.fullmatch(answer):
        low, high = map(_only_reading, found.groups())
        value = (low + high) / 2
        below = above = high - value
    else:
        value, below, above = _only_reading(answer), Fraction(0), Fraction(0)
    if min(below, above) < 0:
        raise ValueError(answer)
    return NumberKey(value, value - below, value + above)


def _margin(text: str, value: Fraction) -> Fraction:
    return _only_reading(text.removesuffix("%")) * (abs(value) / 100 if text.endswith("%") else 1)


def _only_reading(text: str) -> Fraction:
    (value,) = number_readings(text)
    return value


def short_keys(key: str) -> tuple[str, ...]:
    """The answers in `osmosis | diffusion`. In `|x| | abs(x)`, only a bar between spaces parts."""
    answers = [answer.strip() for answer in key.split("|")]
    if " | " in key or not all(answers):
        answers = [answer.strip() for answer in key.split(" | ")]
    return tuple(filter(None, answers))


def folded(answer: str) -> str:
    """A short answer without what does not count: case, spacing, and the style of quotes."""
    plain = unicodedata.normalize("NFKC", answer).casefold()
    return " ".join(plain.translate(str.maketrans("‘’“”−", "''\"\"-")).split())
