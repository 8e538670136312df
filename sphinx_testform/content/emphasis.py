"""Tells the stars and underscores of emphasis from those of arithmetic and code."""

import re
import unicodedata

CONTEXT = 12

_ENDS_OPERAND = re.compile(r"(?:[^\W_]|[)\]}$])\Z")
_STARTS_OPERAND = re.compile(r"[^\W_]|[(\[{$\-−]")
_WORD = re.compile(r"[^\W\d_]+")
# No phrase starts with these: (Z,*), */, *=, *.txt.
_FOLLOWS_A_SIGN = re.compile(r"[)\]}>,;:/=|+?]|\.(?!\.\.)")
_COMMENT_OPENER = re.compile(r"(?<![\w*])/\*?\Z")
_POINTER_TYPE = re.compile(r"[,;=(].*\b(?:int|char|void|float|double|long|FILE)\Z", re.DOTALL)
_CODE_SIGN = re.compile(r"[=+*/^{}\[\]<>]|\A\d")
_PYTHON_NAME = re.compile(
    r"init|main|name|str|repr|len|eq|ne|lt|le|gt|ge|hash|iter|next|call|new|del|doc|dict|class|file"
    r"|enter|exit|bool|contains|slots|future|[ri]?(?:add|sub|mul)|(?:get|set|del)(?:item|attr)"
    r"|FILE|LINE|func|proto"
)


def is_emphasis(before: str, mark: str, inside: str, after: str) -> bool:
    """Whether a pair of marks that the markup would take for emphasis is meant so.

    In doubt it is not, since a star too many misleads less than a star too few.
    """
    opens_within = bool(_ENDS_OPERAND.search(before) and _STARTS_OPERAND.match(inside))
    closes_within = bool(_ENDS_OPERAND.search(inside) and _STARTS_OPERAND.match(after))
    if mark == "**":
        opens_within &= not is_unspaced(before[-1:] + inside[:1])
        closes_within &= not is_unspaced(inside[-1:] + after[:1])
    elif is_unspaced(inside[:1]) and not (opens_within and closes_within):  # But 长*宽*高.
        return True
    if opens_within and closes_within:  # 2*3*4
        return False
    if mark == "__":
        is_member = before.endswith(".") and after.startswith("(") and inside.isidentifier()
        return not (is_member or _PYTHON_NAME.fullmatch(inside))
    if mark == "_":
        return not (before.endswith(("}", ")", "]")) and after.startswith(("{", "(")))  # x_{1}
    if (_COMMENT_OPENER.search(before) and after.lstrip("*")[:1] == "/") or (
        _POINTER_TYPE.search(inside[-200:])
    ):
        return False
    if mark == "**":
        is_path = inside.startswith("/") and inside.endswith("/")
        return not (is_path or ((opens_within or closes_within) and _CODE_SIGN.search(inside)))
    if _FOLLOWS_A_SIGN.match(inside) or (before[-1:] == inside[-1:] == "." and " " not in inside):
        return False
    if opens_within:  # 2*x* is a variable in italics, but a*b* is a regular expression.
        return bool(_WORD.fullmatch(inside)) and not re.search(r"[A-Za-z)\]]\Z", before)
    return not closes_within or bool(_WORD.fullmatch(inside)) or _is_aside(after)


def is_unspaced(text: str) -> bool:
    """Whether it has Chinese, Japanese or Korean, where a word may end at any character."""
    return any(unicodedata.east_asian_width(character) == "W" for character in text)


def _is_aside(after: str) -> bool:
    """As after the italics of `*in vitro*-grown` or `*Moby Dick*(1851)`."""
    return bool(re.match(r"[-(\[](?:[^\W\d_]{3}|\d{4}|\^)", after))
