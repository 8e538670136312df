"""Reads an item's options and key."""

import re
from collections.abc import Mapping, Sequence
from typing import Literal

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import cite_setting, quote
from sphinx_testform.items.key_letters import parse_key_letters
from sphinx_testform.items.responses import (
    OPTION_LETTERS,
    has_ordered_key,
    takes_one_option,
)
from sphinx_testform.items.typed_text import fold_loosely

# The spec's key styles, and that of a file with both letters and options' texts.
KeyReading = Literal["letters", "from-1", "from-0", "option-text", "mixed"]

# A key that may count options, such as "2", "2.0" or "1, 3".
_OPTION_NUMBERS = re.compile(r"[0-9]{1,2}(?:\.0)?(?:[\s,;|]+[0-9]{1,2})*")
# What may part the texts of several options in a key. The first of these that it has is used.
_TEXT_SEPARATORS = "\n|;,"
_COMMA_IN_NUMBER = re.compile(r"\d,\d")


def read_options(
    cells: Mapping[str, str], columns: Sequence[str] = OPTION_COLUMNS
) -> tuple[str, ...]:
    """The options in a row's filled cells. They must run from A without a gap."""
    options = tuple([cells[name] for name in columns if name in cells])
    for place, name in enumerate(OPTION_COLUMNS[: len(options)]):
        if name not in cells:
            raise Diagnostic(
                f"option {OPTION_LETTERS[place]} is empty but a later one is filled. "
                "Fill it in, or move the later options up and check the key."
            )
    return options


def read_key(
    key: str, options: Sequence[str], style: KeyReading, type_name: str | None = None
) -> str:
    """The letters of the options that a key names, sorted unless their order counts.

    In any style, a key that can only be an option's text is read as that. One whose order counts
    is always letters.
    """
    if has_ordered_key(type_name):
        sequence = parse_key_letters(key, type_name)
        last_letter = OPTION_LETTERS[len(options) - 1]
        if sequence is None or max(sequence) > last_letter:
            raise Diagnostic(f"the key {quote(key)} must be letters A to {last_letter}, each once.")
        return sequence
    if style == "option-text":
        letters = _match_option_texts(key, options)
        if letters is None:
            raise Diagnostic(f"the key {quote(key)} must be the text of exactly one option.")
        return letters
    if style in ("from-1", "from-0") and _OPTION_NUMBERS.fullmatch(key):
        return _read_numbered_key(key, options, first_number=1 if style == "from-1" else 0)
    return _match_unmistakable_text(key, options) or _read_lettered_key(key, options, style)


def is_barred_key(typed_key: str, key: str) -> bool:
    """Whether a key names several options with bars between them, as `A | C` does."""
    letters = parse_key_letters(key) or ""
    return 0 < len(letters) - 1 <= typed_key.count("|")


def check_alternatives(typed_key: str, letters: str, type_name: str | None) -> None:
    """Refuse several letters for a type that takes one, unless bars say that either is right."""
    if takes_one_option(type_name) and len(letters) > 1 and not is_barred_key(typed_key, letters):
        raise Diagnostic(
            f"the key is {', '.join(letters)}, but only one option can be chosen. Give one, or "
            f"write {' | '.join(letters)} if each of them is right."
        )


def _read_numbered_key(key: str, options: Sequence[str], first_number: int) -> str:
    """The letters of the options that a key such as `1, 3` counts."""
    numbers = re.findall(r"\d+", key.removesuffix(".0"))
    places = {int(number) - first_number for number in numbers}
    if not places <= set(range(len(options))):
        last_number = first_number + len(options) - 1
        raise _make_no_such_option_error(key, f"{first_number} to {last_number}")
    return "".join(OPTION_LETTERS[place] for place in sorted(places))


def _read_lettered_key(key: str, options: Sequence[str], style: KeyReading) -> str:
    """The letters of a key such as `a, c`. It is refused if it may also mean an option's text."""
    letters = parse_key_letters(key)
    if letters is None:
        raise _make_not_letters_error(key, options)
    if key in options:
        is_word = len(letters) > 1 and key.isalpha()
        is_text_of_another_option = OPTION_LETTERS[options.index(key)] != letters
        if is_word or (style == "mixed" and is_text_of_another_option):
            raise _make_not_letters_error(key, options)
    offered_letters = OPTION_LETTERS[: len(options)]
    if letters[-1] not in offered_letters:
        raise _make_no_such_option_error(key, f"A to {offered_letters[-1]}")
    return letters


