"""TestDesign's attribute files, with each column's name in the bank and its type in R."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from sphinx_testform.bank.columns.headers import P_VALUES
from sphinx_testform.bank.fields.keys import key_letters
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import quoted, suggestion
from sphinx_testform.common.values import as_number, column_name
from sphinx_testform.exchange.columns import RENAMED_PREFIX, attribute_name
from sphinx_testform.exchange.testdesign.sheets import InputTable
from sphinx_testform.tables.numbers import is_missing, read_all

_FLAGS = frozenset({"TRUE", "FALSE", "T", "F", "true", "false", "True", "False"})
_OURS = {"ID": "id", "STID": "stimulus"}


@dataclass(frozen=True)
class Attribute:
    """`cells` has the filled cells by id. In a column of text, R reads a blank as "", not NA."""

    header: str
    name: str
    cells: Mapping[str, str]
    blank_is_text: bool = False

    @cached_property
    def kind(self) -> Literal["number", "flag", "text"]:
        values = set(self.cells.values())
        if all(as_number(value) is not None for value in values):
            return "number"
        return "flag" if values <= _FLAGS else "text"

    @property
    def first_text(self) -> str:
        """For a message: what keeps the column from being one of numbers."""
        id_ = next(id_ for id_, cell in self.cells.items() if as_number(cell) is None)
        return f"{self.header} is {quoted(self.cells[id_])} for {id_}"


@dataclass(frozen=True)
class AttributeTable:
    """The columns that a condition on items, or on stimuli, can name."""

    file: str
    columns: tuple[Attribute, ...]

    def has(self, header: str) -> bool:
        return any(self._matches(header))

    def find(self, header: str) -> Attribute:
        if column := next(self._matches(header), None):
            return column
        hint = suggestion(header, [column.header for column in self.columns]).rstrip("?")
        raise Diagnostic(f"{self.file} has no column {header}{'.' + hint if hint else ''}")

    def _matches(self, header: str) -> Iterator[Attribute]:
        """R turns `P value` into `P.value`, and TestDesign puts that in capitals."""
        yield from (each for each in self.columns if each.header.upper() == header.upper())
        name = column_name(header)
        yield from (each for each in self.columns if column_name(each.header) == name)
        yield from (
            each
            for each in self.columns
            if each.header[0].isdigit() and "x" + column_name(each.header) == name
        )


def read_attributes(sheet: InputTable, taken: Collection[str] = ()) -> AttributeTable:
    """`taken` are the items' columns, which those of stimuli must not be confused with."""
    rows = sheet.by_id()
    columns: list[Attribute] = []
    names = set(taken)
    for header in sheet.headers:
        column = _attribute(header, {id_: row[header] for id_, row in rows.items()}, sheet)
        if column.name in taken and column.name != "stimulus":
            column = replace(column, name=attribute_name(f"stimulus {header}"))
        while column.name in names and column.name != "stimulus":
            column = replace(column, name=RENAMED_PREFIX + column.name)
        names.add(column.name)
        columns.append(column)
    return AttributeTable(sheet.file, tuple(columns))


def _attribute(header: str, cells: dict[str, str], sheet: InputTable) -> Attribute:
    if header == sheet.id_header:
        return Attribute(header, _OURS[header], cells)
    filled = {id_: cell for id_, cell in cells.items() if not is_missing(cell)}
    if header == "STID":
        return Attribute(header, "stimulus", filled)
    filled = _with_decimal_points(header, filled, sheet)
    if Attribute(header, "", filled).kind != "text":
        return Attribute(header, _name(header, filled.values()), filled)
    filled = {id_: cell for id_, cell in cells.items() if cell not in ("", "NA")}
    gaps = set(cells.values()) - set(filled.values())
    return Attribute(header, _name(header, filled.values()), filled, blank_is_text=gaps == {""})


def _with_decimal_points(header: str, cells: dict[str, str], sheet: InputTable) -> dict[str, str]:
    texts = set(cells.values())
    if all(as_number(text) is not None for text in texts):
        return cells
    readings = (read_all(texts, "."), read_all(texts, ","))
    by_point, by_comma = (each if len(each) == len(texts) else None for each in readings)
    numbers = (by_comma or by_point) if sheet.has_decimal_commas else by_point
    if numbers is None and by_comma and any(text.startswith("0,") for text in texts):
        numbers = by_comma
    if numbers is None:
        return cells
    if not sheet.has_decimal_commas and by_point and by_comma and by_point != by_comma:
        raise InputError(
            f"{sheet.file}: the commas in {header} could mark decimals or thousands. "
            "Write its numbers with a decimal point and nothing else."
        )
    return {id_: repr(numbers[cell]).removesuffix(".0") for id_, cell in cells.items()}


def _name(header: str, values: Collection[str]) -> str:
    """Another name wherever a bank would change the values, as it does p values in percent."""
    name = column_name(header)
    if name == "key" and all(len(key) > 1 or key_letters(key) in (None, key) for key in values):
        return name
    if name in P_VALUES and not all(0 <= (as_number(value) or 0) <= 1 for value in values):
        return RENAMED_PREFIX + name
    return attribute_name(header)
