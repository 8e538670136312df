"""Reads an item's parts and points, and checks that it has what its type needs."""

import json
import math
from dataclasses import replace
from typing import Any, get_args

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS, usual_name
from sphinx_testform.bank.documents import entry_cells
from sphinx_testform.bank.fields.keys import filled_options, read_key
from sphinx_testform.bank.format import KeyStyle
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import counted, quoted, suggestion
from sphinx_testform.common.values import as_number, given_points, shown
from sphinx_testform.items.item import BLANK, Answerable, AnswerSpace, Item, Part
from sphinx_testform.tables.numbers import measurement

PART_FIELDS = ("stem", "options", "key", "response_type", "points", "answer_lines", "answer_space")
_PART_TYPES = ("choice", "multiple", "number", "short", "written")
_GAP_TYPES = ("choice", "number", "short")


def with_parts(item: Item, cell: str, keys: KeyStyle) -> Item:
    """The item with the parts that the cell lists in JSON."""
    try:
        entries = json.loads(cell, parse_float=str, parse_int=str, parse_constant=str, strict=False)
    except (ValueError, RecursionError):
        raise Diagnostic(
            'parts is not valid JSON. Write a list such as [{"stem": "…", "key": "B"}], with '
            "straight double quotes, and each backslash twice."
        ) from None
    if len(entries) > limits.PARTS:
        raise Diagnostic(f"it has {len(entries)} parts. An item may have {limits.PARTS}.")
    parts, given = [], []
    for number, entry in enumerate(entries, 1):
        try:
            cells = _part_cells(entry)
            parts.append(_part(item, cells, keys))
            given.append(_part_points(cells))
        except Diagnostic as fault:
            raise Diagnostic(f"part {number}: {fault}") from None
    shares = _shares(item, given)
    return replace(
        item,
        parts=tuple(replace(part, points=share) for part, share in zip(parts, shares, strict=True)),
        points=round(math.fsum(shares), 9),
    )


def _part_cells(entry: Any) -> dict[str, str]:
    if not isinstance(entry, dict):
        raise Diagnostic('expected fields such as "stem" and "key".')
    cells: dict[str, str] = {}
    for header, cell in entry_cells(None, entry, "item").items():
        name = usual_name(header, "item")
        if cell and (name == "options" or name not in (*PART_FIELDS, *OPTION_COLUMNS)):
            raise Diagnostic(
                f"{quoted(header)} cannot be read. A part may have {', '.join(PART_FIELDS)}; "
                f"its options are a list.{suggestion(name, set(PART_FIELDS) - {name})}"
            )
        if cell and cells.setdefault(name, cell) != cell:
            raise Diagnostic(f"{name} is given twice. Keep one.")
    return cells


def _part(item: Item, cells: dict[str, str], keys: KeyStyle) -> Part:
    options, key = filled_options(cells), cells.get("key", "")
    is_row, is_gap = _is_match(item), item.declared_type == "gaps"
    allowed = ("choice",) if is_row else _GAP_TYPES if is_gap else _PART_TYPES
    declared = _one_of(cells, "response_type", allowed)
    if is_row and (options or not item.options):
        raise Diagnostic(
            "the parts of a match choose among the item's options. Give those to the item."
        )
    if is_gap and "stem" in cells:
        raise Diagnostic("a gap has no stem of its own. Put the words in the item's stem.")
    if not is_gap and "stem" not in cells:
        raise Diagnostic("it has no stem. Give it one.")
    if is_row and not key:
        raise Diagnostic("it has no key. Give the letter of its option.")
    if key and (options or is_row):
        key = read_key(key, options or item.options, keys)
    if is_row or is_gap:
        declared = declared or ("choice" if options or is_row else "short")
    part = Part(
        stem=cells.get("stem", ""),
        options=options,
        key=key,
        answer_lines=_answer_lines(cells),
        answer_space=_one_of(cells, "answer_space", get_args(AnswerSpace)) or item.answer_space,
        declared_type=declared,
    )
    _check_response(part, has_options=bool(options) or is_row)
    return part


def _is_match(item: Item) -> bool:
    return item.declared_type == "match" or (item.declared_type is None and bool(item.options))


def _one_of(cells: dict[str, str], name: str, words: tuple[str, ...]) -> Any:
    word = cells.get(name, "").casefold()
    if word and word not in words:
        raise Diagnostic(f"{name} is {quoted(cells[name])}. Here it may be {', '.join(words)}.")
    return word or None


def _answer_lines(cells: dict[str, str]) -> int | None:
    if "answer_lines" not in cells:
        return None
    count = as_number(cells["answer_lines"])
    if count is None or not count.is_integer() or not 0 <= count <= limits.ITEM_LINES:
        raise Diagnostic(
            f"answer_lines is {quoted(cells['answer_lines'])}. "
            f"Give a whole number from 0 to {limits.ITEM_LINES:,}."
        )
    return int(count)


def _part_points(cells: dict[str, str]) -> float | None:
    points = given_points(measurement(cells.get("points", "")))
    if points is None and "points" in cells:
        raise Diagnostic(f"points is {quoted(cells['points'])}. Give a number, 0 or more.")
    return points


def _shares(item: Item, given: list[float | None]) -> list[float]:
    """Parts with no points of their own share what is left of the item's, or count 1 each."""
    total = given_points(item.cells.get("points"))
    named, unnamed = math.fsum(filter(None, given)), given.count(None)
    is_one_question = _is_match(item) or item.declared_type == "gaps"
    if total is None and unnamed == len(given) and (is_one_question or item.points != 1):
        total = item.points
    if total is not None and (named > total + 1e-6 or (not unnamed and named < total - 1e-6)):
        raise Diagnostic(
            f"points is {shown(total)}, but its parts have {shown(named)}. Correct one, or leave "
            "the item's empty."
        )
    share = 1.0 if total is None else max(total - named, 0) / (unnamed or 1)
    return [share if points is None else points for points in given]


def check_type(item: Item) -> None:
    kind = item.response_type
    if not item.parts:
        if kind in ("match", "gaps"):
            what = "row to match" if kind == "match" else "blank"
            raise Diagnostic(f'response_type is {kind}, so it needs "parts": one for each {what}.')
        _check_response(item, bool(item.options))
    elif kind not in ("match", "gaps", "written"):
        raise Diagnostic(
            f"it has parts, so give response_type {kind} to them, and not to the item."
        )
    elif item.key:
        raise Diagnostic("it has parts, so give each of them its key, and leave the item's empty.")
    elif item.options and kind != "match":
        raise Diagnostic("only a match has both options and parts. Give the options to the parts.")
    elif kind == "gaps" and (blanks := len(BLANK.findall(item.stem))) != len(item.parts):
        raise Diagnostic(
            f"its stem has {counted(blanks, 'blank')} (____), but it has "
            f"{counted(len(item.parts), 'part')}. Give one part for each blank, in order."
        )


def _check_response(question: Answerable, has_options: bool) -> None:
    kind, key = question.response_type, question.key
    if has_options != (kind in ("choice", "multiple")):
        problem = "has options. Remove them" if has_options else "has no options. Add them"
        raise Diagnostic(f"response_type is {kind}, but it {problem}, or change the type.")
    if kind == "choice" and len(key) > 1:
        raise Diagnostic(
            f"the key is {', '.join(key)}, but only one option can be chosen. Give one."
        )
    if kind == "number" and key and not question.number_keys:
        raise Diagnostic(
            f"the key {quoted(key)} is not plainly a number. Write it as 1234.5, 7/2, "
            "3.14 ± 0.01 or 3 to 4, with any unit in the stem, and | between right answers."
        )
