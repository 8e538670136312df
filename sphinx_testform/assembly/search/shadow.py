"""The shadow-test method of van der Linden and Adema (1998), for several forms."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.objectives import Levels
from sphinx_testform.assembly.problem import Role
from sphinx_testform.assembly.search.branching import with_fractional_items
from sphinx_testform.assembly.search.local_steps import finish, repaired
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState, shadow_tests

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master


def form_by_form(state: SearchState) -> None:
    """Chooses each form in turn, beside a shadow test for all the forms still to come."""
    if len(state.problem.forms) == 1:
        return
    problem = state.problem.narrowed(state.core(round(state.effort**0.5)), alike=True)
    whole, caps = (
        Draft(np.zeros((len(problem.forms), state.pool.size), bool)),
        dict(state.stage.caps),
    )
    for form in problem.forms:
        roles = [Role(form), *shadow_tests(problem.forms[form.number + 1 :])]
        master = state.master(problem, roles, dict(enumerate(whole.chosen[: form.number])))
        if (draft := _next_form(state, master, caps)) is None:
            return
        whole = Draft(draft.chosen, whole.slots | draft.slots, whole.pages | draft.pages)
        for each in caps:
            pages = state.pool.total_pages(draft.pages[form.number]) if each.reads_pages else 0
            caps[each] -= pages + each.of_own(form, draft.chosen[form.number])
    finish(state, whole)


def _next_form(state: SearchState, master: "Master", caps: Levels) -> Draft | None:
    """One form with a page too many is better than giving up on them all."""
    stage, number = state.stage, master.selections[0].form.number
    request = master.request(stage.objective, caps)
    request.nodes = state.effort * max(100, PARAMETERS.work // master.instance.size)
    request.strategy = state.round
    tries = [] if stage.objective.is_linear else [request]
    if stage.objective.reads_pages:
        least = np.array(state.least_pages[number])
        tries = [
            master.within_pages(request, number, (least + n).tolist()) for n in (0, 1, math.inf)
        ]
    for capped in tries:
        if (values := with_fractional_items(state, master, capped).values) is None:
            continue
        draft = master.draft(values, stage.random)
        if selections := list(repaired(state, draft, [number])):
            return replace(draft, chosen=selections[-1])
        if capped is tries[0] and (values := state.solve(master, capped).values) is not None:
            return master.draft(values, stage.random)
    values = state.solve(master, request).values
    return None if values is None else master.draft(values, stage.random)
