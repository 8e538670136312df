"""Turns a column that holds lists of options into a column for each option."""

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS, OPTION_LISTS, POSSIBLE_OPTION_LISTS
from sphinx_testform.bank.columns.option_lists import (
    has_option_lists,
    is_option_label,
    parse_option_list,
)
from sphinx_testform.bank.columns.source import Source, add_column
from sphinx_testform.bank.entries import Options, flatten_options
from sphinx_testform.common.diagnostics import Diagnostic, Findings
from sphinx_testform.common.messages import quote
from sphinx_testform.tables.numbers import is_missing


def spread_option_lists(source: Source, findings: Findings, as_first_release: bool) -> None:
    """Replace the source's column of lists of options, if it has one, by a column for each option.

    The first release knew such a column only by the name `options`.
    """
    list_column = _find_list_column(source)
    if list_column is None:
        return
    if as_first_release and list_column != "options":
        return
    list_cells = source.columns.pop(list_column)
    option_columns = {name: [""] * len(list_cells) for name in OPTION_COLUMNS}
    for index, cell in enumerate(list_cells):
        try:
            for name, option in flatten_options(_read_list(list_column, cell)):
                option_columns[name][index] = option
        except Diagnostic as fault:
            findings.refuse(source.describe_row(index), str(fault))
    for name, cells in option_columns.items():
        if any(cells):
            add_column(source, name, cells, findings)


def _find_list_column(source: Source) -> str | None:
    """The name of the column that holds lists of options, or None."""
    columns = source.columns
    if "options" in columns:
        return "options"
    if "stem" not in columns:
        return None
    candidates = list(OPTION_LISTS)
    # Under the other names, the lists could be further right answers, unless the keys pick one.
    keys = set(columns.get("key", ())) - {""}
    if keys and all(map(is_option_label, keys)):
        candidates += POSSIBLE_OPTION_LISTS
    for name in candidates:
        if name not in columns or _is_filled_beside_options(source, name):
            continue
        if has_option_lists(columns[name]):
            return name
    return None


def _is_filled_beside_options(source: Source, name: str) -> bool:
    """Whether any row fills this column although it has options in their own columns."""
    first_options = source.columns.get("option_a", ())
    pairs = zip(source.columns[name], first_options, strict=False)
    return any(cell and option for cell, option in pairs)


def _read_list(column: str, cell: str) -> Options:
    """The options in a cell, which must be empty or hold a list."""
    if is_missing(cell):
        return []
    options = parse_option_list(cell)
    if options is None:
        raise Diagnostic(
            f'{column} is {quote(cell)}, which is not a list such as ["one", "two"]. '
            "Write it so, or use the columns option_a, option_b and so on."
        )
    return options
