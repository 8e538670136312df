"""Turns the schema's validation errors into messages with a line and advice.

Pydantic's own text speaks of Python's types, so none of it is ever shown.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.messages import counted, listing, suggestion
from sphinx_testform.spec.goals import Goal
from sphinx_testform.spec.rules import Rule
from sphinx_testform.spec.schema import Spec

Steps = tuple[Any, ...]

CLAUSES: dict[str, type[BaseModel]] = {
    kind: model
    for union, tag in ((Rule, "rule"), (Goal, "goal"))
    for model in get_args(get_args(union)[0])
    for kind in get_args(model.__annotations__[tag])
}
UNEXPLAINED = "this value cannot be used here"
_FIELDS = "fields in the form {name: value}"
# By the first word of an error's type, as in int_parsing and int_type.
_SHAPES = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "string": "text",
    "path": "a file's path",
    "tuple": "a list",
    "list": "a list",
    "dict": _FIELDS,
    "model": _FIELDS,
}
_LIMITS = {
    "greater_than": ("gt", "a number above {}"),
    "greater_than_equal": ("ge", "{} or more"),
    "less_than": ("lt", "a number below {}"),
    "less_than_equal": ("le", "{} or less"),
}


def explain_errors(error: ValidationError, document: Mapping[str, Any], file: str) -> list[str]:
    """One message for each place, though a field with several shapes fails once for each."""
    places: dict[Steps, tuple[int | None, list[Any]]] = {}
    for fault in filterfalse(_is_consequence, error.errors()):
        path, line = _follow(document, fault["loc"])
        if fault["type"] == "missing":
            path = (*path, fault["loc"][-1])
        places.setdefault(path, (line, []))[1].append(fault)
    # A fault inside a value says more than that the value has none of the other shapes.
    outer = {path[:length] for path in places for length in range(len(path))}
    inner = sorted(
        (place for place in places.items() if place[0] not in outer), key=lambda p: p[1][0] or 0
    )
    messages = (
        f"{Location(file, line)}: {_explain(faults, path)}" for path, (line, faults) in inner
    )
    return list(dict.fromkeys(messages))


def _is_consequence(fault: Any) -> bool:
    """A list whose entries are wrong is also called too short, as they are not counted."""
    return fault["type"] == "too_short" and len(fault["input"]) >= fault["ctx"]["min_length"]


def _follow(document: Any, location: Steps) -> tuple[Steps, int | None]:
    """The steps of an error's location that are in the document, and the line that they reach."""
    path: list[Any] = []
    line = None
    for index, step in enumerate(location):
        if index == 2 and location[0] in ("rules", "objectives"):
            continue  # The clause's kind, which can also be the name of one of its fields.
        in_list = isinstance(document, list | tuple) and isinstance(step, int)
        if in_list or (isinstance(document, Mapping) and step in document):
            line = document.lines[step] if hasattr(document, "lines") else line
            document = document[step]
            path.append(step)
    return tuple(path), line


def _explain(faults: Sequence[Any], path: Steps) -> str:
    """A fault that is about the value comes before those about its shape."""
    field = next((step for step in reversed(path) if isinstance(step, str)), "spec")
    if message := next(filter(None, (_about_value(each, field, path) for each in faults)), None):
        return message
    given = faults[0]["input"]
    if all(fault["type"] == "literal_error" for fault in faults):
        return _unknown_choice(field, given, _choices(faults[0]["ctx"]["expected"]))
    # Text is not mistaken for a list or for fields, so those shapes need no mention.
    fitting = [each for each in faults if not each["type"].endswith("_type")] or faults
    shapes = dict.fromkeys(shape for fault in fitting for shape in _shapes(fault))
    if not shapes:
        return f"{field}: {UNEXPLAINED}."
    return f"{field}: expected {', or '.join(shapes)}{_found(given)}."


def _about_value(fault: Any, field: str, path: Steps) -> str | None:
    kind, location, context = fault["type"], fault["loc"], fault.get("ctx", {})
    tag = "rule" if location[:1] == ("rules",) else "goal"
    if kind in ("extra_forbidden", "invalid_key"):
        return _unknown_field(str(location[-1]), _fields_at(location[:-1]))
    if kind == "literal_error" and location[-1] == "[key]":
        return _unknown_field(field, _choices(context["expected"]))
    if kind == "missing":
        return f'"{field}" is missing. Add it.'
    if kind == "union_tag_not_found":
        return f'"{tag}" is missing. Say which kind of {tag} this is.'
    if kind == "union_tag_invalid":
        return _unknown_choice(tag, fault["input"][tag], _choices(context["expected_tags"]))
    if kind == "value_error":
        is_clause = location[:1] in (("rules",), ("objectives",)) and len(location) == 3
        return f"{location[2] if is_clause else field}: {context['error']}."
    if kind in _LIMITS:
        name, phrase = _LIMITS[kind]
        limit = phrase.format(f"{context[name]:,.15g}")
        return f"{field}: expected {limit}{_found(fault['input'])}."
    if kind.endswith(("too_short", "too_long")):
        unit = ("character", None) if kind.startswith("string") else ("entry", "entries")
        if "min_length" in context:
            return f"{field}: expected at least {counted(context['min_length'], *unit)}."
        return f"{field}: expected at most {counted(context['max_length'], *unit)}."
    return None


def _shapes(fault: Any) -> list[str]:
    if fault["type"] == "literal_error":
        return _choices(fault["ctx"]["expected"])
    if fault["type"] == "float_parsing":
        return ["a number, with a decimal point"]
    shape = _SHAPES.get(fault["type"].partition("_")[0])
    return [shape] if shape else []


def _found(given: Any) -> str:
    if isinstance(given, str):
        return f', not "{given[:60]}"'
    if isinstance(given, Mapping | list | tuple):
        return f", not {'fields' if isinstance(given, Mapping) else 'a list'}"
    return ", not an empty entry" if given is None else ""


def _choices(expected: str) -> list[str]:
    return re.findall(r"'([^']*)'", expected) or re.findall(r"\b(?!or\b)\w+", expected)


def _unknown_choice(field: str, given: Any, choices: Sequence[str]) -> str:
    offer = f"The choices are {listing(choices, 30)}."
    if isinstance(given, Mapping | list | tuple | None):
        return f"{field}: expected one word{_found(given)}. {offer}"
    return f'{field} cannot be "{str(given)[:60]}".{suggestion(str(given), choices)} {offer}'


def _unknown_field(field: str, known: Sequence[str]) -> str:
    advice = suggestion(field, known) or f" The fields here are {listing(known, 30)}."
    if not re.fullmatch(r"[\w -]+", field):
        advice = " If it is part of a value that holds a comma, put that value in quotes."
    return f'unknown field "{field}".{advice}'


def _fields_at(location: Steps) -> list[str]:
    """Steps that name no field are indexes, or say which shape of a field was tried."""
    models: list[type[BaseModel]] = [Spec]
    for index, step in enumerate(location):
        if index == 2 and location[0] in ("rules", "objectives"):
            models = [CLAUSES[step]]
        elif fields := [m.model_fields[step] for m in models if step in m.model_fields]:
            models = [model for field in fields for model in models_in(field.annotation)]
    return list(dict.fromkeys(name for model in models for name in model.model_fields))


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field of this type can hold, alone or in a list."""
    if get_origin(annotation) is None:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            yield annotation
        return
    parts = get_args(annotation)
    for part in parts[:1] if get_origin(annotation) is Annotated else parts:
        yield from models_in(part)
