"""How much the versions of each form have in common."""

from collections.abc import Iterator, Sequence

from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.likeness import Agreement, compare_versions
from sphinx_testform.report.elements import DataTable, Element, TableColumn, make_number_columns
from sphinx_testform.report.many_forms import note_sample, pick_first_versions, pick_sample
from sphinx_testform.report.wording import format_percent


def describe_likeness(edition: Edition, forms: Sequence[Form]) -> Iterator[Element]:
    """The chapter on what could be copied between versions, if the forms have any."""
    first_versions = pick_first_versions(forms)
    rows = []
    for form in pick_sample(first_versions):
        versions = edition.versions(form)
        if len(versions) < 2:
            continue
        likeness = compare_versions(edition.bank.items, versions)
        length, answer_count = len(form.items), likeness.answer_count
        positions = _format_shares(likeness.same_position, length, chance=1)
        rows.append([form.base_name, "Item at the same number", *positions])
        if answer_count:
            by_item = _format_shares(likeness.same_key_by_item, answer_count, likeness.chance)
            by_number = _format_shares(likeness.same_key_by_number, answer_count, likeness.chance)
            rows.append(["", "Same key for the same item", *by_item])
            rows.append(["", "Same key at the same number", *by_number])
    if not rows:
        return
    yield from note_sample(first_versions)
    columns = [
        TableColumn("Form"),
        TableColumn("In common"),
        *make_number_columns("Chance", "Mean", "Highest"),
        TableColumn("Highest in"),
    ]
    note = (
        "Shares are over every pair of a form's versions. Keys are those of the questions, parts "
        "and rows that have options. Chance is what a random order gives for items, and what "
        "blind guessing gets right for keys."
    )
    yield DataTable("What two versions have in common", columns, rows, note)


def _format_shares(agreement: Agreement, total: int, chance: float) -> list[str]:
    """The cells for chance, the mean and the highest share, and the pair that has the highest."""
    shares = [format_percent(count, total) for count in (chance, agreement.mean, agreement.most)]
    return [*shares, " and ".join(agreement.pair) if agreement.most else ""]
