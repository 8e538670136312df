"""Turns a problem into constraints and objectives on a pool, and layouts back into forms."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from sphinx_testform.assembly.attributes import Attributes
from sphinx_testform.assembly.constraints.across_forms import (
    Anchors,
    CrossFormConstraint,
    NoSharing,
    Usage,
)
from sphinx_testform.assembly.constraints.base import Constraint
from sphinx_testform.assembly.constraints.linear import Linear
from sphinx_testform.assembly.form_problem import FormProblem, length_rows
from sphinx_testform.assembly.goals import GOALS
from sphinx_testform.assembly.keys import has_choice_of_keys, offered_keys, plainest_options
from sphinx_testform.assembly.pool import NONE, Ints, Mask, Sizes, groups_of
from sphinx_testform.assembly.pooling import make_pool
from sphinx_testform.assembly.problem import CompiledProblem
from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.solution import Layout
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.rules import BaseRule


class Compiler:
    """Its pool is the whole bank or, for the versions of one `form`, that form's items.

    `earlier` forms keep the keys that they print on offer.
    """

    def __init__(
        self, problem: Problem, form: Form | None = None, earlier: Iterable[Form] = ()
    ) -> None:
        self.problem, self.spec = problem, problem.spec
        ids = sorted(form.ids) if form else list(problem.bank.items)
        shuffles = self.spec.versions.shuffle_options if form else has_choice_of_keys(self.spec)
        keys = offered_keys(problem, ids, earlier) if shuffles else {}
        self.pool = make_pool(problem, ids, self._qualifies(ids, form), keys)
        self.bank = Attributes(problem, self.pool)

    def _qualifies(self, ids: list[str], form: Form | None) -> Mask:
        """By id and section. In a version, an item stays in its section."""
        sections = self.spec.sections
        if not sections:
            return np.ones((len(ids), 1), bool)
        if form:
            own = {placement.id: placement.section for placement in form.items}
            return np.array([[own[id_] == each.name for each in sections] for id_ in ids])
        rows = self.problem.bank.rows()
        return np.array([[each.matches(rows[id_]) for each in sections] for id_ in ids])

    def compiled(self) -> CompiledProblem:
        kinds: dict[str, FormProblem] = {}
        forms = []
        for number, name in enumerate(self.spec.forms):
            if (demands := self._demands(name)) not in kinds:
                shortest, longest = zip(*self.spec.section_lengths(name), strict=True)
                constraints = [
                    *self._own_rules(name, longest),
                    *self._unwritten(name, shortest, longest),
                ]
                kinds[demands] = self.form(number, name, shortest, longest, constraints)
            forms.append(kinds[demands].renamed(number, name))
        problem = CompiledProblem(self.pool, tuple(forms), self._across_forms(), ())
        objectives = (GOALS[goal.goal](self.bank, problem, goal) for goal in self.spec.goals)
        return replace(problem, objectives=tuple(objectives))

    @cached_property
    def _by_form(self) -> list[Any]:
        """The rules and goals that tell forms apart."""
        clauses = self.spec.clauses
        return [
            c
            for c in clauses
            if getattr(c, "forms", None) or isinstance(getattr(c, "target", None), dict)
        ]

    def _demands(self, form: str) -> str:
        """Equal for two forms exactly if the spec asks the same of them."""
        asked: list[Any] = [self.spec.length_of(form)]
        for clause in self._by_form:
            target = getattr(clause, "target", None)
            asked += [clause.covers(form), target.get(form) if isinstance(target, dict) else None]
        return repr(asked)

    def form(
        self,
        number: int,
        name: str,
        shortest: Sizes,
        longest: Sizes,
        constraints: Iterable[Constraint],
    ) -> FormProblem:
        """Rows that only bar items become `allowed`, and those that cannot bind are dropped."""
        allowed, kept = (
            self.pool.usable.copy(),
            list[Constraint](length_rows(self.pool, shortest, longest)),
        )
        for each in constraints:
            if isinstance(each, Linear) and each.amounts is None:
                if each.is_redundant(sum(longest)):
                    continue
                if each.high == 0 and each.is_hard and not each.reads_order:
                    allowed[each.members] = False
                    continue
            kept.append(each)
        return FormProblem(self.pool, number, name, shortest, longest, allowed, tuple(kept), number)

    def _own_rules(self, form: str, longest: Sizes) -> Iterator[Constraint]:
        for number, rule in enumerate(self.spec.rules, 1):
            if rule.covers(form) and not kind_of(rule).across_forms:
                yield from self.constraints(number, rule, form, longest)

    def constraints(
        self, number: int, rule: BaseRule, form: str, longest: Sizes
    ) -> Iterator[Constraint]:
        written = getattr(rule, "positions", None)
        for scope in self.spec.scopes(rule):
            for each in kind_of(rule).constraints(self.bank.within(scope), form):
                weight = rule.weight and rule.weight * (each.weight or 1)
                each = replace(each, name=_name(number, rule), sections=scope, weight=weight)
                if written and not written.issuperset(range(1, each.room(longest) + 1)):
                    places = {place - 1 for place in written}
                    each = replace(
                        each, positions=tuple(sorted(places.intersection(each.positions or places)))
                    )
                yield each

    def _unwritten(self, form: str, shortest: Sizes, longest: Sizes) -> Iterator[Linear]:
        """What holds without a rule: the form's length, enemies, and a set in one section."""
        low, high = self.spec.length_of(form)
        if low > sum(shortest) or high < sum(longest):
            yield Linear(np.arange(self.pool.size), low, high, name="length")
        pool = self.pool
        pairs = {
            tuple(sorted((pool.numbers[item.id], pool.numbers[enemy])))
            for item in self.problem.bank.items.values()
            for enemy in item.enemies
            if enemy in pool.numbers and enemy != item.id
        }
        for pair in sorted(pairs):
            yield Linear(np.concatenate([pool.copies[n] for n in pair]), high=1, name="enemies")
        for sets in groups_of(pool.set_origin):
            if len(sets) > 1:
                items = np.concatenate([pool.sets[number] for number in sets])
                yield Linear(items, high=1, per_set=True, name="set_in_one_section")

    def _across_forms(self) -> tuple[CrossFormConstraint, ...]:
        found = [
            replace(each, name=_name(number, rule))
            for number, rule in enumerate(self.spec.rules, 1)
            if kind_of(rule).across_forms
            for scope in self.spec.scopes(rule)
            for each in kind_of(rule).constraints(self.bank.within(scope), "")
        ]
        anchors = [each for each in found if isinstance(each, Anchors)]
        others = [
            replace(c, anchors=anchors) if isinstance(c, Usage) else c
            for c in found
            if c not in anchors
        ]
        licences = [each for each in others if each.is_licence]
        return (*anchors, *others, *self.no_sharing(len(self.spec.forms), licences, anchors))

    def no_sharing(self, forms: int, *leave: Sequence[Any]) -> Iterator[NoSharing]:
        if forms > 1 or self.pool.has_copies:
            everything = np.ones(self.pool.size, bool)
            yield NoSharing(self.pool, list(range(forms)), everything, "no_sharing", None, *leave)

    def locate(self, form: Form) -> Ints:
        """The pool's item for each of a form's, or `NONE` if none has its section and key."""
        pool, items, order = self.pool, self.problem.bank.items, []
        for placement in form.items:
            copies = (
                pool.copies[pool.numbers[placement.id]].tolist()
                if placement.id in pool.numbers
                else []
            )
            copies = [n for n in copies if pool.sections[pool.section[n]].name == placement.section]
            if pool.keys and copies:
                own, key = (
                    items[placement.id].key_for_rules,
                    placement.key_for_rules(items[placement.id]),
                )
                copies = [copy for copy in copies if pool.keys.get(copy, own) == key]
            order.append(copies[0] if copies else NONE)
        return np.array(order, int)

    def to_form(self, name: str, layout: Layout) -> Form:
        """An item that prints another key than the bank's gets the plainest shuffle that does."""
        form, keys, items = layout.to_form(name), self.pool.keys, self.problem.bank.items
        placements = (
            replace(each, options=plainest_options(items[each.id], keys[item]))
            if item in keys
            else each
            for each, item in zip(form.items, layout.order.tolist(), strict=True)
        )
        return replace(form, items=tuple(placements)) if keys else form

    def to_forms(self, layouts: Sequence[Layout]) -> Mapping[str, Form]:
        return dict(zip(self.spec.forms, map(self.to_form, self.spec.forms, layouts), strict=True))


def _name(number: int, rule: BaseRule) -> str:
    """What a rule's rows are called in a model: `rule3_count`, or `rule3_easy_start`."""
    words = re.findall("[A-Za-z0-9]+", rule.name or "") or [rule.rule]
    return "_".join([f"rule{number}", *words])[:60]
