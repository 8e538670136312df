"""Numbered passages, their marks, and the references that items make to them.

A paragraph's number is known here. A line's is known only to TeX or to the browser, so each mark
gets a tag such as `[b]`, which stands for the number wherever nothing lays the lines out.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_lowercase

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import suggestion
from sphinx_testform.content import nodes
from sphinx_testform.content.nodes import Block, Blocks, Inline, Mark, MarkReference
from sphinx_testform.content.walk import descendants, inline_text, replaced

_ROLE = re.compile(r"[{:](mark|line|paragraph|question)[}:]", re.IGNORECASE)
_QUOTED_WORDS = re.compile(r"\S{1,20}(\s+\S{1,20}){0,2}")


@dataclass(frozen=True)
class MarkedWord:
    """Where a mark is. `paragraph` is `None` outside the running text, as in a table."""

    letter: str
    paragraph: int | None
    words: str


@dataclass(frozen=True)
class Passage:
    """In `blocks` a mark goes by its letter, since its name could give away an answer."""

    blocks: Blocks
    numbered: str | None
    places: Mapping[str, MarkedWord]

    def resolved(self, reference: MarkReference, *, quoting: bool = False) -> MarkReference:
        """With `quoting`, a line is told by its words, for a text that is read apart."""
        name, place = reference.name, self.places.get(reference.name)
        if place is None:
            hint = suggestion(name, self.places)
            raise Diagnostic(
                f'it cites the mark "{name}", which its passage does not have; '
                f"put that mark before a word of the passage{hint and '.'}{hint}"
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
        shown = f"“{place.words}…”" if quoting else place.letter
        return MarkReference("line", place.letter, f"[{shown}]")


def has_roles(text: str) -> bool:
    """A quick test, so that other texts cost nothing."""
    return _ROLE.search(text) is not None


def as_passage(blocks: Blocks, numbered: str | None) -> Passage:
    counted, paragraphs = _counted(blocks, show_numbers=numbered == "paragraphs")
    places: dict[str, MarkedWord] = {}
    letters = (letter * length for length in count(1) for letter in ascii_lowercase)
    following = list(descendants(blocks))
    for index, node in enumerate(following):
        if isinstance(node, Mark):
            if node.name in places:
                raise Diagnostic(f'two marks are named "{node.name}"; rename one')
            words = _first_words(following[index + 1 : index + 9])
            places[node.name] = MarkedWord(next(letters), paragraphs.get(node.name), words)
    passage, passed = Passage((), numbered, places), set()

    def lettered(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, Mark):
            passed.add(node.name)
            if places[node.name].paragraph is None:
                return
            node = Mark(places[node.name].letter)
        elif isinstance(node, MarkReference):
            if node.unit == "line" and node.name in places.keys() - passed:
                raise Diagnostic(f'it cites the line of "{node.name}" before that mark; move one')
            node = passage.resolved(node)
        yield node

    return replace(passage, blocks=replaced(counted if numbered else blocks, lettered))


def with_references(blocks: Blocks, passage: Passage | None, *, quoting: bool = False) -> Blocks:
    """A text of an item, with each reference checked and resolved."""

    def resolved(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, Mark | nodes.QuestionWords):
            role = "mark" if isinstance(node, Mark) else "question"
            raise Diagnostic(f'the role "{role}" belongs in a stimulus, not in an item')
        if isinstance(node, MarkReference):
            if passage is None:
                raise Diagnostic(f'it cites the mark "{node.name}", but has no stimulus')
            node = passage.resolved(node, quoting=quoting)
        yield node

    return replaced(blocks, resolved)


def question_ids(blocks: Blocks) -> list[str]:
    """The items that have underlined words."""
    return [node.item_id for node in descendants(blocks) if isinstance(node, nodes.QuestionWords)]


def cited_lines(blocks: Blocks) -> set[str]:
    """The letters of the marks."""
    references = (node for node in descendants(blocks) if isinstance(node, MarkReference))
    return {reference.name for reference in references if reference.unit == "line"}


def with_question_numbers(blocks: Blocks, numbers: Mapping[str, int]) -> Blocks:
    def numbered(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, nodes.QuestionWords) and node.item_id in numbers:
            node = replace(node, number=str(numbers[node.item_id]))
        yield node

    return replaced(blocks, numbered)


def with_tags(blocks: Blocks, tagged: Collection[str], untagged: Collection[str] = ()) -> Blocks:
    """Keeps only the marks with these letters, and shows the tags of the first."""

    def kept(node: Block | Inline) -> Iterator[Block | Inline]:
        if not isinstance(node, Mark) or (node.name in untagged and node.name not in tagged):
            yield node
        elif node.name in tagged:
            yield replace(node, tag=f"[{node.name}]")

    return replaced(blocks, kept)


def unquoted(blocks: Blocks) -> Blocks:
    """With each line that was told by its words cited by its tag, for TeX to number."""

    def tagged(node: Block | Inline) -> Iterator[Block | Inline]:
        if isinstance(node, MarkReference) and node.unit == "line":
            node = replace(node, number=f"[{node.name}]")
        yield node

    return replaced(blocks, tagged)


def _counted(blocks: Blocks, show_numbers: bool) -> tuple[Blocks, dict[str, int]]:
    """The running text with its paragraphs numbered, and the paragraph of each mark in it.

    A list belongs to the paragraph before it.
    """
    paragraphs: dict[str, int] = {}
    last = 0

    def counted(block: Block, in_list: bool) -> Block:
        nonlocal last
        match block:
            case nodes.Paragraph((nodes.Image(),)):
                return block
            case nodes.Paragraph(children):
                is_new = not (in_list and last)
                last += is_new
                paragraphs.update({n.name: last for n in descendants(children) if type(n) is Mark})
                return replace(block, number=last if is_new and show_numbers else 0)
            case nodes.Quote(children):
                return replace(block, children=tuple(counted(each, in_list) for each in children))
            case nodes.ItemList(entries):
                inside = tuple(tuple(counted(each, True) for each in entry) for entry in entries)
                return replace(block, entries=inside)
        return block

    return tuple(counted(block, False) for block in blocks), paragraphs


def _first_words(following: list[Block | Inline]) -> str:
    leaves = (nodes.Text, nodes.Code, nodes.Math, nodes.LineBreak)
    text = ""
    for node in following:
        if not isinstance(node, Inline):
            break
        text += inline_text((node,)) if isinstance(node, leaves) else ""
    found = _QUOTED_WORDS.search(text)
    return " ".join(found[0].split()).rstrip(",;:.") if found else ""
