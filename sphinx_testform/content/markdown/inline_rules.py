"""Inline rules for markdown-it: dollar signs, a few HTML tags, roles and emphasis.

`emitting` says how a rule is called.
"""

import re
from collections.abc import Callable

from markdown_it import MarkdownIt, rules_inline
from markdown_it.rules_inline import StateInline

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import join_names
from sphinx_testform.content.building import PASSAGE_ROLES, split_question_role
from sphinx_testform.content.characters import SHORT_EXCERPT, excerpt
from sphinx_testform.content.emphasis import has_unspaced_script
from sphinx_testform.content.markdown.delimiters import CONTEXT, find_closing_dollar, is_formula
from sphinx_testform.content.markdown.emitting import emit, emit_nested, find_closer, match_here
from sphinx_testform.content.markdown.latex_rules import (
    parse_backslash,
    parse_backtick,
    parse_tilde,
)

_Rule = Callable[[StateInline, bool], bool]

_TAG_STYLES = {
    "b": "strong",
    "strong": "strong",
    "i": "emphasis",
    "em": "emphasis",
    "s": "strike",
    "del": "strike",
    "u": "underline",
    "sub": "subscript",
    "sup": "superscript",
}
# The opening tag of a style, or a line break.
_TAG = re.compile(rf"<(?P<name>{'|'.join(_TAG_STYLES)})>|<br ?/?>", re.IGNORECASE)

# One of MyST's roles, such as {sub}`2`.
_ROLE = re.compile(r"\{(?P<name>[a-z][\w:-]+)\}`(?P<content>[^`]+)`")
_ROLE_STYLES = {"sub": "subscript", "sup": "superscript"}

_EMPHASIS_MARKS = re.compile(r"\*+|_+")
# Marks that stand alone within one of these pairs are text, as in (*) or "_".
_ENCLOSING_PAIRS = ("()", "[]", '""', "''", "“”")
_CLOSING_PUNCTUATION = frozenset(".:!?。：！？，”）」")
_OPENING_PUNCTUATION = frozenset("“（「《")

# The size after an image, such as {width=4cm height="3cm"}, and each setting in it.
_IMAGE_SIZE = re.compile(r"\{ *((?:(?:width|height)=\"?[\w.%]+\"?,? *)+)\}")
_SIZE_SETTING = re.compile(r"(\w+)=\"?([\w.%]+)")


def add_inline_rules(parser: MarkdownIt) -> None:
    """Add our inline rules to a parser, and extend its own for emphasis and images."""
    rules_by_first_character: dict[str, _Rule] = {
        "$": _parse_dollars,
        "\\": parse_backslash,
        "<": _parse_tag,
        "~": parse_tilde,
        "`": parse_backtick,
        "{": _parse_role,
    }

    def dispatch(state: StateInline, silent: bool) -> bool:
        rule = rules_by_first_character.get(state.src[state.pos])
        return rule is not None and rule(state, silent)

    parser.inline.ruler.before("escape", "item_text", dispatch)
    parser.inline.ruler.at("emphasis", _parse_emphasis_marks)
    parser.inline.ruler.at("image", _parse_image)


def _parse_dollars(state: StateInline, silent: bool) -> bool:
    """Parse a formula between dollar signs. Single ones may be money or code instead."""
    source, start = state.src, state.pos
    if source.startswith("$$", start, state.posMax):
        return _parse_double_dollars(state, silent)
    end = find_closing_dollar(source, start + 1, state.posMax)
    if end is None:
        return False
    before = source[max(0, start - CONTEXT) : start]
    inside = source[start + 1 : end]
    after = source[end + 1 : end + CONTEXT]
    if not is_formula(before, inside, after):
        return False
    return emit(state, silent, "math", inside, end + 1)


def _parse_double_dollars(state: StateInline, silent: bool) -> bool:
    """Parse `$$…$$` within a line, and refuse a `$$` that opens no formula."""
    source = state.src
    tex_start = state.pos + len("$$")
    tex_end = find_closing_dollar(source, tex_start, state.posMax)
    if (
        tex_end is None
        or tex_end == tex_start
        or not source.startswith("$$", tex_end, state.posMax)
    ):
        raise Diagnostic(
            f"the $$ at {excerpt(source[state.pos :], SHORT_EXCERPT)} opens no formula; "
            r"close it with $$, or write \$ for a dollar sign"
        )
    return emit(state, silent, "math", source[tex_start:tex_end], tex_end + len("$$"))


