"""The grid in which a number is bubbled.

A test's grids are all alike and come in two sizes, so that none tells the length, sign or form of
its answer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from sphinx_testform.items.number_keys import NumberKey


@dataclass(frozen=True)
class NumberGrid:
    """The shape of a grid, which has a column for each character of an answer."""

    columns: int
    has_exponent: bool

    @property
    def rows(self) -> list[list[str]]:
        """The character of each bubble, row by row, or "" where it could never stand."""
        all_columns = range(self.columns)
        inner_columns = range(1, self.columns - 1)
        # A minus sign starts the number, or its exponent.
        minus_columns = range(self.columns - 1) if self.has_exponent else range(1)
        columns_by_sign = {"−": minus_columns, "/": inner_columns, ".": all_columns}
        if self.has_exponent:
            columns_by_sign["E"] = inner_columns
        for digit in "0123456789":
            columns_by_sign[digit] = all_columns
        rows = []
        for sign, columns in columns_by_sign.items():
            rows.append([sign if column in columns else "" for column in all_columns])
        return rows

    def can_hold(self, answer: NumberKey) -> bool:
        """Whether some way of writing a right answer can be bubbled in this grid."""
        for spelling in _spell_answer(answer):
            has_bubbles = self.has_exponent or "E" not in spelling
            if has_bubbles and len(spelling) <= self.columns:
                return True
        return False


_SMALL_GRID = NumberGrid(columns=6, has_exponent=False)
_LARGE_GRID = NumberGrid(columns=10, has_exponent=True)


def choose_number_grid(keys: Sequence[Sequence[NumberKey]]) -> NumberGrid | None:
    """The smaller grid that holds one right answer of each of these keys, if either does."""
    for grid in (_SMALL_GRID, _LARGE_GRID):
        if all(any(map(grid.can_hold, answers)) for answers in keys):
            return grid
    return None


def _spell_answer(answer: NumberKey) -> Iterator[str]:
    """A right answer as a candidate would write it: a fraction only where no decimal is right."""
    rounded = _round_within_range(answer)
    if rounded is None:
        yield str(answer.value)
        return
    digits, _, exponent = rounded.partition("E")
    yield f"{digits}E{int(exponent)}"
    if abs(int(exponent)) <= _LARGE_GRID.columns:
        yield f"{Decimal(rounded):f}"


def _round_within_range(answer: NumberKey) -> str | None:
    """The shortest rounding that is still right, such as `3.14E+0`, if a grid has the digits."""
    value = Decimal(answer.value.numerator) / answer.value.denominator
    for places in range(_LARGE_GRID.columns):
        rounded = f"{value:.{places}E}"
        if answer.low <= Fraction(rounded) <= answer.high:
            return rounded
    return None
