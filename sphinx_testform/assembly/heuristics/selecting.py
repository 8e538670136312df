"""A tabu search for a selection that meets every tally and holds each aim to a level."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics.swaps import Levels, Swaps, candidates_for, tallies_for
from sphinx_testform.assembly.pool import NONE, Mask
from sphinx_testform.assembly.primitives import Tally

_STEPS_A_VISIT = 250


class Selector:
    """Exchanges items one for one, a form at a time. Stimuli stay as they are in the start."""

    def __init__(self, blueprint: Blueprint, clock: Clock, random: RandomState) -> None:
        self.blueprint = blueprint
        self.clock = clock
        self.random = random

    def start(self, levels: Levels, steps: int) -> Mask | None:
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
            trial[anchors.forms] = trial[first]
            alone = Blueprint(pool, plans, type(self.blueprint.sharing)(pool), ())
            tallies = [t for t in tallies_for(alone, first, trial, levels) if t.high > 0]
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
        more: Mapping[int, Sequence[Tally]] | None = None,
        forms: Sequence[int] | None = None,
    ) -> bool:
        """Changes `chosen` until all is met, or it has taken about `steps` for each form."""
        forms = range(len(chosen)) if forms is None else forms
        left = steps * len(forms)
        settled = 0
        while left > 0:
            for form in forms:
                tallies = tallies_for(self.blueprint, form, chosen, levels)
                tallies += (more or {}).get(form, ())
                taken, met = self._visit(form, chosen, tallies, min(steps, _STEPS_A_VISIT))
                left -= taken
                settled = (1 if taken else settled + 1) if met else 0
                if settled == len(forms):
                    return True
        return False

    def _visit(
        self, form: int, chosen: Mask, tallies: Sequence[Tally], steps: int
    ) -> tuple[int, bool]:
        """Leaves the form at the nearest that it came. Returns the steps, and if all is met."""
        plan = self.blueprint.plans[form]
        own = chosen[form]
        if not Swaps(plan, own, tallies, np.flatnonzero(own)).misses.any():
            return 0, True
        swaps = Swaps(plan, own, tallies, candidates_for(plan, own, tallies, self.random))
        spare = len(swaps.items) - plan.length
        barred_until = np.zeros(len(swaps.items), int)
        nearest = (math.inf, swaps.inside.copy())
        step = 0
        while spare and step < steps and swaps.misses.any():
            self.clock.check()
            step += 1
            costs = swaps.costs()
            place, item = divmod(int(costs.argmin()), costs.shape[1])
            if costs[place, item] > 0:
                costs[:, barred_until > step] = math.inf
                costs[barred_until[swaps.inside] > step] = math.inf
                place, item = self._cheapest(costs)
                if costs[place, item] >= swaps.cost:
                    swaps.press()
                if math.isinf(costs[place, item]):
                    continue
            barred_until[swaps.inside[place]] = step + 2 + self.random.randint(min(8, spare))
            barred_until[item] = step + 1 + self.random.randint(min(4, plan.length))
            swaps.swap(place, item)
            distance = swaps.misses.sum() + 4 * swaps.misses[: swaps.counts].sum()
            if distance < nearest[0]:
                nearest = (distance, swaps.inside.copy())
        met = not swaps.misses.any()
        swaps.inside = nearest[1]
        chosen[form] = swaps.selection(plan.pool.size)
        return (step if spare else steps), met

    def _cheapest(self, costs: np.ndarray) -> tuple[int, int]:
        ties = np.flatnonzero(costs == costs.min())
        return divmod(int(ties[self.random.randint(len(ties))]), costs.shape[1])
