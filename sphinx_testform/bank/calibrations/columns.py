"""Settles what a file's columns of parameters hold, by their values and by their neighbours.

A column is judged as a whole, so that all the items of a file are read in one way.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sphinx_testform.bank.calibrations.headers import IrtRole, Meaning, find_meaning
from sphinx_testform.bank.columns.joining import Record
from sphinx_testform.bank.fields.parameters import MOST_PLAUSIBLE_SLOPE
from sphinx_testform.common.values import Row, as_number

# The meaning of each column by its name, and then by the identity of its source.
Meanings = dict[str, dict[int, Meaning]]

_NUMBERING = "_0123456789"
# A column of correlations has no value over 1, but for a slip of the keyboard.
_LEAST_SHARE_OF_STEEP_SLOPES = 0.1
# A column of slopes may have a few odd cells, such as a negative estimate.
_LEAST_SHARE_OF_PLAUSIBLE_SLOPES = 0.75
# Programs print two decimals at least, so a number is off by this at most.
ROUNDING = 0.0051
# With fewer distinct values, a chance of guessing might equal -a * b by accident.
_LEAST_TELLING_VALUES = 3
_LEAST_UPPER_ASYMPTOTE = 0.5
_LEAST_SHARE_OF_CHANCES = 0.9
# Other words for c, such as lower and chance, are only named.
_GUESSING_WORDS = re.compile(r"g|(?:pseudo_?)?guess(?:ing)?|asymptote")


@dataclass(frozen=True)
class _FileColumn:
    """One file's column, with the joined rows that fill it. `candidates` are those of the bank."""

    name: str
    rows: Sequence[Row]
    candidates: Mapping[str, Meaning]

    @cached_property
    def numbers(self) -> list[float]:
        """The numbers in the column."""
        cells: list[Any] = [row[self.name] for row in self.rows]
        if set(map(type, cells)) == {float}:  # A fast path.
            return cells
        numbers = map(as_number, cells)
        return [number for number in numbers if number is not None]

    @cached_property
    def neighbours(self) -> dict[str, Meaning]:
        """The other candidates that have a number in any of its rows."""
        return {
            name: meaning
            for name, meaning in self.candidates.items()
            if name != self.name and any(as_number(row.get(name)) is not None for row in self.rows)
        }

    @property
    def holds_codes(self) -> bool:
        """Whether it holds only whole numbers from 0, as flags, counts and ratings do."""
        return all(number >= 0 and number.is_integer() for number in self.numbers)

    def measure_share(self, test: Callable[[float], bool]) -> float:
        """The share of its numbers that pass a test."""
        return sum(map(test, self.numbers)) / len(self.numbers)

    def is_beside(self, *spellings: str) -> bool:
        """Whether a neighbour has one of these spellings."""
        return any(meaning.spelling in spellings for meaning in self.neighbours.values())

    def find_sure_neighbour(self, role: IrtRole) -> str | None:
        """The name of a neighbour whose header alone gives it this role, or None."""
        for name, meaning in self.neighbours.items():
            if meaning.role is role and meaning.is_sure:
                return name
        return None

    def list_rival_numbers(self, role: IrtRole) -> list[float | None]:
        """For each row, the number that a sure neighbour gives for this role, or None."""
        rivals: list[float | None] = [None] * len(self.rows)
        for name, meaning in self.neighbours.items():
            if meaning.role is role and meaning.is_sure:
                pairs = zip(rivals, self.rows, strict=True)
                rivals = [as_number(row.get(name)) if n is None else n for n, row in pairs]
        return rivals


def settle_columns(records: Collection[Record], names: Collection[str]) -> Meanings:
    """The columns that hold parameters or may do so. Those that plainly do not are left out."""
    candidates = _find_candidates(names)
    meanings: Meanings = defaultdict(dict)
    for name in candidates:
        for source_id, meaning in _settle_by_source(records, name, candidates):
            meanings[name][source_id] = meaning
    return dict(meanings)


def has_lettered_intercepts(records: Collection[Record], names: Collection[str]) -> bool:
    """Whether some file's column c or d holds intercepts."""
    candidates = _find_candidates(names)
    return any(
        meaning.role is IrtRole.INTERCEPT
        for name in candidates.keys() & {"c", "d"}
        for _, meaning in _settle_by_source(records, name, candidates)
    )


def _find_candidates(names: Collection[str]) -> dict[str, Meaning]:
    """The meaning that each header suggests, if it suggests one."""
    return {name: meaning for name in sorted(names) if (meaning := find_meaning(name))}


