"""Pages a form anew in large type: the same questions in the same order, in one column."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field

from sphinx_testform.edition import Edition, Group, Question
from sphinx_testform.errors import InputError
from sphinx_testform.forms import Form, Spot
from sphinx_testform.paper.blocks import COLUMN, Block, Composer
from sphinx_testform.paper.booklet import Entry
from sphinx_testform.paper.gauge import Gauge
from sphinx_testform.progress import Progress
from sphinx_testform.spec.rules import ApartRule, CountRule, TogetherRule


@dataclass(frozen=True)
class _Text:
    """`limits` gives the most questions on a page for each rule that counts this one."""

    subject: str
    block: Block
    lines: tuple[int, ...]
    limits: dict[int, int] = field(default_factory=dict)


@dataclass
class _Pager:
    holds: int
    page: int = 1
    used: int = 0
    counts: Counter[int] = field(default_factory=Counter)

    def turn(self) -> None:
        self.page, self.used, self.counts = self.page + 1, 0, Counter()

    def place(self, text: _Text) -> tuple[Spot, ...]:
        if self.used and any(self.counts[rule] >= most for rule, most in text.limits.items()):
            self.turn()
        spots = []
        for lines in text.lines:
            if self.used + lines > self.holds:
                self.turn()
            self.used += lines
            spots.append(Spot(self.page))
        self.counts.update(text.limits.keys())
        return tuple(spots)

    def make_room(self, texts: Sequence[_Text], within: str) -> None:
        """Turns to where the texts stay on one page or spread, if there is such a place."""
        trial = deepcopy(self)
        for turns in range(3):
            pager = deepcopy(trial)
            if len({getattr(spot, within) for text in texts for spot in pager.place(text)}) == 1:
                for _ in range(turns):
                    self.turn()
                return
            trial.turn()


def large_entries(
    edition: Edition, composer: Composer, gauge: Gauge, progress: Progress
) -> dict[str, list[Entry]]:
    """The entries of every form, by its name. All are measured in one go."""
    forms = edition.assembly.forms.values()
    blocks = {
        (form.name, subject): block
        for form in forms
        for group in edition.groups(form)
        for subject, block in _blocks(group, composer)
    }
    readings = gauge.measure(blocks, progress)
    texts, faults = {}, {}
    for (name, subject), result in readings.results.items():
        if isinstance(result, str):
            faults[subject] = result
        elif max(result) > readings.holds:
            faults[subject] = "a part that cannot be split is taller than the page"
        else:
            texts[name, subject] = _Text(subject, blocks[name, subject], tuple(result))
    if faults:
        raise InputError(
            *(
                f"{edition.name}: {subject} cannot be set in large print: {cause}. "
                "Mend or replace it, or turn booklet.large_print off."
                for subject, cause in faults.items()
            )
        )
    return {
        form.name: list(_paged(edition, form, composer, texts, readings.holds)) for form in forms
    }


def _blocks(group: Group, composer: Composer) -> Iterator[tuple[str, Block]]:
    if group.stimulus is not None and group.stimulus.text:
        numbers = group.questions[0].number, group.questions[-1].number
        yield f"stimulus {group.stimulus.id}", composer.stimulus(group.stimulus, COLUMN, *numbers)
    for each in group.questions:
        if each.item.has_text:
            block = composer.question(each.item, each.number, each.option_order, COLUMN)
            yield f"item {each.item.id}", block


def _paged(
    edition: Edition,
    form: Form,
    composer: Composer,
    measured: dict[tuple[str, str], _Text],
    holds: int,
) -> Iterator[Entry]:
    pager = _Pager(holds)
    for group in edition.groups(form):
        texts = []
        if (stimulus := group.stimulus) is not None:
            subject = f"stimulus {stimulus.id}"
            numbers = group.questions[0].number, group.questions[-1].number
            if stimulus.text:
                texts.append(measured[form.name, subject])
            elif stimulus.lines:
                lines = min(stimulus.lines, holds)
                block = composer.stimulus_placeholder(stimulus, lines, *numbers)
                texts.append(_Text(subject, block, (lines,)))
        for question in group.questions:
            item, subject = question.item, f"item {question.item.id}"
            if item.has_text:
                text = measured[form.name, subject]
            else:
                lines = min(item.lines or 1, holds)
                block = composer.question_placeholder(item, question.number, lines)
                text = _Text(subject, block, (lines,))
            texts.append(_Text(subject, text.block, text.lines, _limits(edition, form, question)))
        if within := _kept_within(edition, form, group):
            pager.make_room(texts, within)
        for text in texts:
            yield Entry(text.subject, text.block, pager.place(text), text.lines)


def _limits(edition: Edition, form: Form, question: Question) -> dict[int, int]:
    row = {**edition.bank.rows()[question.item.id], "key": question.key}
    limits = {}
    for index, rule in enumerate(edition.spec.rules):
        if not isinstance(rule, ApartRule | CountRule) or not rule.needs_paper:
            continue
        most = 1 if isinstance(rule, ApartRule) else rule.max
        in_reach = not rule.positions or question.number in rule.positions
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
