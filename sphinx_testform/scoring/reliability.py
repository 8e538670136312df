"""The mean, spread and reliability of the scores on each form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs

# Totals with a smaller variance are all the same, but for rounding error.
_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Reliability:
    """The summary statistics of a form, pooled with its versions.

    `alpha` is Cronbach's, which is KR-20 for items that are right or wrong. It and the standard
    `deviation` are None if there is too little data.
    """

    form: str
    candidates: int
    max_points: float
    mean: float
    deviation: float | None
    alpha: float | None

    @property
    def standard_error(self) -> float | None:
        """The standard error of measurement."""
        if self.alpha is None or self.deviation is None:
            return None
        return self.deviation * math.sqrt(max(1 - self.alpha, 0))


def compute_reliabilities(forms: Sequence[FormScores]) -> list[Reliability]:
    """The reliability of each form with its versions."""
    families = group_pairs((_identify_family(form), form) for form in forms)
    return [_compute_reliability(versions) for versions in families.values()]


def _identify_family(form: FormScores) -> tuple[str, tuple[tuple[str, float], ...]]:
    """What forms must share to be pooled: a base name, and the same points for the same items."""
    points = [(question.item.id, question.scored_points) for question in form.sheet.questions]
    return form.sheet.form.base_name, tuple(sorted(points))


def _compute_reliability(versions: Sequence[FormScores]) -> Reliability:
    points = np.vstack([form.points[:, _sort_scored_columns(form)] for form in versions])
    unmarked = np.vstack([form.unmarked[:, _sort_scored_columns(form)] for form in versions])
    is_fully_marked = ~unmarked.any(axis=0)
    totals = points.sum(axis=1)
    return Reliability(
        form=versions[0].sheet.form.base_name,
        candidates=len(totals),
        max_points=versions[0].max_points,
        mean=float(totals.mean()),
        deviation=float(totals.std(ddof=1)) if len(totals) > 1 else None,
        alpha=_compute_alpha(points[:, is_fully_marked]),
    )


def _sort_scored_columns(form: FormScores) -> list[int]:
    """The columns of the questions that earn points, sorted by id so that versions line up."""
    questions = form.sheet.questions
    columns = [column for column, question in enumerate(questions) if question.scored_points]
    return sorted(columns, key=lambda column: questions[column].item.id)


def _compute_alpha(points: Array) -> float | None:
    """Cronbach's alpha, from a row of points for each candidate with a column for each item."""
    item_count = points.shape[1]
    total_variance = points.sum(axis=1).var()
    if item_count < 2 or total_variance < _LEAST_VARIANCE:
        return None
    item_variance = points.var(axis=0).sum()
    return float(item_count / (item_count - 1) * (1 - item_variance / total_variance))
