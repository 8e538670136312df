"""Finds the columns of a calibration file that are not read, whatever their headers say."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence, Set

from sphinx_testform.bank.calibrations.headers import find_meaning, is_statistic
from sphinx_testform.bank.columns.headers import is_attribute
from sphinx_testform.bank.columns.joining import Record, SourceRow
from sphinx_testform.common.values import as_number

_LEAST_ROWS_SAMPLED = 200
# What programs print beside the parameters: errors, fit, and classical statistics.
_FIT_STATISTIC = re.compile(
    r"(?:^|_)(?:modlse|fit|infit|outfit|mn?sq|zstd|chi_?sq\w*|x2|g2|rmse?a|rmsd|p|pval|pvalue|prob"
    r"|pbis|rpb|ptbis|ptma|ptmea|biserial|rit|rir|ci|mean|discri?m)(?:_|$)|^(?:in|out)_|^m$"
    r"|^(?:xsi_item|loading|dispersn|displace)$"
)


def find_unread_columns(records: Collection[Record], accounted: Set[str]) -> tuple[str, ...]:
    """The columns of decimals, other than these, in files of only ids and calibrated numbers."""
    rows_by_source = defaultdict(list)
    for record in records:
        for row in record.rows:
            rows_by_source[id(row.source)].append(row)
    names = {name for rows in rows_by_source.values() for name in _list_decimals(rows, accounted)}
    return tuple(sorted(names))


def _list_decimals(rows: Sequence[SourceRow], accounted: Set[str]) -> Iterator[str]:
    """Yield one file's unread columns, if it is a calibration file."""
    names = rows[0].source.columns.keys() - {"id", "model", "label"}
    if not any(map(find_meaning, names & accounted)):
        return
    sample = rows[:: max(1, len(rows) // _LEAST_ROWS_SAMPLED)]
    numbers_by_name = {}
    for name in names:
        numbers = [as_number(row.cells[name]) for row in sample if name in row.cells]
        if numbers and set(numbers) == {None}:
            return
        numbers_by_name[name] = numbers
    for name in names - accounted:
        if not is_attribute(name, "item") or is_statistic(name) or _FIT_STATISTIC.search(name):
            continue
        # Whole numbers are counts and codes.
        if any(number and not number.is_integer() for number in numbers_by_name[name]):
            yield name
