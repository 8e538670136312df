"""What differs between the sources that two locks record."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

from sphinx_testform.common.messages import listing
from sphinx_testform.forms.problem import Heights
from sphinx_testform.lock.model import ATTRIBUTE_PREFIX, Lock, Record
from sphinx_testform.lock.records import DIRECTIONS_PREFIX, FIXED_PAGE_PREFIX
from sphinx_testform.spec.fields import clause_text, value_text


class Effect(Flag):
    """What a change can alter, beyond what is shown."""

    NONE = 0
    HEIGHTS = auto()
    RULES = auto()
    PAGING = auto()


@dataclass(frozen=True)
class Change:
    text: str
    effect: Effect


_HASHED_FIELDS = ("text", "options", "image", "rationale", "macros")
_UNWRITTEN_VALUES = {"points": "1", "scored": "yes", "answer_space": "lines"}
_PART = re.compile(r"part \d+ ")
_RECORD_EFFECTS = {
    **dict.fromkeys(("text", "options", "image", "macros", "numbered", "parts"), Effect.HEIGHTS),
    **dict.fromkeys(("lines", "answer_lines", "answer_space"), Effect.HEIGHTS),
    **dict.fromkeys(("response_type", "points"), Effect.HEIGHTS),
    "rationale": Effect.NONE,
    "key": Effect.HEIGHTS | Effect.RULES,
    "stimulus": Effect.HEIGHTS | Effect.RULES,
}
_SPEC_EFFECTS = {
    "title": Effect.NONE,
    "screen": Effect.NONE,
    "scale": Effect.NONE,
    "booklet": Effect.HEIGHTS,
    "labels": Effect.HEIGHTS,
    "language": Effect.HEIGHTS,
    "unscored": Effect.RULES,
    "words": Effect.HEIGHTS,
    "irt_scale": Effect.RULES,
    "objectives": Effect.RULES,
}
_SHOWN_OF_A_SECTION = ("title", "directions", "minutes", "first_number")
_LONGEST_VALUE_SHOWN = 60


def source_changes(old: Lock, new: Lock) -> list[Change]:
    """Items and stimuli are compared where both locks have them."""
    items = [old.items, new.items]
    if 1 in (old.format, new.format):  # It has no record of points.
        items = [{id_: {**record, "points": ""} for id_, record in side.items()} for side in items]
    return [
        *_record_changes("item", *items),
        *_record_changes("stimulus", old.stimuli, new.stimuli),
        *_spec_changes(*(lock.spec.model_dump(exclude_defaults=True) for lock in (old, new))),
        *_layout_changes(old.layout, new.layout),
    ]


def says_the_same(old: Lock, new: Lock) -> bool:
    """Reordered rules are no reason to write. Gaining a record of the instructions is one."""
    records = {"format", "spec", "layout", "items", "stimuli"}
    return (
        old.model_dump(exclude=records) == new.model_dump(exclude=records)
        and old.items.keys() == new.items.keys()
        and old.layout.keys() >= new.layout.keys()
        and not source_changes(old, new)
    )


def height_changes(before: Heights, after: Heights) -> Iterator[Change]:
    if before.column_lines and after.column_lines and before.column_lines != after.column_lines:
        text = f"a column holds {after.column_lines} lines, not {before.column_lines}"
        yield Change(f"layout: {text}", Effect.PAGING)
    texts = (
        text
        for section in (None, *before.sections)
        for text in _piece_changes(before.of(section), after.of(section))
    )
    yield from (Change(text, Effect.PAGING) for text in dict.fromkeys(texts))
    for name in before.headings:
        was, now = before.headings[name], after.headings.get(name)
        if before.column_lines and after.column_lines and now not in (None, was):
            text = f"section {name}: its heading's height changed from {was} to {now} lines"
            yield Change(text, Effect.PAGING)


def _piece_changes(before: Heights, after: Heights) -> Iterator[str]:
    items = [{id_: side.pieces(id_) for id_ in side.items} for side in (before, after)]
    for kind, (old, new) in (("item", items), ("stimulus", [before.stimuli, after.stimuli])):
        for id_, pieces in new.items():
            if old.get(id_, pieces) != pieces:
                was, now = (" + ".join(map(str, each)) for each in (old[id_], pieces))
                yield f"{kind} {id_}: height changed from {was} to {now} lines"


def _from_to(name: str, before: str | None, after: str | None) -> str:
    if max(len(before or ""), len(after or "")) > _LONGEST_VALUE_SHOWN:
        return f"{name} changed"
    return f"{name} changed from {before or 'none'} to {after or 'none'}"


def _differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [name for name in {**old, **new} if old.get(name) != new.get(name)]


def _record_changes(
    kind: str, old: Mapping[str, Record], new: Mapping[str, Record]
) -> Iterator[Change]:
    for id_ in sorted(old.keys() & new.keys()):
        before, after = old[id_], new[id_]
        for name in _differing(before, after):
            field = _PART.sub("", name, count=1) if _PART.match(name) else name
            if field != name and before.get("parts") != after.get("parts"):
                continue  # Parts are known by their numbers, which may now mean others.
            if field in _HASHED_FIELDS:
                text = f"{name} {'changed' if name in after else 'removed'}"
            elif name.startswith(ATTRIBUTE_PREFIX) and not (name in before and name in after):
                continue  # The spec has begun or ceased to read this column, and is reported.
            else:
                values = (side.get(name, _UNWRITTEN_VALUES.get(field)) for side in (before, after))
                text = _from_to(name.removeprefix(ATTRIBUTE_PREFIX), *values)
            yield Change(f"{kind} {id_}: {text}", _RECORD_EFFECTS.get(field, Effect.RULES))


def _spec_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Change]:
    for name in _differing(old, new):
        effect = _SPEC_EFFECTS.get(name, Effect.HEIGHTS | Effect.RULES)
        if name == "rules":
            before, after = _rule_texts(old), _rule_texts(new)
            for verb, ours, theirs in (("removed", before, after), ("added", after, before)):
                texts = (text for key, text in ours.items() if key not in theirs)
                yield from (Change(f"spec: rule {verb}: {text}", Effect.RULES) for text in texts)
        elif name == "sections":
            yield from _section_changes(old.get(name, ()), new.get(name, ()))
        else:
            was, now = (_setting_text(name, side.get(name)) for side in (old, new))
            yield Change(f"spec: {name} changed from {was} to {now}", effect)


def _section_changes(
    old: Sequence[Mapping[str, Any]], new: Sequence[Mapping[str, Any]]
) -> Iterator[Change]:
    before, after = ({str(each.get("name")): each for each in side} for side in (old, new))
    if list(before) != list(after):
        was, now = (listing(side, len(side)) or "none" for side in (before, after))
        yield Change(f"spec: sections changed from {was} to {now}", Effect.HEIGHTS | Effect.RULES)
    for section in (name for name in after if name in before):
        for name in _differing(before[section], after[section]):
            was, now = (_setting_text(name, side[section].get(name)) for side in (before, after))
            effect = (
                Effect.HEIGHTS if name in _SHOWN_OF_A_SECTION else Effect.HEIGHTS | Effect.RULES
            )
            yield Change(f"spec: section {section}: {name} changed from {was} to {now}", effect)


def _rule_texts(spec: Mapping[str, Any]) -> dict[tuple[str, int], str]:
    """Keyed so that the order of the rules is no change, but a repeat of one is."""
    texts: dict[tuple[str, int], str] = {}
    seen: list[str] = []
    for rule in spec.get("rules", ()):
        seen.append(canonical := json.dumps(rule, sort_keys=True))
        texts[canonical, seen.count(canonical)] = clause_text(rule)
    return texts


def _setting_text(name: str, value: Any) -> str:
    if value is None:
        return "the default"
    if name == "objectives":
        return "[" + "; ".join(map(clause_text, value)) + "]"
    return f'"{value}"' if isinstance(value, str) else value_text(value)


def _layout_changes(old: Record, new: Record) -> Iterator[Change]:
    # Without a Sphinx project, a computer form has the default language and no record of it.
    old, new = ({"language": "en", **side} for side in (old, new))
    for name in _differing(old, new):
        if name.startswith(DIRECTIONS_PREFIX):
            yield Change(f"the {name} changed", Effect.HEIGHTS)
        elif name.startswith(FIXED_PAGE_PREFIX):
            if name in old and name in new:  # Otherwise the spec has changed, and is reported.
                yield Change(f"{name} changed", Effect.NONE)
        elif name != "instructions":
            yield Change(f"layout: {_from_to(name, old.get(name), new.get(name))}", Effect.HEIGHTS)
        elif name in old and name in new:  # Without a Sphinx project there are none to compare.
            yield Change("the instructions to the candidate changed", Effect.NONE)
