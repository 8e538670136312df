"""A form as a rule sees it."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, NamedTuple

from sphinx_testform.common.values import Row, Value, as_number
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items import irt
from sphinx_testform.items.item import OPTION_LETTERS
from sphinx_testform.items.shuffling.restrictions import movable_options
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.rules import Grouped
from sphinx_testform.spec.schema import Scope
from sphinx_testform.spec.sections import Section


class Entry(NamedTuple):
    """An item on a form, or a stimulus at the place of one of its items."""

    id: str
    position: int
    page: int | None
    row: Row


class BankView:
    """What a rule sees of the whole bank, worked out once for all forms."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._known: dict[Any, Any] = {}

    def _once(self, key: Any, make: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]

    def matches(self, clause: Clause, sections: Sequence[Section] = ()) -> dict[str, Row]:
        """With `sections`, only what may stand in one of them."""
        bank, unit = self.problem.bank, clause.unit_counted

        def qualifies(id_: str) -> bool:
            items = bank.sets[id_] if unit == "stimulus" else [id_]
            return any(each.matches(bank.rows()[item]) for each in sections for item in items)

        rows = (pair for pair in bank.rows(unit).items() if not sections or qualifies(pair[0]))
        key = getattr(clause, "where", None), unit, tuple(each.name for each in sections)
        return self._once(key, lambda: {id_: row for id_, row in rows if clause.matches(row)})

    def values(self, rule: Grouped, sections: Sequence[Section]) -> set[Value]:
        """Those of a rule's `each` column. If all forms are shuffled, any letter can be a key."""
        problem, column = self.problem, rule.each or ""

        def find() -> set[Value]:
            rows = self.matches(rule, sections)
            values = {row.get(column) for row in rows.values()}
            if (column, rule.unit, problem.spec.versions.shuffle_options) == ("key", "item", "all"):
                for item in map(problem.bank.items.__getitem__, rows):
                    letters = [OPTION_LETTERS[index] for index in movable_options(item)]
                    reached = letters if item.key in letters else []
                    values.update(
                        key for key in reached if rule.matches({**rows[item.id], "key": key})
                    )
            return values - {None}

        return self._once((id(rule), tuple(each.name for each in sections)), find)

    def largest(self, clause: Clause, column: str) -> float:
        rows = self.problem.bank.rows(clause.unit_counted).values()
        sizes = (abs(as_number(row.get(column)) or 0) for row in rows)
        return self._once((column, clause.unit_counted), lambda: max(sizes, default=0))


class FormView:
    def __init__(self, problem: Problem, form: Form, bank: BankView | None = None) -> None:
        self.problem, self.form, self.bank = problem, form, bank or BankView(problem)
        self.sections: list[Section] = []
        self.entries: list[Entry] = []
        for position, placement in enumerate(form.items, 1):
            row = problem.bank.rows()[placement.id]
            if placement.options is not None:
                row = {**row, "key": placement.printed_key(problem.bank.items[placement.id])}
            self.entries.append(Entry(placement.id, position, placement.page, row))

    def within(self, scope: Scope) -> "FormView":
        """Some sections as a form of their own, whose positions count from the first of them."""
        if scope is None:
            return self
        view = copy(self)
        view.sections = [self.problem.spec.sections[number] for number in scope]
        names = {section.name for section in view.sections}
        pairs = zip(self.entries, self.form.items, strict=True)
        entries = (entry for entry, placement in pairs if placement.section in names)
        view.entries = [entry._replace(position=at) for at, entry in enumerate(entries, 1)]
        return view

    def seen_by(self, clause: Clause) -> list["FormView"]:
        return [self.within(scope) for scope in self.problem.spec.scopes(clause)]

    def stimulus_of(self, entry: Entry) -> str | None:
        return self.problem.bank.items[entry.id].stimulus

    def in_positions(self, clause: Clause) -> list[Entry]:
        positions = getattr(clause, "positions", None)
        return [entry for entry in self.entries if not positions or entry.position in positions]

    def scope(self, clause: Clause) -> list[Entry]:
        """What matches `where` within `positions`. A stimulus is there if any of its items is."""
        entries = self.in_positions(clause)
        if clause.unit_counted == "stimulus":
            rows = self.problem.bank.rows("stimulus")
            stimuli: dict[str, Entry] = {}
            for entry in entries:
                if (id_ := self.stimulus_of(entry)) is not None:
                    stimuli.setdefault(id_, Entry(id_, entry.position, entry.page, rows[id_]))
            entries = list(stimuli.values())
        return [entry for entry in entries if clause.matches(entry.row)]

    def total(self, clause: Clause, column: str, entries: Sequence[Entry] | None = None) -> float:
        entries = self.scope(clause) if entries is None else entries
        if column == "points" and clause.unit_counted == "item":
            entries = [entry for entry in entries if self.problem.spec.is_scored(entry.row)]
        return sum(as_number(entry.row.get(column)) or 0.0 for entry in entries)

    def curve(self, clause: Clause, theta: tuple[float, ...]) -> list[float]:
        scored = (entry for entry in self.scope(clause) if self.problem.spec.is_scored(entry.row))
        items = (self.problem.bank.items[entry.id] for entry in scored)
        parameters = [item.parameters for item in items if item.parameters]
        scale = self.problem.spec.irt_scale
        assert scale is not None
        return irt.curves(clause.curve, parameters, theta, scale).sum(axis=0).tolist()
