"""Reads bank files into a `Bank`."""

import gc
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from sphinx_testform.bank.columns.cell_values import typed_columns
from sphinx_testform.bank.columns.headers import Renaming, header_fit, is_text, usual_name
from sphinx_testform.bank.columns.joining import Record, is_named, join
from sphinx_testform.bank.columns.made_ids import NO_IDS, made_ids
from sphinx_testform.bank.columns.reserved import ReservedColumns
from sphinx_testform.bank.columns.source import Source, named_columns, spread_option_lists
from sphinx_testform.bank.documents import DOCUMENT_SUFFIXES, read_document
from sphinx_testform.bank.doubts import is_passage, warn_of_doubts, warn_of_unprinted_stimuli
from sphinx_testform.bank.fields.items import ItemMaker, make_stimuli
from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import MOST_PROBLEMS_SHOWN, listing, quoted, suggestion
from sphinx_testform.items.bank import Bank, Markup, Unit
from sphinx_testform.items.item import Stimulus
from sphinx_testform.items.shuffling.stock_options import with_stock_options
from sphinx_testform.tables.reader import read_table
from sphinx_testform.tables.table import SourceTable, as_displayed


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles; searching them for cycles adds a third."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def read_bank(
    files: Sequence[Path],
    stimuli: Sequence[Path] = (),
    *,
    markup: Markup = "text",
    bank_format: BankFormat | None = None,
    project: Path | None = None,
    as_first_release: bool = False,
) -> Bank:
    """The bank that the files hold together. One `InputError` lists all that is wrong.

    A path such as `items.xlsx#Grade 5` picks a sheet. With `as_first_release`, the columns that
    have gained a meaning since that release are mere attributes.
    """
    findings = Findings()
    reader = _FileReader(bank_format or BankFormat.model_construct(), findings, as_first_release)
    reader.read(files, "item")
    reader.read(stimuli, "stimulus")
    reader.check_settings()
    records, columns = reader.records("item"), reader.columns("item")
    if not records and not findings.problems:
        where = listing(map(shown_path, files)) or "No bank file is given"
        raise InputError(f"{where}: the bank has no items.")
    sources = [*reader.sources["item"], *reader.sources["stimulus"]]
    reserved = ReservedColumns([] if as_first_release else sources, findings)
    maker = ItemMaker(records, columns, reader.format.keys, reserved, findings)
    items = {id_: maker.item(record, n) for n, (id_, record) in enumerate(records.items(), 1)}
    passages = make_stimuli(reader.records("stimulus"), reserved, findings)
    if not stimuli and not passages:
        passages = _groups(records, findings)
    elif reader.read_all:
        _check_stimuli(records, passages, findings)
    findings.raise_problems()
    warn_of_doubts(items, records, columns, findings)
    warn_of_unprinted_stimuli(items, passages, findings)
    empty = frozenset(columns.difference(*(item.cells for item in items.values())))
    items, conventions = with_stock_options(items), reader.format.conventions
    return Bank(items, passages, markup, project, empty, findings.warnings, conventions)


def rows_with_ids(path: Path, bank_format: BankFormat | None = None) -> list[list[str]]:
    """The table of a file that has no ids, header first, with those made for it in front."""
    findings = Findings()
    reader = _FileReader(bank_format or BankFormat.model_construct(), findings)
    reader.read([path], "item")
    findings.raise_problems()
    if not reader.without_ids:
        raise InputError(f"{shown_path(path)}: its items have ids already.")
    (source,) = reader.without_ids
    headers, renamed = source.table.headers, reader.renaming.renamed
    names = [usual_name(renamed(header), "item") for header in headers]
    # Text is as its cell shows it, and any other number keeps all its digits.
    is_shown = [is_text(name) or name == "key" or name not in source.columns for name in names]
    kept = [index for index, name in enumerate(names) if name != "id"]
    rows = [["id", *(headers[index] for index in kept)]]
    for id_, row in zip(source.columns["id"], source.table.rows, strict=True):
        cells = (as_displayed(row[i]) if is_shown[i] else row[i] for i in kept)
        rows.append([id_, *cells] if id_ else [""] * len(rows[0]))
    return rows


