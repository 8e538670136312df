"""Which characters a text may hold."""

import re

from sphinx_testform.common.diagnostics import Diagnostic

_NEWLINE = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def checked_characters(text: str) -> str:
    """The text with one kind of newline."""
    text = _NEWLINE.sub("\n", text)
    if found := _UNPRINTABLE.search(text):
        before = text[max(0, found.start() - 20) : found.start()]
        place = f"after {excerpt(before)}" if before.strip() else "at the start"
        raise Diagnostic(f"the character U+{ord(found[0]):04X} {place} cannot print; delete it")
    return text


def excerpt(text: str, most: int = 60) -> str:
    """The start of a text, in quotes, for a message."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= most else f'"{text[:most]}…"'
