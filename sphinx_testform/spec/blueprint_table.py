"""Reads the table of a `count` rule: a row for each cell of a blueprint."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise
from pathlib import Path

from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.common.values import column_name
from sphinx_testform.spec.bounds import (
    SIDES,
    BlueprintCell,
    BlueprintTable,
    Bound,
    Side,
    check_order,
    format_percentage,
    identify_value,
    is_percentage,
    parse_percentage,
)
from sphinx_testform.spec.field_types import normalize_column
from sphinx_testform.tables.numbers import are_codes, is_shown_as_share, parse_decimal
from sphinx_testform.tables.reader import read_table
from sphinx_testform.tables.table import SheetNumber, SourceTable, UnprintableCell, as_displayed

_SIDE_BY_HEADER: dict[str, Side] = {"min": "min", "minimum": "min", "max": "max", "maximum": "max"}
_ANY_VALUE = "*"
_NO_BOUND = ("", "-", "–", "—")
_TOTAL_LABELS = (
    "total",
    "totals",
    "subtotal",
    "subtotals",
    "sub-total",
    "sub total",
    "grand total",
)
_LARGEST_COUNT = 10**9
_UNMERGE = (
    "Unmerge it, and give each row its own min and max. "
    f"For a bound on several rows together, add a row with {_ANY_VALUE} where they differ."
)
_UNCLEAR_TOTAL = (
    "this total names no value, so it could be for the rows above or for the whole form. "
    f"Fill in the value that it is for, write only {_ANY_VALUE} for the whole form, "
    "or empty its min and max."
)

# One row's cells, by the name of a bank's column or by "min" and "max".
_Row = Mapping[str, str]
# The (column, value) pairs that tell one cell of a blueprint from another.
_Identity = tuple[tuple[str, str | float], ...]


def read_blueprint_table(path: str, folder: Path, encoding: str | None) -> BlueprintTable:
    """Return the table at a path from `folder`, or raise an `InputError` that lists its faults."""
    source = read_table(folder / path, encoding=encoding, is_header=_has_bound_header)
    indexes = _index_columns(source)
    columns = tuple(name for name in indexes if name not in SIDES)
    rows = [_read_row(source, cells, indexes) for cells in source.rows]

    findings = Findings()
    cells: dict[_Identity, BlueprintCell] = {}
    unclear_rows: set[int] = set()
    for side, merged_rows in _find_merged_bounds(source, indexes):
        findings.refuse(source.location(merged_rows.start), f"{side} is a merged cell. {_UNMERGE}")
        unclear_rows.update(merged_rows)
    for name, row_indexes in _find_unclear_blanks(rows, columns).items():
        message = _describe_unclear_blanks(name, [source.numbers[n] for n in row_indexes])
        findings.refuse(source.location(row_indexes[0]), message)
        unclear_rows.update(row_indexes)
    for index in _find_unclear_totals(rows, columns):
        if index not in unclear_rows:
            findings.refuse(source.location(index), _UNCLEAR_TOTAL)
            unclear_rows.add(index)
    code_columns = {name for name in columns if are_codes({row[name] for row in rows})}
    for index, row in enumerate(rows):
        is_total = _is_total(row, columns)
        bounded_row = _drop_idle_sums(row) if is_total else row
        if index in unclear_rows or not _has_bounds(bounded_row):
            continue
        try:
            cell = _make_cell(bounded_row, columns, source.numbers[index])
            first = cells.setdefault(_identify_cell(cell, code_columns), cell)
            repeats_total = is_total and (first.min, first.max) == (cell.min, cell.max)
            if first is not cell and not repeats_total:
                raise ValueError(f"{cell.label} is in row {first.row} too. Keep one")
        except ValueError as fault:
            findings.refuse(source.location(index), f"{fault}.")
    findings.raise_problems()
    if not cells:
        raise InputError(f"{source.file}: no row has a min or a max. Fill some in.")

    totals = [(name, row[name]) for row in rows for name in columns if _is_total_label(row[name])]
    blanks = tuple((name, source.numbers[n]) for name, n in _find_doubtful_blanks(rows, columns))
    return BlueprintTable(
        path, columns, tuple(cells.values()), tuple(dict.fromkeys(totals)), blanks
    )


def _has_bound_header(headers: Sequence[str]) -> bool:
    return any(column_name(header) in _SIDE_BY_HEADER for header in headers)


def _index_columns(source: SourceTable) -> dict[str, int]:
    """Return the index of each column by its name. A header that starts with # marks notes."""
    indexes: dict[str, int] = {}
    for index, header in enumerate(source.headers):
        if header.startswith("#"):
            continue
        name = normalize_column(header)
        name = _SIDE_BY_HEADER.get(name, name)
        if not name:
            raise InputError(
                f"{source.file}: a filled column has no header. Give it one, or # if it has notes."
            )
        if name in indexes:
            raise InputError(f'{source.file}: two columns stand for "{name}". Keep one.')
        indexes[name] = index
    bound_count = len(indexes.keys() & SIDES)
    if not 0 < bound_count < len(indexes):
        raise InputError(
            f"{source.file}: a blueprint has a row for each cell, with columns of the bank and "
            f"then min, max or both. This has {join_names(map(quote, source.headers))}."
        )
    return indexes


