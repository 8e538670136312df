"""Reads an item's parts and their points, and checks that an item has what its type needs."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS, find_usual_name
from sphinx_testform.bank.entries import flatten_part
from sphinx_testform.bank.fields.keys import (
    check_alternatives,
    is_barred_key,
    read_key,
    read_options,
)
from sphinx_testform.bank.fields.marking import (
    FIELD_USES,
    INHERITED_FIELDS,
    MARKING_FIELDS,
    add_marking,
    list_unsuited_fields,
)
from sphinx_testform.bank.fields.typed_keys import settle_number_key
from sphinx_testform.bank.format import KeyStyle
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import format_count, quote, suggest_name
from sphinx_testform.common.values import as_number, format_value, parse_points
from sphinx_testform.items.item import BLANK, AnswerCase, AnswerSpace, Item, Part
from sphinx_testform.items.responses import (
    LAYOUTS,
    LETTERED_PARTS,
    OPTION_LETTERS,
    RESPONSE_TYPES,
    PartLayout,
    imply_type,
)
from sphinx_testform.tables.numbers import DecimalMark, parse_decimal

PART_FIELDS = (
    *("stem", "options", "key", "response_type", "points", "answer_lines", "answer_space"),
    *MARKING_FIELDS,
)
_POINTS_TOLERANCE = 1e-6


def add_parts(
    item: Item, cell: str, keys: KeyStyle, marking: Mapping[str, str], mark: DecimalMark | None
) -> Item:
    """The item with the parts that a cell lists in JSON, and with the sum of their points.

    `marking` has the item's own marking fields, some of which its parts take over.
    """
    inherited = {name: marking[name] for name in INHERITED_FIELDS if name in marking}
    try:
        entries = json.loads(cell, parse_float=str, parse_int=str, parse_constant=str, strict=False)
    except (ValueError, RecursionError):
        raise Diagnostic(
            'parts is not valid JSON. Write a list such as [{"stem": "…", "key": "B"}], with '
            "straight double quotes, and each backslash twice."
        ) from None
    if len(entries) > limits.PARTS:
        raise Diagnostic(f"it has {len(entries)} parts. An item may have {limits.PARTS}.")
    layout = _find_layout(item)
    parts, stated_points = [], []
    for number, entry in enumerate(entries, 1):
        try:
            cells = _read_cells(entry)
            part = _read_part(item, layout, inherited | cells, keys, mark)
            _check_marking_suits(part, cells)
            parts.append(part)
            stated_points.append(_read_points(cells))
        except Diagnostic as fault:
            raise fault.at(f"part {number}") from None
    shares = _share_points(item, layout, stated_points)
    return replace(
        item,
        parts=tuple(replace(part, points=share) for part, share in zip(parts, shares, strict=True)),
        points=round(math.fsum(shares), 9),
    )


def _find_layout(item: Item) -> PartLayout:
    """The layout that the item's parts will have. `check_type` refuses a type that has none."""
    implied = imply_type(item.key, has_options=bool(item.options), has_parts=True)
    return LAYOUTS.get(item.declared_type or implied, LETTERED_PARTS)


def _read_cells(entry: Any) -> dict[str, str]:
    """The filled fields of one part, under their usual names."""
    if not isinstance(entry, dict):
        raise Diagnostic('expected fields such as "stem" and "key".')
    cells: dict[str, str] = {}
    for header, cell in flatten_part(entry).items():
        if not cell:
            continue
        name = find_usual_name(header, "item")
        # A list of options has by now been spread over the option columns.
        if name == "options" or name not in (*PART_FIELDS, *OPTION_COLUMNS):
            raise Diagnostic(
                f"{quote(header)} cannot be read. A part may have {', '.join(PART_FIELDS)}; "
                f"its options are a list.{suggest_name(name, set(PART_FIELDS) - {name})}"
            )
        if cells.setdefault(name, cell) != cell:
            raise Diagnostic(f"{name} is given twice. Keep one.")
    return cells


def _read_part(
    item: Item, layout: PartLayout, cells: dict[str, str], keys: KeyStyle, mark: DecimalMark | None
) -> Part:
    """One part of an item, still without its points."""
    own_options = read_options(cells)
    declared_type = _read_word(cells, "response_type", layout.part_types)
    _check_part_suits_layout(item, layout, cells, own_options)
    options = item.options if layout.shares_options else own_options
    key = cells.get("key", "")
    if layout.is_one_question and not declared_type:
        # A row or a gap takes one option, however many letters its key has.
        declared_type = imply_type("", has_options=True) if options else layout.usual_part_type
    if key and options:
        key = read_key(key, options, keys, declared_type)
        check_alternatives(cells["key"], key, declared_type)
    part = Part(
        stem=cells.get("stem", ""),
        options=own_options,
        key=key,
        answer_lines=_read_answer_lines(cells),
        answer_space=_read_word(cells, "answer_space", get_args(AnswerSpace)) or item.answer_space,
        declared_type=declared_type,
        has_barred_key=bool(options and not declared_type)
        and is_barred_key(cells.get("key", ""), key),
    )
    if part.responses[0].is_numeric:
        part = settle_number_key(part, mark)
    _check_response(part, options)
    answer_case = _read_word(cells, "answer_case", get_args(AnswerCase))
    return add_marking(part, cells | {"answer_case": answer_case}, options, keys, mark)


