"""Removes the differences between texts that read the same."""

import re
import unicodedata

_LINE_END = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\xad\u200b\u2060\ufeff]")
# Joiners and direction marks shape Arabic, Hebrew, Indic and emoji text, and are noise elsewhere.
_SHAPING = re.compile("[\u200c-\u200f\u202a-\u202e\u2066-\u2069]")
_SHAPED = re.compile("[\u0590-\u109f\u1780-\u18af\ufb1d-\ufefc\U0001f000-\U0001faff]")
_INDENTED_BLOCK = re.compile(r"\n*((?: {4}|\t)[ \t]*)\S.*\n+(?: {4}|\t)")


def clean_text(text: str) -> str:
    """NFC, `\\n` line ends, no invisible characters, no outer space. Inner space is kept."""
    if text.isprintable():
        return unicodedata.normalize("NFC", text).strip()
    # All that has to go is unprintable, and that test is far quicker than the patterns.
    if not text.replace("\n", "").replace("\xa0", "").isprintable():
        text = _INVISIBLE.sub("", _LINE_END.sub("\n", text))
        if _SHAPING.search(text) and not _SHAPED.search(text):
            text = _SHAPING.sub("", text)
    # The first line of an indented block, such as code, stays in line with the rest.
    block = _INDENTED_BLOCK.match(text)
    return (block[1] if block else "") + unicodedata.normalize("NFC", text).strip()
