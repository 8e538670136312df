"""Items, their parts and their stimuli, as a bank gives them."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import ascii_lowercase
from typing import Literal

from sphinx_testform.common.diagnostics import Location
from sphinx_testform.common.values import Row, parse_points
from sphinx_testform.items.responses import (
    LAYOUTS,
    OPTION_LETTERS,
    RESPONSE_TYPES,
    PartialCredit,
    PartLayout,
    Response,
    has_ordered_key,
    imply_type,
    takes_one_option,
)

IrtModel = Literal["1PL", "2PL", "3PL", "4PL", "PC", "GPC", "GR"]
AnswerSpace = Literal["lines", "blank", "grid"]
AnswerCase = Literal["any", "exact"]
AnswerOrder = Literal["fixed", "any"]
Numbering = Literal["lines", "paragraphs"]

# A gap in the stem of a `gaps` item, as typed or with Markdown's escapes.
BLANK = re.compile(r"(?:\\?_){3,}")


@dataclass(frozen=True, slots=True)
class Parameters:
    """An item's IRT parameters. `steps` are the steps of PC and GPC, or the thresholds of GR."""

    model: IrtModel
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    steps: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """A node in the tree of what an item asks. It has either one response, or parts of its own.

    Texts are in the bank's markup. With options, `key` is their letters; otherwise it is whatever
    was typed. With `parts`, the keys are theirs, and `points` is the sum of theirs. A row of a
    match has no options of its own, and its key is a letter of the item's.

    A lock records every field of this class and of `Item`, unless `lock/items.py` says why not.
    """

    stem: str = ""
    options: tuple[str, ...] = ()
    key: str = ""
    points: float = 1.0
    answer_lines: int | None = None
    answer_space: AnswerSpace = "lines"
    declared_type: str | None = None
    parts: tuple["Part", ...] = ()
    partial_credit: PartialCredit = ()
    answer_case: AnswerCase = "any"
    answer_unit: str = ""
    # A number's key as its file shows it, if `key` is spelt otherwise: `2.500` for `2500`.
    written_key: str = ""
    answer_order: AnswerOrder = "fixed"
    # Whether its key was typed as `A | C` with no type, which leaves open how many are chosen.
    has_barred_key: bool = field(default=False, compare=False)

    @property
    def implied_type(self) -> str:
        """The type that its options, key and parts suggest."""
        return imply_type(self.key, has_options=bool(self.options), has_parts=bool(self.parts))

    @property
    def response_type(self) -> str:
        """The name of its type of response or, with parts, of their layout."""
        return self.declared_type or self.implied_type

    @property
    def layout(self) -> PartLayout | None:
        """How its parts make one question, or None if it has none."""
        return LAYOUTS[self.response_type] if self.parts else None

    @property
    def response(self) -> Response | None:
        """Its response, with any options in the bank's order. None if it has parts."""
        return None if self.parts else self.responses[0]

    @property
    def responses(self) -> tuple[Response, ...]:
        """The response of each place to answer, in order."""
        if self.parts:
            return tuple(response for part in self.parts for response in part.responses)
        response_type = RESPONSE_TYPES[self.response_type]
        letters = OPTION_LETTERS if response_type.has_options else ""
        response = response_type(
            key=self.key,
            points=self.points,
            labels=letters,
            letters=letters,
            partial_credit=self.partial_credit,
            is_case_exact=self.answer_case == "exact",
            unit=self.answer_unit,
        )
        return (response,)

    @property
    def texts(self) -> tuple[str, ...]:
        """All the texts that a candidate reads of it."""
        return (self.stem, *self.options, *(text for part in self.parts for text in part.texts))


@dataclass(frozen=True, slots=True, kw_only=True)
class Item(Part):
    """One question of a bank: the root of its tree of parts, with an id and attributes.

    `cells` holds every filled column by its `column_name`, even those that have a field. Image
    paths in the text start from `folder`. `lines` is the height of an item that has no text.
    `stock_options` counts its last options that many items of the bank end with. `detects_lists`
    is as in `TextConventions`, and is false only for text that the first release locked without.
    """

    id: str
    rationale: str = ""
    parameters: Parameters | None = None
    stimulus: str | None = None
    enemies: tuple[str, ...] = ()
    lines: int | None = None
    shuffle: bool = True
    stock_options: int = 0
    detects_lists: bool = True
    # Where any of several options is right, the one that rules on `key` and shuffles go by.
    counted_key: str = ""
    cells: Row = field(default_factory=dict)
    source: Location = field(default=Location("bank"))
    folder: Path = Path()
    bank_order: int = field(default=0, compare=False)

    @property
    def has_text(self) -> bool:
        """Whether the bank says what it asks. Forms can be planned from keys and numbers alone."""
        return bool(self.stem or self.options or self.parts)

    @property
    def implied_type(self) -> str:
        """The type that its fields suggest. Without text, a key of letters stands for options."""
        if self.has_text:
            has_options = bool(self.options)
        else:
            letters = "".join(letter for letter in OPTION_LETTERS if letter in self.key)
            has_options = bool(letters) and self.key == letters
        return imply_type(self.key, has_options=has_options, has_parts=bool(self.parts))

    @property
    def selected_letters(self) -> str:
        """The letters of the options that are picked as right, which a shuffle moves about.

        There are none if it has no options of its own, or if their order is the answer.
        """
        return (
            self.key_for_rules if self.options and not has_ordered_key(self.declared_type) else ""
        )

    @property
    def key_for_rules(self) -> str:
        """The `key` that the spec's rules see, before any shuffle."""
        return self.counted_key or self.key

    @property
    def has_either_key(self) -> bool:
        """Whether one option is chosen, and any of several is right."""
        return len(self.key) > 1 and takes_one_option(self.declared_type)

    def with_counted_key(self, letter: str) -> "Item":
        """The same item, which rules take to have this one of its right options for its key."""
        return replace(self, counted_key=letter, cells={**self.cells, "key": letter})

    @property
    def has_unread_points(self) -> bool:
        """Whether its `points` cell holds something other than points."""
        return "points" in self.cells and parse_points(self.cells["points"]) is None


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
    detects_lists: bool = True


def letter_part(index: int) -> str:
    """The letter of the part with this index, from 0: a to z, then aa, bb and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return ascii_lowercase[place] * (rounds + 1)
