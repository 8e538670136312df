"""Relax and fix on the line master: the solver chooses sets and pages, and then come whole items.

Swaps of single items cannot change sets, and a master that packs them is slow. So `booklets.py`
and `budgets.py` choose sets by their lines (`mip/line_master.py`), and leave the packing to local
search. Both start with the shadow-test method (`shadow.py`), and go on with large neighbourhood
search (`lns.py`), whose sources are cited there.
"""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sphinx_testform.assembly.draft import Draft
from sphinx_testform.assembly.flow import page_rows, pages_filled, weigh_spare_lines
from sphinx_testform.assembly.objectives import Levels, Objective
from sphinx_testform.assembly.pool import Floats, Mask
from sphinx_testform.assembly.problem import FormBlock
from sphinx_testform.assembly.search.parameters import BOOKLETS, BRANCHING
from sphinx_testform.assembly.search.state import SearchState, make_shadow_tests
from sphinx_testform.assembly.search.tabu import TabuSearch
from sphinx_testform.assembly.solution import Layout

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.line_master import LineMaster


class LineTask(NamedTuple):
    """What is asked of the line master.

    Each form keeps within its `page_limits`, and each page group leaves `least_spare` lines. With
    `wants_spare` it seeks the most spare lines, and else the best value of the stage's objective.
    """

    page_limits: Mapping[int, int]
    least_spare: float = -math.inf
    wants_spare: bool = True


def select_form_by_form(state: SearchState, task: LineTask) -> Draft | None:
    """Return a draft of new forms, each chosen beside a shadow test for those still to come."""
    core = state.choose_core(BOOKLETS.core_factor * state.core_factor)
    problem = state.problem.narrowed(core, alike=True)
    caps = _drop_page_levels(state.stage.caps)
    waiting = sorted(problem.forms, key=lambda form: task.page_limits[form.number])
    combined = Draft(np.zeros((len(waiting), state.pool.size), bool))
    while waiting:
        form = waiting.pop(0)
        finished = {number: combined.chosen[number] for number in combined.pages}
        blocks = [FormBlock(form), *make_shadow_tests(waiting)]
        draft = _solve(state, state.build_line_master(problem, blocks, finished), caps, task)
        if draft is None:
            return None
        combined = Draft(draft.chosen, pages=combined.pages | draft.pages)
        for capped, cap in caps.items():
            part = capped.of_form_selection(form, draft.chosen[form.number])
            caps[capped] = capped.deduct_forms(cap, [part])
    return combined if state.problem.admits(combined.chosen) else None


def select_in_neighbourhood(
    state: SearchState,
    task: LineTask,
    allowed: Mapping[int, Mask],
    chosen: Mask,
    layouts: Sequence[Layout],
) -> Draft | None:
    """Return a draft in which some forms are chosen anew from their `allowed` items.

    The others keep their items in `chosen`, and their `layouts`.
    """
    stage, problem = state.stage, state.problem
    blocks = [FormBlock(problem.forms[number].narrowed(items)) for number, items in allowed.items()]
    fixed = {number: selected for number, selected in enumerate(chosen) if number not in allowed}
    levels = _drop_page_levels(stage.caps if task.wants_spare else stage.levels)
    master = state.build_line_master(problem, blocks, fixed)
    draft = _solve(state, master, state.deduct_fixed_forms(levels, fixed, layouts), task)
    return draft if draft and problem.admits(draft.chosen) else None


def _drop_page_levels(levels: Levels) -> dict[Objective, float]:
    """Return the levels but for those on pages, for which each form has a limit of its own."""
    return {objective: level for objective, level in levels.items() if not objective.reads_pages}


def _solve(
    state: SearchState, master: "LineMaster", levels: Levels, task: LineTask
) -> Draft | None:
    """Return a draft in which the master's forms have whole items and pages."""
    from sphinx_testform.assembly.solvers.instance import DEPTH_FIRST

    stage = state.stage
    request = master.limit_total_pages(master.request(stage.objective, levels), task.page_limits)
    request = master.require_spare(request, task.least_spare)
    if task.wants_spare:
        request = master.maximise_spare(request, BOOKLETS.sum_share)
    relaxed = master.relax_items(request, BRANCHING.filled_page_cost, greedy=False)
    relaxed.nodes = BOOKLETS.nodes * state.core_factor
    relaxed.strategy = DEPTH_FIRST
    values = state.solve(master, relaxed).values
    if values is None:
        return None
    if not task.wants_spare:
        # Tabu search would keep the rules, but not the objective's value.
        request.nodes = BOOKLETS.item_nodes * state.core_factor
        with_whole_items = state.solve(master, master.fix_sets(request, values)).values
        values = values if with_whole_items is None else with_whole_items
    return _make_items_whole(state, master, values, task)


def _make_items_whole(
    state: SearchState, master: "LineMaster", values: Floats, task: LineTask
) -> Draft | None:
    """Return a draft with a solution's sets and pages, whose items tabu search has repaired.

    Whole items take more lines than fractions of them, so it gives up ever more spare lines.
    """
    stage = state.stage
    blocks = {block.form.number: block for block in master.selections if block.is_integer}
    later = [n for block in master.selections if not block.is_integer for n in block.numbers]
    pages = {number: master.read_pages(block, values) for number, block in blocks.items()}
    for lost_lines in BOOKLETS.lost_lines:
        chosen = master.round_solution(values, stage.random).chosen
        # The forms still to come keep only what they share with these, such as anchors.
        chosen[later] &= chosen[list(blocks)].any(axis=0)
        rows = {}
        for number, block in blocks.items():
            spare = master.read_spare(block, values) if task.wants_spare else task.least_spare
            by_group = spare * weigh_spare_lines(block.form) - lost_lines
            rows[number] = list(page_rows(block.form, chosen[number], pages[number], by_group))
        search = TabuSearch(state.problem, stage.clock, stage.random, rows)
        # A cap on all forms together says nothing of one while others are still to come.
        caps = {goal: cap for goal, cap in stage.caps.items() if goal.is_minimax or not later}
        if search.run(chosen, caps, BOOKLETS.tabu_patience * state.core_factor, list(blocks)):
            return Draft(chosen, pages=pages)
    return None


def count_spare_lines(state: SearchState, draft: Draft, number: int) -> float:
    """Return the spare lines of a form's fullest page group, as the line master weighs them."""
    pool = state.pool
    page_lines = [pool.page_lines(group[0]) for group in pool.page_groups]
    spare_pages = draft.pages[number] - pages_filled(pool, draft.chosen[number])
    weights = weigh_spare_lines(state.problem.forms[number])
    return float(((spare_pages * page_lines).round() / weights).min())
