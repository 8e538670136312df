"""Pages a form anew in large type: the same questions in the same order, in one column."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sphinx_testform.edition import Edition, Group, Question
from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form, Spot
from sphinx_testform.paper.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.measurer import BlockHeights, HeightMeasurer
from sphinx_testform.paper.placed_blocks import PlacedBlock
from sphinx_testform.progress import Progress
from sphinx_testform.spec.rules import ApartRule, CountRule, TogetherRule

_TALLEST_PLACEHOLDER = 20


@dataclass(frozen=True)
class _Text:
    """`limits` gives the most questions on a page for each rule that counts this one."""

    subject: str
    block: LatexBlock
    limits: dict[int, int] = field(default_factory=dict)


@dataclass
class _Pager:
    holds: int
    lines: Mapping[LatexBlock, tuple[int, ...]]
    page: int = 1
    used: int = 0
    counts: Counter[int] = field(default_factory=Counter)

    def turn(self) -> None:
        self.page, self.used, self.counts = self.page + 1, 0, Counter()

    def place(self, text: _Text) -> tuple[Spot, ...]:
        if self.used and any(self.counts[rule] >= most for rule, most in text.limits.items()):
            self.turn()
        spots = []
        for lines in self.lines[text.block]:
            if self.used + lines > self.holds:
                self.turn()
            self.used += lines
            spots.append(Spot(self.page))
        self.counts = self.counts + Counter(text.limits.keys())
        return tuple(spots)

    def make_room(self, texts: Sequence[_Text], unit: Callable[[int], int]) -> None:
        """Turns to where the texts stay on one page or spread, if there is such a place."""
        trial = replace(self)
        for turns in range(3):
            pager = replace(trial)
            if len({unit(spot.page) for text in texts for spot in pager.place(text)}) == 1:
                for _ in range(turns):
                    self.turn()
                return
            trial.turn()


def large_blocks(
    edition: Edition, writer: BlockWriter, measurer: HeightMeasurer, progress: Progress
) -> dict[str, list[PlacedBlock]]:
    """The entries of every form, by its name. All are measured in one go."""
    forms = edition.assembly.forms.values()
    groups = {
        form.name: [(g, list(_texts(edition, form, g, writer))) for g in edition.groups(form)]
        for form in forms
    }
    texts = [text for form in groups.values() for _, group in form for text in group]
    measured = measurer.measure({text.block: text.block for text in texts}, progress)
    lines = _checked_lines(edition, texts, measured)
    entries: dict[str, list[PlacedBlock]] = {form.name: [] for form in forms}
    for form in forms:
        pager = _Pager(measured.holds, lines)
        for group, members in groups[form.name]:
            if within := _kept_within(edition, form, group):
                pager.make_room(members, edition.spec.booklet.spread if within == "spread" else int)
            for text in members:
                entry = PlacedBlock(text.subject, text.block, pager.place(text), lines[text.block])
                entries[form.name].append(entry)
    return entries


def _texts(edition: Edition, form: Form, group: Group, writer: BlockWriter) -> Iterator[_Text]:
    if (stimulus := group.stimulus) is not None:
        subject = f"stimulus {stimulus.id}"
        if stimulus.text:
            yield _Text(subject, writer.stimulus(stimulus, COLUMN, group.questions))
        elif stimulus.lines:
            lines = min(stimulus.lines, _TALLEST_PLACEHOLDER)
            yield _Text(subject, writer.stimulus_placeholder(stimulus, lines, group.questions))
    for question in group.questions:
        item = question.item
        if item.has_text:
            block = writer.question(question, COLUMN)
        else:
            lines = min(item.lines or 1, _TALLEST_PLACEHOLDER)
            block = writer.question_placeholder(question, lines)
        yield _Text(f"item {item.id}", block, _limits(edition, form, question))


def _checked_lines(
    edition: Edition, texts: Sequence[_Text], measured: BlockHeights[LatexBlock]
) -> dict[LatexBlock, tuple[int, ...]]:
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
    return lines


def _limits(edition: Edition, form: Form, question: Question) -> dict[int, int]:
    row = {
        **edition.bank.rows()[question.item.id],
        "key": question.placement.printed_key(question.item),
    }
    limits = {}
    for index, rule in enumerate(edition.spec.rules):
        if not isinstance(rule, ApartRule | CountRule) or not rule.needs_paper:
            continue
        most = 1 if isinstance(rule, ApartRule) else rule.max
        in_reach = not rule.positions or question.position in rule.positions
        if most is not None and in_reach and rule.covers(form.base_name) and rule.matches(row):
            limits[index] = int(most)
    return limits


def _kept_within(edition: Edition, form: Form, group: Group) -> str | None:
    if group.stimulus is None:
        return None
    row = edition.bank.rows("stimulus")[group.stimulus.id]
    asked = (
        rule.within
        for rule in edition.spec.rules
        if isinstance(rule, TogetherRule) and rule.covers(form.base_name) and rule.matches(row)
    )
    return min(asked, default=None, key=["page", "spread"].index)
