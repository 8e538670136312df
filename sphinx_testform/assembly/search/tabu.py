"""Tabu search for selections that meet every linear constraint and hold objectives to levels."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.constraints.across_forms import Anchors
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.draft import rounded
from sphinx_testform.assembly.objectives import Levels
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, union
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.swaps import Demands, Swaps, has_fixed_sets

# How a move is made, where it is not a trade with the partner of that number.
_WITH_THE_POOL, _ON_ALL_FORMS = -1, -2


def random_start(
    problem: CompiledProblem, random: RandomState, core: Mask | None = None
) -> Mask | None:
    """Random forms. Where it takes a model to choose sets they have none, if that can be.

    Anchors are taken from `core` first.
    """
    pool, shares = problem.pool, np.zeros((len(problem.forms), problem.pool.size))
    for form, own in zip(problem.forms, shares, strict=True):
        usable = form.allowed & ((pool.stimulus == NONE) | (not has_fixed_sets(problem, form)))
        supply = np.array(pool.sizes(usable))
        if (supply < form.shortest).any():
            return None
        sizes = np.clip(
            supply / len(shares), form.shortest, np.add(form.shortest, form.longest) / 2
        )
        own[usable] = (sizes / supply)[pool.section[usable]]
    eligible = pool.by_origin(union(shares))
    liked = 0 if core is None else pool.by_origin(core)
    anchors = {each: eligible * random.rand(len(eligible)) + liked for each in _anchors(problem)}
    return rounded(problem, shares, anchors, random)


def _anchors(problem: CompiledProblem) -> list[Anchors]:
    return [each for each in problem.across_forms if isinstance(each, Anchors)]


class TabuSearch:
    """Visits each form that violates something in turn, and moves its items.

    A move swaps an item for one of the pool, trades it for one of another form, or replaces an
    anchor on all its forms. `more` has further rows by form. Weights last from visit to visit.
    """

    def __init__(
        self,
        problem: CompiledProblem,
        clock: Clock,
        random: RandomState,
        more: Mapping[int, Sequence[Linear]],
    ) -> None:
        self.problem, self.pool, self.more = problem, problem.pool, more
        self.clock, self.random = clock, random
        self.item_weights = np.ones(len(self.pool.ids))
        self.weights: dict[Any, float] = {}
        self.visits: Counter[int] = Counter()
        self.unmet: set[int] = set()

    def run(self, chosen: Mask, levels: Levels, steps: int, forms: Sequence[int]) -> bool:
        """Changes `chosen` until all is met, or no pass has come nearer for some `steps`."""
        self.chosen, self.levels, self.forms = chosen, levels, forms
        each = min(steps, PARAMETERS.visit_steps // (1 if len(forms) == 1 else PARAMETERS.turns))
        patience = steps * len(forms) ** 0.5
        nearest, idle, quiet = math.inf, 0.0, 0
        while idle < patience:
            distance = 0.0
            for form in forms:
                self.clock.check()
                demands = self._demands(form)
                if not demands.are_met(self.pool, chosen[form]):
                    work, left = self._visit(form, demands, each)
                    idle, distance, quiet = idle + work, distance + left, 0
                elif (quiet := quiet + 1) == len(forms):
                    return True
            if distance < 0.9 * nearest:
                nearest, idle = distance, 0
        return False

    def _demands(self, form: int) -> Demands:
        return Demands.of(self.problem, form, self.chosen, self.levels, self.more.get(form, ()))

    def _visit(self, form: int, demands: Demands, steps: int) -> tuple[float, float]:
        """Returns the work, in steps of one form, and how far the forms in it are left from met."""
        chosen, forms = self.chosen, self.problem.forms
        group = self._anchor_group(form)
        others = self._partners(form, demands, group)
        candidates = demands.candidates(forms[form], chosen[form], self.random)
        candidates |= chosen[others].any(axis=0)
        party, keys = {}, {}
        for number in (form, *others):
            own = demands if number == form else self._demands(number)
            party[number] = Swaps(forms[number], chosen[number], own, candidates, self.item_weights)
            keys[number] = _keys(number, own.rows, party[number].kept)
            party[number].weights[:] = [self.weights.get(key, 1) for key in keys[number]]
        visit = _Visit(self, party, group)
        taken = visit.run(min(steps, PARAMETERS.trade_steps) if others and not group else steps)
        for number, swaps in party.items():
            self.weights.update(zip(keys[number], swaps.weights.tolist(), strict=True))
            (self.unmet.discard if swaps.is_met else self.unmet.add)(number)
        self.visits[form] += 1
        return taken * (1 + len(others) / 2), 1 + sum(swaps.distance for swaps in party.values())

    def _anchor_group(self, form: int) -> Anchors | None:
        free = set(self.forms)
        groups = [a for a in _anchors(self.problem) if form in a.forms and free.issuperset(a.forms)]
        return groups[self.random.randint(len(groups))] if groups else None

    def _partners(self, form: int, demands: Demands, group: Anchors | None) -> list[int]:
        """Trades cost time, so a form with items to choose from first tries without."""
        own = self.chosen[form]
        has_choice = (demands.open & ~demands.barred & ~own).sum() > own.sum()
        if not (group or demands.barred.any()) or (has_choice and not (group or self.visits[form])):
            return []
        mates = group.forms if group else ()
        others = [n for n in self.random.permutation(self.forms).tolist() if n != form]
        # One that is in need too may gain from the same trade.
        needy = next((other for other in others if other in self.unmet), None)
        others.sort(key=lambda other: (other not in mates, other != needy))
        bundles = self.problem.forms[form].bundles
        alike = (n for n in others if _bundled_alike(bundles, self.problem.forms[n].bundles))
        return [other for other, _ in zip(alike, range(PARAMETERS.partners), strict=False)]


def _bundled_alike(one: Ints, other: Ints) -> bool:
    own = np.arange(len(one))
    return bool((np.where(one == NONE, own, one) == np.where(other == NONE, own, other)).all())


def _keys(form: int, rows: Sequence[Linear], kept: Ints) -> list[Any]:
    """What tells these rows from all others, at this visit and the next."""
    seen: Counter[str] = Counter()
    keys = []
    for row in rows:
        seen[row.name] += 1
        keys.append((form, row.name, seen[row.name]))
    return [keys[number] for number in kept.tolist()]


class _Visit:
    """An item that has left the form stays out for some steps, and a new one stays in."""

    def __init__(self, search: TabuSearch, party: dict[int, Swaps], group: Anchors | None) -> None:
        self.search, self.party, self.group, self.random = search, party, group, search.random
        (self.form, self.swaps), *partners = party.items()
        self.partners = dict(partners)
        self.tabu_until = np.zeros(self.swaps.empty + 1, int)
        self._note_anchors()

    def _note_anchors(self) -> None:
        """By column: the anchors, those that this visit may replace, and what may replace them."""
        chosen, items = self.search.chosen, self.swaps.items
        self.is_anchor, self.is_replaceable, self.is_spare = np.zeros((3, len(items) + 1), bool)
        for each in _anchors(self.search.problem):
            self.is_anchor[:-1] |= (each.common(chosen) & chosen[list(self.party)].any(axis=0))[
                items
            ]
        if (group := self.group) is not None:
            forms = (self.search.problem.forms[number] for number in group.forms)
            able = group.members & np.all([form.allowed for form in forms], axis=0)
            used = self.search.pool.by_origin(union(chosen[group.forms]))[self.search.pool.origin]
            self.is_replaceable[:-1] = (group.members & chosen[group.forms].all(axis=0))[items]
            self.is_spare[:-1] = (able & ~used)[items]

    def run(self, steps: int) -> int:
        swaps = self.swaps
        for step in range(1, steps + 1):
            self.search.clock.check()
            leaving = self._leaving()
            changes, how = self._moves(leaving)
            least = changes.min(initial=math.inf)
            # A move that ends every violation is taken even if it is tabu.
            if (
                least + (swaps.weights * swaps.violations).sum() > 1e-5
                or len(self.search.forms) > 1
            ):
                changes[:, self.tabu_until > step] = math.inf
                changes[self.tabu_until[leaving] > step] = math.inf
                least = changes.min(initial=math.inf)
            # Only the other forms can end a violation that is all theirs.
            gives_way = len(self.search.forms) > 1 and not swaps.violations[swaps.is_own].any()
            if least > -1e-6:
                for each in self.party.values():
                    each.raise_weights(
                        not self.partners or self.random.rand() < PARAMETERS.overlap_chance
                    )
            if least < (1e-6 if gives_way else math.inf):
                ties = np.flatnonzero(changes == least)
                place, entering = divmod(
                    int(ties[self.random.randint(len(ties))]), changes.shape[1]
                )
                self._move(int(leaving[place]), entering, int(how[place, entering]), step)
                # The rows on overlap no longer say what the other form has.
                if how[place, entering] >= 0 and (swaps.other != NONE).any():
                    break
            if swaps.is_met or (gives_way and least > -1e-6):
                break
        self._store()
        return step

    def _leaving(self) -> Ints:
        swaps = self.swaps
        leaving = swaps.inside
        if len(leaving) > PARAMETERS.leaving:
            urgency = self.random.rand(len(leaving)) - (swaps.price[leaving] > 0)
            leaving = leaving[np.argsort(urgency)[: PARAMETERS.leaving]]
        return np.append(leaving, swaps.empty) if swaps.is_open[-1] else leaving

    def _moves(self, leaving: Ints) -> tuple[Floats, Ints]:
        """By the column that leaves and the one that enters: the best change, and its kind."""
        swaps = self.swaps
        rows = swaps.row_changes(leaving)
        changes, how = swaps.changes(leaving, rows), np.full(rows.shape, _WITH_THE_POOL, np.int16)
        changes[self.is_anchor[leaving]] = math.inf

        def weigh(mine: Ints, entering: Ints, added: Floats, way: int) -> None:
            cells = np.ix_(mine, entering)
            joint = rows[cells] + added
            joint[(leaving[mine] == swaps.empty)[:, None] & (entering == swaps.empty)] = math.inf
            how[cells] = np.where(joint <= changes[cells], way, how[cells])
            changes[cells] = np.minimum(joint, changes[cells])

        for number, partner in self.partners.items():
            mine = np.flatnonzero((partner.is_open & ~partner.is_held & ~self.is_anchor)[leaving])
            theirs = np.append(partner.inside, swaps.empty)
            theirs = theirs[(swaps.is_open & ~swaps.is_held & ~self.is_anchor)[theirs]]
            added = partner.row_changes(theirs, leaving[mine], self.form).T
            if number in swaps.other:
                added += (
                    swaps.row_changes(leaving[mine], theirs, number) - rows[np.ix_(mine, theirs)]
                )
            weigh(mine, theirs, added, number)
        if self.group and len(mine := np.flatnonzero(self.is_replaceable[leaving])):
            spare = np.flatnonzero(self.is_spare & swaps.is_open & (swaps.price <= 0))
            mates = [each for number, each in self.partners.items() if number in self.group.forms]
            added = np.where(swaps.size[leaving[mine], None] == swaps.size[spare], 0, math.inf)
            for mate in mates:
                added += (
                    mate.row_changes(leaving[mine], spare)
                    * (len(self.group.forms) - 1)
                    / len(mates)
                )
            weigh(mine, spare, added, _ON_ALL_FORMS)
        return changes, how

    def _move(self, leaving: int, entering: int, how: int, step: int) -> None:
        swaps, random = self.swaps, self.random
        self.tabu_until[leaving] = (
            step + 2 + random.randint(max(1, min(8, swaps.empty - len(swaps.inside))))
        )
        self.tabu_until[entering] = step + 1 + random.randint(max(1, min(4, len(swaps.inside))))
        self.tabu_until[swaps.empty] = 0
        swaps.swap(leaving, entering)
        if how == _WITH_THE_POOL:
            return
        if how != _ON_ALL_FORMS:
            swaps.trade(leaving, entering, self.partners[how])
            return
        assert self.group is not None
        for number in self.group.forms:
            if number in self.partners:
                self.partners[number].swap(leaving, entering)
            self.search.chosen[number, swaps.column == leaving] = False
            self.search.chosen[number, swaps.column == entering] = True
        self._store()
        self._note_anchors()

    def _store(self) -> None:
        for number, swaps in self.party.items():
            self.search.chosen[number] = swaps.selection
