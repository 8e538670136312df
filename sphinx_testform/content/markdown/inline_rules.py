"""Inline rules for markdown-it: maths, a few HTML tags, and LaTeX that strayed into the text."""

import re
import unicodedata
from collections.abc import Callable

from markdown_it import MarkdownIt, rules_inline
from markdown_it.rules_inline import StateInline

from sphinx_testform.content.building import PASSAGE_ROLES, check_depth, words_and_id
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.emphasis import is_unspaced
from sphinx_testform.content.markdown.delimiters import (
    CONTEXT,
    closing_dollar,
    is_bracketed_formula,
    is_formula,
)
from sphinx_testform.content.markdown.environments import ENVIRONMENT, environment_end
from sphinx_testform.content.maths.advice import advice_for
from sphinx_testform.content.maths.parser import MATHS_COMMANDS
from sphinx_testform.content.maths.symbols import TEXT_CHARACTERS
from sphinx_testform.content.nodes import ContentError
from sphinx_testform.errors import listing

_TAGS = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em"), "emphasis"),
    **dict.fromkeys(("s", "del"), "strike"),
    "u": "underline",
    "sub": "subscript",
    "sup": "superscript",
}
_LATEX_STYLES = {
    **dict.fromkeys((r"\textit", r"\emph"), "emphasis"),
    **dict.fromkeys((r"\uline", r"\underline"), "underline"),
    r"\textbf": "strong",
    r"\textsubscript": "subscript",
    r"\textsuperscript": "superscript",
}
_TAG = re.compile(rf"<({'|'.join(_TAGS)})>|<br ?/?>", re.IGNORECASE)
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
_RUN = re.compile(r"\*+|_+")
_SIZE = re.compile(r"\{ *((?:(?:width|height)=\"?[\w.%]+\"?,? *)+)\}")
_ROLE = re.compile(r"\{([a-z][\w:-]+)\}`([^`]+)`")
_ROLE_STYLES = {"sub": "subscript", "sup": "superscript"}

Rule = Callable[[StateInline, bool], bool]


def add_inline_rules(parser: MarkdownIt) -> None:
    rules: dict[str, Rule] = {
        "$": _dollars,
        "\\": _backslash,
        "<": _tag,
        "~": _tie,
        "`": _latex_quote,
        "{": _role,
    }

    def by_first_character(state: StateInline, silent: bool) -> bool:
        rule = rules.get(state.src[state.pos])
        return rule is not None and rule(state, silent)

    parser.inline.ruler.before("escape", "item_text", by_first_character)
    parser.inline.ruler.at("emphasis", _emphasis)
    parser.inline.ruler.at("image", _sized_image)


def _emit(state: StateInline, silent: bool, kind: str, content: str, end: int) -> bool:
    if not silent:
        state.push(kind, "", 0).content = content
    state.pos = end
    return True


def _emit_styled(
    state: StateInline, silent: bool, info: str, inside: slice, end: int, kind: str = "styled"
) -> bool:
    if not silent:
        check_depth(state.level)
        limit = state.posMax
        state.push(f"{kind}_open", "", 1).info = info
        state.pos, state.posMax = inside.start, inside.stop
        state.md.inline.tokenize(state)
        state.push(f"{kind}_close", "", -1)
        state.posMax = limit
    state.pos = end
    return True


def _closer(state: StateInline, start: int, opener: str, closer: str) -> re.Match[str] | None:
    marks = re.compile(rf"\\.|({opener})|({closer})", re.IGNORECASE)
    depth = 1
    for mark in marks.finditer(state.src, start, state.posMax):
        depth += bool(mark[1]) - bool(mark[2])
        check_depth(depth)
        if depth == 0:
            return mark
    return None


def _dollars(state: StateInline, silent: bool) -> bool:
    source, start, limit = state.src, state.pos, state.posMax
    if source.startswith("$$", start, limit):
        end = closing_dollar(source, start + 2, limit)
        if end is None or end == start + 2 or not source.startswith("$$", end, limit):
            raise ContentError(
                f"the $$ at {excerpt(source[start:], 30)} opens no formula; "
                r"close it with $$, or write \$ for a dollar sign"
            )
        return _emit(state, silent, "math", source[start + 2 : end], end + 2)
    end = closing_dollar(source, start + 1, limit)
    if end is None:
        return False
    before, inside = source[max(0, start - CONTEXT) : start], source[start + 1 : end]
    if not is_formula(before, inside, source[end + 1 : end + CONTEXT]):
        return False
    return _emit(state, silent, "math", inside, end + 1)


