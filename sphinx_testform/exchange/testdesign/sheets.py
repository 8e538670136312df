"""Reads one of TestDesign's tables, with its headers in capitals."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names
from sphinx_testform.common.values import column_name
from sphinx_testform.tables.reader import read_table

# The cells of one row, by header.
Cells = dict[str, str]


@dataclass(frozen=True)
class InputTable:
    """One of TestDesign's files: the pool, the attributes of items or stimuli, or the constraints.

    A file with semicolons between its cells is taken to have decimal commas.
    """

    file: str
    headers: list[str]
    rows: list[tuple[Location, Cells]]
    id_header: str
    has_decimal_commas: bool

    def index_by_id(self) -> dict[str, Cells]:
        """The rows by their ids. Empty and repeated ids are refused."""
        rows_by_id: dict[str, Cells] = {}
        findings = Findings()
        for location, cells in self.rows:
            id_ = cells[self.id_header]
            if not id_:
                findings.refuse(location, f"{self.id_header} is empty. Fill it in.")
            elif id_ in rows_by_id:
                findings.refuse(location, f"{id_} is listed twice. Keep one row.")
            else:
                rows_by_id[id_] = cells
        findings.raise_problems()
        return rows_by_id

    def select(self, ids: Collection[str]) -> "InputTable":
        """The table with only the rows of these ids, which must all be there."""
        rows_by_id = self.index_by_id()
        if missing := [id_ for id_ in ids if id_ not in rows_by_id]:
            raise InputError(f"{self.file}: there is no row for {join_names(missing)}. Add them.")
        rows = [(location, cells) for location, cells in self.rows if cells[self.id_header] in ids]
        return replace(self, rows=rows)


def read_sheet(path: Path, description: str, *required_headers: str) -> InputTable:
    """The table in a file, which must have the required headers, that of its ids first.

    The description names the file in messages, as "item pool" does.
    """
    id_header = required_headers[0]

    def is_header(row: Sequence[str]) -> bool:
        return any(cell.upper() == id_header for cell in row)

    table = read_table(path, is_header=is_header)
    headers = [header.upper() for header in table.headers]
    if missing := [header for header in required_headers if header not in headers]:
        raise InputError(
            f"{table.file}: TestDesign's {description} has the columns "
            f"{', '.join(required_headers)}, and this lacks {join_names(missing)}. "
            "Check that it is the right file."
        )
    header_counts = Counter(header for header in headers if header)
    if repeated := [header for header, count in header_counts.items() if count > 1]:
        raise InputError(
            f"{table.file}: two columns are headed {join_names(repeated)}. Rename one."
        )
    # R writes row numbers first, with no header.
    if not all(column_name(header) for header in headers[1:]):
        raise InputError(f"{table.file}: a filled column has no header. Give it one.")
    rows = []
    for index, row in enumerate(table.rows):
        plain_cells = map(str, row)  # A workbook's cells are of subclasses.
        rows.append((table.location(index), dict(zip(headers, plain_cells, strict=True))))
    named_headers = [header for header in headers if column_name(header)]
    has_decimal_commas = table.delimiter == ";"
    return InputTable(table.file, named_headers, rows, id_header, has_decimal_commas)
