"""Reads a table from a delimited text or a workbook."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.files import shown_path
from sphinx_testform.tables.decoding import decode_text, read_bytes
from sphinx_testform.tables.delimited import read_delimited
from sphinx_testform.tables.file_kinds import Workbook, workbook_kind
from sphinx_testform.tables.table import HeaderTest, SourceTable
from sphinx_testform.tables.workbooks.sheets import Sheet, read_workbook

_SHEET = re.compile(r"(.*?\.(?:xls[xm]?|ods))#(.*)", re.IGNORECASE | re.DOTALL)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """`items.xlsx#Grade 5` as the file and its sheet. A file's own name may hold a `#` too."""
    found = _SHEET.fullmatch(path.name)
    return (path.with_name(found[1]), found[2] or None) if found else (path, None)


def read_table(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    is_header: HeaderTest | None = None,
    findings: Findings | None = None,
    exact: bool = False,
) -> SourceTable:
    """Headers and rows as cleaned text. `is_header` helps to find the header under a title.

    Bad rows are left out and noted in `findings`; without those they raise `InputError`.
    With `exact`, the spaces that a cell starts or ends with can be had from `as_typed`.
    """
    path, own_sheet = split_sheet(path)
    file, raw = shown_path(path), read_bytes(path)
    found = findings or Findings()
    if kind := workbook_kind(raw, file):
        table = read_workbook(_opener(kind), raw, file, own_sheet or sheet, is_header, found, kind)
    else:
        text = decode_text(raw, file, encoding, findings)
        del raw
        table = read_delimited(text, file, is_header, found, exact)
    if findings is None:
        found.raise_problems()
    return table


def _opener(kind: Workbook) -> Callable[[bytes, str], Sequence[Sheet]]:
    """Each library is slow to import, and most banks need none."""
    if kind == "XLS":
        from sphinx_testform.tables.workbooks.xls import xls_sheets

        return xls_sheets
    if kind == "ODS":
        from sphinx_testform.tables.workbooks.ods import ods_sheets

        return ods_sheets
    from sphinx_testform.tables.workbooks.xlsx import xlsx_sheets

    return xlsx_sheets