def _backslash(state: StateInline, silent: bool) -> bool:
    source, start = state.src, state.pos
    if closer := {"(": r"\)", "[": r"\]"}.get(source[start + 1 : start + 2]):
        end = source.find(closer, start, state.posMax)
        inside = source[start + 2 : end] if end > 0 else ""
        if is_bracketed_formula(inside, closer):
            return _emit(state, silent, "math", inside, end + 2)
    if (found := ENVIRONMENT.match(source, start, state.posMax)) and found[1] == "begin":
        if (close := environment_end(source, start, state.posMax)) is None:
            raise ContentError(rf"{found[0]} has no \end{{{found[2]}}}")
        return _emit(state, silent, "environment", source[start:close], close)
    if source.startswith((r"\,", r"\;"), start, state.posMax):  # As in 1\,000.
        return _emit(state, silent, "text_special", "\u202f", start + 2)
    if _is_latex_text(state) and _latex_escape(state, silent):
        return True
    if found := _ENVIRONMENT.match(source, start, state.posMax):
        end = source.find(rf"\end{found[1]}", start, state.posMax)
        if end > 0:
            end += len(rf"\end{found[1]}")
            return _emit(state, silent, "math", source[start:end], end)
    found = _COMMAND.match(source, start, state.posMax)
    return found is not None and _latex_command(state, silent, found)


def _is_latex_text(state: StateInline) -> bool:
    return bool(state.env["conventions"].latex_text)


def _latex_escape(state: StateInline, silent: bool) -> bool:
    if found := _ACCENTED.match(state.src, state.pos, state.posMax):
        letter = (found["letter"] or found["braced"])[-1] + _ACCENTS[found["mark"].strip()]
        return _emit(state, silent, "text", unicodedata.normalize("NFC", letter), found.end())
    if found := _LATEX_NEWLINE.match(state.src, state.pos, state.posMax):
        return _emit(state, silent, "hardbreak", "", found.end())
    is_space = state.src.startswith("\\ ", state.pos, state.posMax)
    return is_space and _emit(state, silent, "text", " ", state.pos + 2)


