"""The swap neighbourhood of one form: what each exchange of one item for another would cost."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.objectives import Levels
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool
from sphinx_testform.assembly.problem import CompiledProblem, FormProblem
from sphinx_testform.assembly.search.parameters import PARAMETERS


@dataclass
class Demands:
    """What one form's selection must meet while the other forms stay as they are.

    The first `shared` rows, and the masks by item, come from the constraints across forms.
    `open` items may join it.
    """

    rows: list[Linear]
    shared: int
    barred: Mask
    wanted: Mask
    open: Mask

    @classmethod
    def of(
        cls,
        problem: CompiledProblem,
        number: int,
        chosen: Mask,
        levels: Levels,
        more: Iterable[Linear] = (),
    ) -> "Demands":
        """Soft constraints keep the violation that they have, if its level is above 0."""
        pool, form, own = problem.pool, problem.forms[number], chosen[number]
        soft = min((level for each, level in levels.items() if each.reads_violations), default=None)

        def in_force(rows: Iterable[Linear], weight: float | None = None) -> Iterable[Linear]:
            for row in rows:
                if not (weight or row.weight) or (soft is not None and soft < TOLERANCE):
                    yield row
                elif soft is not None:
                    slack = row.selection_violation(pool, own)
                    yield replace(row, low=row.low - slack, high=row.high + slack)

        rows: list[Linear] = []
        barred, wanted = np.zeros((2, pool.size), bool)
        held = pool.by_origin(own)[pool.origin] if pool.has_copies else own
        for each in problem.across_forms:
            if number in each.forms and (each.is_hard or soft is not None):
                residual = each.residual(number, chosen)
                rows += in_force(residual.rows, each.weight)
                is_strict = each.is_hard or (soft or 0) < TOLERANCE
                if residual.barred is not None:
                    barred |= residual.barred if is_strict else residual.barred & ~held
                if residual.wanted is not None:
                    wanted |= residual.wanted if is_strict else residual.wanted & held
        shared, open_ = len(rows), form.bundles != NONE
        if has_fixed_sets(problem, form):
            sets = pool.sets_of(own)
            rows += [Linear(pool.sets[each], low=1, name="set") for each in sets]
            open_ &= np.isin(pool.stimulus, [NONE, *sets])
        constraints = (*form.on_selection, *form.implied)
        rows += in_force(row for each in constraints for row in each.linearised(form, own))
        rows += [row for each, level in levels.items() for row in each.rows(level, number, chosen)]
        return cls([*rows, *more], shared, barred, wanted, open_)

    def are_met(self, pool: Pool, own: Mask) -> bool:
        if (self.barred & own).any() or (pool.by_origin(self.wanted) & ~pool.by_origin(own)).any():
            return False
        return not any(row.selection_violation(pool, own) for row in self.rows)

    def candidates(self, form: FormProblem, own: Mask, random: RandomState) -> Mask:
        """The form's items, and a sample of the others that could join it."""
        size, most = form.pool.size, PARAMETERS.candidates
        items = np.flatnonzero(self.open & ~own & (form.bundles == np.arange(size)))
        if len(items) > most:
            # What a minimum needs must not be lost in the sample, however rare it is.
            urgency = random.rand(size) + 0.8 * self.barred - 0.5 * self.wanted
            for row in self.rows:
                if row.amounts is None and row.low > 0:
                    share = min(1.0, 8 * row.low / max(len(row.members), 1))
                    urgency[row.members] -= share * random.rand(len(row.members))
            items = items[np.argpartition(urgency[items], most)[:most]]
        return own | form.pool.mask(items)


def has_fixed_sets(problem: CompiledProblem, form: FormProblem) -> bool:
    """Whether it takes a model to choose the form's sets. Swaps then keep them as they are."""
    reads_sets = not form.has_whole_sets and any(each.reads_sets for each in form.constraints)
    reads_sets |= any(each.reads_sets for each in problem.across_forms)
    return form.has_sets and (reads_sets or bool(form.pool.set_shape.any()))


