"""Parses numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import Literal

from sphinx_testform.common.values import as_number
from sphinx_testform.tables.table import SheetNumber

# A decimal mark.
DecimalMark = Literal[".", ","]

_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "<na>", "nan", ".nan", "null", "none"}
    | {"~", ".", "-", "--", "–", "—"}
    | {"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"}
)
# Digits with any signs, marks and spaces, such as "−1 234,5 %". It need not be a valid number.
_NUMBER_LIKE = re.compile(r"[-+−–－＋]?[.,]?\d[-+−\d\s.,'’eE．]*[%％]?")
# A number in groups of thousands, by its decimal mark: 1,234.5 or 1'234.5; 1.234,5 or 1 234,5.
_GROUPED_NUMBER = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?P<separator>[, '’])\d{3}((?P=separator)\d{3})*(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?P<separator>[. '’])\d{3}((?P=separator)\d{3})*(,\d+)?"),
}
# 1/3 or -2 1/3. The groups are the whole part, the numerator and the denominator.
_SHOWN_FRACTION = re.compile(r"-?(?:(\d{1,15}) +)?(\d{1,15})/([1-9]\d{0,14})")
# Leading zeros, more digits than a float holds, or a label such as 1E2.
_CODE = re.compile(r"0\d[\d.]*|\d{16,}|\d+[eE]\d+")
# The number of a section in an outline, such as 1.10.
_OUTLINE_NUMBER = re.compile(r"[1-9]\d*\.[1-9]\d*")


def is_missing(text: str) -> bool:
    """Whether this is a way of writing "no value" in a column of numbers."""
    return text.lower() in _MISSING


def is_number_like(text: str) -> bool:
    """Whether the text has only what a number may have, under either decimal mark."""
    return _NUMBER_LIKE.fullmatch(text) is not None


def parse_number(text: str, mark: DecimalMark) -> float | None:
    """The number that the text is under one decimal mark, or None.

    Groups of thousands and a percent sign are allowed.
    """
    # A fast path for plain numbers. A workbook's own numbers always have a decimal point.
    if mark == "." or isinstance(text, SheetNumber):
        number = as_number(text)
        if number is not None:
            return number
    if not is_number_like(text):
        return None
    # NFKC makes full-width digits and narrow spaces plain.
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    digits = text.removesuffix("%").rstrip()
    if grouped := _GROUPED_NUMBER[mark].fullmatch(digits):
        digits = digits.replace(grouped["separator"], "")
    if mark == "," and "." in digits:
        return None
    number = as_number(digits.replace(mark, "."))
    if number is not None and text.endswith("%"):
        return from_percent(number)
    return number


def parse_decimal(text: str) -> float | None:
    """The number that the text is, with either a comma or a point as its decimal mark, or None.

    This is for quantities that are never in the thousands.
    """
    mark: DecimalMark = "," if "," in text else "."
    return parse_number(text, mark)


def from_percent(number: float) -> float:
    """A percentage as a proportion.

    It is rounded so that 53.6 gives the very float that 0.536 is, which plain division would not.
    """
    return float(f"{number / 100:.15g}")


def spell_full_value(cell: SheetNumber) -> str:
    """A workbook's number with a decimal point and all its digits, of which it may show fewer.

    What the cell shows is kept where that is exact, as `2.50` and `1/3` are. So is a percent sign.
    """
    value, shown = float(cell), (cell.displayed or "").strip()
    if as_number(shown) == value:
        return shown
    if fraction := _SHOWN_FRACTION.fullmatch(shown):
        whole, top, bottom = (int(digits or 0) for digits in fraction.groups())
        if math.isclose(whole + top / bottom, abs(value), rel_tol=1e-14):
            return shown
    if is_shown_as_share(cell):
        return f"{100 * value:.15g}%"
    # A spreadsheet keeps 15 digits, so that its 0.1 + 0.2 is 0.3.
    return str(cell) if value.is_integer() else f"{value:.15g}"


def is_shown_as_share(cell: SheetNumber) -> bool:
    """Whether a cell shows 0.5 as 50%. A format can also add the sign without multiplying."""
    shown = (cell.displayed or "").strip()
    value, shown_share = float(cell), parse_decimal(shown) or 0
    is_multiplied = not shown_share or abs(shown_share - value) <= abs(shown_share - value / 100)
    return shown.endswith(("%", "％")) and is_multiplied


def parse_numbers(texts: Iterable[str], mark: DecimalMark) -> dict[str, float]:
    """The number of each text that is one under this decimal mark. The others are left out."""
    numbers = {}
    for text in texts:
        number = parse_number(text, mark)
        if number is not None:
            numbers[text] = number
    return numbers


def are_codes(texts: Collection[str]) -> bool:
    """Whether reading these texts as numbers would lose something: 007, or 1.10 beside 1.1."""
    if any(map(_CODE.fullmatch, texts)):
        return True
    outline_numbers = [text for text in texts if _OUTLINE_NUMBER.fullmatch(text)]
    distinct_values = set(map(float, outline_numbers))
    if len(distinct_values) == len(outline_numbers):
        return False
    # An outline has nothing negative or below 1. A column that has is one of real numbers.
    return not any(text.startswith(("-", "0.")) for text in texts)
