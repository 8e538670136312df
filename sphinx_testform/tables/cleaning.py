"""Normalizes text, so that texts that read the same are the same."""

import re
import unicodedata

_LINE_END = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
# Soft hyphen, zero-width space, word joiner and byte-order mark.
_INVISIBLE = re.compile("[\xad\u200b\u2060\ufeff]")
# Joiners and direction marks shape Arabic, Hebrew, Indic and emoji text, and are noise elsewhere.
_SHAPING_MARK = re.compile("[\u200c-\u200f\u202a-\u202e\u2066-\u2069]")
_SHAPED_CHARACTER = re.compile("[\u0590-\u109f\u1780-\u18af\ufb1d-\ufefc\U0001f000-\U0001faff]")
# Text whose first two lines are each indented by four spaces or a tab, as code is.
_INDENTED_BLOCK = re.compile(r"\n*(?P<indent>(?: {4}|\t)[ \t]*)\S.*\n+(?: {4}|\t)")


def clean_text(text: str) -> str:
    """The text in NFC, with `\\n` line ends, and without invisible characters or outer space.

    Inner space is kept. So is the first indent of an indented block, such as code, so that its
    first line stays in line with the rest.
    """
    # Two fast paths. All that has to go is unprintable, and that test is far quicker than the
    # patterns.
    if text.isprintable():
        return unicodedata.normalize("NFC", text).strip()
    if not text.replace("\n", "").replace("\xa0", "").isprintable():
        text = _LINE_END.sub("\n", text)
        text = _INVISIBLE.sub("", text)
        if _SHAPING_MARK.search(text) and not _SHAPED_CHARACTER.search(text):
            text = _SHAPING_MARK.sub("", text)
    block = _INDENTED_BLOCK.match(text)
    indent = block["indent"] if block else ""
    return indent + unicodedata.normalize("NFC", text).strip()
