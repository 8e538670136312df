"""Random changes to an order, many at a time."""

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.pool import NONE, Ints, Pool


def exchanges(cuts: Ints, length: int) -> Ints:
    """For each row of four rising cuts, the order in which the first and last part change place."""
    a, b, c, d = cuts.T[:, :, None].astype(np.int16)
    at = np.arange(length, dtype=np.int16)
    middle, last = a + d - c, a + d - b
    shift = np.where(at < middle, c - a, np.where(at < last, b - middle, a - last))
    return at + shift * ((at >= a) & (at < d))


def _shift_cuts(source: Ints, target: Ints) -> Ints:
    """Cuts that take the item at `source` to `target`."""
    low, high = np.minimum(source, target), np.maximum(source, target) + 1
    cut = np.where(source < target, low + 1, high - 1)
    return np.stack([low, cut, cut, high], axis=1)


def shifted(orders: Ints, source: Ints, target: Ints) -> Ints:
    return np.take_along_axis(orders, exchanges(_shift_cuts(source, target), orders.shape[1]), 1)


def neighbours(
    pool: Pool, order: Ints, page: Ints | None, levels: Ints, number: int, random: RandomState
) -> Ints:
    """Swaps and shifts of items, of sets and of pages, that keep sets whole.

    An order that is sorted by `levels` stays so, and any other stays in its sections.
    """
    length, opens = len(order), pool.opens_set(order)
    ranks = pool.section[order] if (np.diff(levels[order]) < 0).any() else levels[order]
    starts = [opens | (pool.stimulus[order] == NONE)] if opens.any() else []
    starts += [] if page is None else [np.diff(page, prepend=-1) != 0]
    number = min(number * (2 if opens.any() else 1), 3 * length**2)
    one, other = random.randint(length, size=(2, number))
    near = np.clip(one + random.randint(-5, 6, size=number), 0, length - 1)
    other = np.where(np.arange(number) % 3 == 0, near, other)
    first, end = (np.searchsorted(ranks, ranks[one], side) for side in ("left", "right"))
    other = first + (other - first) % (end - first)
    one, other = one[one != other], other[one != other]
    split = len(one) * 2 // 3
    low, high = np.minimum(one, other)[:split], np.maximum(one, other)[:split]
    cuts = [np.stack([low, low + 1, high, high + 1], 1), _shift_cuts(one[split:], other[split:])]
    for edges in (np.append(np.flatnonzero(each), length) for each in starts):
        count = min(number // 4, len(edges) ** 3)
        cuts.append(np.sort(edges[random.randint(len(edges), size=(count, 4))], axis=1))
    places = exchanges(np.concatenate(cuts), length)
    if ranks[0] != ranks[-1]:
        places = places[(ranks[places] == ranks).all(axis=1)]
    orders = order[places]
    return orders[pool.opens_set(orders).sum(axis=1) == opens.sum()] if opens.any() else orders


def landing_places(
    pool: Pool, order: Ints, places: Ints, entering: Ints, ranks: Ints, random: RandomState
) -> Ints:
    """Where each item goes that enters for the one at its place: with its set, and in rank."""
    length = len(order)
    anywhere = random.randint(length, size=len(places))
    target = np.where(random.random_sample(len(places)) < 0.6, places, anywhere)
    rest = order[np.arange(length - 1) + (np.arange(length - 1) >= places[:, None])]
    for each in (ranks, pool.section) if len(pool.sections) > 1 else (ranks,):
        rank = each[entering][:, None]
        target = np.clip(target, (each[rest] < rank).sum(1), (each[rest] <= rank).sum(1))
    stimulus = pool.stimulus[entering][:, None]
    mates = (pool.stimulus[rest] == stimulus) & (stimulus != NONE)
    if mates.any():
        first = mates.argmax(axis=1)
        beside = np.clip(target, first, first + mates.sum(axis=1))
        target = np.where(mates.any(axis=1), beside, target)
    return target
