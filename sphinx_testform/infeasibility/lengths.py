"""Other lengths that the forms might have."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.objectives import Total
from sphinx_testform.assembly.problem import FormProblem, Role
from sphinx_testform.assembly.rules.base import relative
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.common import limits
from sphinx_testform.infeasibility.case import Case, Given
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy, RemedySearch
from sphinx_testform.spec.fields import Clause, value_text
from sphinx_testform.spec.sections import length_bounds

# Added to the size of a change of length, which is the last thing that a programme would alter.
_RELUCTANCE = 0.5


def length_relaxations(
    oracle: FeasibilityOracle, case: Case, keep_positions: bool = False
) -> Iterator[RemedySearch]:
    """Fewer items and more: on all forms by the same number, or in one section.

    With `keep_positions` even the positions of rules that are not in force must stay on the form.
    """
    spec = case.spec
    targets: list[int | None] = [n for n, each in enumerate(spec.sections) if each.length]
    is_free = not spec.sections or any(
        a < b for a, b in map(length_bounds, (s.length for s in spec.sections))
    )
    for section in [*targets, *[None] * (spec.length is not None and is_free)]:
        if not oracle.has_time:
            return
        own = [_bounds(case, form, section) for form in spec.forms]
        shortest, longest = min(low for low, _ in own), max(high for _, high in own)
        least, most = 1 - shortest, min(limits.FORM_LENGTH - longest, 3 * longest + 10)
        for rule in spec.rules if keep_positions else case.hard_rules.values():
            if shortest == longest and any(section in (s or [section]) for s in spec.scopes(rule)):
                last = max(getattr(rule, "positions", None) or [1])
                least = max(least, last - spec.most_items(rule))
        incumbent = oracle.incumbent(_changed(case, section, most).case)
        for form in {form.kind: form for form in incumbent.problem.forms}.values():
            low, high = _possible_lengths(incumbent, form, section)
            least, most = (
                max(least, low - own[form.number][0]),
                min(most, high - own[form.number][1]),
            )
            if own[form.number][0] < own[form.number][1] and low <= high:
                least, most = min(least, -1), max(most, 1)
        for steps in (range(min(most, -1), least - 1, -1), range(max(least, 1), most + 1)):
            if steps := steps[: shortest - 1] if steps.step < 0 else steps:
                yield RemedySearch(steps, partial(_changed, case, section), shifts=True)


def _bounds(case: Case, form: str, section: int | None) -> tuple[int, int]:
    spec = case.spec
    low, high = (
        spec.length_of(form) if section is None else length_bounds(spec.sections[section].length)
    )
    return low, max(low, min(high, spec.most_items(Clause())))


def _moved(length: Any, more: int, by_form: bool = False) -> Any:
    """A range widens on one side."""
    if by_form:
        return {form: _moved(own, more) for form, own in length.items()}
    if isinstance(length, int):
        return max(1, length + more)
    side = "max" if more > 0 else "min"
    return {**length, side: max(1, length[side] + more)} if side in length else length


def _changed(case: Case, section: int | None, more: int) -> Remedy:
    spec, changes, fields = case.spec, [], dict[str, Any]()
    if section is not None:
        old = spec.sections[section]
        new = old.model_copy(update={"length": _moved(old.length, more)})
        fields["sections"] = (*spec.sections[:section], new, *spec.sections[section + 1 :])
        changes.append(f"{old.label}: {_change(old.length, new.length)}")
    if spec.length is not None:
        fields["length"] = _moved(spec.length, more, spec.is_length_by_form)
        changes.append(_change(spec.length, fields["length"]) + " for the form" * bool(changes))
    first = _bounds(case, spec.forms[0], section)[0]
    size = _RELUCTANCE + relative(first, first + more)
    return Remedy(
        Given.LENGTH, ", and ".join(changes), case.with_spec(**fields), size, str(section)
    )


def _change(old: Any, new: Any) -> str:
    return f"change `length: {value_text(old)}` to `length: {value_text(new)}`"


def _possible_lengths(
    incumbent: Incumbent, form: FormProblem, section: int | None
) -> tuple[int, int]:
    """Bounds on the length of a form or a section, by a linear program in which that is free."""
    rows = (row for row in (*form.on_selection, *form.implied) if not row.name.startswith("length"))
    free = replace(form, constraints=tuple(rows))
    problem, ones = (
        replace(incumbent.problem, across_forms=()),
        np.ones((form.number + 1, 1)) * ((form.pool.section == section) | (section is None)),
    )
    ends = [
        Total(sign * ones, name=name, least=-form.length)
        for sign, name in ((1, "fewest"), (-1, "most"))
    ]
    try:
        master = Master(problem, ends, incumbent.clock, [Role(free, (form.number,))])
        requests = [master.request(each, {}) for each in ends]
        for request in requests:
            request.integer[:] = False
        fewest, most = (incumbent.solver.solve(master.instance, each).bound for each in requests)
    except OutOfTime:
        return 1, form.length
    if math.inf in (fewest, most):
        return 1, 0
    return math.ceil(max(fewest, 0) - 1e-6), math.floor(min(-most, form.length) + 1e-6)
