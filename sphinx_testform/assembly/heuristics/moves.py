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


def reorderings(
    order: Ints, edges: list[Ints], levels: Ints | None, number: int, random: RandomState
) -> Ints:
    """Swaps and shifts of items, and of the stretches between each kind of `edges`.

    An order that is sorted by `levels` stays so.
    """
    length = len(order)
    ranks = None if levels is None or (np.diff(levels[order]) < 0).any() else levels[order]
    one, other = random.randint(length, size=(2, number))
    near = np.clip(one + random.randint(-5, 6, size=number), 0, length - 1)
    other = np.where(np.arange(number) % 3 == 0, near, other)
    if ranks is not None:
        first, end = (np.searchsorted(ranks, ranks[one], side) for side in ("left", "right"))
        other = first + (other - first) % (end - first)
    differ = one != other
    one, other = one[differ], other[differ]
    split = len(one) * 2 // 3
    low, high = np.minimum(one, other)[:split], np.maximum(one, other)[:split]
    cuts = [np.stack([low, low + 1, high, high + 1], 1), _shift_cuts(one[split:], other[split:])]
    for places in edges:
        count = min(number // 4, len(places) ** 3)
        cuts.append(np.sort(places[random.randint(len(places), size=(count, 4))], axis=1))
    places = exchanges(np.concatenate(cuts), length)
    return order[places if ranks is None else places[(ranks[places] == ranks).all(axis=1)]]


def set_edges(pool: Pool, order: Ints) -> Ints:
    """The places at which an order can be cut without parting a set."""
    starts = pool.opens_set(order) | (pool.stimulus[order] == NONE)
    return np.append(np.flatnonzero(starts), len(order))


def landing_places(
    pool: Pool, order: Ints, places: Ints, entering: Ints, ranks: Ints | None, random: RandomState
) -> Ints:
    """Where each item goes that enters for the one at its place: with its set, and in rank."""
    length = len(order)
    anywhere = random.randint(length, size=len(places))
    target = np.where(random.random_sample(len(places)) < 0.6, places, anywhere)
    rest = order[np.arange(length - 1) + (np.arange(length - 1) >= places[:, None])]
    if ranks is not None:
        rank = ranks[entering][:, None]
        target = np.clip(target, (ranks[rest] < rank).sum(1), (ranks[rest] <= rank).sum(1))
    stimulus = pool.stimulus[entering][:, None]
    mates = (pool.stimulus[rest] == stimulus) & (stimulus != NONE)
    if mates.any():
        first = mates.argmax(axis=1)
        beside = np.clip(target, first, first + mates.sum(axis=1))
        target = np.where(mates.any(axis=1), beside, target)
    return target
