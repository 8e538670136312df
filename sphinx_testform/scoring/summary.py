"""What scoring tells the user: a summary of the results, and warnings."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from sphinx_testform.bank.doubts import describe_missing_points
from sphinx_testform.common.messages import format_count, itemize, join_names, quote
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.items.item import Item
from sphinx_testform.scoring.analysis import Analysis
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.reliability import Reliability
from sphinx_testform.scoring.sittings import Sitting
from sphinx_testform.scoring.statistics import ItemStatistics
from sphinx_testform.scoring.wrong_answers import HOW_TO_ACCEPT

_MOST_FORMS_LISTED = 30
_MOST_ITEMS_LISTED = 6


def summarise(analysis: Analysis, typed_answers_name: str) -> Iterator[str]:
    """The lines of the summary: what earned nothing, each form's statistics, and doubtful keys."""
    yield from _describe_absentees(analysis)
    yield from describe_lost_answers(analysis, typed_answers_name)
    yield from _describe_forms(analysis.reliabilities)
    yield from _describe_doubtful_keys(analysis)


def describe_lost_answers(analysis: Analysis, typed_answers_name: str) -> Iterator[str]:
    """A line for any double marks, and one for any typed answers that cannot be read."""
    yield from _describe_double_marks(analysis.forms)
    yield from _describe_unreadable_answers(analysis, typed_answers_name)


def _describe_absentees(analysis: Analysis) -> Iterator[str]:
    if absentees := analysis.absentees:
        who = format_count(len(absentees), "candidate has", "candidates have")
        yield (
            f"{who} no answer or mark at all. Such absentees are left out of the statistics: "
            f"{_name_candidates(absentees)}"
        )


def _describe_unreadable_answers(analysis: Analysis, file_name: str) -> Iterator[str]:
    answers = [answer for answer in analysis.wrong_answers if answer.is_unreadable]
    if not answers:
        return
    sittings = [sitting for answer in answers for sitting in answer.sittings]
    # The first answer at each place is its commonest.
    by_place = group_pairs((answer.place.name, answer) for answer in answers)
    examples = [
        f"{name} (such as {quote(first.list_spellings()[0])})"
        for name, (first, *_) in by_place.items()
    ]
    yield (
        f"{format_count(len(sittings), 'typed answer')} could not be read, and earned nothing, for "
        f"{join_names(examples, _MOST_ITEMS_LISTED)}. See the answers of "
        f"{_name_candidates(sittings)} in {file_name}. {HOW_TO_ACCEPT}"
    )


def _name_candidates(sittings: Sequence[Sitting]) -> str:
    """The first of these candidates in the order of the files, each once."""
    names = {sitting.order: sitting.candidate for sitting in sittings}
    return join_names(names[order] for order in sorted(names))


def _describe_double_marks(forms: Sequence[FormScores]) -> Iterator[str]:
    count = sum(int(form.double_marks.sum()) for form in forms)
    if not count:
        return
    candidates = []
    for form in forms:
        candidates += [form.sittings[row].candidate for row in np.flatnonzero(form.double_marks)]
    yield (
        f"{format_count(count, 'double mark')} earned nothing, where only one option may be "
        f"chosen. See the answers of {join_names(candidates)}"
    )


def _describe_forms(forms: Sequence[Reliability]) -> Iterator[str]:
    """A line for each of the first forms, and one for all the rest."""
    yield from map(_describe_form, forms[:_MOST_FORMS_LISTED])
    if len(forms) > _MOST_FORMS_LISTED:
        line = f"and {len(forms) - _MOST_FORMS_LISTED} more forms"
        alphas = [form.alpha for form in forms if form.alpha is not None]
        if alphas:
            line += f"; alpha runs from {min(alphas):.3f} to {max(alphas):.3f} over all"
        yield line


