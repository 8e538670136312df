"""Adds up the points of a form's questions, by the spec's marking scheme.

The cover, the headings, the key and `testform score` all take their totals from here.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from sphinx_testform.edition.question import Question
from sphinx_testform.items.irt import Array
from sphinx_testform.spec.bounds import as_share
from sphinx_testform.spec.marking import Marking
from sphinx_testform.spec.sections import Section

# Totals are rounded to this, so that three thirds of a point make one.
TOTAL_DECIMALS = 9


def count_max_points(questions: Sequence[Question]) -> float:
    """The highest score on a form's or a section's questions, without any bonus."""
    return _count_points(questions, lambda question: question.scored_points)


def count_announced_points(questions: Sequence[Question]) -> float:
    """The highest score as a candidate is told it, in which an unscored question seems to count."""
    return _count_points(questions, lambda question: question.points)


def _count_points(questions: Sequence[Question], worth: Callable[[Question], float]) -> float:
    points = np.array([[0 if question.is_bonus else worth(question) for question in questions]])
    return round(math.fsum(drop_spare_answers(questions, points)[0]), TOTAL_DECIMALS)


def split_sections(questions: Sequence[Question]) -> Iterator[tuple[Section | None, list[int]]]:
    """Yield each section with the indexes of its questions."""
    by_section = groupby(range(len(questions)), lambda index: questions[index].placement.section)
    for _, group in by_section:
        indexes = list(group)
        yield questions[indexes[0]].section, indexes


def list_choices(questions: Sequence[Question]) -> Iterator[tuple[int, list[int]]]:
    """Yield each section's `choose`, with the indexes of the questions to choose among.

    A bonus question stands outside the choice.
    """
    for section, indexes in split_sections(questions):
        if section and section.choose:
            yield section.choose, [index for index in indexes if not questions[index].is_bonus]


def drop_spare_answers(questions: Sequence[Question], points: Array) -> Array:
    """The points that count. In a section with `choose`, all but a candidate's best become 0.

    `points` has a row for each candidate and a column for each question.
    """
    choices = list(list_choices(questions))
    if not choices:
        return points
    counted = points.astype(float)
    rows = np.arange(len(points))[:, None]
    for choose, indexes in choices:
        best_first = np.argsort(-points[:, indexes], axis=1, kind="stable")
        counted[rows, np.array(indexes, int)[best_first[:, choose:]]] = 0
    return counted


def sum_sections(questions: Sequence[Question], points: Array) -> dict[str, Array]:
    """Each candidate's total in each section, by its name. A form without sections has one, "".

    `points` has a row for each candidate and a column for each question.
    """
    counted = drop_spare_answers(questions, points)
    totals = {}
    for section, indexes in split_sections(questions):
        total = counted[:, indexes].sum(axis=1)
        totals[section.name if section else ""] = _hold_above_least(
            total, section.marking if section else Marking()
        )
    return totals


def sum_form(questions: Sequence[Question], points: Array, marking: Marking) -> Array:
    """Each candidate's total on a form. `marking` is that of the whole test."""
    section_totals = list(sum_sections(questions, points).values())
    return _hold_above_least(np.sum(section_totals, axis=0), marking)


def _hold_above_least(totals: Array, marking: Marking) -> Array:
    if marking.least_total is not None:
        totals = np.maximum(totals, marking.least_total)
    return totals.round(TOTAL_DECIMALS)


def resolve_levels(marking: Marking, max_points: float) -> list[tuple[str, float]]:
    """The name of each level with its least score, from the lowest level to the highest."""
    levels = []
    for name, least in marking.thresholds.items():
        score = float(as_share(least)) * max_points if isinstance(least, str) else least
        levels.append((name, round(score, TOTAL_DECIMALS)))
    return sorted(levels, key=lambda level: level[1])


def name_levels(levels: Sequence[tuple[str, float]], scores: Array) -> list[str]:
    """The highest level that each score reaches. It is empty below the lowest, and for NaN."""
    names = np.array(["", *(name for name, _ in levels)], object)
    reached = (scores[:, None] >= [least for _, least in levels]).sum(axis=1)
    return list(names[reached])
