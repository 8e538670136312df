"""The item bank: items and stimuli by id, and the rows that rules see of them."""

from collections.abc import Callable, Collection, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.lists import ListCell
from sphinx_testform.common.values import Row, Value
from sphinx_testform.items.conventions import NO_CONVENTIONS, TextConventions
from sphinx_testform.items.guesses import BankGuesses
from sphinx_testform.items.item import Item, Stimulus

# The language that the texts of a bank are written in.
Markup = Literal["text", "markdown", "rst"]
# What a row describes.
Unit = Literal["item", "stimulus"]

# The column that gives the place of each item in the bank's files.
BANK_ORDER = "bank_order"
# An item's row has its stimulus's columns under this prefix, as in `stimulus.topic`.
STIMULUS_PREFIX = "stimulus."


@dataclass(frozen=True)
class Calibration:
    """What a bank's IRT parameters were converted from. It matters only to a spec that uses IRT.

    `columns` were read under another program's header or in its form. Those among them that imply
    D = 1 are the `logistic_columns`. `doubts` name the columns that could not be read for sure.
    `possible_slopes` are the other columns that could be the slopes of items that have none.
    `unread_columns` are the decimals in a calibration file that nothing accounts for.
    """

    columns: tuple[str, ...] = ()
    logistic_columns: tuple[str, ...] = ()
    doubts: tuple[Diagnostic, ...] = ()
    possible_slopes: tuple[str, ...] = ()
    unread_columns: tuple[str, ...] = ()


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
    # Columns such as `response_type` that are mere attributes because of a likely typo.
    mistyped_columns: frozenset[str] = frozenset()
    calibration: Calibration = Calibration()

    def __post_init__(self) -> None:
        object.__setattr__(self, "items", {id_: self.items[id_] for id_ in sorted(self.items)})
        object.__setattr__(self, "stimuli", dict(sorted(self.stimuli.items())))

    def __repr__(self) -> str:
        return f"<Bank of {len(self.items)} items and {len(self.stimuli)} stimuli>"

    def rows(self, unit: Unit = "item") -> Mapping[str, Row]:
        """What expressions see of each item or stimulus, by id. An empty cell is absent."""
        return self._item_rows if unit == "item" else self._stimulus_rows

    def columns(self, unit: Unit = "item") -> frozenset[str]:
        """The names of the columns that expressions may use for items or for stimuli."""
        if unit == "item":
            return self._item_columns | self.stimulus_attributes
        return self._item_columns.union(*self._stimulus_rows.values())

    def has_lists(self, column: str, unit: Unit = "item") -> bool:
        """Whether a column's cells are lists. Either all of its filled cells are, or none is."""
        cells = (row[column] for row in self.rows(unit).values() if column in row)
        return isinstance(next(cells, None), ListCell)

    def with_converted_cells(
        self, columns: Collection[str], convert: Callable[[Value], Value]
    ) -> "Bank":
        """The bank with a function applied to the filled cells of some columns."""

        def convert_row(row: Row) -> Row:
            cells = {**row, **{name: convert(row[name]) for name in columns if name in row}}
            return {name: cell for name, cell in cells.items() if cell is not None}

        items = {id_: replace(i, cells=convert_row(i.cells)) for id_, i in self.items.items()}
        stimuli = {id_: replace(s, cells=convert_row(s.cells)) for id_, s in self.stimuli.items()}
        return replace(self, items=items, stimuli=stimuli)

    def with_bank_order(self) -> "Bank":
        """The bank with a column of each item's place in the files, unless it has one already.

        A stimulus takes the place of its first item. Only a spec that asks for the column gets it,
        so that row order reaches no other.
        """
        if BANK_ORDER in self.columns():
            return self
        items = {}
        for id_, item in self.items.items():
            items[id_] = replace(item, cells={**item.cells, BANK_ORDER: float(item.bank_order)})
        stimuli = dict(self.stimuli)
        for id_, item_ids in self.sets.items():
            first_place = min(self.items[item_id].bank_order for item_id in item_ids)
            cells = {**stimuli[id_].cells, BANK_ORDER: float(first_place)}
            stimuli[id_] = replace(stimuli[id_], cells=cells)
        return replace(self, items=items, stimuli=stimuli)

    def with_guesses(
        self,
        items: Mapping[str, Item],
        stimuli: Mapping[str, Stimulus],
        guesses: BankGuesses | None,
    ) -> "Bank":
        """The bank with recorded guesses, and with some items and stimuli as those have them.

        Their ids and cells must be the same. So this keeps the rows, which are slow to make.
        """
        bank = copy(self)
        vars(bank).pop("guesses", None)
        vars(bank).update(
            items={**self.items, **items},
            stimuli={**self.stimuli, **stimuli},
            recorded_guesses=guesses,
        )
        return bank

    @cached_property
    def has_item_text(self) -> bool:
        """Whether any item has text."""
        return any(item.has_text for item in self.items.values())

    @cached_property
    def guesses(self) -> BankGuesses:
        """The guesses about the whole bank: those that a lock recorded, or else its items' own."""
        return self.recorded_guesses or BankGuesses.from_items(self.items.values())

    @cached_property
    def stimulus_attributes(self) -> frozenset[str]:
        """The columns of an item's row that come from its stimulus."""
        prefixed = {STIMULUS_PREFIX + name for name in self._stimulus_columns}
        unprefixed = self._stimulus_columns - self._item_columns
        return frozenset({"stimulus"} | prefixed | unprefixed)

    @cached_property
    def sets(self) -> Mapping[str, tuple[str, ...]]:
        """The ids of each stimulus's items. A stimulus with no items is not listed."""
        item_ids: dict[str, list[str]] = {}
        for item in self.items.values():
            if item.stimulus is not None:
                item_ids.setdefault(item.stimulus, []).append(item.id)
        return {stimulus: tuple(ids) for stimulus, ids in sorted(item_ids.items())}

    @cached_property
    def _item_columns(self) -> frozenset[str]:
        """The columns that items have themselves, filled or not."""
        return self.empty_columns.union(*(item.cells for item in self.items.values()))

    @cached_property
    def _stimulus_columns(self) -> frozenset[str]:
        """The columns that any stimulus fills itself."""
        return frozenset().union(*(stimulus.cells for stimulus in self.stimuli.values()))

    @cached_property
    def _item_rows(self) -> dict[str, Row]:
        """The cells of each item, with those of its stimulus.

        A stimulus's cell goes by its prefixed name, and by its plain name unless items have a
        column of that name.
        """
        rows = {item.id: item.cells for item in self.items.values()}
        for stimulus_id, item_ids in self.sets.items():
            cells = self.stimuli[stimulus_id].cells
            inherited = {STIMULUS_PREFIX + name: value for name, value in cells.items()}
            for name, value in cells.items():
                if name not in self._item_columns:
                    inherited[name] = value
            for item_id in item_ids:
                rows[item_id] = {**inherited, **rows[item_id]}
        return rows

    @cached_property
    def _stimulus_rows(self) -> dict[str, Row]:
        """The cells of each stimulus that has items, by their plain and their prefixed names.

        In a column that stimuli lack, a stimulus takes the value on which all its items agree.
        """
        rows: dict[str, Row] = {}
        for stimulus_id, item_ids in self.sets.items():
            row = self._find_shared_cells(item_ids)
            for name, value in self.stimuli[stimulus_id].cells.items():
                row[name] = value
                row[STIMULUS_PREFIX + name] = value
            rows[stimulus_id] = row | {"id": stimulus_id, "stimulus": stimulus_id}
        return rows

    def _find_shared_cells(self, item_ids: tuple[str, ...]) -> dict[str, Value]:
        """The cells on which all these items agree, in the columns that stimuli lack."""
        first_row, *later_rows = (self.items[item_id].cells for item_id in item_ids)
        shared_cells = {}
        for name, value in first_row.items():
            if name in self._stimulus_columns:
                continue
            if all(row.get(name) == value for row in later_rows):
                shared_cells[name] = value
        return shared_cells
