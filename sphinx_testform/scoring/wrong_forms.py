"""Names the sheets that fit another form's key far better than their own.

A candidate is taken to answer each question rightly with one chance, which may be anything from
guessing to certainty, and otherwise to choose any wrong option. The evidence for another form is
the ratio of the likelihoods of the sheet under the two keys. If the sheet is of its own form, the
ratio reaches R with a chance of at most 1 in R (Markov's inequality), and in practice far less.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.common.messages import format_count, itemize
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Question
from sphinx_testform.items.irt import Array
from sphinx_testform.items.responses import OPTION_LETTERS, Response
from sphinx_testform.scoring.form_scores import FormScores
from sphinx_testform.scoring.grouping import group_pairs

# The ratio at which a sheet is named. It is multiplied by the number of other keys.
_LEAST_RATIO = 200
# A sheet with more of its own key right than this cannot fit another far better.
_MOST_OWN_SHARE = 0.75
# A whole file is named only if this share of its sheets fit the other key better.
_LEAST_SHARE_OF_FILE = 0.75
_FEWEST_SHEETS_IN_FILE = 3
_CHANCES = 200
_ROWS_AT_ONCE = 4096
# In a file with fewer sheets of a form, each is named as well as the file.
_FEWEST_SHEETS_UNLISTED = 10

# The place of the option that each sheet has for each slot, from 0, or -1 for none or several.
Places = NDArray[np.int8]


class Keys(NamedTuple):
    """The keys of the forms that have equally many slots with options.

    `is_right` is 1 for each form, slot and place that is right. `options` is the usual number of
    options, and `least_evidence` the logarithm of the ratio at which a sheet is named.
    """

    names: list[str]
    is_right: NDArray[np.float32]
    options: int
    least_evidence: float


def stack_keys(responses_by_form: dict[str, list[Response]]) -> Keys:
    """The keys of some forms, from the responses with options of each."""
    first = next(iter(responses_by_form.values()))
    counts = [len(one.labels) for responses in responses_by_form.values() for one in responses]
    is_right = np.zeros((len(responses_by_form), len(first), max(counts)), np.float32)
    for row, responses in enumerate(responses_by_form.values()):
        for index, response in enumerate(responses):
            if response.is_selection and not response.takes_several:
                for place in response.key_places:
                    is_right[row, index, place] = 1
    rivals = max(len(responses_by_form) - 1, 1)
    options = max(round(float(np.mean(counts))), 2)
    return Keys(list(responses_by_form), is_right, options, float(np.log(_LEAST_RATIO * rivals)))


class Fits:
    """How well some sheets of one form fit their own key and the others."""

    def __init__(self, places: Places, keys: Keys, own: int) -> None:
        self._keys = keys
        self._own = own
        self._is_right = keys.is_right.reshape(len(keys.names), -1)
        is_chosen = places[:, :, None] == np.arange(keys.is_right.shape[2])
        self._is_chosen = is_chosen.reshape(len(places), -1)
        self.answered: NDArray[np.intp] = (places >= 0).sum(axis=1)
        self.own_hits = self.count_hits(own)

    def count_hits(self, form: int) -> NDArray[np.intp]:
        """The answers of each sheet that a form's key has."""
        return self._is_chosen[:, self._is_right[form] > 0].sum(axis=1)

    def find_sheets(self) -> Iterator[tuple[int, int, int]]:
        """The row of each sheet that fits another key far better, that form, and the hits on it."""
        suspects = np.flatnonzero(self.own_hits < _MOST_OWN_SHARE * self.answered)
        for start in range(0, len(suspects), _ROWS_AT_ONCE):
            rows = suspects[start : start + _ROWS_AT_ONCE]
            hits = self._is_chosen[rows].astype(np.float32) @ self._is_right.T
            forms, most = hits.argmax(axis=1), hits.max(axis=1).astype(np.intp)
            is_named = self._weigh(rows, most) > self._keys.least_evidence
            named = (values[is_named].tolist() for values in (rows, forms, most))
            yield from zip(*named, strict=True)

    def find_form_of_all(self, rows: NDArray[np.intp]) -> int | None:
        """The other form that these sheets fit far better when taken together, or None."""
        rows = rows[self.answered[rows] > 0]
        if len(rows) < _FEWEST_SHEETS_IN_FILE:
            return None
        is_chosen = self._is_chosen[rows]
        form = int((self._is_right @ is_chosen.sum(axis=0, dtype=np.float32)).argmax())
        hits = is_chosen[:, self._is_right[form] > 0].sum(axis=1)
        is_common = np.mean(hits > self.own_hits[rows]) >= _LEAST_SHARE_OF_FILE
        is_strong = self._weigh(rows, hits).sum() > self._keys.least_evidence
        return form if is_common and is_strong else None

    def _weigh(self, rows: NDArray[np.intp], hits: NDArray[np.intp]) -> Array:
        """The logarithm of the ratio for each of these sheets, given its hits on another key."""
        evidence = np.empty(len(rows))
        answered, own_hits = self.answered[rows], self.own_hits[rows]
        for count in np.unique(answered).tolist():
            table = _tabulate_likelihoods(count, self._keys.options)
            has_count = answered == count
            evidence[has_count] = table[hits[has_count]] - table[own_hits[has_count]]
        return evidence


