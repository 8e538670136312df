"""Shuffles the options of a form itself, for a spec that shuffles them all."""

import numpy as np

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.solution import Batch, Layout
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.versions.family import Family, with_valid_options

_SWEEPS = 3


def shuffled_form(problem: Problem, form: Form, previous: Form | None, clock: Clock) -> Form:
    """Keys are spread as evenly as the rules allow. Those of the `previous` form stay."""
    family = Family(problem, form, (), [previous] if previous else [], clock)
    family.seed(form.name)
    pool, order = family.compiler.pool, family.own.order.copy()
    staying = {}
    if previous and any(each.options for each in previous.items):
        valid = with_valid_options(problem, previous)
        staying = dict(zip(family.compiler.locate(valid).tolist(), valid.items, strict=True))
    if not any("key" in clause.columns for clause in problem.spec.clauses):
        # Assembly has then had no need to choose keys.
        old = {pool.origin[item]: item for item in staying if item >= 0}
        order = np.array([old.get(pool.origin[item], item) for item in order])
    is_read = any("key" in term.columns for goal in problem.spec.goals for term in goal.parts)
    free = [at for at, item in enumerate(order.tolist()) if item not in staying and not is_read]
    layout = Layout(pool, order, family.own.spots)
    for position in np.tile(family.incumbent.random.permutation(free), _SWEEPS).tolist():
        order[position] = _rarest_key(family, layout, position)
    return family.with_options(form.name, layout, staying)


def _rarest_key(family: Family, layout: Layout, position: int) -> int:
    """Of the item's copies that change no constraint's violation, one whose key is rarest."""
    pool, order, keys = layout.pool, layout.order, family.likeness.keys
    copies = pool.copies[pool.origin[order[position]]]
    orders = np.tile(order, (len(copies), 1))
    orders[:, position] = copies
    own = layout.batch
    pages = (
        np.tile(each, (len(copies), 1))
        for each in (own.page, own.last_page, own.opening)
        if each is not None
    )
    batch, fits = Batch(pool, orders, layout.sizes, *pages), family.likeness.form.allowed[copies]
    for each in family.likeness.form.constraints:
        violation = each.violation(batch)
        fits &= violation == violation[copies == order[position]]
    uses = (keys[np.delete(order, position)] == keys[copies, None]).sum(axis=1)
    return copies[np.where(fits, uses + family.incumbent.random.rand(len(copies)), np.inf).argmin()]
