"""The steps that run branch and bound on the master or on the exact model."""

import math
from itertools import islice
from typing import TYPE_CHECKING

from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.search.local_steps import finish
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.state import SearchState

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Request, Result


def branch_on_pages(state: SearchState) -> None:
    """Bounds the pages, of which each form, page group or level of a sort takes a whole number."""
    master = (state.whole or state.whole_master()) if state.stage.objective.reads_pages else None
    if master and master.has_page_choices:
        request = master.integer_in_pages(state.request(master))
        request.nodes = state.effort * max(10, PARAMETERS.page_nodes // len(master.selections) ** 2)
        state.stage.prove(state.solve(master, request).bound)


def _on_core(state: SearchState) -> tuple["Master", Mask | None] | None:
    """A master of the items with the best reduced costs, unless the forms are too many for it."""
    problem = state.problem
    if state.stage.is_paged and len(problem.forms) > state.effort:
        return None
    core = state.core(round(state.effort**0.5))
    if len(core) == 1 and state.whole:
        return state.whole, core[0]
    size = core.sum() * (1 + sum(each.size() for each in problem.across_forms))
    if size > 2 * PARAMETERS.master_size * state.effort:
        return None
    return state.master(problem.narrowed(core, alike=True)), None


def dive(state: SearchState) -> None:
    """Settles pages, sets and anchors on the core, and leaves the items to tabu search.

    For the pages of one form it asks for the bound itself, which rules most arcs out.
    """
    stage = state.stage
    if not (found := _on_core(state)):
        return
    master, core = found
    is_exacting = stage.objective.reads_pages and master is state.whole
    level = stage.bound if is_exacting else math.inf
    result = with_fractional_items(state, master, state.request(master, core, level))
    if is_exacting and result.values is None and result.is_complete:
        if core is not None and (state.problem.forms[0].allowed & ~core).any():
            result = with_fractional_items(state, master, state.request(master, None, level))
        if result.values is None and result.is_complete:
            stage.prove(level + 1)
    if result.values is not None:
        values = with_whole_items(state, master, state.request(master, core), result.values)
        finish(state, master.draft(values, stage.random))


def with_whole_items(
    state: SearchState, master: "Master", request: "Request", values: Floats
) -> Floats:
    """Tabu search sees no positions and is slow on sums, so there the solver picks the items."""
    if state.stage.is_paged or not (master.zones or state.stage.objective.is_linear):
        return values
    found = state.solve(master, master.with_sets_fixed(request, values)).values
    return values if found is None else found


def with_fractional_items(state: SearchState, master: "Master", request: "Request") -> "Result":
    for greedy in (True, False) if state.stage.is_paged else (False,):
        loose = master.fractional_in_items(request, greedy)
        loose.nodes = 2 * (request.nodes or 0)
        if greedy:
            loose.nodes = PARAMETERS.dive_nodes * 2**state.round * (3 if state.is_layered else 1)
        result = state.solve(master, loose)
        if result.values is not None or result.is_complete:
            break
    return result


def branch_and_cut(state: SearchState) -> None:
    """Searches the whole master. A selection that the exact model has exhausted is cut off."""
    stage = state.stage
    if (master := state.whole_master()) is None:
        return
    for _ in range(1 + round(state.effort**0.5)):
        result = state.solve(master, state.request(master))
        stage.prove(result.bound)
        if result.values is None:
            return
        state.offer(master.draft(result.values, stage.random))
        chosen = master.by_item(result.values) > 0.5
        if not result.is_complete or stage.is_over:
            return
        own = state.problem.narrowed(chosen)
        sizes = map(state.pool.sizes, chosen)
        if _exact(state, own.fixed(list(sizes))) <= stage.cutoff:
            return
        state.spent.append(chosen)
        master.add_no_good_cut(chosen)


def solve_exactly(state: SearchState) -> None:
    """Searches the whole problem as one model, which given effort enough settles anything."""
    most = 8 * state.effort
    problems = list(islice(state.problem.each_length(), most + 1))
    if len(problems) <= most:
        state.stage.prove(min(_exact(state, each) for each in problems))


def _exact(state: SearchState, problem: CompiledProblem) -> float:
    """Returns a bound on those forms of the problem that would be an improvement."""
    from sphinx_testform.assembly.mip.exact import ExactModel, exact_size

    stage, most = state.stage, PARAMETERS.exact_size * state.effort
    if (
        sum(form.length for form in problem.forms) > most
        or exact_size(problem, stage.levels) > most
    ):
        return -math.inf
    model = ExactModel(problem, stage.levels, stage.clock)
    result = state.solve(model, state.request(model))
    if result.values is not None:
        stage.offer(model.layouts(result.values))
    return result.bound


def solve_as_published(state: SearchState) -> None:
    """The paper's model and the solver, with nothing to help them."""
    from sphinx_testform.assembly.mip.exact import ExactModel

    stage, bounds = state.stage, []
    for problem in state.problem.each_length():
        model = ExactModel(problem, stage.levels, stage.clock, as_published=True)
        result = state.solve(model, model.request(stage.objective, stage.levels))
        if result.values is not None:
            stage.offer(model.layouts(result.values))
        bounds.append(result.bound)
    stage.prove(min(bounds))
