"""Inline rules for markdown-it: LaTeX in running text.

`emitting` says how a rule is called. A "text_special" token is text that `latex_text` leaves alone.
"""

import re
import unicodedata

from markdown_it.rules_inline import StateInline

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.characters import SHORT_EXCERPT, excerpt
from sphinx_testform.content.markdown.delimiters import is_bracketed_formula
from sphinx_testform.content.markdown.emitting import emit, emit_nested, find_closer, match_here
from sphinx_testform.content.markdown.environments import BEGIN_OR_END, find_environment_end
from sphinx_testform.content.maths.advice import find_advice
from sphinx_testform.content.maths.commands import MATHS_COMMANDS
from sphinx_testform.content.maths.symbols import TEXT_CHARACTERS

_LATEX_STYLES = {
    r"\textit": "emphasis",
    r"\emph": "emphasis",
    r"\uline": "underline",
    r"\underline": "underline",
    r"\textbf": "strong",
    r"\textsubscript": "subscript",
    r"\textsuperscript": "superscript",
}
_FORMULA_CLOSERS = {r"\(": r"\)", r"\[": r"\]"}
_NARROW_SPACE = "\u202f"
# The fewest underscores that are read as a blank.
_SHORTEST_BLANK = 3
_SET_LATEX_TEXT = "set latex_text in the spec's bank section"

# A command, with any {} or space that ends its name.
_COMMAND = re.compile(r"(?P<name>\\[a-zA-Z]+)(?P<terminator>\{\}| )?")
_BEGIN = re.compile(r"\\begin(?P<braced_name>\{[a-zA-Z]+\*?\})")
_SECTION = re.compile(r"\\(sub){0,2}section")
_TITLE_OPENER = re.compile(r"\*?\{")
# \\ before a space or with a length, as in \\[2pt], or \newline; and the spaces after either.
_LATEX_NEWLINE = re.compile(r"(?:\\\\(?:\[[\d.]+[a-z]{2}\]|(?=\s|$))|\\newline\b)\s*")

# A letter with an accent, such as \'e, \"{o}, \c c or \'{\i}.
_ACCENTED_LETTER = re.compile(
    r"""\\(?P<mark>[`'^~"]|[cv](?: |(?=\{)))(?:(?P<letter>[A-Za-z])|\{(?P<braced>[A-Za-z]|\\i)\})"""
)
_COMBINING_ACCENTS = {
    "`": "\N{COMBINING GRAVE ACCENT}",
    "'": "\N{COMBINING ACUTE ACCENT}",
    "^": "\N{COMBINING CIRCUMFLEX ACCENT}",
    "~": "\N{COMBINING TILDE}",
    '"': "\N{COMBINING DIAERESIS}",
    "c": "\N{COMBINING CEDILLA}",
    "v": "\N{COMBINING CARON}",
}

_TIES_BEFORE_COMMAND = re.compile(r"~+(?=\\[a-zA-Z])")
# How many characters ahead are searched for that command.
_TIE_LOOKAHEAD = 20
# A tilde that could be a tie, as in "Mr.~Smith", "~ ~" or "\&~", but not in "3~5".
_DOUBTFUL_TIE = re.compile(r"(?<=[\w?!.,:;$)])~(?![\d~])|~ ~(?!\w)|(?<=\\[&#%])~")
# How many characters on either side of it a message quotes.
_QUOTED_AROUND_TIE = 12

# Words in LaTeX's quotation marks, ``like this'', unless the backticks open a code span.
_LATEX_QUOTATION = re.compile(r"``([^`]+?)''(?!``|[^`]*[^`\s(]``)")
# A code span. Backticks after a space, an opening bracket or a tie start a quotation instead of
# closing it.
_CODE_SPAN = re.compile(r"(?<!`)(`{1,3})(?!`)[^`]*[^`\s(\[~]\1(?!`)")


