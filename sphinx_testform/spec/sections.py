"""The sections of a form, and lengths that may be ranges."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PrivateAttr

from sphinx_testform.common import limits
from sphinx_testform.common.values import Row
from sphinx_testform.spec.fields import Condition, Filter, SectionName, SpecModel

Length = Annotated[int, Field(ge=1, le=limits.FORM_LENGTH)]


def _checked_range(given: Mapping[Any, int]) -> Mapping[Any, int]:
    if not given:
        raise ValueError("give min, max or both")
    if given.get("min", 1) > given.get("max", limits.FORM_LENGTH):
        raise ValueError(f"min {given['min']} is above max {given['max']}")
    return given


LengthRange = Annotated[dict[Literal["min", "max"], Length], AfterValidator(_checked_range)]


def length_bounds(length: int | Mapping[Any, Any] | None) -> tuple[int, int]:
    if isinstance(length, int):
        return length, length
    return (length or {}).get("min", 1), (length or {}).get("max", limits.FORM_LENGTH)


class DirectionsFile(SpecModel):
    """A file in the bank's markup, from the spec's folder."""

    file: str


class Section(SpecModel):
    """A part of every form, with its own items, heading, numbering and time."""

    name: SectionName
    title: str | None = None
    where: Condition | None = None
    length: Length | LengthRange | None = None
    directions: str | DirectionsFile = ""
    start: Literal["page", "continue", "column", "right-page"] = "page"
    stop: bool = False
    minutes: Annotated[float, Field(gt=0, le=10**4)] | None = None
    first_number: Annotated[int, Field(ge=1, le=10**5)] | None = None
    columns: Annotated[int, Field(ge=1, le=2)] | None = None
    lines: Annotated[int, Field(ge=0, le=1000)] | None = None

    _line: int | None = PrivateAttr(None)

    @property
    def line(self) -> int | None:
        return self._line

    @property
    def filter(self) -> Filter:
        return Filter.on_line(self.where, self.line)

    def matches(self, row: Row) -> bool:
        """Whether the item with this row may stand here."""
        return self.where is None or self.where.holds(row)

    @property
    def heading(self) -> str:
        """The title as printed."""
        return self.name if self.title is None else self.title

    @property
    def label(self) -> str:
        return f"section {self.name}" + (f" (line {self.line})" if self.line else "")
