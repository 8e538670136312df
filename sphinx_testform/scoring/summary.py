"""What scoring tells the user: a summary of the results, and warnings."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from sphinx_testform.bank.doubts import describe_missing_points
from sphinx_testform.common.messages import format_count, itemize, join_names
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.item import Item
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.key_checks import check_key
from sphinx_testform.scoring.reliability import Reliability, compute_reliabilities
from sphinx_testform.scoring.statistics import ItemStatistics

_MOST_FORMS_LISTED = 30
_MOST_ITEMS_LISTED = 6


def summarise(forms: Sequence[FormScores], items: Sequence[ItemStatistics]) -> Iterator[str]:
    """The lines of the summary: any double marks, each form's statistics, and doubtful keys."""
    yield from _describe_double_marks(forms)
    yield from _describe_forms(compute_reliabilities(forms))
    yield from _describe_doubtful_keys(items)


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
    return f"form {reliability.form}: {', '.join(facts)}"


def _describe_doubtful_keys(items: Sequence[ItemStatistics]) -> Iterator[str]:
    doubts = []
    for statistics in items:
        if doubt := check_key(statistics, len(items)):
            doubts.append(f"item {statistics.name}: {doubt}")
    if doubts:
        yield f"Check these keys (letters are the bank's, before any shuffling):\n{itemize(doubts)}"


def find_doubts(forms: Sequence[FormScores], items: Sequence[ItemStatistics]) -> Iterator[str]:
    """The warnings about scores that may not be what the user expects."""
    edition = forms[0].sheet.edition
    scored_items = _list_scored_items(forms)
    yield from _check_repeated_candidates(forms)
    yield from _check_missing_marks(forms, items)
    yield from _check_unread_points(edition, scored_items)
    yield from _check_missing_theta(edition, scored_items)


def _list_scored_items(forms: Sequence[FormScores]) -> list[Item]:
    """Each item that is scored on any of the forms, once."""
    by_id = {}
    for form in forms:
        for question in form.sheet.questions:
            if question.scored:
                by_id[question.item.id] = question.item
    return list(by_id.values())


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
        "have no theta. Add a table with candidate and a column of marks for each item, and score "
        "again."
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


def _check_missing_theta(edition: Edition, scored_items: Sequence[Item]) -> Iterator[str]:
    """Why there is no theta, if the items' parameters or the spec's scale lead one to expect it."""
    spec = edition.spec
    uncalibrated = [item.id for item in scored_items if item.points and not item.parameters]
    if not uncalibrated:
        if scored_items and spec.irt_scale is None:
            yield (
                "there is no theta, as the spec gives no irt_scale. Give the D of the calibration."
            )
    elif len(uncalibrated) < len(scored_items) or spec.scale:
        yield (
            f"forms with {join_names(uncalibrated)} have no theta, as those items have no IRT "
            "parameters."
        )
