"""Finds the items whose statistics suggest that the key is wrong."""

import math
from statistics import NormalDist
from typing import NamedTuple

from sphinx_testform.common.messages import quote
from sphinx_testform.items.guesses import USUAL_OPTION_COUNT
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.statistics import ItemStatistics

# The significance level for all of a test's items together.
_LEVEL = 0.1
# The numbers of candidates below which a check says nothing.
FEWEST_TO_DOUBT_A_KEY = 6
_FEWEST_TO_EXPECT_A_RIGHT_ANSWER = 15
_FEWEST_TO_CHOOSE_A_RIVAL = 5
# A rival option has at least this correlation with the rest score, and this lead over the key's.
_TELLING_CORRELATION = 0.15
_LEAST_LEAD = 0.1
# A key's own correlation is doubted at or below this, and at this share of the item's level.
_NEGATIVE_CORRELATION = -_TELLING_CORRELATION / 3
_NEGATIVE_LEVEL_SHARE = 1 / 4


class _Rival(NamedTuple):
    """A wrong option that behaves like a key, by its letter in the bank."""

    correlation: float
    letter: str


def check_key(statistics: ItemStatistics, item_count: int) -> str | None:
    """Why an item's key looks wrong, if it does beyond what chance gives among so many items."""
    has_key = any(slot.response.is_marked_by_key for slot in statistics.question.slots)
    if not has_key or statistics.n < FEWEST_TO_DOUBT_A_KEY:
        return None
    level = _LEVEL / item_count
    option_count = _count_options(statistics)
    evidence = (
        _check_rivals(statistics, level, option_count)
        or _check_discrimination(statistics, level)
        or _check_difficulty(statistics, level, option_count)
    )
    if evidence is None or not statistics.key:
        return evidence
    key = _describe_options(statistics, statistics.key) if option_count else statistics.key
    return f"the key is {key}, but {evidence}"


def _count_options(statistics: ItemStatistics) -> int:
    """The number of options to guess among, or 0 if the item is not answered by choosing."""
    known_count = len(statistics.option_shares)
    if not known_count or statistics.item.options:
        return known_count
    return max(known_count, USUAL_OPTION_COUNT)


def _check_rivals(statistics: ItemStatistics, level: float, option_count: int) -> str | None:
    """The evidence that strong candidates prefer a wrong option, if there is any."""
    if not option_count:
        return None
    wrong_options = max(option_count - 1, 1)
    rival = _find_rival(statistics, _find_critical_z(level / wrong_options))
    if rival is None:
        return None
    option = _describe_options(statistics, rival.letter)
    share = statistics.choosers[OPTION_LETTERS.index(rival.letter)] / statistics.n
    evidence = (
        f"those who did well chose {option}: {share:.0%} of all, with "
        f"a correlation of {rival.correlation:.2f}"
    )
    if statistics.point_biserial is not None:
        evidence += f" against the key's {statistics.point_biserial:.2f}"
    return evidence


def _find_rival(statistics: ItemStatistics, critical_z: float) -> _Rival | None:
    """The wrong option that behaves most like a key, if any does.

    Its lead over the key in correlation counts alone, or with its lead in choosers (a sign test),
    joined by Stouffer's method.
    """
    sums = statistics.sums
    key_correlation = statistics.point_biserial or 0.0
    least_correlation = max(_TELLING_CORRELATION, key_correlation + _LEAST_LEAD)
    rivals = []
    by_option = statistics.choosers, statistics.choosers_x, statistics.choosers_y
    for letter, choosers, choosers_x, choosers_y in zip(OPTION_LETTERS, *by_option, strict=True):
        if letter in statistics.credited_letters or choosers < _FEWEST_TO_CHOOSE_A_RIVAL:
            continue
        # Here x is 1 for those who chose this option, and 0 for the others.
        as_key = sums._replace(x=choosers, xx=choosers, xy=choosers_y)
        correlation = as_key.correlation or 0.0
        if correlation < least_correlation:
            continue
        # Here the share earned is taken from that, so x is -1 for those who chose the key.
        squares = choosers - 2 * choosers_x + sums.xx
        contrast = sums._replace(x=choosers - sums.x, xx=squares, xy=choosers_y - sums.xy)
        ability_z = _to_z(contrast.correlation or 0, statistics.n)
        popularity_z = contrast.x / math.sqrt(contrast.xx)
        joint_z = (ability_z + popularity_z) / math.sqrt(2)
        if max(ability_z, joint_z) >= critical_z:
            rivals.append(_Rival(correlation, letter))
    return max(rivals, default=None)


def _check_discrimination(statistics: ItemStatistics, level: float) -> str | None:
    """The evidence that strong candidates do worse on the item, if there is any."""
    correlation = statistics.point_biserial
    if correlation is None or correlation > _NEGATIVE_CORRELATION:
        return None
    if -_to_z(correlation, statistics.n) >= _find_critical_z(level * _NEGATIVE_LEVEL_SHARE):
        return f"those who did well got it wrong more often (correlation {correlation:.2f})"
    return None


def _check_difficulty(statistics: ItemStatistics, level: float, option_count: int) -> str | None:
    """The evidence if nobody got the item right, though even guessing should have let someone."""
    if statistics.p_value or statistics.n < _FEWEST_TO_EXPECT_A_RIGHT_ANSWER:
        return None
    if option_count:
        chance_that_all_guess_wrong = (1 - 1 / option_count) ** statistics.n
        if chance_that_all_guess_wrong > level:
            return None
    return f"none of {statistics.n} candidates got it right"


def _to_z(correlation: float, n: int) -> float:
    """The z score of a correlation among `n` candidates, if the true one is zero."""
    return correlation * math.sqrt(n - 1)


def _find_critical_z(level: float) -> float:
    """The critical value of a one-sided test at this significance level."""
    return NormalDist().inv_cdf(1 - level)


def _describe_options(statistics: ItemStatistics, letters: str) -> str:
    """Options by the bank's letters, each with any text, as in `A "red" and C "blue"`."""
    texts = dict(zip(OPTION_LETTERS, statistics.item.options, strict=False))
    descriptions = [
        f"{letter} {quote(texts[letter])}" if letter in texts else letter for letter in letters
    ]
    return (" or " if statistics.has_either_key else " and ").join(descriptions)
