"""The forms beside those that come of selecting items first and laying them out afterwards."""

from collections.abc import Iterator, Sequence

from sphinx_testform.common.messages import counted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.report.chapters.curves import against_target
from sphinx_testform.report.elements import DataTable, Element, Prose, TableColumn, number_columns
from sphinx_testform.report.many_forms import sample, sample_note
from sphinx_testform.report.measures import FormCurve, form_curves
from sphinx_testform.report.wording import NOTHING, distinct_forms, fixed, number

Pairs = Sequence[tuple[Form, Form]]


def against_two_stage(
    edition: Edition, forms: Sequence[Form], comparison: Assembly | None
) -> Iterator[Element]:
    if comparison is None:
        return
    pairs = [(form, comparison.forms[form.base_name]) for form in distinct_forms(forms)]
    words = "Two-stage assembly selects the items first, and orders and pages them afterwards."
    if edition.spec.on_paper:
        words += f" {_saving(pairs)}"
    yield Prose(words)
    found = form_curves(edition, forms)
    form_curve = next((each for each in found if each.clauses), found[0]) if found else None
    yield from sample_note(distinct_forms(forms))
    pairs = pairs[: len(sample(distinct_forms(forms)))]
    yield _table(pairs, form_curve)
    if form_curve is None:
        return
    for ours, theirs in pairs:
        both = {f"Form {ours.name}": ours, "Two-stage": theirs}
        yield from against_target(form_curve, both, f", form {ours.name} beside two-stage")


def _saving(pairs: Pairs) -> str:
    ours, theirs = (sum(pair[side].pages for pair in pairs) for side in (0, 1))
    subject = f"form {pairs[0][0].name} takes" if len(pairs) == 1 else "these forms take"
    outcome = f"a saving of {counted(theirs - ours, 'page')}"
    if ours >= theirs:
        outcome = "so no page is saved"
    return f"It takes {counted(theirs, 'page')} where {subject} {ours}, {outcome}."


def _table(pairs: Pairs, form_curve: FormCurve | None) -> DataTable:
    columns = {}
    if pairs[0][0].pages:
        columns["Pages"] = [str(ours.pages) for ours, _ in pairs]
        columns["Pages in two stages"] = [str(theirs.pages) for _, theirs in pairs]
        columns["Pages saved"] = [number(theirs.pages - ours.pages) for ours, theirs in pairs]
    note = ""
    if form_curve and any(_largest_gap(form_curve, ours) != NOTHING for ours, _ in pairs):
        columns["Gap"] = [_largest_gap(form_curve, ours) for ours, _ in pairs]
        columns["Gap in two stages"] = [_largest_gap(form_curve, theirs) for _, theirs in pairs]
        note = "The gap is the largest distance between the curve and its target."
    columns["Items in both"] = [str(len(set(a.ids) & set(b.ids))) for a, b in pairs]
    rows = list(zip((ours.name for ours, _ in pairs), *columns.values(), strict=True))
    return DataTable(
        "The two methods", [TableColumn("Form"), *number_columns(*columns)], rows, note
    )


def _largest_gap(form_curve: FormCurve, form: Form) -> str:
    targets = [
        (point.theta, point.target)
        for point in form_curve.targets(form)
        if point.target is not None
    ]
    reached = form_curve.values(form, [theta for theta, _ in targets])
    gaps = [abs(value - target) for value, (_, target) in zip(reached, targets, strict=True)]
    return fixed(max(gaps), 3) if gaps else NOTHING
