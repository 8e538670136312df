"""Turns the maths and markup in a key into the plain text that a candidate would type.

A bank's keys are not parsed as its other texts are, so this knows the inline markup of both
Markdown and reStructuredText, and leaves alone whatever is more likely meant as typed.
"""

import re
import unicodedata
from contextlib import suppress

from sphinx_testform.items.typed_text import TO_LOWERED, TO_RAISED

# A stretch of maths or code, or a role, in which no other markup applies.
SPAN = re.compile(
    r"(?:\\ )?(?::(?P<role>[a-z][a-z-]*):|\{(?P<myst_role>[a-z][a-z-]*)\})"
    r"`(?P<content>[^`]+)`(?:\\ )?"
    r"|(?P<ticks>``?)(?P<code>[^`]+)(?P=ticks)"
    r"|(?<!\\)(?P<dollars>\$\$?)(?P<maths>[^\s$](?:[^$]*[^\s$\\])?)(?P=dollars)(?!\d)"
    r"|\\\((?P<bracketed_maths>[^$`]{1,500}?)\\\)"
)
# Dollars with spaces inside them are maths only round a whole answer.
_PADDED_MATHS = re.compile(r"\$\$?([^$]+)\$\$?")
# *word*, **word** or _word_. Two underscores are left, as in Python's __init__.
_EMPHASIS = re.compile(r"(?<![\w*)\\])(\*{1,3}|_)([^\W_](?:[^*_]*[^\s*_])?)\1(?![\w*(])")
_TAG = re.compile(r"<(sub|sup|i|b|em|strong|u|code)>([^<>]+)</\1>")
_ESCAPE = re.compile(r"\\([*_$`|])")
# What is left of maths that could not be read, or that lacks its dollars.
_UNREAD_MATHS = re.compile(r"\\[a-zA-Z]+\{")

_TEX_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_TEX_SIGNS = {
    **{"times": "×", "cdot": "·", "div": "÷", "pm": "±", "infty": "∞", "circ": "°", "degree": "°"},
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "approx": "≈"},
    **{"lt": "<", "gt": ">", "to": "→", "rightarrow": "→", "cup": "∪", "cap": "∩", "in": "∈"},
    **dict.fromkeys(("mid", "vert", "lvert", "rvert"), "|"),
    **dict.fromkeys(("left", "right", "displaystyle", "!"), ""),
    **dict.fromkeys((",", ";", ":", " ", "quad"), " "),
    **{sign: sign for sign in "{}%$&#_"},
    **{name: f" {name} " for name in ("sin", "cos", "tan", "cot", "sec", "log", "ln", "exp")},
}
_TEX_FONTS = ("mathrm", "mathit", "mathbf", "mathsf", "operatorname")
_TEX_TEXTS = ("text", "textrm", "textit", "textbf")
_TEX_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac")
# What needs no brackets above or below a fraction's bar.
_ONE_TERM = re.compile(r"[\d.,]+|[^\W\d](?:\^\w)?")
# In mhchem, digits after an element or a bracket count atoms, and a charge needs no braces.
_ATOM_COUNT = re.compile(r"(?<=[A-Za-z)\]])_?(\d+)")
_CHARGE = re.compile(r"\^(\d*[+-])")
_LONGEST_MATHS = 300


class _NoPlainSpellingError(ValueError):
    """Maths that a keyboard has no one way to type."""


def read_markup(text: str) -> str | None:
    """The plain text that a key's answer reads as. None if its maths has no one plain spelling."""
    if padded := _PADDED_MATHS.fullmatch(text):
        text = f"${padded[1].strip()}$"
    pieces, start = [], 0
    try:
        for span in SPAN.finditer(text):
            pieces += [_read_prose(text[start : span.start()]), _read_span(span)]
            start = span.end()
        pieces.append(_read_prose(text[start:]))
    except _NoPlainSpellingError:
        return None
    return "".join(pieces).strip() or None


def _read_prose(text: str) -> str:
    if _UNREAD_MATHS.search(text):
        raise _NoPlainSpellingError
    text = _TAG.sub(lambda tag: _read_role(tag[1], tag[2]), text)
    return _ESCAPE.sub(r"\1", _EMPHASIS.sub(r"\2", text))


