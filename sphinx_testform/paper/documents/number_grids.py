"""The grid in which a number is bubbled.

A test's grids are all alike and come in two sizes, so that none tells the length, sign or form of
its answer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from sphinx_testform.items.typed_keys import NumberKey


@dataclass(frozen=True)
class NumberGrid:
    columns: int
    has_exponent: bool

    def rows(self) -> list[list[str]]:
        """The character of each bubble, or "" where it could never stand."""
        inner = range(1, self.columns - 1)
        everywhere = range(self.columns)
        places = {
            "−": range(self.columns - 1 if self.has_exponent else 1),
            "/": inner,
            ".": everywhere,
            **({"E": inner} if self.has_exponent else {}),
            **dict.fromkeys("0123456789", everywhere),
        }
        return [[sign if n in where else "" for n in everywhere] for sign, where in places.items()]

    def holds(self, key: NumberKey) -> bool:
        spellings = (each for each in _spellings(key) if self.has_exponent or "E" not in each)
        return any(len(each) <= self.columns for each in spellings)


_GRIDS = (NumberGrid(6, False), NumberGrid(10, True))


def number_grid(keys: Sequence[Sequence[NumberKey]]) -> NumberGrid | None:
    """The smaller grid that holds one right answer of each of these keys, if either does."""
    fitting = (grid for grid in _GRIDS if all(any(map(grid.holds, each)) for each in keys))
    return next(fitting, None)


def _spellings(key: NumberKey) -> Iterator[str]:
    """Right answers as a candidate would write them: a fraction only where no decimal is right."""
    value = Decimal(key.value.numerator) / key.value.denominator
    roundings = (f"{value:.{places}E}" for places in range(_GRIDS[-1].columns))
    right = next((r for r in roundings if key.low <= Fraction(r) <= key.high), None)
    if right is None:
        yield str(key.value)
        return
    digits, _, exponent = right.partition("E")
    yield f"{digits}E{int(exponent)}"
    if abs(int(exponent)) <= _GRIDS[-1].columns:
        yield f"{Decimal(right):f}"
