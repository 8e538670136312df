"""Helpers that the Markdown and reStructuredText parsers share to build a tree."""

import re
from collections.abc import Iterable, Sequence
from itertools import count

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.content.characters import SHORT_EXCERPT, check_characters, excerpt
from sphinx_testform.content.limits import NESTING
from sphinx_testform.content.nodes import Block, Blocks, Inline, Inlines

# The roles that mark a place in a passage, or refer to one.
PASSAGE_ROLES = ("mark", "line", "paragraph", "question")

# The content of a `question` role, such as "these words <E07>".
_WORDS_AND_ID = re.compile(r"(.*\S)\s*<\s*([^<>\s][^<>]*)>\s*", re.DOTALL)
# A space, a no-break space and a zero-width space.
_SPACES = " \u00a0\u200b"
_TAB_WIDTH = 4
_LETTERS_IN_ALPHABET = 26
_ROMAN_VALUES = {
    "m": 1000,
    "cm": 900,
    "d": 500,
    "cd": 400,
    "c": 100,
    "xc": 90,
    "l": 50,
    "xl": 40,
    "x": 10,
    "ix": 9,
    "v": 5,
    "iv": 4,
    "i": 1,
}


def make_text(characters: str) -> nodes.Text:
    """Make a text node of checked characters, with spaces for newlines and tabs."""
    return nodes.Text(check_characters(characters).replace("\n", " ").replace("\t", " "))


def make_code_block(code: str) -> nodes.CodeBlock:
    """Make a code block with spaces for tabs, and no empty line at either end."""
    return nodes.CodeBlock(code.expandtabs(_TAB_WIDTH).strip("\n"))


def make_mark_or_reference(role: str, name: str) -> Inline:
    """Make the node for a `mark`, `line` or `paragraph` role that names a mark."""
    name = " ".join(name.split())
    if not name:
        raise Diagnostic(f'the role "{role}" needs the name of a mark')
    if role == "mark":
        return nodes.Mark(name)
    if role == "line":
        return nodes.MarkReference("line", name)
    return nodes.MarkReference("paragraph", name)


def split_question_role(content: str) -> tuple[str, str]:
    """Return the words of a `question` role, and the id of the item that asks about them."""
    match = _WORDS_AND_ID.fullmatch(content)
    if not match:
        raise Diagnostic(
            f'the role "question" at {excerpt(content, SHORT_EXCERPT)} needs words and then the '
            "id of an item, as in `these words <E07>`"
        )
    return match[1], match[2].strip()


def merge_texts(inlines: Iterable[Inline]) -> Inlines:
    """Return the inlines with neighbouring texts merged, and empty texts dropped."""
    merged: list[Inline] = []
    pending: list[str] = []
    for inline in inlines:
        if not isinstance(inline, nodes.Text):
            if pending:
                merged.append(nodes.Text("".join(pending)))
                pending = []
            merged.append(inline)
        elif inline.text:
            pending.append(inline.text)
    if pending:
        merged.append(nodes.Text("".join(pending)))
    return tuple(merged)


def make_paragraph(inlines: Iterable[Inline]) -> Blocks:
    """Make a paragraph with no blank node at either end, or no block at all if it is all blank."""
    children = list(merge_texts(_move_marks_to_words(merge_texts(inlines))))
    while children and _is_blank(children[0]):
        del children[0]
    while children and _is_blank(children[-1]):
        del children[-1]
    if not children:
        return ()
    if all(isinstance(child, nodes.Mark) for child in children):
        raise Diagnostic("a mark is a paragraph by itself; put it just before its word")
    return (nodes.Paragraph(tuple(children)),)


def _move_marks_to_words(inlines: Inlines) -> list[Inline]:
    """Move each mark past the space or line break after it, leaving no space doubled."""
    placed: list[Inline] = []
    waiting_marks: list[Inline] = []
    for inline in inlines:
        if isinstance(inline, nodes.Mark):
            waiting_marks.append(inline)
            continue
        if isinstance(inline, nodes.LineBreak):
            placed.append(inline)
            continue
        if waiting_marks and isinstance(inline, nodes.Text) and inline.text.startswith(" "):
            if not _is_at_word_start(placed):
                placed.append(nodes.Text(" "))
            inline = nodes.Text(inline.text.lstrip(" "))
            if not inline.text:
                continue
        placed += waiting_marks
        placed.append(inline)
        waiting_marks = []
    if waiting_marks and placed and isinstance(placed[-1], nodes.Text):
        placed[-1] = nodes.Text(placed[-1].text.rstrip(" "))
    return placed + waiting_marks


