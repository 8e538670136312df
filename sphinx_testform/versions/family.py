"""The versions of one form."""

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
from sphinx_testform.assembly.pool import NONE
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.assembly.solve import new_incumbent
from sphinx_testform.forms.form import Form, Placement
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.rules import BaseRule
from sphinx_testform.versions.descent import Descent
from sphinx_testform.versions.likeness import Likeness
from sphinx_testform.versions.options import is_allowed, shuffled

# Positions times copies, up to which the exact model is cheap enough to better a version.
_SMALL = 150


class Family:
    """`members` is the form and its versions so far. Each new one is unlike all of them.

    The pool has the form's items once for every key that a shuffle can give them, so rules about
    keys need no treatment of their own. `holding` are the hard rules that read the order.
    """

    def __init__(
        self,
        problem: Problem,
        form: Form,
        anchors: Sequence[str],
        previous: Sequence[Form],
        clock: Clock,
    ) -> None:
        self.problem, self.form, self.members = problem, form, {form.name: form}
        self.previous = {old.name: with_valid_options(problem, old) for old in previous}
        self.compiler = Compiler(problem, form, [form, *self.previous.values()])
        pool, order = self.compiler.pool, self.compiler.locate(form)
        own = Layout.on_own_pages(pool, order, form)
        assert own is not None
        self.own, self.holding = own, list[BaseRule]()
        self.incumbent = new_incumbent(self._compiled(anchors), problem.spec, clock)
        items = problem.bank.items
        self.keys = [
            pool.keys.get(n, items[pool.ids[origin]].key) for n, origin in enumerate(pool.origin)
        ]
        codes = {key: code if key else NONE for code, key in enumerate(sorted(set(self.keys)))}
        self.likeness = Likeness(
            self.incumbent.problem.forms[0], np.array([codes[k] for k in self.keys]), order
        )
        self.descent = Descent(self.incumbent, self.likeness, own)
        self._printed = {_as_read(form)}
        self._options = {each.id: [each.options] for each in form.items}

    def _compiled(self, anchors: Sequence[str]) -> CompiledProblem:
        """One form, with the constraints on which a version could fare otherwise than its form."""
        compiler, spec, name, sizes = (
            self.compiler,
            self.problem.spec,
            self.form.name,
            self.own.sizes,
        )
        pool = compiler.pool
        constraints: list[Constraint] = [
            pin(pool.copies[pool.numbers[n]], self.form.ids.index(n)) for n in anchors
        ]
        for number, rule in enumerate(spec.rules, 1):
            if rule.covers(name) and not kind_of(rule).across_forms:
                own = list(compiler.constraints(number, rule, name, sizes))
                constraints += [each for each in own if each.reads_order or "key" in rule.columns]
                self.holding += [rule] * any(each.reads_order and each.is_hard for each in own)
            elif rule.covers(name) and getattr(rule, "same_position", False):
                self.holding.append(rule)
        form = compiler.form(0, name, sizes, sizes, constraints)
        problem = CompiledProblem(pool, (form,), tuple(compiler.no_sharing(1)), ())
        goals = [goal for goal in spec.goals if goal.reads_order and goal.covers(name)]
        objectives = [GOALS[goal.goal](compiler.bank, problem, goal) for goal in goals]
        own_objectives = (
            replace(each, forms=[0]) if isinstance(each, Inversions) else each
            for each in objectives
        )
        return replace(problem, objectives=tuple(own_objectives))

    def keep(self, name: str) -> None:
        """Adds a previous version with the least change, unless that makes it like another."""
        old = self.previous[name]
        self.seed(name)
        (layout,) = mended(self.compiler, self.incumbent, {self.form.name: old})
        staying = dict(zip(self.compiler.locate(old).tolist(), old.items, strict=True))
        if (free := np.array([item not in staying for item in layout.order.tolist()])).any():
            layout = self.descent.refill(layout, free)
        self._add(name, layout, staying)

    def make(self, name: str) -> bool:
        """Adds a new version. Says whether the rules leave room for one."""
        self.seed(name)
        layout = self.descent.run(self.own)
        if not self.descent.is_flawless(layout):
            layout = self._bettered(layout)
        return self._add(name, layout, {})

    def _bettered(self, layout: Layout) -> Layout:
        descent, pages, pool = self.descent, self.own.pages, self.own.pool
        is_repeat = bool(self.likeness.repeats(layout.order[None])[0])
        is_small = len(layout.order) * pool.size <= _SMALL
        if not (is_small or is_repeat or layout.pages > pages):
            return layout
        from sphinx_testform.versions.exact import unlike_version

        # Each try gives up the least important cap. Only a repeat makes that worth while.
        caps: dict[Objective, float] = (
            {descent.set_order: descent.own_disorder} if len(pool.sets) else {}
        )
        paged: dict[Objective, float] = {Pages(name="pages"): pages} if pages else {}
        tries = [caps | paged, caps, paged, {}]
        for own in [each for n, each in enumerate(tries) if each not in tries[:n]]:
            found = unlike_version(self.incumbent, self.likeness, own, insist=is_repeat and not own)
            if found or not is_repeat:
                break
        return min(layout, descent.run(found), key=descent.cost) if found else layout

    def seed(self, name: str) -> None:
        self.incumbent.random = RandomState(zlib.crc32(name.encode()))

    def _add(self, name: str, layout: Layout, staying: Mapping[int, Placement]) -> bool:
        version = replace(self.with_options(name, layout, staying), version_of=self.form.name)
        if _as_read(version) in self._printed:
            return False
        self.members[name] = version
        self._printed.add(_as_read(version))
        self.likeness.add(layout.order)
        for each in version.items:
            self._options[each.id].append(each.options)
        return True

    def with_options(self, name: str, layout: Layout, staying: Mapping[int, Placement]) -> Form:
        """The items that are not `staying` get an order of options that prints their keys."""
        form, placements = layout.to_form(name), []
        for each, item in zip(form.items, layout.order.tolist(), strict=True):
            options = staying[item].options if item in staying else None
            if item not in staying and self.problem.spec.versions.shuffle_options:
                bank_item, others = self.problem.bank.items[each.id], self._options[each.id]
                options = shuffled(bank_item, self.keys[item], others, self.incumbent.random)
            placements.append(replace(each, options=options))
        return replace(form, items=tuple(placements))


def with_valid_options(problem: Problem, old: Form) -> Form:
    """An item whose shuffle is no longer allowed goes back to the bank's order."""
    items, shuffles = problem.bank.items, problem.spec.versions.shuffle_options

    def checked(each: Placement) -> Placement:
        is_valid = (
            shuffles
            and each.options
            and each.id in items
            and is_allowed(items[each.id], each.options)
        )
        return each if is_valid else replace(each, options=None)

    return replace(old, items=tuple(map(checked, old.items)))


def _as_read(form: Form) -> tuple[tuple[str, str | None], ...]:
    return tuple((placement.id, placement.options) for placement in form.items)
