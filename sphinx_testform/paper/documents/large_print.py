"""Pages a form anew in large type: the same questions in the same order, in one column."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.progress import Progress
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import FormSection, Group, Question
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.forms.pagination import begin, place
from sphinx_testform.paper.documents.placed_blocks import PlacedBlock, heading_subject
from sphinx_testform.paper.latex.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.measuring.headings import measured_headings
from sphinx_testform.paper.measuring.measurer import HeightMeasurer
from sphinx_testform.spec.rules import ApartRule, CountRule, Rule, TogetherRule

_TALLEST_PLACEHOLDER = 20

# A rule's place in the spec, and which of its scopes is meant.
_RuleScope = tuple[int, int]


@dataclass(frozen=True)
class _LargeText:
    """`limits` gives the most questions on a page for each rule that counts this one."""

    subject: str
    block: LatexBlock
    limits: dict[_RuleScope, int] = field(default_factory=dict)
    is_heading: bool = False


@dataclass
class _Pager:
    """`at` is a place as in `pagination`, and `counts` are by page and rule."""

    holds: int
    lines: Mapping[LatexBlock, tuple[int, ...]]
    at: int = 0
    counts: Counter[tuple[int, _RuleScope]] = field(default_factory=Counter)

    def fill(self, texts: Sequence[_LargeText]) -> list[tuple[Spot, ...]]:
        spots = []
        for index, text in enumerate(texts):
            page = self.at // self.holds + 1
            if any(self.counts[page, rule] >= max(most, 1) for rule, most in text.limits.items()):
                self.at = page * self.holds
            *others, last = self.lines[text.block]
            keep = self.lines[texts[index + 1].block][0] if text.is_heading else 0
            spots.append((*map(self._place, others), self._place(last, keep)))
            self.counts = self.counts + Counter((spots[-1][0].page, rule) for rule in text.limits)
        return spots

    def make_room(self, texts: Sequence[_LargeText], unit: Callable[[int], int]) -> None:
        """Turns to where the texts stay on one page or spread, if there is such a place."""
        page_end = self.at + -self.at % self.holds
        for at in (self.at, page_end, page_end + self.holds):
            pieces = replace(self, at=at).fill(texts)
            if len({unit(spot.page) for spots in pieces for spot in spots}) == 1:
                self.at = at
                return

    def _place(self, lines: int, keep: int = 0) -> Spot:
        self.at = place(self.at, lines, self.holds, keep)
        return Spot((self.at - 1) // self.holds + 1)


def large_blocks(
    edition: Edition, writer: BlockWriter, measurer: HeightMeasurer, progress: Progress
) -> dict[str, list[PlacedBlock]]:
    """The blocks of every form, by its name. All are measured in one go, after the headings."""
    forms = edition.assembly.forms.values()
    sections = {form.name: edition.sections(form) for form in forms}
    firsts = next(iter(sections.values()))
    headings = {text.subject: text for part in firsts for text in _heading(edition, part, writer)}
    reserves = {}
    if headings:
        _, lines = _measured(edition, list(headings.values()), measurer, progress)
        reserves = {subject: lines[text.block][-1] for subject, text in headings.items()}
    writer = replace(writer, headings={})
    texts = {
        form.name: [
            _section_texts(edition, form, part, writer, reserves) for part in sections[form.name]
        ]
        for form in forms
    }
    every = [text for form in texts.values() for part in form for group in part for text in group]
    holds, lines = _measured(edition, every, measurer, progress)
    return {
        form.name: list(_paged(edition, form, texts[form.name], _Pager(holds, lines)))
        for form in forms
    }


def _paged(
    edition: Edition, form: Form, texts: list[list[list[_LargeText]]], pager: _Pager
) -> Iterator[PlacedBlock]:
    booklet = edition.spec.booklet
    for part, groups in zip(edition.sections(form), texts, strict=True):
        if part.section:
            parity = int(booklet.is_right_page(1))
            pager.at = begin(pager.at, part.section.start, 1, 1, pager.holds, parity)
        for group, members in zip(part.groups, groups, strict=True):
            if within := _kept_within(edition, form, group):
                pager.make_room(members, booklet.spread if within == "spread" else int)
            for text, spots in zip(members, pager.fill(members), strict=True):
                lines = pager.lines[text.block]
                yield PlacedBlock(text.subject, text.block, spots, lines, part.section)


def _section_texts(
    edition: Edition,
    form: Form,
    part: FormSection,
    writer: BlockWriter,
    reserves: Mapping[str, int],
) -> list[list[_LargeText]]:
    """Those of each group. The heading goes with the first, which leaves it room if cut."""
    questions = edition.questions(form)
    groups = [list(_texts(edition, form, questions, group, writer)) for group in part.groups]
    for heading in _heading(edition, part, writer):
        first = groups[0][0]
        block = replace(first.block, reserve=reserves[heading.subject])
        groups[0][:1] = [heading, replace(first, block=block)]
    return groups


def _heading(edition: Edition, part: FormSection, writer: BlockWriter) -> Iterator[_LargeText]:
    if (section := part.section) and part.spot:
        if section in measured_headings(edition.bank, edition.spec):
            block = writer.heading(section, COLUMN, part.questions)
        else:
            lines = min(section.lines or 1, _TALLEST_PLACEHOLDER)
            block = writer.heading_placeholder(section, lines, part.questions)
        yield _LargeText(heading_subject(section), block, is_heading=True)


def _texts(
    edition: Edition, form: Form, questions: Sequence[Question], group: Group, writer: BlockWriter
) -> Iterator[_LargeText]:
    if (stimulus := group.stimulus) is not None:
        subject = f"stimulus {stimulus.id}"
        if stimulus.text:
            yield _LargeText(subject, writer.stimulus(stimulus, COLUMN, group.questions))
        elif stimulus.lines:
            lines = min(stimulus.lines, _TALLEST_PLACEHOLDER)
            yield _LargeText(subject, writer.stimulus_placeholder(stimulus, lines, group.questions))
    for question in group.questions:
        item = question.item
        if item.has_text:
            block = writer.question(question, COLUMN)
        else:
            lines = min(item.lines or 1, _TALLEST_PLACEHOLDER)
            block = writer.question_placeholder(question, lines)
        yield _LargeText(f"item {item.id}", block, _limits(edition, form, questions, question))


def _measured(
    edition: Edition, texts: Sequence[_LargeText], measurer: HeightMeasurer, progress: Progress
) -> tuple[int, dict[LatexBlock, tuple[int, ...]]]:
    """The lines of a page, and of each block's pieces."""
    measured = measurer.measure({text.block: text.block for text in texts}, progress)
    lines, faults = {}, {}
    for text in texts:
        result = measured.results[text.block]
        if isinstance(result, str):
            faults[text.subject] = result
        elif max(result) > measured.holds:
            faults[text.subject] = "a part that cannot be split is taller than the page"
        else:
            lines[text.block] = tuple(result)
    if faults:
        raise InputError(
            *(
                f"{edition.name}: {subject} cannot be set in large print: {cause}. "
                "Mend or replace it, or turn booklet.large_print off."
                for subject, cause in faults.items()
            )
        )
    return measured.holds, lines


