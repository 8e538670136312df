"""Flattens one entry of a YAML or JSON bank into the cells that a spreadsheet would have."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sphinx_testform.bank.columns.headers import OPTION_LISTS, find_usual_name, is_text_column
from sphinx_testform.bank.columns.marking_columns import encode_partial_credit
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.lists import make_list_cell
from sphinx_testform.common.messages import quote
from sphinx_testform.common.yaml_reader import YamlNull
from sphinx_testform.items.bank import Unit
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.cleaning import clean_text

# An item's options, in order or by their labels.
Options = list[Any] | dict[str, Any]

# Fields whose list becomes the columns b1, b2 and so on.
_STEP_LISTS = ("b", "steps", "thresholds")
# Mappings that only group fields: `irt: {a: 1}` is the column `a`, and not `irt_a`.
_FIELD_GROUPS = ("irt", "parameters", "attributes")
_SURROGATE = re.compile("[\ud800-\udfff]")


def flatten_entry(entry: Any, unit: Unit, filed_id: str | None = None) -> dict[str, str]:
    """The fields of an entry as the cells of a row, by header.

    `filed_id` is the id that the entry is filed under in a mapping, if it is in one.
    """
    if not isinstance(entry, dict):
        raise Diagnostic('expected fields such as "id: Q1", one to a line.')
    cells: dict[str, str] = {}
    for header, cell in _flatten_fields(entry, unit, depth=0):
        if cells.get(header):
            raise Diagnostic(f"{quote(header)} is given twice. Keep one.")
        cells[header] = cell
    if filed_id is not None:
        cells.setdefault("id", _convert_to_cell("id", filed_id))
        if cells["id"] != clean_text(filed_id):
            raise Diagnostic(f"its id field says {quote(cells['id'])}. Keep one id.")
    return cells


def flatten_part(part: Any) -> dict[str, str]:
    """The fields of one of an item's parts as cells, by header."""
    return flatten_entry(join_partial_credit(part), "item")


def join_partial_credit(entry: Any, rename: Callable[[str], str] = str) -> Any:
    """The entry, with a mapping or a list of partial credit as the text of one cell."""
    if not isinstance(entry, dict):
        return entry
    return entry | {
        header: encode_partial_credit(rename(header), value)
        for header, value in entry.items()
        if isinstance(value, list | dict) and isinstance(header, str)
    }


def _flatten_fields(fields: dict[str, Any], unit: Unit, depth: int) -> Iterator[tuple[str, str]]:
    """Yield the header and the text of each cell that the fields make, nested ones included."""
    if depth > limits.YAML_DEPTH:
        raise Diagnostic(f"nested more than {limits.YAML_DEPTH} levels deep.")
    for field_name, value in fields.items():
        header = _convert_to_cell("a field name", field_name)
        name = find_usual_name(header, unit)
        # YAML's null is an empty cell, except that an option may well read "null".
        if isinstance(value, YamlNull) and not name.startswith("option_"):
            yield header, ""
        elif not isinstance(value, list | dict) or is_text_column(name):
            yield header, _convert_to_cell(header, value)
        elif name == "parts" and unit == "item" and _is_list_of_entries(value):
            yield header, _encode_parts(value)
        elif name in OPTION_LISTS and unit == "item":
            yield from flatten_options(value)
        elif isinstance(value, dict):
            prefix = "" if name in _FIELD_GROUPS else f"{header}_"
            for inner_header, cell in _flatten_fields(value, unit, depth + 1):
                yield prefix + inner_header, cell
        elif name in _STEP_LISTS:
            for number, step in enumerate(value, 1):
                yield f"b{number}", _convert_to_cell(header, step)
        else:
            entries = [_convert_to_cell(header, element) for element in value]
            yield header, make_list_cell(", ".join(entries), entries)


def _is_list_of_entries(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value)


def _encode_parts(parts: Iterable[Any]) -> str:
    """An item's parts as a spreadsheet holds them: as JSON, in one cell."""
    try:
        flat_parts = list(map(flatten_part, parts))
    except Diagnostic as fault:
        raise Diagnostic(f"in its parts, {fault}") from None
    return json.dumps(flat_parts, ensure_ascii=False, sort_keys=True)


def flatten_options(options: Options) -> Iterator[tuple[str, str]]:
    """Yield the column name and the text of each option."""
    options = _unwrap_labelled_texts(options)
    if len(options) > len(OPTION_LETTERS):
        raise Diagnostic(f"it has {len(options)} options. An item may have {len(OPTION_LETTERS)}.")
    labelled_options: Iterable[tuple[str, Any]]
    if isinstance(options, dict):
        labelled_options = options.items()
    else:
        labelled_options = zip(OPTION_LETTERS, options, strict=False)
    for label, option in labelled_options:
        header = f"option {label}"
        name = find_usual_name(header, "item")
        if not is_text_column(name):
            raise Diagnostic(
                f"{quote(label)} is not an option letter. Use A to {OPTION_LETTERS[-1]}."
            )
        if option is None and isinstance(options, list):
            raise Diagnostic(f"option {label} is empty. Remove it, or put its text in quotes.")
        yield name, _convert_to_cell(header, option)


def _unwrap_labelled_texts(options: Options) -> Options:
    """The options as plain texts, if they came in the shapes that data sets often have.

    Those are `{text: [iron, wood], label: [A, B]}` and `[{text: iron, label: A}, …]`.
    """
    if isinstance(options, dict) and isinstance(options.get("text"), list):
        return _pair_with_labels(options["text"], options.get("label"))
    if isinstance(options, list) and all(map(_is_labelled_text, options)):
        texts = [option["text"] for option in options]
        labels = [option.get("label") for option in options]
        return _pair_with_labels(texts, labels)
    return options


def _is_labelled_text(option: Any) -> bool:
    """Whether an option is a mapping of a `text` and at most a `label`."""
    return isinstance(option, dict) and option.keys() - {"label"} == {"text"}


def _pair_with_labels(texts: list[Any], labels: Any) -> Options:
    """The texts by label, if each has a label of its own. Otherwise the texts as they are."""
    are_labels = isinstance(labels, list) and all(isinstance(label, str) for label in labels)
    if are_labels and len(set(labels)) == len(texts) == len(labels):
        return dict(zip(labels, texts, strict=True))
    return texts


def _convert_to_cell(name: str, value: Any) -> str:
    """The text of a single value. `name` is what a message calls the value."""
    if isinstance(value, str):
        if not value.isascii() and _SURROGATE.search(value):
            raise Diagnostic(f"{name} has a broken \\u escape. Type the character itself.")
        return clean_text(value)
    if isinstance(value, list | dict):
        raise Diagnostic(
            f"{name} must be text. Put quotes round text that holds a colon or a bracket."
        )
    if value is None:
        return ""
    return str(value).lower()  # JSON's true or false.
