"""Paragraphs from runs of styled text: white space as in HTML, and TeX between delimiters."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from sphinx_testform.content import nodes

# Besides the styles of content nodes, a run may be code.
CODE = "code"
# A line end in the source. It shows as a space, but it ends a comment in TeX.
SOURCE_LINE_END = "\r"
# Ends a paragraph, where an element that is a block starts or ends.
BOUNDARY = nodes.Paragraph(())

_DELIMITED = r"\\\((?P<inline>(?:(?!\\\().)*?)\\\)|\\\[(?P<display>(?:(?!(?<!\\)\\\[).)*?)\\\]"
_DOUBLE_DOLLARS = r"\$\$(?P<either>(?:\\.|[^$\\])+)\$\$"
_DOLLARS = r"(?<![\\\w$])\$(?![\s$])(?P<dollars>(?:\\.|[^$\\])+)(?<!\s)\$(?![\w$])"
_MATHS = re.compile(f"{_DELIMITED}|{_DOUBLE_DOLLARS}", re.DOTALL)
_MATHS_OR_DOLLARS = re.compile(f"{_MATHS.pattern}|{_DOLLARS}", re.DOTALL)
_SURELY_TEX = re.compile(r"\\[A-Za-z]{2}|\w\^[\w{]|_\{")
_TEX_COMMENT = re.compile(r"(\\.)|%[^\r\n]*([\r\n])?", re.DOTALL)
_SPACE_WIDTHS = str.maketrans({"\u2002": "\u00a0" * 2, "\u2003": "\u00a0" * 4})


class TextRun(NamedTuple):
    """`content` is a node, or text in which a newline is a line break."""

    styles: tuple[Any, ...]
    content: str | nodes.Inline | nodes.DisplayMath


def merged(runs: Iterable[TextRun]) -> list[TextRun]:
    joined: list[TextRun] = []
    for (styles, is_text), group in groupby(runs, lambda r: (r.styles, isinstance(r.content, str))):
        if is_text:
            joined.append(TextRun(styles, "".join(str(run.content) for run in group)))
        else:
            joined.extend(group)
    return joined


def with_maths(runs: list[TextRun], notes: list[str]) -> Iterator[TextRun]:
    """Single dollars are money to most platforms, so they count only round what is surely TeX."""
    texts = [str(run.content) for run in runs if _is_prose(run)]
    pairs = [found["dollars"] for text in texts for found in _MATHS_OR_DOLLARS.finditer(text)]
    pattern = _MATHS
    if any(_SURELY_TEX.search(tex) for tex in pairs if tex):
        pattern = _MATHS_OR_DOLLARS
        notes.append("TeX between single dollar signs was taken as maths")
    elif any(pairs):
        notes.append("text between single dollar signs was kept as text, with the signs")
    for run in runs:
        if not isinstance(run.content, str) or CODE in run.styles:
            yield run
            continue
        start = 0
        for found in pattern.finditer(run.content):
            yield TextRun(run.styles, run.content[start : found.start()])
            start = found.end()
            alone = len(runs) == 1 and found[0] == run.content.strip()
            displayed = found.lastgroup == "display" or (found.lastgroup == "either" and alone)
            if tex := tidy_tex(found[found.lastgroup or 0], notes):
                yield TextRun(run.styles, nodes.DisplayMath(tex) if displayed else nodes.Math(tex))
        yield TextRun(run.styles, run.content[start:])
        if re.search(r"\\[(\[]|\\begin\{", pattern.sub("", run.content)):
            notes.append("TeX without a matching pair of delimiters was kept as text")


def _is_prose(run: TextRun) -> bool:
    return isinstance(run.content, str) and CODE not in run.styles


def shielded_from_markdown(text: str) -> str:
    """The text with its maths escaped, so that Markdown leaves the \\, * and _ in it alone."""
    return _MATHS.sub(lambda maths: re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", maths[0]), text)


def tidy_tex(tex: str, notes: list[str]) -> str:
    """On one line. Braces keep a control space at the end from losing its space."""

    def without_comment(found: re.Match[str]) -> str:
        if found[2]:
            notes.append("a % in its maths was taken to start a comment, as in TeX")
            return " "
        if not found[1] and found[0][1:].strip():
            notes.append("a % in its maths is kept as a sign, though TeX hides what follows it")
        return found[0]

    tex = " ".join(_TEX_COMMENT.sub(without_comment, tex).split())
    return tex + " {}" if (len(tex) - len(tex.rstrip("\\"))) % 2 else tex


def paragraphs(runs: Iterable[TextRun]) -> Iterator[nodes.Block]:
    for displayed, group in groupby(runs, lambda run: isinstance(run.content, nodes.DisplayMath)):
        if displayed:
            yield from (run.content for run in group if isinstance(run.content, nodes.DisplayMath))
        elif inlines := _nested(_trimmed(merged(group))):
            yield nodes.Paragraph(inlines)


def with_indents_kept(blocks: Iterable[nodes.Block]) -> nodes.Blocks:
    """A paragraph cannot start with an indent and then maths or a style, but a line can."""
    kept: list[nodes.Block] = []
    for block in blocks:
        match kept[-1:], block:
            case [nodes.Paragraph(above)], nodes.Paragraph((nodes.Text(indent), *_) as line) if (
                indent.isspace()
            ):
                kept[-1] = nodes.Paragraph((*above, nodes.LineBreak(), *line))
            case _:
                kept.append(block)
    return tuple(kept)


def _trimmed(runs: list[TextRun]) -> list[TextRun]:
    """Single spaces, none beside a line break or at either end, and none at a style's edge."""
    kept: list[TextRun] = []
    gap = ""
    gap_styles: tuple[Any, ...] = ()
    for styles, content in runs:
        for piece in re.findall(r"\s+|\S+", content) if isinstance(content, str) else [content]:
            if isinstance(piece, str) and piece.isspace():
                gap, gap_styles = gap + piece, styles if not gap else _shared(gap_styles, styles)
                continue
            inside = _shared(gap_styles, _shared(kept[-1].styles if kept else (), styles))
            if space := _space(gap, at_start=not kept):
                kept.append(TextRun(inside, space))
            kept.append(TextRun(styles, piece))
            gap = ""
    return merged(kept)


