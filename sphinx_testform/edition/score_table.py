"""Converts a summed score to theta and the reported scale, by the test characteristic curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.irt import Array, evaluate_curves
from sphinx_testform.items.item import Item, Parameters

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
# Sums of points are kept to more decimals while they are added up than in the table.
_WORKING_DECIMALS = 9
_SCORE_DECIMALS = 6
_MOST_WORKING_SUMS = 4 * _MOST_ROWS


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
    it is converted. `scores` are those that the table lists, and `line` is the slope and the
    intercept of the reported scale, if there is one.
    """

    grid: Array
    expected: Array
    span: tuple[float, float]
    scores: Sequence[float]
    line: tuple[float, float] | None

    def theta(self, points: Array) -> Array:
        """The theta at which the expected score equals each of these scores."""
        return np.interp(np.clip(points, *self.span), self.expected, self.grid)

    def scale(self, theta: Array) -> Array | None:
        """Each theta on the reported scale, or None if the spec sets no scale."""
        if self.line is None:
            return None
        slope, intercept = self.line
        return slope * theta + intercept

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
    and the curve rises.
    """
    items = [question.item for question in edition.questions(form) if question.scored_points]
    items.sort(key=lambda item: item.id)
    parameters = [item.parameters for item in items if item.parameters]
    irt_scale = edition.spec.irt_scale
    if not items or len(parameters) < len(items) or irt_scale is None:
        return None

    grid = _make_theta_grid(parameters)
    thetas = [grid[0] - _ASYMPTOTE_DISTANCE, *grid.tolist(), grid[-1] + _ASYMPTOTE_DISTANCE]
    curve = _weigh_items(items, parameters) @ evaluate_curves(
        "score", parameters, thetas, irt_scale
    )
    floor = round(curve[0], _WORKING_DECIMALS)
    ceiling = round(curve[-1], _WORKING_DECIMALS)
    expected = curve[1:-1]
    if ceiling <= floor or np.diff(expected).min() < -_NEGLIGIBLE_FALL:
        return None

    scores = _list_possible_scores(items)
    lowest, highest = _adjust_extremes(floor, ceiling, scores)
    span = (max(lowest, expected[0]), min(highest, expected[-1]))
    scale = edition.spec.scale
    line = (scale.slope, scale.intercept) if scale else None
    return ScoreTable(grid, expected, span, scores, line)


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


def _list_possible_scores(items: Sequence[Item]) -> list[float]:
    """Every score that a candidate can get, or else even steps where those are too many."""
    if scores := _enumerate_sums(items):
        return scores
    total = round(math.fsum(item.points for item in items), _SCORE_DECIMALS)
    step = math.ceil(total / _MOST_ROWS)
    return [*map(float, range(0, math.ceil(total), step)), total]


def _enumerate_sums(items: Sequence[Item]) -> list[float] | None:
    """Every sum of whole marks and parts' points, in order. None if a table cannot hold them."""
    sums = {0.0}
    for item in items:
        for response in item.responses:
            marks = response.possible_points(_MOST_ROWS)
            sums = {round(total + mark, _WORKING_DECIMALS) for total in sums for mark in marks}
            if len(sums) > _MOST_WORKING_SUMS:
                return None
    scores = {round(total, _SCORE_DECIMALS) for total in sums}
    return sorted(scores) if len(scores) <= _MOST_ROWS else None
