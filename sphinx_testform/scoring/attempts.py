"""Checks attempts at the computer form against the locked forms, and enters their responses."""

from collections import defaultdict
from collections.abc import Sequence

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import format_count, join_names, quote
from sphinx_testform.scoring.answers import AnswerSheet, ResponseSlot
from sphinx_testform.scoring.grouping import group_pairs
from sphinx_testform.scoring.records import Attempt, RecordedAnswer
from sphinx_testform.scoring.response_set import ResponseSet
from sphinx_testform.scoring.sittings import Cohort, Sitting


def enter_attempts(attempts: Sequence[Attempt], response_set: ResponseSet) -> None:
    """Add a sitting for each distinct attempt, and mark those that fit their form."""
    copies_by_id = group_pairs((attempt.id or attempt.source, attempt) for attempt in attempts)
    by_sheet: dict[AnswerSheet, list[tuple[Sitting, Attempt]]] = defaultdict(list)
    for copies in copies_by_id.values():
        attempt = copies[0]
        sitting = _add_sitting(attempt, response_set)
        try:
            _check_copies(copies)
            # A test may have been renamed since, so the fingerprint judges an unknown name.
            test = attempt.test if response_set.find_twin(attempt.test) else ""
            sheet = response_set.find_sheet(attempt.form, test)
            _check_places(attempt, sheet)
        except Diagnostic as error:
            sitting.refuse(str(error))
        else:
            by_sheet[sheet].append((sitting, attempt))
    for sheet, pairs in by_sheet.items():
        sittings, form_attempts = zip(*pairs, strict=True)
        cohort = Cohort(sheet, sittings)
        _check_fingerprints(cohort, form_attempts, response_set)
        _enter_entries(cohort, form_attempts)
        response_set.cohorts.append(cohort)


def _add_sitting(attempt: Attempt, response_set: ResponseSet) -> Sitting:
    """A sitting named by the candidate's fields, or else by the attempt's id or its file."""
    names = [name for name in attempt.candidate if name]
    candidate = " / ".join(names) or attempt.id or attempt.source.file
    return response_set.add_sitting(candidate, attempt.source, aliases=(*names, attempt.id))


def _enter_entries(cohort: Cohort, attempts: Sequence[Attempt]) -> None:
    """Enter the responses and marks of a cohort's attempts, a slot at a time."""
    rows = [attempt.sort_entries() for attempt in attempts]
    for index, entries in enumerate(zip(*rows, strict=True)):
        cohort.enter_responses(index, [entry.response for entry in entries])
        cohort.enter_marks(index, [entry.marks for entry in entries])
        _check_shuffle(cohort, index, entries)


def _check_copies(copies: Sequence[Attempt]) -> None:
    """Raise a `Diagnostic` unless all the copies of an attempt agree.

    A form may post an attempt twice, and the candidate may download it as well.
    """
    first = copies[0]
    for copy in copies[1:]:
        if copy.form != first.form or _list_answers(copy) != _list_answers(first):
            raise Diagnostic(f"the same attempt has other answers in {copy.source}. Keep one")


def _list_answers(attempt: Attempt) -> list[tuple[list[str], str]]:
    """Each response with its mark. A response is split into words, so spacing does not count."""
    return [(entry.response.split(), entry.marks) for entry in attempt.sort_entries()]


def _check_places(attempt: Attempt, sheet: AnswerSheet) -> None:
    """Raise a `Diagnostic` unless an attempt has one entry for each slot, and the same items."""
    entries = attempt.sort_entries()
    places = _list_places(sheet)
    form = f"form {sheet.form.name}"
    if len(entries) != len(places):
        raise Diagnostic(
            f"it has {format_count(len(entries), 'answer')}, and {form} has {len(places)}"
        )
    for entry, place, slot in zip(entries, places, sheet.slots, strict=True):
        if (entry.position, entry.part) != place:
            raise Diagnostic(f"it has no answer in the place of {slot.name} of {form}")
        item_id = slot.question.item.id
        if entry.item and entry.item != item_id:
            raise Diagnostic(
                f"its {slot.name} is item {entry.item}, but that of {form} is {item_id}. Score it "
                "with the lock that it was taken under"
            )


def _list_places(sheet: AnswerSheet) -> list[tuple[str, str]]:
    """The `position` and the `part` that a record gives for each slot of a form."""
    places = []
    for question in sheet.questions:
        position = str(question.position)
        if question.has_parts:
            places += [(position, str(index + 1)) for index in range(len(question.slots))]
        else:
            places.append((position, ""))
    return places


def _check_shuffle(cohort: Cohort, index: int, entries: Sequence[RecordedAnswer]) -> None:
    """Refuse each sitting whose labels stood for other options than they do in the lock."""
    slot = cohort.sheet.slots[index]
    if not slot.labels:
        return
    for sitting, entry in zip(cohort.sittings, entries, strict=True):
        if sitting.refusal or not entry.bank_response:
            continue
        if _find_bank_letters(slot, entry.response) != entry.bank_response:
            sitting.refuse(
                f"the options of {slot.name} were in another order than they are now. Score "
                "it with the lock that it was taken under"
            )


def _find_bank_letters(slot: ResponseSlot, response: str) -> str | None:
    try:
        return slot.bank_letters(response)
    except Diagnostic:
        return None


def _check_fingerprints(
    cohort: Cohort, attempts: Sequence[Attempt], response_set: ResponseSet
) -> None:
    """Warn of attempts at a form that has since changed, and refuse those at another test.

    A corrected typo changes the fingerprint too, so that alone refuses nothing.
    """
    from sphinx_testform.screen.output import compute_fingerprint

    edition, form = cohort.sheet.edition, cohort.sheet.form
    current = compute_fingerprint(edition, form)
    candidates = []
    for sitting, attempt in zip(cohort.sittings, attempts, strict=True):
        if attempt.fingerprint == current:
            continue
        if attempt.test not in ("", edition.name):
            sitting.refuse(f"it is an attempt at the test {quote(attempt.test)}")
        elif attempt.fingerprint:
            candidates.append(sitting.candidate)
    if candidates:
        response_set.warn(
            f"form {form.name} has changed since it was taken by {join_names(candidates)}. It is "
            "scored as it is locked now: if items were replaced or moved, use the earlier lock."
        )
