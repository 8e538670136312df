"""The few kinds of objective that every goal compiles to. Each is minimised."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.base import TOLERANCE
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.flow import page_excess, page_rows
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, distinct
from sphinx_testform.assembly.problem import CompiledProblem, FormProblem
from sphinx_testform.assembly.solution import Batch, Layout

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.model import AssemblyModel
    from sphinx_testform.assembly.mip.positional import PositionalModel

# The highest value that each objective may take.
Levels = Mapping["Objective", float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Objective(ABC):
    """Its value is a part that the selection decides, plus a part for each form's order.

    No value is below `least`, and none is better than `good_enough`. Users see `scale` times the
    value, so a negative scale maximises.
    """

    name: str
    least: float = 0.0
    good_enough: float = -math.inf
    is_integer: bool = True
    scale: float = 1

    reads_selection: ClassVar[bool] = False
    reads_pages: ClassVar[bool] = False
    # Whether soft constraints count, and so belong in models.
    reads_violations: ClassVar[bool] = False
    # A plain sum: its reduced costs can fix variables, and a solver settles it sooner than swaps.
    is_linear: ClassVar[bool] = False
    # The worst over forms, rather than their sum.
    is_minimax: ClassVar[bool] = False
    # Whether local search should turn a page rather than part a stimulus from its first item.
    keeps_stimuli: ClassVar[bool] = False

    @abstractmethod
    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        """Adds rows that keep the variable `value` at or above it. A master may say less."""

    def of_selection(self, problem: CompiledProblem, chosen: Mask) -> float:
        return 0.0

    def reads_order(self, form: FormProblem) -> bool:
        return False

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        """Asked only if it reads that form's order."""
        raise NotImplementedError

    def traits(self, form: FormProblem) -> list[Floats]:
        """All that `of_order` reads of an item."""
        return []

    def rows(self, level: float, form: int, chosen: Mask) -> Iterator[Linear]:
        """What one form must meet for the value to be at most `level`, the others unchanged."""
        return iter(())

    # What follows only speeds up the search, and may be left as it is.

    def by_form(self, problem: CompiledProblem, chosen: Mask) -> Floats:
        """The selection's value as each form could change it."""
        return np.full(len(chosen), self.of_selection(problem, chosen))

    def of_own(self, form: FormProblem, own: Mask) -> float:
        """What one form's selection adds to a sum over forms."""
        return 0.0

    def excess(self, form: FormProblem, batch: Batch, limit: float) -> Floats:
        """How far each order is from keeping the form's part within a limit."""
        over = self.of_order(form, batch) - limit
        return np.where(over > TOLERANCE, over, 0.0)

    def order_rows(self, form: FormProblem, own: Mask) -> Iterator[Linear]:
        """What a selection must meet for some order of it to keep within the form's budget."""
        return iter(())

    def start(self, form: FormProblem) -> Ints | None:
        """An order, by origin, that a search had best set out from."""
        return None

    def ideal_ranks(self, form: FormProblem) -> Ints | None:
        return None

    def model_size(self, form: FormProblem) -> int:
        """About how many rows it adds to a positional model."""
        return 0

    def bounds(self, model: "AssemblyModel", level: float) -> Iterator[tuple[Any, float, float]]:
        """Variables of a model, with the bounds that a level gives them."""
        return iter(())

    @property
    def is_discrete(self) -> bool:
        """Whether its values lie in steps, so that a bound may well be reached exactly."""
        return self.is_integer

    def of_layout(self, form: FormProblem, layout: Layout) -> float:
        return float(self.of_order(form, layout.batch)[0]) if self.reads_order(form) else 0.0

    def of_form(self, form: FormProblem, layout: Layout) -> float:
        return self.of_own(form, form.pool.mask(layout.order)) + self.of_layout(form, layout)

    def better_than(self, value: float) -> float:
        """The highest value that counts as an improvement."""
        return value - (1 if self.is_integer else 2e-6 + 2e-7 * abs(value))

    def rounded_up(self, bound: float) -> float:
        if self.is_integer and math.isfinite(bound):
            return math.ceil(bound - 1e-5 - 1e-7 * abs(bound))
        return bound


@dataclass(frozen=True, eq=False)
class Feasibility(Objective):
    """Any form will do."""

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        pass


ANY_FORM = Feasibility(name="any form")


@dataclass(frozen=True, eq=False)
class Pages(Objective):
    reads_pages = is_linear = True

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        model.add(self.name, sum(each.copies * each.pages for each in model.selections) <= value)

    def reads_order(self, form: FormProblem) -> bool:
        return True

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        return batch.pages

    def excess(self, form: FormProblem, batch: Batch, limit: float) -> Floats:
        return page_excess(form, batch) * (batch.pages > max(limit, 1) + TOLERANCE)

    def order_rows(self, form: FormProblem, own: Mask) -> Iterator[Linear]:
        return page_rows(form, own, form.budget)


