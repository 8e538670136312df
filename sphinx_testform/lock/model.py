"""The lock's fields. A change here is a change to files that users keep for years."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from sphinx_testform.forms.form import Assembly, Form, Outcome, Placement, Spot
from sphinx_testform.forms.problem import Heights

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
    section: str | None = None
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
    """One unbreakable piece of a stimulus, or the heading of the section named by `id`."""

    id: str
    page: Positive
    column: Positive | None = None
    lines: Positive


class LockedForm(_LockModel):
    version_of: str | None = None
    items: list[LockedItem]
    stimuli: list[LockedPiece] = Field(default_factory=list)
    headings: list[LockedPiece] = Field(default_factory=list)


class LockedOutcome(_LockModel):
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
        page = getattr(self, "page", None)
        return page.get("columns", 1) if isinstance(page, dict) else 1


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
        forms = self.forms.values()
        names = {item.section for form in forms for item in form.items}
        usual = self.spec.page_columns
        others = [
            str(s.get("name")) for s in self.spec.sections if s.get("columns", usual) != usual
        ]
        headings = {each.id: each.lines for form in forms for each in form.headings}
        return replace(
            self._heights(names.difference(others)),
            headings={name: headings.get(name, 0) for name in sorted(filter(None, names))},
            sections={name: self._heights({name}) for name in others},
        )

    def _heights(self, sections: Collection[str | None]) -> Heights:
        items: dict[str, int] = {}
        stimuli: dict[str, tuple[int, ...]] = {}
        continued: dict[str, tuple[int, ...]] = {}
        for form in self.forms.values():
            wanted = [item for item in form.items if item.section in sections]
            continued |= {i.id: tuple(p.lines for p in i.continued) for i in wanted if i.continued}
            items |= {item.id: item.lines for item in wanted if item.lines}
            of_others = {
                self._stimulus_of(item) for item in form.items if item.section not in sections
            }
            stimuli |= {
                id_: tuple(piece.lines for piece in pieces)
                for id_, pieces in _pieces(form).items()
                if id_ not in of_others
            }
        return Heights(self.column_lines or 0, items, stimuli, continued)

    def _stimulus_of(self, item: LockedItem) -> str | None:
        return self.items.get(item.id, {}).get("stimulus")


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
            item.section,
        )
        for item in locked.items
    )
    stimuli = {
        id_: tuple(Spot(piece.page, piece.column or 1) for piece in pieces)
        for id_, pieces in _pieces(locked).items()
    }
    headings = {each.id: Spot(each.page, each.column or 1) for each in locked.headings}
    return Form(name, placements, stimuli, locked.version_of, headings)
