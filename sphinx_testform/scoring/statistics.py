"""Classical test theory: each candidate's points, each item's statistics, and reliability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sphinx_testform.bank.model import OPTION_LETTERS, Item
from sphinx_testform.irt import Array
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.sittings import Cohort, grouped

_FEWEST_TO_DOUBT_A_KEY = 6
_FEWEST_TO_EXPECT_A_RIGHT_ANSWER = 15
_TELLING_CORRELATION = 0.15


class FormScores:
    """The sittings of one form that fit it. Matrices have a column for each question."""

    def __init__(self, sheet: AnswerSheet, cohorts: Sequence[Cohort]) -> None:
        self.sheet = sheet
        sittings = [sitting for cohort in cohorts for sitting in cohort.sittings]
        fits = np.array([not sitting.misfit for sitting in sittings], bool)
        self.sittings = [sitting for sitting in sittings if not sitting.misfit]
        credit = np.vstack([np.where(np.isnan(b.marks), b.credit, b.marks) for b in cohorts])[fits]
        starts = [span.start for span in sheet.spans]
        points = np.array([answer.asked.points for answer in sheet.answers])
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
        self.chosen = np.vstack([cohort.chosen for cohort in cohorts])[fits][:, starts]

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
    """Sums over candidates of x, the share of the item's points, and y, their other points."""

    item: Item
    sums: Array = field(default_factory=lambda: np.zeros(6))
    choosers: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))
    choosers_y: Array = field(default_factory=lambda: np.zeros(len(OPTION_LETTERS)))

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
        if item.response_type not in ("choice", "multiple") or not self.n:
            return []
        seen = [*np.flatnonzero(self.choosers).tolist(), *map(OPTION_LETTERS.index, item.key)]
        count = len(item.options) or max(seen, default=-1) + 1
        return (self.choosers[:count] / self.n).tolist()

    def doubt(self) -> str | None:
        """Why the key looks wrong, if it does. `sqrt(n) * r` is about a standard score."""
        item, own = self.item, self.point_biserial
        is_keyed = any(
            each.key and each.response_type != "written" for each in item.parts or [item]
        )
        if not is_keyed or self.n < _FEWEST_TO_DOUBT_A_KEY:
            return None
        key = f"the key is {item.key}, but " if item.key else ""
        rivals = {
            letter: self._correlation(count, count, y) or 0.0
            for letter, count, y in zip(OPTION_LETTERS, self.choosers, self.choosers_y, strict=True)
            if item.response_type in ("choice", "multiple") and letter not in item.key
        }
        best = max(rivals, key=rivals.__getitem__, default="")
        rival, root = rivals.get(best, 0.0), math.sqrt(self.n)
        share = self.choosers[OPTION_LETTERS.index(best)] / self.n
        needed = 1 if (own or 0) <= 0 or share >= 2 * (self.p_value or 0) else 3
        if rival >= max(_TELLING_CORRELATION, (own or 0) + 0.1) and rival * root >= needed:
            return (
                f"{key}those who did well chose {best} ({share:.0%} of all; its correlation is "
                f"{rival:.2f}" + (")" if own is None else f", and the key's {own:.2f})")
            )
        if own is not None and own <= -_TELLING_CORRELATION / 3 and own * root <= -2:
            return f"{key}those who did well got it wrong more often (correlation {own:.2f})"
        if not self.p_value and self.n >= _FEWEST_TO_EXPECT_A_RIGHT_ANSWER:
            return f"{key}none of {self.n} candidates got it right"
        return None

    def _correlation(self, x: float, xx: float, xy: float) -> float | None:
        """Pearson's, with y. None where either does not vary."""
        n, _, y, _, yy, _ = self.sums
        spread_x, spread_y = n * xx - x * x, n * yy - y * y
        if spread_x <= 1e-10 * n * xx or spread_y <= 1e-10 * n * yy:
            return None
        return float((n * xy - x * y) / math.sqrt(spread_x * spread_y))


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
        for column, question in enumerate(form.sheet.questions):
            item = question.item
            each = found.get(item.id) or found.setdefault(item.id, ItemStatistics(item))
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
