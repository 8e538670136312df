"""The fingerprint of a computer form, by which an attempt is known to be of the form as it is.

It is a hash of what candidates see, and never of the keys, which could be found from it by trial.

Saved attempts and response files hold fingerprints, so the text that is hashed must keep its
spelling. That text looks like the `repr` of some classes, but does not follow their names.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from sphinx_testform.items.responses import Choice
from sphinx_testform.screen.item_sets import (
    ShownItemSet,
    identify_items,
    render_item_sets,
)
from sphinx_testform.screen.questions import ShownQuestion, ShownSlot
from sphinx_testform.screen.rendering import Renderer

_HEX_DIGITS = 16


def hash_form(renderer: Renderer, item_sets: Sequence[ShownItemSet]) -> str:
    """The fingerprint of a form's item sets, its items' identities and its questions' sections."""
    sets = ", ".join(map(_spell_item_set, item_sets))
    edition, bank = renderer.edition, renderer.edition.bank
    if bank.conventions.has_decimal_commas and ">,</m" in sets:
        # Earlier releases spaced a decimal comma in a formula as any other, and hashed it so.
        bank = replace(bank, conventions=replace(bank.conventions, has_decimal_commas=False))
        edition = replace(edition, problem=replace(edition.problem, bank=bank))
        renderer = Renderer(edition, renderer.form)
        return hash_form(renderer, render_item_sets(renderer))
    questions = edition.questions(renderer.form)
    sections = "".join(f" {question.section.name}" for question in questions if question.section)
    text = f"([{sets}], {identify_items(renderer)!r}){sections}"
    return hashlib.sha256(text.encode()).hexdigest()[:_HEX_DIGITS]


def _spell_item_set(item_set: ShownItemSet) -> str:
    questions = ", ".join(map(_spell_question, item_set.questions))
    return f"_Set(title={item_set.title!r}, passage={item_set.passage!r}, questions=[{questions}])"


def _spell_question(question: ShownQuestion) -> str:
    options = question.slots[0].options
    return (
        f"ShownQuestion(number={question.number}, kind={_spell_kind(question)!r}, "
        f"stem={question.stem!r}, options={options.html!r}, option_size={options.size!r})"
    )


def _spell_kind(question: ShownQuestion) -> str:
    """The type of a question or, if it has parts, their layout with their types and texts."""
    types = [_spell_type(slot) for slot in question.slots]
    if question.layout == "single":
        return types[0]
    texts = [(slot.stem, slot.options.html) for slot in question.slots]
    return repr((question.layout, types, texts))


def _spell_type(slot: ShownSlot) -> str:
    return "single" if slot.type_name == Choice.name else slot.type_name
