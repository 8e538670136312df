"""How far a bank's items can go towards what a rule asks, by arithmetic alone."""

from functools import cached_property

import numpy as np

from sphinx_testform.assembly.columns import Columns
from sphinx_testform.assembly.diagnosis.case import Case
from sphinx_testform.assembly.pool import Floats, Mask, Pool
from sphinx_testform.bank.values import as_number
from sphinx_testform.spec import rules


class Reach:
    """Masks and amounts are by item, or by stimulus if that is what the rule counts."""

    def __init__(self, case: Case) -> None:
        self.case, self.bank = case, case.problem.bank
        self.pool = Pool.of(case.problem)
        self.columns = Columns(case.problem, self.pool)

    @cached_property
    def left_out(self) -> Mask:
        return np.array([id_ in self.case.problem.left_out for id_ in self.pool.ids], bool)

    def failing(self, rule: rules.Rule) -> Mask:
        """The items that an `exclude` or `require` rule objects to."""
        if isinstance(rule, rules.RequireRule):
            return self.columns.matches(rule) & ~self.columns.satisfies(rule, rule.that)
        return self.columns.matches(rule)

    def usable_items(self, rule: rules.Rule | None = None) -> Mask:
        """Those that are neither left out nor kept off every form by another rule in force."""
        usable = ~self.left_out
        for other in self.case.hard_rules.values():
            bars = other.rule in ("exclude", "require") and not getattr(other, "positions", None)
            if bars and other is not rule and all(map(other.covers, self.case.spec.forms)):
                usable &= ~self.failing(other)
        return usable

    def by_unit(self, rule: rules.Rule, items: Mask) -> Mask:
        if rule.unit_counted == "item":
            return items
        return np.array([items[members].any() for members in self.pool.sets], bool)

    def usable(self, rule: rules.Rule) -> Mask:
        return self.by_unit(rule, self.usable_items(rule))

    def places(self, rule: rules.Rule) -> int:
        spec = self.case.spec
        longest = max(spec.length_of(form) for form in spec.forms if rule.covers(form))
        return len(getattr(rule, "positions", None) or range(longest))

    def numbers(self, rule: rules.Rule, column: str) -> Floats:
        """The column's values among the matches."""
        rows = self.bank.rows(rule.unit_counted).values()
        found = np.array([as_number(row.get(column)) for row in rows], float)
        return found[self.columns.own_matches(rule) & ~np.isnan(found)]

    def total(self, rule: rules.Rule, amounts: Floats) -> tuple[float, float]:
        """The least and the most that the rule's places can add up to. `amounts` is by item."""
        if rule.unit_counted == "stimulus":
            amounts = np.array([amounts[members[0]] for members in self.pool.sets])
        rising, places = np.sort(amounts[self.usable(rule)]), self.places(rule)
        lowest, highest = rising[:places], rising[::-1][:places]
        if rule.unit_counted == "stimulus":
            lowest, highest = lowest.clip(None, 0), highest.clip(0, None)
        return float(lowest.sum()), float(highest.sum())
