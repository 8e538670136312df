"""Constraints on the order of a form's items."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, distinct, groups_of
from sphinx_testform.assembly.solution import Batch

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.positional import PositionalModel
    from sphinx_testform.assembly.problem import FormProblem

# Where members are rarer than this part of what a stretch can hold, a row would only slow things.
_CROWDED = 0.7


@dataclass(frozen=True, eq=False)
class RunLimit(Constraint):
    """No more than `most` neighbours are of one group. `groups` is by item, or `NONE`."""

    groups: Ints
    most: int

    def violation(self, batch: Batch) -> Floats:
        groups = self.groups[self.seen(batch, batch.order)]
        length, most = groups.shape[1], self.most
        if length <= most:
            return np.zeros(len(groups))
        beyond = groups[:, most:] != NONE
        if self.positions is not None:
            number = self.places(batch.sizes).number
            beyond &= number[most:] - number[:-most] == most
        for back in range(1, most + 1):
            beyond &= groups[:, most:] == groups[:, most - back : length - back]
        return beyond.sum(axis=1)

    def formulate(self, model: "PositionalModel") -> None:
        at, number = self.places(model.form.longest)
        starts = [
            n
            for n in range(len(at) - self.most)
            if np.ptp(number[n:][: self.most + 1]) == self.most
        ]
        groups = self.groups[model.items]
        for group in distinct(groups[groups != NONE]):
            if (groups == group).sum() > self.most:
                there = [model.at(r, self.groups == group) for r in at]
                for start in starts:
                    model.require(self, sum(there[start:][: self.most + 1]), -math.inf, self.most)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.groups]

    def implied(self, form: "FormProblem") -> Iterator[Linear]:
        for members in groups_of(np.where(form.allowed, self.groups, NONE)):
            yield from _crowding(form, self, members, self.most, self.most + 1)


@dataclass(frozen=True, eq=False)
class Spacing(Constraint):
    """Members stand at least `distance` positions apart."""

    members: Ints
    distance: int

    def violation(self, batch: Batch) -> Floats:
        there = batch.pool.mask(self.members)[self.seen(batch, batch.order)]
        number = self.places(batch.sizes).number
        latest = np.maximum.accumulate(np.where(there, number, -self.distance), axis=1)
        return (there[:, 1:] & (number[1:] - latest[:, :-1] < self.distance)).sum(axis=1)

    def formulate(self, model: "PositionalModel") -> None:
        members = model.pool.mask(self.members)
        places = zip(*self.places(model.form.longest), strict=True)
        there = {number: model.at(r, members) for r, number in places}
        for number, member in there.items():
            near = [there[n] for n in there if number - self.distance < n < number]
            slack = model.slack(self)
            for before in [sum(near)] if self.is_hard else near:
                model.add(self.name, before + member - slack <= 1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [pool.mask(self.members)]

    def implied(self, form: "FormProblem") -> Iterator[Linear]:
        if self.distance > 1:
            members = self.members[form.allowed[self.members]]
            yield from _crowding(form, self, members, 1, self.distance)


@dataclass(frozen=True, eq=False)
class Sorted(Constraint):
    """Ranks never step back, or not `within_sets`. An item of rank `NONE` may stand anywhere."""

    ranks: Ints
    within_sets: bool = False

    def violation(self, batch: Batch) -> Floats:
        order = before = self.seen(batch, batch.order)
        ranked = self.ranks[order] != NONE
        if not ranked.all():
            latest = np.maximum.accumulate(ranked * np.arange(order.shape[1]), axis=1)
            before = np.take_along_axis(order, latest, axis=1)
        back = ranked[:, 1:] & (self.ranks[order[:, 1:]] < self.ranks[before[:, :-1]])
        if self.within_sets:
            back &= batch.pool.stimulus[order[:, 1:]] == batch.pool.stimulus[before[:, :-1]]
        return back.sum(axis=1)

    def formulate(self, model: "PositionalModel") -> None:
        """`passed` is 1 where the latest ranked item so far is at or past a level."""
        places, pool = self.places(model.form.longest).at.tolist(), model.pool
        slacks = [model.slack(self) for _ in places]
        for ranks in (
            [np.where(pool.stimulus == n, self.ranks, NONE) for n in pool.sets_of(model.items)]
            if self.within_sets
            else [self.ranks]
        ):
            for level in distinct(ranks[model.items][ranks[model.items] != NONE])[1:]:
                passed = model.variables(f"{self.name}_passed", len(places))
                for r, slack, before, now in zip(
                    places, slacks, [0, *passed], passed, strict=False
                ):
                    below = model.at(r, (ranks != NONE) & (ranks < level))
                    model.add(self.name, model.at(r, ranks >= level) <= now)
                    if self.is_hard:
                        model.add(self.name, before <= now, now + below <= 1)
                    else:
                        model.add(self.name, before - below <= now, before + below - slack <= 1)

    def traits(self, pool: Pool) -> list[Floats]:
        return [self.ranks]

    def full_sort(self, form: "FormProblem") -> Ints | None:
        if self.within_sets or self.positions is not None:
            return None
        return None if NONE in self.ranks[form.allowed & self.scope(form.pool)] else self.ranks

    def implied(self, form: "FormProblem") -> Iterator[Linear]:
        if self.is_hard and form.is_fixed and self.full_sort(form) is not None:
            items = form.allowed & self.scope(form.pool)
            seats = form.seats[self.places(form.longest).at]
            for ranks, ordered in ((self.ranks, seats), (-self.ranks, seats[::-1])):
                rows = (*_room_ahead(items, ranks, ordered), *_enough_ahead(items, ranks, ordered))
                yield from (replace(row, name=self.name) for row in rows)


def _room_ahead(items: Mask, ranks: Ints, seats: Mask) -> Iterator[Linear]:
    """What sorts before everything that may stand at a position must fit in front of it."""
    room: dict[int, int] = {}
    for position, own in enumerate(seats):
        if own.any():
            room.setdefault(int(ranks[own].min()), position)
    for rank, most in room.items():
        yield Linear(np.flatnonzero(items & (ranks < rank)), high=most)


def _enough_ahead(items: Mask, ranks: Ints, seats: Mask) -> Iterator[Linear]:
    """An item that may not stand in the first positions needs enough others that sort before it."""
    barred = items & ~seats[0]
    levels = distinct(ranks[barred])
    if 0 < len(levels) <= len(seats):
        positions = int(np.append(seats[:, barred].any(axis=1), True).argmax())
        for level in levels:
            ahead = np.flatnonzero(items & ~barred & (ranks <= level))
            yield Precedence(ahead, low=positions, when=np.flatnonzero(barred & (ranks == level)))


@dataclass(frozen=True, eq=False)
class Precedence(Linear):
    """Enough members are there, or none of the `when` items, which are others and no set."""

    @property
    def reads_sets(self) -> bool:
        return False

    def linearised(self, form: "FormProblem", own: Mask) -> Iterator[Linear]:
        assert self.when is not None
        is_met = own[self.members].sum() >= self.low
        yield self if is_met else Linear(self.when, high=0, name=self.name)


def _crowding(
    form: "FormProblem", source: Constraint, members: Ints, most: int, span: int
) -> Iterator[Linear]:
    """No `span` neighbours hold more than `most` members."""
    if len(members) <= most:
        return
    taken: list[int] = []
    watched = source.places(form.longest).number.tolist()
    for position in watched:  # Each is put as early as it can go.
        if len(taken) < most or position - taken[-most] >= span:
            taken.append(position)
    room = source.room(form.longest) - len(watched) + len(taken)
    yield Linear(members, high=room, name=source.name, weight=source.weight)
    if not source.is_hard or source.positions is not None:
        return
    marked = form.pool.mask(members)
    for stretch in _stretches(form, source, marked):
        own = marked[stretch]
        # Among items that stand together, only the others can part the marked ones.
        if own.all():
            yield Linear(stretch, high=most, when=stretch, name=source.name)
        elif own.sum() > most and own.mean() >= _CROWDED * most / span:
            amounts = np.where(own, span - most, -most).astype(float)
            high = most * (span - most)
            yield Linear(stretch, high=high, amounts=amounts, when=stretch, name=source.name)


def _stretches(form: "FormProblem", source: Constraint, marked: Mask) -> Iterator[Ints]:
    """Groups of items that nothing else can stand between, with marked ones among them."""
    pool = form.pool
    for number in pool.sets_of(marked):
        yield pool.sets[number][form.allowed[pool.sets[number]]]
    sorts = [(each.scope(pool), ranks) for each, ranks in form.sorts]
    sorts += [(source.scope(pool), pool.section)] * (len(pool.sections) > 1)
    for scope, ranks in sorts:
        items = form.allowed & scope
        if (items & ~source.scope(pool)).any() or _has_gaps(pool, items, source):
            continue
        mixed = np.bincount(ranks[items & ~marked], minlength=ranks.max() + 1) > 0
        stretch = (2 * np.cumsum(mixed) - mixed)[ranks]
        groups = groups_of(np.where(items, stretch, NONE))
        yield from (group for group in groups if marked[group].sum() > 1)


def _has_gaps(pool: Pool, items: Mask, source: Constraint) -> bool:
    """Whether the source sees other sections between those of these items."""
    own = distinct(pool.section[items]).tolist()
    seen = source.sections or range(len(pool.sections))
    return any(own[0] < n < own[-1] and n not in own for n in seen) if own else False