def _latex_command(state: StateInline, silent: bool, command: re.Match[str]) -> bool:
    name, start = command[1], command.end(1) + 1
    has_braces = state.src.startswith("{", start - 1)
    if name == r"\ce" and has_braces and (closer := _closer(state, start, r"\{", r"\}")):
        return _emit(state, silent, "math", state.src[state.pos : closer.end()], closer.end())
    if _SECTION.fullmatch(name) and (opener := _TITLE.match(state.src, start - 1)):
        title = _closer(state, opener.end(), r"\{", r"\}")
        if title:
            return _emit(
                state, silent, "section", state.src[opener.end() : title.start()], title.end()
            )
    if name == r"\texttt" and has_braces and (closer := _closer(state, start, r"\{", r"\}")):
        return _emit_styled(state, silent, "", slice(start, closer.start()), closer.end(), "texttt")
    if name in TEXT_CHARACTERS:
        keeps_space = command[2] == " " and name.endswith("dots")
        end = command.end(1) if keeps_space else command.end()
        return _emit(state, silent, "text_special", TEXT_CHARACTERS[name], end)
    is_style = name in _LATEX_STYLES and has_braces
    if not (is_style and (closer := _closer(state, start, r"\{", r"\}"))):
        place = excerpt(state.src[state.pos :], 30)
        if name in MATHS_COMMANDS or name in state.env["conventions"].definitions:
            raise ContentError(
                f"{name} is LaTeX outside maths, at {place}; "
                r"put the formula between dollar signs, or write \\ for a backslash"
            )
        advice = advice_for(name) or "write it in Markdown, put code in backticks"
        raise ContentError(
            rf"{name} is not supported, at {place}; {advice}, or write \\ for a backslash"
        )
    inside = state.src[start : closer.start()]
    if _LATEX_STYLES[name] == "underline" and not inside.strip("~ "):
        _emit(state, silent, "text", "_" * max(len(inside) * 2 // 3, 3), closer.end())
    else:
        _emit_styled(state, silent, _LATEX_STYLES[name], slice(start, closer.start()), closer.end())
    if state.src.startswith("~", state.pos, state.posMax):
        _emit(state, silent, "text", " ", state.pos + 1)
    return True


def _tie(state: StateInline, silent: bool) -> bool:
    """LaTeX's ~ is a space. Beside a command it can be nothing else; between words it might."""
    if _is_latex_text(state):
        return _emit_typed(state, silent)
    if found := _TIE_BEFORE_COMMAND.match(state.src, state.pos, min(state.posMax, state.pos + 20)):
        return len(found[0]) != 2 and _emit(state, silent, "text", " ", found.end())
    if _STRAY_TIE.match(state.src, state.pos):
        place = excerpt(state.src[max(0, state.pos - 12) : state.pos + 12])
        raise ContentError(
            rf"the ~ in {place} could be LaTeX's space; write a space, or \~ for a tilde, "
            f"or {_SET_LATEX_TEXT}"
        )
    return False


def _latex_quote(state: StateInline, silent: bool) -> bool:
    if _is_latex_text(state):
        is_code = _CODE_SPAN.match(state.src, state.pos, state.posMax)
        return not is_code and _emit_typed(state, silent)
    if found := _LATEX_QUOTE.match(state.src, state.pos, state.posMax):
        raise ContentError(
            f"{excerpt(found[0])} has LaTeX's quotation marks; write “ and ”, or {_SET_LATEX_TEXT}"
        )
    return False


def _emit_typed(state: StateInline, silent: bool) -> bool:
    """Keeps the next character from being read as Markdown."""
    state.pending += "" if silent else state.src[state.pos]
    state.pos += 1
    return True


def _tag(state: StateInline, silent: bool) -> bool:
    if state.src.startswith("<!--", state.pos) and "-->" in state.src[state.pos :]:
        comment = excerpt(state.src[state.pos :], 30)
        raise ContentError(f"the comment {comment} would reach candidates; move it to a column")
    found = _TAG.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not found[1]:
        return _emit(state, silent, "hardbreak", "", found.end())
    closer = _closer(state, found.end(), found[0], f"</{found[1]}>")
    if not closer:
        return False
    inside = slice(found.end(), closer.start())
    return _emit_styled(state, silent, _TAGS[found[1].lower()], inside, closer.end())


def _role(state: StateInline, silent: bool) -> bool:
    found = _ROLE.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if found[1] == "math":
        return _emit(state, silent, "math", found[2], found.end())
    if found[1] == "question":
        words, item_id = words_and_id(found[2])
        inside = slice(found.start(2), found.start(2) + len(words))
        # markdown-it reads plain text on to the next sign, even past its limit.
        source, state.src = state.src, state.src[: inside.stop]
        _emit_styled(state, silent, item_id, inside, found.end(), "question")
        state.src = source
        return True
    if found[1] in PASSAGE_ROLES:
        return _emit(state, silent, f"{found[1]}_role", found[2], found.end())
    if found[1] not in _ROLE_STYLES:
        known = listing(("math", *_ROLE_STYLES, *PASSAGE_ROLES))
        raise ContentError(f'the role "{found[1]}" is not allowed; use {known}')
    return _emit_styled(state, silent, _ROLE_STYLES[found[1]], slice(*found.span(2)), found.end())


def _emphasis(state: StateInline, silent: bool) -> bool:
    """Keeps blanks such as `(___)` as typed, and notes where each other mark stands."""
    run = _RUN.match(state.src, state.pos, state.posMax)
    if not run or silent:
        return False
    before, after = state.src[state.pos - 1 : state.pos], state.src[run.end() : run.end() + 1]
    touches_word = before.isalnum() or after.isalnum()
    is_blank = run[0].startswith("___") or (run[0] == "__" and not touches_word)
    if is_blank or before + after in ("()", "[]", '""', "''", "“”"):
        return _emit(state, silent, "text", run[0], run.end())
    rules_inline.emphasis.tokenize(state, silent)
    if run[0] == "**":  # CommonMark would print the stars of **Note.**Then and 是**“重点”**。
        is_line_end = before == "\n" and not after.strip()
        for delimiter in state.delimiters[-2:]:
            delimiter.close |= is_line_end or before in (*".:!?。：！？，”）」",)
            delimiter.open |= is_unspaced(before) and after in (*"“（「《",)
    for token in state.tokens[-len(run[0]) :]:
        token.meta |= {"source": state.src, "run": run.span()}
    return True


def _sized_image(state: StateInline, silent: bool) -> bool:
    if not rules_inline.image(state, silent):
        return False
    if size := _SIZE.match(state.src, state.pos, state.posMax):
        if not silent:
            state.tokens[-1].meta |= dict(re.findall(r"(\w+)=\"?([\w.%]+)", size[1]))
        state.pos = size.end()
    return True
