"""Reads the fields that say how an item or a part is marked, beyond its key."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from sphinx_testform.bank.fields.keys import KeyReading, read_key
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import quote
from sphinx_testform.items.item import Part
from sphinx_testform.items.responses import PartialCredit
from sphinx_testform.tables.numbers import parse_decimal

# The fields that an item or a part may have. A part takes the first two from its item.
MARKING_FIELDS = ("answer_case", "answer_unit", "partial_credit")
INHERITED_FIELDS = MARKING_FIELDS[:2]

# One answer with its share, as in `B: 0.5;`. The answer may itself hold a colon or a semicolon.
_PARTIAL_CREDIT = re.compile(r"\s*(?P<answer>.+?)\s*:\s*(?P<share>[^:;\n]+?)\s*(?:[;\n]\s*|\Z)")

_Part = TypeVar("_Part", bound=Part)


def add_marking(
    part: _Part, cells: Mapping[str, str], options: Sequence[str], keys: KeyReading
) -> _Part:
    """A part that has no parts, with those marking fields of its cells that suit its type."""
    (response,) = part.responses
    partial_credit: PartialCredit = ()
    if "partial_credit" in cells:
        if not response.is_marked_by_key:
            raise Diagnostic("partial_credit needs a key that a computer can mark. Remove it.")
        partial_credit = _read_partial_credit(cells["partial_credit"], options, keys)
    is_exact = response.is_text and cells.get("answer_case") == "exact"
    part = replace(
        part,
        partial_credit=partial_credit,
        answer_case="exact" if is_exact else "any",
        answer_unit=cells.get("answer_unit", "") if response.is_numeric else "",
    )
    part.responses[0].check_partial_credit()
    return part


def _read_partial_credit(cell: str, options: Sequence[str], keys: KeyReading) -> PartialCredit:
    """Each answer with its share of the points. Options are named as the keys name them."""
    credits, start = [], 0
    while start < len(cell):
        match = _PARTIAL_CREDIT.match(cell, start)
        share = parse_decimal(match["share"]) if match else None
        if match is None or share is None or not -1 <= share <= 1:
            raise Diagnostic(
                f"partial_credit is {quote(cell)}. Give each answer with its share of the points, "
                'from -1 to 1, as in "B: 0.5; D: -1".'
            )
        try:
            answer = read_key(match["answer"], options, keys) if options else match["answer"]
        except Diagnostic as fault:
            raise fault.at("partial_credit") from None
        credits.append((answer, share))
        start = match.end()
    return tuple(credits)


def allow_any_order(item: _Part) -> _Part:
    """An item whose parts may be answered in any order. They must be able to swap their keys."""
    if not all(response.is_marked_by_key for response in item.responses):
        raise Diagnostic("answer_order is any, so each part needs a key that a computer can mark.")
    if len({(part.options, round(part.points, 9)) for part in item.parts}) > 1:
        raise Diagnostic(
            "answer_order is any, so its parts need the same points, and the same options or none."
        )
    return replace(item, answer_order="any")
