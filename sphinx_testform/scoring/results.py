"""The two main tables that scoring writes: scores.csv and items.csv."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from sphinx_testform.common.messages import shorten
from sphinx_testform.edition.score_table import SCALE_DECIMALS
from sphinx_testform.items.irt import Array
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.reported import ReportedScores
from sphinx_testform.scoring.sittings import Sitting
from sphinx_testform.scoring.statistics import ItemStatistics
from sphinx_testform.tables.csv_writer import format_field, join_lines

# The columns that each table always starts with.
SCORE_COLUMNS = ("candidate", "form", "points", "max_points")
ITEM_COLUMNS = ("id", "n", "p_value", "point_biserial")
# Not "question", "stem" or "key", which would clash with the bank's when the file joins it.
_NAMING_COLUMNS = ("bank_key", "printed_as", "stem_start")

POINTS_DECIMALS = 4
_THETA_DECIMALS = 4
_STATISTIC_DECIMALS = 6

# The cells of each column, by its header.
_Columns = dict[str, list[Any]]
_Row = TypeVar("_Row")


def format_scores(reports: Sequence[ReportedScores], *, has_twins: bool) -> str:
    """The text of scores.csv: the header, then the candidates in the order of their files."""
    scores = [_build_score_columns(report, has_twins=has_twins) for report in reports]
    # These come last on every form, so that they move no column that a user's script counts on.
    additions = [_build_error_columns(report) | _build_level_columns(report) for report in reports]
    headers = list(dict.fromkeys(header for columns in scores + additions for header in columns))
    sittings = [report.form.sittings for report in reports]
    rows = []
    for first_columns, last_columns in zip(scores, additions, strict=True):
        columns = first_columns | last_columns
        empty_column = [None] * len(columns["candidate"])
        rows.append(zip(*(columns.get(header, empty_column) for header in headers), strict=True))
    format_cell = cache(format_field)  # Most cells repeat.
    all_rows = [headers, *merge_in_file_order(sittings, rows)]
    return join_lines(",".join(map(format_cell, row)) for row in all_rows)


def merge_in_file_order(
    sittings: Sequence[Sequence[Sitting]], rows: Sequence[Iterable[_Row]]
) -> list[_Row]:
    """The rows of all the forms, in the order in which their sittings were read."""
    orders = (sitting.order for sitting in chain.from_iterable(sittings))
    rows_by_order = dict(zip(orders, chain.from_iterable(rows), strict=True))
    return [rows_by_order[order] for order in sorted(rows_by_order)]


def _build_score_columns(report: ReportedScores, *, has_twins: bool) -> _Columns:
    """The columns of one form's scores. They name the test if twins are scored together."""
    form = report.form
    count = len(form.sittings)
    columns: _Columns = {
        "candidate": [sitting.candidate for sitting in form.sittings],
        "form": [form.sheet.form.name] * count,
        "points": round_cells(form.totals, POINTS_DECIMALS),
        "max_points": [round(form.max_points, POINTS_DECIMALS)] * count,
    }
    for section, totals in form.section_totals.items():
        columns[f"points_{section}"] = round_cells(totals, POINTS_DECIMALS)
    if report.theta is not None:
        columns["theta"] = round_cells(report.theta, _THETA_DECIMALS)
    if report.scale is not None:
        columns["scale"] = round_cells(report.scale, SCALE_DECIMALS)
    if form.is_waiting.any():
        columns["unmarked_points"] = round_cells(form.open_points, POINTS_DECIMALS)
    if has_twins:
        columns["test"] = [form.sheet.edition.name] * count
    return columns


def _build_error_columns(report: ReportedScores) -> _Columns:
    columns: _Columns = {}
    if report.theta_error is not None:
        columns["se"] = round_cells(report.theta_error, _THETA_DECIMALS)
    if report.scale_error is not None:
        columns["scale_se"] = round_cells(report.scale_error, SCALE_DECIMALS)
    return columns


def _build_level_columns(report: ReportedScores) -> _Columns:
    return {f"level_{name}" if name else "level": cells for name, cells in report.levels.items()}


def tabulate_items(items: Sequence[ItemStatistics]) -> list[Sequence[Any]]:
    """The rows of items.csv: the header, then the items."""
    most_options = max((len(statistics.option_shares) for statistics in items), default=0)
    share_columns = [f"share_{letter.lower()}" for letter in OPTION_LETTERS[:most_options]]
    rows: list[Sequence[Any]] = [[*ITEM_COLUMNS, *share_columns, *_NAMING_COLUMNS]]
    for statistics in items:
        item, shares = statistics.item, statistics.option_shares
        padding = [None] * (most_options - len(shares))
        values = np.array([statistics.p_value, statistics.point_biserial, *shares, *padding], float)
        key = statistics.spelled_key if statistics.n and statistics.has_lettered_key else ""
        names = [key, statistics.printed_as, shorten(item.stem)]
        rows.append([item.id, statistics.n, *round_cells(values, _STATISTIC_DECIMALS), *names])
    return rows


def round_cells(values: Array, decimals: int) -> list[float | None]:
    """Rounded values, with an empty cell for NaN."""
    rounded = values.round(decimals) + 0.0  # Adding zero turns -0.0 into 0.0.
    return [None if math.isnan(value) else value for value in rounded.tolist()]