@dataclass(frozen=True, eq=False)
class StrandedStimuli(Objective):
    """Stimuli that start on an earlier page than their first item, though one page holds both."""

    keeps_stimuli = True

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        raise NotImplementedError("only local search works on it")

    def reads_order(self, form: FormProblem) -> bool:
        return True

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        pool, order = form.pool, batch.order
        lines = (
            pool.shape_lines[pool.set_shape[pool.stimulus[order]]]
            + pool.pieces[0][pool.shape[order]]
        )
        room = np.array([pool.page_lines(n) for n in range(len(pool.sections))])[
            pool.section[order]
        ]
        return ((batch.opening != batch.page) & (lines <= room)).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Total(Objective):
    """A sum over the chosen items. `amounts` are by form and item."""

    amounts: Floats

    reads_selection = is_linear = True

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        parts = (
            each.sum(each.items, each.copies * self.amounts[each.form.number, each.items])
            for each in model.selections
        )
        model.add(self.name, sum(parts) <= value)

    def of_selection(self, problem: CompiledProblem, chosen: Mask) -> float:
        return float(self.amounts[chosen].sum())

    def of_own(self, form: FormProblem, own: Mask) -> float:
        return float(self.amounts[form.number, own].sum())

    def rows(self, level: float, form: int, chosen: Mask) -> Iterator[Linear]:
        own = self.amounts[form]
        others = self.amounts[chosen].sum() - own[chosen[form]].sum()
        members = np.flatnonzero(own)
        yield Linear(members, high=level - others, amounts=own[members], name=self.name)


class Point(NamedTuple):
    """A sum of `amounts`, by item, and its target. The sum is a multiple of `step`, unless 0."""

    amounts: Floats
    target: float
    step: float = 0.0


@dataclass(frozen=True, eq=False)
class Minimax(Objective):
    """The most by which a point falls short of its target or, if `both_ways`, passes it.

    `points` are by form.
    """

    points: Mapping[int, tuple[Point, ...]]
    both_ways: bool

    reads_selection = is_minimax = True

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        for each in model.selections:
            points = self.points.get(each.form.number, ())
            sums = each.variables(f"{self.name}_reached", len(points), -math.inf, math.inf)
            for point, reached in zip(points, sums, strict=True):
                each.add(self.name, each.sum(each.items, point.amounts[each.items]) == reached)
                each.add(f"{self.name}_deviation", reached + value >= point.target)
                if self.both_ways:
                    each.add(f"{self.name}_deviation", reached - value <= point.target)
            model.auxiliary[self, each] = sums

    def bounds(self, model: "AssemblyModel", level: float) -> Iterator[tuple[Any, float, float]]:
        for each in model.selections:
            points = self.points.get(each.form.number, ())
            for point, reached in zip(points, model.auxiliary[self, each], strict=True):
                if point.step:
                    yield reached, *self._band(point, level)

    def _band(self, point: Point, level: float) -> tuple[float, float]:
        low, high = point.target - level, point.target + level if self.both_ways else math.inf
        if step := point.step:
            return step * np.ceil((low - 1e-7) / step), step * np.floor((high + 1e-7) / step)
        return low, high

    @cached_property
    def _steps(self) -> set[tuple[float, float]]:
        return {(point.step, point.target) for own in self.points.values() for point in own}

    @property
    def is_discrete(self) -> bool:
        return all(step for step, _ in self._steps)

    def rounded_up(self, bound: float) -> float:
        """To the least deviation that sums of whole steps can have."""
        if not (self.is_discrete and math.isfinite(bound)):
            return bound
        sides = (
            (step, side * target)
            for step, target in self._steps
            for side in (1, -1)[: 1 + self.both_ways]
        )
        return min(
            target - step * math.floor((target - bound + 1e-6) / step) for step, target in sides
        )

    def by_form(self, problem: CompiledProblem, chosen: Mask) -> Floats:
        worst = np.full(len(chosen), -math.inf)
        for form, points in self.points.items():
            items = np.flatnonzero(chosen[form])
            short = [point.target - point.amounts[items].sum() for point in points]
            worst[form] = max(map(abs, short) if self.both_ways else short)
        return worst

    def of_selection(self, problem: CompiledProblem, chosen: Mask) -> float:
        return float(self.by_form(problem, chosen).max())

    def rows(self, level: float, form: int, chosen: Mask) -> Iterator[Linear]:
        for point in self.points.get(form, ()):
            low, high = self._band(point, level)
            yield Linear(self._everything, low, high, point.amounts, name=self.name)

    @cached_property
    def _everything(self) -> Ints:
        return np.arange(len(next(iter(self.points.values()))[0].amounts))