def _describe_form(reliability: Reliability) -> str:
    facts = [
        format_count(reliability.candidates, "candidate"),
        f"mean {reliability.mean:.2f} of {reliability.max_points:g}",
    ]
    if reliability.deviation is not None:
        facts.append(f"standard deviation {reliability.deviation:.2f}")
    if reliability.alpha is None:
        facts.append("too little data for reliability")
    else:
        facts.append(f"reliability (Cronbach's alpha) {reliability.alpha:.3f}")
        facts.append(f"standard error of measurement {reliability.standard_error:.2f}")
    line = f"form {reliability.name}: {', '.join(facts)}"
    alphas = [
        f"{section.name} {section.alpha:.3f}"
        for section in reliability.sections
        if section.alpha is not None
    ]
    return f"{line}\n  reliability by section: {', '.join(alphas)}" if alphas else line


def _describe_doubtful_keys(analysis: Analysis) -> Iterator[str]:
    doubts = []
    for statistics in analysis.items:
        if doubt := analysis.key_doubts.get(statistics.item.id):
            doubts.append(f"item {statistics.name}: {doubt}")
    if doubts:
        yield f"Check these keys (letters are the bank's, before any shuffling):\n{itemize(doubts)}"


def find_doubts(forms: Sequence[FormScores], items: Sequence[ItemStatistics]) -> Iterator[str]:
    """The warnings about scores that may not be what the user expects."""
    edition = forms[0].sheet.edition
    questions = [question for form in forms for question in form.sheet.questions]
    scored_items = {question.item.id: question.item for question in questions if question.scored}
    yield from _check_repeated_candidates(forms)
    yield from _check_missing_marks(forms, items)
    yield from _check_unread_points(edition, list(scored_items.values()))
    yield from _check_missing_theta(edition, questions)


def _check_repeated_candidates(forms: Sequence[FormScores]) -> Iterator[str]:
    counts = Counter(sitting.candidate for form in forms for sitting in form.sittings)
    repeated = [candidate for candidate, count in counts.items() if count > 1]
    if repeated:
        names = join_names(repeated)
        yield f"each of these candidates has several rows, and all are scored: {names}."


def _check_missing_marks(
    forms: Sequence[FormScores], items: Sequence[ItemStatistics]
) -> Iterator[str]:
    waiting_ids = set()
    for form in forms:
        for question, unmarked in zip(form.sheet.questions, form.unmarked.T, strict=True):
            if unmarked.any():
                waiting_ids.add(question.item.id)
    if not waiting_ids:
        return
    candidate_count = sum(int(form.unmarked.any(axis=1).sum()) for form in forms)
    names = [statistics.name for statistics in items if statistics.item.id in waiting_ids]
    yield (
        f"answers to {join_names(names, _MOST_ITEMS_LISTED)} still need marks, for "
        f"{format_count(candidate_count, 'candidate')}. Their points leave those out, and they "
        "have no theta or level. Add a table with candidate and a column of marks for each item, "
        "and score again."
    )


def _check_unread_points(edition: Edition, scored_items: Sequence[Item]) -> Iterator[str]:
    # Where points are printed, reading the bank has said so.
    if not edition.spec.booklet.points:
        doubt = describe_missing_points(edition.bank, printed=False)
        if doubt:
            yield doubt
    unread_ids = [item.id for item in scored_items if item.has_unread_points]
    if unread_ids:
        yield f"points is not a number for {join_names(unread_ids)}, so it is not used."


def _check_missing_theta(edition: Edition, questions: Sequence[Question]) -> Iterator[str]:
    """Why there is no theta, if the items' parameters or the spec's scale lead one to expect it."""
    spec = edition.spec
    items = {
        question.item.id: question.item
        for question in questions
        if question.scored_points and not question.is_bonus
    }
    uncalibrated = [item_id for item_id, item in items.items() if not item.parameters]
    if len(uncalibrated) == len(items) and not spec.scale:
        return
    sections = (question.section for question in questions)
    choices = dict.fromkeys(section.name for section in sections if section and section.choose)
    if choices:
        reason = (
            f"there is no theta, as candidates choose their questions in section "
            f"{join_names(choices)}. Equal points then need not mean equal ability."
        )
    elif uncalibrated:
        reason = (
            f"forms with {join_names(uncalibrated)} have no theta, as those items have no IRT "
            "parameters."
        )
    elif items and spec.irt_scale is None:
        reason = "there is no theta, as the spec gives no irt_scale. Give the D of the calibration."
    else:
        return
    if spec.marking.has_scale_levels:
        reason += " Without theta there is no level, since the levels go by the scale."
    yield reason
