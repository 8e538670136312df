"""The steps of a search that take several forms one at a time."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sphinx_testform.assembly.aims import Aim, Pages, Total
from sphinx_testform.assembly.blueprint import Blueprint
from sphinx_testform.assembly.contest import Contest
from sphinx_testform.assembly.heuristics.building import Draft
from sphinx_testform.assembly.local_steps import finish, polished, rearrange
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.mip.selection import Role
from sphinx_testform.assembly.primitives import pin
from sphinx_testform.assembly.sharing import Sharing
from sphinx_testform.assembly.solver_steps import WORK, SolverSteps, stand_ins


def shadow(models: SolverSteps, effort: int) -> None:
    """Chooses each form in turn, beside a stand-in for all the forms still to come."""
    core = models.core(effort)
    blueprint = models.blueprint.narrowed(core, alike=True)
    done: list[Role] = []
    whole = Draft(np.zeros_like(core))
    for plan in blueprint.plans:
        roles = [*done, Role(plan), *stand_ins(blueprint.plans[plan.number + 1 :])]
        draft = _next_form(models, models.master(blueprint, roles), plan.number, effort)
        if draft is None:
            return
        own = models.blueprint.plans[plan.number].narrowed(draft.chosen[plan.number])
        done.append(Role(own, done=True, pages=draft.pages.get(plan.number, 0)))
        whole = Draft(draft.chosen, {**whole.slots, **draft.slots}, {**whole.pages, **draft.pages})
    finish(models.contest, whole, effort)


def _next_form(models: SolverSteps, master: Master, form: int, effort: int) -> Draft | None:
    """One form with a page too many is better than giving up on them all."""
    contest, least = models.contest, models.least_pages[form]
    request = master.request(contest.aim, contest.caps)
    request.nodes, request.style = max(100 * effort, effort * WORK // master.size), models.turn
    tries = (least, least + 1, math.inf) if isinstance(contest.aim, Pages) else (math.inf,)
    for most in () if isinstance(contest.aim, Total) else tries:
        capped = master.within_pages(request, master.forms[form], most)
        if (values := models.loosely(master, capped).values) is None:
            continue
        draft = master.draft(values, contest.random)
        if selections := list(polished(contest, draft, effort, [form])):
            return replace(draft, chosen=selections[-1])
        if most == least and (values := models.solve(master, capped).values) is not None:
            return master.draft(values, contest.random)
    values = models.solve(master, request).values
    return None if values is None else master.draft(values, contest.random)


def each_form_alone(contest: Contest, effort: int) -> None:
    """Looks for fewer pages for each form in turn, with the others as they are."""
    if not isinstance(contest.aim, Pages):
        return
    for form in range(len(contest.blueprint.plans)):
        if (best := contest.best) is None or contest.is_over:
            return
        aim = Pages(name=contest.aim.name, least=contest.bound // len(best))
        # A record of its own, since what is proven of one form alone bounds nothing here.
        alone = Contest(contest.record.about(_alone(contest, form, aim), [best[form]]), aim)
        models = SolverSteps(alone)
        steps: list[Callable[[int], None]] = [models.relax, models.round_off]
        steps += [partial(rearrange, alone), *([models.dive] if effort > 1 else [])]
        for step in steps:
            if not alone.is_over:
                step(math.isqrt(effort))
        contest.offer([*best[:form], *(alone.best or ()), *best[form + 1 :]])


def _alone(contest: Contest, form: int, aim: Aim) -> Blueprint:
    """One form, held to what the others and the earlier aims leave to it."""
    blueprint, best = contest.blueprint, contest.best or []
    chosen, sharing = blueprint.chosen(best), blueprint.sharing
    more = [pin(*each) for each in sharing.pins(chosen, form, [each.order for each in best])]
    more += [t for cap, level in contest.caps.items() for t in cap.keeping(level, form, chosen)]
    allowed = np.ones(blueprint.pool.size, bool)
    for tally in sharing.given_others(form, chosen, None):
        if tally.is_hard and tally.high == 0:
            allowed[tally.members] = False
        else:
            more.append(tally)
    plan = replace(blueprint.plans[form].narrowed(allowed, more), number=0)
    return Blueprint(blueprint.pool, (plan,), Sharing(blueprint.pool), (aim,))
