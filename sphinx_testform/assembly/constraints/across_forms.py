"""Constraints between forms: which items they may and must share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.base import outside
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool, union

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.model import AssemblyModel

# Up to this many forms, an anchor has a row for each: tighter than one for all, but slower.
_FEW_FORMS = 4
# An overlap with more room than this cannot bind within a few swaps.
_NEAR = 6


class Residual(NamedTuple):
    """What is asked of one form while the others stay as they are. Masks are by item."""

    barred: Mask | None = None
    wanted: Mask | None = None
    rows: Sequence[Linear] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class SharedWith(Linear):
    """It counts the items of one `other` form, and so a trade with that leaves it as it is."""

    other: int


@dataclass(frozen=True, eq=False)
class CrossFormConstraint(ABC):
    """It is about the `members`, a mask by item, on these `forms`. A `weight` makes it soft."""

    pool: Pool
    forms: list[int]
    members: Mask
    name: str
    weight: float | None

    @abstractmethod
    def violation(self, chosen: Mask) -> float: ...

    @abstractmethod
    def formulate(self, model: "AssemblyModel") -> None: ...

    @abstractmethod
    def residual(self, form: int, chosen: Mask) -> Residual:
        """For one of its forms."""

    @property
    def is_hard(self) -> bool:
        return self.weight is None

    @property
    def reads_sets(self) -> bool:
        return False

    @property
    def reads_order(self) -> bool:
        return False

    @property
    def is_licence(self) -> bool:
        """Whether it lets its forms share its members."""
        return False

    def size(self) -> int:
        """About how many rows it has for each item and form, beyond the usual one."""
        return 0

    def pins(
        self, chosen: Mask, form: int, orders: Sequence[Ints | None]
    ) -> Iterator[tuple[int, int]]:
        """Origins, and the positions on this form that the other forms' orders give them."""
        return iter(())

    def keeps_positions(self, chosen: Mask, orders: Sequence[Ints]) -> bool:
        return True

    def held(self, chosen: Mask, but: int = NONE) -> Mask:
        """By form and origin: the members on each of its forms, or on all `but` one."""
        forms = self.forms if but == NONE else [form for form in self.forms if form != but]
        return self.pool.by_origin(chosen[forms] & self.members)

    def _by_item(self, origins: Mask) -> Mask:
        return self.members & (origins[self.pool.origin] if self.pool.has_copies else origins)


@dataclass(frozen=True, eq=False)
class Anchors(CrossFormConstraint):
    """Exactly `count` members are on all of the forms."""

    count: int
    same_position: bool

    @property
    def reads_order(self) -> bool:
        return self.same_position

    def common(self, chosen: Mask, but: int = NONE) -> Mask:
        """The anchors, by item."""
        return self._by_item(np.logical_and.reduce(self.held(chosen, but)))

    def violation(self, chosen: Mask) -> float:
        common = self.pool.by_origin(self.common(chosen))
        return abs(int(common.sum()) - self.count)

    def residual(self, form: int, chosen: Mask) -> Residual:
        common = np.flatnonzero(self.common(chosen, form))
        return Residual(rows=[Linear(common, self.count, self.count, name=self.name)])

    def formulate(self, model: "AssemblyModel") -> None:
        number, members = len(self.forms), self.members
        able = np.flatnonzero(model.most_uses(self.forms, members) == number).tolist()
        anchor = dict(zip(able, model.variables(self.name, len(able), integer=True), strict=True))
        model.anchors[self] = anchor
        groups = [[n] for n in self.forms] if number <= _FEW_FORMS else [self.forms]
        for forms in groups if model.has_all_forms else [self.forms]:
            for origin, uses in zip(able, model.uses(forms, members, able), strict=True):
                model.add(f"{self.name}_on_all", uses >= len(forms) * anchor[origin])
        # Else the rows that keep forms from sharing say as much.
        if number == 1 or len(model.problem.across_forms) > 2:
            for origin, uses in zip(able, model.uses(self.forms, members, able), strict=True):
                model.add(f"{self.name}_no_others", uses - anchor[origin] <= number - 1)
        model.add(f"{self.name}_count", sum(anchor.values()) == self.count)

    def pins(
        self, chosen: Mask, form: int, orders: Sequence[Ints | None]
    ) -> Iterator[tuple[int, int]]:
        if self.same_position and form in self.forms:
            known = (orders[other] for other in self.forms if other != form)
            if (order := next((each for each in known if each is not None), None)) is not None:
                places = np.flatnonzero(self.common(chosen)[order])
                yield from zip(
                    self.pool.origin[order[places]].tolist(), places.tolist(), strict=True
                )

    def keeps_positions(self, chosen: Mask, orders: Sequence[Ints]) -> bool:
        if not self.same_position:
            return True
        common = self.common(chosen)
        places = {
            tuple(
                (at, self.pool.origin[orders[form][at]])
                for at in np.flatnonzero(common[orders[form]])
            )
            for form in self.forms
        }
        return len(places) == 1


