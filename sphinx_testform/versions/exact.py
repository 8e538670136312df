"""The version that is least like the others, by the exact model: slow, but it can prove."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.mip.exact import ExactModel
from sphinx_testform.assembly.mip.model import AssemblyModel
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Floats
from sphinx_testform.assembly.problem import FormProblem
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.versions.likeness import Likeness

_NODES = 300


@dataclass(frozen=True, eq=False)
class _Copying(Objective):
    """Items, then keys, in the same position as in another version. None may be repeated whole."""

    likeness: Likeness

    def formulate(self, model: AssemblyModel, value: Any) -> None:
        (own,), likeness, items = model.positional, self.likeness, np.arange(model.pool.size)
        for other in likeness.others:
            same = sum(own.at(r, items == other[r]) for r in own.positions)
            model.add("no_repeat", same <= own.form.length - 1)
        table = (
            likeness.same_item * (own.form.length * len(likeness.others) + 1) + likeness.same_key
        )
        model.add(self.name, sum(own.at(r, table[r]) for r in own.positions) <= value)

    def reads_order(self, form: FormProblem) -> bool:
        return True

    def traits(self, form: FormProblem) -> list[Floats]:
        return [np.arange(form.pool.size)]


def unlike_version(
    incumbent: Incumbent, likeness: Likeness, caps: dict[Objective, float], *, insist: bool
) -> Layout | None:
    """A version within the caps that differs from all the others, if a short search finds one.

    With `insist` the search goes on until it has one, so `None` proves that there is none.
    """
    copying = _Copying(likeness, name="copying")
    levels = {**caps, copying: math.inf}
    seated = likeness.form.narrowed(more=_seating(likeness))
    model = ExactModel(replace(incumbent.problem, forms=(seated,)), levels, incumbent.clock)
    request = model.request(copying, levels)
    for turn in count():
        incumbent.clock.check()
        result = incumbent.solver.solve(
            model.instance, replace(request, nodes=_NODES * 3**turn, strategy=turn)
        )
        if result.values is not None and (layouts := model.layouts(result.values)):
            return layouts[0]
        if result.bound == math.inf or not insist:
            break
    return None


def _seating(likeness: Likeness) -> Iterator[Linear]:
    for position, seats in enumerate(likeness.seats):
        yield Linear(np.flatnonzero(~seats), high=0, positions=(position,), name="seats")
