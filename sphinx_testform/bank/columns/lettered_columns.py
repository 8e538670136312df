"""Decides whether columns headed A, B, C and so on hold options or IRT parameters."""

import re
from collections.abc import Collection, Mapping, Sequence

from sphinx_testform.bank.columns.headers import OPTION_COLUMNS, Renaming
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import cite_setting
from sphinx_testform.common.values import column_name
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.tables.numbers import is_missing, parse_decimal
from sphinx_testform.tables.table import SourceTable

# Such as A, b. or (C).
_LETTER_HEADER = re.compile(r"\(?[A-Ja-j][).]?")


def find_lettered_options(
    table: SourceTable, names: Collection[str], columns: Sequence[Sequence[str]], renaming: Renaming
) -> list[int]:
    """The indexes of the columns headed A, B, C and so on, if they hold options.

    `names` are the usual names of the table's columns. The table is refused if the lettered ones
    could as well be options as parameters.
    """
    lettered_headers = {}
    for index, header in enumerate(table.headers):
        if _LETTER_HEADER.fullmatch(header) and renaming.find_spec_header(header) is None:
            lettered_headers[header] = index
    capitals = {header: index for header, index in lettered_headers.items() if header.isupper()}
    indexes = _find_run_from_a(capitals or lettered_headers)

    has_other_options = any(name in names for name in ("options", *OPTION_COLUMNS))
    if len(indexes) < 2 or has_other_options:
        return []
    if capitals and "b" in lettered_headers:  # The small letters are the parameters.
        return indexes
    if "stem" not in names:
        return []
    numbers = _read_numbers(columns, indexes)
    is_mostly_text = 2 * numbers.count(None) > len(numbers)
    if is_mostly_text:
        return indexes

    # Columns of numbers are parameters if there are only a and b, or if a model is named.
    if not numbers or len(indexes) == 2 or "model" in names:
        return []
    # So they are under small letters, if c and those after it hold chances.
    if not capitals and all(map(_is_chance, _read_numbers(columns, indexes[2:]))):
        return []
    raise _make_ambiguity_error(table, indexes)


def _find_run_from_a(index_by_header: Mapping[str, int]) -> list[int]:
    """The indexes of the columns A, B, C and so on, up to the first letter that is missing."""
    index_by_letter = {
        column_name(header).upper(): index for header, index in index_by_header.items()
    }
    indexes = []
    for letter in OPTION_LETTERS:
        if letter not in index_by_letter:
            break
        indexes.append(index_by_letter[letter])
    return indexes


def _read_numbers(columns: Sequence[Sequence[str]], indexes: Sequence[int]) -> list[float | None]:
    """The number in each filled cell of these columns, with None for a cell of text."""
    numbers = []
    for index in indexes:
        numbers += [parse_decimal(cell) for cell in columns[index] if not is_missing(cell)]
    return numbers


def _is_chance(number: float | None) -> bool:
    return number is not None and 0 <= number <= 1


def _make_ambiguity_error(table: SourceTable, indexes: Sequence[int]) -> InputError:
    """The error that asks the spec to say what these columns hold."""
    headers = [table.headers[index] for index in indexes]
    as_options = ", ".join(f"{header}: option_{column_name(header)}" for header in headers)
    as_parameters = ", ".join(f"{header}: {column_name(header)}" for header in headers)
    setting = cite_setting(f"columns: {{{as_options}}}")
    return InputError(
        f"{table.file}: the columns {' '.join(headers)} could be options or IRT parameters. "
        f"Set {setting} for options, or {{{as_parameters}}} there for parameters."
    )
