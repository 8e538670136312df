"""Reads the records that the computer form downloads as CSV, or posts as JSON."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sphinx_testform.common.diagnostics import Diagnostic, Findings, Location
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import counted, listing, quoted
from sphinx_testform.common.values import column_name
from sphinx_testform.scoring.answers import Answer, AnswerSheet
from sphinx_testform.scoring.sittings import Cohort, Register, Sitting, grouped
from sphinx_testform.tables.table import SourceTable

_CANDIDATE_FIELD = "candidate:"
_MARK_COLUMNS = ("marks", "mark", "points")
# The form guards what follows a semicolon too, as some spreadsheets split cells there.
_INNER_GUARD = re.compile(r""";'(?="?\s*[-+=@])""")
_BETWEEN_RECORDS = re.compile(r"[\s,]*")


class RecordedAnswer(NamedTuple):
    """One answer of an attempt, by the names of the record's fields."""

    position: str
    part: str
    item: str
    response: str
    bank_response: str
    marks: str


@dataclass(frozen=True)
class Attempt:
    source: Location
    test: str
    form: str
    fingerprint: str
    id: str
    candidate: tuple[str, ...]
    entries: tuple[RecordedAnswer, ...]


def is_attempt_header(headers: Sequence[str]) -> bool:
    return {"position", "response"} <= set(map(column_name, headers))


def attempts_in_table(table: SourceTable) -> Iterator[Attempt]:
    """Several downloads may have been pasted into one table."""
    columns = {column_name(header): index for index, header in enumerate(table.headers)}
    if marks := next((name for name in _MARK_COLUMNS if name in columns), None):
        columns["marks"] = columns[marks]
    named = [i for i, header in enumerate(table.headers) if header.startswith(_CANDIDATE_FIELD)]
    named = named or [columns[name] for name in ("candidate",) if name in columns]

    def cells(row: list[str], names: Sequence[str]) -> list[str]:
        return [row[columns[name]] if name in columns else "" for name in names]

    def heading(row: list[str]) -> tuple[str, ...]:
        return *cells(row, ("test", "form", "fingerprint", "attempt")), *(row[i] for i in named)

    by_attempt = grouped((heading(row), index) for index, row in enumerate(table.rows))
    for (test, form, fingerprint, id_, *candidate), indexes in by_attempt.items():
        entries = (
            RecordedAnswer(*cells(table.rows[index], RecordedAnswer._fields)) for index in indexes
        )
        entries = (
            each._replace(response=_INNER_GUARD.sub(";", each.response))
            if ";'" in each.response
            else each
            for each in entries
        )
        source = table.location(indexes[0])
        distinct = tuple(dict.fromkeys(entries))
        yield Attempt(
            source,
            test,
            form,
            fingerprint,
            id_,
            tuple(_INNER_GUARD.sub(";", each) for each in candidate),
            distinct,
        )


def attempts_in_json(text: str, file: str, findings: Findings) -> Iterator[Attempt]:
    """The file holds one record, a list of them, or one after another."""
    for number, record in enumerate(_records(text, file), 1):
        source = Location(file, number, "entry")
        entries = record.get("responses") if isinstance(record, dict) else None
        if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
            findings.refuse(None, f'{source}: this is not a record with a list of "responses".')
            continue
        fields = record.get("candidate")
        yield Attempt(
            source,
            _text(record.get("test")),
            _text(record.get("form")),
            _text(record.get("fingerprint")),
            _text(record.get("attempt")),
            tuple(map(_text, fields.values() if isinstance(fields, dict) else [fields])),
            tuple(
                RecordedAnswer._make(map(_text, map(each.get, RecordedAnswer._fields)))
                for each in entries
            ),
        )


def _records(text: str, file: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    end = 0
    while (gap := _BETWEEN_RECORDS.match(text, end)) and gap.end() < len(text):
        try:
            found, end = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            where = Location(file, error.lineno)
            raise InputError(f"{where}: not valid JSON ({error.msg}).") from None
        except RecursionError:
            raise InputError(f"{file}: this JSON is nested too deeply.") from None
        yield from found if isinstance(found, list) else [found]


def _text(value: object) -> str:
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value)
    # A browser can post half of an emoji, which no file can hold.
    return text.strip() if text.isascii() else text.encode(errors="replace").decode().strip()


