"""Inline rules for markdown-it: LaTeX in running text."""

import re
import unicodedata

from markdown_it.rules_inline import StateInline

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.markdown.delimiters import is_bracketed_formula
from sphinx_testform.content.markdown.emitting import emit, emit_styled, find_closer
from sphinx_testform.content.markdown.environments import ENVIRONMENT, environment_end
from sphinx_testform.content.maths.advice import advice_for
from sphinx_testform.content.maths.parser import MATHS_COMMANDS
from sphinx_testform.content.maths.symbols import TEXT_CHARACTERS

_LATEX_STYLES = {
    **dict.fromkeys((r"\textit", r"\emph"), "emphasis"),
    **dict.fromkeys((r"\uline", r"\underline"), "underline"),
    r"\textbf": "strong",
    r"\textsubscript": "subscript",
    r"\textsuperscript": "superscript",
}
_COMMAND = re.compile(r"(\\[a-zA-Z]+)(\{\}| )?")
_ENVIRONMENT = re.compile(r"\\begin(\{[a-zA-Z]+\*?\})")
_LATEX_QUOTE = re.compile(r"``([^`]+?)''(?!``|[^`]*[^`\s(]``)")
_TIE_BEFORE_COMMAND = re.compile(r"~+(?=\\[a-zA-Z])")
_STRAY_TIE = re.compile(r"(?<=[\w?!.,:;$)])~(?![\d~])|~ ~(?!\w)|(?<=\\[&#%])~")
_CODE_SPAN = re.compile(r"(?<!`)(`{1,3})(?!`)[^`]*[^`\s(\[~]\1(?!`)")
_SET_LATEX_TEXT = "set latex_text in the spec's bank section"
_LATEX_NEWLINE = re.compile(r"(?:\\\\(?:\[[\d.]+[a-z]{2}\]|(?=\s|$))|\\newline\b)\s*")
_ACCENTS = dict(zip("`'^~\"cv", "\u0300\u0301\u0302\u0303\u0308\u0327\u030c", strict=True))
_ACCENTED = re.compile(
    r"""\\(?P<mark>[`'^~"]|[cv](?: |(?=\{)))(?:(?P<letter>[A-Za-z])|\{(?P<braced>[A-Za-z]|\\i)\})"""
)
_SECTION = re.compile(r"\\(sub){0,2}section")
_TITLE = re.compile(r"\*?\{")


def backslash(state: StateInline, silent: bool) -> bool:
    source, start = state.src, state.pos
    if closer := {"(": r"\)", "[": r"\]"}.get(source[start + 1 : start + 2]):
        end = source.find(closer, start, state.posMax)
        inside = source[start + 2 : end] if end > 0 else ""
        if is_bracketed_formula(inside, closer):
            return emit(state, silent, "math", inside, end + 2)
    if (found := ENVIRONMENT.match(source, start, state.posMax)) and found[1] == "begin":
        if (close := environment_end(source, start, state.posMax)) is None:
            raise Diagnostic(rf"{found[0]} has no \end{{{found[2]}}}")
        return emit(state, silent, "environment", source[start:close], close)
    if source.startswith((r"\,", r"\;"), start, state.posMax):  # As in 1\,000.
        return emit(state, silent, "text_special", "\u202f", start + 2)
    if _is_latex_text(state) and _latex_escape(state, silent):
        return True
    if found := _ENVIRONMENT.match(source, start, state.posMax):
        end = source.find(rf"\end{found[1]}", start, state.posMax)
        if end > 0:
            end += len(rf"\end{found[1]}")
            return emit(state, silent, "math", source[start:end], end)
    found = _COMMAND.match(source, start, state.posMax)
    return found is not None and _latex_command(state, silent, found)


def _is_latex_text(state: StateInline) -> bool:
    return bool(state.env["conventions"].latex_text)