def _parse_tag(state: StateInline, silent: bool) -> bool:
    """Parse `<br>`, or a pair of tags that set a style. Refuse an HTML comment."""
    if state.src.startswith("<!--", state.pos) and "-->" in state.src[state.pos :]:
        comment = excerpt(state.src[state.pos :], SHORT_EXCERPT)
        raise Diagnostic(f"the comment {comment} would reach candidates; move it to a column")
    tag = match_here(_TAG, state)
    if not tag:
        return False
    name = tag["name"]
    if not name:
        return emit(state, silent, "hardbreak", "", tag.end())
    closer = find_closer(state, tag.end(), tag[0], f"</{name}>")
    if not closer:
        return False
    inside = slice(tag.end(), closer.start())
    return emit_nested(state, silent, "styled", _TAG_STYLES[name.lower()], inside, closer.end())


def _parse_role(state: StateInline, silent: bool) -> bool:
    """Parse one of the roles that we allow, and refuse any other."""
    role = match_here(_ROLE, state)
    if not role:
        return False
    name = role["name"]
    if name == "math":
        return emit(state, silent, "math", role["content"], role.end())
    if name == "question":
        return _emit_question_role(state, silent, role)
    if name in PASSAGE_ROLES:
        return emit(state, silent, f"{name}_role", role["content"], role.end())
    if name in _ROLE_STYLES:
        inside = slice(role.start("content"), role.end("content"))
        return emit_nested(state, silent, "styled", _ROLE_STYLES[name], inside, role.end())
    allowed = join_names(("math", *_ROLE_STYLES, *PASSAGE_ROLES))
    raise Diagnostic(f'the role "{name}" is not allowed; use {allowed}')


def _emit_question_role(state: StateInline, silent: bool, role: re.Match[str]) -> bool:
    """Add the words of a `question` role, between tokens that carry the item's id."""
    words, item_id = split_question_role(role["content"])
    words_start = role.start("content")
    inside = slice(words_start, words_start + len(words))
    # markdown-it reads plain text on to the next sign, even past its limit. So hide the rest.
    whole_source = state.src
    state.src = whole_source[: inside.stop]
    emit_nested(state, silent, "question", item_id, inside, role.end())
    state.src = whole_source
    return True


def _parse_emphasis_marks(state: StateInline, silent: bool) -> bool:
    """Parse a run of stars or underscores, but keep blanks such as `(___)` as typed.

    Each mark's token notes where the run stands, so that `is_emphasis` can judge a pair later.
    """
    run = match_here(_EMPHASIS_MARKS, state)
    if not run or silent:
        return False
    marks = run[0]
    before = state.src[state.pos - 1 : state.pos]
    after = state.src[run.end() : run.end() + 1]
    touches_word = before.isalnum() or after.isalnum()
    is_blank = marks.startswith("___") or (marks == "__" and not touches_word)
    if is_blank or before + after in _ENCLOSING_PAIRS:
        return emit(state, silent, "text", marks, run.end())
    rules_inline.emphasis.tokenize(state, silent)
    if marks == "**":
        _allow_bold_at_punctuation(state, before, after)
    for token in state.tokens[-len(marks) :]:
        token.meta |= {"source": state.src, "run": run.span()}
    return True


def _allow_bold_at_punctuation(state: StateInline, before: str, after: str) -> None:
    """Let the `**` that was just read open or close bold text in more places.

    CommonMark would print the stars of `**Note.**Then` and `是**“重点”**。`.
    """
    starts_line_alone = before == "\n" and not after.strip()
    can_close = starts_line_alone or before in _CLOSING_PUNCTUATION
    can_open = has_unspaced_script(before) and after in _OPENING_PUNCTUATION
    for delimiter in state.delimiters[-2:]:  # There is one for each star.
        delimiter.close |= can_close
        delimiter.open |= can_open


def _parse_image(state: StateInline, silent: bool) -> bool:
    """Parse an image, and any size in braces after it."""
    if not rules_inline.image(state, silent):
        return False
    if size := match_here(_IMAGE_SIZE, state):
        if not silent:
            state.tokens[-1].meta |= dict(_SIZE_SETTING.findall(size[1]))
        state.pos = size.end()
    return True
