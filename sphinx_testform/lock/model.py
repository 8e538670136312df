"""The lock's fields. A change here is a change to files that users keep for years."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from sphinx_testform.forms import Assembly, Form, Outcome, Placement, Spot
from sphinx_testform.problem import Heights

NEWEST_FORMAT = 2
ATTRIBUTE_PREFIX = "column "

Record = dict[str, str]
Positive = Annotated[int, Field(ge=1, le=10**5)]


class _LockModel(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


class LockedContinuation(_LockModel):
    """A further piece of an item that is taller than a column."""

    page: Positive
    column: Positive | None = None
    lines: Positive


class LockedItem(_LockModel):
    """`key` and `part_keys` are after any shuffle, and in A, B, C whatever the labels."""

    id: str
    page: Positive | None = None
    column: Positive | None = None
    lines: Positive | None = None
    key: str | None = None
    part_keys: list[str] | None = None
    options: str | None = None
    continued: list[LockedContinuation] | None = None

    @property
    def shown_key(self) -> str:
        parts = "; ".join(key or "none" for key in self.part_keys or ())
        return self.key or parts or "none"


class LockedPiece(_LockModel):
    """One unbreakable piece of a stimulus."""

    id: str
    page: Positive
    column: Positive | None = None
    lines: Positive


class LockedForm(_LockModel):
    version_of: str | None = None
    items: list[LockedItem]
    stimuli: list[LockedPiece] = Field(default_factory=list)


class LockedOutcome(_LockModel):
    goal: str
    value: int | float
    bound: int | float | None


class SpecRecord(_LockModel):
    """The spec's fields as written, less those at their defaults."""

    model_config = ConfigDict(extra="allow")

    rules: list[dict[str, Any]] = Field(default_factory=list)
    objectives: list[dict[str, Any]] = Field(default_factory=list)


class Lock(_LockModel):
    format: int
    status: Literal["optimal", "feasible"]
    objectives: list[LockedOutcome]
    forms: dict[str, LockedForm]
    withdrawn: list[str] = Field(default_factory=list)
    column_lines: Positive | None = None
    layout: Record = Field(default_factory=dict)
    spec: SpecRecord = Field(default_factory=SpecRecord)
    items: dict[str, Record] = Field(default_factory=dict)
    stimuli: dict[str, Record] = Field(default_factory=dict)

    def assembly(self) -> Assembly:
        outcomes = tuple(Outcome(each.goal, each.value, each.bound) for each in self.objectives)
        forms = {name: _form(name, locked) for name, locked in self.forms.items()}
        return Assembly(self.status, outcomes, forms)

    def heights(self) -> Heights:
        """The heights at the time of locking. Empty for a computer form."""
        items: dict[str, int] = {}
        stimuli: dict[str, tuple[int, ...]] = {}
        continued: dict[str, tuple[int, ...]] = {}
        for form in self.forms.values():
            continued |= {
                item.id: tuple(piece.lines for piece in item.continued)
                for item in form.items
                if item.continued
            }
            items |= {item.id: item.lines for item in form.items if item.lines}
            stimuli |= {
                id_: tuple(piece.lines for piece in pieces) for id_, pieces in _pieces(form).items()
            }
        return Heights(self.column_lines or 0, items, stimuli, continued)


def _pieces(form: LockedForm) -> dict[str, list[LockedPiece]]:
    by_stimulus: dict[str, list[LockedPiece]] = {}
    for piece in form.stimuli:
        by_stimulus.setdefault(piece.id, []).append(piece)
    return by_stimulus


def _form(name: str, locked: LockedForm) -> Form:
    placements = tuple(
        Placement(
            item.id,
            Spot(item.page, item.column or 1) if item.page else None,
            item.options,
            tuple(Spot(piece.page, piece.column or 1) for piece in item.continued or ()),
        )
        for item in locked.items
    )
    stimuli = {
        id_: tuple(Spot(piece.page, piece.column or 1) for piece in pieces)
        for id_, pieces in _pieces(locked).items()
    }
    return Form(name, placements, stimuli, locked.version_of)
