"""Makes a lock: the forms, and enough about their sources to tell later what has changed."""

import json
import math
from collections.abc import Collection
from dataclasses import replace

from sphinx_testform.common.diagnostics import RELEASE
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import read_directions, read_fixed_pages
from sphinx_testform.forms.form import Outcome
from sphinx_testform.items.bank import BANK_ORDER, STIMULUS_PREFIX, Bank
from sphinx_testform.lock.forms import FormRecorder
from sphinx_testform.lock.guesses import record_guesses
from sphinx_testform.lock.hashing import hash_parts
from sphinx_testform.lock.items import list_macros, record_item, record_stimulus
from sphinx_testform.lock.model import (
    DIRECTIONS_PREFIX,
    FIXED_PAGE_PREFIX,
    NEWEST_FORMAT,
    Lock,
    LockedOutcome,
    Record,
    SpecRecord,
    round_number,
    simplify_number,
)
from sphinx_testform.lock.targets import record_targets
from sphinx_testform.spec.bounds import SIDES, BlueprintTable
from sphinx_testform.spec.schema import Spec

# These say how forms are found or files are read, and not what a form must be.
_UNRECORDED_SPEC_FIELDS = {"solver", "bank", "responses", "earlier"}
# A rule may read these as columns, and an item's record has them already.
_COLUMNS_RECORDED_AS_FIELDS = {"id", "stem", "text", "key", "stimulus", "rationale"}


def make_lock(
    edition: Edition, layout: Record, withdrawn: Collection[str], release: int = RELEASE
) -> Lock:
    """The lock of an edition, whose forms count as this `release`'s.

    `layout` has the settings from outside the spec. An item that has left the bank gets no record.
    The forms are not yet sealed.
    """
    bank, spec, heights = edition.bank, edition.spec, edition.problem.heights
    columns = _list_recorded_columns(bank, spec)
    recorder = FormRecorder(edition)
    return Lock(
        format=NEWEST_FORMAT,
        release=release,
        status=edition.assembly.status,
        objectives=list(map(_record_outcome, edition.assembly.objectives)),
        forms={name: recorder.record(form) for name, form in edition.assembly.forms.items()},
        withdrawn=sorted(withdrawn),
        column_lines=(heights.column_lines or None) if heights else None,
        guesses=record_guesses(edition, release),
        layout=dict(sorted((layout | _record_shared_texts(bank, spec)).items())),
        spec=record_spec(spec),
        targets=record_targets(spec),
        items={item.id: record_item(bank, spec, item, columns) for item in edition.items},
        stimuli={
            stimulus.id: record_stimulus(bank, stimulus, columns) for stimulus in edition.stimuli
        },
    )


def _list_recorded_columns(bank: Bank, spec: Spec) -> list[str]:
    """The attributes that the spec reads.

    Places that we compute are left out: a new row above an item changes its `bank_order`, and is
    no edit to it.
    """
    columns = {column for clause in spec.clauses for column in clause.columns}
    if any(clause.reads_position(bank) for clause in spec.clauses):
        columns.discard("position")
    if BANK_ORDER in columns:
        items = bank.items.values()
        if all(item.cells.get(BANK_ORDER) == item.bank_order for item in items):
            columns.remove(BANK_ORDER)
    return sorted(columns - _COLUMNS_RECORDED_AS_FIELDS)


def _record_shared_texts(bank: Bank, spec: Spec) -> Record:
    """Hashes of what every form shows besides its items, and how all text is read."""
    record = {"latex_text": "true"} if bank.conventions.latex_text else {}
    for page in read_fixed_pages(bank, spec):
        typed = [page.sources[0].decode()] if page.text else []
        record[FIXED_PAGE_PREFIX + page.name] = hash_parts(*page.sources, *list_macros(bank, typed))
    for section in spec.sections:
        if sources := read_directions(bank, spec, section).sources:
            macros = list_macros(bank, [sources[0].decode()])
            record[DIRECTIONS_PREFIX + section.name] = hash_parts(*sources, *macros)
    return record


def record_spec(spec: Spec) -> SpecRecord:
    """Every field of the spec that is not at its default."""
    fields = spec.model_dump(mode="json", exclude_defaults=True, exclude=_UNRECORDED_SPEC_FIELDS)
    for section in fields.get("sections", ()):
        if isinstance(section.get("directions"), str):  # The layout has their hash.
            del section["directions"]
    # These two are in other files, or say how files are read, and yet decide what a rule asks.
    if spec.tables:
        fields["tables"] = {table.path: _record_table(table) for table in spec.tables}
    columns = {name for clause in spec.clauses for name in clause.entry_columns}
    if lists := [name for name in spec.bank.lists if columns & {name, STIMULUS_PREFIX + name}]:
        fields["lists"] = sorted(set(lists))
    # The trip through JSON writes 2.0 as 2, at any depth.
    simplified = json.loads(json.dumps(fields), parse_float=lambda n: simplify_number(float(n)))
    return SpecRecord(**simplified)


def _record_table(table: BlueprintTable) -> Record:
    """The bounds of each cell, whatever the order of the table's rows and columns."""
    record = {}
    for cell in table.cells:
        label = replace(cell, values=tuple(sorted(cell.values))).label
        bounds = [
            f"{side} {getattr(cell, side)}" for side in SIDES if getattr(cell, side) is not None
        ]
        record[label] = ", ".join(bounds)
    return dict(sorted(record.items()))


def _record_outcome(outcome: Outcome) -> LockedOutcome:
    bound = None
    if outcome.bound is not None and math.isfinite(outcome.bound):
        bound = round_number(outcome.bound)
    return LockedOutcome(goal=outcome.goal, value=round_number(outcome.value), bound=bound)
