"""A question as a candidate sees it, for the computer form and the preview alike."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from markupsafe import Markup

from sphinx_testform.content.html import labelled_blank
from sphinx_testform.content.nodes import Blank, Blocks, Paragraph, Text
from sphinx_testform.content.walk import images, plain_text
from sphinx_testform.edition.edition import Question
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import OPTION_LETTERS, Answerable, AnswerSpace, ResponseType
from sphinx_testform.screen.rendering import Renderer, naming

Layout = Literal["single", "match", "gaps", "parts"]
OptionSize = Literal["short", "picture", "long"]

_SHORT_OPTION_CHARACTERS = 10
_MENU_CHARACTERS = 60
_CHOSEN = ("choice", "multiple")
_TEX_MARKUP = re.compile(r"\\[a-zA-Z]+(?=.)|[{}^_]")


@dataclass(frozen=True)
class ShownOptions:
    """By label, in printed order. `plain` is empty unless a drop-down menu can show them all."""

    html: dict[str, Markup]
    size: OptionSize
    plain: dict[str, str]


@dataclass(frozen=True)
class Prompt:
    """What takes one response: a part, or a question that has none."""

    label: str
    response_type: ResponseType
    stem: Markup
    options: ShownOptions
    points: float
    answer_lines: int | None
    answer_space: AnswerSpace


@dataclass(frozen=True)
class ShownQuestion:
    """All that a candidate may know of a question: no id, no key, and not whether it is scored."""

    position: int
    number: int
    layout: Layout
    stem: Markup
    prompts: tuple[Prompt, ...]
    points: float

    @property
    def gap_options(self) -> dict[str, ShownOptions]:
        """Each list of options once, as a word bank, by the labels of the gaps that have it."""
        sharing: dict[tuple[Markup, ...], list[Prompt]] = {}
        for prompt in self.prompts:
            if prompt.options.html:
                sharing.setdefault(tuple(prompt.options.html.values()), []).append(prompt)
        return {
            ", ".join(f"({gap.label})" for gap in gaps): gaps[0].options
            for gaps in sharing.values()
        }


def _printed_blank(blank: Blank, prompt: Prompt) -> str:
    return labelled_blank(blank)


def shown_question(
    renderer: Renderer, question: Question, control: Callable[[Blank, Prompt], str] = _printed_blank
) -> ShownQuestion:
    """`control` gives the markup that stands in each blank of a `gaps` item."""
    item, layout = question.item, _layout(question)
    if not item.has_text:
        count = _bank_option_count(renderer.edition.bank) if item.response_type in _CHOSEN else 0
        options = ShownOptions(dict.fromkeys(question.all_labels[:count], Markup()), "short", {})
        stem = renderer.placeholder("no_item_text", item.id)
        prompts = [_prompt(item, options)]
    else:
        with naming(item):
            content = renderer.item_content(item)
            printed = [content.options[index] for index in question.option_order]
            options = _options(renderer, question.labels, printed)
            prompts = [] if item.parts else [_prompt(item, options)]
            for each, text in zip(question.parts, content.parts, strict=True):
                own = _options(renderer, each.labels, text.options) if text.options else None
                prompt = _prompt(each.part, own or options)
                prompts.append(replace(prompt, label=each.letter, stem=renderer.html(text.stem)))
            stem = renderer.html(content.stem, lambda blank: control(blank, prompts[blank.index]))
    return ShownQuestion(
        question.position, question.number, layout, stem, tuple(prompts), question.points
    )


def _bank_option_count(bank: Bank) -> int:
    """How many labels to offer where a bank has keys but no options: the same for every item."""
    keyed = (item for item in bank.items.values() if item.key and item.response_type in _CHOSEN)
    return OPTION_LETTERS.index(max(["D", *(item.key[-1] for item in keyed)])) + 1


def _layout(question: Question) -> Layout:
    match question.item.response_type:
        case _ if not question.item.parts:
            return "single"
        case "match" | "gaps" as layout:
            return layout
    return "parts"


def _prompt(asked: Answerable, options: ShownOptions) -> Prompt:
    kind, lines, space = asked.response_type, asked.answer_lines, asked.answer_space
    return Prompt("", kind, Markup(), options, asked.points, lines, space)


def _options(renderer: Renderer, labels: str, options: Sequence[Blocks]) -> ShownOptions:
    texts = list(map(_menu_text, options))
    return ShownOptions(
        dict(zip(labels, map(renderer.html, options), strict=True)),
        _size(options),
        dict(zip(labels, texts, strict=True)) if all(texts) else {},
    )


def _menu_text(option: Blocks) -> str:
    """A menu holds bare text on one line, so it would lose maths, emphasis and spacing."""
    match option:
        case (Paragraph((Text(text),)),) if len(text) <= _MENU_CHARACTERS and "  " not in text:
            return text
    return ""


def _size(options: Sequence[Blocks]) -> OptionSize:
    if not all(len(option) == 1 for option in options):
        return "long"
    if all(any(images(option)) for option in options):
        return "picture"
    is_short = all(
        isinstance(option[0], Paragraph)
        and len(_TEX_MARKUP.sub("", plain_text(option))) <= _SHORT_OPTION_CHARACTERS
        for option in options
    )
    return "short" if is_short else "long"
