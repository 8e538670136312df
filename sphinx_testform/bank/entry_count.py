"""Counts the entries of a YAML or JSON bank without parsing it, to refuse a huge one at once."""

import re
from collections import Counter

_STRING = r'"(?:[^"\\]++|\\.)*+"|' + r"(?<=[\s,:\[{])'(?:[^']++|'')*+'"
_BRACKET = re.compile(rf"""(?:[^\[\]{{}}"']++|{_STRING}|["'])*+(.?)""", re.DOTALL)
_PREAMBLE = r"(?:[ \t]*+(?:#[^\n]*+|---[^\n\[{]*+)?\n)*+"
_FIRST_LINE = re.compile(_PREAMBLE + r"( *+)(- |-\n|[\[{]|)")
_NEXT_OBJECT = re.compile(r",?\s*+\{")
_SECTION = re.compile(r"""^["']?(?i:items|stimuli)["']? *:""", re.MULTILINE)


def exceeds(text: str, most: int) -> bool:
    """Whether the file's own list, or its `items` or `stimuli`, surely has more entries."""
    if text.count("\n") + text.count("{") <= most:
        return False
    starts = [found.end() for found in _SECTION.finditer(text)][:2] or [0]
    return any(_list_exceeds(text, start, most) for start in starts)


def _list_exceeds(text: str, start: int, most: int) -> bool:
    first = _FIRST_LINE.match(text, start)
    assert first is not None
    indent, mark = first.groups()
    if mark in ("[", "{"):
        return _brackets_exceed(text, first.start(2), most)
    entry = indent + (r"-(?=\s)" if mark else r"[^\s#%-]")
    # A line that is indented less, or is a field beside the list, ends it.
    end = r"[^\s#-]" if indent or mark else r"(?!)"
    lines = re.compile(rf"\n(?:({entry})|{end})").finditer(text, first.start(1))
    for count, line in enumerate(lines, 2):
        if line[1] is None:
            return False
        if count > most:
            return True
    return False


def _brackets_exceed(text: str, start: int, most: int) -> bool:
    children: Counter[int] = Counter()
    depth = 0
    for found in _BRACKET.finditer(text, start):
        if found[1] in ("[", "{"):
            children[depth] += 1
            if children[depth] > most:
                return True
            depth += 1
            children[depth] = 0
        elif (depth := depth - 1) <= 0 and not _NEXT_OBJECT.match(text, found.end()):
            break
    return False
