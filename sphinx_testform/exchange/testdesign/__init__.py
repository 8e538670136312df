"""Imports the files of the R package TestDesign as a bank and a spec."""

from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import counted
from sphinx_testform.common.values import column_name
from sphinx_testform.common.yaml_reader import read_yaml
from sphinx_testform.exchange.destination import deliver, read_back, staging_folder
from sphinx_testform.exchange.summary import ImportSummary, command, one_line, saved_lists
from sphinx_testform.exchange.testdesign.attributes import (
    Attribute,
    AttributeTable,
    read_attributes,
)
from sphinx_testform.exchange.testdesign.constraints import Translation
from sphinx_testform.exchange.testdesign.pool import Calibration, read_pool
from sphinx_testform.exchange.testdesign.sheets import read_sheet
from sphinx_testform.exchange.yaml_writer import yaml_text
from sphinx_testform.items.bank import Unit
from sphinx_testform.spec.reader import parse_spec
from sphinx_testform.tables.csv_writer import csv_text

_OBJECTIVE = """\
# TestDesign keeps the objective in R code, so it is not in the imported files. Edit this one to
# match your createStaticTestConfig(). It is MAXINFO with target_location = c(-1, 0, 1); if you
# gave no target_location, TestDesign used c(-1.2, 0, 1.2).
objectives:
  - {goal: maximize, of: information, theta: [-1, 0, 1]}
"""


def import_testdesign(
    pool: Path, attributes: Path, constraints: Path, stimuli: Path | None, to: Path
) -> ImportSummary:
    items = read_pool(read_sheet(pool, "item pool", "ID", "MODEL"))
    described = read_sheet(attributes, "item attributes file", "ID")
    extra = [id_ for id_ in described.by_id() if id_ not in items]
    notes = [f"Not in the pool, so not in the bank: {', '.join(extra)}."] if extra else []
    columns = _columns(read_attributes(described.only(items)), stimuli)
    sheet = read_sheet(constraints, "constraints file", "TYPE", "WHAT", "CONDITION")
    translation = Translation(sheet, columns)
    texts = {"bank.csv": _bank(items, columns), "spec.yaml": _spec(translation)}
    if stimuli:
        texts["stimuli.csv"] = _stimuli(columns["stimulus"])
    parse_spec(read_yaml(texts["spec.yaml"], "the spec"), f"the spec made from {sheet.file}")
    files = {name: text.encode() for name, text in texts.items()}
    with staging_folder(files) as folder:
        bank = read_back(folder, "bank.csv", "stimuli.csv" if stimuli else None)
    notes += [*_renamings(columns), *translation.notes]
    files |= saved_lists((), notes, constraints)
    deliver(files, to)
    sets = f", {counted(len(bank.sets), 'stimulus', 'stimuli')}" if bank.sets else ""
    options = {"--bank": "bank.csv"} | ({"--stimuli": "stimuli.csv"} if stimuli else {})
    options |= {"--spec": "spec.yaml", "--lock": "form.lock.json"}
    return ImportSummary(
        to,
        f"{counted(len(items), 'item')}{sets} and {counted(len(sheet.rows), 'constraint')}",
        tuple(files),
        (),
        tuple(notes),
        "TestDesign's files hold no objective: edit the one at the end of spec.yaml. Then run\n\n"
        f"  {command('testform assemble', options, to)}",
    )


def _columns(items: AttributeTable, stimuli: Path | None) -> dict[Unit, AttributeTable]:
    sets = items.find("STID").cells if items.has("STID") else {}
    if stimuli and not sets:
        raise InputError(f"{items.file}: no item has an STID. Add them, or give no stimuli file.")
    if not sets:
        return {"item": items}
    ids = {id_: id_ for id_ in sets.values()}
    if stimuli is None:
        bare = AttributeTable(
            "without --stimuli, a stimulus", (Attribute("STID", "stimulus", ids),)
        )
        return {"item": items, "stimulus": bare}
    sheet = read_sheet(stimuli, "stimulus attributes file", "STID").only(ids)
    taken = {column.name for column in items.columns}
    return {"item": items, "stimulus": read_attributes(sheet, taken)}


def _bank(items: dict[str, Calibration], columns: dict[Unit, AttributeTable]) -> str:
    """Each item also carries its stimulus's attributes, so that the bank can stand alone."""
    used = {name for calibration in items.values() for name in calibration} - {"model"}
    parameters = ["model", *sorted(used, key=lambda name: (len(name), name))]
    cells = {column.name: column.cells for column in columns["item"].columns}
    del cells["id"]
    for column in columns["stimulus"].columns if "stimulus" in columns else ():
        sets = cells["stimulus"].items()
        cells.setdefault(column.name, {id_: column.cells.get(each, "") for id_, each in sets})
    rows = (
        [id_, *map(calibration.get, parameters), *(column.get(id_) for column in cells.values())]
        for id_, calibration in items.items()
    )
    return csv_text([["id", *parameters, *cells], *rows])


def _stimuli(stimuli: AttributeTable) -> str:
    others = [column for column in stimuli.columns if column.name != "stimulus"]
    ids = stimuli.find("STID").cells
    rows = ([id_, *(column.cells.get(id_) for column in others)] for id_ in ids)
    return csv_text([["id", *(column.name for column in others)], *rows])


def _spec(translation: Translation) -> str:
    lines = [
        "delivery: computer",
        f"length: {translation.length}  # {one_line(translation.length_name)}",
        "irt_scale: 1.0  # TestDesign's parameters are on the logistic metric.",
        "rules:",
    ]
    for row in translation.constraints:
        rules = [f"- {yaml_text(rule, on_one_line=True)}" for rule in row.rules]
        as_typed = f"{row.name}, not translated: {row.cells['TYPE']}, {row.condition}"
        lines += [
            f"  {rule}" if row.is_on else f"  # {one_line(rule)}" for rule in rules or [as_typed]
        ]
    return "\n".join([*lines, _OBJECTIVE])


def _renamings(columns: dict[Unit, AttributeTable]) -> list[str]:
    return [
        f"The {unit} attribute {column.header} is called {column.name} in the bank and the spec."
        for unit, attributes in columns.items()
        for column in attributes.columns
        if column.name not in ("stimulus", column_name(column.header))
    ]
