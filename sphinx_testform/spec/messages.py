"""Turns the schema's validation errors into messages with a line and advice.

Pydantic's own text speaks of Python's types, so none of it is ever shown. A `fault` here is one
entry of `ValidationError.errors()`: a dict with a `type`, a `loc`, the `input` and often a `ctx`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.messages import format_count, join_names, suggest_name
from sphinx_testform.spec.fields import index_models_by_kind
from sphinx_testform.spec.goals import Goal
from sphinx_testform.spec.rules import Rule
from sphinx_testform.spec.schema import Spec

# The way to a value, by field names and list indexes, such as ("rules", 0, "min").
Steps = tuple[Any, ...]

# The model for each kind of rule and goal.
CLAUSES = index_models_by_kind(Rule) | index_models_by_kind(Goal)
UNEXPLAINED = "this value cannot be used here"

_MAPPING_SHAPE = "fields in the form {name: value}"
# What was expected, by the first word of a fault's type, as in int_parsing and int_type.
_SHAPES = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "string": "text",
    "path": "a file's path",
    "tuple": "a list",
    "list": "a list",
    "dict": _MAPPING_SHAPE,
    "model": _MAPPING_SHAPE,
}
# By a fault's type: the key of the limit in its context, and the words for what was expected.
_LIMITS = {
    "greater_than": ("gt", "a number above {}"),
    "greater_than_equal": ("ge", "{} or more"),
    "less_than": ("lt", "a number below {}"),
    "less_than_equal": ("le", "{} or less"),
}
_MOST_CHOICES_LISTED = 30
_MOST_CHARACTERS_QUOTED = 60
# Pydantic lists text choices as "'page' or 'spread'", and numbers as "1, 2 or 4".
_QUOTED_CHOICE = re.compile(r"'([^']*)'")
_BARE_CHOICE = re.compile(r"\b(?!or\b)\w+")
# What could be meant as a field's name, such as "time limit", but not "4]".
_PLAUSIBLE_FIELD = re.compile(r"[\w -]+")


def explain_errors(error: ValidationError, document: Mapping[str, Any], file: str) -> list[str]:
    """Return one message for each place in the document that has a fault, in the order of lines.

    A field that accepts several shapes fails once for each shape, and still gets one message.
    """
    faults_by_path: dict[Steps, list[Any]] = {}
    line_by_path: dict[Steps, int | None] = {}
    for fault in error.errors():
        if _is_consequence(fault):
            continue
        path, line = _locate_in_document(document, fault["loc"])
        if fault["type"] == "missing":
            path = (*path, fault["loc"][-1])
        faults_by_path.setdefault(path, []).append(fault)
        line_by_path.setdefault(path, line)

    # A fault inside a value says more than that the value has none of the other shapes.
    outer_paths: set[Steps] = set()
    for path in faults_by_path:
        outer_paths.update(path[:length] for length in range(len(path)))
    inner_paths = [path for path in faults_by_path if path not in outer_paths]
    inner_paths.sort(key=lambda path: line_by_path[path] or 0)

    messages = []
    for path in inner_paths:
        location = Location(file, line_by_path[path])
        messages.append(f"{location}: {_explain_faults(faults_by_path[path], path)}")
    return list(dict.fromkeys(messages))


def _is_consequence(fault: Any) -> bool:
    """Whether a fault only follows from others.

    A list whose entries are wrong is also called too short, because those are not counted.
    """
    return fault["type"] == "too_short" and len(fault["input"]) >= fault["ctx"]["min_length"]


def _is_clause_kind(location: Steps, index: int) -> bool:
    """Whether a step of a fault's location is a clause's kind, as in ("rules", 0, "count")."""
    return index == 2 and location[0] in ("rules", "objectives")


def _locate_in_document(document: Any, location: Steps) -> tuple[Steps, int | None]:
    """Return the steps of a fault's location that are in the document, and the line they reach."""
    path: list[Any] = []
    line = None
    node = document
    for index, step in enumerate(location):
        if _is_clause_kind(location, index):
            continue  # It can also be the name of one of the clause's fields.
        is_index = isinstance(node, list | tuple) and isinstance(step, int)
        is_key = isinstance(node, Mapping) and step in node
        if is_index or is_key:
            if hasattr(node, "lines"):
                line = node.lines[step]
            node = node[step]
            path.append(step)
    return tuple(path), line


def _explain_faults(faults: Sequence[Any], path: Steps) -> str:
    """Return the message for all the faults at one place.

    A fault that is about the value comes before those about its shape.
    """
    field_names = [step for step in path if isinstance(step, str)]
    field = field_names[-1] if field_names else "spec"
    for fault in faults:
        if message := _explain_value_fault(fault, field):
            return message
    return _explain_shape_faults(faults, field)


