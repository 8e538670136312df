"""What several chapters need to know of a form: its curves, targets and difficulty."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from sphinx_testform.common.values import as_number
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items import irt
from sphinx_testform.items.item import Item
from sphinx_testform.report.wording import scope
from sphinx_testform.spec.fields import Clause, target_for
from sphinx_testform.spec.goals import SumGoal
from sphinx_testform.spec.rules import CurveRule
from sphinx_testform.spec.schema import Scope
from sphinx_testform.verifier.view import FormView


@dataclass(frozen=True)
class TargetPoint:
    """What a rule or goal asks of a curve at one theta."""

    theta: float
    target: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class FormCurve:
    """A curve of all a form's items, or of those that `clauses` see in `sections`."""

    edition: Edition
    curve: irt.Curve
    clauses: tuple[Clause, ...] = ()
    sections: Scope = None

    @property
    def scope(self) -> str:
        names = [self.edition.spec.sections[index].name for index in self.sections or ()]
        return scope(self.clauses[0], names) if self.clauses else ""

    def values(self, form: Form, theta: Sequence[float]) -> list[float]:
        view = FormView(self.edition.problem, form).within(self.sections)
        entries = view.scope(self.clauses[0]) if self.clauses else view.entries
        items = scored_items(self.edition, (entry.id for entry in entries))
        parameters = [item.parameters for item in items if item.parameters]
        scale = self.edition.spec.irt_scale
        assert scale is not None
        return irt.curves(self.curve, parameters, theta, scale).sum(axis=0).tolist()

    def targets(self, form: Form) -> list[TargetPoint]:
        name = form.base_name
        return [
            point
            for each in self.clauses
            if each.covers(name)
            for point in _target_points(each, name)
        ]

    @property
    def points(self) -> list[float]:
        """The thetas that the spec names, or else the usual ones."""
        named = {theta for clause in self.clauses for theta in getattr(clause, "theta", ())}
        return sorted(named) or [-2, -1, 0, 1, 2]

    @property
    def grid(self) -> list[float]:
        low, high = min(-3, self.points[0] - 0.5), max(3, self.points[-1] + 0.5)
        return [low + (high - low) * step / 120 for step in range(121)]


def _target_points(clause: Clause, form: str) -> Iterator[TargetPoint]:
    if isinstance(clause, SumGoal) and clause.target is not None:
        good_enough = getattr(clause, "good_enough", None)
        points = zip(clause.theta or (), clause.targets(form), clause.point_weights, strict=True)
        for theta, target, weight in points:
            if good_enough is None:
                yield TargetPoint(theta, target, None, None)
            else:
                margin = good_enough / weight
                yield TargetPoint(theta, target, target - margin, target + margin)
    elif isinstance(clause, CurveRule):
        targets = target_for(clause.target, form, clause.theta) if clause.target else None
        for index, (low, high) in enumerate(clause.bands(form)):
            yield TargetPoint(clause.theta[index], targets[index] if targets else None, low, high)


def form_curves(edition: Edition, forms: Sequence[Form]) -> list[FormCurve]:
    """The whole form's information, then each other curve that the spec has a say in."""
    items = scored_items(edition, {id_ for form in forms for id_ in form.ids})
    if edition.spec.irt_scale is None or not any(item.parameters for item in items):
        return []
    groups: dict[tuple[irt.Curve, str, Scope], list[Clause]] = {("information", "", None): []}
    for clause in edition.spec.clauses:
        if clause.curve and any(clause.covers(form.base_name) for form in forms):
            which = clause.model_dump_json(include={"where", "positions"}, exclude_none=True)
            for sections in edition.spec.scopes(clause):
                groups.setdefault((clause.curve, which.strip("{}"), sections), []).append(clause)
    return [
        FormCurve(edition, curve, tuple(clauses), sections)
        for (curve, _, sections), clauses in groups.items()
    ]


@dataclass(frozen=True)
class Difficulty:
    """The measure of difficulty that the forms' items have: a p value, or else IRT's b."""

    name: str

    @classmethod
    def of(cls, edition: Edition) -> "Difficulty | None":
        items = scored_items(edition, edition.assembly.item_ids)
        measures = [cls("p value"), cls("b")]
        known = [len(measure.values(items)) for measure in measures]
        return measures[known.index(max(known))] if any(known) else None

    def value(self, item: Item) -> float | None:
        if self.name == "p value":
            return as_number(item.cells.get("p_value"))
        if item.parameters is None:
            return as_number(item.cells.get("b"))
        return fmean(item.parameters.steps) if item.parameters.steps else item.parameters.b

    def values(self, items: Sequence[Item]) -> list[float]:
        return [value for value in map(self.value, items) if value is not None]

    def mean(self, items: Sequence[Item]) -> float:
        return fmean(self.values(items) or [float("nan")])


def scored_items(edition: Edition, ids: Iterable[str]) -> list[Item]:
    rows = edition.bank.rows()
    return [edition.bank.items[id_] for id_ in ids if edition.spec.is_scored(rows[id_])]


def items_of(edition: Edition, form: Form) -> list[Item]:
    return [edition.bank.items[id_] for id_ in form.ids]
