"""Reads a spec, and reports all that is wrong with it by line."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import listing, suggestion
from sphinx_testform.common.yaml_reader import YamlList, YamlMapping
from sphinx_testform.spec.document import read_document
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.messages import CLAUSES, explain_errors, models_in
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section, length_bounds
from sphinx_testform.spec.twins import inherit, twin_faults
from sphinx_testform.words import word_problems

_NULLS = (None, "null", "~")


def load_spec(path: Path, original: Spec | None = None) -> Spec:
    return parse_spec(read_document(path), shown_path(path), original, path.resolve().parent)


def parse_spec(
    document: Any, file: str = "spec", original: Spec | None = None, folder: Path = Path()
) -> Spec:
    """The spec that a mapping, from YAML or from Python, describes. A twin has an `original`."""
    if not isinstance(document, Mapping):
        raise InputError(f'{file}: a spec is a set of fields, one to a line, such as "length: 25".')
    fields = _without_nulls(document, Spec)
    fields = inherit(fields, original, folder) if original else fields
    problems = (
        []
        if "length" in fields or fields.get("sections")
        else [f'{file}: "length" is missing. Add it.']
    )
    try:
        spec = Spec.model_validate(fields)
    except ValidationError as error:
        raise InputError(*problems, *explain_errors(error, document, file)) from None
    if problems:
        raise InputError(*problems)
    spec._file, spec._folder = file, folder
    for name in ("sections", "rules", "objectives"):
        if isinstance(written := document.get(name), YamlList):
            for clause, line in zip(getattr(spec, name), written.lines, strict=True):
                clause._line = line
    if (
        spec.same_as and not original
    ):  # Without its original it is not whole, and is refused in use.
        return spec
    lines = spec._lines = document.lines if isinstance(document, YamlMapping) else {}
    faults = list(twin_faults(spec, original) if original else ()) or _field_faults(spec)
    problems = [f"{Location(file, lines.get(name))}: {text}" for name, text in faults]
    problems += [f"{Location(file, each.line)}: {text}" for each, text in _section_faults(spec)]
    for clause in (*spec.rules, *(part for goal in spec.objectives for part in goal.parts)):
        problems += [f"{Location(file, clause.line)}: {text}" for text in _faults(clause, spec)]
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return spec.with_named_versions()


def _without_nulls(value: Any, model: Any) -> Any:
    """A field left empty takes its default, but an empty condition must not become "all items".

    Any other empty entry stays, to be refused.
    """
    if isinstance(value, list | tuple):
        listed = next(models_in(model), None)
        return [_without_nulls(part, CLAUSES.get(_kind(part), listed)) for part in value]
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
    named = spec.model_copy(update={"rules": (), "objectives": ()}).with_named_versions()
    names = [name for form in named.forms for name in (form, *named.version_names(form))]
    for name, uses in Counter(name.casefold() for name in names).items():
        if uses > 1:
            yield "forms", f'two forms or versions are called "{name.upper()}". Rename one.'
    for fault in _length_faults(spec):
        yield "length", fault
    if spec.versions.shuffle_options is True and spec.versions.count == 1:
        yield (
            "versions",
            (
                "options are shuffled from the second version on. Set count to 2 or more, or write "
                '"shuffle_options: all" to shuffle the first form too.'
            ),
        )
    for fault in word_problems(spec.words):
        yield "words", fault


def _length_faults(spec: Spec) -> Iterator[str]:
    length: Any = spec.length
    if spec.is_length_by_form and length.keys() & {"min", "max"} - {*spec.forms}:
        stray = next(name for name in length if name not in ("min", "max"))
        yield f'length: a range has only min and max, not "{stray}".'
        return
    if spec.is_length_by_form:
        yield from _coverage_faults("length", length, spec.forms, spec)
    elif isinstance(length, dict) and not all(isinstance(edge, int) for edge in length.values()):
        yield "length: min and max are whole numbers."
        return
    for form in spec.forms if spec.is_length_by_form else spec.forms[:1]:
        own = length.get(form, 1) if spec.is_length_by_form else length
        (low, high), sections = spec.length_of(form), [each.length for each in spec.sections]
        least, most = (
            sum(edges) for edges in zip((0, 0), *map(length_bounds, sections), strict=True)
        )
        if low > high:
            yield f"length: min {low} is above max {high}."
        elif not _has_max(own) and not (sections and all(map(_has_max, sections))):
            whose = "the form or for every section" if sections else "the form"
            yield f"length: give a number, or a range with a max, for {whose}."
        elif sections and (least > high or most < low):
            total = f"at least {least}" if least > high else f"at most {most}"
            yield f"length: the sections have {total} items in all. Change them, or remove it."


def _has_max(length: Any) -> bool:
    return isinstance(length, int) or "max" in (length or ())


def _section_faults(spec: Spec) -> Iterator[tuple[Section, str]]:
    seen: set[str] = set()
    for before, section in zip((None, *spec.sections), spec.sections, strict=False):
        if section.name.casefold() in seen:
            yield section, f'two sections are called "{section.name}". Rename one.'
        seen.add(section.name.casefold())
        if not (before and spec.on_paper and section.start in ("continue", "column")):
            continue
        advice = f"so section {section.name} needs a new page. Take out its start."
        if spec.columns_of(before) != spec.columns_of(section):
            yield section, f"section {before.name} has another number of columns, {advice}"
        elif before.stop:
            yield section, f"the STOP of section {before.name} stands at a page's foot, {advice}"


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
    names, known = getattr(clause, "sections", None) or (), [each.name for each in spec.sections]
    if names and not known:
        yield "this names sections, but the spec has none. List them under sections."
        return
    for name in (name for name in names if names != "each" and name not in known):
        yield f'there is no section "{name}"; there are {listing(known)}.{suggestion(name, known)}'
    positions = getattr(clause, "positions", None)
    if (
        positions
        and forms
        and not any(_length_faults(spec))
        and max(positions) > (most := spec.most_items(clause))
    ):
        whole = f"its sections, which have {most} items" if names else f"a form of {most} items"
        yield f"position {max(positions)} is past the end of {whole}."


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