def _explain_value_fault(fault: Any, field: str) -> str | None:
    """Return the message for a fault, or `None` if it only says that the shape is wrong."""
    fault_type = fault["type"]
    location = fault["loc"]
    context = fault.get("ctx", {})
    tag = "rule" if location[:1] == ("rules",) else "goal"

    if fault_type in ("extra_forbidden", "invalid_key"):
        return _explain_unknown_field(str(location[-1]), _list_fields_at(location[:-1]))
    if fault_type == "literal_error" and location[-1] == "[key]":
        return _explain_unknown_field(field, _parse_choices(context["expected"]))
    if fault_type == "missing":
        return f'"{field}" is missing. Add it.'
    if fault_type == "union_tag_not_found":
        return f'"{tag}" is missing. Say which kind of {tag} this is.'
    if fault_type == "union_tag_invalid":
        choices = _parse_choices(context["expected_tags"])
        return _explain_unknown_choice(tag, fault["input"][tag], choices)
    if fault_type == "value_error":  # One of our own validators raised it.
        is_about_whole_clause = _is_clause_kind(location, len(location) - 1)
        subject = location[-1] if is_about_whole_clause else field
        return f"{subject}: {context['error']}."
    if fault_type in _LIMITS:
        limit_key, phrase = _LIMITS[fault_type]
        expected = phrase.format(f"{context[limit_key]:,.15g}")
        return f"{field}: expected {expected}{_describe_given(fault['input'])}."
    if fault_type.endswith(("too_short", "too_long")):
        return _explain_length_fault(fault, field)
    return None


def _explain_length_fault(fault: Any, field: str) -> str:
    """Return the message for a text or a list that is too short or too long."""
    context = fault["ctx"]
    if fault["type"].startswith("string"):
        singular, plural = "character", "characters"
    else:
        singular, plural = "entry", "entries"
    if "min_length" in context:
        return (
            f"{field}: expected at least {format_count(context['min_length'], singular, plural)}."
        )
    return f"{field}: expected at most {format_count(context['max_length'], singular, plural)}."


def _explain_shape_faults(faults: Sequence[Any], field: str) -> str:
    """Return the message for a value that has none of the shapes that its field accepts."""
    given = faults[0]["input"]
    if all(fault["type"] == "literal_error" for fault in faults):
        return _explain_unknown_choice(field, given, _parse_choices(faults[0]["ctx"]["expected"]))

    # Text is not mistaken for a list or for fields, so those shapes need no mention.
    near_misses = [fault for fault in faults if not fault["type"].endswith("_type")]
    shapes = []
    for fault in near_misses or faults:
        shapes += _list_expected_shapes(fault)
    if not shapes:
        return f"{field}: {UNEXPLAINED}."
    expected = ", or ".join(dict.fromkeys(shapes))
    return f"{field}: expected {expected}{_describe_given(given)}."


def _list_expected_shapes(fault: Any) -> list[str]:
    if fault["type"] == "literal_error":
        return _parse_choices(fault["ctx"]["expected"])
    if fault["type"] == "float_parsing":
        return ["a number, with a decimal point"]
    first_word = fault["type"].partition("_")[0]
    if first_word in _SHAPES:
        return [_SHAPES[first_word]]
    return []


def _describe_given(given: Any) -> str:
    """Return the end of a sentence that says what was written instead, such as `, not a list`."""
    if isinstance(given, str):
        return f', not "{given[:_MOST_CHARACTERS_QUOTED]}"'
    if isinstance(given, Mapping):
        return ", not fields"
    if isinstance(given, list | tuple):
        return ", not a list"
    if given is None:
        return ", not an empty entry"
    return ""


def _parse_choices(expected: str) -> list[str]:
    """Return the choices in pydantic's account of what it expected."""
    return _QUOTED_CHOICE.findall(expected) or _BARE_CHOICE.findall(expected)


def _explain_unknown_choice(field: str, given: Any, choices: Sequence[str]) -> str:
    offer = f"The choices are {join_names(choices, _MOST_CHOICES_LISTED)}."
    if isinstance(given, Mapping | list | tuple | None):
        return f"{field}: expected one word{_describe_given(given)}. {offer}"
    word = str(given)
    hint = suggest_name(word, choices)
    return f'{field} cannot be "{word[:_MOST_CHARACTERS_QUOTED]}".{hint} {offer}'


def _explain_unknown_field(field: str, known_fields: Sequence[str]) -> str:
    if not _PLAUSIBLE_FIELD.fullmatch(field):
        advice = " If it is part of a value that holds a comma, put that value in quotes."
    elif hint := suggest_name(field, known_fields):
        advice = hint
    else:
        advice = f" The fields here are {join_names(known_fields, _MOST_CHOICES_LISTED)}."
    return f'unknown field "{field}".{advice}'


def _list_fields_at(location: Steps) -> list[str]:
    """Return the names of the fields that the schema allows at a location.

    Steps that name no field are skipped: they are indexes, or say which shape was tried.
    """
    models: list[type[BaseModel]] = [Spec]
    for index, step in enumerate(location):
        if _is_clause_kind(location, index):
            models = [CLAUSES[step]]
            continue
        fields = [model.model_fields[step] for model in models if step in model.model_fields]
        if fields:
            models = []
            for field in fields:
                models += find_models(field.annotation)

    names: list[str] = []
    for model in models:
        names += model.model_fields
    return list(dict.fromkeys(names))


def find_models(annotation: Any) -> Iterator[type[BaseModel]]:
    """Yield the models that a field of this type can hold, alone or in a list."""
    origin = get_origin(annotation)
    if origin is None:
        if is_model(annotation):
            yield annotation
        return
    inner_types = get_args(annotation)
    if origin is Annotated:
        inner_types = inner_types[:1]  # The rest are validators and constraints.
    for inner_type in inner_types:
        yield from find_models(inner_type)


def is_model(annotation: Any) -> bool:
    """Whether a type is itself a model, and not a union or a list of models."""
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)
