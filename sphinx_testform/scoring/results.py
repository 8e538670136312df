"""The two tables that scoring writes: scores.csv and items.csv."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sphinx_testform.common.messages import shorten
from sphinx_testform.edition.score_table import ScoreTable, build_score_table
from sphinx_testform.items.irt import Array
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.statistics import ItemStatistics

# The columns that each table always starts with.
SCORE_COLUMNS = ("candidate", "form", "points", "max_points")
ITEM_COLUMNS = ("id", "n", "p_value", "point_biserial")
# Not "question", "stem" or "key", which would clash with the bank's when the file joins it.
_NAMING_COLUMNS = ("bank_key", "printed_as", "stem_start")

_POINTS_DECIMALS = 4
_THETA_DECIMALS = 4
_SCALE_DECIMALS = 2
_STATISTIC_DECIMALS = 6

# The cells of each column, by its header.
_Columns = dict[str, list[Any]]


def tabulate_scores(forms: Sequence[FormScores]) -> list[Sequence[Any]]:
    """The rows of scores.csv: the header, then the candidates in the order of their files."""
    columns_by_form = _build_columns_by_form(forms)
    headers = list(dict.fromkeys(header for columns in columns_by_form for header in columns))
    rows_by_order: dict[int, Sequence[Any]] = {}
    for form, columns in zip(forms, columns_by_form, strict=True):
        empty_column = [None] * len(form.sittings)
        rows = zip(*(columns.get(header, empty_column) for header in headers), strict=True)
        orders = (sitting.order for sitting in form.sittings)
        rows_by_order.update(zip(orders, rows, strict=True))
    return [headers, *(rows_by_order[order] for order in sorted(rows_by_order))]


def _build_columns_by_form(forms: Sequence[FormScores]) -> list[_Columns]:
    """The columns of each form. They name the test if twins are scored together."""
    has_twins = len({form.sheet.edition.name for form in forms}) > 1
    conversions: dict[tuple[str, str], ScoreTable | None] = {}
    columns_by_form = []
    for form in forms:
        edition = form.sheet.edition
        # A form's versions have the same items, and so the same curve.
        family = edition.name, form.sheet.form.base_name
        if family not in conversions:
            conversions[family] = build_score_table(edition, form.sheet.form)
        columns = _build_columns(form, conversions[family])
        if has_twins:
            columns["test"] = [edition.name] * len(form.sittings)
        columns_by_form.append(columns)
    return columns_by_form


def _build_columns(form: FormScores, converter: ScoreTable | None) -> _Columns:
    """The columns that apply to one form. A sitting that waits for marks has no theta."""
    count = len(form.sittings)
    unmarked = form.unmarked.sum(axis=1)
    columns: _Columns = {
        "candidate": [sitting.candidate for sitting in form.sittings],
        "form": [form.sheet.form.name] * count,
        "points": _round_cells(form.totals, _POINTS_DECIMALS),
        "max_points": [round(form.max_points, _POINTS_DECIMALS)] * count,
    }
    for section, totals in form.section_totals.items():
        columns[f"points_{section}"] = _round_cells(totals, _POINTS_DECIMALS)
    if converter:
        theta = np.where(unmarked > 0, math.nan, converter.theta(form.totals))
        columns["theta"] = _round_cells(theta, _THETA_DECIMALS)
        scale = converter.scale(theta)
        if scale is not None:
            columns["scale"] = _round_cells(scale, _SCALE_DECIMALS)
    if unmarked.any():
        columns["unmarked_points"] = _round_cells(unmarked, _POINTS_DECIMALS)
    return columns


def tabulate_items(items: Sequence[ItemStatistics]) -> list[Sequence[Any]]:
    """The rows of items.csv: the header, then the items."""
    most_options = max((len(statistics.option_shares) for statistics in items), default=0)
    share_columns = [f"share_{letter.lower()}" for letter in OPTION_LETTERS[:most_options]]
    rows: list[Sequence[Any]] = [[*ITEM_COLUMNS, *share_columns, *_NAMING_COLUMNS]]
    for statistics in items:
        item, shares = statistics.item, statistics.option_shares
        padding = [None] * (most_options - len(shares))
        values = np.array([statistics.p_value, statistics.point_biserial, *shares, *padding], float)
        key = statistics.key if statistics.n and statistics.has_lettered_key else ""
        names = [key, statistics.printed_as, shorten(item.stem)]
        rows.append([item.id, statistics.n, *_round_cells(values, _STATISTIC_DECIMALS), *names])
    return rows


def _round_cells(values: Array, decimals: int) -> list[float | None]:
    """Rounded values, with an empty cell for NaN."""
    rounded = values.round(decimals) + 0.0  # Adding zero turns -0.0 into 0.0.
    return [None if math.isnan(value) else value for value in rounded.tolist()]
