"""Reads a key as the letters of options, however they were typed."""

import re
from functools import lru_cache

from sphinx_testform.items.responses import OPTION_LETTERS, RESPONSE_TYPES, has_ordered_key

# What may stand round the letters of a key, as in "Option A and (C)".
_LETTER_SEPARATOR = re.compile(r"\b(?:and|option|choice)(?:\b|_)|[\s,;|/&+.()\[\]]", re.IGNORECASE)


@lru_cache(maxsize=1024)
def parse_key_letters(key: str, type_name: str | None = None) -> str | None:
    """The capitals of a key, or None if it is not letters of options, each given once.

    They are sorted unless their order counts for this type: `c, a` and `(A)(C)` both give `AC`.
    """
    letters = _LETTER_SEPARATOR.sub("", key).upper()
    has_repeats = len(set(letters)) < len(letters)
    if not letters or has_repeats or not set(letters) <= set(OPTION_LETTERS):
        return None
    return letters if has_ordered_key(type_name) else "".join(sorted(letters))


def can_have_options(declared_type: str | None) -> bool:
    """Whether an item of this type, or of none, may be answered with the labels of options."""
    if declared_type is None:
        return True
    return declared_type in RESPONSE_TYPES and RESPONSE_TYPES[declared_type].has_options