def _settle_by_source(
    records: Collection[Record], name: str, candidates: Mapping[str, Meaning]
) -> Iterator[tuple[int, Meaning]]:
    """Yield the identity of each source in which a column may be a parameter, and its meaning."""
    rows_by_source = defaultdict(list)
    for record in records:
        if name in record.cells:
            rows_by_source[id(record.find_origin(name).source)].append(record.cells)
    for source_id, rows in rows_by_source.items():
        if meaning := _settle(_FileColumn(name, rows, candidates), candidates[name]):
            yield source_id, meaning


def is_intercept(value: float, a: float, b: float) -> bool:
    """Whether a value is the intercept -a * b, as far as rounded numbers can show."""
    return abs(value + a * b) <= ROUNDING * (1 + abs(a) + abs(b))


def _settle(column: _FileColumn, meaning: Meaning) -> Meaning | None:
    """The meaning of a column, given what its header suggests. None if it is no parameter."""
    if 2 * len(column.numbers) <= len(column.rows):
        return None
    if meaning.spelling in ("c", "d") and _holds_intercepts(column, meaning.spelling):
        return replace(meaning, role=IrtRole.INTERCEPT, is_logistic=True)
    if meaning.is_sure:
        return meaning
    if meaning.role is IrtRole.STEP:
        return _settle_step(column, meaning)
    if meaning.role is IrtRole.BY_POSITION:
        # Only irtQ has the column cats. TestDesign has no slope in the place where irtQ has one.
        is_irtq = all("cats" in row and "model" in row for row in column.rows)
        return replace(meaning, is_sure=is_irtq)
    if meaning.spelling in ("lower", "upper") and column.is_beside("measure"):
        return None  # Winsteps estimates these after the fact.
    if meaning.role is IrtRole.GUESSING:
        return _settle_guessing(column, meaning)
    if meaning.role is IrtRole.UPPER_ASYMPTOTE:
        return _settle_upper_asymptote(column, meaning)
    if column.find_sure_neighbour(meaning.role):
        rivals = column.list_rival_numbers(meaning.role)
        if None not in rivals:
            return None  # It is another statistic, such as a point-biserial beside a.
        pairs = zip(rivals, column.rows, strict=True)
        if any(rival not in (None, as_number(row[column.name])) for rival, row in pairs):
            return meaning  # It differs from the parameter, yet some items have nothing else.
    if meaning.role is IrtRole.DIFFICULTY:
        is_tam = meaning.spelling == "beta" and column.is_beside("alpha")
        is_sure = _is_difficulty(column, meaning.spelling)
        return replace(meaning, is_sure=is_sure, is_logistic=meaning.is_logistic or is_tam)
    if meaning.spelling in ("discrim", "discrm") and column.is_beside("measure"):
        return None  # Winsteps estimates this after the fact. It is not in the Rasch model.
    is_slope = meaning.spelling in ("discrimination", "alpha") and _has_slopes(column)
    is_shared = len(column.numbers) > 1 and len(set(column.numbers)) == 1 and not column.holds_codes
    return replace(meaning, is_sure=is_slope, is_shared=is_shared)


def _holds_intercepts(column: _FileColumn, letter: str) -> bool:
    """Whether c or d is the intercept, as in flexMIRT and in mirt, and not an asymptote."""
    difficulty = column.find_sure_neighbour(IrtRole.DIFFICULTY)
    has_negatives = min(column.numbers) < 0
    has_other_guessing = column.is_beside("g", "logit_g")
    if difficulty is None:
        if letter == "d":
            return column.is_beside("a1", "u") or (has_other_guessing and has_negatives)
        has_steps = column.find_sure_neighbour(IrtRole.STEP) is not None
        return not has_steps and (has_negatives or has_other_guessing)

    slope = column.find_sure_neighbour(IrtRole.SLOPE)
    if slope is None:
        return False
    intercepts: list[float] = []
    for rows_seen, row in enumerate(column.rows):
        if 2 * (rows_seen - len(intercepts)) >= len(column.rows):
            return False  # The rest cannot make a majority.
        a, b = as_number(row.get(slope)), as_number(row.get(difficulty))
        value = as_number(row[column.name])
        if a is None or b is None or value is None:
            continue
        if is_intercept(value, a, b):
            intercepts.append(value)
    if 2 * len(intercepts) <= len(column.rows):
        return False
    are_chances = all(0 <= value <= 1 for value in intercepts)
    has_other_asymptote = has_other_guessing or (letter == "d" and column.is_beside("u"))
    return has_other_asymptote or not are_chances or len(set(intercepts)) >= _LEAST_TELLING_VALUES


