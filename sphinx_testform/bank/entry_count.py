"""Counts the entries of a YAML or JSON bank without parsing it, to refuse a huge one at once."""

import re
from collections import Counter

# A string in double quotes, or in YAML's single quotes. An apostrophe in a word starts none.
_STRING = r'"(?:[^"\\]++|\\.)*+"|' + r"(?<=[\s,:\[{])'(?:[^']++|'')*+'"
# All up to the next bracket or brace outside a string, which is captured. At the end it is "".
_NEXT_BRACKET = re.compile(rf"""(?:[^\[\]{{}}"']++|{_STRING}|["'])*+(?P<bracket>.?)""", re.DOTALL)
# Empty lines, comments and YAML's `---`.
_PREAMBLE = r"(?:[ \t]*+(?:#[^\n]*+|---[^\n\[{]*+)?\n)*+"
# The start of the first entry. Its opener is a dash or a bracket, or "" in a mapping by id.
_FIRST_ENTRY = re.compile(_PREAMBLE + r"(?P<indent> *+)(?P<opener>- |-\n|[\[{]|)")
# What follows an object of JSON Lines that is not the last.
_NEXT_OBJECT = re.compile(r",?\s*+\{")
# `items:` or `"stimuli":` at the start of a line.
_SECTION_HEADING = re.compile(r"""^["']?(?i:items|stimuli)["']? *:""", re.MULTILINE)
_MOST_SECTIONS = 2
_OPENING_BRACKETS = ("[", "{")


def has_too_many_entries(text: str, limit: int) -> bool:
    """Whether the file's own list, or its `items` or `stimuli`, is surely longer than the limit."""
    # A fast path: every entry takes a line or a brace.
    if text.count("\n") + text.count("{") <= limit:
        return False
    section_starts = [heading.end() for heading in _SECTION_HEADING.finditer(text)]
    if not section_starts:
        return _is_list_too_long(text, 0, limit)
    return any(_is_list_too_long(text, start, limit) for start in section_starts[:_MOST_SECTIONS])


def _is_list_too_long(text: str, start: int, limit: int) -> bool:
    """Whether the list or mapping that follows `start` has more entries than the limit."""
    first_entry = _FIRST_ENTRY.match(text, start)
    assert first_entry is not None  # Every piece of the pattern may be empty.
    indent, opener = first_entry.groups()
    if opener in _OPENING_BRACKETS:
        return _is_bracketed_list_too_long(text, first_entry.start("opener"), limit)

    # An entry starts with a dash in a list, and with its id in a mapping.
    entry_start = r"-(?=\s)" if opener else r"[^\s#%-]"
    # A line that is indented less, or is a field beside the list, ends it. Nothing ends a mapping
    # that is not indented, and `(?!)` never matches.
    list_end = r"[^\s#-]" if indent or opener else r"(?!)"
    entry_or_end = re.compile(rf"\n(?:(?P<entry>{indent}{entry_start})|{list_end})")
    count = 1
    for line in entry_or_end.finditer(text, first_entry.start("indent")):
        if line["entry"] is None:
            return False
        count += 1
        if count > limit:
            return True
    return False


def _is_bracketed_list_too_long(text: str, start: int, limit: int) -> bool:
    """Whether any list or object, at any depth, holds more lists and objects than the limit."""
    children_by_depth: Counter[int] = Counter()
    depth = 0
    for match in _NEXT_BRACKET.finditer(text, start):
        if match["bracket"] in _OPENING_BRACKETS:
            children_by_depth[depth] += 1
            if children_by_depth[depth] > limit:
                return True
            depth += 1
            children_by_depth[depth] = 0
        else:
            depth -= 1
            if depth <= 0 and not _NEXT_OBJECT.match(text, match.end()):
                break
    return False
