"""How many of a set's items can stand with its stimulus on one page or spread, and in what order.

Columns fill in order, so of two ways to print the same items the one that ends sooner is never
worse. A dynamic program over the items taken so far therefore finds the most that fit.
"""

from typing import NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.order import Sorted
from sphinx_testform.assembly.constraints.page import Together
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Ints, Pool, classes_of

# With more states than this for one count of items, the program stops and takes all items to fit.
# That weakens a bound, but never makes it false.
_MOST_STATES = 5000


class _Filling(NamedTuple):
    """Some items in printed order, and the line at which they end."""

    end: int
    items: tuple[int, ...] = ()


def count_fitting_items(form: FormProblem, together: Together, number: int) -> int:
    """Return an upper bound on the items of one set that can be on a form under a hard rule."""
    items = form.pool.sets[number][form.allowed[form.pool.sets[number]]]
    return len(fit_items(form, together, items)) if len(items) else 0


def fit_items(form: FormProblem, together: Together, items: Ints) -> Ints:
    """Return as many of these items of one set as fit, in an order that the form's sorts allow.

    If there are too many ways to weigh, it returns them all.
    """
    pool = form.pool
    start, capacity = _find_room(form, together, int(pool.stimulus[items[0]]))
    groups = classes_of([_rank_items(form, items)], items)
    in_order = np.concatenate(groups)
    if _place_shapes(pool, start, pool.shape[in_order].tolist()) <= capacity:
        return in_order

    best_by_count = {0: _Filling(start)}
    for group in groups:
        extended = _add_items(pool, best_by_count, group, capacity)
        if extended is None:
            return in_order
        best_by_count = extended
    return np.array(best_by_count[max(best_by_count)].items, int)


def _find_room(form: FormProblem, together: Together, number: int) -> tuple[int, int]:
    """Return the first line at which a set's stimulus can end, and the last line that it has."""
    pool = form.pool
    section = int(pool.section[pool.sets[number][0]])
    style = pool.sections[section]
    stimulus = pool.shapes[pool.set_shape[number]]
    pages, start = together.pages, 0
    # A heading that no column holds with the stimulus may stand on an earlier page.
    keeps_heading = bool(stimulus) and style.heading + stimulus[0] <= pool.column_lines
    if keeps_heading and _must_open_section(form, number, section):
        start = style.heading
        if style.start == "right-page":
            pages = 1
    end_of_stimulus = _place_shapes(pool, start, [pool.set_shape[number]])
    return end_of_stimulus, pages * pool.page_lines(section)


def _must_open_section(form: FormProblem, number: int, section: int) -> bool:
    """Whether only this set's items can stand at the first position of a section."""
    if not form.is_fixed or not form.longest[section]:
        return False
    candidates = form.position_eligibility[sum(form.longest[:section])]
    return bool((form.pool.stimulus[candidates] == number).all())


def _rank_items(form: FormProblem, items: Ints) -> Ints:
    """Return the ranks, by item of the pool, of the hard sort that orders these items most."""
    rankings = [np.zeros(form.pool.size, int)]
    for sort in form.on_order:
        if not (isinstance(sort, Sorted) and sort.is_hard and sort.positions is None):
            continue
        if sort.scope(form.pool)[items].all() and NONE not in sort.ranks[items]:
            rankings.append(sort.ranks)
    return max(rankings, key=lambda ranks: len(set(ranks[items].tolist())))


def _place_shapes(pool: Pool, line: int, shapes: list[int]) -> int:
    """Return the line at which these shapes end, if they are printed in turn after a line."""
    for shape in shapes:
        line += int(pool.advance[shape, line % pool.column_lines])
    return line


def _add_items(
    pool: Pool, best_by_count: dict[int, _Filling], items: Ints, capacity: int
) -> dict[int, _Filling] | None:
    """Return the filling that ends first for each count, once any of these items may follow.

    It is `None` if there are too many ways to weigh.
    """
    supply = {
        int(pool.shape[alike[0]]): alike.tolist() for alike in classes_of([pool.shape], items)
    }
    best = dict(best_by_count)
    # A state is a count, and the shapes that are taken of these items.
    frontier = {(count, tuple[int, ...]()): filling for count, filling in best.items()}
    while frontier:
        following: dict[tuple[int, tuple[int, ...]], _Filling] = {}
        for (count, taken), filling in frontier.items():
            for shape, alike in supply.items():
                end = _place_shapes(pool, filling.end, [shape])
                if end > capacity or taken.count(shape) == len(alike):
                    continue
                longer = _Filling(end, (*filling.items, alike[taken.count(shape)]))
                state = count + 1, tuple(sorted((*taken, shape)))
                following[state] = min(longer, following.get(state, longer))
                best[count + 1] = min(longer, best.get(count + 1, longer))
        if len(following) > _MOST_STATES:
            return None
        frontier = following
    return best