def _check_marking_suits(part: Part, cells: Mapping[str, str]) -> None:
    """Refuse a marking field that a part gives itself, and that its type has no use for."""
    words = {name: cell.casefold() for name, cell in cells.items() if name in MARKING_FIELDS}
    if words and (names := list_unsuited_fields(part, words)):
        raise Diagnostic(f"{names[0]} applies only to {FIELD_USES[names[0]]}. Remove it.")


def _check_part_suits_layout(
    item: Item, layout: PartLayout, cells: dict[str, str], own_options: Sequence[str]
) -> None:
    if layout.shares_options and (own_options or not item.options):
        raise Diagnostic(
            "the parts of a match choose among the item's options. Give those to the item."
        )
    if layout.fills_blanks and "stem" in cells:
        raise Diagnostic("a gap has no stem of its own. Put the words in the item's stem.")
    if not layout.fills_blanks and "stem" not in cells:
        raise Diagnostic("it has no stem. Give it one.")
    if layout.shares_options and "key" not in cells:
        raise Diagnostic("it has no key. Give the letter of its option.")


def _read_word(cells: dict[str, str], name: str, allowed: tuple[str, ...]) -> Any:
    """The word in a field, which must be one of those allowed. None if the field is empty."""
    word = cells.get(name, "").casefold()
    if word and word not in allowed:
        raise Diagnostic(f"{name} is {quote(cells[name])}. Here it may be {', '.join(allowed)}.")
    return word or None


def _read_answer_lines(cells: dict[str, str]) -> int | None:
    if "answer_lines" not in cells:
        return None
    count = as_number(cells["answer_lines"])
    if count is None or not count.is_integer() or not 0 <= count <= limits.ITEM_LINES:
        raise Diagnostic(
            f"answer_lines is {quote(cells['answer_lines'])}. "
            f"Give a whole number from 0 to {limits.ITEM_LINES:,}."
        )
    return int(count)


def _read_points(cells: dict[str, str]) -> float | None:
    points = parse_points(parse_decimal(cells.get("points", "")))
    if points is None and "points" in cells:
        raise Diagnostic(f"points is {quote(cells['points'])}. Give a number, 0 or more.")
    return points


def _share_points(item: Item, layout: PartLayout, stated: list[float | None]) -> list[float]:
    """The points of each part. Those that state none share the item's rest, or count 1 each."""
    stated_sum = math.fsum(points for points in stated if points)
    unstated_count = stated.count(None)
    total = parse_points(item.cells.get("points"))
    # A polytomous item has points, by its number of steps, without stating them.
    has_own_total = layout.is_one_question or item.points != 1
    if total is None and unstated_count == len(stated) and has_own_total:
        total = item.points
    if total is None:
        share = 1.0
    else:
        is_over = stated_sum > total + _POINTS_TOLERANCE
        is_under = not unstated_count and stated_sum < total - _POINTS_TOLERANCE
        if is_over or is_under:
            raise Diagnostic(
                f"points is {format_value(total)}, but its parts have "
                f"{format_value(stated_sum)}. Correct one, or leave the item's empty."
            )
        share = max(total - stated_sum, 0) / (unstated_count or 1)
    return [share if points is None else points for points in stated]


def check_type(item: Item) -> None:
    """Raise a `Diagnostic` unless the item has the options, key and parts that its type needs."""
    name = item.response_type
    if not item.parts:
        if name not in RESPONSE_TYPES:
            noun = LAYOUTS[name].part_noun
            raise Diagnostic(f'response_type is {name}, so it needs "parts": one for each {noun}.')
        _check_response(item, item.options)
        return
    if name not in LAYOUTS:
        raise Diagnostic(
            f"it has parts, so give response_type {name} to them, and not to the item."
        )
    if item.key:
        raise Diagnostic("it has parts, so give each of them its key, and leave the item's empty.")
    if item.options and not LAYOUTS[name].shares_options:
        raise Diagnostic("only a match has both options and parts. Give the options to the parts.")
    blanks = len(BLANK.findall(item.stem))
    if LAYOUTS[name].fills_blanks and blanks != len(item.parts):
        raise Diagnostic(
            f"its stem has {format_count(blanks, 'blank')} (____), but it has "
            f"{format_count(len(item.parts), 'part')}. Give one part for each blank, in order."
        )


def _check_response(part: Part, options: Sequence[str]) -> None:
    """Raise a `Diagnostic` unless the options and the key suit the type of response."""
    (response,) = part.responses
    has_options = bool(options)
    if has_options != response.has_options:
        problem = "has options. Remove them" if has_options else "has no options. Add them"
        raise Diagnostic(f"response_type is {response.name}, but it {problem}, or change the type.")
    if response.key:
        letters = OPTION_LETTERS[: len(options)]
        response.with_options(letters, letters).check_key()
