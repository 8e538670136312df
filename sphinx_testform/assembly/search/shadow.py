"""The shadow-test method of van der Linden and Adema (1998), for several forms."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.objectives import Levels
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.problem import Role
from sphinx_testform.assembly.search.branching import with_fractional_items, with_whole_items
from sphinx_testform.assembly.search.local_steps import finish, repaired
from sphinx_testform.assembly.search.page_counts import page_limits
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState, shadow_tests
from sphinx_testform.assembly.search.swaps import has_fixed_sets

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master


def shadow_if_needed(state: SearchState) -> None:
    """Where tabu search can choose the items and has no pages to pack, it does better."""
    problem, stage = state.problem, state.stage
    if stage.is_paged or not stage.best or any(has_fixed_sets(problem, f) for f in problem.forms):
        form_by_form(state)


def _limits(state: SearchState) -> Mapping[int, Any]:
    if state.stage.objective.reads_pages and len(state.pool.page_groups) == 1:
        return page_limits(state, state.stage.bound)
    return state.least_pages if state.stage.objective.reads_pages else {}


def form_by_form(state: SearchState) -> None:
    """Chooses each form in turn, beside a shadow test for all the forms still to come."""
    stage, pool, limits = state.stage, state.pool, _limits(state)
    if len(state.problem.forms) == 1:
        return
    problem = state.problem.narrowed(state.core(round(state.effort**0.5)), alike=True)
    whole, caps = Draft(np.zeros((len(problem.forms), pool.size), bool)), dict(stage.caps)
    waiting = sorted(problem.forms, key=lambda form: limits.get(form.number, 0))
    done: dict[int, Mask] = {}
    while waiting:
        form = waiting.pop(0)
        master = state.master(problem, [Role(form), *shadow_tests(waiting, limits)], done)
        if (draft := _next_form(state, master, caps, limits)) is None:
            return
        whole = Draft(draft.chosen, whole.slots | draft.slots, whole.pages | draft.pages)
        done[form.number] = draft.chosen[form.number]
        for each in caps:
            pages = pool.total_pages(draft.pages[form.number]) if each.reads_pages else 0
            caps[each] -= pages + each.of_own(form, draft.chosen[form.number])
    finish(state, whole)


def _next_form(
    state: SearchState, master: "Master", caps: Levels, limits: Mapping[int, Any]
) -> Draft | None:
    """One form with a page too many is better than giving up on them all."""
    stage, number = state.stage, master.selections[0].form.number
    request = master.request(stage.objective, caps)
    request.nodes = state.effort * max(100, PARAMETERS.work // master.instance.size)
    request.strategy = state.round
    tries = [request]
    if limits:
        own = np.array(limits[number])
        looser: tuple[Mapping[int, Any], ...] = ({number: own}, {number: own + 1}, {})
        tries = [master.within_pages(request, each) for each in (limits, *looser)]
    for capped in tries:
        if (values := with_fractional_items(state, master, capped).values) is None:
            continue
        draft = master.draft(with_whole_items(state, master, capped, values), stage.random)
        # At need, it takes what was dealt to the forms still to come.
        alone, later = (
            draft.chosen.copy(),
            [n for each in master.selections[1:] for n in each.numbers],
        )
        alone[later] &= alone[number]
        for start in (draft.chosen, alone, alone):
            if selections := list(repaired(state, replace(draft, chosen=start), [number])):
                draft.chosen[number] = selections[-1][number]
                return draft
        if (
            any(capped is each for each in tries[:2])
            and (values := state.solve(master, capped).values) is not None
        ):
            return master.draft(values, stage.random)
    values = state.solve(master, request).values
    return None if values is None else master.draft(values, stage.random)
