"""Turns the locks that a spec names under `earlier` into columns of the bank."""

from dataclasses import replace

from sphinx_testform.bank.model import Bank
from sphinx_testform.errors import InputError
from sphinx_testform.lock.storage import read_lock
from sphinx_testform.spec.schema import Spec


def with_earlier_forms(bank: Bank, spec: Spec) -> Bank:
    """Each column is 1 for an item on those forms, and for a stimulus with such an item."""
    for column, paths in spec.earlier_locks.items():
        if column in bank.columns():
            raise InputError(
                f'{spec.file}: earlier: the bank already has a column "{column}". Use another name.'
            )
        used = {id_ for path in paths for id_ in read_lock(path).assembly().item_ids}
        used_stimuli = {bank.items[id_].stimulus for id_ in used if id_ in bank.items}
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
