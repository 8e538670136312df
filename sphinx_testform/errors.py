"""The errors that users see. Each carries a finished message and the command's exit status."""

import difflib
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
    """A sentence that offers the nearest known word, or nothing when none is near."""
    by_folded = {name.casefold(): name for name in sorted(known)}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""
