"""Runs of styled text, and the paragraphs that are made of them, with white space as in HTML."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from sphinx_testform.content import nodes

# The names of the styles that a text is in, from the outermost to the innermost.
Styles = tuple[Any, ...]

# Besides the styles of content nodes, a run may be code.
CODE = "code"
SCRIPTS = frozenset({"subscript", "superscript"})
# A line end in the source. It shows as a space, but it ends a comment in TeX.
SOURCE_LINE_END = "\r"
NO_BREAK_SPACE = "\u00a0"
# The number of spaces in a tab, and in one step of indent.
INDENT_WIDTH = 4
# Ends a paragraph, where an element that is a block starts or ends.
BOUNDARY = nodes.Paragraph(())

# TeX between the delimiters that always mean maths. The group that matches holds the TeX.
MATHS = re.compile(
    r"\\\((?P<inline>(?:(?!\\\().)*?)\\\)"  # \(…\)
    r"|\\\[(?P<display>(?:(?!(?<!\\)\\\[).)*?)\\\]"  # \[…\], which may hold a \\[2pt]
    r"|\$\$(?P<double_dollars>(?:\\.|[^$\\])+)\$\$",  # $$…$$
    re.DOTALL,
)
ASCII_PUNCTUATION = r"[!-/:-@\[-`{-~]"
# An en space and an em space, as the no-break spaces that give about the same indent.
_WIDE_SPACES = str.maketrans({"\u2002": NO_BREAK_SPACE * 2, "\u2003": NO_BREAK_SPACE * 4})


class TextRun(NamedTuple):
    """A node, or a stretch of text, with its styles. In the text, a newline is a line break."""

    styles: Styles
    content: str | nodes.Inline | nodes.DisplayMath


# HTML is first read into a flat sequence of these, which is called a flow.
Piece = TextRun | nodes.Block


def merge_runs(runs: Iterable[TextRun]) -> list[TextRun]:
    """The runs, with neighbours joined where they are text in the same styles."""
    merged: list[TextRun] = []
    groups = groupby(runs, lambda run: (run.styles, isinstance(run.content, str)))
    for (styles, is_text), group in groups:
        if is_text:
            merged.append(TextRun(styles, "".join(str(run.content) for run in group)))
        else:
            merged.extend(group)
    return merged


def escape_maths(text: str) -> str:
    """The text with its maths escaped, so that Markdown leaves the \\, * and _ in it alone."""

    def escape_punctuation(maths: re.Match[str]) -> str:
        return re.sub(ASCII_PUNCTUATION, r"\\\g<0>", maths[0])

    return MATHS.sub(escape_punctuation, text)


def build_paragraphs(runs: Iterable[TextRun]) -> Iterator[nodes.Block]:
    """The paragraph that the runs make, or several if displayed maths stands between them."""
    groups = groupby(runs, lambda run: isinstance(run.content, nodes.DisplayMath))
    for is_displayed, group in groups:
        if is_displayed:
            yield from (run.content for run in group if isinstance(run.content, nodes.DisplayMath))
            continue
        inlines = _nest_styles(_normalize_white_space(merge_runs(group)))
        if inlines:
            yield nodes.Paragraph(inlines)


def join_indented_paragraphs(blocks: Iterable[nodes.Block]) -> nodes.Blocks:
    """The blocks, with some indented paragraphs made into lines of the paragraph above.

    A paragraph cannot start with an indent and then maths or a style, but a line can.
    """
    joined: list[nodes.Block] = []
    for block in blocks:
        previous = joined[-1] if joined else None
        if (
            isinstance(previous, nodes.Paragraph)
            and isinstance(block, nodes.Paragraph)
            and _has_bare_indent(block)
        ):
            joined[-1] = nodes.Paragraph((*previous.children, nodes.LineBreak(), *block.children))
        else:
            joined.append(block)
    return tuple(joined)


def _has_bare_indent(paragraph: nodes.Paragraph) -> bool:
    """Whether a paragraph starts with a text that is only white space."""
    match paragraph.children:
        case (nodes.Text(text), *_):
            return text.isspace()
    return False


def _normalize_white_space(runs: list[TextRun]) -> list[TextRun]:
    """The runs with single spaces, and none beside a line break, at an end or at a style's edge."""
    normalized: list[TextRun] = []
    gap = ""  # The white space since the last word or node.
    gap_styles: Styles = ()  # The styles that all of it is in.
    for styles, content in _split_at_white_space(runs):
        if isinstance(content, str) and content.isspace():
            gap_styles = _find_shared_styles(gap_styles, styles) if gap else styles
            gap += content
            continue
        space = _collapse_gap(gap, is_at_start=not normalized)
        if space:
            # It keeps only the styles that go on at both its sides.
            styles_before = normalized[-1].styles if normalized else ()
            styles_around = _find_shared_styles(styles_before, styles)
            normalized.append(TextRun(_find_shared_styles(gap_styles, styles_around), space))
        normalized.append(TextRun(styles, content))
        gap = ""
    return merge_runs(normalized)


