"""Another order for a form's own items, under all the rules that are about one form."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.aims import Aim, Misses, Pages
from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.compiler import to_forms
from sphinx_testform.assembly.contest import ANY_FORM, Contest
from sphinx_testform.assembly.heuristics.building import Draft
from sphinx_testform.assembly.local_steps import arranging_steps
from sphinx_testform.assembly.primitives import pin
from sphinx_testform.assembly.search import optimise, rounds
from sphinx_testform.assembly.sharing import Sharing
from sphinx_testform.assembly.solve import new_record, require_forms
from sphinx_testform.forms import Form
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent

_PATIENCE = 2


def reorder(
    problem: Problem,
    form: Form,
    *,
    seed: int = 0,
    preferred: Sequence[str] | None = None,
    fixed: Mapping[str, int] | None = None,
    progress: Progress = silent,
    deadline: float | None = None,
) -> Form:
    """The search sets out from the `preferred` order of the ids, or else from a random one.

    `fixed` gives items their positions, counted from 1. The result takes no more pages than
    `form` if the search finds such an order, and then misses the soft rules as little as it can.
    Raises `InfeasibleError` if no order meets the rules, and `TimeLimitError`.
    """
    whole = new_record(problem, progress, deadline)
    pool = whole.blueprint.pool
    items = np.array([pool.numbers[id_] for id_ in preferred or form.ids])
    pins = [pin(pool.numbers[id_], position - 1) for id_, position in sorted((fixed or {}).items())]
    plan = whole.blueprint.plans[problem.spec.forms.index(form.base_name)]
    plan = replace(plan.narrowed(pool.mask(items), pins), number=0)
    aims: list[Aim] = [Pages(name="pages", enough=form.pages)] if pool.on_paper else []
    aims += [aim for aim in whole.blueprint.aims if isinstance(aim, Misses)]
    record = whole.about(Blueprint(pool, (plan,), Sharing(pool), tuple(aims)))
    record.random = RandomState(seed)
    contest = Contest(record, aims[0] if aims else ANY_FORM)
    start = items if preferred else record.random.permutation(np.sort(items))
    draft = Draft(pool.mask(items)[None], pages={0: form.pages}, starts={0: start})
    try:
        contest.arrange(draft, arranging_steps(contest, 3))
    except OutOfTime:
        require_forms(problem, record)
    optimise(record, partial(rounds, patience=_PATIENCE))
    require_forms(problem, record)
    (result,) = to_forms([form.name], record.best or ()).values()
    return replace(result, version_of=form.version_of)
