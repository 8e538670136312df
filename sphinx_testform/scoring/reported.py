"""What is reported of each candidate besides their points: theta, the scale, and levels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sphinx_testform.edition import totals
from sphinx_testform.edition.score_table import SCALE_DECIMALS, ScoreTable, build_score_table
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.spec.marking import Marking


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
            tables[family] = build_score_table(edition, form.sheet.form)
        reports.append(_report_form(form, tables[family]))
    return reports


def _report_form(form: FormScores, table: ScoreTable | None) -> ReportedScores:
    theta = theta_error = scale = scale_error = None
    if table:
        is_final = form.is_present & ~form.is_waiting.any(axis=1)
        estimates = table.theta(form.theta_points)
        theta = np.where(is_final, estimates, math.nan)
        theta_error = np.where(is_final, table.standard_error(estimates), math.nan)
        scale = table.scale(theta)
        if scale is not None and table.reported_scale:
            scale = scale.round(SCALE_DECIMALS)
            scale_error = table.reported_scale.slope * theta_error
    return ReportedScores(form, theta, theta_error, scale, scale_error, _name_levels(form, scale))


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
