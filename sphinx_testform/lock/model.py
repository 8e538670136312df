"""The fields of a lock file. A change here is a change to files that users keep for years."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from sphinx_testform.forms.form import Assembly, Form, Outcome, Placement, Spot
from sphinx_testform.forms.problem import Heights

NEWEST_FORMAT = 3
FIRST_RELEASE = 1

# What a lock says of one item, one stimulus or the layout: short texts and hashes, by name.
Record = dict[str, str]
# The starts of some of those names.
ATTRIBUTE_PREFIX = "column "
PART_PREFIX = "part "
FIXED_PAGE_PREFIX = "fixed page "
DIRECTIONS_PREFIX = "directions of section "
# The names of the two hashes of the instructions.
INSTRUCTIONS = "instructions"
INSTRUCTIONS_IN_FULL = "instructions in full"
# An item's `response_type` is recorded under this name where its other fields imply the same.
DECLARED_TYPE = "declared type"
# The entries of a record that hold our guesses.
IGNORED_WORDS = "ignored"
COUNTED_KEY = "counted_key"
GUESS_ENTRIES = ("stock_options", "detects_lists", IGNORED_WORDS, COUNTED_KEY)

Positive = Annotated[int, Field(ge=1, le=10**5)]
# Later digits depend on the machine's arithmetic.
_DECIMALS = 6
# A goal's value has not changed if it is this near to what a lock holds.
VALUE_TOLERANCE = 1e-5


def simplify_number(number: float) -> int | float:
    """A whole number as an `int`, so that a lock has 2 and not 2.0."""
    return int(number) if number == int(number) else number


def round_number(number: float) -> int | float:
    """A computed number as a lock holds it."""
    return simplify_number(round(float(number), _DECIMALS))


class _LockModel(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


class LockedContinuation(_LockModel):
    """A further piece of an item that is taller than a column."""

    page: Positive
    column: Positive | None = None
    lines: Positive


class LockedItem(_LockModel):
    """An item at its place on a form.

    `key` and `part_keys` are after any shuffle, and in A, B, C whatever the labels.
    """

    id: str
    section: str | None = None
    page: Positive | None = None
    column: Positive | None = None
    lines: Positive | None = None
    key: str | None = None
    part_keys: list[str] | None = None
    options: Annotated[str, Field(pattern="^[A-J]{1,10}$")] | None = None
    continued: list[LockedContinuation] | None = None

    @property
    def shown_key(self) -> str:
        """Its key, or the keys of its parts, for a message."""
        of_parts = "; ".join(key or "none" for key in self.part_keys or ())
        return self.key or of_parts or "none"

    def to_placement(self) -> Placement:
        """The same place, as assembly and the outputs know it."""
        spot = Spot(self.page, self.column or 1) if self.page else None
        continued = tuple(Spot(piece.page, piece.column or 1) for piece in self.continued or ())
        return Placement(self.id, spot, self.options, continued, self.section)


class LockedPiece(_LockModel):
    """One unbreakable piece of a stimulus, or the heading of the section that `id` names."""

    id: str
    page: Positive
    column: Positive | None = None
    lines: Positive

    @property
    def spot(self) -> Spot:
        """The column that it stands in."""
        return Spot(self.page, self.column or 1)


class LockedForm(_LockModel):
    """One form or version. Its `seal` is a hash that shows whether it was edited in the lock."""

    version_of: str | None = None
    items: list[LockedItem]
    stimuli: list[LockedPiece] = Field(default_factory=list)
    headings: list[LockedPiece] = Field(default_factory=list)
    seal: str | None = None

    @property
    def pieces_by_stimulus(self) -> dict[str, list[LockedPiece]]:
        """The pieces of each stimulus, in order."""
        pieces: dict[str, list[LockedPiece]] = {}
        for piece in self.stimuli:
            pieces.setdefault(piece.id, []).append(piece)
        return pieces

    def to_form(self, name: str) -> Form:
        """The same form, as assembly and the outputs know it."""
        placements = tuple(item.to_placement() for item in self.items)
        stimuli = {
            id_: tuple(piece.spot for piece in pieces)
            for id_, pieces in self.pieces_by_stimulus.items()
        }
        headings = {heading.id: heading.spot for heading in self.headings}
        return Form(name, placements, stimuli, self.version_of, headings)


class LockedOutcome(_LockModel):
    """The value that a goal reached, and its proven bound."""

    goal: str
    value: int | float
    bound: int | float | None


class SpecRecord(_LockModel):
    """The spec's fields as written, less those at their defaults."""

    model_config = ConfigDict(extra="allow")

    sections: list[dict[str, Any]] = Field(default_factory=list)
    rules: list[dict[str, Any]] = Field(default_factory=list)
    objectives: list[dict[str, Any]] = Field(default_factory=list)

    @property
    def page_columns(self) -> object:
        """The usual number of columns on a page."""
        page = getattr(self, "page", None)
        return page.get("columns", 1) if isinstance(page, dict) else 1


