"""Iterated local search on each form that is longer than the bound allows."""

import numpy as np

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.flow import fewest_pages, page_rows
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.search.page_counts import page_limits
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.search.tabu import TabuSearch


def repack(state: SearchState) -> None:
    """A packing that is not found soon is seldom found at all, so a few items change instead."""
    stage, pool = state.stage, state.pool
    if not (stage.best and stage.objective.reads_pages) or len(pool.page_groups) > 1:
        return
    for number, limit in page_limits(state, stage.bound).items():
        pages, chosen = pool.total_pages([limit]), state.problem.chosen(stage.best)
        for _ in range(PARAMETERS.kicks * state.effort):
            if stage.best[number].pages <= pages or fewest_pages(stage.best[number], 1.1) > pages:
                break
            if (draft := _kicked(state, chosen, number, limit)) is None:
                break
            arrangement, chosen = state.arrangement(draft), draft.chosen
            if arrangement.arrange(number, pages, exchange=False):
                stage.offer(arrangement.complete())


def _kicked(state: SearchState, chosen: Mask, number: int, limit: int) -> Draft | None:
    """A selection less a few items of one form, which may trade with those that have room."""
    stage, problem, best = state.stage, state.problem, state.stage.best or []
    pages: dict[int, tuple[int, ...]] = {n: (each.pages,) for n, each in enumerate(best)}
    pages[number], chosen = (limit,), chosen.copy()
    free = [n for n in pages if n == number or fewest_pages(best[n], 0.97) <= best[n].pages]
    more = {n: list(page_rows(problem.forms[n], chosen[n], pages[n])) for n in free}
    own = np.flatnonzero(chosen[number])
    more[number].append(Linear(own, high=len(own) - PARAMETERS.kick_items, name="kick"))
    search = TabuSearch(problem, stage.clock, stage.random, more)
    is_met = search.run(chosen, stage.caps, state.steps(PARAMETERS.swap_steps), free)
    return Draft(chosen, pages=pages) if is_met else None
