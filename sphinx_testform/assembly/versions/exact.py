"""The version that is least like the others, by the exact model: slow, but it can prove."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from sphinx_testform.assembly.aims import Aim, Misses, Pages
from sphinx_testform.assembly.blueprint import Layout
from sphinx_testform.assembly.contest import ANY_FORM, Record
from sphinx_testform.assembly.mip.exact import Exact
from sphinx_testform.assembly.primitives import Tally
from sphinx_testform.assembly.versions.likeness import Likeness

_NODES = 300


def unlike_version(
    record: Record, likeness: Likeness, most_pages: int | None, *, insist: bool
) -> Layout | None:
    """A version that differs from all the others, if a short search finds one.

    With `insist` the search goes on until it has one, so `None` proves that there is none.
    """
    plan, clock = likeness.plan, record.clock
    levels: dict[Aim, float] = {ANY_FORM: math.inf}
    levels |= {aim: math.inf for aim in record.blueprint.aims if isinstance(aim, Misses)}
    if most_pages:
        levels[Pages(name="pages")] = most_pages
    seated = plan.narrowed(more=_seating(likeness))
    model = Exact(replace(record.blueprint, plans=(seated,)), levels, clock)
    (ranked,) = model.ranked.values()
    printings = np.arange(plan.pool.size)
    for other in likeness.others:
        same = sum(ranked.at(r, printings == other[r]) for r in ranked.ranks)
        model.program.add(same, high=plan.length - 1)
    table = likeness.same_item * (plan.length * len(likeness.others) + 1) + likeness.same_key
    copied = model.program.variable("copied", high=math.inf, whole=True)
    model.program.at_most(sum(ranked.at(r, table[r]) for r in ranked.ranks), copied)
    request = model.request(ANY_FORM, levels)
    request.costs[model.program.number(copied)] = 1
    for turn in count():
        clock.check()
        answer = record.solver.solve(
            model.program, replace(request, nodes=_NODES * 3**turn, style=turn)
        )
        if answer.values is not None and (layouts := model.layouts(answer.values)):
            return layouts[0]
        if answer.bound == math.inf or not insist:
            break
    return None


def _seating(likeness: Likeness) -> Iterator[Tally]:
    for position, seats in enumerate(likeness.seats):
        yield Tally(np.flatnonzero(~seats), high=0, positions=np.array([position]))
    # Always met. It reads each printing as another number, so the model tells them all apart.
    printings = np.arange(likeness.plan.pool.size)
    yield Tally(printings, low=0, amounts=printings + 1.0, positions=np.array([0]))
