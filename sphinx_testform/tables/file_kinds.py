"""Tells a file's format by its content, and says what to do with one that we do not read."""

import io
import re
import zipfile
from pathlib import PurePath
from typing import Literal

from sphinx_testform.common.errors import InputError

WorkbookFormat = Literal["XLSX", "XLS", "ODS"]

_EXPORT_SHEET = "Export its table as XLSX or CSV"
_PUT_IN_ROWS = (
    "Put its questions in a spreadsheet, a row each, under the headers Question, Option A, "
    "Option B, … and Key; or save them as Aiken text, for testform import aiken"
)
_EXPORT_FROM_R = (
    "Export it from R/exams with exams2moodle() or exams2qti21(), and bring that in with "
    "testform import"
)
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"

# Each of the four tables below gives the name of a format that we do not read, and what to do.
# Archives, by a member that only this kind has.
_FORMATS_BY_MEMBER = {
    "word/document.xml": ("a Word document (DOCX)", _PUT_IN_ROWS),
    "ppt/presentation.xml": ("a PowerPoint presentation", _PUT_IN_ROWS),
    "xl/workbook.bin": ("a binary workbook (XLSB)", _EXPORT_SHEET),
    "Index/Document.iwa": ("a Numbers or Pages document", _EXPORT_SHEET),
    "imsmanifest.xml": ("a QTI package", "Bring it in with testform import qti"),
    "moodle_backup.xml": ("a Moodle backup", "Export Moodle XML, for testform import moodle"),
    "content.xml": ("an OpenDocument text (ODT) or presentation", _PUT_IN_ROWS),
}
# Binary files, by a pattern for their first bytes.
_FORMATS_BY_SIGNATURE = {
    rb"%PDF-": ("a PDF", _PUT_IN_ROWS),
    rb"\{\\rtf": ("an RTF document", _PUT_IN_ROWS),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|RD[AX]\d\n": (
        "a compressed file or R data",
        "Unpack it, or export its table as CSV",
    ),
    # A table may start with a column called PAR1, so a tab or a line end does not count.
    rb"PAR1[^\t\r\n -~]|ARROW1\0": ("a Parquet or Arrow file", _EXPORT_SHEET),
    rb"SQLite format|....Standard (?:Jet|ACE) DB": ("a database", _EXPORT_SHEET),
    rb"\$FL[23]@|<stata_dta>": ("an SPSS or Stata file", _EXPORT_SHEET),
    rb"\x89PNG|\xff\xd8\xff": ("a picture", _PUT_IN_ROWS),
}
# Text files, by a pattern for something that they hold. The first that matches wins.
_FORMATS_BY_TEXT = {
    # {"id": …  or  [{"id": …
    r'\A\s*(?:\[\s*)?\{\s*"': ("JSON", "End its name in .json, or .jsonl for JSON Lines"),
    r"\A\s*<.*?<quiz\b": ("Moodle XML", "Bring it in with testform import moodle"),
    r"\A\s*<.*?(?:<questestinterop|imsqti|<assessmentItem|<qti-)": (
        "QTI",
        "Bring it in with testform import qti",
    ),
    r"\A\s*<[?!a-z]": ("HTML or XML", "Open it in a spreadsheet, and save it as XLSX or CSV"),
    # extype: schoice  or  %% \exsolution{0100}
    r"^(?:%% *\\)?ex(?:type|solution)[:{]": ("an R/exams exercise (Rmd or Rnw)", _EXPORT_FROM_R),
    r"^\\(?:documentclass|begin\{|question\b)": ("a LaTeX document", _PUT_IN_ROWS),
    # "A. …", and a few lines below it "ANSWER: B"
    r"^A[.)] [^\n]*\n(?:[^\n]*\n){1,12}?ANSWER: ?[A-J]": (
        "Aiken text",
        "Bring it in with testform import aiken",
    ),
    # A ::title::, or answers in braces at the end of a line: {=right ~wrong} or {TRUE}
    r"^::[^\n]*::|\{\s*(?:[=~][^{}]*|TRUE|FALSE|T|F)\}[ \t]*$": (
        "GIFT text",
        "Bring it in with testform import gift",
    ),
}
# Text files that only their name gives away.
_FORMATS_BY_SUFFIX = {
    **dict.fromkeys((".rmd", ".rnw", ".qmd"), ("R Markdown (Rmd) or its kin", _EXPORT_FROM_R)),
    **dict.fromkeys((".md", ".rst", ".tex"), ("a document and not a table", _PUT_IN_ROWS)),
    ".gsheet": ("only a link to a Google sheet", "Download the sheet as XLSX or CSV"),
}
_SAMPLE_CHARACTERS = 20_000
_MEDIA_TYPE_BYTES = 100
# An OpenDocument file has its media type, uncompressed, within so many bytes of its start.
_ARCHIVE_HEAD_BYTES = 200


