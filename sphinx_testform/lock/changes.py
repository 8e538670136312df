"""Finds what differs between the sources that two locks record."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

from sphinx_testform.common.messages import join_names
from sphinx_testform.forms.problem import Heights
from sphinx_testform.items.bank import Unit
from sphinx_testform.items.responses import takes_one_option
from sphinx_testform.lock.choices import describe_type, format_key, read_choice_type
from sphinx_testform.lock.model import (
    ATTRIBUTE_PREFIX,
    DECLARED_TYPE,
    DIRECTIONS_PREFIX,
    FIXED_PAGE_PREFIX,
    GUESS_ENTRIES,
    INSTRUCTIONS,
    INSTRUCTIONS_IN_FULL,
    PART_PREFIX,
    Lock,
    Record,
)
from sphinx_testform.spec.fields import format_clause, format_setting


class Effect(Flag):
    """What a change can alter, besides what is shown."""

    NONE = 0
    # A text may take more or fewer lines, so it must be measured again.
    HEIGHTS = auto()
    # A rule may be broken, or a proof of optimality void.
    RULES = auto()
    # A height has changed, so a proof about pages is void.
    PAGING = auto()
    # Only what an item's answers earn has changed, which is no reason to shuffle it again.
    MARKS = auto()


@dataclass(frozen=True)
class Change:
    """One difference. `subject` is the item or stimulus that it belongs to, if there is one."""

    text: str
    effect: Effect
    subject: tuple[Unit, str] | None = None


# The first format with each entry of an item's record that format 1 lacks, though it can apply.
_FIRST_FORMATS = {"points": 2, DECLARED_TYPE: 3, "shuffle": 3}
# Earlier formats record a number's key as its file shows it, and not by what it means.
_FORMAT_WITH_SETTLED_KEYS = 3
_HASHES = ("text", "options", "image", "rationale", "macros")
# The value of each entry that a record leaves out at its default.
_DEFAULTS = {
    **{"points": "1", "scored": "yes", "bonus": "no", "answer_space": "lines", "shuffle": "yes"},
    **{"answer_case": "any", "answer_order": "fixed"},
}
_PART_NUMBERS = re.compile(rf"(?:{PART_PREFIX}\d+ )*")
_LONGEST_VALUE_SHOWN = 60
# Another machine may round the last digit of a target the other way.
_TARGET_TOLERANCE = 1e-7

# Whatever these tables do not list may alter anything.
_ANY_EFFECT = Effect.HEIGHTS | Effect.RULES
_RECORD_EFFECTS = {
    **dict.fromkeys(("text", "options", "image", "macros", "numbered", "parts"), Effect.HEIGHTS),
    **dict.fromkeys(("lines", "answer_lines", "answer_space"), Effect.HEIGHTS),
    **dict.fromkeys(("response_type", "points", "answer_unit"), Effect.HEIGHTS),
    **dict.fromkeys(("parameters", "shuffle"), Effect.RULES),
    **dict.fromkeys(
        ("partial_credit", "answer_case", "answer_order"), Effect.HEIGHTS | Effect.MARKS
    ),
    "scored": Effect.RULES | Effect.MARKS,
    "bonus": _ANY_EFFECT | Effect.MARKS,
    **dict.fromkeys(("rationale", DECLARED_TYPE), Effect.NONE),
}
_SPEC_EFFECTS = {
    **dict.fromkeys(("title", "screen", "scale"), Effect.NONE),
    **dict.fromkeys(("booklet", "labels", "language", "words", "marking"), Effect.HEIGHTS),
    **dict.fromkeys(("unscored", "irt_scale", "objectives", "lists"), Effect.RULES),
}
_SECTION_EFFECTS = dict.fromkeys(
    ("title", "directions", "minutes", "first_number", "choose", "marking"), Effect.HEIGHTS
)


def compare_sources(old: Lock, new: Lock) -> list[Change]:
    """The edits to the items and stimuli that both locks have, to the spec and to the layout."""
    older_format = min(old.format, new.format)
    return [
        *compare_records("item", old.items, new.items, older_format),
        *compare_records("stimulus", old.stimuli, new.stimuli, older_format),
        *_compare_specs(*(lock.spec.model_dump(exclude_defaults=True) for lock in (old, new))),
        *_compare_targets(old.targets, new.targets),
        *_compare_layouts(old.layout, new.layout),
    ]


def has_same_forms(old: Lock, new: Lock) -> bool:
    """Whether two locks have the same forms from the same sources, whatever their formats."""
    return (
        old.assembly().forms == new.assembly().forms
        and old.items.keys() == new.items.keys()
        and not compare_sources(old, new)
    )


def is_up_to_date(old: Lock, new: Lock) -> bool:
    """Whether there is no reason to replace the old lock with the new.

    Rules in another order are none. Gaining a record, such as that of the instructions, is one.
    """
    compared_by_meaning = {"spec", "targets", "layout"}
    return (
        old.model_dump(exclude=compared_by_meaning) == new.model_dump(exclude=compared_by_meaning)
        and old.targets.keys() == new.targets.keys()
        and old.layout.keys() >= new.layout.keys()
        and not compare_sources(old, new)
    )


def compare_records(
    unit: Unit, old: Mapping[str, Record], new: Mapping[str, Record], older_format: int
) -> Iterator[Change]:
    """The edits to the items, or to the stimuli, that both sides have a record of."""
    for id_ in sorted(old.keys() & new.keys()):
        before, after = old[id_], new[id_]
        names = [
            name
            for name in _list_differing(before, after)
            if _is_edit(name, before, after, older_format)
        ]
        for prefix in dict.fromkeys(map(_find_part_prefix, names)):
            for text, effect, covered in _compare_choices(prefix, before, after):
                yield Change(f"{unit} {id_}: {prefix}{text}", effect, (unit, id_))
                names = [name for name in names if name not in covered]
        for name in names:
            field = _PART_NUMBERS.sub("", name, count=1)
            if field in _HASHES:
                text = f"{name} {'changed' if name in after else 'removed'}"
            else:
                was, now = (record.get(name, _DEFAULTS.get(field)) for record in (before, after))
                text = _describe_change(name.removeprefix(ATTRIBUTE_PREFIX), was, now)
            is_attribute = name.startswith(ATTRIBUTE_PREFIX)
            effect = Effect.RULES if is_attribute else _RECORD_EFFECTS.get(field, _ANY_EFFECT)
            yield Change(f"{unit} {id_}: {text}", effect, (unit, id_))


def _find_part_prefix(name: str) -> str:
    """The start of an entry's name that says which part it is of, such as `part 2 `."""
    return name.removesuffix(_PART_NUMBERS.sub("", name, count=1))


