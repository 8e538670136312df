"""What candidates earned on each answer, gathered by form."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.messages import listing, quoted
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.irt import Array
from sphinx_testform.scoring.answers import AnswerSheet


@dataclass(slots=True)
class Sitting:
    """One candidate's row or attempt. Marks may be given under any of its `aliases`."""

    candidate: str
    source: Location
    order: int
    aliases: Sequence[str] = ()
    misfit: str | None = None

    def refuse(self, problem: str) -> None:
        self.misfit = self.misfit or problem

    @property
    def problem(self) -> str:
        who = f"candidate {quoted(self.candidate)}: " if self.candidate else ""
        return f"{self.source}: {who}{self.misfit}."


class Cohort:
    """Sittings of one form: a row for each, and a column for each answer.

    `credit` comes from the key and `marks` from a person, both as shares. NaN is not known.
    """

    def __init__(self, sheet: AnswerSheet, sittings: Sequence[Sitting]) -> None:
        self.sheet, self.sittings = sheet, sittings
        shape = len(sittings), len(sheet.answers)
        self.credit: Array = np.full(shape, math.nan, order="F")
        self.marks: Array = np.full(shape, math.nan, order="F")
        self.chosen: NDArray[np.int16] = np.zeros(shape, np.int16, order="F")

    def enter_responses(self, index: int, responses: Sequence[str]) -> None:
        marked = self.decoded(responses, self.sheet.answers[index].mark, (math.nan, 0))
        self.credit[:, index], self.chosen[:, index] = marked.T

    def enter_marks(self, index: int, marks: Sequence[str], *, whole: bool = False) -> None:
        answer = self.sheet.answers[index]
        given = self.decoded(marks, lambda mark: answer.credit_of_mark(mark, whole=whole), math.nan)
        for row in np.flatnonzero(np.abs(given - self.marks[:, index]) > 1e-9).tolist():
            self.sittings[row].refuse(f"{answer.name} has two marks that differ")
        self.marks[:, index] = np.where(np.isnan(given), self.marks[:, index], given)

    def decoded(self, cells: Sequence[str], read: Callable[[str], Any], instead: Any) -> Array:
        """Reads each distinct cell once. A sitting whose cell is a misfit is refused."""
        codes = {cell: code for code, cell in enumerate(set(cells))}
        coded = np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))
        values = []
        for cell, code in codes.items():
            try:
                values.append(read(cell))
            except Diagnostic as misfit:
                values.append(instead)
                for row in np.flatnonzero(coded == code).tolist():
                    self.sittings[row].refuse(str(misfit))
        return np.array(values)[coded]


@dataclass
class Register:
    """Every sitting that has been read, in the order of the files.

    `twins` gives the edition of a test that shares this one's items, or None for any other name.
    """

    edition: Edition
    twins: Callable[[str], Edition | None]
    sittings: list[Sitting] = field(default_factory=list)
    cohorts: list[Cohort] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    _sheets: dict[tuple[str, str], AnswerSheet] = field(default_factory=dict)

    def warn(self, doubt: str) -> None:
        self.findings.warn(Kind.DOUBTFUL_RESPONSES, doubt)

    def add(self, candidate: str, source: Location, aliases: Sequence[str] = ()) -> Sitting:
        self.sittings.append(Sitting(candidate, source, len(self.sittings), aliases))
        return self.sittings[-1]

    def sheet(self, form: str, test: str = "") -> AnswerSheet:
        if (test, form) not in self._sheets:
            edition = (
                self.twins(test) if test not in ("", self.edition.name) else None
            ) or self.edition
            found = edition.form(_form_name(edition, form))
            self._sheets[test, form] = self._sheets.setdefault(
                (edition.name, found.name), AnswerSheet(edition, found)
            )
        return self._sheets[test, form]

    def by_name(self) -> Mapping[str, list[tuple[Cohort, int]]]:
        """Where each candidate's sittings are."""
        places: dict[str, list[tuple[Cohort, int]]] = defaultdict(list)
        for cohort in self.cohorts:
            for row, sitting in enumerate(cohort.sittings):
                for name in {sitting.candidate, *sitting.aliases}:
                    places[name].append((cohort, row))
        return places


def _form_name(edition: Edition, typed: str) -> str:
    forms = edition.assembly.forms
    if typed in forms:
        return typed
    if not typed and len(forms) == 1:
        return next(iter(forms))
    alike = [name for name in forms if name.casefold() == typed.casefold()]
    if len(alike) != 1:
        problem = f"there is no form {quoted(typed)}" if typed else "no form is given"
        raise Diagnostic(f"{problem}; the test has {listing(forms)}")
    return alike[0]


def grouped(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    groups: dict[Any, list[Any]] = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups
