"""Reads the fields that say how an item or a part is marked, beyond its key."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from sphinx_testform.bank.fields.keys import KeyReading, read_key
from sphinx_testform.bank.fields.typed_keys import read_unit, settle_number
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import quote
from sphinx_testform.items.item import Part
from sphinx_testform.items.key_letters import parse_key_letters
from sphinx_testform.items.number_keys import parse_number_key
from sphinx_testform.items.partial_credit import parse_partial_credit
from sphinx_testform.items.responses import RESPONSE_TYPES, Response
from sphinx_testform.tables.numbers import DecimalMark

# The fields that an item or a part may have. A part takes the first two from its item.
MARKING_FIELDS = ("answer_case", "answer_unit", "partial_credit")
INHERITED_FIELDS = MARKING_FIELDS[:2]
# What each marking field applies to, as messages say it.
FIELD_USES = {
    "answer_case": "an answer whose response_type is short",
    "answer_unit": "an answer whose response_type is number",
    "partial_credit": "an item without parts, or a part, whose key a computer can mark",
    "answer_order": "an item with parts",
}

_Part = TypeVar("_Part", bound=Part)


def list_unsuited_fields(part: Part, cells: Mapping[str, str]) -> list[str]:
    """The marking fields among these cells that ask for what an item or a part cannot do."""
    return [name for name, cell in cells.items() if not _is_suited(part, name, cell)]


def _is_suited(part: Part, name: str, cell: str) -> bool:
    if name == "answer_order":
        return cell == "fixed" or bool(part.parts)
    if name == "partial_credit":
        return bool(part.key) and not RESPONSE_TYPES[part.response_type].is_marked_by_hand
    if name == "answer_case":
        return cell == "any" or any(response.is_text for response in part.responses)
    return any(response.is_numeric for response in part.responses)


def add_marking(
    part: _Part,
    cells: Mapping[str, str],
    options: Sequence[str],
    keys: KeyReading,
    mark: DecimalMark | None,
) -> _Part:
    """A part that has no parts, with those marking fields of its cells that suit its type."""
    texts = tuple(map(cells.get, MARKING_FIELDS))
    if not any(texts):
        return part
    marked = _read_marking(part.responses[0], texts, tuple(options), keys, mark)
    return replace(
        part,
        partial_credit=marked.partial_credit,
        answer_case="exact" if marked.is_case_exact else "any",
        answer_unit=marked.unit,
    )


@lru_cache(maxsize=1024)
def _read_marking(
    response: Response,
    texts: tuple[str | None, ...],
    options: tuple[str, ...],
    keys: KeyReading,
    mark: DecimalMark | None,
) -> Response:
    """The response with what the texts of `MARKING_FIELDS` say. Many rows repeat the same."""
    case, typed_unit, partial_credit = texts
    credits = []
    if partial_credit and response.is_marked_by_key:
        for typed, share in parse_partial_credit(partial_credit):
            credits += [(answer, share) for answer in _read_answers(typed, response, options, keys)]
    unit = ""
    if response.is_numeric:
        unit = read_unit(typed_unit or "")
        credits = [(settle_number(answer, mark, unit), share) for answer, share in credits]
    response = replace(
        response,
        partial_credit=tuple(sorted(credits) if response.has_options else credits),
        is_case_exact=response.is_text and case == "exact",
        unit=unit,
    )
    if unit and parse_number_key(response.key):
        response.check_key()  # A percentage suits no other unit.
    response.check_partial_credit()
    return response


def _read_answers(
    typed: str, response: Response, options: Sequence[str], keys: KeyReading
) -> Iterable[str]:
    """The answers that one entry of `partial_credit` names: `B | D` is two for a choice."""
    if not response.has_options:
        return [typed]
    letters = _read_letters(typed, options, keys)
    if response.takes_several:
        return [letters]
    if typed.count("|") < len(letters) - 1:
        raise Diagnostic(
            f"partial_credit has {quote(typed)}, but only one option can be chosen. "
            f"Write {' | '.join(letters)} if each of them earns that share."
        )
    return letters


def _read_letters(typed: str, options: Sequence[str], keys: KeyReading) -> str:
    """The letters of the options that an answer names, as the keys name them or by letter."""
    letters = parse_key_letters(typed)
    if not options:  # The item has no text.
        if letters is None:
            raise Diagnostic(f"partial_credit has {quote(typed)}. Give an option's letter.")
        return letters
    is_no_text = typed.casefold() not in map(str.casefold, options)
    if keys == "option-text" and letters and len(typed) == 1 and is_no_text:
        keys = "letters"
    try:
        return read_key(typed, options, keys)
    except Diagnostic as fault:
        raise fault.at("in partial_credit, answers are written as keys are") from None


def allow_any_order(item: _Part) -> _Part:
    """An item whose parts may be answered in any order. They must be able to swap their keys."""
    if not all(response.is_marked_by_key for response in item.responses):
        raise Diagnostic("answer_order is any, so each part needs a key that a computer can mark.")
    if len({(part.options, part.answer_unit, round(part.points, 9)) for part in item.parts}) > 1:
        raise Diagnostic(
            "answer_order is any, so its parts need the same points, the same options or none, "
            "and the same unit."
        )
    return replace(item, answer_order="any")
