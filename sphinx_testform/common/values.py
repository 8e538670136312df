"""The values in a bank's cells, as rules see them."""

import math
import re
import unicodedata
from collections.abc import Mapping

Value = str | float | None
Row = Mapping[str, Value]

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FALSE_WORDS = frozenset({"", "false", "no", "n", "f", "off"})


def as_number(value: Value) -> float | None:
    if not isinstance(value, str):
        return value
    if _NUMBER.fullmatch(value) and math.isfinite(number := float(value)):
        return number
    return None


def is_true(value: Value) -> bool:
    """Whether a cell that is used as a flag says yes."""
    number = as_number(value)
    if number is not None:
        return number != 0
    return isinstance(value, str) and value.casefold() not in _FALSE_WORDS


def shown(value: Value) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else f"{value:.10g}"


def column_name(header: str) -> str:
    """The name under which rules know a header: `P value` and `P.Value` are `p_value`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", header).casefold()).strip("_")


def sort_key(value: str | float) -> tuple[int, float, str]:
    """Numbers by size, then text alphabetically whatever its case and accents."""
    number = as_number(value)
    if number is not None:
        return (0, number, "")
    letters = unicodedata.normalize("NFKD", str(value).casefold())
    return (1, 0.0, "".join(letter for letter in letters if not unicodedata.combining(letter)))


def given_points(cell: Value) -> float | None:
    """None if the cell is empty, or holds something other than points."""
    points = as_number(cell)
    return points if points is not None and points >= 0 else None
