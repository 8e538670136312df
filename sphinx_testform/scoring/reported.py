"""What is reported of each candidate besides their points: theta, the scale, and levels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.edition import totals
from sphinx_testform.edition.score_table import ScoreTable, build_score_table
from sphinx_testform.items.irt import Array, evaluate_curves, evaluate_variances
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.spec.marking import Marking

_SCALE_DECIMALS = 2
_STEP = 1e-4


@dataclass(frozen=True)
class ReportedScores:
    """The reported scores on one form, with an entry for each of its sittings.

    A measure is None if the form has none, and is NaN for an absentee and while a mark is awaited.
    `levels` has the name of each sitting's level, under the name of each section that has levels.
    Those of the whole test are under "". A level is "" below the lowest, and None if it is unknown.
    """

    form: FormScores
    theta: Array | None
    theta_error: Array | None
    scale: Array | None
    scale_error: Array | None
    levels: dict[str, list[str | None]]


def report_scores(forms: Sequence[FormScores]) -> list[ReportedScores]:
    """The reported scores on each form."""
    tables: dict[tuple[str, str], ScoreTable | None] = {}
    reports = []
    for form in forms:
        edition = form.sheet.edition
        # A form's versions have the same items, and so the same curve.
        family = edition.name, form.sheet.form.base_name
        if family not in tables:
            has_choice = any(totals.list_choices(form.sheet.questions))
            tables[family] = None if has_choice else build_score_table(edition, form.sheet.form)
        reports.append(_report_form(form, tables[family]))
    return reports


def _report_form(form: FormScores, table: ScoreTable | None) -> ReportedScores:
    theta = theta_error = scale = scale_error = None
    if table:
        is_final = form.is_present & ~form.is_waiting.any(axis=1)
        theta = np.where(is_final, table.theta(form.theta_points), math.nan)
        theta_error = np.where(is_final, _compute_errors(form, table), math.nan)
        scale = table.scale(theta)
        if scale is not None and (line := form.sheet.edition.spec.scale):
            scale = scale.round(_SCALE_DECIMALS)
            scale_error = line.slope * theta_error
    return ReportedScores(form, theta, theta_error, scale, scale_error, _name_levels(form, scale))


def _compute_errors(form: FormScores, table: ScoreTable) -> Array:
    questions = [q for q in form.sheet.questions if q.scored_points and not q.is_bonus]
    items = [q.item.parameters for q in questions if q.item.parameters]
    weights = np.array(
        [q.points / (len(p.steps) or 1) for q, p in zip(questions, items, strict=True)]
    )
    scale = form.sheet.edition.spec.irt_scale or 1
    thetas, places = np.unique(table.theta(form.theta_points), return_inverse=True)
    variance = weights**2 @ evaluate_variances(items, thetas.tolist(), scale)
    above, below = (
        weights @ evaluate_curves("score", items, (thetas + step).tolist(), scale)
        for step in (_STEP, -_STEP)
    )
    errors: Array = np.sqrt(variance) * 2 * _STEP / (above - below)
    return errors[places]


def _name_levels(form: FormScores, scale: Array | None) -> dict[str, list[str | None]]:
    """Each sitting's level on the whole test and in each section, wherever there are levels."""
    questions = form.sheet.questions

    def name_levels(marking: Marking, columns: list[int], points: Array) -> list[str | None]:
        scores = scale if marking.has_scale_levels else points
        if scores is None:
            return [None] * len(points)
        is_final = form.is_present & ~form.is_waiting[:, columns].any(axis=1)
        max_points = totals.count_max_points([questions[column] for column in columns])
        levels = totals.resolve_levels(marking, max_points)
        is_known = (is_final & ~np.isnan(scores)).tolist()
        reached = zip(totals.name_levels(levels, scores), is_known, strict=True)
        return [name if is_level_known else None for name, is_level_known in reached]

    names = {}
    marking = form.sheet.edition.spec.marking
    if marking.levels:
        names[""] = name_levels(marking, list(range(len(questions))), form.totals)
    for section, columns in totals.split_sections(questions):
        if section and section.marking.levels:
            points = form.section_totals[section.name]
            names[section.name] = name_levels(section.marking, columns, points)
    return names
