"""A form as a small problem of its own, in which choosing an item is choosing its printed key.

Each item stands in that problem's bank once for every key that a shuffle can give it, so rules
about keys need no treatment of their own.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from sphinx_testform.assembly.rules import RULES
from sphinx_testform.assembly.versions.options import possible_keys
from sphinx_testform.bank.model import Bank, Item, Unit
from sphinx_testform.bank.values import Row
from sphinx_testform.forms import Form, Placement
from sphinx_testform.problem import Problem
from sphinx_testform.spec import goals, rules, validation

# The column that numbers the form's items.
_ITEM = "testform_item"


@dataclass(frozen=True, repr=False)
class _PrintingsBank(Bank):
    """Its stimuli read as they do in the `whole` bank."""

    whole: Bank = field(kw_only=True)

    def rows(self, unit: Unit = "item") -> Mapping[str, Row]:
        if unit == "item":
            return {id_: item.cells for id_, item in self.items.items()}
        return {id_: self.whole.rows(unit)[id_] for id_ in self.sets}

    @cached_property
    def stimulus_attributes(self) -> frozenset[str]:
        return self.whole.stimulus_attributes


class Printings:
    """`problem` has one form, and whatever meets it is a version of `form`.

    `anchors` keep their positions. The keys that items have in `earlier` versions are on offer.
    """

    def __init__(
        self, whole: Problem, form: Form, anchors: Sequence[str], earlier: Iterable[Form]
    ) -> None:
        self.whole, self.form = whole, form
        self._numbers = {id_: number for number, id_ in enumerate(form.ids)}
        self._rules = [r for r in whole.spec.rules if r.rule in RULES and r.covers(form.name)]
        keys = {id_: self._keys(whole.bank.items[id_]) for id_ in form.ids}
        for placement in (each for version in earlier for each in version.items):
            if placement.id in keys:
                keys[placement.id].add(placement.printed_key(whole.bank.items[placement.id]))
        items = {item.id: item for id_ in keys for item in self._printings(id_, keys[id_])}
        bank = _PrintingsBank(items, whole.bank.stimuli, whole=whole.bank)
        heights = whole.heights and replace(
            whole.heights, items={id_: whole.heights.items[self.item(id_).id] for id_ in items}
        )
        spec = whole.spec.model_copy(update=self._spec_fields(anchors))
        self.problem = Problem(bank, spec, heights, validation.lacking_items(bank, whole.spec))

    def item(self, printing: str) -> Item:
        return self.whole.bank.items[self.form.items[int(printing.partition(" ")[0])].id]

    def key(self, printing: str) -> str:
        return self.problem.bank.items[printing].key

    def translated(self, version: Form) -> Form:
        """A version with its printings for ids. An item that has left the form is unknown there."""
        placements = []
        for placement in version.items:
            printing = ""
            if placement.id in self._numbers:
                key = placement.printed_key(self.whole.bank.items[placement.id])
                printing = self._name(placement.id, key)
            placements.append(Placement(printing, placement.spot))
        return Form(self.form.name, tuple(placements), version.stimuli)

    def _name(self, id_: str, key: str) -> str:
        return f"{self._numbers[id_]:05} {key}"

    def _keys(self, item: Item) -> set[str]:
        shuffles = self.whole.spec.versions.shuffle_options
        return {item.key, *(possible_keys(item) if shuffles else ())}

    def _printings(self, id_: str, keys: set[str]) -> Iterator[Item]:
        item, own = self.whole.bank.items[id_], self.whole.bank.rows()[id_]
        for key in keys:
            row = own if key == item.key else {**own, "key": key}
            if row is own or self._is_safe(own, row):
                cells = {**row, _ITEM: float(self._numbers[id_])}
                yield replace(item, id=self._name(id_, key), key=key, enemies=(), cells=cells)

    def _is_safe(self, own: Row, printed: Row) -> bool:
        """A new key must not change whom a rule names, or open a group that the bank lacks."""
        for rule in filter(_reads_key, self._rules):
            if rule.rule in ("include", "friends") and rule.matches(own) != rule.matches(printed):
                return False
        return all(
            printed.get(rule.each or "") in values or not rule.matches(printed)
            for rule, values in self._groups
        )

    @cached_property
    def _groups(self) -> list[tuple[rules.CountRule, set[Any]]]:
        """The values that the bank has, for each rule about keys that asks for some of each."""
        rows = self.whole.bank.rows().values()
        return [
            (rule, {None, *(row.get(column) for row in rows if rule.matches(row))})
            for rule in self._rules
            if isinstance(rule, rules.CountRule) and rule.min and _reads_key(rule)
            for column in rule.group_columns
        ]

    def _spec_fields(self, anchors: Sequence[str]) -> dict[str, Any]:
        spec, name = self.whole.spec, self.form.name
        own = [self._restated(rule) for rule in self._rules if _can_change(rule)]
        own.append(_count(each=_ITEM, min=1, max=1))
        for number in sorted(self._numbers[id_] for id_ in anchors):
            own.append(_count(where=f"{_ITEM} == {number}", positions=number + 1, min=1))
        objectives = [
            goal
            for goal in spec.goals
            if isinstance(goal, goals.FewestPagesGoal | goals.IdealOrderGoal) and goal.covers(name)
        ]
        return {"forms": (name,), "rules": tuple(own), "objectives": tuple(objectives)}

    def _restated(self, rule: rules.Rule) -> rules.Rule:
        """`include` would ask for every printing of its items."""
        if rule.rule != "include" or rule.unit != "item":
            return rule
        wanted = sum(rule.matches(self.whole.bank.rows()[id_]) for id_ in self._numbers)
        return _count(where=rule.where, positions=rule.positions, min=wanted, weight=rule.weight)


def _count(**fields: Any) -> rules.CountRule:
    return rules.CountRule(rule="count", **fields)


def _reads_key(rule: rules.Rule) -> bool:
    return "key" in rule.columns and rule.unit_counted == "item"


def reads_order(rule: rules.Rule) -> bool:
    if rule.rule in ("run", "order", "apart") or rule.needs_paper:
        return True
    return bool(getattr(rule, "positions", None) or getattr(rule, "same_position", False))


def _can_change(rule: rules.Rule) -> bool:
    """Whether a version could fare otherwise than its form."""
    return reads_order(rule) or (_reads_key(rule) and rule.rule != "friends")
