"""The assembly problem: all that forms are assembled from and verified against."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.schema import Spec

# The reason for leaving out an item that was pulled on purpose.
WITHDRAWN = Diagnostic("it was withdrawn with testform replace", Kind.WITHDRAWN)


@dataclass(frozen=True)
class Heights:
    """Printed heights in whole lines, the space after each block included.

    A stimulus is a run of pieces that cannot be split: none if it prints nothing, several if it
    is taller than a column. An item that tall has its first piece in `items`, and the others in
    `continued`. No piece is taller than `column_lines`.

    `headings` are by section. A section with other columns than the page's has its items and
    stimuli in `sections`, and may not have an item that is missing there.
    """

    column_lines: int
    items: Mapping[str, int]
    stimuli: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    continued: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    headings: Mapping[str, int] = field(default_factory=dict)
    sections: Mapping[str, "Heights"] = field(default_factory=dict)

    def of(self, section: str | None) -> "Heights":
        """The heights at the column width of the section with this name."""
        return self.sections.get(section or "", self)

    def pieces(self, item_id: str) -> tuple[int, ...]:
        """The height of each piece of an item. Most items have only one."""
        return (self.items[item_id], *self.continued.get(item_id, ()))


@dataclass(frozen=True)
class Problem:
    """A bank, a spec and, for a test on paper, the heights of the items.

    `left_out` gives the reason for each item that may not be chosen. Every other item has what the
    spec's rules and goals need and, on paper, a height.
    """

    bank: Bank
    spec: Spec
    heights: Heights | None = None
    left_out: Mapping[str, Diagnostic] = field(default_factory=dict)
