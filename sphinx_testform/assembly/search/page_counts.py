"""Whole pages on many forms: how many of them can be short, and a start on that many."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.flow import pages_filled
from sphinx_testform.assembly.pool import Mask
from sphinx_testform.assembly.search.state import SearchState, shadow_tests
from sphinx_testform.assembly.solution import Layout

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.master import Master
    from sphinx_testform.assembly.solvers.instance import Request

# Page limits by form, for booklets of one page group.
Limits = Mapping[int, int]


def count_short_forms(state: SearchState) -> None:
    """If at most k of n forms can take p pages, each of the others adds a page to the bound."""
    stage, pool, forms = state.stage, state.pool, state.problem.forms
    if (
        not stage.objective.reads_pages
        or len(pool.page_groups) > 1
        or state.round
        or len(forms) == 1
    ):
        return
    bound = 0
    for kind in dict.fromkeys(form.kind for form in forms):
        own = [form.number for form in forms if form.kind == kind]
        (pages,), short = state.least_pages[own[0]], 0
        bound += len(own) * pool.total_pages([pages])
        while short < len(own) and bound < stage.value:
            # What is known to work needs no linear program.
            best = (stage.best[number].pages for number in own if stage.best)
            short = max(short, sum(each <= pool.total_pages([pages]) for each in best))
            short = _most_forms(state, own, pages, short)
            bound, pages = bound + len(own) - short, pages + 1
    stage.prove(bound)


def _most_forms(state: SearchState, forms: Sequence[int], pages: int, known: int) -> int:
    def is_refuted(number: int) -> bool:
        master, request = _limited(state, dict.fromkeys(forms[:number], pages))
        return state.solve(master, request).bound == math.inf

    return bisect_left(range(len(forms) + 1), True, known + 1, key=is_refuted) - 1


def page_limits(state: SearchState, total: float) -> dict[int, int]:
    """The fewest pages for each form. What is left of the total goes to those now longest."""
    forms, best = state.problem.forms, state.stage.best
    least = np.array([state.least_pages.get(form.number, (1,))[0] for form in forms])
    spare = int(total) - sum(state.pool.total_pages([each]) for each in least)
    need = [_fullness(each) for each in best] - least if best else least
    turn = np.argsort(need, kind="stable")[::-1]
    more = np.bincount(turn[np.arange(spare) % len(forms)], minlength=len(forms))
    return dict(enumerate((least + more).tolist()))


def _fullness(layout: Layout) -> float:
    """A form's pages, and to break ties the share of them that is filled."""
    filled = pages_filled(layout.pool, layout.pool.mask(layout.order)).sum()
    return float(layout.pages + filled / (layout.pages + 1))


def _limited(state: SearchState, limits: Limits) -> tuple["Master", "Request"]:
    master = state.master(state.problem, shadow_tests(state.problem.forms, limits))
    request = master.within_pages(master.request(state.stage.objective, state.stage.caps), limits)
    request.integer[:] = False
    return master, request


def draft_within(state: SearchState, limits: Limits) -> Mask | None:
    """The linear program's items, with the shortest on the forms that have the fewest pages."""
    master, request = _limited(state, limits)
    request.costs[:] = 0
    for each in master.selections:
        if limits[each.form.number] == min(limits.values()):
            request.costs[master.instance.columns(each.x)] = state.pool.heights[each.items]
    values = state.solve(master, request).values
    return None if values is None else master.draft(values, state.stage.random).chosen