def _read_row(source: SourceTable, cells: Sequence[str], indexes: Mapping[str, int]) -> _Row:
    """Return a row's cells by name, with both bounds, and with a sign after each percentage."""
    row = {name: cells[index] for name, index in indexes.items()}
    for side in SIDES:
        cell = row.get(side, "")
        if cell in _NO_BOUND:
            row[side] = ""
        elif isinstance(cell, SheetNumber) and is_percentage(as_displayed(cell)):
            row[side] = _read_percent_cell(cell)
        elif _has_percent_sign(source.headers[indexes[side]]) and not is_percentage(cell):
            # 0.5 could mean 50%. It stays without a sign, and so is refused.
            is_fraction = 0 < (parse_decimal(cell) or 0) < 1
            row[side] = cell if is_fraction or isinstance(cell, UnprintableCell) else f"{cell}%"
    return row


def _has_percent_sign(header: str) -> bool:
    return "%" in unicodedata.normalize("NFKC", header)


def _read_percent_cell(cell: SheetNumber) -> str:
    """Return a workbook's percentage with all its digits, of which the cell may show fewer."""
    value = float(cell)
    return format_percentage(100 * value if is_shown_as_share(cell) else value)


def _has_bounds(row: _Row) -> bool:
    return bool(row["min"] or row["max"])


def _is_total_label(cell: str) -> bool:
    return cell.casefold().rstrip(":") in _TOTAL_LABELS


def _list_values(row: _Row, columns: Sequence[str]) -> list[tuple[str, str]]:
    """Return a row's (column, value) pairs, without the columns in which any value will do."""
    return [
        (name, str(row[name]).replace("\xa0", " "))
        for name in columns
        if row[name] not in ("", _ANY_VALUE) and not _is_total_label(row[name])
    ]


def _is_total(row: _Row, columns: Sequence[str]) -> bool:
    cells = [row[name] for name in columns]
    return any(map(_is_total_label, cells)) or not any(cells)


def _drop_idle_sums(row: _Row) -> _Row:
    """Return a row of totals without the sums that can ask nothing.

    Those are a sum of minimums that was saved without its value, and a maximum over 100%.
    """
    low, high = row["min"], row["max"]
    is_over_all = is_percentage(high) and (parse_decimal(high) or 0) > 1
    return {
        **row,
        "min": "" if isinstance(low, UnprintableCell) else low,
        "max": "" if is_over_all else high,
    }


def _identify_cell(cell: BlueprintCell, code_columns: Set[str]) -> _Identity:
    return tuple((name, identify_value(value, name in code_columns)) for name, value in cell.values)


