"""Makes a lock: the forms, and enough about their sources to tell later what changed.

Records are made from what users typed, never from what we parse or print, so that an upgrade
does not look like an edit.
"""

import hashlib
import json
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from sphinx_testform.common.files import image_bytes
from sphinx_testform.common.values import Row, as_number, shown
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import images, plain_text
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import fixed_pages, read_directions
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import BANK_ORDER, Bank
from sphinx_testform.items.item import Item, Parameters, Part, Stimulus
from sphinx_testform.lock.format1 import fits_format_1, in_format_1_order
from sphinx_testform.lock.images import image_files
from sphinx_testform.lock.model import (
    ATTRIBUTE_PREFIX,
    NEWEST_FORMAT,
    Lock,
    LockedContinuation,
    LockedForm,
    LockedItem,
    LockedOutcome,
    LockedPiece,
    Record,
    SpecRecord,
)
from sphinx_testform.spec.schema import Spec

FIXED_PAGE_PREFIX = "fixed page "
DIRECTIONS_PREFIX = "directions of section "
# These say how a form is found or its files read, not what it must be.
_UNRECORDED_SPEC_FIELDS = {"solver", "bank", "earlier"}
_COLUMNS_RECORDED_OTHERWISE = {"id", "stem", "text", "key", "stimulus", "rationale"}


def make_lock(edition: Edition, layout: Record, withdrawn: Collection[str]) -> Lock:
    """Items that are no longer in the bank get no record."""
    problem, assembly, bank, spec = edition.problem, edition.assembly, edition.bank, edition.spec
    items = [bank.items[id_] for id_ in assembly.item_ids if id_ in bank.items]
    stimuli = [bank.stimuli[id_] for id_ in sorted({i.stimulus for i in items if i.stimulus})]
    computed = _computed_columns(bank, spec)
    read = {column for clause in spec.clauses for column in clause.columns}
    columns = sorted(read - computed - _COLUMNS_RECORDED_OTHERWISE)
    lock = Lock(
        format=1,
        status=assembly.status,
        objectives=[
            LockedOutcome(goal=o.goal, value=_rounded(o.value), bound=_rounded_bound(o.bound))
            for o in assembly.objectives
        ],
        forms={name: _locked_form(problem, form) for name, form in assembly.forms.items()},
        withdrawn=sorted(withdrawn),
        column_lines=problem.heights.column_lines or None if problem.heights else None,
        layout=dict(sorted((layout | _shared_texts(bank, spec)).items())),
        spec=_spec_record(spec),
        items={item.id: _item_record(bank, spec, item, columns) for item in items},
        stimuli={each.id: _stimulus_record(bank, each, columns) for each in stimuli},
    )
    if not computed and fits_format_1(lock):
        return lock
    # A column called points may be a bank's own attribute, so it alone never makes format 2.
    records = {item.id: lock.items[item.id] | _points(item) for item in items}
    return lock.model_copy(update={"format": NEWEST_FORMAT, "items": records})


def digest(*parts: str | bytes) -> str:
    hashes = (hashlib.sha256(p.encode() if isinstance(p, str) else p).digest() for p in parts)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:12]


def _computed_columns(bank: Bank, spec: Spec) -> set[str]:
    """Places, which are no edit to an item: every new row above it changes its `bank_order`."""
    computed = (
        {"position"} if any(clause.reads_position(bank) for clause in spec.clauses) else set()
    )
    is_read = any(BANK_ORDER in clause.columns for clause in spec.clauses)
    if is_read and all(i.cells.get(BANK_ORDER) == i.bank_order for i in bank.items.values()):
        computed.add(BANK_ORDER)
    return computed


def _shared_texts(bank: Bank, spec: Spec) -> Record:
    """What every form shows besides its items, and how all text is read."""
    record = {"latex_text": "true"} if bank.conventions.latex_text else {}
    for page in fixed_pages(bank, spec):
        macros = _macros(bank, [page.sources[0].decode()] if page.text else [])
        record[FIXED_PAGE_PREFIX + page.name] = digest(*page.sources, *macros)
    for section in spec.sections:
        if sources := read_directions(bank, spec, section).sources:
            macros = _macros(bank, [sources[0].decode()])
            record[DIRECTIONS_PREFIX + section.name] = digest(*sources, *macros)
    return record


def _macros(bank: Bank, texts: Iterable[str]) -> list[str]:
    """Only those in use, so that a bank can gain macros without touching its locks."""
    return [part for macro in bank.conventions.macros_in(texts) for part in macro]


def _macros_digest(bank: Bank, texts: Iterable[str]) -> str:
    macros = _macros(bank, texts)
    return digest(*macros) if macros else ""


def _spec_record(spec: Spec) -> SpecRecord:
    fields = spec.model_dump(mode="json", exclude_defaults=True, exclude=_UNRECORDED_SPEC_FIELDS)
    for name in fields.keys() & {"rules", "objectives"}:
        fields[name] = list(map(in_format_1_order, fields[name]))
    for section in fields.get("sections", ()):
        if isinstance(section.get("directions"), str):  # The layout has their hash.
            del section["directions"]
    return SpecRecord(**json.loads(json.dumps(fields), parse_float=lambda n: _plain(float(n))))


def _plain(number: float) -> int | float:
    return int(number) if number == int(number) else number


def _rounded(number: float) -> int | float:
    """Later digits depend on the machine's arithmetic."""
    return _plain(round(float(number), 6))


def _rounded_bound(bound: float | None) -> int | float | None:
    return _rounded(bound) if bound is not None and math.isfinite(bound) else None


