"""The steps of a search that need no solver. Each does more as its `effort` grows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.aims import Aim, Misses, Pages, Total, Worst
from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.contest import ANY_FORM, Contest
from sphinx_testform.assembly.heuristics.building import Draft
from sphinx_testform.assembly.heuristics.seating import Slots, fitting
from sphinx_testform.assembly.heuristics.selecting import Selector
from sphinx_testform.assembly.implied import layers_of
from sphinx_testform.assembly.pool import Ints, Mask

SWAP_STEPS = 150
ARRANGING_STEPS = 40


def _steps(contest: Contest, usual: int, effort: int) -> int:
    """A tiny problem has few states, and is better left to the solver."""
    choices = max(plan.length * int(plan.allowed.sum()) for plan in contest.blueprint.plans)
    return min(usual, 2 + choices // 4) * effort


def arranging_steps(contest: Contest, effort: int) -> int:
    return _steps(contest, ARRANGING_STEPS, effort)


def swap_items(contest: Contest, effort: int) -> None:
    """Looks for a first selection, or a better one than the best, by exchanging items."""
    aim, best = contest.aim, contest.best
    if best and not isinstance(aim, Worst | Misses | Total):
        return
    if isinstance(aim, Pages):
        # Pages are saved by the steps that know a bound. This form is for if time runs out.
        contest = Contest(contest.record, ANY_FORM)
    if best and not math.isfinite(contest.target):
        return
    if best:
        draft = Draft(contest.blueprint.chosen(best), _slots_of_best(contest))
    else:
        selector = Selector(contest.blueprint, contest.clock, contest.random)
        chosen = selector.start(_steps(contest, SWAP_STEPS, effort))
        if chosen is None:
            return
        draft = Draft(chosen)
    finish(contest, draft, effort)


def _slots_of_best(contest: Contest) -> dict[int, Slots]:
    if not contest.best or not any(isinstance(aim, Pages) for aim in contest.caps):
        return {}
    return {
        plan.number: Slots.of_layout(layout, _few_layers(plan), contest.random)
        for plan, layout in zip(contest.blueprint.plans, contest.best, strict=True)
    }


def _few_layers(plan: Plan) -> Ints:
    """Slots in layers of single items would leave nothing to exchange."""
    layers = layers_of(plan)
    return layers if layers.max() <= plan.length else plan.pool.stimulus


def finish(contest: Contest, draft: Draft, effort: int) -> None:
    """Makes a rough selection meet the tallies, as well as it can for the aim, and arranges it."""
    for chosen in polished(contest, draft, effort, list(range(len(draft.chosen)))):
        if contest.aim.of_selection(contest.blueprint, chosen) < contest.value:
            steps = arranging_steps(contest, effort)
            if not contest.arrange(replace(draft, chosen=chosen), steps) and isinstance(
                contest.aim, Worst
            ):
                return


def polished(contest: Contest, draft: Draft, effort: int, forms: list[int]) -> Iterator[Mask]:
    """Ever better selections, made by exchanges in these forms, that meet their tallies."""
    aim, target = contest.aim, contest.target
    selector = Selector(contest.blueprint, contest.clock, contest.random)
    pool = contest.blueprint.pool
    more = {form: [fitting(pool, draft.chosen[form], n)] for form, n in draft.pages.items()}
    more |= {form: slots.tallies(pool) for form, slots in draft.slots.items()}
    steps = _steps(contest, SWAP_STEPS, effort)

    def settle(chosen: Mask, level: float | None, steps: int) -> bool:
        levels = contest.caps if level is None else {**contest.caps, aim: level}
        return selector.settle(chosen, levels, steps, more, forms)

    def value(chosen: Mask) -> float:
        if isinstance(aim, Worst):
            return float(aim.by_form(chosen)[forms].max())
        return aim.of_selection(contest.blueprint, chosen)

    chosen = draft.chosen.copy()
    if not settle(chosen, None, steps):
        return
    yield chosen
    if (isinstance(aim, Worst) and aim.both_ways) or (isinstance(aim, Misses) and target == 0):
        trial = chosen.copy()
        met = settle(trial, target, 3 * steps) or settle(trial, None, steps)
        if met and value(trial) < value(chosen):
            yield (chosen := trial)
    stride = 0.5
    # A sum is quickly settled by the solver, so the search takes it up only if that has failed.
    stepwise = isinstance(aim, Worst) or (isinstance(aim, Total) and effort > 1)
    while stepwise and -math.inf < target <= aim.better_than(reached := value(chosen)):
        if stride < 0.05:
            return
        trial = chosen.copy()
        level = min(aim.better_than(reached), reached - stride * (reached - target))
        if settle(trial, level, steps) and value(trial) < reached:
            yield (chosen := trial)
        else:
            stride /= 3


def rearrange(contest: Contest, effort: int) -> None:
    """Reworks the order of each form that adds to the aim."""
    aim = contest.aim
    if isinstance(aim, Worst | Total):
        _exchange_in_place(contest, aim, effort)
    for plan in contest.blueprint.plans:
        if contest.best is None or contest.is_over or not aim.reads_order(plan):
            continue
        own = float(aim.of_order(plan, contest.best[plan.number].batch)[0])
        wanted = max(own - (contest.value - contest.bound), 0.0)
        if isinstance(aim, Pages):
            wanted = max(own - 1, np.ceil(contest.bound / len(contest.best)) - 1, wanted)
        if wanted < own:
            steps = arranging_steps(contest, effort)
            contest.offer(contest.builder.rework(plan.number, contest.best, wanted, steps))


def _exchange_in_place(contest: Contest, aim: Aim, effort: int) -> None:
    """When earlier aims hold order or pages, selections are bettered with those in view."""
    blueprint = contest.blueprint
    if not any(cap.reads_order(plan) for cap in contest.caps for plan in blueprint.plans):
        return
    if contest.target == -math.inf:
        return
    stride = 0.5
    while contest.best and not contest.is_over and stride > 0.1 / effort:
        level = contest.value - stride * (contest.value - contest.target)
        forms = [contest.random.randint(len(contest.best))]
        if isinstance(aim, Worst):
            level = contest.target if level < 1.2 * contest.target else level
            forms = np.flatnonzero(aim.by_form(blueprint.chosen(contest.best)) > level).tolist()
        builder, layouts = replace(contest.builder, level=level), contest.best
        for form in forms:
            steps = 3 * arranging_steps(contest, effort)
            layouts = builder.rework(form, layouts, 0.0, steps) or layouts
        if not contest.offer(layouts):
            stride /= 3
