"""Large neighbourhood search: the master again and again, on a few items round the best forms."""

import numpy as np

from sphinx_testform.assembly.pool import Mask, union
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.search.swaps import Demands


def improve_many_forms(state: SearchState) -> None:
    """For several forms, a search of the whole master seldom finds better, so this comes first."""
    if len(state.problem.forms) > 1 and not state.stage.objective.reads_pages:
        search_neighbourhoods(state)


def search_neighbourhoods(state: SearchState) -> None:
    """Goes on for as long as it gains."""
    stage, idle = state.stage, 0
    patience = PARAMETERS.neighbourhood_patience * state.effort * min(3, len(state.problem.forms))
    while stage.best and not stage.is_over and idle < patience:
        before = stage.value
        _solve_one(state, state.problem.chosen(stage.best))
        idle = 0 if stage.value < before else idle + 1


def _solve_one(state: SearchState, chosen: Mask) -> None:
    stage, problem = state.stage, state.problem
    forms, allowed = _neighbourhood(state, chosen)
    narrowed = [problem.forms[form].narrowed(allowed[form]) for form in forms]
    master, levels = state.subproblem(narrowed, chosen)
    request = master.request(stage.objective, levels)
    request.nodes = PARAMETERS.neighbourhood_nodes
    result = state.solve(master, request)
    growth = 1.15 if result.is_complete else 0.85
    state.neighbourhood_items = min(
        max(state.neighbourhood_items * growth, 8), state.pool.size + 200
    )
    if result.values is not None:
        state.offer(master.draft(result.values, stage.random), ties=True)


def _neighbourhood(state: SearchState, chosen: Mask) -> tuple[list[int], Mask]:
    """A few forms, and in two of their sections their own items and sets, and some likely new ones.

    Where the pool has too few new items, more forms take part.
    """
    stage, pool, size = state.stage, state.pool, int(state.neighbourhood_items)
    random, forms = stage.random, stage.random.permutation(len(chosen)).tolist()
    if stage.objective.is_minimax:
        worst = stage.objective.by_form(state.problem, chosen).argmax()
        forms.sort(key=lambda form: form != worst)
    free = np.isin(pool.section, random.permutation(len(pool.sections))[:2])
    open_ = Demands.of(state.problem, forms[0], chosen, {}).barred == 0
    open_ &= free & state.problem.forms[forms[0]].allowed
    lacking = max(0, size - int((open_ & ~chosen[forms[0]]).sum()))
    number = 2 + lacking // (5 * int((chosen[forms[0]] & free).sum()))
    if not lacking and random.rand() < PARAMETERS.single_share:
        number = 1
    forms = sorted(forms[:number])
    held = np.isin(pool.units, pool.units[union(chosen[forms]) & free])
    luck = random.rand(pool.units.max() + 1)[pool.units] + ~state.core(4)[forms[0]]
    luck += np.isin(pool.units, pool.units[union(chosen) & ~held])
    new = np.flatnonzero(open_ & ~held)
    allowed = chosen.copy()
    allowed[forms] |= (held & free) | pool.mask(new[np.argsort(luck[new], kind="stable")[:size]])
    return forms, allowed
