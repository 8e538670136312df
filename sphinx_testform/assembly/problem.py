"""The compiled problem: constraints and objectives on a pool, and the test of forms by them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sphinx_testform.assembly.constraints.across_forms import CrossFormConstraint
from sphinx_testform.assembly.constraints.base import Constraint, PageConstraint
from sphinx_testform.assembly.constraints.linear import Linear, pin
from sphinx_testform.assembly.pool import NONE, Ints, Mask, Pool, Sizes, groups_of
from sphinx_testform.assembly.solution import Layout

if TYPE_CHECKING:
    from sphinx_testform.assembly.objectives import Objective


@dataclass(frozen=True, eq=False)
class FormProblem:
    """What is asked of one form. Forms of one `kind` are asked exactly the same.

    Each section has from `shortest` to `longest` items, which the constraints also say. `budget`
    is the pages that a search aims at for each page group.
    """

    pool: Pool
    number: int
    name: str
    shortest: Sizes
    longest: Sizes
    allowed: Mask
    constraints: tuple[Constraint, ...]
    kind: int
    budget: tuple[int, ...] = ()
    _by_sizes: dict[Sizes, "FormProblem"] = field(default_factory=dict, init=False, repr=False)

    @property
    def length(self) -> int:
        """The most items that it can have."""
        return sum(self.longest)

    @property
    def is_fixed(self) -> bool:
        """Whether every section has one length, so that positions have one meaning."""
        return self.shortest == self.longest

    def renamed(self, number: int, name: str) -> "FormProblem":
        """Another form of its kind, which shares what is worked out about it."""
        twin = replace(self, number=number, name=name)
        twin.__dict__.update(
            {each: getattr(self, each) for each in ("bundles", "has_whole_sets", "implied")}
        )
        return twin

    def fixed(self, sizes: Sizes) -> "FormProblem":
        if not self.is_fixed and sizes not in self._by_sizes:
            rows = (*self.constraints, *length_rows(self.pool, sizes, sizes))
            self._by_sizes[sizes] = replace(self, shortest=sizes, longest=sizes, constraints=rows)
        return self._by_sizes.get(sizes, self)

    def possible_sizes(self) -> list[range]:
        """By section, the lengths that its allowed items could fill."""
        limits = zip(self.shortest, self.longest, self.pool.sizes(self.allowed), strict=True)
        return [range(low, max(low, min(high, items)) + 1) for low, high, items in limits]

    @cached_property
    def on_selection(self) -> list[Constraint]:
        return [each for each in self.constraints if not each.reads_order]

    @cached_property
    def on_order(self) -> list[Constraint]:
        return [each for each in self.constraints if each.reads_order]

    @cached_property
    def on_pages(self) -> list[PageConstraint]:
        return [each for each in self.constraints if isinstance(each, PageConstraint)]

    @cached_property
    def has_sets(self) -> bool:
        return bool((self.pool.stimulus[self.allowed] != NONE).any())

    @cached_property
    def bundles(self) -> Ints:
        """By item, the first of those that it must be chosen with, or `NONE` if one is barred."""
        first, bundled = np.arange(self.pool.size), np.zeros(self.pool.size, bool)
        for each in self.on_selection:
            if (items := each.bundle(self.pool)) is not None and len(items):
                if bundled[items].any():
                    items = np.flatnonzero(np.isin(first, first[items]) | self.pool.mask(items))
                first[items], bundled[items] = items.min(), True
        return np.where(self.pool.mask(first[~self.allowed])[first], NONE, first)

    @cached_property
    def has_whole_sets(self) -> bool:
        """Whether each set is one bundle, so that rules on sets are linear in their items."""
        bundles = (set(self.bundles[own[self.allowed[own]]].tolist()) for own in self.pool.sets)
        return all(len(each) <= 1 for each in bundles)

    @cached_property
    def implied(self) -> list[Linear]:
        """Valid inequalities: what the constraints on order imply about the selection alone."""
        found = (row for each in self.on_order for row in each.implied(self))
        return [row for row in found if not row.is_redundant(self.length)]

    @cached_property
    def seats(self) -> Mask:
        """By position and item: false where one hard constraint rules the item out there."""
        sections = np.repeat(np.arange(len(self.longest)), self.longest)
        seats = self.allowed & (self.pool.section == sections[:, None])
        for each in self.on_order:
            if each.is_hard:
                each.restrict_seats(seats, self)
        return seats

    @cached_property
    def sorts(self) -> list[tuple[Constraint, Ints]]:
        """Each hard constraint that sorts whole sections, with its ranks."""
        ranked = ((each, each.full_sort(self)) for each in self.on_order if each.is_hard)
        return [(each, ranks) for each, ranks in ranked if ranks is not None]

    def levels(self, ideal: Ints | None = None) -> Ints:
        """A number by item that never falls along a form: by section, then by a sort of it.

        A section that nothing sorts takes the `ideal` ranks.
        """
        ranks = np.zeros(self.pool.size, int) if ideal is None else ideal + 1
        for each, own in reversed(self.sorts):
            ranks = np.where(each.scope(self.pool), own, ranks)
        return self.pool.section * (ranks.max(initial=0) + 2) + ranks

    def narrowed(
        self, allowed: Mask | None = None, more: Iterable[Constraint] = ()
    ) -> "FormProblem":
        return replace(
            self,
            allowed=self.allowed if allowed is None else self.allowed & allowed,
            constraints=(*self.constraints, *more),
            kind=-1 - self.number,
        )

    def admits(self, own: Mask) -> bool:
        """Whether a selection meets every hard constraint that does not read the order."""
        hard = (each for each in self.on_selection if each.is_hard)
        if (own & ~self.allowed).any():
            return False
        return not any(each.selection_violation(self.pool, own) for each in hard)

    def admits_order(self, layout: Layout) -> bool:
        pool, order = self.pool, layout.order
        if pool.opens_set(order).sum() != len(pool.sets_of(order)):
            return False
        if (np.diff(pool.section[order]) < 0).any():
            return False
        return not any(each.violation(layout.batch)[0] for each in self.on_order if each.is_hard)


def length_rows(pool: Pool, shortest: Sizes, longest: Sizes) -> Iterator[Linear]:
    sections = groups_of(pool.section, len(longest))
    for style, items, low, high in zip(pool.sections, sections, shortest, longest, strict=True):
        yield Linear(items, low, high, name=f"length_{style.name}" if style.name else "length")


class Role(NamedTuple):
    """A form in a model. A shadow test is fractional: the mean of the forms that it `shadows`."""

    form: FormProblem
    shadows: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class CompiledProblem:
    """`objectives` are in order of priority. `chosen` is always a mask by form and item."""

    pool: Pool
    forms: tuple[FormProblem, ...]
    across_forms: tuple[CrossFormConstraint, ...]
    objectives: tuple["Objective", ...]

    def chosen(self, layouts: Sequence[Layout]) -> Mask:
        return np.array([self.pool.mask(layout.order) for layout in layouts])

    def narrowed(self, allowed: Mask, alike: bool = False) -> "CompiledProblem":
        """With `alike`, forms of one kind are narrowed alike, and so stay of one kind."""
        forms = [form.narrowed(row) for form, row in zip(self.forms, allowed, strict=True)]
        if alike:
            forms = [replace(form, kind=self.forms[form.number].kind) for form in forms]
        return replace(self, forms=tuple(forms))

    def fixed(self, sizes: Sequence[Sizes]) -> "CompiledProblem":
        return replace(self, forms=tuple(map(FormProblem.fixed, self.forms, sizes)))

    def each_length(self) -> Iterator["CompiledProblem"]:
        """The problems with fixed lengths that together make up this one."""
        for sizes in product(*(product(*form.possible_sizes()) for form in self.forms)):
            yield self.fixed(sizes)

    def pins(self, chosen: Mask, form: int, orders: Sequence[Ints | None]) -> list[Linear]:
        """The positions that the other forms' orders give to items of this one."""
        found = {pair for each in self.across_forms for pair in each.pins(chosen, form, orders)}
        return [pin(self.pool.copies[origin], position) for origin, position in sorted(found)]

    def admits(self, chosen: Mask) -> bool:
        if not all(map(FormProblem.admits, self.forms, chosen)):
            return False
        return not any(each.violation(chosen) for each in self.across_forms if each.is_hard)

    def is_feasible(self, layouts: Sequence[Layout]) -> bool:
        chosen, orders = self.chosen(layouts), [layout.order for layout in layouts]
        return (
            self.admits(chosen)
            and all(map(FormProblem.admits_order, self.forms, layouts))
            and all(each.keeps_positions(chosen, orders) for each in self.across_forms)
        )

    def value(self, objective: "Objective", layouts: Sequence[Layout]) -> float:
        ordered = sum(map(objective.of_layout, self.forms, layouts))
        return objective.of_selection(self, self.chosen(layouts)) + ordered
