"""What is wished of every form without being asked, sought at no cost to any goal."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.flow import fewest_pages
from sphinx_testform.assembly.objectives import Inversions, Objective, Pages, StrandedStimuli
from sphinx_testform.assembly.page_breaks import paginate
from sphinx_testform.assembly.pool import Ints
from sphinx_testform.assembly.search.incumbent import Incumbent, Stage
from sphinx_testform.assembly.search.state import SearchState

# Seconds past the time limit, since a search that uses all of its time needs tidying too.
_GRACE = 2.0


def tidy(incumbent: Incumbent) -> None:
    """In turn: sets in the natural order of their ids, few pages, and stimuli by their items."""
    problem, pool, clock = incumbent.problem, incumbent.problem.pool, incumbent.clock
    wishes: list[Objective] = []
    if len(pool.sets):
        wishes.append(set_order(pool.natural_ranks, pool.stimulus, len(problem.forms)))
    if pool.on_paper and not any(each.reads_pages for each in problem.objectives):
        wishes.append(Pages(name="pages"))
    if pool.set_shape.any():
        wishes.append(StrandedStimuli(name="stranded stimuli"))
    if not incumbent.best or not wishes:
        return
    tidying = incumbent.about(
        replace(problem, objectives=(*problem.objectives, *wishes)), incumbent.best
    )
    deadline, clock.deadline = clock.deadline, clock.deadline + max(0, _GRACE - clock.left)
    with suppress(OutOfTime):
        for wish in wishes:
            state = SearchState(Stage(tidying, wish))
            for form in problem.forms:
                if wish is wishes[0] and len(pool.sets):
                    _sort_sets(state.stage, form.number)
                _rework(state, form.number)
    incumbent.best, clock.deadline = tidying.best, deadline


def set_order(ranks: Ints, sets: Ints, forms: int) -> Inversions:
    return Inversions(ranks, sets, list(range(forms)), name="set order")


def _sort_sets(stage: Stage, number: int) -> None:
    best, pool = list(stage.best or ()), stage.problem.pool
    order = best[number].order
    stretch = np.cumsum(pool.opens_set(order) | (pool.stimulus[order] < 0))
    natural = order[np.lexsort((pool.natural_ranks[order], stretch))]
    if (natural != order).any() and (layout := paginate(stage.problem.forms[number], natural)):
        stage.offer([*best[:number], layout, *best[number + 1 :]])


def _rework(state: SearchState, number: int) -> None:
    stage, form = state.stage, state.problem.forms[number]
    layout = (stage.best or ())[number]
    wanted = fewest_pages(layout) if stage.objective.reads_pages else 0
    if stage.objective.of_layout(form, layout) > wanted:
        arrangement = state.arrangement(Draft(state.problem.chosen(stage.best or ())), times=2)
        if arrangement.arrange(number, wanted, exchange=not stage.objective.reads_pages):
            stage.offer(arrangement.complete())
