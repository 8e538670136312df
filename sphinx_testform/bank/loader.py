"""Reads bank files into a `Bank`."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from sphinx_testform import limits
from sphinx_testform.bank.cell_values import typed_columns
from sphinx_testform.bank.columns import Source, named_columns
from sphinx_testform.bank.documents import DOCUMENT_SUFFIXES, read_document
from sphinx_testform.bank.doubts import is_passage, warn_of_doubts, warn_of_unprinted_stimuli
from sphinx_testform.bank.findings import Findings, quoted
from sphinx_testform.bank.headers import Renaming, usual_name
from sphinx_testform.bank.items import ItemMaker, make_stimuli
from sphinx_testform.bank.joining import Record, join
from sphinx_testform.bank.model import Bank, Markup, Stimulus, Unit
from sphinx_testform.bank.reserved import ReservedColumns
from sphinx_testform.bank.stock_options import with_stock_options
from sphinx_testform.bank.table import Table
from sphinx_testform.bank.table_reader import read_table
from sphinx_testform.errors import MOST_PROBLEMS_SHOWN, InputError, listing, suggestion
from sphinx_testform.files import shown_path
from sphinx_testform.spec.bank_format import BankFormat


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles; searching them for cycles adds a third."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_bank(
    files: Sequence[Path],
    stimuli: Sequence[Path] = (),
    *,
    markup: Markup = "text",
    bank_format: BankFormat | None = None,
    project: Path | None = None,
) -> Bank:
    """The bank that the files hold together. One `InputError` lists all that is wrong.

    A path such as `items.xlsx#Grade 5` picks a sheet.
    """
    findings = Findings()
    reader = _FileReader(bank_format or BankFormat.model_construct(), findings)
    reader.read(files, "item")
    reader.read(stimuli, "stimulus")
    reader.check_renaming()
    records, columns = reader.records("item"), reader.columns("item")
    if len(records) > limits.ITEMS:
        raise InputError(f"The bank has {len(records):,} items. It may have {limits.ITEMS:,}.")
    if not records and not findings.problems:
        where = listing(map(shown_path, files)) or "No bank file is given"
        raise InputError(f"{where}: the bank has no items.")
    reserved = ReservedColumns([*reader.sources["item"], *reader.sources["stimulus"]], findings)
    maker = ItemMaker(records, columns, reader.format.keys, reserved, findings)
    items = {id_: maker.item(record) for id_, record in records.items()}
    passages = make_stimuli(reader.records("stimulus"), reserved, findings)
    if not stimuli and not passages:
        passages = _groups(records, findings)
    elif reader.read_all:
        _check_stimuli(records, passages, findings)
    findings.raise_problems()
    warn_of_doubts(items, records, columns, findings)
    warn_of_unprinted_stimuli(items, passages, findings)
    empty = frozenset(columns.difference(*(item.cells for item in items.values())))
    return Bank(with_stock_options(items), passages, markup, project, empty, findings.warnings)


class _FileReader:
    def __init__(self, bank_format: BankFormat, findings: Findings) -> None:
        self.format = bank_format
        self.findings = findings
        self.renaming = Renaming(bank_format.columns)
        self.sources: dict[Unit, list[Source]] = {"item": [], "stimulus": []}
        self.read_all = True
        self._seen: set[tuple[Path, Unit]] = set()

    def read(self, paths: Sequence[Path], unit: Unit) -> None:
        for path in paths:
            try:
                for holds, table in self._tables(path, unit):
                    folder = path.parent.resolve()
                    source = named_columns(table, holds, folder, self.renaming, self.findings)
                    self.sources[holds].append(source)
            except InputError as error:
                self.findings.problems.extend(error.problems)
                self.read_all = False

    def check_renaming(self) -> None:
        for header in sorted(self.renaming.unused) if self.read_all else ():
            self.findings.problems.append(
                f'The spec\'s "bank: columns" names {quoted(header)}, but no file has that header.'
                f"{suggestion(header, self.renaming.seen) or ' Correct or remove it.'}"
            )

    def columns(self, unit: Unit) -> set[str]:
        return {name for source in self.sources[unit] for name in source.columns}

    def records(self, unit: Unit) -> dict[str, Record]:
        sources = self.sources[unit]
        typed = typed_columns(sources, self.format.decimal, self.findings)
        return join(sources, typed, self.findings)

    def _tables(self, path: Path, unit: Unit) -> list[tuple[Unit, Table]]:
        def is_header(row: Sequence[str]) -> bool:
            return any(usual_name(self.renaming.renamed(cell), unit) == "id" for cell in row)

        if (path.resolve(), unit) in self._seen:
            return []
        self._seen.add((path.resolve(), unit))
        if path.suffix.lower() in DOCUMENT_SUFFIXES:
            return read_document(path, unit, self.format.encoding, self.findings)
        table = read_table(
            path,
            sheet=self.format.sheet if unit == "item" else None,
            encoding=self.format.encoding,
            is_header=is_header,
            findings=self.findings,
        )
        return [(unit, table)]


def _groups(records: Mapping[str, Record], findings: Findings) -> dict[str, Stimulus]:
    """With no stimuli given, the stimulus column only groups items."""
    groups: dict[str, Stimulus] = {}
    for record in records.values():
        id_ = record.cells.get("stimulus")
        if id_ is None or id_ in groups:
            continue
        origin = record.origin("stimulus")
        groups[id_] = Stimulus(id_, "", None, {"id": id_}, origin.location, origin.source.folder)
        if is_passage(id_):
            findings.refuse(
                origin.place,
                f"stimulus is {quoted(id_)}, which is a text and would not be printed. "
                "Move it to a stimuli file, and give its id here.",
            )
    return groups


def _check_stimuli(
    records: Mapping[str, Record], stimuli: Mapping[str, Stimulus], findings: Findings
) -> None:
    for record in records.values():
        id_ = record.cells.get("stimulus")
        if id_ is not None and id_ not in stimuli:
            # A search of every id for every row would make a wrong file slow to refuse.
            is_shown = len(findings.problems) < MOST_PROBLEMS_SHOWN
            findings.refuse(
                record.origin("stimulus").place,
                f"there is no stimulus {quoted(id_)}. Add it to the stimuli, or correct the id."
                f"{suggestion(id_, stimuli) if is_shown else ''}",
            )
