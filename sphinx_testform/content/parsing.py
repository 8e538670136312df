"""Parses the texts of a bank. Callers add the file, row and id to a Diagnostic."""

import re
from pathlib import Path

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.blanks import with_blanks
from sphinx_testform.content.characters import checked_characters
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.latex_text import typeset_node
from sphinx_testform.content.nodes import Blocks, ItemContent
from sphinx_testform.content.passages import (
    Passage,
    as_passage,
    has_roles,
    question_ids,
    with_references,
)
from sphinx_testform.content.walk import replaced
from sphinx_testform.items.bank import Bank, Markup
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions
from sphinx_testform.items.item import OPTION_LETTERS, Item, Part, Stimulus

_MAY_BE_MARKUP = re.compile(r"[\n\\`*_$~<&\[|]|\A\.\. ")


def parse(
    text: str,
    markup: Markup,
    folder: Path,
    project: Path | None,
    conventions: TextConventions = NO_CONVENTIONS,
) -> Blocks:
    """A text of one line is never a list, quote or heading: `- 5` and `1.` are answers."""
    if len(text) > limits.TEXT_CHARACTERS:
        raise Diagnostic(f"the text is longer than {limits.TEXT_CHARACTERS:,} characters")
    text = checked_characters(text).strip("\n").rstrip()
    if "\n" not in text:
        text = text.lstrip()
    if markup == "text" or not _MAY_BE_MARKUP.search(text):
        blocks = _as_typed(text)
    elif markup == "markdown":
        from sphinx_testform.content.markdown.tree import parse_markdown

        return parse_markdown(text, ImageFinder(folder, project), conventions)
    else:
        from sphinx_testform.content.rst import parse_rst

        blocks = parse_rst(text, ImageFinder(folder, project), conventions)
    return replaced(blocks, typeset_node) if conventions.latex_text else blocks


def bank_text(bank: Bank, text: str, folder: Path) -> Blocks:
    """Any text, read as the bank's own is."""
    return parse(text, bank.markup, folder, bank.project, bank.conventions)


def item_content(bank: Bank, item: Item) -> ItemContent:
    """The stem of a `gaps` item has a `Blank` for each part."""

    def content(owner: Part, prefix: str) -> ItemContent:
        options = tuple(
            _as_option(_field(f"{prefix}option {letter}", option, bank, item))
            for letter, option in zip(OPTION_LETTERS, owner.options, strict=False)
        )
        return ItemContent(_field(f"{prefix}stem", owner.stem, bank, item), options)

    _check_underlined_words(bank, item)
    own = content(item, "")
    parts = tuple(content(part, f"part {number}, ") for number, part in enumerate(item.parts, 1))
    if item.layout and item.layout.shares_options:
        parts = tuple(ItemContent(_as_option(row.stem), ()) for row in parts)
    stem = own.stem
    if item.layout and item.layout.fills_blanks:
        stem = with_blanks(stem, len(parts))
    return ItemContent(stem, own.options, parts)


def stimulus_content(bank: Bank, stimulus: Stimulus) -> Blocks:
    if not (stimulus.numbered or has_roles(stimulus.text)):
        return bank_text(bank, stimulus.text, stimulus.folder)
    return read_passage(bank, stimulus).blocks


def read_passage(bank: Bank, stimulus: Stimulus) -> Passage:
    return as_passage(bank_text(bank, stimulus.text, stimulus.folder), stimulus.numbered)


def stray_question_ids(bank: Bank, stimulus: Stimulus) -> list[str]:
    """The ids that its `question` roles give, and that are not of its own items."""
    ids = question_ids(stimulus_content(bank, stimulus)) if has_roles(stimulus.text) else []
    return [id_ for id_ in ids if id_ not in bank.items or bank.items[id_].stimulus != stimulus.id]


def rationale_content(bank: Bank, item: Item) -> Blocks:
    return _field("rationale", item.rationale, bank, item)


def item_text(bank: Bank, item: Item, text: str, *, is_rationale: bool = False) -> Blocks:
    """A text of this item, with its references to its passage resolved."""
    blocks = bank_text(bank, text, item.folder)
    if not has_roles(text):
        return blocks
    return with_references(blocks, _passage_of(bank, item), quoting=is_rationale)


def _passage_of(bank: Bank, item: Item) -> Passage | None:
    try:
        return read_passage(bank, bank.stimuli[item.stimulus]) if item.stimulus else None
    except Diagnostic as error:
        raise Diagnostic(f"its stimulus {item.stimulus}: {error}") from None


def _check_underlined_words(bank: Bank, item: Item) -> None:
    """After a slip in an id, the item that was meant would ask about words that nobody can find."""
    stimulus = bank.stimuli[item.stimulus] if item.stimulus else None
    if stimulus and has_roles(stimulus.text) and (passage := _passage_of(bank, item)):
        strays = stray_question_ids(bank, stimulus)
        if strays and item.id not in question_ids(passage.blocks):
            raise Diagnostic(
                f"its stimulus {stimulus.id} underlines words for {strays[0]}, which is not one "
                "of its items, and none for this item; mend that id, or remove the role"
            )


def _field(name: str, text: str, bank: Bank, item: Item) -> Blocks:
    try:
        blocks = item_text(bank, item, text, is_rationale=name == "rationale")
    except Diagnostic as error:
        raise Diagnostic(f"{name}: {error}") from None
    if text.strip() and not blocks:
        raise Diagnostic(f"{name}: its markup prints nothing; write it as it should read")
    return blocks


def _as_option(blocks: Blocks) -> Blocks:
    """An option that is one formula stands beside its letter, not centred below it."""
    match blocks:
        case (nodes.DisplayMath(tex),):
            return (nodes.Paragraph((nodes.Math(tex),)),)
    return blocks


def _as_typed(text: str) -> Blocks:
    if text.isprintable() and text.strip():  # One line, as most texts of a large bank are.
        return (nodes.Paragraph((nodes.Text(text),)),)
    return tuple(
        block
        for part in re.split(r"\n\s*\n", text)
        for block in building.paragraph(
            building.lines((building.text(line),) for line in part.split("\n"))
        )
    )