def _latex_escape(state: StateInline, silent: bool) -> bool:
    if found := _ACCENTED.match(state.src, state.pos, state.posMax):
        letter = (found["letter"] or found["braced"])[-1] + _ACCENTS[found["mark"].strip()]
        return emit(state, silent, "text", unicodedata.normalize("NFC", letter), found.end())
    if found := _LATEX_NEWLINE.match(state.src, state.pos, state.posMax):
        return emit(state, silent, "hardbreak", "", found.end())
    is_space = state.src.startswith("\\ ", state.pos, state.posMax)
    return is_space and emit(state, silent, "text", " ", state.pos + 2)


def _latex_command(state: StateInline, silent: bool, command: re.Match[str]) -> bool:
    name, start = command[1], command.end(1) + 1
    has_braces = state.src.startswith("{", start - 1)
    if name == r"\ce" and has_braces and (closer := find_closer(state, start, r"\{", r"\}")):
        return emit(state, silent, "math", state.src[state.pos : closer.end()], closer.end())
    if _SECTION.fullmatch(name) and (opener := _TITLE.match(state.src, start - 1)):
        title = find_closer(state, opener.end(), r"\{", r"\}")
        if title:
            return emit(
                state, silent, "section", state.src[opener.end() : title.start()], title.end()
            )
    if name == r"\texttt" and has_braces and (closer := find_closer(state, start, r"\{", r"\}")):
        return emit_styled(state, silent, "", slice(start, closer.start()), closer.end(), "texttt")
    if name in TEXT_CHARACTERS:
        keeps_space = command[2] == " " and name.endswith("dots")
        end = command.end(1) if keeps_space else command.end()
        return emit(state, silent, "text_special", TEXT_CHARACTERS[name], end)
    is_style = name in _LATEX_STYLES and has_braces
    if not (is_style and (closer := find_closer(state, start, r"\{", r"\}"))):
        place = excerpt(state.src[state.pos :], 30)
        if name in MATHS_COMMANDS or name in state.env["conventions"].definitions:
            raise Diagnostic(
                f"{name} is LaTeX outside maths, at {place}; "
                r"put the formula between dollar signs, or write \\ for a backslash"
            )
        advice = advice_for(name) or "write it in Markdown, put code in backticks"
        raise Diagnostic(
            rf"{name} is not supported, at {place}; {advice}, or write \\ for a backslash"
        )
    inside = state.src[start : closer.start()]
    if _LATEX_STYLES[name] == "underline" and not inside.strip("~ "):
        emit(state, silent, "text", "_" * max(len(inside) * 2 // 3, 3), closer.end())
    else:
        emit_styled(state, silent, _LATEX_STYLES[name], slice(start, closer.start()), closer.end())
    if state.src.startswith("~", state.pos, state.posMax):
        emit(state, silent, "text", " ", state.pos + 1)
    return True


def tie(state: StateInline, silent: bool) -> bool:
    """LaTeX's ~ is a space. Beside a command it can be nothing else; between words it might."""
    if _is_latex_text(state):
        return _emit_typed(state, silent)
    if found := _TIE_BEFORE_COMMAND.match(state.src, state.pos, min(state.posMax, state.pos + 20)):
        return len(found[0]) != 2 and emit(state, silent, "text", " ", found.end())
    if _STRAY_TIE.match(state.src, state.pos):
        place = excerpt(state.src[max(0, state.pos - 12) : state.pos + 12])
        raise Diagnostic(
            rf"the ~ in {place} could be LaTeX's space; write a space, or \~ for a tilde, "
            f"or {_SET_LATEX_TEXT}"
        )
    return False


def latex_quote(state: StateInline, silent: bool) -> bool:
    if _is_latex_text(state):
        is_code = _CODE_SPAN.match(state.src, state.pos, state.posMax)
        return not is_code and _emit_typed(state, silent)
    if found := _LATEX_QUOTE.match(state.src, state.pos, state.posMax):
        raise Diagnostic(
            f"{excerpt(found[0])} has LaTeX's quotation marks; write “ and ”, or {_SET_LATEX_TEXT}"
        )
    return False


def _emit_typed(state: StateInline, silent: bool) -> bool:
    """Keeps the next character from being read as Markdown."""
    state.pending += "" if silent else state.src[state.pos]
    state.pos += 1
    return True
