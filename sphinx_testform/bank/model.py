"""What a bank holds once it is read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from sphinx_testform.bank.conventions import NO_CONVENTIONS, TextConventions
from sphinx_testform.bank.open_keys import NumberKey, number_keys, short_keys
from sphinx_testform.bank.values import Row, Value, given_points
from sphinx_testform.errors import Location

Markup = Literal["text", "markdown", "rst"]
Unit = Literal["item", "stimulus"]
IrtModel = Literal["1PL", "2PL", "3PL", "4PL", "PC", "GPC", "GR"]
ResponseType = Literal["choice", "multiple", "number", "short", "written", "match", "gaps"]
AnswerSpace = Literal["lines", "blank", "grid"]
Numbering = Literal["lines", "paragraphs"]

OPTION_LETTERS = "ABCDEFGHIJ"
BANK_ORDER = "bank_order"
STIMULUS_PREFIX = "stimulus."
# A gap in the stem of a `gaps` item, as typed or with Markdown's escapes.
BLANK = re.compile(r"(?:\\?_){3,}")


@dataclass(frozen=True, slots=True)
class Parameters:
    """IRT parameters. `steps` are the steps of PC and GPC, or the thresholds of GR."""

    model: IrtModel
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    steps: tuple[float, ...] = ()


class Answerable:
    """What an item and a part have in common: how they are answered, and for how many points."""

    __slots__ = ()
    stem: str
    options: tuple[str, ...]
    key: str
    points: float
    answer_lines: int | None
    answer_space: AnswerSpace

    @property
    def response_type(self) -> ResponseType:
        raise NotImplementedError

    @property
    def number_keys(self) -> tuple[NumberKey, ...]:
        """The right answers to a `number` question."""
        return number_keys(self.key) if self.response_type == "number" else ()

    @property
    def short_keys(self) -> tuple[str, ...]:
        """The right answers to a `short` question."""
        return short_keys(self.key) if self.response_type == "short" else ()


def _implied_type(has_options: bool, key: str) -> ResponseType:
    if not has_options:
        return "written"
    return "multiple" if len(key) > 1 else "choice"


@dataclass(frozen=True, slots=True)
class Part(Answerable):
    """A row of a `match` item, a blank of a `gaps` item, or (a), (b) … of any other.

    A row of a match is a `choice` with no options of its own: its key is a letter of the item's,
    and moves with them. A part's own options are never shuffled.
    """

    stem: str = ""
    options: tuple[str, ...] = ()
    key: str = ""
    points: float = 1.0
    answer_lines: int | None = None
    answer_space: AnswerSpace = "lines"
    declared_type: ResponseType | None = None

    @property
    def response_type(self) -> ResponseType:
        return self.declared_type or _implied_type(bool(self.options), self.key)


@dataclass(frozen=True, slots=True)
class Item(Answerable):
    """One question.

    `key` is sorted capital letters when the item has options, else whatever was typed.
    `cells` is every filled column, those with a field of their own too, by `column_name`.
    Image paths in the text start from `folder`. With `parts`, the keys are theirs, and `points`
    is the sum of theirs. `stock_options` counts the last options that many items end with.
    """

    id: str
    stem: str = ""
    options: tuple[str, ...] = ()
    key: str = ""
    rationale: str = ""
    parameters: Parameters | None = None
    stimulus: str | None = None
    enemies: tuple[str, ...] = ()
    lines: int | None = None
    answer_lines: int | None = None
    shuffle: bool = True
    cells: Row = field(default_factory=dict)
    source: Location = field(default=Location("bank"))
    folder: Path = Path()
    parts: tuple[Part, ...] = ()
    points: float = 1.0
    answer_space: AnswerSpace = "lines"
    declared_type: ResponseType | None = None
    stock_options: int = 0
    bank_order: int = field(default=0, compare=False)

    @property
    def has_text(self) -> bool:
        return bool(self.stem or self.options or self.parts)

    @property
    def response_type(self) -> ResponseType:
        """An item whose parts print as (a), (b) is `written`, whatever their own types are."""
        if self.declared_type:
            return self.declared_type
        if self.parts:
            return "match" if self.options else "written"
        if self.has_text:
            return _implied_type(bool(self.options), self.key)
        is_letters = list(self.key) == sorted(set(self.key) & set(OPTION_LETTERS))
        return _implied_type(bool(self.key) and is_letters, self.key)

    @property
    def has_unread_points(self) -> bool:
        return "points" in self.cells and given_points(self.cells["points"]) is None

    @property
    def texts(self) -> tuple[str, ...]:
        """All that a candidate reads of the item, in the bank's markup."""
        of_parts = (text for part in self.parts for text in (part.stem, *part.options))
        return (self.stem, *self.options, *of_parts)


@dataclass(frozen=True, slots=True)
class Stimulus:
    """A passage or figure that items share. With neither text nor lines it only groups them."""

    id: str
    text: str = ""
    lines: int | None = None
    cells: Row = field(default_factory=dict)
    source: Location = field(default=Location("stimuli"))
    folder: Path = Path()
    numbered: Numbering | None = None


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
    warnings: tuple[str, ...] = ()
    conventions: TextConventions = NO_CONVENTIONS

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
