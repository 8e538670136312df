"""A test whose forms are locked and verified: what booklets, screens and reports are made of."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from sphinx_testform.bank.model import OPTION_LETTERS, Bank, Item, Stimulus
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.errors import InputError, listing, suggestion
from sphinx_testform.forms import Assembly, Form, Placement, Spot
from sphinx_testform.problem import Problem
from sphinx_testform.spec.schema import Spec


@dataclass(frozen=True)
class Question:
    """An item at its place on a form."""

    number: int
    item: Item
    placement: Placement

    @property
    def key(self) -> str:
        return self.placement.printed_key(self.item)

    @property
    def option_order(self) -> list[int]:
        """Indexes into the bank's options, in printed order."""
        letters = self.placement.options or OPTION_LETTERS[: len(self.item.options)]
        return [OPTION_LETTERS.index(letter) for letter in letters]


@dataclass(frozen=True)
class Group:
    """A stimulus with its questions, or one question that stands alone."""

    stimulus: Stimulus | None
    stimulus_spots: tuple[Spot, ...]
    questions: tuple[Question, ...]


@dataclass(frozen=True)
class Edition:
    """The problem's heights are sure to cover the items on the forms, and no others."""

    name: str
    problem: Problem
    assembly: Assembly
    instructions: Blocks = ()
    language: str = "en"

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
        return [
            Question(number, self.bank.items[placement.id], placement)
            for number, placement in enumerate(form.items, 1)
        ]

    def groups(self, form: Form) -> Iterator[Group]:
        for id_, questions in groupby(self.questions(form), lambda each: each.item.stimulus):
            if id_ is None:
                yield from (Group(None, (), (question,)) for question in questions)
            else:
                yield Group(self.bank.stimuli[id_], form.stimuli.get(id_, ()), tuple(questions))
