"""How candidates with low, middling and high scores answered each item."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from sphinx_testform.items.irt import Array
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.statistics import ItemStatistics

_FEWEST_GROUPS = 2
_MOST_GROUPS = 5
# A further group is made only if each would then have about this many candidates.
_LEAST_GROUP_SIZE = 8


@dataclass(frozen=True)
class GroupAnswers:
    """The answers to one item, with a value for each score group from the lowest up.

    `sizes` counts the candidates. The others are shares of those, and NaN for an empty group:
    the mean share `earned`, those who left it `blank`, and a row for the choosers of each option.
    """

    sizes: Array
    earned: Array
    blank: Array
    options: Array


def count_groups(items: Sequence[ItemStatistics]) -> int:
    """The number of score groups that the candidates of a typical item can fill."""
    typical_count = int(median(statistics.n for statistics in items))
    return min(max(typical_count // _LEAST_GROUP_SIZE, _FEWEST_GROUPS), _MOST_GROUPS)


def compute_percentages(form: FormScores) -> Array:
    """The score of each candidate who was present, as a percentage of the form's maximum."""
    return (100 * form.totals[form.is_present] / (form.max_points or 1)).round(6)


def split_by_group(
    forms: Sequence[FormScores], item_ids: Collection[str], group_count: int
) -> dict[str, GroupAnswers]:
    """The answers to each of these items by score group. Equal scores are in the same group."""
    ranked = np.sort(np.concatenate([compute_percentages(form) for form in forms]))
    # The rows are those of `GroupAnswers`, as sums.
    sums = {item_id: np.zeros((3 + len(OPTION_LETTERS), group_count)) for item_id in item_ids}
    for form in forms:
        scores = compute_percentages(form)
        midranks = (np.searchsorted(ranked, scores) + np.searchsorted(ranked, scores, "right")) / 2
        groups = np.zeros(len(form.sittings), int)
        groups[form.is_present] = midranks * group_count // len(ranked)
        for column, question in enumerate(form.sheet.questions):
            if question.item.id not in sums:
                continue
            rows = np.flatnonzero(~np.isnan(form.shares[:, column]))
            chosen = form.chosen[rows, column]
            options = [chosen >> bit & 1 for bit in range(int(chosen.max(initial=0)).bit_length())]
            terms = [None, form.shares[rows, column], ~form.is_attempted[rows, column], *options]
            for total, term in zip(sums[question.item.id], terms, strict=False):
                total += np.bincount(groups[rows], term, group_count)
    return {item_id: _divide_by_sizes(item_sums) for item_id, item_sums in sums.items()}


def _divide_by_sizes(sums: Array) -> GroupAnswers:
    sizes = sums[0]
    shares = sums[1:] / np.where(sizes > 0, sizes, math.nan)
    return GroupAnswers(sizes, earned=shares[0], blank=shares[1], options=shares[2:])
