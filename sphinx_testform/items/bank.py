"""The item bank: items and stimuli by id, and the rows that rules see of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.values import Row, Value
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions
from sphinx_testform.items.guesses import BankGuesses
from sphinx_testform.items.item import Item, Stimulus

Markup = Literal["text", "markdown", "rst"]
Unit = Literal["item", "stimulus"]

BANK_ORDER = "bank_order"
STIMULUS_PREFIX = "stimulus."


@dataclass(frozen=True)
class Bank:
    """Items and stimuli by id, sorted by id so that row order never reaches a form.

    Every stimulus that an item names is in `stimuli`. `empty_columns` are item headers with no
    filled cell. Images may lie under an item's own folder or under `project`.
    """

    items: Mapping[str, Item]
    stimuli: Mapping[str, Stimulus] = field(default_factory=dict)
    markup: Markup = "text"
    project: Path | None = None
    empty_columns: frozenset[str] = frozenset()
    warnings: tuple[Diagnostic, ...] = ()
    conventions: TextConventions = NO_CONVENTIONS
    recorded_guesses: BankGuesses | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "items", dict(sorted(self.items.items())))
        object.__setattr__(self, "stimuli", dict(sorted(self.stimuli.items())))

    def __repr__(self) -> str:
        return f"<Bank of {len(self.items)} items and {len(self.stimuli)} stimuli>"

    def rows(self, unit: Unit = "item") -> Mapping[str, Row]:
        """What expressions see of each item or stimulus, by id. An empty cell is absent."""
        return self._item_rows if unit == "item" else self._stimulus_rows

    def columns(self, unit: Unit = "item") -> frozenset[str]:
        if unit == "item":
            return self._item_columns | self.stimulus_attributes
        return self._item_columns.union(*self._stimulus_rows.values())

    def with_bank_order(self) -> "Bank":
        """With a column of each item's place in the files, unless the bank has its own.

        Only a spec that asks for it gets it, so that row order reaches no other.
        """
        if BANK_ORDER in self.columns():
            return self
        items = {
            id_: replace(item, cells={**item.cells, BANK_ORDER: float(item.bank_order)})
            for id_, item in self.items.items()
        }
        stimuli = dict(self.stimuli)
        for id_, members in self.sets.items():
            first = float(min(self.items[member].bank_order for member in members))
            stimuli[id_] = replace(stimuli[id_], cells={**stimuli[id_].cells, BANK_ORDER: first})
        return replace(self, items=items, stimuli=stimuli)

    @cached_property
    def guesses(self) -> BankGuesses:
        """What a lock has recorded of the bank as a whole, or else what its items suggest."""
        return self.recorded_guesses or BankGuesses.from_items(self.items.values())

    @cached_property
    def stimulus_attributes(self) -> frozenset[str]:
        """The columns of an item's row that come from its stimulus."""
        prefixed = {STIMULUS_PREFIX + name for name in self._stimulus_columns}
        return frozenset({"stimulus"} | prefixed | (self._stimulus_columns - self._item_columns))

    @cached_property
    def sets(self) -> Mapping[str, tuple[str, ...]]:
        """The ids of each stimulus's items. A stimulus with no items is not listed."""
        members: dict[str, list[str]] = {}
        for item in self.items.values():
            if item.stimulus is not None:
                members.setdefault(item.stimulus, []).append(item.id)
        return {stimulus: tuple(ids) for stimulus, ids in sorted(members.items())}

    @cached_property
    def _item_columns(self) -> frozenset[str]:
        return self.empty_columns.union(*(item.cells for item in self.items.values()))

    @cached_property
    def _stimulus_columns(self) -> frozenset[str]:
        return frozenset().union(*(stimulus.cells for stimulus in self.stimuli.values()))

    @cached_property
    def _item_rows(self) -> dict[str, Row]:
        rows = {item.id: item.cells for item in self.items.values()}
        for stimulus, ids in self.sets.items():
            cells = self.stimuli[stimulus].cells
            lent = {STIMULUS_PREFIX + name: value for name, value in cells.items()}
            lent |= {name: value for name, value in cells.items() if name not in self._item_columns}
            for item_id in ids:
                rows[item_id] = {**lent, **rows[item_id]}
        return rows

    @cached_property
    def _stimulus_rows(self) -> dict[str, Row]:
        """A stimulus that lacks a column takes the value on which all its items agree."""
        rows: dict[str, Row] = {}
        for stimulus, ids in self.sets.items():
            first, *others = (self.items[item_id].cells for item_id in ids)
            row: dict[str, Value] = {
                name: value
                for name, value in first.items()
                if name not in self._stimulus_columns
                and all(other.get(name) == value for other in others)
            }
            for name, value in self.stimuli[stimulus].cells.items():
                row[name] = row[STIMULUS_PREFIX + name] = value
            rows[stimulus] = row | {"id": stimulus, "stimulus": stimulus}
        return rows
