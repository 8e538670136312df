"""All the responses that one run of `testform score` has read."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.diagnostics import Diagnostic, Findings, Kind, Location
from sphinx_testform.common.messages import join_names, quote
from sphinx_testform.edition.edition import Edition
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.columns import MarkColumn
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.sittings import Cohort, Sitting


class ScannerPoints(NamedTuple):
    """A column of a scanner's points for some rows of a cohort."""

    cohort: Cohort
    rows: NDArray[np.intp]
    mark: MarkColumn
    cells: Sequence[str]
    file: str


@dataclass
class ResponseSet:
    """Every sitting that has been read, in the order of the files, and the cohorts that hold them.

    `find_twin` gives the edition of a test that shares this one's items, or None for another name.
    `twin_names` lists those tests. `notes` say how files were read, for the summary.
    `scanner_points` and `absentees`, who are listed by name, wait until all files have been read.
    """

    edition: Edition
    find_twin: Callable[[str], Edition | None]
    twin_names: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    sittings: list[Sitting] = field(default_factory=list)
    cohorts: list[Cohort] = field(default_factory=list)
    scanner_points: list[ScannerPoints] = field(default_factory=list)
    absentees: dict[str, tuple[AnswerSheet | Diagnostic, Sitting]] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    # By the names of the test and the form, both as they were typed and as they are locked.
    _sheets: dict[tuple[str, str], AnswerSheet] = field(default_factory=dict)

    def warn(self, doubt: str, case: str = "") -> None:
        """Note a doubt that does not keep anything from being scored. Its cases share a warning."""
        self.findings.warn(Kind.DOUBTFUL_RESPONSES, doubt, case)

    def note(self, fact: str) -> None:
        """Tell the user, once, how a file was read."""
        if fact not in self.notes:
            self.notes.append(fact)

    @property
    def first_sheet(self) -> AnswerSheet:
        """The answer sheet of the test's first form."""
        return self.find_sheet(next(iter(self.edition.assembly.forms)))

    def add_sitting(self, candidate: str, source: Location, aliases: Sequence[str] = ()) -> Sitting:
        """A new sitting, which comes after all the others."""
        sitting = Sitting(candidate, source, len(self.sittings), aliases)
        self.sittings.append(sitting)
        return sitting

    def find_sheet(self, form_name: str, test_name: str = "") -> AnswerSheet:
        """The answer sheet of the form that a file names. Raises a `Diagnostic` if there is none.

        Every spelling of the names gives the same object, so sittings can be grouped by it.
        """
        typed_names = test_name, form_name
        if typed_names not in self._sheets:
            edition = self._find_edition(test_name)
            form = edition.form(_match_form_name(edition, form_name))
            sheet = self._sheets.setdefault((edition.name, form.name), AnswerSheet(edition, form))
            self._sheets[typed_names] = sheet
        return self._sheets[typed_names]

    def translate_form_name(self, typed: str, is_scanned: bool) -> str:
        """The name on the booklet for a file's name of a form, which the spec may map.

        A scanner calls the versions of a sole form A, B, C or 1, 2, 3, unless such names are taken.
        """
        mapping = self.edition.spec.responses.forms
        if name := _match_name(typed, mapping):
            return mapping[name]
        forms = self.edition.assembly.forms
        if not is_scanned or _match_name(typed, forms):
            return typed
        if sum(not form.version_of for form in forms.values()) > 1:
            return typed
        for signs in (OPTION_LETTERS, "123456789"):
            by_sign = dict(zip(signs, forms, strict=False))
            clashes = [
                name
                for name in forms
                if name.upper() in tuple(signs) and by_sign.get(name.upper()) != name
            ]
            if typed.upper() in by_sign and not clashes:
                return by_sign[typed.upper()]
        return typed

    def enter_absentees(self) -> None:
        """Give a blank sheet to each absentee whom no other row shows to have been there.

        It is of the first form, if their row names none.
        """
        if not self.absentees:
            return
        present = {sitting.candidate for cohort in self.cohorts for sitting in cohort.sittings}
        pairs = (
            (sheet if isinstance(sheet, AnswerSheet) else self.first_sheet, sitting)
            for name, (sheet, sitting) in self.absentees.items()
            if name not in present
        )
        for sheet, sittings in group_pairs(pairs).items():
            self._add_blank_cohort(sheet, sittings, range(len(sheet.slots)))

    def readmit(self, candidate: str) -> list[tuple[Cohort, int]]:
        """The cohort and the row of an absentee who has marks after all, if their form is known."""
        sheet, sitting = self.absentees[candidate]
        if isinstance(sheet, Diagnostic):
            return []
        return [(self._add_blank_cohort(sheet, [sitting], sheet.labelled_indexes), 0)]

    def _add_blank_cohort(
        self, sheet: AnswerSheet, sittings: Sequence[Sitting], blank_slots: Sequence[int]
    ) -> Cohort:
        cohort = Cohort(sheet, sittings)
        for index in blank_slots:
            cohort.enter_blanks(index)
        self.cohorts.append(cohort)
        return cohort

    def locate_candidates(self) -> dict[str, list[tuple[Cohort, int]]]:
        """The cohort and the row of each candidate's sittings, under their name and each alias."""
        places: dict[str, list[tuple[Cohort, int]]] = defaultdict(list)
        for cohort in self.cohorts:
            for row, sitting in enumerate(cohort.sittings):
                for name in {sitting.candidate, *sitting.aliases}:
                    places[name].append((cohort, row))
        return places

    def _find_edition(self, test_name: str) -> Edition:
        """The test that a file names, in any case. Without twins, any name will do."""
        if test_name in ("", self.edition.name):
            return self.edition
        names = [self.edition.name, *self.twin_names]
        name = _match_name(test_name, names)
        if name == self.edition.name:
            return self.edition
        if name is None and self.twin_names:
            raise Diagnostic(
                f"there is no test {quote(test_name)}; write one of {join_names(names)}"
            )
        return self.find_twin(name or test_name) or self.edition


def _match_name(typed: str, names: Collection[str]) -> str | None:
    """The one name that was typed, perhaps in another case, or None."""
    if typed in names:
        return typed
    matches = [name for name in names if name.casefold() == typed.casefold()]
    return matches[0] if len(matches) == 1 else None


def _match_form_name(edition: Edition, typed: str) -> str:
    """The name of the form that is meant. Its case may differ, and a sole form needs no name."""
    forms = edition.assembly.forms
    if not typed and len(forms) == 1:
        return next(iter(forms))
    name = _match_name(typed, forms)
    if name is None:
        problem = f"there is no form {quote(typed)}" if typed else "no form is given"
        raise Diagnostic(f"{problem}; the test has {join_names(forms)}")
    return name
