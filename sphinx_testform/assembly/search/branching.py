"""The steps that run branch and bound, on the master or on the exact model.

Each search has a limit on its nodes. What it finds is offered, and the bound of its tree is proven.

Land and Doig (1960), "An automatic method of solving discrete programming problems",
Econometrica 28, 497-520. doi:10.2307/1910129
"""

import math
from itertools import islice
from typing import TYPE_CHECKING

from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.search.parameters import BRANCHING
from sphinx_testform.assembly.search.repair import repair_and_offer
from sphinx_testform.assembly.search.state import SearchState

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Request, Result


def branch_on_pages(state: SearchState) -> None:
    """Bound the pages, by a master in which only the numbers of pages are integer.

    Each form, page group and layer of a sort takes a whole number, which a linear program misses.
    """
    if not state.stage.objective.reads_pages:
        return
    master = state.full_master or state.get_full_master()
    if master and master.has_page_choices:
        request = master.relax_all_but_pages(state.request_improvement(master))
        nodes = BRANCHING.page_nodes // len(master.selections) ** 2
        request.nodes = state.effort * max(BRANCHING.least_nodes, nodes)
        state.stage.prove(state.solve(master, request).bound)


def dive(state: SearchState) -> None:
    """Relax and fix: settle pages, sets and anchors on the core, then choose whole items.

    For the pages of one form it asks for the bound itself, which rules most arcs out. If even
    fractional items cannot reach that, the bound rises by a page.
    """
    stage = state.stage
    master, core = _build_core_master(state)
    if master is None:
        return
    asks_for_bound = stage.objective.reads_pages and master is state.full_master
    level = stage.bound if asks_for_bound else math.inf
    result = solve_with_fractional_items(
        state, master, state.request_improvement(master, core, level)
    )
    if asks_for_bound and result.is_infeasible:
        # Only a failure on the whole pool is a proof.
        if core is not None and (state.problem.forms[0].allowed & ~core).any():
            request = state.request_improvement(master, None, level)
            result = solve_with_fractional_items(state, master, request)
        if result.is_infeasible:
            stage.prove(level + 1)
    if result.values is not None:
        request = state.request_improvement(master, core)
        values = solve_for_whole_items(state, master, request, result.values)
        repair_and_offer(state, master.round_solution(values, stage.random))


def _build_core_master(state: SearchState) -> tuple["Master | None", Mask | None]:
    """Return a master for the core, unless the forms are too many for this round.

    For one form that is the full master, with the core as a mask to narrow it by.
    """
    problem = state.problem
    if state.stage.is_paged and len(problem.forms) > state.effort:
        return None, None
    core = state.choose_core(state.core_factor)
    if len(problem.forms) == 1 and state.full_master:
        return state.full_master, core[0]
    largest = BRANCHING.core_master_factor * BRANCHING.master_size * state.effort
    if core.sum() * problem.rows_per_item > largest:
        return None, None
    return state.build_master(problem.narrowed(core, alike=True)), None


def solve_with_fractional_items(
    state: SearchState, master: "Master", request: "Request"
) -> "Result":
    """Solve a master in which all but the items is integer. A flow gets a greedy dive first."""
    if state.stage.is_paged:
        greedy = master.relax_items(request, BRANCHING.filled_page_cost, greedy=True)
        greedy.nodes = BRANCHING.dive_nodes * BRANCHING.dive_growth**state.round
        if state.is_layered:
            greedy.nodes *= BRANCHING.layered_dive_factor
        result = state.solve(master, greedy)
        if result.values is not None or result.is_complete:
            return result
    relaxed = master.relax_items(request, BRANCHING.filled_page_cost, greedy=False)
    relaxed.nodes = BRANCHING.fractional_factor * (request.nodes or 0)
    return state.solve(master, relaxed)


def solve_for_whole_items(
    state: SearchState, master: "Master", request: "Request", values: Floats
) -> Floats:
    """Return a solution with the same sets and whole items, or else the same solution.

    Items are mostly left to tabu search. But that sees no positions, and is slow on plain sums.
    """
    if state.stage.is_paged or not (master.zones or state.stage.objective.is_linear):
        return values
    with_whole_items = state.solve(master, master.fix_sets(request, values)).values
    return values if with_whole_items is None else with_whole_items


def branch_and_cut(state: SearchState) -> None:
    """Search the full master, by logic-based Benders decomposition.

        solve the master, for a selection and a bound
        find the selection's best order, with local search and then the exact model
        if no order of it is an improvement, add a no-good cut and repeat

    Hooker and Ottosson (2003), "Logic-based Benders decomposition", Mathematical Programming 96,
    33-60. doi:10.1007/s10107-003-0375-9
    """
    stage = state.stage
    master = state.get_full_master()
    if master is None:
        return
    for _ in range(1 + state.core_factor):
        result = state.solve(master, state.request_improvement(master))
        stage.prove(result.bound)
        if result.values is None:
            return
        state.arrange_and_offer(master.round_solution(result.values, stage.random))
        if not result.is_complete or stage.is_over:
            return
        chosen = master.read_by_item(result.values).round().astype(bool)
        sizes = [state.pool.sizes(selected) for selected in chosen]
        bound = _solve_exact_model(state, state.problem.narrowed(chosen).fixed(sizes))
        if bound < math.inf and bound <= stage.cutoff:
            return
        state.cut_selections.append(chosen)
        master.add_no_good_cut(chosen)


def solve_exactly(state: SearchState) -> None:
    """Search the exact model of the whole problem, which given effort enough settles anything."""
    most = BRANCHING.exact_lengths * state.effort
    problems = list(islice(state.problem.split_by_length(), most + 1))
    if len(problems) <= most:
        state.stage.prove(min(_solve_exact_model(state, problem) for problem in problems))


def _solve_exact_model(state: SearchState, problem: CompiledProblem) -> float:
    """Offer what the exact model finds, and return its bound on the forms that would improve."""
    from sphinx_testform.assembly.mip.exact import ExactModel, estimate_exact_size

    stage = state.stage
    largest = BRANCHING.exact_size * state.effort
    positions = sum(form.length for form in problem.forms)
    if positions > largest or estimate_exact_size(problem, stage.levels) > largest:
        return -math.inf
    model = ExactModel(problem, stage.levels, stage.clock)
    result = state.solve(model, state.request_improvement(model))
    if result.values is not None:
        stage.offer(model.read_layouts(result.values))
    return result.bound


def solve_as_published(state: SearchState) -> None:
    """Give the paper's model to the solver, with nothing to help it and no limit on nodes."""
    from sphinx_testform.assembly.mip.exact import ExactModel

    stage = state.stage
    bounds = []
    for problem in state.problem.split_by_length():
        model = ExactModel(problem, stage.levels, stage.clock, as_published=True)
        result = state.solve(model, model.request(stage.objective, stage.levels))
        if result.values is not None:
            stage.offer(model.read_layouts(result.values))
        bounds.append(result.bound)
    stage.prove(min(bounds))
