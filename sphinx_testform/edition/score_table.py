"""From a summed score to theta and the reported scale, by the test characteristic curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.irt import Array, curves
from sphinx_testform.items.item import Item

# No theta has a perfect score, or one at chance. They are read as this much less extreme.
_EXTREME_SCORE_ADJUSTMENT = 0.3
_THETA_LIMIT = 6.0
_BEYOND_DIFFICULTIES = 3.0
_GRID_POINTS = 4001
_MOST_ROWS = 300
_ASYMPTOTE = 1e4


@dataclass(frozen=True)
class ConversionRow:
    """An `is_extreme` score has no theta of its own, and takes the lowest or the highest."""

    points: float
    theta: float
    scale: float | None
    is_extreme: bool

    @property
    def cells(self) -> list[str]:
        """As a key prints it, with a star before an extreme score."""
        points = "* " * self.is_extreme + f"{self.points:.2f}".rstrip("0").rstrip(".")
        scale = [] if self.scale is None else [f"{self.scale:z.1f}"]
        return [cell.replace("-", "−") for cell in (points, f"{self.theta:z.3f}", *scale)]


@dataclass(frozen=True)
class Conversion:
    """`expected` is the curve at each theta of `grid`. Scores are held within `span`."""

    grid: Array
    expected: Array
    span: tuple[float, float]
    scores: Sequence[float]
    line: tuple[float, float] | None

    def theta(self, points: Array) -> Array:
        return np.interp(np.clip(points, *self.span), self.expected, self.grid)

    def scale(self, theta: Array) -> Array | None:
        return None if self.line is None else self.line[0] * theta + self.line[1]

    def rows(self) -> list[ConversionRow]:
        theta = self.theta(np.array(self.scores))
        scale = self.scale(theta)
        return [
            ConversionRow(
                points,
                float(theta[index]),
                None if scale is None else float(scale[index]),
                not self.span[0] <= points <= self.span[1],
            )
            for index, points in enumerate(self.scores)
        ]


def conversion(edition: Edition, form: Form) -> Conversion | None:
    """None unless every item that counts has IRT parameters, D is given, and the curve rises."""
    items = sorted((q.item for q in edition.questions(form) if q.scored_points), key=lambda i: i.id)
    parameters = [item.parameters for item in items if item.parameters]
    if not items or len(parameters) < len(items) or edition.spec.irt_scale is None:
        return None
    places = [place for each in parameters for place in each.steps or (each.b,)]
    lowest = min(-_THETA_LIMIT, min(places) - _BEYOND_DIFFICULTIES)
    highest = max(_THETA_LIMIT, max(places) + _BEYOND_DIFFICULTIES)
    grid = np.linspace(lowest, highest, _GRID_POINTS)
    weights = np.array(
        [i.points / (len(p.steps) or 1) for i, p in zip(items, parameters, strict=True)]
    )
    thetas = [lowest - _ASYMPTOTE, *grid.tolist(), highest + _ASYMPTOTE]
    curve = weights @ curves("score", parameters, thetas, edition.spec.irt_scale)
    floor, expected, ceiling = round(curve[0], 9), curve[1:-1], round(curve[-1], 9)
    if ceiling <= floor or np.diff(expected).min() < -1e-9:
        return None
    scores = _possible_scores(items)
    inside = [score for score in scores if floor < score < ceiling] or [(floor + ceiling) / 2]
    span = (
        max(floor + min(_EXTREME_SCORE_ADJUSTMENT, (inside[0] - floor) / 2), expected[0]),
        min(ceiling - min(_EXTREME_SCORE_ADJUSTMENT, (ceiling - inside[-1]) / 2), expected[-1]),
    )
    scale = edition.spec.scale
    return Conversion(
        grid, expected, span, scores, (scale.slope, scale.intercept) if scale else None
    )


def _possible_scores(items: Sequence[Item]) -> list[float]:
    """Every sum of whole marks and parts' points, or else even steps where those are too many."""
    total = round(math.fsum(item.points for item in items), 6)
    sums = {0.0}
    for response in (response for item in items for response in item.responses):
        marks = response.possible_points(_MOST_ROWS)
        sums = {round(each + mark, 9) for each in sums for mark in marks}
        if len(sums) > 4 * _MOST_ROWS:
            break
    else:
        if len(distinct := {round(each, 6) for each in sums}) <= _MOST_ROWS:
            return sorted(distinct)
    return [*map(float, range(0, math.ceil(total), math.ceil(total / _MOST_ROWS))), total]