def _read_span(span: re.Match[str]) -> str:
    if span["content"]:
        return _read_role(span["role"] or span["myst_role"], span["content"])
    return span["code"] or _read_maths(span["maths"] or span["bracketed_maths"])


def _read_role(name: str, content: str) -> str:
    """The text of a role, or of an HTML element of that name."""
    if name == "math":
        return _read_maths(content)
    if name in ("sub", "subscript"):
        return content.translate(TO_LOWERED)
    return _raise(content) if name in ("sup", "superscript") else content


def _raise(text: str) -> str:
    if text in ("°", "'", "st", "nd", "rd", "th"):
        return text
    if re.fullmatch(r"[0-9+-]+", text):
        return text.translate(TO_RAISED)
    return f"^{text}" if len(text) == 1 else f"^({text})"


def _read_maths(source: str, keeps_spaces: bool = False) -> str:
    if len(source) > _LONGEST_MATHS:
        raise _NoPlainSpellingError
    tokens = _TEX_TOKEN.findall(source)[::-1]
    text = ""
    while tokens:
        token = tokens.pop()
        if token in _TEX_FRACTIONS:
            text += _read_fraction(tokens, text)
        elif keeps_spaces or not token.isspace():
            text += _read_token(token, tokens)
    return text if keeps_spaces else " ".join(text.split())


def _read_token(token: str, tokens: list[str]) -> str:
    """The text of one token of TeX. It takes any argument from `tokens`, which is a stack."""
    if token == "{":
        tokens.append(token)
        return _read_maths(_pop_argument(tokens))
    if token == "^":
        return _raise(_read_maths(_pop_argument(tokens)))
    if token == "_":
        index = _read_maths(_pop_argument(tokens))
        if not index.isdigit():
            return f"_{index}" if index.isalnum() else f"_({index})"
        # The 8 of log₂ 8 must not run into its base.
        return index.translate(TO_LOWERED) + (" " if _peek(tokens).isdigit() else "")
    if not token.startswith("\\"):
        return " " if token == "~" else token
    name = token[1:]
    if name == "ce":
        formula = _CHARGE.sub(r"^{\1}", _pop_argument(tokens))
        return _read_maths(_ATOM_COUNT.sub(r"_{\1}", formula), keeps_spaces=True)
    if name in _TEX_FONTS or name in _TEX_TEXTS:
        return _read_maths(_pop_argument(tokens), keeps_spaces=name in _TEX_TEXTS)
    return _TEX_SIGNS[name] if name in _TEX_SIGNS else _find_greek_letter(name)


def _read_fraction(tokens: list[str], before: str) -> str:
    """A fraction on one line, with the brackets and spaces that keep its meaning."""
    terms = [_read_maths(_pop_argument(tokens)) for _ in range(2)]
    top, bottom = (term if _ONE_TERM.fullmatch(term) else f"({term})" for term in terms)
    if re.fullmatch(r"[\w^]+", terms[0]):  # 2x/3 is clear, though 3/2x is not.
        top = terms[0]
    after = _peek(tokens)
    is_factor_next = after.lstrip("\\").isalnum() and after[1:] not in _TEX_SIGNS
    if is_factor_next or after in ("(", "^") or before.endswith(("/", "÷")):
        return f"({top}/{bottom})"
    return f"{' ' if before[-1:].isdigit() else ''}{top}/{bottom}"


def _peek(tokens: list[str]) -> str:
    """The next token that is no space, or nothing."""
    return next((token for token in reversed(tokens) if not token.isspace()), "")


def _pop_argument(tokens: list[str]) -> str:
    """The source of the next argument, without its braces."""
    while tokens and tokens[-1].isspace():
        tokens.pop()
    argument, depth = [], 0
    while tokens:
        argument.append(tokens.pop())
        depth += {"{": 1, "}": -1}.get(argument[-1], 0)
        if depth == 0:
            return "".join(argument[1:-1] if len(argument) > 1 else argument)
    raise _NoPlainSpellingError


def _find_greek_letter(name: str) -> str:
    case = "CAPITAL" if name[:1].isupper() else "SMALL"
    # Unicode spells lambda without its b.
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    raise _NoPlainSpellingError
