"""Bounds how many items a cell must have to serve several forms, given what they may share.

Forms fall into *groups*: only an anchor can be on forms of two groups. Items fall into *kinds*, by
the `usage` and `overlap` rules that are about them. A bank is too small if its items cannot serve
the groups even when each group picks the kinds that suit it best.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.pool import Ints
from sphinx_testform.infeasibility.case import Case, is_sharing_licence
from sphinx_testform.spec import rules

_SharingRule = rules.UsageRule | rules.OverlapRule


class _Kind(NamedTuple):
    """The rules that may let forms share an item, and those that surely limit it, by index."""

    licences: frozenset[int]
    limits: frozenset[int]


class SharedCell:
    """The items of one cell of a `count` rule, and how many of them each form must have.

    `members` are copies in the supply's `printed`. `counts` is by form.
    """

    def __init__(
        self, case: Case, rule: rules.CountRule, members: Ints, counts: Mapping[str, int]
    ) -> None:
        self._spec, self._supply = case.spec, case.supply
        self._rule, self._members = rule, members
        self._counts = {form: count for form, count in counts.items() if count}
        self._rules: dict[int, _SharingRule] = {
            index: other
            for index, other in enumerate(case.spec.rules)
            if isinstance(other, _SharingRule) and other.unit_counted == rule.unit
        }
        # The rules that are limits: those with a hard `max` that holds for whole forms.
        self._max_by_limit = {
            index: other.max
            for index, other in self._rules.items()
            if other.max is not None and not other.is_soft and not other.sections
        }
        self._usable_by_kind = self._count_usable_by_kind()

    def count_needed(self, are_new_items_ideal: bool = False) -> int:
        """Return a lower bound on the items, usable now or new, that the cell must have.

        New items are shared like the best of the present ones. Ideal ones, like those of an empty
        cell, meet whichever conditions suit them.
        """
        is_ideal = are_new_items_ideal or not len(self._members)
        new_kinds = [self._make_ideal_kind()] if is_ideal else list(self._usable_by_kind)
        limits = frozenset.intersection(*(kind.limits for kind in new_kinds))
        anchors = self._count_anchors(is_ideal)
        if self._rule.unit == "stimulus":
            return self._count_needed_stimuli(limits, anchors)
        return max(self._bound_by_usage(new_kinds, anchors), self._bound_by_overlap(limits))

    @property
    def is_exact(self) -> bool:
        """Whether `count_needed` is also enough, as far as the counts and sharing go."""
        if len(self._counts) == 1 and not self._rules:
            return True
        if self._rule.unit == "stimulus" or self._count_anchors(not len(self._members)):
            return False
        kinds = list(self._usable_by_kind) or [self._make_ideal_kind()]
        if len(kinds) > 1:
            return False
        groups = self._group_forms(kinds)
        for index in kinds[0].licences:
            rule, forms = self._rules[index], self._find_forms(index)
            if rule.sections or (len(forms) > 1 and forms not in groups):
                return False
            has_limit = rule.max is not None and not rule.is_soft
            is_simple_limit = rule.rule == "usage" and rule.max and index in kinds[0].limits
            if has_limit and not is_simple_limit:
                return False
        return True

    def _count_usable_by_kind(self) -> dict[_Kind, int]:
        """Return every kind that the cell has, with its number of usable items."""
        printed = self._supply.printed
        origins = printed.pool.origin[self._members]
        items = np.unique(origins)
        # By item and rule: 0 if none of the item's copies match, 1 if some do, and 2 if all do.
        levels = np.zeros((len(items), len(self._rules)), int)
        for column, rule in enumerate(self._rules.values()):
            matches = printed.matches(rule)[self._members]
            levels[:, column] += np.isin(items, origins[matches])
            levels[:, column] += ~np.isin(items, origins[~matches])

        usable_by_kind: Counter[_Kind] = Counter()
        for row in np.unique(levels, axis=0) if self._rules else levels[:1]:
            level_by_rule = dict(zip(self._rules, row, strict=True))
            kind = self._make_kind(
                possible=(index for index, level in level_by_rule.items() if level > 0),
                certain=(index for index, level in level_by_rule.items() if level == 2),
            )
            copies = self._members[np.isin(origins, items[(levels == row).all(axis=1)])]
            usable_by_kind[kind] += self._supply.count_usable(self._rule, copies)
        return usable_by_kind

    def _make_kind(self, possible: Iterable[int], certain: Iterable[int]) -> _Kind:
        """Return the kind of an item that may match some rules, and surely matches others."""
        licences = (index for index in possible if is_sharing_licence(self._rules[index]))
        limits = (index for index in certain if index in self._max_by_limit)
        return _Kind(frozenset(licences), frozenset(limits))

    def _make_ideal_kind(self) -> _Kind:
        unconditional = (index for index, rule in self._rules.items() if rule.where is None)
        return self._make_kind(self._rules, unconditional)

    def _find_forms(self, index: int) -> frozenset[str]:
        """Return the forms that need the cell and that a sharing rule covers."""
        return frozenset(filter(self._rules[index].covers, self._counts))

    def _group_forms(self, kinds: Iterable[_Kind]) -> list[frozenset[str]]:
        groups = [frozenset([form]) for form in self._counts]
        for index in {index for kind in kinds for index in kind.licences}:
            if forms := self._find_forms(index):
                joined = forms.union(*(group for group in groups if group & forms))
                groups = [joined, *(group for group in groups if not group & forms)]
        return groups

    def _find_most_uses(self, kind: _Kind, group: frozenset[str]) -> int:
        """Return the most forms of a group that an item can be on, unless it is an anchor."""
        licensed = [self._find_forms(index) for index in kind.licences]
        sharing_forms = group & frozenset().union(*(forms for forms in licensed if len(forms) > 1))
        limits = [
            self._max_by_limit[index] + len(sharing_forms - self._find_forms(index))
            for index in kind.limits
            if self._rules[index].rule == "usage"
        ]
        return max(1, min([len(sharing_forms), *limits]))

    def _bound_by_usage(self, new_kinds: Sequence[_Kind], anchors: int) -> int:
        """Return the usable items plus the fewest new ones with which the groups may be served."""
        anchors = min(anchors, max(self._counts.values()))
        left_by_anchors = {form: max(count - anchors, 0) for form, count in self._counts.items()}
        kinds = [*self._usable_by_kind, *new_kinds]
        groups = self._group_forms(kinds)
        uses_by_group = [{kind: self._find_most_uses(kind, g) for kind in kinds} for g in groups]
        most_uses = {kind: max(uses[kind] for uses in uses_by_group) for kind in kinds}
        usable = sum(self._usable_by_kind.values())

        def count_taken(forms: Iterable[str], uses: Mapping[_Kind, int], new_items: int) -> float:
            stock = [(uses[kind], number) for kind, number in self._usable_by_kind.items()]
            stock.append((max(uses[kind] for kind in new_kinds), new_items))
            return _count_fewest_items([left_by_anchors[form] for form in forms], stock)

        def may_suffice(new_items: int) -> bool:
            pairs = zip(groups, uses_by_group, strict=True)
            by_groups = sum(count_taken(group, uses, new_items) for group, uses in pairs)
            by_all = count_taken(self._counts, most_uses, new_items)
            return anchors + max(by_groups, by_all) <= usable + new_items

        return usable + bisect_left(range(sum(self._counts.values())), True, key=may_suffice)

    def _bound_by_overlap(self, limits: Iterable[int]) -> int:
        """Return what the largest few forms need, less what each pair of them may share."""
        needed = 0
        for index in limits:
            if self._rules[index].rule == "overlap":
                counts = sorted(map(self._counts.__getitem__, self._find_forms(index)))
                for forms, total in enumerate(accumulate(reversed(counts)), 1):
                    needed = max(needed, total - math.comb(forms, 2) * self._max_by_limit[index])
        return needed

    def _count_needed_stimuli(self, limits: Iterable[int], anchors: int) -> int:
        """Return the bound for stimuli, which forms may share, with different items, by default."""
        needed = max(self._counts.values())
        for index in () if anchors else limits:
            total = sum(self._counts[form] for form in self._find_forms(index))
            needed = max(needed, math.ceil(total / max(self._max_by_limit[index], 1)))
        return needed

    def _count_anchors(self, is_ideal: bool) -> int:
        """Return the most items of the cell that can be anchors."""
        matches = self._supply.printed.matches
        return sum(
            rule.count * len(self._spec.scopes(rule))
            for rule in self._spec.rules
            if isinstance(rule, rules.AnchorsRule)
            and (is_ideal or self._rule.unit == "stimulus" or matches(rule)[self._members].any())
        )


def _count_fewest_items(counts: Sequence[int], stock: Sequence[tuple[int, int]]) -> float:
    """Return the fewest items that give each form its count, or infinity if there are too few.

    `stock` has pairs of how many forms an item can be on, and how many such items there are.
    By the Gale-Ryser theorem, it is enough that the largest k forms can be filled, for every k.
    """
    fewest = 0
    for forms, total in enumerate(accumulate(sorted(counts, reverse=True)), 1):
        taken, places = 0, total
        for uses, available in sorted(stock, reverse=True):
            places_per_item = min(uses, forms)
            items = min(available, math.ceil(places / places_per_item))
            taken += items
            places = max(places - items * places_per_item, 0)
        if places:
            return math.inf
        fewest = max(fewest, taken)
    return fewest
