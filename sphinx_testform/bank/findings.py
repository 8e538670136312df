"""Collects all that is wrong or doubtful in a bank, so that it is reported at once."""

from sphinx_testform.errors import InputError, Location, listing

_QUOTED_CHARACTERS = 40


class Fault(Exception):
    """Something wrong with one row. Whoever catches it knows the row, and names it."""


class Findings:
    def __init__(self) -> None:
        self.problems: list[str] = []
        self._doubts: dict[str, list[str]] = {}

    def refuse(self, where: Location | str, problem: str) -> None:
        self.problems.append(f"{where}: {problem}")

    def warn(self, doubt: str, case: str) -> None:
        """Cases of the same doubt share one warning."""
        self._doubts.setdefault(doubt, []).append(case)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(f"{doubt}: {listing(cases, most=8)}." for doubt, cases in self._doubts.items())

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))


def shortened(text: str) -> str:
    """A user's text, short enough for a one-line message."""
    line = " ".join(text.split())
    return line if len(line) <= _QUOTED_CHARACTERS else f"{line[:_QUOTED_CHARACTERS]}…"


def quoted(text: str) -> str:
    return f'"{shortened(text)}"'


def in_spec(setting: str) -> str:
    return f'"bank: {{{setting}}}" in the spec'
