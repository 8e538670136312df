"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import Literal

from sphinx_testform.common.values import as_number
from sphinx_testform.tables.table import SheetNumber

Mark = Literal[".", ","]

_MISSING = frozenset(
    {
        *("", "na", "n/a", "n.a.", "<na>", "nan", ".nan", "null", "none", "~", ".", "-", "--"),
        *("–", "—", "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"),
    }
)
_NUMBER_LIKE = re.compile(r"[-+−–－＋]?[.,]?\d[-+−\d\s.,'’eE．]*[%％]?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d+)?"),
}
# Leading zeros, more digits than a float holds, or a label such as 1E2.
_CODE = re.compile(r"0\d[\d.]*|\d{16,}|\d+[eE]\d+")
_OUTLINE_NUMBER = re.compile(r"[1-9]\d*\.[1-9]\d*")


def is_missing(text: str) -> bool:
    """Whether this is a way of writing "no value" in a column of numbers."""
    return text.lower() in _MISSING


def is_number_like(text: str) -> bool:
    return _NUMBER_LIKE.fullmatch(text) is not None


def read_number(text: str, mark: Mark) -> float | None:
    """The number under one decimal mark. Groups of thousands and a percent sign are allowed."""
    if (mark == "." or isinstance(text, SheetNumber)) and (number := as_number(text)) is not None:
        return number
    if not is_number_like(text):
        return None
    # NFKC makes full-width digits and narrow spaces plain.
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    digits = text.removesuffix("%").rstrip()
    if grouped := _GROUPED[mark].fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if mark == "," and "." in digits:
        return None
    number = as_number(digits.replace(mark, "."))
    return from_percent(number) if number is not None and text.endswith("%") else number


def measurement(text: str) -> float | None:
    """A number that is never in the thousands, so that either mark is the decimal mark."""
    return read_number(text, "," if "," in text else ".")


def from_percent(number: float) -> float:
    """53.6 gives the very float that 0.536 does, which plain division would not."""
    return float(f"{number / 100:.15g}")


def read_all(texts: Iterable[str], mark: Mark) -> dict[str, float]:
    """The number of each text that is one."""
    return {text: number for text in texts if (number := read_number(text, mark)) is not None}


def are_codes(texts: Collection[str]) -> bool:
    """Whether reading these as numbers would lose something: 007, or 1.10 beside 1.1."""
    if any(map(_CODE.fullmatch, texts)):
        return True
    outline = [text for text in texts if _OUTLINE_NUMBER.fullmatch(text)]
    merges = len(set(map(float, outline))) < len(outline)
    return merges and not any(text.startswith(("-", "0.")) for text in texts)
