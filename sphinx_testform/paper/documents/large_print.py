"""Pages a form anew in large type: the same questions in the same order, in one column."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.forms.pagination import begin_section, place_box
from sphinx_testform.paper.documents.page_rules import (
    RuleScope,
    find_page_limits,
    find_together_unit,
)
from sphinx_testform.paper.documents.placed_blocks import PlacedBlock, name_heading
from sphinx_testform.paper.engine.causes import Cause
from sphinx_testform.paper.latex.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.measuring.headings import list_measured_sections
from sphinx_testform.paper.measuring.measurer import HeightMeasurer

# In lines. A placeholder is never cut, so it must fit on a page of large type.
_TALLEST_PLACEHOLDER = 20


@dataclass(frozen=True)
class _LargeText:
    """A heading, a stimulus or a question that has no place yet.

    `subject` is what messages call it. For each rule that counts this question, `limits` gives the
    most such questions on a page.
    """

    subject: str
    block: LatexBlock
    limits: dict[RuleScope, int] = field(default_factory=dict)
    is_heading: bool = False


# The texts of one section, with a list for each of its groups.
_SectionTexts = list[list[_LargeText]]


@dataclass
class _Pager:
    """Fills the pages of one form, in order.

    `pieces` has the lines of each piece of each block. `at` is the number of lines above the next
    piece, as in `pagination`. `counts` has the number of questions, by page and by rule.
    """

    page_lines: int
    pieces: Mapping[LatexBlock, tuple[int, ...]]
    at: int = 0
    counts: Counter[tuple[int, RuleScope]] = field(default_factory=Counter)

    def fill(self, texts: Sequence[_LargeText]) -> list[tuple[Spot, ...]]:
        """Place the texts next, and return the spots of each one's pieces."""
        all_spots = []
        for index, text in enumerate(texts):
            page = self.at // self.page_lines + 1
            if self._is_at_limit(page, text):
                self.at = page * self.page_lines
            *earlier_pieces, last_piece = self.pieces[text.block]
            # A heading stays with the first piece of what follows it.
            keep = self.pieces[texts[index + 1].block][0] if text.is_heading else 0
            spots = [self._place_piece(lines) for lines in earlier_pieces]
            spots.append(self._place_piece(last_piece, keep))
            all_spots.append(tuple(spots))
            # Not +=, since the copies that `make_room` tries share the counter.
            self.counts = self.counts + Counter((spots[0].page, rule) for rule in text.limits)
        return all_spots

    def make_room(self, texts: Sequence[_LargeText], unit_of: Callable[[int], int]) -> None:
        """Turn to where the texts stay on one page or spread, if there is such a place.

        `unit_of` gives the number of the page or spread that a page number belongs to.
        """
        page_end = self.at + -self.at % self.page_lines
        for at in (self.at, page_end, page_end + self.page_lines):
            trial_spots = replace(self, at=at).fill(texts)
            units = {unit_of(spot.page) for spots in trial_spots for spot in spots}
            if len(units) == 1:
                self.at = at
                return

    def _is_at_limit(self, page: int, text: _LargeText) -> bool:
        """Whether a rule forbids one more such question on a page. The first is always allowed."""
        return any(self.counts[page, rule] >= max(limit, 1) for rule, limit in text.limits.items())

    def _place_piece(self, lines: int, keep: int = 0) -> Spot:
        self.at = place_box(self.at, lines, self.page_lines, keep)
        return Spot((self.at - 1) // self.page_lines + 1)


def place_large_blocks(
    edition: Edition, writer: BlockWriter, measurer: HeightMeasurer, progress: Progress
) -> dict[str, list[PlacedBlock]]:
    """The blocks of every form, by its name. All are measured in one go, after the headings."""
    forms = edition.assembly.forms.values()
    heading_lines = _measure_headings(edition, writer, measurer, progress)
    # The lines of the headings in ordinary type do not apply.
    writer = replace(writer, headings={})
    texts_by_form = {}
    all_texts = []
    for form in forms:
        sections = [
            _write_section(edition, form, form_section, writer, heading_lines)
            for form_section in edition.sections(form)
        ]
        texts_by_form[form.name] = sections
        for groups in sections:
            all_texts += [text for group in groups for text in group]
    page_lines, pieces = _measure_texts(edition, all_texts, measurer, progress)
    blocks_by_form = {}
    for form in forms:
        pager = _Pager(page_lines, pieces)
        blocks_by_form[form.name] = list(_page_form(edition, form, texts_by_form[form.name], pager))
    return blocks_by_form


def _measure_headings(
    edition: Edition, writer: BlockWriter, measurer: HeightMeasurer, progress: Progress
) -> dict[str, int]:
    """The lines of the last piece of each heading, by section. They are alike on every form."""
    first_form = next(iter(edition.assembly.forms.values()))
    headings = {}
    for form_section in edition.sections(first_form):
        if form_section.section and form_section.spot:
            headings[form_section.section.name] = _write_heading(edition, form_section, writer)
    if not headings:
        return {}
    _, pieces = _measure_texts(edition, list(headings.values()), measurer, progress)
    return {name: pieces[heading.block][-1] for name, heading in headings.items()}


def _page_form(
    edition: Edition, form: Form, sections: list[_SectionTexts], pager: _Pager
) -> Iterator[PlacedBlock]:
    """The texts of a form's sections, each with its place."""
    booklet = edition.spec.booklet
    parity = int(booklet.is_right_page(1))
    for form_section, groups in zip(edition.sections(form), sections, strict=True):
        section = form_section.section
        if section:
            pager.at = begin_section(pager.at, section.start, 1, 1, pager.page_lines, parity)
        for group, texts in zip(form_section.groups, groups, strict=True):
            unit = find_together_unit(edition, form, group)
            if unit == "spread":
                pager.make_room(texts, booklet.spread)
            elif unit == "page":
                pager.make_room(texts, lambda page: page)
            for text, spots in zip(texts, pager.fill(texts), strict=True):
                lines = pager.pieces[text.block]
                yield PlacedBlock(text.subject, text.block, spots, lines, section)


def _write_section(
    edition: Edition,
    form: Form,
    form_section: FormSection,
    writer: BlockWriter,
    heading_lines: Mapping[str, int],
) -> _SectionTexts:
    """The texts of each group of a section.

    The heading goes with the first group, whose first text leaves it room if that is cut.
    """
    questions = edition.questions(form)
    groups = [
        list(_write_group(edition, form, questions, group, writer)) for group in form_section.groups
    ]
    if form_section.section and form_section.spot:
        heading = _write_heading(edition, form_section, writer)
        first_text, *later_texts = groups[0]
        block = replace(first_text.block, reserve=heading_lines[form_section.section.name])
        groups[0] = [heading, replace(first_text, block=block), *later_texts]
    return groups


def _write_heading(edition: Edition, form_section: FormSection, writer: BlockWriter) -> _LargeText:
    """The heading of a section that has one. Unlike in ordinary type, it may be cut."""
    section = form_section.section
    assert section is not None
    if section in list_measured_sections(edition.bank, edition.spec):
        block = writer.write_heading(section, COLUMN, form_section.questions)
    else:
        lines = min(section.lines or 1, _TALLEST_PLACEHOLDER)
        block = writer.write_heading_placeholder(section, lines, form_section.questions)
    return _LargeText(name_heading(section), block, is_heading=True)


def _write_group(
    edition: Edition, form: Form, questions: Sequence[Question], group: Group, writer: BlockWriter
) -> Iterator[_LargeText]:
    """A group's stimulus, if that takes room, and its questions. `questions` are the form's."""
    stimulus = group.stimulus
    if stimulus is not None:
        subject = f"stimulus {stimulus.id}"
        if stimulus.text:
            yield _LargeText(subject, writer.write_stimulus(stimulus, COLUMN, group.questions))
        elif stimulus.lines:
            lines = min(stimulus.lines, _TALLEST_PLACEHOLDER)
            block = writer.write_stimulus_placeholder(stimulus, lines, group.questions)
            yield _LargeText(subject, block)
    for question in group.questions:
        item = question.item
        if item.has_text:
            block = writer.write_question(question, COLUMN)
        else:
            lines = min(item.lines or 1, _TALLEST_PLACEHOLDER)
            block = writer.write_question_placeholder(question, lines)
        limits = find_page_limits(edition, form, questions, question)
        yield _LargeText(f"item {item.id}", block, limits)


def _measure_texts(
    edition: Edition, texts: Sequence[_LargeText], measurer: HeightMeasurer, progress: Progress
) -> tuple[int, dict[LatexBlock, tuple[int, ...]]]:
    """The lines of a page, and of each block's pieces. Raises `InputError` if any cannot be set."""
    measured = measurer.measure({text.block: text.block for text in texts}, progress)
    pieces, faults = {}, {}
    for text in texts:
        result = measured.results[text.block]
        if isinstance(result, Cause):
            faults[text.subject] = result.text
        elif max(result) > measured.column_lines:
            faults[text.subject] = "a part that cannot be split is taller than the page"
        else:
            pieces[text.block] = tuple(result)
    if faults:
        messages = [
            f"{edition.name}: {subject} cannot be set in large print: {cause}. "
            "Mend or replace it, or turn booklet.large_print off."
            for subject, cause in faults.items()
        ]
        raise InputError(*messages)
    return measured.column_lines, pieces
