"""Decides whether a column such as `response_type` has its reserved meaning, or is an attribute.

Teams had columns named `response_type` or `parts` for their rules before those meant anything. So
such a column has its meaning only in a file that does not fill it with values of the team's own.
"""

import difflib
import re
from collections.abc import Sequence
from typing import Any, get_args

from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.marking_columns import (
    MARKING_COLUMNS,
    find_marking_columns,
    is_empty,
)
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import format_value
from sphinx_testform.items.item import AnswerSpace, Numbering
from sphinx_testform.items.responses import IMPLIED_TYPES, TYPE_NAMES
from sphinx_testform.tables.numbers import is_missing

_WORDS_FOR_NONE = ("no", "false")
# The words that each reserved column may hold, by unit and name.
_ALLOWED_WORDS: dict[str, dict[str, tuple[str, ...]]] = {
    "item": {
        "response_type": TYPE_NAMES,
        "answer_space": get_args(AnswerSpace),
    },
    "stimulus": {"numbered": (*get_args(Numbering), *_WORDS_FOR_NONE)},
}
# An item of any other type is most often read rightly from its options and its key alone.
_TYPES_WORTH_DECLARING = set(TYPE_NAMES) - set(IMPLIED_TYPES)
# The start of a list of objects with a field that parts have, such as `[{"stem":`.
_LIST_OF_PARTS = re.compile(
    r"\[\s*\{.*?\b(?:stem|question|prompt|option\w*|key|answer|response_type)\W?\s*:",
    re.DOTALL | re.IGNORECASE,
)
# How like an allowed word, from 0 to 1, another must be to count as a typo of it.
_TYPO_LIKENESS = 0.8


class ReservedColumns:
    """The columns that have their reserved meaning, among those of the given sources.

    This is decided file by file, so that a new file can stand beside an old one. In a source that
    is not given, every column is an attribute. `mistyped` names those that were warned of.
    `has_marking` is whether any marking column has its meaning, which `ignores_marking` prevents.
    """

    def __init__(
        self, sources: Sequence[Source], findings: Findings, ignores_marking: bool = False
    ) -> None:
        # A source cannot be hashed, so it goes by its identity.
        self._source_ids = {id(source) for source in sources}
        self._reserved_columns: set[tuple[int, str]] = set()
        self.mistyped: set[str] = set()
        self.has_marking = False
        for source in sources:
            for name, allowed in _ALLOWED_WORDS[source.unit].items():
                if name in source.columns and self._has_reserved_words(
                    source, name, allowed, findings
                ):
                    self._reserved_columns.add((id(source), name))
            if source.unit == "item" and not ignores_marking:
                for name in find_marking_columns(source, findings):
                    self._reserved_columns.add((id(source), name))
                    self.has_marking = True

    def read_marking(self, record: Record) -> dict[str, str]:
        """The record's filled marking fields, less any that are the team's own attributes."""
        cells = {}
        for name in filter(record.cells.__contains__, MARKING_COLUMNS):
            cell = self.read_text(record, name)
            if not is_empty(cell):
                cells[name] = cell.casefold() if name in ("answer_case", "answer_order") else cell
        return cells

    def read_text(self, record: Record, name: str) -> str:
        """The record's text in a reserved column. It is empty if that is an attribute."""
        if name not in record.cells:
            return ""
        source = record.find_origin(name).source
        is_reserved = (id(source), name) in self._reserved_columns
        return format_value(record.cells[name]) if is_reserved else ""

    def read_word(self, record: Record, name: str) -> Any:
        """The record's word in a reserved column. None if it has none, or that is an attribute."""
        if name not in record.cells:  # A fast path.
            return None
        word = self.read_text(record, name).casefold()
        if is_missing(word) or word in _WORDS_FOR_NONE:
            return None
        return word

    def has_parts(self, record: Record) -> bool:
        """Whether the record's `parts` cell lists parts, and is no attribute of the team's own."""
        cell = record.cells.get("parts")
        if not isinstance(cell, str):
            return False
        source = record.find_origin("parts").source
        return id(source) in self._source_ids and _LIST_OF_PARTS.match(cell) is not None

    def _has_reserved_words(
        self, source: Source, name: str, allowed: Sequence[str], findings: Findings
    ) -> bool:
        """Whether a column holds only allowed words. Others that seem slips are reported."""
        words = {cell for cell in set(source.columns[name]) if not is_missing(cell)}
        unknown_words = sorted(word for word in words if word.casefold() not in allowed)
        if not unknown_words:
            return bool(words)

        def describe_first_use(word: str) -> str:
            return source.describe_row(source.columns[name].index(word))

        advice = f"Write one of {', '.join(allowed)}"
        # A file that lists parts was written for the reserved meanings.
        if any(map(_LIST_OF_PARTS.match, source.columns.get("parts", ()))):
            for word in unknown_words:
                findings.refuse(describe_first_use(word), f"{name} is {quote(word)}. {advice}.")
            return False

        are_typos = all(_is_typo(word, allowed) for word in unknown_words)
        loses_types = len(words & _TYPES_WORTH_DECLARING) > len(unknown_words)
        if are_typos or loses_types:
            self.mistyped.add(name)
            findings.warn(
                Kind.MISTYPED_WORD,
                f'The column "{name}" is only an attribute, as it has values of its own. '
                f"{advice}, or rename the column. See",
                f"{quote(unknown_words[0])} ({describe_first_use(unknown_words[0])})",
            )
        return False


def _is_typo(word: str, allowed: Sequence[str]) -> bool:
    return bool(difflib.get_close_matches(word.casefold(), allowed, n=1, cutoff=_TYPO_LIKENESS))
