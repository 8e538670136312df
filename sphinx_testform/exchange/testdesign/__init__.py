"""Imports the files of the R package TestDesign as a bank and a spec."""

from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import format_count
from sphinx_testform.common.values import column_name
from sphinx_testform.common.yaml_reader import read_yaml
from sphinx_testform.exchange.destination import deliver, read_back, stage_files
from sphinx_testform.exchange.summary import (
    ImportSummary,
    build_notes_file,
    command,
    flatten_to_line,
)
from sphinx_testform.exchange.testdesign.attributes import (
    Attribute,
    AttributeTable,
    read_attributes,
)
from sphinx_testform.exchange.testdesign.constraint_rows import ConstraintRow
from sphinx_testform.exchange.testdesign.constraints import Translation
from sphinx_testform.exchange.testdesign.pool import Calibration, read_pool
from sphinx_testform.exchange.testdesign.sheets import read_sheet
from sphinx_testform.exchange.yaml_writer import format_yaml
from sphinx_testform.items.bank import Unit
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.tables.csv_writer import format_csv

_SPEC_ENDING = """\
# TestDesign keeps the objective in R code, so it is not in the imported files. Edit this one to
# match your createStaticTestConfig(). It is MAXINFO with target_location = c(-1, 0, 1); if you
# gave no target_location, TestDesign used c(-1.2, 0, 1.2).
objectives:
  - {goal: maximize, of: information, theta: [-1, 0, 1]}
"""


def import_testdesign(
    pool: Path, attributes: Path, constraints: Path, stimuli: Path | None, to: Path
) -> ImportSummary:
    """Write a bank and a spec into the folder `to`, and return a summary for the user.

    Both are read back first, so that nothing is delivered that we could not use.
    """
    calibrations = read_pool(read_sheet(pool, "item pool", "ID", "MODEL"))
    item_sheet = read_sheet(attributes, "item attributes file", "ID")
    notes = []
    if extra_ids := [id_ for id_ in item_sheet.index_by_id() if id_ not in calibrations]:
        notes.append(f"Not in the pool, so not in the bank: {', '.join(extra_ids)}.")
    item_attributes = read_attributes(item_sheet.select(calibrations))
    tables: dict[Unit, AttributeTable] = {"item": item_attributes}
    if stimulus_attributes := _read_stimulus_attributes(item_attributes, stimuli):
        tables["stimulus"] = stimulus_attributes
    constraint_sheet = read_sheet(constraints, "constraints file", "TYPE", "WHAT", "CONDITION")
    translation = Translation(constraint_sheet, tables)

    texts = {"bank.csv": _format_bank(calibrations, tables), "spec.yaml": _format_spec(translation)}
    if stimuli:
        texts["stimuli.csv"] = _format_stimuli(tables["stimulus"])
    spec_document = read_yaml(texts["spec.yaml"], "the spec")
    parse_spec(spec_document, f"the spec made from {constraint_sheet.file}")
    files = {name: text.encode() for name, text in texts.items()}
    with stage_files(files) as folder:
        bank = read_back(folder, "bank.csv", "stimuli.csv" if stimuli else None)

    notes += _describe_renamed_columns(tables)
    notes += translation.notes
    files |= build_notes_file((), notes, constraints)
    deliver(files, to)
    contents = format_count(len(calibrations), "item")
    if bank.sets:
        contents += f", {format_count(len(bank.sets), 'stimulus', 'stimuli')}"
    contents += f" and {format_count(len(constraint_sheet.rows), 'constraint')}"
    next_step = _describe_next_step(to, has_stimuli_file=stimuli is not None)
    return ImportSummary(to, contents, tuple(files), (), tuple(notes), next_step)


