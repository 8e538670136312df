"""Warns where a spec takes a list for one value, or looks in text that seems to be a list."""

from collections.abc import Iterator, Set

from sphinx_testform.bank.columns.headers import is_text_column
from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.lists import ListCell, list_entries, split_entries
from sphinx_testform.common.messages import cite_setting, join_names, quote, suggest_name
from sphinx_testform.common.values import Value, format_value, group_similar_spellings
from sphinx_testform.items.bank import STIMULUS_PREFIX, Bank
from sphinx_testform.spec.expression import is_equal
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.schema import Spec
from sphinx_testform.tables.numbers import is_missing

# A longer piece between commas is part of a sentence, and no entry of a list.
_MOST_WORDS_IN_AN_ENTRY = 5
_MOST_MATCHES_QUOTED = 3


def find_list_doubts(bank: Bank, spec: Spec) -> Iterator[str]:
    """Yield a warning for each use of a column that may not do what its writer means."""
    for clause in spec.clauses:
        rows = bank.rows(clause.unit_counted).values()
        for column in sorted(clause.columns):
            if bank.has_lists(column, clause.unit_counted):
                find_doubts = _find_doubts_about_lists
            elif column in clause.entry_columns and not _is_free_text(column):
                find_doubts = _find_doubts_about_text
            else:
                continue
            cells = {row.get(column) for row in rows}
            for doubt in dict.fromkeys(find_doubts(clause, column, cells)):
                yield f"{Location(spec.file, clause.line)}: {doubt}"


def _is_free_text(column: str) -> bool:
    name = column.removeprefix(STIMULUS_PREFIX)
    return is_text_column(name) or name in ("key", "title")


def _list_searches(clause: Clause, column: str) -> list[str | float]:
    """Return the values that a clause looks for in a column, with `in` or `not in`."""
    return [
        value
        for condition in clause.conditions
        for name, value in condition.searches
        if name == column and value is not None
    ]


def _find_doubts_about_lists(clause: Clause, column: str, cells: Set[Value]) -> Iterator[str]:
    entries = sorted({format_value(entry) for cell in cells for entry in list_entries(cell)})
    for value in _list_searches(clause, column):
        if not any(is_equal(value, entry) for entry in entries):
            text = format_value(value)
            advice = suggest_name(text, entries) or f" It has {join_names(entries)}."
            yield f'"in" looks for whole entries, and {column} has no entry {quote(text)}.{advice}'

    if column in clause.group_columns:
        for spellings in group_similar_spellings(entries):
            quoted = " and ".join(map(quote, spellings))
            yield f"to a rule, {column} {quoted} differ. Spell them alike."
        for entry in filter(is_missing, entries):
            if entry not in _list_searches(clause, column):
                yield (
                    f"{quote(entry)} in {column} is an entry like any other, so its items form a "
                    "group. If it means no entry, empty those cells; if not, rename it."
                )

    is_negated = any(column in c.negated - c.guarded for c in clause.conditions)
    if is_negated and None in cells:
        yield (
            f'"not in" is false where {column} is empty. To let those through, write '
            f'not ("…" in {column}). Or add present({column}) to say that this is meant.'
        )
    long_lists = sorted(c for c in cells if isinstance(c, ListCell) and len(c.entries) > 1)
    if long_lists:
        yield from _find_uses_as_one_value(clause, column, long_lists)


def _find_uses_as_one_value(clause: Clause, column: str, lists: list[ListCell]) -> Iterator[str]:
    """Yield a warning for each comparison or sort that sees only the text of these lists."""
    if column in clause.sort_columns:
        yield (
            f"{column} has lists such as {quote(lists[0])}, which are sorted whole, as text. "
            "Sort by a column that has one value for each item."
        )
    for condition in clause.conditions:
        if column in condition.searched_for or any(column in pair for pair in condition.pairs):
            yield f"{column} has lists such as {quote(lists[0])}, which this compares whole."
        for name, value in condition.literals:
            missed = (cell for cell in lists if any(is_equal(value, e) for e in cell.entries))
            if name == column and (example := next(missed, None)):
                text = quote(format_value(value))
                yield (
                    f"this compares the whole list in {column}, so {quote(example)} is not {text}. "
                    f"To look for an entry, write {text} in {column}."
                )


def _find_doubts_about_text(clause: Clause, column: str, cells: Set[Value]) -> Iterator[str]:
    entries_by_text = {cell: split_entries(cell) for cell in cells if isinstance(cell, str)}
    long_lists = {text: entries for text, entries in entries_by_text.items() if len(entries) > 1}
    listed = {entry for entries in long_lists.values() for entry in entries}
    if not listed or any(len(entry.split()) > _MOST_WORDS_IN_AN_ENTRY for entry in listed):
        return
    setting = cite_setting(f"lists: [{column.removeprefix(STIMULUS_PREFIX)}]")
    advice = f"If its cells are lists, say so with {setting}."

    lone_entries = listed & entries_by_text.keys()
    if lone_entries and column in clause.group_columns:
        example = min(text for text in long_lists if lone_entries.intersection(long_lists[text]))
        yield f"{column} is text, so {quote(example)} is one value. {advice}"

    has_repeats = len(listed) < sum(map(len, long_lists.values()))
    looks_like_lists = lone_entries or has_repeats or 2 * len(long_lists) > len(entries_by_text)
    all_entries = listed.union(*entries_by_text.values())
    for part in map(format_value, _list_searches(clause, column)):
        partial = sorted(entry for entry in all_entries if part in entry and part != entry)
        if partial and (looks_like_lists or part in listed):
            matches = join_names(map(quote, partial), _MOST_MATCHES_QUOTED)
            yield f"{column} is text, so {quote(part)} is also found in {matches}. {advice}"
