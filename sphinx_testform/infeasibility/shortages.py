"""Counts the items that the bank lacks in each cell of a `count` rule, by arithmetic alone.

Every figure is a lower bound, for new items that forms may share no more than the cell's present
ones. It is judged by all of the spec's hard rules on sharing, on barring and on the same cell,
whether or not they are in the conflict.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sphinx_testform.assembly.pool import Ints
from sphinx_testform.assembly.rules.counts import CountKind, count_seen, list_looser_bounds
from sphinx_testform.assembly.rules.supply import units
from sphinx_testform.infeasibility.case import Case
from sphinx_testform.infeasibility.sharing import SharedCell
from sphinx_testform.spec import rules
from sphinx_testform.spec.bounds import BlueprintCell, Bound, as_share, is_above_zero
from sphinx_testform.spec.field_types import Scope

_MOST_SHORTAGES_LISTED = 20

# A scope in which a cell's minimum holds, and the cell's items that may stand there.
_Demand = tuple[Scope, Ints]


@dataclass(frozen=True)
class Shortage:
    """A cell in which the forms need more items, or stimuli, than the bank has.

    `sections` is empty for whole forms. `is_shared` says that the forms may share some of them.
    `barred` counts the items that only rules outside the conflict keep from being `usable`.
    `is_exact` says that `needed` is also enough for the cell, and not just a lower bound.
    `has_other_rules` says that other rules' minimums for the same cell are counted in.
    `could_share_more` says that fewer new items would do if they met another sharing condition.
    """

    cell: BlueprintCell
    forms: tuple[str, ...]
    sections: tuple[str, ...]
    needed: int
    usable: int
    barred: int
    is_exact: bool
    is_shared: bool
    has_other_rules: bool
    could_share_more: bool


class ShortageFinder:
    """Sets what one `count` rule asks of all its forms against what the bank has."""

    def __init__(self, case: Case, rule: rules.CountRule) -> None:
        self.rule = rule
        self.spec = case.spec
        self._conflict = case
        self._whole_case = Case(case.problem)
        self._supply = self._whole_case.supply

    @cached_property
    def shortages(self) -> list[Shortage]:
        """The cells that are short, the largest shortage first."""
        shortages: list[Shortage] = []
        for cell, demands in self._demands_by_cell.items():
            shortages += self._find_shortages(cell, demands, with_other_rules=True)
        return sorted(shortages, key=lambda shortage: shortage.usable - shortage.needed)

    @cached_property
    def _demands_by_cell(self) -> dict[BlueprintCell, list[_Demand]]:
        """The cells that have a minimum, each with the scopes in which it holds."""
        demands: dict[BlueprintCell, list[_Demand]] = {}
        for cell, demand in self._list_demands(self.rule):
            demands.setdefault(cell, []).append(demand)
        return demands

    def describe(self) -> list[str]:
        """Return a line for each of the largest shortages, and one that counts the others."""
        untold = [shortage for shortage in self.shortages if not self._is_told_by_rule(shortage)]
        lines = list(map(self._describe_shortage, untold[:_MOST_SHORTAGES_LISTED]))
        if len(untold) > len(lines):
            lines.append(f"and {len(untold) - len(lines)} more")
        return lines

    def find_affordable_minimums(self) -> dict[BlueprintCell, Bound]:
        """Return the highest minimum that fits, for each cell that this rule alone makes short."""
        minimums = {}
        for cell, demands in self._demands_by_cell.items():
            shortages = self._find_shortages(cell, demands)
            if cell.min is None or not shortages:
                continue
            usable = max(shortage.usable for shortage in shortages)
            for bound in list_looser_bounds("min", cell.min, usable):
                if not self._find_shortages(replace(cell, min=bound), demands):
                    minimums[cell] = bound
                    break
        return minimums

    def _find_shortages(
        self, cell: BlueprintCell, demands: Sequence[_Demand], with_other_rules: bool = False
    ) -> list[Shortage]:
        """Return a cell's shortage in each scope, and in all, as they compete for its items."""
        groups = [[demand] for demand in demands]
        if len(demands) > 1:
            groups.insert(0, list(demands))
        shortages = (self._find_shortage(cell, group, with_other_rules) for group in groups)
        return [shortage for shortage in shortages if shortage]

    def _is_told_by_rule(self, shortage: Shortage) -> bool:
        """Whether the rule's own line has both numbers, as it does for one group on one form."""
        if self.rule.group_columns or self.rule.has_percentage:
            return False
        return len(shortage.forms) == 1 and not shortage.has_other_rules

    def _describe_shortage(self, shortage: Shortage) -> str:
        names = [shortage.cell.label] if shortage.cell.values else []
        if self.rule.where:
            names.append(f"where {self.rule.where}")
        if shortage.sections:
            noun = "section" if len(shortage.sections) == 1 else "sections"
            names.append(f"in {noun} {', '.join(shortage.sections)}")
        if len(shortage.forms) > 1:
            subject = f"{len(shortage.forms)} forms need"
        else:
            subject = f"form {shortage.forms[0]} needs" if self.rule.forms else "the form needs"
        at_least = "" if shortage.is_exact else "at least "
        need = at_least + units(self.rule, shortage.needed)
        if shortage.has_other_rules:
            need = f"{need} for this and other count rules"
        if shortage.is_shared:
            need = f"{need} even if they share all that they may"
        lacking = shortage.needed - shortage.usable
        verb = "is" if lacking == 1 else "are"
        stock = f"the bank has {shortage.usable + shortage.barred} usable"
        if shortage.barred:
            stock += f", of which other rules bar {shortage.barred}"
        remedy = f"{at_least}{lacking} more {verb} needed"
        if shortage.could_share_more and lacking > 1:
            remedy += ", or perhaps fewer of a kind that the forms may share more widely"
        return f"{', '.join(names) or 'in all'}: {subject} {need}, {stock}: {remedy}"

    def _find_shortage(
        self, cell: BlueprintCell, demands: Sequence[_Demand], with_other_rules: bool
    ) -> Shortage | None:
        """Return a cell's shortage in some scopes together."""
        members = np.concatenate([members for _, members in demands])
        usable = self._supply.count_usable(self.rule, members)
        counts = self._count_by_form(cell, demands, with_other_rules)
        total = sum(counts.values())
        if usable >= total:  # A fast path: there are enough even if none is shared.
            return None
        shared_cell = SharedCell(self._whole_case, self.rule, members, counts)
        needed = shared_cell.count_needed()
        if usable >= needed:
            return None
        sections = [self.spec.sections[n].name for scope, _ in demands for n in scope or ()]
        are_scopes_alike = all(np.array_equal(items, demands[0][1]) for _, items in demands)
        return Shortage(
            cell,
            tuple(counts),
            tuple(sections),
            needed,
            usable,
            barred=self._conflict.supply.count_usable(self.rule, members) - usable,
            is_exact=are_scopes_alike and shared_cell.is_exact,
            is_shared=needed < total,
            has_other_rules=counts != self._count_by_form(cell, demands, with_other_rules=False),
            could_share_more=shared_cell.count_needed(are_new_items_ideal=True) < needed,
        )

    def _count_by_form(
        self, cell: BlueprintCell, demands: Sequence[_Demand], with_other_rules: bool
    ) -> dict[str, int]:
        """Return how many of a cell's items each form needs, for the forms that need any."""
        counts: Counter[str] = Counter()
        for scope, members in demands:
            minimums = [(self.rule, cell)]
            if with_other_rules:
                minimums += self._other_minimums.get(_identify(self.rule, cell, scope, members), [])
            for form in self.spec.forms:
                counts[form] += max(self._find_least_count(*pair, form, scope) for pair in minimums)
        return +counts

    @cached_property
    def _other_minimums(self) -> dict[Hashable, list[tuple[rules.CountRule, BlueprintCell]]]:
        """The cells to which the spec's other hard `count` rules give a minimum, by identity."""
        minimums: dict[Hashable, list[tuple[rules.CountRule, BlueprintCell]]] = {}
        for rule in self._whole_case.hard_rules.values():
            if isinstance(rule, rules.CountRule) and rule is not self.rule:
                for cell, (scope, members) in self._list_demands(rule):
                    identity = _identify(rule, cell, scope, members)
                    minimums.setdefault(identity, []).append((rule, cell))
        return minimums

    def _list_demands(self, rule: rules.CountRule) -> Iterator[tuple[BlueprintCell, _Demand]]:
        """Yield each cell of a rule that has a minimum, once for each scope in which it holds."""
        if rule.each and not rule.each_columns:
            return  # Which pages and stimuli there are depends on the form.
        for scope in self.spec.scopes(rule):
            for cell, members, _ in CountKind(rule).list_quotas(self._supply.within(scope)):
                if is_above_zero(cell.min):
                    yield cell, (scope, members)

    def _find_least_count(
        self, rule: rules.CountRule, cell: BlueprintCell, form: str, scope: Scope
    ) -> int:
        if not rule.covers(form):
            return 0
        if not isinstance(cell.min, str):
            return cell.min or 0
        fewest_seen, _ = count_seen(self.spec, rule, form, scope)
        return math.ceil(as_share(cell.min) * fewest_seen)


def _identify(rule: rules.CountRule, cell: BlueprintCell, scope: Scope, members: Ints) -> Hashable:
    """Return a key that is equal for cells of two rules only if they ask for the same items.

    To have the same members is not enough, as a new item might be in only one of the cells.
    """
    conditions: set[Hashable] = set(cell.values)
    if rule.where:
        conditions |= rule.where.identify_parts()
    return rule.unit, scope, frozenset(conditions), np.sort(members).tobytes()
