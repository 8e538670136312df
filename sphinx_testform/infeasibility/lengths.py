"""Other lengths that the forms might have."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sphinx_testform import limits
from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.objectives import Total
from sphinx_testform.assembly.problem import FormProblem, Role
from sphinx_testform.assembly.rules.base import relative
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.infeasibility.case import Case, Given
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy, RemedySearch
from sphinx_testform.spec.fields import value_text

# Added to the size of a change of length, which is the last thing that a programme would alter.
_RELUCTANCE = 0.5


def length_relaxations(
    oracle: FeasibilityOracle, case: Case, keep_positions: bool = False
) -> Iterator[RemedySearch]:
    """Shorter forms and longer ones, all by the same number of items.

    With `keep_positions` even the positions of rules that are not in force must stay on the form.
    """
    if not oracle.has_time:
        return
    spec = case.spec
    lengths = [spec.length_of(form) for form in spec.forms]
    most = min(limits.FORM_LENGTH - max(lengths), 3 * max(lengths) + 10)
    least = 1 - min(lengths)
    for rule in spec.rules if keep_positions else case.hard_rules.values():
        longest = max(spec.length_of(form) for form in spec.forms if rule.covers(form))
        least = max(least, max(getattr(rule, "positions", None) or [1]) - longest)
    incumbent = oracle.incumbent(_changed(case, most).case)
    for form in {form.kind: form for form in incumbent.problem.forms}.values():
        low, high = _possible_lengths(incumbent, form)
        own = lengths[form.number]
        least, most = max(least, low - own), min(most, high - own)
    for steps in (range(min(most, -1), least - 1, -1), range(max(least, 1), most + 1)):
        if steps:
            yield RemedySearch(steps, lambda more: _changed(case, more), shifts=True)


def _changed(case: Case, more: int) -> Remedy:
    old = case.spec.length
    new = {form: n + more for form, n in old.items()} if isinstance(old, dict) else old + more
    first = case.spec.length_of(case.spec.forms[0])
    text = f"change `length: {value_text(old)}` to `length: {value_text(new)}`"
    size = _RELUCTANCE + relative(first, first + more)
    return Remedy(Given.LENGTH, text, case.with_spec(length=new), size)


def _possible_lengths(incumbent: Incumbent, form: FormProblem) -> tuple[int, int]:
    """Bounds on the length of a form, by a linear program in which that is free."""
    rows = (*form.on_selection, *form.implied)
    free = replace(form, constraints=tuple(row for row in rows if row.name != "length"))
    problem, ones = (
        replace(incumbent.problem, across_forms=()),
        np.ones((form.number + 1, form.pool.size)),
    )
    ends = [
        Total(sign * ones, name=name, least=-form.length)
        for sign, name in ((1, "fewest"), (-1, "most"))
    ]
    try:
        master = Master(problem, ends, incumbent.clock, [Role(free, is_shadow=True)])
        requests = [master.request(each, {}) for each in ends]
        for request in requests:
            request.integer[:] = False
        fewest, most = (incumbent.solver.solve(master.instance, each).bound for each in requests)
    except OutOfTime:
        return 1, form.length
    if math.inf in (fewest, most):
        return 1, 0
    return math.ceil(max(fewest, 0) - 1e-6), math.floor(min(-most, form.length) + 1e-6)
