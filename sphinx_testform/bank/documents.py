"""Reads YAML, JSON and JSON Lines banks into tables."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx_testform.bank.columns.headers import OPTION_LISTS, Renaming, is_text, usual_name
from sphinx_testform.bank.entry_count import exceeds
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import quoted
from sphinx_testform.common.values import column_name
from sphinx_testform.common.yaml_reader import YamlList, YamlNull, read_yaml
from sphinx_testform.items.bank import Unit
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.cleaning import clean_text
from sphinx_testform.tables.decoding import read_text
from sphinx_testform.tables.table import SourceTable, check_size, too_large

DOCUMENT_SUFFIXES = (".yaml", ".yml", ".json", ".jsonl", ".ndjson")
_SECTIONS: dict[str, Unit] = {"items": "item", "stimuli": "stimulus"}
_STEP_LISTS = ("b", "steps", "thresholds")
_GROUPS = ("irt", "parameters", "attributes")
_LINES_OF_OBJECTS = re.compile(r"\s*+\{[^\n]*\},?[ \t]*\n\s*+\{")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_document(
    path: Path, unit: Unit, encoding: str | None, renaming: Renaming, findings: Findings
) -> list[tuple[Unit, SourceTable]]:
    """The file's tables. `unit` is what it holds unless it says `items` or `stimuli`."""
    file, text = shown_path(path), read_text(path, encoding, findings)
    if exceeds(text, limits.ITEMS):
        raise too_large(file, limits.ITEMS, "rows")
    counted_in = "line"
    if path.suffix.lower() in (".yaml", ".yml"):
        document = read_yaml(text, file, findings, most_entries=limits.ITEMS)
    elif _LINES_OF_OBJECTS.match(text) or not text.strip():
        document = _read_json_lines(text, file)
    else:
        document, counted_in = _read_json(text, file), "entry"
    sections = [(unit, document)]
    if isinstance(document, dict) and any(column_name(name) in _SECTIONS for name in document):
        sections = []
        for name, part in document.items():
            if column_name(name) in _SECTIONS:
                sections.append((_SECTIONS[column_name(name)], part))
            elif isinstance(part, list) and any(isinstance(entry, dict) for entry in part):
                findings.warn(
                    Kind.UNREAD_TEXT, 'Only "items" and "stimuli" are read, not', f"{name} ({file})"
                )
    return [
        (unit, _table(part, unit, file, counted_in, renaming, findings)) for unit, part in sections
    ]


def _read_json_lines(text: str, file: str) -> YamlList:
    entries = YamlList()
    entries.lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            entries.append(_read_json(line.strip().removesuffix(","), file, number))
            entries.lines.append(number)
    return entries


