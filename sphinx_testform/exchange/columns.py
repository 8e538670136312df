"""Names for another tool's attributes that a bank will not take for something else."""

import re

from sphinx_testform.bank.columns.headers import OPTION_LISTS, is_number, is_text, usual_name
from sphinx_testform.common.values import column_name

RENAMED_PREFIX = "attr_"
_MEANINGFUL = frozenset({"key", "model", "enemies", "shuffle", "page", *OPTION_LISTS})


def attribute_name(header: str) -> str:
    name = column_name(header)
    is_taken = (
        not name
        or name in _MEANINGFUL
        or is_text(name)
        or is_number(name, "item")
        or re.fullmatch("option_[a-z]", name)
        or {usual_name(name, "item"), usual_name(name, "stimulus")} != {name}
    )
    return column_name(RENAMED_PREFIX + name) if is_taken else name
