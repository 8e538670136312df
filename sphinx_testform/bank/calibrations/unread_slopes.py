"""Finds the columns that could be slopes by their values, whatever their headers say."""

import re
from collections.abc import Iterable, Sequence

from sphinx_testform.bank.calibrations.columns import select_slopes
from sphinx_testform.bank.columns.headers import is_attribute
from sphinx_testform.common.values import Row, as_number

# Enough cells to judge a column by, so that a very large bank is not parsed once more.
_LEAST_CELLS_SAMPLED = 2000
# What Rasch programs print beside a difficulty: errors, fit, and Winsteps's estimated slope.
_RASCH_STATISTIC = re.compile(
    r"(?:^|_)(?:se|s_e|modlse|error|infit|outfit|mn?sq|discri?m)(?:_|$)|^(?:in|out)_?(?:mn?sq|chi)"
)


def find_possible_slopes(rows: Sequence[Row], columns: Iterable[str]) -> tuple[str, ...]:
    """The attributes that could hold the slopes of these items, which have none."""
    return tuple(
        name
        for name in sorted(columns)
        if is_attribute(name, "item")
        and not _RASCH_STATISTIC.search(name)
        and _has_plausible_slopes(rows, name)
    )


def _has_plausible_slopes(rows: Sequence[Row], name: str) -> bool:
    """Whether most of a column's values are plausible as slopes, some over 1 and not all whole."""
    cells = [row[name] for row in rows if name in row]
    # The sample is spread over the column, since a bank may be sorted by it.
    stride = max(1, len(cells) // _LEAST_CELLS_SAMPLED)
    slopes = select_slopes([as_number(cell) for cell in cells[::stride]])
    return any(slope > 1 for slope in slopes) and not all(slope.is_integer() for slope in slopes)
