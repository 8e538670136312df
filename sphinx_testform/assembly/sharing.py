"""The constraints between forms. `chosen` has a row for each form and a column for each item."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool
from sphinx_testform.assembly.primitives import Tally, outside


@dataclass(frozen=True, eq=False)
class Anchors:
    """Exactly `count` members are on all of the forms."""

    forms: list[int]
    members: Mask
    count: int
    same_position: bool

    def held(self, chosen: Mask) -> Mask:
        return self.members & chosen[self.forms].all(axis=0)


@dataclass(frozen=True, eq=False)
class Usage:
    """Each member is on that many of the forms. With `per_set`, members are stimuli."""

    forms: list[int]
    members: Mask
    low: float
    high: float
    per_set: bool
    weight: float | None


@dataclass(frozen=True, eq=False)
class Overlap:
    """Any two of the forms share that many members."""

    forms: list[int]
    members: Mask
    low: float
    high: float
    weight: float | None


@dataclass(frozen=True)
class Sharing:
    """Two forms share an item only as an anchor, or under one of the `licences`."""

    pool: Pool
    anchors: tuple[Anchors, ...] = ()
    usages: tuple[Usage, ...] = ()
    overlaps: tuple[Overlap, ...] = ()

    @property
    def licences(self) -> list[Usage | Overlap]:
        return [*(usage for usage in self.usages if not usage.per_set), *self.overlaps]

    def misses(self, chosen: Mask) -> Iterator[tuple[float | None, float]]:
        """The weight and the miss of each constraint."""
        for anchors in self.anchors:
            yield None, abs(int(anchors.held(chosen).sum()) - anchors.count)
        for usage in self.usages:
            uses = self._uses(usage, chosen, usage.forms)[self._bound_by(usage, chosen)]
            yield usage.weight, float(outside(uses, usage.low, usage.high).sum())
        for overlap in self.overlaps:
            for one, other in combinations(overlap.forms, 2):
                shared = (chosen[one] & chosen[other] & overlap.members).sum()
                yield overlap.weight, float(outside(shared, overlap.low, overlap.high))
        if (chosen.sum(axis=0) > 1).any():
            for form, own in enumerate(chosen):
                yield None, int((own & self._barred(form, chosen)).sum())

    def pins(self, chosen: Mask, form: int, orders: Sequence[Ints | None]) -> list[tuple[int, int]]:
        """Each anchor of a form that another form's order has given a position, and that."""
        found = set()
        for anchors in self.anchors:
            if anchors.same_position and form in anchors.forms:
                held = anchors.held(chosen)
                for other in anchors.forms:
                    if other != form and (order := orders[other]) is not None:
                        found |= {(int(order[at]), int(at)) for at in np.flatnonzero(held[order])}
        return sorted(found)

    def given_others(self, form: int, chosen: Mask, ignored: Mask | None) -> Iterator[Tally]:
        """What is asked of one form while the others, and its stimuli, stay as they are."""
        heeded = np.ones(self.pool.size, bool) if ignored is None else ~ignored
        chosen = chosen & heeded
        if len(chosen) > 1:
            yield Tally(np.flatnonzero(self._barred(form, chosen)), high=0)
        for anchors in self.anchors:
            if form in anchors.forms:
                common = self._on_all_others(anchors, form, chosen)
                yield Tally(np.flatnonzero(common), anchors.count, anchors.count)
        for usage in self.usages:
            if form in usage.forms and not usage.per_set:
                uses = self._uses(usage, chosen, [other for other in usage.forms if other != form])
                bound = usage.members & heeded & ~self._anchors_to_be(form, chosen)
                yield Tally(
                    np.flatnonzero(bound & (uses >= usage.high)), high=0, weight=usage.weight
                )
                wanted = np.flatnonzero(bound & (uses < usage.low))
                yield Tally(wanted, low=len(wanted), weight=usage.weight)
        for overlap in self.overlaps:
            for other in overlap.forms if form in overlap.forms else ():
                if other != form:
                    theirs = np.flatnonzero(chosen[other] & overlap.members)
                    yield Tally(theirs, overlap.low, overlap.high, weight=overlap.weight)

    def _on_all_others(self, anchors: Anchors, form: int, chosen: Mask) -> Mask:
        others = [other for other in anchors.forms if other != form]
        return anchors.members & chosen[others].all(axis=0)

    def _anchors_to_be(self, form: int, chosen: Mask) -> Mask:
        found = np.zeros(self.pool.size, bool)
        for anchors in self.anchors:
            found |= self._on_all_others(anchors, form, chosen)
        return found

    def _barred(self, form: int, chosen: Mask) -> Mask:
        """The items that this form may not have, because another has them."""
        taken = chosen.copy()
        taken[form] = False
        for licence in self.licences:
            if form in licence.forms:
                taken[licence.forms] &= ~licence.members
        for anchors in self.anchors:
            if form in anchors.forms:
                taken[anchors.forms] &= ~self._on_all_others(anchors, form, chosen)
        return taken.sum(axis=0) > 0

    def _uses(self, usage: Usage, chosen: Mask, forms: list[int]) -> Ints:
        if not usage.per_set:
            return chosen[forms].sum(axis=0)
        uses = np.zeros(len(usage.members), int)
        for form in forms:
            uses[self.pool.stimuli_of(chosen[form])] += 1
        return uses

    def _bound_by(self, usage: Usage, chosen: Mask) -> Mask:
        bound = usage.members.copy()
        for anchors in self.anchors:
            held = np.flatnonzero(anchors.held(chosen))
            exempt = self.pool.stimulus[held] if usage.per_set else held
            bound[exempt[exempt != NONE]] = False
        return bound


def band(low: float | None, high: float | None) -> tuple[float, float]:
    return -math.inf if low is None else low, math.inf if high is None else high
