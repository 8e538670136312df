"""The steps of a search that solve a model. Each does more as its `effort` grows."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sphinx_testform.assembly.aims import Aim, Pages, Total, Worst
from sphinx_testform.assembly.blueprint import Blueprint, Plan
from sphinx_testform.assembly.contest import Contest
from sphinx_testform.assembly.heuristics.building import Draft
from sphinx_testform.assembly.local_steps import arranging_steps, finish
from sphinx_testform.assembly.mip.exact import Exact, exact_size
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.mip.model import Model
from sphinx_testform.assembly.mip.program import Answer, Request
from sphinx_testform.assembly.mip.routes import layered_size
from sphinx_testform.assembly.mip.selection import Role
from sphinx_testform.assembly.pool import NONE, Floats, Mask
from sphinx_testform.assembly.sharing import Sharing

# A step may spend this many nodes times the size of its model, for each unit of effort.
WORK = 200_000
# The largest models that are built, for each unit of effort.
MASTER_SIZE = 4000
LAYERED_SIZE = 15000
EXACT_SIZE = 1200
CORE_ITEMS = 250


def stand_ins(plans: Sequence[Plan]) -> list[Role]:
    """One fractional form for each kind among these."""
    copies = Counter(plan.kind for plan in plans)
    firsts = {plan.kind: plan for plan in reversed(plans)}
    return [Role(firsts[kind], count, stand_in=True) for kind, count in copies.items()]


class SolverSteps:
    """Keeps what one step learns for the next: prices of items, and selections that are spent."""

    def __init__(self, contest: Contest) -> None:
        self.contest = contest
        self.blueprint = contest.blueprint
        self.least_pages = [1] * len(self.blueprint.plans)
        self.paged = any(isinstance(aim, Pages) for aim in contest.aims)
        self.layered = False
        self.prices: Floats | None = None
        self.relaxed: Draft | None = None
        self.spent: list[Mask] = []
        self.turn = 0
        self._whole: Master | None = None
        self._linear: dict[Aim, Answer] = {}

    def master(self, blueprint: Blueprint, roles: Sequence[Role] | None = None) -> Master:
        contest = self.contest
        return Master(blueprint, contest.aims, contest.clock, roles, self.least_pages, self.layered)

    def request(
        self, model: Model, effort: int, core: Mask | None = None, level: float = math.inf
    ) -> Request:
        """For an improvement that also reaches `level`. `core` narrows a model of one form."""
        contest = self.contest
        levels = contest.levels
        levels[contest.aim] = min(level, levels[contest.aim])
        request = model.request(contest.aim, levels)
        value = model.program.number(model.values[contest.aim])
        request.low[value] = max(request.low[value], contest.bound)
        for aim, linear in self._linear.items() if model is self._whole else ():
            request.fix_dear(linear, levels[aim])
        if core is not None:
            others = model.forms[0].variables(np.flatnonzero(~core))
            request.high[model.program.numbered(others)] = 0
        size = int((request.low < request.high).sum()) + len(model.program.rows)
        request.nodes, request.style = max(10, effort * WORK // size), self.turn
        return request

    def solve(self, model: Model, request: Request) -> Answer:
        return self.contest.solver.solve(model.program, request)

    def relax(self, effort: int) -> None:
        """Bounds the aim, and prices the items, by the master's linear program."""
        if self.prices is not None:
            return
        plans = self.blueprint.plans
        if self.paged and len(plans) > 1:
            least = {role.plan.kind: self._pages_alone(role.plan) for role in stand_ins(plans)}
            self.least_pages = [least[plan.kind] for plan in plans]
        master = self.master(self.blueprint, stand_ins(plans) if len(plans) > 1 else None)
        self._whole, self._linear = None, {}
        answer = self._linear_program(master, self.contest.aim)
        self.contest.prove(answer.bound)
        if len(plans) == 1:
            self._keep_whole(master)
            self._linear = {a: self._linear_program(master, a) for a in self.contest.caps}
            self._linear[self.contest.aim] = answer
        self.prices = np.zeros((len(plans), self.blueprint.pool.size))
        if answer.values is not None:
            values = self._with_whole_anchors(master, answer.values)
            self.relaxed = master.draft(values, self.contest.random, packed=False)
            prices = -master.by_item(answer.values)
            for each in {**self._linear, self.contest.aim: answer}.values():
                if each.prices is not None:
                    prices += master.by_item(each.prices)
            kinds = [form.plan.kind for form in master.forms]
            self.prices = prices[[kinds.index(plan.kind) for plan in plans]].round(7)

    def _linear_program(self, master: Master, aim: Aim) -> Answer:
        if aim is not self.contest.aim and not isinstance(aim, Pages | Total):
            return Answer()
        request = master.request(aim, self.contest.levels)
        request.whole[:] = False
        return self.solve(master, request)

    def _with_whole_anchors(self, master: Master, values: Floats) -> Floats:
        """Exchanges of items cannot make an anchor, so the likeliest are fixed first."""
        request = master.request(self.contest.aim, self.contest.levels)
        request.whole[:] = False
        for anchors, held in master.shared.anchors.items():
            numbers = master.program.numbered(held.values())
            likeliest = np.argsort(-values[numbers].round(6), kind="stable")[: anchors.count]
            request.low[numbers[likeliest]] = 1
            if (found := self.solve(master, request).values) is not None:
                values = found
        return values

    def add_layers(self, effort: int) -> None:
        """Once plain packing has failed, has the master follow sets and sorts down the pages."""
        size = sum(map(layered_size, self.blueprint.plans)) if self.paged else 0
        if not self.layered and 0 < size <= LAYERED_SIZE * effort:
            self.layered, self.prices = True, None
            self.relax(effort)

    def _keep_whole(self, master: Master) -> None:
        self._whole = master
        for chosen in self.spent:
            master.cut_off(chosen)

    def _pages_alone(self, plan: Plan) -> int:
        alone = replace(self.blueprint, sharing=Sharing(self.blueprint.pool))
        aim = Pages(name="pages")
        master = Master(alone, [aim], self.contest.clock, [Role(plan, 1, True)], None, self.layered)
        request = master.request(aim, {})
        request.whole[:] = False
        bound = self.solve(master, request).bound
        return int(aim.rounded_up(bound)) if math.isfinite(bound) else 1

    def core(self, effort: int) -> Mask:
        return self._core(CORE_ITEMS * round(effort**0.5))

    def _core(self, size: int) -> Mask:
        """By form, the items that the linear program likes best, with the rest of their sets."""
        assert self.prices is not None
        pool = self.blueprint.pool
        core = np.zeros(self.prices.shape, bool)
        luck = self.contest.random.random_sample(pool.size + len(pool.sets))
        luck = luck[np.where(pool.stimulus == NONE, np.arange(pool.size), -1 - pool.stimulus)]
        for plan, prices, row in zip(self.blueprint.plans, self.prices, core, strict=True):
            prices = np.where(plan.allowed, prices, math.inf)
            for items in pool.sets:
                prices[items] = prices[items].min()
            most = max(size, 3 * plan.length, 2 * sum(p.length for p in self.blueprint.plans))
            row[np.lexsort((luck, prices))[:most]] = True
        return core

    def round_off(self, effort: int) -> None:
        """Starts from the linear program's own items, on as few pages as the bound allows."""
        contest, plans = self.contest, self.blueprint.plans
        if self.relaxed is None:
            return
        if any(plan.has_sets for plan in plans):
            return (
                self._settle(*self._on_core(effort), effort)
                if self.paged and not self.layered
                else None
            )
        pages = {}
        for aim, level in {**contest.caps, contest.aim: contest.bound}.items():
            if isinstance(aim, Pages):
                spare = np.arange(int(level) - sum(self.least_pages)) % len(plans)
                pages = dict(enumerate(self.least_pages + np.bincount(spare, minlength=len(plans))))
        finish(contest, Draft(self.relaxed.chosen, pages=pages), effort)
        looser = {form: count + 1 for form, count in pages.items()}
        if isinstance(contest.aim, Pages) and contest.value > sum(looser.values()):
            finish(contest, Draft(self.relaxed.chosen, pages=looser), effort)

    def dive(self, effort: int) -> None:
        """Settles pages, stimuli and anchors among the best-priced items, then the items."""
        contest = self.contest
        if self.paged and len(self.blueprint.plans) > effort:
            return
        master, core = self._on_core(effort)
        if not isinstance(contest.aim, Total):
            self._settle(master, core, effort)
        if not contest.is_over and not self.layered:
            self._take(master, self.solve(master, self.request(master, 2 * effort, core)), effort)

    def _on_core(self, effort: int) -> tuple[Master, Mask | None]:
        core = self.core(effort)
        if len(core) == 1 and self._whole:
            return self._whole, core[0]
        return self.master(self.blueprint.narrowed(core, alike=True)), None

    def _settle(self, master: Master, core: Mask | None, effort: int) -> None:
        """For the pages of one form, asks for the bound itself, which rules most arcs out."""
        contest = self.contest
        exacting = isinstance(contest.aim, Pages) and master is self._whole
        level = contest.bound if exacting else math.inf
        answer = self.loosely(master, self.request(master, effort, core, level))
        if answer.values is not None:
            finish(contest, master.draft(answer.values, contest.random), effort)
        elif answer.complete and exacting:
            if core is not None and (self.blueprint.plans[0].allowed & ~core).any():
                answer = self.loosely(master, self.request(master, effort, None, level))
            if answer.values is not None:
                finish(contest, master.draft(answer.values, contest.random), effort)
            elif answer.complete:
                contest.prove(level + 1)

    def loosely(self, master: Master, request: Request) -> Answer:
        for greedy in (True, False) if self.paged else (False,):
            loose = master.loosened(request, greedy)
            loose.nodes = 80 * 2**self.turn if greedy else 2 * (request.nodes or 0)
            if self.layered and greedy:
                loose.nodes *= 3
            answer = self.solve(master, loose)
            if answer.values is not None or answer.complete:
                break
        return answer

    def count_pages(self, effort: int) -> None:
        """Bounds the pages, of which each form or level of a sort takes a whole number."""
        if not isinstance(self.contest.aim, Pages) or not (master := self._whole_master(effort)):
            return
        if len(master.forms) > 1 or master.milestones:
            request = master.for_pages(self.request(master, effort))
            request.nodes = (10 if len(master.forms) > 1 else 150) * effort
            self.contest.prove(self.solve(master, request).bound)

    def _take(self, master: Master, answer: Answer, effort: int) -> bool:
        if answer.values is None:
            return False
        draft = master.draft(answer.values, self.contest.random)
        return self.contest.arrange(draft, arranging_steps(self.contest, effort))

    def _whole_master(self, effort: int) -> Master | None:
        plans = self.blueprint.plans
        size = sum(int(plan.allowed.sum()) for plan in plans)
        size *= 1 + len(self.blueprint.sharing.overlaps) * len(plans)
        if size > MASTER_SIZE * effort:
            return None
        if self._whole is None:
            self._keep_whole(self.master(self.blueprint))
        return self._whole

    def branch(self, effort: int) -> None:
        """Searches the whole master. A selection that the exact model has exhausted is cut off."""
        contest = self.contest
        if (master := self._whole_master(effort)) is None:
            return
        for _ in range(1 + round(effort**0.5)):
            answer = self.solve(master, self.request(master, effort))
            contest.prove(answer.bound)
            self._take(master, answer, effort)
            if answer.values is None or not answer.complete or contest.is_over:
                return
            chosen = master.chosen(answer.values)
            if self._exact(self.blueprint.narrowed(chosen), effort) <= contest.levels[contest.aim]:
                return
            self.spent.append(chosen)
            master.cut_off(chosen)

    def exact(self, effort: int) -> None:
        """Searches the whole problem as one model, which given effort enough settles anything."""
        self.contest.prove(self._exact(self.blueprint, effort))

    def _exact(self, blueprint: Blueprint, effort: int) -> float:
        """Returns a bound on those forms of the blueprint that would be an improvement."""
        contest = self.contest
        if exact_size(blueprint, contest.levels) > EXACT_SIZE * effort:
            return -math.inf
        model = Exact(blueprint, contest.levels, contest.clock)
        answer = self.solve(model, self.request(model, effort))
        if answer.values is not None:
            contest.offer(model.layouts(answer.values))
        return answer.bound

    def explore(self, effort: int) -> None:
        """Solves the master again and again on a few items round the best forms."""
        contest = self.contest
        for _ in range(2 * effort):
            if contest.best is None or contest.is_over:
                return
            chosen = self.blueprint.chosen(contest.best)
            master = self.master(self.blueprint.narrowed(self._neighbourhood(chosen)))
            request = self.request(master, 1)
            request.nodes = min(request.nodes or 0, 300)
            self._take(master, self.solve(master, request), 1)

    def _neighbourhood(self, chosen: Mask) -> Mask:
        contest, pool, random = self.contest, self.blueprint.pool, self.contest.random
        forms = random.permutation(len(chosen))
        if isinstance(contest.aim, Worst):
            worst = int(contest.aim.by_form(chosen).argmax())
            forms = np.array([worst, *forms[forms != worst]])
        forms = forms[:2]
        units = np.where(pool.stimulus == NONE, np.arange(pool.size), -1 - pool.stimulus)
        luck = random.random_sample(pool.size + len(pool.sets))[units]
        held = chosen[forms].sum(axis=0) > 0
        luck -= np.isin(units, units[held])
        luck += np.delete(chosen, forms, axis=0).any(axis=0) + ~self._core(4 * CORE_ITEMS)[forms[0]]
        # Sets make a model much harder, so only a few new ones are tried at a time.
        size = 2 * int(held.sum()) + 60
        if pool.stimuli_of(held).size and self.paged:
            size = int(np.isin(units, units[held]).sum()) + random.randint(10, 40)
        allowed = chosen.copy()
        extra = np.argsort(luck, kind="stable")[:size]
        allowed[np.ix_(forms, extra)] = True
        return allowed
