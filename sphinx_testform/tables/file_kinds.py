"""Tells a file's format by its content, and says what to do with one that we do not read."""

import io
import re
import zipfile
from pathlib import PurePath
from typing import Literal

from sphinx_testform.common.errors import InputError

Workbook = Literal["XLSX", "XLS", "ODS"]

_AS_SHEET = "Export its table as XLSX or CSV"
_AS_ROWS = (
    "Put its questions in a spreadsheet, a row each, under the headers Question, Option A, "
    "Option B, … and Key; or save them as Aiken text, for testform import aiken"
)
_FROM_R = (
    "Export it from R/exams with exams2moodle() or exams2qti21(), and bring that in with "
    "testform import"
)
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# A member that only this kind of archive has.
_ARCHIVES = {
    "word/document.xml": ("a Word document (DOCX)", _AS_ROWS),
    "ppt/presentation.xml": ("a PowerPoint presentation", _AS_ROWS),
    "xl/workbook.bin": ("a binary workbook (XLSB)", _AS_SHEET),
    "Index/Document.iwa": ("a Numbers or Pages document", _AS_SHEET),
    "imsmanifest.xml": ("a QTI package", "Bring it in with testform import qti"),
    "moodle_backup.xml": ("a Moodle backup", "Export Moodle XML, for testform import moodle"),
    "content.xml": ("an OpenDocument text (ODT) or presentation", _AS_ROWS),
}
_STARTS = {
    rb"%PDF-": ("a PDF", _AS_ROWS),
    rb"\{\\rtf": ("an RTF document", _AS_ROWS),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|RD[AX]\d\n": (
        "a compressed file or R data",
        "Unpack it, or export its table as CSV",
    ),
    rb"PAR1[^ -~]|ARROW1\0": ("a Parquet or Arrow file", _AS_SHEET),
    rb"SQLite format|....Standard (?:Jet|ACE) DB": ("a database", _AS_SHEET),
    rb"\$FL[23]@|<stata_dta>": ("an SPSS or Stata file", _AS_SHEET),
    rb"\x89PNG|\xff\xd8\xff": ("a picture", _AS_ROWS),
}
_TEXTS = {
    r'\A\s*(?:\[\s*)?\{\s*"': ("JSON", "End its name in .json, or .jsonl for JSON Lines"),
    r"\A\s*<.*?<quiz\b": ("Moodle XML", "Bring it in with testform import moodle"),
    r"\A\s*<.*?(?:<questestinterop|imsqti|<assessmentItem|<qti-)": (
        "QTI",
        "Bring it in with testform import qti",
    ),
    r"\A\s*<[?!a-z]": ("HTML or XML", "Open it in a spreadsheet, and save it as XLSX or CSV"),
    r"^(?:%% *\\)?ex(?:type|solution)[:{]": ("an R/exams exercise (Rmd or Rnw)", _FROM_R),
    r"^\\(?:documentclass|begin\{|question\b)": ("a LaTeX document", _AS_ROWS),
    r"^A[.)] [^\n]*\n(?:[^\n]*\n){1,12}?ANSWER: ?[A-J]": (
        "Aiken text",
        "Bring it in with testform import aiken",
    ),
    r"^::[^\n]*::|\{\s*(?:[=~][^{}]*|TRUE|FALSE|T|F)\}[ \t]*$": (
        "GIFT text",
        "Bring it in with testform import gift",
    ),
}
_SUFFIXES = {
    **dict.fromkeys((".rmd", ".rnw", ".qmd"), ("R Markdown (Rmd) or its kin", _FROM_R)),
    **dict.fromkeys((".md", ".rst", ".tex"), ("a document and not a table", _AS_ROWS)),
    ".gsheet": ("only a link to a Google sheet", "Download the sheet as XLSX or CSV"),
}
_SAMPLE_CHARACTERS = 20_000


def workbook_kind(raw: bytes, file: str) -> Workbook | None:
    """None for what may be text. Any other format is refused by name."""
    if raw.startswith(_OLD_OFFICE):
        if "WordDocument".encode("utf-16-le") in raw and not _has_stream(raw, "Workbook"):
            raise _refusal(file, "a Word document (DOC)", _AS_ROWS)
        if _has_stream(raw, "Workbook") or _has_stream(raw, "Book"):
            return "XLS"
        raise InputError(
            f"{file}: this is an old Office file, or has a password. Save it as plain XLSX or CSV."
        )
    if raw.startswith(b"PK\x03\x04"):
        return _archive_kind(raw, file)
    for start, (name, advice) in _STARTS.items():
        if re.match(start, raw, re.DOTALL):
            raise _refusal(file, name, advice)
    return None


def _has_stream(raw: bytes, name: str) -> bool:
    return f"{name}\0".encode("utf-16-le") in raw


def _archive_kind(raw: bytes, file: str) -> Workbook:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            members = set(archive.namelist())
            media_type = archive.open("mimetype").read(100) if "mimetype" in members else b""
    except Exception:  # The workbook's reader says what is wrong with a damaged archive.
        return "ODS" if b"opendocument" in raw[:200] else "XLSX"
    if b"spreadsheet" in media_type:
        return "ODS"
    for member, (name, advice) in _ARCHIVES.items():
        if member in members:
            raise _refusal(file, name, advice)
    if "[Content_Types].xml" not in members:
        raise _refusal(file, "a ZIP archive", "Unpack it, and name the files in it")
    return "XLSX"


def refuse_other_text(text: str, file: str) -> None:
    """For text in which no table was found."""
    for pattern, (name, advice) in _TEXTS.items():
        if re.search(pattern, text[:_SAMPLE_CHARACTERS], re.DOTALL | re.MULTILINE):
            raise _refusal(file, name, advice)
    if (suffix := PurePath(file).suffix.lower()) in _SUFFIXES:
        raise _refusal(file, *_SUFFIXES[suffix])


def _refusal(file: str, name: str, advice: str) -> InputError:
    return InputError(f"{file}: this is {name}, which is not read as it is. {advice}.")
