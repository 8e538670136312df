"""What the candidates who took one form earned on each of its questions."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.edition import totals
from sphinx_testform.items.any_order import pair_with_keys
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.sittings import Cohort, Sitting

Mask = NDArray[np.bool_]


class FormScores:
    """The scores of those sittings of one form that were not refused.

    These matrices have a row for each sitting and a column for each slot:

    - `codes` is the index of the entry in the sheet's `entries`.
    - `has_mark` is whether a person marked it.
    - `credit` is the share earned, by that mark or else by the key, and NaN while it waits.

    These have a column for each question:

    - `is_attempted` is whether it has any entry or mark.
    - `is_passed_over` is whether it was left alone, in a section where enough others were chosen.
    - `earned` is its points, whether or not it is scored and counts.
    - `points` is the same, but nothing for an unscored question.
    - `unmarked` is the points that still wait for a person's mark, and `is_waiting` whether any do.
    - `shares` is the share of the question earned, scored or not, from 0 to 1: a penalty counts as
      0. It is NaN for an absentee, a question passed over, and while a mark is awaited.
    - `chosen` has a bit for each option chosen in the question's first slot.

    `theta_points` are each sitting's points without penalties and bonus questions.
    `is_present` is false for an absentee, who has no entry or mark at all.
    `double_marks` counts, for each sitting, the double marks that no person's mark has replaced.
    """

    def __init__(self, sheet: AnswerSheet, cohorts: Sequence[Cohort]) -> None:
        self.sheet = sheet
        sittings = [sitting for cohort in cohorts for sitting in cohort.sittings]
        self.sittings = [sitting for sitting in sittings if not sitting.refusal]
        is_accepted = np.array([not sitting.refusal for sitting in sittings], bool)
        self._first_slots = [span.start for span in sheet.spans]

        self.codes = _stack([cohort.codes for cohort in cohorts], is_accepted)
        marks = _stack([cohort.marks for cohort in cohorts], is_accepted)
        self.has_mark: Mask = ~np.isnan(marks)
        self.credit: Array = np.where(self.has_mark, marks, self._mark_by_keys())
        is_waiting = np.isnan(self.credit)
        credit = np.where(is_waiting, 0, self.credit)

        has_entry = self.look_up("entry", bool)
        self.is_attempted: Mask = self._sum_by_question(has_entry | self.has_mark) > 0
        self.is_present: Mask = np.any(self.is_attempted, axis=1)
        self.is_passed_over = self._find_passed_over()
        is_excused = self.is_passed_over | ~self.is_present[:, None]

        slot_points = np.array([slot.points for slot in sheet.slots])
        is_scored = np.array([question.scored for question in sheet.questions])
        self.earned = self._sum_by_question(credit * slot_points)
        self.points = self.earned * is_scored
        awaited = self._sum_by_question(is_waiting * slot_points)
        # Where a person marks everything, an empty row may be a script that is not yet marked.
        is_all_by_hand = all(slot.is_marked_by_hand for slot in sheet.slots)
        needs_no_mark = self.is_passed_over if is_all_by_hand else is_excused
        self.unmarked = awaited * is_scored * ~needs_no_mark
        self.is_waiting: Mask = self.unmarked > 0

        np.maximum(credit, 0, out=credit)
        is_measured = [slot.question.scored and not slot.question.is_bonus for slot in sheet.slots]
        self.theta_points: Array = (credit * (slot_points * is_measured)).sum(axis=1)

        # An item that is worth no points still has a share of right answers.
        weights = np.where([slot.question.points > 0 for slot in sheet.slots], slot_points, 1)
        credit[is_waiting & (weights > 0)] = math.nan
        question_weights = self._sum_by_question(weights)
        self.shares: Array = self._sum_by_question(credit * weights) / question_weights
        self.shares[is_excused] = math.nan

        self.double_marks = (self.look_up("is_double", bool) & ~self.has_mark).sum(axis=1)
        self.chosen = self.look_up("chosen", np.int16)[:, self._first_slots]

    def look_up(self, field: str, dtype: type) -> NDArray[Any]:
        """One field of each sitting's `Marked` entry, with a column for each slot."""
        values: NDArray[Any] = np.empty(self.codes.shape, dtype, order="F")
        for index, entries in enumerate(self.sheet.entries):
            by_code = np.array([getattr(entry, field) for entry in entries], object)
            values[:, index] = by_code.astype(dtype)[self.codes[:, index]]
        return values

    @cached_property
    def present_rows(self) -> list[int]:
        """The rows of all but the absentees."""
        return np.flatnonzero(self.is_present).tolist()

    @cached_property
    def present_sittings(self) -> list[Sitting]:
        """The sittings in those rows."""
        return [self.sittings[row] for row in self.present_rows]

    @cached_property
    def open_points(self) -> Array:
        """The most that each sitting's total can still gain from the marks that it awaits."""
        return self.add_up(self.points + self.unmarked) - self.totals

    @cached_property
    def totals(self) -> Array:
        """Each sitting's points on the whole form."""
        return self.add_up(self.points)

    def add_up(self, points: Array) -> Array:
        """The total on the whole form that each row of points would give."""
        return totals.sum_form(self.sheet.questions, points, self.sheet.edition.spec.marking)

    @cached_property
    def section_totals(self) -> dict[str, Array]:
        """Each sitting's points in each section, by the section's name."""
        by_section = totals.sum_sections(self.sheet.questions, self.points)
        return {name: points for name, points in by_section.items() if name}

    @cached_property
    def max_points(self) -> float:
        """The highest score that the form allows, without any bonus."""
        return totals.count_max_points(self.sheet.questions)

    def _mark_by_keys(self) -> Array:
        """The share that each entry earns by the keys, or NaN where they do not tell."""
        credit = self.look_up("credit", float)
        for question, span in zip(self.sheet.questions, self.sheet.spans, strict=True):
            if question.is_any_order and len(self.codes):
                is_given = ~np.isnan(credit[:, span])
                credit[:, span] = np.where(is_given, self._mark_in_any_order(span), math.nan)
        return credit

    def _mark_in_any_order(self, span: range) -> Array:
        """The share of each entry in these slots, when it is paired with the key that suits it.

        Entries that earn the same against every key are of one kind. Thousands of different wrong
        answers then leave only a few patterns of kinds to pair.
        """
        responses = [self.sheet.slots[index].slot.response for index in span]
        kinds: dict[tuple[float, ...], int] = {}

        @cache
        def find_kind(entry: str) -> int:
            credits = tuple(response.credit(entry) or 0.0 for response in responses)
            return kinds.setdefault(credits, len(kinds))

        kinds_by_slot = []
        for index in span:
            kind_by_code = [find_kind(marked.entry) for marked in self.sheet.entries[index]]
            kinds_by_slot.append(np.array(kind_by_code)[self.codes[:, index]].tolist())
        credits_by_kind = list(kinds)

        @cache
        def mark_pattern(*pattern: int) -> list[float]:
            credits = tuple(credits_by_kind[kind] for kind in pattern)
            return [row[key] for row, key in zip(credits, pair_with_keys(credits), strict=True)]

        return np.array(list(map(mark_pattern, *kinds_by_slot)))

    def _find_passed_over(self) -> Mask:
        is_passed_over = np.zeros_like(self.is_attempted)
        for choose, columns in totals.list_choices(self.sheet.questions):
            is_attempted = self.is_attempted[:, columns]
            has_enough = is_attempted.sum(axis=1, keepdims=True) >= choose
            is_passed_over[:, columns] = has_enough & ~is_attempted
        return is_passed_over

    def _sum_by_question(self, by_slot: NDArray[Any]) -> Array:
        """The sums of the columns of each question's slots."""
        if len(self._first_slots) == by_slot.shape[-1]:
            return by_slot.astype(float, copy=False)
        sums = by_slot[..., self._first_slots].astype(float, copy=False)
        for column, span in enumerate(self.sheet.spans):
            if len(span) > 1:
                sums[..., column] = by_slot[..., span].sum(axis=-1)
        return sums


def _stack(matrices: Sequence[NDArray[Any]], is_kept: Mask) -> NDArray[Any]:
    """The kept rows of these matrices. They are stored by column, as most work goes that way."""
    stacked = np.vstack(matrices)
    return np.asfortranarray(stacked if is_kept.all() else stacked[is_kept])