def _locked_form(problem: Problem, form: Form) -> LockedForm:
    """The form may be an old lock's, with items and sections that are now gone."""
    spec, heights = problem.spec, problem.heights or Heights(0, {})
    columns = {section.name: spec.columns_of(section) for section in spec.sections}

    def place(spot: Spot | None, section: str | None) -> dict[str, Any]:
        if spot is None:
            return {}
        has_columns = columns.get(section or "", spec.page.columns) > 1
        return {"page": spot.page, "column": spot.column if has_columns else None}

    items, sections = [], {}
    for placement in form.items:
        item, section = problem.bank.items.get(placement.id), placement.section
        sections[item and item.stimulus] = section
        part_keys = (
            [
                s.response.lettered_key
                for s in QuestionBuilder(problem.bank, spec).build_form([placement])[0].slots
                if s.name
            ]
            if item
            else []
        )
        further = heights.of(section).continued.get(placement.id, ())
        continued = [
            LockedContinuation(**place(spot, section), lines=lines)
            for spot, lines in zip(placement.continued, further, strict=False)
        ]
        items.append(
            LockedItem(
                id=placement.id,
                section=section,
                **place(placement.spot, section),
                lines=heights.of(section).items.get(placement.id),
                key=placement.printed_key(item) or None if item else None,
                part_keys=part_keys if any(part_keys) else None,
                options=placement.options,
                continued=continued or None,
            )
        )
    pieces = [
        LockedPiece(id=id_, **place(spot, sections.get(id_)), lines=lines)
        for id_, spots in sorted(form.stimuli.items(), key=lambda pair: (pair[1], pair[0]))
        for spot, lines in zip(
            spots, heights.of(sections.get(id_)).stimuli.get(id_, ()), strict=False
        )
    ]
    headings = [
        LockedPiece(id=name, **place(spot, name), lines=heights.headings[name])
        for name, spot in sorted(form.headings.items(), key=lambda pair: pair[1])
        if heights.headings.get(name)
    ]
    return LockedForm(version_of=form.version_of, items=items, stimuli=pieces, headings=headings)


def _item_record(bank: Bank, spec: Spec, item: Item, columns: Sequence[str]) -> Record:
    row = bank.rows()[item.id]
    implied_type = replace(item, declared_type=None).response_type
    fields = _question_fields(item) | {
        "image": _images_digest(bank, item, [*item.texts, item.rationale]),
        "macros": _macros_digest(bank, [*item.texts, item.rationale]),
        "rationale": item.rationale and digest(item.rationale),
        "parameters": _parameters_text(item.parameters) if item.parameters else "",
        "stimulus": item.stimulus or "",
        **_answer_space(item),
        "lines": "" if item.has_text or item.lines is None else str(item.lines),
        "response_type": "" if item.response_type == implied_type else item.response_type,
        "scored": "" if spec.is_scored(row) else "no",
        "parts": str(len(item.parts) or ""),
    }
    for number, part in enumerate(item.parts, 1):
        own = _question_fields(part) | _answer_space(part) | _points(part)
        own["response_type"] = part.response_type
        fields |= {f"part {number} {name}": value for name, value in own.items()}
    return _filled(fields) | _attributes(row, columns)


def _question_fields(asked: Part) -> Record:
    return {
        "text": asked.stem and digest(asked.stem),
        "options": digest(*asked.options) if asked.options else "",
        "key": asked.key,
    }


def _answer_space(asked: Part) -> Record:
    return {
        "answer_lines": "" if asked.answer_lines is None else str(asked.answer_lines),
        "answer_space": "" if asked.answer_space == "lines" else asked.answer_space,
    }


def _points(asked: Part) -> Record:
    points = _rounded(asked.points)
    return {} if points == 1 else {"points": str(points)}


def _stimulus_record(bank: Bank, stimulus: Stimulus, columns: Sequence[str]) -> Record:
    fields = {
        "text": stimulus.text and digest(stimulus.text),
        "image": _images_digest(bank, stimulus, [stimulus.text]),
        "macros": _macros_digest(bank, [stimulus.text]),
        "lines": "" if stimulus.text or stimulus.lines is None else str(stimulus.lines),
        "numbered": stimulus.numbered or "",
    }
    own = [column for column in columns if any(column in s.cells for s in bank.stimuli.values())]
    return _filled(fields) | _attributes(stimulus.cells, own)


def _filled(fields: Record) -> Record:
    return {name: value for name, value in fields.items() if value}


def _attributes(row: Row, columns: Iterable[str]) -> Record:
    """A number reads the same whether or not other rows have made its column text."""
    cells = ((column, row.get(column)) for column in columns)
    return {
        ATTRIBUTE_PREFIX + column: shown(cell if as_number(cell) is None else as_number(cell))
        for column, cell in cells
    }


def _parameters_text(parameters: Parameters) -> str:
    numbers = {"a": parameters.a}
    if parameters.steps:
        numbers |= {f"b{index}": step for index, step in enumerate(parameters.steps, 1)}
    else:
        numbers |= {"b": parameters.b, "c": parameters.c, "d": parameters.d}
    neutral = {("a", 1), ("c", 0), ("d", 1)}
    terms = [f"{name}={_plain(n)}" for name, n in numbers.items() if (name, n) not in neutral]
    return " ".join([parameters.model, *terms])


def _images_digest(bank: Bank, owner: Item | Stimulus, texts: Sequence[str]) -> str:
    files = image_files(bank, owner.folder, texts)
    return digest(*map(image_bytes, files)) if files else ""


def instructions_digest(written: str, instructions: Blocks) -> str:
    """Covers included text by its letters alone, since Sphinx restyles punctuation."""
    letters = "".join(filter(str.isalnum, plain_text(instructions)))
    return digest(written, letters, *(image_bytes(image.path) for image in images(instructions)))
