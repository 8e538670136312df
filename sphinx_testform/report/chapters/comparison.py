"""The forms beside those that come of selecting items first and laying them out afterwards."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sphinx_testform.common.messages import format_count
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.report.chapters.curves import compare_with_target
from sphinx_testform.report.elements import DataTable, Element, Prose, make_table
from sphinx_testform.report.many_forms import note_sample, pick_first_versions, pick_sample
from sphinx_testform.report.measures import FormCurve, find_form_curves
from sphinx_testform.report.wording import format_fixed, format_number


class _FormPair(NamedTuple):
    """A form as it was locked, and the form of that name from two-stage assembly."""

    locked: Form
    two_stage: Form


def compare_with_two_stage(
    edition: Edition, forms: Sequence[Form], comparison: Assembly | None
) -> Iterator[Element]:
    """The chapter that sets the forms beside the two-stage ones in `comparison`, if it is given."""
    if comparison is None:
        return
    first_versions = pick_first_versions(forms)
    pairs = [_FormPair(form, comparison.forms[form.base_name]) for form in first_versions]
    words = "Two-stage assembly selects the items first, and orders and pages them afterwards."
    if edition.spec.on_paper:
        words += f" {_describe_saving(pairs)}"
    yield Prose(words)

    form_curve = _choose_curve(edition, forms)
    yield from note_sample(first_versions)
    shown_pairs = pairs[: len(pick_sample(first_versions))]
    yield _tabulate_pairs(shown_pairs, form_curve)
    if form_curve is None:
        return
    for locked, two_stage in shown_pairs:
        named_forms = {f"Form {locked.name}": locked, "Two-stage": two_stage}
        qualifier = f", form {locked.name} beside two-stage"
        yield from compare_with_target(form_curve, named_forms, qualifier)


def _choose_curve(edition: Edition, forms: Sequence[Form]) -> FormCurve | None:
    """The first curve that the spec has a say in, or else the whole form's information."""
    form_curves = find_form_curves(edition, forms)
    for form_curve in form_curves:
        if form_curve.clauses:
            return form_curve
    return form_curves[0] if form_curves else None


def _describe_saving(pairs: Sequence[_FormPair]) -> str:
    """A sentence on the pages that the locked forms save in all."""
    locked_pages = sum(pair.locked.pages for pair in pairs)
    two_stage_pages = sum(pair.two_stage.pages for pair in pairs)
    subject = f"form {pairs[0].locked.name} takes" if len(pairs) == 1 else "these forms take"
    if locked_pages < two_stage_pages:
        outcome = f"a saving of {format_count(two_stage_pages - locked_pages, 'page')}"
    else:
        outcome = "so no page is saved"
    pages = format_count(two_stage_pages, "page")
    return f"It takes {pages} where {subject} {locked_pages}, {outcome}."


def _tabulate_pairs(pairs: Sequence[_FormPair], form_curve: FormCurve | None) -> DataTable:
    """A row for each pair, with the pages and the gap of both forms, and the items they share."""
    columns = {}
    if pairs[0].locked.pages:
        columns["Pages"] = [str(pair.locked.pages) for pair in pairs]
        columns["Pages in two stages"] = [str(pair.two_stage.pages) for pair in pairs]
        columns["Pages saved"] = [
            format_number(pair.two_stage.pages - pair.locked.pages) for pair in pairs
        ]
    note = ""
    if form_curve:
        gaps = [_find_largest_gap(form_curve, pair.locked) for pair in pairs]
        if any(map(math.isfinite, gaps)):
            two_stage_gaps = [_find_largest_gap(form_curve, pair.two_stage) for pair in pairs]
            columns["Gap"] = [format_fixed(gap, 3) for gap in gaps]
            columns["Gap in two stages"] = [format_fixed(gap, 3) for gap in two_stage_gaps]
            note = "The gap is the largest distance between the curve and its target."
    shared_ids = [set(pair.locked.ids) & set(pair.two_stage.ids) for pair in pairs]
    columns["Items in both"] = [str(len(ids)) for ids in shared_ids]
    names = [pair.locked.name for pair in pairs]
    return make_table("The two methods", {"Form": names}, columns, note)


def _find_largest_gap(form_curve: FormCurve, form: Form) -> float:
    """The largest distance between a form's curve and its target, or NaN if it has no target."""
    thetas = []
    targets = []
    for point in form_curve.list_targets(form):
        if point.target is not None:
            thetas.append(point.theta)
            targets.append(point.target)
    values = form_curve.evaluate(form, thetas)
    gaps = [abs(value - target) for value, target in zip(values, targets, strict=True)]
    return max(gaps, default=math.nan)
