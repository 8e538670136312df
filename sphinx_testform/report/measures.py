"""What several chapters need to know of a form: its curves, targets and difficulty."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from sphinx_testform.common.values import as_number
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items import irt
from sphinx_testform.items.item import Item
from sphinx_testform.report.wording import describe_scope
from sphinx_testform.spec.field_types import Scope
from sphinx_testform.spec.fields import Clause
from sphinx_testform.spec.goals import SumGoal
from sphinx_testform.spec.rules import CurveRule
from sphinx_testform.verifier.view import FormView

# The thetas at which a curve is tabulated, where the spec names none.
USUAL_THETAS = (-2, -1, 0, 1, 2)
# A curve is drawn at least this far from zero, and this far beyond each theta in its table.
_LEAST_GRID_REACH = 3
_GRID_MARGIN = 0.5
_GRID_STEPS = 120


@dataclass(frozen=True)
class TargetPoint:
    """What a rule or goal asks of a curve at one theta."""

    theta: float
    target: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class FormCurve:
    """A curve of all a form's items, or of those that `clauses` see in `sections`.

    The clauses all see the same items, so the first stands for them.
    """

    edition: Edition
    curve: irt.Curve
    clauses: tuple[Clause, ...] = ()
    sections: Scope = None

    @property
    def scope(self) -> str:
        """Words to follow "items", saying which ones the clauses see."""
        if not self.clauses:
            return ""
        section_names = [self.edition.spec.sections[index].name for index in self.sections or ()]
        return describe_scope(self.clauses[0], section_names)

    @property
    def table_thetas(self) -> list[float]:
        """The thetas that the spec names, or else the usual ones."""
        named: set[float] = set()
        for clause in self.clauses:
            named.update(getattr(clause, "theta", ()))
        return sorted(named or USUAL_THETAS)

    @property
    def grid(self) -> list[float]:
        """The evenly spaced thetas at which the curve is drawn."""
        low = min(-_LEAST_GRID_REACH, self.table_thetas[0] - _GRID_MARGIN)
        high = max(_LEAST_GRID_REACH, self.table_thetas[-1] + _GRID_MARGIN)
        return [low + (high - low) * step / _GRID_STEPS for step in range(_GRID_STEPS + 1)]

    def evaluate(self, form: Form, thetas: Sequence[float]) -> list[float]:
        """The curve's value on a form at each theta. Only scored, calibrated items count."""
        view = FormView(self.edition.problem, form).within(self.sections)
        entries = view.scope(self.clauses[0]) if self.clauses else view.entries
        items = list_scored_items(self.edition, (entry.id for entry in entries))
        parameters = [item.parameters for item in items if item.parameters]
        scale = self.edition.spec.irt_scale
        assert scale is not None
        return irt.evaluate_curves(self.curve, parameters, thetas, scale).sum(axis=0).tolist()

    def list_targets(self, form: Form) -> list[TargetPoint]:
        """All that the clauses ask of this curve on a form."""
        targets: list[TargetPoint] = []
        for clause in self.clauses:
            if clause.covers(form.base_name):
                targets += _find_targets(clause, form.base_name, self.sections)
        return targets


def _find_targets(clause: Clause, form_name: str, scope: Scope) -> Iterator[TargetPoint]:
    """What one rule or goal asks of its curve on a form, at each of its thetas."""
    if isinstance(clause, SumGoal) and clause.target is not None and not clause.is_parallel:
        good_enough = getattr(clause, "good_enough", None)
        thetas = clause.theta or ()
        points = zip(thetas, clause.targets(form_name, scope), clause.point_weights, strict=True)
        for theta, target, weight in points:
            if good_enough is None:
                yield TargetPoint(theta, target, None, None)
            else:
                margin = good_enough / weight
                yield TargetPoint(theta, target, target - margin, target + margin)
    elif isinstance(clause, CurveRule):
        targets = clause.targets(form_name, scope) if clause.target else None
        for index, (low, high) in enumerate(clause.bands(form_name, scope)):
            rule_target = targets[index] if targets else None
            yield TargetPoint(clause.theta[index], rule_target, low, high)


def find_form_curves(edition: Edition, forms: Sequence[Form]) -> list[FormCurve]:
    """The whole form's information, then each other curve that the spec has a say in.

    There are none without the constant D, or if no scored item has IRT parameters.
    """
    ids = {id_ for form in forms for id_ in form.ids}
    items = list_scored_items(edition, ids)
    if edition.spec.irt_scale is None or not any(item.parameters for item in items):
        return []
    # Clauses share a curve if they see the same items. No conditions, as JSON, are "{}".
    whole_form_information: tuple[irt.Curve, str, Scope] = ("information", "{}", None)
    clauses_by_curve: dict[tuple[irt.Curve, str, Scope], list[Clause]] = {
        whole_form_information: []
    }
    for clause in edition.spec.clauses:
        if clause.curve and any(clause.covers(form.base_name) for form in forms):
            conditions = clause.model_dump_json(include={"where", "positions"}, exclude_none=True)
            for sections in edition.spec.scopes(clause):
                clauses_by_curve.setdefault((clause.curve, conditions, sections), []).append(clause)
    return [
        FormCurve(edition, curve, tuple(clauses), sections)
        for (curve, _, sections), clauses in clauses_by_curve.items()
    ]


@dataclass(frozen=True)
class Difficulty:
    """A measure of item difficulty: the p value, or IRT's b."""

    is_p_value: bool

    @classmethod
    def choose(cls, edition: Edition) -> "Difficulty | None":
        """The measure that most of the forms' scored items have, or None if they have neither.

        The p value wins a tie.
        """
        items = list_scored_items(edition, edition.assembly.item_ids)
        measures = [cls(is_p_value=True), cls(is_p_value=False)]
        commonest = max(measures, key=lambda measure: len(measure.read_known(items)))
        return commonest if commonest.read_known(items) else None

    @property
    def name(self) -> str:
        """What a report calls the measure."""
        return "p value" if self.is_p_value else "b"

    @property
    def usual_range(self) -> tuple[float, float]:
        """The values that a chart's axis always covers."""
        return (0.0, 1.0) if self.is_p_value else (-2, 2)

    def read(self, item: Item) -> float | None:
        """An item's difficulty, if it has one. The b of an item with steps is their mean."""
        if self.is_p_value:
            return as_number(item.cells.get("p_value"))
        if item.parameters is None:
            return as_number(item.cells.get("b"))
        if item.parameters.steps:
            return fmean(item.parameters.steps)
        return item.parameters.b

    def read_known(self, items: Sequence[Item]) -> list[float]:
        """The difficulties of those items that have one."""
        return [value for value in map(self.read, items) if value is not None]

    def average(self, items: Sequence[Item]) -> float:
        """The mean difficulty of those items that have one, or NaN if none has."""
        values = self.read_known(items)
        return fmean(values) if values else float("nan")


def list_scored_items(edition: Edition, ids: Iterable[str]) -> list[Item]:
    """The items with these ids that count towards the maximum: not unscored or bonus ones."""
    rows = edition.bank.rows()
    return [edition.bank.items[id_] for id_ in ids if edition.spec.is_in_maximum(rows[id_])]


def list_items(edition: Edition, form: Form) -> list[Item]:
    """All the items of a form, in order."""
    return [edition.bank.items[id_] for id_ in form.ids]