def _space(gap: str, at_start: bool) -> str:
    """Several no-break spaces that start a line are an indent, which matters in code and verse."""
    gap = re.sub(f"[ {SOURCE_LINE_END}]+", " ", gap)
    if not at_start and "\n" not in gap:
        return gap
    indent = gap.rpartition("\n")[2].lstrip(" ").translate(_SPACE_WIDTHS)
    breaks = "" if at_start else "\n" * gap.count("\n")
    return breaks + ("\u00a0" * len(indent) if indent.count("\u00a0") > 1 else "")


def _shared(one: tuple[Any, ...], other: tuple[Any, ...]) -> tuple[Any, ...]:
    depth = 0
    while depth < min(len(one), len(other)) and one[depth] == other[depth]:
        depth += 1
    return one[:depth]


def _nested(runs: list[TextRun]) -> nodes.Inlines:
    inlines: list[Any] = []
    for outermost, group in groupby(runs, lambda run: run.styles[:1]):
        if outermost and outermost[0] != CODE:
            inner = [TextRun(run.styles[1:], run.content) for run in group]
            inlines.append(nodes.Styled(outermost[0], _nested(inner)))
            continue
        for _, content in group:
            if isinstance(content, str):
                inlines += code_lines(content) if outermost else _words(content)
            else:
                inlines.append(content)
    return tuple(inlines)


def _words(text: str) -> list[nodes.Inline]:
    lines = re.findall(r"\n|[^\n]+", text)
    return [nodes.LineBreak() if line == "\n" else nodes.Text(line) for line in lines]


def code_lines(text: str) -> list[nodes.Inline]:
    """An indent stays outside the code, where Markdown would trim it."""
    inlines: list[nodes.Inline] = []
    for gap, code in re.findall(r"(\s*)([^\n]*)", text):
        inlines += _words(gap)
        inlines += [nodes.Code(code.replace("\u00a0", " "))] if code else []
    return inlines
