"""Reads TestDesign's attribute files, with each column's name in the bank and its type in R."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from sphinx_testform.bank.columns.headers import P_VALUES
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import find_intended_name, quote
from sphinx_testform.common.values import as_number, column_name
from sphinx_testform.exchange.columns import RENAMED_PREFIX, choose_column_name
from sphinx_testform.exchange.testdesign.sheets import InputTable
from sphinx_testform.items.key_letters import parse_key_letters
from sphinx_testform.tables.numbers import DecimalMark, is_missing, parse_numbers

AttributeKind = Literal["number", "flag", "text"]

# The words that R reads as logical values.
_FLAGS = frozenset({"TRUE", "FALSE", "T", "F", "true", "false", "True", "False"})
_NAMES_OF_ID_COLUMNS = {"ID": "id", "STID": "stimulus"}


@dataclass(frozen=True)
class Attribute:
    """One column of an attribute file, with its `header` there and its `name` in the bank.

    Its `cells` are the filled ones, by id. In a column of text R reads a blank as "", not as NA.
    Where every unfilled cell is such a blank, `blank_is_text` is set.
    """

    header: str
    name: str
    cells: Mapping[str, str]
    blank_is_text: bool = False

    @cached_property
    def kind(self) -> AttributeKind:
        """The type that R gives the column."""
        return _infer_kind(self.cells)

    def describe_first_text(self) -> str:
        """A clause that names the first cell that keeps the column from being one of numbers."""
        id_ = next(id_ for id_, cell in self.cells.items() if as_number(cell) is None)
        return f"{self.header} is {quote(self.cells[id_])} for {id_}"


@dataclass(frozen=True)
class AttributeTable:
    """The columns that a condition on items, or on stimuli, can name."""

    file: str
    columns: tuple[Attribute, ...]

    def has(self, header: str) -> bool:
        """Whether there is a column that R code can call by this name."""
        return self._look_up(header) is not None

    def find(self, header: str) -> Attribute:
        """The column that R code calls by this name. If there is none, a `Diagnostic` is raised."""
        column = self._look_up(header)
        if column is None:
            headers = [column.header for column in self.columns]
            raise diagnose_unknown_name(f"{self.file} has no column {header}", header, headers)
        return column

    def _look_up(self, header: str) -> Attribute | None:
        """The column that best matches a name, allowing for how R changes headers.

        R turns `P value` into `P.value` and `2019` into `X2019`, and TestDesign puts those in
        capitals.
        """
        for column in self.columns:
            if column.header.upper() == header.upper():
                return column
        name = column_name(header)
        for column in self.columns:
            if column_name(column.header) == name:
                return column
        for column in self.columns:
            if column.header[0].isdigit() and "x" + column_name(column.header) == name:
                return column
        return None


def diagnose_unknown_name(problem: str, name: str, known_names: Collection[str]) -> Diagnostic:
    """The fault for a name that is not known, with the known one that may be meant.

    Like every fault of a constraint, it lacks its closing punctuation. One of the kind
    `MISSPELT_NAME` ends in a question.
    """
    intended_name = find_intended_name(name, known_names)
    if intended_name is None:
        return Diagnostic(problem)
    return Diagnostic(f'{problem}. Did you mean "{intended_name}"', Kind.MISSPELT_NAME)


def read_attributes(sheet: InputTable, item_column_names: Collection[str] = ()) -> AttributeTable:
    """The columns of an attribute file, each under a name of its own in the bank.

    For the file of stimuli, give the names of the items' columns, so that the two are not confused.
    """
    rows = sheet.index_by_id()
    columns = []
    used_names = set(item_column_names)
    for header in sheet.headers:
        cells = {id_: row[header] for id_, row in rows.items()}
        column = _read_attribute(header, cells, sheet)
        name = column.name
        if name != "stimulus":  # This one column is shared: it joins items to their stimuli.
            if name in item_column_names:
                name = choose_column_name(f"stimulus {header}")
            while name in used_names:
                name = RENAMED_PREFIX + name
        used_names.add(name)
        columns.append(replace(column, name=name))
    return AttributeTable(sheet.file, tuple(columns))


def _read_attribute(header: str, cells: dict[str, str], sheet: InputTable) -> Attribute:
    """One column, from all its cells by id. Which of them are missing depends on its type."""
    if header == sheet.id_header:
        return Attribute(header, _NAMES_OF_ID_COLUMNS[header], cells)
    filled = {id_: cell for id_, cell in cells.items() if not is_missing(cell)}
    if header == "STID":
        return Attribute(header, "stimulus", filled)
    filled = _use_decimal_points(header, filled, sheet)
    if _infer_kind(filled) != "text":
        return Attribute(header, _choose_name(header, filled.values()), filled)
    # Among text, words such as "none" and "-" are values.
    filled = {id_: cell for id_, cell in cells.items() if cell not in ("", "NA")}
    unfilled_values = set(cells.values()) - set(filled.values())
    name = _choose_name(header, filled.values())
    return Attribute(header, name, filled, blank_is_text=unfilled_values == {""})


def _infer_kind(cells: Mapping[str, str]) -> AttributeKind:
    values = set(cells.values())
    if all(as_number(value) is not None for value in values):
        return "number"
    if values <= _FLAGS:
        return "flag"
    return "text"


def _use_decimal_points(header: str, cells: dict[str, str], sheet: InputTable) -> dict[str, str]:
    """The cells as plain numbers with a decimal point, or as they are if not all are numbers."""
    texts = set(cells.values())
    if all(as_number(text) is not None for text in texts):
        return cells
    with_points = _parse_all_numbers(texts, ".")
    with_commas = _parse_all_numbers(texts, ",")
    if sheet.has_decimal_commas:
        numbers = with_commas or with_points
    elif with_points and with_commas and with_points != with_commas:
        raise InputError(
            f"{sheet.file}: the commas in {header} could mark decimals or thousands. "
            "Write its numbers with a decimal point and nothing else."
        )
    elif with_points:
        numbers = with_points
    elif any(text.startswith("0,") for text in texts):
        # "1,2" could be a list, but "0,5" shows that the commas are decimal marks.
        numbers = with_commas
    else:
        numbers = None
    if numbers is None:
        return cells
    return {id_: repr(numbers[cell]).removesuffix(".0") for id_, cell in cells.items()}


def _parse_all_numbers(texts: set[str], mark: DecimalMark) -> dict[str, float] | None:
    """The number of each text under this decimal mark, or None unless all are numbers."""
    numbers = parse_numbers(texts, mark)
    return numbers if len(numbers) == len(texts) else None


def _choose_name(header: str, values: Collection[str]) -> str:
    """The column's name in the bank.

    It gets another name wherever a bank would change its values, as it does p values in percent.
    """
    name = column_name(header)
    if name == "key" and all(map(_is_key_kept_as_typed, values)):
        return name
    if name in P_VALUES and not all(0 <= (as_number(value) or 0) <= 1 for value in values):
        return RENAMED_PREFIX + name
    return choose_column_name(header)


def _is_key_kept_as_typed(key: str) -> bool:
    return len(key) > 1 or parse_key_letters(key) in (None, key)
