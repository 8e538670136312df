"""Stacks and joins the rows of several files by id."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from types import NoneType
from typing import Any

from sphinx_testform.bank.columns.cell_values import TypedColumn
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.bank.fields.parameters import parse_model_name
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.common.values import format_value
from sphinx_testform.items.key_letters import parse_key_letters
from sphinx_testform.tables.reader import split_sheet


@dataclass(slots=True)
class SourceRow:
    """One file's row for an id. `cells` has its filled cells, by column name.

    `rank` is the file's place in the spec's `prefer`, where the lowest wins.
    """

    source: Source
    index: int
    cells: dict[str, Any]
    rank: int

    @property
    def location(self) -> Location:
        """The file and the number of the row."""
        return self.source.table.location(self.index)

    @property
    def description(self) -> str:
        """The row as a message names it: its location and its id."""
        return self.source.describe_row(self.index)


@dataclass(slots=True)
class Record:
    """The joined cells of one id, and the rows that they came from, the most preferred first."""

    cells: dict[str, Any]
    rows: list[SourceRow]

    @property
    def type_word(self) -> str:
        """Its `response_type` cell in small letters, whether or not that names a type."""
        return _read_type_word(self.cells)

    def find_origin(self, *names: str) -> SourceRow:
        """The row that gave the first of these columns to be filled, or else the first row."""
        if len(self.rows) > 1:  # Most records have one row, and need no search.
            for name in names:
                for row in self.rows:
                    if name in row.cells:
                        return row
        return self.rows[0]

    def describe(self, name: str, detail: str = "") -> str:
        """The record as a warning about a column lists it: `Q2 (b = 12; bank.csv, row 3)`."""
        location = self.find_origin(name).location
        if detail:
            return f"{self.cells['id']} ({detail}; {location})"
        return f"{self.cells['id']} ({location})"


def join_rows(
    sources: Sequence[Source],
    typed_columns: Sequence[Mapping[str, TypedColumn]],
    prefer: Sequence[str],
    findings: Findings,
) -> dict[str, Record]:
    """The record of each id, in the order of the files and their rows.

    `typed_columns` has the values of each source. `prefer` names the files that win where files
    disagree.
    """
    # A source cannot be hashed, so it goes by its identity.
    ranks = {id(source): _rank_source(source, prefer) for source in sources}
    pairs = zip(sources, typed_columns, strict=True)
    preferred_first = sorted(pairs, key=lambda pair: ranks[id(pair[0])])

    records: dict[str, Record] = {}
    for source, columns in preferred_first:
        for row in _iterate_rows(source, columns, ranks[id(source)]):
            id_ = row.cells.get("id")
            if not isinstance(id_, str):
                if row.cells:
                    findings.refuse(row.description, "there is no id. Give one, or remove the row.")
            elif len(id_) > limits.ID_CHARACTERS or "\n" in id_:
                findings.refuse(
                    row.description,
                    f"an id is one line of up to {limits.ID_CHARACTERS} characters.",
                )
            elif id_ in records:
                _merge_row(records[id_], row, findings)
            else:
                records[id_] = Record(row.cells, [row])
    if len(sources) > 1:
        _warn_of_similar_ids(records, findings)
    if prefer:
        return _restore_file_order(records, typed_columns)
    return records


def _iterate_rows(
    source: Source, columns: Mapping[str, TypedColumn], rank: int
) -> Iterator[SourceRow]:
    """Yield each row of a source, with its filled cells in the order of their names."""
    names = sorted(columns)
    rows = zip(*(columns[name] for name in names), strict=True)
    full_rows = map(dict, map(zip, repeat(names), rows))
    names_with_gaps = [name for name in names if NoneType in set(map(type, columns[name]))]
    for index, cells in enumerate(full_rows):
        for name in names_with_gaps:
            if cells[name] is None:
                cells = {name: value for name, value in cells.items() if value is not None}
                break
        yield SourceRow(source, index, cells, rank)


def _restore_file_order(
    records: Mapping[str, Record], typed_columns: Sequence[Mapping[str, TypedColumn]]
) -> dict[str, Record]:
    """The records in the order in which the files first list their ids."""
    ordered_records = {}
    for columns in typed_columns:
        for id_ in columns["id"]:
            if isinstance(id_, str) and id_ in records:
                ordered_records[id_] = records[id_]
    return ordered_records


def is_source_named(source: Source, name: str) -> bool:
    """Whether a name in the spec's `prefer` means this source.

    A name is the end of the file's path, and may have wildcards or name a sheet.
    """
    file, sheet = split_sheet(source.path)
    if not sheet:
        sheet = source.table.file.rpartition("#")[2]
    name_parts = [part for part in Path(name).parts if part != ".."]
    ending, named_sheet = split_sheet(Path(*name_parts))
    if not ending.name:
        return False
    if named_sheet and named_sheet.casefold() != sheet.casefold():
        return False
    full_path = file.absolute()
    has_ending = full_path.parts[-len(ending.parts) :] == ending.parts
    return has_ending or full_path.match(str(ending))


def _rank_source(source: Source, prefer: Sequence[str]) -> int:
    """The place of a source in `prefer`. All that it does not name share the last place."""
    for rank, name in enumerate(prefer):
        if is_source_named(source, name):
            return rank
    return len(prefer)


def _merge_row(record: Record, row: SourceRow, findings: Findings) -> None:
    """Add a row to the record of its id, whose cells win.

    A second row from one file is refused, and so is a disagreement between files of equal rank.
    """
    last_row = record.rows[-1]
    if last_row.source is row.source:
        findings.refuse(
            row.description,
            f"duplicate id, also in {last_row.location}. Give each its own, or remove one.",
        )
        return
    type_word = record.type_word or _read_type_word(row.cells)
    for name in sorted(row.cells.keys() & record.cells.keys()):
        new_value, old_value = row.cells[name], record.cells[name]
        if new_value == old_value:
            continue
        if _normalize(name, new_value, type_word) == _normalize(name, old_value, type_word):
            continue
        old_row = record.find_origin(name)
        if old_row.rank == row.rank:
            findings.refuse(
                row.description,
                f"the files disagree on {name}: {quote(format_value(new_value))} here, but "
                f"{quote(format_value(old_value))} in {old_row.location}. Correct one, "
                f"change the id if these are not the same, "
                f"or set {cite_setting('prefer: [FILE]')}.",
            )
    record.cells = row.cells | record.cells
    record.rows.append(row)


def _read_type_word(cells: Mapping[str, Any]) -> str:
    return format_value(cells.get("response_type")).casefold()


def _normalize(name: str, value: Any, type_word: str) -> Any:
    """A cell in its standard spelling, so that the keys `c, a` and `AC` agree."""
    if name == "key":
        return parse_key_letters(value, type_word) or value
    if name == "model":
        return parse_model_name(value) or value
    return value


def _warn_of_similar_ids(records: Mapping[str, Record], findings: Findings) -> None:
    """Warn of ids in different files that differ only in case or zeros.

    A spreadsheet turns 007 into 7, and the two files then fail to join.
    """
    records_by_spelling: dict[str, list[Record]] = defaultdict(list)
    for id_, record in records.items():
        spelling = id_.casefold().removesuffix(".0").lstrip("0")
        records_by_spelling[spelling].append(record)
    for first_record, *similar_records in records_by_spelling.values():
        for record in similar_records:
            if _list_files(first_record).isdisjoint(_list_files(record)):
                findings.warn(
                    Kind.SIMILAR_IDS,
                    "Ids that differ only in case or zeros are not joined. Spell them alike",
                    f"{first_record.describe('id')} and {record.describe('id')}",
                )


def _list_files(record: Record) -> set[str]:
    return {row.source.table.file for row in record.rows}
