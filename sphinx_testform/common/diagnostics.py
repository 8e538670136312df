"""Diagnostics: what is wrong or doubtful in a user's input, where, and of what kind."""

from dataclasses import dataclass
from enum import Enum

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names

# The number of this release, counted from the first. A lock records it, so that later releases
# can tell which of their warnings are new to it.
RELEASE = 3
_MOST_CASES_LISTED = 8


class Kind(Enum):
    """What a diagnostic is about. Code decides by the kind, and never by the wording.

    `category` is the name that users give in `suppress_warnings`, after `testform.`.
    `since` is the first release that warned of every such case. For forms that an earlier release
    locked, the diagnostic is only a note. So a new check needs a new kind, or a higher `since`.
    """

    category: str
    since: int

    def __new__(cls, category: str, since: int) -> "Kind":
        kind = object.__new__(cls)
        kind._value_ = len(cls.__members__)  # Kinds with the same two values stay distinct.
        kind.category, kind.since = category, since
        return kind

    # Input that cannot be used. This is the kind of a diagnostic that is raised.
    INVALID = "bank", 1
    # An unknown name in a TestDesign constraint, for which the text suggests another.
    MISSPELT_NAME = "bank", 1

    # Bank files
    GUESSED_ENCODING = "bank", 1
    UNREAD_TEXT = "bank", 1
    SIMILAR_IDS = "bank", 1
    DOUBTFUL_NUMBER = "bank", 1
    UNKNOWN_ENEMY = "bank", 1
    INCOMPLETE_ITEM = "bank", 1
    DAMAGED_TEXT = "bank", 1
    UNPRINTED_STIMULUS = "bank", 1
    GENERATED_IDS = "bank", 2
    GUESSED_KEY_STYLE = "bank", 2
    UNREAD_COLUMN = "bank", 2
    MISTYPED_WORD = "bank", 2
    SYMBOL_FONT = "bank", 2
    UNREAD_POINTS = "bank", 2
    STRAY_UNDERLINE = "bank", 2
    GRID_ON_SCREEN = "bank", 2
    DOUBTFUL_CALIBRATION = "bank", 3
    UNUSED_MARKING = "bank", 3
    BARRED_KEY = "bank", 3
    DOUBTFUL_KEY = "bank", 3
    OTHER_DECIMAL_MARK = "bank", 3

    # The spec
    DOUBTFUL_RULE = "spec", 1
    OUTGROWN_RULE = "spec", 1
    UNTRANSLATED_DIRECTIONS = "spec", 2
    REDEFINED_LABELS = "spec", 2
    DOUBTFUL_LIST = "spec", 3
    DOUBTFUL_MARKING = "spec", 3

    # Reasons to leave an item out of the selection
    UNUSABLE_ITEM = "left_out", 1
    WITHDRAWN = "left_out", 1
    NOT_IN_TWIN = "left_out", 2

    # Locked forms
    CHANGED = "changed", 1
    DOUBTFUL_SHUFFLE = "options", 1
    CITED_LETTERS = "options", 2
    LOPSIDED_KEY = "lopsided_key", 2
    UNPRINTABLE_RATIONALE = "rationale", 2
    SHRUNKEN_FIGURE = "figure", 2
    NO_ALT_TEXT = "alt_text", 2

    # What other commands than builds find. None of it is ever demoted to a note.
    DOUBTFUL_TYPE = "bank", 1
    DOUBTFUL_RESPONSES = "bank", 1


@dataclass(frozen=True, slots=True)
class Location:
    """A place in a user's file."""

    file: str
    number: int | None = None
    counted_in: str = "line"

    def __str__(self) -> str:
        return self.file if self.number is None else f"{self.file}, {self.counted_in} {self.number}"


@dataclass(unsafe_hash=True)
class Diagnostic(Exception):
    """One fault or doubt in a user's input. `text` gives the cause and what to do.

    Code that cannot go on raises it, often without knowing the file or the row. A caller that
    knows them catches it and adds them. It never reaches a user as an exception: faults are
    gathered into an `InputError`, and doubts are given to a reporter as warnings.
    """

    text: str
    kind: Kind = Kind.INVALID
    location: Location | str | None = None

    def __str__(self) -> str:
        return f"{self.location}: {self.text}" if self.location else self.text

    def at(self, location: Location | str) -> "Diagnostic":
        """This diagnostic under a wider location, such as the item that holds a faulty option."""
        return Diagnostic(str(self), self.kind, location)


class Findings:
    """The diagnostics of one job, gathered so that the user gets them all at once."""

    def __init__(self) -> None:
        self.problems: list[Diagnostic] = []
        self._cases_by_doubt: dict[tuple[Kind, str], list[str]] = {}

    def refuse(self, location: Location | str | None, problem: str) -> None:
        """Note a fault that keeps the input from being used."""
        self.problems.append(Diagnostic(problem, location=location))

    def warn(self, kind: Kind, doubt: str, case: str = "") -> None:
        """Note a doubt. Cases of the same doubt share one warning, which lists them."""
        cases = self._cases_by_doubt.setdefault((kind, doubt), [])
        if case:
            cases.append(case)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """One diagnostic for each doubt, in the order in which they were first noted."""
        return tuple(
            Diagnostic(
                f"{doubt}: {join_names(cases, _MOST_CASES_LISTED)}." if cases else doubt, kind
            )
            for (kind, doubt), cases in self._cases_by_doubt.items()
        )

    def raise_problems(self) -> None:
        """Raise one `InputError` that lists every fault, if there is any."""
        if self.problems:
            raise InputError(*dict.fromkeys(map(str, self.problems)))
