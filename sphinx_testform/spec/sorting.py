"""What `by` and `values` mean: the order that they put rows in."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from sphinx_testform.common.values import Row, sort_key
from sphinx_testform.spec.expression import equal


def sort_ranks(rows: Mapping[Any, Row], by: Sequence[str], values: Sequence[str]) -> dict[Any, int]:
    """Each row's place in the order, from 0. Ties share a rank; a row with a gap has none.

    `values` orders the first column, and whatever it does not list comes after all that it does.
    """
    names = [name.removeprefix("-") for name in by]
    filled = {id_: row for id_, row in rows.items() if all(row.get(n) is not None for n in names)}
    keys: dict[str, tuple[int, ...]] = dict.fromkeys(filled, ())
    for index, name in enumerate(names):
        cells: dict[str, Any] = {id_: row[name] for id_, row in filled.items()}
        listed = values if index == 0 else ()
        levels = _dense({cell: _level(cell, listed) for cell in set(cells.values())})
        sign = -1 if by[index].startswith("-") else 1
        keys = {id_: (*key, sign * levels[cells[id_]]) for id_, key in keys.items()}
    return _dense(keys)


def natural_key(id_: str) -> tuple[Any, ...]:
    """Runs of digits go by their value, so that T2 comes before T10."""
    parts = re.split("([0-9]+)", id_.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], id_


def _level(cell: str | float, listed: Sequence[str]) -> Any:
    if not listed:
        return sort_key(cell)
    return next((place for place, value in enumerate(listed) if equal(cell, value)), len(listed))


def _dense(keys: Mapping[Any, Any]) -> dict[Any, int]:
    places = {key: place for place, key in enumerate(sorted(set(keys.values())))}
    return {name: places[key] for name, key in keys.items()}
