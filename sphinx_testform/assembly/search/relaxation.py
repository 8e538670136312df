"""The steps on the master's linear program: a bound, reduced costs, and a rounded start.

Forms of one kind are interchangeable, so the program has an optimum in which they are all equal.
One shadow test therefore stands for them all, and the program's size does not grow with the forms.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.layers import Layers
from sphinx_testform.assembly.objectives import Objective
from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.precision import COST_DECIMALS, INTEGER_TOLERANCE, VALUE_DECIMALS
from sphinx_testform.assembly.problem import FormBlock
from sphinx_testform.assembly.search.page_counts import deal_pages, round_within_limits
from sphinx_testform.assembly.search.parameters import BRANCHING
from sphinx_testform.assembly.search.repair import repair_and_offer
from sphinx_testform.assembly.search.residual import has_fixed_sets
from sphinx_testform.assembly.search.state import RootRelaxation, SearchState, make_shadow_tests

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Result

# Less than any step of a discrete objective, so that a bound rounds up to the next one.
_JUST_ABOVE = 2e-6


def relax(state: SearchState) -> None:
    """Solve the master's linear program, prove its bound, and keep it as `state.relaxation`."""
    if state.relaxation is not None:
        return
    stage, forms = state.stage, state.problem.forms
    shadow_tests = make_shadow_tests(forms) if len(forms) > 1 else None
    if stage.is_paged and shadow_tests:
        least = {block.form.kind: _bound_pages_alone(state, block) for block in shadow_tests}
        state.least_pages = {form.number: least[form.kind] for form in forms}
    master = state.build_master(state.problem, shadow_tests)
    result = _minimise(state, master, stage.objective)
    stage.prove(result.bound)
    _raise_bound_by_steps(state, master)

    state.full_master = None
    if result.values is None:
        state.relaxation = RootRelaxation(np.zeros((len(forms), state.pool.size)), None, {})
        return
    results = {}
    if not shadow_tests:
        state.keep_full_master(master)
        sums = [objective for objective in stage.caps if objective.is_linear]
        results = {objective: _minimise(state, master, objective) for objective in sums}
    results[stage.objective] = result
    state.relaxation = RootRelaxation(
        reduced_costs=_sum_reduced_costs(state, master, results, result.values),
        rounded=_round_solution(state, master, result.values),
        lp_results={} if shadow_tests else results,
    )


def _minimise(state: SearchState, master: "Master", objective: Objective) -> "Result":
    """Solve the linear program of one objective, among the forms that would be an improvement."""
    return state.solve_linear_program(master, master.request(objective, state.stage.levels))


def _bound_pages_alone(state: SearchState, block: FormBlock) -> tuple[int, ...]:
    """Return the fewest pages that each page group of a form could take, were there no others."""
    alone = replace(state.problem, across_forms=())
    master = state.build_master(alone, [FormBlock(block.form, block.shadows[:1])])
    least = []
    for pages in master.selections[0].group_pages:
        bound = state.solve_linear_program(master, master.instance.request(pages)).bound
        least.append(math.ceil(bound - INTEGER_TOLERANCE) if math.isfinite(bound) else 1)
    return tuple(least)


def _raise_bound_by_steps(state: SearchState, master: "Master") -> None:
    """Refute one level after another, for a minimax objective whose sums move in whole steps.

    At a given level each sum's bounds can be rounded, which the linear program alone cannot do.
    """
    stage, objective = state.stage, state.stage.objective
    if not (objective.is_minimax and objective.is_discrete):
        return
    for _ in range(BRANCHING.level_trials):
        level = stage.target
        if stage.is_over or not math.isfinite(level):
            return
        request = master.request(objective, {**stage.caps, objective: level})
        if not state.solve_linear_program(master, request).is_infeasible:
            return
        stage.prove(level + _JUST_ABOVE)


