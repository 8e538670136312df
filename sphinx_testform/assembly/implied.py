"""What the constraints on order imply about the selection alone.

Each tally is met by every form that meets its source. The miss of a soft one is never more than
its source's.
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from sphinx_testform.assembly.blueprint import Plan
from sphinx_testform.assembly.pool import NONE, Ints, Mask, distinct, groups_of
from sphinx_testform.assembly.primitives import (
    Constraint,
    Gap,
    PageTally,
    Run,
    Sorted,
    Tally,
    Together,
)

# Where members are rarer than this part of what a stretch can hold, a tally would only slow things.
_CROWDED = 0.7


def implied_tallies(plan: Plan) -> list[Tally]:
    found: list[Tally] = []
    for each in plan.on_order:
        match each:
            case Tally() if each.is_hard and each.amounts is None and each.when is None:
                # Outside its positions there is room for only so many more.
                rest = plan.length - len(each.places(plan.length))
                found.append(Tally(each.members, each.low, each.high + rest, per_set=each.per_set))
                if each.low > plan.length - rest:
                    found.append(Tally(each.members, high=each.low - 1, per_set=each.per_set))
            case Run():
                groups = np.where(plan.allowed, each.groups, NONE)
                for members in groups_of(groups, groups.max(initial=0) + 1):
                    found += _crowding(plan, each, members, each.most, each.most + 1)
            case Gap() if each.distance > 1:
                members = each.members[plan.allowed[each.members]]
                found += _crowding(plan, each, members, 1, each.distance)
            case Sorted() if _sorts_all(plan, each):
                found += _ranks_by_position(plan, each.ranks)
                found += _kept_from_the_edge(plan, each.ranks, plan.seats)
                found += _kept_from_the_edge(plan, -each.ranks, plan.seats[::-1])
            case PageTally() if each.is_hard and each.positions is None and each.low > 0:
                found += _enough_for_each_page(plan, each)
            case Together() if each.is_hard:
                found += _sets_that_fit(plan, each)
    return [
        tally
        for tally in found
        if tally.low > 0
        or tally.amounts is not None
        or tally.high < min(len(tally.members), plan.length)
    ]


def full_sorts(plan: Plan) -> list[Ints]:
    """The ranks of each hard constraint that sorts the whole form."""
    return [c.ranks for c in plan.on_order if isinstance(c, Sorted) and _sorts_all(plan, c)]


def sort_levels(plan: Plan) -> Ints | None:
    """By item, its level from 1 in a sort of the whole form that also decides where sets stand."""
    for ranks in full_sorts(plan):
        levels = np.searchsorted(distinct(ranks[plan.allowed]), ranks) + 1
        stimuli = plan.pool.stimulus[plan.allowed].tolist()
        pairs = sorted(set(zip(levels[plan.allowed].tolist(), stimuli, strict=True)))
        runs = [stimulus for stimulus, _ in groupby(s for _, s in pairs) if stimulus != NONE]
        if len(pairs) == len(dict(pairs)) and len(runs) == len(set(runs)):
            return levels
    return None


def layers_of(plan: Plan) -> Ints:
    """By item, the stretch of the form in which it must stand: its level in a sort, or its set."""
    levels = sort_levels(plan)
    return plan.pool.stimulus + 1 if levels is None else levels


def _sorts_all(plan: Plan, each: Sorted) -> bool:
    return each.is_hard and each.positions is None and NONE not in each.ranks[plan.allowed]


def _crowding(
    plan: Plan, source: Run | Gap, members: Ints, most: int, span: int
) -> Iterator[Tally]:
    """No `span` neighbours hold more than `most` members."""
    if len(members) <= most:
        return
    yield Tally(members, high=_room(plan, source, most, span), weight=source.weight)
    if source.is_hard and source.positions is None:
        marked = plan.pool.mask(members)
        for block in _stretches(plan, marked):
            yield from _crowding_within(block, marked[block], most, span)


def _crowding_within(block: Ints, marked: Mask, most: int, span: int) -> Iterator[Tally]:
    """Among items that stand together, only the others can part the marked ones."""
    if marked.all():
        yield Tally(block, high=most, when=block)
    elif marked.sum() > most and marked.mean() >= _CROWDED * most / span:
        amounts = np.where(marked, span - most, -most).astype(float)
        yield Tally(block, high=most * (span - most), amounts=amounts, when=block)


def _room(plan: Plan, source: Constraint, most: int, span: int) -> int:
    """How many members a form can hold: each is put as early as it can go."""
    watched = set(source.places(plan.length).tolist())
    taken: list[int] = []
    for position in sorted(watched):
        if len(taken) < most or position - taken[-most] >= span:
            taken.append(position)
    return plan.length - len(watched) + len(taken)


def _stretches(plan: Plan, marked: Mask) -> Iterator[Ints]:
    """Groups of items that nothing else can stand between, with marked ones among them."""
    pool = plan.pool
    for stimulus in pool.stimuli_of(marked):
        yield pool.sets[stimulus][plan.allowed[pool.sets[stimulus]]]
    for ranks in full_sorts(plan):
        mixed = np.bincount(ranks[plan.allowed & ~marked], minlength=ranks.max() + 1) > 0
        stretch = (2 * np.cumsum(mixed) - mixed)[ranks]
        groups = groups_of(np.where(plan.allowed, stretch, NONE), stretch.max() + 1)
        yield from (group for group in groups if marked[group].sum() > 1)


def _ranks_by_position(plan: Plan, ranks: Ints) -> Iterator[Tally]:
    """What sorts before everything that may stand at a position must fit in front of it."""
    earlier: dict[int, int] = {}
    later = {}
    for position, seats in enumerate(plan.seats):
        if seats.any():
            earlier.setdefault(int(ranks[seats].min()), position)
            later[int(ranks[seats].max())] = plan.length - 1 - position
    for rank, room in earlier.items():
        yield Tally(np.flatnonzero(plan.allowed & (ranks < rank)), high=room)
    for rank, room in later.items():
        yield Tally(np.flatnonzero(plan.allowed & (ranks > rank)), high=room)


def _kept_from_the_edge(plan: Plan, ranks: Ints, seats: Mask) -> Iterator[Tally]:
    """An item that may not stand in the first positions needs enough others that sort before it."""
    barred = plan.allowed & ~seats[0]
    levels = distinct(ranks[barred])
    if 0 < len(levels) <= plan.length:
        positions = int(np.append(seats[:, barred].any(axis=1), True).argmax())
        for level in levels:
            ahead = np.flatnonzero(plan.allowed & ~barred & (ranks <= level))
            yield Tally(ahead, low=positions, when=np.flatnonzero(barred & (ranks == level)))


def _enough_for_each_page(plan: Plan, least: PageTally) -> Iterator[Tally]:
    """A least count for each page limits the pages with items, and so all that they can hold."""
    pool, items = plan.pool, np.flatnonzero(plan.allowed)
    counted = pool.mask(least.members)[items]
    loads = [(pool.heights[items], float(pool.page_lines))]
    for each in plan.on_pages:
        if isinstance(each, PageTally) and each.is_hard and each.positions is None:
            loads.append((pool.mask(each.members)[items], each.high))
    for amounts, room in loads:
        if room < np.inf:
            yield Tally(items, high=0, amounts=least.low * amounts - room * counted)
            yield Tally(items, high=room * (plan.length // least.low), amounts=amounts * 1.0)


def _sets_that_fit(plan: Plan, together: Together) -> Iterator[Tally]:
    pool = plan.pool
    for stimulus in together.stimuli:
        column, used = pool.flowed(pool.pieces[stimulus])
        columns = together.pages * pool.columns - column - 1
        rooms = [pool.column_lines - used, *[pool.column_lines] * columns] if columns >= 0 else []
        items = pool.sets[stimulus][plan.allowed[pool.sets[stimulus]]]
        heights = pool.heights[items]
        if heights.sum() > sum(rooms):
            yield Tally(items, high=sum(rooms), amounts=heights.astype(float), when=items)
        for height in distinct(heights[heights > 0]).tolist():
            most = sum(room // height for room in rooms)
            yield Tally(items[heights >= height], high=most, when=items)
