"""Reads YAML, JSON and JSON Lines banks into tables."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx_testform.bank.columns.headers import Renaming, find_usual_name
from sphinx_testform.bank.entries import flatten_entry, join_partial_credit
from sphinx_testform.bank.entry_count import has_too_many_entries
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import column_name
from sphinx_testform.common.yaml_reader import YamlList, read_yaml
from sphinx_testform.items.bank import Unit
from sphinx_testform.tables.decoding import read_text
from sphinx_testform.tables.table import SourceTable, check_size, make_size_error

_YAML_SUFFIXES = (".yaml", ".yml")
DOCUMENT_SUFFIXES = (*_YAML_SUFFIXES, ".json", ".jsonl", ".ndjson")
_UNIT_BY_SECTION: dict[str, Unit] = {"items": "item", "stimuli": "stimulus"}
# The start of JSON Lines, whatever the file's suffix: a whole object on one line, then another.
_JSON_LINES_START = re.compile(r"\s*+\{[^\n]*\},?[ \t]*\n\s*+\{")


def read_document(
    path: Path,
    unit: Unit,
    encoding: str | None,
    renaming: Renaming,
    findings: Findings,
    ignores_marking: bool = False,
) -> list[tuple[Unit, SourceTable]]:
    """The tables in a YAML or JSON file, each with the unit of its rows.

    The file is taken to hold `unit`, unless it has sections named `items` or `stimuli`. With
    `ignores_marking`, `partial_credit` is flattened as any other field is.
    """
    file = format_path(path)
    text = read_text(path, encoding, findings)
    if has_too_many_entries(text, limits.ITEMS):
        raise make_size_error(file, limits.ITEMS, "rows")

    counted_in = "line"
    if path.suffix.lower() in _YAML_SUFFIXES:
        document = read_yaml(text, file, findings, most_entries=limits.ITEMS)
    elif _JSON_LINES_START.match(text) or not text.strip():
        document = _parse_json_lines(text, file)
    else:
        document = _parse_json(text, file)
        counted_in = "entry"  # The JSON parser does not tell the lines.

    tables = []
    for section_unit, section in _split_sections(document, unit, file, findings):
        table = _build_table(
            section, section_unit, file, counted_in, renaming, findings, ignores_marking
        )
        tables.append((section_unit, table))
    return tables


def _parse_json_lines(text: str, file: str) -> YamlList:
    """The JSON value on each line that is not empty, in a list that knows their lines."""
    entries = YamlList()
    entries.lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            entries.append(_parse_json(line.strip().removesuffix(","), file, number))
            entries.lines.append(number)
    return entries


def _parse_json(text: str, file: str, first_line: int = 1) -> Any:
    """The value of a JSON text, with its numbers left as they were typed."""

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in pairs:
            if name in fields:
                owner = f" in {quote(str(fields['id']))}" if "id" in fields else ""
                raise InputError(f"{file}: {quote(name)} is given twice{owner}. Keep one.")
            fields[name] = value
        return fields

    try:
        return json.loads(
            text, object_pairs_hook=build_object, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        where = Location(file, first_line - 1 + error.lineno)
        raise InputError(f"{where}: not valid JSON ({error.msg}, column {error.colno}).") from None
    except RecursionError:
        raise InputError(f"{file}: nested more than {limits.YAML_DEPTH} levels deep.") from None


def _split_sections(
    document: Any, unit: Unit, file: str, findings: Findings
) -> list[tuple[Unit, Any]]:
    """The document's `items` and `stimuli`. One that has neither is a single section of `unit`."""
    has_sections = isinstance(document, dict) and any(
        column_name(name) in _UNIT_BY_SECTION for name in document
    )
    if not has_sections:
        return [(unit, document)]
    sections = []
    for name, section in document.items():
        section_unit = _UNIT_BY_SECTION.get(column_name(name))
        if section_unit is not None:
            sections.append((section_unit, section))
        elif isinstance(section, list) and any(isinstance(entry, dict) for entry in section):
            findings.warn(
                Kind.UNREAD_TEXT, 'Only "items" and "stimuli" are read, not', f"{name} ({file})"
            )
    return sections


