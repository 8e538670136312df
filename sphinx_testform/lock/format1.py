"""All that format 1 can say. A lock that keeps to it is written as format 1; this never grows."""

from collections.abc import Mapping
from typing import Any

from sphinx_testform.lock.model import ATTRIBUTE_PREFIX, Lock

_ITEM_ENTRY = "id page column lines key options"
_RECORD = "text options key image rationale parameters stimulus answer_lines lines"
_SPEC = "title delivery length forms irt_scale page rules objectives versions booklet screen words"
_SPEC_PARTS = {
    "page": "lines columns",
    "versions": "count shuffle_options",
    "booklet": "candidate_fields pad_to answer_lines large_print",
    "screen": "candidate_fields back minutes practice post_to hide_ids",
}
_EVERY_RULE = "rule where forms name weight "
_RULES = {
    "count": "positions min max each unit",
    "require": "positions that unit",
    "friends": "unit",
    "run": "positions of max",
    "order": "positions by values unit",
    "apart": "positions distance page",
    "together": "within unit",
    "usage": "min max unit",
    "overlap": "min max",
    "anchors": "count same_position",
    **dict.fromkeys(("sum", "mean"), "positions min max of unit"),
    **dict.fromkeys(("include", "exclude", "enemies"), "positions unit"),
    **dict.fromkeys(("information", "score"), "positions theta target tolerance min max"),
}
_EVERY_GOAL = "goal name "
_GOALS = {
    "match": "of theta target good_enough where forms",
    "ideal_order": "by values forms",
    **dict.fromkeys(("fewest_pages", "soft_rules"), ""),
    **dict.fromkeys(("maximize", "minimize", "maximin"), "of theta weights where forms"),
}
_MOST_FORMS, _MOST_VERSIONS = 200, 26


def fits_format_1(lock: Lock) -> bool:
    document = lock.model_dump(exclude_defaults=True)
    forms = document["forms"].values()
    records = (*lock.items.values(), *lock.stimuli.values())
    names = {name for each in records for name in each if not name.startswith(ATTRIBUTE_PREFIX)}
    return (
        _spec_fits(document.get("spec", {}))
        and "latex_text" not in lock.layout
        and names <= set(_RECORD.split())
        and all(_only(form, "version_of items stimuli") for form in forms)
        and all(_only(item, _ITEM_ENTRY) for form in forms for item in form["items"])
    )


def _spec_fits(spec: Mapping[str, Any]) -> bool:
    forms, length, versions = spec.get("forms", ["A"]), spec.get("length"), spec.get("versions", {})
    lengths = [length.get(form) for form in forms] if isinstance(length, dict) else [length]
    return (
        _only(spec, _SPEC)
        and all(_only(spec.get(part, {}), names) for part, names in _SPEC_PARTS.items())
        and all(isinstance(each, int) for each in lengths)
        and len(forms) <= _MOST_FORMS
        and versions.get("count", 1) <= _MOST_VERSIONS
        and isinstance(versions.get("shuffle_options", False), bool)
        and all(map(_clause_fits, (*spec.get("rules", ()), *spec.get("objectives", ()))))
    )


def in_format_1_order(clause: Mapping[str, Any]) -> dict[str, Any]:
    """A rule's or goal's fields as they have always been written, and then any newer ones."""
    names = [name for name in _fields_of(clause).split() if name in clause]
    return {name: clause[name] for name in (*names, *clause)}


def _fields_of(clause: Mapping[str, Any]) -> str:
    if clause.get("rule") in _RULES:
        return _EVERY_RULE + _RULES[clause["rule"]]
    return _EVERY_GOAL + _GOALS[clause["goal"]] if clause.get("goal") in _GOALS else ""


def _clause_fits(clause: Mapping[str, Any]) -> bool:
    is_of_a_column = clause.get("of", "score") not in ("information", "score")
    if is_of_a_column and clause.get("goal") == "match":
        return False
    return _only(clause, _fields_of(clause))


def _only(fields: Mapping[str, Any], names: str) -> bool:
    return fields.keys() <= set(names.split())