class Swaps:
    """Its columns are bundles of items, named by their first in `items`, and an empty last one.

    A count costs its weight for each item that it is off by, and a sum for each standard deviation
    of its amounts. Weights grow where the search is stuck (the breakout method).
    """

    def __init__(
        self,
        form: FormProblem,
        own: Mask,
        demands: Demands,
        candidates: Mask,
        item_weights: Floats | None = None,
    ) -> None:
        pool = self.pool = form.pool
        first = np.where(form.bundles == NONE, np.arange(pool.size), form.bundles)
        self.items = np.flatnonzero(pool.mask(first[candidates]))
        self.empty = len(self.items)
        column = np.full(pool.size, NONE)
        column[self.items] = np.arange(self.empty)
        self.column = column[first]
        self.members = np.flatnonzero(self.column != NONE)
        self.size = np.bincount(self.column[self.members], minlength=self.empty + 1)
        self.origin = np.append(pool.origin[self.items], NONE)
        self.is_open = np.append(demands.open[self.items], not form.is_fixed or self.size.max() > 1)
        self.item_weights = np.ones(len(pool.ids)) if item_weights is None else item_weights
        self._tabulate(demands.rows, demands.shared)
        self.inside = np.flatnonzero(own[self.items])
        self.barred, self.wanted = demands.barred[self.members], demands.wanted[self.members]
        self._price()
        self._update()

    def _tabulate(self, rows: Sequence[Linear], shared: int) -> None:
        """Keeps the rows that these columns could violate, those of zeros and ones first."""
        width, lengths = self.empty + 1, [len(row.members) for row in rows]
        column = self.column[np.concatenate([row.members for row in rows])]
        number = np.repeat(np.arange(len(rows)), lengths)
        amounts, ends = np.ones(len(column)), np.cumsum(lengths).tolist()
        for row, end, length in zip(rows, ends, lengths, strict=True):
            if row.amounts is not None:
                amounts[end - length : end] = row.amounts
        column, number, amounts = (part[column != NONE] for part in (column, number, amounts))
        low, high = np.array([(row.low, row.high) for row in rows], float).T
        live = np.bincount(number, amounts.clip(None, 0), len(rows)) < low
        live |= np.bincount(number, amounts.clip(0, None), len(rows)) > high
        cells = (np.cumsum(live) - 1)[number] * width + column
        table = np.bincount(cells[live[number]], amounts[live[number]], live.sum() * width)
        table = table.reshape(-1, width)
        is_count = np.array([row.amounts is None for row in rows])[live]
        is_binary = is_count & (table <= 1).all(axis=1)
        order = np.argsort(~is_binary, kind="stable")
        self.binary, self.kept = int(is_binary.sum()), np.flatnonzero(live)[order]
        self.is_own = self.kept >= shared
        self.other = np.array([getattr(rows[n], "other", NONE) for n in self.kept.tolist()], int)
        self.scale = np.ones(len(table))
        self.scale[~is_count] = np.maximum(table[~is_count].std(axis=1), 1e-3)
        self.scale = self.scale[order]
        self.table = table[order] / self.scale[:, None]
        self.compact = self.table.astype(np.float32)
        self.low, self.high = low[self.kept] / self.scale, high[self.kept] / self.scale
        self.weights = np.ones(len(table))

    def _price(self) -> None:
        weights = self.item_weights[self.pool.origin[self.members]]
        prices = weights * self.barred - weights * self.wanted
        self.price = np.bincount(self.column[self.members], prices, self.empty + 1).astype(
            np.float32
        )

    def _update(self) -> None:
        self.values = self.table[:, self.inside].sum(axis=1)
        self.violations = self._violations(self.values)
        self.violations[self.violations * self.scale < TOLERANCE / 2] = 0
        held = np.zeros(len(self.pool.ids) + 1, bool)
        held[self.origin[self.inside]] = True
        self.is_held = held[self.origin]

    def _violations(self, values: Floats) -> Floats:
        return np.maximum(np.maximum(self.low - values, values - self.high), 0)

    @property
    def _misplaced(self) -> Ints:
        """The origins that it has and must not, or lacks and must have."""
        there = self.is_held[self.column[self.members]]
        return self.pool.origin[self.members[np.where(there, self.barred, self.wanted)]]

    @property
    def is_met(self) -> bool:
        return not self.violations.any() and not len(self._misplaced)

    @property
    def distance(self) -> float:
        """How far it is from its demands, whatever their weights."""
        return float(self.violations.sum()) + len(self._misplaced)

    def row_changes(
        self, leaving: Ints, entering: Ints | None = None, partner: int = NONE
    ) -> Floats:
        """What each swap adds to the weighted violation of the rows, by the two columns."""
        table = self.compact if entering is None else self.compact[:, entering]
        weights = self.weights if partner == NONE else self.weights * (self.other != partner)
        changes = self._binary_changes(leaving, table, weights)
        rest = slice(self.binary, None)
        changes -= np.float32((weights[rest] * self.violations[rest]).sum())
        weights = weights[rest].astype(np.float32)[:, None]
        gains, losses = weights * table[rest], weights * self.compact[rest][:, leaving]
        edges = ((each - self.values)[rest].clip(-1e30, 1e30) for each in (self.low, self.high))
        lows, highs = (weights[:, 0] * each.astype(np.float32) for each in edges)
        reaches = (gains.min(axis=1, initial=0) - losses.max(axis=1, initial=0) < lows) | (
            gains.max(axis=1, initial=0) - losses.min(axis=1, initial=0) > highs
        )
        for row in np.flatnonzero(reaches).tolist():
            change = gains[row] - losses[row, :, None]
            change -= change.clip(lows[row], highs[row])
            changes += np.abs(change, out=change)
        return changes

    def _binary_changes(self, leaving: Ints, entering: Floats, weights: Floats) -> Floats:
        """Whole numbers throughout, so that the matrix product is exact on every machine."""
        rows = slice(self.binary)
        now, weights = self.violations[rows], weights[rows]
        more = (weights * (self._violations(self.values + 1)[rows] - now)).astype(np.float32)
        less = (weights * (self._violations(self.values - 1)[rows] - now)).astype(np.float32)
        live = np.flatnonzero((more != 0) | (less != 0))
        lost = self.compact[live[:, None], leaving].T
        changes = (more[live] - lost * (more + less)[live]) @ entering[live]
        return changes + (lost @ less[live])[:, None]

    def changes(self, leaving: Ints, row_changes: Floats | None = None) -> Floats:
        """What each swap with the pool adds in all. It is infinite where there is no such swap."""
        changes = self.row_changes(leaving) if row_changes is None else row_changes
        changes = changes + np.where(self.is_open, self.price, np.float32(math.inf))
        changes -= self.price[leaving, None]
        if self.pool.has_copies:
            changes[self.is_held & (self.origin != self.origin[leaving, None])] = math.inf
        changes[:, self.inside] = math.inf
        changes[leaving == self.empty, self.empty] = math.inf
        return changes

    def swap(self, leaving: int, entering: int) -> None:
        kept = self.inside[self.inside != leaving]
        self.inside = kept if entering == self.empty else np.append(kept, entering)
        self._update()

    def trade(self, left: int, entered: int, partner: "Swaps") -> None:
        """Completes a swap as a trade. What was asked of each form about the two changes places."""
        partner.swap(entered, left)
        traded = np.isin(self.column[self.members], (left, entered))
        for mine, theirs in ((self.barred, partner.barred), (self.wanted, partner.wanted)):
            mine[traded], theirs[traded] = theirs[traded], mine[traded]
        self._price()

    def raise_weights(self, overlaps: bool = True) -> None:
        """Makes what is violated now weigh more, or all of it but the `overlaps`."""
        self.weights += (self.violations > 0) & (overlaps | (self.other == NONE))
        self.item_weights[misplaced := self._misplaced] += 1
        if (
            max(self.weights.max(initial=0), self.item_weights[misplaced].max(initial=0))
            > PARAMETERS.most_weight
        ):
            self.weights, self.item_weights[:] = (
                np.ceil(self.weights / 2),
                np.ceil(self.item_weights / 2),
            )
            self._price()
        elif len(misplaced):
            self._price()

    @property
    def selection(self) -> Mask:
        inside = np.zeros(self.empty + 1, bool)
        inside[self.inside] = True
        return inside[self.column]
