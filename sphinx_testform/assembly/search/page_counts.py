"""Whole pages on many forms: a bound from how many can be short, and a start on that many.

A linear program lets every form take 10.4 pages. But each takes a whole number, and the total is

    the sum over p = 0, 1, 2 ... of the number of forms with more than p pages.

So if a linear program shows that at most k of n forms fit on p pages, that term is at least n - k.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.flow import pages_filled
from sphinx_testform.assembly.objectives import Levels, LongestForm
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.search.parameters import BOOKLETS
from sphinx_testform.assembly.search.state import SearchState, make_shadow_tests
from sphinx_testform.assembly.solution import Layout

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Request

# The most pages by form, for booklets of one page group.
PageLimits = Mapping[int, int]


def count_short_forms(state: SearchState) -> None:
    """Prove the bound above, for each kind of form in turn."""
    stage, pool, forms = state.stage, state.pool, state.problem.forms
    if not stage.objective.reads_pages or isinstance(stage.objective, LongestForm) or state.round:
        return
    if len(pool.page_groups) > 1 or len(forms) == 1:
        return
    bound = 0
    for kind in dict.fromkeys(form.kind for form in forms):
        numbers = [form.number for form in forms if form.kind == kind]
        (pages,) = state.least_pages[numbers[0]]
        bound += len(numbers) * pool.total_pages([pages])
        short_forms = 0
        while short_forms < len(numbers) and bound < stage.value:
            # What is known to work needs no linear program.
            lengths = [stage.best[number].pages for number in numbers] if stage.best else []
            known = sum(length <= pool.total_pages([pages]) for length in lengths)
            short_forms = _bound_short_forms(state, numbers, pages, max(short_forms, known))
            bound += len(numbers) - short_forms
            pages += 1
    stage.prove(bound)


def _bound_short_forms(state: SearchState, forms: Sequence[int], pages: int, known: int) -> int:
    """Return the most of these forms that may fit on these pages, which is at least `known`."""

    def is_refuted(count: int) -> bool:
        master, request = _build_limited_master(state, dict.fromkeys(forms[:count], pages))
        return state.solve_linear_program(master, request).is_infeasible

    return bisect_left(range(len(forms) + 1), True, known + 1, key=is_refuted) - 1


def deal_total_pages(state: SearchState, levels: Levels) -> dict[int, int]:
    """Return the pages of each form, as even as can be within the levels and its own limits.

    Each form gets its proven least, and the rest are dealt in turn, first to those now longest.
    """
    stage, forms = state.stage, state.problem.forms
    levels = {goal: level for goal, level in {**stage.caps, **levels}.items() if goal.reads_pages}
    pages = np.array([state.get_least_pages(form) for form in forms])
    most = np.array([stage.bound_pages(form)[1] for form in forms])
    total = math.inf
    for goal, level in levels.items():
        if isinstance(goal, LongestForm):
            most = np.minimum(most, level)
        else:
            total = min(total, level)
    if total == math.inf:
        limits = np.where(most < math.inf, most, BOOKLETS.unlimited_factor * pages)
        return dict(enumerate(limits.astype(int).tolist()))

    need = [_measure_length(layout) for layout in stage.best] - pages if stage.best else pages
    neediest_first = np.argsort(need, kind="stable")[::-1]
    while pages.sum() < total and (pages < most).any():
        receivers = neediest_first[(pages < most)[neediest_first]]
        pages[receivers[: int(total) - pages.sum()]] += 1
    return dict(enumerate(pages.tolist()))


def deal_pages(state: SearchState, levels: Levels) -> dict[int, int]:
    """Return the same for booklets of one page group, without any blank page before it."""
    blank = state.pool.total_pages([1]) - 1
    return {form: pages - blank for form, pages in deal_total_pages(state, levels).items()}


def _measure_length(layout: Layout) -> float:
    """Return a form's pages, plus a fraction that grows as they fill, to break ties."""
    filled = pages_filled(layout.pool, layout.pool.mask(layout.order)).sum()
    return float(layout.pages + filled / (layout.pages + 1))


def _build_limited_master(state: SearchState, limits: PageLimits) -> tuple["Master", "Request"]:
    """Return a master with a shadow test for each limit, and the request that holds them to it."""
    master = state.build_master(state.problem, make_shadow_tests(state.problem.forms, limits))
    request = master.request(state.stage.objective, state.stage.caps)
    return master, master.limit_pages(request, limits)


def round_within_limits(state: SearchState, limits: PageLimits) -> Mask | None:
    """Return a linear program's items, with the shortest on the forms that have fewest pages."""
    master, request = _build_limited_master(state, limits)
    request.costs[:] = 0
    for block in master.selections:
        if limits[block.form.number] == min(limits.values()):
            request.costs[master.instance.columns(block.x)] = state.pool.heights[block.items]
    values = state.solve_linear_program(master, request).values
    return None if values is None else master.round_solution(values, state.stage.random).chosen
