"""What the computer form holds of its items: passages and questions as HTML, and their ids."""

from dataclasses import dataclass

from markupsafe import Markup

from sphinx_testform.content.nodes import Blank
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.items.item import Stimulus
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.screen.questions import ShownQuestion, ShownSlot, render_question
from sphinx_testform.screen.rendering import Renderer, load_macros, locate_errors
from sphinx_testform.words import fill

# A passage with an empty margin, in which static/passages.js puts the numbers of its lines.
_WITH_LINE_NUMBERS = Markup(
    '<div class="tf-lines">{}<div class="tf-line-numbers" aria-hidden="true"></div></div>'
)

# An item's `id`, and the bank's `letters` for its options in printed order. Either may be withheld.
Identity = dict[str, str | None]


@dataclass(frozen=True)
class ShownItemSet:
    """A passage with its questions, or one question that stands alone and has no `passage`."""

    title: str
    passage: Markup
    questions: list[ShownQuestion]


def render_item_sets(renderer: Renderer) -> list[ShownItemSet]:
    """The form's item sets in order, with a control in each gap."""
    return [_render_item_set(renderer, group) for group in renderer.edition.groups(renderer.form)]


def _render_item_set(renderer: Renderer, group: Group) -> ShownItemSet:
    def write_control(blank: Blank, slot: ShownSlot) -> str:
        name = fill(renderer.words["gap"], label=slot.name)
        return load_macros("controls.html").gap(slot, blank, name)

    passage = _render_passage(renderer, group.stimulus) if group.stimulus else Markup()
    questions = [render_question(renderer, question, write_control) for question in group.questions]
    return ShownItemSet(_write_title(renderer, group), passage, questions)


def _render_passage(renderer: Renderer, stimulus: Stimulus) -> Markup:
    """A stimulus as HTML. One with neither text nor a height only groups its items."""
    if stimulus.text:
        with locate_errors(stimulus):
            passage = renderer.render_text(renderer.read_passage(stimulus))
        return _WITH_LINE_NUMBERS.format(passage) if stimulus.numbered == "lines" else passage
    if stimulus.lines:
        return renderer.render_placeholder("no_passage_text", stimulus.id)
    return Markup()


def _write_title(renderer: Renderer, group: Group) -> str:
    """The heading of a passage, which gives the numbers of its questions."""
    first, last = group.questions[0].number, group.questions[-1].number
    phrase = renderer.words["passage_for_one" if first == last else "passage_for_many"]
    return fill(phrase, number=first, first=first, last=last)


def identify_items(renderer: Renderer) -> list[Identity]:
    """The identity of each question's item, as far as the page may tell it."""
    questions = renderer.edition.questions(renderer.form)
    if renderer.hides_ids:
        return [{"id": None, "letters": None} for _ in questions]
    # Teams that shuffle often write the key first. The bank's letter would then be the answer.
    hides_letters = renderer.edition.bank.guesses.favours_one_key and any(
        question.placement.options for question in questions
    )
    return [
        {"id": question.item.id, "letters": None if hides_letters else _tell_letters(question)}
        for question in questions
    ]


def _tell_letters(question: Question) -> str | None:
    """The bank's letters in printed order, or None if they could give the key away.

    Only the placement tells a shuffle that left the options in place from no shuffle at all.
    """
    shuffle = question.placement.options
    if not shuffle:
        return OPTION_LETTERS
    # Options that parts share are often written in the order of those parts.
    return None if question.has_parts else shuffle
