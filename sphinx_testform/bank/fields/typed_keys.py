"""Reads the keys and units of typed answers by the bank's decimal mark, and names doubtful keys."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from sphinx_testform.bank.columns.headers import is_attribute
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.items.bank import Markup
from sphinx_testform.items.item import Item, Part
from sphinx_testform.items.key_markup import SPAN, read_markup
from sphinx_testform.items.number_keys import (
    find_sure_decimals,
    find_two_way_numbers,
    has_one_sided_power,
    parse_number_key,
    settle_key,
)
from sphinx_testform.items.short_keys import has_guessed_bars, split_short_key
from sphinx_testform.items.typed_text import TO_RAISED
from sphinx_testform.tables.numbers import DecimalMark, spell_full_value
from sphinx_testform.tables.table import SheetNumber

_POWER = re.compile(r"\^(-?[0-9]+)")
_UNREAD_MARKDOWN = re.compile(r"(?<!\w)(__|~~)[^_~]+\1(?!\w)|\]\(https?:|&#?\w+;")
# One bar between dollars that may be signs of money, as in $5|5$.
_BAR_BETWEEN_DOLLARS = re.compile(r"\$[\w.,]*\|[\w.,]*\$")
# Files whose own numbers have a decimal point.
_DOCUMENT_SUFFIXES = (".json", ".jsonl", ".yaml", ".yml")
_MARK_NAMES = {".": "points", ",": "commas"}

_Part = TypeVar("_Part", bound=Part)


def settle_number(written: str, mark: DecimalMark | None, unit: str = "") -> str:
    """A number's key in the spelling that needs no decimal mark. Any other text stays as it is."""
    settled = settle_key(written, mark) if mark else written
    return settled if settled != written and parse_number_key(settled, unit) else written


def settle_number_key(part: _Part, mark: DecimalMark | None, cell: str = "") -> _Part:
    """A number question with its key settled. `cell` is the key as its file gave it."""
    key = spell_full_value(cell) if isinstance(cell, SheetNumber) else settle_number(part.key, mark)
    return part if key == part.key else replace(part, key=key, written_key=str(part.key))


def find_key_cell(record: Record) -> str:
    """A record's key as its file gave it, which may be a workbook's number."""
    row = record.find_origin("key")
    return row.source.columns["key"][row.index] if "key" in row.cells else ""


def read_unit(written: str) -> str:
    """A unit as it is printed: without markup, and with its powers raised."""
    unit = " ".join((read_markup(written) or written).split())
    return _POWER.sub(lambda power: power[1].translate(TO_RAISED), unit)


class KeyDoubts:
    """Warns of typed keys that may not mean what they are read as."""

    def __init__(self, mark: DecimalMark | None, markup: Markup, findings: Findings) -> None:
        self._markup = markup
        self._mark = mark
        self._findings = findings
        # A source cannot be hashed, so it goes by its identity.
        self._mark_counts: dict[int, Counter[str]] = {}

    def warn(self, item: Item, record: Record) -> None:
        """Warn of the keys of an item and of its parts."""
        column = "parts" if item.parts else "key"
        for part in item.parts or (item,):
            response = part.responses[0]
            doubts: Iterable[str] = ()
            if response.is_text:
                doubts = _doubt_short_key(part.key, self._markup)
            elif response.is_numeric and part.key:
                doubts = self._doubt_number_key(part, record, column)
            for doubt in doubts:
                key = quote(part.written_key or part.key)
                self._findings.warn(Kind.DOUBTFUL_KEY, doubt, record.describe(column, key))

    def _doubt_number_key(self, part: Part, record: Record, column: str) -> Iterator[str]:
        if not parse_number_key(part.key, part.answer_unit):  # Only an item without text.
            yield "A number's key that is not plainly a number is compared as text. Correct"
            return
        if any(map(has_one_sided_power, (part.key, *dict(part.partial_credit)))):
            yield (
                "In a key such as 1.5 ± 0.1e3, the power of ten belongs to the last number alone. "
                "Give each number its power, as in 1.5e3 ± 0.1e3, or give none. See"
            )
        written = [answer for answer, _ in part.partial_credit if not self._mark]
        if not isinstance(find_key_cell(record), SheetNumber):
            written.append(part.written_key or part.key)
        if not any(map(find_two_way_numbers, written)):
            return
        mark, other_mark = (",", ".") if self._mark == "," else (".", ",")
        source = record.find_origin(column).source
        counts = self._count_marks(source)
        has_point = any("." in number for key in written for number in find_two_way_numbers(key))
        if mark == "," and has_point and source.table.file.lower().endswith(_DOCUMENT_SUFFIXES):
            yield (
                "As the bank's decimal mark is a comma, a key such as 3.142 is read as 3142, in "
                "JSON and YAML too. Write it as 3142 or 3.1420. See"
            )
        elif counts[other_mark] > counts[mark]:
            setting = cite_setting(f"decimal: '{other_mark}'")
            yield (
                f"A key such as 2{mark}500 is read as 2{mark}5, though its file has decimal "
                f"{_MARK_NAMES[other_mark]}. Set {setting}, or write it as 2500 or 2{mark}5000. See"
            )

    def _count_marks(self, source: Source) -> Counter[str]:
        """How often a file has each decimal mark. Where the spec gives one, only its keys count."""
        if id(source) not in self._mark_counts:
            counts = self._mark_counts[id(source)] = Counter()
            for name, cells in source.columns.items():
                if self._mark and name != "key":
                    continue
                texts = {cell for cell in cells if not isinstance(cell, SheetNumber)}
                decimals = find_sure_decimals("\n".join(texts))
                if is_attribute(name, "item") and name not in ("parts", "partial_credit"):
                    # There, 3,4 may be a list and 2.1 a code.
                    decimals = [decimal for decimal in decimals if decimal.startswith("0")]
                counts.update("," if "," in decimal else "." for decimal in decimals)
        return self._mark_counts[id(source)]


def _doubt_short_key(key: str, markup: Markup) -> Iterator[str]:
    if markup == "markdown" and _UNREAD_MARKDOWN.search(SPAN.sub("", key)):
        yield (
            "A short key's link, entity, __ or ~~ is compared as it is written. Put backticks "
            "round the answer if that is meant, or else remove the markup. See"
        )
    if "|" in key and has_guessed_bars(key):
        yield (
            "A short key whose bars look like absolute values is read as one answer. If it is, "
            "write each bar as \\|. If not, put spaces round each. See"
        )
    if _BAR_BETWEEN_DOLLARS.search(key):
        yield (
            "A short key's bar between two dollar signs is read as maths. If it parts two answers, "
            "put spaces round it and write each dollar as \\$. If not, write it as \\mid. See"
        )
    answers = split_short_key(key)
    if answers and not any(map(read_markup, answers)):
        yield (
            "A short key's maths has no one plain spelling, so only its source would be right. "
            "Add what a candidate would type, after a |. See"
        )
