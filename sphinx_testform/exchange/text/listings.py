"""Reads program listings: those in <pre>, and those that an editor has laid out as inline code."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content import nodes
from sphinx_testform.exchange.safe_xml import Element, get_tag_name
from sphinx_testform.exchange.text.html_elements import collect_text, count_characters
from sphinx_testform.exchange.text.html_styles import KEEP_SPACES, add_element_styles, is_hidden
from sphinx_testform.exchange.text.runs import (
    BOUNDARY,
    CODE,
    INDENT_WIDTH,
    NO_BREAK_SPACE,
    SCRIPTS,
    SOURCE_LINE_END,
    Piece,
    TextRun,
)

_STYLES_LOST = "bold, italics and underlining inside a listing are not kept"


def is_listing(element: Element) -> bool:
    """Whether an element is a <pre>, or a <code> that was typed in lines and lacks its <pre>."""
    if get_tag_name(element) != "code":
        return get_tag_name(element) == "pre"
    if any(
        get_tag_name(inner) in ("br", "p", "div", "sub", "sup")
        for inner in element.iterdescendants()
    ):
        return False
    text = collect_text(element)
    line_ends = text.strip().count("\n")
    if line_ends != 1:
        return line_ends > 1
    # One line end may only be where the source of a sentence was wrapped.
    if text.startswith("\n"):
        return True
    return count_characters(element.getparent()) == count_characters(element)


def read_listing(element: Element, notes: list[str]) -> nodes.Block:
    """The code block for an element that is a listing, or `BOUNDARY` if it is empty."""
    for descendant in element.iterdescendants():
        styles = add_element_styles(descendant, (), notes)
        if set(styles) - {CODE, KEEP_SPACES}:
            notes.append(_STYLES_LOST)
            break
    code = _read_verbatim(element).expandtabs(INDENT_WIDTH)
    code = re.sub(r"\A\s*\n", "", code).rstrip()
    return nodes.CodeBlock(code) if code else BOUNDARY


def _read_verbatim(element: Element) -> str:
    """The text within an element with all its white space, and its blocks on lines of their own."""
    if get_tag_name(element) in ("img", "math", "object", "sub", "sup"):
        raise Diagnostic(f"it has <{get_tag_name(element)}> inside code")
    text = element.text or ""
    if get_tag_name(element) == "br":
        text = "\n"
    for child in element:
        child_text = "" if is_hidden(child) else _read_verbatim(child)
        if get_tag_name(child) in ("p", "div", "li"):
            if text and not text.endswith("\n"):
                text += "\n"
            child_text = child_text.removesuffix("\n") + "\n"
        text += child_text + (child.tail or "")
    return text.replace(NO_BREAK_SPACE, " ").replace("\r", "")


def gather_listings(flow: Iterable[Piece], notes: list[str]) -> Iterator[Piece]:
    """The flow with a code block for several lines that are all code, or one that is indented."""
    for is_code, group in groupby(_split_into_lines(flow), _can_be_line_of_code):
        lines = list(group)
        pieces = list(chain.from_iterable(lines))
        code = _join_lines(lines) if is_code else ""
        is_block = "\n" in code or code.startswith("  ")
        if not is_block:
            yield from pieces
            continue
        if any(isinstance(piece, TextRun) and set(piece.styles) - {CODE} for piece in pieces):
            notes.append(_STYLES_LOST)
        yield nodes.CodeBlock(code)


def _split_into_lines(flow: Iterable[Piece]) -> Iterator[list[Piece]]:
    """The pieces of each line. A block ends the line before it, and is a line of its own."""
    line: list[Piece] = []
    for piece in flow:
        if not isinstance(piece, TextRun):
            yield [*line, BOUNDARY]
            yield [piece]
            line = []
        elif isinstance(piece.content, str):
            *finished_texts, open_text = piece.content.split("\n")
            for text in finished_texts:
                yield [*line, TextRun(piece.styles, text + "\n")]
                line = []
            line.append(TextRun(piece.styles, open_text))
        else:
            line.append(piece)
    yield line


def _can_be_line_of_code(line: list[Piece]) -> bool:
    return all(map(_can_be_in_listing, line))


def _can_be_in_listing(piece: Piece) -> bool:
    """Whether a piece is code, white space or a boundary, and is neither raised nor lowered."""
    if not isinstance(piece, TextRun):
        return piece == BOUNDARY
    if not isinstance(piece.content, str) or not SCRIPTS.isdisjoint(piece.styles):
        return False
    return CODE in piece.styles or not piece.content.strip()


def _join_lines(lines: list[list[Piece]]) -> str:
    """The text of some lines of code, as a browser shows them."""
    shown_lines = []
    for line in lines:
        text = "".join(str(piece.content) for piece in line if isinstance(piece, TextRun))
        # Only no-break spaces indent a line. With nothing but other spaces, there is no line.
        text = text.replace(SOURCE_LINE_END, " ").lstrip(" ")
        if text:
            shown_lines.append(text.replace(NO_BREAK_SPACE, " ").rstrip())
    return "\n".join(shown_lines).strip("\n")