def parse_backslash(state: StateInline, silent: bool) -> bool:
    """Parse the LaTeX that starts at a backslash. Markdown's own escapes are left to it."""
    return (
        _parse_bracketed_formula(state, silent)
        or _parse_text_environment(state, silent)
        or _parse_thin_space(state, silent)
        or _parse_latex_text_escape(state, silent)
        or _parse_maths_environment(state, silent)
        or _parse_command(state, silent)
    )


def parse_tilde(state: StateInline, silent: bool) -> bool:
    """Parse a `~` that is LaTeX's tie, which is a space.

    Beside a command it can be nothing else. Between words it might be, and is refused.
    """
    if _is_latex_text(state):
        return _keep_character(state, silent)
    lookahead_end = min(state.posMax, state.pos + _TIE_LOOKAHEAD)
    if ties := _TIES_BEFORE_COMMAND.match(state.src, state.pos, lookahead_end):
        if ties[0] == "~~":  # Markdown's strikethrough.
            return False
        return emit(state, silent, "text", " ", ties.end())
    if _DOUBTFUL_TIE.match(state.src, state.pos):
        start = max(0, state.pos - _QUOTED_AROUND_TIE)
        place = excerpt(state.src[start : state.pos + _QUOTED_AROUND_TIE])
        raise Diagnostic(
            rf"the ~ in {place} could be LaTeX's space; write a space, or \~ for a tilde, "
            f"or {_SET_LATEX_TEXT}"
        )
    return False


def parse_backtick(state: StateInline, silent: bool) -> bool:
    """Keep a backtick that is LaTeX's quotation mark, or refuse it without `latex_text`."""
    if _is_latex_text(state):
        if match_here(_CODE_SPAN, state):
            return False
        return _keep_character(state, silent)
    if quotation := match_here(_LATEX_QUOTATION, state):
        raise Diagnostic(
            f"{excerpt(quotation[0])} has LaTeX's quotation marks; write “ and ”, "
            f"or {_SET_LATEX_TEXT}"
        )
    return False


def _is_latex_text(state: StateInline) -> bool:
    return bool(state.env["conventions"].latex_text)


def _keep_character(state: StateInline, silent: bool) -> bool:
    """Add the next character to the text, so that it is not read as Markdown."""
    if not silent:
        state.pending += state.src[state.pos]
    state.pos += 1
    return True


def _parse_bracketed_formula(state: StateInline, silent: bool) -> bool:
    r"""Parse a formula in `\(…\)` or `\[…\]`."""
    opener = state.src[state.pos : state.pos + 2]
    closer = _FORMULA_CLOSERS.get(opener)
    if closer is None:
        return False
    end = state.src.find(closer, state.pos, state.posMax)
    if end < 0:
        return False
    inside = state.src[state.pos + len(opener) : end]
    if not is_bracketed_formula(inside, closer):
        return False
    return emit(state, silent, "math", inside, end + len(closer))


def _parse_text_environment(state: StateInline, silent: bool) -> bool:
    """Take a whole table or list as one token, which `environments` parses later."""
    opening = match_here(BEGIN_OR_END, state)
    if not opening or opening["side"] != "begin":
        return False
    end = find_environment_end(state.src, state.pos, state.posMax)
    if end is None:
        raise Diagnostic(rf"{opening[0]} has no \end{{{opening['name']}}}")
    return emit(state, silent, "environment", state.src[state.pos : end], end)


def _parse_thin_space(state: StateInline, silent: bool) -> bool:
    r"""Parse `\,` or `\;`, as in `1\,000`."""
    if not state.src.startswith((r"\,", r"\;"), state.pos, state.posMax):
        return False
    return emit(state, silent, "text_special", _NARROW_SPACE, state.pos + 2)


