"""The constraints and aims that read order and pages, as rows over ranks."""

import math
from functools import singledispatch

import numpy as np

from sphinx_testform.assembly.aims import Inversions, Moves
from sphinx_testform.assembly.mip.program import Expression, total
from sphinx_testform.assembly.mip.reference import RankedForm
from sphinx_testform.assembly.pool import NONE, Ints, distinct
from sphinx_testform.assembly.primitives import (
    Constraint,
    Gap,
    PageTally,
    Run,
    Sorted,
    Tally,
    Together,
)


@singledispatch
def constrain(each: Constraint, ranked: RankedForm) -> None:
    raise NotImplementedError(type(each))


def _places(each: Constraint, ranked: RankedForm) -> list[int]:
    return each.places(len(ranked.ranks)).tolist()


@constrain.register
def _tally(tally: Tally, ranked: RankedForm) -> None:
    pool, places = ranked.pool, _places(tally, ranked)
    amounts = tally.spread(pool)

    def any_there(items: Ints) -> Expression:
        return ranked.program.any_of([ranked.at(r, pool.mask(items)) for r in places])

    if tally.per_set:
        stimuli = pool.stimuli_of(tally.members[ranked.form.plan.allowed[tally.members]])
        value = sum(float(amounts[pool.sets[s][0]]) * any_there(pool.sets[s]) for s in stimuli)
    else:
        value = sum(ranked.at(r, amounts) for r in places)
    applies = None if tally.when is None else any_there(tally.when)
    ranked.form.bound(value, tally.low, tally.high, tally.weight, applies)


@constrain.register
def _run(run: Run, ranked: RankedForm) -> None:
    places = set(_places(run, ranked))
    windows = [range(r, r + run.most + 1) for r in sorted(places)]
    groups = run.groups[ranked.form.items]
    for group in distinct(groups[groups != NONE]):
        if (groups == group).sum() > run.most:
            there = {r: ranked.at(r, run.groups == group) for r in places}
            for window in filter(places.issuperset, windows):
                ranked.form.bound(sum(there[r] for r in window), -math.inf, run.most, run.weight)


@constrain.register
def _gap(gap: Gap, ranked: RankedForm) -> None:
    there = {r: ranked.at(r, ranked.pool.mask(gap.members)) for r in _places(gap, ranked)}
    for r, member in there.items():
        near = [there[earlier] for earlier in there if r - gap.distance < earlier < r]
        miss = ranked.form.miss(gap.weight)
        for before in [sum(near)] if gap.is_hard else near:
            ranked.program.add(before + member - miss, high=1)


@constrain.register
def _sorted(rule: Sorted, ranked: RankedForm) -> None:
    """`passed` is 1 where the latest ranked item so far is at or past a level."""
    program, places = ranked.program, _places(rule, ranked)
    ranks = rule.ranks[ranked.form.items]
    misses = [ranked.form.miss(rule.weight) for _ in places]
    for level in distinct(ranks[ranks != NONE])[1:]:
        passed = program.block("passed", len(places))
        for r, miss, before, now in zip(places, misses, [0, *passed], passed, strict=False):
            below = ranked.at(r, (rule.ranks != NONE) & (rule.ranks < level))
            program.at_most(ranked.at(r, rule.ranks >= level), now)
            if rule.is_hard:
                program.at_most(before, now)
                program.add(now + below, high=1)
            else:
                program.at_most(before - below, now)
                program.add(before + below - miss, high=1)


@constrain.register
def _page_tally(tally: PageTally, ranked: RankedForm) -> None:
    ranked.page_tally(tally)


@constrain.register
def _together(together: Together, ranked: RankedForm) -> None:
    stimuli = sorted(set(together.stimuli.tolist()) & set(ranked.opens))
    for group in [stimuli] if together.is_hard else [[stimulus] for stimulus in stimuli]:
        ranked.together(
            group, together.pages * ranked.pool.columns, ranked.form.miss(together.weight)
        )


def inversions(aim: Inversions, ranked: RankedForm) -> Expression:
    program, length = ranked.program, len(ranked.ranks)
    pairs = [(first, second) for second in range(length) for first in range(second)]
    wrong = program.block("wrong", len(pairs))
    for level in distinct(aim.ranks[ranked.form.items])[1:]:
        past = program.block("past", length)
        for r in ranked.ranks:
            program.equal(past[r], ranked.at(r, aim.ranks >= level))
        for (first, second), pair in zip(pairs, wrong, strict=True):
            program.add(total([past[first], past[second], pair], [1, -1, -1]), high=0)
    return total(wrong)


def moves(aim: Moves, ranked: RankedForm) -> Expression:
    before, items = aim.before[ranked.form.plan.number], np.arange(ranked.pool.size)
    return len(before) - sum(ranked.at(r, items == item) for r, item in enumerate(before))
