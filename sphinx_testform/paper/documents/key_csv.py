"""The answer key as CSV: one file for each form, and one across a form's versions."""

from collections.abc import Callable, Iterator, Sequence

from sphinx_testform.common.values import format_value
from sphinx_testform.edition.key_rules import SchemeWriter
from sphinx_testform.edition.key_table import AnswerKey, KeyRow, KeyTable
from sphinx_testform.forms.form import Form
from sphinx_testform.spec.schema import Spec
from sphinx_testform.tables.csv_writer import format_csv

# The cell of each column, by its header.
_CELLS: dict[str, Callable[[KeyRow], str | int | None]] = {
    "position": lambda row: row.position,
    "id": lambda row: row.item.id,
    "key": lambda row: row.whole_key,
    "page": lambda row: row.page,
    "section": lambda row: row.section.name if row.section else None,
    "number": lambda row: row.number,
    "points": lambda row: format_value(row.scored_points),
    "scored": lambda row: "yes" if row.scored else "no",
}


def write_key_csv(key: AnswerKey, spec: Spec, form: Form) -> str:
    """The key to one form. Its first four columns are always there, and in the same order."""
    headers = ["position", "id", "key", "page"]
    if spec.sections:
        headers += ["section", "number"]
    if key.shows_points:
        headers.append("points")
    if spec.unscored is not None:
        headers.append("scored")
    table = key.table(form)
    lines = [[_CELLS[header](row) for header in headers] for row in table.rows]
    if key.has_scheme:
        headers += ["marking", "section_rules", "form_rules"]
        for line, cells in zip(lines, _list_scheme_cells(key, table), strict=True):
            line += cells
    return format_csv([headers, *lines])


def _list_scheme_cells(key: AnswerKey, table: KeyTable) -> Iterator[list[str]]:
    """The last cells of each row. A section's rules, and the form's, are in its first row.

    They have no row of their own, which a scanner's software would take for a question.
    """
    rules = SchemeWriter.in_english(key.edition)

    def state(total: float, sentences: list[str]) -> str:
        return " ".join([f"Maximum: {rules.format_points(total)}.", *sentences])

    form_rules = state(table.total, rules.list_form_rules(table))
    for section in table.sections:
        section_rules = ""
        if section.section:
            section_rules = state(section.total, rules.list_section_rules(table, section))
        for row in section.rows:
            yield [_write_marking(rules, row), section_rules, form_rules]
            section_rules = form_rules = ""


def _write_marking(rules: SchemeWriter, row: KeyRow) -> str:
    """How a question is marked, with its parts' points if the column of points cannot tell them."""
    shares = rules.describe_shares(row)
    return ". ".join(filter(None, [shares and f"Points: {shares}", *rules.describe_row(row)]))


def write_versions_csv(key: AnswerKey, spec: Spec, versions: Sequence[Form]) -> str:
    """A row for each item of the first version, with its place and its key in every version."""
    item_columns, version_columns = ["id"], ["position", "key"]
    if spec.sections:
        item_columns.append("section")
        version_columns.append("number")
    version_headers = [f"{form.name} {column}" for form in versions for column in version_columns]
    if key.has_scheme:
        version_headers += [f"{form.name} marking" for form in versions]
    rules = SchemeWriter.in_english(key.edition)
    lines = []
    for rows in key.compare_versions(versions[0], versions):
        of_item = [_CELLS[column](rows[0]) for column in item_columns]
        of_versions = [_CELLS[column](row) for row in rows for column in version_columns]
        if key.has_scheme:
            of_versions += [_write_marking(rules, row) for row in rows]
        lines.append(of_item + of_versions)
    return format_csv([item_columns + version_headers, *lines])