def _is_at_word_start(preceding: Sequence[Inline]) -> bool:
    """Whether what comes next would start a line or follow a space."""
    if not preceding:
        return True
    last = preceding[-1]
    if isinstance(last, nodes.Text):
        return last.text.endswith(" ")
    return isinstance(last, nodes.LineBreak)


def _is_blank(inline: Inline) -> bool:
    """Whether a node is a line break, or holds only spaces."""
    if isinstance(inline, nodes.Text):
        return not inline.text.strip(_SPACES)
    return isinstance(inline, nodes.LineBreak)


def join_lines(parts: Iterable[Inlines]) -> Inlines:
    """Join runs of inlines, with a line break between each and the next."""
    inlines: list[Inline] = []
    for index, part in enumerate(parts):
        if index > 0:
            inlines.append(nodes.LineBreak())
        inlines += part
    return tuple(inlines)


def spell_out_link(label: Inlines, label_text: str, address: str) -> Inlines:
    """Return a link's label, followed by its address unless the label gives it.

    Nobody follows a link in a test, so the address has to be printed.
    """
    without_scheme = address.removeprefix("mailto:").split("://")[-1]
    if without_scheme.rstrip("/") in label_text:
        return label
    return (*label, make_text(f" ({address})"))


def move_notes_last(blocks: Sequence[Block]) -> Blocks:
    """Return the blocks with the footnotes at the end, and otherwise in the same order."""
    return tuple(sorted(blocks, key=lambda block: isinstance(block, nodes.Note)))


def assign_note_labels(names: Sequence[str]) -> dict[str, str]:
    """Return the label to print for each footnote, by the name that its writer gave it.

    A number stays as typed. Any other name gets the next number that is free.
    """
    taken = set(names)
    if len(taken) < len(names):
        raise Diagnostic("two footnotes have the same label; give each its own")
    free_numbers = (str(number) for number in count(1) if str(number) not in taken)
    labels = {}
    for name in names:
        labels[name] = name if name.isdecimal() else next(free_numbers)
    return labels


def check_depth(depth: int) -> None:
    """Refuse markup that is nested beyond the limit."""
    if depth > NESTING:
        raise Diagnostic(f"lists, quotes or styles are nested more than {NESTING} deep")


def flatten(blocks: Blocks) -> Inlines:
    """Turn blocks into lines with breaks between them, since a table's cell cannot hold blocks."""
    cell_lines: list[Inlines] = []
    for block in blocks:
        cell_lines += _split_into_lines(block)
    return join_lines(cell_lines)


def _split_into_lines(block: Block) -> Sequence[Inlines]:
    """Return the lines that stand for a block in a table's cell."""
    match block:
        case nodes.Paragraph(children) | nodes.Heading(children):
            return [children]
        case nodes.DisplayMath(tex):
            return [(nodes.Math(tex),)]
        case nodes.CodeBlock(code):
            return [(nodes.Code(line),) for line in code.split("\n")]
        case nodes.Quote(children):
            return [flatten(children)]
        case nodes.Figure(image, caption):
            return [(image,), caption]
        case nodes.ItemList(entries, labels):
            if not labels:
                labels = ("•",) * len(entries)
            return [
                (nodes.Text(f"{label} "), *flatten(entry))
                for label, entry in zip(labels, entries, strict=True)
            ]
    raise Diagnostic("a table's cell holds a table, footnote or rule; move that outside")


def pad_row(cells: Sequence[Inlines], column_count: int) -> tuple[Inlines, ...]:
    """Return a table's row with empty cells added, so that it has one for each column."""
    empty_cells = ((),) * (column_count - len(cells))
    return (*cells, *empty_cells)


def format_numeral(number: int, kind: str) -> str:
    """Write the number of a list's entry in digits, as a letter or in Roman numerals.

    `kind` is as docutils names it, such as `arabic`, `loweralpha` or `upperroman`.
    Past z, letters give way to digits.
    """
    if kind.endswith("alpha") and number <= _LETTERS_IN_ALPHABET:
        numeral = chr(ord("a") + number - 1)
    elif kind.endswith("roman"):
        numeral = _format_roman(number)
    else:
        numeral = str(number)
    return numeral.upper() if kind.startswith("upper") else numeral


def _format_roman(number: int) -> str:
    numeral = ""
    for letters, value in _ROMAN_VALUES.items():
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral
