"""Each rule about one form, as primitives. A new rule kind is a function and a line in `RULES`.

The compiler adds the rule's positions and weight. A soft rule's miss is the sum of the misses
of its primitives.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sphinx_testform.assembly.columns import Columns
from sphinx_testform.assembly.pool import Floats, Mask, groups_of
from sphinx_testform.assembly.primitives import (
    AllOrNone,
    Constraint,
    Gap,
    PageTally,
    Run,
    Sorted,
    Tally,
    Together,
)
from sphinx_testform.assembly.sharing import band
from sphinx_testform.spec import rules

Compiled = Iterator[Constraint]


def _tally(
    rule: rules.BaseRule,
    members: Mask,
    low: float | None,
    high: float | None,
    amounts: Floats | None = None,
) -> Tally:
    return Tally(
        np.flatnonzero(members),
        *band(low, high),
        amounts=None if amounts is None else amounts[members],
        per_set=rule.unit_counted == "stimulus",
    )


def _count(bank: Columns, rule: rules.CountRule, form: str) -> Compiled:
    matches = bank.matches(rule)
    bounds = band(rule.min, rule.max)
    if rule.each is None:
        yield _tally(rule, matches, rule.min, rule.max)
    elif rule.each == "page":
        yield PageTally(np.flatnonzero(matches), *bounds)
    elif rule.each == "stimulus":
        picks = rule.where and rule.where.columns <= bank.problem.bank.stimulus_attributes
        for items in bank.pool.sets:
            members = items[matches[items]]
            if len(members) or not picks:
                yield Tally(members, *bounds, when=members if picks else items)
    else:
        groups = bank.groups(rule, rule.each)
        for members in groups_of(groups, groups.max(initial=0) + 1):
            if len(members):
                yield Tally(members, *bounds, per_set=rule.unit == "stimulus")


def _sum(bank: Columns, rule: rules.TotalRule, form: str) -> Compiled:
    yield _tally(rule, bank.matches(rule), rule.min, rule.max, bank.numbers(rule, rule.of))


def _mean(bank: Columns, rule: rules.TotalRule, form: str) -> Compiled:
    matches, numbers = bank.matches(rule), bank.numbers(rule, rule.of)
    if rule.min is not None:
        yield _tally(rule, matches, 0, None, numbers - rule.min)
    if rule.max is not None:
        yield _tally(rule, matches, None, 0, numbers - rule.max)


def _require(bank: Columns, rule: rules.RequireRule, form: str) -> Compiled:
    yield _tally(rule, bank.matches(rule) & ~bank.satisfies(rule, rule.that), None, 0)


def _include(bank: Columns, rule: rules.MembershipRule, form: str) -> Compiled:
    yield _tally(rule, bank.matches(rule), int(bank.own_matches(rule).sum()), None)


def _exclude(bank: Columns, rule: rules.MembershipRule, form: str) -> Compiled:
    yield _tally(rule, bank.matches(rule), None, 0)


def _enemies(bank: Columns, rule: rules.MembershipRule, form: str) -> Compiled:
    yield _tally(rule, bank.matches(rule), None, 1)


def _friends(bank: Columns, rule: rules.FriendsRule, form: str) -> Compiled:
    total = int(bank.own_matches(rule).sum())
    yield AllOrNone(np.flatnonzero(bank.matches(rule)), total, rule.unit == "stimulus")


def _curve(bank: Columns, rule: rules.CurveRule, form: str) -> Compiled:
    for amounts, (low, high) in zip(bank.curves(rule, rule.theta), rule.bands(form), strict=True):
        yield _tally(rule, bank.matches(rule), low, high, amounts)


def _run(bank: Columns, rule: rules.RunRule, form: str) -> Compiled:
    yield Run(bank.groups(rule, rule.of), rule.max)


def _order(bank: Columns, rule: rules.OrderRule, form: str) -> Compiled:
    yield Sorted(bank.ranks(rule))


def _apart(bank: Columns, rule: rules.ApartRule, form: str) -> Compiled:
    members = np.flatnonzero(bank.matches(rule))
    if rule.distance is not None:
        yield Gap(members, rule.distance)
    if rule.page:
        yield PageTally(members, high=1)


def _together(bank: Columns, rule: rules.TogetherRule, form: str) -> Compiled:
    yield Together(np.flatnonzero(bank.own_matches(rule)), 1 if rule.within == "page" else 2)


RULES: dict[str, Callable[[Columns, Any, str], Compiled]] = {
    "count": _count,
    "sum": _sum,
    "mean": _mean,
    "require": _require,
    "include": _include,
    "exclude": _exclude,
    "enemies": _enemies,
    "friends": _friends,
    "information": _curve,
    "score": _curve,
    "run": _run,
    "order": _order,
    "apart": _apart,
    "together": _together,
}
