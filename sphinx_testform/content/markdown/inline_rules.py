"""Inline rules for markdown-it: dollar signs, a few HTML tags, roles and emphasis."""

import re
from collections.abc import Callable

from markdown_it import MarkdownIt, rules_inline
from markdown_it.rules_inline import StateInline

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import listing
from sphinx_testform.content.building import PASSAGE_ROLES, words_and_id
from sphinx_testform.content.characters import excerpt
from sphinx_testform.content.emphasis import is_unspaced
from sphinx_testform.content.markdown.delimiters import (
    CONTEXT,
    closing_dollar,
    is_formula,
)
from sphinx_testform.content.markdown.emitting import emit, emit_styled, find_closer
from sphinx_testform.content.markdown.latex_rules import backslash, latex_quote, tie

_TAGS = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em"), "emphasis"),
    **dict.fromkeys(("s", "del"), "strike"),
    "u": "underline",
    "sub": "subscript",
    "sup": "superscript",
}
_TAG = re.compile(rf"<({'|'.join(_TAGS)})>|<br ?/?>", re.IGNORECASE)
_RUN = re.compile(r"\*+|_+")
_SIZE = re.compile(r"\{ *((?:(?:width|height)=\"?[\w.%]+\"?,? *)+)\}")
_ROLE = re.compile(r"\{([a-z][\w:-]+)\}`([^`]+)`")
_ROLE_STYLES = {"sub": "subscript", "sup": "superscript"}
Rule = Callable[[StateInline, bool], bool]


def add_inline_rules(parser: MarkdownIt) -> None:
    rules: dict[str, Rule] = {
        "$": _dollars,
        "\\": backslash,
        "<": _tag,
        "~": tie,
        "`": latex_quote,
        "{": _role,
    }

    def by_first_character(state: StateInline, silent: bool) -> bool:
        rule = rules.get(state.src[state.pos])
        return rule is not None and rule(state, silent)

    parser.inline.ruler.before("escape", "item_text", by_first_character)
    parser.inline.ruler.at("emphasis", _emphasis)
    parser.inline.ruler.at("image", _sized_image)


def _dollars(state: StateInline, silent: bool) -> bool:
    source, start, limit = state.src, state.pos, state.posMax
    if source.startswith("$$", start, limit):
        end = closing_dollar(source, start + 2, limit)
        if end is None or end == start + 2 or not source.startswith("$$", end, limit):
            raise Diagnostic(
                f"the $$ at {excerpt(source[start:], 30)} opens no formula; "
                r"close it with $$, or write \$ for a dollar sign"
            )
        return emit(state, silent, "math", source[start + 2 : end], end + 2)
    end = closing_dollar(source, start + 1, limit)
    if end is None:
        return False
    before, inside = source[max(0, start - CONTEXT) : start], source[start + 1 : end]
    if not is_formula(before, inside, source[end + 1 : end + CONTEXT]):
        return False
    return emit(state, silent, "math", inside, end + 1)


def _tag(state: StateInline, silent: bool) -> bool:
    if state.src.startswith("<!--", state.pos) and "-->" in state.src[state.pos :]:
        comment = excerpt(state.src[state.pos :], 30)
        raise Diagnostic(f"the comment {comment} would reach candidates; move it to a column")
    found = _TAG.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not found[1]:
        return emit(state, silent, "hardbreak", "", found.end())
    closer = find_closer(state, found.end(), found[0], f"</{found[1]}>")
    if not closer:
        return False
    inside = slice(found.end(), closer.start())
    return emit_styled(state, silent, _TAGS[found[1].lower()], inside, closer.end())


def _role(state: StateInline, silent: bool) -> bool:
    found = _ROLE.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if found[1] == "math":
        return emit(state, silent, "math", found[2], found.end())
    if found[1] == "question":
        words, item_id = words_and_id(found[2])
        inside = slice(found.start(2), found.start(2) + len(words))
        # markdown-it reads plain text on to the next sign, even past its limit.
        source, state.src = state.src, state.src[: inside.stop]
        emit_styled(state, silent, item_id, inside, found.end(), "question")
        state.src = source
        return True
    if found[1] in PASSAGE_ROLES:
        return emit(state, silent, f"{found[1]}_role", found[2], found.end())
    if found[1] not in _ROLE_STYLES:
        known = listing(("math", *_ROLE_STYLES, *PASSAGE_ROLES))
        raise Diagnostic(f'the role "{found[1]}" is not allowed; use {known}')
    return emit_styled(state, silent, _ROLE_STYLES[found[1]], slice(*found.span(2)), found.end())


def _emphasis(state: StateInline, silent: bool) -> bool:
    """Keeps blanks such as `(___)` as typed, and notes where each other mark stands."""
    run = _RUN.match(state.src, state.pos, state.posMax)
    if not run or silent:
        return False
    before, after = state.src[state.pos - 1 : state.pos], state.src[run.end() : run.end() + 1]
    touches_word = before.isalnum() or after.isalnum()
    is_blank = run[0].startswith("___") or (run[0] == "__" and not touches_word)
    if is_blank or before + after in ("()", "[]", '""', "''", "“”"):
        return emit(state, silent, "text", run[0], run.end())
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