@dataclass(frozen=True, eq=False)
class Violations(Objective):
    """The weighted violations of the soft constraints."""

    reads_selection = reads_violations = True

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        own = sum(each.copies * penalty for each in model.selections for penalty in each.penalties)
        model.add(self.name, own + sum(model.penalties) <= value)

    def of_selection(self, problem: CompiledProblem, chosen: Mask) -> float:
        total = sum(c.weight * c.violation(chosen) for c in problem.across_forms if c.weight)
        return float(total + sum(map(self.of_own, problem.forms, chosen)))

    def of_own(self, form: FormProblem, own: Mask) -> float:
        return sum(
            c.weight * c.selection_violation(form.pool, own) for c in form.on_selection if c.weight
        )

    def reads_order(self, form: FormProblem) -> bool:
        return any(each.weight for each in form.on_order)

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        parts = (each.weight * each.violation(batch) for each in form.on_order if each.weight)
        return sum(parts, np.zeros(len(batch.order)))


@dataclass(frozen=True, eq=False)
class Inversions(Objective):
    """Pairs of items that stand the wrong way round, on these forms.

    Only pairs of one of the `groups`, which are by item, count.
    """

    ranks: Ints
    groups: Ints
    forms: list[int]

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        parts = (self._pairs(each) for each in model.positional if self.reads_order(each.form))
        model.add(self.name, sum(parts) <= value)

    def _pairs(self, model: "PositionalModel") -> Any:
        pairs = list(combinations(model.positions, 2))
        wrong = model.variables(f"{self.name}_wrong", len(pairs))
        groups = self.groups[model.items]
        for group in distinct(groups[groups != NONE]):
            own = self.groups == group
            for level in distinct(self.ranks[model.items][groups == group])[1:]:
                past = model.defined(f"{self.name}_past", own & (self.ranks >= level))
                below = model.defined(f"{self.name}_below", own & (self.ranks < level))
                for (first, second), pair in zip(pairs, wrong, strict=True):
                    model.add(self.name, past[first] + below[second] - pair <= 1)
        return sum(wrong)

    def reads_order(self, form: FormProblem) -> bool:
        return form.number in self.forms

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        ranks, groups = (each[batch.order.T].astype(np.int32) for each in (self.ranks, self.groups))
        ranks[groups == NONE] = 0
        is_grouped = bool((groups != groups[0, 0]).any())
        behind = np.zeros(ranks.shape, np.int16)
        for position in range(1, len(ranks)):
            wrong = ranks[:position] > ranks[position]
            behind[:position] += (
                wrong & (groups[:position] == groups[position]) if is_grouped else wrong
            )
        return behind.sum(axis=0)

    def traits(self, form: FormProblem) -> list[Floats]:
        return [self.ranks, self.groups]

    def ideal_ranks(self, form: FormProblem) -> Ints | None:
        is_of_sets = np.array_equal(self.groups, form.pool.stimulus)
        return self.ranks if self.reads_order(form) and not is_of_sets else None

    def model_size(self, form: FormProblem) -> int:
        return len(distinct(self.ranks[form.allowed & (self.groups != NONE)])) * form.length**2 // 2


@dataclass(frozen=True, eq=False)
class Moves(Objective):
    """Positions that do not hold the origin that `before` has there, by form."""

    before: Mapping[int, Ints]

    def _before(self, form: FormProblem, length: int) -> Ints:
        return np.append(self.before[form.number], np.full(length, NONE))[:length]

    def formulate(self, model: "AssemblyModel", value: Any) -> None:
        origin, moves = model.pool.origin, 0
        for each in model.positional:
            if self.reads_order(each.form):
                before = self._before(each.form, each.form.length)
                moves += sum(1 - each.at(r, origin == was) for r, was in enumerate(before))
        for own in () if model.positional else model.selections:
            if self.reads_order(own.form):
                moves += own.sum(
                    np.flatnonzero(~np.isin(origin, self._before(own.form, own.form.length)))
                )
        model.add(self.name, moves <= value)

    def reads_order(self, form: FormProblem) -> bool:
        return form.number in self.before

    def of_order(self, form: FormProblem, batch: Batch) -> Floats:
        before = self._before(form, batch.order.shape[1])
        return (form.pool.origin[batch.order] != before).sum(axis=1)

    def traits(self, form: FormProblem) -> list[Floats]:
        origin = form.pool.origin
        return [np.where(np.isin(origin, self.before[form.number]), origin, NONE)]

    def start(self, form: FormProblem) -> Ints | None:
        return self.before.get(form.number)
