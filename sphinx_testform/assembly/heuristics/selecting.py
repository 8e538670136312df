"""A tabu search for a selection that meets every tally and holds each aim to a level."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics.swaps import Levels, Swaps, candidates_for, tallies_for
from sphinx_testform.assembly.pool import NONE, Floats, Mask
from sphinx_testform.assembly.primitives import Tally
from sphinx_testform.assembly.sharing import Sharing

_STEPS_A_VISIT = 250
_PARTNERS = 3


class Selector:
    """Exchanges items one for one, a form at a time. Stimuli stay as they are in the start."""

    def __init__(self, blueprint: Blueprint, clock: Clock, random: RandomState) -> None:
        self.blueprint = blueprint
        self.clock = clock
        self.random = random

    def start(self, steps: int) -> Mask | None:
        """Random forms of items without a stimulus, around anchors that suit a form."""
        pool, plans = self.blueprint.pool, self.blueprint.plans
        usable = np.array([plan.allowed & (pool.stimulus == NONE) for plan in plans])
        chosen = np.zeros_like(usable)
        if any(row.sum() < plan.length for row, plan in zip(usable, plans, strict=True)):
            return None
        for anchors in self.blueprint.sharing.anchors:
            fitting = anchors.members & usable[anchors.forms].all(axis=0)
            first, trial = anchors.forms[0], chosen.copy()
            self._fill(trial, first, usable[first])
            alone = Blueprint(pool, plans, Sharing(pool), ())
            tallies = tallies_for(
                alone, first, trial & (np.arange(len(plans)) == first)[:, None], {}
            )
            tallies.append(Tally(np.flatnonzero(fitting), low=anchors.count))
            self._visit(first, trial, tallies, steps)
            spare = self.random.permutation(np.flatnonzero(trial[first] & fitting))
            spare = spare[~anchors.held(chosen)[spare]]
            lacking = max(0, anchors.count - int(anchors.held(chosen).sum()))
            chosen[np.ix_(anchors.forms, spare[:lacking])] = True
        for plan in plans:
            self._fill(chosen, plan.number, usable[plan.number])
        fits = all(row.sum() == plan.length for row, plan in zip(chosen, plans, strict=True))
        return chosen if fits else None

    def _fill(self, chosen: Mask, form: int, usable: Mask) -> None:
        items = self.random.permutation(np.flatnonzero(usable & ~chosen[form]))
        items = items[np.argsort(chosen[:, items].sum(axis=0), kind="stable")]
        lacking = self.blueprint.plans[form].length - int(chosen[form].sum())
        chosen[form, items[: max(0, lacking)]] = True

    def settle(
        self,
        chosen: Mask,
        levels: Levels,
        steps: int,
        more: Mapping[int, Sequence[Tally]],
        forms: Sequence[int],
    ) -> bool:
        """Changes `chosen` until all is met, or it has taken about `steps` for each form."""

        def tallies(form: int, traded: Mask | None = None) -> list[Tally]:
            return [*tallies_for(self.blueprint, form, chosen, levels, traded), *more.get(form, ())]

        left = steps * len(forms)
        each = min(steps, _STEPS_A_VISIT if len(forms) == 1 else _STEPS_A_VISIT // 4)
        settled = 0
        while left > 0:
            for form in forms:
                taken, met = self._visit(form, chosen, tallies(form), each)
                if not met and len(forms) > 1:
                    others = self.random.permutation([other for other in forms if other != form])
                    party = [form, *others[:_PARTNERS].tolist()]
                    traded = self._tradable(chosen, party)
                    taken += self._trade(
                        chosen, {f: tallies(f, traded) for f in party}, traded, each
                    )
                left -= taken
                settled = (1 if taken else settled + 1) if met else 0
                if settled == len(forms):
                    return True
        return False

    def _visit(
        self, form: int, chosen: Mask, tallies: Sequence[Tally], steps: int
    ) -> tuple[int, bool]:
        """Leaves the form at the nearest that it came. Returns the steps, and if all is met."""
        plan, own = self.blueprint.plans[form], chosen[form]
        if not Swaps(plan, own, tallies, np.flatnonzero(own)).misses.any():
            return 0, True
        swaps = Swaps(plan, own, tallies, candidates_for(plan, own, tallies, self.random))
        taken = _Tabu(swaps, [], np.zeros(0, bool), self.clock, self.random).run(steps)
        chosen[form] = swaps.selection(plan.pool.size)
        return taken, not swaps.misses.any()

    def _tradable(self, chosen: Mask, party: list[int]) -> Mask:
        allowed = np.all([self.blueprint.plans[form].allowed for form in party], axis=0)
        alone = (chosen.sum(axis=0) == 1) & (self.blueprint.pool.stimulus == NONE)
        return allowed & alone & chosen[party].any(axis=0)

    def _trade(
        self, chosen: Mask, tallies: Mapping[int, Sequence[Tally]], traded: Mask, steps: int
    ) -> int:
        """The first form may also take an item from another, and give it one in return."""
        plans, first = self.blueprint.plans, next(iter(tallies))
        own = candidates_for(plans[first], chosen[first], tallies[first], self.random)
        listed = plans[first].pool.mask(own)
        items = np.flatnonzero(listed | chosen[list(tallies)].any(axis=0))
        swaps = {f: Swaps(plans[f], chosen[f], each, items) for f, each in tallies.items()}
        swaps[first].closed = np.flatnonzero(~(listed | traded)[items])
        free = ~chosen.any(axis=0) & np.all([plans[f].allowed for f in tallies], axis=0)
        free &= plans[first].pool.stimulus == NONE
        leader, *partners = swaps.values()
        taken = _Tabu(leader, partners, (traded | free)[items], self.clock, self.random).run(steps)
        for form, each in swaps.items():
            chosen[form] = each.selection(len(traded))
        return taken


class _Tabu:
    """An item that has left a form stays out for some steps, and one that has entered stays in."""

    def __init__(
        self, swaps: Swaps, partners: list[Swaps], tradable: Mask, clock: Clock, random: RandomState
    ) -> None:
        self.swaps, self.partners, self.tradable = swaps, partners, tradable
        self.everyone = [swaps, *partners]
        self.clock, self.random = clock, random
        self.barred_until = np.zeros(len(swaps.items), int)

    def run(self, steps: int) -> int:
        """Returns the steps taken, and leaves the forms at the nearest that they came."""
        if len(self.swaps.items) == len(self.swaps.inside):
            return steps
        least, nearest = self._distance(), [each.inside.copy() for each in self.everyone]
        step = 0
        while step < steps and (least or not step):
            self.clock.check()
            step += 1
            self._step(step)
            if (distance := self._distance()) < least:
                least, nearest = distance, [each.inside.copy() for each in self.everyone]
        for each, inside in zip(self.everyone, nearest, strict=True):
            each.move_to(inside)
        return step

    def _distance(self) -> float:
        return sum(each.distance for each in self.everyone)

    def _costs(self) -> Floats:
        """The cost of the first form after each move, and what that adds to its partner's."""
        swaps = self.swaps
        costs = swaps.costs()
        for partner in self.partners:
            theirs = self.tradable[partner.inside]
            added = partner.costs(swaps.inside)[theirs].T - np.float32(partner.cost)
            added[~self.tradable[swaps.inside]] = math.inf
            costs[:, partner.inside[theirs]] += added
        return costs

    def _step(self, step: int) -> None:
        swaps, random = self.swaps, self.random
        costs = self._costs()
        place, item = divmod(int(costs.argmin()), costs.shape[1])
        if costs[place, item] > 0 or self.partners:
            costs[:, self.barred_until > step] = math.inf
            costs[self.barred_until[swaps.inside] > step] = math.inf
            ties = np.flatnonzero(costs == costs.min())
            place, item = divmod(int(ties[random.randint(len(ties))]), costs.shape[1])
        if costs[place, item] >= swaps.cost:
            for each in self.everyone:
                each.press()
        if math.isinf(costs[place, item]):
            return
        leaving = int(swaps.inside[place])
        spare = len(swaps.items) - len(swaps.inside)
        self.barred_until[leaving] = step + 2 + random.randint(min(8, spare))
        self.barred_until[item] = step + 1 + random.randint(min(4, len(swaps.inside)))
        swaps.swap(place, item)
        for partner in self.partners if self.partners and self.tradable[item] else ():
            for theirs in np.flatnonzero(partner.inside == item).tolist():
                partner.swap(theirs, leaving)