def _find_merged_bounds(
    source: SourceTable, indexes: Mapping[str, int]
) -> Iterator[tuple[Side, range]]:
    """Yield the side and the rows of each bound that is merged over several cells of the table."""
    sides = {indexes[side]: side for side in SIDES if side in indexes}
    for rows, columns in sorted(source.merged_ranges, key=lambda cells: cells.rows.start):
        if len(rows) * len(columns) < 2 or columns.start not in sides:
            continue
        if source.rows[rows.start][columns.start] not in _NO_BOUND:
            yield sides[columns.start], rows


def _find_unclear_totals(rows: Sequence[_Row], columns: Sequence[str]) -> Iterator[int]:
    """Yield the rows of totals that name no value, yet may not be meant for the whole form.

    Those are subtotals, and totals that stand between other rows.
    """
    cell_rows = [
        index for index, row in enumerate(rows) if _has_bounds(row) and not _is_total(row, columns)
    ]
    inner_rows = range(cell_rows[0], cell_rows[-1]) if cell_rows else range(0)
    for index, row in enumerate(rows):
        if not _is_total(row, columns) or _list_values(row, columns):
            continue
        is_subtotal = any(row[name].casefold().startswith("sub") for name in columns)
        if (is_subtotal or index in inner_rows) and _has_bounds(_drop_idle_sums(row)):
            yield index


def _find_unclear_blanks(rows: Sequence[_Row], columns: Sequence[str]) -> dict[str, list[int]]:
    """Return, by column, the rows whose empty cell may stand for a value above.

    Outlines and merged cells leave such blanks: under a filled cell, and to the left of another.
    """
    unclear_blanks: dict[str, list[int]] = {}
    for place, name in enumerate(columns):
        is_filled_above = False
        for index, row in enumerate(rows):
            if row[name]:
                is_filled_above = True
            elif is_filled_above and _has_bounds(row) and any(row[n] for n in columns[place + 1 :]):
                unclear_blanks.setdefault(name, []).append(index)
    return unclear_blanks


def _find_doubtful_blanks(
    rows: Sequence[_Row], columns: Sequence[str]
) -> Iterator[tuple[str, int]]:
    """Yield each column that may hold an outline's groups on the right, with its first blank's row.

    It does not if two neighbouring rows are alike to its left, since the groups are then there.
    """
    for place, name in enumerate(columns[1:], 1):
        left_cells = [[row[left] for left in columns[:place]] for row in rows]
        if any(above == below and any(above) for above, below in pairwise(left_cells)):
            continue
        has_value_above = False
        for index, row in enumerate(rows):
            if row[name]:
                has_value_above = row[name] != _ANY_VALUE
            elif has_value_above and _has_bounds(row) and not _is_total(row, columns):
                yield name, index
                break


def _describe_unclear_blanks(column: str, row_numbers: Sequence[int]) -> str:
    """Return the message for the first of a column's unclear blanks, which names the others."""
    message = (
        f"{column} is empty, which could mean the value above or any value. "
        f"Fill it in, with {_ANY_VALUE} for any."
    )
    if other_rows := row_numbers[1:]:
        noun = "row" if len(other_rows) == 1 else "rows"
        message += f" Do the same in {noun} {join_names(map(str, other_rows))}."
    return message


def _make_cell(row: _Row, columns: Sequence[str], number: int) -> BlueprintCell:
    low, high = (_parse_bound(side, row[side]) for side in SIDES)
    check_order(low, high)
    return BlueprintCell(tuple(_list_values(row, columns)), low, high, number)


def _parse_bound(side: Side, cell: str) -> Bound | None:
    if not cell:
        return None
    if isinstance(cell, UnprintableCell):
        raise ValueError(f"{side} {cell.reason.rstrip('.')}")
    if is_percentage(cell):
        try:
            return parse_percentage(cell)
        except ValueError as fault:
            raise ValueError(f"{side}: {fault}") from None
    number = parse_decimal(cell)
    if number is None or number % 1 or not 0 <= number <= _LARGEST_COUNT:
        raise ValueError(
            f"{side} is {quote(cell)}. Write a whole number, or a percentage with its sign, "
            "such as 20%"
        )
    return int(number)
