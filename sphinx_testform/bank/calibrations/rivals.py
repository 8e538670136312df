"""Chooses between files that give parameters for the same item, under whatever headers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from sphinx_testform.bank.calibrations.cells import Cell, list_columns
from sphinx_testform.bank.calibrations.columns import ROUNDING, Meanings, settle_columns
from sphinx_testform.bank.calibrations.conversion import LOCATIONS, Conversion
from sphinx_testform.bank.calibrations.headers import IrtRole, find_meaning
from sphinx_testform.bank.columns.joining import Record, SourceRow
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import cite_setting
from sphinx_testform.common.values import as_number

# The parameters that a file may give apart from the item's difficulty.
_SEPARABLE_ROLES = {IrtRole.SLOPE, IrtRole.GUESSING, IrtRole.UPPER_ASYMPTOTE}


@dataclass
class _Offer:
    """The cells of one file's row that hold parameters, or may do so."""

    row: SourceRow
    cells: list[Cell]

    @property
    def roles(self) -> set[IrtRole]:
        """The roles that it surely fills."""
        return {cell.meaning.role for cell in self.cells if cell.meaning.is_sure}

    @property
    def is_calibration(self) -> bool:
        """Whether it places the item on the theta scale."""
        return not LOCATIONS.isdisjoint(self.roles)


@dataclass
class ChosenCells:
    """The cells and the model to read an item from, and the cells that yield to them."""

    cells: list[Cell]
    model: str | None
    overruled_cells: list[Cell]


def settle_each_file(records: Collection[Record], names: Collection[str]) -> Meanings:
    """What the columns mean in each file on its own. Empty unless several files have some."""
    rows = [row for record in records if len(record.rows) > 1 for row in record.rows]
    sources = {id(row.source): row.source for row in rows}
    keys = {key for key, source in sources.items() if any(map(find_meaning, source.columns))}
    if len(keys) < 2:
        return {}
    rows = [row for record in records for row in record.rows if id(row.source) in keys]
    return settle_columns([Record(row.cells, [row]) for row in rows], names)


def adopt_preferred_meanings(
    records: Collection[Record], meanings: Meanings, meanings_by_file: Meanings
) -> None:
    """Give a preferred file's columns the sure meanings that they have without the other files."""
    ranks = {id(row.source): row.rank for record in records for row in record.rows}
    last_rank = max(ranks.values())
    for name, meaning_by_source in meanings_by_file.items():
        for source_id, meaning in meaning_by_source.items():
            if meaning.is_sure and ranks[source_id] < last_rank:
                meanings.setdefault(name, {})[source_id] = meaning


def choose_cells(record: Record, meanings: Meanings) -> ChosenCells | None:
    """The cells that win by the spec's `prefer`, or None if no file yields to another.

    The preferred calibration wins as a whole. A `Diagnostic` names files of equal rank that differ.
    """
    offers = [_Offer(row, _list_cells(row, meanings)) for row in record.rows]
    offers = [offer for offer in offers if offer.roles]
    calibrations = [offer for offer in offers if offer.is_calibration]
    if len(offers) < 2 or not calibrations:
        return None
    model = record.cells.get("model")
    best_rank = calibrations[0].row.rank
    losers = [offer for offer in calibrations if offer.row.rank > best_rank]
    winners = [offer for offer in offers if not any(offer is loser for loser in losers)]
    has_lone_difficulty = [cell.column for offer in winners for cell in offer.cells] == [
        "difficulty"
    ]
    if has_lone_difficulty and any(IrtRole.SLOPE in loser.roles for loser in losers):
        raise Diagnostic(
            'the preferred file has only a "difficulty", which does not displace the other file\'s '
            "parameters. Call it b to join it to them, or add its slopes."
        )
    for first, second in combinations(winners, 2):
        if first.row.rank == second.row.rank and _is_at_odds(first, second, model):
            raise Diagnostic(
                f"the files disagree: {list_columns(first.cells)} in {first.row.source.table.file} "
                f"and {list_columns(second.cells)} in {second.row.source.table.file} give other "
                f"parameters. Remove one set, or set {cite_setting('prefer: [FILE]')}."
            )

    choice = ChosenCells([], model, [cell for loser in losers for cell in loser.cells])
    rank_by_role: dict[IrtRole, int] = {}
    for offer in winners:
        for cell in offer.cells:
            role = cell.meaning.role
            if cell.meaning.is_sure and role in _SEPARABLE_ROLES:
                rank_by_role.setdefault(role, offer.row.rank)
            is_outranked = rank_by_role.get(role, offer.row.rank) < offer.row.rank
            (choice.overruled_cells if is_outranked else choice.cells).append(cell)
    has_old_model = any(loser.row is record.find_origin("model") for loser in losers)
    if has_old_model and not _needs_model(choice.cells):
        choice.model = None
    return choice if choice.overruled_cells else None


def _list_cells(row: SourceRow, meanings: Meanings) -> list[Cell]:
    return [
        Cell(name, meaning, row.cells[name])
        for name, meaning_by_source in meanings.items()
        if name in row.cells and (meaning := meaning_by_source.get(id(row.source)))
    ]


def _needs_model(cells: Sequence[Cell]) -> bool:
    """Whether the cells have steps, under headers that do not show their model."""
    series = [cell.meaning for cell in cells if cell.meaning.role >= IrtRole.STEP]
    has_steps = any(meaning.is_sure and meaning.role in LOCATIONS for meaning in series)
    return has_steps and not any(meaning.model or meaning.spelling == "d1" for meaning in series)


def _is_at_odds(first: _Offer, second: _Offer, model: str | None) -> bool:
    """Whether two rows give one parameter values that differ by more than rounding."""
    if first.is_calibration and second.is_calibration:
        one, other = (Conversion(offer.cells, model) for offer in (first, second))
        if one.step_columns != other.step_columns:
            return True
        names = (one.values.keys() & other.values.keys()) - {"model"}
        pairs = [(one.values[name], other.values[name]) for name in names]
    else:
        pairs = [
            (as_number(cell.value), as_number(rival.value))
            for cell in first.cells
            for rival in second.cells
            if cell.meaning.role is rival.meaning.role
            and cell.meaning.role in _SEPARABLE_ROLES
            and cell.meaning.is_sure
            and rival.meaning.is_sure
        ]
    return any(
        abs(value - rival) > 2 * ROUNDING * (1 + abs(value))
        for value, rival in pairs
        if value is not None and rival is not None
    )
