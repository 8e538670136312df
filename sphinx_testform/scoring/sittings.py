"""Candidates' sittings, and what they earned on each slot of their form."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.diagnostics import Diagnostic, Location
from sphinx_testform.common.messages import quote
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.answers import NOT_GIVEN, ROUNDING_ERROR, AnswerSheet, Marked
from sphinx_testform.scoring.notation import AS_PRINTED, Notation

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

    `codes` has the index of each entry in the sheet's `entries`, and 0 where none is given.
    `marks` has a person's marks as shares of the slot's points, and NaN where there is none.
    `notation` is how the file writes the options that were chosen.
    """

    def __init__(
        self, sheet: AnswerSheet, sittings: Sequence[Sitting], notation: Notation = AS_PRINTED
    ) -> None:
        self.notation = notation
        self.sheet = sheet
        self.sittings = sittings
        shape = len(sittings), len(sheet.slots)
        # They are filled a column at a time, so they are stored that way.
        self.codes: NDArray[np.int32] = np.zeros(shape, np.int32, order="F")
        self.marks: Array = np.full(shape, math.nan, order="F")

    def enter_responses(self, index: int, responses: Sequence[str]) -> None:
        """Mark every sitting's response to the slot with this index."""
        slot, entries = self.sheet.slots[index], self.sheet.entries[index]
        responses = slot.spell_sheet_numbers(responses)
        marked, place_by_row = self._read_cells(
            responses, lambda cell: slot.mark(self.notation.translate(cell, slot)), NOT_GIVEN
        )
        self.codes[:, index] = len(entries) + place_by_row
        entries += marked

    def enter_blanks(self, index: int) -> None:
        """Enter no answer for every sitting, in the slot with this index."""
        self.enter_responses(index, [""] * len(self.sittings))

    def enter_marks(self, index: int, marks: Sequence[str], *, whole: bool = False) -> None:
        """Enter a person's marks for the slot with this index, or for its `whole` question."""
        slot = self.sheet.slots[index]
        read = partial(slot.credit_of_mark, whole=whole)
        shares, place_by_row = self._read_cells(marks, read, math.nan)
        given = np.array(shares)[place_by_row]
        earlier = self.marks[:, index]
        for row in np.flatnonzero(np.abs(given - earlier) > ROUNDING_ERROR).tolist():
            self.sittings[row].refuse(f"{slot.name} has two marks that differ")
        self.marks[:, index] = np.where(np.isnan(given), earlier, given)

    def _read_cells(
        self, cells: Sequence[str], read: Callable[[str], _Value], fallback: _Value
    ) -> tuple[list[_Value], NDArray[np.intp]]:
        """The value of each distinct cell, and the place among those of each sitting's cell.

        A column has few distinct cells, so it is quick to read each only once. A bad cell refuses
        its sittings, and gets `fallback`.
        """
        places: dict[str, int] = defaultdict(count().__next__)  # A new cell takes the next place.
        place_by_row = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
        values = []
        for cell, place in places.items():
            try:
                values.append(read(cell))
            except Diagnostic as error:
                values.append(fallback)
                for row in np.flatnonzero(place_by_row == place).tolist():
                    self.sittings[row].refuse(str(error))
        return values, place_by_row
