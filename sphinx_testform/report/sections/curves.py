"""Information against its target, expected score, and the standard error of measurement."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf

from sphinx_testform.edition import Edition
from sphinx_testform.errors import listing
from sphinx_testform.forms import Form
from sphinx_testform.report.charts import curves as charts
from sphinx_testform.report.measures import Aim, Trace, items_of, traces
from sphinx_testform.report.parts import Cell, Chart, Column, Paragraph, Part, Table, number_columns
from sphinx_testform.report.wording import (
    CURVE_NAMES,
    NOTHING,
    distinct_forms,
    fixed,
    form_names,
    number,
)


def information(edition: Edition, forms: Sequence[Form]) -> Iterator[Part]:
    distinct = distinct_forms(forms)
    items = {item.id: item for form in distinct for item in items_of(edition, form)}
    uncalibrated = [id_ for id_, item in items.items() if item.parameters is None]
    if len(uncalibrated) == len(items):
        return
    if edition.spec.irt_scale is None:
        yield Paragraph("No curves are drawn, since the specification gives no irt_scale.")
        return
    words = f"Curves use the scaling constant D = {number(edition.spec.irt_scale)}."
    if uncalibrated:
        words += f" They do not count the items without IRT parameters: {listing(uncalibrated)}."
    yield Paragraph(words)
    yield from _traced(edition, forms, "information")


def score_and_error(edition: Edition, forms: Sequence[Form]) -> Iterator[Part]:
    if not (found := traces(edition, forms)):
        return
    whole, score, distinct = found[0], Trace(edition, "score"), distinct_forms(forms)
    grid, points = whole.grid, sorted({-2, -1, 0, 1, 2, *whole.points})
    yield Chart(
        "Over the range of ability",
        f"{form_names(distinct)}: expected score, and the standard error of ability, against "
        "ability. The tables that follow give the values.",
        partial(
            charts.score_and_error,
            theta=grid,
            scores=_by_form(score, distinct, grid),
            errors=_errors(_by_form(whole, distinct, grid)),
        ),
        "The standard error of θ is one over the square root of test information.",
    )
    scores, errors = _by_form(score, distinct, points), _errors(_by_form(whole, distinct, points))
    yield from _values_table("Expected score", points, _value_rows(scores))
    yield from _values_table("Standard error of θ", points, _value_rows(errors))
    yield from _traced(edition, forms, "score")


def _by_form(trace: Trace, forms: Sequence[Form], theta: Sequence[float]) -> dict[str, list[float]]:
    return {f"Form {form.name}": trace.values(form, theta) for form in forms}


def _errors(curves: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    return {
        name: [value**-0.5 if value > 1e-6 else inf for value in values]
        for name, values in curves.items()
    }


def _traced(edition: Edition, forms: Sequence[Form], curve: str) -> Iterator[Part]:
    for trace in traces(edition, forms):
        if trace.curve != curve:
            continue
        # Versions have the same items, but not in the same positions.
        by_position = any(getattr(clause, "positions", None) for clause in trace.clauses)
        shown = {f"Form {f.name}": f for f in (forms if by_position else distinct_forms(forms))}
        yield from against_target(trace, shown)


def against_target(trace: Trace, forms: Mapping[str, Form], qualifier: str = "") -> Iterator[Part]:
    """A chart of each named form's curve beside what the spec asks, and a table of the same."""
    quantity = CURVE_NAMES[trace.curve]
    caption = quantity + (f" of items{trace.scope}" if trace.scope else "") + qualifier
    aims = {name: trace.aims(form) for name, form in forms.items()}
    reached = {name: trace.values(form, trace.points) for name, form in forms.items()}
    gaps = {
        name: [(aim, reached[name][trace.points.index(aim.theta)]) for aim in aims[name]]
        for name in forms
    }
    curves = {name: trace.values(form, trace.grid) for name, form in forms.items()}
    first = next(iter(curves))
    peak, theta = max(zip(curves[first], trace.grid, strict=True))
    yield Chart(
        f"{caption}, against the target" if any(aims.values()) and not qualifier else caption,
        f"{caption} against ability. {first} is highest, at {fixed(peak, 1)}, near θ = "
        f"{fixed(theta, 1)}. The table that follows gives the values.",
        partial(
            charts.against_target, quantity=quantity, theta=trace.grid, curves=curves, gaps=gaps
        ),
        "The specification sets bounds only at the abilities marked." if any(aims.values()) else "",
    )
    alike: dict[tuple[Aim, ...], dict[str, list[float]]] = {}
    for name in forms:
        alike.setdefault(tuple(aims[name]), {})[name] = reached[name]
    rows = [
        row
        for asked, values in alike.items()
        for row in (*_aim_rows(asked, trace.points), *_value_rows(values))
    ]
    yield from _values_table(caption, trace.points, rows)


def _aim_rows(aims: Sequence[Aim], points: Sequence[float]) -> Iterator[list[Cell]]:
    """Where several rules meet at one theta, each of their values is given."""
    for label, field in (("Target", "target"), ("At least", "low"), ("At most", "high")):
        asked = [[getattr(aim, field) for aim in aims if aim.theta == theta] for theta in points]
        cells = [dict.fromkeys(fixed(v) for v in values if v is not None) for values in asked]
        if any(cells):
            yield [label, *(" / ".join(cell) or NOTHING for cell in cells)]


def _value_rows(values: Mapping[str, Sequence[float]]) -> list[list[Cell]]:
    return [[name, *map(fixed, row)] for name, row in values.items()]


def _values_table(
    caption: str, points: Sequence[float], rows: Sequence[Sequence[Cell]]
) -> Iterator[Table]:
    columns = [Column("Ability θ"), *number_columns(*map(number, points))]
    return Table(caption, columns, rows).in_strips()
