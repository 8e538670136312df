"""TestDesign's item pool, whose parameters are told apart by position."""

import re

from sphinx_testform.bank.fields.parameters import model_named, read_parameters
from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import quoted
from sphinx_testform.exchange.testdesign.sheets import Cells, InputTable
from sphinx_testform.tables.numbers import is_missing, measurement

Calibration = dict[str, str | float]

_BEFORE_STEPS = {"PC": "", "GPC": "a", "GR": "a"}
_DICHOTOMOUS = {"1PL": "b", "2PL": "ab", "3PL": "abc"}
# loadItemPool also takes a model by its number.
_MODEL_CODES = {1: "1PL", 2: "2PL", 3: "3PL", 4: "PC", 5: "GPC", 6: "GR"}


def read_pool(sheet: InputTable) -> dict[str, Calibration]:
    """Each item's model and parameters, under the bank's column names."""
    if not sheet.by_id():
        raise InputError(f"{sheet.file}: the pool has no items.")
    headers = [header for header in sheet.headers if header not in ("ID", "MODEL")]
    if any(header.startswith("PAR") for header in headers):
        headers = [header for header in headers if header.startswith("PAR")]
    if all(header[3:].isdecimal() for header in headers):
        headers.sort(key=lambda header: (len(header), header))
    pool, problems = {}, []
    for place, cells in sheet.rows:
        try:
            pool[cells["ID"]] = _calibration(cells, headers)
        except Diagnostic as fault:
            problems.append(f"{place}: item {cells['ID']}: {fault}")
    if problems:
        raise InputError(*problems)
    return pool


def _calibration(cells: Cells, headers: list[str]) -> Calibration:
    code = re.fullmatch(r"([1-6])(?:[.,]0*)?", cells["MODEL"])
    model = model_named(_MODEL_CODES[int(code[1])] if code else cells["MODEL"])
    if model is None or model == "4PL":
        known = ", ".join([*_DICHOTOMOUS, *_BEFORE_STEPS])
        raise Diagnostic(
            f"the model {quoted(cells['MODEL'])} is not one of {known}, "
            "or 1 to 6 for those. Correct it."
        )
    last = max(
        (n for n, header in enumerate(headers, 1) if not is_missing(cells[header])), default=0
    )
    numbers = [_number(header, cells[header]) for header in headers[:last]]
    steps = []
    if model in _DICHOTOMOUS:
        names = list(_DICHOTOMOUS[model])
    else:
        count = max(1, len(numbers) - len(_BEFORE_STEPS[model]))
        steps = [f"b{step}" for step in range(1, count + 1)]
        names = [*_BEFORE_STEPS[model], *steps]
    # A program that prints c = 0 for every 2PL item does no harm; 1PL's "1, b, 0" would.
    if len(numbers) < len(names) or any(numbers[len(names) :]):
        raise Diagnostic(
            f"a {model} item has {', '.join(names)}, in that order, but it has "
            f"{len(numbers)} numbers. Correct them, or the model."
        )
    calibration: Calibration = {"model": model, **dict(zip(names, numbers, strict=False))}
    read_parameters(calibration, steps)
    return calibration


def _number(header: str, cell: str) -> float:
    if (number := measurement(cell)) is None:
        raise Diagnostic(f"{header} is {quoted(cell)}, which is not a number. Correct it.")
    return number