def _split_at_white_space(runs: list[TextRun]) -> Iterator[TextRun]:
    """A run for each word, each stretch of white space and each node."""
    for run in runs:
        if isinstance(run.content, str):
            for text in re.findall(r"\s+|\S+", run.content):
                yield TextRun(run.styles, text)
        else:
            yield run


def _collapse_gap(gap: str, is_at_start: bool) -> str:
    """What shows of the white space before a word: a space, or line breaks and an indent.

    Several no-break spaces that start a line are an indent, which matters in code and verse.
    """
    gap = re.sub(f"[ {SOURCE_LINE_END}]+", " ", gap)
    if not is_at_start and "\n" not in gap:
        return gap
    line_breaks = "" if is_at_start else "\n" * gap.count("\n")
    last_line = gap.rpartition("\n")[2]
    indent = last_line.lstrip(" ").translate(_WIDE_SPACES)
    if indent.count(NO_BREAK_SPACE) > 1:
        return line_breaks + NO_BREAK_SPACE * len(indent)
    return line_breaks


def _find_shared_styles(first: Styles, second: Styles) -> Styles:
    """The outer styles that two texts have in common: the longest prefix of both."""
    depth = 0
    while depth < min(len(first), len(second)) and first[depth] == second[depth]:
        depth += 1
    return first[:depth]


def _nest_styles(runs: list[TextRun]) -> nodes.Inlines:
    """The runs as a tree, in which neighbours that share an outer style share a node."""
    inlines: list[Any] = []
    for outer_style, group in groupby(runs, _get_outer_style):
        if outer_style is not None and outer_style != CODE:
            inner_runs = [TextRun(run.styles[1:], run.content) for run in group]
            inlines.append(nodes.Styled(outer_style, _nest_styles(inner_runs)))
            continue
        for run in group:
            if not isinstance(run.content, str):
                inlines.append(run.content)
            elif outer_style == CODE:
                inlines += make_code_inlines(run.content)
            else:
                inlines += _make_text_inlines(run.content)
    return tuple(inlines)


def _get_outer_style(run: TextRun) -> Any:
    return run.styles[0] if run.styles else None


def _make_text_inlines(text: str) -> list[nodes.Inline]:
    """A node for each line of a text, and one for each line break."""
    parts = re.findall(r"\n|[^\n]+", text)
    return [nodes.LineBreak() if part == "\n" else nodes.Text(part) for part in parts]


def make_code_inlines(text: str) -> list[nodes.Inline]:
    """Lines of code as inline nodes. An indent stays outside, or Markdown would trim it."""
    inlines: list[nodes.Inline] = []
    for gap, code in re.findall(r"(\s*)([^\n]*)", text):
        inlines += _make_text_inlines(gap)
        if code:
            inlines.append(nodes.Code(code.replace(NO_BREAK_SPACE, " ")))
    return inlines
