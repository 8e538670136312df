"""The bounds of a `count` rule: whole numbers, percentages, and either of those by value."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator, TypeAdapter, WithJsonSchema

from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import as_number, format_value, is_true
from sphinx_testform.spec.field_types import Count
from sphinx_testform.tables.numbers import are_codes

# A number of items, or a percentage such as "12.5%".
Bound = int | str
Side = Literal["min", "max"]
SIDES: tuple[Side, ...] = ("min", "max")

_PERCENTAGE = re.compile(r"(?P<number>[0-9]{1,9}(?:[.,][0-9]{1,30})?|\.[0-9]{1,30})\s*[%％]")
# With this limit, hundredths of a percent are exact, and a spreadsheet's 33.333…% is a third.
_LARGEST_DENOMINATOR = 10_000
_TRUE_WORDS = frozenset({"true", "yes", "y", "t", "on"})


@dataclass(frozen=True)
class BlueprintCell:
    """The bounds on the items that have a given value in each of some columns.

    `values` has (column, value as typed) pairs. `row` is the cell's row, if it is from a table.
    """

    values: tuple[tuple[str, str], ...]
    min: Bound | None
    max: Bound | None
    row: int | None = None

    @property
    def label(self) -> str:
        """The cell as messages name it, such as `area = geometry, dok = 3`."""
        return ", ".join(f"{column} = {value}" for column, value in self.values) or "in all"

    def is_total_among(self, cells: Iterable["BlueprintCell"]) -> bool:
        """Whether the cell holds one of these others, as a row of totals or subtotals does."""
        values = set(self.values)
        return any(len(values) < len(cell.values) and values < set(cell.values) for cell in cells)


def is_percentage(text: object) -> bool:
    """Whether a value is written with a percent sign."""
    return isinstance(text, str) and text.rstrip().endswith(("%", "％"))


def parse_percentage(text: str) -> str:
    """Return a percentage in its standard spelling, such as `12.5%` for `12,50 %`."""
    match = _PERCENTAGE.fullmatch(text.strip())
    number = float(match["number"].replace(",", ".")) if match else None
    if number is None or number > 100:
        raise ValueError(f"expected a percentage from 0% to 100%, not {quote(text)}")
    return format_percentage(number)


def format_percentage(number: float) -> str:
    """Return the bound of that many percent."""
    return f"{number:.8f}".rstrip("0").removesuffix(".") + "%"


def as_share(percentage: str) -> Fraction:
    """Return a percentage as an exact share: `20%` is 1/5."""
    share = Fraction(percentage.removesuffix("%")) / 100
    return share.limit_denominator(_LARGEST_DENOMINATOR)


def is_above_zero(bound: Bound | None) -> bool:
    """Whether a bound is given, and is neither 0 nor 0%."""
    return bool(as_share(bound) if isinstance(bound, str) else bound)


def check_order(low: Bound | None, high: Bound | None) -> None:
    """Raise `ValueError` if two numbers, or two percentages, are the wrong way round."""
    if isinstance(low, int) and isinstance(high, int):
        is_reversed = low > high
    else:
        is_reversed = isinstance(low, str) and isinstance(high, str)
        is_reversed = is_reversed and as_share(str(low)) > as_share(str(high))
    if is_reversed:
        raise ValueError(f"min {low} is above max {high}")


def find_named_values(name: str, values: Collection[str | float]) -> list[str | float]:
    """Return those of a column's values that a blueprint means by this name.

    Text must match exactly, and a number in any spelling. `true` and `false` also match the other
    ways to fill a flag, such as `yes` and `0`.
    """
    if name.casefold() == "true":
        return [v for v in values if as_number(v) == 1 or str(v).casefold() in _TRUE_WORDS]
    if name.casefold() == "false":
        return [value for value in values if not is_true(value)]
    return [value for value in (name, as_number(name)) if value is not None and value in values]


def identify_value(name: str, is_code: bool) -> str | float:
    """Return what a name stands for: 1 and 1.0 are one value, but codes 3.1 and 3.10 are two."""
    if name.casefold() in ("true", "false"):
        return name.casefold()
    number = None if is_code else as_number(name)
    return name if number is None else number


@cache
def _get_count_adapter() -> TypeAdapter[int]:
    return TypeAdapter(Count)


def _parse_bound(value: Any) -> Bound:
    if is_percentage(value):
        return parse_percentage(value)
    return _get_count_adapter().validate_python(value)


def _parse_bounds(value: Any) -> Bound | dict[str, Bound]:
    """Return a `min` or a `max`, which is one bound or a mapping from values to bounds."""
    if not isinstance(value, Mapping):
        return _parse_bound(value)
    if not value:
        raise ValueError("give a bound for at least one value, as in {algebra: 5}")
    bounds = {}
    for key, bound in value.items():
        name = _format_key(key)
        if name in bounds:
            raise ValueError(f"{quote(name)} is given twice. Keep one")
        try:
            bounds[name] = _parse_bound(bound)
        except ValueError:
            raise ValueError(
                f"the bound for {quote(name)} must be a whole number, or a percentage up to 100%"
            ) from None
    _check_distinct_values(bounds)
    return bounds


def _check_distinct_values(names: Collection[str]) -> None:
    """Raise `ValueError` if two names are spellings of one value."""
    is_code = are_codes(names)
    first_names: dict[str | float, str] = {}
    for name in names:
        first = first_names.setdefault(identify_value(name, is_code), name)
        if first != name:
            raise ValueError(f"{quote(first)} and {quote(name)} are the same value. Keep one")


def _format_key(key: object) -> str:
    """Return a key as YAML gives it, which is as text. Python may give a number or a boolean."""
    if isinstance(key, bool):
        return str(key).lower()
    return format_value(key) if isinstance(key, float) else str(key)


_BOUND_SCHEMAS = [{"type": "integer", "minimum": 0}, {"type": "string", "pattern": "%$"}]
_BY_VALUE_SCHEMA = {"type": "object", "additionalProperties": {"anyOf": _BOUND_SCHEMAS}}
CountBounds = Annotated[
    Bound | dict[str, Bound],
    PlainValidator(_parse_bounds),
    PlainSerializer(lambda bounds: bounds),
    WithJsonSchema({"anyOf": [*_BOUND_SCHEMAS, _BY_VALUE_SCHEMA]}),
]


@dataclass(frozen=True)
class BlueprintTable:
    """The table that a `count` rule names, under its `path` as typed. The spec's reader fills it.

    `totals` has the (column, word) pairs that were taken for the labels of totals.
    `doubtful_blanks` has the (column, row) of empty cells that may stand for the value above.
    """

    path: str
    columns: tuple[str, ...] = ()
    cells: tuple[BlueprintCell, ...] = ()
    totals: tuple[tuple[str, str], ...] = ()
    doubtful_blanks: tuple[tuple[str, int], ...] = ()


def _parse_table_path(value: Any) -> BlueprintTable:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise ValueError("expected a file's path, such as blueprint.xlsx")
    return BlueprintTable(value)


TablePath = Annotated[
    BlueprintTable,
    PlainValidator(_parse_table_path),
    PlainSerializer(lambda table: table.path),
    WithJsonSchema({"type": "string"}),
]
