"""The two tables that scoring writes, and what it tells the user."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sphinx_testform.bank.doubts import unread_points
from sphinx_testform.common.messages import bullets, counted, listing, shortened
from sphinx_testform.edition.score_table import Conversion, conversion
from sphinx_testform.items.irt import Array
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.scoring.statistics import FormScores, ItemStatistics, Reliability

SCORE_COLUMNS = ("candidate", "form", "points", "max_points")
ITEM_COLUMNS = ("id", "n", "p_value", "point_biserial")

# Not "question", "stem" or "key", which would clash with the bank's when the file joins it.
_NAMING_COLUMNS = ("bank_key", "printed_as", "stem_start")

_MOST_FORMS_LISTED = 30


def score_rows(forms: Sequence[FormScores]) -> list[Sequence[Any]]:
    """The header, then the candidates in the order of their files."""
    # A form's versions have the same items, and so the same curve.
    first = {_family(form): form.sheet for form in reversed(forms)}
    converters = {family: conversion(each.edition, each.form) for family, each in first.items()}
    columns = [_score_columns(form, converters[_family(form)]) for form in forms]
    if len({form.sheet.edition.name for form in forms}) > 1:
        for form, named in zip(forms, columns, strict=True):
            named["test"] = [form.sheet.edition.name] * len(form.sittings)
    names = list(dict.fromkeys(name for named in columns for name in named))
    rows: dict[int, Sequence[Any]] = {}
    for form, named in zip(forms, columns, strict=True):
        filled = (named.get(name) or [None] * len(form.sittings) for name in names)
        orders = (sitting.order for sitting in form.sittings)
        rows.update(zip(orders, zip(*filled, strict=True), strict=True))
    return [names, *(rows[order] for order in sorted(rows))]


def _family(form: FormScores) -> tuple[str, str]:
    return form.sheet.edition.name, form.sheet.form.base_name


def _score_columns(form: FormScores, converter: Conversion | None) -> dict[str, list[Any]]:
    count, unmarked = len(form.sittings), form.unmarked.sum(axis=1)
    columns: dict[str, list[Any]] = {
        "candidate": [sitting.candidate for sitting in form.sittings],
        "form": [form.sheet.form.name] * count,
        "points": _rounded(form.totals, 4),
        "max_points": [round(form.max_points, 4)] * count,
    }
    for section, totals in form.section_totals.items():
        columns[f"points_{section}"] = _rounded(totals, 4)
    if converter:
        theta = np.where(unmarked > 0, math.nan, converter.theta(form.totals))
        columns["theta"] = _rounded(theta, 4)
        if (scale := converter.scale(theta)) is not None:
            columns["scale"] = _rounded(scale, 2)
    if unmarked.any():
        columns["unmarked_points"] = _rounded(unmarked, 4)
    return columns


def _rounded(values: Array, places: int) -> list[float | None]:
    return [None if math.isnan(value) else value for value in (values.round(places) + 0.0).tolist()]


def item_rows(items: Sequence[ItemStatistics]) -> list[Sequence[Any]]:
    shares = [each.option_shares for each in items]
    letters = OPTION_LETTERS[: max(map(len, shares), default=0)].lower()
    rows: list[Sequence[Any]] = [
        [*ITEM_COLUMNS, *(f"share_{letter}" for letter in letters), *_NAMING_COLUMNS]
    ]
    for each, own in zip(items, shares, strict=True):
        numbers = [each.p_value, each.point_biserial, *own, *[None] * (len(letters) - len(own))]
        names = [each.item.key if own else "", each.printed_as, shortened(each.item.stem)]
        rows.append([each.item.id, each.n, *_rounded(np.array(numbers, float), 6), *names])
    return rows


def summary(families: Sequence[Reliability], items: Sequence[ItemStatistics]) -> Iterator[str]:
    for each in families[:_MOST_FORMS_LISTED]:
        facts = [
            counted(each.candidates, "candidate"),
            f"mean {each.mean:.2f} of {each.max_points:g}",
        ]
        if each.deviation is not None:
            facts.append(f"standard deviation {each.deviation:.2f}")
        if each.alpha is None:
            facts.append("too little data for reliability")
        else:
            facts.append(f"reliability (Cronbach's alpha) {each.alpha:.3f}")
            facts.append(f"standard error of measurement {each.standard_error:.2f}")
        yield f"form {each.form}: {', '.join(facts)}"
    if len(families) > _MOST_FORMS_LISTED:
        alphas = [each.alpha for each in families if each.alpha is not None]
        span = (
            f"; alpha runs from {min(alphas):.3f} to {max(alphas):.3f} over all" if alphas else ""
        )
        yield f"and {len(families) - _MOST_FORMS_LISTED} more forms{span}"
    doubts = [f"item {each.name}: {doubt}" for each in items if (doubt := each.doubt(len(items)))]
    if doubts:
        yield f"Check these keys (letters are the bank's, before any shuffling):\n{bullets(doubts)}"


def double_marks(forms: Sequence[FormScores]) -> Iterator[str]:
    if count := sum(int(form.double_marks.sum()) for form in forms):
        who = (f.sittings[row].candidate for f in forms for row in np.flatnonzero(f.double_marks))
        yield (
            f"{counted(count, 'double mark')} earned nothing, where only one option may be "
            f"chosen. See the answers of {listing(who)}"
        )


def warnings(forms: Sequence[FormScores], items: Sequence[ItemStatistics]) -> Iterator[str]:
    names = Counter(sitting.candidate for form in forms for sitting in form.sittings)
    if repeated := [name for name, count in names.items() if count > 1]:
        yield f"each of these candidates has several rows, and all are scored: {listing(repeated)}."
    questions = [(form, question) for form in forms for question in form.sheet.questions]
    waiting = {
        question.item.id
        for form in forms
        for question, waiting in zip(form.sheet.questions, form.unmarked.T, strict=True)
        if waiting.any()
    }
    if waiting:
        count = sum(int(form.unmarked.any(axis=1).sum()) for form in forms)
        named = [each.name for each in items if each.item.id in waiting]
        yield (
            f"answers to {listing(named, 6)} still need marks, for "
            f"{counted(count, 'candidate')}. Their points leave those out, and they have no theta. "
            "Add a table with candidate and a column of marks for each item, and score again."
        )
    edition = forms[0].sheet.edition
    # Where points are printed, reading the bank has said so.
    if not edition.spec.booklet.points and (doubt := unread_points(edition.bank, printed=False)):
        yield doubt
    counting = {question.item.id: question.item for _, question in questions if question.scored}
    if unread := [id_ for id_, item in counting.items() if item.has_unread_points]:
        yield f"points is not a number for {listing(unread)}, so it is not used."
    lacking = [id_ for id_, item in counting.items() if item.points and not item.parameters]
    if counting and not lacking and forms[0].sheet.edition.spec.irt_scale is None:
        yield "there is no theta, as the spec gives no irt_scale. Give the D of the calibration."
    if lacking and (len(lacking) < len(counting) or forms[0].sheet.edition.spec.scale):
        yield f"forms with {listing(lacking)} have no theta, as those items have no IRT parameters."
