"""Large neighbourhood search: the master again and again, on a few items round the best forms."""

import numpy as np

from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.problem import Role
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState


def search_neighbourhoods(state: SearchState) -> None:
    stage, problem = state.stage, state.problem
    for _ in range(PARAMETERS.neighbourhoods * state.effort if state.round else 0):
        if stage.best is None or stage.is_over:
            return
        chosen = problem.chosen(stage.best)
        values = stage.objective.by_form(problem, chosen)
        forms = stage.random.permutation(len(chosen)).tolist()
        if stage.objective.is_minimax:
            forms.sort(key=lambda form: form != values.argmax())
        forms, fixed = sorted(forms[:2]), {form: chosen[form] for form in forms[2:]}
        allowed = _neighbourhood(state, chosen, forms)
        roles = [Role(problem.forms[form].narrowed(allowed[form])) for form in forms]
        master = state.master(problem, roles, fixed)
        levels = {
            each: level - _fixed_part(state, each, forms) for each, level in stage.levels.items()
        }
        request = master.request(stage.objective, levels)
        request.nodes, request.strategy = PARAMETERS.neighbourhood_nodes, state.round
        result = state.solve(master, request)
        state.neighbourhood_items *= 1.2 if result.is_complete else 0.85
        if result.values is not None:
            state.offer(master.draft(result.values, stage.random), ties=True)


def _fixed_part(state: SearchState, objective: Objective, free: list[int]) -> float:
    """What the other forms add to a sum."""
    problem, best = state.problem, state.stage.best or ()
    others = [form for form in problem.forms if form.number not in free]
    return sum(objective.of_form(form, best[form.number]) for form in others)


def _neighbourhood(state: SearchState, chosen: Mask, forms: list[int]) -> Mask:
    """In one or two sections of these forms: their items and sets, and some likely new ones."""
    pool, random = state.pool, state.stage.random
    free = np.isin(pool.section, random.permutation(len(pool.sections))[:2])
    held = np.isin(pool.units, pool.units[chosen[forms].any(axis=0) & free])
    elsewhere = chosen.any(axis=0) & ~held
    luck = random.rand(pool.units.max() + 1)[pool.units] + ~state.core(4)[forms[0]]
    luck += np.isin(pool.units, pool.units[elsewhere])
    new = np.flatnonzero(free & ~held & np.any([state.problem.forms[n].allowed for n in forms], 0))
    new = new[np.argsort(luck[new], kind="stable")[: int(state.neighbourhood_items) + 1]]
    allowed = chosen.copy()
    allowed[forms] |= (held & free) | pool.mask(new)
    return allowed