@dataclass(frozen=True, eq=False)
class Usage(CrossFormConstraint):
    """Each member, or its stimulus if `per_set`, is on that many forms. `anchors` are exempt."""

    low: float
    high: float
    per_set: bool
    anchors: Sequence[Anchors] = ()

    @property
    def reads_sets(self) -> bool:
        return self.per_set and self.low > 0

    @property
    def is_licence(self) -> bool:
        return not self.per_set

    def _by_unit(self, items: Mask) -> Mask:
        if not self.per_set:
            return self.pool.by_origin(items)
        stimuli = np.zeros(len(self.pool.stimulus_ids), bool)
        stimuli[self.pool.set_origin[self.pool.sets_of(items)]] = True
        return stimuli

    def _uses(self, chosen: Mask, but: int = NONE) -> Ints:
        if not self.per_set:
            return self.held(chosen, but).sum(axis=0)
        own = (self._by_unit(chosen[form] & self.members) for form in self.forms if form != but)
        return sum(own, np.zeros(len(self.pool.stimulus_ids), int))

    def _exempt(self, chosen: Mask, but: int = NONE) -> Mask:
        common = (each.common(chosen, but) for each in self.anchors)
        return self._by_unit(np.any([np.zeros_like(self.members), *common], axis=0))

    def violation(self, chosen: Mask) -> float:
        bound = self._by_unit(self.members) & ~self._exempt(chosen)
        return float(outside(self._uses(chosen)[bound], self.low, self.high).sum())

    def residual(self, form: int, chosen: Mask) -> Residual:
        uses, bound = self._uses(chosen, form), ~self._exempt(chosen, form)
        units = (self.pool.units - len(self.pool.ids)).clip(0) if self.per_set else self.pool.origin
        barred, wanted = ((bound & each)[units] for each in (uses >= self.high, uses < self.low))
        return Residual(self.members & barred, self.members & wanted & (not self.per_set))

    def formulate(self, model: "AssemblyModel") -> None:
        pool, units = self.pool, self._by_unit(self.members)
        most = np.full(len(units), len(self.forms))
        if not self.per_set:
            most = model.most_uses(self.forms, self.members)
        bounded = np.flatnonzero(units & ((most > self.high) | (self.low > 0))).tolist()
        counts = model.set_uses if self.per_set else model.uses
        for unit, uses in zip(bounded, counts(self.forms, self.members, bounded), strict=True):
            origins = pool.origin[pool.units == len(pool.ids) + unit] if self.per_set else [unit]
            anchors = (model.anchors[each].get(n, 0) for each in self.anchors for n in set(origins))
            exempt, slack = sum(anchors), model.slack(self)
            if self.low > 0:
                model.add(self.name, uses + self.low * exempt + slack >= self.low)
            if (excess := float(most[unit] - self.high)) > 0:
                model.add(self.name, uses - excess * exempt - slack <= self.high)


@dataclass(frozen=True, eq=False)
class Overlap(CrossFormConstraint):
    """Any two of the forms share that many members."""

    low: float
    high: float

    @property
    def is_licence(self) -> bool:
        return True

    def size(self) -> int:
        return len(self.forms)

    def violation(self, chosen: Mask) -> float:
        held = self.held(chosen)
        held = held[:, held.any(axis=0)].astype(np.float32)
        return float(np.triu(outside(held @ held.T, self.low, self.high), 1).sum())

    def residual(self, form: int, chosen: Mask) -> Residual:
        own = self._by_item(self.pool.by_origin(chosen[form] & self.members))
        shared = chosen[:, own].sum(axis=1)
        near = (shared > self.high - _NEAR) | (shared < self.low + _NEAR)
        rows = []
        for other in np.array(self.forms)[near[self.forms]].tolist():
            if other != form:
                theirs = self._by_item(self.pool.by_origin(chosen[other] & self.members))
                members, name = np.flatnonzero(theirs), f"{self.name}_{other}"
                rows.append(SharedWith(members, self.low, self.high, name=name, other=other))
        return Residual(rows=rows)

    def formulate(self, model: "AssemblyModel") -> None:
        """A shadow test would all but never bind, so it is left out."""
        real = [each.form.number for each in model.selections if each.is_integer]
        real = [number for number in real if number in self.forms]
        for one, other in combinations(real, 2):
            able = np.flatnonzero(model.most_uses([one, other], self.members) == 2).tolist()
            both = model.variables(f"{self.name}_both", len(able))
            uses = (model.uses([form], self.members, able) for form in (one, other))
            for shared, here, there in zip(both, *uses, strict=True):
                if self.high < math.inf:
                    model.add(f"{self.name}_link", here + there - shared <= 1)
                if self.low > 0:
                    model.add(f"{self.name}_link", shared <= here, shared <= there)
            model.require(self, sum(both), self.low, self.high)
        for other in sorted(set(self.forms) & set(model.fixed)):
            theirs = self._by_item(self.pool.by_origin(model.fixed[other] & self.members))
            for form in real:
                shared = model.by_number[form].sum(np.flatnonzero(theirs))
                model.require(self, shared, self.low, self.high)


