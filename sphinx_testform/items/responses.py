"""Whether a response is right, and the points that it earns."""

from collections.abc import Sequence

from sphinx_testform.items.item import Answerable, Item
from sphinx_testform.items.typed_keys import folded, number_readings


def is_right(question: Answerable, response: str) -> bool | None:
    """For a part, or an item with none. Options are chosen by the bank's letters, as in `AC`.

    None where it takes a person to say: the answer is written, or there is no key.
    """
    kind = question.response_type
    if not question.key or kind in ("written", "match", "gaps"):
        return None
    if kind == "number":
        values = number_readings(response)
        return any(key.low <= value <= key.high for key in question.number_keys for value in values)
    if kind == "short":
        return folded(response) in map(folded, question.short_keys)
    return set(response) == set(question.key)


def points_earned(question: Answerable, response: str | Sequence[str]) -> float | None:
    """All the points or none, part by part. An item with parts takes a response for each.

    None if any of it takes a person to mark. No response earns nothing, and needs no marking.
    """
    parts = question.parts if isinstance(question, Item) else ()
    responses = [response] if isinstance(response, str) else response
    earned = 0.0
    for part, given in zip(parts or (question,), responses, strict=True):
        right = is_right(part, given) if given.strip() else False
        if right is None:
            return None
        earned += part.points * right
    return round(earned, 9)
