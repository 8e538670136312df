"""The white space of HTML source as a browser shows it: collapsed, kept, or as an indent."""

import re
from collections.abc import Iterable, Iterator

from sphinx_testform.exchange.text.html_styles import INDENT, KEEP_SPACES
from sphinx_testform.exchange.text.runs import (
    INDENT_WIDTH,
    NO_BREAK_SPACE,
    SOURCE_LINE_END,
    Piece,
    Styles,
    TextRun,
)
from sphinx_testform.tables.cleaning import clean_text

# Underlined, so many spaces are how writers draw a blank.
_SPACES_OF_BLANK = re.compile(f"[ {NO_BREAK_SPACE}]{{3,}}")


def normalize_source_text(text: str, styles: Styles) -> str:
    """A text between two tags, cleaned, and with its white space as its styles make it show."""
    # It is cleaned as a bank cleans it. The bars keep the spaces at its ends.
    text = clean_text(f"|{text}|")[1:-1]
    only_lays_out_source = text.isspace() and "\n" in text
    if KEEP_SPACES in styles and not only_lays_out_source:
        text = text.expandtabs(INDENT_WIDTH)
        text = re.sub(" {2,}", lambda spaces: NO_BREAK_SPACE * len(spaces[0]), text)
    else:
        text = re.sub(r"[ \t\n]+", _collapse_white_space, text)
    if "underline" in styles:
        text = _SPACES_OF_BLANK.sub(lambda spaces: "_" * len(spaces[0]), text)
    return text


def _collapse_white_space(white_space: re.Match[str]) -> str:
    return SOURCE_LINE_END if "\n" in white_space[0] else " "


def apply_indents(flow: Iterable[Piece]) -> Iterator[Piece]:
    """The flow with each step of indent as no-break spaces at the start of its lines.

    The styles that show only in white space have then done their work, and are removed.
    """
    is_at_line_start = True
    for piece in flow:
        if not isinstance(piece, TextRun):
            is_at_line_start = True
            yield piece
            continue
        is_blank = isinstance(piece.content, str) and not piece.content.strip()
        if is_at_line_start and not is_blank:
            is_at_line_start = False
            if steps := piece.styles.count(INDENT):
                yield TextRun((), NO_BREAK_SPACE * INDENT_WIDTH * steps)
        if piece.content == "\n":
            is_at_line_start = True
        styles = tuple(style for style in piece.styles if style not in (INDENT, KEEP_SPACES))
        yield TextRun(styles, piece.content)
