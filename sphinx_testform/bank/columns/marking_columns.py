"""Tells the columns that say how an item is marked from a team's own columns of the same names.

Released versions took any such column for an attribute. So one has its meaning only in a file whose
values fit that meaning, and whatever seems a slip is named.
"""

import difflib
import re
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import quote
from sphinx_testform.common.values import column_name
from sphinx_testform.items.partial_credit import format_partial_credit, has_shares, parse_share
from sphinx_testform.tables.numbers import is_missing
from sphinx_testform.tables.table import SheetDate

# How like one of our names or words, from 0 to 1, another must be to count as a typo of it.
_NAME_LIKENESS = 0.85
_WORD_LIKENESS = 0.65
_OTHER_NAMES = {"case_sensitive": "answer_case", "any_order": "answer_order"}
# A unit of a course, such as 3, 2.1, U3 or "Unit 3: Forces", and no unit of measurement.
_COURSE_UNIT = re.compile(
    r"[0-9.]+\Z|(?:u|unit|module|chapter|topic)[-_ ]?[0-9]|unit [A-Z]+\b|[^\W\d]{4,} [0-9]"
    r"|(?:yes|true)\Z",
    re.IGNORECASE,
)
# Such as `B = 0.5`, `B (50%)`, `B: half`, or a share without an answer.
_FRACTION = r"-?(?:0?[.,][0-9]+|[0-9]+ ?%|1/[0-9])"
_MISTYPED_CREDIT = re.compile(
    rf"\A[A-Ja-j](?:\s*[:=]|\W+[0-9])|\A[A-E]\Z|(?:\A|[=\s(]){_FRACTION}\)?\Z|=\s*-?[01]\Z"
)


class _Meaning(NamedTuple):
    """What a marking column holds. `is_slip` is asked of cells that do not fit."""

    fits: Callable[[str], bool]
    is_slip: Callable[[str], bool]
    advice: str


def _make_word_column(word: str, default: str, synonyms: str) -> _Meaning:
    """A column of two words. `synonyms` is a pattern for what people write for the first."""

    def is_slip(cell: str) -> bool:
        typed = cell.casefold()
        is_typo = difflib.get_close_matches(typed, (word, default), cutoff=_WORD_LIKENESS)
        return bool(is_typo or re.search(rf"\b(?:{word}|{synonyms}|yes|true)\b", typed))

    return _Meaning(
        lambda cell: cell.casefold() in (word, default), is_slip, f"Write {word} or {default}"
    )


_COLUMNS = {
    "answer_case": _make_word_column("exact", "any", "sensitive|strict|match"),
    "answer_order": _make_word_column("any", "fixed", "unordered|free|either"),
    "answer_unit": _Meaning(
        lambda cell: not _COURSE_UNIT.match(cell), lambda _: False, "Write a unit such as m/s"
    ),
    "partial_credit": _Meaning(
        has_shares,
        lambda cell: _MISTYPED_CREDIT.search(cell) is not None,
        'Give each answer with its share, as in "B: 0.5; D: -1"',
    ),
}
MARKING_COLUMNS = tuple(_COLUMNS)


def is_empty(cell: str) -> bool:
    """Whether a cell of a marking column says that there is nothing."""
    return is_missing(cell) or cell.casefold() in ("no", "false", "none", "0")


def find_marking_columns(source: Source, findings: Findings) -> Iterator[str]:
    """Yield the names of the marking columns that have their meaning in a file of items."""
    for header, cells in source.columns.items():
        name = _find_likely_name(header)
        if name is None:
            continue
        filled = {cell for cell in set(cells) if not is_empty(cell)}
        fitting = set(filter(_COLUMNS[name].fits, filled))
        if header != name:
            if meant := fitting or set(filter(_COLUMNS[name].is_slip, filled)):
                advice = f"If it is to count in marking, call it {name}"
                _warn(source, header, meant, advice, findings)
        elif _has_meaning(source, name, fitting, filled - fitting, findings):
            yield name


def _has_meaning(
    source: Source, name: str, fitting: set[str], others: set[str], findings: Findings
) -> bool:
    """Whether a column with these distinct cells is ours. One that may be meant so is named."""
    if name == "partial_credit" and fitting:
        for index, cell in enumerate(source.columns[name]):
            if isinstance(cell, SheetDate):
                findings.refuse(
                    source.describe_row(index),
                    f"the spreadsheet has turned {name} into a time ({cell}). "
                    "Format the cell as Text, and type it again.",
                )
        return True  # Any other cell is refused with its item.
    if not others:
        return bool(fitting)
    column = _COLUMNS[name]
    slips = set(filter(column.is_slip, others))
    # Nearly any text fits as a unit, but one word of ours shows what the other columns are for.
    is_meant = len(fitting) >= len(others) if name == "answer_unit" else bool(fitting)
    if slips or is_meant:
        _warn(source, name, slips or others, f"{column.advice}, or rename the column", findings)
    return False


def _warn(
    source: Source, header: str, cells: Collection[str], advice: str, findings: Findings
) -> None:
    """Say that a column has no effect, with the first of its rows that has one of these cells."""
    index = next(index for index, cell in enumerate(source.columns[header]) if cell in cells)
    findings.warn(
        Kind.UNUSED_MARKING,
        f'The column "{header}" is only an attribute, and changes no marks. {advice}. See',
        f"{quote(source.columns[header][index])} ({source.describe_row(index)})",
    )


@lru_cache(maxsize=4096)
def _find_likely_name(header: str) -> str | None:
    """The marking column that a header names, or is a near miss of."""
    name = column_name(header)
    matches = difflib.get_close_matches(name, MARKING_COLUMNS, n=1, cutoff=_NAME_LIKENESS)
    return matches[0] if matches else _OTHER_NAMES.get(name)


def encode_partial_credit(header: str, value: Any) -> Any:
    """A field of YAML or JSON, as one cell if it is a mapping or a list of partial credit.

    Any other value is returned as it is, such as a team's own `partial_credit: {allowed: yes}`.
    """
    if _find_likely_name(header) != "partial_credit":
        return value
    entries = value if isinstance(value, list) else [value]
    cell = "; ".join(map(_format_entry, entries))
    return cell if has_shares(cell) or _MISTYPED_CREDIT.match(cell) else value


def _format_entry(entry: Any) -> str:
    """The text of `{B: 0.5}`, `[B, 0.5]`, `{answer: B, share: 0.5}` or `"B: 0.5"`."""
    if isinstance(entry, dict):
        fields = dict(entry)
        answer = fields.pop("answer", None) or fields.pop("option", None)
        is_labelled = answer and len(fields) == 1 and fields.keys() <= {"share", "credit"}
        pairs = [(answer, *fields.values())] if is_labelled else list(entry.items())
    elif isinstance(entry, list) and len(entry) == 2 and parse_share(str(entry[1])) is not None:
        pairs = [(entry[0], entry[1])]
    else:
        return str(entry)
    return format_partial_credit((str(answer), str(share)) for answer, share in pairs)
