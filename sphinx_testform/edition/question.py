"""A question as a form asks it: numbered, labelled, shuffled, and with its places to answer.

Paper, screen, key, report, scoring, QTI and the lock all read this tree. They choose how it looks,
and decide nothing about what it means. `builder.py` makes it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from sphinx_testform.content.nodes import Blocks, ItemContent
from sphinx_testform.forms.form import Placement, Spot
from sphinx_testform.items.item import AnswerSpace, Item, Stimulus
from sphinx_testform.items.responses import OPTION_LETTERS, PartLayout, Response
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class Option:
    """One option: the label that a candidate sees, its letter in the bank, and its text."""

    label: str
    letter: str
    text: Blocks


@dataclass(frozen=True, kw_only=True)
class Prompt:
    """A node of a question's tree, which is either a `Slot` or a `Compound`.

    `name` follows the question's number, as in 3b, and is empty for the whole question. `labels`
    and `letters` are those of the options on offer, in printed order.

    Text is parsed when it is first read, since scoring and the lock need none. So `stem` and
    `options` raise a `Diagnostic` for text that cannot be shown.
    """

    name: str
    points: float
    labels: str
    letters: str
    read_content: Callable[[], ItemContent] = field(repr=False, compare=False)

    @property
    def stem(self) -> Blocks:
        """The text that asks the question."""
        return self.read_content().stem

    @cached_property
    def options(self) -> tuple[Option, ...]:
        """The options in printed order. Those of an item without text have labels alone."""
        texts = dict(zip(OPTION_LETTERS, self.read_content().options, strict=False))
        return tuple(
            Option(label, letter, texts.get(letter, ()))
            for label, letter in zip(self.labels, self.letters, strict=True)
        )


@dataclass(frozen=True, kw_only=True)
class Slot(Prompt):
    """A place to answer: a question without parts, or one part, row or gap of a question.

    `answer_lines` is what the bank asks for, if anything, and `space_lines` is what a booklet
    gives. `shows_several` is whether a candidate is told that several options may be chosen.
    """

    response: Response
    answer_lines: int | None
    answer_space: AnswerSpace
    space_lines: int
    shows_several: bool

    @property
    def slots(self) -> tuple["Slot", ...]:
        """The places to answer under this node, which is itself the only one."""
        return (self,)


@dataclass(frozen=True)
class WordBank:
    """A list of options, and the gaps that share it."""

    gaps: tuple[Slot, ...]
    options: tuple[Option, ...]


@dataclass(frozen=True, kw_only=True)
class Compound(Prompt):
    """A question that is made of parts. Its own `options` are those that the parts share.

    With `is_any_order`, each entry may be for any of the parts' keys, and each key counts once.
    """

    layout: PartLayout
    is_any_order: bool
    parts: tuple["Slot | Compound", ...]

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        """The places to answer under this node, in order."""
        return tuple(slot for part in self.parts for slot in part.slots)

    @property
    def word_banks(self) -> list[WordBank]:
        """The option lists of its gaps. Gaps with the same options share one list."""
        if not self.layout.fills_blanks:
            return []
        gaps_by_options: dict[tuple[Option, ...], list[Slot]] = {}
        for gap in self.slots:
            if gap.options:
                gaps_by_options.setdefault(gap.options, []).append(gap)
        return [WordBank(tuple(gaps), options) for options, gaps in gaps_by_options.items()]


@dataclass(frozen=True, kw_only=True)
class Question:
    """An item at its place on a form.

    `number` is as printed, and `position` counts from the form's first question. `all_labels` are
    those that this question would use, however many options it has. `body` is the root of its tree.
    """

    item: Item
    placement: Placement
    number: int
    position: int
    section: Section | None
    scored: bool
    is_bonus: bool
    all_labels: str
    body: Slot | Compound

    @property
    def slots(self) -> tuple[Slot, ...]:
        """Its places to answer, in order."""
        return self.body.slots

    @property
    def has_parts(self) -> bool:
        """Whether its places to answer have names, such as a and b."""
        return isinstance(self.body, Compound)

    @property
    def is_any_order(self) -> bool:
        """Whether its parts may be answered in any order."""
        return isinstance(self.body, Compound) and self.body.is_any_order

    @property
    def response(self) -> Response | None:
        """The response to the question as a whole, or None if it has parts."""
        return self.body.response if isinstance(self.body, Slot) else None

    @property
    def key_places(self) -> tuple[int, ...]:
        """The places of the right options, from 0, if it is answered by picking among its own."""
        response = self.response
        return response.key_places if response and response.is_selection else ()

    @property
    def texts(self) -> tuple[Blocks, ...]:
        """Every text that a candidate reads of it, in the bank's order."""
        return self.body.read_content().texts

    @property
    def points(self) -> float:
        """The points that a candidate is told of. An unscored question looks like any other."""
        return self.body.points

    @property
    def scored_points(self) -> float:
        """The most that it can earn. `edition/totals.py` adds these up."""
        return self.points if self.scored else 0


@dataclass(frozen=True)
class Group:
    """A stimulus with its questions, or one question that stands alone."""

    stimulus: Stimulus | None
    stimulus_spots: tuple[Spot, ...]
    questions: tuple[Question, ...]


@dataclass(frozen=True)
class FormSection:
    """A section with its questions on one form. On paper, `spot` is that of its heading."""

    section: Section | None
    spot: Spot | None
    groups: tuple[Group, ...]

    @property
    def questions(self) -> list[Question]:
        """Its questions, in order."""
        return [question for group in self.groups for question in group.questions]
