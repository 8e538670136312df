"""Keeps a report or a key readable when a test has hundreds of forms or versions."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from statistics import fmean

from sphinx_testform.forms.form import MOST_FORMS_SHOWN, Form
from sphinx_testform.report.elements import Prose
from sphinx_testform.report.wording import name_forms

_SAMPLE_SIZE = 3


def are_many(forms: Sized) -> bool:
    """Whether there are too many forms to show each."""
    return len(forms) > MOST_FORMS_SHOWN


def pick_first_versions(forms: Sequence[Form]) -> list[Form]:
    """One version of each form, for whatever does not depend on the order of its items."""
    first_versions: dict[str, Form] = {}
    for form in forms:
        first_versions.setdefault(form.base_name, form)
    return list(first_versions.values())


def pick_sample(forms: Sequence[Form]) -> Sequence[Form]:
    """The forms that get a chart or a table of their own."""
    return forms[:_SAMPLE_SIZE] if are_many(forms) else forms


def note_sample(forms: Sequence[Form]) -> Iterator[Prose]:
    """A paragraph that names the forms in the sample, if it leaves any out."""
    if are_many(forms):
        yield Prose(
            f"{name_forms(pick_sample(forms))} are shown, of {len(forms):,}. "
            "The directive's :form: option shows any other."
        )


def summarize_rows(rows: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    """Each form's row of numbers or, for many forms, each column's lowest, mean and highest."""
    if not are_many(rows):
        return {name: list(row) for name, row in rows.items()}
    columns = list(zip(*rows.values(), strict=True))
    return {
        f"Lowest of {len(rows):,} forms": [min(column) for column in columns],
        "Mean": [fmean(column) for column in columns],
        "Highest": [max(column) for column in columns],
    }
