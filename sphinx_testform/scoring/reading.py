"""Finds the files of responses, and hands each to its reader."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.scoring.attempts import enter_attempts
from sphinx_testform.scoring.fixed_width import read_fixed_width
from sphinx_testform.scoring.headers import choose_columns, is_candidates_header, rename_header
from sphinx_testform.scoring.outputs import OutputFolder
from sphinx_testform.scoring.overrides import describe_overrides
from sphinx_testform.scoring.records import (
    Attempt,
    is_attempt_header,
    read_json_attempts,
    read_table_attempts,
)
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.scanner_points import enter_scanner_points
from sphinx_testform.scoring.special_rows import drop_key_sheets
from sphinx_testform.scoring.tables import CandidateTable
from sphinx_testform.tables.decoding import decode_text, read_bytes, read_text
from sphinx_testform.tables.file_kinds import detect_workbook_format
from sphinx_testform.tables.reader import read_table
from sphinx_testform.tables.table import DELIMITER_NAMES, HeaderTest, SourceTable

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
# These hold fixed-width text, unless they have a header.
_TEXT_SUFFIXES = (".dat", ".sdf", ".txt", ".prn", ".asc")
# Hidden files, and those that Excel keeps beside an open workbook.
_IGNORED_PREFIXES = (".", "~$")


def find_files(
    paths: Sequence[Path], output_folder: OutputFolder, warn: Callable[[str], None]
) -> Iterator[Path]:
    """The files to read, less scoring's own outputs. A folder stands for the data files in it.

    Beside tables, text files may be notes or the scans that the tables came from. So they are
    taken only from a folder that has nothing else, and are otherwise named.
    """
    for path in paths:
        if not path.is_dir():
            if not output_folder.is_output(path):
                yield path
            continue
        files = [
            file
            for file in sorted(path.iterdir())
            if not (file.name.startswith(_IGNORED_PREFIXES) or output_folder.is_output(file))
        ]
        tables = [file for file in files if file.suffix.lower() in _JSON_SUFFIXES + _TABLE_SUFFIXES]
        texts = [file for file in files if file.suffix.lower() in _TEXT_SUFFIXES]
        if tables and texts:
            names = join_names(map(format_path, texts))
            warn(f"text files beside tables are not read. Name any that holds responses: {names}.")
        yield from tables or texts


def read_files(files: Sequence[Path], response_set: ResponseSet) -> None:
    """Enter what each file holds. One that cannot be read does not stop the others.

    Attempts wait for the last file, since copies of one may be in several. Tables of marks come
    after that, since they add to sittings that other files hold. A scanner's points come last,
    and fill only what is still unmarked.
    """
    findings = response_set.findings
    attempts: list[Attempt] = []
    mark_tables: list[CandidateTable] = []
    headers: set[str] = set()
    for path in dict.fromkeys(files):
        with _noting_errors(findings):
            if path.suffix.lower() in _JSON_SUFFIXES:
                attempts += read_json_attempts(read_text(path), format_path(path), findings)
                continue
            table = _read_table(path, response_set)
            if is_attempt_header(table.headers):
                attempts += read_table_attempts(table)
                continue
            headers.update(table.headers)
            candidate_table = CandidateTable(table, response_set)
            if candidate_table.has_responses:
                candidate_table.enter_responses()
            else:
                mark_tables.append(candidate_table)
    enter_attempts(attempts, response_set)
    # A table that gives sittings of its own comes before those that add to them.
    for mark_table in sorted(mark_tables, key=lambda table: not table.has_scanner_points):
        with _noting_errors(findings):
            mark_table.enter_marks()
    response_set.notes += describe_overrides(response_set.cohorts)
    for doubt in enter_scanner_points(response_set.scanner_points):
        response_set.warn(doubt)
    drop_key_sheets(response_set)
    response_set.enter_absentees()
    _check_renamed_headers(headers, response_set)


@contextmanager
def _noting_errors(findings: Findings) -> Iterator[None]:
    """Turn an `InputError` into problems in `findings`."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            findings.refuse(None, problem)


def _read_table(path: Path, response_set: ResponseSet) -> SourceTable:
    """The table in a workbook, in delimited text or in fixed-width text."""
    settings = response_set.edition.spec.responses
    findings = response_set.findings

    def is_header(row: Sequence[str]) -> bool:
        return is_attempt_header(row) or is_candidates_header(row, settings.columns)

    suffix = path.suffix.lower()
    if suffix in _TEXT_SUFFIXES or (
        settings.fields and suffix not in _TABLE_SUFFIXES and path.is_file()
    ):
        raw, file = read_bytes(path), format_path(path)
        if not detect_workbook_format(raw, file):
            text = decode_text(raw, file, None, findings)
            if not _has_header(text, is_header):
                return read_fixed_width(text, file, response_set)
    chooser = partial(choose_columns, columns=settings.columns)
    return read_table(
        path, is_header=is_header, findings=findings, exact=True, choose_columns=chooser
    )


def _has_header(text: str, is_header: HeaderTest) -> bool:
    """Whether one of a text's first lines is the header of a delimited table."""
    most_lines = limits.ROWS_ABOVE_HEADER + 2
    return any(
        is_header([cell.strip('" ') for cell in line.split(delimiter)])
        for line in text.split("\n", most_lines)[:most_lines]
        for delimiter in DELIMITER_NAMES
        if delimiter in line
    )


def _check_renamed_headers(headers: set[str], response_set: ResponseSet) -> None:
    """Warn of each header in the spec that none of the tables has, as it may be mistyped."""
    for written, name in response_set.edition.spec.responses.columns.items():
        if headers and not any(rename_header(header, {written: name}) for header in headers):
            response_set.warn("no file has these headers of responses.columns", quote(written))