def _build_table(
    section: Any,
    unit: Unit,
    file: str,
    counted_in: str,
    renaming: Renaming,
    findings: Findings,
    ignores_marking: bool,
) -> SourceTable:
    """A table with a row for each entry of a section. A faulty entry is refused and left out."""
    if isinstance(section, list | dict):
        check_size(file, rows=len(section), columns=1)
    flat_entries: list[dict[str, str]] = []
    numbers: list[int] = []
    for number, filed_id, entry in _iterate_entries(section, unit, file):
        if unit == "item" and not ignores_marking:
            entry = join_partial_credit(entry, renaming.rename)
        try:
            cells = flatten_entry(_encode_renamed_option_lists(entry, renaming), unit, filed_id)
        except Diagnostic as fault:
            problem = _describe_fault(fault, entry, unit, filed_id)
            findings.refuse(Location(file, number, counted_in), problem)
        else:
            flat_entries.append(cells)
            numbers.append(number)

    headers = list(dict.fromkeys(name for cells in flat_entries for name in cells))
    if not headers:
        headers = ["id"]
    check_size(file, len(flat_entries), len(headers))
    rows = [[cells.get(name, "") for name in headers] for cells in flat_entries]
    return SourceTable(file, headers, rows, numbers, counted_in)


def _describe_fault(fault: Diagnostic, entry: Any, unit: Unit, filed_id: str | None) -> str:
    """The text of an entry's fault, after the entry's id if it has one."""
    if filed_id:
        return f"{unit} {filed_id}: {fault}"
    if isinstance(entry, dict) and isinstance(entry.get("id"), str):
        return f"{unit} {entry['id']}: {fault}"
    return str(fault)


def _encode_renamed_option_lists(entry: Any, renaming: Renaming) -> Any:
    """The entry, with JSON text in place of any list that the spec calls the options.

    Such a list must stay a list until its column is renamed, and flattening would join it.
    """
    if not isinstance(entry, dict) or not renaming.option_list_headers:
        return entry
    encoded = dict(entry)
    for name, value in entry.items():
        is_nested = isinstance(value, list | dict)
        if is_nested and renaming.find_spec_header(name) in renaming.option_list_headers:
            encoded[name] = json.dumps(value)
    return encoded


def _iterate_entries(section: Any, unit: Unit, file: str) -> Iterator[tuple[int, str | None, Any]]:
    """Yield each entry's number, the id that it is filed under (or None), and its fields.

    The number is the entry's line or, in JSON, its place. A section is a list of entries, a single
    entry, or a mapping from ids to entries.
    """
    if section is None:
        return
    lines = getattr(section, "lines", None)
    if isinstance(section, list):
        for index, entry in enumerate(section):
            if entry is not None:
                number = lines[index] if lines else index + 1
                yield number, None, entry
    elif not isinstance(section, dict):
        raise InputError(f'{file}: expected a list in which each {unit} starts "- id: …".')
    elif _is_single_entry(section, unit):
        yield getattr(section, "line", 1), None, section
    else:
        for index, (id_, entry) in enumerate(section.items()):
            number = lines[id_] if lines else index + 1
            if unit == "stimulus" and isinstance(entry, str):
                yield number, id_, {"text": entry}
            else:
                yield number, id_, entry


def _is_single_entry(mapping: dict[str, Any], unit: Unit) -> bool:
    """Whether a mapping is the fields of one entry, and not a mapping from ids to entries."""
    if isinstance(mapping.get("id"), str):
        return True
    stems = (value for name, value in mapping.items() if find_usual_name(name, unit) == "stem")
    return any(isinstance(stem, str) for stem in stems)
