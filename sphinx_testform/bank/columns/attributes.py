"""Reads the columns that teams add for their rules, which may hold numbers, codes or words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from sphinx_testform.bank.columns.headers import P_VALUES, is_number, is_text
from sphinx_testform.bank.columns.source import Source
from sphinx_testform.common.diagnostics import Findings, Kind
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.common.values import Value, as_number, shown
from sphinx_testform.tables.numbers import (
    Mark,
    are_codes,
    from_percent,
    is_missing,
    measurement,
    read_all,
)

Numbers = Mapping[str, float]

# Neither a list such as "3,4" nor a count in thousands.
_SURE_DECIMAL = re.compile(r"(?:0|[-−]\d{1,2})[.,]\d+|[-−]?\d+[.,]\d+\s?%")


class AttributeReader:
    """Reads the numbers in one file's attributes, where 1,234 and "3,4" have two meanings."""

    def __init__(self, source: Source, decimal: Mark | None, findings: Findings) -> None:
        self.source = source
        self.decimal = decimal
        self.findings = findings

    def numbers(self, name: str, texts: set[str]) -> Numbers:
        """The number of each text that is one."""
        if name == "title":  # A name, even if it reads 1,234.
            return {}
        if name in P_VALUES:
            return self._proportions(name, texts)
        by_point = read_all(texts, ".")
        by_comma = read_all(texts, ",")
        if by_comma.items() <= by_point.items():
            return by_point
        if not by_comma.keys() <= by_point.keys():
            return by_point | by_comma if self._has_decimal_commas() else by_point
        if len(by_comma) < len(by_point) or self.decimal == ".":
            return by_point
        if self.decimal == ",":
            return by_comma
        return self._either(name, by_point, by_comma)

    def _either(self, name: str, by_point: Numbers, by_comma: Numbers) -> Numbers:
        """Settles a column that reads under both marks, by the rest of its file."""
        doubtful = min(text for text in by_point if by_point[text] != by_comma[text])
        if "," in doubtful and len(self._sure_marks) == 1:
            return by_comma if "," in self._sure_marks else by_point
        if "," in doubtful or self._sure_marks == {","}:
            self.findings.refuse(
                self.source.place(self.source.columns[name].index(doubtful)),
                f"{name} is {quoted(doubtful)}, which could be {shown(by_point[doubtful])} or "
                f"""{shown(by_comma[doubtful])}. Give the decimal mark with """
                f"""{in_spec("decimal: ','")} (or '.').""",
            )
        return by_point

    @cached_property
    def _sure_marks(self) -> set[str]:
        """The decimal marks of the cells that can be read in only one way."""
        marks: set[str] = set()
        for name, cells in self.source.columns.items():
            is_measured = is_number(name, self.source.unit) or name in P_VALUES
            for text in () if is_text(name) else set(cells):
                if (is_measured and not is_missing(text)) or _SURE_DECIMAL.fullmatch(text):
                    marks.update(mark for mark in ".," if mark in text)
        return marks

    def _has_decimal_commas(self) -> bool:
        if self.decimal:
            return self.decimal == ","
        if self._sure_marks:
            return "," in self._sure_marks
        return self.source.table.delimiter in (";", "\t")

    def _proportions(self, name: str, texts: set[str]) -> Numbers:
        numbers = {text: number for text in texts if (number := measurement(text)) is not None}
        bare = [text for text in numbers if not text.endswith(("%", "％"))]
        if 2 * sum(1 < numbers[text] <= 100 for text in bare) > len(bare):
            numbers |= {text: from_percent(numbers[text]) for text in bare}
        for index, cell in enumerate(self.source.columns[name]):
            if not 0 <= numbers.get(cell, 0) <= 1:
                id_, where = self.source.columns["id"][index], self.source.table.location(index)
                self.findings.warn(
                    Kind.DOUBTFUL_NUMBER,
                    f"{name} is not a proportion from 0 to 1. Check",
                    f"{id_} ({cell}; {where})",
                )
        return numbers


def attribute_values(name: str, readers: Sequence[AttributeReader]) -> Iterator[list[Value]]:
    """One attribute's values in each file: floats if they are all numbers, else text."""
    columns = [reader.source.columns[name] for reader in readers]
    spellings = [{text for text in set(cells) if not is_missing(text)} for cells in columns]
    numbers = [
        reader.numbers(name, texts) for reader, texts in zip(readers, spellings, strict=True)
    ]
    numeric, filled = sum(map(len, numbers)), sum(map(len, spellings))
    all_numbers = numeric == filled and (name in P_VALUES or not are_codes(set().union(*spellings)))
    for cells, by_text in zip(columns, numbers, strict=True):
        values: Mapping[str, Value] = by_text
        if not all_numbers and 2 * numeric > filled:
            values = {text: _among_numbers(text, by_text.get(text)) for text in set(cells)}
        elif not all_numbers:
            values = {text: _word(text) for text in set(cells)}
        yield list(map(values.get, cells))


def _among_numbers(text: str, number: float | None) -> str | None:
    """Beside codes or a stray word, a number stays text, but text that rules can reckon with."""
    if number is None or as_number(text) == number:
        return None if is_missing(text) else _word(text)
    return shown(number)


def _word(text: str) -> str | None:
    return str(text).replace("\xa0", " ") or None
