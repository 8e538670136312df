"""The sections of a form, and lengths that may be ranges."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PrivateAttr

from sphinx_testform.common import limits
from sphinx_testform.common.values import Row
from sphinx_testform.spec.field_types import Condition, SectionName, SpecModel
from sphinx_testform.spec.fields import Filter
from sphinx_testform.spec.marking import Marking

Length = Annotated[int, Field(ge=1, le=limits.FORM_LENGTH)]


def _check_range(bounds: Mapping[Any, int]) -> Mapping[Any, int]:
    if not bounds:
        raise ValueError("give min, max or both")
    low, high = get_length_bounds(bounds)
    if low > high:
        raise ValueError(f"min {low} is above max {high}")
    return bounds


LengthRange = Annotated[dict[Literal["min", "max"], Length], AfterValidator(_check_range)]


def get_length_bounds(length: int | Mapping[Any, Any] | None) -> tuple[int, int]:
    """Return the fewest and the most items that a length allows: a number, a range or `None`."""
    if isinstance(length, int):
        return length, length
    bounds = length or {}
    return bounds.get("min", 1), bounds.get("max", limits.FORM_LENGTH)


class DirectionsFile(SpecModel):
    """A file that holds a section's directions, in the bank's markup.

    Its path starts from the spec's folder.
    """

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
    choose: Length | None = None
    marking: Marking = Field(default_factory=Marking)

    _line: int | None = PrivateAttr(None)

    @property
    def line(self) -> int | None:
        """The line on which the section starts, if the spec came from a file."""
        return self._line

    @property
    def filter(self) -> Filter:
        """The section's `where` as a clause, so that it is checked against the bank."""
        return Filter.from_condition(self.where, self.line)

    def matches(self, row: Row) -> bool:
        """Whether the item with this row may stand in the section."""
        return self.where is None or self.where.holds(row)

    @property
    def heading(self) -> str:
        """The section's title as printed, which is its name unless a title is given."""
        return self.name if self.title is None else self.title

    @property
    def label(self) -> str:
        """How messages refer to the section: by its name and its line."""
        if self.line:
            return f"section {self.name} (line {self.line})"
        return f"section {self.name}"
