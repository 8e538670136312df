"""Numbered passages, their marks, and the references that items make to them.

A paragraph's number is known here. A line's is known only to TeX or to the browser, so each mark
gets a tag such as `[b]`, which stands for the number wherever nothing lays the lines out.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import suggest_name
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Block, Blocks, Inline, Mark, MarkReference
from sphinx_testform.content.walk import inline_text, replace_nodes, walk_nodes
from sphinx_testform.items.item import letter_part

# The name of a passage's role in either markup, such as {mark} or :line:.
_ROLE = re.compile(r"[{:](mark|line|paragraph|question)[}:]", re.IGNORECASE)
# Up to three words, by which a line can be quoted.
_QUOTED_WORDS = re.compile(r"\S{1,20}(\s+\S{1,20}){0,2}")
# How many nodes after a mark are searched for those words.
_QUOTED_NODES = 8


@dataclass(frozen=True)
class MarkedWord:
    """The place of a mark in a passage: its letter, its paragraph, and the words that follow it.

    `paragraph` is `None` outside the running text, as in a table.
    """

    letter: str
    paragraph: int | None
    words: str


@dataclass(frozen=True)
class Passage:
    """A parsed stimulus, with the place of each mark by the name that its writer gave it.

    In `blocks` a mark goes by its letter, since its name could give away an answer.
    `numbered` is "lines", "paragraphs" or `None`.
    """

    blocks: Blocks
    numbered: str | None
    places: Mapping[str, MarkedWord]

    def resolve(self, reference: MarkReference, *, quoting: bool = False) -> MarkReference:
        """Return a reference with its mark's letter, and the number or tag to show for it.

        With `quoting`, a line is shown by its first words, for a text that is read apart.
        """
        name = reference.name
        place = self.places.get(name)
        if place is None:
            advice = "put that mark before a word of the passage"
            if hint := suggest_name(name, self.places):
                advice += f".{hint}"
            raise Diagnostic(
                f'it cites the mark "{name}", which its passage does not have; {advice}'
            )
        if place.paragraph is None:
            raise Diagnostic(
                f'it cites the mark "{name}", which is in a heading, table, caption or note, '
                "where nothing is numbered; move the mark into the running text"
            )
        if reference.unit == "paragraph":
            return MarkReference("paragraph", place.letter, str(place.paragraph))
        if self.numbered != "lines":
            raise Diagnostic(
                f'it cites the line of "{name}", but its passage has no line numbers; '
                "give the stimulus numbered: lines"
            )
        to_line = MarkReference("line", place.letter)
        number = f"[“{place.words}…”]" if quoting else to_line.line_tag
        return replace(to_line, number=number)


def has_roles(text: str) -> bool:
    """Whether a text may use a passage's roles. It is quick, so that other texts cost nothing."""
    return _ROLE.search(text) is not None


def make_passage(blocks: Blocks, numbered: str | None) -> Passage:
    """Make a passage of a stimulus: letter its marks, and resolve its references to them."""
    counter = _ParagraphCounter(show_numbers=numbered == "paragraphs")
    numbered_blocks = counter.number_blocks(blocks)
    places = _locate_marks(blocks, counter.paragraphs_by_mark)
    passage = Passage(numbered_blocks if numbered else blocks, numbered, places)
    marks_ahead = set(places)

    def replace_names(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, Mark):
            marks_ahead.discard(node.name)
            place = places[node.name]
            if place.paragraph is not None:  # Any other mark cannot be cited, and is dropped.
                yield Mark(place.letter)
        elif isinstance(node, MarkReference):
            if node.unit == "line" and node.name in marks_ahead:
                raise Diagnostic(f'it cites the line of "{node.name}" before that mark; move one')
            yield passage.resolve(node)
        else:
            yield node

    return replace(passage, blocks=replace_nodes(passage.blocks, replace_names))


def resolve_references(blocks: Blocks, passage: Passage | None, *, quoting: bool = False) -> Blocks:
    """Return a text of an item, with each reference to its passage checked and resolved."""

    def resolve(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, Mark | nodes.QuestionWords):
            role = "mark" if isinstance(node, Mark) else "question"
            raise Diagnostic(f'the role "{role}" belongs in a stimulus, not in an item')
        if isinstance(node, MarkReference):
            if passage is None:
                raise Diagnostic(f'it cites the mark "{node.name}", but has no stimulus')
            node = passage.resolve(node, quoting=quoting)
        yield node

    return replace_nodes(blocks, resolve)


