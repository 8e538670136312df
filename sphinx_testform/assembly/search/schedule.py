"""The order of the search: objectives in turn, and for each, rounds of the same steps."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import count, takewhile

from threadpoolctl import ThreadpoolController

from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.objectives import ANY_FORM, Objective
from sphinx_testform.assembly.search import (
    branching,
    lns,
    local_steps,
    page_counts,
    relaxation,
    repacking,
    sampling,
    shadow,
)
from sphinx_testform.assembly.search.incumbent import Incumbent, Stage
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState

Step = Callable[[SearchState], None]
Strategy = Callable[[Stage], Iterator[Callable[[], None]]]

SCHEDULE: tuple[Step, ...] = (
    local_steps.swap_items,
    sampling.search_sample,
    relaxation.relax,
    page_counts.count_short_forms,
    relaxation.round_relaxation,
    repacking.repack,
    local_steps.reorder,
    relaxation.add_layers,
    shadow.shadow_if_needed,
    lns.improve_many_forms,
    branching.branch_on_pages,
    branching.dive,
    branching.branch_and_cut,
    lns.search_neighbourhoods,
    branching.solve_exactly,
)

# With less time left than this, in seconds, an objective no longer makes way for the next.
_LAST_MOMENTS = 0.5


def rounds(
    stage: Stage,
    first: Sequence[Step] = (),
    patience: float = math.inf,
    most_rounds: float = math.inf,
) -> Iterator[Callable[[], None]]:
    """The steps `first`, then the schedule again and again, with ever more effort.

    Once there is a form, `patience` is the most rounds.
    """
    state = SearchState(stage)
    yield from (partial(step, state) for step in first)
    for state.round in count():
        if state.round >= (min(patience, most_rounds) if stage.best else most_rounds):
            return
        yield from (partial(step, state) for step in SCHEDULE)
        if stage.best is None and stage.objective is not ANY_FORM:
            # Without the objective the models are smaller, so a form, or proof of none, is nearer.
            yield from until_a_form(Stage(stage.incumbent, ANY_FORM), most_rounds)
            if stage.best is None:
                return


def until_a_form(stage: Stage, most_rounds: float) -> Iterator[Callable[[], None]]:
    return takewhile(lambda _: stage.best is None, rounds(stage, most_rounds=most_rounds))


def optimise(incumbent: Incumbent, strategy: Strategy = rounds, pause: float = math.inf) -> None:
    """Runs until every objective is proven, no form can exist, or the strategy or time is up.

    Once there is a form it also stops at the time `pause`.
    """
    # Our matrices are small. More threads only spin, and stall when the machine is busy.
    with _thread_pools().limit(limits=1, user_api="blas"):
        _objectives_in_turn(incumbent, strategy, pause)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _objectives_in_turn(incumbent: Incumbent, strategy: Strategy, pause: float) -> None:
    objectives, clock = incumbent.problem.objectives or (ANY_FORM,), incumbent.clock
    end = min(pause, clock.deadline)
    running: dict[Objective, tuple[Stage, Iterator[Callable[[], None]]]] = {}
    paused = True
    while paused:
        paused = False
        for each in objectives:
            if each not in running or running[each][0].caps != incumbent.caps(each):
                stage = Stage(incumbent, each)
                running[each] = stage, strategy(stage)
            left = clock.left - (clock.deadline - end)
            is_last = each is objectives[-1] or left < _LAST_MOMENTS
            paused |= _run(
                *running[each], end - (1 - PARAMETERS.share_of_time) * left * (not is_last)
            )
            if incumbent.best is None:
                return
        paused &= clock.left > clock.deadline - end


def _run(stage: Stage, steps: Iterator[Callable[[], None]], pause: float) -> bool:
    """Takes steps until the stage is over. Says whether it was time to `pause` instead."""
    clock, end = stage.clock, stage.clock.deadline
    clock.state = partial(_progress, stage)
    try:
        while not stage.is_over:
            clock.deadline = pause if stage.best else end
            clock.check()
            if (step := next(steps, None)) is None:
                break
            step()
    except OutOfTime:
        return True
    finally:
        clock.deadline = end
    return False


def _progress(stage: Stage) -> str:
    if stage.best is None:
        return "no form yet"
    scale = stage.objective.scale
    bound = f", bound {scale * stage.bound + 0:.6g}" if math.isfinite(stage.bound) else ""
    return f"{stage.objective.name} is at {scale * stage.value + 0:.6g}{bound}"


def bound_objectives(incumbent: Incumbent) -> None:
    """Proves what linear programs can about forms that were found under other terms."""
    with suppress(OutOfTime):
        for objective in incumbent.problem.objectives:
            if not incumbent.is_proven(objective):
                relaxation.relax(SearchState(Stage(incumbent, objective)))
