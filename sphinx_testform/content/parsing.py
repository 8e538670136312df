"""Parses the texts of a bank.

A text that cannot be used raises a `Diagnostic`. Callers add the file, the row and the id.
"""

import re
from dataclasses import replace
from pathlib import Path

from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import building, nodes
from sphinx_testform.content.blanks import insert_blanks
from sphinx_testform.content.characters import check_characters
from sphinx_testform.content.images import ImageFinder
from sphinx_testform.content.latex_text import typeset_node
from sphinx_testform.content.nodes import Blocks, ItemContent
from sphinx_testform.content.passages import (
    Passage,
    find_question_ids,
    has_roles,
    make_passage,
    resolve_references,
)
from sphinx_testform.content.walk import replace_nodes
from sphinx_testform.items.bank import Bank, Markup
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions
from sphinx_testform.items.item import Item, Part, Stimulus
from sphinx_testform.items.responses import OPTION_LETTERS

# A text with none of these characters, and no directive at its start, needs no parser.
_MAY_BE_MARKUP = re.compile(r"[\n\\`*_$~<&\[|]|\A\.\. ")
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")


def parse(
    text: str,
    markup: Markup,
    folder: Path,
    project: Path | None,
    conventions: TextConventions = NO_CONVENTIONS,
) -> Blocks:
    """The tree of a text in this markup.

    A text of one line is never a list, a quote or a heading: `- 5` and `1.` are answers. Image
    paths start from `folder`.
    """
    if len(text) > limits.TEXT_CHARACTERS:
        raise Diagnostic(f"the text is longer than {limits.TEXT_CHARACTERS:,} characters")
    text = check_characters(text).strip("\n").rstrip()
    if "\n" not in text:
        text = text.lstrip()
    if markup == "text" or not _MAY_BE_MARKUP.search(text):
        blocks = _parse_plain_text(text)
    elif markup == "markdown":
        from sphinx_testform.content.markdown.tree import parse_markdown

        return parse_markdown(text, ImageFinder(folder, project), conventions)
    else:
        from sphinx_testform.content.rst import parse_rst

        blocks = parse_rst(text, ImageFinder(folder, project), conventions)
    if conventions.latex_text:
        return replace_nodes(blocks, typeset_node)
    return blocks


def parse_bank_text(bank: Bank, text: str, folder: Path) -> Blocks:
    """The tree of any text, parsed with the bank's markup and conventions."""
    return parse(text, bank.markup, folder, bank.project, bank.conventions)


def _parse_text_of(bank: Bank, owner: Item | Stimulus, text: str) -> Blocks:
    """The tree of a text that belongs to an item or a stimulus."""
    conventions = bank.conventions
    if not owner.detects_lists:
        conventions = replace(conventions, detects_lists=False)
    return parse(text, bank.markup, owner.folder, bank.project, conventions)


def parse_item(bank: Bank, item: Item) -> ItemContent:
    """The parsed stem, options and parts of an item.

    The stem of a `gaps` item has a `Blank` for each part.
    """
    _check_underlined_words(bank, item)
    content = _parse_part(bank, item, item, prefix="")
    parts = tuple(
        _parse_part(bank, item, part, prefix=f"part {number}, ")
        for number, part in enumerate(item.parts, 1)
    )
    if item.layout and item.layout.shares_options:
        parts = tuple(ItemContent(_inline_lone_formula(row.stem), ()) for row in parts)
    stem = content.stem
    if item.layout and item.layout.fills_blanks:
        stem = insert_blanks(stem, [part.answer_unit for part in item.parts])
    return ItemContent(stem, content.options, parts)


def parse_stimulus(bank: Bank, stimulus: Stimulus) -> Blocks:
    """The parsed text of a stimulus, with the numbers and marks of a passage if it has any."""
    if not (stimulus.numbered or has_roles(stimulus.text)):
        return _parse_text_of(bank, stimulus, stimulus.text)
    return read_passage(bank, stimulus).blocks


def read_passage(bank: Bank, stimulus: Stimulus) -> Passage:
    """A stimulus parsed as a passage, to whose lines and paragraphs its items can refer."""
    return make_passage(_parse_text_of(bank, stimulus, stimulus.text), stimulus.numbered)


