"""What the bank has, to set against what each demand in a conflict asks."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np

from sphinx_testform.assembly.diagnosis.case import Demand, Given, enemy_pairs
from sphinx_testform.assembly.diagnosis.reach import Reach
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.bank.values import shown, sort_key
from sphinx_testform.errors import counted, listing
from sphinx_testform.spec import rules

_FEW = 6


def describe(reach: Reach, demand: Demand) -> str:
    """`reach` is about a case in which nothing but the conflict is in force."""
    if isinstance(demand, Given):
        return _GIVENS[demand](reach)
    rule = reach.case.spec.rules[demand]
    asked = f" asks: {rule.text}." if rule.name else ":"
    has = _FACTS.get(rule.rule, _matches)(reach, rule)
    return f"{rule.label}{asked} {has[0].upper() + has[1:] if rule.name else has}."


def _units(rule: rules.Rule, number: int) -> str:
    return counted(
        int(number), rule.unit_counted, "items" if rule.unit_counted == "item" else "stimuli"
    )


def _figure(number: float) -> str:
    return shown(round(number) if abs(number) >= 1000 else float(f"{number:.3g}"))


def _span(low: float, high: float) -> str:
    return _figure(low) if low == high else f"{_figure(low)} to {_figure(high)}"


def _losses(reach: Reach, rule: rules.Rule, among: Mask) -> str:
    """How many of these cannot be used, and why."""
    present = among & reach.by_unit(rule, ~reach.left_out)
    usable = among & reach.usable(rule)
    lost = {
        "left out": (among & ~present).sum(),
        "barred by another of these rules": (present & ~usable).sum(),
    }
    reasons = ", ".join(f"{number} {reason}" for reason, number in lost.items() if number)
    return f", of which {usable.sum() or 'none'} can be used ({reasons})" if reasons else ""


def _matches(reach: Reach, rule: rules.Rule) -> str:
    matches = reach.columns.own_matches(rule)
    if rule.where is None:
        return f"the bank has {_units(rule, len(matches))}{_losses(reach, rule, matches)}"
    if not matches.any():
        return f"no {rule.unit_counted} in the bank matches{_columns_read(reach, rule)}"
    ids = list(compress(reach.bank.rows(rule.unit_counted), matches))
    is_named = len(ids) <= _FEW and "id" not in rule.where.columns
    names = f" ({listing(ids)})" if is_named else ""
    verb = "matches" if len(ids) == 1 else "match"
    return (
        f"{len(ids)} of the bank's {_units(rule, len(matches))} {verb}{names}"
        f"{_losses(reach, rule, matches)}"
    )


def _columns_read(reach: Reach, rule: rules.Rule) -> str:
    """The values that the bank does have, which shows up a wrong unit or spelling."""
    parts = []
    for column in sorted({name for each in rule.conditions for name in each.columns} - {"id"}):
        cells = {row.get(column) for row in reach.bank.rows(rule.unit_counted).values()}
        values = sorted((cell for cell in cells if cell is not None), key=sort_key)
        if len(values) > _FEW and all(isinstance(value, float) for value in values):
            parts.append(f"{column} runs from {shown(values[0])} to {shown(values[-1])}")
        elif len(values) <= 2 * _FEW:
            parts.append(f"{column} is {listing(map(shown, values)) or 'empty'}")
    return f" ({'; '.join(parts)})" if parts else ""


def _by_value(reach: Reach, rule: rules.Rule, column: str) -> str:
    rows = list(reach.bank.rows(rule.unit_counted).values())
    matches = reach.columns.own_matches(rule)
    usable = Counter(row.get(column) for row in compress(rows, matches & reach.usable(rule)))
    cells = {row.get(column) for row in compress(rows, matches)}
    values = sorted((cell for cell in cells if cell is not None), key=sort_key)
    if len(values) > 2 * _FEW:
        values.sort(key=usable.__getitem__)
    counts = listing(f"{shown(value)} in {usable[value]}" for value in values)
    kind = "items" if rule.unit_counted == "item" else "stimuli"
    return f"{column} has {counted(len(values), 'value')} ({counts or 'no'} usable {kind})"


def _count(reach: Reach, rule: rules.CountRule) -> str:
    matches = reach.columns.matches(rule) & reach.usable_items(rule)
    if rule.each == "stimulus" or (rule.unit == "stimulus" and not (rule.each or rule.where)):
        sizes = [int(matches[members].sum()) for members in reach.pool.sets]
        stimuli = counted(len(sizes), "stimulus", "stimuli")
        return f"the bank has {stimuli}, with {_span(min(sizes), max(sizes))} usable items each"
    if rule.each == "page" and rule.min and matches.sum() >= rule.min:
        lines = np.sort(reach.pool.heights[matches])[: rule.min].sum()
        return f"{_matches(reach, rule)}, and the shortest {rule.min} take {lines} lines"
    if not rule.group_columns:
        return _matches(reach, rule)
    (column,) = rule.group_columns
    groups = reach.columns.groups(rule, column)
    values = len(set(groups[groups >= 0].tolist()))
    has = _by_value(reach, rule, column)
    if rule.max is not None and rule.max * values < reach.places(rule) and rule.where is None:
        return f"{has}, so this allows {_units(rule, rule.max * values)} at most"
    return f"{has}, so this takes {_units(rule, rule.min * values)}" if rule.min else has


def _total(reach: Reach, rule: rules.TotalRule) -> str:
    numbers, places = reach.numbers(rule, rule.of), reach.places(rule)
    if not len(numbers):
        return _matches(reach, rule)
    has = f"{rule.of} runs from {shown(numbers.min())} to {shown(numbers.max())}"
    if rule.unit == "stimulus" or (rule.where and rule.rule == "mean") or _is_short(reach, rule):
        return has
    low, high = reach.total(rule, reach.columns.numbers(rule, rule.of))
    size = places if rule.rule == "mean" else 1
    span = _span(low / size, high / size)
    return f"{has}, and its {rule.rule} over {counted(places, 'usable item')} can be {span}"


def _is_short(reach: Reach, rule: rules.Rule) -> bool:
    return bool(reach.usable(rule).sum() < reach.places(rule))


def _curve(reach: Reach, rule: rules.CurveRule) -> str:
    totals = [reach.total(rule, each) for each in reach.columns.curves(rule, rule.theta)]
    forms = [form for form in reach.case.spec.forms if rule.covers(form)]
    beyond = {}
    for bands in map(rule.bands, forms):
        for theta, (low, high), (least, most) in zip(rule.theta, bands, totals, strict=True):
            if low is not None and low > most:
                beyond[theta] = (
                    f"at most {_figure(most)} at theta {theta:g}, where it asks for {low:g}"
                )
            elif high is not None and high < least:
                beyond[theta] = (
                    f"at least {_figure(least)} at theta {theta:g}, where it allows {high:g}"
                )
    items = counted(min(reach.places(rule), int(reach.usable(rule).sum())), "usable item")
    if beyond:
        return f"{items} give {'; '.join(beyond.values())}"
    tops = listing(_figure(most) for _, most in totals)
    return f"{items} give at most {tops}" + ", each theta taken alone" * (len(totals) > 1)


def _require(reach: Reach, rule: rules.RequireRule) -> str:
    concerned = reach.columns.own_matches(rule)
    passing = concerned & ~reach.by_unit(rule, reach.failing(rule))
    whose = f"the {'bank' if rule.where is None else 'condition'}'s {_units(rule, concerned.sum())}"
    if not passing.any():
        return f"none of {whose} satisfies it{_columns_read(reach, rule)}"
    verb = "satisfies" if passing.sum() == 1 else "satisfy"
    return f"{passing.sum()} of {whose} {verb} it{_losses(reach, rule, passing)}"


def _order(reach: Reach, rule: rules.OrderRule) -> str:
    column = rule.sort_columns[0]
    levels = len({row.get(column) for row in reach.bank.rows(rule.unit).values()} - {None})
    if levels > 2 * _FEW:
        return f"{column} has {levels} values, which leaves little choice of order"
    return f"it makes one unbroken stretch of each {column}, of which the bank has {levels}"


def _together(reach: Reach, rule: rules.TogetherRule) -> str:
    pool = reach.pool
    lines = [sum(pieces) for pieces in compress(pool.pieces, reach.columns.own_matches(rule))]
    items = pool.heights[reach.columns.matches(rule) & ~reach.left_out]
    if not len(items):
        return _matches(reach, rule)
    return (
        f"a stimulus takes {_span(min(lines), max(lines))} lines, "
        f"and each of its items {_span(items.min(), items.max())} more"
    )


def _length(reach: Reach) -> str:
    spec, usable = reach.case.spec, int(reach.usable_items().sum())
    lengths = [spec.length_of(form) for form in spec.forms]
    whose = "the form has" if len(lengths) == 1 else f"each of the {len(lengths)} forms has"
    items = (
        counted(lengths[0], "item")
        if len(set(lengths)) == 1
        else _span(min(lengths), max(lengths)) + " items"
    )
    supply = f", and the bank has {counted(usable, 'usable item')}" if usable < sum(lengths) else ""
    return f"the length: {whose} {items}{_counts_added(reach, lengths) or supply}."


def _counts_added(reach: Reach, lengths: list[int]) -> str:
    """The arithmetic of count rules that share the whole form out among them."""
    counts = [
        rule
        for rule in reach.case.hard_rules.values()
        if isinstance(rule, rules.CountRule) and rule.unit == "item" and not rule.each
        if not (rule.forms or rule.positions)
    ]
    if len(counts) < 2:
        return ""
    claims = np.sum([reach.columns.matches(rule) for rule in counts], axis=0)[reach.usable_items()]
    least = sum(rule.min or 0 for rule in counts)
    most = sum(math.inf if rule.max is None else rule.max for rule in counts)
    if (claims <= 1).all() and least > min(lengths):
        return f", and the minimums above add up to {least}"
    if (claims >= 1).all() and most < max(lengths):
        return f", and the maximums above add up to {most}"
    return ""


def _no_sharing(reach: Reach) -> str:
    spec = reach.case.spec
    but = " but their anchors" if reach.case.anchors else ""
    return (
        f"the {len(spec.forms)} forms share no items{but}, unless a usage or overlap rule allows "
        "it, as `{rule: usage, max: 2}` would."
    )


def _enemies(reach: Reach) -> str:
    """The pairs among items that the rules ask for, or else all."""
    asked = np.zeros(reach.pool.size, bool)
    for rule in reach.case.hard_rules.values():
        if rule.rule in ("include", "friends") or (rule.where and getattr(rule, "min", None)):
            asked |= reach.columns.matches(rule)
    wanted, pairs = set(compress(reach.pool.ids, asked)), enemy_pairs(reach.bank)
    shown_pairs = sorted(map(sorted, [pair for pair in pairs if pair <= wanted] or pairs))
    names = listing((" from ".join(pair) for pair in shown_pairs), _FEW)
    return f"the bank's enemies column, which keeps apart {names}."


def _page(reach: Reach) -> str:
    pool = reach.pool
    columns = f"{pool.columns} columns of " if pool.columns > 1 else ""
    return f"the page, which holds {columns}{pool.column_lines} lines."


def _left_out(reach: Reach) -> str:
    by_reason: dict[str, list[str]] = {}
    for id_, reason in sorted(reach.case.problem.left_out.items()):
        by_reason.setdefault(reason.partition("\n")[0].rstrip("."), []).append(id_)
    commonest = sorted(by_reason.items(), key=lambda each: -len(each[1]))
    parts = [f"{listing(ids, 3)} ({reason})" for reason, ids in commonest[:3]]
    if others := sum(len(ids) for _, ids in commonest[3:]):
        parts.append(f"{others} for other reasons")
    return f"{counted(int(reach.left_out.sum()), 'item')} left out: {'; '.join(parts)}."


_FACTS: dict[str, Callable[[Reach, Any], str]] = {
    "count": _count,
    "sum": _total,
    "mean": _total,
    "information": _curve,
    "score": _curve,
    "require": _require,
    "run": lambda reach, rule: _by_value(reach, rule, rule.of),
    "order": _order,
    "together": _together,
}
_GIVENS: dict[Given, Callable[[Reach], str]] = {
    Given.LENGTH: _length,
    Given.NO_SHARING: _no_sharing,
    Given.ENEMIES: _enemies,
    Given.SETS: lambda reach: "item sets: the items of a stimulus stand together, after it.",
    Given.PAGE: _page,
    Given.LEFT_OUT: _left_out,
}
