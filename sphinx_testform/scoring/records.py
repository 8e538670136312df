"""Reads the records of attempts that the computer form downloads as CSV, or posts as JSON."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sphinx_testform.common.diagnostics import Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.values import column_name
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.tables.table import SourceTable

# It starts the header of each field that a candidate fills in, as in `candidate: Name`.
_CANDIDATE_FIELD = "candidate:"
# The columns that, with the candidate's fields, tell one attempt from another.
_ATTEMPT_COLUMNS = ("test", "form", "fingerprint", "attempt")
# What a marker may call the column that they add, in order of preference.
_MARK_COLUMNS = ("marks", "mark", "points")
# The form puts an apostrophe before what a spreadsheet would run as a formula. It does so after a
# semicolon too, as in `a;'=1`, since some spreadsheets split cells there.
_INNER_GUARD = re.compile(r""";'(?="?\s*[-+=@])""")
_BETWEEN_RECORDS = re.compile(r"[\s,]*")
# Numbers are padded with zeros to this width, so that they sort as text.
_SORTING_WIDTH = 9


class RecordedAnswer(NamedTuple):
    """One answer of an attempt. Its fields are named as they are in the record."""

    position: str
    part: str
    item: str
    response: str
    bank_response: str
    marks: str


@dataclass(frozen=True)
class Attempt:
    """One candidate's attempt as it was recorded, before it is checked against a form.

    `candidate` has the value of each field that they filled in.
    """

    source: Location
    test: str
    form: str
    fingerprint: str
    id: str
    candidate: tuple[str, ...]
    entries: tuple[RecordedAnswer, ...]

    def sort_entries(self) -> list[RecordedAnswer]:
        """Its entries by position, and then by part."""
        return sorted(self.entries, key=_pad_place)


def _pad_place(entry: RecordedAnswer) -> tuple[str, str]:
    return entry.position.zfill(_SORTING_WIDTH), entry.part.zfill(_SORTING_WIDTH)


def is_attempt_header(headers: Sequence[str]) -> bool:
    """Whether these are the headers of the computer form's download."""
    return {"position", "response"} <= set(map(column_name, headers))


def read_table_attempts(table: SourceTable) -> Iterator[Attempt]:
    """The attempts in a table with a row for each answer. It may hold several downloads."""
    columns = _index_columns(table.headers)
    candidate_columns = _find_candidate_columns(table.headers, columns)

    def identify_attempt(row: list[str]) -> tuple[str, ...]:
        candidate = [row[column] for column in candidate_columns]
        return (*_pick_cells(row, columns, _ATTEMPT_COLUMNS), *candidate)

    by_attempt = group_pairs((identify_attempt(row), index) for index, row in enumerate(table.rows))
    for (test, form, fingerprint, attempt_id, *candidate), indexes in by_attempt.items():
        entries = (_read_table_entry(table.rows[index], columns) for index in indexes)
        yield Attempt(
            source=table.location(indexes[0]),
            test=test,
            form=form,
            fingerprint=fingerprint,
            id=attempt_id,
            candidate=tuple(map(_remove_guards, candidate)),
            # The same download may have been pasted in twice.
            entries=tuple(dict.fromkeys(entries)),
        )


def _index_columns(headers: Sequence[str]) -> dict[str, int]:
    """The index of each column by its name. Any column of marks goes by `marks`."""
    columns = {column_name(header): index for index, header in enumerate(headers)}
    for name in _MARK_COLUMNS:
        if name in columns:
            columns["marks"] = columns[name]
            break
    return columns


def _find_candidate_columns(headers: Sequence[str], columns: Mapping[str, int]) -> list[int]:
    """The columns of the candidate's fields, or else the one called `candidate`."""
    fields = [index for index, header in enumerate(headers) if header.startswith(_CANDIDATE_FIELD)]
    if not fields and "candidate" in columns:
        return [columns["candidate"]]
    return fields


def _pick_cells(row: list[str], columns: Mapping[str, int], names: Iterable[str]) -> list[str]:
    """A row's cells in the named columns. A column that the table lacks gives an empty one."""
    return [row[columns[name]] if name in columns else "" for name in names]


def _read_table_entry(row: list[str], columns: Mapping[str, int]) -> RecordedAnswer:
    entry = RecordedAnswer(*_pick_cells(row, columns, RecordedAnswer._fields))
    # A fast path, which also keeps what a workbook's cell knows of its type.
    if ";'" not in entry.response:
        return entry
    return entry._replace(response=_remove_guards(entry.response))


def _remove_guards(cell: str) -> str:
    return _INNER_GUARD.sub(";", cell)


def read_json_attempts(text: str, file: str, findings: Findings) -> Iterator[Attempt]:
    """The attempts in a file that holds one record, a list of them, or one after another."""
    for number, record in enumerate(_parse_records(text, file), 1):
        source = Location(file, number, "entry")
        if not _is_record(record):
            findings.refuse(None, f'{source}: this is not a record with a list of "responses".')
            continue
        candidate = record.get("candidate")
        fields = candidate.values() if isinstance(candidate, dict) else [candidate]
        yield Attempt(
            source=source,
            test=_to_text(record.get("test")),
            form=_to_text(record.get("form")),
            fingerprint=_to_text(record.get("fingerprint")),
            id=_to_text(record.get("attempt")),
            candidate=tuple(map(_to_text, fields)),
            entries=tuple(map(_read_json_entry, record["responses"])),
        )


def _parse_records(text: str, file: str) -> Iterator[Any]:
    """Each JSON value in a text, with lists taken apart. Numbers keep their spelling, as text."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    start = _skip_separators(text, 0)
    while start < len(text):
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            where = Location(file, error.lineno)
            raise InputError(f"{where}: not valid JSON ({error.msg}).") from None
        except RecursionError:
            raise InputError(f"{file}: this JSON is nested too deeply.") from None
        if isinstance(value, list):
            yield from value
        else:
            yield value
        start = _skip_separators(text, end)


def _skip_separators(text: str, start: int) -> int:
    separators = _BETWEEN_RECORDS.match(text, start)
    return separators.end() if separators else start


def _is_record(value: object) -> bool:
    if not isinstance(value, dict):
        return False
    entries = value.get("responses")
    return isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)


def _read_json_entry(entry: dict[str, object]) -> RecordedAnswer:
    values = map(entry.get, RecordedAnswer._fields)
    return RecordedAnswer._make(map(_to_text, values))


def _to_text(value: object) -> str:
    """A JSON value as the text of a cell."""
    if value is None:
        return ""
    text = value if isinstance(value, str) else json.dumps(value)
    if not text.isascii():
        # A browser can post half of an emoji, which no file can hold.
        text = text.encode(errors="replace").decode()
    return text.strip()
