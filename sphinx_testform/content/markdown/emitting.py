"""What the inline rules share."""

import re

from markdown_it.rules_inline import StateInline

from sphinx_testform.content.building import check_depth


def emit(state: StateInline, silent: bool, kind: str, content: str, end: int) -> bool:
    if not silent:
        state.push(kind, "", 0).content = content
    state.pos = end
    return True


def emit_styled(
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


def find_closer(state: StateInline, start: int, opener: str, closer: str) -> re.Match[str] | None:
    marks = re.compile(rf"\\.|({opener})|({closer})", re.IGNORECASE)
    depth = 1
    for mark in marks.finditer(state.src, start, state.posMax):
        depth += bool(mark[1]) - bool(mark[2])
        check_depth(depth)
        if depth == 0:
            return mark
    return None
