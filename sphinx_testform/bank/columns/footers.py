"""Leaves out the totals and notes that people put under a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import quote
from sphinx_testform.tables.table import SourceTable, count_filled

_TOTAL_LABELS = ("total", "totals", "grand total", "sum", "mean", "average")
# What a note has and an id has not: three words, a colon and a space, a leading # or *, or no
# letter or digit at all.
_SIGN_OF_NOTE = re.compile(r"\s\S+\s|:\s|^[#*]|^\W+$")
_ONLY_PUNCTUATION = re.compile(r"\W+")


def drop_footer(table: SourceTable, names: Sequence[str], findings: Findings) -> SourceTable:
    """The table without the totals and notes at its end. Each note gets a warning.

    `names` are the usual names of its columns. The first row is always kept.
    """
    end = len(table.rows)
    while end > 1:
        row = table.rows[end - 1]
        cells = {name: cell for name, cell in zip(names, row, strict=True) if cell}
        first_cell = next(filter(None, row))
        is_known_by_stem = "id" not in names and "stem" in cells
        if not _is_total(cells, first_cell, is_known_by_stem):
            is_lone_cell = count_filled(row) == 1 and len(names) > 1
            if not (is_lone_cell and _is_note(first_cell, is_known_by_stem)):
                break
            findings.warn(
                Kind.UNREAD_TEXT,
                "Notes under a table are not read. Remove or move",
                f"{quote(first_cell)} ({table.location(end - 1)})",
            )
        end -= 1
    return replace(table, rows=table.rows[:end], numbers=table.numbers[:end])


def _is_total(cells: Mapping[str, str], first_cell: str, is_known_by_stem: bool) -> bool:
    """Whether a row is labelled as a total or an average, and has nothing of a question."""
    if is_known_by_stem:
        return _is_total_label(cells["stem"]) and "key" not in cells
    label = cells.get("id", first_cell)
    return _is_total_label(label) and cells.keys().isdisjoint(("stem", "text", "key"))


def _is_total_label(cell: str) -> bool:
    return cell.casefold().rstrip(":") in _TOTAL_LABELS


def _is_note(cell: str, is_stem: bool) -> bool:
    """Whether the only filled cell of a row is a note."""
    if is_stem:
        # In a table without ids, a question for a written answer may fill only one cell.
        return _ONLY_PUNCTUATION.fullmatch(cell) is not None
    return _SIGN_OF_NOTE.search(cell) is not None
