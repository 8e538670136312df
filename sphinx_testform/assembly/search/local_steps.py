"""The steps of the search that need no solver."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sphinx_testform.assembly.constraints.across_forms import Anchors
from sphinx_testform.assembly.draft import Draft, Slots
from sphinx_testform.assembly.flow import fewest_pages, page_rows
from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.objectives import ANY_FORM
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.search.balancing import balance
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.search.swaps import has_fixed_sets
from sphinx_testform.assembly.search.tabu import TabuSearch, random_start


def swap_items(state: SearchState) -> None:
    """Tabu search for a first selection, or for a better one than the best."""
    stage = state.stage
    if stage.best:
        # Where sets cannot change, neighbourhood search does far more in the same time.
        is_stuck = all(has_fixed_sets(state.problem, form) for form in state.problem.forms)
        is_stuck &= not stage.is_paged
        if stage.objective.reads_selection and math.isfinite(stage.target) and not is_stuck:
            finish(state, Draft(state.problem.chosen(stage.best), _slots_of_best(state)))
        return
    if stage.objective.reads_pages:
        # Pages are saved by the steps that know a bound. This form is for if time runs out.
        state, same_round = SearchState(Stage(stage.incumbent, ANY_FORM)), state.round
        state.round = same_round
    if (chosen := random_start(state.problem, stage.random, _common_core(state))) is not None:
        finish(state, Draft(chosen))


def _common_core(state: SearchState) -> Mask | None:
    """Where forms are mostly anchors, one good form is found far sooner than all of them."""
    stage, form = state.stage, state.problem.forms[0]
    anchors = (each for each in state.problem.across_forms if isinstance(each, Anchors))
    if 2 * sum(each.count for each in anchors if form.number in each.forms) <= form.length:
        return None
    alone = replace(state.problem, across_forms=())
    if (chosen := random_start(alone, stage.random)) is None:
        return None
    search, steps = TabuSearch(alone, stage.clock, stage.random, {}), PARAMETERS.swap_steps
    is_known = stage.objective.is_minimax and math.isfinite(stage.target)
    ideal = {stage.objective: stage.target} if is_known else {}
    if not search.run(chosen, stage.caps | ideal, 2 * state.steps(steps), [form.number]):
        search.run(chosen, stage.caps, state.steps(steps), [form.number])
    return chosen[form.number]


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


def finish(state: SearchState, draft: Draft) -> bool:
    """Repairs a rough selection for the objective, and offers its forms. Says if it could."""
    stage, chosen = state.stage, None
    for chosen in repaired(state, draft, range(len(draft.chosen))):
        if stage.objective.of_selection(state.problem, chosen) < stage.value:
            is_better = state.offer(replace(draft, chosen=chosen))
            if stage.is_over or (stage.objective.is_minimax and not is_better):
                break
    return chosen is not None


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
    if not objective.reads_selection or (objective.is_linear and state.round < 2):
        return

    def attempt(level: float, steps: int, salvage: bool = False) -> Mask | None:
        """A better selection, if aiming at the level gives one."""
        trial = chosen.copy()
        is_met = search.run(trial, {**stage.caps, objective: level}, steps, forms)
        if not (is_met or (salvage and search.run(trial, stage.caps, steps, forms))):
            return None
        balance(state, trial, forms)
        return trial if value(trial) < value(chosen) else None

    is_ideal = target == max(objective.least, objective.good_enough)
    # The bound may well be reached, so it is tried at once.
    is_likely = (is_ideal or objective.is_discrete) and -math.inf < target < value(chosen)
    if is_likely and (trial := attempt(target, 2 * steps, salvage=True)) is not None:
        yield (chosen := trial)
    if state.relaxation is None:
        return
    # Bisection, between the best and the highest level that has failed.
    failures, failed = 0, target
    while not objective.reads_violations and failures < PARAMETERS.failures + state.round:
        if not -math.inf < failed <= (cutoff := objective.better_than(reached := value(chosen))):
            return
        if (trial := attempt(level := min(cutoff, (reached + failed) / 2), steps)) is None:
            failures, failed = failures + 1, level
            continue
        yield (chosen := trial)
        if value(chosen) - failed <= (reached - target) / 50:
            failed = max(target, 2 * failed - reached)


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
        # Exchanges one for one can save a few lines, but not a tenth of them.
        is_in_reach = (
            not objective.reads_pages or fewest_pages(stage.best[form.number], 1.1) <= wanted
        )
        if wanted < own and is_in_reach:
            arrangement = state.arrangement(Draft(state.problem.chosen(stage.best)))
            if arrangement.arrange(form.number, wanted):
                stage.offer(arrangement.complete())
