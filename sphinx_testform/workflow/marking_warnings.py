"""Warns of marking that is valid, but cannot work as it was meant on these forms or keys."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.common.values import format_value
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.edition.totals import (
    count_max_points,
    resolve_levels,
    split_sections,
    sum_form,
)
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec.marking import Marking
from sphinx_testform.workflow.reporter import Reporter


def warn_of_barred_keys(bank: Bank, reporter: Reporter) -> None:
    """Name the keys such as `A | C` whose items do not say whether one option is chosen, or all."""
    unsure: list[str] = []
    kept: list[str] = []
    for item in bank.items.values():
        if item.has_barred_key or item.parts:
            for part in (item, *item.parts):
                if part.has_barred_key:
                    (kept if part.declared_type else unsure).append(f"{item.id} ({item.source})")
    if unsure:
        text = (
            "A key such as A | C has no response_type, so it does not mean that either option is "
            'right. If it should, add "response_type: choice". If all must be chosen, add '
            f'"response_type: multiple": {join_names(dict.fromkeys(unsure))}.'
        )
        reporter.warn(Diagnostic(text, Kind.BARRED_KEY))
    if kept:
        reporter.note(
            "a question that was locked with one answer stays so, and each option of its key "
            'earns the points. Add "response_type: choice", or new forms will not read it so: '
            f"{join_names(dict.fromkeys(kept))}."
        )


def warn_of_marking(edition: Edition, reporter: Reporter) -> None:
    """Warn once of each doubt about `choose`, levels and `least_total`, with its forms."""
    spec = edition.spec
    has_settings = any(section.choose or section.marking != Marking() for section in spec.sections)
    if not has_settings and spec.marking == Marking():
        return
    forms_by_doubt: dict[str, list[str]] = {}
    for form in edition.assembly.base_forms:
        for doubt in _find_doubts(edition.questions(form), spec.marking):
            forms_by_doubt.setdefault(doubt, []).append(form.name)
    for doubt, names in forms_by_doubt.items():
        text = f"{spec.file}: on form {join_names(names)}, {doubt}"
        reporter.warn(Diagnostic(text, Kind.DOUBTFUL_MARKING))


def _find_doubts(questions: Sequence[Question], marking: Marking) -> Iterator[str]:
    yield from _find_total_doubts(questions, marking)
    for section, indexes in split_sections(questions):
        if section is None:
            continue
        of_section = [questions[index] for index in indexes]
        doubts = list(_find_total_doubts(of_section, section.marking))
        if section.choose:
            doubts += _find_choice_doubts(of_section, section.choose)
        yield from (f"section {section.name}: {doubt}" for doubt in doubts)


def _find_choice_doubts(questions: Sequence[Question], choose: int) -> Iterator[str]:
    """Yield what makes a section's choice of questions void or unfair."""
    offered = [question for question in questions if not question.is_bonus]
    if choose >= len(offered):
        yield (
            f"choose is {choose}, but it offers {format_count(len(offered), 'question')}, so "
            "there is nothing to choose. Lower choose, or raise the length."
        )
        return
    if unscored := [question.item.id for question in offered if not question.scored]:
        yield (
            f"a candidate who chooses the unscored {join_names(unscored)} earns nothing for it. "
            "Keep unscored items out of a section with choose."
        )
    if len({round(question.points, 9) for question in offered}) > 1:
        points = [f"{question.item.id} has {format_value(question.points)}" for question in offered]
        yield (
            f"the questions to choose among have unequal points ({join_names(points)}), so not "
            'every choice can reach the maximum. Add a condition such as "where: points == 5".'
        )


def _find_total_doubts(questions: Sequence[Question], marking: Marking) -> Iterator[str]:
    """Yield the doubts about the floor and the levels of a form's or a section's total."""
    maximum = count_max_points(questions)
    if marking.least_total is not None and marking.least_total > maximum:
        yield (
            f"least_total is {format_value(marking.least_total)}, above the maximum of "
            f"{format_value(maximum)} points. Lower it. For a pass mark, use levels."
        )
    if marking.has_scale_levels:
        return
    full_marks = np.array([[question.scored_points for question in questions]], float)
    highest = float(sum_form(questions, full_marks, Marking())[0])
    scores = dict(resolve_levels(marking, maximum))
    for name, least in scores.items():
        if least > highest:
            yield (
                f"the level {name} needs {format_value(least)} points, but nobody can earn more "
                f"than {format_value(highest)}. Lower it, or give it as a percentage."
            )
    yield from _find_crossed_levels(marking, scores)


def _find_crossed_levels(marking: Marking, scores: dict[str, float]) -> Iterator[str]:
    """Yield each percentage and number that coincide, or go against the order of the list."""
    typed = marking.thresholds
    pairs = list(combinations(typed, 2))
    mixed = [(a, b) for a, b in pairs if isinstance(typed[a], str) != isinstance(typed[b], str)]
    # Two levels of one kind show which way the list runs.
    is_falling = any(scores[a] > scores[b] for a, b in pairs if (a, b) not in mixed)
    for first, second in mixed:
        low, high = (second, first) if is_falling else (first, second)
        if scores[low] >= scores[high]:
            yield (
                f"the level {low} starts at {format_value(scores[low])} points, and {high} at "
                f"{format_value(scores[high])}. List the levels from the lowest up, each with a "
                "higher score, or give them all as numbers or all as percentages."
            )