@dataclass(frozen=True, eq=False)
class NoSharing(CrossFormConstraint):
    """A form has an item once, and two forms share one only as an anchor or under a licence."""

    licences: Sequence[CrossFormConstraint] = ()
    anchors: Sequence[Anchors] = ()

    @cached_property
    def _is_free(self) -> Mask:
        """By origin: all forms may share it."""
        free = np.zeros(len(self.pool.ids), bool)
        for each in self.licences:
            if len(each.forms) == len(self.forms):
                free |= ~self.pool.by_origin(~each.members)
        return free

    def violation(self, chosen: Mask) -> float:
        held = self.pool.by_origin(chosen)
        repeats = int(chosen.sum() - held.sum())
        if not ((held.sum(axis=0) > 1) & ~self._is_free).any():
            return repeats
        return repeats + sum(int((chosen[n] & self._barred(n, chosen)).sum()) for n in self.forms)

    def residual(self, form: int, chosen: Mask) -> Residual:
        return Residual(None if self._is_free.all() else self._barred(form, chosen))

    def _barred(self, form: int, chosen: Mask) -> Mask:
        """The items that this form may not have, because another has them."""
        leaves = [(each.forms, each.members) for each in self.licences if form in each.forms]
        leaves += [(a.forms, a.common(chosen, form)) for a in self.anchors if form in a.forms]
        barred = np.zeros(self.pool.size, bool)
        # Without copies, what a licence covers on the other form it covers on this one.
        for items in self._alike(leaves) if self.pool.has_copies else [~barred]:
            taken = chosen.copy()
            taken[form] = False
            for forms, members in leaves:
                if (members & items).any():
                    taken[forms] &= ~members
            barred |= items & self._by_item(self.pool.by_origin(union(taken)))
        return barred

    def _alike(self, leaves: Sequence[tuple[list[int], Mask]]) -> list[Mask]:
        classes = [np.ones(self.pool.size, bool)]
        for _, members in leaves:
            classes = [part for c in classes for part in (c & members, c & ~members) if part.any()]
        return classes

    def formulate(self, model: "AssemblyModel") -> None:
        """A clique row for each item if that says it all, else a row for each pair of forms."""
        pool, everything = self.pool, self.members
        tangled = np.zeros(pool.size, bool)
        for each in self.licences:
            tangled |= each.members
        for one, other in combinations(self.anchors, 2):
            if set(one.forms) & set(other.forms):
                tangled |= one.members & other.members
        tangled = pool.by_origin(tangled)
        contested = model.most_uses(self.forms, everything) > 1
        simple = np.flatnonzero(contested & ~tangled).tolist()
        for origin, uses in zip(simple, model.uses(self.forms, everything, simple), strict=True):
            anchored = sum(
                (len(a.forms) - 1) * model.anchors[a].get(origin, 0) for a in self.anchors
            )
            model.add(self.name, uses - anchored <= 1)
        if pool.has_copies:
            # A clique row with no anchor already keeps a form from repeating an item.
            unsaid = ~contested | tangled | bool(self.anchors)
            for selection in model.selections:
                selection.once(unsaid)
        self._formulate_pairs(model, contested & tangled & ~self._is_free)

    def _formulate_pairs(self, model: "AssemblyModel", origins: Mask) -> None:
        able = {each.form.number: each.form.allowed for each in model.selections} | model.fixed
        for one, other in combinations(able, 2) if origins.any() else ():
            pair = {one, other}
            licences = [each.members for each in self.licences if pair <= set(each.forms)]
            anchors = [model.anchors[each] for each in self.anchors if pair <= set(each.forms)]
            for items in self._alike([([], members) for members in licences]):
                rivals = ~np.any(
                    [np.zeros_like(items), *(m for m in licences if (m & items).any())], 0
                )
                both = self.pool.by_origin(items & able[one]) & self.pool.by_origin(
                    rivals & able[other]
                )
                shared = np.flatnonzero(origins & both).tolist()
                uses = model.uses([one], items, shared), model.uses([other], rivals, shared)
                for origin, here, there in zip(shared, *uses, strict=True):
                    anchored = sum(each.get(origin, 0) for each in anchors)
                    model.add(self.name, here + there - anchored <= 1)
