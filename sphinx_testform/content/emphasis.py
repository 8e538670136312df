"""Tells the stars and underscores of emphasis from those of arithmetic and code."""

import re
import unicodedata

# How many characters on either side of a pair of marks `is_emphasis` is given.
CONTEXT = 12

# What can stand just before and just after a multiplication sign.
_ENDS_OPERAND = re.compile(r"(?:[^\W_]|[)\]}$])\Z")
_STARTS_OPERAND = re.compile(r"[^\W_]|[(\[{$\-−]")
_WORD = re.compile(r"[^\W\d_]+")
# What follows a star that is a sign, as in (Z,*), */, *= and *.txt. No phrase starts with these.
_FOLLOWS_A_SIGN = re.compile(r"[)\]}>,;:/=|+?]|\.(?!\.\.)")
# What a star repeats in a regular expression such as a*b*.
_ENDS_REPEATED_PATTERN = re.compile(r"[A-Za-z)\]]\Z")
# The start of /* or /**.
_COMMENT_OPENER = re.compile(r"(?<![\w*])/\*?\Z")
# The text between the stars of two C pointers, as in `int* a, char* b`.
_POINTER_TYPE = re.compile(r"[,;=(].*\b(?:int|char|void|float|double|long|FILE)\Z", re.DOTALL)
# How many characters before the second star are searched for that.
_POINTER_CONTEXT = 200
# An operator, a bracket or a leading digit, as between the powers of x**2 + y**2.
_CODE_SIGN = re.compile(r"[=+*/^{}\[\]<>]|\A\d")
# Names that code writes between double underscores, such as __init__ and __FILE__.
_DUNDER_NAME = re.compile(
    r"init|main|name|str|repr|len|eq|ne|lt|le|gt|ge|hash|iter|next|call|new|del|doc|dict|class|file"
    r"|enter|exit|bool|contains|slots|future|[ri]?(?:add|sub|mul)|(?:get|set|del)(?:item|attr)"
    r"|FILE|LINE|func|proto"
)
# What may touch the end of italics, as in *in vitro*-grown or *Moby Dick*(1851).
_ASIDE = re.compile(r"[-(\[](?:[^\W\d_]{3}|\d{4}|\^)")


def is_emphasis(before: str, mark: str, inside: str, after: str) -> bool:
    """Whether a pair of marks that the markup would take for emphasis is meant so.

    In doubt it is not, since a star too many misleads less than a star too few.
    """
    opens_like_operator = _is_between_operands(before, mark, inside)
    closes_like_operator = _is_between_operands(inside, mark, after)
    if opens_like_operator and closes_like_operator:  # 2*3*4, 长*宽*高
        return False
    if mark != "**" and has_unspaced_script(inside[:1]):
        return True
    if mark == "__":
        return not _is_dunder_name(before, inside, after)
    if mark == "_":
        return not _is_subscript(before, after)
    if _is_c_code(before, inside, after):
        return False
    if mark == "**":
        is_path = inside.startswith("/") and inside.endswith("/")  # **/tests/**
        touches_operand = opens_like_operator or closes_like_operator
        is_power = touches_operand and _CODE_SIGN.search(inside)
        return not (is_path or is_power)

    is_wildcard_pair = before[-1:] == inside[-1:] == "." and " " not in inside  # .*a.*
    if _FOLLOWS_A_SIGN.match(inside) or is_wildcard_pair:
        return False
    is_one_word = bool(_WORD.fullmatch(inside))
    if opens_like_operator:  # 2*x* is a variable in italics, but a*b* is a regular expression.
        return is_one_word and not _ENDS_REPEATED_PATTERN.search(before)
    if closes_like_operator:
        return is_one_word or bool(_ASIDE.match(after))
    return True


def has_unspaced_script(text: str) -> bool:
    """Whether a text has Chinese, Japanese or Korean, where a word may end at any character."""
    return any(unicodedata.east_asian_width(character) == "W" for character in text)


def _is_between_operands(left: str, mark: str, right: str) -> bool:
    """Whether a mark touches an operand on both sides, as the star of 2*3 does."""
    if not (_ENDS_OPERAND.search(left) and _STARTS_OPERAND.match(right)):
        return False
    # In a script without spaces, bold text always touches the words around it.
    return not (mark == "**" and has_unspaced_script(left[-1:] + right[:1]))


def _is_dunder_name(before: str, inside: str, after: str) -> bool:
    """Whether double underscores belong to a well-known name, or to a method that is called."""
    is_method_call = before.endswith(".") and after.startswith("(") and inside.isidentifier()
    return is_method_call or bool(_DUNDER_NAME.fullmatch(inside))


def _is_subscript(before: str, after: str) -> bool:
    """Whether single underscores start subscripts, as in (x)_{1} + (y)_{1}."""
    return before.endswith(("}", ")", "]")) and after.startswith(("{", "("))


def _is_c_code(before: str, inside: str, after: str) -> bool:
    """Whether stars belong to a /* comment */ or to the types of pointers."""
    if _COMMENT_OPENER.search(before) and after.lstrip("*").startswith("/"):
        return True
    return bool(_POINTER_TYPE.search(inside[-_POINTER_CONTEXT:]))
