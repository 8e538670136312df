"""The answer key of each form on a page of the site, and a table across its versions."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from docutils import nodes

from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.key_rules import SchemeWriter
from sphinx_testform.edition.key_table import AnswerKey, KeyEntry, KeyRow, KeySection
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.forms.form import Form
from sphinx_testform.report.elements import (
    Cell,
    DataTable,
    Element,
    Rich,
    Strong,
    TableColumn,
    Title,
    cell_text,
    make_number_columns,
)
from sphinx_testform.report.many_forms import are_many
from sphinx_testform.report.output import render
from sphinx_testform.report.target import OutputTarget
from sphinx_testform.report.wording import NOTHING, format_number, name_forms

# Each column of a table, with what makes its cell from a row of the key.
_Columns = list[tuple[TableColumn, Callable[[KeyRow], Cell]]]
_JOIN = "\N{NO-BREAK SPACE}"


def render_key(edition: Edition, forms: Sequence[Form], target: OutputTarget) -> list[nodes.Node]:
    """The nodes that stand in the place of a `testform-key` directive."""
    name = ["key", edition.name, *(form.name for form in forms)]
    return render(list(list_key_elements(edition, forms)), target, " ".join(name))


def list_key_elements(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The title and the tables of the key to these forms. Many forms are given in brief."""
    yield Title(edition.title, f"Answer key · {name_forms(forms)}")
    key = AnswerKey(edition)
    families: dict[str, list[Form]] = {}
    for form in forms:
        families.setdefault(form.base_name, []).append(form)
    if are_many(families):
        yield _tabulate_in_brief(edition, key, forms)
        yield _tabulate_items(edition, key, forms)
        return
    first_versions = [versions[0] for versions in families.values()]
    if are_many(forms):
        for form in first_versions:
            yield from _tabulate_form(edition, key, form)
        yield _tabulate_in_brief(edition, key, forms)
    else:
        for versions in families.values():
            for form in versions:
                yield from _tabulate_form(edition, key, form)
            if len(versions) > 1:
                yield from _tabulate_versions(key, versions).split_into_strips()
    for form in first_versions:
        yield from _tabulate_scores(edition, key, form)


def _tabulate_form(edition: Edition, key: AnswerKey, form: Form) -> Iterator[DataTable]:
    """A table for each section of a form. The notes on the whole form follow the last."""
    table = key.table(form)
    rules = SchemeWriter.in_english(edition)
    format_total = rules.format_points if key.has_scheme else format_number
    first_header = "Question" if edition.spec.sections else "Position"
    columns: _Columns = [
        (TableColumn(first_header, "right"), lambda row: str(row.number)),
        (TableColumn("Item"), _format_id),
        (TableColumn("Key"), _format_key),
    ]
    notes = []
    if key.shows_points:
        columns.append((TableColumn("Points", "right"), partial(_format_points, format_total)))
        notes.append(f"Points that count: {format_total(table.total)}.")
    if any(map(rules.describe_row, table.rows)):
        columns.append((TableColumn("Marking"), lambda row: "\n".join(rules.describe_row(row))))
    notes += rules.list_form_rules(table)
    if not all(row.scored for row in table.rows):
        notes.append("Unscored items earn no points. Nothing that a candidate gets marks them.")
    if form.pages:
        columns.append((TableColumn("Page", "right"), lambda row: str(row.page)))
    if explained := [row for row in table.rows if row.item.rationale]:
        columns.append((TableColumn("Rationale"), lambda row: _format_rationale(edition, row)))
        notes += _note_relettering(explained)
    for section in table.sections:
        caption = [f"Form {form.name}"]
        if section.section:
            caption.append(section.section.heading or section.section.name)
            if key.shows_points:
                caption.append(f"Points: {format_total(section.total)}")
        section_notes = rules.list_section_rules(table, section)
        if section is table.sections[-1]:
            section_notes += ["On the whole form:", *notes] if section_notes else notes
        yield _make_table(" · ".join(caption), columns, section.rows, " ".join(section_notes))


def _tabulate_items(edition: Edition, key: AnswerKey, forms: Sequence[Form]) -> DataTable:
    """Every item that is on one of these forms, with its key in the bank's letters."""
    items = [edition.bank.items[id_] for id_ in sorted({id_ for form in forms for id_ in form.ids})]
    rows = [KeyRow.from_question(edition.builder.build_unplaced(item)) for item in items]
    columns: _Columns = [(TableColumn("Item"), _format_id), (TableColumn("Key"), _format_key)]
    if key.shows_points:
        columns.append((TableColumn("Points", "right"), partial(_format_points, format_number)))
    if any(item.rationale for item in items):
        columns.append((TableColumn("Rationale"), lambda row: _format_rationale(edition, row)))
    return _make_table("The items in use", columns, rows, "Keys are in the bank's letters here.")


def _tabulate_in_brief(edition: Edition, key: AnswerKey, forms: Sequence[Form]) -> DataTable:
    """A row for each form, with all its keys in one cell."""
    rules = SchemeWriter.in_english(edition)
    rows: list[list[Cell]] = []
    for form in forms:
        lines = (_list_section_keys(rules, section) for section in key.table(form).sections)
        rows.append([Strong(form.name), "\n".join(lines)])
    note = "Written answers are not given. The directive's :form: option shows any form in full."
    if key.has_scheme:
        note += " Mark from that, since only it has the whole marking scheme."
    if edition.spec.unscored is not None:
        note = f"A star marks an unscored item. {note}"
    columns = [TableColumn("Form"), TableColumn("Question and key")]
    return DataTable(f"The keys of all {len(forms):,} forms", columns, rows, note)


