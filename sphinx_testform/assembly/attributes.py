"""What rules and goals read of the bank, as arrays by item of the pool."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cache
from typing import Any, TypeVar

import numpy as np

from sphinx_testform.assembly.pool import NONE, Floats, Ints, Mask, Pool, distinct, groups_of
from sphinx_testform.common.lists import Combination, list_combinations
from sphinx_testform.common.values import Row, Value, as_number
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items import irt
from sphinx_testform.items.bank import Unit
from sphinx_testform.spec.bounds import find_named_values
from sphinx_testform.spec.expression import Expression
from sphinx_testform.spec.field_types import Scope
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.sorting import rank_rows

# Rounding hides the last digits, in which one processor's exp differs from another's.
_CURVE_DECIMALS = 11

_Key = TypeVar("_Key")


def _number_distinct(keys: Sequence[_Key]) -> tuple[Ints, list[_Key]]:
    """Return a code for each key, and the distinct keys in the order of their codes."""
    code_by_key: dict[_Key, int] = {}
    codes = [code_by_key.setdefault(key, len(code_by_key)) for key in keys]
    return np.array(codes, int), list(code_by_key)


class Attributes:
    """For a clause about stimuli, an item reads as its stimulus, and one without has nothing.

    Only the items in `scope` match anything.
    """

    def __init__(self, problem: Problem, pool: Pool) -> None:
        self.problem, self.pool = problem, pool
        self.scope = np.ones(pool.size, bool)
        self.sections: Scope = None
        self._groups, self._named = cache(self._group), cache(self._find_named)
        self._distinct_values = cache(self._collect_values)
        self._rows, self._coded = cache(self._read_rows), cache(self._code)
        self._truth, self._curves = cache(self._evaluate), cache(self._compute_curves)

    def within(self, sections: Scope) -> "Attributes":
        scoped = copy(self)
        scoped.sections = sections
        if sections is not None:
            scoped.scope = np.isin(self.pool.section, sections) & self.pool.qualifies
        return scoped

    def matches(self, clause: Clause) -> Mask:
        return self.satisfies(clause, getattr(clause, "where", None)) & self.scope

    def satisfies_at(self, condition: Expression, position: int) -> Mask:
        """For a condition on items that reads their `position`, which counts from 1."""
        rows, index = self._rows("item")
        columns, known = sorted(condition.columns - {"position"}), dict[tuple[Value, ...], bool]()
        keys = [tuple(map(row.get, columns)) for row in rows]
        for key in set(keys):
            known[key] = condition.holds(
                {**dict(zip(columns, key, strict=True)), "position": float(position)}
            )
        return np.array([known[key] for key in keys], bool)[index]

    def satisfies(self, clause: Clause, condition: Expression | None) -> Mask:
        """In any section."""
        return self._truth(condition, clause.unit_counted)

    def count(self, clause: Clause, items: Ints | Mask) -> int:
        """How many of the bank's items, or stimuli, these are."""
        wholes = self.pool.origin if clause.unit_counted == "item" else self.pool.units
        return len(distinct(wholes[items]))

    def values(self, clause: Clause, column: str) -> Ints:
        """A number for each value, and `NONE` for an empty cell. In any section."""
        codes, values = self._coded(column, clause.unit_counted)
        return np.where(np.array([value is not None for value in values])[codes], codes, NONE)

    def groups(self, clause: Clause, column: str) -> Ints:
        return np.where(self.matches(clause), self.values(clause, column), NONE)

    def split(self, clause: Clause, columns: tuple[str, ...]) -> dict[Combination, Ints]:
        """The matching items for each combination of values that some of them have.

        An item with a list is in a group for each of its entries.
        """
        matches = self.matches(clause)
        groups = self.split_all(clause, columns).items()
        matching = ((values, items[matches[items]]) for values, items in groups)
        return {values: items for values, items in matching if len(items)}

    def split_all(self, clause: Clause, columns: tuple[str, ...]) -> dict[Combination, Ints]:
        """The same for all items, in any section and whether or not they match."""
        return self._groups(columns, clause.unit_counted)

    def has_value(self, clause: Clause, column: str, name: str) -> Mask:
        """Which items have the value that a blueprint names. In any section."""
        return self.pool.mask(self._named(column, name, clause.unit_counted))

    def numbers(self, clause: Clause, column: str) -> Floats:
        """Only items that are left out can lack one."""
        numbers = self._mapped(column, clause.unit_counted, lambda v: as_number(v) or 0.0, float)
        is_points = column == "points" and clause.unit_counted == "item"
        return numbers * (self._scored(clause) if is_points else self.matches(clause))

    def curves(self, clause: Clause, theta: Sequence[float]) -> Floats:
        """By theta and item."""
        return self._curves(clause.curve, tuple(theta)) * self._scored(clause)

    def _scored(self, clause: Clause) -> Mask:
        """The items of a clause that are neither unscored nor a bonus."""
        mask = self.matches(clause)
        for condition in (self.problem.spec.unscored, self.problem.spec.bonus):
            if condition:
                mask = mask & ~self._truth(condition, "item")
        return mask

    def ranks(self, clause: Any) -> Ints:
        rows, index = self._rows(clause.unit_counted)
        ranks = rank_rows(dict(enumerate(rows)), clause.by, clause.values)
        own = np.array([ranks.get(number, NONE) for number in range(len(rows))], int)
        return np.where(self.matches(clause), own[index], NONE)

    def _read_rows(self, unit: Unit) -> tuple[list[Row], Ints]:
        """The different rows, and the one that each item reads."""
        pool, rows = self.pool, self.problem.bank.rows(unit)
        if unit == "stimulus":
            index = np.append(pool.set_origin, len(pool.stimulus_ids))[pool.stimulus]
            return [*(rows[id_] for id_ in pool.stimulus_ids), {}], index
        own, index = [rows[id_] for id_ in pool.ids], pool.origin.copy()
        for item, key in pool.keys.items():
            own.append({**own[index[item]], "key": key})
            index[item] = len(own) - 1
        return own, index

    def _code(self, column: str, unit: Unit) -> tuple[Ints, list[Value]]:
        rows, index = self._rows(unit)
        codes, values = _number_distinct([row.get(column) for row in rows])
        return codes[index], values

    def _group(self, columns: tuple[str, ...], unit: Unit) -> dict[Combination, Ints]:
        rows, index = self._rows(unit)
        codes, distinct_cells = _number_distinct([tuple(map(row.get, columns)) for row in rows])
        items_by_code = groups_of(codes[index], len(distinct_cells))

        parts: dict[Combination, list[Ints]] = {}
        for cells, items in zip(distinct_cells, items_by_code, strict=True):
            for values in list_combinations(dict(zip(columns, cells, strict=True)), columns):
                parts.setdefault(values, []).append(items)
        return {
            values: arrays[0] if len(arrays) == 1 else np.sort(np.concatenate(arrays))
            for values, arrays in parts.items()
        }

    def _find_named(self, column: str, name: str, unit: Unit) -> Ints:
        groups = self._groups((column,), unit)
        named_values = find_named_values(name, self._distinct_values(column, unit))
        return np.concatenate([np.zeros(0, int), *(groups[value,] for value in named_values)])

    def _collect_values(self, column: str, unit: Unit) -> set[str | float]:
        return {value for (value,) in self._groups((column,), unit)}

    def _mapped(self, column: str, unit: Unit, read: Callable[[Value], Any], kind: type) -> Any:
        codes, values = self._coded(column, unit)
        return np.array([read(value) for value in values], kind)[codes]

    def _evaluate(self, condition: Expression | None, unit: Unit) -> Mask:
        there = (self.pool.stimulus != NONE) | (unit == "item")
        if condition is None:
            return there
        if len(condition.columns) == 1:
            (column,) = condition.columns
            return there & self._mapped(column, unit, lambda v: condition.holds({column: v}), bool)
        rows, index = self._rows(unit)
        return there & np.array([condition.holds(row) for row in rows], bool)[index]

    def _compute_curves(self, curve: irt.Curve, theta: tuple[float, ...]) -> Floats:
        items = map(self.problem.bank.items.__getitem__, self.pool.ids)
        known = {number: item.parameters for number, item in enumerate(items) if item.parameters}
        scale = self.problem.spec.irt_scale
        assert scale is not None
        values = np.zeros((len(theta), len(self.pool.ids)))
        values[:, list(known)] = irt.evaluate_curves(curve, list(known.values()), theta, scale).T
        return values.round(_CURVE_DECIMALS)[:, self.pool.origin]
