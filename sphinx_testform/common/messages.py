"""Pieces of messages: lists, counts, quotations and suggestions."""

import re
from collections.abc import Iterable, Sequence

MOST_PROBLEMS_SHOWN = 100
_QUOTED_CHARACTERS = 40


def shortened(text: str) -> str:
    """A user's text, short enough for a one-line message."""
    line = " ".join(text.split())
    return line if len(line) <= _QUOTED_CHARACTERS else f"{line[:_QUOTED_CHARACTERS]}…"


def quoted(text: str) -> str:
    return f'"{shortened(text)}"'


def in_spec(setting: str) -> str:
    return f'"bank: {{{setting}}}" in the spec'


def bullets(lines: Sequence[str]) -> str:
    shown = [f"  - {line}" for line in lines[:MOST_PROBLEMS_SHOWN]]
    if len(lines) > MOST_PROBLEMS_SHOWN:
        shown.append(f"  and {len(lines) - MOST_PROBLEMS_SHOWN} more")
    return "\n".join(shown)


def listing(names: Iterable[str], most: int = 12) -> str:
    """Names joined for a sentence, cut short when there are many."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word of which this is a misspelling, if there is one.

    A word that only looks alike would mislead. So would another number: T13 is no typo of T12.
    """
    letters, numbers = _spelling(word)
    near = []
    for name in known:
        other_letters, other_numbers = _spelling(name)
        if name != word and (numbers == other_numbers or not numbers or not other_numbers):
            ours, theirs = (word, name) if numbers != other_numbers else (letters, other_letters)
            if (typos := _typos(ours.casefold(), theirs.casefold())) is not None:
                near.append((typos, name))
    return f' Did you mean "{min(near)[1]}"?' if near else ""


def _spelling(word: str) -> tuple[str, list[str]]:
    """Without separators and leading zeros; and its numbers."""
    bare = re.sub(r"[\s_.-]|(?<!\d)0+(?=\d)", "", word)
    return bare, re.findall(r"\d+", bare)


def _typos(word: str, name: str) -> int | None:
    """The Damerau–Levenshtein distance, if it is small for words of this length."""
    shorter, longer = sorted((len(word), len(name)))
    if shorter >= 6 and word[0] == name[0]:
        most = 2
    else:  # In a word of three letters, another letter makes another word.
        most = int(longer >= 4 or (longer == 3 and (shorter == 2 or set(word) == set(name))))
    return next((typos for typos in range(most + 1) if _is_within(word, name, typos)), None)


def _is_within(word: str, name: str, edits: int) -> bool:
    if word == name or not edits:
        return word == name
    shorter = min(len(word), len(name))
    same = next((index for index in range(shorter) if word[index] != name[index]), shorter)
    word, name = word[same:], name[same:]
    rests = [(word[1:], name[1:]), (word[1:], name), (word, name[1:])]
    if word[:2] == name[1::-1]:
        rests.append((word[2:], name[2:]))
    return any(_is_within(*rest, edits - 1) for rest in rests)
