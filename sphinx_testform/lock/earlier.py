"""Turns the locks that a spec names under `earlier` into columns of the bank."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import format_path
from sphinx_testform.items.bank import Bank
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.spec.schema import Spec


def add_earlier_columns(bank: Bank, spec: Spec) -> Bank:
    """The bank with a column for each entry of the spec's `earlier`."""
    for column, paths in spec.earlier_locks.items():
        if column in bank.columns():
            raise InputError(
                f'{spec.file}: earlier: the bank already has a column "{column}". Use another name.'
            )
        locks = [_read_earlier_lock(spec, path) for path in paths]
        bank = _add_usage_column(bank, column, locks)
    return bank


def _add_usage_column(bank: Bank, column: str, locks: Sequence[Lock]) -> Bank:
    """The bank with a column that is 1 for an item on these locks' forms, and otherwise 0.

    For a stimulus, it is 1 if the stimulus has or had such an item.
    """
    used_ids: set[str] = set()
    used_stimuli: set[str | None] = set()
    for lock in locks:
        used_ids.update(lock.assembly().item_ids)
        # The lock's items may have left the bank since, while their stimulus has gained new ones.
        used_stimuli.update(lock.stimuli)
    used_stimuli.update(bank.items[id_].stimulus for id_ in used_ids if id_ in bank.items)

    items = {
        id_: replace(item, cells={**item.cells, column: float(id_ in used_ids)})
        for id_, item in bank.items.items()
    }
    stimuli = {
        id_: replace(stimulus, cells={**stimulus.cells, column: float(id_ in used_stimuli)})
        for id_, stimulus in bank.stimuli.items()
    }
    return replace(bank, items=items, stimuli=stimuli)


def refuse_own_lock(spec: Spec, lock: Path) -> None:
    """Raise if the spec's `earlier` names the test's own lock.

    Every update would then make the forms break the rules that they were just chosen by.
    """
    for column, paths in spec.earlier_locks.items():
        if lock.resolve() in map(Path.resolve, paths):
            raise InputError(
                f"{spec.file}: earlier: {column} names this test's own lock, which changes with "
                "its forms. Copy the lock to another name, and name the copy."
            )


def _read_earlier_lock(spec: Spec, path: Path) -> Lock:
    if not path.exists():
        raise InputError(
            f"{spec.file}: earlier: there is no lock {format_path(path)}. Its path starts from the "
            "spec's folder. If it is another test's, assemble that test first."
        )
    return read_lock(path)
