"""Classical test theory: each candidate's points, each item's statistics, and reliability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import NormalDist

import numpy as np

from sphinx_testform.common.messages import listing, quoted
from sphinx_testform.items.irt import Array
from sphinx_testform.items.item import OPTION_LETTERS, Item
from sphinx_testform.scoring.answers import DOUBLE_MARKED, AnswerSheet
from sphinx_testform.scoring.sittings import Cohort, grouped

_FEWEST_TO_DOUBT_A_KEY = 6
_FEWEST_TO_EXPECT_A_RIGHT_ANSWER = 15
_FEWEST_TO_CHOOSE_A_RIVAL = 5
_TELLING_CORRELATION = 0.15
# The significance level for all of a test's items together.
_LEVEL = 0.1
_MOST_FORMS_NAMED = 4


class FormScores:
    """The sittings of one form that fit it. Matrices have a column for each question."""

    def __init__(self, sheet: AnswerSheet, cohorts: Sequence[Cohort]) -> None:
        self.sheet = sheet
        sittings = [sitting for cohort in cohorts for sitting in cohort.sittings]
        fits = np.array([not sitting.misfit for sitting in sittings], bool)
        self.sittings = [sitting for sitting in sittings if not sitting.misfit]
        credit = np.vstack([np.where(np.isnan(b.marks), b.credit, b.marks) for b in cohorts])[fits]
        starts = [span.start for span in sheet.spans]
        points = np.array([answer.slot.points for answer in sheet.answers])
        counted = points * [answer.question.scored for answer in sheet.answers]
        # An item that is worth no points still has a share of right answers.
        weights = np.where([answer.question.points > 0 for answer in sheet.answers], points, 1)
        waiting = np.isnan(credit)
        credit[waiting] = 0
        self.points: Array = np.add.reduceat(credit * counted, starts, axis=1)
        self.unmarked: Array = np.add.reduceat(waiting * counted, starts, axis=1)
        credit[waiting & (weights > 0)] = math.nan
        self.shares: Array = np.add.reduceat(credit * weights, starts, axis=1) / np.add.reduceat(
            weights, starts
        )
        chosen = np.vstack([cohort.chosen for cohort in cohorts])[fits]
        by_key = np.isnan(np.vstack([cohort.marks for cohort in cohorts])[fits])
        self.double_marks = ((chosen == DOUBLE_MARKED) & by_key).sum(axis=1)
        self.chosen = chosen[:, starts] & ~DOUBLE_MARKED

    @cached_property
    def totals(self) -> Array:
        return self.points.sum(axis=1).round(9)

    @cached_property
    def section_totals(self) -> dict[str, Array]:
        sections = grouped((q.placement.section, n) for n, q in enumerate(self.sheet.questions))
        return {name: self.points[:, each].sum(axis=1) for name, each in sections.items() if name}

    @cached_property
    def max_points(self) -> float:
        return math.fsum(question.scored_points for question in self.sheet.questions)


@dataclass
class ItemStatistics:
    """Sums over candidates of x, the share of the item's points, and y, their other points.

    `numbers` has the question's number, after any section that is needed, by the form's name.
    """

    item: Item
    numbers: dict[str, str] = field(default_factory=dict)
    sums: Array = field(default_factory=lambda: np.zeros(6))
    choosers: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))
    choosers_y: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))

    @property
    def printed_as(self) -> str:
        places = (f"{number} on {form}" for form, number in sorted(self.numbers.items()))
        return f"question {listing(places, _MOST_FORMS_NAMED)}"

    @property
    def name(self) -> str:
        stem = f"; {quoted(self.item.stem)}" if self.item.stem else ""
        return f"{self.item.id} ({self.printed_as}{stem})"

    @property
    def n(self) -> int:
        return round(self.sums[0])

    @property
    def p_value(self) -> float | None:
        return self.sums[1] / self.n if self.n else None

    @property
    def point_biserial(self) -> float | None:
        _, x, _, xx, _, xy = self.sums
        return self._correlation(x, xx, xy)

    @property
    def option_shares(self) -> list[float]:
        item = self.item
        if not (item.response and item.response.has_options) or not self.n:
            return []
        seen = [*np.flatnonzero(self.choosers).tolist(), *map(OPTION_LETTERS.index, item.key)]
        count = len(item.options) or max(seen, default=-1) + 1
        return (self.choosers[:count] / self.n).tolist()

    def doubt(self, items: int) -> str | None:
        """Why the key looks wrong, if it does beyond what chance gives among so many items."""
        item, own, level = self.item, self.point_biserial, _LEVEL / items
        is_keyed = any(response.is_marked_by_key for response in item.responses)
        if not is_keyed or self.n < _FEWEST_TO_DOUBT_A_KEY:
            return None
        options = len(self.option_shares) and max(len(self.option_shares), len(item.options) or 4)
        key = f"the key is {self._options(item.key) if options else item.key}, but " * bool(
            item.key
        )
        if rival := self._rival(_critical(level / max(options - 1, 1))):
            correlation, letter = rival
            share = self.choosers[OPTION_LETTERS.index(letter)] / self.n
            return (
                f"{key}those who did well chose {self._options(letter)}: {share:.0%} of all, with "
                f"a correlation of {correlation:.2f}"
                + ("" if own is None else f" against the key's {own:.2f}")
            )
        if own and own <= -_TELLING_CORRELATION / 3 and -self._z(own) >= _critical(level / 4):
            return f"{key}those who did well got it wrong more often (correlation {own:.2f})"
        all_guess_wrong = (1 - 1 / options) ** self.n if options else 0
        is_telling = self.n >= _FEWEST_TO_EXPECT_A_RIGHT_ANSWER and all_guess_wrong <= level
        if not self.p_value and is_telling:
            return f"{key}none of {self.n} candidates got it right"
        return None

    def _rival(self, critical: float) -> tuple[float, str] | None:
        """The wrong option that behaves most like a key, with its correlation.

        Its lead over the key in correlation counts alone, or with its lead in choosers (a sign
        test), joined by Stouffer's method.
        """
        own, right = self.point_biserial or 0.0, self.sums[1]
        found = []
        for letter, count, y in zip(OPTION_LETTERS, self.choosers, self.choosers_y, strict=True):
            if letter in self.item.key or count < _FEWEST_TO_CHOOSE_A_RIVAL:
                continue
            correlation = self._correlation(count, count, y) or 0.0
            if correlation < max(_TELLING_CORRELATION, own + 0.1):
                continue
            ability = self._z(
                self._correlation(count - right, count + right, y - self.sums[5]) or 0
            )
            popularity = (count - right) / math.sqrt(count + right)
            if max(ability, (ability + popularity) / math.sqrt(2)) >= critical:
                found.append((correlation, letter))
        return max(found, default=None) if self.option_shares else None

    def _z(self, correlation: float) -> float:
        return correlation * math.sqrt(self.n - 1)

    def _options(self, letters: str) -> str:
        texts = dict(zip(OPTION_LETTERS, self.item.options, strict=False))
        return " and ".join(f"{x} {quoted(texts[x])}" if x in texts else x for x in letters)

    def _correlation(self, x: float, xx: float, xy: float) -> float | None:
        """Pearson's, with y. None where either does not vary."""
        n, _, y, _, yy, _ = self.sums
        spread_x, spread_y = n * xx - x * x, n * yy - y * y
        if spread_x <= 1e-10 * n * xx or spread_y <= 1e-10 * n * yy:
            return None
        return float((n * xy - x * y) / math.sqrt(spread_x * spread_y))