def detect_workbook_format(raw: bytes, file: str) -> WorkbookFormat | None:
    """The format of a workbook, or None for what may be text. Any other is refused by name."""
    if raw.startswith(_OLD_OFFICE_SIGNATURE):
        return _detect_old_office_format(raw, file)
    if raw.startswith(_ZIP_SIGNATURE):
        return _detect_archive_format(raw, file)
    for signature, (name, advice) in _FORMATS_BY_SIGNATURE.items():
        if re.match(signature, raw, re.DOTALL):
            raise _make_format_error(file, name, advice)
    return None


def _detect_old_office_format(raw: bytes, file: str) -> WorkbookFormat:
    """XLS, if that is what a file in Office's old container holds. All else is refused."""
    if "WordDocument".encode("utf-16-le") in raw and not _has_stream(raw, "Workbook"):
        raise _make_format_error(file, "a Word document (DOC)", _PUT_IN_ROWS)
    if _has_stream(raw, "Workbook") or _has_stream(raw, "Book"):
        return "XLS"
    raise InputError(
        f"{file}: this is an old Office file, or has a password. Save it as plain XLSX or CSV."
    )


def _has_stream(raw: bytes, name: str) -> bool:
    """Whether a file in Office's old container names a stream, which is a part of it."""
    return f"{name}\0".encode("utf-16-le") in raw


def _detect_archive_format(raw: bytes, file: str) -> WorkbookFormat:
    """ODS or XLSX, whichever a ZIP archive is. Any other archive is refused."""
    media_type = b""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            members = set(archive.namelist())
            if "mimetype" in members:
                media_type = archive.open("mimetype").read(_MEDIA_TYPE_BYTES)
    except Exception:  # The workbook's reader says what is wrong with a damaged archive.
        return "ODS" if b"opendocument" in raw[:_ARCHIVE_HEAD_BYTES] else "XLSX"
    if b"spreadsheet" in media_type:
        return "ODS"
    for member, (name, advice) in _FORMATS_BY_MEMBER.items():
        if member in members:
            raise _make_format_error(file, name, advice)
    if "[Content_Types].xml" not in members:
        raise _make_format_error(file, "a ZIP archive", "Unpack it, and name the files in it")
    return "XLSX"


def refuse_other_text_formats(text: str, file: str) -> None:
    """Refuse text that is in another known format. Call this only if no table was found in it."""
    sample = text[:_SAMPLE_CHARACTERS]
    for pattern, (name, advice) in _FORMATS_BY_TEXT.items():
        if re.search(pattern, sample, re.DOTALL | re.MULTILINE):
            raise _make_format_error(file, name, advice)
    suffix = PurePath(file).suffix.lower()
    if suffix in _FORMATS_BY_SUFFIX:
        name, advice = _FORMATS_BY_SUFFIX[suffix]
        raise _make_format_error(file, name, advice)


def _make_format_error(file: str, name: str, advice: str) -> InputError:
    return InputError(f"{file}: this is {name}, which is not read as it is. {advice}.")
