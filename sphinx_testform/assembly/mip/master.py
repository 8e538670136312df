"""The master problem: selection and page packing, without positions.

It is a relaxation of the whole problem, so any bound on it is a bound on the forms. It has:

- every rule on the selection, exactly (`rows/selection.py` and `rows/sharing.py`);
- the valid inequalities that the rules on order imply (`inequalities.py`);
- the linear rules on positions, by zone (`zones.py`);
- where pages count, an arc flow that packs each form into columns (`arc_flow.py`).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.draft import Draft, Slots, round_shares
from sphinx_testform.assembly.inequalities import find_implied_rows
from sphinx_testform.assembly.mip.arc_flow import ArcFlow
from sphinx_testform.assembly.mip.base import AssemblyModel
from sphinx_testform.assembly.mip.block import BranchingGroup, Expression, Variable
from sphinx_testform.assembly.mip.rows.pages import add_relaxed_page_rows
from sphinx_testform.assembly.mip.rows.selection import add_selection_rows
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.mip.zones import Zones, add_zones
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.precision import INTEGER_TOLERANCE, VALUE_DECIMALS
from sphinx_testform.assembly.problem import CompiledProblem, FormBlock
from sphinx_testform.assembly.solvers.instance import DEPTH_FIRST, Request


class Master(AssemblyModel):
    """The master problem for some forms or shadow tests.

    `least_pages` has proven lower bounds, by form and page group. With `layered`, the flow follows
    item sets and sorts.
    """

    def __init__(
        self,
        problem: CompiledProblem,
        objectives: Sequence[Objective],
        clock: Clock,
        roles: Sequence[FormBlock] | None = None,
        fixed: Mapping[int, Mask] | None = None,
        least_pages: Mapping[int, Sequence[int]] | None = None,
        layered: bool = False,
    ) -> None:
        self.least_pages = least_pages or {}
        self.layered = layered
        self.zones: dict[SelectionModel, Zones] = {}
        self.flows: dict[SelectionModel, list[ArcFlow]] = {}
        self._whole_pages: list[Variable] = []
        super().__init__(problem, objectives, clock, roles, fixed)

    def _add_arrangement(self, objectives: Sequence[Objective]) -> None:
        is_paged = self.problem.counts_pages(objectives)
        for block in self.selections:
            for row in block.select_in_force(find_implied_rows(block.form)):
                add_selection_rows(replace(row, name=f"{row.name}_implied"), block)
            if zones := add_zones(block):
                self.zones[block] = zones
            if is_paged:
                self._add_pages(block)
        self._break_symmetry()

    def _add_pages(self, block: SelectionModel) -> None:
        """Add the pages of each of a form's page groups, and set its `pages`."""
        pool, integer = self.pool, block.is_integer
        columns_by_group = self._count_columns(block)
        least_pages = self.least_pages.get(block.form.number, [1] * len(pool.page_groups))
        for group, columns, fewest in zip(
            pool.page_groups, columns_by_group, least_pages, strict=True
        ):
            style = pool.sections[group[0]]
            if style.start == "right-page":
                self._skip_to_right_page(block)
            doc = "a page group's pages"
            pages = block.add_variable("pages", fewest, math.inf, integer=integer, doc=doc)
            block.add_indexed_rows(
                "page_capacity",
                {group[0]: columns <= style.columns * pages},
                doc="by section: the page group's pages have room for its columns",
            )
            block.group_pages.append(pages)
            if block.is_integer:
                self._whole_pages.append(pages)
            elif len(pool.page_groups) > 1:
                self._whole_pages.append(self._add_total_pages(block, pages))
            block.pages = block.pages + pages
        if block.form.may_have_blank_pages and any(b.low > 1 for b in block.form.page_budgets):
            doc = "the blank pages between page groups, which count towards a least number"
            block.pages += block.add_variable("blank_pages", high=math.inf, doc=doc)
        for constraint in block.select_in_force(block.form.on_pages):
            add_relaxed_page_rows(constraint, block)

    def _count_columns(self, block: SelectionModel) -> list[Expression]:
        """Return the columns of each page group. Sections that share none have their own flows."""
        runs = self.pool.section_groups("continue")
        flows = self.flows[block] = [ArcFlow(block, run, self.layered) for run in runs]
        return [
            sum(flow.columns for flow in flows if flow.sections[0] in group)
            for group in self.pool.page_groups
        ]

    def _add_total_pages(self, block: SelectionModel, mean: Variable) -> Variable:
        """Return a page group's pages on all the forms of a shadow test, a whole number."""
        doc = "a page group's pages, summed over the forms"
        total = block.add_variable("pages_of_all", high=math.inf, integer=True, doc=doc)
        block.add_rows(
            "pages_summed", total == block.multiplicity * mean, doc="defines pages_of_all"
        )
        return total

    def _skip_to_right_page(self, block: SelectionModel) -> None:
        """Round the pages so far up, so that the next one is a right-hand page."""
        doc = "the whole spreads before a section that starts on the right"
        spreads = block.add_variable(
            "spreads_before", 0, math.inf, integer=block.is_integer, doc=doc
        )
        pages_before = 2 * spreads + 1 - self.pool.parity
        doc = "the earlier sections end before the right-hand page"
        block.add_rows("right_page", block.pages <= pages_before, doc=doc)
        block.pages = pages_before

    def _break_symmetry(self) -> None:
        """Put interchangeable forms in order of their pages."""
        for first, second in pairwise(self.flows):
            if first.form.kind == second.form.kind and first.is_integer and second.is_integer:
                doc = "forms of one kind are in order of their pages"
                self.add_rows("symmetry", first.pages <= second.pages, doc=doc)

    @property
    def _layer_branching_groups(self) -> list[BranchingGroup]:
        flows = (flow for by_run in self.flows.values() for flow in by_run)
        return [group for flow in flows for group in flow.layer_branching_groups]

    def _list_branching_groups(self) -> list[BranchingGroup]:
        """Return pages, then sets and anchors, then the ends of the flow's layers."""
        pages = (self._whole_pages, False)
        return [pages, *self._list_structural_groups(), *self._layer_branching_groups]

    @property
    def has_page_choices(self) -> bool:
        """Whether whole numbers of pages say more than rounding their sum up."""
        return len(self._whole_pages) > 1 or bool(self._layer_branching_groups)

    def relax_all_but_pages(self, request: Request) -> Request:
        """Return the request with nothing integer but the pages, and the ends of layers."""
        integer = np.zeros_like(request.integer)
        integer[self.instance.columns(self._whole_pages)] = True
        for variables, _ in self._layer_branching_groups:
            integer[self.instance.columns(variables)] = True
        return replace(request, integer=integer)

    def limit_pages(self, request: Request, limits: Mapping[int, Any]) -> Request:
        """Return the request with page limits by form: one for each page group, or one for all."""
        high = request.high.copy()
        for block in self.selections:
            if block.form.number in limits:
                high[self.instance.columns(block.group_pages)] = limits[block.form.number]
        return replace(request, high=high)

    def relax_items(self, request: Request, filled_page_cost: float, greedy: bool) -> Request:
        """Return the request with fractions of items, so that it decides packing, sets and anchors.

        A `greedy` one rounds the flows up one after another, which is quick when it works.
        `filled_page_cost` is as in `favour_short_items`.
        """
        columns = self.instance.columns
        relaxed = self.favour_short_items(request, filled_page_cost)
        relaxed.integer = request.integer.copy()
        for block in self.selections:
            relaxed.integer[columns(block.x)] = False
        for zones in self.zones.values():
            relaxed.integer[columns(zones.counts.values())] = False
        for block, flows in self.flows.items():
            relaxed.first_solution = True
            if greedy and block.is_integer:
                flow_groups = [(columns(flow.flows), True) for flow in flows]
                relaxed.priorities = [*relaxed.priorities, *flow_groups]
                relaxed.strategy = DEPTH_FIRST
        return relaxed

    def fix_sets(self, request: Request, values: Floats) -> Request:
        """Return the request with sets, their zones, and anchors fixed as a solution has them."""
        low, high = request.low.copy(), request.high.copy()
        for variables, _ in self._list_structural_groups():
            columns = self.instance.columns(variables)
            columns = columns[request.integer[columns]]  # A shadow test's sets are fractions.
            low[columns] = high[columns] = values[columns].round()
        return replace(request, low=low, high=high)

    def favour_short_items(self, request: Request, filled_page_cost: float) -> Request:
        """Return the request with a cost on each page's worth of lines, to leave some to spare."""
        pool, costs = self.pool, request.costs.copy()
        for block in self.flows:
            line_cost = filled_page_cost * block.multiplicity / pool.page_lines(0)
            costs[self.instance.columns(block.x)] += line_cost * pool.heights[block.items]
            for number in pool.sets_of(block.items):
                if lines := pool.shape_lines[pool.set_shape[number]]:
                    costs[self.instance.column(block.has_set(number))] += line_cost * lines
        return replace(request, costs=costs)

    def add_no_good_cut(self, chosen: Mask) -> None:
        """Cut off this selection and no other, whatever the lengths."""
        agreement = sum(
            block.sum(block.items, signs[block.items])
            for block, signs in zip(self.selections, np.where(chosen, 1.0, -1.0), strict=True)
        )
        doc = "a selection that no order can make good is not chosen again"
        self.add_rows("no_good_cuts", agreement <= int(chosen.sum()) - 1, doc=doc)
        self.instance.read_new_rows()

    def round_solution(self, values: Floats, random: RandomState) -> Draft:
        """Return a draft of all forms from a solution, which may be fractional.

        A shadow test's items are dealt out among the forms that it stands for.
        """
        block_by_form = {number: block for block in self.selections for number in block.numbers}
        item_shares = self.read_by_item(values).clip(0, 1).round(VALUE_DECIMALS)
        shares: dict[int, Floats] = dict(self.fixed)
        for block, row in zip(self.selections, item_shares, strict=True):
            shares.update(dict.fromkeys(block.numbers, row))
        table = np.array([shares[form.number] for form in self.problem.forms], float)

        anchor_shares = {}
        for anchors, variables in self.anchors.items():
            anchor_shares[anchors] = np.zeros(len(self.pool.ids))
            columns = self.instance.columns(variables.values())
            anchor_shares[anchors][list(variables)] = values[columns].round(VALUE_DECIMALS)

        draft = Draft(round_shares(self.problem, table, anchor_shares, random))
        for number, block in block_by_form.items():
            if block in self.zones and block.is_integer:
                draft.slots[number] = self.zones[block].read_slots(values, self.instance)
            self._read_packing(draft, number, block, values, random)
        return draft

    def _read_packing(
        self, draft: Draft, number: int, block: SelectionModel, values: Floats, random: RandomState
    ) -> None:
        """Put a form's pages and packing in a draft, if its flows are whole."""
        columns = self.instance.columns
        flows = {flow: values[columns(flow.flows)] for flow in self.flows.get(block, ())}
        are_whole = all((abs(f - f.round()) < INTEGER_TOLERANCE).all() for f in flows.values())
        if not flows or not are_whole:
            return
        pages = np.ceil(values[columns(block.group_pages)] - INTEGER_TOLERANCE)
        draft.pages[number] = tuple(pages.astype(int).tolist())
        if slots := Slots.joined([flow.read_slots(used, random) for flow, used in flows.items()]):
            draft.slots[number] = slots
