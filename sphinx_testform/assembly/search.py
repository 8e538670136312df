"""Optimises the aims one after another, alternating local search with models that prove."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, takewhile

from sphinx_testform.assembly.aims import Aim, Pages
from sphinx_testform.assembly.blueprint import blocks
from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.contest import ANY_FORM, Contest, Record
from sphinx_testform.assembly.local_steps import arranging_steps, rearrange, swap_items

Step = Callable[[], None]
Strategy = Callable[[Contest], Iterator[Step]]

GROWTH = 3
# The part of the time left that an aim may take while later ones are waiting.
SHARE_OF_TIME = 0.7
_LAST_MOMENTS = 0.5


def rounds(
    contest: Contest, patience: int | None = None, most_effort: float = math.inf
) -> Iterator[Step]:
    """The same steps again and again, with ever more effort. Work is counted, never timed.

    With `patience`, that many rounds are the most, once there is a form.
    """
    models = None
    for turn in count():
        effort = GROWTH**turn
        if effort > most_effort or (contest.best and patience is not None and turn >= patience):
            return
        yield partial(swap_items, contest, effort)
        if models is None:
            from sphinx_testform.assembly.solver_steps import SolverSteps

            models = SolverSteps(contest)
        models.turn = turn
        yield partial(models.relax, effort)
        yield partial(models.round_off, effort)
        if turn and len(contest.blueprint.plans) == 1:
            yield partial(rearrange, contest, effort)
        if turn:
            yield partial(models.explore, effort)
        yield partial(models.add_layers, effort)
        if len(contest.blueprint.plans) > 1:
            from sphinx_testform.assembly.form_by_form import each_form_alone, shadow

            yield partial(shadow, models, effort)
            yield partial(each_form_alone, contest, effort)
        yield partial(models.count_pages, effort)
        yield partial(models.dive, effort)
        yield partial(rearrange, contest, effort)
        yield partial(models.branch, effort)
        yield partial(models.exact, effort)
        if contest.best is None and contest.aim is not ANY_FORM:
            # Without the aim the models are smaller, so a form, or proof of none, is nearer.
            yield from until_a_form(Contest(contest.record, ANY_FORM), most_effort)
            if contest.best is None:
                return


def until_a_form(contest: Contest, most_effort: float) -> Iterator[Step]:
    return takewhile(lambda _: contest.best is None, rounds(contest, most_effort=most_effort))


def optimise(record: Record, strategy: Strategy = rounds, pause: float = math.inf) -> None:
    """Runs until every aim is proven, no form can exist, or the strategy or the time is up.

    Once there is a form it also stops at the time `pause`.
    """
    aims = record.blueprint.aims or (ANY_FORM,)
    end = min(pause, record.clock.deadline)
    running: dict[Aim, tuple[Contest, Iterator[Step]]] = {}
    paused = True
    while paused:
        paused = False
        for aim in aims:
            if aim not in running or running[aim][0].caps != record.caps(aim):
                contest = Contest(record, aim)
                running[aim] = contest, strategy(contest)
            left = record.clock.left - (record.clock.deadline - end)
            last = aim is aims[-1] or left < _LAST_MOMENTS
            paused |= _run(*running[aim], end if last else end - (1 - SHARE_OF_TIME) * left)
            if record.best is None:
                return
        paused &= record.clock.left > record.clock.deadline - end


def _run(contest: Contest, steps: Iterator[Step], pause: float) -> bool:
    """Takes steps until the contest is over. Says whether it was time to `pause` instead."""
    clock, end = contest.clock, contest.clock.deadline
    clock.state = partial(_state, contest)
    try:
        while not contest.is_over:
            clock.deadline = pause if contest.best else end
            clock.check()
            if (step := next(steps, None)) is None:
                break
            step()
    except OutOfTime:
        return True
    finally:
        clock.deadline = end
    return False


def _state(contest: Contest) -> str:
    if contest.best is None:
        return "no form yet"
    aim = contest.aim
    bound = f", bound {aim.sign * contest.bound + 0:.6g}" if math.isfinite(contest.bound) else ""
    return f"{aim.name} is at {aim.sign * contest.value + 0:.6g}{bound}"


def bound_aims(record: Record) -> None:
    """Proves what linear programs can about forms that were found under other terms."""
    with suppress(OutOfTime):
        for aim in record.blueprint.aims:
            if not record.is_proven(aim):
                from sphinx_testform.assembly.solver_steps import SolverSteps

                SolverSteps(Contest(record, aim)).relax(1)


def pack_pages(record: Record) -> None:
    """Saves what pages a short search can, at no cost to any aim, when no aim counts them."""
    blueprint, pool = record.blueprint, record.blueprint.pool
    if not record.best or not pool.on_paper or any(isinstance(a, Pages) for a in blueprint.aims):
        return
    aim = Pages(name="pages")
    packing = record.about(replace(blueprint, aims=(*blueprint.aims, aim)), record.best)
    contest = Contest(packing, aim)
    with suppress(OutOfTime):
        for form, layout in enumerate(record.best):
            fewest = math.ceil(sum(blocks(pool, layout.order)[0]) / pool.page_lines)
            if packing.best and layout.pages > fewest:
                steps = arranging_steps(contest, 1)
                contest.offer(contest.builder.rework(form, packing.best, fewest, steps, False))
    record.best = packing.best
