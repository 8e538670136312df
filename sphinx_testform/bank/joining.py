"""Stacks and joins the rows of several files by id."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sphinx_testform import limits
from sphinx_testform.bank.cell_values import Values
from sphinx_testform.bank.columns import Source
from sphinx_testform.bank.findings import Findings, quoted
from sphinx_testform.bank.keys import key_letters
from sphinx_testform.bank.parameters import model_named
from sphinx_testform.bank.values import shown
from sphinx_testform.errors import Location


@dataclass(slots=True)
class Part:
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
    parts: list[Part]

    def origin(self, *names: str) -> Part:
        """The row that gave the first of these columns to be filled."""
        if len(self.parts) > 1:
            for name in names:
                for part in self.parts:
                    if name in part.cells:
                        return part
        return self.parts[0]

    def case(self, name: str, detail: str = "") -> str:
        """The record as a warning about one of its columns lists it."""
        return f"{self.cells['id']} ({detail}{'; ' if detail else ''}{self.origin(name).location})"


def join(
    sources: Sequence[Source], typed: Sequence[Mapping[str, Values]], findings: Findings
) -> dict[str, Record]:
    records: dict[str, Record] = {}
    for source, columns in zip(sources, typed, strict=True):
        names = sorted(columns)
        for index, row in enumerate(zip(*(columns[name] for name in names), strict=True)):
            cells = dict(zip(names, row, strict=True))
            if None in row:
                cells = {name: value for name, value in cells.items() if value is not None}
            part, id_ = Part(source, index, cells), cells.get("id")
            if not isinstance(id_, str):
                if cells:
                    findings.refuse(part.place, "there is no id. Give one, or remove the row.")
            elif len(id_) > limits.ID_CHARACTERS or "\n" in id_:
                findings.refuse(
                    part.place, f"an id is one line of up to {limits.ID_CHARACTERS} characters."
                )
            elif id_ in records:
                _merge(records[id_], part, findings)
            else:
                records[id_] = Record(cells, [part])
    if len(sources) > 1:
        _warn_of_near_ids(records, findings)
    return records


def _merge(record: Record, part: Part, findings: Findings) -> None:
    if record.parts[-1].source is part.source:
        findings.refuse(
            part.place,
            f"duplicate id, also in {record.parts[-1].location}. Give each its own, or remove one.",
        )
        return
    for name in sorted(part.cells.keys() & record.cells.keys()):
        mine, theirs = part.cells[name], record.cells[name]
        if mine != theirs and _meaning(name, mine) != _meaning(name, theirs):
            findings.refuse(
                part.place,
                f"the files disagree on {name}: {quoted(shown(mine))} here, but "
                f"{quoted(shown(theirs))} in {record.origin(name).location}. Correct one, "
                "or change the id if these are not the same.",
            )
    record.cells = part.cells | record.cells
    record.parts.append(part)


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
        files = {part.source.table.file for part in first.parts} if others else set()
        for other in others:
            if files.isdisjoint(part.source.table.file for part in other.parts):
                findings.warn(
                    "Ids that differ only in case or zeros are not joined. Spell them alike",
                    f"{first.case('id')} and {other.case('id')}",
                )
