"""Builds questions from items: the one place where numbers, labels and shuffles are applied."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from sphinx_testform.content.nodes import ItemContent
from sphinx_testform.edition.question import Compound, Question, Slot
from sphinx_testform.forms.form import Placement, number_questions
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.guesses import count_options
from sphinx_testform.items.item import Item, Part, letter_part
from sphinx_testform.items.responses import OPTION_LETTERS, Response
from sphinx_testform.items.scheme import Scheme
from sphinx_testform.spec.schema import Section, Spec
from sphinx_testform.words import find_decimal_mark

_ReadContent = Callable[[], ItemContent]


class QuestionBuilder:
    """Builds the questions of one test. Each item's text is parsed at most once for all forms."""

    def __init__(self, bank: Bank, spec: Spec, project_language: str = "en") -> None:
        self._bank = bank
        self._spec = spec
        self._decimal_mark = find_decimal_mark(spec.language or project_language, spec.words)
        self._contents: dict[str, ItemContent] = {}
        # Versions repeat an item with the same labels, shuffle and scheme, and can share its tree.
        self._bodies: dict[tuple[str, str, str | None, Scheme], Slot | Compound] = {}

    def build_form(self, placements: Sequence[Placement]) -> tuple[Question, ...]:
        """The questions of a form with these placements, in order."""
        sections = {section.name: section for section in self._spec.sections}
        first_numbers = {name: section.first_number for name, section in sections.items()}
        numbers = number_questions([placement.section for placement in placements], first_numbers)
        items = [self._bank.items[placement.id] for placement in placements]
        option_count = self._count_options_without_text(items)
        questions = []
        for index, placement in enumerate(placements):
            item, number = items[index], numbers[index]
            labels = self._spec.labels_for(number)
            section = sections.get(placement.section or "")
            scheme = self._find_scheme(section)
            question = Question(
                item=item,
                placement=placement,
                number=number,
                position=index + 1,
                section=section,
                scored=self._is_scored(item),
                is_bonus=self._is_bonus(item),
                all_labels=labels,
                body=self._build_body(item, labels, placement.options, option_count, scheme),
            )
            questions.append(question)
        return tuple(questions)

    def build_unplaced(
        self, item: Item, number: int = 1, labels: str = OPTION_LETTERS, order: str | None = None
    ) -> Question:
        """An item as a question on no form. `order` is the bank's letters, if they are shuffled."""
        scheme = self._find_scheme(None)
        return Question(
            item=item,
            placement=Placement(item.id, options=order),
            number=number,
            position=number,
            section=None,
            scored=self._is_scored(item),
            is_bonus=self._is_bonus(item),
            all_labels=labels,
            body=self._build_body(item, labels, order, count_options([item]), scheme),
        )

    def _find_scheme(self, section: Section | None) -> Scheme:
        return replace(self._spec.scheme_of(section), decimal_mark=self._decimal_mark)

    def _is_scored(self, item: Item) -> bool:
        return self._spec.is_scored(self._bank.rows()[item.id])

    def _is_bonus(self, item: Item) -> bool:
        return self._spec.is_bonus(self._bank.rows()[item.id])

    def _count_options_without_text(self, items: Sequence[Item]) -> int:
        """The number of options to offer for a form's items that have no text.

        They all get the same number, so that it gives no key away.
        """
        without_text = [item for item in items if not item.has_text]
        if without_text and not self._spec.on_paper:
            return self._bank.guesses.option_count
        return count_options(without_text)

    def _build_body(
        self, item: Item, all_labels: str, order: str | None, option_count: int, scheme: Scheme
    ) -> Slot | Compound:
        """The root of an item's tree. `order` is the bank's letters as shuffled, if they are."""
        read_content = partial(self._read_content, item)
        if not item.has_text:
            return self._build_slot_without_text(
                item, all_labels, option_count, read_content, scheme
            )
        variant = (item.id, all_labels, order, scheme)
        if variant not in self._bodies:
            letters = order or OPTION_LETTERS[: len(item.options)]
            self._bodies[variant] = self._build_prompt(
                item, "", all_labels, letters, read_content, scheme
            )
        return self._bodies[variant]

    def _build_prompt(
        self,
        part: Part,
        name: str,
        all_labels: str,
        letters: str,
        read_content: _ReadContent,
        scheme: Scheme,
    ) -> Slot | Compound:
        """The node for a part whose options are the bank's `letters`, in that order."""
        labels = all_labels[: len(letters)]
        layout = part.layout
        if layout is None:
            response = part.responses[0].with_options(labels, letters).with_scheme(scheme)
            return self._build_slot(part, name, response, labels, letters, read_content)
        parts = []
        for index, child in enumerate(part.parts):
            # A part's own options are never shuffled.
            own_letters = OPTION_LETTERS[: len(child.options)]
            child_prompt = self._build_prompt(
                child,
                name + letter_part(index),
                all_labels,
                letters if layout.shares_options else own_letters,
                partial(_read_part_content, read_content, index, layout.shares_options),
                scheme,
            )
            parts.append(child_prompt)
        return Compound(
            name=name,
            points=part.points,
            labels=labels,
            letters=letters,
            read_content=read_content,
            layout=layout,
            is_any_order=part.answer_order == "any",
            parts=tuple(parts),
        )

    def _build_slot_without_text(
        self,
        item: Item,
        all_labels: str,
        option_count: int,
        read_content: _ReadContent,
        scheme: Scheme,
    ) -> Slot:
        """The slot of an item whose text is printed elsewhere, and whose options are unknown."""
        response = item.responses[0].with_scheme(scheme)
        if response.has_options:
            # Any label is a possible answer, though only `option_count` are shown.
            accepted = all_labels[: len(OPTION_LETTERS)]
            response = response.with_options(accepted, OPTION_LETTERS)
        has_bubbles = response.has_options or (self._spec.on_paper and _is_of_unknown_type(item))
        labels = all_labels[:option_count] if has_bubbles else ""
        letters = OPTION_LETTERS[: len(labels)]
        # On an answer sheet, squares would be the only sign that the key has several letters.
        hides_several = self._spec.on_paper
        return self._build_slot(item, "", response, labels, letters, read_content, hides_several)

    def _build_slot(
        self,
        part: Part,
        name: str,
        response: Response,
        labels: str,
        letters: str,
        read_content: _ReadContent,
        hides_several: bool = False,
    ) -> Slot:
        space_lines = part.answer_lines
        if space_lines is None:
            space_lines = self._spec.booklet.answer_lines if response.is_marked_by_hand else 0
        return Slot(
            name=name,
            points=response.points,
            labels=labels,
            letters=letters,
            read_content=read_content,
            response=response,
            answer_lines=part.answer_lines,
            answer_space=part.answer_space,
            space_lines=space_lines,
            shows_several=response.is_selection and response.takes_several and not hides_several,
        )

    def _read_content(self, item: Item) -> ItemContent:
        if item.id not in self._contents:
            from sphinx_testform.content.parsing import parse_item

            self._contents[item.id] = parse_item(self._bank, item)
        return self._contents[item.id]


def _read_part_content(read_whole: _ReadContent, index: int, shares_options: bool) -> ItemContent:
    """The text of one part, with the options that it chooses among."""
    whole = read_whole()
    part = whole.parts[index]
    return ItemContent(part.stem, whole.options) if shares_options else part


def _is_of_unknown_type(item: Item) -> bool:
    """Whether nothing says how an item without text is answered. It most likely has options."""
    is_polytomous = bool(item.parameters and item.parameters.steps)
    return not (item.declared_type or item.key or is_polytomous)
