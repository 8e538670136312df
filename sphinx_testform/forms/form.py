"""Assembled forms: which items, in which order, on which pages."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

from sphinx_testform.items.item import OPTION_LETTERS, Item

# With more forms and versions than this, a page sums them up and does not show each.
MOST_FORMS_SHOWN = 30


class Spot(NamedTuple):
    """A column of an item page, both counted from 1. Covers are not counted."""

    page: int
    column: int = 1


@dataclass(frozen=True)
class Placement:
    """An item on a form. `options` is the bank's letters in printed order, if shuffled.

    An item taller than a column starts at `spot`, and `continued` has its further pieces' spots.
    """

    id: str
    spot: Spot | None = None
    options: str | None = None
    continued: tuple[Spot, ...] = ()
    section: str | None = None

    @property
    def spots(self) -> tuple[Spot, ...]:
        return (self.spot, *self.continued) if self.spot else ()

    @property
    def page(self) -> int | None:
        return self.spot.page if self.spot else None

    def printed_key(self, item: Item) -> str:
        if self.options is None or not item.options:
            return item.key
        printed = zip(OPTION_LETTERS, self.options, strict=False)
        return "".join(letter for letter, original in printed if original in item.key)


@dataclass(frozen=True)
class Form:
    """Items in order. On paper, `stimuli` gives the spot of each piece of each stimulus.

    `headings` has the spot of each section's heading, unless that takes no lines.
    """

    name: str
    items: tuple[Placement, ...]
    stimuli: Mapping[str, tuple[Spot, ...]] = field(default_factory=dict)
    version_of: str | None = None
    headings: Mapping[str, Spot] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        return [placement.id for placement in self.items]

    @property
    def pages(self) -> int:
        return max((spot.page for placement in self.items for spot in placement.spots), default=0)

    @property
    def base_name(self) -> str:
        """The name under which the spec knows this form."""
        return self.version_of or self.name


@dataclass(frozen=True)
class Outcome:
    """What a goal reached, and the best that it is proven any form could reach."""

    goal: str
    value: float
    bound: float | None


@dataclass(frozen=True)
class Assembly:
    """All the forms of a test. `status` is `optimal` only with a proof."""

    status: Literal["optimal", "feasible"]
    objectives: tuple[Outcome, ...]
    forms: Mapping[str, Form]

    @property
    def base_forms(self) -> list[Form]:
        return [form for form in self.forms.values() if form.version_of is None]

    @property
    def item_ids(self) -> list[str]:
        return sorted({placement.id for form in self.forms.values() for placement in form.items})


def number_questions(
    sections: Iterable[str | None], first_numbers: Mapping[str, int | None]
) -> list[int]:
    """The printed number of each question of a form, given the name of each one's section.

    A section goes on from the last number before it, unless it has a first number of its own.
    """
    numbers: list[int] = []
    for section, members in groupby(sections):
        following = numbers[-1] + 1 if numbers else 1
        first = first_numbers.get(section or "") or following
        numbers += range(first, first + len(list(members)))
    return numbers
