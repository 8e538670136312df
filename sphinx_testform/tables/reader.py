"""Reads a table from a delimited text or a workbook."""

import re
from pathlib import Path

from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.files import format_path
from sphinx_testform.tables.decoding import decode_text, read_bytes
from sphinx_testform.tables.delimited import read_delimited
from sphinx_testform.tables.file_kinds import WorkbookFormat, detect_workbook_format
from sphinx_testform.tables.table import ColumnChooser, HeaderTest, SourceTable
from sphinx_testform.tables.workbooks.sheets import SheetOpener, read_workbook

# A workbook's name with a sheet after it: items.xlsx#Grade 5
_NAME_WITH_SHEET = re.compile(
    r"(?P<file>.*?\.(?:xls[xm]?|ods))#(?P<sheet>.*)", re.IGNORECASE | re.DOTALL
)


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """The file and the sheet that a path such as `items.xlsx#Grade 5` names.

    The sheet is None if the path names none. A file's own name may hold a `#` too.
    """
    match = _NAME_WITH_SHEET.fullmatch(path.name)
    if match is None:
        return path, None
    return path.with_name(match["file"]), match["sheet"] or None


def read_table(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    is_header: HeaderTest | None = None,
    findings: Findings | None = None,
    exact: bool = False,
    choose_columns: ColumnChooser | None = None,
) -> SourceTable:
    """The headers and rows of a file, as cleaned text.

    A sheet that the path names wins over `sheet`. The test `is_header` helps to find the header
    under a title. Bad rows are left out and noted in `findings`; without those they raise
    `InputError`. With `exact`, the spaces that a cell starts or ends with can be had from
    `as_typed`. In delimited text, `choose_columns` saves the time and memory of unused columns.
    """
    path, sheet_in_path = split_sheet(path)
    file = format_path(path)
    raw = read_bytes(path)
    row_findings = findings or Findings()
    if workbook_format := detect_workbook_format(raw, file):
        open_sheets = _import_sheet_opener(workbook_format)
        sheet = sheet_in_path or sheet
        table = read_workbook(
            open_sheets, raw, file, sheet, is_header, row_findings, workbook_format
        )
    else:
        text = decode_text(raw, file, encoding, findings)
        del raw  # Frees the memory of a large file before its rows are built.
        table = read_delimited(text, file, is_header, row_findings, exact, choose_columns)
    if findings is None:
        row_findings.raise_problems()
    return table


def _import_sheet_opener(workbook_format: WorkbookFormat) -> SheetOpener:
    """The function that opens workbooks of one format.

    It is imported only here, because each library is slow to import and most banks need none.
    """
    if workbook_format == "XLS":
        from sphinx_testform.tables.workbooks.xls import open_xls_sheets

        return open_xls_sheets
    if workbook_format == "ODS":
        from sphinx_testform.tables.workbooks.ods import open_ods_sheets

        return open_ods_sheets
    from sphinx_testform.tables.workbooks.xlsx import open_xlsx_sheets

    return open_xlsx_sheets
