"""Helpers that the inline rules share.

markdown-it tries an inline rule at `state.pos`, and the rule may read up to `state.posMax`. It
returns whether it applies, and if so moves past what it read. With `silent` it adds no token.
The `emit` functions return true, so that a rule can end by returning their result.
"""

import re

from markdown_it.rules_inline import StateInline

from sphinx_testform.content.building import check_depth


def match_here(pattern: re.Pattern[str], state: StateInline) -> re.Match[str] | None:
    """Match a pattern at the current position, within what a rule may read."""
    return pattern.match(state.src, state.pos, state.posMax)


def emit(state: StateInline, silent: bool, token_type: str, content: str, end: int) -> bool:
    """Add one token, and move on to the position `end`."""
    if not silent:
        token = state.push(token_type, "", 0)
        token.content = content
    state.pos = end
    return True


def emit_nested(
    state: StateInline, silent: bool, token_type: str, info: str, inside: slice, end: int
) -> bool:
    """Add a pair of tokens with the markup of `inside` parsed between them, and move on to `end`.

    The opening token carries `info`, such as the name of a style.
    """
    if not silent:
        check_depth(state.level)
        outer_limit = state.posMax
        opening_token = state.push(f"{token_type}_open", "", 1)
        opening_token.info = info
        state.pos = inside.start
        state.posMax = inside.stop
        state.md.inline.tokenize(state)
        state.push(f"{token_type}_close", "", -1)
        state.posMax = outer_limit
    state.pos = end
    return True


def find_closer(state: StateInline, start: int, opener: str, closer: str) -> re.Match[str] | None:
    """Find the closer of what was opened just before `start`, past nested pairs and escapes.

    `opener` and `closer` are regular expressions, and match in either case.
    """
    marks = re.compile(rf"\\.|(?P<opener>{opener})|(?P<closer>{closer})", re.IGNORECASE)
    depth = 1
    for mark in marks.finditer(state.src, start, state.posMax):
        if mark["opener"]:
            depth += 1
            check_depth(depth)
        elif mark["closer"]:
            depth -= 1
            if depth == 0:
                return mark
    return None
