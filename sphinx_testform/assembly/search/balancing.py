"""Least squares over pairs of swaps, which come far nearer to a target than single swaps can."""

from collections.abc import Sequence

import numpy as np

from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.objectives import Minimax
from sphinx_testform.assembly.pool import Floats, Ints, Mask, union
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.search.swaps import Demands, Swaps

# Of the best pairs, this many are tried against the rules, which each swap meets only alone.
_SHORTLIST = 10


def balance(state: SearchState, chosen: Mask, free: Sequence[int]) -> None:
    """Betters one form against the pool, or two against each other, for as long as that gains."""
    stage, objective, idle = state.stage, state.stage.objective, 0
    if not (isinstance(objective, Minimax) and objective.both_ways) or stage.is_paged:
        return
    while idle < PARAMETERS.balance_patience * min(len(free), 10) and stage.clock.left > 0:
        values = objective.by_form(state.problem, chosen)[free]
        if values.max() <= stage.target + TOLERANCE:
            return
        forms = stage.random.permutation(free)[: stage.random.choice([1, 2, 2])].tolist()
        if (worst := free[int(values.argmax())]) not in forms and stage.random.rand() < 0.7:
            forms[0] = worst
        idle = 0 if _improve(state, chosen, forms) else idle + 1


def _improve(state: SearchState, chosen: Mask, forms: list[int]) -> bool:
    stage, problem, pool = state.stage, state.problem, state.pool
    assert isinstance(stage.objective, Minimax)
    party, leaving, entering = _free_swaps(state, chosen, forms)
    column, errors, changes = party[0].column, [], []
    for number, sign in zip(forms, (1, -1), strict=False):
        for point in stage.objective.points.get(number, ()):
            sums = np.bincount(column + 1, point.amounts, party[0].empty + 2)[1:]
            errors.append(point.amounts[chosen[number]].sum() - point.target)
            changes.append(sign * (sums[entering] - sums[leaving]))
    if not (len(leaving) and np.any(errors)):
        return False
    for pair in _best_pairs(np.array(errors), np.array(changes).T, leaving, entering, state):
        before = chosen[forms].copy()
        chosen[forms] ^= np.isin(column, [leaving[pair], entering[pair]])
        demands = (Demands.of(problem, number, chosen, stage.caps) for number in forms)
        if all(each.are_met(pool, chosen[n]) for n, each in zip(forms, demands, strict=True)):
            return True
        chosen[forms] = before
    return False


def _free_swaps(
    state: SearchState, chosen: Mask, forms: list[int]
) -> tuple[list[Swaps], Ints, Ints]:
    """The columns that leave and enter the first form, in the swaps that break no rule."""
    stage, problem = state.stage, state.problem
    demands = [Demands.of(problem, number, chosen, stage.caps) for number in forms]
    candidates = union(chosen[forms])
    if len(forms) == 1:
        candidates = demands[0].candidates(problem.forms[forms[0]], candidates, stage.random)
    own, *others = party = [
        Swaps(problem.forms[number], chosen[number], each, candidates)
        for number, each in zip(forms, demands, strict=True)
    ]
    leaving, entering = own.inside, np.arange(own.empty + 1)
    if not others:
        costs = own.changes(leaving)
    elif (own.column != others[0].column).any():
        costs = np.zeros((0, 0))
    else:
        (other,) = others
        leaving = leaving[(other.is_open & ~other.is_held)[leaving]]
        entering = other.inside[(own.is_open & ~own.is_held)[other.inside]]
        costs = own.row_changes(leaving, entering, forms[1])
        costs += other.row_changes(entering, leaving, forms[0]).T
    rows, columns = np.nonzero(costs < TOLERANCE)
    return party, leaving[rows], entering[columns]


def _best_pairs(
    errors: Floats, changes: Floats, leaving: Ints, entering: Ints, state: SearchState
) -> list[Ints]:
    """One or two swaps at a time that cut the sum of squared errors, the best first."""
    # Whole numbers, so that the matrix product is exact on every machine.
    unit = max(np.abs(errors).max(), np.abs(changes).max()) / 2**20
    errors, changes = (errors / unit).round(), (changes / unit).round()
    alone = ((2 * errors + changes) * changes).sum(axis=1)
    luck = state.stage.random.uniform(1, 4, len(alone))
    kept = np.argsort(alone * luck, kind="stable")[: PARAMETERS.balance_swaps]
    alone, changes, leaving, entering = alone[kept], changes[kept], leaving[kept], entering[kept]
    both = 2 * changes @ changes.T + alone + alone[:, None]
    both[(leaving == leaving[:, None]) | (entering == entering[:, None])] = 0
    np.fill_diagonal(both, alone)
    mates, gains = both.argmin(axis=1), both.min(axis=1)
    best = np.argsort(gains, kind="stable")[: 2 * _SHORTLIST : 2]
    return [kept[[one, mates[one]]] for one in best if gains[one] < -0.02 * errors @ errors]
