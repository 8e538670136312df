"""Tells GIFT's own signs from the same characters in the text of a question.

While a question is taken apart, each sign that is only text is *hidden*: one of Unicode's
noncharacters stands in for it. What is left can be split on = ~ # { } without further care.
"""

import re
from typing import NamedTuple

from sphinx_testform.exchange.drafts import GAP
from sphinx_testform.exchange.moodle import cloze
from sphinx_testform.exchange.text.html_source import TAG

TITLE = re.compile(r"\s*::(.*?)::", re.DOTALL)
TRUE_FALSE_WORDS = ("T", "TRUE", "F", "FALSE")

# The characters that may follow a backslash. `\n` is a line end, and the rest are themselves.
_ESCAPABLE = "\\:#={}~n"
_ESCAPE = re.compile(r"\\([\\:#={}~n])")
_FIRST_NONCHARACTER = 0xFDD0
_STAND_INS = {sign: chr(_FIRST_NONCHARACTER + index) for index, sign in enumerate(_ESCAPABLE)}
_RESTORE = str.maketrans("".join(_STAND_INS.values()), _ESCAPABLE.replace("n", "\n"))
_RESTORE_CLOZE_ESCAPES = str.maketrans({_STAND_INS[sign]: "\\" + sign for sign in "}#~"})

# A formula in \( \) or \[ \].
_BRACKETED_MATHS = r"\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]"
_MATHS = re.compile(rf"{_BRACKETED_MATHS}|\$\$[^$]*\$\$", re.DOTALL)
# The backslash of a TeX command that starts with n, such as \neq or \nabla.
_BACKSLASH_OF_TEX_N = re.compile(
    r"(?<!\\)\\(?=n(?:e|eq|eg|u|ot|otin|abla|leq|geq|mid|parallel|subseteq|ewline)(?![A-Za-z]))"
)
# Code in <pre>, in <code> or between Markdown fences.
_LISTING = re.compile(r"<(pre|code)\b(?:(?!<\1\b).)*?</\1>|```.*?```", re.DOTALL)
_STRING_LITERAL = re.compile(r'"[^"\n]*"')
_BACKSLASH_OF_N = re.compile(r"(?<!\\)\\(?=n)")
# `{mlang de}` or `{mlang}`.
_MLANG_MARK = re.compile(r"\{\s*mlang\b[\w, -]*\}")
# Inside these, = ~ and # cannot be meant as GIFT's signs.
_MARKUP = re.compile(
    rf"{_BRACKETED_MATHS}"
    r"|\$\$(?![\s$])[^$]*(?<!\s)(?<!\s[=~])\$\$"  # $$x=1$$, but not the options in {=$$ ~$$$}.
    r"|&#[xX]?[0-9A-Fa-f]+;"
    rf"|(?i:{TAG})",
    re.DOTALL,
)
_BRACE = re.compile("[{}]")
# What only answers start with, after their opening brace.
_ANSWERS_START = re.compile(
    r"\s*(?:[=~]"
    r"|####"  # General feedback.
    r"|#\s*[-+=%.\d]"  # A number.
    rf"|(?:{'|'.join(TRUE_FALSE_WORDS)})\s*(?:#|\Z)"
    rf"|{cloze.GAP_HEAD.pattern})"
)


class Span(NamedTuple):
    """The place of a pair of braces in a text, from the opening one to just past the closing."""

    start: int
    end: int

    def read_inside(self, source: str) -> str:
        """The text between the braces."""
        return source[self.start + 1 : self.end - 1]


def has_reserved_characters(text: str) -> bool:
    """Whether the text already has one of the noncharacters that the reader uses as marks."""
    return not set(text).isdisjoint([*_STAND_INS.values(), GAP])


def hide_escapes(source: str) -> str:
    """The source with each escaped sign hidden, and the braces of `{mlang}` too."""
    # A writer's \neq in maths, or "\n" in a program, is not a line end.
    source = _MATHS.sub(lambda maths: _hide_backslashes(maths[0], _BACKSLASH_OF_TEX_N), source)
    source = _LISTING.sub(_protect_string_literals, source)
    source = _ESCAPE.sub(lambda escape: _STAND_INS[escape[1]], source)
    return _MLANG_MARK.sub(lambda mark: hide_signs(mark[0], "{}"), source)


