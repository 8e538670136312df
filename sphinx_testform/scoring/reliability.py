"""The mean, spread and reliability of the scores on each form, and in each of its sections."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sphinx_testform.edition import totals
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs

# Totals with a smaller variance are all the same, but for rounding error.
_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Reliability:
    """The summary statistics of a form or one of its sections, pooled over the form's versions.

    `alpha` is Cronbach's, which is KR-20 for items that are right or wrong. It and the standard
    `deviation` are None if there is too little data. A form has `sections` if it has several.
    """

    name: str
    candidates: int
    max_points: float
    mean: float
    deviation: float | None
    alpha: float | None
    sections: Sequence["Reliability"] = ()

    @property
    def standard_error(self) -> float | None:
        """The standard error of measurement."""
        if self.alpha is None or self.deviation is None:
            return None
        return self.deviation * math.sqrt(max(1 - self.alpha, 0))


class _PartSums(NamedTuple):
    """What alpha needs of a section: each part's variance, and each candidate's sum of parts."""

    variances: Array
    sums: Array


def compute_reliabilities(forms: Sequence[FormScores]) -> list[Reliability]:
    """The reliability of each form with its versions, among the candidates who were present."""
    taken = (form for form in forms if form.is_present.any())
    families = group_pairs((_identify_family(form), form) for form in taken)
    return [_compute_reliability(versions) for versions in families.values()]


def _identify_family(form: FormScores) -> Hashable:
    """What forms must share to be pooled: a base name, and items that count in the same way."""
    items = frozenset(
        (question.placement.section, question.item.id, question.scored_points, question.is_bonus)
        for question in form.sheet.questions
    )
    choices = tuple(choose for choose, _ in totals.list_choices(form.sheet.questions))
    return form.sheet.form.base_name, items, choices


def _compute_reliability(versions: Sequence[FormScores]) -> Reliability:
    first = versions[0]
    parts_by_version = [_split_into_parts(form) for form in versions]
    parts = {
        name: _sum_parts(np.vstack([parts[name] for parts in parts_by_version]))
        for name in parts_by_version[0]
    }
    scores = [form.totals[form.is_present] for form in versions]
    whole = _summarise(first.sheet.form.base_name, first.max_points, scores, list(parts.values()))
    if len(parts) == 1:
        return whole
    sections = []
    for name in parts:
        questions = [entry for entry in first.sheet.questions if entry.placement.section == name]
        scores = [form.section_totals[name][form.is_present] for form in versions]
        sections.append(_summarise(name, totals.count_max_points(questions), scores, [parts[name]]))
    return replace(whole, sections=sections)


def _summarise(
    name: str, max_points: float, scores: Sequence[Array], parts: Sequence[_PartSums]
) -> Reliability:
    """The statistics of some totals, which are given by version, and of their parts."""
    pooled = np.concatenate(scores)
    return Reliability(
        name=name,
        candidates=len(pooled),
        max_points=max_points,
        mean=float(pooled.mean()),
        deviation=float(pooled.std(ddof=1)) if len(pooled) > 1 else None,
        alpha=_compute_alpha(parts),
    )


def _split_into_parts(form: FormScores) -> dict[str, Array]:
    """The points on the parts of each section, with a row for each candidate present.

    A part is a question that earns points, and is NaN while it awaits a mark. They are sorted by
    id, so that versions line up. Under `choose`, a part is one of the answers asked for.
    """
    questions = form.sheet.questions
    points = np.where(form.is_waiting, math.nan, form.points)
    parts = {}
    for section, indexes in totals.split_sections(questions):
        columns = [index for index in indexes if questions[index].scored_points]
        columns.sort(key=lambda column: questions[column].item.id)
        if section and section.choose:
            bonuses = [column for column in columns if questions[column].is_bonus]
            offered = [column for column in columns if column not in bonuses]
            answers = _gather_first_answers(form, offered, section.choose)
            section_parts = np.hstack([answers, points[:, bonuses]])
        else:
            section_parts = points[:, columns]
        parts[section.name if section else ""] = section_parts[form.is_present]
    return parts


def _gather_first_answers(form: FormScores, columns: list[int], choose: int) -> Array:
    """The points of the first `choose` of these questions that each candidate attempted.

    A column for each question would take every question passed over for a wrong answer. And the
    best of more answers than were asked for would agree with each other, even with random marks.
    """
    attempted_first = np.argsort(~form.is_attempted[:, columns], axis=1, kind="stable")
    points = np.take_along_axis(form.points[:, columns], attempted_first[:, :choose], axis=1)
    points[form.is_waiting[:, columns].any(axis=1)] = math.nan
    return points


def _sum_parts(points: Array) -> _PartSums:
    """The sums over the parts that are fully marked, from a row of points for each candidate."""
    variances = points.var(axis=0)
    is_fully_marked = ~np.isnan(variances)
    return _PartSums(variances[is_fully_marked], points.sum(axis=1, where=is_fully_marked))


def _compute_alpha(sections: Sequence[_PartSums]) -> float | None:
    """Cronbach's alpha over all the parts of these sections."""
    variances = np.concatenate([section.variances for section in sections])
    total_variance = np.sum([section.sums for section in sections], axis=0).var()
    count = len(variances)
    if count < 2 or total_variance < _LEAST_VARIANCE:
        return None
    return float(count / (count - 1) * (1 - variances.sum() / total_variance))
