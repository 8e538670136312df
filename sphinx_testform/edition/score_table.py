"""Converts a summed score to theta and the reported scale, by the test characteristic curve."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import list_choices
from sphinx_testform.forms.form import Form
from sphinx_testform.items.irt import Array, evaluate_curves, evaluate_variances
from sphinx_testform.items.item import Item, Parameters
from sphinx_testform.spec.schema import Scale

# No theta has a perfect score, or one at chance. They are read as this much less extreme.
_EXTREME_SCORE_ADJUSTMENT = 0.3
# The grid of thetas reaches at least this far from zero, and this far beyond every difficulty.
_THETA_LIMIT = 6.0
_BEYOND_DIFFICULTIES = 3.0
_GRID_POINTS = 4001
# This far beyond the grid, the curve has reached its asymptotes.
_ASYMPTOTE_DISTANCE = 1e4
# A curve that falls by less than this shows only rounding error.
_NEGLIGIBLE_FALL = 1e-9
_MOST_ROWS = 300
# Where not every score is listed, the least points for a level are found this finely.
_STEPS_IN_A_POINT = 10_000
# Sums of points are kept to more decimals while they are added up than in the table.
_WORKING_DECIMALS = 9
_SCORE_DECIMALS = 6
_MOST_WORKING_SUMS = 4 * _MOST_ROWS
# Scores on the scale are reported to this many decimals, and levels go by what is reported.
SCALE_DECIMALS = 2


@dataclass(frozen=True)
class ScoreRow:
    """One summed score, with its theta and its score on the reported scale.

    An extreme score has no theta of its own, and takes the lowest or the highest.
    """

    points: float
    theta: float
    scale: float | None
    is_extreme: bool

    @property
    def cells(self) -> list[str]:
        """The row as a key prints it, with a star before an extreme score."""
        points = f"{self.points:.2f}".rstrip("0").rstrip(".")
        if self.is_extreme:
            points = f"* {points}"
        cells = [points, f"{self.theta:z.3f}"]
        if self.scale is not None:
            cells.append(f"{self.scale:z.1f}")
        return [cell.replace("-", "−") for cell in cells]


@dataclass(frozen=True)
class ScoreTable:
    """The conversion of one form's summed scores.

    `expected` is the expected score at each theta of `grid`. A score is held within `span` before
    it is converted. `scores` are those that the table lists, and `is_complete` is whether they are
    all that a candidate can get. Every score is without penalties and bonus questions.
    `variance` gives the variance of the score at any thetas.
    """

    grid: Array
    expected: Array
    span: tuple[float, float]
    scores: Sequence[float]
    is_complete: bool
    reported_scale: Scale | None
    variance: Callable[[Array], Array]

    def theta(self, points: Array) -> Array:
        """The theta at which the expected score equals each of these scores."""
        return np.interp(np.clip(points, *self.span), self.expected, self.grid)

    def standard_error(self, theta: Array) -> Array:
        """The standard error of each theta, by the delta method. NaN where the curve is flat.

        It is the score's standard deviation over the curve's slope. The test information would
        give too small an error, as a summed score does not tell which items were right.
        """
        distinct, places = np.unique(theta, return_inverse=True)
        slopes = np.interp(distinct, self.grid, np.gradient(self.expected, self.grid))
        errors: Array = np.sqrt(self.variance(distinct)) / np.where(slopes > 0, slopes, math.nan)
        return errors[places]

    def scale(self, theta: Array) -> Array | None:
        """Each theta on the reported scale, within its limits. None if the spec sets no scale."""
        scale = self.reported_scale
        if scale is None:
            return None
        lowest = -math.inf if scale.min is None else scale.min
        highest = math.inf if scale.max is None else scale.max
        return np.clip(scale.slope * theta + scale.intercept, lowest, highest)

    def find_least_points(self, scale_score: float) -> float | None:
        """The lowest score that is reported as this or more on the scale, if there is one."""

        def is_enough(points: float) -> bool:
            reported = self.scale(self.theta(np.array([points])))
            return reported is not None and reported.round(SCALE_DECIMALS)[0] >= scale_score

        if not is_enough(self.scores[-1]):
            return None
        if self.is_complete:
            return self.scores[bisect_left(self.scores, True, key=is_enough)]
        steps = range(math.ceil(self.scores[-1] * _STEPS_IN_A_POINT))
        least_step = bisect_left(steps, True, key=lambda step: is_enough(step / _STEPS_IN_A_POINT))
        return min(least_step / _STEPS_IN_A_POINT, self.scores[-1])

    def rows(self) -> list[ScoreRow]:
        """The rows of the score table, from the lowest score to the highest."""
        thetas = self.theta(np.array(self.scores))
        scale_scores = self.scale(thetas)
        lowest, highest = self.span
        rows = []
        for index, points in enumerate(self.scores):
            scale_score = None if scale_scores is None else float(scale_scores[index])
            is_extreme = not lowest <= points <= highest
            rows.append(ScoreRow(points, float(thetas[index]), scale_score, is_extreme))
        return rows


def build_score_table(edition: Edition, form: Form) -> ScoreTable | None:
    """The conversion of a form's scores, if it can have one.

    It has none unless every item that counts has IRT parameters, the spec gives the constant D,
    and the curve rises. Bonus questions are left out. A form with `choose` has none, since its
    candidates answer different questions.
    """
    if any(list_choices(edition.questions(form))):
        return None
    questions = [
        question
        for question in edition.questions(form)
        if question.scored_points and not question.is_bonus
    ]
    questions.sort(key=lambda question: question.item.id)
    items = [question.item for question in questions]
    parameters = [item.parameters for item in items if item.parameters]
    irt_scale = edition.spec.irt_scale
    if not items or len(parameters) < len(items) or irt_scale is None:
        return None

    grid = _make_theta_grid(parameters)
    thetas = [grid[0] - _ASYMPTOTE_DISTANCE, *grid.tolist(), grid[-1] + _ASYMPTOTE_DISTANCE]
    weights = _weigh_items(items, parameters)
    curve = weights @ evaluate_curves("score", parameters, thetas, irt_scale)
    floor = round(curve[0], _WORKING_DECIMALS)
    ceiling = round(curve[-1], _WORKING_DECIMALS)
    expected = curve[1:-1]
    if ceiling <= floor or np.diff(expected).min() < -_NEGLIGIBLE_FALL:
        return None

    all_scores = _enumerate_sums(questions)
    scores = all_scores or _list_even_steps(items)
    lowest, highest = _adjust_extremes(floor, ceiling, scores)
    span = (max(lowest, expected[0]), min(highest, expected[-1]))

    def variance(theta: Array) -> Array:
        return weights**2 @ evaluate_variances(parameters, theta.tolist(), irt_scale)

    # A person may give a written answer any fraction of a point.
    responses = (response for item in items for response in item.responses)
    is_complete = bool(all_scores) and all(response.is_marked_by_key for response in responses)
    return ScoreTable(grid, expected, span, scores, is_complete, edition.spec.scale, variance)


def _make_theta_grid(items: Sequence[Parameters]) -> Array:
    """Evenly spaced thetas that reach well beyond every item's difficulty or steps."""
    difficulties: list[float] = []
    for item in items:
        difficulties += item.steps or (item.b,)
    lowest = min(-_THETA_LIMIT, min(difficulties) - _BEYOND_DIFFICULTIES)
    highest = max(_THETA_LIMIT, max(difficulties) + _BEYOND_DIFFICULTIES)
    return np.linspace(lowest, highest, _GRID_POINTS)