def _sum_reduced_costs(
    state: SearchState, master: "Master", results: dict[Objective, "Result"], values: Floats
) -> Floats:
    """Return reduced costs by form and item. Those in the solution come first, by their value."""
    costs = -master.read_by_item(values)
    for result in results.values():
        if result.reduced_costs is not None:
            costs += master.read_by_item(result.reduced_costs)
    kinds = [block.form.kind for block in master.selections]
    return costs[[kinds.index(form.kind) for form in state.problem.forms]].round(COST_DECIMALS)


def _round_solution(state: SearchState, master: "Master", values: Floats) -> Draft:
    draft = master.round_solution(_fix_likeliest_anchors(state, master, values), state.stage.random)
    if state.stage.is_paged and len(state.pool.page_groups) > 1:
        return _round_with_whole_pages(state, master, values)
    return draft


def _fix_likeliest_anchors(state: SearchState, master: "Master", values: Floats) -> Floats:
    """Return a solution with whole anchors, so that the rest of each form suits them."""
    request = master.request(state.stage.objective, state.stage.levels)
    for anchors, variables in master.anchors.items():
        columns = master.instance.columns(variables.values())
        ranking = np.argsort(-values[columns].round(VALUE_DECIMALS), kind="stable")
        request.low[columns[ranking[: anchors.count]]] = 1
        with_anchors = state.solve_linear_program(master, request).values
        if with_anchors is not None:
            values = with_anchors
    return values


def _round_with_whole_pages(state: SearchState, master: "Master", values: Floats) -> Draft:
    """Return a draft with whole pages for each page group, and the shortest items that suit."""
    stage = state.stage
    request = master.relax_all_but_pages(master.request(stage.objective, stage.levels))
    request.nodes = BRANCHING.page_nodes
    result = state.solve(master, request)
    stage.prove(result.bound)
    if result.values is not None:
        values = result.values

    pages_by_kind = {}
    for block in master.selections:
        pages = np.ceil(values[master.instance.columns(block.group_pages)] - 10**-VALUE_DECIMALS)
        pages_by_kind[block.form.kind] = tuple(pages.astype(int).tolist())
    limits = {form.number: pages_by_kind[form.kind] for form in state.problem.forms}
    request = master.limit_pages(master.request(stage.objective, stage.levels), limits)
    request = master.favour_short_items(request, BRANCHING.filled_page_cost)
    shortest = state.solve_linear_program(master, request).values
    draft = master.round_solution(values if shortest is None else shortest, stage.random)
    return Draft(draft.chosen, pages=limits)


def round_relaxation(state: SearchState) -> None:
    """Start tabu search from the linear program's own items, on as few pages as may be."""
    stage, problem, objective = state.stage, state.problem, state.stage.objective
    rounded = state.relaxation.rounded if state.relaxation else None
    if rounded is None or any(has_fixed_sets(problem, form) for form in problem.forms):
        return
    if not stage.is_paged or len(state.pool.page_groups) > 1:
        repair_and_offer(state, rounded)
        return

    levels = [stage.bound]
    if objective.reads_pages:
        # If the bound is out of reach: one page more, and then one more for every form.
        more_pages = {1, objective.combine_forms([1] * len(problem.forms))}
        levels += [stage.bound + more for more in sorted(more_pages)]
    for level in levels:
        if objective.reads_pages and stage.value <= level:
            return
        limits = deal_pages(state, {objective: level})
        chosen: Mask | None = rounded.chosen
        if len(problem.forms) > 1 and any(goal.reads_pages for goal in stage.objectives):
            chosen = round_within_limits(state, limits)
        pages: dict[int, tuple[int, ...]] = {form: (limit,) for form, limit in limits.items()}
        if chosen is not None and repair_and_offer(state, Draft(chosen, pages=pages)):
            return


def add_layers(state: SearchState) -> None:
    """Tighten the master once plain packing has failed: its flow then follows sets and sorts."""
    if state.stage.is_paged and not state.is_layered:
        runs = state.pool.section_groups("continue")
        arcs = sum(Layers(form, run).most_arcs for form in state.problem.forms for run in runs)
        if 0 < arcs <= BRANCHING.layered_size * state.effort:
            state.is_layered = True
            state.relaxation = None
    relax(state)
