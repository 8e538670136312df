"""Checks which characters a text holds, and quotes a text in a message."""

import re

from sphinx_testform.common.diagnostics import Diagnostic

# Every way to end a line other than \n.
_NEWLINE = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
# Control characters other than tabs and newlines, surrogates, and the two that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# How many characters before an unprintable one are quoted, so that the writer can find it.
_QUOTED_BEFORE = 20

# The length of an excerpt that only shows where something starts.
SHORT_EXCERPT = 30


def check_characters(text: str) -> str:
    """Return the text with one kind of newline. Refuse a character that cannot print."""
    text = _NEWLINE.sub("\n", text)
    unprintable = _UNPRINTABLE.search(text)
    if unprintable is None:
        return text
    position = unprintable.start()
    before = text[max(0, position - _QUOTED_BEFORE) : position]
    place = f"after {excerpt(before)}" if before.strip() else "at the start"
    raise Diagnostic(f"the character U+{ord(unprintable[0]):04X} {place} cannot print; delete it")


def excerpt(text: str, max_length: int = 60) -> str:
    """Return the start of a text, in quotes, for a message."""
    return f'"{abbreviate(text, max_length)}"'


def abbreviate(text: str, max_length: int) -> str:
    """Return a text on one line, cut off with an ellipsis if it is too long."""
    text = " ".join(text.split())
    if len(text) <= max_length:
        return text
    return f"{text[:max_length]}…"
