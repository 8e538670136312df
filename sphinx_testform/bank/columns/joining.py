"""Stacks and joins the rows of several files by id."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sphinx_testform.bank.columns.cell_values import Values
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.bank.fields.keys import key_letters
from sphinx_testform.bank.fields.parameters import model_named
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings, Kind, Location
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.common.values import shown
from sphinx_testform.tables.reader import split_sheet


@dataclass(slots=True)
class SourceRow:
    """One file's row for an id."""

    source: Source
    index: int
    cells: dict[str, Any]

    @property
    def location(self) -> Location:
        return self.source.table.location(self.index)

    @property
    def place(self) -> str:
        return self.source.place(self.index)


@dataclass(slots=True)
class Record:
    """All that the files say about one id."""

    cells: dict[str, Any]
    rows: list[SourceRow]

    def origin(self, *names: str) -> SourceRow:
        """The row that gave the first of these columns to be filled."""
        if len(self.rows) > 1:
            for name in names:
                for row in self.rows:
                    if name in row.cells:
                        return row
        return self.rows[0]

    def case(self, name: str, detail: str = "") -> str:
        """The record as a warning about one of its columns lists it."""
        return f"{self.cells['id']} ({detail}{'; ' if detail else ''}{self.origin(name).location})"


def join(
    sources: Sequence[Source],
    typed: Sequence[Mapping[str, Values]],
    prefer: Sequence[str],
    findings: Findings,
) -> dict[str, Record]:
    """The records, in the order of the files and their rows. `prefer` names the files that win."""
    records: dict[str, Record] = {}
    ranks = {id(source): _rank(source, prefer) for source in sources}
    by_rank = sorted(zip(sources, typed, strict=True), key=lambda pair: ranks[id(pair[0])])
    for source, columns in by_rank:
        names = sorted(columns)
        for index, values in enumerate(zip(*(columns[name] for name in names), strict=True)):
            cells = dict(zip(names, values, strict=True))
            if None in values:
                cells = {name: value for name, value in cells.items() if value is not None}
            row, id_ = SourceRow(source, index, cells), cells.get("id")
            if not isinstance(id_, str):
                if cells:
                    findings.refuse(row.place, "there is no id. Give one, or remove the row.")
            elif len(id_) > limits.ID_CHARACTERS or "\n" in id_:
                findings.refuse(
                    row.place, f"an id is one line of up to {limits.ID_CHARACTERS} characters."
                )
            elif id_ in records:
                _merge(records[id_], row, ranks, findings)
            else:
                records[id_] = Record(cells, [row])
    if len(sources) > 1:
        _warn_of_near_ids(records, findings)
    if prefer:
        listed = (id_ for columns in typed for id_ in columns["id"])
        return {id_: records[id_] for id_ in listed if isinstance(id_, str) and id_ in records}
    return records


def is_named(source: Source, name: str) -> bool:
    """A name is the end of the file's path, and may have wildcards or name a sheet."""
    file, sheet = split_sheet(source.path)
    ending, wanted = split_sheet(Path(*(part for part in Path(name).parts if part != "..")))
    sheet = sheet or source.table.file.rpartition("#")[2]
    if not ending.name or (wanted and wanted.casefold() != sheet.casefold()):
        return False
    return file.absolute().parts[-len(ending.parts) :] == ending.parts or file.absolute().match(
        str(ending)
    )


def _rank(source: Source, prefer: Sequence[str]) -> int:
    return next((rank for rank, name in enumerate(prefer) if is_named(source, name)), len(prefer))


def _merge(record: Record, row: SourceRow, ranks: Mapping[int, int], findings: Findings) -> None:
    if record.rows[-1].source is row.source:
        findings.refuse(
            row.place,
            f"duplicate id, also in {record.rows[-1].location}. Give each its own, or remove one.",
        )
        return
    for name in sorted(row.cells.keys() & record.cells.keys()):
        mine, theirs = row.cells[name], record.cells[name]
        if mine == theirs or _meaning(name, mine) == _meaning(name, theirs):
            continue
        if ranks[id(record.origin(name).source)] == ranks[id(row.source)]:
            findings.refuse(
                row.place,
                f"the files disagree on {name}: {quoted(shown(mine))} here, but "
                f"{quoted(shown(theirs))} in {record.origin(name).location}. Correct one, "
                f"change the id if these are not the same, or set {in_spec('prefer: [FILE]')}.",
            )
    record.cells = row.cells | record.cells
    record.rows.append(row)


def _meaning(name: str, value: Any) -> Any:
    if name == "key":
        return key_letters(value) or value
    return (model_named(value) or value) if name == "model" else value


def _warn_of_near_ids(records: Mapping[str, Record], findings: Findings) -> None:
    """A spreadsheet turns 007 into 7, and the two files then fail to join."""
    alike: dict[str, list[Record]] = defaultdict(list)
    for id_, record in records.items():
        alike[id_.casefold().removesuffix(".0").lstrip("0")].append(record)
    for first, *others in alike.values():
        files = {row.source.table.file for row in first.rows} if others else set()
        for other in others:
            if files.isdisjoint(row.source.table.file for row in other.rows):
                findings.warn(
                    Kind.SIMILAR_IDS,
                    "Ids that differ only in case or zeros are not joined. Spell them alike",
                    f"{first.case('id')} and {other.case('id')}",
                )