def _protect_string_literals(listing: re.Match[str]) -> str:
    r"""A listing with the backslash of each `\n` in its strings hidden, if it was typed by hand."""
    if "\n" not in listing[0]:
        return listing[0]  # Moodle's own export writes each line end as \n.
    return _STRING_LITERAL.sub(
        lambda literal: _hide_backslashes(literal[0], _BACKSLASH_OF_N), listing[0]
    )


def _hide_backslashes(text: str, backslash: re.Pattern[str]) -> str:
    """The text with those backslashes hidden that the pattern finds."""
    return backslash.sub(_STAND_INS["\\"], text)


def hide_signs(text: str, signs: str) -> str:
    """The text with each of these signs hidden, wherever it stands."""
    for sign in signs:
        text = text.replace(sign, _STAND_INS[sign])
    return text


def hide_signs_in_markup(answers: str) -> str:
    """The answers with = ~ and # hidden inside formulas, HTML tags and entities."""
    return _MARKUP.sub(lambda markup: hide_signs(markup[0], "=~#"), answers)


def restore_signs(text: str) -> str:
    """The text with each hidden sign as the character that it means."""
    return text.translate(_RESTORE)


def restore_for_cloze(text: str) -> str:
    """The text with its signs restored, and those that a cloze gap would obey escaped again."""
    return restore_signs(text.translate(_RESTORE_CLOZE_ESCAPES))


def restore_as_line(text: str) -> str:
    """The text with its signs restored, and each run of white space made one space."""
    return " ".join(restore_signs(text).split())


def count_answer_sets(source: str) -> int:
    """The number of braces after which answers start, even if the braces do not pair up."""
    texts_after_braces = _BRACE.split(source)[1:]
    return sum(1 for text in texts_after_braces if _ANSWERS_START.match(text))


def find_answer_spans(source: str) -> list[Span] | None:
    """The braces that hold answers: none in a description, and `None` if there is no telling.

    Writers often fail to escape the braces of formulas and code, so not every pair counts.
    """
    spans = _pair_outer_braces(source)
    if spans is None:
        return None
    prose = _LISTING.sub(_blank_out, _MATHS.sub(_blank_out, source))
    spans_in_prose = [span for span in spans if prose[span.start] == "{"]
    sure_spans = [span for span in spans if _ANSWERS_START.match(span.read_inside(source))]
    essay_spans = [span for span in spans_in_prose if _is_essay(span, source)]
    if sure_spans:
        # Beside other answers, empty braces are an essay only at the end of a line.
        return sorted(sure_spans + [span for span in essay_spans if is_at_line_end(span, source)])
    if essay_spans:
        return essay_spans
    # One pair may be a short answer with no = before it. Among several, nothing says which.
    if len(spans_in_prose) > 1:
        return None
    return spans_in_prose


def is_at_line_end(span: Span, source: str) -> bool:
    """Whether nothing follows the closing brace on its line."""
    return span.end == len(source) or source[span.end] == "\n"


def _pair_outer_braces(source: str) -> list[Span] | None:
    """The outermost pairs of braces after the title, or `None` if a brace has no partner."""
    title = TITLE.match(source)
    spans = []
    depth = 0
    start = 0
    for brace in _BRACE.finditer(source, title.end() if title else 0):
        if brace[0] == "{":
            if depth == 0:
                start = brace.start()
            depth += 1
            continue
        depth -= 1
        if depth < 0:
            return None
        if depth == 0:
            spans.append(Span(start, brace.end()))
    if depth > 0:
        return None
    return spans


def _is_essay(span: Span, source: str) -> bool:
    """Whether the braces are empty, and are not the empty set or block in `x = {}`."""
    if span.read_inside(source).strip():
        return False
    just_before = source[max(0, span.start - len("= ")) : span.start]
    return not just_before.strip().endswith("=")


def _blank_out(match: re.Match[str]) -> str:
    """Spaces in place of the match, so that the rest of the text keeps its positions."""
    return " " * len(match[0])
