"""Keeps the guess whether `response_type` and columns like it are ours or a team's own.

One strange word in any row makes the whole column a mere attribute. A locked item keeps the reading
that it had, whatever becomes of the other rows.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar, get_args

from sphinx_testform.common.values import format_value
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import AnswerSpace, Item, Numbering, Stimulus
from sphinx_testform.items.key_letters import can_have_options, parse_key_letters
from sphinx_testform.items.responses import TYPE_NAMES
from sphinx_testform.lock.model import DECLARED_TYPE, IGNORED_WORDS, Record

_Source = TypeVar("_Source", Item, Stimulus)


class _Column(NamedTuple):
    """A column of fixed words, with the field that it sets and that field's default."""

    name: str
    words: tuple[str, ...]
    field: str
    default: str | None


_COLUMNS = {
    Item: (
        _Column("response_type", TYPE_NAMES, "declared_type", None),
        _Column("answer_space", get_args(AnswerSpace), "answer_space", "lines"),
    ),
    Stimulus: (_Column("numbered", get_args(Numbering), "numbered", None),),
}


def record_ignored_words(bank: Bank, source: Item | Stimulus) -> Record:
    """An entry for the cells that hold one of our words, but are read as mere attributes.

    A column with a likely typo is left out: the user was warned, and mending it must take effect.
    """
    ignored = []
    for column in _list_columns(source):
        if column.name in bank.mistyped_columns:
            continue
        word = _read_word(source, column)
        is_unset = getattr(source, column.field) == column.default
        if is_unset and word in column.words and word != column.default:
            ignored.append(f"{column.name}={word}")
    return {IGNORED_WORDS: " ".join(ignored)} if ignored else {}


def restore_columns(
    sources: Mapping[str, _Source], records: Mapping[str, Record]
) -> dict[str, _Source]:
    """The locked items or stimuli, with these columns read as their records say."""
    restored = dict(sources)
    columns = {column for source in sources.values() for column in _list_columns(source)}
    for column in columns:
        values: dict[str, Any] = {}
        is_edited = False
        for id_, source in sources.items():
            word, record = _read_word(source, column), records[id_]
            value = getattr(source, column.field)
            if word == _read_recorded_word(record, column):
                respelt = _restore_key(source, column, record)
                if value == column.default and _has_same_key(respelt, record):
                    values[id_] = word
            elif f"{column.name}={word}" in record.get(IGNORED_WORDS, "").split():
                values[id_] = column.default
            elif value != column.default and word == value:
                is_edited = True
        for id_, value in values.items():
            # Once one locked row is given our word, the team has taken the column up for them all.
            is_taken_up = is_edited and value == column.default
            if not is_taken_up and getattr(restored[id_], column.field) != value:
                respelt = _restore_key(restored[id_], column, records[id_])
                restored[id_] = replace(respelt, **{column.field: value})
    return restored


def _list_columns(source: Item | Stimulus) -> tuple[_Column, ...]:
    return _COLUMNS[Item if isinstance(source, Item) else Stimulus]


def _read_word(source: Item | Stimulus, column: _Column) -> str:
    return format_value(source.cells.get(column.name)).casefold()


def _read_recorded_word(record: Record, column: _Column) -> str | None:
    """The word that had its meaning when the record was made, if there was one."""
    if column.field == "declared_type":
        return record.get(column.name) or record.get(DECLARED_TYPE)
    return record.get(column.name)


def _restore_key(source: _Source, column: _Column, record: Record) -> _Source:
    """An item without text with its key spelt as it was locked, if the letters are the same.

    The reader's spelling depends on whether the type is declared. `c, a` becomes `AC` only under a
    declared type with options, and `b` stays `b` only under one without.
    """
    if isinstance(source, Stimulus) or column.field != "declared_type" or source.has_text:
        return source
    type_name, locked_key = _read_word(source, column), record.get("key", "")
    letters = parse_key_letters(source.key, type_name)
    if letters is None or letters != parse_key_letters(locked_key, type_name):
        return source
    if len(letters) > 1 and not can_have_options(type_name):  # It is a word, such as "cab".
        return source
    return replace(source, key=locked_key, cells={**source.cells, "key": locked_key})


def _has_same_key(source: Item | Stimulus, record: Record) -> bool:
    """Whether an item still has the key and the options that were checked against its type."""
    if isinstance(source, Stimulus):
        return True
    return source.key == record.get("key", "") and bool(source.options) == ("options" in record)