def find_stray_question_ids(bank: Bank, stimulus: Stimulus) -> list[str]:
    """The ids in a stimulus's `question` roles that are not those of its own items."""
    if not has_roles(stimulus.text):
        return []
    ids = find_question_ids(parse_stimulus(bank, stimulus))
    return [id_ for id_ in ids if id_ not in bank.items or bank.items[id_].stimulus != stimulus.id]


def parse_rationale(bank: Bank, item: Item) -> Blocks:
    """The parsed rationale of an item. A `Diagnostic` from here does not name the field."""
    blocks = parse_item_text(bank, item, item.rationale, is_rationale=True)
    _check_something_prints(item.rationale, blocks)
    return blocks


def parse_item_text(bank: Bank, item: Item, text: str, *, is_rationale: bool = False) -> Blocks:
    """The tree of one text of an item, with its references to its passage resolved."""
    blocks = _parse_text_of(bank, item, text)
    if not has_roles(text):
        return blocks
    return resolve_references(blocks, _read_passage_of(bank, item), quoting=is_rationale)


def _read_passage_of(bank: Bank, item: Item) -> Passage | None:
    """The item's stimulus as a passage, or None if it has no stimulus."""
    if not item.stimulus:
        return None
    try:
        return read_passage(bank, bank.stimuli[item.stimulus])
    except Diagnostic as error:
        raise error.at(f"its stimulus {item.stimulus}") from None


def _check_underlined_words(bank: Bank, item: Item) -> None:
    """Raise a `Diagnostic` if the passage underlines words for a stray id, and none for this item.

    After a slip in an id, the item that was meant would ask about words that nobody can find.
    """
    if not item.stimulus:
        return
    stimulus = bank.stimuli[item.stimulus]
    if not has_roles(stimulus.text):
        return
    passage = _read_passage_of(bank, item)
    stray_ids = find_stray_question_ids(bank, stimulus)
    if passage and stray_ids and item.id not in find_question_ids(passage.blocks):
        raise Diagnostic(
            f"its stimulus {stimulus.id} underlines words for {stray_ids[0]}, which is not one "
            "of its items, and none for this item; mend that id, or remove the role"
        )


def _parse_part(bank: Bank, item: Item, part: Part, prefix: str) -> ItemContent:
    """The stem and options of an item or of one of its parts. `prefix` names it in errors."""
    options = []
    for letter, option in zip(OPTION_LETTERS, part.options, strict=False):
        blocks = _parse_field(bank, item, option, f"{prefix}option {letter}")
        options.append(_inline_lone_formula(blocks))
    stem = _parse_field(bank, item, part.stem, f"{prefix}stem")
    return ItemContent(stem, tuple(options))


def _parse_field(bank: Bank, item: Item, text: str, field_name: str) -> Blocks:
    """The tree of a stem or an option. A `Diagnostic` from here names the field."""
    try:
        blocks = parse_item_text(bank, item, text)
        _check_something_prints(text, blocks)
    except Diagnostic as error:
        raise error.at(field_name) from None
    return blocks


def _check_something_prints(text: str, blocks: Blocks) -> None:
    """Raise a `Diagnostic` if a text that is not blank was parsed to nothing."""
    if text.strip() and not blocks:
        raise Diagnostic("its markup prints nothing; write it as it should read")


def _inline_lone_formula(blocks: Blocks) -> Blocks:
    """The blocks of an option, with a lone displayed formula made inline.

    The formula then stands beside the option's letter, and is not centred below it.
    """
    match blocks:
        case (nodes.DisplayMath(tex),):
            return (nodes.Paragraph((nodes.Math(tex),)),)
    return blocks


def _parse_plain_text(text: str) -> Blocks:
    """The paragraphs of a text without markup, with its line breaks kept."""
    # A fast path for one line, which most texts of a large bank are.
    if text.isprintable() and text.strip():
        return (nodes.Paragraph((nodes.Text(text),)),)
    blocks: list[nodes.Block] = []
    for paragraph in _PARAGRAPH_BREAK.split(text):
        lines = [(building.make_text(line),) for line in paragraph.split("\n")]
        blocks += building.make_paragraph(building.join_lines(lines))
    return tuple(blocks)
