"""A form as a rule sees it."""

from typing import NamedTuple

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


def bank_matches(problem: Problem, clause: Clause) -> dict[str, Row]:
    rows = problem.bank.rows(clause.unit_counted)
    return {id_: row for id_, row in rows.items() if clause.matches(row)}


class FormView:
    def __init__(self, problem: Problem, form: Form) -> None:
        self.problem = problem
        self.form = form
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

    def total(self, clause: Clause, column: str) -> float:
        return sum(as_number(entry.row[column]) or 0.0 for entry in self.scope(clause))

    def curve(self, clause: Clause, theta: tuple[float, ...]) -> list[float]:
        items = (self.problem.bank.items[entry.id] for entry in self.scope(clause))
        parameters = [item.parameters for item in items if item.parameters]
        scale = self.problem.spec.irt_scale
        assert scale is not None
        return irt.curves(clause.curve, parameters, theta, scale).sum(axis=0).tolist()
