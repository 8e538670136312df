"""Names for another tool's attributes that a bank will not take for something else."""

import re

from sphinx_testform.bank.columns.headers import (
    OPTION_LISTS,
    find_usual_name,
    is_number_column,
    is_text_column,
)
from sphinx_testform.common.values import column_name

RENAMED_PREFIX = "attr_"
_RESERVED_NAMES = frozenset({"key", "model", "enemies", "shuffle", "page", *OPTION_LISTS})


def choose_column_name(header: str) -> str:
    """The bank's column for an attribute. It starts with `attr_` if the plain name is taken."""
    name = column_name(header)
    if not name or _has_meaning_in_bank(name):
        return column_name(RENAMED_PREFIX + name)
    return name


def _has_meaning_in_bank(name: str) -> bool:
    """Whether a bank reads a column of this name as one of its own fields."""
    if name in _RESERVED_NAMES or re.fullmatch("option_[a-z]", name):
        return True
    if is_text_column(name) or is_number_column(name, "item"):
        return True
    is_synonym = find_usual_name(name, "item") != name or find_usual_name(name, "stimulus") != name
    return is_synonym
