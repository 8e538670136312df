"""What practice mode adds to the page: keys and rationales. No other form calls this."""

from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.edition.question import Compound, Question
from sphinx_testform.items.responses import Response
from sphinx_testform.screen.questions import write_menu
from sphinx_testform.screen.rendering import Renderer, locate_errors


@dataclass(frozen=True)
class Feedback:
    """What a candidate is told of one question once a practice form has ended.

    For each place to answer, `keys` has the key to read, and `marking` the key for marking.js.
    """

    keys: list[str]
    marking: list[dict[str, object]]
    rationale: Markup


def render_feedback(renderer: Renderer, question: Question) -> Feedback:
    """The feedback on a question. An unscored one is marked too, or a candidate could tell it."""
    with locate_errors(question.item):
        rationale = renderer.render_text(prepare_rationale(renderer.edition.bank, question.item))
    has_gaps = isinstance(question.body, Compound) and question.body.layout.fills_blanks
    keys = []
    for slot in question.slots:
        key = slot.response.spelled_key
        # The menu of a gap shows its options without their labels.
        keys.append(write_menu(slot.options).get(key, key) if has_gaps else key)
    marking = [describe_marking(slot.response) for slot in question.slots]
    return Feedback(keys, marking, rationale)


def describe_marking(response: Response) -> dict[str, object]:
    """The points of a response as JSON, with its key unless a person must mark it."""
    rule = response.marking_rule() if response.is_marked_by_key else {}
    return {"points": response.points, **rule}
