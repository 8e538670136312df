"""Decides what each cell is: text, a number, or empty."""

import re
from collections import defaultdict
from collections.abc import Sequence

from sphinx_testform.bank.columns.attributes import AttributeReader, attribute_values
from sphinx_testform.bank.columns.headers import is_number, is_text
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common import limits
from sphinx_testform.common.diagnostics import Findings
from sphinx_testform.common.messages import quoted
from sphinx_testform.common.values import Value
from sphinx_testform.tables.numbers import Mark, is_missing, measurement
from sphinx_testform.tables.table import SheetDate, SheetNumber, Unprintable

Values = Sequence[Value]

_NAMES_OR_NOTHING = ("stimulus", "enemies", "model")
_RETYPE = "Format the cell as Text, and type it again."
_NUMBER_OR_CODE = re.compile(r"\w{1,2}([-/.,:]\d+)?|[-\d.]+")


def typed_columns(
    sources: Sequence[Source], decimal: Mark | None, findings: Findings
) -> list[dict[str, Values]]:
    """Each source's columns, with None for an empty cell. A column has one type in all files."""
    typed: list[dict[str, Values]] = [{} for _ in sources]
    attributes: dict[str, list[int]] = defaultdict(list)
    for index, source in enumerate(sources):
        for name in source.columns:
            _check_lengths(source, name, findings)
            if is_number(name, source.unit):
                typed[index][name] = _measurements(source, name, findings)
            elif is_text(name) or name in ("key", *_NAMES_OR_NOTHING):
                typed[index][name] = _texts(source, name, findings)
            else:
                _check_dates(source, name, findings)
                attributes[name].append(index)
    readers = [AttributeReader(source, decimal, findings) for source in sources]
    for name, indexes in attributes.items():
        columns = attribute_values(name, [readers[index] for index in indexes])
        for index, values in zip(indexes, columns, strict=True):
            typed[index][name] = values
    return typed


def _check_lengths(source: Source, name: str, findings: Findings) -> None:
    cells = source.columns[name]
    if max(map(len, cells), default=0) <= limits.TEXT_CHARACTERS:
        return
    for index, cell in enumerate(cells):
        if len(cell) > limits.TEXT_CHARACTERS:
            findings.refuse(
                source.place(index),
                f"{name} has {len(cell):,} characters. Shorten it to {limits.TEXT_CHARACTERS:,}.",
            )


def _texts(source: Source, name: str, findings: Findings) -> Values:
    cells = source.columns[name]
    if set(map(type, cells)) != {str}:
        cells = [_as_displayed(source, name, index, findings) for index in range(len(cells))]
    if name in _NAMES_OR_NOTHING:
        return [None if is_missing(cell) else cell for cell in cells]
    return [cell or None for cell in cells]


def _as_displayed(source: Source, name: str, index: int, findings: Findings) -> str:
    cell = source.columns[name][index]
    if isinstance(cell, SheetNumber) and cell.displayed is not None:
        return cell.displayed
    if isinstance(cell, SheetNumber):
        findings.refuse(
            source.place(index),
            f"{name} is the number {cell}, in a format that shows it another way. {_RETYPE}",
        )
    elif isinstance(cell, SheetDate):
        _refuse_date(source, name, index, findings)
    elif isinstance(cell, Unprintable) and not (name in _NAMES_OR_NOTHING and cell == "#N/A"):
        findings.refuse(source.place(index), f"{name} {cell.reason}")
    return str(cell)


def _refuse_date(source: Source, name: str, index: int, findings: Findings) -> None:
    findings.refuse(
        source.place(index),
        f"the spreadsheet has turned {name} into a date or time "
        f"({source.columns[name][index]}). {_RETYPE}",
    )


def _check_dates(source: Source, name: str, findings: Findings) -> None:
    """A column of dates is meant; dates among other values were once fractions or ranges."""
    cells = source.columns[name]
    if SheetDate not in set(map(type, cells)):
        return
    others = (cell for cell in cells if not (isinstance(cell, SheetDate) or is_missing(cell)))
    if any(map(_NUMBER_OR_CODE.fullmatch, others)):
        for index, cell in enumerate(cells):
            if isinstance(cell, SheetDate):
                _refuse_date(source, name, index, findings)


def _measurements(source: Source, name: str, findings: Findings) -> Values:
    cells = source.columns[name]
    numbers = {text: measurement(text) for text in set(cells)}
    wrong = {text for text, number in numbers.items() if number is None and not is_missing(text)}
    for index, cell in enumerate(cells if wrong else ()):
        if isinstance(cell, SheetDate):
            _refuse_date(source, name, index, findings)
        elif cell in wrong:
            findings.refuse(
                source.place(index),
                f"{name} is {quoted(cell)}, which is not a number. "
                "Correct it, or leave the cell empty.",
            )
    # What is wrong stays as text, which tells later checks that it has been reported.
    return [str(cell) if cell in wrong else numbers[cell] for cell in cells]
