"""A form and its bank, as rules and goals see them."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple

from sphinx_testform.common.lists import Combination, list_combinations
from sphinx_testform.common.values import Row, Value, as_number
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items import irt
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import find_movable_options
from sphinx_testform.spec.field_types import Scope
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.goals import SumGoal
from sphinx_testform.spec.rules import Grouped
from sphinx_testform.spec.sections import Section


class Entry(NamedTuple):
    """An item on a form, or a stimulus at the place of one of its items.

    Positions count from 1. An item's row has its key as printed, after any shuffle.
    """

    id: str
    position: int
    page: int | None
    row: Row


class BankView:
    """What rules see of the whole bank. Each answer is worked out once, for all forms."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._matches: dict[Any, Mapping[str, Row]] = {}
        self._groups: dict[Any, set[Combination]] = {}
        self._largest_magnitudes: dict[Any, float] = {}

    def matches(self, clause: Clause, sections: Sequence[Section] = ()) -> Mapping[str, Row]:
        """Return the rows of the items or stimuli that match a clause, by id.

        With `sections`, only those that may stand in one of them are returned.
        """
        unit = clause.unit_counted
        where = getattr(clause, "where", None)
        cache_key = where, unit, _list_names(sections)
        if cache_key not in self._matches:
            rows = self.problem.bank.rows(unit)
            if sections:
                rows = {id_: rows[id_] for id_ in rows if self._can_stand_in(sections, unit, id_)}
            if where is not None:
                rows = {id_: row for id_, row in rows.items() if clause.matches(row)}
            self._matches[cache_key] = rows
        return self._matches[cache_key]

    def _can_stand_in(self, sections: Sequence[Section], unit: str, id_: str) -> bool:
        """Whether an item, or any item of a stimulus, may stand in one of these sections."""
        bank = self.problem.bank
        item_ids = bank.sets[id_] if unit == "stimulus" else [id_]
        for item_id in item_ids:
            row = bank.rows()[item_id]
            if any(section.matches(row) for section in sections):
                return True
        return False

    def find_groups(self, rule: Grouped, sections: Sequence[Section]) -> set[Combination]:
        """Return the values that a rule's `each` columns have among its matches in the bank.

        If the options of all forms are shuffled, the keys that a shuffle can give count too.
        """
        cache_key = id(rule), _list_names(sections)
        if cache_key not in self._groups:
            matches = self.matches(rule, sections)
            columns = rule.each_columns
            rows = list(matches.values())
            shuffles_all = self.problem.spec.versions.shuffle_options == "all"
            if "key" in columns and rule.unit == "item" and shuffles_all:
                rows += self._list_shuffled_rows(rule, matches)
            # Rows that agree in these columns are in the same groups, so one stands for all.
            row_by_cells: dict[tuple[Value, ...], Row] = {}
            for row in rows:
                row_by_cells.setdefault(tuple(map(row.get, columns)), row)
            self._groups[cache_key] = {
                values
                for row in row_by_cells.values()
                for values in list_combinations(row, columns)
            }
        return self._groups[cache_key]

    def _list_shuffled_rows(self, rule: Grouped, rows: Mapping[str, Row]) -> Iterator[Row]:
        """Yield these items' rows with each key that a shuffle can give, if they still match."""
        for id_, row in rows.items():
            item = self.problem.bank.items[id_]
            letters = [OPTION_LETTERS[index] for index in find_movable_options(item)]
            if item.key_for_rules in letters:
                yield from filter(rule.matches, ({**row, "key": letter} for letter in letters))

    def find_largest_magnitude(self, clause: Clause, column: str) -> float:
        """Return a column's largest absolute value, among all of what a clause counts."""
        cache_key = column, clause.unit_counted
        if cache_key not in self._largest_magnitudes:
            rows = self.problem.bank.rows(clause.unit_counted).values()
            magnitudes = (abs(as_number(row.get(column)) or 0) for row in rows)
            self._largest_magnitudes[cache_key] = max(magnitudes, default=0)
        return self._largest_magnitudes[cache_key]


