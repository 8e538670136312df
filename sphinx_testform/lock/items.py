"""The lock's record of one item or stimulus.

A record is derived from the fields of the dataclass, so a new field is recorded unless it is listed
here. It is made from what users typed, and not from what we parse or print, so that an upgrade
does not look like an edit.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, Field, asdict, fields, is_dataclass
from typing import Any

from sphinx_testform.common.files import read_image_bytes
from sphinx_testform.common.lists import ListCell, read_list
from sphinx_testform.common.values import Row, Value, as_number, format_value
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Part, Stimulus
from sphinx_testform.items.partial_credit import format_partial_credit
from sphinx_testform.lock.columns import record_ignored_words
from sphinx_testform.lock.hashing import hash_parts
from sphinx_testform.lock.images import find_image_files
from sphinx_testform.lock.model import (
    ATTRIBUTE_PREFIX,
    DECLARED_TYPE,
    PART_PREFIX,
    Record,
    round_number,
    simplify_number,
)
from sphinx_testform.spec.schema import Spec

# The fields that a record leaves out, each with the reason.
UNRECORDED_FIELDS = {
    "id": "it names the record",
    "enemies": "no candidate sees it, and the verifier holds every form to it",
    "cells": "the columns that the spec reads are recorded one by one",
    "source": "a row can move without changing a form",
    "bank_order": "a row can move without changing a form",
    "has_barred_key": "the type that it leads to is recorded",
    "folder": "the images that are found from it are hashed",
}


def record_item(bank: Bank, spec: Spec, item: Item, columns: Sequence[str]) -> Record:
    """The record of an item. `columns` are the attributes that the spec reads."""
    row = bank.rows()[item.id]
    record = _record_fields(item) | _record_references(bank, item, [*item.texts, item.rationale])
    if not spec.is_scored(row):
        record["scored"] = "no"
    if spec.is_bonus(row):
        record["bonus"] = "yes"
    return record | record_ignored_words(bank, item) | _record_attributes(row, columns)


def record_stimulus(bank: Bank, stimulus: Stimulus, columns: Sequence[str]) -> Record:
    """The record of a stimulus. Of the `columns` that the spec reads, it has those of stimuli."""
    own_columns = [
        column
        for column in columns
        if any(column in other.cells for other in bank.stimuli.values())
    ]
    record = _record_fields(stimulus) | _record_references(bank, stimulus, [stimulus.text])
    record |= record_ignored_words(bank, stimulus)
    return record | _record_attributes(stimulus.cells, own_columns)


def hash_text(text: str) -> str:
    """The hash of a text, or nothing if it is empty."""
    return hash_parts(text) if text else ""


def hash_options(part: Part) -> str:
    """The hash of an item's or a part's options, or nothing if it has none."""
    return hash_parts(*part.options) if part.options else ""


def list_macros(bank: Bank, texts: Iterable[str]) -> list[str]:
    """The name and the definition of each macro that these texts use.

    Others are left out, so that a bank can gain macros without touching its locks.
    """
    return [text for macro in bank.conventions.find_macros(texts) for text in macro]


def _record_fields(source: Part | Stimulus) -> Record:
    """An entry for each field that is not at its default."""
    record: Record = {}
    for field in fields(source):
        value = getattr(source, field.name)
        if field.name in _SPECIAL_FIELDS:
            record |= _SPECIAL_FIELDS[field.name](source)
        elif field.name not in UNRECORDED_FIELDS and value != _get_default(field):
            record[field.name] = _format_field(value)
    return {name: value for name, value in record.items() if value}


def _get_default(field: Field[Any]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _format_field(value: object) -> str:
    """A plain value as text. Any other is hashed, by its content and not by its class or order."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str | int | float):
        return str(value)
    return hash_parts(json.dumps(value, sort_keys=True, default=_make_plain))


def _make_plain(value: Any) -> object:
    """A value that JSON does not know, as one that it does."""
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return sorted(value) if isinstance(value, set | frozenset) else str(value)


def _record_points(part: Part) -> Record:
    points = round_number(part.points)
    return {} if points == 1 else {"points": str(points)}


def _record_type(part: Part) -> Record:
    if not isinstance(part, Item):
        return {"response_type": part.response_type}
    is_implied = part.declared_type == part.implied_type
    return {DECLARED_TYPE if is_implied else "response_type": part.declared_type or ""}


def _record_parts(owner: Part) -> Record:
    """The number of parts, and the record of each under names such as `part 1 key`."""
    record = {"parts": str(len(owner.parts))} if owner.parts else {}
    for number, part in enumerate(owner.parts, 1):
        prefix = f"{PART_PREFIX}{number} "
        record |= {prefix + name: value for name, value in _record_fields(part).items()}
    return record


def _record_lines(source: Item | Stimulus) -> Record:
    """The given height, which counts only where there is no text to measure."""
    has_text = source.has_text if isinstance(source, Item) else bool(source.text)
    return {} if has_text or source.lines is None else {"lines": str(source.lines)}


def _record_parameters(item: Item) -> Record:
    """The IRT parameters on one line, as in `2PL a=1.2 b=-0.3`."""
    parameters = item.parameters
    if parameters is None:
        return {}
    numbers = {"a": parameters.a}
    if parameters.steps:
        numbers |= {f"b{index}": step for index, step in enumerate(parameters.steps, 1)}
    else:
        numbers |= {"b": parameters.b, "c": parameters.c, "d": parameters.d}
    neutral = {"a": 1, "c": 0, "d": 1}
    terms = [
        f"{name}={simplify_number(number)}"
        for name, number in numbers.items()
        if number != neutral.get(name)
    ]
    return {"parameters": " ".join([parameters.model, *terms])}


# The fields that are not recorded as they stand, each with what makes its entries.
_SPECIAL_FIELDS: dict[str, Callable[[Any], Record]] = {
    "stem": lambda part: {"text": hash_text(part.stem)},
    "text": lambda stimulus: {"text": hash_text(stimulus.text)},
    "options": lambda part: {"options": hash_options(part)},
    "rationale": lambda item: {"rationale": hash_text(item.rationale)},
    "points": _record_points,
    "partial_credit": lambda part: {"partial_credit": format_partial_credit(part.partial_credit)},
    "declared_type": _record_type,
    "parts": _record_parts,
    "lines": _record_lines,
    "parameters": _record_parameters,
}


def _record_references(bank: Bank, owner: Item | Stimulus, texts: Sequence[str]) -> Record:
    """Hashes of what some texts refer to: image files and macros."""
    record = {}
    if files := find_image_files(bank, owner.folder, texts):
        record["image"] = hash_parts(*map(read_image_bytes, files))
    if macros := list_macros(bank, texts):
        record["macros"] = hash_parts(*macros)
    return record


def _record_attributes(row: Row, columns: Iterable[str]) -> Record:
    """The cells of some columns."""
    return {ATTRIBUTE_PREFIX + column: _format_cell(row.get(column)) for column in columns}


def _format_cell(cell: Value) -> str:
    """A cell as a lock has it. A number reads the same if other rows make its column text."""
    if isinstance(cell, ListCell) and read_list(str(cell)) != cell:
        return json.dumps(cell.entries, ensure_ascii=False)  # Its text hides where entries end.
    number = as_number(cell)
    return format_value(cell if number is None else number)