def _tabulate_versions(key: AnswerKey, versions: Sequence[Form]) -> DataTable:
    """A row for each item, with its number and its key in each version."""
    rules = SchemeWriter.in_english(key.edition)
    note = "Each cell gives the item's number and its key as printed in that version."
    entries = (entry for row in key.table(versions[0]).rows for entry in row.entries)
    if any(entry.is_labels and entry.credits for entry in entries):
        note += " The points for other options are in brackets."
    return DataTable(
        f"Form {versions[0].base_name} across its versions",
        [TableColumn("Item"), *(TableColumn(form.name, "right") for form in versions)],
        [
            [_format_section_and_id(rows[0]), *(_format_number_and_key(rules, row) for row in rows)]
            for rows in key.compare_versions(versions[0], versions)
        ],
        note,
    )


def _tabulate_scores(edition: Edition, key: AnswerKey, form: Form) -> Iterator[DataTable]:
    """The table from points to theta and the scale, if the form has one."""
    if converter := build_score_table(edition, form):
        rows = converter.rows()
        titles = ("Points", "Theta", "Scale")[: len(rows[0].cells)]
        note = "Each theta is where the form's expected score equals the points."
        if any(row.is_extreme for row in rows):
            note += " A score with a star has no such theta, and takes the lowest or the highest."
        if rule := SchemeWriter.in_english(edition).describe_theta_points(key.table(form)):
            note += f" {rule}"
        caption = f"Form {form.base_name}: from points to theta"
        yield DataTable(caption, make_number_columns(*titles), [row.cells for row in rows], note)


def _make_table(caption: str, columns: _Columns, rows: Sequence[KeyRow], note: str) -> DataTable:
    cells = [[make_cell(row) for _, make_cell in columns] for row in rows]
    return DataTable(caption, [column for column, _ in columns], cells, note)


def _note_relettering(rows: Sequence[KeyRow]) -> Iterator[str]:
    """A note, if a rationale's letters may differ from the printed labels."""
    if any(row.relettering for row in rows):
        change = "shuffled" if any(row.is_shuffled for row in rows) else "relabelled"
        yield (
            f"Options are {change} on this form, and each key is as printed. "
            "A rationale that names an option by letter means the bank's A, B, C."
        )


def _format_id(row: KeyRow) -> Cell:
    return row.item.id if row.scored else Strong(f"{row.item.id} (unscored)")


def _format_section_and_id(row: KeyRow) -> Cell:
    """An item's id after its section, which is the same in every version."""
    id_cell = _format_id(row)
    return f"{row.section.name}: {cell_text(id_cell)}" if row.section else id_cell


def _format_key(row: KeyRow) -> Cell:
    lines = []
    for entry in row.entries:
        lead = f"({entry.part}){_JOIN}" if entry.part else ""
        lines.append(lead + (entry.spelled_key or NOTHING))
    return Strong("\n".join(lines))


def _format_points(format_value: Callable[[float], str], row: KeyRow) -> str:
    """A question's points, as a sum if its parts are worth different amounts."""
    if not row.scored:
        return NOTHING
    shares = [entry.points for entry in row.entries]
    total = format_value(row.points)
    return f"{' + '.join(map(format_value, shares))} = {total}" if len(set(shares)) > 1 else total


def _format_rationale(edition: Edition, row: KeyRow) -> Cell:
    blocks = prepare_rationale(edition.bank, row.item)
    return Rich(blocks) if blocks else ""


def _format_number_and_key(rules: SchemeWriter, row: KeyRow) -> str:
    """A question's number and brief key, with a colon where both are digits."""
    key = _abbreviate_keys(rules, row, with_typed=False)
    separator = ": " if key[:1].isdigit() else " "
    return f"{row.number}{separator}{key}".strip()


def _list_section_keys(rules: SchemeWriter, section: KeySection) -> str:
    """The keys of one section on a line, as in `Reading: [1] B [2*] 42`."""
    words = [f"{section.section.name}:"] if section.section else []
    for row in section.rows:
        label = f"[{row.number}]" if row.scored else f"[{row.number}*]"
        key = _abbreviate_keys(rules, row, with_typed=True)
        words.append(label + _JOIN + key if key else label)
    return " ".join(words)


def _abbreviate_keys(rules: SchemeWriter, row: KeyRow, *, with_typed: bool) -> str:
    """A question's keys for a narrow column, or nothing if none is short enough."""
    keys = [
        rules.add_credits(_abbreviate_key(entry, with_typed), row, entry) for entry in row.entries
    ]
    return "; ".join(key or NOTHING for key in keys) if any(keys) else ""


def _abbreviate_key(entry: KeyEntry, with_typed: bool) -> str:
    """Labels are always given. A typed key is the same in every version, and may be long."""
    if entry.is_labels:
        return entry.key if entry.key.isalpha() or entry.is_either else ",".join(entry.key)
    is_short = len(entry.key) == 1 or (with_typed and not entry.is_model_answer)
    return entry.key if is_short else ""
