"""Turns the schema's validation errors into messages with a line and advice."""

import re
from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from sphinx_testform.errors import Location, listing, suggestion
from sphinx_testform.spec.goals import Goal
from sphinx_testform.spec.rules import Rule
from sphinx_testform.spec.schema import Spec

CLAUSES: dict[str, type[BaseModel]] = {
    kind: model
    for union, tag in ((Rule, "rule"), (Goal, "goal"))
    for model in get_args(get_args(union)[0])
    for kind in get_args(model.__annotations__[tag])
}
_EXPECTED = {
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "float_parsing": "a number, with a decimal point",
    "float_type": "a number",
    "finite_number": "a number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text",
    "tuple_type": "a list",
    "too_short": "at least one entry",
    "dict_type": "fields in the form {name: value}",
    "model_type": "fields in the form {name: value}",
    "model_attributes_type": "fields in the form {name: value}",
}


def explain_errors(error: ValidationError, document: Mapping[str, Any], file: str) -> list[str]:
    """One message for each place, though a field with several shapes fails once for each."""
    messages: dict[tuple[Any, ...], str] = {}
    shape_last = sorted(error.errors(), key=lambda fault: fault["type"].endswith("_type"))
    for fault in shape_last:
        path, line = _follow(document, fault["loc"])
        if fault["type"] == "missing":
            path = (*path, fault["loc"][-1])
        if not any(known[: len(path)] == path for known in messages):
            messages[path] = f"{Location(file, line)}: {_explain(fault, path)}"
    return sorted(
        messages.values(), key=lambda text: [int(n) for n in re.findall(r"line (\d+)", text)]
    )


def _follow(document: Any, location: tuple[Any, ...]) -> tuple[tuple[Any, ...], int | None]:
    """The steps of an error's location that are in the document, and the line that they reach."""
    path: list[Any] = []
    line = None
    for index, step in enumerate(location):
        if index == 2 and location[0] in ("rules", "objectives"):
            continue  # The clause's kind, which can also be the name of one of its fields.
        in_list = isinstance(document, list) and isinstance(step, int)
        if in_list or (isinstance(document, Mapping) and step in document):
            line = document.lines[step] if hasattr(document, "lines") else line
            document = document[step]
            path.append(step)
    return tuple(path), line


def _explain(fault: Any, path: tuple[Any, ...]) -> str:
    kind, location, given = fault["type"], fault["loc"], fault["input"]
    field = next((step for step in reversed(path) if isinstance(step, str)), "spec")
    tag = "rule" if location[0] == "rules" else "goal"
    if kind == "extra_forbidden":
        known = _fields_beside(location)
        advice = suggestion(field, known) or f" The fields here are {listing(known, 20)}."
        if not re.fullmatch(r"[\w -]+", field):
            advice = " If it is part of a value that holds a comma, put that value in quotes."
        return f'unknown field "{field}".{advice}'
    if kind == "missing":
        return f'"{field}" is missing. Add it.'
    if kind == "union_tag_not_found":
        return f'"{tag}" is missing. Say which kind of {tag} this is.'
    if kind == "union_tag_invalid":
        return _unknown_choice(tag, fault["ctx"]["tag"], fault["ctx"]["expected_tags"])
    if kind == "literal_error":
        return _unknown_choice(field, str(given), fault["ctx"]["expected"])
    if kind == "value_error":
        subject = location[2] if len(location) == 3 and len(path) == 2 else field
        return f"{subject}: {fault['ctx']['error']}."
    found = f', not "{given[:60]}"' if isinstance(given, str) else ""
    if kind in _EXPECTED:
        return f"{field}: expected {_EXPECTED[kind]}{found}."
    return f"{field}: {fault['msg'].removeprefix('Input ')}{found}."


def _unknown_choice(field: str, given: str, expected: str) -> str:
    choices = re.findall(r"'([^']*)'", expected) or re.findall(r"\d+", expected)
    return f'{field} cannot be "{given[:60]}".{suggestion(given, choices)} ' + (
        f"The choices are {listing(choices, 20)}."
    )


def _fields_beside(location: tuple[Any, ...]) -> list[str]:
    model: Any = Spec
    if location[0] in ("rules", "objectives"):
        model = CLAUSES[location[2]]
    elif len(location) > 1:
        model = Spec.model_fields[location[0]].annotation
    return list(model.model_fields)
