"""What the steps of one stage share: the round, and what the linear program has shown."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.problem import CompiledProblem, FormProblem, Role
from sphinx_testform.assembly.search.arrangement import Arrangement
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.parameters import PARAMETERS

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.mip.model import AssemblyModel
    from sphinx_testform.assembly.solvers.instance import Request, Result


def shadow_tests(forms: Sequence[FormProblem], limits: Mapping[int, Any] = {}) -> list[Role]:
    """One fractional form for each kind among these, and for each limit that they have."""
    groups: dict[Any, list[FormProblem]] = {}
    for form in forms:
        groups.setdefault((form.kind, limits.get(form.number)), []).append(form)
    return [Role(own[0], tuple(form.number for form in own)) for own in groups.values()]


class SearchState:
    """`reduced_costs` are by form and item, and `relaxed` is the linear program's rounded solution.

    `least_pages` is proven, by form and page group. `whole` is the master of the whole problem,
    `linear` its linear program for each objective, and `spent` the selections cut off from it.
    """

    def __init__(self, stage: Stage) -> None:
        self.stage, self.problem, self.pool = stage, stage.problem, stage.problem.pool
        self.round = 0
        self.is_layered = False
        self.least_pages: dict[int, tuple[int, ...]] = {}
        self.reduced_costs: Floats | None = None
        self.relaxed: Draft | None = None
        self.relaxation: Master | None = None
        self.whole: Master | None = None
        self.linear: dict[Objective, Result] = {}
        self.spent: list[Mask] = []
        self.neighbourhood_items: float = PARAMETERS.neighbourhood_items

    @property
    def effort(self) -> int:
        return PARAMETERS.effort_growth**self.round

    def steps(self, usual: int) -> int:
        """A tiny problem has few states, and is better left to the solver."""
        forms = self.problem.forms[:10]
        choices = max(form.length * int(form.allowed.sum()) for form in forms)
        return min(usual, 2 + choices * len(forms) // 4) * self.effort

    def arrangement(self, draft: Draft, times: int = 1) -> Arrangement:
        steps = times * self.steps(PARAMETERS.ordering_steps)
        return Arrangement(self.stage, draft, self.stage.best, steps)

    def offer(self, draft: Draft, ties: bool = False) -> bool:
        """Puts a feasible selection in order, and offers the forms."""
        if not self.problem.admits(draft.chosen):
            return False
        return self.stage.offer(self.arrangement(draft).complete(), ties)

    def master(
        self,
        problem: CompiledProblem,
        roles: Sequence[Role] | None = None,
        fixed: Mapping[int, Mask] | None = None,
    ) -> "Master":
        from sphinx_testform.assembly.mip.master import Master

        stage = self.stage
        return Master(
            problem, stage.objectives, stage.clock, roles, fixed, self.least_pages, self.is_layered
        )

    def subproblem(self, forms: Sequence[FormProblem], chosen: Mask) -> tuple["Master", Levels]:
        """A master of some forms beside the best's others, and the levels that those leave it."""
        stage, free = self.stage, {form.number for form in forms}
        others = [form for form in self.problem.forms if form.number not in free]
        fixed = {form.number: chosen[form.number] for form in others}
        best = stage.best or ()
        levels = {
            each: level - sum(each.of_form(form, best[form.number]) for form in others)
            for each, level in stage.levels.items()
        }
        return self.master(self.problem, list(map(Role, forms)), fixed), levels

    def whole_master(self) -> "Master | None":
        """Unless it is too large for this round."""
        size = sum(int(form.allowed.sum()) for form in self.problem.forms)
        size *= 1 + sum(each.size() for each in self.problem.across_forms)
        if size > PARAMETERS.master_size * self.effort:
            return None
        return self.whole or self.keep_whole(self.master(self.problem))

    def keep_whole(self, master: "Master") -> "Master":
        self.whole = master
        for chosen in self.spent:
            master.add_no_good_cut(chosen)
        return master

    def request(
        self, model: "AssemblyModel", core: Mask | None = None, level: float = math.inf
    ) -> "Request":
        """For an improvement that also reaches `level`. `core` narrows a model of one form."""
        stage, levels = self.stage, self.stage.levels
        levels[stage.objective] = min(level, stage.cutoff)
        request = model.request(stage.objective, levels)
        value = model.instance.column(model.values[stage.objective])
        request.low[value] = max(request.low[value], stage.bound)
        for objective, linear in self.linear.items() if model is self.whole else ():
            request.fix_by_reduced_costs(linear, levels[objective])
        if core is not None:
            request.high[model.instance.columns(model.selections[0].of(np.flatnonzero(~core)))] = 0
        size = int((request.low < request.high).sum()) + len(model.instance.low)
        request.nodes = max(10, self.effort * PARAMETERS.work // size)
        request.strategy = self.round
        return request

    def solve(self, model: "AssemblyModel", request: "Request") -> "Result":
        return self.stage.incumbent.solver.solve(model.instance, request)

    def core(self, times: float = 1) -> Mask:
        """By form, the items with the best reduced costs, and the rest of their sets."""
        assert self.reduced_costs is not None
        pool, forms = self.pool, self.problem.forms
        size = max(int(times * PARAMETERS.core_items), 2 * sum(form.length for form in forms))
        luck = self.stage.random.rand(pool.units.max() + 1)[pool.units]
        cores: dict[int, Mask] = {}
        for form in forms:
            if form.kind not in cores:
                costs = np.where(form.allowed, self.reduced_costs[form.number], math.inf)
                for items in pool.sets:
                    costs[items] = costs[items].min()
                cores[form.kind] = pool.mask(
                    np.lexsort((luck, costs))[: max(size, 3 * form.length)]
                )
        return np.array([cores[form.kind] for form in forms])
