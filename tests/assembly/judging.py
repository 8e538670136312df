"""Comparisons of what assembly returns with what enumeration finds."""

import pytest

from sphinx_testform.assembly.mending import mend
from sphinx_testform.assembly.solve import solve
from sphinx_testform.common.errors import InfeasibleError
from sphinx_testform.verifier import verify
from tests.assembly.enumeration import lowest, pagings, ranking, solutions


def checked(problem, assembly):
    """The ranking of forms that hold and whose values are as the verifier finds them."""
    verdict = verify(problem, assembly.forms)
    assert verdict.violations == ()
    assert [outcome.value for outcome in assembly.objectives] == pytest.approx(
        verdict.values, abs=1e-6
    )
    return ranking(problem, verdict.values)


def optimal_value(problem):
    assembly = solve(problem)
    checked(problem, assembly)
    assert assembly.status == "optimal"
    return assembly.objectives[0].value


def assert_honest(problem, assembly, best):
    reached = checked(problem, assembly)
    goals = zip(problem.spec.goals, assembly.objectives, best, reached, strict=True)
    for goal, outcome, value, own in goals:
        if outcome.bound is not None:
            assert outcome.bound * (-1) ** goal.is_maximised <= value + 1e-5
        if own < value - 1e-5:
            break  # Later bounds are for forms as good as this one, which the best are not.
    if assembly.status == "optimal":
        assert reached == pytest.approx(best, abs=1e-5)


def assert_solves(problem, best):
    if best is None:
        with pytest.raises(InfeasibleError):
            solve(problem)
        return
    assembly = solve(problem)
    assert assembly.status == "optimal" or problem.spec.solver.method == "two-stage"
    assert_honest(problem, assembly, best)


def changes(previous, forms):
    """Items changed and positions changed."""
    pairs = [(previous[name].ids, form.ids) for name, form in forms.items() if name in previous]
    return (
        sum(len(set(new) - set(old)) for old, new in pairs),
        sum(old[at : at + 1] != [id_] for old, new in pairs for at, id_ in enumerate(new)),
    )


def assert_mends(problem, previous):
    """Returns the change that it made."""
    every = list(solutions(problem, lambda form: changes(previous, {form.name: form})))
    if not every:
        with pytest.raises(InfeasibleError):
            mend(problem, previous)
        return None
    assembly = mend(problem, previous)
    assert_honest(problem, assembly, lowest(ranking(problem, values) for values, _ in every))
    change = changes(previous, assembly.forms)
    least = lowest((*changes(previous, forms), *ranking(problem, v)) for v, forms in every)
    assert change == least[:2]
    same = [
        n for n, form in assembly.forms.items() if n in previous and previous[n].ids == form.ids
    ]
    for name in same:
        _assert_least_repaging(problem, assembly.forms, previous[name])
    if not same or not problem.spec.on_paper:
        assert checked(problem, assembly) == pytest.approx(least[2:], abs=1e-5)
    return change


def _assert_least_repaging(problem, forms, old):
    def holds(form):
        return not verify(problem, {**forms, old.name: form}).violations

    def cost(form):
        return form.pages, sum(a.page != b.page for a, b in zip(form.items, old.items, strict=True))

    if holds(old):
        assert forms[old.name] == old
    elif problem.spec.on_paper:
        options = filter(holds, pagings(problem, old.name, old.items, every=True))
        assert cost(forms[old.name]) == min(map(cost, options))
