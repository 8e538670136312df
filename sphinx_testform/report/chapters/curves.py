"""Information against its target, expected score, and the standard error of measurement."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf

from sphinx_testform.common.messages import format_count, join_names
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.items.irt import Curve
from sphinx_testform.report.charts.curves import draw_against_target, draw_score_and_error
from sphinx_testform.report.elements import (
    Cell,
    Chart,
    DataTable,
    Element,
    Prose,
    TableColumn,
    make_number_columns,
)
from sphinx_testform.report.many_forms import pick_first_versions, summarize_rows
from sphinx_testform.report.measures import (
    USUAL_THETAS,
    FormCurve,
    TargetPoint,
    find_form_curves,
    list_scored_items,
)
from sphinx_testform.report.wording import (
    CURVE_NAMES,
    NOTHING,
    format_fixed,
    format_number,
    format_range,
    name_forms,
)

# With no more information than this, the standard error is taken to be infinite.
_NEGLIGIBLE_INFORMATION = 1e-6


def describe_information(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter on test information, if any scored item has IRT parameters."""
    ids = dict.fromkeys(id_ for form in pick_first_versions(forms) for id_ in form.ids)
    items = list_scored_items(edition, ids)
    uncalibrated = [item.id for item in items if item.parameters is None]
    if len(uncalibrated) == len(items):
        return
    if edition.spec.irt_scale is None:
        yield Prose("No curves are drawn, since the specification gives no irt_scale.")
        return
    words = f"Curves use the scaling constant D = {format_number(edition.spec.irt_scale)}."
    if unscored_count := len(ids) - len(items):
        noun = "unscored item" if edition.spec.bonus is None else "unscored or bonus item"
        words += f" They leave out the {format_count(unscored_count, noun)}."
    if uncalibrated:
        words += f" They do not count the items without IRT parameters: {join_names(uncalibrated)}."
    yield Prose(words)
    yield from _compare_each_curve(edition, forms, "information")
    yield from _tabulate_by_section(edition, forms, "information")


