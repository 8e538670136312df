"""One form with a variable for each item and position, on which order constraints are written."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.mip.rows import Expression, ModelPart, Variable, total
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.pool import Floats, Ints
from sphinx_testform.assembly.solvers.instance import Instance

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.paging import PagingModel

# By position and class: the variables whose sum is 1 if an item of the class stands there.
Cells = Sequence[dict[int, list[Variable]]]


class PositionalModel(ModelPart):
    """Items of one class can change places unnoticed. The form's lengths are fixed.

    `opens` has, for each set and position, 1 if the set starts there.
    """

    paging: "PagingModel"

    def __init__(
        self, selection: SelectionModel, classes: Sequence[Ints], cells: Cells | None = None
    ) -> None:
        super().__init__(selection.block, selection.clock, selection.penalties)
        self.selection, self.classes = selection, classes
        self.form, self.pool, self.items = selection.form, selection.pool, selection.items
        self.firsts = np.array([items[0] for items in classes], int)
        self.positions = range(self.form.length)
        self.cells = cells or self._assignment()
        self.opens = {n: self._opening(n) for n in self.pool.sets_of(self.items).tolist()}

    def _assignment(self) -> Cells:
        pairs = [(r, i) for r, i in np.argwhere(self.form.seats[:, self.firsts]).tolist()]
        cells: list[dict[int, list[Variable]]] = [{} for _ in self.positions]
        for (r, i), x in zip(pairs, self.variables("at", pairs, integer=True), strict=True):
            cells[r][i] = [x]
        self.add("one_item", *(total([x for (x,) in own.values()]) == 1 for own in cells))
        for i, items in enumerate(self.classes):
            uses = total([own[i][0] for own in cells if i in own])
            self.add("one_position", uses == self.selection.sum(items))
        return cells

    def _opening(self, number: int) -> list[Variable]:
        """A set starts once at most, so it is unbroken."""
        there = [self.at(r, self.pool.stimulus == number) for r in self.positions]
        opens = self.variables("opens", len(there))
        for start, before, now in zip(opens, [0, *there], there, strict=False):
            self.add("set_unbroken", now - before <= start)
        self.add("set_unbroken", total(opens) == self.selection.has_set(number))
        return opens

    def at(self, r: int, amounts: Floats) -> Expression:
        """The amount, given by item, of whichever item is at position r."""
        own, cells = amounts[self.firsts].astype(float), self.cells[r]
        terms = [(x, float(own[i])) for i in own.nonzero()[0].tolist() for x in cells.get(i, ())]
        return total(*zip(*terms, strict=True)) if terms else 0

    def defined(self, name: str, amounts: Floats) -> list[Variable]:
        """`at` for each position as a variable, for rows that would repeat it many times."""
        made = self.variables(name, len(self.positions))
        self.add(f"{name}_is", *(each == self.at(r, amounts) for r, each in enumerate(made)))
        return made

    def within(self, constraint: Constraint) -> "Window":
        return Window(self, constraint.places(self.form.longest).at.tolist())

    def order(self, values: Floats, instance: Instance) -> Ints:
        selection = self.selection
        chosen = values[instance.columns(selection.x)] > 0.5
        waiting = [items[chosen[selection.place[items]]].tolist() for items in self.classes]
        shares = (
            {i: values[instance.columns(x)].sum() for i, x in own.items()} for own in self.cells
        )
        return np.array([waiting[max(own, key=own.__getitem__)].pop(0) for own in shares])


class Window(NamedTuple):
    """The items in some positions, which answer as a `SelectionModel` does for the whole form."""

    model: PositionalModel
    places: list[int]

    def sum(self, members: Ints, amounts: Floats | None = None) -> Expression:
        dense = np.zeros(self.model.pool.size)
        dense[members] = 1 if amounts is None else amounts
        return sum(self.model.at(r, dense) for r in self.places)

    def has_any(self, members: Ints) -> Expression:
        there = [self.model.at(r, self.model.pool.mask(members)) for r in self.places]
        return self.model.any_of("in_positions", there)
