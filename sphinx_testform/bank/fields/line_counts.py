"""Reads the columns that count lines, which both items and stimuli have."""

from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.values import format_value


def read_line_count(record: Record, name: str, least: int, findings: Findings) -> int | None:
    """The number of lines in a record's cell, or None if the cell holds no number.

    A number that is not whole or is out of range is refused.
    """
    count = record.cells.get(name)
    if not isinstance(count, float):
        return None
    if not (count.is_integer() and least <= count <= limits.ITEM_LINES):
        findings.refuse(
            record.find_origin(name).description,
            f"{name} is {format_value(count)}. "
            f"Give a whole number from {least} to {limits.ITEM_LINES:,}.",
        )
    return int(count)
