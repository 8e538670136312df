"""Assembled forms: which items, in which order, on which pages."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS

# With more forms and versions than this, a page sums them up and does not show each.
MOST_FORMS_SHOWN = 30


class Spot(NamedTuple):
    """A column of an item page.

    The page and the column are both counted from 1. Covers are not counted.
    """

    page: int
    column: int = 1


@dataclass(frozen=True)
class Placement:
    """An item at its place on a form.

    `options` holds the bank's letters in printed order, if they are shuffled. An item that is
    taller than a column starts at `spot`, and `continued` has the spots of its further pieces.
    """

    id: str
    spot: Spot | None = None
    options: str | None = None
    continued: tuple[Spot, ...] = ()
    section: str | None = None

    @property
    def spots(self) -> tuple[Spot, ...]:
        """The spot of each of its pieces. There are none unless the form is on paper."""
        return (self.spot, *self.continued) if self.spot else ()

    @property
    def page(self) -> int | None:
        """The page on which it starts, or None unless the form is on paper."""
        return self.spot.page if self.spot else None

    def key_for_rules(self, item: Item) -> str:
        """The `key` that the spec's rules see: the letters at which the picked options stand.

        Any other key is the bank's. Assembly and the verifier use this, and need no question.
        """
        selected = item.selected_letters
        if self.options is None or not selected:
            return item.key_for_rules
        letter_pairs = zip(OPTION_LETTERS, self.options, strict=False)
        return "".join(printed for printed, in_bank in letter_pairs if in_bank in selected)


@dataclass(frozen=True)
class Form:
    """One form or version of a test: its items in order and, on paper, where everything stands.

    `stimuli` gives the spot of each piece of each stimulus. `headings` has the spot of each
    section's heading, unless that heading takes no lines.
    """

    name: str
    items: tuple[Placement, ...]
    stimuli: Mapping[str, tuple[Spot, ...]] = field(default_factory=dict)
    version_of: str | None = None
    headings: Mapping[str, Spot] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        """The ids of its items, in order."""
        return [placement.id for placement in self.items]

    @property
    def pages(self) -> int:
        """The number of its item pages, which is 0 unless it is on paper."""
        return max((spot.page for placement in self.items for spot in placement.spots), default=0)

    @property
    def base_name(self) -> str:
        """The name under which the spec knows this form."""
        return self.version_of or self.name


@dataclass(frozen=True)
class Outcome:
    """The value that a goal reached, and the proven bound on what any form could reach."""

    goal: str
    value: float
    bound: float | None


@dataclass(frozen=True)
class Assembly:
    """All the forms and versions of a test, with what they reached on its goals.

    `status` is `optimal` only if that is proven.
    """

    status: Literal["optimal", "feasible"]
    objectives: tuple[Outcome, ...]
    forms: Mapping[str, Form]

    @property
    def base_forms(self) -> list[Form]:
        """The forms that the spec lists, without their further versions."""
        return [form for form in self.forms.values() if form.version_of is None]

    @property
    def option_orders(self) -> dict[str, set[str]]:
        """For each item that is shuffled on some form, the orders that its options have."""
        orders: dict[str, set[str]] = {}
        for form in self.forms.values():
            for placement in form.items:
                if placement.options:
                    orders.setdefault(placement.id, set()).add(placement.options)
        return orders

    @property
    def item_ids(self) -> list[str]:
        """The sorted ids of the items that are on any form."""
        return sorted({placement.id for form in self.forms.values() for placement in form.items})


def number_questions(
    sections: Iterable[str | None], first_numbers: Mapping[str, int | None]
) -> list[int]:
    """The printed number of each question of a form, given the name of each one's section.

    A section goes on from the last number before it, unless it has a first number of its own.
    """
    numbers: list[int] = []
    for section, questions in groupby(sections):
        next_number = numbers[-1] + 1 if numbers else 1
        first_number = first_numbers.get(section or "") or next_number
        question_count = len(list(questions))
        numbers += range(first_number, first_number + question_count)
    return numbers
