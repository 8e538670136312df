"""Reads the IRT parameters of a bank's items, in the bank's own form or in a program's."""

from collections.abc import Collection, Mapping

from sphinx_testform.bank.calibrations.cells import Cell
from sphinx_testform.bank.calibrations.columns import (
    Meanings,
    has_lettered_intercepts,
    settle_columns,
)
from sphinx_testform.bank.calibrations.conversion import Conversion
from sphinx_testform.bank.calibrations.headers import IrtRole, find_meaning
from sphinx_testform.bank.calibrations.rivals import (
    ChosenCells,
    adopt_preferred_meanings,
    choose_cells,
    settle_each_file,
)
from sphinx_testform.bank.calibrations.unread_columns import find_unread_columns
from sphinx_testform.bank.calibrations.unread_slopes import find_possible_slopes
from sphinx_testform.bank.columns.headers import STEP_COLUMN
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.fields.parameters import (
    FIXED_VALUES,
    find_implausible_values,
    parse_model_name,
    read_parameters,
)
from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind
from sphinx_testform.common.messages import join_names
from sphinx_testform.common.values import Row
from sphinx_testform.items.bank import Calibration
from sphinx_testform.items.item import Parameters

_LETTERS = ("a", "b", "c", "d")


class ParameterReader:
    """A reader of the parameters of one bank's items, which notes their faults in `findings`.

    An item whose other columns cannot be converted is read from `a`, `b` and so on alone, with a
    doubt. So converting refuses no bank that can be read without it. With `prefers_own_columns`,
    nothing is converted unless the bank would otherwise be refused.
    """

    def __init__(
        self,
        records: Mapping[str, Record],
        columns: Collection[str],
        findings: Findings,
        prefers_own_columns: bool,
    ) -> None:
        self._findings = findings
        self._doubts = Findings()
        self._doubt_by_columns: dict[str, str] = {}
        self._converted_columns: set[str] = set()
        self._doubted_columns: set[str] = set()
        self._logistic_columns: set[str] = set()
        step_columns = filter(STEP_COLUMN.fullmatch, columns)
        self._step_columns = sorted(step_columns, key=lambda name: int(name.removeprefix("b")))
        self._own_columns = {*_LETTERS, *self._step_columns}
        self._meanings: Meanings = {}
        self._columns = () if prefers_own_columns else columns
        # The cells of the items that have parameters, but neither a slope nor a stated model.
        self._rows_without_slope: list[Row] = []
        self._records = () if prefers_own_columns else records.values()
        self._meanings_by_file: Meanings = {}
        may_need_conversion = self._may_need_conversion(records.values(), columns)
        if prefers_own_columns and (
            not may_need_conversion or all(map(self._is_readable, records.values()))
        ):
            return
        self._meanings_by_file = settle_each_file(records.values(), columns)
        if not may_need_conversion:
            return
        meanings = settle_columns(records.values(), columns)
        if self._meanings_by_file:
            adopt_preferred_meanings(records.values(), meanings, self._meanings_by_file)
        roles = {meaning.role for by_source in meanings.values() for meaning in by_source.values()}
        if IrtRole.INTERCEPT in roles or not meanings.keys() <= self._own_columns:
            self._meanings = meanings

    @property
    def calibration(self) -> Calibration:
        """What has been converted so far, and what could not be."""
        unread_columns = set(self._columns) - self._converted_columns
        accounted = self._own_columns | self._converted_columns | self._doubted_columns
        for meanings in (self._meanings, self._meanings_by_file):
            for name, by_source in meanings.items():
                if any(meaning.is_sure for meaning in by_source.values()):
                    accounted.add(name)
        has_other_columns = bool(unread_columns - accounted - {"id", "model"})
        return Calibration(
            tuple(sorted(self._converted_columns)),
            tuple(sorted(self._logistic_columns)),
            self._doubts.warnings,
            find_possible_slopes(self._rows_without_slope, unread_columns),
            find_unread_columns(self._records, accounted) if has_other_columns else (),
        )

    def read(self, record: Record) -> Parameters | None:
        """The record's parameters, or None if it has none or they are at fault."""
        cells, other_columns = [], []
        if self._meanings:
            cells = self._list_cells(record)
            other_columns = [cell.column for cell in cells if self._needs_conversion(cell)]
        doubt = None
        if self._meanings_by_file and len(record.rows) > 1:
            try:
                choice = choose_cells(record, self._meanings_by_file)
                if choice and (parameters := self._read_choice(record, choice)):
                    return parameters
            except Diagnostic as fault:
                doubt = fault
                other_columns = [name for name in self._meanings_by_file if name in record.cells]
                other_columns.sort(key=self._own_columns.__contains__)
        if other_columns and not doubt:
            has_model = "model" in record.cells
            try:
                if parameters := self._convert(record, cells):
                    if not has_model and "a" not in record.cells:
                        self._rows_without_slope.append(record.cells)
                    return parameters
            except Diagnostic as fault:
                doubt = fault

        try:
            parameters = read_parameters(record.cells, self._step_columns)
        except Diagnostic as fault:
            origin = record.find_origin(*other_columns, "b", "b1", "a", "model")
            self._findings.refuse(origin.description, str(doubt or fault))
            return None
        if "model" in record.cells:
            record.cells["model"] = parse_model_name(record.cells["model"])
        if doubt:
            self._warn_of_unread_columns(record, other_columns, doubt, parameters)
        elif parameters and "a" not in record.cells and "model" not in record.cells:
            self._rows_without_slope.append(record.cells)
        if parameters:
            _warn_of_implausible_values(parameters, record, Kind.DOUBTFUL_NUMBER, self._findings)
        return parameters

    def _may_need_conversion(self, records: Collection[Record], columns: Collection[str]) -> bool:
        """Whether some header suggests it, or a column c or d holds intercepts."""
        other_columns = set(columns) - self._own_columns
        return any(map(find_meaning, other_columns)) or has_lettered_intercepts(records, columns)

    def _needs_conversion(self, cell: Cell) -> bool:
        return cell.column not in self._own_columns or cell.meaning.role is IrtRole.INTERCEPT

    def _is_readable(self, record: Record) -> bool:
        """Whether the bank's own columns give the record sound parameters, or none."""
        try:
            read_parameters(record.cells, self._step_columns)
        except Diagnostic:
            return False
        return True

    def _list_cells(self, record: Record) -> list[Cell]:
        """The record's filled cells that hold parameters, or may do so."""
        cells = []
        for name, meaning_by_source in self._meanings.items():
            if name in record.cells:
                meaning = meaning_by_source.get(id(record.find_origin(name).source))
                if meaning:
                    cells.append(Cell(name, meaning, record.cells[name]))
        return cells

    def _read_choice(self, record: Record, choice: ChosenCells) -> Parameters | None:
        """The preferred file's parameters, or None if the files are joined cell by cell."""
        cells = [cell for cell in choice.cells + choice.overruled_cells if cell.meaning.is_sure]
        if not any(map(self._needs_conversion, cells)):
            self._warn_of_mixed_files(record, choice)
            return None
        parameters = self._convert(record, choice.cells, choice)
        had_slope = any(cell.meaning.role is IrtRole.SLOPE for cell in cells if cell.value != 1)
        if parameters and had_slope and "a" not in record.cells and not choice.model:
            self._doubts.warn(
                Kind.DOUBTFUL_CALIBRATION,
                "The preferred file gives no slope, and the other file's is not used. Add the "
                'slopes to it, or Rasch (or PC) in a column "model"',
                record.describe(choice.cells[0].column),
            )
        return parameters

    def _warn_of_mixed_files(self, record: Record, choice: ChosenCells) -> None:
        """Warn if a new slope and difficulty are joined to another calibration's c, d or steps."""
        values = {cell.column: cell.value for cell in choice.cells if cell.meaning.is_sure}
        old_values = {
            cell.column: cell.value for cell in choice.overruled_cells if cell.meaning.is_sure
        }
        kept = [
            name
            for name, value in old_values.items()
            if name not in values and value != FIXED_VALUES.get(name)
        ]
        is_new = any(old_values.get(name, value) != value for name, value in values.items())
        if kept and is_new and "a" in values:
            self._doubts.warn(
                Kind.DOUBTFUL_CALIBRATION,
                f"Two calibrations are mixed, as the preferred file has no {join_names(kept)}. "
                "Add that to it, or empty it in the other file",
                record.describe(kept[0]),
            )

    def _drop_overruled_cells(self, record: Record, choice: ChosenCells) -> None:
        """Keep rules from reading the a, b or c of a calibration that is not used."""
        names = {cell.column for cell in choice.overruled_cells} & self._own_columns
        for name in names - {cell.column for cell in choice.cells}:
            del record.cells[name]
            if not any(map(self._needs_conversion, choice.cells)):
                self._converted_columns.add(name)  # Earlier releases read it.

    def _convert(
        self, record: Record, cells: list[Cell], choice: ChosenCells | None = None
    ) -> Parameters | None:
        """The parameters that these cells give, or None if the bank's own columns are enough."""
        for name in self._own_columns:
            if isinstance(record.cells.get(name), str):
                return None  # Such a cell has been refused already.
        conversion = Conversion(cells, choice.model if choice else record.cells.get("model"))
        columns = [cell.column for cell in conversion.used_cells if self._needs_conversion(cell)]
        if not columns and not choice:
            return None
        try:
            parameters = read_parameters(conversion.values, conversion.step_columns)
        except Diagnostic as fault:
            names = columns or [cell.column for cell in cells]
            raise Diagnostic(f"as read from {join_names(names)}, {fault}") from None
        if parameters is None:
            return None
        if choice:
            self._drop_overruled_cells(record, choice)
        _warn_of_implausible_values(parameters, record, Kind.DOUBTFUL_CALIBRATION, self._doubts)
        self._converted_columns.update(columns)
        if conversion.is_logistic:
            self._logistic_columns.update(columns)
        # Rules may read the results. Every column of the file keeps its name and its values.
        for name in ("a", "b", "c", *conversion.step_columns):
            if name in conversion.values:
                record.cells.setdefault(name, conversion.values[name])
        if parameters.steps or "model" in record.cells:
            record.cells["model"] = parameters.model
        return parameters

    def _warn_of_unread_columns(
        self, record: Record, columns: list[str], doubt: Diagnostic, fallback: Parameters | None
    ) -> None:
        """Say why columns are not read, and what the item has instead."""
        outcome = f"are taken as {fallback.model}" if fallback else "have no parameters"
        self._doubted_columns.update(columns)
        # A doubt may cite an item's values. One stands for all items with the same columns.
        reason = self._doubt_by_columns.setdefault(" ".join(columns), str(doubt))
        self._doubts.warn(
            Kind.DOUBTFUL_CALIBRATION,
            f"IRT parameters may be unread: {reason} Until then, these items {outcome}",
            record.describe(columns[0]),
        )


def _warn_of_implausible_values(
    parameters: Parameters, record: Record, kind: Kind, findings: Findings
) -> None:
    for doubt, name, value in find_implausible_values(parameters):
        findings.warn(
            kind,
            f"Implausible IRT parameters: {doubt}. Check",
            record.describe(name, f"{name} = {value:g}"),
        )