def _critical(level: float) -> float:
    return NormalDist().inv_cdf(1 - level)


def item_statistics(forms: Sequence[FormScores]) -> list[ItemStatistics]:
    """By id. An item's candidates are pooled over every form and version that has it."""
    found: dict[str, ItemStatistics] = {}
    for form in forms:
        known = ~np.isnan(form.shares)
        x = np.where(known, form.shares, 0)
        y = (form.totals[:, None] - form.points) * known
        sums = np.array([each.sum(axis=0) for each in (known, x, y, x * x, y * y, x * y)])
        choosers, choosers_y = np.zeros((2, len(OPTION_LETTERS), x.shape[1]))
        for option in range(int(form.chosen.max(initial=0)).bit_length()):
            chose = (form.chosen >> option & 1) * known
            choosers[option], choosers_y[option] = chose.sum(axis=0), (chose * y).sum(axis=0)
        questions = form.sheet.questions
        restarts = len({question.number for question in questions}) < len(questions)
        for column, question in enumerate(questions):
            item = question.item
            each = found.get(item.id) or found.setdefault(item.id, ItemStatistics(item))
            section = f"{question.placement.section}." if restarts else ""
            each.numbers[form.sheet.form.name] = f"{section}{question.number}"
            each.sums += sums[:, column]
            each.choosers += choosers[:, column]
            each.choosers_y += choosers_y[:, column]
    return [found[id_] for id_ in sorted(found)]


@dataclass(frozen=True)
class Reliability:
    """Of a form with its versions. `alpha` is Cronbach's, which is KR-20 for right or wrong."""

    form: str
    candidates: int
    max_points: float
    mean: float
    deviation: float | None
    alpha: float | None

    @property
    def standard_error(self) -> float | None:
        if self.alpha is None or self.deviation is None:
            return None
        return self.deviation * math.sqrt(max(1 - self.alpha, 0))


def reliabilities(forms: Sequence[FormScores]) -> list[Reliability]:
    def family(form: FormScores) -> tuple[str, tuple[tuple[str, float], ...]]:
        worth = sorted((q.item.id, q.scored_points) for q in form.sheet.questions)
        return form.sheet.form.base_name, tuple(worth)

    found = []
    for (name, _), versions in grouped((family(form), form) for form in forms).items():
        points, unmarked = (
            np.vstack([getattr(each, matrix)[:, _counted_by_id(each)] for each in versions])
            for matrix in ("points", "unmarked")
        )
        totals = points.sum(axis=1)
        deviation = float(totals.std(ddof=1)) if len(totals) > 1 else None
        alpha = _alpha(points[:, ~unmarked.any(axis=0)])
        most = versions[0].max_points
        found.append(Reliability(name, len(totals), most, float(totals.mean()), deviation, alpha))
    return found


def _counted_by_id(form: FormScores) -> list[int]:
    questions = form.sheet.questions
    counted = (index for index, question in enumerate(questions) if question.scored_points)
    return sorted(counted, key=lambda index: questions[index].item.id)


def _alpha(points: Array) -> float | None:
    items, variance = points.shape[1], points.sum(axis=1).var()
    if items < 2 or variance < 1e-12:
        return None
    return float(items / (items - 1) * (1 - points.var(axis=0).sum() / variance))
