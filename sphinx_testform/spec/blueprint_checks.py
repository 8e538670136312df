"""Checks the values that a blueprint names, in a table or in bounds by value, against the bank."""

from collections.abc import Iterator

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.files import format_path
from sphinx_testform.common.lists import list_entries
from sphinx_testform.common.messages import join_names, quote, suggest_name
from sphinx_testform.common.values import format_value, sort_key
from sphinx_testform.items.bank import Bank, Unit
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.spec.bounds import find_named_values
from sphinx_testform.spec.rules import CountRule
from sphinx_testform.spec.schema import Spec


def find_unknown_cells(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield a warning for each value in a blueprint that no item has, or that is in doubt."""
    for rule in spec.rules:
        if not isinstance(rule, CountRule) or not rule.cells:
            continue
        yield from _describe_doubtful_blanks(spec, rule)
        bank_values = {name: _collect_values(bank, rule.unit, name) for name in rule.group_columns}
        if "key" in bank_values and spec.versions.shuffle_options == "all":
            most_options = max(len(item.options) for item in bank.items.values())
            bank_values["key"].update(OPTION_LETTERS[:most_options])
        first_rows: dict[tuple[str, str], int | None] = {}
        for cell in rule.cells:
            for pair in cell.values:
                first_rows.setdefault(pair, cell.row)

        for (column, name), row in first_rows.items():
            if column in spec.earlier or find_named_values(name, bank_values[column]):
                continue
            location = Location(spec.file, rule.line)
            if rule.table:
                location = Location(format_path(spec.folder / rule.table.path), row, "row")
            texts = sorted(map(format_value, bank_values[column]), key=lambda t: (sort_key(t), t))
            advice = suggest_name(name, texts) or f" It has {join_names(texts) or 'none'}."
            yield f"{location}: no {rule.unit} in the bank has {column} {quote(name)}.{advice}"


def _describe_doubtful_blanks(spec: Spec, rule: CountRule) -> Iterator[str]:
    if rule.table is None:
        return
    for column, row in rule.table.doubtful_blanks:
        location = Location(format_path(spec.folder / rule.table.path), row, "row")
        yield (
            f"{location}: {column} is empty, which is read as any value, not as the value above. "
            "Fill in the column's empty cells, with * for any."
        )


def find_misread_totals(bank: Bank, rule: CountRule) -> Iterator[str]:
    """Yield a fault if a word that marks a table's totals is also a value in the bank."""
    if rule.table is None:
        return
    for column, label in rule.table.totals:
        if label in _collect_values(bank, rule.unit, column):
            yield (
                f"in {rule.table.path}, {quote(label)} marks a row of totals, but the bank has it "
                f"as a value of {column}. Rename the value, or give it a rule of its own."
            )


def _collect_values(bank: Bank, unit: Unit, column: str) -> set[str | float]:
    cells = {row.get(column) for row in bank.rows(unit).values()}
    return {entry for cell in cells for entry in list_entries(cell)}
