"""What the master and the exact model share: a block for each form, sharing, and objectives."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core.base import Block, ConcreteModel, Set, maximize, minimize
from pyomo.core.base import Objective as PyomoObjective

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.mip.rows import Expression, ModelPart, Variable, total
from sphinx_testform.assembly.mip.selection import SelectionModel
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.pool import Floats, Ints, Mask
from sphinx_testform.assembly.problem import CompiledProblem, Role
from sphinx_testform.assembly.solvers.instance import Instance, Request

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.positional import PositionalModel

# A solver may leave its objective a hair above the floor that it has reached.
_UNDER_GOOD_ENOUGH = 1e-6


class AssemblyModel(ModelPart):
    """`block` is the Pyomo model. It optimises the last of `objectives`.

    Each objective has a variable that is at least its value, so a level is an upper bound on that.
    Forms with no role may be `fixed` at a selection: they hold their items, and add to no value.
    """

    def __init__(
        self,
        problem: CompiledProblem,
        objectives: Sequence[Objective],
        clock: Clock,
        roles: Sequence[Role] | None = None,
        fixed: Mapping[int, Mask] | None = None,
    ) -> None:
        super().__init__(model := ConcreteModel(name="test assembly"), clock)
        self.problem, self.pool, self.fixed = problem, problem.pool, dict(fixed or {})
        roles = roles or [Role(form) for form in problem.forms]
        soft = any(each.reads_violations for each in objectives)

        model.forms = Set(initialize=[role.form.name for role in roles])
        model.form = Block(model.forms)
        self.selections = [SelectionModel(model.form[r.form.name], r, soft, clock) for r in roles]
        self.by_number = {each.form.number: each for each in self.selections}
        self.positional: list[PositionalModel] = []
        self.anchors: dict[Any, dict[int, Variable]] = {}
        self.auxiliary: dict[Any, list[Variable]] = {}
        for each in problem.across_forms:
            if each.is_hard or soft:
                each.formulate(self)
        self._arrange(objectives)

        self.values: dict[Objective, Variable] = {}
        for goal in objectives:
            floor = max(goal.least, goal.good_enough - _UNDER_GOOD_ENOUGH)
            self.values[goal] = self.variable(
                f"{goal.name}_value", floor, math.inf, integer=goal.is_integer
            )
            goal.formulate(self, self.values[goal])
        sense = maximize if goal.scale < 0 else minimize
        model.objective = PyomoObjective(expr=goal.scale * self.values[goal], sense=sense)

    def _arrange(self, objectives: Sequence[Objective]) -> None:
        """Adds what the model knows of order and pages."""
        raise NotImplementedError

    @property
    def has_all_forms(self) -> bool:
        """Whether each form is in the model by itself, or fixed."""
        return all(each.copies == 1 for each in self.selections)

    def most_uses(self, forms: Sequence[int], members: Mask) -> Ints:
        """By origin: how many of these forms could have one of the members."""
        able = [(1, self.fixed[form]) for form in forms if form in self.fixed]
        able += [(each.copies, each.form.allowed) for each in self._among(forms)]
        uses = (copies * self.pool.by_origin(own & members) for copies, own in able)
        return sum(uses, np.zeros(len(self.pool.ids), int))

    def uses(self, forms: Sequence[int], members: Mask, origins: Sequence[int]) -> list[Expression]:
        """For each of these origins, how many of the forms have one of the members."""
        terms: dict[int, tuple[list[Variable], list[int]]] = {n: ([], []) for n in origins}
        wanted = members & np.isin(self.pool.origin, origins)
        for each in self._among(forms):
            items = each.items[wanted[each.items]]
            for origin, x in zip(self.pool.origin[items].tolist(), each.of(items), strict=True):
                terms[origin][0].append(x)
                terms[origin][1].append(each.copies)
        taken = np.zeros(len(self.pool.ids), int)
        for form in self.fixed.keys() & set(forms):
            taken += self.pool.by_origin(self.fixed[form] & members)
        return [
            total(*terms[n]) + more
            for n, more in zip(origins, taken[origins].tolist(), strict=True)
        ]

    def set_uses(
        self, forms: Sequence[int], members: Mask, stimuli: Sequence[int]
    ) -> list[Expression]:
        """The same for stimuli."""
        uses: dict[int, Expression] = dict.fromkeys(stimuli, 0)
        for number in self.pool.sets_of(members).tolist():
            if (stimulus := int(self.pool.set_origin[number])) in uses:
                items = self.pool.sets[number]
                uses[stimulus] += sum(
                    each.copies * each.has_set(number) for each in self._among(forms)
                )
                uses[stimulus] += sum(
                    bool(self.fixed[n][items].any()) for n in forms if n in self.fixed
                )
        return list(uses.values())

    def _among(self, forms: Sequence[int]) -> list[SelectionModel]:
        return [self.by_number[form] for form in forms if form in self.by_number]

    @cached_property
    def instance(self) -> Instance:
        return Instance(self.block, self.clock)

    def request(self, objective: Objective, levels: Levels) -> Request:
        """To minimise one objective, with each held to its level."""
        column = self.instance.column
        request = self.instance.request(self.values[objective])
        for each, level in levels.items():
            highest = np.floor(level + 1e-6) if each.is_integer else level + 1e-8
            request.high[column(self.values[each])] = highest
            for variable, low, high in each.bounds(self, level):
                request.low[column(variable)], request.high[column(variable)] = low, high
        request.priorities = self._priorities
        return request

    @cached_property
    def _priorities(self) -> list[tuple[Ints, bool]]:
        return [(self.instance.columns(group), upwards) for group, upwards in self._branching()]

    def _branching(self) -> list[tuple[Sequence[Variable], bool]]:
        """Groups of variables to branch on before the others, and whether upwards first."""
        switches = [switch for each in self.selections for switch in each.switches]
        return [
            (switches, True),
            ([a for own in self.anchors.values() for a in own.values()], True),
        ]

    def by_item(self, values: Floats) -> Floats:
        """By role and item."""
        table = np.zeros((len(self.selections), self.pool.size))
        for row, each in zip(table, self.selections, strict=True):
            row[each.items] = values[self.instance.columns(each.x)]
        return table
