"""Puts the page of results together, chapter by chapter."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

import numpy as np

from sphinx_testform.common.messages import MOST_PROBLEMS_SHOWN, format_count, join_names
from sphinx_testform.edition import totals
from sphinx_testform.report.elements import ChapterTitle, Element, Prose, Title
from sphinx_testform.report.output.html import render_element, wrap_blocks
from sphinx_testform.report.wording import format_number
from sphinx_testform.scoring.analysis import Analysis
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.key_checks import FEWEST_TO_DOUBT_A_KEY
from sphinx_testform.scoring.page import groups, tables
from sphinx_testform.scoring.page.item_cards import arrange_cards, render_card
from sphinx_testform.scoring.page.plots import draw_histogram
from sphinx_testform.scoring.statistics import ItemStatistics
from sphinx_testform.scoring.wrong_answers import HOW_TO_ACCEPT

PAGE_NAME = "results.html"
_MOST_CARDS = 500
_MOST_ABSENTEES = 500

# A string is HTML that is ready. An element holds plain text.
_Block = Element | str


def render_page(
    test_name: str, analysis: Analysis, warnings: Sequence[str], typed_answers_name: str
) -> str:
    """The whole page, as an HTML document."""
    forms = [form for form in analysis.forms if form.is_present.any()]
    title = f"Results of {test_name}"
    counts = [format_count(sum(len(form.present_rows) for form in forms), "candidate")]
    if analysis.absentees:
        counts.append(format_count(len(analysis.absentees), "absentee"))
    subtitle = f"{' and '.join(counts)}. For staff: this page shows keys and names."
    blocks: list[_Block] = [Title(title, subtitle), *_list_warnings(warnings)]
    if forms:
        cards = _render_cards(analysis)
        blocks += _describe_scores(analysis, forms)
        blocks += _list_absentees(analysis)
        blocks += _list_items_to_check(analysis, cards)
        blocks += _list_typed_answers(analysis, typed_answers_name)
        blocks += _list_all_items(analysis, cards)
    else:
        blocks += _list_absentees(analysis)
    body = wrap_blocks(
        block if isinstance(block, str) else render_element(block) for block in blocks
    )
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n"
        f"<body>\n<main>\n{body}</main>\n</body>\n</html>\n"
    )


def _list_warnings(warnings: Sequence[str]) -> Iterator[_Block]:
    if not warnings:
        return
    lines = list(warnings[:MOST_PROBLEMS_SHOWN])
    if len(warnings) > len(lines):
        lines.append(f"There are {len(warnings) - len(lines)} more.")
    yield ChapterTitle("Warnings and notes")
    yield f'<ul class="warnings">{"".join(f"<li>{escape(line)}</li>" for line in lines)}</ul>'


def _describe_scores(analysis: Analysis, forms: Sequence[FormScores]) -> Iterator[_Block]:
    yield ChapterTitle("Scores")
    yield _render_distribution(forms)
    yield tables.tabulate_reliability(analysis.reliabilities)
    yield from tables.tabulate_levels([entry for entry in analysis.reports if entry.form in forms])


def _render_distribution(forms: Sequence[FormScores]) -> str:
    """A histogram of the points, or of percentages if the forms' maxima differ."""
    marking, highest = forms[0].sheet.edition.spec.marking, forms[0].max_points
    if all(form.max_points == highest for form in forms):
        unit = "Points"
        scores = np.concatenate([form.totals[form.is_present] for form in forms])
        cuts = [] if marking.has_scale_levels else totals.resolve_levels(marking, highest)
    else:
        unit, highest, cuts = "Percent of the form's maximum", 100, []
        scores = np.concatenate([groups.compute_percentages(form) for form in forms])
    figures = np.round([scores.min(), np.median(scores), scores.max()], 2)
    note = "Lowest {}, median {}, highest {}.".format(*map(format_number, figures))
    if any(form.is_waiting.any() for form in forms):
        note += " Some answers await marks, so these scores are not final."
    return (
        "<figure><figcaption>Distribution of scores</figcaption>"
        f'{draw_histogram(scores, highest, unit, cuts)}<p class="review-note">{note}</p></figure>'
    )


def _list_absentees(analysis: Analysis) -> Iterator[_Block]:
    if analysis.absentees:
        names = join_names((sitting.candidate for sitting in analysis.absentees), _MOST_ABSENTEES)
        yield ChapterTitle("Absentees")
        yield Prose(f"These have no answer and no mark, and are in none of the figures: {names}.")


def _render_cards(analysis: Analysis) -> dict[str, str]:
    """The card of each item by its id, in the order of the forms.

    If there are too many, those are kept that are doubted, and then those with most candidates.
    """
    doubts = analysis.key_doubts
    items = [statistics for statistics in analysis.items if statistics.n]
    if not items:
        return {}
    items.sort(key=lambda statistics: (statistics.item.id not in doubts, -statistics.n))
    items = sorted(items[:_MOST_CARDS], key=_find_first_place)
    ids = [statistics.item.id for statistics in items]
    answers = groups.split_by_group(analysis.forms, ids, groups.count_groups(items))
    return {
        item_id: render_card(statistics, answers[item_id], is_doubted=item_id in doubts)
        for item_id, statistics in zip(ids, items, strict=True)
    }


def _find_first_place(statistics: ItemStatistics) -> tuple[str, int]:
    return min(statistics.numbers), statistics.question.position


def _list_items_to_check(analysis: Analysis, cards: dict[str, str]) -> Iterator[_Block]:
    yield ChapterTitle("Items to check")
    table = tables.tabulate_doubts(analysis)
    if table.rows:
        yield table
    if analysis.key_doubts:
        yield arrange_cards([cards[item_id] for item_id in analysis.key_doubts if item_id in cards])
    elif all(statistics.n < FEWEST_TO_DOUBT_A_KEY for statistics in analysis.items):
        yield Prose("There are too few candidates to tell whether a key is wrong.")
    else:
        yield Prose("No key looks wrong. A small class can hide one, above all on a hard question.")


def _list_typed_answers(analysis: Analysis, file_name: str) -> Iterator[_Block]:
    if analysis.wrong_answers:
        yield ChapterTitle("Typed answers")
        yield Prose(HOW_TO_ACCEPT)
        yield tables.tabulate_typed_answers(analysis, file_name)


def _list_all_items(analysis: Analysis, cards: dict[str, str]) -> Iterator[_Block]:
    yield ChapterTitle("Answers by score group")
    yield Prose(
        "Candidates are grouped by their total, from low scores to high. "
        "A line shows the share who chose an option, or the share of the points earned. The thick "
        "line is the key: it should rise, and the others fall. Letters are the bank's. "
        "n is the number of candidates, p the mean share of the points, and r the correlation with "
        "the rest of the test."
    )
    if missing_count := len(analysis.items) - len(cards):
        yield Prose(
            f"{format_count(missing_count, 'item has', 'items have')} no plot: only items with "
            f"marked answers are drawn, and at most {_MOST_CARDS}. items.csv has them all."
        )
    yield arrange_cards(list(cards.values()))