def _parse_latex_text_escape(state: StateInline, silent: bool) -> bool:
    """Parse an accent, a line break or a space, which are LaTeX's only with `latex_text`."""
    if not _is_latex_text(state):
        return False
    if accented := match_here(_ACCENTED_LETTER, state):
        letter = (accented["letter"] or accented["braced"]).removeprefix("\\")
        accent = _COMBINING_ACCENTS[accented["mark"].strip()]
        character = unicodedata.normalize("NFC", letter + accent)
        return emit(state, silent, "text", character, accented.end())
    if newline := match_here(_LATEX_NEWLINE, state):
        return emit(state, silent, "hardbreak", "", newline.end())
    if state.src.startswith("\\ ", state.pos, state.posMax):
        return emit(state, silent, "text", " ", state.pos + 2)
    return False


def _parse_maths_environment(state: StateInline, silent: bool) -> bool:
    """Take any other environment, such as `align`, for a formula without dollar signs."""
    opening = match_here(_BEGIN, state)
    if not opening:
        return False
    closer = rf"\end{opening['braced_name']}"
    closer_start = state.src.find(closer, state.pos, state.posMax)
    if closer_start < 0:
        return False
    end = closer_start + len(closer)
    return emit(state, silent, "math", state.src[state.pos : end], end)


def _parse_command(state: StateInline, silent: bool) -> bool:
    """Parse one of the commands that running text may have, and refuse any other."""
    command = match_here(_COMMAND, state)
    if not command:
        return False
    name = command["name"]
    name_end = command.end("name")
    if name in TEXT_CHARACTERS:
        keeps_space = command["terminator"] == " " and name.endswith("dots")
        end = name_end if keeps_space else command.end()
        return emit(state, silent, "text_special", TEXT_CHARACTERS[name], end)

    argument = _find_argument(state, name, name_end)
    if argument is None:
        raise _diagnose_command(state, name)
    end = argument.stop + len("}")
    if name == r"\ce":
        return emit(state, silent, "math", state.src[state.pos : end], end)
    if name == r"\texttt":
        return emit_nested(state, silent, "texttt", "", argument, end)
    if name in _LATEX_STYLES:
        return _emit_style(state, silent, _LATEX_STYLES[name], argument, end)
    return emit(state, silent, "section", state.src[argument], end)


def _find_argument(state: StateInline, name: str, name_end: int) -> slice | None:
    """Return where a command's argument lies, without its braces.

    The result is `None` if the command is not supported, or has no whole argument.
    """
    if _SECTION.fullmatch(name):
        opener = _TITLE_OPENER.match(state.src, name_end)
        if not opener:
            return None
        start = opener.end()
    elif name in (r"\ce", r"\texttt") or name in _LATEX_STYLES:
        if not state.src.startswith("{", name_end):
            return None
        start = name_end + len("{")
    else:
        return None
    closer = find_closer(state, start, r"\{", r"\}")
    return slice(start, closer.start()) if closer else None


def _emit_style(state: StateInline, silent: bool, style: str, argument: slice, end: int) -> bool:
    """Add the styled text of a command, and a space for any tie after it.

    Underlined spaces are a blank, with two underscores for every three of them.
    """
    text = state.src[argument]
    if style == "underline" and not text.strip("~ "):
        blank_length = max(len(text) * 2 // 3, _SHORTEST_BLANK)
        emit(state, silent, "text", "_" * blank_length, end)
    else:
        emit_nested(state, silent, "styled", style, argument, end)
    if state.src.startswith("~", state.pos, state.posMax):
        emit(state, silent, "text", " ", state.pos + 1)
    return True


def _diagnose_command(state: StateInline, name: str) -> Diagnostic:
    """Return the diagnostic for a command at the current position that text may not have."""
    place = excerpt(state.src[state.pos :], SHORT_EXCERPT)
    if name in MATHS_COMMANDS or name in state.env["conventions"].definitions:
        return Diagnostic(
            f"{name} is LaTeX outside maths, at {place}; "
            r"put the formula between dollar signs, or write \\ for a backslash"
        )
    advice = find_advice(name) or "write it in Markdown, put code in backticks"
    return Diagnostic(
        rf"{name} is not supported, at {place}; {advice}, or write \\ for a backslash"
    )
