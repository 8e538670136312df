"""Reads an item's options and key."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from sphinx_testform.bank.findings import Fault, in_spec, quoted
from sphinx_testform.bank.headers import OPTION_COLUMNS
from sphinx_testform.bank.model import OPTION_LETTERS

if TYPE_CHECKING:
    from sphinx_testform.spec.bank_format import KeyStyle

_PUNCTUATION = re.compile(r"\b(?:and|option|choice)(?:\b|_)|[\s,;|/&+.()\[\]]", re.IGNORECASE)
_NUMBERS = re.compile(r"[0-9]{1,2}(?:\.0)?(?:[\s,;|]+[0-9]{1,2})*")


def filled_options(
    cells: Mapping[str, str], columns: Sequence[str] = OPTION_COLUMNS
) -> tuple[str, ...]:
    options = tuple(cells[name] for name in columns if name in cells)
    for letter, name in zip(OPTION_LETTERS, OPTION_COLUMNS[: len(options)], strict=False):
        if name not in cells:
            raise Fault(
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


def read_key(key: str, options: Sequence[str], style: "KeyStyle") -> str:
    """The sorted letters of the right options."""
    offered = OPTION_LETTERS[: len(options)]
    if style == "option-text":
        if options.count(key) != 1:
            raise Fault(f"the key {quoted(key)} must be the text of exactly one option.")
        return offered[options.index(key)]
    if style != "letters" and _NUMBERS.fullmatch(key):
        first = 1 if style == "from-1" else 0
        places = {int(number) - first for number in re.findall(r"\d+", key.removesuffix(".0"))}
        if not places <= set(range(len(options))):
            raise _no_such_option(key, f"{first} to {first + len(options) - 1}")
        return "".join(offered[place] for place in sorted(places))
    letters = key_letters(key)
    if letters is None or (len(letters) > 1 and key.isalpha() and key in options):
        raise _not_letters(key, options)
    if letters[-1] not in offered:
        raise _no_such_option(key, f"A to {offered[-1]}")
    return letters


def _no_such_option(key: str, span: str) -> Fault:
    return Fault(
        f"the key is {quoted(key)}, but there is no such option: they run from {span}. "
        "Correct the key, or add the option."
    )


def _not_letters(key: str, options: Sequence[str]) -> Fault:
    if _NUMBERS.fullmatch(key):
        return Fault(
            f"the key {quoted(key)} is a number, which could count options from 1 or from 0, or be "
            f"an option's text. Give the letter, or set {in_spec('keys: from-1')} "
            "(or from-0, or option-text)."
        )
    if key in options:
        return Fault(
            f"the key {quoted(key)} is the text of option {OPTION_LETTERS[options.index(key)]}. "
            f"Give the letter (several with commas), or set {in_spec('keys: option-text')}."
        )
    return _no_such_option(key, f"A to {OPTION_LETTERS[len(options) - 1]}")
