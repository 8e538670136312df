"""From a selection to finished forms."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim, Moves, Pages
from sphinx_testform.assembly.blueprint import Blueprint, Layout, Plan
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics.arranging import Arranger, Brief
from sphinx_testform.assembly.heuristics.seating import Slots, adapted, fitting, tidied
from sphinx_testform.assembly.heuristics.swaps import Levels, Swaps, candidates_for, tallies_for
from sphinx_testform.assembly.pool import Ints, Mask
from sphinx_testform.assembly.primitives import TOLERANCE, pin


@dataclass
class Draft:
    """A selection and, by form, what is known of how it packs."""

    chosen: Mask
    slots: Mapping[int, Slots] = field(default_factory=dict)
    pages: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Builder:
    """Arranges forms within `caps`, and as well as it can for `aim`.

    Exchanges of items hold the selection's part of the aim where it is, or bring it to `level`.
    """

    blueprint: Blueprint
    caps: Levels
    aim: Aim
    clock: Clock
    random: RandomState
    level: float = math.inf

    def build(
        self, draft: Draft, before: Sequence[Layout] | None, bound: float, steps: int
    ) -> list[Layout] | None:
        """A form that has the same items as `before` stays as it is."""
        plans, chosen = self.blueprint.plans, draft.chosen.copy()
        layouts: list[Layout | None] = [None] * len(plans)
        for form, layout in enumerate(before or ()):
            if chosen[form, layout.order].all() and layout.pages <= draft.pages.get(form, math.inf):
                layouts[form] = layout
        # The shortest comes first, since anchors must stand where every form has a position.
        for plan in sorted(plans, key=lambda plan: plan.length):
            form = plan.number
            if layouts[form] is None:
                shares = self._shares(layouts, before, draft)
                wanted = self._wanted(plan, chosen, bound)
                if isinstance(self.aim, Pages):
                    wanted = draft.pages.get(form, wanted)
                start = self._start(plan, draft, before)
                layouts[form] = self._arrange(plan, chosen, layouts, shares, wanted, start, steps)
                if layouts[form] is None:
                    return None
        return [layout for layout in layouts if layout]

    def rework(
        self, form: int, before: Sequence[Layout], wanted: float, steps: int, exchange: bool = True
    ) -> list[Layout] | None:
        """Arranges one form anew from where it stands, towards `wanted`."""
        plan, chosen = self.blueprint.plans[form], self.blueprint.chosen(before)
        layouts: list[Layout | None] = list(before)
        layouts[form] = None
        shares = self._shares(layouts, before, Draft(chosen))
        start = self._start(plan, Draft(chosen), before)
        layout = self._arrange(plan, chosen, layouts, shares, wanted, start, steps, exchange)
        return [*before[:form], layout, *before[form + 1 :]] if layout else None

    def _wanted(self, plan: Plan, chosen: Mask, bound: float) -> float:
        if not self.aim.reads_order(plan) or not math.isfinite(bound):
            return 0.0
        left = bound - self.aim.of_selection(self.blueprint, chosen)
        return max(0.0, left / len(chosen))

    def _shares(
        self, layouts: Sequence[Layout | None], before: Sequence[Layout] | None, draft: Draft
    ) -> dict[Aim, list[float]]:
        """What each form takes of each cap, or is expected to."""
        shares: dict[Aim, list[float]] = {aim: [] for aim in self.caps}
        for plan, layout in zip(self.blueprint.plans, layouts, strict=True):
            known = layout or (before[plan.number] if before else None)
            for aim, share in shares.items():
                if layout is None and isinstance(aim, Pages) and plan.number in draft.pages:
                    share.append(draft.pages[plan.number])
                else:
                    share.append(float(aim.of_order(plan, known.batch)[0]) if known else 0.0)
        return shares

    def _start(self, plan: Plan, draft: Draft, before: Sequence[Layout] | None) -> Ints:
        own = draft.chosen[plan.number]
        for aim in self.blueprint.aims:
            if isinstance(aim, Moves) and aim.reads_order(plan):
                return adapted(aim.before[plan.number], own, self.random)
        if plan.number in draft.slots:
            return draft.slots[plan.number].seat(plan.pool, own, self.random)
        earlier = before[plan.number].order if before else np.zeros(0, int)
        return adapted(earlier, own, self.random)

    def _arrange(
        self,
        plan: Plan,
        chosen: Mask,
        layouts: Sequence[Layout | None],
        shares: Mapping[Aim, Sequence[float]],
        wanted: float,
        start: Ints,
        steps: int,
        exchange: bool = True,
    ) -> Layout | None:
        """With its own items first, then exchanging some. Keeps `chosen` up to date."""
        form = plan.number
        orders = [layout.order if layout else None for layout in layouts]
        pins = self.blueprint.sharing.pins(chosen, form, orders)
        if any(position >= plan.length for _, position in pins):
            return None
        limits = {
            aim: cap
            - aim.of_selection(self.blueprint, chosen)
            - sum(shares[aim])
            + shares[aim][form]
            for aim, cap in self.caps.items()
            if aim.reads_order(plan)
        }
        aim = self.aim if self.aim.reads_order(plan) else None
        pinned = plan.narrowed(more=[pin(*each) for each in pins]) if pins else plan
        brief = Brief(pinned, limits, aim, wanted)
        start = tidied(plan.pool, start, brief.ranks, pins)
        arranger = Arranger(brief, self.clock, self.random)
        if self.level < math.inf:
            arranger.swaps = self._swaps(brief, chosen)
            return arranger.run(start, steps)
        layout = arranger.run(start, steps // 2 if exchange else steps)
        reached = self._reached(plan, layout)
        if exchange and reached > wanted + TOLERANCE and plan.allowed.sum() > plan.length:
            swaps = self._swaps(brief, chosen)
            start = layout.order if layout else arranger.latest
            other = Arranger(brief, self.clock, self.random, swaps).run(start, 3 * steps)
            layout = other if self._reached(plan, other) < reached else layout
        if layout:
            chosen[form] = plan.pool.mask(layout.order)
        return layout

    def _reached(self, plan: Plan, layout: Layout | None) -> float:
        return float(self.aim.of_order(plan, layout.batch)[0]) if layout else math.inf

    def _swaps(self, brief: Brief, chosen: Mask) -> Swaps:
        plan, own = brief.plan, chosen[brief.plan.number]
        reached = max(self.aim.of_selection(self.blueprint, chosen), self.aim.enough)
        levels = {**self.caps, self.aim: min(reached, self.level)}
        tallies = tallies_for(self.blueprint, plan.number, chosen, levels)
        for aim, pages in (*brief.limits.items(), (brief.aim, brief.wanted)):
            if isinstance(aim, Pages):
                tallies.append(fitting(plan.pool, own, pages))
        return Swaps(plan, own, tallies, candidates_for(plan, own, tallies, self.random))