def _weigh_items(items: Sequence[Item], parameters: Sequence[Parameters]) -> Array:
    """The points that one step of each item's IRT score is worth."""
    weights = []
    for item, item_parameters in zip(items, parameters, strict=True):
        step_count = len(item_parameters.steps) or 1
        weights.append(item.points / step_count)
    return np.array(weights)


def _adjust_extremes(floor: float, ceiling: float, scores: Sequence[float]) -> tuple[float, float]:
    """The scores that stand in for the curve's two asymptotes.

    Each moves inwards, by at most half of the way to the nearest score that has a theta.
    """
    inner_scores = [score for score in scores if floor < score < ceiling]
    if not inner_scores:
        inner_scores = [(floor + ceiling) / 2]
    lowest = floor + min(_EXTREME_SCORE_ADJUSTMENT, (inner_scores[0] - floor) / 2)
    highest = ceiling - min(_EXTREME_SCORE_ADJUSTMENT, (ceiling - inner_scores[-1]) / 2)
    return lowest, highest


def _list_even_steps(items: Sequence[Item]) -> list[float]:
    """The scores to list where those that a candidate can get are too many."""
    total = round(math.fsum(item.points for item in items), _SCORE_DECIMALS)
    step = math.ceil(total / _MOST_ROWS)
    return [*map(float, range(0, math.ceil(total), step)), total]


def _enumerate_sums(questions: Sequence[Question]) -> list[float] | None:
    """Every score without penalties, in order. None if a table cannot hold them."""
    sums = {0.0}
    for question in questions:
        for slot in question.slots:
            marks = {max(mark, 0) for mark in slot.response.possible_points(_MOST_ROWS)}
            sums = {round(total + mark, _WORKING_DECIMALS) for total in sums for mark in marks}
            if len(sums) > _MOST_WORKING_SUMS:
                return None
    scores = {round(total, _SCORE_DECIMALS) for total in sums}
    return sorted(scores) if len(scores) <= _MOST_ROWS else None
