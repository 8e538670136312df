"""Describes each demand in a conflict: what it asks, and what the bank has to meet it with."""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np

from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.constraints.page import Together
from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.rules.supply import FEW
from sphinx_testform.assembly.set_fitting import count_fitting_items
from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.infeasibility.case import Case, Demand, Given, find_enemy_pairs
from sphinx_testform.infeasibility.shortages import ShortageFinder
from sphinx_testform.spec import rules
from sphinx_testform.spec.bounds import SIDES, BlueprintCell
from sphinx_testform.spec.sections import Section

# For the items that are left out: how many reasons are given, and how many ids for each.
_MOST_REASONS = 3
_MOST_IDS_PER_REASON = 3


def describe_demand(case: Case, demand: Demand, totals: Sequence[BlueprintCell] = ()) -> str:
    """Return a conflict's line about one demand.

    In `case`, nothing but the conflict may be in force. `totals` are the rows of totals in the
    demand's table that play a part.
    """
    if isinstance(demand, Given):
        return _DESCRIBERS[demand](case)
    rule = case.spec.rules[demand]
    facts = kind_of(rule).facts(case.supply)
    if rule.name:
        # The label is then the name, which does not say what the rule asks.
        line = f"{rule.label} asks: {rule.text}. {facts[0].upper()}{facts[1:]}."
    else:
        line = f"{rule.label}: {facts}."
    details = [
        *map(_describe_total, totals),
        *_describe_shortages(case, rule),
        *_describe_overfull_sets(case, demand),
    ]
    return "\n    - ".join([line, *details])


def _describe_total(cell: BlueprintCell) -> str:
    """Return the line about a table's row of totals that plays a part in a conflict."""
    bounds = [f"{side} {getattr(cell, side)}" for side in SIDES if getattr(cell, side) is not None]
    return (
        f"row {cell.row} ({cell.label}) binds, with {' and '.join(bounds)}. "
        "If it is only a sum of other rows, empty its bounds."
    )


def _describe_overfull_sets(case: Case, index: int) -> list[str]:
    """Return a line for each set that a `together` rule cannot keep whole on its page or spread."""
    rule = case.spec.rules[index]
    if not isinstance(rule, rules.TogetherRule):
        return []
    other_rules = [
        n for n, other in case.hard_rules.items() if other.rule == "together" and n != index
    ]
    problem = Compiler(case.waive(*other_rules).to_problem()).compiled()
    pool, lines = problem.pool, {}
    for form in {form.kind: form for form in problem.forms}.values():
        for together in form.on_pages:
            if not isinstance(together, Together):
                continue
            for number in together.sets:
                items = pool.sets[number][form.allowed[pool.sets[number]]]
                size = len(set(pool.origin[items].tolist()))
                fitting = count_fitting_items(form, together, number)
                if fitting < size:
                    stimulus = pool.stimulus_ids[pool.set_origin[number]]
                    lines[stimulus] = (
                        f"set {stimulus} does not fit a {rule.within}: its stimulus leaves room "
                        f"for {fitting or 'none'} of its {format_count(size, 'item')}."
                    )
    listed = list(lines.values())[:FEW]
    if len(lines) > FEW:
        listed.append(f"nor do {join_names(list(lines)[FEW:])}.")
    return listed


def _describe_shortages(case: Case, rule: rules.Rule) -> list[str]:
    """Return a line for each cell of a `count` rule in which the bank has too few items."""
    if not isinstance(rule, rules.CountRule):
        return []
    return ShortageFinder(case, rule).describe()


def _describe_length(case: Case) -> str:
    spec = case.spec
    if spec.sections:
        sections = "; ".join(_describe_section(case, section) for section in spec.sections)
        return f"the sections: {sections}."

    lows = [spec.length_of(form)[0] for form in spec.forms]
    highs = [spec.length_of(form)[1] for form in spec.forms]
    subject = "the form" if len(spec.forms) == 1 else f"each of the {len(spec.forms)} forms"
    items = _describe_item_range(min(lows), max(highs))

    remark = _describe_count_totals(case, highest_low=max(lows), lowest_high=min(highs))
    usable = int(case.supply.usable_items().sum())
    if not remark and usable < sum(lows):
        remark = f", and the bank has {format_count(usable, 'usable item')}"
    return f"the length: {subject} has {items}{remark}."


def _describe_item_range(low: int, high: int) -> str:
    if low == high:
        return format_count(low, "item")
    return f"{low} to {high} items"


