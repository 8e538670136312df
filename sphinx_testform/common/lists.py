"""Cells that hold several entries, such as an item's tags."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from sphinx_testform.common.values import Row, Value

# One value for each of several columns, such as ("algebra", 2.0) for area and dok.
Combination = tuple[str | float, ...]

# The brackets that JSON, Python or R puts round a list.
_BRACKETED = re.compile(r"\[(?P<square>.*)\]|c\((?P<round>.*)\)", re.DOTALL)
_SEPARATORS = r",;|\n，；、"
_ENTRY = re.compile(
    rf"""\s*+(?:
        "(?P<double>[^"]*+)"[ \t]*+(?![^{_SEPARATORS}])
        | '(?P<single>[^']*+)'[ \t]*+(?![^{_SEPARATORS}])
        | (?P<bare>[^{_SEPARATORS}]*+)
    )""",
    re.VERBOSE,
)
# NumPy prints only spaces between entries: ['a' 'b'] or [1 2].
_QUOTED_OR_NUMBER = r"""(?:"[^"]*+"|'[^']*+'|-?\d[\d.]*+(?:e[-+]\d++)?|nan\b|None\b)"""
_SPACED_ENTRIES = re.compile(rf"\s*+{_QUOTED_OR_NUMBER}(?:\s++{_QUOTED_OR_NUMBER})++\s*+")


class ListCell(str):
    """A cell that is a list. As text it reads `a, b`, and `entries` has each entry once."""

    entries: tuple[str, ...]

    def __eq__(self, other: object) -> bool:
        # One entry with a comma has the same text as two entries.
        if isinstance(other, ListCell) and self.entries != other.entries:
            return False
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def make_list_cell(text: str, entries: Iterable[str]) -> ListCell:
    """Return the cell with this text and these entries, less the empty and the repeated ones."""
    cell = ListCell(text)
    cell.entries = tuple(dict.fromkeys(filter(None, entries)))
    return cell


def split_entries(text: str) -> list[str]:
    """Return the entries of a list that is typed in one cell, such as `a, b` or `["a", "b"]`.

    Commas, semicolons, bars and new lines separate entries, except inside quotes. In brackets,
    so do spaces, if every entry is quoted or a number.
    """
    inner_text = text.strip()
    if bracketed := _BRACKETED.fullmatch(inner_text):
        inner_text = bracketed["square"] or bracketed["round"] or ""
        if _SPACED_ENTRIES.fullmatch(inner_text):
            inner_text = ",".join(re.findall(_QUOTED_OR_NUMBER, inner_text))
    entries = (
        (match["double"] or match["single"] or match["bare"] or "").strip()
        for match in _ENTRY.finditer(inner_text)
    )
    return list(filter(None, entries))


def read_list(value: Value) -> ListCell | None:
    """Return a cell of a column of lists, with ordinary spaces, or None if it has no entries."""
    if value is None:
        return None
    text = value if isinstance(value, str) else repr(value).removesuffix(".0")
    entries = text.entries if isinstance(text, ListCell) else split_entries(text)
    cell = make_list_cell(
        text.replace("\xa0", " "), (entry.replace("\xa0", " ") for entry in entries)
    )
    return cell if cell.entries else None


def list_entries(cell: Value) -> Sequence[str | float]:
    """Return the values that a cell has: a list's entries, any other cell's one value, or none."""
    if isinstance(cell, ListCell):
        return cell.entries
    return () if cell is None else (cell,)


def list_combinations(row: Row, columns: Iterable[str]) -> Iterator[Combination]:
    """Yield each way to take one of a row's values from each column. An empty cell leaves none."""
    return product(*(list_entries(row.get(column)) for column in columns))
