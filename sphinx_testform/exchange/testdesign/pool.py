"""Reads TestDesign's item pool, whose parameters are told apart by position."""

import re

from sphinx_testform.bank.fields.parameters import parse_model_name, read_parameters
from sphinx_testform.common.diagnostics import Diagnostic, Findings
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import quote
from sphinx_testform.exchange.testdesign.sheets import Cells, InputTable
from sphinx_testform.tables.numbers import is_missing, parse_decimal

# An item's model and parameters, under the bank's column names.
Calibration = dict[str, str | float]

# The parameters of each model, in TestDesign's order. A polytomous item's steps follow these.
_DICHOTOMOUS_PARAMETERS = {"1PL": ["b"], "2PL": ["a", "b"], "3PL": ["a", "b", "c"]}
_POLYTOMOUS_PARAMETERS = {"PC": [], "GPC": ["a"], "GR": ["a"]}
# loadItemPool also takes a model by its number, which may be written as 3, 3.0 or 3,0.
_MODELS_BY_CODE = {1: "1PL", 2: "2PL", 3: "3PL", 4: "PC", 5: "GPC", 6: "GR"}
_MODEL_CODE = re.compile(r"([1-6])(?:[.,]0*)?")
_PARAMETER_PREFIX = "PAR"


def read_pool(sheet: InputTable) -> dict[str, Calibration]:
    """Each item's calibration, by its id."""
    if not sheet.index_by_id():
        raise InputError(f"{sheet.file}: the pool has no items.")
    parameter_headers = _find_parameter_headers(sheet)
    pool = {}
    findings = Findings()
    for location, cells in sheet.rows:
        try:
            pool[cells["ID"]] = _read_calibration(cells, parameter_headers)
        except Diagnostic as fault:
            findings.refuse(location, f"item {cells['ID']}: {fault}")
    findings.raise_problems()
    return pool


def _find_parameter_headers(sheet: InputTable) -> list[str]:
    """The headers of the parameters, in order: PAR1, PAR2, …, or else all but ID and MODEL."""
    headers = [header for header in sheet.headers if header.startswith(_PARAMETER_PREFIX)]
    if not headers:
        headers = [header for header in sheet.headers if header not in ("ID", "MODEL")]
    if all(header[len(_PARAMETER_PREFIX) :].isdecimal() for header in headers):
        headers.sort(key=lambda header: (len(header), header))  # PAR10 comes after PAR9.
    return headers


def _read_calibration(cells: Cells, parameter_headers: list[str]) -> Calibration:
    """The calibration in one row, which must be one that a bank accepts."""
    model = _read_model(cells["MODEL"])
    numbers = _read_numbers(cells, parameter_headers)
    if model in _DICHOTOMOUS_PARAMETERS:
        step_names = []
        names = _DICHOTOMOUS_PARAMETERS[model]
    else:
        leading_names = _POLYTOMOUS_PARAMETERS[model]
        step_count = max(1, len(numbers) - len(leading_names))
        step_names = [f"b{step}" for step in range(1, step_count + 1)]
        names = leading_names + step_names
    # A program that prints c = 0 for every 2PL item does no harm; 1PL's "1, b, 0" would.
    extra_numbers = numbers[len(names) :]
    if len(numbers) < len(names) or any(number != 0 for number in extra_numbers):
        raise Diagnostic(
            f"a {model} item has {', '.join(names)}, in that order, but it has "
            f"{len(numbers)} numbers. Correct them, or the model."
        )
    calibration: Calibration = {"model": model}
    calibration.update(zip(names, numbers, strict=False))
    read_parameters(calibration, step_names)  # Called only for the faults that it raises.
    return calibration


def _read_model(cell: str) -> str:
    """Our name for the model that a cell gives by name or by number."""
    code = _MODEL_CODE.fullmatch(cell)
    model = parse_model_name(_MODELS_BY_CODE[int(code[1])] if code else cell)
    if model is None or model == "4PL":
        known = ", ".join([*_DICHOTOMOUS_PARAMETERS, *_POLYTOMOUS_PARAMETERS])
        raise Diagnostic(
            f"the model {quote(cell)} is not one of {known}, or 1 to 6 for those. Correct it."
        )
    return model


def _read_numbers(cells: Cells, parameter_headers: list[str]) -> list[float]:
    """The parameters in one row, up to its last filled cell. A gap before that is a fault."""
    headers = list(parameter_headers)
    while headers and is_missing(cells[headers[-1]]):
        headers.pop()
    numbers = []
    for header in headers:
        number = parse_decimal(cells[header])
        if number is None:
            raise Diagnostic(
                f"{header} is {quote(cells[header])}, which is not a number. Correct it."
            )
        numbers.append(number)
    return numbers
