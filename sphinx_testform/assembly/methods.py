"""The ways to assemble that a spec can name. Each leaves its result in the record."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from sphinx_testform.assembly.aims import Aim, Inversions, Pages, Total, Worst
from sphinx_testform.assembly.compiler import fit_to_bands
from sphinx_testform.assembly.contest import Contest, Record
from sphinx_testform.assembly.search import SHARE_OF_TIME, Step, bound_aims, optimise, rounds
from sphinx_testform.problem import Problem

# Rounds that two-stage spends on a fit that no goal asks to have proven.
_PATIENCE = 2


def _simultaneous(problem: Problem, record: Record) -> None:
    optimise(record)


def _two_stage(problem: Problem, record: Record) -> None:
    """Selects with no thought of pages or ideal order, then formats the items as they are."""
    blueprint = record.blueprint
    aims: list[Aim] = [aim for aim in blueprint.aims if not isinstance(aim, Pages | Inversions)]
    fit = None if any(isinstance(a, Worst | Total) for a in aims) else fit_to_bands(problem)
    selecting = record.about(replace(blueprint, aims=(*aims, fit) if fit else tuple(aims)))
    pause = record.clock.deadline - (1 - SHARE_OF_TIME) * record.clock.left
    optimise(selecting, partial(rounds, patience=_PATIENCE if fit else None), pause)
    if selecting.best is None:
        record.bounds = selecting.bounds
        return
    formatting = record.about(blueprint.narrowed(blueprint.chosen(selecting.best)), selecting.best)
    optimise(formatting)
    record.best = formatting.best
    for aim, same in zip(blueprint.aims, aims, strict=False):
        if aim is not same:
            break
        record.bounds[aim] = selecting.bound(aim)
    bound_aims(record)


def _shadow(problem: Problem, record: Record) -> None:
    def steps(contest: Contest) -> Iterator[Step]:
        from sphinx_testform.assembly.form_by_form import shadow
        from sphinx_testform.assembly.solver_steps import SolverSteps

        models = SolverSteps(contest)
        yield partial(models.relax, 1)
        yield partial(shadow, models, 1)
        yield from rounds(contest)

    optimise(record, steps)


def _reference(problem: Problem, record: Record) -> None:
    """The paper's model and the solver, with nothing to help them."""
    from sphinx_testform.assembly.mip.exact import Exact

    def solve_once(contest: Contest) -> None:
        model = Exact(record.blueprint, contest.levels, record.clock, as_printed=True)
        request = model.request(contest.aim, contest.levels)
        request.first = []
        answer = record.solver.solve(model.program, request)
        if answer.values is not None:
            contest.offer(model.layouts(answer.values))
        contest.prove(answer.bound)

    def steps(contest: Contest) -> Iterator[Step]:
        while True:
            yield partial(solve_once, contest)

    optimise(record, steps)


METHODS: dict[str, Callable[[Problem, Record], None]] = {
    "simultaneous": _simultaneous,
    "two-stage": _two_stage,
    "shadow": _shadow,
    "reference": _reference,
}