def _compare_choices(
    prefix: str, before: Record, after: Record
) -> Iterator[tuple[str, Effect, list[str]]]:
    """Yield what an edit to an item's or a part's right options means, in plain words.

    Each text comes with its effect, and with the entries that need not be named beside it.
    """
    old_type, new_type = (read_choice_type(record, prefix) for record in (before, after))
    old_key, new_key = (record.get(f"{prefix}key", "") for record in (before, after))
    if old_type is None or new_type is None:
        return
    if old_type != new_type:
        text = f"was {describe_type(old_type)}, and is now {describe_type(new_type)}"
        if takes_one_option(old_type) and len(new_key) > 1:
            text += f". To accept either option, write {format_key(new_key, old_type)}"
            text += f" and response_type: {old_type}"
        yield text, Effect.HEIGHTS, []
    elif takes_one_option(new_type) and old_key != new_key and max(len(old_key), len(new_key)) > 1:
        text = _describe_change("key", format_key(old_key, old_type), format_key(new_key, new_type))
        if len(new_key) > 1:
            text += ": one option is chosen, and each of these earns the points"
        is_widened = bool(old_key) and set(old_key) < set(new_key)
        covered = [prefix + name for name in ("key", "response_type", DECLARED_TYPE)]
        yield text, Effect.MARKS if is_widened else _ANY_EFFECT, covered


