"""What practice mode adds to the page: keys and rationales. No other form calls this."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.content.rationales import prepare_rationale
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Compound, Question, Slot
from sphinx_testform.edition.score_table import build_score_table
from sphinx_testform.edition.totals import count_max_points, resolve_levels, split_sections
from sphinx_testform.forms.form import Form
from sphinx_testform.items.responses import Response
from sphinx_testform.screen.questions import write_menu
from sphinx_testform.screen.rendering import Renderer, locate_errors
from sphinx_testform.spec.marking import Marking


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
    keys = [
        _spell_gap_key(slot) if has_gaps else slot.response.spelled_key for slot in question.slots
    ]
    marking = [describe_marking(slot.response) for slot in question.slots]
    return Feedback(keys, marking, rationale)


def _spell_gap_key(slot: Slot) -> str:
    """The key to a gap. A menu shows its options without their labels, and so does this."""
    texts = list(write_menu(slot.options).values())
    if texts and slot.response.key_places:
        return " | ".join(texts[place] for place in slot.response.key_places)
    return slot.response.spelled_key


def describe_marking(response: Response) -> dict[str, object]:
    """The points of a response as JSON, with how it is marked unless a person must do that."""
    if not response.is_marked_by_key:
        return {"points": response.points}
    scheme = {
        "credits": [[answer.marking_rule(), share] for answer, share in response.partial_answers],
        "wrongShare": response.wrong_share,
        "optionShare": response.option_share,
    }
    used = {name: value for name, value in scheme.items() if value}
    return {"points": response.points, **response.marking_rule(), **used}


def describe_scheme(edition: Edition, form: Form) -> dict[str, object]:
    """How the marks of a form's questions are added up, as JSON for totals.js."""
    questions = edition.questions(form)
    sections = [
        {
            "first": indexes[0],
            "end": indexes[-1] + 1,
            "choose": section.choose if section else None,
            **_describe_total(
                edition,
                form,
                section.marking if section else Marking(),
                [questions[index] for index in indexes],
            ),
        }
        for section, indexes in split_sections(questions)
    ]
    return {
        "questions": [
            {"isBonus": question.is_bonus, "isAnyOrder": question.is_any_order}
            for question in questions
        ],
        "sections": sections,
        **_describe_total(edition, form, edition.spec.marking, questions),
    }


def _describe_total(
    edition: Edition, form: Form, marking: Marking, questions: Sequence[Question]
) -> dict[str, object]:
    """The floor of a form or a section, and the least points for each of its levels."""
    levels: Sequence[tuple[str, float | None]] = []
    # A practice total counts unscored questions, so its level could be a false one.
    if marking.levels and edition.spec.unscored is None:
        levels = thresholds = resolve_levels(marking, count_max_points(questions))
        if marking.has_scale_levels:
            table = build_score_table(edition, form)
            levels = [(name, table.find_least_points(least)) for name, least in thresholds if table]
    return {"least": marking.least_total, "levels": levels, "isOnScale": marking.has_scale_levels}
