"""Which items are on one form: the block that every model has for it."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from pyomo.core.base import Set

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.mip.rows import Expression, ModelPart, Variable, total
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, groups_of
from sphinx_testform.assembly.problem import Role

# A row for each item is tighter than one for them all, but slows the solver.
_MOST_ROWS_FOR_ANY = 30

C = TypeVar("C", bound=Constraint)


class SelectionModel(ModelPart):
    """`x[i]` is 1 if item i is on the form. The list `x` follows `items`, the allowed ones.

    With `soft`, soft constraints are in the model too. `pages` is set by whoever pages the form.
    """

    def __init__(self, block: Any, role: Role, soft: bool, clock: Clock) -> None:
        super().__init__(block, clock)
        self.form, self.pool, self.soft = role.form, role.form.pool, soft
        self.numbers, self.is_integer = role.shadows or (role.form.number,), not role.shadows
        self.copies = len(self.numbers)
        self.items = np.flatnonzero(self.form.allowed)
        block.pool = Set(
            initialize=labels(self.pool, self.items), dimen=None if self.pool.has_copies else 1
        )
        self.x = self.variables("x", block.pool, integer=self.is_integer)
        self.place = np.full(self.pool.size, NONE)
        self.place[self.items] = np.arange(len(self.items))
        self.pages: Expression = 0
        self.switches: list[Variable] = []
        self._any: dict[bytes, Expression] = {}
        for each in self.in_force(self.form.on_selection):
            each.formulate(self)

    def in_force(self, constraints: Sequence[C]) -> list[C]:
        return [each for each in constraints if each.is_hard or self.soft]

    def of(self, members: Ints) -> list[Variable]:
        places = self.place[members]
        return list(map(self.x.__getitem__, places[places != NONE].tolist()))

    def sum(self, members: Ints, amounts: Floats | None = None) -> Expression:
        if amounts is None:
            return total(self.of(members))
        return total(self.of(members), amounts[self.place[members] != NONE].tolist())

    def has_any(self, members: Ints) -> Expression:
        """1 if any of these is on the form. `switches` are such variables, to branch on first."""
        members = members[self.place[members] != NONE]
        if (key := members.tobytes()) not in self._any:
            parts = self.of(members)
            if len(parts) > _MOST_ROWS_FOR_ANY:
                self._any[key] = either = self.variable("has_any", integer=self.is_integer)
                most = min(len(parts), self.form.length)
                self.add("has_any_link", total(parts) <= most * either, either <= total(parts))
            else:
                self._any[key] = self.any_of("has_any", parts, integer=self.is_integer)
            if len(parts) > 1:
                self.switches.append(self._any[key])
        return self._any[key]

    def has_set(self, number: int) -> Expression:
        return self.has_any(self.pool.sets[number])

    def once(self, origins: Mask) -> None:
        """The form has one copy at most of each of these. A set's own row may say that already."""
        pool, items = self.pool, self.items[origins[self.pool.origin[self.items]]]
        if not pool.keys:
            items = items[pool.stimulus[items] == NONE]
        for places in groups_of(pool.origin[items]):
            if len(places) > 1:
                self.add("once", self.sum(items[places]) <= 1)


def labels(pool: Pool, items: Ints) -> list[Any]:
    """Each item's id, with its section and key where those tell its copies apart."""
    ids = list(map(pool.ids.__getitem__, pool.origin[items].tolist()))
    if not pool.has_copies:
        return ids
    sections = [pool.sections[number].name or "" for number in pool.section[items].tolist()]
    keys = [pool.keys.get(item, "") for item in items.tolist()]
    return list(
        zip(ids, *[sections] * (len(pool.sections) > 1), *[keys] * bool(pool.keys), strict=True)
    )
