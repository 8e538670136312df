"""The whole problem as one model, with a rank for every item. Its solutions are forms."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from sphinx_testform.assembly.aims import Aim, Inversions, Misses, Moves, Pages
from sphinx_testform.assembly.blueprint import Blueprint, Layout, Plan
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip import order_rules
from sphinx_testform.assembly.mip.compact import CompactForm
from sphinx_testform.assembly.mip.model import Model, alike
from sphinx_testform.assembly.mip.program import Expression
from sphinx_testform.assembly.mip.reference import RankedForm
from sphinx_testform.assembly.mip.selection import Selection
from sphinx_testform.assembly.paging import paginate
from sphinx_testform.assembly.pool import NONE, Floats, Ints, distinct
from sphinx_testform.assembly.primitives import Together


class Exact(Model):
    """Holds every form that is within `levels`. `as_printed` builds the paper's own model."""

    def __init__(
        self,
        blueprint: Blueprint,
        levels: Mapping[Aim, float],
        clock: Clock,
        as_printed: bool = False,
    ) -> None:
        super().__init__(blueprint, list(levels), clock)
        self.ranked: dict[Selection, RankedForm] = {}
        for form in self.forms:
            plan = form.plan
            if as_printed:
                pages = _most_pages(plan, blueprint, levels) if plan.pool.on_paper else 0
                ranked = RankedForm(form, list(form.items[:, None]), pages)
            else:
                pages = _most_pages(plan, blueprint, levels) if _is_paged(plan, levels) else 0
                ranked = CompactForm(form, _classes(plan, blueprint, levels), pages)
                for tally in plan.implied:
                    if tally.is_hard:
                        form.tally(tally)
            for each in form.in_force(plan.on_order):
                order_rules.constrain(each, ranked)
            self.ranked[form] = ranked
        self._same_positions()
        self._add_aims(list(levels))

    def _same_positions(self) -> None:
        items = np.arange(self.blueprint.pool.size)
        for anchors, held in self.shared.anchors.items():
            forms = [self.ranked[self.forms[n]] for n in anchors.forms if anchors.same_position]
            for one, other in combinations(sorted(forms, key=lambda form: -len(form.ranks)), 2):
                for item, anchor in held.items():
                    for r in one.ranks:
                        theirs = other.at(r, items == item) if r in other.ranks else 0
                        self.program.add(one.at(r, items == item) - theirs + anchor, high=1)

    def _ordered_part(self, aim: Aim, form: Selection) -> Expression:
        ranked = self.ranked[form]
        match aim:
            case Pages():
                return ranked.pages
            case Inversions() if aim.reads_order(form.plan):
                return order_rules.inversions(aim, ranked)
            case Moves() if aim.reads_order(form.plan):
                return order_rules.moves(aim, ranked)
        return 0

    def _branching(self) -> list[tuple[Ints, bool]]:
        """Items, then ranks from the first on, then columns."""
        numbered = self.program.numbered
        items = [(numbered(form.x), True) for form in self.forms]
        ranks = [
            (numbered(x for i in range(len(ranked.classes)) for x in ranked.cells(i, r)), True)
            for ranked in self.ranked.values()
            for r in ranked.ranks
        ]
        return super()._branching() + items + ranks

    def layouts(self, values: Floats) -> list[Layout] | None:
        layouts = []
        for form, ranked in self.ranked.items():
            pages = round(values[self.program.number(ranked.pages)]) if ranked.columns else None
            layouts.append(paginate(form.plan, ranked.order(values), pages))
        return None if None in layouts else [layout for layout in layouts if layout]


def exact_size(blueprint: Blueprint, levels: Mapping[Aim, float]) -> int:
    """About how many variables and rows `Exact` would have."""
    size = 0
    for plan in blueprint.plans:
        firsts = [items[0] for items in _classes(plan, blueprint, levels)]
        cells = int(plan.seats[:, firsts].sum())
        stimuli = plan.pool.stimuli_of(plan.allowed)
        size += cells + int(plan.allowed.sum()) + 2 * plan.length * len(stimuli)
        if any(anchors.same_position for anchors in blueprint.sharing.anchors):
            size += cells * len(blueprint.plans) // 2
        if _is_paged(plan, levels):
            blocks = plan.length * (1 + len(plan.pool.piece_table) + len(plan.on_pages))
            size += 4 * blocks * plan.pool.columns
        for aim in levels:
            if isinstance(aim, Inversions):
                size += len(distinct(aim.ranks[plan.allowed])) * plan.length**2 // 2
    return size


def _is_paged(plan: Plan, aims: Sequence[Aim] | Mapping[Aim, float]) -> bool:
    soft = any(isinstance(aim, Misses) for aim in aims)
    has_rules = any(each.is_hard or soft for each in plan.on_pages)
    return has_rules or any(isinstance(aim, Pages) for aim in aims)


def _classes(plan: Plan, blueprint: Blueprint, aims: Mapping[Aim, float]) -> list[Ints]:
    pool, numbers = plan.pool, np.arange(plan.pool.size)
    traits = [pool.stimulus, *(trait for each in plan.on_order for trait in each.traits(pool))]
    if _is_paged(plan, aims):
        traits.append(pool.heights)
    for anchors in blueprint.sharing.anchors:
        if anchors.same_position:
            traits.append(np.where(anchors.members, numbers, NONE))
    for aim in aims:
        if isinstance(aim, Inversions):
            traits.append(aim.ranks)
        elif isinstance(aim, Moves) and aim.reads_order(plan):
            traits.append(np.where(np.isin(numbers, aim.before[plan.number]), numbers, NONE))
    return alike(traits, np.flatnonzero(plan.allowed))


def _most_pages(plan: Plan, blueprint: Blueprint, levels: Mapping[Aim, float]) -> int:
    """Enough pages for some best form."""
    pool = plan.pool
    stimuli = [pool.pieces[stimulus] for stimulus in pool.stimuli_of(plan.allowed)]
    most = plan.length + sum(sorted(map(len, stimuli))[-plan.length :])
    if any(isinstance(each, Together) and each.pages == 2 for each in plan.on_pages):
        most += min(plan.length, len(stimuli))
    if not plan.on_pages:
        # Filled in turn, any two columns hold more than one could, and each nearly a column.
        heights = np.sort(pool.heights[plan.allowed])[-plan.length :].tolist()
        lines = sum(heights) + sum(sorted(map(sum, stimuli))[-plan.length :])
        tallest = max([*heights, *(piece for pieces in stimuli for piece in pieces)], default=0)
        filled = max(pool.column_lines / 2, pool.column_lines - tallest + 1)
        most = min(most, math.ceil((int(lines / filled) + 1) / pool.columns))
    for aim, level in levels.items():
        if isinstance(aim, Pages):
            most = int(min(most, level - (len(blueprint.plans) - 1)))
    return max(most, 1)
