"""Reads bank files into a `Bank`.

Each file becomes a table with named columns (`file_reader.py`). Its cells are given types, and the
rows of all files are joined by id (`columns/`). Each joined row becomes an item or a stimulus
(`fields/`). A bank with no faults is then searched for likely mistakes (`doubts.py`).
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sphinx_testform.bank.calibrations.reader import ParameterReader
from sphinx_testform.bank.columns.headers import find_usual_name, is_text_column
from sphinx_testform.bank.columns.reserved import ReservedColumns
from sphinx_testform.bank.doubts import warn_of_item_doubts, warn_of_unprinted_stimuli
from sphinx_testform.bank.fields.items import ItemMaker
from sphinx_testform.bank.fields.stimuli import check_stimulus_ids, make_groups, make_stimuli
from sphinx_testform.bank.file_reader import BankFileReader
from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import join_names
from sphinx_testform.items.bank import Bank, Markup
from sphinx_testform.items.number_keys import spell_key
from sphinx_testform.items.responses import RESPONSE_TYPES
from sphinx_testform.items.shuffling.stock_options import mark_stock_options
from sphinx_testform.tables.numbers import spell_full_value
from sphinx_testform.tables.table import SheetNumber, as_displayed


@contextmanager
def pause_garbage_collector() -> Iterator[None]:
    """Pause Python's collector of reference cycles.

    Reading makes many objects and no cycles, and searching them adds a third to its time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():
                # This makes every object old, or the next collection would search them all.
                gc.freeze()
                gc.unfreeze()
            gc.enable()


@pause_garbage_collector()
def read_bank(
    files: Sequence[Path],
    stimuli: Sequence[Path] = (),
    *,
    markup: Markup = "text",
    bank_format: BankFormat | None = None,
    project: Path | None = None,
    as_first_release: bool = False,
    prefers_own_parameters: bool = False,
    joins_lists: bool = False,
    ignores_marking: bool = False,
) -> Bank:
    """The bank that the files hold together. One `InputError` lists all that is wrong.

    A path such as `items.xlsx#Grade 5` picks a sheet. With `as_first_release`, the columns that
    have gained a meaning since that release are mere attributes. With `prefers_own_parameters`,
    so are IRT parameters under other programs' headers, unless the bank cannot be read so.
    With `joins_lists`, a list in a YAML or JSON file is one text. With `ignores_marking`,
    `partial_credit` and the other marking columns are mere attributes.
    """
    findings = Findings()
    ignores_marking = ignores_marking or as_first_release
    reader = BankFileReader(bank_format, findings, as_first_release, joins_lists, ignores_marking)
    reader.read_files(files, "item")
    reader.read_files(stimuli, "stimulus")
    reader.check_settings()

    records = reader.join_records("item")
    if not records and not findings.problems:
        where = join_names(map(format_path, files)) or "No bank file is given"
        raise InputError(f"{where}: the bank has no items.")
    columns = reader.item_columns
    reserved = ReservedColumns(
        [] if as_first_release else reader.all_sources, findings, ignores_marking
    )
    parameter_reader = ParameterReader(
        records, columns, findings, prefers_own_parameters or as_first_release
    )
    maker = ItemMaker(records, columns, reader.format, markup, reserved, parameter_reader, findings)
    items = {}
    for bank_order, (id_, record) in enumerate(records.items(), 1):
        items[id_] = maker.make_item(record, bank_order)

    stimuli_by_id = make_stimuli(reader.join_records("stimulus"), reserved, findings)
    if not stimuli and not stimuli_by_id:
        stimuli_by_id = make_groups(records, findings)
    elif reader.has_read_every_file:
        check_stimulus_ids(records, stimuli_by_id, findings)
    findings.raise_problems()

    warn_of_item_doubts(items, records, columns, findings)
    warn_of_unprinted_stimuli(items, stimuli_by_id, findings)
    empty_columns = frozenset(columns.difference(*(item.cells for item in items.values())))
    items = mark_stock_options(items)
    return Bank(
        items=items,
        stimuli=stimuli_by_id,
        markup=markup,
        project=project,
        empty_columns=empty_columns,
        warnings=findings.warnings,
        conventions=reader.format.conventions,
        mistyped_columns=frozenset(reserved.mistyped),
        calibration=parameter_reader.calibration,
    )


def read_rows_with_ids(path: Path, bank_format: BankFormat | None = None) -> list[list[str]]:
    """The rows of a file that has no ids, header first, with the ids made for them in front."""
    findings = Findings()
    reader = BankFileReader(bank_format, findings)
    reader.read_files([path], "item")
    findings.raise_problems()
    if not reader.sources_without_ids:
        raise InputError(f"{format_path(path)}: its items have ids already.")
    (source,) = reader.sources_without_ids

    headers = source.table.headers
    names = [find_usual_name(reader.renaming.rename(header), "item") for header in headers]
    # Text is written as its cell shows it, and any other number keeps all its digits.
    holds_text = [
        is_text_column(name) or name == "key" or name not in source.columns for name in names
    ]
    kept_indexes = [index for index, name in enumerate(names) if name != "id"]
    header_row = ["id", *(headers[index] for index in kept_indexes)]
    rows = [header_row]
    for id_, row in zip(source.columns["id"], source.table.rows, strict=True):
        if not id_:
            rows.append([""] * len(header_row))
            continue
        new_row = [id_]
        response_type = RESPONSE_TYPES.get(
            dict(zip(names, row, strict=False)).get("response_type", "").casefold()
        )
        is_number = response_type is not None and response_type.is_numeric
        for index in kept_indexes:
            cell = row[index]
            if is_number and names[index] == "key" and isinstance(cell, SheetNumber):
                new_row.append(spell_key(spell_full_value(cell), reader.format.decimal or "."))
            else:
                new_row.append(as_displayed(cell) if holds_text[index] else cell)
        rows.append(new_row)
    return rows