class Lock(_LockModel):
    """A whole lock file. docs/lock-format.md describes each field."""

    format: int
    release: Positive | None = None
    status: Literal["optimal", "feasible"]
    objectives: list[LockedOutcome]
    forms: dict[str, LockedForm]
    withdrawn: list[str] = Field(default_factory=list)
    column_lines: Positive | None = None
    guesses: dict[str, bool | int] = Field(default_factory=dict)
    layout: Record = Field(default_factory=dict)
    spec: SpecRecord = Field(default_factory=SpecRecord)
    targets: dict[str, list[float]] = Field(default_factory=dict)
    items: dict[str, Record] = Field(default_factory=dict)
    stimuli: dict[str, Record] = Field(default_factory=dict)

    @property
    def chosen_by(self) -> int:
        """The number of the earliest release that can have chosen these forms or their edits.

        Formats 1 and 2 do not record it, and each came with the release of the same number.
        """
        return self.release or self.format

    def assembly(self) -> Assembly:
        """The forms, with their status and goals."""
        outcomes = tuple(Outcome(goal.goal, goal.value, goal.bound) for goal in self.objectives)
        forms = {name: form.to_form(name) for name, form in self.forms.items()}
        return Assembly(self.status, outcomes, forms)

    def heights(self) -> Heights:
        """The heights at the time of locking. They are empty for a computer form."""
        forms = self.forms.values()
        sections = {item.section for form in forms for item in form.items}
        usual_columns = self.spec.page_columns
        with_own_columns = [
            str(section.get("name"))
            for section in self.spec.sections
            if section.get("columns", usual_columns) != usual_columns
        ]
        headings = {heading.id: heading.lines for form in forms for heading in form.headings}
        return replace(
            self._gather_heights(sections.difference(with_own_columns)),
            headings={name: headings.get(name, 0) for name in sorted(filter(None, sections))},
            sections={name: self._gather_heights({name}) for name in with_own_columns},
        )

    def _gather_heights(self, sections: Collection[str | None]) -> Heights:
        """The heights of the items and stimuli that stand in these sections."""
        items: dict[str, int] = {}
        stimuli: dict[str, tuple[int, ...]] = {}
        continued: dict[str, tuple[int, ...]] = {}
        for form in self.forms.values():
            stimuli_elsewhere = set()
            for item in form.items:
                if item.section not in sections:
                    stimuli_elsewhere.add(self.items.get(item.id, {}).get("stimulus"))
                    continue
                if item.lines:
                    items[item.id] = item.lines
                if item.continued:
                    continued[item.id] = tuple(piece.lines for piece in item.continued)
            for id_, pieces in form.pieces_by_stimulus.items():
                if id_ not in stimuli_elsewhere:
                    stimuli[id_] = tuple(piece.lines for piece in pieces)
        return Heights(self.column_lines or 0, items, stimuli, continued)
