"""Classical item statistics: difficulty, discrimination, and the share choosing each option.

Throughout, x is the share of an item's points that a candidate earned, from 0 to 1, and y is their
rest score: their points on the form's other items.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.edition import totals
from sphinx_testform.edition.question import Question
from sphinx_testform.items.irt import Array
from sphinx_testform.items.item import Item
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.form_scores import FormScores

_MOST_FORMS_NAMED = 4
# A variance below this share of the mean square is only rounding error.
_LEAST_RELATIVE_VARIANCE = 1e-10


class Sums(NamedTuple):
    """The sums over `n` candidates that give the correlation of x with y."""

    n: float
    x: float
    y: float
    xx: float
    yy: float
    xy: float

    @property
    def correlation(self) -> float | None:
        """Pearson's correlation, or None if x or y does not vary."""
        n, x, y, xx, yy, xy = self
        spread_x = n * xx - x * x
        spread_y = n * yy - y * y
        if spread_x <= _LEAST_RELATIVE_VARIANCE * n * xx:
            return None
        if spread_y <= _LEAST_RELATIVE_VARIANCE * n * yy:
            return None
        return float((n * xy - x * y) / math.sqrt(spread_x * spread_y))


@dataclass
class ItemStatistics:
    """The statistics of one item, over every candidate whose answer to it is marked.

    Absentees are not among them, nor are those who chose other questions in its place.
    `question` is the item on the first form that has it. `numbers` has the question's number,
    after any section that is needed, by the form's name. `running_sums` holds the fields of `Sums`.
    For each of the bank's letters, `choosers` counts those who chose that option, and `choosers_x`
    and `choosers_y` sum their x and y.
    """

    question: Question
    numbers: dict[str, str] = field(default_factory=dict)
    running_sums: Array = field(default_factory=lambda: np.zeros(len(Sums._fields)))
    choosers: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))
    choosers_x: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))
    choosers_y: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))

    @property
    def item(self) -> Item:
        """The item, whose stem and options messages quote as the bank spells them."""
        return self.question.item

    @property
    def key(self) -> str:
        """The key as the bank spells it. It is empty for an item with parts."""
        response = self.question.response
        return response.key if response else ""

    @property
    def has_either_key(self) -> bool:
        """Whether the key has several options, of which any one is right."""
        response = self.question.response
        if response is None or not response.is_selection:
            return False
        return len(self.key) > 1 and not response.takes_several

    @property
    def spelled_key(self) -> str:
        """The key, with a bar between options of which any one is right."""
        return " | ".join(self.key) if self.has_either_key else self.key

    @property
    def credited_letters(self) -> set[str]:
        """The letters of the options in the key, or in an answer that earns partial credit."""
        response = self.question.response
        partial_credit = response.partial_credit if response else ()
        return set(self.key).union(*(answer for answer, share in partial_credit if share > 0))

    @property
    def has_lettered_key(self) -> bool:
        """Whether the item as a whole is answered with the labels of options."""
        response = self.question.response
        return response is not None and response.has_options

    @property
    def printed_as(self) -> str:
        """Where candidates met it, as in `question 3 on A, 7 on B`."""
        places = (f"{number} on {form}" for form, number in sorted(self.numbers.items()))
        return f"question {join_names(places, _MOST_FORMS_NAMED)}"

    @property
    def name(self) -> str:
        """What messages call it: its id, its places, and the start of its stem."""
        stem = f"; {quote(self.item.stem)}" if self.item.stem else ""
        return f"{self.item.id} ({self.printed_as}{stem})"

    @property
    def sums(self) -> Sums:
        """The running sums, by name."""
        return Sums(*self.running_sums)

    @property
    def n(self) -> int:
        """The number of candidates."""
        return round(self.sums.n)

    @property
    def p_value(self) -> float | None:
        """The item's difficulty index: the mean share of its points that was earned."""
        return self.sums.x / self.n if self.n else None

    @property
    def point_biserial(self) -> float | None:
        """The item's discrimination: its correlation with the rest score."""
        return self.sums.correlation

    @cached_property
    def option_shares(self) -> list[float]:
        """The share of candidates who chose each option, in the bank's order.

        It is empty unless the item as a whole is answered by choosing, and has candidates.
        """
        response = self.question.response
        if response is None or not response.is_selection or not self.n:
            return []
        count = len(self.item.options)
        if not count:
            # An item without text has options at least up to its key and the last one chosen.
            known = [*np.flatnonzero(self.choosers).tolist(), *map(OPTION_LETTERS.index, self.key)]
            count = max(known, default=-1) + 1
        return (self.choosers[:count] / self.n).tolist()


def compute_item_statistics(forms: Sequence[FormScores]) -> list[ItemStatistics]:
    """The statistics of every item, sorted by id.

    An item's candidates are pooled over every form and version that has it.
    """
    by_id: dict[str, ItemStatistics] = {}
    for form in sorted(forms, key=lambda form: form.sheet.form.name):
        if not form.is_present.any():
            continue
        sums, (choosers, choosers_x, choosers_y) = _sum_over_candidates(form)
        needs_section = form.sheet.repeats_numbers
        for column, question in enumerate(form.sheet.questions):
            if question.item.id not in by_id:
                by_id[question.item.id] = ItemStatistics(question)
            statistics = by_id[question.item.id]
            section = f"{question.placement.section}." if needs_section else ""
            statistics.numbers[form.sheet.form.name] = f"{section}{question.number}"
            statistics.running_sums += sums[:, column]
            statistics.choosers += choosers[:, column]
            statistics.choosers_x += choosers_x[:, column]
            statistics.choosers_y += choosers_y[:, column]
    return [by_id[item_id] for item_id in sorted(by_id)]


def _sum_over_candidates(form: FormScores) -> tuple[Array, Array]:
    """A form's `running_sums`, and its sums over choosers, with a column for each question."""
    is_marked = ~np.isnan(form.shares)
    x = np.where(is_marked, form.shares, 0)
    y = _compute_rest_scores(form) * is_marked
    sums = np.array([term.sum(axis=0) for term in (is_marked, x, y, x * x, y * y, x * y)])
    by_option = np.zeros((3, len(OPTION_LETTERS), len(form.sheet.questions)))
    options_in_use = int(form.chosen.max(initial=0)).bit_length()
    for option in range(options_in_use):
        chose = ((form.chosen >> option) & 1) * is_marked
        by_option[:, option] = [term.sum(axis=0) for term in (chose, chose * x, chose * y)]
    return sums, by_option


def _compute_rest_scores(form: FormScores) -> Array:
    """Each candidate's points without each question in turn, before any least total applies.

    Where the best k questions count, the rest score has the best k - 1 of the others. Otherwise it
    would have one answer more whenever this one was too poor to count.
    """
    questions = form.sheet.questions
    total = totals.drop_spare_answers(questions, form.points).sum(axis=1, keepdims=True)
    rest: Array = total - form.points
    for choose, columns in totals.list_choices(questions):
        if choose < len(columns):
            points = form.points[:, columns]
            least_counted = np.sort(points, axis=1)[:, [-choose]]
            rest[:, columns] = total - np.maximum(points, least_counted)
    return rest
