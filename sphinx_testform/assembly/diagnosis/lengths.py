"""Other lengths that the forms might have."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sphinx_testform import limits
from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.contest import Record
from sphinx_testform.assembly.diagnosis.case import Case, Given
from sphinx_testform.assembly.diagnosis.judge import Judge
from sphinx_testform.assembly.diagnosis.ladder import Change, Ladder, relative
from sphinx_testform.assembly.mip.program import Program
from sphinx_testform.assembly.mip.selection import Role, Selection
from sphinx_testform.assembly.pool import NONE
from sphinx_testform.spec.fields import value_text

# Added to the size of a change of length, which is the last thing that a programme would alter.
_RELUCTANCE = 0.5


def length_ladders(judge: Judge, case: Case, keep_positions: bool = False) -> Iterator[Ladder]:
    """Shorter forms and longer ones, all by the same number of items.

    With `keep_positions` even the positions of rules that are not in force must stay on the form.
    """
    if not judge.has_time:
        return
    spec = case.spec
    lengths = [spec.length_of(form) for form in spec.forms]
    most = min(limits.FORM_LENGTH - max(lengths), 3 * max(lengths) + 10)
    least = 1 - min(lengths)
    for rule in spec.rules if keep_positions else case.hard_rules.values():
        longest = max(spec.length_of(form) for form in spec.forms if rule.covers(form))
        least = max(least, max(getattr(rule, "positions", None) or [1]) - longest)
    record = judge.record(_changed(case, most).case)
    for plan in {plan.kind: plan for plan in record.blueprint.plans}.values():
        low, high = _possible_lengths(record, plan)
        own = lengths[plan.number]
        least, most = max(least, low - own), min(most, high - own)
    for steps in (range(min(most, -1), least - 1, -1), range(max(least, 1), most + 1)):
        if steps:
            yield Ladder(steps, lambda more: _changed(case, more), shifts=True)


def _changed(case: Case, more: int) -> Change:
    old = case.spec.length
    new = {form: n + more for form, n in old.items()} if isinstance(old, dict) else old + more
    first = case.spec.length_of(case.spec.forms[0])
    text = f"change `length: {value_text(old)}` to `length: {value_text(new)}`"
    size = _RELUCTANCE + relative(first, first + more)
    return Change(Given.LENGTH, text, case.with_spec(length=new), size)


def _possible_lengths(record: Record, plan: Plan) -> tuple[int, int]:
    """Bounds on the length of a form, by a linear program in which a blank takes up the rest."""
    pool = replace(
        plan.pool, ids=(*plan.pool.ids, ""), stimulus=np.append(plan.pool.stimulus, NONE)
    )
    padded = replace(plan.narrowed(more=plan.implied), pool=pool)
    padded = replace(padded, allowed=np.append(plan.allowed, True))
    bounds = []
    try:
        program = Program(record.clock)
        blank = Selection(program, Role(padded, stand_in=True), soft=False).x[-1]
        for sign in (1, -1):
            request = program.request(blank)
            request.costs *= sign
            request.high[program.number(blank)] = plan.length
            bounds.append(record.solver.solve(program, request).bound)
    except OutOfTime:
        return 1, plan.length
    if math.inf in bounds:
        return 1, 0
    fewest, most = max(bounds[0], 0), min(-bounds[1], plan.length)
    return plan.length - math.floor(most + 1e-6), plan.length - math.ceil(fewest - 1e-6)
