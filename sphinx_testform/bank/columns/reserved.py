"""Columns that have a meaning here, unless a file fills them with values of its own.

Teams had columns named `response_type` or `parts` for their rules before those meant anything.
"""

import difflib
import re
from collections.abc import Sequence
from typing import Any, get_args

from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import quoted
from sphinx_testform.items.item import AnswerSpace, Numbering
from sphinx_testform.items.responses import IMPLIED_TYPES, TYPE_NAMES
from sphinx_testform.tables.numbers import is_missing

_WORDS: dict[str, dict[str, tuple[str, ...]]] = {
    "item": {"response_type": TYPE_NAMES, "answer_space": get_args(AnswerSpace)},
    "stimulus": {"numbered": (*get_args(Numbering), "no", "false")},
}
# An item of any other type is most often read rightly from its options and its key alone.
_TYPES_WORTH_DECLARING = set(TYPE_NAMES) - set(IMPLIED_TYPES)
_MEANS_NONE = ("no", "false")
_LIST_OF_FIELDS = re.compile(
    r"\[\s*\{.*?\b(?:stem|question|prompt|option\w*|key|answer|response_type)\W?\s*:",
    re.DOTALL | re.IGNORECASE,
)
_TYPO_LIKENESS = 0.8


class ReservedColumns:
    """Decides file by file, so that a new file can stand beside an old one."""

    def __init__(self, sources: Sequence[Source], findings: Findings) -> None:
        self._sources = {id(source) for source in sources}
        self._meant = {
            (id(source), name)
            for source in sources
            for name, words in _WORDS[source.unit].items()
            if name in source.columns and _holds_only(source, name, words, findings)
        }

    def word(self, record: Record, name: str) -> Any:
        """The record's word in such a column. None if it has none, or the column is its own."""
        if name not in record.cells or (id(record.origin(name).source), name) not in self._meant:
            return None
        word = record.cells[name].casefold()
        return None if is_missing(word) or word in _MEANS_NONE else word

    def has_parts(self, record: Record) -> bool:
        """Whether the record's `parts` cell lists parts, and is no attribute of the team's own."""
        cell = record.cells.get("parts")
        if not isinstance(cell, str) or id(record.origin("parts").source) not in self._sources:
            return False
        return _LIST_OF_FIELDS.match(cell) is not None


def _holds_only(source: Source, name: str, words: Sequence[str], findings: Findings) -> bool:
    cells = source.columns[name]
    filled = {cell for cell in set(cells) if not is_missing(cell)}
    others = sorted(cell for cell in filled if cell.casefold() not in words)
    if not others:
        return bool(filled)
    advice = f"Write one of {', '.join(words)}"
    if any(map(_LIST_OF_FIELDS.match, source.columns.get("parts", ()))):
        for other in others:
            findings.refuse(
                source.place(cells.index(other)), f"{name} is {quoted(other)}. {advice}."
            )
        return False
    are_typos = all(
        difflib.get_close_matches(other.casefold(), words, 1, _TYPO_LIKENESS) for other in others
    )
    loses_types = len(filled & _TYPES_WORTH_DECLARING) > len(others)
    if are_typos or loses_types:
        findings.warn(
            Kind.UNREAD_COLUMN,
            f'The column "{name}" is only an attribute, as it has values of its own. {advice}, '
            "or rename the column. See",
            f"{quoted(others[0])} ({source.place(cells.index(others[0]))})",
        )
    return False
