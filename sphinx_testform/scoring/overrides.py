"""Counts and names the answers for which a person's mark replaces the key's."""

from collections.abc import Iterator, Sequence

import numpy as np

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.scoring.answers import PRINTED_PRECISION
from sphinx_testform.scoring.sittings import Cohort

_MOST_LISTED = 12


def describe_overrides(cohorts: Sequence[Cohort]) -> Iterator[str]:
    """A line for the summary, if any mark gives a question other points than its key does."""
    cases = []
    count = 0
    for cohort in cohorts:
        if np.isnan(cohort.marks).all():
            continue
        is_accepted = np.array([not sitting.refusal for sitting in cohort.sittings])
        for question, span in zip(cohort.sheet.questions, cohort.sheet.spans, strict=True):
            changes = sum(_measure_changes(cohort, index) for index in span)
            rows = np.flatnonzero((np.abs(changes) > PRINTED_PRECISION) & is_accepted)
            count += len(rows)
            for row in rows[:_MOST_LISTED].tolist():
                cases.append(f"{cohort.sittings[row].candidate} on {question.item.id}")
    if count:
        listed = join_names(cases[:_MOST_LISTED])
        more = f" and {count - _MOST_LISTED} more" if count > _MOST_LISTED else ""
        answers = format_count(count, "answer")
        yield f"a person's mark overrides the key for {answers}: {listed}{more}"


def _measure_changes(cohort: Cohort, index: int) -> np.ndarray:
    """The points that a person's mark adds to each sitting's answer, over what the key gives."""
    slot = cohort.sheet.slots[index]
    if not slot.slot.response.is_marked_by_key:
        return np.zeros(len(cohort.sittings))
    by_code = np.array([entry.credit for entry in cohort.sheet.entries[index]])
    return np.nan_to_num(cohort.marks[:, index] - by_code[cohort.codes[:, index]]) * slot.points
