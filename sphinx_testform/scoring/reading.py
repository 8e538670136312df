"""Finds the files of responses, and hands each to its reader."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.scoring.attempts import enter_attempts
from sphinx_testform.scoring.outputs import OutputFolder
from sphinx_testform.scoring.records import (
    Attempt,
    is_attempt_header,
    read_json_attempts,
    read_table_attempts,
)
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.tables import CandidateTable, is_candidates_header
from sphinx_testform.tables.decoding import read_text
from sphinx_testform.tables.reader import read_table

_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
# Hidden files, and those that Excel keeps beside an open workbook.
_IGNORED_PREFIXES = (".", "~$")


def find_files(paths: Sequence[Path], output_folder: OutputFolder) -> Iterator[Path]:
    """The files to read, less scoring's own outputs. A folder stands for the data files in it."""
    for path in paths:
        files = [path]
        if path.is_dir():
            files = [file for file in sorted(path.iterdir()) if _is_data_file(file)]
        yield from (file for file in files if not output_folder.is_output(file))


def _is_data_file(path: Path) -> bool:
    has_known_suffix = path.suffix.lower() in _JSON_SUFFIXES + _TABLE_SUFFIXES
    return has_known_suffix and not path.name.startswith(_IGNORED_PREFIXES)


def read_files(files: Sequence[Path], response_set: ResponseSet) -> None:
    """Enter what each file holds. One that cannot be read does not stop the others.

    Attempts wait for the last file, since copies of one may be in several. Tables of marks come
    after that, since they add to sittings that other files hold.
    """
    findings = response_set.findings
    attempts: list[Attempt] = []
    mark_tables: list[CandidateTable] = []
    for path in dict.fromkeys(files):
        try:
            if path.suffix.lower() in _JSON_SUFFIXES:
                attempts += read_json_attempts(read_text(path), format_path(path), findings)
                continue
            table = read_table(path, is_header=_is_header, findings=findings, exact=True)
            if is_attempt_header(table.headers):
                attempts += read_table_attempts(table)
                continue
            candidate_table = CandidateTable(table, response_set)
            if candidate_table.has_responses:
                candidate_table.enter_responses()
            else:
                mark_tables.append(candidate_table)
        except InputError as error:
            for problem in error.problems:
                findings.refuse(None, problem)
    enter_attempts(attempts, response_set)
    for mark_table in mark_tables:
        mark_table.enter_marks()


def _is_header(row: Sequence[str]) -> bool:
    return is_attempt_header(row) or is_candidates_header(row)
