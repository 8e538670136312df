"""Finds program listings that an editor has laid out as lines of inline code."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from sphinx_testform.content import nodes
from sphinx_testform.exchange.text.runs import BOUNDARY, CODE, SOURCE_LINE_END, TextRun

Piece = TextRun | nodes.Block
STYLES_LOST = "bold, italics and underlining inside a listing are not kept"


def with_listings(flow: Iterable[Piece], notes: list[str]) -> Iterator[Piece]:
    """Several lines that are all code, or one that is indented, become a code block."""
    for may_be_code, group in groupby(_lines(flow), lambda line: all(map(_fits, line))):
        lines = list(group)
        pieces = [piece for line in lines for piece in line]
        code = "\n".join(text.rstrip() for text in map(_text, lines) if text).strip("\n")
        if not may_be_code or not ("\n" in code or code.startswith("  ")):
            yield from pieces
            continue
        if any(isinstance(piece, TextRun) and set(piece.styles) - {CODE} for piece in pieces):
            notes.append(STYLES_LOST)
        yield nodes.CodeBlock(code)


def _lines(flow: Iterable[Piece]) -> Iterator[list[Piece]]:
    line: list[Piece] = []
    for piece in flow:
        if not isinstance(piece, TextRun):
            yield [*line, BOUNDARY]
            yield [piece]
            line = []
        elif isinstance(piece.content, str):
            *ended, rest = piece.content.split("\n")
            for text in ended:
                yield [*line, TextRun(piece.styles, text + "\n")]
                line = []
            line.append(TextRun(piece.styles, rest))
        else:
            line.append(piece)
    yield line


def _fits(piece: Piece) -> bool:
    if not isinstance(piece, TextRun):
        return piece == BOUNDARY
    if not isinstance(piece.content, str) or {"subscript", "superscript"} & set(piece.styles):
        return False
    return CODE in piece.styles or not piece.content.strip()


def _text(line: list[Piece]) -> str:
    """Empty if a browser would give it no line."""
    text = "".join(str(piece.content) for piece in line if isinstance(piece, TextRun))
    return text.replace(SOURCE_LINE_END, " ").lstrip(" ").replace("\u00a0", " ")
