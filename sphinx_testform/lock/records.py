"""Makes a lock: the forms, and enough about their sources to tell later what changed.

Records are made from what users typed, never from what we parse or print, so that an upgrade
does not look like an edit.
"""

import hashlib
import json
import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from sphinx_testform.bank.model import Bank, Item, Parameters, Stimulus
from sphinx_testform.bank.values import Row, as_number, shown
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import images, plain_text
from sphinx_testform.edition import Edition
from sphinx_testform.forms import Form, Spot
from sphinx_testform.lock.model import (
    FORMAT,
    Lock,
    LockedContinuation,
    LockedForm,
    LockedItem,
    LockedOutcome,
    LockedPiece,
    Record,
    SpecRecord,
)
from sphinx_testform.lock.pictures import picture_files
from sphinx_testform.problem import Problem
from sphinx_testform.spec.schema import Spec

ATTRIBUTE_PREFIX = "column "
# These say how a form is found or its files read, not what it must be.
_UNRECORDED_SPEC_FIELDS = {"solver", "bank", "earlier"}
_COLUMNS_RECORDED_OTHERWISE = {"id", "stem", "text", "key", "stimulus", "rationale"}


def make_lock(edition: Edition, layout: Record, withdrawn: Collection[str]) -> Lock:
    """Items that are no longer in the bank get no record."""
    problem, assembly, bank, spec = edition.problem, edition.assembly, edition.bank, edition.spec
    items = [bank.items[id_] for id_ in assembly.item_ids if id_ in bank.items]
    stimuli = [bank.stimuli[id_] for id_ in sorted({i.stimulus for i in items if i.stimulus})]
    columns = sorted(
        {column for clause in spec.clauses for column in clause.columns}
        - _COLUMNS_RECORDED_OTHERWISE
    )
    return Lock(
        format=FORMAT,
        status=assembly.status,
        objectives=[
            LockedOutcome(goal=o.goal, value=_rounded(o.value), bound=_rounded_bound(o.bound))
            for o in assembly.objectives
        ],
        forms={name: _locked_form(problem, form) for name, form in assembly.forms.items()},
        withdrawn=sorted(withdrawn),
        column_lines=problem.heights.column_lines or None if problem.heights else None,
        layout=dict(sorted(layout.items())),
        spec=_spec_record(spec),
        items={item.id: _item_record(bank, item, columns) for item in items},
        stimuli={each.id: _stimulus_record(bank, each, columns) for each in stimuli},
    )


def digest(*parts: str | bytes) -> str:
    hashes = (hashlib.sha256(p.encode() if isinstance(p, str) else p).digest() for p in parts)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:12]


def _spec_record(spec: Spec) -> SpecRecord:
    fields = spec.model_dump(mode="json", exclude_defaults=True, exclude=_UNRECORDED_SPEC_FIELDS)
    return SpecRecord(**json.loads(json.dumps(fields), parse_float=lambda n: _plain(float(n))))


def _plain(number: float) -> int | float:
    return int(number) if number == int(number) else number


def _rounded(number: float) -> int | float:
    """Later digits depend on the machine's arithmetic."""
    return _plain(round(float(number), 6))


def _rounded_bound(bound: float | None) -> int | float | None:
    return _rounded(bound) if bound is not None and math.isfinite(bound) else None


def _locked_form(problem: Problem, form: Form) -> LockedForm:
    heights = problem.heights

    def place(spot: Spot | None) -> dict[str, Any]:
        if spot is None:
            return {}
        return {"page": spot.page, "column": spot.column if problem.spec.page.columns > 1 else None}

    items = []
    for placement in form.items:
        item = problem.bank.items.get(placement.id)
        further = heights.continued.get(placement.id, ()) if heights else ()
        continued = [
            LockedContinuation(**place(spot), lines=lines)
            for spot, lines in zip(placement.continued, further, strict=False)
        ]
        items.append(
            LockedItem(
                id=placement.id,
                **place(placement.spot),
                lines=heights.items.get(placement.id) if heights else None,
                key=placement.printed_key(item) or None if item else None,
                options=placement.options,
                continued=continued or None,
            )
        )
    pieces = [
        LockedPiece(id=id_, **place(spot), lines=lines)
        for id_, spots in sorted(form.stimuli.items(), key=lambda pair: (pair[1], pair[0]))
        for spot, lines in zip(spots, heights.stimuli.get(id_, ()) if heights else (), strict=False)
    ]
    return LockedForm(version_of=form.version_of, items=items, stimuli=pieces)


def _item_record(bank: Bank, item: Item, columns: Sequence[str]) -> Record:
    fields = {
        "text": item.stem and digest(item.stem),
        "options": digest(*item.options) if item.options else "",
        "key": item.key,
        "image": _images_digest(bank, item, [item.stem, *item.options, item.rationale]),
        "rationale": item.rationale and digest(item.rationale),
        "parameters": _parameters_text(item.parameters) if item.parameters else "",
        "stimulus": item.stimulus or "",
        "answer_lines": "" if item.answer_lines is None else str(item.answer_lines),
        "lines": "" if item.has_text or item.lines is None else str(item.lines),
    }
    return _filled(fields) | _attributes(bank.rows()[item.id], columns)


def _stimulus_record(bank: Bank, stimulus: Stimulus, columns: Sequence[str]) -> Record:
    fields = {
        "text": stimulus.text and digest(stimulus.text),
        "image": _images_digest(bank, stimulus, [stimulus.text]),
        "lines": "" if stimulus.text or stimulus.lines is None else str(stimulus.lines),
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
    files = picture_files(bank, owner.folder, texts)
    return digest(*(file.read_bytes() for file in files)) if files else ""


def instructions_digest(written: str, instructions: Blocks) -> str:
    """Covers included text by its letters alone, since Sphinx restyles punctuation."""
    letters = "".join(filter(str.isalnum, plain_text(instructions)))
    return digest(written, letters, *(image.path.read_bytes() for image in images(instructions)))
