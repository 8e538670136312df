"""A test whose forms are locked and verified: what booklets, screens and reports are made of."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import join_names, suggest_name
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.edition.builder import QuestionBuilder
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.forms.form import Assembly, Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.spec.schema import Spec

_MOST_FORMS_LISTED = 30


@dataclass(frozen=True)
class Edition:
    """Locked, verified forms with their bank and spec.

    The problem's heights cover the items on the forms, and perhaps no others. `project_language`
    is that of conf.py, which the spec's own overrides.
    """

    name: str
    problem: Problem
    assembly: Assembly
    instructions: Blocks = ()
    project_language: str = "en"

    @property
    def language(self) -> str:
        """The language of the fixed words."""
        return self.spec.language or self.project_language

    @property
    def bank(self) -> Bank:
        """The bank that the items come from."""
        return self.problem.bank

    @property
    def spec(self) -> Spec:
        """The spec that the forms meet."""
        return self.problem.spec

    @property
    def title(self) -> str:
        """The title that a candidate sees."""
        return self.spec.title or self.name

    @cached_property
    def items(self) -> list[Item]:
        """The items that are on any form and still in the bank, sorted by id."""
        return [self.bank.items[id_] for id_ in self.assembly.item_ids if id_ in self.bank.items]

    @cached_property
    def stimuli(self) -> list[Stimulus]:
        """The stimuli of those items, sorted by id."""
        ids = sorted({item.stimulus for item in self.items if item.stimulus})
        return [self.bank.stimuli[id_] for id_ in ids]

    @cached_property
    def builder(self) -> QuestionBuilder:
        """The builder of this test's questions."""
        return QuestionBuilder(self.bank, self.spec, self.project_language)

    def form(self, name: str) -> Form:
        """The form or version with a name that the user gave."""
        forms = self.assembly.forms
        if name not in forms:
            known = join_names(forms, _MOST_FORMS_LISTED)
            hint = suggest_name(name, forms)
            raise InputError(f'there is no form "{name}"; the test has {known}.{hint}')
        return forms[name]

    def versions(self, form: Form) -> list[Form]:
        """All the versions of a form, starting with the one that the spec lists."""
        forms = self.assembly.forms.values()
        return [version for version in forms if version.base_name == form.base_name]

    def file_stem(self, form: Form) -> str:
        """The start of the name of each of a form's files."""
        return f"{self.name}-{form.name}"

    def questions(self, form: Form) -> tuple[Question, ...]:
        """A form's questions, in order. They are built once, and every output gets the same."""
        if form.items not in self._built_questions:
            self._built_questions[form.items] = self.builder.build_form(form.items)
        return self._built_questions[form.items]

    def groups(self, form: Form) -> Iterator[Group]:
        """A form's questions, with those that share a stimulus in one group."""
        by_stimulus = groupby(self.questions(form), lambda question: question.item.stimulus)
        for stimulus_id, questions in by_stimulus:
            if stimulus_id is None:
                yield from (Group(None, (), (question,)) for question in questions)
            else:
                spots = form.stimuli.get(stimulus_id, ())
                yield Group(self.bank.stimuli[stimulus_id], spots, tuple(questions))

    def sections(self, form: Form) -> list[FormSection]:
        """A form's sections. A form without any has one, whose `section` is None."""
        by_section = groupby(self.groups(form), lambda group: group.questions[0].section)
        return [
            FormSection(section, form.headings.get(section.name if section else ""), tuple(groups))
            for section, groups in by_section
        ]

    @cached_property
    def _built_questions(self) -> dict[tuple[Placement, ...], tuple[Question, ...]]:
        return {}
