"""Records guesses about a bank in a lock, and puts them back when the bank is read again.

Some of what we take an item to mean depends on the rest of its bank. For an item on a form, such a
guess is made once. It holds until that item itself is edited.
"""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from sphinx_testform.common.diagnostics import RELEASE
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.guesses import BankGuesses, has_favoured_key
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.items.shuffling.stock_options import moves_stock_options
from sphinx_testform.lock.choices import restore_choice_types
from sphinx_testform.lock.columns import restore_columns
from sphinx_testform.lock.items import hash_options, hash_text
from sphinx_testform.lock.model import COUNTED_KEY, Lock, Record

# The first format that records guesses.
_FORMAT_WITH_GUESSES = 3


def record_guesses(edition: Edition, release: int) -> dict[str, bool | int]:
    """The guesses about an edition's bank, less those at their defaults.

    A form can favour one key where its bank does not. That counts too, unless the forms are still
    those of an earlier release, whose screens must stay as they are.
    """
    guesses = edition.bank.guesses.widen_for(edition.items)
    if release >= RELEASE and has_form_with_favoured_key(edition.assembly, edition.bank.items):
        guesses = replace(guesses, favours_one_key=True)
    usual = asdict(BankGuesses())
    return {name: value for name, value in asdict(guesses).items() if value != usual[name]}


def has_form_with_favoured_key(assembly: Assembly, items_by_id: Mapping[str, Item]) -> bool:
    """Whether one letter of the bank keys most items of some form, or most of its shuffled ones."""
    shuffled_ids = assembly.option_orders.keys()
    for form in assembly.base_forms:
        items = [items_by_id[id_] for id_ in form.ids if id_ in items_by_id]
        shuffled = [item for item in items if item.id in shuffled_ids]
        if has_favoured_key(items) or has_favoured_key(shuffled):
            return True
    return False


def read_guesses(lock: Lock) -> BankGuesses:
    """The guesses about a whole bank that a lock records."""
    usual = asdict(BankGuesses())
    recorded: dict[str, Any] = {name: lock.guesses.get(name, usual[name]) for name in usual}
    return BankGuesses(**recorded)


def restore_guesses(bank: Bank, lock: Lock) -> Bank:
    """The bank with the guesses that the lock was made with."""
    has_records = lock.format >= _FORMAT_WITH_GUESSES
    orders = {} if has_records else lock.assembly().option_orders
    items = {
        id_: _restore_item(bank.items[id_], record, has_records, orders.get(id_, set()))
        for id_, record in lock.items.items()
        if id_ in bank.items
    }
    stimuli = {
        id_: _restore_stimulus(bank.stimuli[id_], record)
        for id_, record in lock.stimuli.items()
        if id_ in bank.stimuli
    }
    items = restore_columns(items, lock.items)
    items = {id_: restore_choice_types(item, lock.items[id_]) for id_, item in items.items()}
    guesses = _restore_bank_guesses(bank, lock, items) if has_records else None
    return bank.with_guesses(items, restore_columns(stimuli, lock.stimuli), guesses)


def _restore_bank_guesses(bank: Bank, lock: Lock, items_by_id: Mapping[str, Item]) -> BankGuesses:
    """The recorded guesses about the whole bank, but for what an edit to the forms has undone."""
    locked_items = items_by_id.values()
    guesses = read_guesses(lock).widen_for(locked_items)
    is_rekeyed = any(
        item.key_for_rules != _read_counted_key(lock.items[item.id]) for item in locked_items
    )
    if is_rekeyed and (
        has_form_with_favoured_key(lock.assembly(), items_by_id)
        or has_favoured_key(locked_items)
        or has_favoured_key(bank.items.values())
    ):
        # The bank's letters would now give these keys away.
        return replace(guesses, favours_one_key=True)
    return guesses


def _read_counted_key(record: Record) -> str:
    return record.get(COUNTED_KEY) or record.get("key", "")


def _restore_item(item: Item, record: Record, has_records: bool, orders: set[str]) -> Item:
    """One item with its guesses. `orders` are the shuffles that an older lock gives its options."""
    if hash_options(item) != record.get("options", ""):
        return item
    if has_records:
        count = record.get("stock_options", "")
        item = replace(item, stock_options=int(count) if count.isdecimal() else 0)
    elif moves_stock_options(item, orders):
        # The lock has no record, but its shuffles show that these were not stock options then.
        item = replace(item, stock_options=0)
    if "detects_lists" in record and hash_text(item.stem) == record.get("text", ""):
        item = replace(item, detects_lists=False)
    return item


def _restore_stimulus(stimulus: Stimulus, record: Record) -> Stimulus:
    if "detects_lists" in record and hash_text(stimulus.text) == record.get("text", ""):
        return replace(stimulus, detects_lists=False)
    return stimulus
