"""The key of a short answer: its answers, and the spellings that each accepts."""

import re
import unicodedata
from functools import lru_cache

from sphinx_testform.items.key_markup import SPAN, read_markup
from sphinx_testform.items.typed_text import (
    FANCY_SIGNS,
    TO_LOWERED,
    TO_RAISED,
    fold_answer,
    is_space_needed,
    make_plain,
)

# What stands for a bar that is part of an answer, while the others are looked for.
_HIDDEN_BAR = "\0"
_OPERATORS = tuple("+-−*×·/=<>≤≥^")
# What may stand between the bars of an absolute value: single letters, with digits and signs.
_IN_SINGLE_LETTERS = re.compile(r"(?=.*[^\W\d])(?!.*[^\W\d]{2}).+")
_FINAL_CHARGE = re.compile(r"\^([0-9]+[+-])$")
_LOWERED = re.compile("(?<![0-9])[₀-ₜᵢ-ᵥ]+")
# A power in a folded answer, or any other sign or character. The group is the exponent.
_FOLDED_TOKEN = re.compile(r"\^([0-9]+[+-]$|-?[0-9]+)|<=|>=|->|.")


def split_short_key(key: str) -> tuple[str, ...]:
    """The answers in a key such as `osmosis | diffusion`, as they are written.

    The bars of `P(A|B)`, `|x|` and `2|x|+1` are part of an answer.
    """
    if "|" not in key:  # A fast path.
        return (key.strip(),) if key.strip() else ()
    masked_key = _hide_inner_bars(key)
    pieces = masked_key.split("|")
    if " | " in masked_key or not all(map(str.strip, pieces)) or has_guessed_bars(key):
        pieces = masked_key.split(" | ")
    answers = (piece.replace(_HIDDEN_BAR, "|").strip() for piece in pieces)
    return tuple(filter(None, answers))


def has_guessed_bars(key: str) -> bool:
    """Whether bars that could part answers are taken for absolute values, as in `2|x|+1`."""
    masked_key = _hide_inner_bars(key)
    pieces = [piece.strip() for piece in masked_key.split("|")]
    if " | " in masked_key or len(pieces) % 2 == 0 or not all(pieces):
        return False
    outer, inner = pieces[::2], pieces[1::2]
    has_operator = any(piece.endswith(_OPERATORS) for piece in outer[:-1]) or any(
        piece.startswith(_OPERATORS) for piece in outer[1:]
    )
    return has_operator and all(map(_IN_SINGLE_LETTERS.fullmatch, inner))


def _hide_inner_bars(key: str) -> str:
    """The key without the bars that are escaped, or within maths, code or brackets."""
    key = SPAN.sub(lambda span: span[0].replace("|", _HIDDEN_BAR), key)
    key = key.replace("\\|", "\\" + _HIDDEN_BAR)
    characters, depth = [], 0
    for character in key:
        depth += (character in "([{") - (character in ")]}")
        if depth < 0:
            return key
        characters.append(_HIDDEN_BAR if depth and character == "|" else character)
    return key if depth else "".join(characters)


def read_short_key(key: str) -> tuple[str, ...]:
    """The answers in a key as they read, or as they are written if their maths cannot be read."""
    return tuple(read_markup(answer) or answer for answer in split_short_key(key))


@lru_cache(maxsize=4096)
def fold_short_key(key: str, keeps_case: bool = False) -> tuple[str, ...]:
    """Every folded answer that a key accepts."""
    spellings = []
    for answer, reading in zip(split_short_key(key), read_short_key(key), strict=True):
        spellings += [reading, _LOWERED.sub(r"_\g<0>", reading), answer]
    folded = [fold_answer(spelling, keeps_case) for spelling in spellings]
    folded += [_FINAL_CHARGE.sub(r"\1", answer) for answer in folded]
    return tuple(dict.fromkeys(filter(None, folded)))


def list_plain_spellings(key: str) -> tuple[str, ...]:
    """The likeliest ways to type a key's answers, for software that compares them exactly.

    Each is given as it reads, in a keyboard's signs, and without the spaces that do not count.
    """
    spellings = []
    for answer in read_short_key(key):
        reading = " ".join(answer.split())
        tight = fold_answer(reading, keeps_case=True)
        spellings += [reading, make_plain(reading), tight, _FINAL_CHARGE.sub(r"\1", tight)]
    accepted = fold_short_key(key, keeps_case=True)
    return tuple(text for text in dict.fromkeys(spellings) if fold_answer(text, True) in accepted)


def make_schema_pattern(key: str, keeps_case: bool = False) -> str:
    """A regular expression of XML Schema for the answers to a key, in all their usual spellings.

    It takes any spacing, capitals, quotes, dashes, raised powers and lowered digits that do not
    count, but not Unicode's rarer variants. As XML Schema has it, it must match the whole entry.
    """
    answers = [_make_answer_pattern(text, keeps_case) for text in fold_short_key(key, keeps_case)]
    answers += [
        _escape(text) for text in list_plain_spellings(key) if "^" in text or not text.isascii()
    ]
    return rf"\s*({'|'.join(answers)})\s*"


def _make_answer_pattern(folded: str, keeps_case: bool) -> str:
    pattern, previous = "", " "
    for token in _FOLDED_TOKEN.finditer(folded):
        text = token[0]
        if " " not in (previous, text) and not is_space_needed(previous, text[0]):
            pattern += r"\s*"
        if text == " ":
            pattern += r"\s+"
        elif exponent := token[1]:
            plain = _make_answer_pattern(exponent, keeps_case)
            pattern += rf"(\^\s*({plain}|\({plain}\))|{exponent.translate(TO_RAISED)})"
        else:
            spellings = [text, *FANCY_SIGNS.get(text, "")]
            if not keeps_case:
                spellings += [text.upper(), text.replace("σ", "ς")]
            if not previous.isdigit():
                spellings.append(text.translate(TO_LOWERED))
            spellings.append(unicodedata.normalize("NFD", text))
            alike = {other for other in spellings if fold_answer(other, keeps_case) == text}
            choices = "|".join(map(_escape, sorted(alike | {text})))
            pattern += f"({choices})" if len(alike) > 1 else choices
        previous = text[-1]
    return pattern


def _escape(text: str) -> str:
    """A pattern for exactly this text. XML Schema has no `\\$`, and other dialects need one."""
    return re.sub(r"[\\|.?*+(){}\[\]^]", r"\\\g<0>", text).replace("$", "[$]")
