"""The rows that say which items forms may and must share."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from sphinx_testform.assembly.mip.program import Expression, Program, Variable, total
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.pool import NONE, Ints, Mask
from sphinx_testform.assembly.sharing import Anchors, Overlap, Sharing, Usage


class SharedItems:
    """`anchors` has, for each anchors constraint, a variable for each item that could be one."""

    def __init__(self, program: Program, sharing: Sharing, forms: Sequence[Selection]) -> None:
        self.program = program
        self.sharing = sharing
        self.forms = forms
        self.misses: list[Expression] = []
        self.anchors = {each: self._anchors(each) for each in sharing.anchors}
        for usage in sharing.usages:
            if usage.weight is None or forms[0].soft:
                self._usage(usage)
        for overlap in sharing.overlaps:
            if overlap.weight is None or forms[0].soft:
                for one, other in combinations(self._among(overlap.forms), 2):
                    self._overlap(overlap, one, other)
        self._licences()

    def _among(self, numbers: list[int]) -> list[Selection]:
        return [form for form in self.forms if form.plan.number in numbers]

    def _uses(self, forms: Sequence[Selection], item: int) -> Expression:
        able = [form for form in forms if form.place[item] != NONE]
        return total([form.x[form.place[item]] for form in able], [form.copies for form in able])

    def _most_uses(self, forms: Sequence[Selection]) -> Ints:
        return sum(
            (f.copies * f.plan.allowed for f in forms), np.zeros(self.sharing.pool.size, int)
        )

    def _miss(self, weight: float | None) -> Expression:
        if weight is None:
            return 0
        miss = self.program.variable("miss", high=math.inf)
        self.misses.append(weight * miss)
        return miss

    def _anchors(self, anchors: Anchors) -> dict[int, Variable]:
        forms, number = self._among(anchors.forms), len(anchors.forms)
        items = np.flatnonzero(anchors.members & (self._most_uses(forms) == number)).tolist()
        held = dict(zip(items, self.program.block("anchor", len(items), whole=True), strict=True))
        for item, anchor in held.items():
            self.program.add(self._uses(forms, item) - number * anchor, low=0)
            # Without a licence, the row that keeps forms from sharing says as much.
            if self.sharing.licences or len(self.sharing.anchors) > 1 or number == 1:
                self.program.add(self._uses(forms, item) - anchor, high=number - 1)
        self.program.add(total(list(held.values())), anchors.count, anchors.count)
        return held

    def _as_anchor(self, items: Sequence[int]) -> Expression:
        return total([held[i] for held in self.anchors.values() for i in items if i in held])

    def _usage(self, usage: Usage) -> None:
        forms, pool = self._among(usage.forms), self.sharing.pool
        most = np.full(len(usage.members), len(usage.forms))
        if not usage.per_set:
            most = self._most_uses(forms)
        bounded = usage.members & ((most > usage.high) | (usage.low > 0))
        for member in np.flatnonzero(bounded).tolist():
            if usage.per_set:
                uses = sum(form.copies * form.has_set(member) for form in forms)
            else:
                uses = self._uses(forms, member)
            exempt = self._as_anchor(pool.sets[member].tolist() if usage.per_set else [member])
            miss = self._miss(usage.weight)
            if usage.low > 0:
                self.program.add(uses + usage.low * exempt + miss, low=usage.low)
            if (excess := float(most[member] - usage.high)) > 0:
                self.program.add(uses - excess * exempt - miss, high=usage.high)

    def _overlap(self, overlap: Overlap, one: Selection, other: Selection) -> None:
        items = np.flatnonzero(overlap.members & one.plan.allowed & other.plan.allowed)
        both = self.program.block("both", len(items))
        for shared, a, b in zip(both, one.variables(items), other.variables(items), strict=True):
            if overlap.high < math.inf:
                self.program.add(total([a, b, shared], [1, 1, -1]), high=1)
            if overlap.low > 0:
                self.program.at_most(shared, a)
                self.program.at_most(shared, b)
        miss = self._miss(overlap.weight and overlap.weight * one.copies * other.copies)
        if overlap.low > 0:
            self.program.add(total(both) + miss, low=overlap.low)
        if overlap.high < math.inf:
            self.program.add(total(both) - miss, high=overlap.high)

    def _licences(self) -> None:
        """One row for an item that all forms treat alike, else one for each pair of forms."""
        number = sum(form.copies for form in self.forms)
        clauses = [*self.sharing.licences, *self.sharing.anchors]
        uneven = self._members([each for each in clauses if len(each.forms) < number])
        most = self._most_uses(self.forms)
        free = self._members([e for e in self.sharing.licences if len(e.forms) == number])
        for item in np.flatnonzero((most > 1) & ~free & ~uneven).tolist():
            anchored = (number - 1) * self._as_anchor([item])
            self.program.add(self._uses(self.forms, item) - anchored, high=1)
        for pair in combinations(self.forms, 2) if uneven.any() else ():
            numbers = {form.plan.number for form in pair}
            free = self._members([e for e in self.sharing.licences if numbers <= set(e.forms)])
            able = pair[0].plan.allowed & pair[1].plan.allowed
            anchors = [held for each, held in self.anchors.items() if numbers <= set(each.forms)]
            for item in np.flatnonzero(able & uneven & ~free).tolist():
                uses = total([form.x[form.place[item]] for form in pair])
                self.program.add(uses - total([h[item] for h in anchors if item in h]), high=1)

    def _members(self, clauses: Sequence[Anchors | Usage | Overlap]) -> Mask:
        members = np.zeros(self.sharing.pool.size, bool)
        for each in clauses:
            members |= each.members
        return members
