"""The errors that users see. Each carries a finished message and the command's exit status."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 100


@dataclass(frozen=True, slots=True)
class Location:
    """A place in a user's file."""

    file: str
    number: int | None = None
    counted_in: str = "line"

    def __str__(self) -> str:
        return self.file if self.number is None else f"{self.file}, {self.counted_in} {self.number}"


class TestformError(Exception):
    """Base of every error that is the user's to mend, shown without a traceback."""

    __test__ = False  # Keeps pytest from collecting it in users' test modules.
    exit_status = 2


class InputError(TestformError):
    """A bank, spec, lock or option is wrong, or a needed program is missing."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return f"{len(self.problems)} problems:\n{bullets(self.problems)}"


class InfeasibleError(TestformError):
    """It is proven that no form meets the spec."""

    exit_status = 1


class CheckError(TestformError):
    """A form fails a check: against its spec, its lock or its printed pages."""

    exit_status = 1


class TimeLimitError(TestformError):
    """Time ran out before any form was found. One may still exist."""

    exit_status = 3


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
