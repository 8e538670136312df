"""From a selection to finished forms: shares out the caps, and has each form put in order."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.flow import pages_filled
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import NONE, Ints, Pool, groups_of
from sphinx_testform.assembly.problem import FormProblem
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.ordering import OrderingProblem, OrderSearch
from sphinx_testform.assembly.search.packing import packed
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.swaps import Demands, Swaps
from sphinx_testform.assembly.solution import Layout


class Arrangement:
    """Arranges a draft's forms within a stage's caps, and as well as it can for its objective.

    Exchanges of items hold the selection's part of the objective where it is. `layouts` has each
    form's order so far, and `before` those to set out from.
    """

    def __init__(
        self,
        stage: Stage,
        draft: Draft,
        before: Sequence[Layout] | None,
        steps: int,
    ) -> None:
        self.stage, self.problem, self.pool = stage, stage.problem, stage.problem.pool
        self.draft, self.before, self.steps = draft, before, steps
        self.chosen = draft.chosen.copy()
        self.layouts: list[Layout | None] = [None] * len(self.chosen)
        for number, layout in enumerate(before or ()):
            own = self.chosen[number]
            is_same = own.sum() == len(layout.order) and own[layout.order].all()
            if is_same and layout.pages <= self._pages(number, math.inf):
                self.layouts[number] = layout

    def _pages(self, number: int, otherwise: float) -> float:
        pages = self.draft.pages.get(number)
        return self.pool.total_pages(pages) if pages else otherwise

    def complete(self) -> list[Layout] | None:
        """A form that has the same items as before stays as it is."""
        objective, bound = self.stage.objective, self.stage.bound
        spare = bound - objective.of_selection(self.problem, self.chosen)
        share = max(0.0, spare / len(self.chosen)) if math.isfinite(bound) else 0.0
        # The shortest comes first, since anchors must stand where every form has a position.
        waiting = np.argsort(self.chosen.sum(axis=1), kind="stable").tolist()
        waiting, kept = [n for n in waiting if self.layouts[n] is None], list(self.layouts)
        is_pinned = any(each.reads_order for each in self.problem.across_forms)
        for _ in range(PARAMETERS.restarts if is_pinned else 1):
            wanted = (self._pages(n, share) if objective.reads_pages else share for n in waiting)
            failed = next(
                (n for n, own in zip(waiting, wanted, strict=True) if not self.arrange(n, own)),
                None,
            )
            if failed is None:
                return [layout for layout in self.layouts if layout]
            # The form that cannot follow the others' anchors leads.
            waiting.sort(key=lambda number: number != failed)
            self.layouts = list(kept)
        return None

    def arrange(self, number: int, wanted: float, exchange: bool = True) -> bool:
        """One form anew: with its own items first, then exchanging some."""
        stage, chosen = self.stage, self.chosen
        form = self.problem.forms[number].fixed(self.pool.sizes(chosen[number]))
        orders = [layout.order if layout else None for layout in self.layouts]
        pins = self.problem.pins(chosen, number, orders)
        task = self._task(form.narrowed(more=pins) if pins else form, wanted)
        start = _tidied(self.pool, self._start(task.form), task.ranks, pins)
        search = OrderSearch(task, stage.clock, stage.random)
        layout = search.run(start, self.steps // 2 if exchange else self.steps)
        reached = self._reached(form, layout)
        if exchange and reached > wanted + TOLERANCE and form.allowed.sum() > form.length:
            start = layout.order if layout else search.latest
            search = OrderSearch(task, stage.clock, stage.random, self._swaps(task))
            other = search.run(start, 3 * self.steps)
            layout = other if self._reached(form, other) < reached else layout
        if layout:
            self.layouts[number], chosen[number] = layout, self.pool.mask(layout.order)
        return layout is not None

    def _reached(self, form: FormProblem, layout: Layout | None) -> float:
        return self.stage.objective.of_layout(form, layout) if layout else math.inf

    def _task(self, form: FormProblem, wanted: float) -> OrderingProblem:
        limits = {
            each: cap
            - each.of_selection(self.problem, self.chosen)
            - self._others(each, form.number)
            for each, cap in self.stage.caps.items()
            if each.reads_order(form)
        }
        objective = self.stage.objective if self.stage.objective.reads_order(form) else None
        pages = [
            n for each, n in (*limits.items(), (objective, wanted)) if each and each.reads_pages
        ]
        if pages:
            form = replace(form, budget=self._budget(form, int(min(pages) + TOLERANCE)))
        return OrderingProblem(form, limits, objective, wanted)

    def _others(self, objective: Objective, number: int) -> float:
        """What the other forms' orders take of a cap, or are expected to."""
        total = 0.0
        for form, layout in zip(self.problem.forms, self.layouts, strict=True):
            known = layout or (self.before[form.number] if self.before else None)
            own = objective.of_layout(form, known) if known else 0.0
            if objective.reads_pages and layout is None:
                own = self._pages(form.number, own)
            total += own * (form.number != number)
        return total

    def _budget(self, form: FormProblem, limit: int) -> tuple[int, ...]:
        """Shares pages out among the page groups, each to the one that is most in need."""
        pool, own = self.pool, self.chosen[form.number]
        pages = list(self.draft.pages.get(form.number, ()))
        if not pages or pool.total_pages(pages) > limit:
            pages = [1] * len(pool.page_groups)
        need = pages_filled(pool, own) + self.stage.random.uniform(0, 0.2, len(pages))
        while True:
            more = list(pages)
            more[int((need - pages).argmax())] += 1
            if pool.total_pages(more) > limit:
                return tuple(pages)
            pages = more

    def _start(self, form: FormProblem) -> Ints:
        """A first order: the packing's, or an earlier one with new items where old ones left."""
        pool, own, random = self.pool, self.chosen[form.number], self.stage.random
        starts = (each.start(form) for each in self.problem.objectives)
        earlier = next((each for each in starts if each is not None), None)
        slots = self.draft.slots.get(form.number)
        if earlier is None and slots and len(slots.layers) == form.length:
            return slots.filled(pool, own, random)
        is_plain = len(form.budget) == len(pool.sections) and not (form.has_sets or form.sorts)
        if earlier is None and is_plain and len(pool.pieces) == 1 and not self._is_within(form):
            items = np.flatnonzero(own)
            sections = [items[places] for places in groups_of(pool.section[items])]
            parts = [
                packed(pool, each, n, random) for each, n in zip(sections, form.budget, strict=True)
            ]
            if any(part is not None for part in parts):
                pairs = zip(parts, map(random.permutation, sections), strict=True)
                return np.concatenate([each if part is None else part for part, each in pairs])
        if earlier is None:
            earlier = (
                pool.origin[self.before[form.number].order] if self.before else np.zeros(0, int)
            )
        item_of = np.full(len(pool.ids) + 1, NONE)
        item_of[pool.origin[own]] = np.flatnonzero(own)
        order = item_of[earlier]
        new = random.permutation(np.flatnonzero(own & ~pool.mask(order[order != NONE])))
        new = new[np.argsort(pool.section[new], kind="stable")]
        gaps = np.flatnonzero(order == NONE)[: len(new)]
        order[gaps] = new[: len(gaps)]
        return np.concatenate([order[order != NONE], new[len(gaps) :]])

    def _is_within(self, form: FormProblem) -> bool:
        """Whether the form has the items that it had before, on pages within the budget."""
        layout = self.before[form.number] if self.before else None
        if layout is None or layout.pages > self.pool.total_pages(form.budget):
            return False
        return bool(self.chosen[form.number, layout.order].all())

    def _swaps(self, task: OrderingProblem) -> Swaps:
        stage, form, own = self.stage, task.form, self.chosen[task.form.number]
        reached = max(
            stage.objective.of_selection(self.problem, self.chosen), stage.objective.good_enough
        )
        levels = {**stage.caps, stage.objective: reached}
        more = [row for each in task.objectives for row in each.order_rows(form, own)]
        demands = Demands.of(self.problem, form.number, self.chosen, levels, more)
        return Swaps(form, own, demands, demands.candidates(form, own, stage.random))


def _tidied(pool: Pool, order: Ints, ranks: Ints, pins: Sequence[Linear]) -> Ints:
    """The order sorted by rank, with pinned items in their places, and its sets gathered."""
    order = order[np.argsort(ranks[order], kind="stable")]
    for pin in pins:
        (position,) = pin.positions or ()
        for at in np.flatnonzero(np.isin(order, pin.members) & (position < len(order))).tolist():
            order[[at, position]] = order[[position, at]]
    first: dict[int, int] = {}
    sets = enumerate(pool.stimulus[order].tolist())
    places = [at if number == NONE else first.setdefault(number, at) for at, number in sets]
    return order[np.lexsort((np.array(places), pool.section[order]))]
