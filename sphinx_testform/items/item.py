"""What a bank holds once it is read."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.values import Row, given_points
from sphinx_testform.items.typed_keys import NumberKey, number_keys, short_keys

IrtModel = Literal["1PL", "2PL", "3PL", "4PL", "PC", "GPC", "GR"]
ResponseType = Literal["choice", "multiple", "number", "short", "written", "match", "gaps"]
AnswerSpace = Literal["lines", "blank", "grid"]
Numbering = Literal["lines", "paragraphs"]

OPTION_LETTERS = "ABCDEFGHIJ"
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
