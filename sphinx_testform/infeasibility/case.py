"""A problem with some of its demands waived or changed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from sphinx_testform.assembly.attributes import Attributes
from sphinx_testform.assembly.pooling import make_pool
from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.rules.supply import Supply
from sphinx_testform.forms.problem import Heights, Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec import rules
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.schema import Spec


class Given(Enum):
    """What is demanded without a rule."""

    LENGTH = auto()
    NO_SHARING = auto()
    ENEMIES = auto()
    SETS = auto()
    PAGE = auto()
    LEFT_OUT = auto()


# A rule goes by its place in the spec.
Demand = int | Given


@dataclass(frozen=True)
class Case:
    problem: Problem
    waived: frozenset[Demand] = frozenset()

    @property
    def spec(self) -> Spec:
        return self.problem.spec

    @property
    def hard_rules(self) -> dict[int, rules.Rule]:
        numbered = enumerate(self.spec.rules)
        return {n: rule for n, rule in numbered if not rule.is_soft and n not in self.waived}

    @property
    def anchors(self) -> list[int]:
        return [number for number, rule in self.hard_rules.items() if rule.rule == "anchors"]

    @property
    def restrictions(self) -> list[Demand]:
        """The demands whose waiving can only add forms. Anchors also allow, so are not of them."""
        found: list[Demand] = [number for number in self.hard_rules if number not in self.anchors]
        if len(self.spec.forms) > 1 and not any(map(self._licenses_all, self.spec.rules)):
            found.append(Given.NO_SHARING)
        if any(item.enemies for item in self.problem.bank.items.values()):
            found.append(Given.ENEMIES)
        return [demand for demand in found if demand not in self.waived]

    @cached_property
    def supply(self) -> Supply:
        problem, ids = self.problem, list(self.problem.bank.items)
        bank = Attributes(problem, make_pool(problem, ids, np.ones((len(ids), 1), bool), {}))
        everywhere = (rule for rule in self.hard_rules.values() if self.spec.is_everywhere(rule))
        bars = ((rule, kind_of(rule).barred(bank)) for rule in everywhere)
        return Supply(bank, [(rule, own) for rule, own in bars if own is not None])

    def waiving(self, *demands: Demand) -> "Case":
        return replace(self, waived=self.waived.union(demands))

    def restoring(self, demand: Demand) -> "Case":
        return replace(self, waived=self.waived - {demand})

    def only(self, demands: list[Demand]) -> "Case":
        return self.waiving(*(each for each in self.restrictions if each not in demands))

    def with_spec(self, **fields: Any) -> "Case":
        return replace(
            self, problem=replace(self.problem, spec=self.spec.model_copy(update=fields))
        )

    def with_rule(self, number: int, **fields: Any) -> "Case":
        edited = list(self.spec.rules)
        edited[number] = edited[number].model_copy(update=fields)
        return self.with_spec(rules=tuple(edited))

    def with_enemies(self, pairs: set[frozenset[str]]) -> "Case":
        """Only these pairs stay enemies."""
        return replace(
            self, problem=replace(self.problem, bank=_with_enemies(self.problem.bank, pairs))
        )

    def posed(self) -> Problem:
        """The problem that has forms exactly if the demands in force can be met."""
        bank, heights, left_out = self.problem.bank, self.problem.heights, self.problem.left_out
        if Given.ENEMIES in self.waived:
            bank = _with_enemies(bank, set())
        if Given.SETS in self.waived:
            bank = _ungrouped(bank)
        if Given.LEFT_OUT in self.waived:
            heights, left_out = heights and _measured(heights, left_out), {}
        if Given.PAGE in self.waived and heights:
            heights = _endless(heights, self.spec.most_items(Clause()))
        spec = self.spec.model_copy(update={"rules": tuple(self._in_force()), "objectives": ()})
        return Problem(bank, spec, heights, left_out)

    def _in_force(self) -> Iterator[rules.Rule]:
        hard = self.hard_rules
        for number, rule in enumerate(self.spec.rules):
            if number in hard:
                yield rule
            elif _is_licence(rule):
                yield self._licence(where=rule.where, forms=rule.forms, sections=rule.sections)
        if Given.NO_SHARING in self.waived:
            yield self._licence()

    def _licence(self, **scope: Any) -> rules.UsageRule:
        """Lets forms share these items, and asks nothing."""
        return rules.UsageRule(rule="usage", max=len(self.spec.forms), **scope)

    def _licenses_all(self, rule: rules.Rule) -> bool:
        return _is_licence(rule) and rule.where is None and self.spec.is_everywhere(rule)


def enemy_pairs(bank: Bank) -> set[frozenset[str]]:
    return {
        frozenset((item.id, enemy))
        for item in bank.items.values()
        for enemy in item.enemies
        if enemy != item.id and enemy in bank.items
    }


def _is_licence(rule: rules.Rule) -> bool:
    return rule.rule in ("usage", "overlap") and rule.unit_counted == "item"


def _with_enemies(bank: Bank, pairs: set[frozenset[str]]) -> Bank:
    changed = {
        id_: replace(item, enemies=tuple(foe for foe in item.enemies if {id_, foe} in pairs))
        for id_, item in bank.items.items()
        if item.enemies
    }
    return replace(bank, items={**bank.items, **changed})


def _ungrouped(bank: Bank) -> Bank:
    rows = bank.rows()
    items = {id_: replace(item, stimulus=None, cells=rows[id_]) for id_, item in bank.items.items()}
    return replace(bank, items=items, stimuli={})


def _measured(heights: Heights, ids: Iterable[str]) -> Heights:
    """Items with no height take a line."""
    sections = {name: _measured(own, ids) for name, own in heights.sections.items()}
    return replace(heights, items={**dict.fromkeys(ids, 1), **heights.items}, sections=sections)


def _endless(heights: Heights, length: int) -> Heights:
    """A column that holds any form."""
    every = [heights, *heights.sections.values()]
    tallest = max((sum(own.pieces(id_)) for own in every for id_ in own.items), default=1)
    passage = max((sum(pieces) for own in every for pieces in own.stimuli.values()), default=0)
    lines = length * (tallest + passage) + sum(heights.headings.values())
    sections = {name: replace(own, column_lines=lines) for name, own in heights.sections.items()}
    return replace(heights, column_lines=lines, sections=sections)
