"""A question rendered as HTML, for the computer form and the preview alike.

These classes hold no id and no key, and do not tell whether a question is scored, so that drawing
them gives none of that away.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

from sphinx_testform.content.html import write_labelled_blank
from sphinx_testform.content.nodes import Blank, Blocks, Paragraph, Text
from sphinx_testform.content.walk import find_images, plain_text
from sphinx_testform.edition.question import Compound, Option, Question, Slot
from sphinx_testform.items.item import AnswerSpace
from sphinx_testform.screen.rendering import Renderer, locate_errors

OptionSize = Literal["short", "picture", "long"]

_SHORT_OPTION_CHARACTERS = 10
_MENU_CHARACTERS = 60
# Commands, braces and script signs, which take no room in a formula as it is shown.
_TEX_MARKUP = re.compile(r"\\[a-zA-Z]+(?=.)|[{}^_]")


@dataclass(frozen=True)
class ShownOptions:
    """Options by label, in printed order. `plain` is empty unless a menu can show them all."""

    html: dict[str, Markup]
    size: OptionSize
    plain: dict[str, str]


@dataclass(frozen=True)
class ShownSlot:
    """A place to answer. Its `name` and `stem` are empty if it is the whole question."""

    name: str
    type_name: str
    stem: Markup
    options: ShownOptions
    points: float
    shows_several: bool
    is_marked_by_hand: bool
    space_lines: int
    answer_space: AnswerSpace
    unit: str


@dataclass(frozen=True)
class ShownWordBank:
    """A list of options, with the names of the gaps that share it."""

    gaps: tuple[str, ...]
    options: ShownOptions

    @property
    def title(self) -> str:
        """The names of its gaps, as in `(a), (c)`."""
        return ", ".join(f"({gap})" for gap in self.gaps)


@dataclass(frozen=True)
class ShownQuestion:
    """A question with its places to answer. `layout` is `single` if it has no parts.

    `notice` says how it is marked, if a candidate needs to know.
    """

    position: int
    number: int
    layout: str
    stem: Markup
    slots: tuple[ShownSlot, ...]
    word_banks: list[ShownWordBank]
    points: float
    notice: str


def _write_printed_blank(blank: Blank, slot: ShownSlot) -> str:
    return write_labelled_blank(blank)


def render_question(
    renderer: Renderer,
    question: Question,
    write_blank: Callable[[Blank, ShownSlot], str] = _write_printed_blank,
) -> ShownQuestion:
    """A question as HTML. `write_blank` gives the markup that stands in each of its gaps."""
    item, body = question.item, question.body
    word_banks = []
    with locate_errors(item):
        slots = tuple(_render_slot(renderer, slot, item.has_text) for slot in question.slots)
        if item.has_text:
            stem = renderer.render_text(
                body.stem, lambda blank: write_blank(blank, slots[blank.index])
            )
        else:
            stem = renderer.render_placeholder("no_item_text", item.id)
        if isinstance(body, Compound):
            for bank in body.word_banks:
                gaps = tuple(gap.name for gap in bank.gaps)
                word_banks.append(ShownWordBank(gaps, _render_options(renderer, bank.options)))
    return ShownQuestion(
        position=question.position,
        number=question.number,
        layout=_name_layout(body),
        stem=stem,
        slots=slots,
        word_banks=word_banks,
        points=question.points,
        notice=renderer.notices.describe_question(question),
    )


def _name_layout(body: Slot | Compound) -> str:
    """The name by which templates and scripts know a question's layout."""
    if isinstance(body, Slot):
        return "single"
    return body.layout.name if body.layout.is_one_question else "parts"


def _render_slot(renderer: Renderer, slot: Slot, has_text: bool) -> ShownSlot:
    if has_text:
        options = _render_options(renderer, slot.options)
    else:
        options = ShownOptions(dict.fromkeys(slot.labels, Markup()), "short", {})
    return ShownSlot(
        name=slot.name,
        type_name=slot.response.name,
        stem=renderer.render_text(slot.stem) if slot.name else Markup(),
        options=options,
        points=slot.points,
        shows_several=slot.shows_several,
        is_marked_by_hand=slot.response.is_marked_by_hand,
        space_lines=slot.space_lines,
        answer_space=slot.answer_space,
        unit=slot.response.unit,
    )


def _render_options(renderer: Renderer, options: Sequence[Option]) -> ShownOptions:
    html = {option.label: renderer.render_text(option.text) for option in options}
    size = _classify_size([option.text for option in options])
    return ShownOptions(html, size, write_menu(options))


def write_menu(options: Sequence[Option]) -> dict[str, str]:
    """The text of each option by its label, or nothing if a drop-down menu cannot show them all.

    A menu holds bare text on one line, so it would lose maths, emphasis and spacing.
    """
    menu = {}
    for option in options:
        match option.text:
            case (Paragraph((Text(text),)),) if _fits_a_menu(text):
                menu[option.label] = text
            case _:
                return {}
    return menu


def _fits_a_menu(text: str) -> bool:
    return 0 < len(text) <= _MENU_CHARACTERS and "  " not in text


def _classify_size(texts: Sequence[Blocks]) -> OptionSize:
    """The size of a list of options, which decides how many stand side by side."""
    if not all(len(text) == 1 for text in texts):
        return "long"
    if all(any(find_images(text)) for text in texts):
        return "picture"
    return "short" if all(map(_is_short, texts)) else "long"


def _is_short(text: Blocks) -> bool:
    shown_length = len(_TEX_MARKUP.sub("", plain_text(text)))
    return isinstance(text[0], Paragraph) and shown_length <= _SHORT_OPTION_CHARACTERS
