"""Pieces of messages: lists, counts, quotations and suggestions."""

import re
from collections.abc import Iterable, Sequence

MOST_PROBLEMS_SHOWN = 100
_QUOTED_CHARACTERS = 40
# What does not count when names are compared: `item_07` is spelt like `item 7`.
_SEPARATOR_OR_LEADING_ZEROS = re.compile(r"[\s_.-]|(?<!\d)0+(?=\d)")
_LEAST_LETTERS_FOR_ONE_TYPO = 4
_LEAST_LETTERS_FOR_TWO_TYPOS = 6


def shorten(text: str) -> str:
    """A user's text, put on one line and cut short enough for a message."""
    line = " ".join(text.split())
    if len(line) <= _QUOTED_CHARACTERS:
        return line
    return f"{line[:_QUOTED_CHARACTERS]}…"


def quote(text: str) -> str:
    """A user's text, shortened and put in double quotes."""
    return f'"{shorten(text)}"'


def cite_setting(setting: str) -> str:
    """The phrase that names a setting of the bank, such as `"bank: {sheet: A}" in the spec`."""
    return f'"bank: {{{setting}}}" in the spec'


def itemize(lines: Sequence[str]) -> str:
    """An indented list with a dash before each line, cut short when there are many."""
    entries = [f"  - {line}" for line in lines[:MOST_PROBLEMS_SHOWN]]
    if len(lines) > MOST_PROBLEMS_SHOWN:
        entries.append(f"  and {len(lines) - MOST_PROBLEMS_SHOWN} more")
    return "\n".join(entries)


def join_names(names: Iterable[str], most: int = 12) -> str:
    """Names joined by commas for a sentence, cut short when there are many."""
    names = list(names)
    text = ", ".join(names[:most])
    if len(names) > most:
        text += f" and {len(names) - most} more"
    return text


def format_count(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun, such as "1 item" or "2 items". An irregular plural can be given."""
    if number == 1:
        return f"{number} {noun}"
    plural = plural or f"{noun}s"
    return f"{number} {plural}"


def suggest_name(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name of which a word is a misspelling, or else "".

    The sentence starts with a space, so that it can be appended to a message.
    """
    name = find_intended_name(word, known)
    if name is None:
        return ""
    return f' Did you mean "{name}"?'


def find_intended_name(word: str, known: Iterable[str]) -> str | None:
    """The known name of which a word is most likely a misspelling, if there is one.

    A name that only looks alike would mislead. So would another number: T13 is no typo of T12.
    """
    word_spelling, word_numbers = _normalize_spelling(word)
    candidates = []
    for name in known:
        if name == word:
            continue
        name_spelling, name_numbers = _normalize_spelling(name)
        if word_numbers == name_numbers:
            typos = _count_typos(word_spelling.casefold(), name_spelling.casefold())
        elif word_numbers and name_numbers:
            continue
        else:  # Only one of the two has digits, which may be the typo.
            typos = _count_typos(word.casefold(), name.casefold())
        if typos is not None:
            candidates.append((typos, name))
    if not candidates:
        return None
    _, nearest = min(candidates)
    return nearest


def _normalize_spelling(word: str) -> tuple[str, list[str]]:
    """The word without separators and leading zeros, and the numbers that are in it."""
    spelling = _SEPARATOR_OR_LEADING_ZEROS.sub("", word)
    return spelling, re.findall(r"\d+", spelling)


def _count_typos(word: str, name: str) -> int | None:
    """The Damerau–Levenshtein distance, or None if it is large for words of this length."""
    for typos in range(_count_allowed_typos(word, name) + 1):
        if _is_within_edits(word, name, typos):
            return typos
    return None


def _count_allowed_typos(word: str, name: str) -> int:
    """The most edits by which two words may differ and still be taken for the same."""
    shorter, longer = sorted((len(word), len(name)))
    if shorter >= _LEAST_LETTERS_FOR_TWO_TYPOS and word[0] == name[0]:
        return 2
    if longer >= _LEAST_LETTERS_FOR_ONE_TYPO:
        return 1
    # In a word of three letters, another letter makes another word. One may only be left out,
    # added or moved.
    if longer == 3 and (shorter == 2 or set(word) == set(name)):
        return 1
    return 0


def _is_within_edits(word: str, name: str, edits: int) -> bool:
    """Whether so many edits can turn one word into the other.

    An edit changes, drops or adds a letter, or swaps two that are neighbours.
    """
    if word == name:
        return True
    if not edits:
        return False
    shorter = min(len(word), len(name))
    start = next((index for index in range(shorter) if word[index] != name[index]), shorter)
    word, name = word[start:], name[start:]
    # What is left of the two once the first letter is changed, dropped or added.
    remainders = [(word[1:], name[1:]), (word[1:], name), (word, name[1:])]
    is_swapped = word[:2] == name[:2][::-1]
    if is_swapped:
        remainders.append((word[2:], name[2:]))
    return any(_is_within_edits(*remainder, edits - 1) for remainder in remainders)
