"""The fewest pages for booklets with item sets, by their spare lines.

    while there are no forms:
        choose each form in turn, for the most spare lines on the fullest
    repeat, until it fails:
        deal out the best forms' pages evenly, or one page less
        while some form does not fit its pages:
            free it, perhaps another form, and a few unused sets
            choose them for the most spare lines, and put them in order

Pages are a step function, on which no move seems to gain. Spare lines show every gain, and seeking
them for the fullest form keeps the last one from getting the leftovers. `line_selection.py` has
the solves, and their sources.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.search.arrangement import Arrangement
from sphinx_testform.assembly.search.line_selection import (
    LineTask,
    count_spare_lines,
    select_form_by_form,
    select_in_neighbourhood,
)
from sphinx_testform.assembly.search.lns import draw_neighbourhood
from sphinx_testform.assembly.search.page_counts import deal_total_pages
from sphinx_testform.assembly.search.parameters import BOOKLETS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.solution import Layout


def find_first_booklets(state: SearchState) -> None:
    """While there are no forms, choose each in turn by its lines, and offer them."""
    stage, objective = state.stage, state.stage.objective
    if stage.best or not state.suits_line_master:
        return
    levels = {}
    if objective.reads_pages:
        more_pages = objective.combine_forms([BOOKLETS.first_slack] * len(state.problem.forms))
        levels[objective] = stage.bound + int(more_pages)
    limits = deal_total_pages(state, levels)
    draft = select_form_by_form(state, LineTask(limits))
    if draft is None or stage.offer(state.start_arrangement(draft).complete(hasty=True)):
        return
    if any(stage.list_page_budgets(form) for form in state.problem.forms):
        # Where pages are limited, forms that are too long cannot be offered and shortened later.
        unpaged = [Layout(state.pool, np.flatnonzero(selected)) for selected in draft.chosen]
        stage.offer(_Fitting(state, unpaged, limits).run(BOOKLETS.patience * state.effort))


def shorten_booklets(state: SearchState) -> None:
    """Fit the best forms on more even pages, and on fewer, for as long as either works."""
    stage = state.stage
    if not (stage.best and stage.objective.reads_pages and state.suits_line_master):
        return
    while not stage.is_over:
        if not (fit_evenly(state, stage.value) or fit_evenly(state, stage.value - 1)):
            return


def fit_evenly(state: SearchState, level: float) -> bool:
    """Look for forms with even pages that reach a level, and return whether they are now best."""
    stage = state.stage
    best = stage.best or []
    limits = deal_total_pages(state, {stage.objective: level})
    if all(layout.pages <= limits[number] for number, layout in enumerate(best)):
        return False
    return stage.offer(_Fitting(state, best, limits).run(BOOKLETS.patience * state.effort))


class _Fitting:
    """A large neighbourhood search for forms within page limits.

    `chosen` always meets the rules on the selection. `overlong` has the forms that do not fit
    yet, each with its spare lines. Their `layouts` are the last that they had, and out of date,
    or are unpaged if they never had any.
    """

    def __init__(
        self, state: SearchState, start: Sequence[Layout], limits: Mapping[int, int]
    ) -> None:
        self.state = state
        self.limits = limits
        self.least_spare = BOOKLETS.least_spare if state.pool.set_shape.any() else 0
        self.layouts = list(start)
        self.chosen = state.problem.chosen(start)
        self.overlong = {
            number: -math.inf
            for number, layout in enumerate(start)
            if layout.is_unpaged or layout.pages > limits[number]
        }

    def run(self, patience: int) -> list[Layout] | None:
        """Return forms that all fit, or `None` after that many tries in a row with no more."""
        failures = 0
        while self.overlong and failures < patience:
            count = len(self.overlong)
            self._try_neighbourhood(sorted(self.overlong)[failures % count])
            failures = 0 if len(self.overlong) < count else failures + 1
        return None if self.overlong else self.layouts

    def _try_neighbourhood(self, leader: int) -> None:
        """Choose new items for an overlong form, and perhaps another, and try to fit them."""
        state, random = self.state, self.state.stage.random
        allowed = draw_neighbourhood(state, self.chosen, BOOKLETS.new_items, leader)
        spare = self.overlong[leader]
        if spare >= self.least_spare and random.rand() < BOOKLETS.kick_chance:
            # Its lines fit and its pages do not, so one of its sets or items must go.
            units = state.pool.units
            allowed[leader] &= units != random.choice(units[self.chosen[leader]])
        task = LineTask(self.limits, min(spare, self.least_spare))
        draft = select_in_neighbourhood(state, task, allowed, self.chosen, self.layouts)
        if draft:
            self._arrange(draft, leader)

    def _arrange(self, draft: Draft, leader: int) -> None:
        """Put the freed forms in order, and keep them unless more are overlong than before.

        If the leader still does not fit, it must at least have gained spare lines.
        """
        state = self.state
        patience = min(BOOKLETS.ordering_patience, int(draft.chosen[leader].sum()))
        # First forms may lose any of the objective to exchanges, and later ones none.
        level = -math.inf if state.stage.best else math.inf
        arrangement = Arrangement(state.stage, draft, self.layouts, patience, level)
        overlong = {n: lines for n, lines in self.overlong.items() if n not in draft.pages}
        for number in sorted(draft.pages, key=lambda number: number != leader):
            spare = count_spare_lines(state, draft, number)
            if arrangement.layouts[number] is None and spare >= self.least_spare:
                arrangement.arrange(number, self.limits[number])
            layout = arrangement.layouts[number]
            if layout is None or layout.pages > self.limits[number]:
                overlong[number] = spare
                if number == leader and spare <= self.overlong[leader]:
                    return
        if len(overlong) <= len(self.overlong):
            self.chosen, self.overlong = arrangement.chosen, overlong
            for number in draft.pages:
                self.layouts[number] = arrangement.layouts[number] or self.layouts[number]
