"""A form and its versions, which are made one after another."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.constraints.linear import pin
from sphinx_testform.assembly.goals import GOALS
from sphinx_testform.assembly.mending import mended
from sphinx_testform.assembly.objectives import Inversions, Objective, Pages
from sphinx_testform.assembly.pool import NONE, Ints
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.assembly.solve import new_incumbent
from sphinx_testform.forms.form import Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.rules import BaseRule
from sphinx_testform.versions.descent import Descent
from sphinx_testform.versions.key_search import KeyRules
from sphinx_testform.versions.likeness import Likeness
from sphinx_testform.versions.options import reset_invalid_shuffles, shuffle_options
from sphinx_testform.versions.shuffler import Shuffler

# Positions times copies, up to which the exact model is cheap enough to improve any version.
_SMALL_MODEL = 150
# The steps that the search for keys gets when time is short.
_HURRIED_KEY_STEPS = 12


class Family:
    """A form and the versions that it has so far. Each new version is unlike all of them.

    `members` has the form and those versions, by name. `previous` has the versions that were
    locked before. `order_rules` are the hard rules that limit the order of the items.

    The pool has a copy of each of the form's items for every key that a shuffle can give it, so
    rules about keys need no treatment of their own. `keys` has the key of each copy.
    """

    def __init__(
        self,
        problem: Problem,
        form: Form,
        anchors: Sequence[str],
        previous: Sequence[Form],
        clock: Clock,
    ) -> None:
        """Start with the form alone. `anchors` are the ids that must keep their positions."""
        self.problem = problem
        self.form = form
        self.members = {form.name: form}
        self.previous = {
            version.name: reset_invalid_shuffles(problem, version) for version in previous
        }

        self.compiler = Compiler(problem, form, [form, *self.previous.values()])
        order = self.compiler.locate(form)
        base_layout = Layout.on_own_pages(self.compiler.pool, order, form)
        assert base_layout is not None
        self.base_layout = base_layout

        constraints, key_constraints, self.order_rules = self._compile_rules(anchors)
        self.incumbent = new_incumbent(self._compile_problem(constraints), problem.spec, clock)
        self.keys = self._list_keys()
        pool = self.compiler.pool
        items = [problem.bank.items[id_] for id_ in pool.ids]
        self.likeness = Likeness(
            self.incumbent.problem.forms[0], _number_keys(self.keys), items, order
        )
        self.descent = Descent(self.incumbent, self.likeness, base_layout, bool(key_constraints))

        self._shuffler: Shuffler | None = None
        self._salt = 0
        if problem.spec.versions.shuffle_options:
            key_rules = KeyRules(key_constraints, base_layout)
            self._shuffler = Shuffler(items, self.keys, key_rules, self.likeness)
            self._shuffler.history.add(form)
            # Without this, all tests of one length would be dealt the same keys.
            self._salt = zlib.crc32("".join(item.id + item.stem for item in items).encode())

        self._printed_sequences = {_list_as_printed(form)}
        # By item id, the order of its options in each member.
        self._option_orders = {placement.id: [placement.options] for placement in form.items}

    def _compile_rules(
        self, anchors: Sequence[str]
    ) -> tuple[list[Constraint], list[Constraint], list[BaseRule]]:
        """Return a version's constraints, those that read keys, and the hard rules on its order.

        A version has its form's items, so only constraints that read the order or the keys could
        fare otherwise on it.
        """
        pool = self.compiler.pool
        name = self.form.name
        constraints: list[Constraint] = []
        for id_ in anchors:
            constraints.append(pin(pool.copies[pool.numbers[id_]], self.form.ids.index(id_)))

        key_constraints: list[Constraint] = []
        order_rules: list[BaseRule] = []
        for number, rule in enumerate(self.problem.spec.rules, 1):
            if not rule.covers(name):
                continue
            if kind_of(rule).across_forms:
                if getattr(rule, "same_position", False):
                    order_rules.append(rule)
                continue
            reads_keys = "key" in rule.columns
            limits_order = False
            for constraint in self.compiler.constraints(number, rule, name, self.base_layout.sizes):
                if constraint.reads_order or reads_keys:
                    constraints.append(constraint)
                if reads_keys:
                    key_constraints.append(constraint)
                if constraint.reads_order and constraint.is_hard:
                    limits_order = True
            if limits_order:
                order_rules.append(rule)
        return constraints, key_constraints, order_rules

    def _compile_problem(self, constraints: list[Constraint]) -> CompiledProblem:
        """Return a problem of one form, with these constraints and the goals about order."""
        compiler = self.compiler
        sizes = self.base_layout.sizes
        form = compiler.form(0, self.form.name, sizes, sizes, constraints)
        problem = CompiledProblem(compiler.pool, (form,), tuple(compiler.no_sharing(1)), ())

        objectives = []
        for goal in self.problem.spec.goals:
            if not (goal.reads_order and goal.covers(self.form.name)):
                continue
            objective = GOALS[goal.goal](compiler.bank, problem, goal)
            if isinstance(objective, Inversions):
                objective = replace(objective, forms=[0])  # The form is the only one here.
            objectives.append(objective)
        return replace(problem, objectives=tuple(objectives))

    def _list_keys(self) -> list[str]:
        """Return the printed key of each copy in the pool."""
        pool = self.compiler.pool
        keys = []
        for copy, origin in enumerate(pool.origin):
            bank_key = self.problem.bank.items[pool.ids[origin]].key_for_rules
            keys.append(pool.keys.get(copy, bank_key))
        return keys

    def seed_random(self, name: str) -> None:
        """Start the random numbers afresh from a version's name, so that it is repeatable."""
        self.incumbent.random = RandomState(zlib.crc32(name.encode(), self._salt))

    def keep_version(self, name: str) -> None:
        """Add a previous version with the least change, unless that makes it like another."""
        old_version = self.previous[name]
        self.seed_random(name)
        (layout,) = mended(self.compiler, self.incumbent, {self.form.name: old_version})
        old_placements = self.index_by_copy(old_version)
        is_new = np.array([copy not in old_placements for copy in layout.order.tolist()])
        if is_new.any():
            layout = self.descent.improve_positions(layout, is_new)
            layout, old_placements = self._choose_keys(layout, old_placements)
        self._add_version(name, layout, old_placements)

    def make_version(self, name: str) -> bool:
        """Add a new version, and return whether the rules leave room for one."""
        self.seed_random(name)
        layout = self.descent.improve(self.base_layout)
        if not self.descent.is_flawless(layout):
            layout = self._improve_with_exact_model(layout)
        layout, settled = self._choose_keys(layout, {})
        # If a match's options make it a repeat, it gets an order that it has not had.
        return self._add_version(name, layout, settled) or self._add_version(name, layout, {})

    def _choose_keys(
        self, layout: Layout, old_placements: dict[int, Placement]
    ) -> tuple[Layout, dict[int, Placement]]:
        """Return a layout with its final keys, and the placements whose options are settled."""
        if self._shuffler is None:
            return layout, old_placements
        clock = self.incumbent.clock
        is_hurried = clock.left < self.descent.reserved_seconds
        most_steps = _HURRIED_KEY_STEPS if is_hurried else self.descent.most_steps
        random = self.incumbent.random
        return self._shuffler.choose_keys(layout, old_placements, most_steps, random, clock)

    def index_by_copy(self, form: Form) -> dict[int, Placement]:
        """Return a form's placements by their copies in the pool, with `NONE` for any it lacks."""
        copies = self.compiler.locate(form).tolist()
        return dict(zip(copies, form.items, strict=True))

    def _improve_with_exact_model(self, layout: Layout) -> Layout:
        """Return a better layout if the exact model finds one, or else the same.

        The model is tried only if it is small, or the layout is a repeat or has extra pages.
        """
        is_repeat = bool(self.likeness.find_repeats(layout.order[None])[0])
        is_small = len(layout.order) * self.base_layout.pool.size <= _SMALL_MODEL
        has_extra_pages = layout.pages > self.base_layout.pages
        if not (is_small or is_repeat or has_extra_pages):
            return layout
        # Imported only when it is needed, to keep start-up quick.
        from sphinx_testform.versions.exact import find_unlike_version

        for caps in self._list_caps_to_try():
            is_last_chance = is_repeat and not caps
            exact_layout = find_unlike_version(
                self.incumbent, self.likeness, caps, insist=is_last_chance
            )
            if exact_layout is not None:
                improved = self.descent.improve(exact_layout)
                return min(layout, improved, key=self.descent.compute_cost)
            if not is_repeat:
                break  # Only a repeat is bad enough to give up a cap for.
        return layout

    def _list_caps_to_try(self) -> list[dict[Objective, float]]:
        """Return sets of caps that keep a version as good as its form, from all of them to none.

        Each gives up the least important cap: that on pages before that on the order of sets.
        """
        set_order_cap: dict[Objective, float] = {}
        if len(self.base_layout.pool.sets):
            set_order_cap[self.descent.set_order] = self.descent.base_set_disorder
        page_cap: dict[Objective, float] = {}
        if self.base_layout.pages:
            page_cap[Pages(name="pages")] = self.base_layout.pages

        distinct_caps = []
        for caps in (set_order_cap | page_cap, set_order_cap, page_cap, {}):
            if caps not in distinct_caps:
                distinct_caps.append(caps)
        return distinct_caps

    def _add_version(
        self, name: str, layout: Layout, old_placements: Mapping[int, Placement]
    ) -> bool:
        """Add a layout as a version unless it prints like a member, and return whether it did."""
        version = self.build_form(name, layout, old_placements)
        version = replace(version, version_of=self.form.name)
        printed_sequence = _list_as_printed(version)
        if printed_sequence in self._printed_sequences:
            return False
        self.members[name] = version
        self._printed_sequences.add(printed_sequence)
        self.likeness.add(layout.order)
        if self._shuffler:
            self._shuffler.history.add(version)
        for placement in version.items:
            self._option_orders[placement.id].append(placement.options)
        return True

    def build_form(
        self, name: str, layout: Layout, old_placements: Mapping[int, Placement]
    ) -> Form:
        """Return a layout as a form, with each item's options in an order that prints its key.

        The copies in `old_placements` keep the order of options that they have there.
        """
        form = layout.to_form(name)
        placements = []
        for placement, copy in zip(form.items, layout.order.tolist(), strict=True):
            if copy in old_placements:
                options = old_placements[copy].options
            elif self.problem.spec.versions.shuffle_options:
                item = self.problem.bank.items[placement.id]
                used_orders = self._option_orders[placement.id]
                options = shuffle_options(item, self.keys[copy], used_orders, self.incumbent.random)
            else:
                options = None
            placements.append(replace(placement, options=options))
        return replace(form, items=tuple(placements))


def _number_keys(keys: Sequence[str]) -> Ints:
    """Return the keys as numbers, with equal numbers for equal keys and `NONE` for no key."""
    numbers = {key: number for number, key in enumerate(sorted(set(keys)))}
    return np.array([numbers[key] if key else NONE for key in keys])


def _list_as_printed(form: Form) -> tuple[tuple[str, str | None], ...]:
    """Return what tells versions apart for a candidate: the items in order, with their options."""
    return tuple((placement.id, placement.options) for placement in form.items)