def _limits(
    edition: Edition, form: Form, questions: Sequence[Question], question: Question
) -> dict[_RuleScope, int]:
    item = question.item
    row = {
        **edition.bank.rows()[item.id],
        "key": question.response.lettered_key if question.response else "",
    }
    limits = {}
    for index, rule in enumerate(edition.spec.rules):
        if not isinstance(rule, ApartRule | CountRule) or not rule.needs_paper:
            continue
        most = 1 if isinstance(rule, ApartRule) else rule.max
        if most is None or not rule.covers(form.base_name) or not rule.matches(row):
            continue
        for scope, names in enumerate(_scopes(edition, rule)):
            seen = [each.position for each in questions if each.placement.section in names]
            if question.position in seen and (
                not rule.positions or seen.index(question.position) + 1 in rule.positions
            ):
                limits[index, scope] = int(most)
    return limits


def _scopes(edition: Edition, rule: Rule) -> list[set[str | None]]:
    """The names of the sections that the rule sees together."""
    names = [section.name for section in edition.spec.sections]
    return [
        {names[number] for number in scope} if scope else {None, *names}
        for scope in edition.spec.scopes(rule)
    ]


def _kept_within(edition: Edition, form: Form, group: Group) -> str | None:
    if group.stimulus is None:
        return None
    row = edition.bank.rows("stimulus")[group.stimulus.id]
    section = group.questions[0].placement.section
    asked = (
        rule.within
        for rule in edition.spec.rules
        if isinstance(rule, TogetherRule)
        and rule.covers(form.base_name)
        and rule.matches(row)
        and any(section in names for names in _scopes(edition, rule))
    )
    return min(asked, default=None, key=["page", "spread"].index)
