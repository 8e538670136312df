"""The master model: selection and page packing without positions. Its optimum is a bound."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim, Moves, Pages
from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.heuristics.building import Draft
from sphinx_testform.assembly.mip.model import Model, alike
from sphinx_testform.assembly.mip.packing import Packing
from sphinx_testform.assembly.mip.program import DEPTH_FIRST, Expression, Request, Variable, total
from sphinx_testform.assembly.mip.selection import Role, Selection
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask
from sphinx_testform.assembly.primitives import PageTally, Tally


class Master(Model):
    """`least_pages` is proven for each form. With `layered`, packing heeds sorts and sets."""

    def __init__(
        self,
        blueprint: Blueprint,
        aims: Sequence[Aim],
        clock: Clock,
        roles: Sequence[Role] | None = None,
        least_pages: Sequence[int] | None = None,
        layered: bool = False,
    ) -> None:
        super().__init__(blueprint, aims, clock, roles)
        self.packings: dict[Selection, Packing] = {}
        self.pages: dict[Selection, Variable] = {}
        for form in self.forms:
            self._positions(form)
            if any(isinstance(aim, Pages) for aim in aims) and not form.done:
                self._paging(form, least_pages[form.plan.number] if least_pages else 1, layered)
        for one, other in pairwise(self.pages):
            if one.plan.kind == other.plan.kind and one.whole and other.whole:
                self.program.at_most(self.pages[one], self.pages[other])
        self.milestones = [each for p in self.packings.values() for each in p.milestones]
        self._add_aims(aims)

    def _positions(self, form: Selection) -> None:
        """Shares the items out among zones: positions that every tally treats alike."""
        for tally in form.plan.implied:
            if tally.is_hard or form.soft:
                form.tally(tally)
        tallies = [c for c in form.in_force(form.plan.on_order) if isinstance(c, Tally)]
        tallies = [tally for tally in tallies if tally.is_plain]
        if len(tallies) < 2 and all(t.is_hard and t.amounts is None for t in tallies):
            return
        positions = np.arange(form.plan.length)
        watched = [np.isin(positions, tally.places(len(positions))) for tally in tallies]
        amounts = [tally.spread(form.pool) for tally in tallies]
        zones, classes = alike(watched, positions), alike(amounts, form.items)
        counts = [self.program.block("zone", len(classes), high=len(zone)) for zone in zones]
        for zone, row in zip(zones, counts, strict=True):
            self.program.add(total(row), len(zone), len(zone))
        for index, items in enumerate(classes):
            self.program.equal(total([row[index] for row in counts]), form.sum(items))
        firsts = [items[0] for items in classes]
        for tally, watches, amount in zip(tallies, watched, amounts, strict=True):
            rows = [row for zone, row in zip(zones, counts, strict=True) if watches[zone[0]]]
            value = sum(total(row, amount[firsts].tolist()) for row in rows)
            form.bound(value, tally.low, tally.high, tally.weight)

    def _paging(self, form: Selection, least: int, layered: bool) -> None:
        pages = self.pages[form] = self.program.variable("pages", least, math.inf, whole=form.whole)
        self.packings[form] = Packing(form, layered)
        self.program.at_most(self.packings[form].columns, form.pool.columns * pages)
        every_page_has_items = (form.pool.stimulus[form.items] == NONE).all()
        for each in form.in_force(form.plan.on_pages):
            if isinstance(each, PageTally) and each.positions is None:
                count, miss = form.sum(each.members), form.miss(each.weight)
                if each.high < math.inf:
                    self.program.at_most(count - miss, each.high * pages)
                if each.low > 0 and every_page_has_items:
                    self.program.at_most(each.low * pages, count + miss)

    def _ordered_part(self, aim: Aim, form: Selection) -> Expression:
        if isinstance(aim, Pages):
            return self.pages.get(form, form.pages_done)
        if isinstance(aim, Moves) and aim.reads_order(form.plan):
            before = aim.before[form.plan.number]
            return form.plan.length - form.sum(before[before != NONE])
        return 0

    def _branching(self) -> list[tuple[Ints, bool]]:
        pages = self.program.numbered(self.pages.values())
        return [(pages, False), *super()._branching(), *self.milestones]

    def for_pages(self, request: Request) -> Request:
        """The request with nothing to be whole but the numbers of pages, and the milestones."""
        whole = np.zeros_like(request.whole)
        whole[self.program.numbered(self.pages.values())] = True
        for group, _ in self.milestones:
            whole[group] = True
        return replace(request, whole=whole)

    def within_pages(self, request: Request, form: Selection, most: float) -> Request:
        high = request.high.copy()
        if form in self.pages:
            high[self.program.number(self.pages[form])] = most
        return replace(request, high=high)

    def loosened(self, request: Request, greedy: bool) -> Request:
        """The request with fractions of items, so that it decides packing, stimuli and anchors.

        A `greedy` one rounds the flows up one after another, which is quick when it works.
        """
        numbered = self.program.numbered
        loose = replace(request, whole=request.whole.copy(), costs=request.costs.copy())
        for form in self.forms:
            loose.whole[numbered(form.x)] = False
        for form, packing in self.packings.items():
            self._favour_short(form, loose.costs)
            loose.any_solution = True
            if greedy and form.whole:
                loose.first = [*loose.first, (numbered(packing.flows), True)]
                loose.style = DEPTH_FIRST
        return loose

    def _favour_short(self, form: Selection, costs: Floats) -> None:
        """Among selections that take as many pages, those with lines to spare arrange best."""
        pool, worth = form.pool, 0.1 * form.copies / form.pool.page_lines
        costs[self.program.numbered(form.x)] += worth * pool.heights[form.items]
        for stimulus in pool.stimuli_of(form.items):
            if pool.pieces[stimulus]:
                there = self.program.number(form.has_set(stimulus))
                costs[there] += worth * sum(pool.pieces[stimulus])

    def cut_off(self, chosen: Mask) -> None:
        forms = zip(self.forms, chosen, strict=True)
        same = sum(form.sum(np.flatnonzero(own)) for form, own in forms)
        self.program.add(same, high=int(chosen.sum()) - 1)

    def draft(self, values: Floats, random: RandomState, packed: bool = True) -> Draft:
        """Rounds a solution. A stand-in's items are dealt out among the forms it stands for."""
        plans = self.blueprint.plans
        chosen = np.zeros((len(plans), self.blueprint.pool.size), bool)
        real = {form.plan.number for form in self.forms if form.whole}
        for form in self.forms:
            share = values[self.program.numbered(form.x)].clip(0, 1).round(6)
            if form.whole:
                taken = chosen[:, form.items].any(axis=0) & (share < 0.99)
                liking = share - 0.6 * taken * share + 1e-7 * random.random_sample(len(share))
                chosen[form.plan.number, form.items[np.argsort(-liking)[: form.plan.length]]] = True
            else:
                kind = plans[form.plan.number].kind
                copies = [p.number for p in plans if p.kind == kind and p.number not in real]
                chosen[np.ix_(np.array(copies, int), form.items)] = _dealt(
                    share, len(copies), random
                )
        paged = [form for form in self.pages if form.whole and packed]
        slots = {form.plan.number: self.packings[form].slots(values, random) for form in paged}
        pages = {f.plan.number: round(values[self.program.number(self.pages[f])]) for f in paged}
        return Draft(chosen, {form: each for form, each in slots.items() if each}, pages)


def _dealt(shares: Floats, hands: int, random: RandomState) -> Mask:
    """Hands of equal size, in which each item is about as often as its share says."""
    deck = random.permutation(len(shares))
    ends = np.cumsum(shares[deck] * hands)
    cards = deck[np.searchsorted(ends, np.arange(round(ends[-1])) + 0.5)]
    dealt = np.zeros((hands, len(shares)), bool)
    dealt[np.arange(len(cards)) % hands, cards] = True
    return dealt