def find_question_ids(blocks: Blocks) -> list[str]:
    """Return the ids of the items for which a passage underlines words, in reading order."""
    return [node.item_id for node in walk_nodes(blocks) if isinstance(node, nodes.QuestionWords)]


def find_cited_lines(blocks: Blocks) -> set[str]:
    """Return the letters of the marks whose lines a text cites."""
    references = (node for node in walk_nodes(blocks) if isinstance(node, MarkReference))
    return {reference.name for reference in references if reference.unit == "line"}


def with_question_numbers(blocks: Blocks, numbers: Mapping[str, int]) -> Blocks:
    """Return a passage in which the words that an item asks about have that item's number.

    `numbers` goes by item id. The words of any other item stay plain.
    """

    def add_number(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, nodes.QuestionWords) and node.item_id in numbers:
            node = replace(node, number=str(numbers[node.item_id]))
        yield node

    return replace_nodes(blocks, add_number)


def with_tags(blocks: Blocks, tagged: Collection[str], untagged: Collection[str] = ()) -> Blocks:
    """Return a passage with only the marks that have these letters.

    Those in `tagged` show their tag, even if they are in `untagged` too.
    """

    def tag_or_drop(node: Block | Inline) -> Iterator[Block | Inline]:
        if not isinstance(node, Mark):
            yield node
        elif node.name in tagged:
            yield replace(node, tag=f"[{node.name}]")
        elif node.name in untagged:
            yield node

    return replace_nodes(blocks, tag_or_drop)


def cite_lines_by_tag(blocks: Blocks) -> Blocks:
    """Return a text that cites each line by its tag and not by its words, for TeX to number."""

    def cite_by_tag(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, MarkReference) and node.unit == "line":
            node = replace(node, number=node.line_tag)
        yield node

    return replace_nodes(blocks, cite_by_tag)


class _ParagraphCounter:
    """Numbers the paragraphs of a passage's running text, and notes the paragraph of each mark.

    A list belongs to the paragraph before it. An image by itself is not a paragraph.
    """

    def __init__(self, show_numbers: bool) -> None:
        self.paragraphs_by_mark: dict[str, int] = {}
        self._show_numbers = show_numbers
        self._count = 0

    def number_blocks(self, blocks: Blocks, in_list: bool = False) -> Blocks:
        """Return the blocks with a number on each paragraph, which is 0 if none is shown."""
        return tuple(self._number_block(block, in_list) for block in blocks)

    def _number_block(self, block: Block, in_list: bool) -> Block:
        match block:
            case nodes.Paragraph((nodes.Image(),)):
                return block
            case nodes.Paragraph():
                return self._number_paragraph(block, in_list)
            case nodes.Quote(children):
                return replace(block, children=self.number_blocks(children, in_list))
            case nodes.ItemList(entries):
                entries = tuple(self.number_blocks(entry, in_list=True) for entry in entries)
                return replace(block, entries=entries)
        return block

    def _number_paragraph(self, paragraph: nodes.Paragraph, in_list: bool) -> nodes.Paragraph:
        shown_number = 0
        continues_previous = in_list and self._count > 0
        if not continues_previous:
            self._count += 1
            if self._show_numbers:
                shown_number = self._count
        for node in walk_nodes(paragraph.children):
            if isinstance(node, Mark):
                self.paragraphs_by_mark[node.name] = self._count
        return replace(paragraph, number=shown_number)


def _locate_marks(blocks: Blocks, paragraphs_by_mark: Mapping[str, int]) -> dict[str, MarkedWord]:
    """Return the place of each mark by its name, with letters given in reading order."""
    places: dict[str, MarkedWord] = {}
    all_nodes = list(walk_nodes(blocks))
    for index, node in enumerate(all_nodes):
        if not isinstance(node, Mark):
            continue
        if node.name in places:
            raise Diagnostic(f'two marks are named "{node.name}"; rename one')
        following = all_nodes[index + 1 : index + 1 + _QUOTED_NODES]
        places[node.name] = MarkedWord(
            letter=letter_part(len(places)),
            paragraph=paragraphs_by_mark.get(node.name),
            words=_quote_first_words(following),
        )
    return places


def _quote_first_words(following: Sequence[Block | Inline]) -> str:
    """Return the first few words in the nodes after a mark, up to the end of its block."""
    text = ""
    for node in following:
        if not isinstance(node, Inline):
            break
        if isinstance(node, nodes.Text | nodes.Code | nodes.Math | nodes.LineBreak):
            text += inline_text((node,))
    words = _QUOTED_WORDS.search(text)
    if not words:
        return ""
    return " ".join(words[0].split()).rstrip(",;:.")
