"""Turns a table's headers and rows into columns under the names that rules know."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from sphinx_testform.bank.columns.headers import (
    OPTION_COLUMNS,
    OPTION_LISTS,
    OTHER_OPTION_LISTS,
    Renaming,
    header_fit,
    ranked_name,
    usual_name,
)
from sphinx_testform.bank.columns.option_lists import holds_options, option_list, picks_an_option
from sphinx_testform.bank.documents import option_cells
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import in_spec, listing, quoted
from sphinx_testform.common.values import column_name
from sphinx_testform.items.bank import Unit
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.numbers import is_missing, measurement
from sphinx_testform.tables.table import SourceTable, filled

Column = Sequence[str]

_TOTALS = ("total", "totals", "grand total", "sum", "mean", "average")
_OPTION_ZERO = re.compile(r"(?:option|choice|opt|alternative)_?0")
_NOTE = re.compile(r"\s\S+\s|:\s|^[#*]|^\W+$")


@dataclass(frozen=True)
class Source:
    """One file's items or stimuli, column by column."""

    unit: Unit
    table: SourceTable
    path: Path
    columns: dict[str, Column]

    @cached_property
    def folder(self) -> Path:
        return self.path.parent.resolve()

    def place(self, index: int) -> str:
        """A row as a message names it."""
        id_ = self.columns["id"][index]
        name = id_ if len(id_) < 80 and id_.isprintable() else quoted(id_)
        return f"{self.table.location(index)}" + (f": {self.unit} {name}" if id_ else "")


def named_columns(
    table: SourceTable, unit: Unit, path: Path, renaming: Renaming, findings: Findings
) -> Source:
    renaming.note(table.headers)
    headers = [renaming.renamed(header) for header in table.headers]
    if not header_fit([usual_name(header, unit) for header in headers]):
        or_stem = " Without it, ids are made from a column of questions." if unit == "item" else ""
        example = "Another: stem" if unit == "item" else "Another: text"
        raise InputError(
            f'{table.file}: there is no "id" column among {listing(map(quoted, table.headers))}. '
            f"Add one, or name the columns with "
            f"{in_spec(f'columns: {{Your header: id, {example}}}')}.{or_stem}"
        )
    if table.counted_in == "row":
        table = _without_footer(table, [usual_name(header, unit) for header in headers], findings)
    cells: list[Column] = [*zip(*table.rows, strict=True)] or [() for _ in headers]
    if unit == "item":
        for index in _lettered_options(table, headers, cells, renaming):
            headers[index] = f"option {headers[index]}"
    source = Source(unit, table, path, {})
    for index in sorted(range(len(headers)), key=lambda i: ranked_name(headers[i], unit)[1]):
        if column_name(headers[index]):
            _add_column(source, headers[index], cells[index], findings)
        # R and pandas write row numbers first, with no header; people head them "#".
        elif not table.headers[index] and index > 0 and any(cells[index]):
            row = next(row for row, cell in enumerate(cells[index]) if cell)
            findings.refuse(
                table.location(row),
                f"{quoted(cells[index][row])} is in a column with no header. Give it one.",
            )
    source.columns.setdefault("id", [""] * len(table.rows))
    return source


def spread_option_lists(source: Source, findings: Findings, as_first_release: bool) -> None:
    """Turn a column that holds lists of options, if there is one, into a column for each option.

    The first release knew such a column only by the name `options`.
    """
    column = _column_of_option_lists(source)
    if column == "options" or (column and not as_first_release):
        _spread_options(source, column, findings)


def _without_footer(table: SourceTable, names: list[str], findings: Findings) -> SourceTable:
    """Leaves out the totals and notes that people put under a table."""
    end = len(table.rows)
    while end > 1:
        row = {name: cell for name, cell in zip(names, table.rows[end - 1], strict=True) if cell}
        first = next(filter(None, table.rows[end - 1]))
        is_total = row.get("id", first).casefold().rstrip(":") in _TOTALS and row.keys().isdisjoint(
            ("stem", "text", "key")
        )
        is_note = filled(table.rows[end - 1]) == 1 and len(names) > 1 and _NOTE.search(first)
        if "id" not in names and "stem" in row:
            # A question for a written answer may fill only one cell.
            is_total = row["stem"].casefold().rstrip(":") in _TOTALS and "key" not in row
            is_note = is_note and re.fullmatch(r"\W+", row["stem"])
        if not (is_total or is_note):
            break
        end -= 1
        if not is_total:
            case = f"{quoted(first)} ({table.location(end)})"
            findings.warn(
                Kind.UNREAD_TEXT, "Notes under a table are not read. Remove or move", case
            )
    return replace(table, rows=table.rows[:end], numbers=table.numbers[:end])


