"""The constraints on one form, and what follows from them about its items and positions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sphinx_testform.assembly.constraints.base import Constraint, PageConstraint
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.constraints.page import PageBudget
from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, Sizes, groups_of
from sphinx_testform.assembly.solution import Layout


@dataclass(frozen=True, eq=False)
class FormProblem:
    """One form to be assembled: its lengths, the items that it may have, and its constraints.

    Each section has from `shortest` to `longest` items, which the constraints also say. Forms of
    one `kind` are interchangeable. `target_pages` has the pages that a local search aims at for
    each page group. `implied_rows` is the cache of `inequalities.find_implied_rows`.
    """

    pool: Pool
    number: int
    name: str
    shortest: Sizes
    longest: Sizes
    allowed: Mask
    constraints: tuple[Constraint, ...]
    kind: int
    target_pages: tuple[int, ...] = ()
    implied_rows: list[list[Linear]] = field(default_factory=list, init=False, repr=False)
    _by_sizes: dict[Sizes, "FormProblem"] = field(default_factory=dict, init=False, repr=False)

    @property
    def length(self) -> int:
        """The most items that the form can have."""
        return sum(self.longest)

    @property
    def is_fixed(self) -> bool:
        """Whether every section has one length, so that positions have one meaning."""
        return self.shortest == self.longest

    @property
    def section_by_position(self) -> Ints:
        """The section of each position, when every section is at its longest."""
        return np.repeat(np.arange(len(self.longest)), self.longest)

    def renamed(self, number: int, name: str) -> "FormProblem":
        """Return another form with the same constraints, which shares the cached results."""
        twin = replace(self, number=number, name=name)
        for cached in ("bundles", "has_whole_sets", "implied_rows"):
            twin.__dict__[cached] = getattr(self, cached)
        return twin

    def fixed(self, sizes: Sizes) -> "FormProblem":
        """Return the form with exactly this many items in each section."""
        if not self.is_fixed and sizes not in self._by_sizes:
            rows = (*self.constraints, *length_rows(self.pool, sizes, sizes))
            self._by_sizes[sizes] = replace(self, shortest=sizes, longest=sizes, constraints=rows)
        return self._by_sizes.get(sizes, self)

    def narrowed(
        self, allowed: Mask | None = None, more: Iterable[Constraint] = ()
    ) -> "FormProblem":
        """Return the form with fewer items allowed or more constraints, as a kind of its own."""
        return replace(
            self,
            allowed=self.allowed if allowed is None else self.allowed & allowed,
            constraints=(*self.constraints, *more),
            kind=-1 - self.number,
        )

    def possible_sizes(self) -> list[range]:
        """Return, for each section, the lengths that its allowed items could fill."""
        limits = zip(self.shortest, self.longest, self.pool.sizes(self.allowed), strict=True)
        return [range(low, max(low, min(high, items)) + 1) for low, high, items in limits]

    @cached_property
    def on_selection(self) -> list[Constraint]:
        """The constraints that read only which items are on the form."""
        return [constraint for constraint in self.constraints if not constraint.reads_order]

    @cached_property
    def on_order(self) -> list[Constraint]:
        """The constraints that read the order of the items, or the page breaks."""
        return [constraint for constraint in self.constraints if constraint.reads_order]

    @cached_property
    def on_pages(self) -> list[PageConstraint]:
        """The constraints that read the page breaks."""
        return [c for c in self.constraints if isinstance(c, PageConstraint)]

    @cached_property
    def page_budgets(self) -> list[PageBudget]:
        """The constraints on the number of pages."""
        return [c for c in self.constraints if isinstance(c, PageBudget)]

    @property
    def may_have_blank_pages(self) -> bool:
        """Whether a section or a rule tells left-hand pages from right-hand ones."""
        starts_right = any(style.start == "right-page" for style in self.pool.sections)
        return starts_right or any(constraint.pages == 2 for constraint in self.on_pages)

    @cached_property
    def has_sets(self) -> bool:
        """Whether any allowed item belongs to a stimulus."""
        return bool((self.pool.stimulus[self.allowed] != NONE).any())

    @cached_property
    def bundles(self) -> Ints:
        """The bundle of each item, named by its first item, or `NONE` if one of those is barred.

        A bundle is a group of items that join or leave the form only together.
        """
        first = np.arange(self.pool.size)
        is_bundled = np.zeros(self.pool.size, bool)
        for constraint in self.on_selection:
            items = constraint.bundle(self.pool)
            if items is None or not len(items):
                continue
            if is_bundled[items].any():
                items = np.flatnonzero(np.isin(first, first[items]) | self.pool.mask(items))
            first[items] = items.min()
            is_bundled[items] = True
        has_barred_item = self.pool.mask(first[~self.allowed])
        return np.where(has_barred_item[first], NONE, first)

    @cached_property
    def has_whole_sets(self) -> bool:
        """Whether each set is one bundle, so that rules on sets are linear in their items."""
        for items in self.pool.sets:
            if len(set(self.bundles[items[self.allowed[items]]].tolist())) > 1:
                return False
        return True

    @cached_property
    def position_eligibility(self) -> Mask:
        """A mask by position and item, false where one hard constraint rules the item out."""
        eligibility = self.allowed & (self.pool.section == self.section_by_position[:, None])
        for constraint in self.on_order:
            if constraint.is_hard:
                constraint.restrict_positions(eligibility, self.pool, self.longest)
        return eligibility

    @cached_property
    def sorts(self) -> list[tuple[Constraint, Ints]]:
        """Each hard constraint that sorts whole sections, with the rank that it gives each item."""
        sorts = []
        for constraint in self.on_order:
            ranks = constraint.full_sort(self.pool, self.allowed) if constraint.is_hard else None
            if ranks is not None:
                sorts.append((constraint, ranks))
        return sorts

    def sort_ranks(self, ideal: Ints | None = None) -> Ints:
        """Return a rank by item that never falls along a form: by section, then by its sort.

        A section that nothing sorts takes the `ideal` ranks.
        """
        ranks = np.zeros(self.pool.size, int) if ideal is None else ideal + 1
        for constraint, required_ranks in reversed(self.sorts):
            ranks = np.where(constraint.scope(self.pool), required_ranks, ranks)
        return self.pool.section * (ranks.max(initial=0) + 2) + ranks

    def get_set_amount(self, amounts: Floats, number: int) -> float:
        """Return what a set adds to a sum over sets, given the amounts by item.

        It is read from an allowed item, since one that qualifies for no section has none.
        """
        items = self.pool.sets[number]
        return float(amounts[items[self.allowed[items]][0]])

    def list_set_limits(self) -> Iterator[tuple[int, float, float]]:
        """Yield sets, each with the fewest and most items that a hard constraint lets it have."""
        for constraint in self.on_selection:
            if constraint.is_hard:
                yield from constraint.set_limits(self.pool)

    def admits(self, selected: Mask) -> bool:
        """Whether a selection meets every hard constraint that does not read the order."""
        if (selected & ~self.allowed).any():
            return False
        hard = (constraint for constraint in self.on_selection if constraint.is_hard)
        return not any(constraint.selection_violation(self.pool, selected) for constraint in hard)

    def admits_order(self, layout: Layout) -> bool:
        """Whether a layout keeps sets and sections together, and meets the rules on order."""
        pool, order = self.pool, layout.order
        if pool.opens_set(order).sum() != len(pool.sets_of(order)):
            return False
        if (np.diff(pool.section[order]) < 0).any():
            return False
        hard = (constraint for constraint in self.on_order if constraint.is_hard)
        return not any(constraint.violation(layout.batch)[0] for constraint in hard)


def length_rows(pool: Pool, shortest: Sizes, longest: Sizes) -> Iterator[Linear]:
    """Yield a constraint on the number of items in each section."""
    sections = groups_of(pool.section, len(longest))
    for style, items, low, high in zip(pool.sections, sections, shortest, longest, strict=True):
        yield Linear(items, low, high, name=f"length_{style.name}" if style.name else "length")
