"""Reads a spec, and reports all that is wrong with it by line."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from sphinx_testform.errors import InputError, Location, listing, suggestion
from sphinx_testform.files import shown_path
from sphinx_testform.spec.document import read_document
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.messages import CLAUSES, explain_errors
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.twins import inherit, twin_faults
from sphinx_testform.words import word_problems
from sphinx_testform.yaml_reader import YamlList, YamlMapping

_NULLS = (None, "null", "~")


def load_spec(path: Path, original: Spec | None = None) -> Spec:
    spec = parse_spec(read_document(path), shown_path(path), original)
    spec._folder = path.resolve().parent
    return spec


def parse_spec(document: Any, file: str = "spec", original: Spec | None = None) -> Spec:
    """The spec that a mapping, from YAML or from Python, describes. A twin has an `original`."""
    if not isinstance(document, Mapping):
        raise InputError(f'{file}: a spec is a set of fields, one to a line, such as "length: 25".')
    fields = _without_nulls(document, Spec)
    try:
        spec = Spec.model_validate(inherit(fields, original) if original else fields)
    except ValidationError as error:
        raise InputError(*explain_errors(error, document, file)) from None
    spec._file = file
    for name in ("rules", "objectives"):
        if isinstance(written := document.get(name), YamlList):
            for clause, line in zip(getattr(spec, name), written.lines, strict=True):
                clause._line = line
    lines = document.lines if isinstance(document, YamlMapping) else {}
    faults = list(twin_faults(spec, original) if original else ()) or _field_faults(spec)
    problems = [f"{Location(file, lines.get(name))}: {text}" for name, text in faults]
    if (forms := str(document.get("forms"))).isdigit() and forms != "1":
        problems.append(
            f"{Location(file, lines.get('forms'))}: forms gives the forms' names, not their "
            "number. Write it like [A, B]."
        )
    for clause in (*spec.rules, *spec.objectives):
        problems += [f"{Location(file, clause.line)}: {text}" for text in _faults(clause, spec)]
    if problems:
        raise InputError(*problems)
    return spec


def _without_nulls(value: Any, model: Any) -> Any:
    """A field left empty takes its default, but an empty condition must not become "all items".

    Any other empty entry stays, to be refused.
    """
    if isinstance(value, list | tuple):
        return [_without_nulls(part, CLAUSES.get(_kind(part))) for part in value]
    if not (
        isinstance(value, Mapping) and isinstance(model, type) and issubclass(model, BaseModel)
    ):
        return value
    fields = {}
    for name, part in value.items():
        if name not in model.model_fields:
            fields[name] = part
        elif not (isinstance(part, str | None) and part in _NULLS):
            fields[name] = _without_nulls(part, model.model_fields[name].annotation)
        elif name == "where":
            fields[name] = ""
    return fields


def _kind(clause: Any) -> str:
    return str(clause.get("rule") or clause.get("goal")) if isinstance(clause, Mapping) else ""


def _field_faults(spec: Spec) -> Iterator[tuple[str, str]]:
    names = [name for form in spec.forms for name in (form, *spec.version_names(form))]
    for name, uses in Counter(name.casefold() for name in names).items():
        if uses > 1:
            yield "forms", f'two forms or versions are called "{name.upper()}". Rename one.'
    if isinstance(spec.length, dict):
        for fault in _coverage_faults("length", spec.length, spec.forms, spec):
            yield "length", fault
    if spec.versions.shuffle_options and spec.versions.count == 1:
        yield "versions", "options are shuffled from the second version on. Set count to 2 or more."
    for fault in word_problems(spec.words):
        yield "words", fault


def _faults(clause: Clause, spec: Spec) -> Iterator[str]:
    forms = [form for form in spec.forms if clause.covers(form)]
    yield from _unknown_forms(getattr(clause, "forms", None) or (), spec)
    if isinstance(target := getattr(clause, "target", None), dict):
        yield from _coverage_faults("target", target, forms, spec)
    if clause.curve and spec.irt_scale is None:
        yield (
            f"{clause.curve} needs the scale constant D of your calibration. "
            'Add "irt_scale: 1.7" (normal metric) or "irt_scale: 1.0" (logistic metric).'
        )
    if clause.needs_paper and not spec.on_paper:
        yield f"a computer form has no pages. Remove {clause.text}, or set delivery to paper."
    positions = getattr(clause, "positions", None)
    if positions and forms and not (isinstance(spec.length, dict) and set(forms) - {*spec.length}):
        longest = max(map(spec.length_of, forms))
        if max(positions) > longest:
            yield f"position {max(positions)} is past the end of a form of {longest} items."


def _unknown_forms(names: Sequence[str], spec: Spec) -> Iterator[str]:
    for name in names:
        if name not in spec.forms:
            hint = suggestion(name, spec.forms)
            yield f'there is no form "{name}"; forms lists {listing(spec.forms)}.{hint}'


def _coverage_faults(
    field: str, given: Mapping[str, Any], forms: Sequence[str], spec: Spec
) -> Iterator[str]:
    yield from _unknown_forms(list(given), spec)
    if missing := [form for form in forms if form not in given]:
        yield f"{field} is given by form, but not for {listing(missing)}. Add it."
