"""What practice mode adds to the page: keys and rationales. No other form calls this."""

from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.content.rationales import shown_rationale
from sphinx_testform.edition.edition import Question
from sphinx_testform.items.item import Answerable
from sphinx_testform.screen.rendering import Renderer, naming


@dataclass(frozen=True)
class Feedback:
    """For each part, `keys` is what the candidate reads, and `marking` what marking.js does."""

    keys: list[str]
    marking: list[dict[str, object]]
    rationale: Markup


def feedback(renderer: Renderer, question: Question) -> Feedback:
    """An unscored question is marked like any other, or the candidate could tell it."""
    with naming(question.item):
        rationale = renderer.html(shown_rationale(renderer.edition.bank, question.item))
    keyed: list[tuple[Answerable, str]] = [(each.part, each.key) for each in question.parts]
    keyed = keyed or [(question.item, question.key)]
    return Feedback(
        [", ".join(key) if _is_chosen(asked) else key for asked, key in keyed],
        [marking_key(asked, key) for asked, key in keyed],
        rationale,
    )


def marking_key(asked: Answerable, printed_key: str) -> dict[str, object]:
    """Fractions go as pairs of decimal strings, so that the browser compares them exactly."""
    key: dict[str, object] = {"points": asked.points}
    if not printed_key:
        return key
    if _is_chosen(asked):
        key["labels"] = printed_key
    elif asked.response_type == "short":
        key["texts"] = asked.short_keys
    elif asked.response_type == "number":
        key["ranges"] = [
            [list(map(str, end.as_integer_ratio())) for end in (each.low, each.high)]
            for each in asked.number_keys
        ]
    return key


def _is_chosen(asked: Answerable) -> bool:
    return asked.response_type in ("choice", "multiple")