class FormView:
    """A form, or some of its sections, as a list of entries that rules and goals can read.

    `sections` is empty in a view of the whole form. The views of several forms can share a `bank`,
    so that it is searched only once.
    """

    def __init__(self, problem: Problem, form: Form, bank: BankView | None = None) -> None:
        self.problem = problem
        self.form = form
        self.bank = bank or BankView(problem)
        self.sections: list[Section] = []
        self.section_numbers: Scope = None
        self.entries: list[Entry] = []
        for position, placement in enumerate(form.items, 1):
            row = problem.bank.rows()[placement.id]
            if placement.options is not None:
                row = {**row, "key": placement.key_for_rules(problem.bank.items[placement.id])}
            self.entries.append(Entry(placement.id, position, placement.page, row))

    @property
    def section_names(self) -> tuple[str, ...]:
        """The names of the sections to which the view is limited, if any."""
        return _list_names(self.sections)

    def within(self, scope: Scope) -> "FormView":
        """Return a view of some sections as a form of their own, with positions from 1."""
        if scope is None:
            return self
        view = copy(self)
        view.section_numbers = scope
        view.sections = [self.problem.spec.sections[number] for number in scope]
        view.entries = []
        section_names = set(view.section_names)
        for entry, placement in zip(self.entries, self.form.items, strict=True):
            if placement.section in section_names:
                view.entries.append(entry._replace(position=len(view.entries) + 1))
        return view

    def split_by_scope(self, clause: Clause) -> list["FormView"]:
        """Return a view for each group of sections that a clause applies to."""
        return [self.within(scope) for scope in self.problem.spec.scopes(clause)]

    def get_stimulus(self, entry: Entry) -> str | None:
        """Return the id of the stimulus that an item belongs to, if it has one."""
        return self.problem.bank.items[entry.id].stimulus

    def in_positions(self, clause: Clause) -> list[Entry]:
        """Return the items within a clause's `positions`, whether or not they match it."""
        positions = getattr(clause, "positions", None)
        return [entry for entry in self.entries if not positions or entry.position in positions]

    def scope(self, clause: Clause) -> list[Entry]:
        """Return the items or stimuli that match a clause's `where` within its `positions`.

        A stimulus is within the positions if any of its items is.
        """
        return [entry for entry in self.list_seen(clause) if clause.matches(entry.row)]

    def list_seen(self, clause: Clause) -> list[Entry]:
        """Return the items or stimuli within a clause's `positions`, whether or not they match."""
        entries = self.in_positions(clause)
        return self._list_stimuli(entries) if clause.unit_counted == "stimulus" else entries

    def _list_stimuli(self, item_entries: Sequence[Entry]) -> list[Entry]:
        """Return the stimuli of these items, each at the place of the first item that it has."""
        rows = self.problem.bank.rows("stimulus")
        stimuli: dict[str, Entry] = {}
        for entry in item_entries:
            stimulus = self.get_stimulus(entry)
            if stimulus is not None and stimulus not in stimuli:
                stimuli[stimulus] = Entry(stimulus, entry.position, entry.page, rows[stimulus])
        return list(stimuli.values())

    def total(self, clause: Clause, column: str, entries: Sequence[Entry] | None = None) -> float:
        """Return the sum of a column over `entries`, which are by default the clause's scope.

        Unscored and bonus items count for no points.
        """
        if entries is None:
            entries = self.scope(clause)
        if column == "points" and clause.unit_counted == "item":
            entries = [entry for entry in entries if self.problem.spec.is_in_maximum(entry.row)]
        return sum(as_number(entry.row.get(column)) or 0.0 for entry in entries)

    def curve(self, clause: Clause, theta: tuple[float, ...]) -> list[float]:
        """Return the information or expected score of a clause's scored items, at each theta."""
        spec = self.problem.spec
        assert spec.irt_scale is not None
        parameters = []
        for entry in self.scope(clause):
            item = self.problem.bank.items[entry.id]
            if item.parameters and spec.is_in_maximum(entry.row):
                parameters.append(item.parameters)
        item_curves = irt.evaluate_curves(clause.curve, parameters, theta, spec.irt_scale)
        return item_curves.sum(axis=0).tolist()

    def sum_term(self, term: SumGoal) -> list[float]:
        """Return the sum of a goal's term at each theta, or its one sum if it has no thetas."""
        return self.curve(term, term.theta) if term.theta else [self.total(term, term.of)]


def _list_names(sections: Sequence[Section]) -> tuple[str, ...]:
    return tuple(section.name for section in sections)
