"""What the forms reach on each term of a goal, which its one value does not show."""

from collections.abc import Iterator, Sequence

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.report import wording
from sphinx_testform.report.elements import DataTable, TableColumn, number_columns
from sphinx_testform.report.wording import NOTHING, number, span
from sphinx_testform.spec.goals import SumGoal
from sphinx_testform.verifier.view import FormView


def terms_table(edition: Edition, forms: Sequence[Form]) -> Iterator[DataTable]:
    """A plain goal on a curve is left to the curve's own chapter."""
    goals = [
        (place, goal)
        for place, goal in enumerate(edition.spec.goals, 1)
        if isinstance(goal, SumGoal) and (goal.terms or not goal.curve)
    ]
    views = [FormView(edition.problem, form) for form in forms] if goals else []
    rows = []
    for place, goal in goals:
        own = (row for term in goal.parts for row in _rows(edition, term, views))
        label = goal.name or f"Goal {place}"
        rows += [["" if index else label, *row] for index, row in enumerate(own)]
    if rows:
        columns = [
            *map(TableColumn, ("Goal", "Term")),
            *number_columns("Target", "Weight", "Reached"),
        ]
        note = "A range runs over the forms." * (len(forms) > 1)
        yield DataTable("The terms of the goals", columns, rows, note)


def _rows(edition: Edition, term: SumGoal, views: Sequence[FormView]) -> Iterator[list[str]]:
    covered = [view for view in views if term.covers(view.form.base_name)]
    targets = [term.targets(view.form.base_name) for view in covered]
    for scope in edition.spec.scopes(term) if covered else ():
        seen = [view.within(scope) for view in covered]
        sums = [v.curve(term, term.theta) if term.theta else [v.total(term, term.of)] for v in seen]
        among = wording.scope(term, [section.name for section in seen[0].sections])
        on = f", {wording.form_names([view.form for view in covered])}" if term.forms else ""
        for index, weight in enumerate(term.point_weights):
            at = f" at θ = {number(term.theta[index])}" if term.theta else ""
            yield [
                f"{term.of}{at}{among}{on.replace('Form', 'form', 1)}",
                NOTHING if term.target is None else span(each[index] for each in targets),
                number(weight),
                span((each[index] for each in sums), wording.reached),
            ]
