"""Puts a lock's recorded guesses back into a bank that has just been read.

Some of what we take an item to mean depends on the rest of its bank. For an item on a form, such a
guess is made once. It holds until that item itself is edited.
"""

from dataclasses import asdict, replace
from typing import Any

from sphinx_testform.common.values import Row, format_value
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.guesses import BankGuesses
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.items.shuffling.stock_options import moves_stock_options
from sphinx_testform.lock.items import DECLARED_TYPE, hash_options, hash_text
from sphinx_testform.lock.model import Lock, Record

# The first format that records guesses.
_FORMAT_WITH_GUESSES = 3


def record_guesses(guesses: BankGuesses) -> dict[str, bool | int]:
    """The guesses about a whole bank, less those at their defaults."""
    usual = asdict(BankGuesses())
    return {name: value for name, value in asdict(guesses).items() if value != usual[name]}


def read_guesses(lock: Lock) -> BankGuesses:
    """The guesses about a whole bank that a lock records."""
    usual = asdict(BankGuesses())
    recorded: dict[str, Any] = {name: lock.guesses.get(name, usual[name]) for name in usual}
    return BankGuesses(**recorded)


def restore_guesses(bank: Bank, lock: Lock) -> Bank:
    """The bank with the guesses that the lock was made with."""
    orders = lock.assembly().option_orders if lock.format < _FORMAT_WITH_GUESSES else {}
    items = {
        id_: _restore_item(bank.items[id_], record, lock.format, orders.get(id_, set()))
        for id_, record in lock.items.items()
        if id_ in bank.items
    }
    stimuli = {
        id_: _restore_stimulus(bank.stimuli[id_], record)
        for id_, record in lock.stimuli.items()
        if id_ in bank.stimuli
    }
    guesses = None
    if lock.format >= _FORMAT_WITH_GUESSES:
        guesses = read_guesses(lock).widen_for(items.values())
    return replace(
        bank,
        items={**bank.items, **items},
        stimuli={**bank.stimuli, **stimuli},
        recorded_guesses=guesses,
    )


def _restore_item(item: Item, record: Record, lock_format: int, orders: set[str]) -> Item:
    """One item with its guesses. `orders` are the shuffles that the forms give its options."""
    restored = _restore_word(item.cells, record, "answer_space")
    if hash_options(item) != record.get("options", ""):
        return replace(item, **restored)
    if lock_format >= _FORMAT_WITH_GUESSES:
        count = record.get("stock_options", "")
        restored["stock_options"] = int(count) if count.isdecimal() else 0
    elif moves_stock_options(item, orders):
        # The lock has no record, but its shuffles show that these were not stock options then.
        restored["stock_options"] = 0
    declared_type = record.get("response_type") or record.get(DECLARED_TYPE)
    has_same_key = item.key == record.get("key", "")
    if has_same_key and declared_type == _read_word(item.cells, "response_type"):
        restored["declared_type"] = declared_type
    if hash_text(item.stem) == record.get("text", ""):
        restored["detects_lists"] = "detects_lists" not in record
    return replace(item, **restored)


def _restore_stimulus(stimulus: Stimulus, record: Record) -> Stimulus:
    restored = _restore_word(stimulus.cells, record, "numbered")
    if hash_text(stimulus.text) == record.get("text", ""):
        restored["detects_lists"] = "detects_lists" not in record
    return replace(stimulus, **restored)


def _restore_word(cells: Row, record: Record, column: str) -> dict[str, Any]:
    """The field of this name as recorded, if its cell still holds that word.

    One strange word in another row makes the whole column a mere attribute.
    """
    word = record.get(column)
    return {column: word} if word == _read_word(cells, column) else {}


def _read_word(cells: Row, column: str) -> str:
    return format_value(cells.get(column)).casefold()
