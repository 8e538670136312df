"""Candidates' sittings, and what they earned on each slot of their form."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.messages import quote
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.answers import ROUNDING_ERROR, AnswerSheet, Marked

_Value = TypeVar("_Value", Marked, float)


@dataclass(slots=True)
class Sitting:
    """One candidate's row of a table, or attempt at the computer form.

    `order` is its place among all that were read. A table of marks may name the candidate by any
    of the `aliases`. `refusal` says why it is not scored, if it is not.
    """

    candidate: str
    source: Location
    order: int
    aliases: Sequence[str] = ()
    refusal: str | None = None

    def refuse(self, reason: str) -> None:
        """Leave it out of the scores. Only the first reason is kept."""
        if not self.refusal:
            self.refusal = reason

    @property
    def problem(self) -> str:
        """The message for a refused sitting: where it is, whose it is, and what is wrong."""
        who = f"candidate {quote(self.candidate)}: " if self.candidate else ""
        return f"{self.source}: {who}{self.refusal}."


class Cohort:
    """Some sittings of one form, in matrices with a row for each and a column for each slot.

    `credit` comes from the key and `marks` from a person. Both are shares of the slot's points,
    and NaN where they are not known. `chosen` holds the options chosen, as `Marked.chosen` does.
    """

    def __init__(self, sheet: AnswerSheet, sittings: Sequence[Sitting]) -> None:
        self.sheet = sheet
        self.sittings = sittings
        shape = len(sittings), len(sheet.slots)
        # They are filled a column at a time, so they are stored that way.
        self.credit: Array = np.full(shape, math.nan, order="F")
        self.marks: Array = np.full(shape, math.nan, order="F")
        self.chosen: NDArray[np.int16] = np.zeros(shape, np.int16, order="F")

    def enter_responses(self, index: int, responses: Sequence[str]) -> None:
        """Mark every sitting's response to the slot with this index."""
        slot = self.sheet.slots[index]
        results = self._read_cells(responses, slot.mark, Marked(math.nan))
        self.credit[:, index], self.chosen[:, index] = results.T

    def enter_marks(self, index: int, marks: Sequence[str], *, whole: bool = False) -> None:
        """Enter a person's marks for the slot with this index, or for its `whole` question."""
        slot = self.sheet.slots[index]
        given = self._read_cells(marks, partial(slot.credit_of_mark, whole=whole), math.nan)
        earlier = self.marks[:, index]
        for row in np.flatnonzero(np.abs(given - earlier) > ROUNDING_ERROR).tolist():
            self.sittings[row].refuse(f"{slot.name} has two marks that differ")
        self.marks[:, index] = np.where(np.isnan(given), earlier, given)

    def _read_cells(
        self, cells: Sequence[str], read: Callable[[str], _Value], fallback: _Value
    ) -> Array:
        """The value of each sitting's cell. A bad cell refuses its sitting, and gets `fallback`.

        This is a fast path: a column has few distinct cells, and each is read only once.
        """
        codes = {cell: code for code, cell in enumerate(set(cells))}
        code_by_row = np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))
        values = []
        for cell, code in codes.items():
            try:
                values.append(read(cell))
            except Diagnostic as error:
                values.append(fallback)
                for row in np.flatnonzero(code_by_row == code).tolist():
                    self.sittings[row].refuse(str(error))
        return np.array(values)[code_by_row]
