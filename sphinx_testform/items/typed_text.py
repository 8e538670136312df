"""Folds typed text, so that spellings which mean the same are equal.

`screen/static/typed.js` does the same in the browser, and a test holds it to this module.
"""

import re
import unicodedata
from functools import lru_cache

TO_RAISED = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
TO_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# Raised digits, signs and Latin letters, as in 10⁻³ or xⁿ.
_RAISED = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ]+")
# A fraction in one character, such as ½.
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
# The signs that each keyboard spelling stands for.
FANCY_SIGNS = {
    "'": "‘’‚ʼ′´",
    '"': "“”„«»″",
    "-": "−–—‐‑",
    "*": "×·⋅",
    "/": "⁄",
    "<=": "≤",
    ">=": "≥",
    "->": "→",
    # A soft hyphen, spaces without width, and marks of direction.
    "": "\xad\u200b\u2060\ufeff\u200e\u200f",
}
_TO_KEYBOARD = {ord(sign): plain for plain, signs in FANCY_SIGNS.items() for sign in signs}

_ORDINAL_ENDINGS = ("st", "nd", "rd", "th", "e", "er", "re")
# The base of a number, as in 101₂.
_BASE = re.compile("(?<=[0-9])[₀-₉]+")
_BRACED_POWER = re.compile(r"\^ ?\{([^{}]*)\}")
# A power that needs no brackets: a whole number, a letter or a charge. The last group is a digit
# that would run into it.
_SIMPLE_POWER = re.compile(r"\^ ?\( ?([+-]? ?(?:[0-9]+|[a-zA-Z])|[0-9]*[+-]) ?\)(?=([0-9]?))")
# A caret that raises no power, as in ^14C or Na^+.
_IDLE_CARET = re.compile(r"^\^(?=[0-9])|\^(?=[+-]$)")


def make_plain(text: str) -> str:
    """The text in a keyboard's signs, with single spaces, and with its powers after `^`."""
    if not text.isascii():
        text = _RAISED.sub(_spell_raised, text)
        text = _VULGAR_FRACTION.sub(r" \g<0>", text)
        # NFKC takes some signs apart, and makes others.
        text = unicodedata.normalize("NFKC", text.translate(_TO_KEYBOARD)).translate(_TO_KEYBOARD)
    text = " ".join(text.split())
    if "^" in text:
        text = _BRACED_POWER.sub(r"^(\1)", text)
        text = _SIMPLE_POWER.sub(lambda power: f"^{power[1]}{' ' if power[2] else ''}", text)
    return text


def _spell_raised(raised: re.Match[str]) -> str:
    """Raised characters as a power in brackets, unless they end an ordinal such as 1ˢᵗ."""
    plain = unicodedata.normalize("NFKC", raised[0])
    if plain in _ORDINAL_ENDINGS:
        return plain
    return f"^{plain}" if plain.startswith("(") and plain.endswith(")") else f"^({plain})"


# An entry comes again on each version, and is held to the key of each gap in any order.
@lru_cache(maxsize=16384)
def fold_answer(answer: str, keeps_case: bool = False) -> str:
    """A short answer without what does not count, by the rules of docs/typed-answers.md."""
    text = make_plain(_BASE.sub(r"_\g<0>", answer))
    if not keeps_case:
        # `casefold` would turn ß into ss.
        text = text.replace("İ", "i").lower().replace("ς", "σ")
    pieces: list[str] = []
    for word in text.split():
        if pieces and is_space_needed(pieces[-1][-1], word[0]):
            pieces.append(" ")
        pieces.append(word)
    return _IDLE_CARET.sub("", "".join(pieces))


def is_space_needed(before: str, after: str) -> bool:
    """Whether a space between two characters counts: both are letters, or both are digits."""
    classes = {unicodedata.category(before)[0], unicodedata.category(after)[0]}
    return classes <= {"L", "M"} or classes == {"N"}


def fold_loosely(text: str) -> str:
    """A text without case, extra spaces or the style of quotes, to find a key among options.

    Banks rely on this staying as it is, whatever the rules for a candidate's answer become.
    """
    plain = unicodedata.normalize("NFKC", text).casefold()
    return " ".join(plain.translate(str.maketrans("‘’“”−", "''\"\"-")).split())
