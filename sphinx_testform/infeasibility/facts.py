"""What the bank has, to set against what each demand in a conflict asks."""

import math
from collections.abc import Callable
from itertools import compress

import numpy as np

from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.rules.supply import FEW
from sphinx_testform.common.messages import counted, listing
from sphinx_testform.infeasibility.case import Case, Demand, Given, enemy_pairs
from sphinx_testform.spec import rules
from sphinx_testform.spec.sections import Section


def describe(case: Case, demand: Demand) -> str:
    """For a case in which nothing but the conflict is in force."""
    if isinstance(demand, Given):
        return _GIVENS[demand](case)
    rule = case.spec.rules[demand]
    asked = f" asks: {rule.text}." if rule.name else ":"
    has = kind_of(rule).facts(case.supply)
    return f"{rule.label}{asked} {has[0].upper() + has[1:] if rule.name else has}."


def _length(case: Case) -> str:
    spec, usable = case.spec, int(case.supply.usable_items().sum())
    if spec.sections:
        return f"the sections: {'; '.join(_section(case, each) for each in spec.sections)}."
    lengths = [edge for form in spec.forms for edge in spec.length_of(form)]
    whose = "the form has" if len(spec.forms) == 1 else f"each of the {len(spec.forms)} forms has"
    items = _items(min(lengths), max(lengths))
    supply = f", and the bank has {counted(usable, 'usable item')}" * (usable < sum(lengths[::2]))
    return (
        f"the length: {whose} {items}{_counts_added(case, lengths[1::2], lengths[::2]) or supply}."
    )


def _items(low: int, high: int) -> str:
    return counted(low, "item") if low == high else f"{low} to {high} items"


def _section(case: Case, section: Section) -> str:
    low, high = case.spec.section_lengths(case.spec.forms[0])[case.spec.sections.index(section)]
    usable = int(case.supply.usable_items(section).sum())
    return f"{section.name} has {_items(low, high)}, of {usable or 'none'} that may stand there"


def _counts_added(case: Case, longest: list[int], shortest: list[int]) -> str:
    """The arithmetic of count rules that share the whole form out among them."""
    counts = [
        rule
        for rule in case.hard_rules.values()
        if isinstance(rule, rules.CountRule) and rule.unit == "item" and not rule.each
        if not (rule.forms or rule.positions)
    ]
    if len(counts) < 2:
        return ""
    claims = np.sum([case.supply.attributes.matches(rule) for rule in counts], axis=0)[
        case.supply.usable_items()
    ]
    least = sum(rule.min or 0 for rule in counts)
    most = sum(math.inf if rule.max is None else rule.max for rule in counts)
    if (claims <= 1).all() and least > min(longest):
        return f", and the minimums above add up to {least}"
    if (claims >= 1).all() and most < max(shortest):
        return f", and the maximums above add up to {most}"
    return ""


def _no_sharing(case: Case) -> str:
    spec = case.spec
    but = " but their anchors" if case.anchors else ""
    return (
        f"the {len(spec.forms)} forms share no items{but}, unless a usage or overlap rule allows "
        "it, as `{rule: usage, max: 2}` would."
    )


def _enemies(case: Case) -> str:
    """The pairs among items that the rules ask for, or else all."""
    asked = np.zeros(case.supply.pool.size, bool)
    for rule in case.hard_rules.values():
        if kind_of(rule).demands_items or (rule.where and getattr(rule, "min", None)):
            asked |= case.supply.attributes.matches(rule)
    wanted, pairs = set(compress(case.supply.pool.ids, asked)), enemy_pairs(case.supply.bank)
    shown_pairs = sorted(map(sorted, [pair for pair in pairs if pair <= wanted] or pairs))
    names = listing((" from ".join(pair) for pair in shown_pairs), FEW)
    return f"the bank's enemies column, which keeps apart {names}."


def _sets(case: Case) -> str:
    where = " and in one section" if case.spec.sections else ""
    return f"item sets: the items of a stimulus stand together, after it{where}."


def _page(case: Case) -> str:
    pool = case.supply.pool
    columns = f"{case.spec.page.columns} columns of " if case.spec.page.columns > 1 else ""
    return f"the page, which holds {columns}{pool.column_lines} lines."


def _left_out(case: Case) -> str:
    by_reason: dict[str, list[str]] = {}
    for id_, reason in sorted(case.problem.left_out.items()):
        by_reason.setdefault(str(reason).partition("\n")[0].rstrip("."), []).append(id_)
    commonest = sorted(by_reason.items(), key=lambda each: -len(each[1]))
    parts = [f"{listing(ids, 3)} ({reason})" for reason, ids in commonest[:3]]
    if others := sum(len(ids) for _, ids in commonest[3:]):
        parts.append(f"{others} for other reasons")
    return f"{counted(int(case.supply.left_out.sum()), 'item')} left out: {'; '.join(parts)}."


_GIVENS: dict[Given, Callable[[Case], str]] = {
    Given.LENGTH: _length,
    Given.NO_SHARING: _no_sharing,
    Given.ENEMIES: _enemies,
    Given.SETS: _sets,
    Given.PAGE: _page,
    Given.LEFT_OUT: _left_out,
}
