"""Optimises the aims one after another, alternating local search with models that prove."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from sphinx_testform.assembly.aims import Aim, Pages
from sphinx_testform.assembly.blueprint import blocks
from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.contest import ANY_FORM, Contest, Record
from sphinx_testform.assembly.heuristics.building import Builder
from sphinx_testform.assembly.local_steps import arranging_steps, rearrange, swap_items

Step = Callable[[], None]
Method = Callable[[Contest], Iterator[Step]]

GROWTH = 3
# The part of the time left that an aim may take while later ones are waiting.
SHARE_OF_TIME = 0.65
_LAST_MOMENTS = 0.5


def optimise(
    record: Record,
    method: Method | None = None,
    aims: Sequence[Aim] | None = None,
    patience: int | None = None,
) -> None:
    """Runs until every aim is proven, no form can exist, or the time is up.

    With `patience`, each aim gets only that many rounds, once there is a form.
    """
    clock, end = record.clock, record.clock.deadline
    aims = (record.blueprint.aims if aims is None else aims) or (ANY_FORM,)
    running: dict[Aim, tuple[Contest, Iterator[Step]]] = {}
    while not record.is_impossible and (record.best is None or clock.left > 0):
        waiting = [aim for aim in aims if not record.is_proven(aim)]
        for aim in aims[aims.index(waiting[0]) :] if waiting else ():
            if record.is_impossible or (record.best is None and aim is not aims[0]):
                return
            if aim not in running or running[aim][0].caps != record.caps(aim):
                contest = Contest(record, aim)
                running[aim] = contest, method(contest) if method else _steps(contest, patience)
            last = aim is aims[-1] or clock.left < _LAST_MOMENTS
            _run(*running[aim], end if last else end - (1 - SHARE_OF_TIME) * clock.left)
        if not waiting or patience is not None or record.best is None:
            return


def _run(contest: Contest, steps: Iterator[Step], pause: float) -> None:
    """Takes steps until the contest is over or, once there is a form, it is time to `pause`."""
    clock, end = contest.clock, contest.clock.deadline
    contest.value = contest.record.value(contest.aim)
    clock.state = lambda: _state(contest)
    try:
        while not contest.is_over:
            clock.deadline = pause if contest.best else end
            clock.check()
            if (step := next(steps, None)) is None:
                return
            step()
    except OutOfTime:
        return
    finally:
        clock.deadline = end


def _state(contest: Contest) -> str:
    if contest.best is None:
        return "no form yet"
    aim = contest.aim
    bound = f", bound {aim.sign * contest.bound + 0:.6g}" if math.isfinite(contest.bound) else ""
    return f"{aim.name} is at {aim.sign * contest.value + 0:.6g}{bound}"


def _steps(contest: Contest, patience: int | None) -> Iterator[Step]:
    """Rounds of the same steps with ever more effort. Work is counted, never timed."""
    models = None
    for turn in count():
        if contest.best and patience is not None and turn >= patience:
            return
        effort = GROWTH**turn
        yield lambda: swap_items(contest, effort)  # noqa: B023
        if models is None:
            from sphinx_testform.assembly.solver_steps import SolverSteps

            models = SolverSteps(contest)
        models.turn = turn
        for step in (models.relax, models.dive, rearranging(contest), models.branch, models.exact):
            yield lambda: step(effort)  # noqa: B023
        if turn:
            yield lambda: models.explore(effort)  # noqa: B023
        if contest.best is None and contest.aim is not ANY_FORM:
            yield lambda: _any_form(contest, turn + 1)  # noqa: B023


def rearranging(contest: Contest) -> Callable[[int], None]:
    return lambda effort: rearrange(contest, effort)


def _any_form(contest: Contest, rounds: int) -> None:
    """Without the aim the models are smaller, so a form, or a proof that none exists, is nearer."""
    plain = Contest(contest.record, ANY_FORM)
    for step in _steps(plain, None):
        if plain.is_over:
            break
        step()
    contest.value = contest.record.value(contest.aim)


def pack_pages(record: Record) -> None:
    """Saves what pages a short search can, at no cost to any aim, when no aim counts them."""
    blueprint, pool = record.blueprint, record.blueprint.pool
    if not pool.on_paper or any(isinstance(aim, Pages) for aim in blueprint.aims):
        return
    contest = Contest(record, Pages(name="pages"))
    contest.caps = {aim: record.value(aim) for aim in blueprint.aims}
    builder = Builder(blueprint, contest.caps, contest.aim, record.clock, record.random)
    try:
        for form, layout in enumerate(record.best or ()):
            fewest = math.ceil(sum(blocks(pool, layout.order)[0]) / pool.page_lines)
            if record.best and layout.pages > fewest:
                steps = arranging_steps(contest, 1)
                contest.offer(builder.rework(form, record.best, fewest, steps, exchange=False))
    except OutOfTime:
        return