def infer_key_style(keys_with_options: Sequence[tuple[str, Sequence[str]]]) -> KeyReading:
    """The style of a file's keys, for when the spec does not say.

    One key that can only be an option's text settles those, such as `2`, that could be either.
    """
    if any(_match_unmistakable_text(key, options) for key, options in keys_with_options):
        are_all_texts = all(_match_option_texts(key, options) for key, options in keys_with_options)
        return "option-text" if are_all_texts else "mixed"
    if not all(_is_index(key, options) for key, options in keys_with_options):
        return "letters"
    has_sure_zero = any(key == "0" and key not in options for key, options in keys_with_options)
    return "from-0" if has_sure_zero else "letters"


def _is_index(key: str, options: Sequence[str]) -> bool:
    """Whether a key is the number of an option, counted from 0."""
    return key in map(str, range(len(options)))


def _match_option_texts(key: str, options: Sequence[str]) -> str | None:
    """The letters of the option that the key spells out, or of the several that it lists."""
    if letter := _match_one_option(key, options):
        return letter
    separators = [separator for separator in _TEXT_SEPARATORS if separator in key]
    if not separators:
        return None
    if _COMMA_IN_NUMBER.search(key):  # 1,5 is one number, whatever the options are.
        return None
    if any(
        fold_loosely(key) == fold_loosely(option) for option in options
    ):  # Several have this whole text.
        return None
    letters = set()
    for piece in key.split(separators[0]):
        letter = _match_one_option(piece.strip(), options)
        if letter is None:
            return None
        letters.add(letter)
    return "".join(sorted(letters))


def _match_one_option(text: str, options: Sequence[str]) -> str | None:
    """The letter of the only option that a text spells out, or None.

    The text is compared exactly, then loosely, and then as an option after its label.
    """
    lettered = list(zip(OPTION_LETTERS, options, strict=False))
    letters = [letter for letter, option in lettered if option == text]
    if not letters:
        letters = [
            letter for letter, option in lettered if fold_loosely(option) == fold_loosely(text)
        ]
    if not letters:
        letters = [letter for letter, option in lettered if _is_with_label(text, letter, option)]
    return letters[0] if len(letters) == 1 else None


def _is_with_label(text: str, letter: str, option: str) -> bool:
    """Whether a text is an option after its letter, such as `B. wood` or `(b) wood`."""
    if not text.endswith(option):
        return False
    label = text.removesuffix(option)
    return re.fullmatch(rf"\(?{letter}[.):] *", label, re.IGNORECASE) is not None


def _match_unmistakable_text(key: str, options: Sequence[str]) -> str | None:
    """The letters of the options that a key spells out, unless it may be letters or numbers."""
    letters = parse_key_letters(key)
    if letters and letters[-1] in OPTION_LETTERS[: len(options)]:
        # An option such as "bad" is a word, as its letters are neither in order nor capitals.
        is_word = key.isalpha() and key.upper() != letters and not key.isupper()
        if not (is_word and key in options):
            return None
    if _OPTION_NUMBERS.fullmatch(key):
        highest_number = max(map(int, re.findall(r"\d+", key)))
        if highest_number <= len(options):
            return None
    return _match_option_texts(key, options)


def _make_no_such_option_error(key: str, span: str) -> Diagnostic:
    """The fault of a key outside the options, which run over a span such as `A to D`."""
    return Diagnostic(
        f"the key is {quote(key)}, but there is no such option: they run from {span}. "
        "Correct the key, or add the option."
    )


def _make_not_letters_error(key: str, options: Sequence[str]) -> Diagnostic:
    """The fault of a key that is not plainly letters, with advice for what it seems to be."""
    if _OPTION_NUMBERS.fullmatch(key):
        return Diagnostic(
            f"the key {quote(key)} is a number, which could count options from 1 or from 0, or be "
            f"an option's text. Give the letter, or set {cite_setting('keys: from-1')} "
            "(or from-0, or option-text)."
        )
    if options.count(key) > 1:
        return Diagnostic(
            f"the key {quote(key)} is the text of several options. Change one of them."
        )
    if key in options:
        return Diagnostic(
            f"the key {quote(key)} is the text of option {OPTION_LETTERS[options.index(key)]}. "
            f"Give the letter (several with commas), or set {cite_setting('keys: option-text')}."
        )
    return _make_no_such_option_error(key, f"A to {OPTION_LETTERS[len(options) - 1]}")