def _is_edit(name: str, before: Record, after: Record, older_format: int) -> bool:
    """Whether an entry that differs between two records is an edit that must be named."""
    # A guess differs only along with an edit, which is named.
    if name in GUESS_ENTRIES or _FIRST_FORMATS.get(name, 1) > older_format:
        return False
    prefix = _find_part_prefix(name)
    if name == f"{prefix}written_key":  # The key that it means is compared.
        return False
    if name == f"{prefix}key" and older_format < _FORMAT_WITH_SETTLED_KEYS:
        written_key = after.get(f"{prefix}written_key")
        if written_key and written_key == before.get(name):
            return False
    if name.startswith(ATTRIBUTE_PREFIX):
        # Otherwise the spec has begun or ceased to read this column, and that is named.
        return name in before and name in after
    if name.startswith(PART_PREFIX):
        # Parts are known by their numbers, which mean others once a part is added or removed.
        return before.get("parts") == after.get("parts")
    return True


def compare_heights(before: Heights, after: Heights) -> Iterator[Change]:
    """The columns, items, stimuli and headings whose heights differ."""
    are_on_paper = before.column_lines and after.column_lines
    if are_on_paper and before.column_lines != after.column_lines:
        text = f"a column holds {after.column_lines} lines, not {before.column_lines}"
        yield Change(f"layout: {text}", Effect.PAGING)
    # Most sections have the page's heights, and would repeat its changes.
    yield from dict.fromkeys(
        change
        for section in (None, *before.sections)
        for change in _compare_pieces(before.of(section), after.of(section))
    )
    for name, was in before.headings.items():
        now = after.headings.get(name, was)
        if are_on_paper and now != was:
            text = f"section {name}: its heading's height changed from {was} to {now} lines"
            yield Change(text, Effect.PAGING)


def _compare_pieces(before: Heights, after: Heights) -> Iterator[Change]:
    old, new = list_pieces(before), list_pieces(after)
    for (unit, id_), pieces in new.items():
        if old.get((unit, id_), pieces) != pieces:
            was, now = (" + ".join(map(str, lines)) for lines in (old[unit, id_], pieces))
            text = f"{unit} {id_}: height changed from {was} to {now} lines"
            yield Change(text, Effect.PAGING, (unit, id_))


def list_pieces(heights: Heights) -> dict[tuple[Unit, str], tuple[int, ...]]:
    """The lines of each piece of each item and stimulus."""
    pieces: dict[tuple[Unit, str], tuple[int, ...]] = {}
    for id_ in heights.items:
        pieces["item", id_] = heights.pieces(id_)
    for id_, lines in heights.stimuli.items():
        pieces["stimulus", id_] = lines
    return pieces


def _compare_specs(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Change]:
    for name in _list_differing(old, new):
        if name == "rules":
            yield from _compare_rules(old.get(name, ()), new.get(name, ()))
        elif name == "tables":
            yield from _compare_tables(old.get(name), new.get(name))
        elif name == "sections":
            yield from _compare_sections(old.get(name, ()), new.get(name, ()))
        else:
            text = _describe_setting_change(name, old, new)
            yield Change(f"spec: {text}", _SPEC_EFFECTS.get(name, _ANY_EFFECT))


def _compare_rules(
    old: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]
) -> Iterator[Change]:
    """The rules that were removed and added. Their order is no change, but a repeat is one."""
    for verb, rules, other_rules in (("removed", old, new), ("added", new, old)):
        unmatched = Counter(json.dumps(rule, sort_keys=True) for rule in other_rules)
        for rule in rules:
            spelling = json.dumps(rule, sort_keys=True)
            unmatched[spelling] -= 1
            if unmatched[spelling] < 0:
                yield Change(f"spec: rule {verb}: {format_clause(rule)}", Effect.RULES)