def _read_json(text: str, file: str, first_line: int = 1) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in pairs:
            if name in fields:
                owner = f" in {quoted(str(fields['id']))}" if "id" in fields else ""
                raise InputError(f"{file}: {quoted(name)} is given twice{owner}. Keep one.")
            fields[name] = value
        return fields

    try:
        return json.loads(
            text, object_pairs_hook=mapping, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        where = Location(file, first_line - 1 + error.lineno)
        raise InputError(f"{where}: not valid JSON ({error.msg}, column {error.colno}).") from None
    except RecursionError:
        raise InputError(f"{file}: nested more than {limits.YAML_DEPTH} levels deep.") from None


def _table(
    part: Any, unit: Unit, file: str, counted_in: str, renaming: Renaming, findings: Findings
) -> SourceTable:
    check_size(file, len(part) if isinstance(part, list | dict) else 0, 1)
    records: list[dict[str, str]] = []
    numbers: list[int] = []
    for number, id_, entry in _entries(part, unit, file):
        where = Location(file, number, counted_in)
        try:
            records.append(entry_cells(id_, _with_renamed_lists(entry, renaming), unit))
            numbers.append(number)
        except Diagnostic as fault:
            id_ = id_ or (entry.get("id") if isinstance(entry, dict) else None)
            findings.refuse(where, f"{unit} {id_}: {fault}" if isinstance(id_, str) else str(fault))
    headers = list(dict.fromkeys(name for record in records for name in record)) or ["id"]
    check_size(file, len(records), len(headers))
    rows = [[record.get(name, "") for name in headers] for record in records]
    return SourceTable(file, headers, rows, numbers, counted_in)


def _with_renamed_lists(entry: Any, renaming: Renaming) -> Any:
    """A list that the spec calls the options must stay a list until its column is renamed."""
    if not isinstance(entry, dict) or not renaming.option_lists:
        return entry
    return {
        name: json.dumps(value)
        if isinstance(value, list | dict) and renaming.entry_for(name) in renaming.option_lists
        else value
        for name, value in entry.items()
    }


def _entries(part: Any, unit: Unit, file: str) -> Iterator[tuple[int, str | None, Any]]:
    """Each entry's line (its place, in JSON), the id that it is filed under, and its fields."""
    lines = getattr(part, "lines", None)
    if isinstance(part, list):
        for index, entry in enumerate(part):
            if entry is not None:
                yield lines[index] if lines else index + 1, None, entry
    elif isinstance(part, dict) and _is_one_entry(part, unit):
        yield getattr(part, "line", 1), None, part
    elif isinstance(part, dict):
        for index, (id_, entry) in enumerate(part.items()):
            is_bare_text = unit == "stimulus" and isinstance(entry, str)
            yield (
                lines[id_] if lines else index + 1,
                id_,
                {"text": entry} if is_bare_text else entry,
            )
    elif part is not None:
        raise InputError(f'{file}: expected a list in which each {unit} starts "- id: …".')


def _is_one_entry(fields: dict[str, Any], unit: Unit) -> bool:
    """Rather than a mapping from ids to entries."""
    stems = (value for name, value in fields.items() if usual_name(name, unit) == "stem")
    return isinstance(fields.get("id"), str) or any(isinstance(stem, str) for stem in stems)


def entry_cells(id_: str | None, entry: Any, unit: Unit) -> dict[str, str]:
    """An entry's fields as the cells of a row. `id_` is what it is filed under, if anything."""
    if not isinstance(entry, dict):
        raise Diagnostic('expected fields such as "id: Q1", one to a line.')
    record: dict[str, str] = {}
    for name, value in _fields(entry, unit, depth=0):
        if record.get(name):
            raise Diagnostic(f"{quoted(name)} is given twice. Keep one.")
        record[name] = value
    if id_ is not None and record.setdefault("id", _text("id", id_)) != clean_text(id_):
        raise Diagnostic(f"its id field says {quoted(record['id'])}. Keep one id.")
    return record


def _fields(entry: dict[str, Any], unit: Unit, depth: int) -> Iterator[tuple[str, str]]:
    """The entry's fields as flat cells."""
    if depth > limits.YAML_DEPTH:
        raise Diagnostic(f"nested more than {limits.YAML_DEPTH} levels deep.")
    for header, value in entry.items():
        header = _text("a field name", header)
        name = usual_name(header, unit)
        if isinstance(value, YamlNull) and not name.startswith("option_"):
            yield header, ""
        elif not isinstance(value, list | dict) or is_text(name):
            yield header, _text(header, value)
        elif name == "parts" and unit == "item" and _holds_fields(value):
            yield header, _as_json(value)
        elif name in OPTION_LISTS and unit == "item":
            yield from option_cells(value)
        elif isinstance(value, dict):
            prefix = "" if name in _GROUPS else f"{header}_"
            yield from ((prefix + inner, cell) for inner, cell in _fields(value, unit, depth + 1))
        elif name in _STEP_LISTS:
            yield from ((f"b{step}", _text(header, part)) for step, part in enumerate(value, 1))
        else:
            yield header, ", ".join(_text(header, part) for part in value)


def _holds_fields(value: list[Any] | dict[str, Any]) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value)


def _as_json(parts: Any) -> str:
    """Parts as a spreadsheet holds them, in one cell."""
    try:
        return json.dumps(
            [entry_cells(None, part, "item") for part in parts], ensure_ascii=False, sort_keys=True
        )
    except Diagnostic as fault:
        raise Diagnostic(f"in its parts, {fault}") from None


def option_cells(options: list[Any] | dict[str, Any]) -> Iterator[tuple[str, str]]:
    # Data sets often give each option's text with its label.
    if isinstance(options, dict) and isinstance(options.get("text"), list):
        options = _by_label(options["text"], options.get("label"))
    elif isinstance(options, list) and all(map(_is_labelled_text, options)):
        options = _by_label([o["text"] for o in options], [o.get("label") for o in options])
    if len(options) > len(OPTION_LETTERS):
        raise Diagnostic(f"it has {len(options)} options. An item may have {len(OPTION_LETTERS)}.")
    labelled = (
        options.items() if isinstance(options, dict) else zip(OPTION_LETTERS, options, strict=False)
    )
    for label, option in labelled:
        name = usual_name(f"option {label}", "item")
        if not is_text(name):
            raise Diagnostic(
                f"{quoted(label)} is not an option letter. Use A to {OPTION_LETTERS[-1]}."
            )
        if option is None and isinstance(options, list):
            raise Diagnostic(f"option {label} is empty. Remove it, or put its text in quotes.")
        yield name, _text(f"option {label}", option)


def _is_labelled_text(option: Any) -> bool:
    return isinstance(option, dict) and option.keys() - {"label"} == {"text"}


def _by_label(texts: list[Any], labels: Any) -> list[Any] | dict[str, Any]:
    is_labelled = isinstance(labels, list) and all(isinstance(label, str) for label in labels)
    if is_labelled and len(set(labels)) == len(texts) == len(labels):
        return dict(zip(labels, texts, strict=True))
    return texts


def _text(name: str, value: Any) -> str:
    if isinstance(value, str):
        if not value.isascii() and _SURROGATE.search(value):
            raise Diagnostic(f"{name} has a broken \\u escape. Type the character itself.")
        return clean_text(value)
    if isinstance(value, list | dict):
        raise Diagnostic(
            f"{name} must be text. Put quotes round text that holds a colon or a bracket."
        )
    return "" if value is None else str(value).lower()
