"""The lock's record of a form: its items in order, with their places, heights and keys."""

import json
from typing import Any

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form, Placement, Spot
from sphinx_testform.forms.problem import Heights
from sphinx_testform.lock.hashing import hash_parts
from sphinx_testform.lock.model import (
    GUESS_ENTRIES,
    Lock,
    LockedContinuation,
    LockedForm,
    LockedItem,
    LockedPiece,
)

_FORMAT_WITH_SEALS = 3


class FormRecorder:
    """Records the forms of one test. They may be an old lock's, with items that are now gone."""

    def __init__(self, edition: Edition) -> None:
        spec = edition.spec
        self._edition = edition
        self._heights = edition.problem.heights or Heights(0, {})
        self._columns = {section.name: spec.columns_of(section) for section in spec.sections}
        self._keys: dict[tuple[str, str | None], dict[str, Any]] = {}

    def record(self, form: Form) -> LockedForm:
        """The record of one form, still without its seal."""
        return LockedForm(
            version_of=form.version_of,
            items=list(map(self._record_item, form.items)),
            stimuli=self._record_stimuli(form),
            headings=self._record_headings(form),
        )

    def _record_item(self, placement: Placement) -> LockedItem:
        section = placement.section
        heights = self._heights.of(section)
        further_lines = heights.continued.get(placement.id, ())
        continued = [
            LockedContinuation(**self._record_spot(spot, section), lines=lines)
            for spot, lines in zip(placement.continued, further_lines, strict=False)
        ]
        return LockedItem(
            id=placement.id,
            section=section,
            **self._record_spot(placement.spot, section),
            lines=heights.items.get(placement.id),
            **self._record_keys(placement),
            options=placement.options,
            continued=continued or None,
        )

    def _record_keys(self, placement: Placement) -> dict[str, Any]:
        """The key of each slot under this shuffle. Many versions share one, so it is kept."""
        item = self._edition.bank.items.get(placement.id)
        if item is None:
            return {}
        shuffle = (item.id, placement.options)
        if shuffle not in self._keys:
            question = self._edition.builder.build_unplaced(item, order=placement.options)
            keys = [slot.response.lettered_key for slot in question.slots]
            if not any(keys):
                self._keys[shuffle] = {}
            else:
                self._keys[shuffle] = (
                    {"part_keys": keys} if question.has_parts else {"key": keys[0]}
                )
        return self._keys[shuffle]

    def _record_stimuli(self, form: Form) -> list[LockedPiece]:
        """Each piece of each stimulus, in the order of the pages."""
        items = self._edition.bank.items
        sections = {
            items[placement.id].stimulus: placement.section
            for placement in form.items
            if placement.id in items
        }
        pieces = []
        for id_ in sorted(form.stimuli, key=lambda id_: (form.stimuli[id_], id_)):
            section = sections.get(id_)
            heights = self._heights.of(section).stimuli.get(id_, ())
            for spot, lines in zip(form.stimuli[id_], heights, strict=False):
                pieces.append(LockedPiece(id=id_, **self._record_spot(spot, section), lines=lines))
        return pieces

    def _record_headings(self, form: Form) -> list[LockedPiece]:
        """Each section's heading that takes lines, in the order of the pages."""
        return [
            LockedPiece(id=name, **self._record_spot(form.headings[name], name), lines=lines)
            for name in sorted(form.headings, key=form.headings.__getitem__)
            if (lines := self._heights.headings.get(name))
        ]

    def _record_spot(self, spot: Spot | None, section: str | None) -> dict[str, Any]:
        """The page, and the column where the section has more than one."""
        if spot is None:
            return {}
        column_count = self._columns.get(section or "", self._edition.spec.page.columns)
        return {"page": spot.page, "column": spot.column if column_count > 1 else None}


def seal_forms(lock: Lock) -> Lock:
    """The lock with a seal on each form."""
    seals = _compute_seals(lock)
    forms = {
        name: form.model_copy(update={"seal": seals[name]}) for name, form in lock.forms.items()
    }
    return lock.model_copy(update={"forms": forms})


def find_broken_seals(lock: Lock) -> list[str]:
    """The names of the forms that were edited in the lock itself, by hand or by a merge."""
    if lock.format < _FORMAT_WITH_SEALS and not any(form.seal for form in lock.forms.values()):
        return []
    seals = _compute_seals(lock)
    return [name for name, form in lock.forms.items() if form.seal != seals[name]]


def _compute_seals(lock: Lock) -> dict[str, str]:
    """For each form, a hash of all that the lock alone decides, and no source could contradict."""
    own_guesses = sorted(
        (id_, name, record[name])
        for id_, record in (*lock.items.items(), *lock.stimuli.items())
        for name in GUESS_ENTRIES
        if name in record
    )
    shared = json.dumps([lock.format, lock.column_lines, lock.guesses, own_guesses], sort_keys=True)
    seals = {}
    for name, form in lock.forms.items():
        fields = form.model_dump(exclude_defaults=True, exclude={"seal"})
        seals[name] = hash_parts(name, json.dumps(fields, sort_keys=True), shared)
    return seals
