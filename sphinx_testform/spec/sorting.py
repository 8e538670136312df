"""Sort orders: the one that a clause's `by` and `values` give, and the natural order of ids."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sphinx_testform.common.values import Row, sort_key
from sphinx_testform.spec.expression import is_equal


def rank_rows(rows: Mapping[Any, Row], by: Sequence[str], values: Sequence[str]) -> dict[Any, int]:
    """Return each row's rank in the order, from 0.

    Ties share a rank, and a row with an empty cell in one of the columns has none. `values` orders
    the first column, and whatever it does not list comes after all that it does.
    """
    columns = [name.removeprefix("-") for name in by]
    complete_rows = {}
    for id_, row in rows.items():
        if all(row.get(column) is not None for column in columns):
            complete_rows[id_] = row

    # A row's key is its rank in each column in turn.
    keys: dict[str, tuple[int, ...]] = dict.fromkeys(complete_rows, ())
    for index, column in enumerate(columns):
        cells: dict[str, Any] = {id_: row[column] for id_, row in complete_rows.items()}
        listed_values = values if index == 0 else ()
        cell_keys = {cell: _make_cell_key(cell, listed_values) for cell in set(cells.values())}
        cell_ranks = _rank_by_key(cell_keys)
        sign = -1 if by[index].startswith("-") else 1
        keys = {id_: (*key, sign * cell_ranks[cells[id_]]) for id_, key in keys.items()}
    return _rank_by_key(keys)


def natural_key(id_: str) -> tuple[Any, ...]:
    """Return a sort key in which runs of digits go by their value, so T2 comes before T10."""
    # The split puts text at the even indexes, and digits at the odd ones.
    parts: list[Any] = re.split("([0-9]+)", id_.casefold())
    parts[1::2] = [int(digits) for digits in parts[1::2]]
    return parts, id_


def _make_cell_key(cell: str | float, listed_values: Sequence[str]) -> Any:
    """Return a cell's sort key, which is its place among the listed values if there are any."""
    if not listed_values:
        return sort_key(cell)
    for place, value in enumerate(listed_values):
        if is_equal(cell, value):
            return place
    return len(listed_values)


def _rank_by_key(keys: Mapping[Any, Any]) -> dict[Any, int]:
    """Replace each sort key by its dense rank: equal keys share a rank, and none is skipped."""
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
    return {name: ranks[key] for name, key in keys.items()}
