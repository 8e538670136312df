"""The master problem: selection and page packing, without positions. Its optimum is a bound."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.draft import Draft, Slots, rounded
from sphinx_testform.assembly.mip.arc_flow import ArcFlow
from sphinx_testform.assembly.mip.model import AssemblyModel
from sphinx_testform.assembly.mip.rows import Variable
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.mip.zones import Zones
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.problem import CompiledProblem, Role
from sphinx_testform.assembly.solvers.instance import DEPTH_FIRST, Request


class Master(AssemblyModel):
    """`least_pages` is proven, by form and page group. A `layered` flow heeds sorts and sets."""

    def __init__(
        self,
        problem: CompiledProblem,
        objectives: Sequence[Objective],
        clock: Clock,
        roles: Sequence[Role] | None = None,
        fixed: Mapping[int, Mask] | None = None,
        least_pages: Mapping[int, Sequence[int]] | None = None,
        layered: bool = False,
    ) -> None:
        self.least_pages, self.layered = least_pages or {}, layered
        self.zones: dict[SelectionModel, Zones] = {}
        self.flows: dict[SelectionModel, list[ArcFlow]] = {}
        self.group_pages: dict[SelectionModel, list[Variable]] = {}
        super().__init__(problem, objectives, clock, roles, fixed)

    def _arrange(self, objectives: Sequence[Objective]) -> None:
        for each in self.selections:
            for row in each.in_force(each.form.implied):
                replace(row, name=f"{row.name}_implied").formulate(each)
            if zones := Zones.if_needed(each):
                self.zones[each] = zones
            if any(objective.reads_pages for objective in objectives):
                self._page(each)
        for one, other in pairwise(self.flows):
            if one.form.kind == other.form.kind and one.is_integer and other.is_integer:
                self.add("symmetry", one.pages <= other.pages)

    def _page(self, model: SelectionModel) -> None:
        """Sections that share no column pack apart, and those that share no page count apart."""
        pool, integer = self.pool, model.is_integer
        flows = [ArcFlow(model, each, self.layered) for each in pool.section_groups("continue")]
        self.flows[model], self.group_pages[model] = flows, []
        least = self.least_pages.get(model.form.number, [1] * len(pool.page_groups))
        for group, fewest in zip(pool.page_groups, least, strict=True):
            style = pool.sections[group[0]]
            if style.start == "right-page":
                spreads = model.variable("spreads_before", 0, math.inf, integer=integer)
                model.add("right_page", model.pages <= 2 * spreads + 1 - pool.parity)
                model.pages = 2 * spreads + 1 - pool.parity
            pages = model.variable("pages", fewest, math.inf, integer=integer)
            columns = sum(flow.columns for flow in flows if flow.sections[0] in group)
            model.add("page_capacity", columns <= style.columns * pages)
            self.group_pages[model].append(pages)
            model.pages = model.pages + pages
        for each in model.in_force(model.form.on_pages):
            each.tighten(model, model.pages)

    @property
    def _pages(self) -> list[Variable]:
        return [pages for own in self.group_pages.values() for pages in own]

    @property
    def _milestones(self) -> list[tuple[Sequence[Variable], bool]]:
        return [each for own in self.flows.values() for flow in own for each in flow.milestones]

    def _branching(self) -> list[tuple[Sequence[Variable], bool]]:
        return [(self._pages, False), *super()._branching(), *self._milestones]

    @property
    def has_page_choices(self) -> bool:
        """Whether whole numbers of pages say more than rounding their sum up."""
        return len(self._pages) > 1 or bool(self._milestones)

    def integer_in_pages(self, request: Request) -> Request:
        """The request with nothing integer but the numbers of pages, and the milestones."""
        integer = np.zeros_like(request.integer)
        for group in (self._pages, *(group for group, _ in self._milestones)):
            integer[self.instance.columns(group)] = True
        return replace(request, integer=integer)

    def within_pages(self, request: Request, limits: Mapping[int, Any]) -> Request:
        """`limits` are by form: one for each page group, or one for all."""
        high = request.high.copy()
        for each, pages in self.group_pages.items():
            if each.form.number in limits:
                high[self.instance.columns(pages)] = limits[each.form.number]
        return replace(request, high=high)

    def fractional_in_items(self, request: Request, greedy: bool) -> Request:
        """The request with fractions of items, so that it decides packing, sets and anchors.

        A `greedy` one rounds the flows up one after another, which is quick when it works.
        """
        columns = self.instance.columns
        loose = replace(self.favouring_short(request), integer=request.integer.copy())
        for each in self.selections:
            loose.integer[columns(each.x)] = False
        for zones in self.zones.values():
            loose.integer[columns(zones.counts.values())] = False
        for each, flows in self.flows.items():
            loose.first_solution = True
            if greedy and each.is_integer:
                loose.priorities = [*loose.priorities, *((columns(f.flows), True) for f in flows)]
                loose.strategy = DEPTH_FIRST
        return loose

    def with_sets_fixed(self, request: Request, values: Floats) -> Request:
        """The request with sets, their zones, and anchors as a solution has them."""
        low, high = request.low.copy(), request.high.copy()
        for group, _ in super()._branching():
            columns = self.instance.columns(group)
            low[columns] = high[columns] = values[columns].round()
        return replace(request, low=low, high=high)

    def favouring_short(self, request: Request) -> Request:
        """Among selections that take as many pages, those with lines to spare arrange best."""
        pool, costs = self.pool, request.costs.copy()
        for model in self.flows:
            worth = 0.1 * model.copies / pool.page_lines(0)
            costs[self.instance.columns(model.x)] += worth * pool.heights[model.items]
            for number in pool.sets_of(model.items):
                if lines := pool.shape_lines[pool.set_shape[number]]:
                    costs[self.instance.column(model.has_set(number))] += worth * lines
        return replace(request, costs=costs)

    def add_no_good_cut(self, chosen: Mask) -> None:
        """Cuts off this selection and no other, whatever the lengths."""
        signs = zip(self.selections, np.where(chosen, 1.0, -1.0), strict=True)
        same = sum(each.sum(each.items, sign[each.items]) for each, sign in signs)
        self.add("no_good_cuts", same <= int(chosen.sum()) - 1)
        self.instance.read_new_rows()

    def draft(self, values: Floats, random: RandomState) -> Draft:
        """Rounds a solution. A shadow test's items are dealt out among the forms it stands for."""
        columns, shares = self.instance.columns, self.by_item(values).clip(0, 1).round(6)
        roles = {n: role for role, each in enumerate(self.selections) for n in each.numbers}
        anchors = {}
        for constraint, own in self.anchors.items():
            anchors[constraint] = np.zeros(len(self.pool.ids))
            anchors[constraint][list(own)] = values[columns(own.values())].round(6)
        rows = [
            shares[roles[n]] if n in roles else self.fixed[n]
            for n in range(len(self.problem.forms))
        ]
        draft = Draft(rounded(self.problem, np.array(rows, float), anchors, random))
        for number, role in roles.items():
            each = self.selections[role]
            if each in self.zones and each.is_integer:
                draft.slots[number] = self.zones[each].slots(values, self.instance)
            flows = [values[columns(flow.flows)] for flow in self.flows.get(each, ())]
            if flows and all((abs(own - own.round()) < 1e-5).all() for own in flows):
                pages = np.ceil(values[columns(self.group_pages[each])] - 1e-5)
                draft.pages[number] = tuple(pages.astype(int).tolist())
                if slots := Slots.joined(
                    [f.slots(own, random) for f, own in zip(self.flows[each], flows, strict=True)]
                ):
                    draft.slots[number] = slots
        return draft
