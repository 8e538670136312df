"""The steps of the search that need no solver."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.draft import Draft, Slots
from sphinx_testform.assembly.flow import page_rows
from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.objectives import ANY_FORM
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.search.tabu import TabuSearch, random_start

# A step towards the bound shrinks by this factor when it fails, and is given up below the least.
_FIRST_STRIDE, _SHRINK, _LEAST_STRIDE = 0.5, 3, 0.05


def swap_items(state: SearchState) -> None:
    """Tabu search for a first selection, or for a better one than the best."""
    stage = state.stage
    if stage.best:
        if stage.objective.reads_selection and math.isfinite(stage.target):
            finish(state, Draft(state.problem.chosen(stage.best), _slots_of_best(state)))
        return
    if stage.objective.reads_pages:
        # Pages are saved by the steps that know a bound. This form is for if time runs out.
        state, same_round = SearchState(Stage(stage.incumbent, ANY_FORM)), state.round
        state.round = same_round
    if (chosen := random_start(state.problem, stage.random)) is not None:
        finish(state, Draft(chosen))


def _slots_of_best(state: SearchState) -> dict[int, Slots]:
    """Where pages are capped, a selection that fits the best's packing is sure to keep the cap."""
    stage, pool, slots = state.stage, state.pool, {}
    for form, layout in (
        zip(state.problem.forms, stage.best or (), strict=False) if stage.is_paged else ()
    ):
        layers = Layers(form, range(len(pool.sections)))
        # Layers of single items would leave nothing to exchange.
        is_few = layers.is_chain and layers.count <= form.length
        layer_of = (
            layers.layer_of if is_few else (pool.stimulus + 1) * len(pool.sections) + pool.section
        )
        slots[form.number] = Slots.of_layout(layout, layer_of, stage.random)
    return slots


def finish(state: SearchState, draft: Draft) -> None:
    """Repairs a rough selection, as well as it can for the objective, and offers its forms."""
    stage = state.stage
    for chosen in repaired(state, draft, range(len(draft.chosen))):
        if stage.objective.of_selection(state.problem, chosen) < stage.value:
            if not state.offer(replace(draft, chosen=chosen)) and stage.objective.is_minimax:
                return
            if stage.is_over:
                return


def repaired(state: SearchState, draft: Draft, forms: Sequence[int]) -> Iterator[Mask]:
    """Ever better selections, made by tabu search on these forms, that meet their linear rows."""
    stage, problem = state.stage, state.problem
    objective, target = stage.objective, stage.target
    more = {
        n: list(page_rows(problem.forms[n], draft.chosen[n], own)) for n, own in draft.pages.items()
    }
    more |= {
        n: list(slots.rows(state.pool)) for n, slots in draft.slots.items() if slots.is_binding
    }
    search = TabuSearch(problem, stage.clock, stage.random, more)
    steps = state.steps(PARAMETERS.swap_steps)

    def value(chosen: Mask) -> float:
        return float(objective.by_form(problem, chosen)[forms].max())

    chosen = draft.chosen.copy()
    if not search.run(chosen, stage.caps, steps, forms):
        return
    yield chosen
    if not objective.reads_selection or (objective.is_linear and not state.round):
        return
    if -math.inf < target == max(objective.least, objective.good_enough) < value(chosen):
        # Nothing shows that the ideal is out of reach, so it is tried at once.
        trial = chosen.copy()
        is_met = search.run(trial, {**stage.caps, objective: target}, 3 * steps, forms)
        if (is_met or search.run(trial, stage.caps, steps, forms)) and value(trial) < value(chosen):
            yield (chosen := trial)
    stride = 0 if objective.reads_violations else _FIRST_STRIDE
    while stride >= _LEAST_STRIDE and -math.inf < target <= objective.better_than(
        reached := value(chosen)
    ):
        trial = chosen.copy()
        level = min(objective.better_than(reached), reached - stride * (reached - target))
        if (
            search.run(trial, {**stage.caps, objective: level}, steps, forms)
            and value(trial) < reached
        ):
            yield (chosen := trial)
        else:
            stride /= _SHRINK


def reorder(state: SearchState) -> None:
    """Reworks the order of each form that adds to the objective, exchanging items if it helps."""
    stage, objective = state.stage, state.stage.objective
    for form in state.problem.forms:
        if stage.best is None or stage.is_over or not objective.reads_order(form):
            continue
        own = objective.of_layout(form, stage.best[form.number])
        wanted = max(own - (stage.value - stage.bound), 0.0)
        if objective.reads_pages:
            least = state.least_pages.get(form.number)
            wanted = max(own - 1, state.pool.total_pages(least) if least else 1, wanted)
        if wanted < own:
            arrangement = state.arrangement(Draft(state.problem.chosen(stage.best)))
            if arrangement.arrange(form.number, wanted):
                stage.offer(arrangement.complete())


def exchange_in_place(state: SearchState) -> None:
    """When earlier objectives cap order or pages, betters the selection with those in view."""
    stage, problem, objective = state.stage, state.problem, state.stage.objective
    is_capped = any(cap.reads_order(form) for cap in stage.caps for form in problem.forms)
    if not (is_capped and objective.reads_selection and math.isfinite(stage.target)):
        return
    stride = 0 if objective.reads_violations else _FIRST_STRIDE
    while stage.best and not stage.is_over and stride > 2 * _LEAST_STRIDE / state.effort:
        level, chosen = (
            stage.value - stride * (stage.value - stage.target),
            problem.chosen(stage.best),
        )
        forms = [stage.random.randint(len(chosen))]
        if objective.is_minimax:
            level = stage.target if 0 < level < 1.2 * stage.target else level
            forms = np.flatnonzero(objective.by_form(problem, chosen) > level).tolist()
        arrangement = state.arrangement(Draft(chosen), level, times=3)
        for form in forms:
            arrangement.arrange(form, 0.0)
        if not stage.offer(arrangement.complete()):
            stride /= _SHRINK