def _add_column(source: Source, header: str, cells: Column, findings: Findings) -> None:
    name, rank = ranked_name(header, source.unit)
    if name not in OPTION_COLUMNS and re.fullmatch("option_[a-z]", name) and any(cells):
        findings.refuse(
            source.table.file,
            f"column {quoted(header)} is one option too many. An item may have "
            f"{len(OPTION_COLUMNS)}.",
        )
    if source.unit == "item" and _OPTION_ZERO.fullmatch(name) and any(cells):
        findings.refuse(
            source.table.file,
            f"options are counted from 1, so column {quoted(header)} would be lost. Give each "
            f"option's column its letter with {in_spec(f'columns: {{{header}: option_a, …}}')}.",
        )
    earlier = source.columns.get(name)
    if earlier is None:
        source.columns[name] = cells
    elif all(
        one == other or not (one and other) for one, other in zip(earlier, cells, strict=True)
    ):
        source.columns[name] = [one or other for one, other in zip(earlier, cells, strict=True)]
    elif rank and column_name(header) not in source.columns:
        source.columns[column_name(header)] = cells
    else:
        findings.refuse(
            source.table.file,
            f'two columns stand for "{name}", one of them {quoted(header)}, and they differ. '
            "Rename or remove one.",
        )


def _lettered_options(
    table: SourceTable, headers: list[str], cells: list[Column], renaming: Renaming
) -> list[int]:
    """The indexes of the columns headed A, B, C… if they hold options and not parameters."""
    names = {usual_name(header, "item") for header in headers}
    lettered = {
        header: index
        for index, header in enumerate(table.headers)
        if re.fullmatch(r"\(?[A-Ja-j][).]?", header) and renaming.entry_for(header) is None
    }
    capitals = {header: index for header, index in lettered.items() if header.isupper()}
    letters = {
        column_name(header).upper(): index for header, index in (capitals or lettered).items()
    }
    run = next((n for n, letter in enumerate(OPTION_LETTERS) if letter not in letters), 10)
    indexes = [letters[letter] for letter in OPTION_LETTERS[:run]]
    if run < 2 or not names.isdisjoint(("options", *OPTION_COLUMNS)):
        return []
    beside_parameters = bool(capitals) and "b" in lettered
    if not beside_parameters and "stem" not in names:
        return []
    values = [cell for index in indexes for cell in cells[index] if not is_missing(cell)]
    numbers = [measurement(cell) for cell in values]
    if beside_parameters or 2 * numbers.count(None) > len(numbers):
        return indexes
    chances = [
        measurement(cell) for index in indexes[2:] for cell in cells[index] if not is_missing(cell)
    ]
    could_be_options = run > 2 and (capitals or any(c is None or not 0 <= c <= 1 for c in chances))
    if values and could_be_options and "model" not in names:
        shown = [table.headers[index] for index in indexes]
        as_options = ", ".join(f"{header}: option_{column_name(header)}" for header in shown)
        as_parameters = ", ".join(f"{header}: {column_name(header)}" for header in shown)
        raise InputError(
            f"{table.file}: the columns {' '.join(shown)} could be options or IRT parameters. "
            f"Set {in_spec(f'columns: {{{as_options}}}')} for options, "
            f"or {{{as_parameters}}} there for parameters."
        )
    return []


def _column_of_option_lists(source: Source) -> str | None:
    columns = source.columns
    if "options" in columns:
        return "options"
    # Under the other names, the lists could be further right answers, unless the keys pick one.
    keys = set(columns.get("key", ())) - {""}
    others = OTHER_OPTION_LISTS if keys and all(map(picks_an_option, keys)) else ()
    for name in (*OPTION_LISTS, *others) if "stem" in columns else ():
        is_spare = any(
            map(all, zip(columns.get(name, ()), columns.get("option_a", ()), strict=False))
        )
        if name in columns and not is_spare and holds_options(columns[name]):
            return name
    return None


def _spread_options(source: Source, column: str, findings: Findings) -> None:
    """A column of lists becomes one column for each option."""
    lists = source.columns.pop(column)
    spread = {name: [""] * len(lists) for name in OPTION_COLUMNS}
    for index, cell in enumerate(lists):
        try:
            if (options := [] if is_missing(cell) else option_list(cell)) is None:
                raise Diagnostic(
                    f'{column} is {quoted(cell)}, which is not a list such as ["one", "two"]. '
                    "Write it so, or use the columns option_a, option_b and so on."
                )
            for name, option in option_cells(options):
                spread[name][index] = option
        except Diagnostic as fault:
            findings.refuse(source.place(index), str(fault))
    for name, cells in spread.items():
        if any(cells):
            _add_column(source, name, cells, findings)
