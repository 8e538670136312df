"""What the master and the exact models have in common: selections, sharing and aims."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sphinx_testform.assembly.aims import Aim, Misses, Total, Worst
from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip.program import Expression, Program, Request, Variable
from sphinx_testform.assembly.mip.selection import Role, Selection
from sphinx_testform.assembly.mip.shared_items import SharedItems
from sphinx_testform.assembly.pool import Floats, Ints, Mask

# A solver may leave its objective a hair above the floor that it has reached.
_UNDER_ENOUGH = 1e-6


class Model:
    """Each aim has a variable that is at least its value, so a level is an upper bound."""

    def __init__(
        self,
        blueprint: Blueprint,
        aims: Sequence[Aim],
        clock: Clock,
        roles: Sequence[Role] | None = None,
    ) -> None:
        self.blueprint = blueprint
        self.program = Program(clock)
        soft = any(isinstance(aim, Misses) for aim in aims)
        roles = roles or [Role(plan) for plan in blueprint.plans]
        self.forms = [Selection(self.program, role, soft) for role in roles]
        self.shared = SharedItems(self.program, blueprint.sharing, self.forms)
        self.values: dict[Aim, Variable] = {}

    @property
    def size(self) -> int:
        return len(self.program.variables) + len(self.program.rows)

    def _add_aims(self, aims: Sequence[Aim]) -> None:
        for aim in aims:
            low = max(aim.least, aim.enough - _UNDER_ENOUGH)
            value = self.program.variable("value", low, math.inf, whole=aim.whole)
            self.values[aim] = value
            if isinstance(aim, Worst):
                self._worst(aim, value)
            else:
                self.program.at_most(self._sum(aim), value)

    def _sum(self, aim: Aim) -> Expression:
        value = sum(form.copies * self._ordered_part(aim, form) for form in self.forms)
        if isinstance(aim, Total):
            for form in self.forms:
                value += form.sum(
                    form.items, form.copies * aim.amounts[form.plan.number, form.items]
                )
        if isinstance(aim, Misses):
            value += sum(form.copies * miss for form in self.forms for miss in form.misses)
            value += sum(self.shared.misses)
        return value

    def _ordered_part(self, aim: Aim, form: Selection) -> Expression:
        """What the form's order and pages add to an aim, other than soft misses."""
        raise NotImplementedError

    def _worst(self, aim: Worst, value: Variable) -> None:
        forms = {form.plan.number: form for form in self.forms if not form.done}
        for number, amounts, target in aim.points:
            if (form := forms.get(number)) is not None:
                reached = self.program.variable("reached", -math.inf, math.inf)
                self.program.equal(form.sum(form.items, amounts[form.items]), reached)
                self.program.add(reached + value, low=target)
                if aim.both_ways:
                    self.program.add(reached - value, high=target)

    def request(self, aim: Aim, levels: Mapping[Aim, float]) -> Request:
        request = self.program.request(self.values[aim])
        for each, level in levels.items():
            highest = np.floor(level + 1e-6) if each.whole else level + 1e-8
            request.high[self.program.number(self.values[each])] = highest
        request.first = self._branching()
        return request

    def _branching(self) -> list[tuple[Ints, bool]]:
        switches = [switch for form in self.forms for switch in form.switches]
        anchors = [anchor for held in self.shared.anchors.values() for anchor in held.values()]
        return [(self.program.numbered(group), True) for group in (switches, anchors)]

    def by_item(self, values: Floats, missing: float = 0.0) -> Floats:
        """By form and item."""
        table = np.full((len(self.forms), self.blueprint.pool.size), missing)
        for row, form in zip(table, self.forms, strict=True):
            row[form.items] = values[self.program.numbered(form.x)]
        return table

    def chosen(self, values: Floats) -> Mask:
        return self.by_item(values) > 0.5


def alike(traits: Sequence[Floats], items: Ints) -> list[Ints]:
    """The items in classes that agree in every trait."""
    if not traits or not len(items):
        return [items] if len(items) else []
    table = np.array([trait[items] for trait in traits], float)
    order = np.lexsort(table)
    edges = np.flatnonzero((np.diff(table[:, order], axis=1) != 0).any(axis=0)) + 1
    return np.split(items[order], edges)
