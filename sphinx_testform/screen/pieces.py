"""Cuts a passage or a stem into pieces of about the heights that it has in print."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from operator import itemgetter

from sphinx_testform.content.building import joined
from sphinx_testform.content.nodes import (
    Block,
    Blocks,
    CodeBlock,
    Inline,
    Inlines,
    LineBreak,
    Paragraph,
    Text,
)
from sphinx_testform.content.walk import images, plain_text

_LINE_CHARACTERS = 80
_LINE_POINTS = 12
_LINES_KEPT_WHOLE = 4


def pieces(blocks: Blocks, heights: Sequence[float]) -> list[Blocks]:
    """Only TeX knows where the breaks fall. Every word is in exactly one piece, in order."""
    parts = [(index, part) for index, block in enumerate(blocks) for part in _parts(block)]
    sizes = [_size(part) for _, part in parts]
    total = sum(sizes)
    ends = [total * height / sum(heights) for height in accumulate(heights[:-1])]
    dealt: list[list[tuple[int, Block]]] = [[] for _ in heights]
    for part, size, reached in zip(parts, sizes, accumulate(sizes), strict=True):
        dealt[sum(end < reached - size / 2 for end in ends)].append(part)
    return [
        tuple(_rejoined([part for _, part in run]) for _, run in groupby(piece, itemgetter(0)))
        for piece in dealt
    ]


def estimated_lines(blocks: Blocks) -> float:
    return sum(map(_size, blocks)) / _LINE_CHARACTERS


def _parts(block: Block) -> Iterator[Block]:
    """A paragraph can be cut after a space or a line break, if it is long; code between lines."""
    if isinstance(block, CodeBlock) and not block.blanks:
        yield from map(CodeBlock, block.text.split("\n"))
        return
    if not isinstance(block, Paragraph) or _size(block) < _LINES_KEPT_WHOLE * _LINE_CHARACTERS:
        yield block
        return
    word: Inlines = ()
    number = block.number
    for inline in block.children:
        for each in _words(inline):
            word += (each,)
            if isinstance(each, LineBreak) or (isinstance(each, Text) and each.text[-1:] == " "):
                yield Paragraph(word, number)
                word, number = (), number and 0
    if word:
        yield Paragraph(word, number)


def _words(inline: Inline) -> Inlines:
    if isinstance(inline, Text):
        return tuple(map(Text, re.split("(?<= )", inline.text)))
    return (inline,)


def _rejoined(parts: list[Block]) -> Block:
    if len(lines := [part.text for part in parts if isinstance(part, CodeBlock)]) > 1:
        return CodeBlock("\n".join(lines))
    if not (words := [part for part in parts if isinstance(part, Paragraph)]):
        return parts[0]
    return Paragraph(joined(each for word in words for each in word.children), words[0].number)


def _size(part: Block) -> float:
    if isinstance(part, CodeBlock):
        return (part.text.count("\n") + 1) * _LINE_CHARACTERS
    text = plain_text((part,))
    picture_lines = sum(image.height for image in images((part,))) / _LINE_POINTS
    return len(text) + (text.count("\n") / 2 + picture_lines) * _LINE_CHARACTERS
