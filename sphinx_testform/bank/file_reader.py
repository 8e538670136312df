"""Reads the files of a bank, whatever their formats, into named columns."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from sphinx_testform.bank.columns.cell_values import convert_columns
from sphinx_testform.bank.columns.headers import Renaming, find_usual_name, score_header_row
from sphinx_testform.bank.columns.joining import Record, is_source_named, join_rows
from sphinx_testform.bank.columns.made_ids import NO_IDS_WARNING, make_ids
from sphinx_testform.bank.columns.option_columns import spread_option_lists
from sphinx_testform.bank.columns.source import Source, build_source
from sphinx_testform.bank.documents import DOCUMENT_SUFFIXES, read_document
from sphinx_testform.bank.format import BankFormat
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import join_names, quote, suggest_name
from sphinx_testform.items.bank import Unit
from sphinx_testform.tables.reader import read_table
from sphinx_testform.tables.table import SourceTable


class BankFileReader:
    """A reader that gathers the tables of a bank's files, and notes their faults in `findings`.

    With `as_first_release`, it finds headers and lists of options as that release did.
    With `joins_lists`, it takes a list in a YAML or JSON file for one text.
    With `ignores_marking`, it flattens `partial_credit` there as it does any other field.
    """

    def __init__(
        self,
        bank_format: BankFormat | None,
        findings: Findings,
        as_first_release: bool = False,
        joins_lists: bool = False,
        ignores_marking: bool = False,
    ) -> None:
        self.format = bank_format or BankFormat.model_construct()
        self.renaming = Renaming(self.format.columns)
        self.has_read_every_file = True
        self.sources_without_ids: list[Source] = []
        self._findings = findings
        self._as_first_release = as_first_release
        self._joins_lists = joins_lists
        self._ignores_marking = ignores_marking
        self._sources: dict[Unit, list[Source]] = {"item": [], "stimulus": []}
        self._item_ids: set[str] = set()
        self._made_id_counts: Counter[str] = Counter()
        self._files_seen: set[tuple[Path, Unit]] = set()

    @property
    def all_sources(self) -> list[Source]:
        """The sources of items, then those of stimuli."""
        return [*self._sources["item"], *self._sources["stimulus"]]

    @property
    def item_columns(self) -> set[str]:
        """The names of the columns that any source of items has."""
        return {name for source in self._sources["item"] for name in source.columns}

    def read_files(self, paths: Sequence[Path], unit: Unit) -> None:
        """Read files of items or of stimuli. One that cannot be read does not stop the others."""
        for path in paths:
            try:
                for table_unit, table in self._read_tables(path, unit):
                    self._add_source(table, table_unit, path)
            except InputError as error:
                for problem in error.problems:
                    self._findings.refuse(None, problem)
                self.has_read_every_file = False
            if len(self._item_ids) > limits.ITEMS:
                raise InputError(
                    f"The bank has {len(self._item_ids):,} items by the end of "
                    f"{format_path(path)}. It may have {limits.ITEMS:,}."
                )

    def check_settings(self) -> None:
        """Refuse settings of the spec that name a file or a header that the bank lacks."""
        if not self.has_read_every_file:
            return  # What they name may be in a file that could not be read.
        sources = self.all_sources
        for name in self.format.prefer:
            if not any(is_source_named(source, name) for source in sources):
                self._findings.refuse(
                    None,
                    f'The spec\'s "bank: prefer" names {quote(name)}, which is not among the '
                    f"bank's files: {join_names(source.table.file for source in sources)}. Add it "
                    "to them, or correct the name.",
                )
        columns = {name for source in sources for name in source.columns}
        for name in self.format.lists:
            if name not in columns:
                advice = suggest_name(name, columns) or " Correct or remove it."
                self._findings.refuse(
                    None,
                    f'The spec\'s "bank: lists" names {quote(name)}, but no file has that column.'
                    f"{advice}",
                )
        for header in sorted(self.renaming.unused_headers):
            advice = suggest_name(header, self.renaming.seen_headers) or " Correct or remove it."
            self._findings.refuse(
                None,
                f'The spec\'s "bank: columns" names {quote(header)}, but no file has that header.'
                f"{advice}",
            )

    def join_records(self, unit: Unit) -> dict[str, Record]:
        """The records of the items or stimuli that have been read, by id."""
        sources = self._sources[unit]
        typed_columns = convert_columns(sources, self.format, self._findings, self._joins_lists)
        return join_rows(sources, typed_columns, self.format.prefer, self._findings)

    def _read_tables(self, path: Path, unit: Unit) -> list[tuple[Unit, SourceTable]]:
        """The tables in a file, each with the unit of its rows. No file is read twice."""

        def score_row(row: Sequence[str]) -> int:
            names = [find_usual_name(self.renaming.rename(cell), unit) for cell in row]
            if self._as_first_release:  # It read no table without ids.
                return int("id" in names)
            return score_header_row(names)

        file_and_unit = (path.resolve(), unit)
        if file_and_unit in self._files_seen:
            return []
        self._files_seen.add(file_and_unit)
        if path.suffix.lower() in DOCUMENT_SUFFIXES:
            return read_document(
                path,
                unit,
                self.format.encoding,
                self.renaming,
                self._findings,
                self._ignores_marking,
            )
        table = read_table(
            path,
            sheet=self.format.sheet if unit == "item" else None,
            encoding=self.format.encoding,
            is_header=score_row,
            findings=self._findings,
        )
        return [(unit, table)]

    def _add_source(self, table: SourceTable, unit: Unit, path: Path) -> None:
        """Name the columns of a table, and keep it for joining."""
        source = build_source(table, unit, path, self.renaming, self._findings)
        if unit == "item":
            spread_option_lists(source, self._findings, self._as_first_release)
            if not any(source.columns["id"]) and any(source.columns.get("stem", ())):
                self._give_ids(source)
            self._item_ids.update(filter(None, source.columns["id"]))
        self._sources[unit].append(source)

    def _give_ids(self, source: Source) -> None:
        """Fill the empty id column of a source with ids that are made from its text."""
        source.columns["id"] = make_ids(source.columns, self._made_id_counts)
        self.sources_without_ids.append(source)
        self._clear_rows_without_text(source)
        self._findings.warn(Kind.GENERATED_IDS, NO_IDS_WARNING, source.table.file)

    def _clear_rows_without_text(self, source: Source) -> None:
        """Empty the rows that got no id, such as a chapter's heading or a bare row number."""
        ids = source.columns["id"]
        if all(ids):
            return
        for index, id_ in enumerate(ids):
            if not id_:
                self._findings.warn(
                    Kind.GENERATED_IDS,
                    "Rows with no question are not read",
                    source.describe_row(index),
                )
        for name, cells in source.columns.items():
            source.columns[name] = [
                cell if id_ else "" for id_, cell in zip(ids, cells, strict=True)
            ]