def _compare_tables(old: object, new: object) -> Iterator[Change]:
    """The cells whose bounds differ. A table that comes or goes is named with its rule."""
    if not isinstance(new, dict):
        return
    for path, after in new.items():
        before = old.get(path) if isinstance(old, dict) else None
        if isinstance(before, dict) and isinstance(after, dict):
            for cell in _list_differing(before, after):
                was, now = (cells.get(cell, "no row") for cells in (before, after))
                yield Change(f"{path}: {cell}: changed from {was} to {now}", Effect.RULES)


def _compare_sections(
    old: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]
) -> Iterator[Change]:
    before = {str(section.get("name")): section for section in old}
    after = {str(section.get("name")): section for section in new}
    if list(before) != list(after):
        was, now = (join_names(names, len(names)) or "none" for names in (before, after))
        yield Change(f"spec: sections changed from {was} to {now}", _ANY_EFFECT)
    for section in filter(before.__contains__, after):
        for name in _list_differing(before[section], after[section]):
            text = _describe_setting_change(name, before[section], after[section])
            effect = _SECTION_EFFECTS.get(name, _ANY_EFFECT)
            yield Change(f"spec: section {section}: {text}", effect)


def _compare_targets(
    old: Mapping[str, Sequence[float]], new: Mapping[str, Sequence[float]]
) -> Iterator[Change]:
    """The targets from earlier locks whose numbers differ. Any other comes with a changed spec."""
    for name in sorted(old.keys() & new.keys()):
        pairs = zip(old[name], new[name], strict=False)
        if not all(math.isclose(was, now, rel_tol=_TARGET_TOLERANCE) for was, now in pairs):
            text = f"from {format_setting(old[name])} to {format_setting(new[name])}"
            yield Change(f"the target {name} changed {text}", Effect.RULES)


def _compare_layouts(old: Record, new: Record) -> Iterator[Change]:
    # Without a Sphinx project, a computer form has the default language and no record of it.
    old, new = {"language": "en", **old}, {"language": "en", **new}
    differing = _list_differing(old, new)
    # An older lock, or one made without a Sphinx project, has less to compare.
    comparable = [name for name in differing if name in old and name in new]
    if INSTRUCTIONS in comparable or INSTRUCTIONS_IN_FULL in comparable:
        yield Change("the instructions to the candidate changed", Effect.NONE)
    for name in differing:
        if name.startswith(DIRECTIONS_PREFIX):
            yield Change(f"the {name} changed", Effect.HEIGHTS)
        elif name.startswith(FIXED_PAGE_PREFIX):
            if name in comparable:  # Otherwise the spec has changed, and that is named.
                yield Change(f"{name} changed", Effect.NONE)
        elif name not in (INSTRUCTIONS, INSTRUCTIONS_IN_FULL):
            text = _describe_change(name, old.get(name), new.get(name))
            yield Change(f"layout: {text}", Effect.HEIGHTS)


def _list_differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [name for name in {**old, **new} if old.get(name) != new.get(name)]


def _describe_change(name: str, before: str | None, after: str | None) -> str:
    if max(len(before or ""), len(after or "")) > _LONGEST_VALUE_SHOWN:
        return f"{name} changed"
    return f"{name} changed from {before or 'none'} to {after or 'none'}"


def _describe_setting_change(name: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    was, now = _format_setting(name, old.get(name)), _format_setting(name, new.get(name))
    return f"{name} changed from {was} to {now}"


def _format_setting(name: str, value: Any) -> str:
    if value is None:
        return "the default"
    if name == "objectives":
        return "[" + "; ".join(map(format_clause, value)) + "]"
    return f'"{value}"' if isinstance(value, str) else format_setting(value)
