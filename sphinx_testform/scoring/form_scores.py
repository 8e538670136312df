"""The points that candidates earned on each question of one form."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.answers import DOUBLE_MARKED, AnswerSheet
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.sittings import Cohort

# Totals are rounded to this, so that three thirds of a point make one.
_TOTAL_DECIMALS = 9


class FormScores:
    """The scores of those sittings of one form that were not refused.

    These matrices have a row for each sitting and a column for each question:

    - `points` is what was earned, which is nothing for an unscored question.
    - `unmarked` is the points that still wait for a person's mark.
    - `shares` is the share of the question earned, scored or not, and NaN while a mark is awaited.
    - `chosen` has a bit for each option chosen in the question's first slot.

    `double_marks` counts, for each sitting, the double marks that no person's mark has replaced.
    """

    def __init__(self, sheet: AnswerSheet, cohorts: Sequence[Cohort]) -> None:
        self.sheet = sheet
        sittings = [sitting for cohort in cohorts for sitting in cohort.sittings]
        self.sittings = [sitting for sitting in sittings if not sitting.refusal]
        is_accepted = np.array([not sitting.refusal for sitting in sittings], bool)
        first_slots = [span.start for span in sheet.spans]

        credit = np.vstack([_combine_credit(cohort) for cohort in cohorts])[is_accepted]
        is_waiting = np.isnan(credit)
        credit[is_waiting] = 0
        slot_points = np.array([slot.points for slot in sheet.slots])
        scored_points = slot_points * [slot.question.scored for slot in sheet.slots]
        self.points = _sum_by_question(credit * scored_points, first_slots)
        self.unmarked = _sum_by_question(is_waiting * scored_points, first_slots)

        # An item that is worth no points still has a share of right answers.
        weights = np.where([slot.question.points > 0 for slot in sheet.slots], slot_points, 1)
        credit[is_waiting & (weights > 0)] = math.nan
        question_weights = _sum_by_question(weights, first_slots)
        self.shares: Array = _sum_by_question(credit * weights, first_slots) / question_weights

        chosen = np.vstack([cohort.chosen for cohort in cohorts])[is_accepted]
        has_no_mark = np.isnan(np.vstack([cohort.marks for cohort in cohorts])[is_accepted])
        self.double_marks = ((chosen == DOUBLE_MARKED) & has_no_mark).sum(axis=1)
        self.chosen = chosen[:, first_slots] & ~DOUBLE_MARKED

    @cached_property
    def totals(self) -> Array:
        """Each sitting's points on the whole form."""
        return self.points.sum(axis=1).round(_TOTAL_DECIMALS)

    @cached_property
    def section_totals(self) -> dict[str, Array]:
        """Each sitting's points in each section, by the section's name."""
        columns_by_section = group_pairs(
            (question.placement.section, column)
            for column, question in enumerate(self.sheet.questions)
        )
        return {
            section: self.points[:, columns].sum(axis=1)
            for section, columns in columns_by_section.items()
            if section
        }

    @cached_property
    def max_points(self) -> float:
        """The highest score that the form allows."""
        return math.fsum(question.scored_points for question in self.sheet.questions)


def _combine_credit(cohort: Cohort) -> Array:
    """The share earned on each slot: by a person's mark if there is one, or else by the key."""
    return np.where(np.isnan(cohort.marks), cohort.credit, cohort.marks)


def _sum_by_question(by_slot: Array, first_slots: Sequence[int]) -> Array:
    """The sums of the columns of each question's slots."""
    return np.add.reduceat(by_slot, first_slots, axis=-1)
