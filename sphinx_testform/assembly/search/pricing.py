"""Column generation: a bound on the whole pool, from linear programs of a sample.

    solve the linear program of one form's selection on the sample
    price every item of the pool by the program's duals
    add the items with the most negative reduced costs, and repeat

Any duals give a Lagrangian bound on the whole pool, so it holds however early this stops.

Lübbecke and Desrosiers (2005), "Selected topics in column generation", Operations Research 53,
1007-1023. doi:10.1287/opre.1050.0234
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.inequalities import find_implied_rows
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.precision import COST_DECIMALS
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.parameters import SAMPLING

# What each row is loosened by, since forms may miss a bound by rounding.
_ROW_SLACK = 1e-6


class Pricing(NamedTuple):
    """A lower `bound` on a form's cost in the whole pool, and a `sample` that comes near to it."""

    bound: float
    sample: Mask


class _Row(NamedTuple):
    """The inequality `sum(amounts * x[members]) >= low`."""

    members: Ints
    amounts: Floats
    low: float


def price_items(stage: Stage, form: FormProblem, costs: Floats, sample: Mask) -> Pricing:
    """Return a bound on the sum of `costs` over a form's items, and the sample with more items."""
    rows = list(_split_into_inequalities(_list_linear_constraints(stage, form)))
    sample = sample & form.allowed
    bound = -math.inf
    for _ in range(SAMPLING.pricing_rounds):
        duals = _solve_for_duals(stage, rows, costs, sample)
        if duals is None:
            break
        reduced_costs = np.where(form.allowed, costs, math.inf)
        constant = 0.0
        for row, dual in zip(rows, duals.tolist(), strict=True):
            if dual:
                np.subtract.at(reduced_costs, row.members, dual * row.amounts)
                constant += dual * (row.low - _ROW_SLACK)
        gains = np.sort(reduced_costs[reduced_costs < 0])[: form.length]
        bound = max(bound, constant + float(gains.sum()))

        outside_costs = np.where(sample, math.inf, reduced_costs.round(COST_DECIMALS))
        ranking = np.lexsort((stage.random.rand(len(costs)), outside_costs))
        sample[ranking[: SAMPLING.priced_items]] = True
        sample &= form.allowed
        if outside_costs.min() >= 0:
            break
    return Pricing(bound, sample)


def _list_linear_constraints(stage: Stage, form: FormProblem) -> Iterator[Linear]:
    """Yield the plain sums that every form must meet. To leave others out only weakens a bound."""
    for constraint in (*form.on_selection, *find_implied_rows(form)):
        if not (isinstance(constraint, Linear) and constraint.is_hard):
            continue
        if not (constraint.reads_order or constraint.per_set) and constraint.when is None:
            yield constraint
    pool = form.pool
    page_caps = [cap for capped, cap in stage.caps.items() if capped.reads_pages]
    most_pages = min([stage.bound_pages(form)[1], *page_caps])
    page_lines = max(map(pool.page_lines, range(len(pool.sections))))
    if math.isfinite(most_pages):
        yield Linear(np.arange(pool.size), high=most_pages * page_lines, amounts=pool.heights * 1.0)


def _split_into_inequalities(constraints: Iterable[Linear]) -> Iterator[_Row]:
    for constraint in constraints:
        members = constraint.members
        amounts = np.ones(len(members)) if constraint.amounts is None else constraint.amounts
        if constraint.low > -math.inf:
            yield _Row(members, amounts, constraint.low)
        if constraint.high < math.inf:
            yield _Row(members, -amounts, -constraint.high)


def _solve_for_duals(
    stage: Stage, rows: Sequence[_Row], costs: Floats, sample: Mask
) -> Floats | None:
    """Return the dual of each row in the linear program of a sample, if the solver gives them."""
    from sphinx_testform.assembly.mip.sample import SampleModel

    model = SampleModel(sample, costs, stage.clock)
    for row in rows:
        model.add_inequality(*row)
    return model.solve_for_duals(stage.incumbent.solver)
