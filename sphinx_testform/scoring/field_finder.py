"""Finds the fields of fixed-width text, where there is only one way to read it."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sphinx_testform.common import limits
from sphinx_testform.common.errors import InputError
from sphinx_testform.items.responses import OPTION_LETTERS
from sphinx_testform.scoring.answers import AnswerSheet
from sphinx_testform.scoring.response_set import ResponseSet

# The 40 characters with which Scantron's OpScan starts a line. They hold a serial number.
SCANNER_PREFIX = re.compile(r"\d{21}.{8}#\d{4}.{6}")
_DIGITS = frozenset("0123456789")
# What stands for no answer or several, in any alphabet.
_SIGNS = frozenset(" .*-_")
# A sheet may have five bubbles for a question with fewer options.
_BUBBLES = 5
LONGEST_LINE = 2_000
# With fewer lines, the digits of a number may look like answers by chance.
_FEWEST_LINES_FOR_DIGITS = 5


class _AnswerBlock(NamedTuple):
    """The characters that could hold the answers, and the places that a string then has."""

    start: int
    stop: int
    places: int


def detect_fields(
    lines: Sequence[str], file: str, response_set: ResponseSet
) -> tuple[dict[str, slice], int]:
    """The fields, and the width of a string of responses, if there is just one way to read them."""
    problem = "no run of characters is plainly the answers to a form"
    width = max(map(len, lines))
    is_too_large = width > LONGEST_LINE or width * len(lines) > limits.FILE_BYTES
    if not (is_too_large or any("\t" in line for line in lines)):
        finder = _FieldFinder(lines, response_set)
        blocks = set(finder.find_blocks())
        if len(blocks) == 1:
            block = blocks.pop()
            if spans := finder.find_fields(block):
                return spans, block.places
            problem = (
                f"the answers seem to be at {block.start + 1}-{block.stop}, but the candidate or "
                "the form is in doubt"
            )
    raise InputError(
        f"{file}: this has no header, and {problem}. If it is fixed-width text, count its "
        "characters from 1 and put them in the spec, as in "
        "responses: {fields: {candidate: 1-9, form: 10, responses: 11-60}}."
    )


class _FieldFinder:
    """Looks for fields by the characters that each column of the text has."""

    def __init__(self, lines: Sequence[str], response_set: ResponseSet) -> None:
        if all(map(SCANNER_PREFIX.match, lines)):
            lines = [
                SCANNER_PREFIX.sub(lambda match: " " * len(match[0]), line, 1) for line in lines
            ]
        width = max(len(line.rstrip()) for line in lines)
        self._lines = [line.ljust(width)[:width] for line in lines]
        text = "".join(self._lines)
        # The characters in each column, and the distinct ones other than a space.
        self._texts = [text[column::width] for column in range(width)]
        self._columns = [{sign.upper() for sign in set(one)} - {" "} for one in self._texts]
        edition = response_set.edition
        forms = edition.assembly.forms
        self._sheets = [
            AnswerSheet(edition, form) for form in forms.values() if not form.version_of
        ]
        self._has_several_forms = len(forms) > 1
        self._settings = edition.spec.responses
        letters = OPTION_LETTERS[: len(forms)] if len(self._sheets) == 1 else ""
        self._form_names = {name.upper() for name in (*forms, *self._settings.forms, *letters)}

    def find_blocks(self) -> Iterator[_AnswerBlock]:
        """Each run of columns that has a form's length, only answers, and plain ends."""
        lengths = set()
        for sheet in self._sheets:
            if labelled := sheet.labelled_indexes:
                lengths.add((labelled[-1] + 1, len(sheet.slots)))
                if labelled[-1] >= len(labelled):
                    lengths.add((len(labelled), len(labelled)))
        if not lengths:
            return
        for alphabet in self._list_alphabets():
            for length, places in lengths:
                for start in range(1, len(self._columns) - length + 1):
                    block = _AnswerBlock(start, start + length, places)
                    if self._is_block(block, alphabet | _SIGNS.union(self._settings.blank)):
                        yield block

    def _list_alphabets(self) -> list[frozenset[str]]:
        if self._settings.labels:
            return [frozenset(self._settings.labels.upper())]
        labels = {slot.labels.upper() for sheet in self._sheets for slot in sheet.slots}
        count = max(_BUBBLES, *map(len, labels))
        printed = frozenset("".join(labels)) - _DIGITS
        return [printed.union(OPTION_LETTERS[:count]), frozenset("0123456789"[: count + 1])]

    def _is_block(self, block: _AnswerBlock, alphabet: frozenset[str]) -> bool:
        columns = self._columns
        inside = columns[block.start : block.stop]
        if not (inside[0] and inside[-1] and all(column <= alphabet for column in inside)):
            return False
        # After the answers there may be a score, but nothing that could be more answers.
        after = [column for column in columns[block.stop :] if column]
        if after and (columns[block.stop] or not self._is_score(after, alphabet)):
            return False
        # A letter that stands well apart at the end may be a field of its own, such as a grade.
        if len(inside) > 2 and not any(inside[-3:-1]):
            return False
        if not all(inside) and self._follows_answers(block.start, alphabet):
            return False
        return self._has_plain_start(block, alphabet)

    @staticmethod
    def _is_score(columns: Sequence[set[str]], alphabet: frozenset[str]) -> bool:
        has_digit_answers = not alphabet.isdisjoint(_DIGITS)
        return not has_digit_answers and all(column <= _DIGITS | set(".%") for column in columns)

    def _follows_answers(self, start: int, alphabet: frozenset[str]) -> bool:
        """Whether the last two filled columns before this one could hold answers too."""
        filled = [column for column in self._columns[:start] if column]
        return all(column <= alphabet for column in filled[-2:])

    def _has_plain_start(self, block: _AnswerBlock, alphabet: frozenset[str]) -> bool:
        before = self._columns[block.start - 1]
        if self._could_be_form(block.start) and (
            len(self._lines) == 1 or self._fits_better_shifted(block)
        ):
            return False
        if not before:
            return True
        if before <= alphabet:
            # Otherwise a stray mark after the last answer could pass for a form before the first.
            blanks = self._texts[block.stop - 1].count(" ")
            return self._is_form(block.start - 1) and 2 * blanks < len(self._lines)
        is_same_kind = before.isdisjoint(_DIGITS) == alphabet.isdisjoint(_DIGITS)
        return not is_same_kind or len(self._lines) >= _FEWEST_LINES_FOR_DIGITS

    def _could_be_form(self, column: int) -> bool:
        signs = self._columns[column]
        return len(signs) == 1 and (signs <= self._form_names or signs == {"1"})

    def _fits_better_shifted(self, block: _AnswerBlock) -> bool:
        """Whether the key suggests that a form's name comes first, and nobody gave a last answer.

        This only ever refuses a layout. The key never chooses one.
        """
        sheet = self._sheets[0]
        hits = [0, 0]
        for place, index in enumerate(sheet.labelled_indexes):
            response = sheet.slots[index].slot.response
            right = {
                sign.upper()
                for key in response.key_places
                for sign in (response.labels[key], OPTION_LETTERS[key], str(key + 1))
            }
            for shift in (0, 1):
                at = block.start + place + shift
                column = self._texts[at].upper() if at < len(self._texts) else ""
                hits[shift] += sum(map(column.count, right))
        return hits[1] > hits[0]

    def _is_form(self, column: int) -> bool:
        """Whether a column holds forms' names, and is plainly not the end of the field before."""
        signs = self._columns[column]
        before = self._columns[column - 1] if column else set()
        is_apart = not before or (before <= _DIGITS and signs.isdisjoint(_DIGITS))
        return bool(column) and signs <= self._form_names and is_apart

    def find_fields(self, block: _AnswerBlock) -> dict[str, slice] | None:
        """The candidate, any form and the responses, or None if the first two are in doubt."""
        words = _list_runs([bool(column) for column in self._columns[: block.start]])
        forms = [word for word in words[1:] if self._list_values(word) <= self._form_names]
        last = block.start - 1
        if not forms and self._columns[last] and self._is_form(last):
            forms = [slice(last, last + 1)]
        if len(forms) > 1 or (self._has_several_forms and not forms):
            return None
        candidate = self._find_candidate(forms[0] if forms else slice(0, 0), block.start)
        if candidate is None:
            return None
        spans = {"candidate": candidate, "responses": slice(block.start, block.stop)}
        return spans | {"form": forms[0]} if forms else spans

    def _list_values(self, span: slice) -> set[str]:
        return {line[span].strip().upper() for line in self._lines} - {""}

    def _find_candidate(self, form: slice, stop: int) -> slice | None:
        """The one number that differs between lines, or else all the text before the answers."""
        columns = [
            set() if form.start <= column < form.stop else signs
            for column, signs in enumerate(self._columns[:stop])
        ]
        words = _list_runs([bool(signs) for signs in columns])
        if not words:
            return None
        everything = slice(words[0].start, words[-1].stop)
        if not any(" " in value for value in self._list_values(everything)):
            return everything
        digits = _list_runs([bool(signs) and signs <= _DIGITS for signs in columns])
        # A section or a date repeats, and a candidate's number seldom does.
        numbers = [run for run in digits if 2 * len(self._list_values(run)) > len(self._lines)]
        if len(numbers) == 1:
            return numbers[0]
        return None if everything.start <= form.start < form.stop < everything.stop else everything


def _list_runs(flags: Sequence[bool]) -> list[slice]:
    """The slice of each run of true values."""
    runs = []
    for flag, group in groupby(range(len(flags)), flags.__getitem__):
        indexes = list(group)
        if flag:
            runs.append(slice(indexes[0], indexes[-1] + 1))
    return runs
