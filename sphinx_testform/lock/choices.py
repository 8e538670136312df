"""Keeps a locked question a one-answer question, or a choose-all one, when its key is corrected.

A bank need not declare either type, so a second letter in a key would otherwise change it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from sphinx_testform.items.item import Item, Part
from sphinx_testform.items.key_letters import parse_key_letters
from sphinx_testform.items.responses import RESPONSE_TYPES, imply_type, takes_one_option
from sphinx_testform.lock.model import COUNTED_KEY, DECLARED_TYPE, PART_PREFIX, Record

_SELECTION_TYPES = [name for name, response in RESPONSE_TYPES.items() if response.is_selection]

_Part = TypeVar("_Part", bound=Part)


def read_choice_type(record: Record, prefix: str = "") -> str | None:
    """The type in a record of any format, if it is `choice` or `multiple`.

    `prefix` picks a part, as `part 2 ` does.
    """
    name = record.get(f"{prefix}response_type") or record.get(prefix + DECLARED_TYPE)
    if name is None and f"{prefix}parts" not in record:
        key = record.get(f"{prefix}key", "")
        has_text = f"{prefix}text" in record
        has_options = f"{prefix}options" in record or (
            not has_text and key == parse_key_letters(key)
        )
        name = imply_type(key, has_options=has_options)
    return name if name in _SELECTION_TYPES else None


def describe_type(type_name: str) -> str:
    """What messages call a question of one of the two types."""
    return "a one-answer question" if takes_one_option(type_name) else "a choose-all question"


def format_key(key: str, type_name: str | None) -> str:
    """A recorded key as a bank writes it: `A | C` if either option is right."""
    return " | ".join(key) if takes_one_option(type_name) else key


def restore_choice_types(item: Item, record: Record, *, as_taken: bool = False) -> Item:
    """The item with each locked one-answer question still one, if its key is now `A | C`.

    With `as_taken`, the locked types hold whatever the bank says, since candidates saw those.
    """
    if not item.parts:
        return _restore_counted_key(_restore_type(item, record, "", as_taken), record)
    if record.get("parts") != str(len(item.parts)):
        return item
    parts = tuple(
        _restore_type(part, record, f"{PART_PREFIX}{number} ", as_taken)
        for number, part in enumerate(item.parts, 1)
    )
    return item if parts == item.parts else replace(item, parts=parts)


def _restore_type(part: _Part, record: Record, prefix: str, as_taken: bool) -> _Part:
    locked_type = read_choice_type(record, prefix)
    if locked_type is None or locked_type == part.response_type:
        return part
    is_either = part.has_barred_key and takes_one_option(locked_type)
    if not (is_either or as_taken):
        return part
    # Without text or a type, a key such as `A, C` has been left as it was typed.
    is_untyped = not (part.stem or part.declared_type)
    letters = parse_key_letters(part.key)
    if letters and (part.response_type in _SELECTION_TYPES or is_untyped):
        return replace(part, key=letters, declared_type=locked_type)
    return part


def _restore_counted_key(item: Item, record: Record) -> Item:
    """An item with several right options, of which rules still count the one that was locked."""
    if not item.has_either_key:
        return item
    locked = record.get(COUNTED_KEY) or record.get("key", "")
    return item.with_counted_key(locked if locked in tuple(item.key) else item.key[0])


def describe_kept_types(in_bank: Item, as_taken: Item) -> Iterator[str]:
    """Yield a line for each question or part that is scored as another type than the bank's."""
    pairs = zip((in_bank, *in_bank.parts), (as_taken, *as_taken.parts), strict=True)
    for number, (now, then) in enumerate(pairs):
        if now.response_type == then.response_type:
            continue
        name = f"item {in_bank.id}, part {number}" if number else f"item {in_bank.id}"
        key = format_key(then.key, then.response_type)
        yield (
            f"{name}: it was locked as {describe_type(then.response_type)}, and is scored as one "
            f"with the key {key}, though the bank now makes it {now.response_type}"
        )