def _describe_section(case: Case, section: Section) -> str:
    spec = case.spec
    low, high = spec.section_lengths(spec.forms[0])[spec.sections.index(section)]
    items = _describe_item_range(low, high)
    usable = int(case.supply.usable_items(section).sum())
    return f"{section.name} has {items}, of {usable or 'none'} that may stand there"


def _describe_count_totals(case: Case, highest_low: int, lowest_high: int) -> str:
    """Return a remark if the bounds of count rules add up to more than the length, or to less.

    The minimums add up if no item matches two rules, and the maximums if every item matches one.
    `highest_low` and `lowest_high` are the tightest bounds on the length of any form.
    """
    count_rules: list[Any] = []
    for rule in case.hard_rules.values():
        if isinstance(rule, rules.CountRule) and _is_whole_form_count(rule):
            count_rules.append(rule)
    if len(count_rules) < 2:
        return ""

    printed = case.supply.printed
    matches = [printed.matches(rule) for rule in count_rules]
    rules_per_item = np.sum(matches, axis=0)[case.supply.usable_items()[printed.pool.origin]]
    total_min = sum(rule.min or 0 for rule in count_rules)
    total_max = sum(math.inf if rule.max is None else rule.max for rule in count_rules)
    if (rules_per_item <= 1).all() and total_min > lowest_high:
        return f", and the minimums above add up to {total_min}"
    if (rules_per_item >= 1).all() and total_max < highest_low:
        return f", and the maximums above add up to {total_max}"
    return ""


def _is_whole_form_count(rule: rules.CountRule) -> bool:
    """Whether a rule counts items in one group, without percentages, on all of every form."""
    if rule.table or rule.has_percentage:
        return False
    return rule.unit == "item" and not (rule.each or rule.forms or rule.positions)


def _describe_no_sharing(case: Case) -> str:
    exception = " but their anchors" if case.anchors else ""
    return (
        f"the {len(case.spec.forms)} forms share no items{exception}, unless a usage or overlap "
        "rule allows it, as `{rule: usage, max: 2}` would."
    )


def _describe_enemies(case: Case) -> str:
    """Name the pairs of enemies among the items that the rules ask for, or else all pairs."""
    is_wanted = np.zeros(case.supply.pool.size, bool)
    for rule in case.hard_rules.values():
        has_minimum = bool(rule.where) and kind_of(rule).has_minimum
        if kind_of(rule).demands_items or has_minimum:
            is_wanted |= case.supply.matching_items(rule)
    wanted_ids = set(compress(case.supply.pool.ids, is_wanted))

    all_pairs = find_enemy_pairs(case.supply.bank)
    wanted_pairs = {pair for pair in all_pairs if pair <= wanted_ids}
    pairs = sorted(sorted(pair) for pair in wanted_pairs or all_pairs)
    names = join_names((" from ".join(pair) for pair in pairs), FEW)
    return f"the bank's enemies column, which keeps apart {names}."


def _describe_sets(case: Case) -> str:
    in_one_section = " and in one section" if case.spec.sections else ""
    return f"item sets: the items of a stimulus stand together, after it{in_one_section}."


def _describe_page(case: Case) -> str:
    lines = case.supply.pool.column_lines
    columns = case.spec.page.columns
    if columns > 1:
        return f"the page, which holds {columns} columns of {lines} lines."
    return f"the page, which holds {lines} lines."


def _describe_left_out(case: Case) -> str:
    """Name some items for each of the commonest reasons, and count the rest."""
    ids_by_reason: dict[str, list[str]] = {}
    for id_, diagnostic in sorted(case.problem.left_out.items()):
        first_line = str(diagnostic).partition("\n")[0]
        ids_by_reason.setdefault(first_line.rstrip("."), []).append(id_)
    reasons = sorted(ids_by_reason, key=lambda reason: -len(ids_by_reason[reason]))

    parts = []
    for reason in reasons[:_MOST_REASONS]:
        parts.append(f"{join_names(ids_by_reason[reason], _MOST_IDS_PER_REASON)} ({reason})")
    unlisted = sum(len(ids_by_reason[reason]) for reason in reasons[_MOST_REASONS:])
    if unlisted:
        parts.append(f"{unlisted} for other reasons")
    total = int(case.supply.left_out.sum())
    return f"{format_count(total, 'item')} left out: {'; '.join(parts)}."


_DESCRIBERS: dict[Given, Callable[[Case], str]] = {
    Given.LENGTH: _describe_length,
    Given.NO_SHARING: _describe_no_sharing,
    Given.ENEMIES: _describe_enemies,
    Given.SETS: _describe_sets,
    Given.PAGE: _describe_page,
    Given.LEFT_OUT: _describe_left_out,
}
