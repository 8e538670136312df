"""Reads a bank as an earlier release read it, where that fits the release's lock better.

A lock's format does not say which reading made it, and its bank may have been edited since. So
today's reading comes first, and an old one is taken only if it leaves fewer misfits: edits to the
locked items, broken rules and changed values of goals. No lock is ever written from an old reading.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from sphinx_testform.bank.columns.marking_columns import MARKING_COLUMNS
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import itemize, join_names
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import STIMULUS_PREFIX, Bank
from sphinx_testform.lock.changes import compare_records
from sphinx_testform.lock.guesses import restore_guesses
from sphinx_testform.lock.items import record_item, record_stimulus
from sphinx_testform.lock.model import ATTRIBUTE_PREFIX, VALUE_TOLERANCE, Lock
from sphinx_testform.lock.records import record_spec
from sphinx_testform.lock.targets import resolve_targets
from sphinx_testform.spec.schema import Spec
from sphinx_testform.verifier import verify

# The last format of locks that were made without converted parameters, and without lists.
LAST_FORMAT_OF_SECOND_RELEASE = 2


@dataclass(frozen=True)
class OldReading:
    """A bank as an earlier release read it, and a note that says why it is used.

    `refusal` is set if today's reading cannot take its place until the bank is mended.
    """

    bank: Bank
    note: str
    refusal: InputError | None = None


@dataclass(frozen=True)
class _Difference:
    """One way in which the releases that wrote locks up to `last_format` read a bank otherwise.

    `switch` is the argument of `read_bank` that brings it back. `explain` takes today's reading and
    returns the note, or None if that bank has nothing that was read otherwise.
    """

    last_format: int
    switch: str
    explain: Callable[[Bank, Spec], str | None]


def _explain_unread_parameters(bank: Bank, _: Spec) -> str | None:
    if not bank.calibration.columns:
        return None
    columns = join_names([f'"{name}"' for name in bank.calibration.columns])
    return (
        "the release that locked these forms misread their IRT parameters, as it did not "
        f"understand {columns}. The forms, their report and the key's score table stay as locked. "
        "testform score uses the corrected parameters, and so will the next testform update."
    )


def _find_joined_columns(bank: Bank, spec: Spec) -> set[str]:
    """The columns of YAML or JSON lists that the spec reads."""
    columns = {
        column.removeprefix(STIMULUS_PREFIX)
        for clause in spec.clauses
        for column in clause.columns
        if bank.has_lists(column, clause.unit_counted)
    }
    return columns.difference(spec.bank.lists)


def _explain_joined_lists(bank: Bank, spec: Spec) -> str | None:
    columns = _find_joined_columns(bank, spec)
    if not columns:
        return None
    return (
        "the forms are as locked, by a release of sphinx-testform that took a list in "
        f"{join_names(sorted(columns))} for one text. Rules now go by whole entries, and the next "
        "testform update will mend any form that breaks them."
    )


def _explain_new_meanings(_bank: Bank, _spec: Spec) -> str:
    return (
        "the bank is read as the first release of sphinx-testform read it. Some of its columns "
        "have a meaning now, and the next testform update will make these changes. To keep such a "
        "column as an attribute, rename it."
    )


def _explain_marking_columns(bank: Bank, _: Spec) -> str | None:
    names = [name for name in MARKING_COLUMNS if name in bank.columns()]
    if not names:
        return None
    return (
        "the forms are as locked, by a release of sphinx-testform in which "
        f"{join_names(names)} meant nothing. testform score now marks by such a column, and the "
        "next testform update will make these changes. To keep it as an attribute, rename it."
    )


_JOINED_LISTS = _Difference(LAST_FORMAT_OF_SECOND_RELEASE, "joins_lists", _explain_joined_lists)
_DIFFERENCES = (
    _Difference(
        LAST_FORMAT_OF_SECOND_RELEASE, "prefers_own_parameters", _explain_unread_parameters
    ),
    _JOINED_LISTS,
    _Difference(LAST_FORMAT_OF_SECOND_RELEASE, "ignores_marking", _explain_marking_columns),
    _Difference(1, "as_first_release", _explain_new_meanings),
)


def choose_old_reading(
    lock: Lock, spec: Spec, bank: Bank | InputError, read_bank: Callable[..., Bank]
) -> OldReading | None:
    """The old reading that fits a lock best, or None if none fits better than today's.

    `bank` is today's reading, or its refusal. `read_bank` takes the switches of the old ones.
    """
    differences = [entry for entry in _DIFFERENCES if lock.format <= entry.last_format]
    if not differences:
        return None
    if isinstance(bank, InputError):
        return _replace_refusal(lock, bank, spec, _try_reading(read_bank, differences))
    if lock.format == 1 and lock.items and lock.items.keys().isdisjoint(bank.items):
        refusal = InputError("a row above the bank's header is taken for the header. Delete it.")
        return _replace_refusal(lock, refusal, spec, _try_reading(read_bank, differences))

    notes = {entry: note for entry in differences if (note := entry.explain(bank, spec))}
    misfits = _list_misfits(lock, spec, bank) if notes else []
    best, fewest_misfits = None, len(misfits)
    for chosen in _list_subsets(list(notes)):
        if not fewest_misfits:
            break
        if (old_bank := _try_reading(read_bank, chosen)) is None:
            continue
        # Lists as one text pass rules that they break by entry. That must not excuse a later edit.
        if _JOINED_LISTS in chosen and _has_edited_lists(lock, spec, bank, old_bank):
            continue
        old_misfits = _list_misfits(lock, spec, old_bank)
        if len(old_misfits) < fewest_misfits:
            causes = itemize([misfit for misfit in misfits if misfit not in old_misfits])
            note = "\n".join([*(notes[entry] for entry in chosen), causes])
            best = OldReading(replace(old_bank, calibration=bank.calibration), note)
            fewest_misfits = len(old_misfits)
    return best


def _list_subsets(differences: Sequence[_Difference]) -> Iterator[Sequence[_Difference]]:
    """Yield each choice of one or more differences, the smallest first."""
    for size in range(1, len(differences) + 1):
        yield from combinations(differences, size)


def _try_reading(read_bank: Callable[..., Bank], chosen: Sequence[_Difference]) -> Bank | None:
    """The bank as it is read with these differences, or None if it is refused."""
    try:
        return read_bank(**{entry.switch: True for entry in chosen})
    except InputError:
        return None


def _replace_refusal(
    lock: Lock, refusal: InputError, spec: Spec, old_bank: Bank | None
) -> OldReading | None:
    """The old reading of a bank that is refused today, if it has the locked items unedited."""
    if old_bank is None or not lock.items.keys() <= old_bank.items.keys():
        return None
    if _list_edits(lock, spec, old_bank):
        return None
    release = "the first release" if lock.format == 1 else "an earlier release"
    note = (
        f"the bank is read as {release} of sphinx-testform read it. "
        f"Mend this before you change the forms:\n{itemize(refusal.problems)}"
    )
    return OldReading(old_bank, note, refusal)


def _has_edited_lists(lock: Lock, spec: Spec, bank: Bank, old_bank: Bank) -> bool:
    """Whether a locked item's list, or a rule or section that reads lists, is new since locking."""
    columns = _find_joined_columns(bank, spec)
    columns |= {STIMULUS_PREFIX + column for column in columns}
    if _list_edits(lock, spec, old_bank) != _list_edits(lock, spec, old_bank, ignored=columns):
        return True
    current = record_spec(spec)
    for rule, record in zip(spec.rules, current.rules, strict=True):
        if rule.columns & columns and record not in lock.spec.rules:
            return True
    locked_conditions = [record.get("where") for record in lock.spec.sections]
    return any(
        section.filter.columns & columns and record.get("where") not in locked_conditions
        for section, record in zip(spec.sections, current.sections, strict=True)
    )


