"""Keeps a report or a key readable when a test has hundreds of forms or versions."""

from collections.abc import Iterator, Mapping, Sequence, Sized
from statistics import fmean

from sphinx_testform.forms.form import MOST_FORMS_SHOWN, Form
from sphinx_testform.report.elements import Prose
from sphinx_testform.report.wording import form_names

_SAMPLE = 3


def are_many(forms: Sized) -> bool:
    return len(forms) > MOST_FORMS_SHOWN


def sample(forms: Sequence[Form]) -> Sequence[Form]:
    """The forms that get a chart or a table of their own."""
    return forms[:_SAMPLE] if are_many(forms) else forms


def sample_note(forms: Sequence[Form]) -> Iterator[Prose]:
    if are_many(forms):
        yield Prose(
            f"{form_names(sample(forms))} are shown, of {len(forms):,}. "
            "The directive's :form: option shows any other."
        )


def extremes(rows: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    """Each form's row of numbers or, for many forms, the lowest, mean and highest in each place."""
    if not are_many(rows):
        return {name: list(row) for name, row in rows.items()}
    places = list(zip(*rows.values(), strict=True))
    return {
        f"Lowest of {len(rows):,} forms": [min(place) for place in places],
        "Mean": [fmean(place) for place in places],
        "Highest": [max(place) for place in places],
    }
