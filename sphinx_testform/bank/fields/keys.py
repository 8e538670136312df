"""Reads an item's options and key."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Literal

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.typed_keys import folded

# The spec's key styles, and that of a file with both letters and options' texts.
KeyReading = Literal["letters", "from-1", "from-0", "option-text", "mixed"]

_PUNCTUATION = re.compile(r"\b(?:and|option|choice)(?:\b|_)|[\s,;|/&+.()\[\]]", re.IGNORECASE)
_NUMBERS = re.compile(r"[0-9]{1,2}(?:\.0)?(?:[\s,;|]+[0-9]{1,2})*")


def filled_options(
    cells: Mapping[str, str], columns: Sequence[str] = OPTION_COLUMNS
) -> tuple[str, ...]:
    options = tuple(cells[name] for name in columns if name in cells)
    for letter, name in zip(OPTION_LETTERS, OPTION_COLUMNS[: len(options)], strict=False):
        if name not in cells:
            raise Diagnostic(
                f"option {letter} is empty but a later one is filled. "
                "Fill it in, or move the later options up and check the key."
            )
    return options


@lru_cache(maxsize=1024)
def key_letters(key: str) -> str | None:
    """`c, a` and `(A)(C)` are `AC`. None if the key is not a set of letters."""
    letters = _PUNCTUATION.sub("", key).upper()
    if letters and len(set(letters)) == len(letters) and set(letters) <= set(OPTION_LETTERS):
        return "".join(sorted(letters))
    return None


def read_key(key: str, options: Sequence[str], style: KeyReading) -> str:
    """The sorted letters of the right options."""
    offered = OPTION_LETTERS[: len(options)]
    if style == "option-text":
        if (by_text := _by_text(key, options)) is None:
            raise Diagnostic(f"the key {quoted(key)} must be the text of exactly one option.")
        return by_text
    if style in ("from-1", "from-0") and _NUMBERS.fullmatch(key):
        first = 1 if style == "from-1" else 0
        places = {int(number) - first for number in re.findall(r"\d+", key.removesuffix(".0"))}
        if not places <= set(range(len(options))):
            raise _no_such_option(key, f"{first} to {first + len(options) - 1}")
        return "".join(offered[place] for place in sorted(places))
    if by_text := _plainly_by_text(key, options):
        return by_text
    letters = key_letters(key)
    if letters is None or (len(letters) > 1 and key.isalpha() and key in options):
        raise _not_letters(key, options)
    if style == "mixed" and key in options and offered[options.index(key)] != letters:
        raise _not_letters(key, options)
    if letters[-1] not in offered:
        raise _no_such_option(key, f"A to {offered[-1]}")
    return letters


def implied_style(keyed: Sequence[tuple[str, Sequence[str]]]) -> KeyReading:
    """What a file's keys, each with its options, are when the spec does not say.

    One key that can only be an option's text settles those, such as `2`, that could be either.
    """
    if any(_plainly_by_text(key, options) for key, options in keyed):
        return "option-text" if all(_by_text(key, options) for key, options in keyed) else "mixed"
    are_indexes = all(key in map(str, range(len(options))) for key, options in keyed)
    if are_indexes and any(key == "0" and key not in options for key, options in keyed):
        return "from-0"
    return "letters"


def _by_text(key: str, options: Sequence[str]) -> str | None:
    """The letters of the option that the key spells out, or of the several that it lists."""
    whole = _spelt_out(key, options)
    if whole or not (separator := next((mark for mark in "\n|;," if mark in key), None)):
        return whole
    # 1,5 is one number, whatever the options are.
    letters = [_spelt_out(piece.strip(), options) for piece in key.split(separator)]
    if (
        None in letters
        or re.search(r"\d,\d", key)
        or any(folded(key) == folded(o) for o in options)
    ):
        return None
    return "".join(sorted(set(filter(None, letters))))


def _spelt_out(text: str, options: Sequence[str]) -> str | None:
    lettered = list(zip(OPTION_LETTERS, options, strict=False))
    matches = (
        [letter for letter, option in lettered if option == text]
        or [letter for letter, option in lettered if folded(option) == folded(text)]
        or [
            letter
            for letter, option in lettered
            if re.fullmatch(rf"\(?{letter}[.):] *", text.removesuffix(option), re.IGNORECASE)
            and text.endswith(option)
        ]
    )
    return matches[0] if len(matches) == 1 else None


def _plainly_by_text(key: str, options: Sequence[str]) -> str | None:
    """Only for a key that cannot be the letters or the numbers of options."""
    letters = key_letters(key)
    if letters and letters[-1] in OPTION_LETTERS[: len(options)]:
        is_word = key.isalpha() and key.upper() != letters and not key.isupper() and key in options
        if not is_word:
            return None
    if _NUMBERS.fullmatch(key) and max(map(int, re.findall(r"\d+", key))) <= len(options):
        return None
    return _by_text(key, options)


def _no_such_option(key: str, span: str) -> Diagnostic:
    return Diagnostic(
        f"the key is {quoted(key)}, but there is no such option: they run from {span}. "
        "Correct the key, or add the option."
    )


def _not_letters(key: str, options: Sequence[str]) -> Diagnostic:
    if _NUMBERS.fullmatch(key):
        return Diagnostic(
            f"the key {quoted(key)} is a number, which could count options from 1 or from 0, or be "
            f"an option's text. Give the letter, or set {in_spec('keys: from-1')} "
            "(or from-0, or option-text)."
        )
    if options.count(key) > 1:
        return Diagnostic(
            f"the key {quoted(key)} is the text of several options. Change one of them."
        )
    if key in options:
        return Diagnostic(
            f"the key {quoted(key)} is the text of option {OPTION_LETTERS[options.index(key)]}. "
            f"Give the letter (several with commas), or set {in_spec('keys: option-text')}."
        )
    return _no_such_option(key, f"A to {OPTION_LETTERS[len(options) - 1]}")
