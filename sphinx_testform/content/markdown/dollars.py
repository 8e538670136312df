"""Tells maths from money."""

import re

from sphinx_testform.content.limits import FORMULA_DEPTH

_MARKS = re.compile(r"\\.|[{}$]", re.DOTALL)
_CURRENCY = re.compile(r"(?<![A-Za-z$\\])([A-Z]{1,3}|N?C[rz]|Rs|Mex)\Z")
_AMOUNT = re.compile(r"\s*[-−]?[.,]?\d")
_TEX = re.compile(r"\\[a-zA-Z]|[\^{]|_\w")
_WORD = re.compile(r"[^\W\d_]{2}")
_PROSE = re.compile(r"\s[a-zà-ÿ]{2,}\s|\s\([a-z]{2,}\s")


def closing_dollar(source: str, start: int, end: int) -> int | None:
    """Where the next dollar sign is that is not escaped, nor within a formula's `\\text{…}`."""
    depth, first = 0, None
    for mark in _MARKS.finditer(source, start, end):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if mark[0] == "$":
            if depth <= 0:
                return mark.start()
            first = first or mark.start()
        if depth > FORMULA_DEPTH and first:
            break
    return first


def is_formula(before: str, inside: str, after: str) -> bool:
    """Whether two single dollar signs enclose maths, given the text around and between them."""
    if not inside.strip():
        return False
    starts_as_amount = bool(_AMOUNT.match(inside))
    if starts_as_amount and after[:1].isdigit():  # $5 and $6
        return False
    if _TEX.search(inside) and not (
        starts_as_amount and _PROSE.search(inside) and inside[-1] == " "
    ):
        return True
    if inside != inside.strip():
        return _is_padded_formula(before, inside, after)
    if starts_as_amount and _CURRENCY.search(inside[-4:]):  # R$5 e R$ 6; $5 (in US$)
        return not (_CURRENCY.search(before) or _PROSE.search(inside))
    if before[-1:].isdigit() and inside[-1].isdigit():  # 5$, 6$
        return inside[0] not in ",.;/-–)"
    return not (inside[0] in ")]" and inside[-1] in "([")  # Price ($) and cost ($)


def _is_padded_formula(before: str, inside: str, after: str) -> bool:
    """A space just inside a dollar sign usually means money, but `$a = 4 $` is maths."""
    if _WORD.search(inside) or _CURRENCY.search(before) or before[-1:].isdigit():
        return False
    if inside[-1].isspace() and (after[:1].isalnum() or after[:1] in ("\\", "_")):
        return False
    if _AMOUNT.match(inside):
        return not _AMOUNT.match(after) and inside.rstrip()[-1] not in "=,"
    return not (before[-2:-1].isdigit() and inside.rstrip()[-1].isdigit())  # 5 $ + 6 $
