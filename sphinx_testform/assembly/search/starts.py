"""The first order of a form, from which local search sets out."""

from collections.abc import Sequence

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.constraints.order import Sorted
from sphinx_testform.assembly.constraints.page import Together
from sphinx_testform.assembly.form_problem import FormProblem
from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool, groups_of
from sphinx_testform.assembly.search.packing import pack_section
from sphinx_testform.assembly.set_fitting import fit_items


def pack_form(form: FormProblem, selected: Mask, random: RandomState) -> Ints | None:
    """Return an order in which some section is packed into its target pages, if one is found.

    It is for plain bin packing only: sections on pages of their own, with no sets and no sort.
    """
    pool = form.pool
    if len(form.target_pages) != len(pool.sections) or len(pool.pieces) > 1:
        return None
    if form.has_sets or form.sorts:
        return None
    items = np.flatnonzero(selected)
    sections = [items[places] for places in groups_of(pool.section[items])]
    packings = [
        pack_section(pool, members, pages, random)
        for members, pages in zip(sections, form.target_pages, strict=True)
    ]
    if all(packing is None for packing in packings):
        return None
    parts = []
    for packing, members in zip(packings, sections, strict=True):
        shuffled = random.permutation(members)
        parts.append(shuffled if packing is None else packing)
    return np.concatenate(parts)


def fill_gaps(pool: Pool, earlier: Ints, selected: Mask, random: RandomState) -> Ints:
    """Return an earlier order, given by origin, with the new items where old ones have left."""
    # The extra entry is for positions that held `NONE`.
    item_by_origin = np.full(len(pool.ids) + 1, NONE)
    item_by_origin[pool.origin[selected]] = np.flatnonzero(selected)
    order = item_by_origin[earlier]
    new_items = random.permutation(np.flatnonzero(selected & ~pool.mask(order[order != NONE])))
    new_items = new_items[np.argsort(pool.section[new_items], kind="stable")]
    gaps = np.flatnonzero(order == NONE)[: len(new_items)]
    order[gaps] = new_items[: len(gaps)]
    return np.concatenate([order[order != NONE], new_items[len(gaps) :]])


def normalise_order(pool: Pool, order: Ints, ranks: Ints, pins: Sequence[Linear]) -> Ints:
    """Return an order sorted by rank, with pinned items in their places, and its sets gathered."""
    order = order[np.argsort(ranks[order], kind="stable")]
    for pin in pins:
        (position,) = pin.positions or ()
        if position < len(order):
            for present in np.flatnonzero(np.isin(order, pin.members)).tolist():
                order[[present, position]] = order[[position, present]]

    set_starts: dict[int, int] = {}
    places = [
        position if number == NONE else set_starts.setdefault(number, position)
        for position, number in enumerate(pool.stimulus[order].tolist())
    ]
    return order[np.lexsort((np.array(places), pool.section[order]))]


def sort_within_sets(form: FormProblem, order: Ints) -> Ints:
    """Return an order with each set sorted as a hard rule asks, which single moves do slowly."""
    pool, order = form.pool, order.copy()
    for rule in form.on_order:
        if not (isinstance(rule, Sorted) and rule.within_sets and rule.is_hard):
            continue
        is_ranked = rule.scope(pool) & (rule.ranks != NONE)
        for number in pool.sets_of(order):
            positions = np.flatnonzero((pool.stimulus[order] == number) & is_ranked[order])
            items = order[positions]
            order[positions] = items[np.argsort(rule.ranks[items], kind="stable")]
    return order


def fit_sets(form: FormProblem, order: Ints) -> Ints:
    """Return an order in which each set that must stay on a page or spread does fit one, if it can.

    Local search seldom finds the one tight packing of a set, as it sees only whether a set fits.
    """
    pool, order = form.pool, order.copy()
    for together in form.on_pages:
        if not (isinstance(together, Together) and together.is_hard):
            continue
        for number in np.intersect1d(together.sets, pool.sets_of(order)):
            positions = np.flatnonzero(pool.stimulus[order] == number)
            fitting = fit_items(form, together, order[positions])
            if len(fitting) == len(positions):
                order[positions] = fitting
    return order
