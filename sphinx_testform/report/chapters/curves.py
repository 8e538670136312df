"""Information against its target, expected score, and the standard error of measurement."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf

from sphinx_testform.common.messages import counted, listing
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.irt import Curve
from sphinx_testform.report.charts import curves as charts
from sphinx_testform.report.elements import (
    Cell,
    Chart,
    DataTable,
    Element,
    Prose,
    TableColumn,
    number_columns,
)
from sphinx_testform.report.many_forms import extremes
from sphinx_testform.report.measures import FormCurve, TargetPoint, form_curves, scored_items
from sphinx_testform.report.wording import (
    CURVE_NAMES,
    NOTHING,
    distinct_forms,
    fixed,
    form_names,
    number,
    span,
)


def information(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    ids = dict.fromkeys(id_ for form in distinct_forms(forms) for id_ in form.ids)
    items = scored_items(edition, ids)
    uncalibrated = [item.id for item in items if item.parameters is None]
    if len(uncalibrated) == len(items):
        return
    if edition.spec.irt_scale is None:
        yield Prose("No curves are drawn, since the specification gives no irt_scale.")
        return
    words = f"Curves use the scaling constant D = {number(edition.spec.irt_scale)}."
    if unscored := len(ids) - len(items):
        words += f" They leave out the {counted(unscored, 'unscored item')}."
    if uncalibrated:
        words += f" They do not count the items without IRT parameters: {listing(uncalibrated)}."
    yield Prose(words)
    yield from _targeted(edition, forms, "information")
    yield from _by_section(edition, forms, "information")


def score_and_error(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    if not (found := form_curves(edition, forms)):
        return
    whole, score, distinct = found[0], FormCurve(edition, "score"), distinct_forms(forms)
    grid, points = whole.grid, sorted({-2, -1, 0, 1, 2, *whole.points})
    yield Chart(
        "Over the range of ability",
        f"{form_names(distinct)}: expected score, and the standard error of ability, against "
        "ability. The tables that follow give the values.",
        partial(
            charts.score_and_error,
            theta=grid,
            scores=extremes(_by_form(score, distinct, grid)),
            errors=extremes(_errors(_by_form(whole, distinct, grid))),
        ),
        "The standard error of θ is one over the square root of test information.",
    )
    scores, errors = _by_form(score, distinct, points), _errors(_by_form(whole, distinct, points))
    yield from _values_table("Expected score", points, _value_rows(scores))
    yield from _values_table("Standard error of θ", points, _value_rows(errors))
    yield from _by_section(edition, forms, "score")
    yield from _targeted(edition, forms, "score")


def _by_section(edition: Edition, forms: Sequence[Form], curve: Curve) -> Iterator[DataTable]:
    points, distinct, rows = [-2, -1, 0, 1, 2], distinct_forms(forms), []
    for index, section in enumerate(edition.spec.sections):
        own = FormCurve(edition, curve, sections=(index,))
        values = zip(*(own.values(form, points) for form in distinct), strict=True)
        rows.append([f"Section {section.name}", *(span(each, fixed) for each in values)])
    if rows:
        yield from _values_table(f"{CURVE_NAMES[curve]} by section", points, rows)


def _by_form(
    form_curve: FormCurve, forms: Sequence[Form], theta: Sequence[float]
) -> dict[str, list[float]]:
    return {f"Form {form.name}": form_curve.values(form, theta) for form in forms}


def _errors(curves: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    return {
        name: [value**-0.5 if value > 1e-6 else inf for value in values]
        for name, values in curves.items()
    }


def _targeted(edition: Edition, forms: Sequence[Form], curve: str) -> Iterator[Element]:
    for form_curve in form_curves(edition, forms):
        if form_curve.curve != curve:
            continue
        # Versions have the same items, but not in the same positions.
        by_position = any(getattr(clause, "positions", None) for clause in form_curve.clauses)
        shown = {f"Form {f.name}": f for f in (forms if by_position else distinct_forms(forms))}
        yield from against_target(form_curve, shown)


def against_target(
    form_curve: FormCurve, forms: Mapping[str, Form], qualifier: str = ""
) -> Iterator[Element]:
    """A chart of each named form's curve beside what the spec asks, and a table of the same."""
    quantity = CURVE_NAMES[form_curve.curve]
    caption = quantity + (f" of items{form_curve.scope}" if form_curve.scope else "") + qualifier
    alike: dict[tuple[TargetPoint, ...], dict[str, Form]] = {}
    for name, form in forms.items():
        alike.setdefault(tuple(form_curve.targets(form)), {})[name] = form
    points, grid = form_curve.points, form_curve.grid
    curves: dict[str, list[float]] = {}
    gaps: dict[str, list[tuple[TargetPoint, float]]] = {}
    rows: list[list[Cell]] = []
    for targets, group in alike.items():
        values = extremes({n: form_curve.values(f, [*points, *grid]) for n, f in group.items()})
        rows += _target_rows(targets, points)
        rows += _value_rows({name: row[: len(points)] for name, row in values.items()})
        for name, row in values.items():
            label = name if name in forms or len(alike) == 1 else f"{name}, as {next(iter(group))}"
            curves[label] = row[len(points) :]
            gaps[label] = [(point, row[points.index(point.theta)]) for point in targets]
    first = next(iter(curves))
    peak, theta = max(zip(curves[first], form_curve.grid, strict=True))
    yield Chart(
        f"{caption}, against the target" if any(alike) and not qualifier else caption,
        f"{caption} against ability. {first} is highest, at {fixed(peak, 1)}, near θ = "
        f"{fixed(theta, 1)}. The table that follows gives the values.",
        partial(
            charts.against_target,
            quantity=quantity,
            theta=form_curve.grid,
            curves=curves,
            gaps=gaps,
        ),
        "The specification sets bounds only at the abilities marked." if any(alike) else "",
    )
    yield from _values_table(caption, form_curve.points, rows)


def _target_rows(targets: Sequence[TargetPoint], points: Sequence[float]) -> Iterator[list[Cell]]:
    """Where several rules meet at one theta, each of their values is given."""
    for label, field in (("Target", "target"), ("At least", "low"), ("At most", "high")):
        asked = [
            [getattr(point, field) for point in targets if point.theta == theta] for theta in points
        ]
        cells = [dict.fromkeys(fixed(v) for v in values if v is not None) for values in asked]
        if any(cells):
            yield [label, *(" / ".join(cell) or NOTHING for cell in cells)]


def _value_rows(values: Mapping[str, Sequence[float]]) -> list[list[Cell]]:
    return [[name, *map(fixed, row)] for name, row in extremes(values).items()]


def _values_table(
    caption: str, points: Sequence[float], rows: Sequence[Sequence[Cell]]
) -> Iterator[DataTable]:
    columns = [TableColumn("Ability θ"), *number_columns(*map(number, points))]
    return DataTable(caption, columns, rows).in_strips()