@cache
def _tabulate_likelihoods(answered: int, options: int) -> Array:
    """The logarithm of the likelihood of a sheet, by the number of its answers that are right."""
    guess = 1 / options
    chances = guess + (1 - guess) * (np.arange(_CHANCES) + 0.5) / _CHANCES
    hits = np.arange(answered + 1)[:, None]
    logs = hits * np.log(chances) + (answered - hits) * np.log((1 - chances) / (options - 1))
    likelihoods: Array = np.logaddexp.reduce(logs, axis=1)
    return likelihoods


def find_wrong_forms(forms: Sequence[FormScores]) -> Iterator[str]:
    """A warning that names the files and sheets which seem to be of another form, if any do."""
    cases: list[str] = []
    for group in group_pairs((form.sheet.edition.name, form) for form in forms).values():
        keys_by_length = _collect_keys(group[0].sheet.edition)
        for form in group:
            if keys := keys_by_length.get(len(form.sheet.labelled_indexes)):
                cases += _describe_misfits(form, keys)
    if cases:
        yield (
            "these answers fit another form's key far better than their own. They are scored as "
            f"they are named, so check the form on the sheets:\n{itemize(cases)}"
        )


def _collect_keys(edition: Edition) -> dict[int, Keys]:
    """The keys that could be mistaken for each other, by their number of slots with options."""
    by_length: dict[int, dict[str, list[Response]]] = {}
    for name, form in edition.assembly.forms.items():
        if responses := _list_responses(edition.questions(form)):
            by_length.setdefault(len(responses), {})[name] = responses
    return {length: stack_keys(group) for length, group in by_length.items() if len(group) > 1}


def _list_responses(questions: Sequence[Question]) -> list[Response]:
    return [slot.response for one in questions for slot in one.slots if slot.response.labels]


def _list_places(form: FormScores) -> Places:
    """The place of each sitting's one chosen option, in each slot that has options."""
    sheet = form.sheet
    places = np.full((len(form.codes), len(sheet.labelled_indexes)), -1, np.int8)
    for column, index in enumerate(sheet.labelled_indexes):
        response = sheet.slots[index].slot.response
        if not response.takes_several:
            bits = (1 << OPTION_LETTERS.index(letter) for letter in response.letters)
            place_by_bit = {bit: place for place, bit in enumerate(bits)}
            by_code = [place_by_bit.get(entry.chosen, -1) for entry in sheet.entries[index]]
            places[:, column] = np.array(by_code, np.int8)[form.codes[:, index]]
    return places


def _describe_misfits(form: FormScores, keys: Keys) -> Iterator[str]:
    """A line for each file whose sheets of this form fit another, and for each other such sheet."""
    name = form.sheet.form.name
    fits = Fits(_list_places(form), keys, keys.names.index(name))
    by_file = group_pairs((sitting.source.file, row) for row, sitting in enumerate(form.sittings))
    form_by_file = {}
    for file, rows in by_file.items():
        other = form_by_file[file] = fits.find_form_of_all(np.array(rows))
        if other is not None:
            yield (
                f"{file}, the {format_count(len(rows), 'sheet')} of form {name} together: a mean "
                f"of {fits.own_hits[rows].mean():.1f} right, but "
                f"{fits.count_hits(other)[rows].mean():.1f} as form {keys.names[other]}"
            )
    for row, other, hits in fits.find_sheets():
        sitting = form.sittings[row]
        file = sitting.source.file
        if form_by_file[file] != other or len(by_file[file]) < _FEWEST_SHEETS_UNLISTED:
            yield (
                f"{sitting.candidate} ({sitting.source}): {fits.own_hits[row]} of "
                f"{fits.answered[row]} right as form {name}, but {hits} as form {keys.names[other]}"
            )
