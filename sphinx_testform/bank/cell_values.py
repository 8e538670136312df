"""Decides what each cell is: text, a number, or empty."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from sphinx_testform import limits
from sphinx_testform.bank.columns import Column, Source
from sphinx_testform.bank.findings import Findings, in_spec, quoted
from sphinx_testform.bank.headers import P_VALUES, is_number, is_text
from sphinx_testform.bank.numbers import (
    Mark,
    are_codes,
    from_percent,
    is_missing,
    measurement,
    read_all,
)
from sphinx_testform.bank.table import SheetDate, SheetNumber, Unprintable
from sphinx_testform.bank.values import Value

Values = Sequence[Value]
Numbers = Mapping[str, float]

_NAMES_OR_NOTHING = ("stimulus", "enemies", "model")
_RETYPE = "Format the cell as Text, and type it again."
_SURE_COMMA = re.compile(r"(0|[-−]\d+),\d+ ?%?|\d+,\d+ ?%")


def typed_columns(
    sources: Sequence[Source], decimal: Mark | None, findings: Findings
) -> list[dict[str, Values]]:
    """Each source's columns, with None for an empty cell. A column has one type in all files."""
    typed: list[dict[str, Values]] = [dict.fromkeys(source.columns, ()) for source in sources]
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
    readers = [_AttributeReader(source, decimal, findings) for source in sources]
    for name, indexes in attributes.items():
        columns = _attribute(name, [readers[index] for index in indexes])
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
    others = (cell for cell in cells if not isinstance(cell, SheetDate))
    if any(
        re.fullmatch(r"\w{1,2}([-/.,:]\d+)?|[-\d.]+", cell)
        for cell in others
        if not is_missing(cell)
    ):
        for index, cell in enumerate(cells):
            if isinstance(cell, SheetDate):
                _refuse_date(source, name, index, findings)


def _measurements(source: Source, name: str, findings: Findings) -> Values:
    cells = source.columns[name]
    numbers = {text: measurement(text) for text in set(cells)}
    wrong = {text for text, number in numbers.items() if number is None and not is_missing(text)}
    for index in (index for index, cell in enumerate(cells) if cell in wrong) if wrong else ():
        if isinstance(cells[index], SheetDate):
            _refuse_date(source, name, index, findings)
        else:
            findings.refuse(
                source.place(index),
                f"{name} is {quoted(cells[index])}, which is not a number. "
                "Correct it, or leave the cell empty.",
            )
    # What is wrong stays as text, which tells later checks that it has been reported.
    return list(map({**numbers, **{text: text for text in wrong}}.get, cells))


def _attribute(name: str, readers: Sequence["_AttributeReader"]) -> Iterator[Values]:
    columns: list[Column] = [reader.source.columns[name] for reader in readers]
    spellings = [{text for text in set(cells) if not is_missing(text)} for cells in columns]
    numbers = [
        reader.numbers(name, texts) for reader, texts in zip(readers, spellings, strict=True)
    ]
    codes = name not in P_VALUES and are_codes(set().union(*spellings))
    for cells, by_text in zip(columns, numbers, strict=True):
        if by_text is None or None in numbers:
            yield [str(cell) or None for cell in cells]
        elif codes:
            yield [None if is_missing(cell) else str(cell) for cell in cells]
        else:
            yield list(map(by_text.get, cells))


class _AttributeReader:
    """Reads the numbers in one file's attributes, where 1,234 and "3,4" have two meanings."""

    def __init__(self, source: Source, decimal: Mark | None, findings: Findings) -> None:
        self.source = source
        self.decimal = decimal
        self.findings = findings
        self._marks: set[str] | None = None

    def numbers(self, name: str, texts: set[str]) -> Numbers | None:
        if name in P_VALUES:
            return self._proportions(name, texts)
        by_point, by_comma = read_all(texts, "."), read_all(texts, ",")
        if by_comma is None or by_comma == by_point:
            return by_point
        if by_point is None:
            return by_comma if self._has_decimal_commas() else None
        if self.decimal:
            return by_point if self.decimal == "." else by_comma
        doubtful = min(text for text in texts if by_point[text] != by_comma[text])
        marks = self.sure_marks()
        if "," in doubtful and len(marks) == 1:
            return by_comma if "," in marks else by_point
        if "," in doubtful or marks == {","}:
            self.findings.refuse(
                self.source.place(self.source.columns[name].index(doubtful)),
                f"{name} is {quoted(doubtful)}, which could be {by_point[doubtful]:g} or "
                f"""{by_comma[doubtful]:g}. Set {in_spec("decimal: '.'")}, or ',' there.""",
            )
        return by_point

    def sure_marks(self) -> set[str]:
        """The decimal marks of the cells that can be read in only one way."""
        if self._marks is None:
            self._marks = set()
            for name, cells in self.source.columns.items():
                is_measured = is_number(name, self.source.unit) or name in P_VALUES
                for text in () if is_text(name) else set(cells):
                    if _SURE_COMMA.fullmatch(text) or (is_measured and "," in text):
                        self._marks.add(",")
                    elif "." in text and (
                        is_measured or _SURE_COMMA.fullmatch(text.replace(".", ","))
                    ):
                        self._marks.add(".")
        return self._marks

    def _has_decimal_commas(self) -> bool:
        if self.decimal:
            return self.decimal == ","
        marks = self.sure_marks()
        return "," in marks or (not marks and self.source.table.delimiter in (";", "\t"))

    def _proportions(self, name: str, texts: set[str]) -> Numbers | None:
        numbers = {text: number for text in texts if (number := measurement(text)) is not None}
        if len(numbers) < len(texts):
            return None
        bare = [text for text in numbers if not text.endswith("%")]
        if 2 * sum(1 < numbers[text] <= 100 for text in bare) > len(bare):
            numbers |= {text: from_percent(numbers[text]) for text in bare}
        for index, cell in enumerate(self.source.columns[name]):
            if not 0 <= numbers.get(cell, 0) <= 1:
                self.findings.warn(
                    f"{name} is not a proportion from 0 to 1. Check",
                    f"{self.source.columns['id'][index]} ({cell}; {self.source.table.location(index)})",
                )
        return numbers
