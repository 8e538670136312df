"""Cuts a passage or a stem into pieces of about the heights that it has in print.

A text is split into fragments, which are whole blocks, words or lines of code. They are dealt to
the pieces by their estimated size, and those of one block are then joined again.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from sphinx_testform.content.building import merge_texts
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
from sphinx_testform.content.walk import find_images, plain_text

# A typical printed line: the characters that it holds, and its height in points.
_LINE_CHARACTERS = 80
_LINE_POINTS = 12
# A paragraph with fewer lines is never cut.
_LINES_KEPT_WHOLE = 4
_AFTER_A_SPACE = re.compile("(?<= )")


class _Fragment(NamedTuple):
    """Content that is not cut any further, with the index of the block that it comes from."""

    block_index: int
    content: Block


def cut_text(blocks: Blocks, heights: Sequence[float]) -> list[Blocks]:
    """One piece of a text for each height, sized in proportion to it.

    Only TeX knows where the breaks fall. Every word is in exactly one piece, in order.
    """
    fragments = []
    for index, block in enumerate(blocks):
        fragments += [_Fragment(index, content) for content in _split_block(block)]
    sizes = [_estimate_size(fragment.content) for fragment in fragments]
    total = sum(sizes)
    breaks = [total * height / sum(heights) for height in accumulate(heights[:-1])]
    pieces: list[list[_Fragment]] = [[] for _ in heights]
    for fragment, size, end in zip(fragments, sizes, accumulate(sizes), strict=True):
        middle = end - size / 2
        breaks_before = sum(place < middle for place in breaks)
        pieces[breaks_before].append(fragment)
    return [_join_piece(piece) for piece in pieces]


def estimate_lines(blocks: Blocks) -> float:
    """About how many lines a text takes in print."""
    return sum(map(_estimate_size, blocks)) / _LINE_CHARACTERS


def _estimate_size(block: Block) -> float:
    """About how much room a block takes, in characters. A line break wastes half a line."""
    if isinstance(block, CodeBlock):
        return (block.text.count("\n") + 1) * _LINE_CHARACTERS
    text = plain_text((block,))
    picture_lines = sum(image.height for image in find_images((block,))) / _LINE_POINTS
    return len(text) + (text.count("\n") / 2 + picture_lines) * _LINE_CHARACTERS


def _split_block(block: Block) -> Iterator[Block]:
    """The lines of code that has no gaps, the words of a long paragraph, or else the whole."""
    if isinstance(block, CodeBlock) and not block.blanks:
        yield from map(CodeBlock, block.text.split("\n"))
    elif isinstance(block, Paragraph) and estimate_lines((block,)) >= _LINES_KEPT_WHOLE:
        yield from _split_paragraph(block)
    else:
        yield block


def _split_paragraph(paragraph: Paragraph) -> Iterator[Paragraph]:
    """A paragraph for each word. Only the first shows the number, if there is one."""
    number = paragraph.number
    for word in _split_words(paragraph.children):
        yield Paragraph(word, number)
        if number is not None:
            number = 0


def _split_words(inlines: Inlines) -> Iterator[Inlines]:
    """The runs of inlines that each end with a space or a line break, and then any rest."""
    word: list[Inline] = []
    for inline in inlines:
        for part in _split_after_spaces(inline):
            word.append(part)
            if _is_end_of_word(part):
                yield tuple(word)
                word = []
    if word:
        yield tuple(word)


def _split_after_spaces(inline: Inline) -> Inlines:
    if isinstance(inline, Text):
        return tuple(map(Text, _AFTER_A_SPACE.split(inline.text)))
    return (inline,)


def _is_end_of_word(inline: Inline) -> bool:
    if isinstance(inline, Text):
        return inline.text.endswith(" ")
    return isinstance(inline, LineBreak)


def _join_piece(fragments: Sequence[_Fragment]) -> Blocks:
    """The blocks of one piece."""
    by_block = groupby(fragments, lambda fragment: fragment.block_index)
    return tuple(_join_block([fragment.content for fragment in run]) for _, run in by_block)


def _join_block(contents: Sequence[Block]) -> Block:
    """One block from consecutive fragments of the same block."""
    lines = [content.text for content in contents if isinstance(content, CodeBlock)]
    if len(lines) > 1:
        return CodeBlock("\n".join(lines))
    words = [content for content in contents if isinstance(content, Paragraph)]
    if words:
        inlines = merge_texts(inline for word in words for inline in word.children)
        return Paragraph(inlines, words[0].number)
    return contents[0]