def enter_attempts(attempts: Sequence[Attempt], register: Register) -> None:
    fitting: list[tuple[AnswerSheet, tuple[Sitting, Attempt]]] = []
    for copies in grouped((each.id or each.source, each) for each in attempts).values():
        attempt = copies[0]
        names = [name for name in attempt.candidate if name]
        candidate = " / ".join(names) or attempt.id or attempt.source.file
        sitting = register.add(candidate, attempt.source, (*names, attempt.id))
        try:
            _check_copies(copies)
            sheet = register.sheet(attempt.form, attempt.test)
            _check_layout(attempt, sheet)
            fitting.append((sheet, (sitting, attempt)))
        except Diagnostic as misfit:
            sitting.refuse(str(misfit))
    for sheet, pairs in grouped(fitting).items():
        sittings, alike = zip(*pairs, strict=True)
        cohort = Cohort(sheet, sittings)
        _check_fingerprints(cohort, alike, register)
        columns = zip(*(_in_order(attempt) for attempt in alike), strict=True)
        for index, entries in enumerate(columns):
            cohort.enter_responses(index, [entry.response for entry in entries])
            cohort.enter_marks(index, [entry.marks for entry in entries])
            _check_shuffle(cohort, index, entries)
        register.cohorts.append(cohort)


def _in_order(attempt: Attempt) -> list[RecordedAnswer]:
    return sorted(attempt.entries, key=lambda each: (each.position.zfill(9), each.part.zfill(9)))


def _check_copies(copies: Sequence[Attempt]) -> None:
    """A form may post an attempt twice, and the candidate may download it as well."""

    def answers(attempt: Attempt) -> list[object]:
        return [attempt.form, *((e.response.split(), e.marks) for e in _in_order(attempt))]

    for other in copies[1:]:
        if answers(other) != answers(copies[0]):
            raise Diagnostic(f"the same attempt has other answers in {other.source}. Keep one")


def _check_layout(attempt: Attempt, sheet: AnswerSheet) -> None:
    entries, form = _in_order(attempt), f"form {sheet.form.name}"
    places = [
        (str(question.position), str(part) if question.has_parts else "")
        for question, span in zip(sheet.questions, sheet.spans, strict=True)
        for part in range(1, len(span) + 1)
    ]
    if len(entries) != len(places):
        raise Diagnostic(f"it has {counted(len(entries), 'answer')}, and {form} has {len(places)}")
    for entry, place, answer in zip(entries, places, sheet.answers, strict=True):
        if (entry.position, entry.part) != place:
            raise Diagnostic(f"it has no answer in the place of {answer.name} of {form}")
        if entry.item and entry.item != (id_ := answer.question.item.id):
            raise Diagnostic(
                f"its {answer.name} is item {entry.item}, but that of {form} is {id_}. Score it "
                "with the lock that it was taken under"
            )


def _check_shuffle(cohort: Cohort, index: int, entries: Sequence[RecordedAnswer]) -> None:
    answer = cohort.sheet.answers[index]
    for sitting, entry in zip(cohort.sittings, entries, strict=True):
        is_checkable = answer.labels and entry.bank_response and not sitting.misfit
        if is_checkable and _in_bank(answer, entry.response) != entry.bank_response:
            sitting.refuse(
                f"the options of {answer.name} were in another order than they are now. Score "
                "it with the lock that it was taken under"
            )


def _in_bank(answer: Answer, response: str) -> str | None:
    try:
        return answer.bank_letters(response)
    except Diagnostic:
        return None


def _check_fingerprints(cohort: Cohort, attempts: Sequence[Attempt], register: Register) -> None:
    """A corrected typo changes the fingerprint too, so that alone refuses nothing."""
    from sphinx_testform.screen.output import fingerprint

    edition, form = cohort.sheet.edition, cohort.sheet.form
    current = fingerprint(edition, form)
    unsure = []
    for sitting, attempt in zip(cohort.sittings, attempts, strict=True):
        if attempt.fingerprint == current:
            continue
        if attempt.test not in ("", edition.name):
            sitting.refuse(f"it is an attempt at the test {quoted(attempt.test)}")
        elif attempt.fingerprint:
            unsure.append(sitting.candidate)
    if unsure:
        register.warn(
            f"form {form.name} has changed since it was taken by {listing(unsure)}. It is scored "
            "as it is locked now: if items were replaced or moved, use the earlier lock."
        )
