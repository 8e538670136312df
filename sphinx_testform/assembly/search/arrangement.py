"""From a selection to finished forms: each form is put in order, within its share of the caps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.constraints.page import PageBudget
from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.flow import page_rows, pages_filled
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Ints
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.ordering import OrderingProblem, OrderSearch
from sphinx_testform.assembly.search.parameters import ORDERING
from sphinx_testform.assembly.search.residual import find_residual_constraints
from sphinx_testform.assembly.search.starts import (
    fill_gaps,
    fit_sets,
    normalise_order,
    pack_form,
    sort_within_sets,
)
from sphinx_testform.assembly.search.swaps import SwapEvaluator
from sphinx_testform.assembly.solution import Layout


class Arrangement:
    """The forms of a draft while they are put in order, one at a time.

    `layouts` has those that are finished. A form that has the same items as in `before`, and no
    more pages than the draft gives it, starts out finished. Items may be exchanged on the way, but
    never so that the selection's part of the objective passes `level`, or else its present value.
    """

    def __init__(
        self,
        stage: Stage,
        draft: Draft,
        before: Sequence[Layout] | None,
        patience: int,
        level: float = -math.inf,
    ) -> None:
        self.stage = stage
        self.problem = stage.problem
        self.pool = stage.problem.pool
        self.draft = draft
        self.before = before
        self.patience = patience
        self.level = level
        self.chosen = draft.chosen.copy()
        self.layouts: list[Layout | None] = [None] * len(self.chosen)
        for number, layout in enumerate(before or ()):
            selected = self.chosen[number]
            has_same_items = selected.sum() == len(layout.order) and selected[layout.order].all()
            fits = layout.pages <= self._get_draft_pages(number, math.inf)
            if has_same_items and fits and not layout.is_unpaged:
                self.layouts[number] = layout

    def _get_draft_pages(self, number: int, default: float) -> float:
        pages = self.draft.pages.get(number)
        return self.pool.total_pages(pages) if pages else default

    def complete(self, hasty: bool = False) -> list[Layout] | None:
        """Put the unfinished forms in order, and return all forms, or `None` if one fails.

        With `hasty`, a form exchanges items only if it has no feasible order without.
        """
        objective, bound = self.stage.objective, self.stage.bound
        # Each form aims at an equal share of what the selection leaves of the bound.
        share = 0.0
        if math.isfinite(bound):
            spare = bound - objective.of_selection(self.problem, self.chosen)
            share = max(0.0, objective.divide_among_forms(spare, len(self.chosen)))

        # The shortest comes first, since anchors must stand where every form has a position.
        by_length = np.argsort(self.chosen.sum(axis=1), kind="stable").tolist()
        waiting = [number for number in by_length if self.layouts[number] is None]
        finished = list(self.layouts)
        has_pins = any(constraint.reads_order for constraint in self.problem.across_forms)
        for _ in range(ORDERING.restarts if has_pins else 1):
            failed = self._arrange_in_turn(waiting, share, hasty)
            if failed is None:
                return [layout for layout in self.layouts if layout]
            # The form that could not follow the others' anchors leads the next try.
            waiting.remove(failed)
            waiting.insert(0, failed)
            self.layouts = list(finished)
        return None

    def _arrange_in_turn(self, numbers: Sequence[int], share: float, hasty: bool) -> int | None:
        """Put these forms in order, and return the first that fails, if any."""
        for number in numbers:
            wanted = share
            if self.stage.objective.reads_pages:
                fewest, _ = self.stage.bound_pages(self.problem.forms[number])
                wanted = max(self._get_draft_pages(number, share), fewest)
            if hasty and self.arrange(number, wanted, exchange=False):
                continue
            if not self.arrange(number, wanted):
                return number
        return None

    def arrange(self, number: int, wanted: float, exchange: bool = True) -> bool:
        """Put one form in order anew, and return whether a feasible order was found.

        It aims at `wanted` for the form's part of the objective: first with the form's own items
        and then, with `exchange`, with others too.
        """
        stage, chosen = self.stage, self.chosen
        form = self.problem.forms[number].fixed(self.pool.sizes(chosen[number]))
        orders = [layout.order if layout else None for layout in self.layouts]
        pins = self.problem.pins(chosen, number, orders)
        task = self._pose_task(form.narrowed(more=pins) if pins else form, wanted)
        start = normalise_order(self.pool, self._choose_start(task.form), task.ranks, pins)
        start = fit_sets(form, sort_within_sets(form, start))

        search = OrderSearch(task, stage.clock, stage.random)
        layout = search.run(start, self.patience // (ORDERING.trial_divisor if exchange else 1))
        reached = self._evaluate(form, layout)
        if exchange and reached > wanted + TOLERANCE and form.allowed.sum() > form.length:
            start = layout.order if layout else search.last_order
            search = OrderSearch(task, stage.clock, stage.random, self._prepare_swaps(task))
            with_exchanges = search.run(start, ORDERING.exchange_effort * self.patience)
            if self._evaluate(form, with_exchanges) < reached:
                layout = with_exchanges
        if layout is None:
            return False
        self.layouts[number] = layout
        chosen[number] = self.pool.mask(layout.order)
        return True

    def _evaluate(self, form: FormProblem, layout: Layout | None) -> float:
        return self.stage.objective.of_layout(form, layout) if layout else math.inf

    def _pose_task(self, form: FormProblem, wanted: float) -> OrderingProblem:
        """Return one form's ordering problem, with what the other forms leave of each cap."""
        limits = {}
        for capped, cap in self.stage.caps.items():
            if capped.reads_order(form):
                left = cap - capped.of_selection(self.problem, self.chosen)
                limits[capped] = capped.deduct_forms(
                    left, self._list_other_parts(capped, form.number)
                )
        objective = self.stage.objective if self.stage.objective.reads_order(form) else None

        page_limits = [limit for capped, limit in limits.items() if capped.reads_pages]
        if objective and objective.reads_pages:
            page_limits.append(wanted)
        if page_limits or self.stage.list_page_budgets(form):
            pages = self._share_out_pages(form, min(page_limits, default=math.inf))
            form = replace(form, target_pages=pages)
        return OrderingProblem(form, limits, objective, wanted)

    def _list_other_parts(self, objective: Objective, number: int) -> Iterator[float]:
        """Yield what each other form's order adds to an objective, or is expected to."""
        for form, layout in zip(self.problem.forms, self.layouts, strict=True):
            if form.number == number:
                continue
            known = layout or (self.before[form.number] if self.before else None)
            value = objective.of_layout(form, known) if known else 0.0
            if objective.reads_pages and layout is None:
                value = self._get_draft_pages(form.number, value)
            yield value

    def _share_out_pages(self, form: FormProblem, limit: float) -> tuple[int, ...]:
        """Return pages for each page group, within a limit in all and the form's own budgets.

        One page at a time goes to the group that is most in need of it.
        """
        pool = self.pool
        noise = self.stage.random.uniform(0, ORDERING.budget_noise, len(pool.page_groups))
        need = pages_filled(pool, self.chosen[form.number]) + noise
        # Greedy filling wastes less than half of any two columns, so more is of no use.
        enough = pool.total_pages((2 * np.ceil(need).astype(int) + 1).tolist())
        budgets = [PageBudget(high=min(limit, enough)), *self.stage.list_page_budgets(form)]

        def is_allowed(pages: Sequence[int]) -> bool:
            return all(budget.allows(pool, pages) for budget in budgets)

        pages = list(self.draft.pages.get(form.number, ()))
        if not pages or not is_allowed(pages):
            pages = [1] * len(pool.page_groups)
        while True:
            neediest_first = np.argsort(pages - need, kind="stable").tolist()
            options = ([*pages[:n], pages[n] + 1, *pages[n + 1 :]] for n in neediest_first)
            more = next(filter(is_allowed, options), None)
            if more is None:
                return tuple(pages)
            pages = more

    def _choose_start(self, form: FormProblem) -> Ints:
        """Return a first order: an objective's, the draft's, a new packing, or the one before."""
        pool, selected, random = self.pool, self.chosen[form.number], self.stage.random
        for objective in self.problem.objectives:
            earlier = objective.starting_order(form)
            if earlier is not None:
                return fill_gaps(pool, earlier, selected, random)

        slots = self.draft.slots.get(form.number)
        if slots and len(slots.layers) == form.length:
            return slots.fill(pool, selected, random)
        if not self._fitted_before(form):
            packed = pack_form(form, selected, random)
            if packed is not None:
                return packed
        earlier = pool.origin[self.before[form.number].order] if self.before else np.zeros(0, int)
        return fill_gaps(pool, earlier, selected, random)

    def _fitted_before(self, form: FormProblem) -> bool:
        """Whether the form has the items that it had before, and those were within its target."""
        if not (self.before and form.target_pages):
            return False
        layout = self.before[form.number]
        is_within_target = layout.pages <= self.pool.total_pages(form.target_pages)
        return is_within_target and bool(self.chosen[form.number, layout.order].all())

    def _prepare_swaps(self, task: OrderingProblem) -> SwapEvaluator:
        """Return the exchanges of a form's items, with the selection's value held where it is."""
        stage, form = self.stage, task.form
        selected = self.chosen[form.number]
        value = stage.objective.of_selection(self.problem, self.chosen)
        levels = {
            **stage.caps,
            stage.objective: max(value, self.level, stage.objective.good_enough),
        }
        rows = page_rows(form, selected, form.target_pages) if form.target_pages else ()
        constraints = find_residual_constraints(
            self.problem, form.number, self.chosen, levels, rows
        )
        candidates = constraints.sample_candidates(form, selected, stage.random)
        return SwapEvaluator(form, selected, constraints, candidates)
