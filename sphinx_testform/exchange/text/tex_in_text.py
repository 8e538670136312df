"""Finds the TeX that is written between delimiters in imported text, and tidies it."""

import re
from collections.abc import Iterator

from sphinx_testform.content import nodes
from sphinx_testform.exchange.text.runs import CODE, MATHS, TextRun

# $…$, with no space just inside either sign and no letter or digit just outside: not "$5 or $6".
_SINGLE_DOLLARS = r"(?<![\\\w$])\$(?![\s$])(?P<dollars>(?:\\.|[^$\\])+)(?<!\s)\$(?![\w$])"
_MATHS_OR_SINGLE_DOLLARS = re.compile(f"{MATHS.pattern}|{_SINGLE_DOLLARS}", re.DOTALL)
# A command, a power or a subscript in braces: \pi, x^2, a_{1}
_SURELY_TEX = re.compile(r"\\[A-Za-z]{2}|\w\^[\w{]|_\{")
# \( or \[ or \begin{
_OPENING_DELIMITER = re.compile(r"\\[(\[]|\\begin\{")
# An escaped character such as \%, or a % with the rest of its line.
_ESCAPE_OR_COMMENT = re.compile(r"\\.|%(?P<comment>[^\r\n]*)(?P<line_end>[\r\n])?", re.DOTALL)


def split_out_maths(runs: list[TextRun], notes: list[str]) -> Iterator[TextRun]:
    """The runs of one paragraph, with a maths node for each formula between delimiters."""
    pattern = _choose_delimiters(runs, notes)
    for run in runs:
        if not isinstance(run.content, str) or CODE in run.styles:
            yield run
            continue
        text = run.content
        position = 0
        for match in pattern.finditer(text):
            yield TextRun(run.styles, text[position : match.start()])
            position = match.end()
            is_alone = len(runs) == 1 and match[0] == text.strip()
            if formula := _make_formula(match, is_alone, notes):
                yield TextRun(run.styles, formula)
        yield TextRun(run.styles, text[position:])
        if _OPENING_DELIMITER.search(pattern.sub("", text)):
            notes.append("TeX without a matching pair of delimiters was kept as text")


def _choose_delimiters(runs: list[TextRun], notes: list[str]) -> re.Pattern[str]:
    """The pattern for the maths of one paragraph.

    Single dollars are money to most platforms. So they count only if one pair of them encloses
    what is surely TeX.
    """
    between_dollars = []
    for run in runs:
        if isinstance(run.content, str) and CODE not in run.styles:
            matches = _MATHS_OR_SINGLE_DOLLARS.finditer(run.content)
            between_dollars += [match["dollars"] for match in matches if match["dollars"]]
    if any(map(_SURELY_TEX.search, between_dollars)):
        notes.append("TeX between single dollar signs was taken as maths")
        return _MATHS_OR_SINGLE_DOLLARS
    if between_dollars:
        notes.append("text between single dollar signs was kept as text, with the signs")
    return MATHS


def _make_formula(
    match: re.Match[str], is_alone: bool, notes: list[str]
) -> nodes.Math | nodes.DisplayMath | None:
    """The node for TeX between delimiters, or None if there is nothing between them.

    Double dollars give displayed maths only when they are alone in their paragraph.
    """
    delimiters = match.lastgroup
    assert delimiters is not None
    tex = tidy_tex(match[delimiters], notes)
    if not tex:
        return None
    if delimiters == "display" or (delimiters == "double_dollars" and is_alone):
        return nodes.DisplayMath(tex)
    return nodes.Math(tex)


def tidy_tex(tex: str, notes: list[str]) -> str:
    """The TeX on one line, without its comments.

    A % starts a comment only if a line end follows it. On the last line it is kept as a sign.
    """

    def remove_comment(match: re.Match[str]) -> str:
        if match["line_end"]:
            notes.append("a % in its maths was taken to start a comment, as in TeX")
            return " "
        if match["comment"] and not match["comment"].isspace():
            notes.append("a % in its maths is kept as a sign, though TeX hides what follows it")
        return match[0]

    tex = " ".join(_ESCAPE_OR_COMMENT.sub(remove_comment, tex).split())
    final_backslashes = len(tex) - len(tex.rstrip("\\"))
    if final_backslashes % 2 == 1:
        # It ended in a control space. Braces keep that from losing its space.
        return tex + " {}"
    return tex