def _settle_step(column: _FileColumn, meaning: Meaning) -> Meaning | None:
    """The meaning of a numbered column such as d1, which programs use in at least four ways."""
    prefix = meaning.spelling.rstrip(_NUMBERING)
    series = [column] + [
        _FileColumn(name, [row for row in column.rows if name in row], {})
        for name, neighbour in column.neighbours.items()
        if neighbour.role is IrtRole.STEP and neighbour.spelling.rstrip(_NUMBERING) == prefix
    ]
    if prefix in ("f", "category"):  # More often these are factor loadings, or content codes.
        has_negatives = any(number < 0 for member in series for number in member.numbers)
        return meaning if has_negatives and len(series) > 1 else None
    if prefix == "d":
        are_codes = all(set(member.numbers) <= {0, 1} for member in series)
    else:
        are_codes = all(member.holds_codes for member in series)

    if column.find_sure_neighbour(IrtRole.DIFFICULTY) is None:
        intercept = replace(meaning, role=IrtRole.STEP_INTERCEPT, is_sure=True)
        if prefix == "d" and column.is_beside("a1"):  # mirt
            return intercept
        if prefix == "c" and column.is_beside("a", "a1") and not are_codes:  # flexMIRT, IRTPRO
            return replace(intercept, model="GR")
    # Some programs print a 0 for the lowest score, which has no step.
    is_placeholder = meaning.number <= 1 and not any(column.numbers) and len(series) > 2
    return None if are_codes or is_placeholder else meaning


def _settle_upper_asymptote(column: _FileColumn, meaning: Meaning) -> Meaning | None:
    """The meaning of a column u, which may also be a unit's number or a uniqueness."""
    if meaning.spelling != "u":
        return meaning if _holds_chances(column) else None
    if column.is_beside("g"):  # mirt
        return replace(meaning, is_sure=True)
    if column.holds_codes or column.measure_share(lambda chance: 0 < chance <= 1) <= 0.5:
        return None
    has_guessing = any(other.role is IrtRole.GUESSING for other in column.neighbours.values())
    is_mirt = column.is_beside("a1") and column.is_beside("d")
    is_high = min(column.numbers) > _LEAST_UPPER_ASYMPTOTE
    return replace(meaning, is_sure=is_high and (has_guessing or is_mirt), is_logistic=is_mirt)


def _settle_guessing(column: _FileColumn, meaning: Meaning) -> Meaning | None:
    """The meaning of a column such as g, which may also be a grade or a logit."""
    if not _GUESSING_WORDS.fullmatch(meaning.spelling):
        return meaning if _holds_chances(column) else None
    if column.holds_codes and max(column.numbers) > 0 and meaning.spelling == "g":
        return None
    return replace(meaning, is_sure=column.measure_share(lambda chance: 0 <= chance < 1) > 0.5)


def _holds_chances(column: _FileColumn) -> bool:
    """Whether nearly all the numbers are from 0 to 1, and they are not mere flags."""
    share = column.measure_share(lambda chance: 0 <= chance <= 1)
    return share >= _LEAST_SHARE_OF_CHANCES and not column.holds_codes


def _has_slopes(column: _FileColumn) -> bool:
    """Whether the numbers can be slopes, and cannot be correlations, ratings or percentages."""
    if column.holds_codes:
        return set(column.numbers) == {1}
    steep_share = column.measure_share(lambda slope: slope > 1)
    return steep_share >= _LEAST_SHARE_OF_STEEP_SLOPES and bool(select_slopes(column.numbers))


def select_slopes(numbers: Sequence[float | None]) -> list[float]:
    """A column's numbers that are plausible as slopes, or none if too many cells are not."""
    slopes = [number for number in numbers if number and 0 < number <= MOST_PLAUSIBLE_SLOPE]
    return slopes if len(slopes) >= _LEAST_SHARE_OF_PLAUSIBLE_SLOPES * len(numbers) else []


def _is_difficulty(column: _FileColumn, spelling: str) -> bool:
    """Whether a column is on the theta scale, and is no p value, rating or easiness."""
    has_slope = column.find_sure_neighbour(IrtRole.SLOPE) is not None
    if spelling == "beta":  # On its own, it is an easiness in eRm.
        return (has_slope or column.is_beside("alpha")) and not column.is_beside("beta_1")
    if spelling in ("threshold", "location") and has_slope and not column.holds_codes:
        return True
    if spelling not in ("difficulty", "location", "measure"):
        return False
    return any(number < 0 and not number.is_integer() for number in column.numbers)
