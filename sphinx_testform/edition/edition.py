"""A test whose forms are locked and verified: what booklets, screens and reports are made of."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, groupby
from string import ascii_lowercase

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import listing, suggestion
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.forms.form import Assembly, Form, Placement, Spot
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import OPTION_LETTERS, Item, Part, Stimulus
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class QuestionPart:
    """A part as printed. `letter` is its a, b, c; the rest is as for `Question`.

    A row of a match has the labels of its question's options.
    """

    letter: str
    part: Part
    labels: str
    key_indexes: tuple[int, ...]
    key: str


@dataclass(frozen=True)
class Question:
    """An item at its place on a form: the one source of its labels, key and points.

    `number` is as printed, and `position` counts from the form's first question. `all_labels`
    are those on offer to this question, however many options it has.
    """

    number: int
    item: Item
    placement: Placement
    position: int = 0
    all_labels: str = OPTION_LETTERS
    scored: bool = True
    section: Section | None = None

    @property
    def labels(self) -> str:
        """One character for each option, in printed order."""
        return self.all_labels[: len(self.item.options)]

    @property
    def option_order(self) -> list[int]:
        """Indexes into the bank's options, in printed order."""
        letters = self.placement.options or OPTION_LETTERS[: len(self.item.options)]
        return [OPTION_LETTERS.index(letter) for letter in letters]

    @property
    def key_indexes(self) -> tuple[int, ...]:
        """Where the right options stand in printed order, from 0. Empty if none is chosen."""
        return _key_indexes(self.item, self.placement.options)

    @property
    def key(self) -> str:
        """The right options' labels, or else the key as typed. With parts, see theirs."""
        return self._labelled(self.key_indexes) or self.item.key

    @property
    def parts(self) -> tuple[QuestionPart, ...]:
        parts = []
        for letter, part in zip(_part_letters(), self.item.parts, strict=False):
            is_row = self.item.response_type == "match"
            labels = self.labels if is_row else self.all_labels[: len(part.options)]
            indexes = _key_indexes(part, self.placement.options if is_row else None)
            key = self._labelled(indexes) or part.key
            parts.append(QuestionPart(letter, part, labels, indexes, key))
        return tuple(parts)

    @property
    def points(self) -> float:
        """As a candidate is told, in totals too: an unscored question must look like any other."""
        return self.item.points

    @property
    def scored_points(self) -> float:
        """What it adds to the highest score."""
        return self.points if self.scored else 0

    def _labelled(self, indexes: Iterable[int]) -> str:
        return "".join(self.all_labels[index] for index in indexes)


def _key_indexes(asked: Item | Part, order: str | None) -> tuple[int, ...]:
    if asked.response_type not in ("choice", "multiple"):
        return ()
    return tuple(i for i, letter in enumerate(order or OPTION_LETTERS) if letter in asked.key)


def _part_letters() -> Iterator[str]:
    """a to z, then aa, bb and so on."""
    return (letter * times for times in count(1) for letter in ascii_lowercase)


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
        return [question for group in self.groups for question in group.questions]


@dataclass(frozen=True)
class Edition:
    """The problem's heights are sure to cover the items on the forms, and no others.

    `project_language` is that of conf.py, which the spec's own overrides.
    """

    name: str
    problem: Problem
    assembly: Assembly
    instructions: Blocks = ()
    project_language: str = "en"

    @property
    def language(self) -> str:
        return self.spec.language or self.project_language

    @property
    def bank(self) -> Bank:
        return self.problem.bank

    @property
    def spec(self) -> Spec:
        return self.problem.spec

    @property
    def title(self) -> str:
        return self.spec.title or self.name

    def form(self, name: str) -> Form:
        forms = self.assembly.forms
        if name not in forms:
            hint = suggestion(name, forms)
            raise InputError(f'there is no form "{name}"; the test has {listing(forms, 30)}.{hint}')
        return forms[name]

    def file_stem(self, form: Form) -> str:
        return f"{self.name}-{form.name}"

    def questions(self, form: Form) -> list[Question]:
        questions: list[Question] = []
        for name, placements in groupby(form.items, lambda each: each.section):
            section = None if name is None else self.spec.section(name)
            following = questions[-1].number + 1 if questions else 1
            for number, placement in enumerate(
                placements, (section and section.first_number) or following
            ):
                question = Question(
                    number=number,
                    item=self.bank.items[placement.id],
                    placement=placement,
                    position=len(questions) + 1,
                    all_labels=self.spec.labels_for(number),
                    scored=self.spec.is_scored(self.bank.rows()[placement.id]),
                    section=section,
                )
                questions.append(question)
        return questions

    def sections(self, form: Form) -> list[FormSection]:
        """A form without sections is one, whose `section` is `None`."""
        by_section = groupby(self.groups(form), lambda group: group.questions[0].placement.section)
        return [
            FormSection(
                self.spec.section(name) if name else None,
                form.headings.get(name or ""),
                tuple(groups),
            )
            for name, groups in by_section
        ]

    def groups(self, form: Form) -> Iterator[Group]:
        for id_, questions in groupby(self.questions(form), lambda each: each.item.stimulus):
            if id_ is None:
                yield from (Group(None, (), (question,)) for question in questions)
            else:
                yield Group(self.bank.stimuli[id_], form.stimuli.get(id_, ()), tuple(questions))