def _read_stimulus_attributes(
    item_attributes: AttributeTable, path: Path | None
) -> AttributeTable | None:
    """The attributes of the stimuli that items belong to, or None if no item belongs to one.

    With no file of their attributes, stimuli have only their ids.
    """
    stimulus_by_item = item_attributes.find("STID").cells if item_attributes.has("STID") else {}
    if not stimulus_by_item:
        if path:
            raise InputError(
                f"{item_attributes.file}: no item has an STID. Add them, or give no stimuli file."
            )
        return None
    ids = {id_: id_ for id_ in stimulus_by_item.values()}
    if path is None:
        # In place of a file's name, this starts the message "… has no column WORDS".
        stand_in_name = "without --stimuli, a stimulus"
        return AttributeTable(stand_in_name, (Attribute("STID", "stimulus", ids),))
    sheet = read_sheet(path, "stimulus attributes file", "STID").select(ids)
    return read_attributes(sheet, {column.name for column in item_attributes.columns})


def _format_bank(calibrations: dict[str, Calibration], tables: dict[Unit, AttributeTable]) -> str:
    """The text of bank.csv.

    Each item also carries its stimulus's attributes, so that the bank can stand alone.
    """
    parameter_names = {name for calibration in calibrations.values() for name in calibration}
    parameter_names.discard("model")
    # By length first, so that the steps come last and b10 comes after b9.
    calibration_columns = ["model", *sorted(parameter_names, key=lambda name: (len(name), name))]

    cells_by_column = {column.name: column.cells for column in tables["item"].columns}
    del cells_by_column["id"]
    if "stimulus" in tables:
        stimulus_by_item = cells_by_column["stimulus"]
        for column in tables["stimulus"].columns:
            if column.name not in cells_by_column:
                cells_by_column[column.name] = {
                    item_id: column.cells.get(stimulus_id, "")
                    for item_id, stimulus_id in stimulus_by_item.items()
                }

    rows: list[list[str | float | None]] = [["id", *calibration_columns, *cells_by_column]]
    for item_id, calibration in calibrations.items():
        calibration_cells = [calibration.get(name) for name in calibration_columns]
        attribute_cells = [cells.get(item_id) for cells in cells_by_column.values()]
        rows.append([item_id, *calibration_cells, *attribute_cells])
    return format_csv(rows)


def _format_stimuli(table: AttributeTable) -> str:
    """The text of stimuli.csv."""
    columns = [column for column in table.columns if column.name != "stimulus"]
    rows: list[list[str | None]] = [["id", *(column.name for column in columns)]]
    for stimulus_id in table.find("STID").cells:
        rows.append([stimulus_id, *(column.cells.get(stimulus_id) for column in columns)])
    return format_csv(rows)


def _format_spec(translation: Translation) -> str:
    """The text of spec.yaml."""
    lines = [
        "delivery: computer",
        f"length: {translation.length}  # {flatten_to_line(translation.length_name)}",
        "irt_scale: 1.0  # TestDesign's parameters are on the logistic metric.",
        "rules:",
    ]
    for row in translation.constraints:
        lines += _format_rules(row)
    lines.append(_SPEC_ENDING)
    return "\n".join(lines)


def _format_rules(row: ConstraintRow) -> list[str]:
    """The lines of the spec for one constraint. They are comments if it is off."""
    lines = [f"- {format_yaml(rule, on_one_line=True)}" for rule in row.rules]
    if not lines:
        lines = [f"{row.name}, not translated: {row.cells['TYPE']}, {row.condition}"]
    if row.is_on:
        return [f"  {line}" for line in lines]
    return [f"  # {flatten_to_line(line)}" for line in lines]


def _describe_renamed_columns(tables: dict[Unit, AttributeTable]) -> list[str]:
    """A note for each column whose name in the bank does not follow from its header."""
    notes = []
    for unit, table in tables.items():
        for column in table.columns:
            if column.name not in ("stimulus", column_name(column.header)):
                notes.append(
                    f"The {unit} attribute {column.header} is called {column.name} "
                    "in the bank and the spec."
                )
    return notes


def _describe_next_step(folder: Path, has_stimuli_file: bool) -> str:
    """What the user is to do after the import, with the command that assembles a form."""
    options = {"--bank": "bank.csv"}
    if has_stimuli_file:
        options["--stimuli"] = "stimuli.csv"
    options["--spec"] = "spec.yaml"
    options["--lock"] = "form.lock.json"
    return (
        "TestDesign's files hold no objective: edit the one at the end of spec.yaml. Then run\n\n"
        f"  {command('testform assemble', options, folder)}"
    )
