"""Decides what each cell is: text, a number, or empty."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from sphinx_testform.bank.columns.attributes import AttributeReader, read_attribute
from sphinx_testform.bank.columns.headers import REFERENCE_COLUMNS, is_attribute, is_number_column
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.lists import ListCell, read_list
from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import Value
from sphinx_testform.tables.numbers import is_missing, parse_decimal
from sphinx_testform.tables.table import SheetDate, SheetNumber, UnprintableCell

TypedColumn = Sequence[Value]

_RETYPE_ADVICE = "Format the cell as Text, and type it again."
# Such as 12.5, K, 3-5 or 1/2.
_NUMBER_OR_CODE = re.compile(r"\w{1,2}([-/.,:]\d+)?|[-\d.]+")


def convert_columns(
    sources: Sequence[Source], bank_format: BankFormat, findings: Findings, joins_lists: bool
) -> list[dict[str, TypedColumn]]:
    """The columns of each source as text, numbers or lists, with None for an empty cell.

    A column has one type in all files. With `joins_lists`, a YAML or JSON list is one text.
    """
    typed_columns: list[dict[str, TypedColumn]] = [{} for _ in sources]
    source_indexes_by_attribute: dict[str, list[int]] = defaultdict(list)
    for index, source in enumerate(sources):
        for name in source.columns:
            _check_lengths(source, name, findings)
            if is_number_column(name, source.unit):
                typed_columns[index][name] = _read_number_column(source, name, findings)
            elif not is_attribute(name, source.unit):
                typed_columns[index][name] = _read_text_column(source, name, findings)
            else:
                _check_dates(source, name, findings)
                source_indexes_by_attribute[name].append(index)

    # The type of an attribute depends on its cells in every file that has it.
    readers = [AttributeReader(source, bank_format.decimal, findings) for source in sources]
    for name, indexes in source_indexes_by_attribute.items():
        columns: Iterable[TypedColumn]
        cells_by_file = [sources[index].columns[name] for index in indexes]
        if name in bank_format.lists:  # No cell is a number here, not even 3,4.
            columns = map(_read_list_column, cells_by_file, cells_by_file)
        else:
            columns = read_attribute(name, [readers[index] for index in indexes])
            if not joins_lists and any(map(_has_list, cells_by_file)):
                columns = map(_read_list_column, cells_by_file, columns)
        for index, values in zip(indexes, columns, strict=True):
            typed_columns[index][name] = values
    return typed_columns


def _has_list(cells: Sequence[str]) -> bool:
    """Whether a YAML or JSON file gives a list for any of these cells."""
    if ListCell not in set(map(type, cells)):  # A fast path.
        return False
    return any(isinstance(cell, ListCell) and cell.entries for cell in cells)


def _read_list_column(cells: Sequence[str], values: TypedColumn) -> TypedColumn:
    """A column's cells as lists. `values` are what they would be in any other column."""
    # Each distinct cell is read only once.
    return list(map(lru_cache(maxsize=None, typed=True)(_read_list_cell), cells, values))


def _read_list_cell(cell: str, value: Value) -> ListCell | None:
    has_given_entries = isinstance(cell, ListCell) and isinstance(value, str)
    return read_list(cell if has_given_entries else value)


def _check_lengths(source: Source, name: str, findings: Findings) -> None:
    """Refuse each cell of a column that is too long."""
    cells = source.columns[name]
    if max(map(len, cells), default=0) <= limits.TEXT_CHARACTERS:  # A fast path.
        return
    for index, cell in enumerate(cells):
        if len(cell) > limits.TEXT_CHARACTERS:
            findings.refuse(
                source.describe_row(index),
                f"{name} has {len(cell):,} characters. Shorten it to {limits.TEXT_CHARACTERS:,}.",
            )


def _read_text_column(source: Source, name: str, findings: Findings) -> TypedColumn:
    """The values of a column that holds text."""
    cells = source.columns[name]
    # A fast path: a column of plain `str` needs no look at each cell.
    if set(map(type, cells)) != {str}:
        cells = [_read_text_cell(source, name, index, findings) for index in range(len(cells))]
    if name in REFERENCE_COLUMNS:
        return [None if is_missing(cell) else cell for cell in cells]
    return [cell or None for cell in cells]


def _read_text_cell(source: Source, name: str, index: int, findings: Findings) -> str:
    """A cell as its spreadsheet shows it. One that cannot stand as text is refused."""
    cell = source.columns[name][index]
    if isinstance(cell, SheetNumber):
        if cell.displayed is not None:
            return cell.displayed
        if name == "key":  # That of a number needs only its value, so the item's type decides.
            return cell
        findings.refuse(source.describe_row(index), describe_unshown_number(name, cell))
    elif isinstance(cell, SheetDate):
        _refuse_date(source, name, index, findings)
    elif isinstance(cell, UnprintableCell):
        means_nothing = name in REFERENCE_COLUMNS and cell == "#N/A"
        if not means_nothing:
            findings.refuse(source.describe_row(index), f"{name} {cell.reason}")
    return str(cell)


def describe_unshown_number(name: str, cell: SheetNumber) -> str:
    """The fault of a number in a column of text, if we cannot tell what its cell shows."""
    return f"{name} is the number {cell}, in a format that shows it another way. {_RETYPE_ADVICE}"


def _refuse_date(source: Source, name: str, index: int, findings: Findings) -> None:
    findings.refuse(
        source.describe_row(index),
        f"the spreadsheet has turned {name} into a date or time "
        f"({source.columns[name][index]}). {_RETYPE_ADVICE}",
    )


def _check_dates(source: Source, name: str, findings: Findings) -> None:
    """Refuse the dates in an attribute that also holds numbers or codes.

    A column of dates is meant, but dates among such values were once fractions or ranges.
    """
    cells = source.columns[name]
    if SheetDate not in set(map(type, cells)):
        return
    other_cells = (cell for cell in cells if not (isinstance(cell, SheetDate) or is_missing(cell)))
    if not any(map(_NUMBER_OR_CODE.fullmatch, other_cells)):
        return
    for index, cell in enumerate(cells):
        if isinstance(cell, SheetDate):
            _refuse_date(source, name, index, findings)


def _read_number_column(source: Source, name: str, findings: Findings) -> TypedColumn:
    """The values of a column that must hold numbers.

    Any other cell is refused. It stays as text, which tells later checks that it has been reported.
    """
    cells = source.columns[name]
    numbers = {text: parse_decimal(text) for text in set(cells)}
    faulty_texts = {text for text in numbers if numbers[text] is None and not is_missing(text)}
    if not faulty_texts:
        return [numbers[cell] for cell in cells]
    for index, cell in enumerate(cells):
        if isinstance(cell, SheetDate):
            _refuse_date(source, name, index, findings)
        elif cell in faulty_texts:
            findings.refuse(
                source.describe_row(index),
                f"{name} is {quote(cell)}, which is not a number. "
                "Correct it, or leave the cell empty.",
            )
    return [str(cell) if cell in faulty_texts else numbers[cell] for cell in cells]