def _list_misfits(lock: Lock, spec: Spec, bank: Bank) -> list[str]:
    """The edits that a bank shows against a lock, and what the locked forms fail to reach in it."""
    misfits = _list_edits(lock, spec, bank)
    try:
        resolved_spec = resolve_targets(bank, spec)
    except InputError as error:
        return [*misfits, *error.problems]
    heights = lock.heights() if spec.on_paper else None
    problem = Problem(restore_guesses(bank, lock), resolved_spec, heights)
    verdict = verify(problem, lock.assembly().forms)
    misfits += verdict.violations
    for outcome, value in zip(lock.objectives, verdict.values, strict=False):
        if abs(value - outcome.value) >= VALUE_TOLERANCE:
            misfits.append(
                f"the goal {outcome.goal} has the value {value:g}, not {outcome.value:g}"
            )
    return misfits


def _list_edits(lock: Lock, spec: Spec, bank: Bank, ignored: Collection[str] = ()) -> list[str]:
    """How the locked items and stimuli differ from those of a bank, apart from some columns."""
    records = (*lock.items.values(), *lock.stimuli.values())
    names = {name for record in records for name in record if name.startswith(ATTRIBUTE_PREFIX)}
    columns = sorted({name.removeprefix(ATTRIBUTE_PREFIX) for name in names}.difference(ignored))
    items = {
        id_: record_item(bank, spec, bank.items[id_], columns)
        for id_ in lock.items
        if id_ in bank.items
    }
    stimuli = {
        id_: record_stimulus(bank, bank.stimuli[id_], columns)
        for id_ in lock.stimuli
        if id_ in bank.stimuli
    }
    changes = (
        *compare_records("item", lock.items, items, lock.format),
        *compare_records("stimulus", lock.stimuli, stimuli, lock.format),
    )
    return [change.text for change in changes]
