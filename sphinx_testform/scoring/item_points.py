"""The table of each candidate's points on each item, for programs that calibrate items."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.results import POINTS_DECIMALS, merge_in_file_order, round_cells
from sphinx_testform.tables.csv_writer import format_field, join_lines

WIDE_NAME = "item-points.csv"
LONG_NAME = "item-points-long.csv"
# An empty cell takes one byte, and a row of the long table about twenty. So the long table is
# written only in place of a wide one that is both very large and nearly empty.
_MOST_WIDE_CELLS = 250_000_000
_LEAST_FILLED_SHARE = 1 / 50


def format_item_points(forms: Sequence[FormScores]) -> tuple[str, str]:
    """The table's file name and its CSV. Absentees have no row.

    It can have many millions of cells, so each line is filled in from a template for its form.
    """
    forms = [form for form in forms if form.is_present.any()]
    ids = sorted({question.item.id for form in forms for question in form.sheet.questions})
    cell_count = len(ids) * sum(int(form.is_present.sum()) for form in forms)
    filled_count = sum(form.shares[form.is_present].size for form in forms)
    if cell_count > _MOST_WIDE_CELLS and filled_count < _LEAST_FILLED_SHARE * cell_count:
        name, headers = LONG_NAME, ["item", "points"]
        lines = [_format_long_lines(form) for form in forms]
    else:
        name, headers = WIDE_NAME, ids
        places = {item_id: place for place, item_id in enumerate(ids)}
        lines = [_format_wide_lines(form, places) for form in forms]
    sittings = [form.present_sittings for form in forms]
    header = ",".join(map(format_field, ["candidate", *headers]))
    return name, join_lines([header, *filter(None, merge_in_file_order(sittings, lines))])


def _format_wide_lines(form: FormScores, places: dict[str, int]) -> Iterator[str]:
    """A line for each candidate. `places` has the place of each item's column."""
    ids, cells = _format_cells(form)
    fields = [""] * len(places)
    for item_id in ids:
        fields[places[item_id]] = "%s"
    template = ",".join(["%s", *fields])
    for sitting, row in zip(form.present_sittings, cells.tolist(), strict=True):
        yield template % (format_field(sitting.candidate), *row)


def _format_long_lines(form: FormScores) -> Iterator[str]:
    """For each candidate, a text with a line for each item that has points."""
    ids, cells = _format_cells(form)
    fields = list(map(format_field, ids))
    for sitting, row in zip(form.present_sittings, cells.tolist(), strict=True):
        candidate = format_field(sitting.candidate)
        pairs = zip(fields, row, strict=True)
        yield "\r\n".join([f"{candidate},{item},{points}" for item, points in pairs if points])


def _format_cells(form: FormScores) -> tuple[list[str], NDArray[np.object_]]:
    """A form's ids in order, and the text of each candidate's points on those items."""
    ids = [question.item.id for question in form.sheet.questions]
    columns = sorted(range(len(ids)), key=ids.__getitem__)
    points = np.where(np.isnan(form.shares), np.nan, form.earned)[form.is_present][:, columns]
    values = np.unique(points)
    texts = np.array(list(map(format_field, round_cells(values, POINTS_DECIMALS))), object)
    return sorted(ids), texts[np.searchsorted(values, points)]