class _FileReader:
    def __init__(
        self, bank_format: BankFormat, findings: Findings, as_first_release: bool = False
    ) -> None:
        self.as_first_release = as_first_release
        self.format = bank_format
        self.findings = findings
        self.renaming = Renaming(bank_format.columns)
        self.sources: dict[Unit, list[Source]] = {"item": [], "stimulus": []}
        self.read_all = True
        self.without_ids: list[Source] = []
        self._ids: set[str] = set()
        self._made_ids: Counter[str] = Counter()
        self._seen: set[tuple[Path, Unit]] = set()

    def read(self, paths: Sequence[Path], unit: Unit) -> None:
        for path in paths:
            try:
                for holds, table in self._tables(path, unit):
                    source = named_columns(table, holds, path, self.renaming, self.findings)
                    if holds == "item":
                        spread_option_lists(source, self.findings, self.as_first_release)
                        self._give_ids(source)
                    self.sources[holds].append(source)
            except InputError as error:
                for problem in error.problems:
                    self.findings.refuse(None, problem)
                self.read_all = False
            if len(self._ids) > limits.ITEMS:
                raise InputError(
                    f"The bank has {len(self._ids):,} items by the end of {shown_path(path)}. "
                    f"It may have {limits.ITEMS:,}."
                )

    def _give_ids(self, source: Source) -> None:
        columns = source.columns
        if not any(columns["id"]) and any(columns.get("stem", ())):
            columns["id"] = made_ids(columns, self._made_ids)
            self.without_ids.append(source)
            self._skip_rows_without_text(source)
            self.findings.warn(Kind.GENERATED_IDS, NO_IDS, source.table.file)
        self._ids.update(filter(None, columns["id"]))

    def _skip_rows_without_text(self, source: Source) -> None:
        """Such as a chapter's heading, or a row that is only numbered."""
        ids = source.columns["id"]
        for index in (index for index, id_ in enumerate(ids) if not id_):
            self.findings.warn(
                Kind.GENERATED_IDS, "Rows with no question are not read", source.place(index)
            )
        for name, cells in source.columns.items() if not all(ids) else ():
            source.columns[name] = [id_ and cell for id_, cell in zip(ids, cells, strict=True)]

    def check_settings(self) -> None:
        sources = [*self.sources["item"], *self.sources["stimulus"]]
        for name in self.format.prefer if self.read_all else ():
            if not any(is_named(source, name) for source in sources):
                self.findings.refuse(
                    None,
                    f'The spec\'s "bank: prefer" names {quoted(name)}, which is not among the '
                    f"bank's files: {listing(source.table.file for source in sources)}. Add it "
                    "to them, or correct the name.",
                )
        for header in sorted(self.renaming.unused) if self.read_all else ():
            self.findings.refuse(
                None,
                f'The spec\'s "bank: columns" names {quoted(header)}, but no file has that header.'
                f"{suggestion(header, self.renaming.seen) or ' Correct or remove it.'}",
            )

    def columns(self, unit: Unit) -> set[str]:
        return {name for source in self.sources[unit] for name in source.columns}

    def records(self, unit: Unit) -> dict[str, Record]:
        sources = self.sources[unit]
        typed = typed_columns(sources, self.format.decimal, self.findings)
        return join(sources, typed, self.format.prefer, self.findings)

    def _tables(self, path: Path, unit: Unit) -> list[tuple[Unit, SourceTable]]:
        def is_header(row: Sequence[str]) -> int:
            names = [usual_name(self.renaming.renamed(cell), unit) for cell in row]
            # The first release read no table without ids.
            return int("id" in names) if self.as_first_release else header_fit(names)

        if (path.resolve(), unit) in self._seen:
            return []
        self._seen.add((path.resolve(), unit))
        if path.suffix.lower() in DOCUMENT_SUFFIXES:
            return read_document(path, unit, self.format.encoding, self.renaming, self.findings)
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
