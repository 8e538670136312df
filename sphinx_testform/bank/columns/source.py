"""Turns a table's headers and rows into columns under the names that rules know."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

from sphinx_testform.bank.calibrations.headers import find_meaning
from sphinx_testform.bank.columns.footers import drop_footer
from sphinx_testform.bank.columns.headers import (
    OPTION_COLUMNS,
    Renaming,
    find_usual_name,
    resolve_header,
    score_header_row,
)
from sphinx_testform.bank.columns.lettered_columns import find_lettered_options
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import cite_setting, join_names, quote
from sphinx_testform.common.values import column_name
from sphinx_testform.items.bank import Unit
from sphinx_testform.tables.table import SourceTable

Column = Sequence[str]

_ANY_LETTERED_OPTION = re.compile("option_[a-z]")
# Such as option_0 or choice0.
_OPTION_ZERO = re.compile(r"(?:option|choice|opt|alternative)_?0")
# flexMIRT and IRTPRO print a number and a standard error beside each parameter.
_REPEATED_HEADERS = ("P#", "s.e.")
_LONGEST_ID_SHOWN_WHOLE = 79


@dataclass(frozen=True)
class Source:
    """One file's items or stimuli, as columns of text by name. There is always an `id` column."""

    unit: Unit
    table: SourceTable
    path: Path
    columns: dict[str, Column]

    @cached_property
    def folder(self) -> Path:
        """The folder of the file, which the paths of its images start from."""
        return self.path.parent.resolve()

    def describe_row(self, index: int) -> str:
        """A row as a message names it, such as `bank.csv, row 3: item Q2`."""
        location = self.table.location(index)
        id_ = self.columns["id"][index]
        if not id_:
            return str(location)
        if len(id_) > _LONGEST_ID_SHOWN_WHOLE or not id_.isprintable():
            id_ = quote(id_)
        return f"{location}: {self.unit} {id_}"


def build_source(
    table: SourceTable, unit: Unit, path: Path, renaming: Renaming, findings: Findings
) -> Source:
    """The columns of a table under their usual names, without any totals or notes below them."""
    renaming.mark_as_seen(table.headers)
    headers = [renaming.rename(header) for header in table.headers]
    names = [find_usual_name(header, unit) for header in headers]
    if unit == "item" and _has_ids_as_row_names(table, names):
        headers[0] = names[0] = "id"
    if not score_header_row(names):
        raise _make_missing_id_error(table, unit)
    if table.counted_in == "row":  # YAML and JSON have no footers.
        table = drop_footer(table, names, findings)

    columns = _transpose(table)
    if unit == "item":
        for index in find_lettered_options(table, names, columns, renaming):
            headers[index] = f"option {headers[index]}"

    source = Source(unit, table, path, {})
    # Of several headers that stand for one name, the surest comes first and so gets the name.
    ranks = [resolve_header(header, unit)[1] for header in headers]
    for index in sorted(range(len(headers)), key=ranks.__getitem__):
        if column_name(headers[index]):
            add_column(source, headers[index], columns[index], findings)
        # R and pandas write row numbers first, with no header; people head them "#".
        elif not table.headers[index] and index > 0:
            _check_column_is_empty(table, columns[index], findings)
    source.columns.setdefault("id", [""] * len(table.rows))
    return source


def _has_ids_as_row_names(table: SourceTable, names: Sequence[str]) -> bool:
    """Whether a table of IRT parameters has its ids first and with no header, as R writes them."""
    if score_header_row(names) or not names or names[0] or not any(map(find_meaning, names)):
        return False
    # Mere row numbers would join the parameters to whichever items have those ids.
    return not all(row[0].isdecimal() for row in table.rows)


def _make_missing_id_error(table: SourceTable, unit: Unit) -> InputError:
    """The error for a table with neither a column of ids nor one of questions."""
    if unit == "item":
        text_column = "stem"
        note = " Without it, ids are made from a column of questions."
        if table.headers and not table.headers[0]:
            note += ' If the first column holds the ids, its header there is "".'
    else:
        text_column = "text"
        note = ""
    setting = cite_setting(f"columns: {{Your header: id, Another: {text_column}}}")
    return InputError(
        f'{table.file}: there is no "id" column among {join_names(map(quote, table.headers))}. '
        f"Add one, or name the columns with {setting}.{note}"
    )


def _transpose(table: SourceTable) -> list[Column]:
    """The cells under each header of the table."""
    if not table.rows:
        return [() for _ in table.headers]
    return list(zip(*table.rows, strict=True))


def _check_column_is_empty(table: SourceTable, cells: Column, findings: Findings) -> None:
    """Refuse the first filled cell of a column that has no header."""
    for index, cell in enumerate(cells):
        if cell:
            findings.refuse(
                table.location(index), f"{quote(cell)} is in a column with no header. Give it one."
            )
            return


def add_column(source: Source, header: str, cells: Column, findings: Findings) -> None:
    """Add a column to a source, under the usual name of its header.

    If that name is taken, the two columns are merged where no row disagrees. Otherwise a header
    that is only a synonym keeps its own name, and any other is refused.
    """
    name, rank = resolve_header(header, source.unit)
    if any(cells):
        _check_option_header(source, header, name, findings)
    earlier_cells = source.columns.get(name)
    if earlier_cells is None:
        source.columns[name] = cells
    elif _can_merge(earlier_cells, cells):
        pairs = zip(earlier_cells, cells, strict=True)
        source.columns[name] = [earlier or later for earlier, later in pairs]
    elif rank > 0 and column_name(header) not in source.columns:
        source.columns[column_name(header)] = cells
    elif header in _REPEATED_HEADERS:
        numbered_names = (f"{name}_{number}" for number in count(2))
        source.columns[next(new for new in numbered_names if new not in source.columns)] = cells
    else:
        findings.refuse(
            source.table.file,
            f'two columns stand for "{name}", one of them {quote(header)}, and they differ. '
            "Rename or remove one.",
        )


def _check_option_header(source: Source, header: str, name: str, findings: Findings) -> None:
    """Refuse a column for an option after the last or before the first."""
    if name not in OPTION_COLUMNS and _ANY_LETTERED_OPTION.fullmatch(name):
        findings.refuse(
            source.table.file,
            f"column {quote(header)} is one option too many. An item may have "
            f"{len(OPTION_COLUMNS)}.",
        )
    if source.unit == "item" and _OPTION_ZERO.fullmatch(name):
        setting = cite_setting(f"columns: {{{header}: option_a, …}}")
        findings.refuse(
            source.table.file,
            f"options are counted from 1, so column {quote(header)} would be lost. Give each "
            f"option's column its letter with {setting}.",
        )


def _can_merge(earlier_cells: Column, later_cells: Column) -> bool:
    """Whether two columns agree in every row that fills both."""
    for earlier, later in zip(earlier_cells, later_cells, strict=True):
        if earlier and later and earlier != later:
            return False
    return True
