"""The steps that solve linear programs: bounds, reduced costs, and a rounded start."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Floats
from sphinx_testform.assembly.problem import Role
from sphinx_testform.assembly.search.local_steps import finish
from sphinx_testform.assembly.search.page_counts import draft_within, page_limits
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState, shadow_tests
from sphinx_testform.assembly.search.swaps import has_fixed_sets

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Request, Result


def relax(state: SearchState) -> None:
    """Bounds the objective by the master's linear program, with a shadow test for each kind."""
    stage, forms = state.stage, state.problem.forms
    if state.relaxation is not None:
        return
    if stage.is_paged and len(forms) > 1:
        least = {role.form.kind: _pages_alone(state, role) for role in shadow_tests(forms)}
        state.least_pages = {form.number: least[form.kind] for form in forms}
    master = state.master(state.problem, shadow_tests(forms) if len(forms) > 1 else None)
    result = _linear_program(state, master, stage.objective)
    stage.prove(result.bound)
    _raise_by_steps(state, master)
    state.relaxation, state.whole, state.linear = master, None, {}
    if len(forms) == 1 and result.values is not None:
        state.keep_whole(master)
        state.linear = {
            each: _linear_program(state, master, each) for each in stage.caps if each.is_linear
        }
        state.linear[stage.objective] = result
    state.reduced_costs = np.zeros((len(forms), state.pool.size))
    if result.values is not None:
        state.relaxed = master.draft(
            _with_integer_anchors(state, master, result.values), stage.random
        )
        if stage.is_paged and len(state.pool.page_groups) > 1:
            state.relaxed = _with_whole_pages(state, master, result.values)
        costs = -master.by_item(result.values)
        for each in {**state.linear, stage.objective: result}.values():
            if each.reduced_costs is not None:
                costs += master.by_item(each.reduced_costs)
        kinds = [each.form.kind for each in master.selections]
        state.reduced_costs = costs[[kinds.index(form.kind) for form in forms]].round(7)


def _request(state: SearchState, master: "Master", objective: Objective) -> "Request":
    request = master.request(objective, state.stage.levels)
    request.integer[:] = False
    return request


def _linear_program(state: SearchState, master: "Master", objective: Objective) -> "Result":
    return state.solve(master, _request(state, master, objective))


def _raise_by_steps(state: SearchState, master: "Master") -> None:
    """Where sums move in steps, a level narrows them by more than a linear program can see."""
    stage, objective = state.stage, state.stage.objective
    for _ in range(
        PARAMETERS.level_trials if objective.is_minimax and objective.is_discrete else 0
    ):
        if stage.is_over or not math.isfinite(level := stage.target):
            return
        request = master.request(objective, {**stage.caps, objective: level})
        request.integer[:] = False
        if state.solve(master, request).bound < math.inf:
            return
        stage.prove(level + 1e-4)


def _with_integer_anchors(state: SearchState, master: "Master", values: Floats) -> Floats:
    """The likeliest anchors are fixed, so that the rest of each form suits them."""
    request = _request(state, master, state.stage.objective)
    for constraint, anchors in master.anchors.items():
        columns = master.instance.columns(anchors.values())
        likeliest = np.argsort(-values[columns].round(6), kind="stable")[: constraint.count]
        request.low[columns[likeliest]] = 1
        if (found := state.solve(master, request).values) is not None:
            values = found
    return values


def _with_whole_pages(state: SearchState, master: "Master", values: Floats) -> Draft:
    """Where sections are paged apart: whole pages for each, and the shortest items that suit."""
    stage = state.stage
    if master is state.whole:
        request = master.integer_in_pages(master.request(stage.objective, stage.levels))
        request.nodes = PARAMETERS.page_nodes
        result = state.solve(master, request)
        stage.prove(result.bound)
        values = values if result.values is None else result.values
    request, pages = _request(state, master, stage.objective), {}
    for each, own in master.group_pages.items():
        pages[each.form.kind] = tuple(
            np.ceil(values[master.instance.columns(own)] - 1e-6).astype(int).tolist()
        )
    limits = {form.number: pages[form.kind] for form in state.problem.forms}
    found = state.solve(master, master.favouring_short(master.within_pages(request, limits))).values
    chosen = master.draft(values if found is None else found, stage.random).chosen
    return Draft(chosen, pages=limits)


def _pages_alone(state: SearchState, role: Role) -> tuple[int, ...]:
    """The fewest pages that each page group of one form could take, were there no others."""
    master = state.master(
        replace(state.problem, across_forms=()), [role._replace(shadows=role.shadows[:1])]
    )
    least = []
    for pages in master.group_pages[master.selections[0]]:
        request = master.instance.request(pages)
        request.integer[:] = False
        bound = state.solve(master, request).bound
        least.append(math.ceil(bound - 1e-5) if math.isfinite(bound) else 1)
    return tuple(least)


def round_relaxation(state: SearchState) -> None:
    """Starts tabu search from the linear program's own items, on as few pages as may be."""
    stage, pool, forms = state.stage, state.pool, state.problem.forms
    if state.relaxed is None or any(has_fixed_sets(state.problem, form) for form in forms):
        return
    levels = [
        n for each, n in {**stage.caps, stage.objective: stage.bound}.items() if each.reads_pages
    ]
    if not levels or len(pool.page_groups) > 1:
        finish(state, state.relaxed)
        return
    # The fewest pages first, and then more: one, and one for every form.
    for more in dict.fromkeys([0, 1, len(forms)] if stage.objective.reads_pages else [0]):
        if stage.objective.reads_pages and stage.value <= min(levels) + more:
            return
        limits = page_limits(state, min(levels) + more)
        chosen = draft_within(state, limits) if len(forms) > 1 else state.relaxed.chosen
        pages: dict[int, tuple[int, ...]] = {form: (limit,) for form, limit in limits.items()}
        if chosen is not None and finish(state, Draft(chosen, pages=pages)):
            return


def add_layers(state: SearchState) -> None:
    """Once plain packing has failed, has the flow follow sets and sorts down the pages."""
    if state.is_layered or not state.stage.is_paged:
        return
    groups = state.pool.section_groups("continue")
    size = sum(Layers(form, group).most_arcs for form in state.problem.forms for group in groups)
    if 0 < size <= PARAMETERS.layered_size * state.effort:
        state.is_layered, state.relaxation = True, None
        relax(state)
