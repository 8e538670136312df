"""A form as a rule sees it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sphinx_testform import irt
from sphinx_testform.bank.values import Row, as_number
from sphinx_testform.forms import Form
from sphinx_testform.problem import Problem
from sphinx_testform.spec.fields import Clause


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

    def matches(self, clause: Clause) -> dict[str, Row]:
        rows = self.problem.bank.rows(clause.unit_counted).items()
        key = getattr(clause, "where", None), clause.unit_counted
        return self._once(key, lambda: {id_: row for id_, row in rows if clause.matches(row)})

    def largest(self, clause: Clause, column: str) -> float:
        rows = self.problem.bank.rows(clause.unit_counted).values()
        sizes = (abs(as_number(row.get(column)) or 0) for row in rows)
        return self._once((column, clause.unit_counted), lambda: max(sizes, default=0))


class FormView:
    def __init__(self, problem: Problem, form: Form, bank: BankView | None = None) -> None:
        self.problem, self.form, self.bank = problem, form, bank or BankView(problem)
        self.entries = []
        for position, placement in enumerate(form.items, 1):
            row = problem.bank.rows()[placement.id]
            if placement.options is not None:
                row = {**row, "key": placement.printed_key(problem.bank.items[placement.id])}
            self.entries.append(Entry(placement.id, position, placement.page, row))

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

    def scored(self, clause: Clause) -> list[Entry]:
        is_scored, of_stimuli = self.problem.spec.is_scored, clause.unit_counted == "stimulus"
        return [entry for entry in self.scope(clause) if of_stimuli or is_scored(entry.row)]

    def total(self, clause: Clause, column: str) -> float:
        entries = self.scored(clause) if column == "points" else self.scope(clause)
        return sum(as_number(entry.row.get(column)) or 0.0 for entry in entries)

    def curve(self, clause: Clause, theta: tuple[float, ...]) -> list[float]:
        items = (self.problem.bank.items[entry.id] for entry in self.scored(clause))
        parameters = [item.parameters for item in items if item.parameters]
        scale = self.problem.spec.irt_scale
        assert scale is not None
        return irt.curves(clause.curve, parameters, theta, scale).sum(axis=0).tolist()
