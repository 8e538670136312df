"""One of TestDesign's tables, with its headers in capitals."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing
from sphinx_testform.common.values import column_name
from sphinx_testform.tables.reader import read_table

Cells = dict[str, str]


@dataclass(frozen=True)
class InputTable:
    file: str
    headers: list[str]
    rows: list[tuple[Location, Cells]]
    id_header: str
    has_decimal_commas: bool

    def by_id(self) -> dict[str, Cells]:
        rows: dict[str, Cells] = {}
        problems = []
        for place, cells in self.rows:
            id_ = cells[self.id_header]
            if not id_:
                problems.append(f"{place}: {self.id_header} is empty. Fill it in.")
            elif rows.setdefault(id_, cells) is not cells:
                problems.append(f"{place}: {id_} is listed twice. Keep one row.")
        if problems:
            raise InputError(*problems)
        return rows

    def only(self, ids: Collection[str]) -> "InputTable":
        """The rows of these ids, which must all be there."""
        rows = self.by_id()
        if lacking := [id_ for id_ in ids if id_ not in rows]:
            raise InputError(f"{self.file}: there is no row for {listing(lacking)}. Add them.")
        return replace(self, rows=[row for row in self.rows if row[1][self.id_header] in ids])


def read_sheet(path: Path, holds: str, *needed: str) -> InputTable:
    """`needed` are the headers that it must have, that of its ids first."""
    table = read_table(path, is_header=lambda row: needed[0] in map(str.upper, row))
    headers = [header.upper() for header in table.headers]
    if lacking := [header for header in needed if header not in headers]:
        raise InputError(
            f"{table.file}: TestDesign's {holds} has the columns {', '.join(needed)}, "
            f"and this lacks {listing(lacking)}. Check that it is the right file."
        )
    if twice := [name for name, uses in Counter(filter(None, headers)).items() if uses > 1]:
        raise InputError(f"{table.file}: two columns are headed {listing(twice)}. Rename one.")
    # R writes row numbers first, with no header.
    if not all(map(column_name, headers[1:])):
        raise InputError(f"{table.file}: a filled column has no header. Give it one.")
    rows = [
        (table.location(index), dict(zip(headers, map(str, row), strict=True)))
        for index, row in enumerate(table.rows)
    ]
    named = [header for header in headers if column_name(header)]
    return InputTable(table.file, named, rows, needed[0], table.delimiter == ";")
