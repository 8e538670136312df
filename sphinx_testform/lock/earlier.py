"""Turns the locks that a spec names under `earlier` into columns of the bank."""

from dataclasses import replace
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.items.bank import Bank
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.spec.schema import Spec


def add_earlier_columns(bank: Bank, spec: Spec) -> Bank:
    """Each column is 1 for an item on those forms, and for a stimulus with such an item."""
    for column, paths in spec.earlier_locks.items():
        if column in bank.columns():
            raise InputError(
                f'{spec.file}: earlier: the bank already has a column "{column}". Use another name.'
            )
        locks = [_earlier_lock(spec, path) for path in paths]
        used = {id_ for lock in locks for id_ in lock.assembly().item_ids}
        used_stimuli = {bank.items[id_].stimulus for id_ in used if id_ in bank.items}
        # Those items may have left the bank since, while their stimulus has gained new ones.
        used_stimuli.update(*(lock.stimuli for lock in locks))
        bank = replace(
            bank,
            items={
                id_: replace(item, cells={**item.cells, column: float(id_ in used)})
                for id_, item in bank.items.items()
            },
            stimuli={
                id_: replace(each, cells={**each.cells, column: float(id_ in used_stimuli)})
                for id_, each in bank.stimuli.items()
            },
        )
    return bank


def refuse_own_lock(spec: Spec, lock: Path) -> None:
    """Every update would make the forms break the rules that they were just chosen by."""
    for column, paths in spec.earlier_locks.items():
        if lock.resolve() in map(Path.resolve, paths):
            raise InputError(
                f"{spec.file}: earlier: {column} names this test's own lock, which changes with "
                "its forms. Copy the lock to another name, and name the copy."
            )


def _earlier_lock(spec: Spec, path: Path) -> Lock:
    if not path.exists():
        raise InputError(
            f"{spec.file}: earlier: there is no lock {shown_path(path)}. Its path starts from the "
            "spec's folder. If it is another test's, assemble that test first."
        )
    return read_lock(path)
