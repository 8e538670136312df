"""Reads a table from CSV, TSV or XLSX."""

from pathlib import Path

from sphinx_testform.bank.decoding import decode_text, read_bytes
from sphinx_testform.bank.delimited import read_delimited
from sphinx_testform.bank.findings import Findings
from sphinx_testform.bank.table import HeaderTest, Table
from sphinx_testform.errors import InputError
from sphinx_testform.files import shown_path

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """`items.xlsx#Grade 5` as the file and its sheet. A file's own name may hold a `#` too."""
    for suffix in (".xlsx#", ".xlsm#"):
        if (found := path.name.lower().find(suffix)) >= 0:
            end = found + len(suffix)
            return path.with_name(path.name[: end - 1]), path.name[end:] or None
    return path, None


def read_table(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    is_header: HeaderTest | None = None,
    findings: Findings | None = None,
) -> Table:
    """Headers and rows as cleaned text. `is_header` helps to find the header under a title.

    Bad rows are left out and noted in `findings`; without those they raise `InputError`.
    """
    path, own_sheet = split_sheet(path)
    file, raw = shown_path(path), read_bytes(path)
    found = findings or Findings()
    if raw.startswith(_OLD_OFFICE):
        raise InputError(
            f"{file}: this is an old Office file, or has a password. Save it as plain XLSX or CSV."
        )
    if raw.startswith(_ZIP):
        from sphinx_testform.bank.workbook import read_workbook

        table = read_workbook(raw, file, own_sheet or sheet, is_header, found)
    else:
        table = read_delimited(decode_text(raw, file, encoding, findings), file, is_header, found)
    if findings is None:
        found.raise_problems()
    return table