def describe_score_and_error(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter on expected score and the standard error, if the forms have curves."""
    form_curves = find_form_curves(edition, forms)
    if not form_curves:
        return
    information = form_curves[0]
    score = FormCurve(edition, "score")
    first_versions = pick_first_versions(forms)

    grid = information.grid
    scores = summarize_rows(_evaluate_forms(score, first_versions, grid))
    errors = summarize_rows(_evaluate_errors(information, first_versions, grid))
    yield Chart(
        "Over the range of ability",
        f"{name_forms(first_versions)}: expected score, and the standard error of ability, against "
        "ability. The tables that follow give the values.",
        partial(draw_score_and_error, thetas=grid, scores=scores, errors=errors),
        "The standard error of θ is one over the square root of test information.",
    )

    thetas = sorted({*USUAL_THETAS, *information.table_thetas})
    score_rows = _make_value_rows(_evaluate_forms(score, first_versions, thetas))
    error_rows = _make_value_rows(_evaluate_errors(information, first_versions, thetas))
    yield from _tabulate_values("Expected score", thetas, score_rows)
    yield from _tabulate_values("Standard error of θ", thetas, error_rows)
    yield from _tabulate_by_section(edition, forms, "score")
    yield from _compare_each_curve(edition, forms, "score")


def compare_with_target(
    form_curve: FormCurve, forms: Mapping[str, Form], qualifier: str = ""
) -> Iterator[Element]:
    """A chart of each named form's curve beside what the spec asks, and a table of the same.

    `qualifier` is added to the captions.
    """
    quantity = CURVE_NAMES[form_curve.curve]
    caption = quantity
    if form_curve.scope:
        caption += f" of items{form_curve.scope}"
    caption += qualifier

    forms_by_targets: dict[tuple[TargetPoint, ...], dict[str, Form]] = {}
    for name, form in forms.items():
        forms_by_targets.setdefault(tuple(form_curve.list_targets(form)), {})[name] = form

    thetas = form_curve.table_thetas
    grid = form_curve.grid
    curves: dict[str, list[float]] = {}
    gaps: dict[str, list[tuple[TargetPoint, float]]] = {}
    rows: list[list[Cell]] = []
    for targets, group in forms_by_targets.items():
        rows += _make_target_rows(targets, thetas)
        # Each form is evaluated once, for the table and then the chart.
        values_by_form = {
            name: form_curve.evaluate(form, [*thetas, *grid]) for name, form in group.items()
        }
        for name, values in summarize_rows(values_by_form).items():
            table_values = values[: len(thetas)]
            rows.append([name, *map(format_fixed, table_values)])
            label = name
            if name not in forms and len(forms_by_targets) > 1:
                # A line such as "Mean" has to say which group of forms it sums up.
                label = f"{name}, as {next(iter(group))}"
            curves[label] = values[len(thetas) :]
            gaps[label] = [(point, table_values[thetas.index(point.theta)]) for point in targets]

    has_targets = any(forms_by_targets)
    first_label = next(iter(curves))
    peak, peak_theta = max(zip(curves[first_label], grid, strict=True))
    yield Chart(
        f"{caption}, against the target" if has_targets and not qualifier else caption,
        f"{caption} against ability. {first_label} is highest, at {format_fixed(peak, 1)}, "
        f"near θ = {format_fixed(peak_theta, 1)}. The table that follows gives the values.",
        partial(draw_against_target, quantity=quantity, thetas=grid, curves=curves, gaps=gaps),
        "The specification sets bounds only at the abilities marked." if has_targets else "",
    )
    yield from _tabulate_values(caption, thetas, rows)


def _compare_each_curve(edition: Edition, forms: Sequence[Form], curve: Curve) -> Iterator[Element]:
    """A chart and a table for each of the forms' curves that is of this kind."""
    for form_curve in find_form_curves(edition, forms):
        if form_curve.curve != curve:
            continue
        # Versions have the same items, but not in the same positions.
        is_by_position = any(getattr(clause, "positions", None) for clause in form_curve.clauses)
        shown_forms = forms if is_by_position else pick_first_versions(forms)
        named_forms = {f"Form {form.name}": form for form in shown_forms}
        yield from compare_with_target(form_curve, named_forms)


def _tabulate_by_section(
    edition: Edition, forms: Sequence[Form], curve: Curve
) -> Iterator[DataTable]:
    """A row for each section, with the range of its curve over the forms at the usual thetas."""
    first_versions = pick_first_versions(forms)
    rows = []
    for index, section in enumerate(edition.spec.sections):
        section_curve = FormCurve(edition, curve, sections=(index,))
        values_by_form = [section_curve.evaluate(form, USUAL_THETAS) for form in first_versions]
        values_by_theta = zip(*values_by_form, strict=True)
        ranges = [format_range(values, format_fixed) for values in values_by_theta]
        rows.append([f"Section {section.name}", *ranges])
    if rows:
        yield from _tabulate_values(f"{CURVE_NAMES[curve]} by section", USUAL_THETAS, rows)


def _evaluate_forms(
    form_curve: FormCurve, forms: Sequence[Form], thetas: Sequence[float]
) -> dict[str, list[float]]:
    """Each form's values of a curve, by the label of its row or line."""
    return {f"Form {form.name}": form_curve.evaluate(form, thetas) for form in forms}


def _evaluate_errors(
    information: FormCurve, forms: Sequence[Form], thetas: Sequence[float]
) -> dict[str, list[float]]:
    """Each form's standard errors of theta, by the label of its row or line."""
    errors = {}
    for label, values in _evaluate_forms(information, forms, thetas).items():
        errors[label] = [
            value**-0.5 if value > _NEGLIGIBLE_INFORMATION else inf for value in values
        ]
    return errors


def _make_target_rows(
    targets: Sequence[TargetPoint], thetas: Sequence[float]
) -> Iterator[list[Cell]]:
    """A row each for the targets, the lower bounds and the upper bounds, if there are any.

    Where several rules meet at one theta, each of their values is given.
    """
    for label, field in (("Target", "target"), ("At least", "low"), ("At most", "high")):
        cells = []
        for theta in thetas:
            values = [getattr(point, field) for point in targets if point.theta == theta]
            texts = [format_fixed(value) for value in values if value is not None]
            cells.append(" / ".join(dict.fromkeys(texts)))
        if any(cells):
            yield [label, *(cell or NOTHING for cell in cells)]


def _make_value_rows(values: Mapping[str, Sequence[float]]) -> list[list[Cell]]:
    """A row for each form's values or, for many forms, rows that sum them up."""
    return [[label, *map(format_fixed, row)] for label, row in summarize_rows(values).items()]


def _tabulate_values(
    caption: str, thetas: Sequence[float], rows: Sequence[Sequence[Cell]]
) -> Iterator[DataTable]:
    """A table with a column for each theta, in strips if it is too wide."""
    columns = [TableColumn("Ability θ"), *make_number_columns(*map(format_number, thetas))]
    return DataTable(caption, columns, rows).split_into_strips()
