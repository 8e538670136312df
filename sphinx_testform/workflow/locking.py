"""The life of a test's lock: it is made once, reused, and changed only when the user asks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from sphinx_testform.common.diagnostics import RELEASE, Diagnostic, Kind
from sphinx_testform.common.errors import CheckError, InputError
from sphinx_testform.common.messages import itemize, suggest_name
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import Problem
from sphinx_testform.lock.changes import has_same_forms, is_up_to_date
from sphinx_testform.lock.choices import describe_kept_types, restore_choice_types
from sphinx_testform.lock.diff import describe_difference, summarize_lock
from sphinx_testform.lock.forms import seal_forms
from sphinx_testform.lock.guesses import restore_guesses
from sphinx_testform.lock.model import INSTRUCTIONS, INSTRUCTIONS_IN_FULL, Lock
from sphinx_testform.lock.records import make_lock
from sphinx_testform.lock.renaming import rename_forms
from sphinx_testform.lock.storage import guard_lock, lock_exists, read_lock, write_lock
from sphinx_testform.workflow import twins as twinning
from sphinx_testform.workflow.content_warnings import warn_of_content
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.key_warnings import warn_of_keys
from sphinx_testform.workflow.lock_check import (
    LockCheck,
    check_lock,
    find_edits,
    find_scoring_obstacles,
)
from sphinx_testform.workflow.lock_messages import (
    describe_changes,
    describe_faults,
    explain_missing_ids,
    name_lock,
    note_doubtful_proof,
    note_telling_letters,
    note_unguarded_instructions,
    report_doubts,
    warn_if_outgrown,
)
from sphinx_testform.workflow.marking_warnings import warn_of_marking
from sphinx_testform.workflow.proofs import read_standing_assembly
from sphinx_testform.workflow.reading import (
    drop_old_reading,
    prepare_to_solve,
    require_current_reading,
)
from sphinx_testform.workflow.solving import solve_and_verify
from sphinx_testform.workflow.upgrades import has_old_heights


@dataclass(frozen=True)
class _Pending:
    """Forms that are about to be locked, with the number of the release that they count as."""

    test: Inputs
    edition: Edition
    withdrawn: Collection[str] = ()
    release: int = RELEASE


def load_or_assemble(
    test: Inputs, read_twins: Callable[[], Sequence[Inputs]] = tuple, *, measure: bool
) -> Edition:
    """The forms for a build, which solves only when there is no lock, and never rewrites one."""
    if not lock_exists(test.sources.lock):
        with guard_lock(test.root.sources.lock, test.reporter.progress):
            if not lock_exists(test.sources.lock):
                if test.original:
                    return _write(_follow(test, _read_original_forms(test), True, measure))
                return _write(_solve(test, read_twins()))
    return load(test, measure=measure)


def load(test: Inputs, *, measure: bool) -> Edition:
    """The locked forms if they still hold, with a warning of any edit."""
    lock = _read(test)
    result = _require_valid(test, lock, measure=measure)
    if result.changes:
        test.reporter.warn(Diagnostic(describe_changes(test, lock, result), Kind.CHANGED))
    report_doubts(test, result)
    note_doubtful_proof(test, lock)
    note_unguarded_instructions(test, lock)
    note_telling_letters(test, result.edition)
    warn_of_keys(result.edition, test.reporter)
    warn_of_marking(result.edition, test.reporter)
    warn_of_content(test, result.edition, measure=measure)
    test.reporter.result(f"kept {name_lock(test)}\n{summarize_lock(lock)}")
    return result.edition


def load_as_taken(test: Inputs) -> Edition:
    """The locked forms whatever the rules now say, since an exam that is over cannot be mended.

    Keys, points, types and the unscored items are today's, so that they can be corrected. But a
    one-answer question stays one, and so does a choose-all question.
    """
    test, lock = drop_old_reading(test), _read(test)
    if test.old_reading_note:
        test.reporter.note(f"{name_lock(test)}: {test.old_reading_note}")
    test = _restore_types_as_taken(test, lock)
    # Targets stay unresolved: no score rests on them, so a lost earlier form must not stop this.
    edition = test.edition(Problem(test.bank, test.spec, lock.heights()), lock.assembly())
    if obstacles := list(dict.fromkeys(find_scoring_obstacles(edition))):
        raise CheckError(
            f"{name_lock(test)}: the bank no longer fits the forms. Undo the edit:\n"
            f"{itemize(obstacles)}{explain_missing_ids(edition)}"
        )
    if edits := [change.text for change in find_edits(test, lock, edition)]:
        text = (
            f"{name_lock(test)}: the forms are scored as locked, by the bank and spec as they are "
            f"now. That is right unless options have been moved or relabelled:\n{itemize(edits)}"
        )
        test.reporter.warn(Diagnostic(text, Kind.CHANGED))
    if test.original:
        twinning.warn_of_disagreement(test, lock.items)
    warn_of_marking(edition, test.reporter)
    return edition


def _restore_types_as_taken(test: Inputs, lock: Lock) -> Inputs:
    """The test with each question one-answer or choose-all as it was locked, with a warning."""
    items = {
        id_: restore_choice_types(test.bank.items[id_], record, as_taken=True)
        for id_, record in lock.items.items()
        if id_ in test.bank.items
    }
    kept = [line for id_ in items for line in describe_kept_types(test.bank.items[id_], items[id_])]
    if not kept:
        return test
    text = f"{name_lock(test)}: a question is scored as candidates saw it:\n{itemize(kept)}"
    test.reporter.warn(Diagnostic(text, Kind.CHANGED))
    return replace(test, bank=replace(test.bank, items={**test.bank.items, **items}))


def check(test: Inputs) -> None:
    """Raise a `CheckError` for any difference from the lock. Nothing is written."""
    lock = _read(test)
    can_measure = test.spec.on_paper and test.typesetter.is_installed()
    result = _require_valid(test, lock, measure=can_measure)
    report_doubts(test, result)
    note_doubtful_proof(test, lock)
    note_unguarded_instructions(test, lock)
    note_telling_letters(test, result.edition)
    if result.changes:
        raise CheckError(describe_changes(test, lock, result))
    warn_of_keys(result.edition, test.reporter)
    warn_of_marking(result.edition, test.reporter)
    message = f"{name_lock(test)} matches its sources"
    if test.spec.on_paper and not can_measure:
        message += " (TeX is not installed, so heights were not measured again)"
    test.reporter.result(message)


def update(
    test: Inputs, twins: Sequence[Inputs] = (), *, fresh: bool = False, measure: bool = True
) -> Edition:
    """Accept edits, and mend the forms with the least change if they no longer hold.

    An original's `twins` are updated with it. Given a twin, this changes no lock but its own.
    """
    with guard_lock(test.root.sources.lock, test.reporter.progress):
        if test.original:
            return _write(_follow(test, _read_original_forms(test), fresh, measure), measure)
        lock = _read_if_any(test)
        if lock is None or fresh:
            pending = _solve(test, twins, None, lock.withdrawn if lock else ())
        else:
            pending = _keep_or_mend(drop_old_reading(test), twins, lock, measure)
            if _is_only_a_new_reading(test, lock, pending):
                # A column has gained its meaning, which is no edit. So newer advice stays a note.
                unedited = replace(pending.test, reporter=test.reporter)
                pending = replace(pending, test=unedited, release=lock.chosen_by)
        return _write_with_twins(pending, twins, fresh, measure)


def can_follow(twin: Inputs) -> bool:
    """Whether a twin can be updated while its original is left as it is."""
    lock = _read_if_any(twin.root)
    return lock is not None and not twinning.find_obstacles(twin, lock.assembly())


def replace_items(test: Inputs, item_ids: Collection[str], twins: Sequence[Inputs] = ()) -> Edition:
    """Pull items from every form of an original and of its twins, for good."""
    with guard_lock(test.root.sources.lock, test.reporter.progress):
        test, lock = drop_old_reading(test), _read(test)
        locked_ids = lock.assembly().item_ids
        problems = [
            f"{name_lock(test)}: item {id_} is on none of the forms.{suggest_name(id_, locked_ids)}"
            for id_ in item_ids
            if id_ not in locked_ids
        ]
        if problems:
            raise InputError(*problems)
        for twin in twins:
            twinning.require_agreement(twin, [id_ for id_ in locked_ids if id_ not in item_ids])
        if has_old_heights(lock):  # Its heights show how that release set the other items.
            test = replace(test, bank=check_lock(test, lock, measure=True).edition.bank)
        pending = _solve(test, twins, lock, {*lock.withdrawn, *item_ids})
        return _write_with_twins(pending, twins, fresh=False, measure=True)


def _read(test: Inputs) -> Lock:
    if not lock_exists(test.sources.lock):
        command = test.sources.update_command
        raise CheckError(f"{name_lock(test)}: there is no lock. Make it with: {command}")
    return read_lock(test.sources.lock)


def _read_if_any(test: Inputs) -> Lock | None:
    return read_lock(test.sources.lock) if lock_exists(test.sources.lock) else None


def _read_original_forms(twin: Inputs) -> Assembly:
    """The locked forms that a twin must follow. The two banks must agree on their items."""
    twinning.warn_if_untranslated(twin)
    original = read_standing_assembly(_read(twin.root))
    twinning.require_agreement(twin, original.item_ids)
    return original


def _require_valid(test: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    """Check a lock, and raise unless its forms hold and a twin's are those of its original."""
    drift = []
    if test.original:
        original = _read_original_forms(test)
        drift = list(twinning.find_drift(test, lock.assembly().forms, original.forms))
    result = check_lock(test, lock, measure=measure)
    warn_if_outgrown(test, result)
    if drift or result.faults:
        result = replace(result, faults=(*drift, *result.faults))
        raise CheckError(describe_faults(test, lock, result))
    return result


def _keep_or_mend(test: Inputs, twins: Sequence[Inputs], lock: Lock, measure: bool) -> _Pending:
    """An original's locked forms if they hold and its twins can follow, or else mended ones."""
    locked = lock.assembly()
    for twin in twins:
        twinning.require_agreement(twin, locked.item_ids)
    if not any(twinning.find_obstacles(twin, locked) for twin in twins):
        measure = measure or (has_old_heights(lock) and test.typesetter.is_installed())
        result = check_lock(test, lock, measure=measure)
        if kept := _keep(test, lock, result, measure):
            return kept
        test = replace(test, bank=result.edition.bank)
    return _solve(test, twins, lock, lock.withdrawn)


def _is_only_a_new_reading(test: Inputs, lock: Lock, pending: _Pending) -> bool:
    """Whether an update reads the bank in today's way, but accepts no edit and mends no form."""
    if not test.old_reading_note or pending.edition.assembly.forms != lock.assembly().forms:
        return False
    return not check_lock(test, lock, measure=False).changes


def _keep(test: Inputs, lock: Lock, result: LockCheck, is_measured: bool) -> _Pending | None:
    """The locked forms with any edits accepted, or None if they must be mended."""
    warn_if_outgrown(test, result)
    if result.faults or result.spoiled_shuffles:
        return None
    release = lock.chosen_by
    if result.changes:
        require_current_reading(test)
        # An edit can bring any fault, so all of today's advice applies from here on.
        if is_measured or not has_old_heights(lock):
            release = RELEASE
    test = replace(test, reporter=test.reporter.for_release(release))
    report_doubts(test, result)
    note_doubtful_proof(test, lock)
    return _Pending(test, result.edition, lock.withdrawn, release)


def _solve(
    test: Inputs,
    twins: Sequence[Inputs],
    old: Lock | None = None,
    withdrawn: Collection[str] = (),
) -> _Pending:
    """New forms or, given an `old` lock, its forms with the least change."""
    test = prepare_to_solve(test, fresh=old is None)
    twins = [prepare_to_solve(twin, fresh=old is None) for twin in twins]
    problem = test.problem(withdrawn=withdrawn, locked=old.items if old else None)
    assembly = solve_and_verify(
        twinning.narrow_problem(problem, twins) if twins else problem,
        test.reporter,
        rename_forms(old, test.spec) if old else None,
    )
    if assembly.status != "optimal" and old is None:
        test.reporter.progress(_explain_missing_proof(problem))
    return _Pending(test, test.edition(problem, assembly), withdrawn)


def _follow(twin: Inputs, original: Assembly, fresh: bool, measure: bool) -> _Pending:
    """A twin's forms: its locked ones if they still follow the original's, or else new ones."""
    twin = drop_old_reading(twin)
    lock = None if fresh else _read_if_any(twin)
    previous = lock.assembly().forms if lock else {}
    if lock and not any(twinning.find_drift(twin, previous, original.forms)):
        kept = _keep(twin, lock, check_lock(twin, lock, measure=measure), measure)
        if kept:
            return kept
    twin = prepare_to_solve(twin, fresh=fresh)
    return _Pending(twin, twinning.follow(twin, original, previous))


def _write_with_twins(
    pending: _Pending, twins: Sequence[Inputs], fresh: bool, measure: bool
) -> Edition:
    """Write the locks of an original and its twins. None is written until all have their forms."""
    of_twins = [_follow(twin, pending.edition.assembly, fresh, measure) for twin in twins]
    edition = _write(pending, measure)
    for of_twin in of_twins:
        _write(of_twin, measure)
    return edition


def _write(pending: _Pending, measure: bool = True) -> Edition:
    """Write a lock unless the file says the same, and report what has changed."""
    test, edition = pending.test, pending.edition
    old = _read_if_any(test)
    lock = seal_forms(make_lock(edition, test.layout, pending.withdrawn, pending.release))
    if old and test.sources.written is None:
        lock = _keep_project_records(lock, old)
    if old and (test.old_reading_note or is_up_to_date(old, lock)):
        lock, outcome = old, f"{name_lock(test)} is up to date"
    else:
        write_lock(test.sources.lock, lock)
        details = describe_difference(old, lock) if old else summarize_lock(lock)
        outcome = f"wrote {name_lock(test)}\n{details}"
    is_new = old is None or not has_same_forms(old, lock)
    warn_of_keys(edition, test.reporter)
    warn_of_marking(edition, test.reporter)
    warn_of_content(test, edition, measure=measure or is_new, is_new=is_new)
    test.reporter.result(outcome)
    # The edition is the one that a later build would load from this lock.
    bank = restore_guesses(edition.bank, lock)
    return test.edition(replace(edition.problem, bank=bank), lock.assembly())


def _keep_project_records(lock: Lock, old: Lock) -> Lock:
    """The lock with what the old one records of a Sphinx project, for a command that has none."""
    names = (INSTRUCTIONS, INSTRUCTIONS_IN_FULL, "language")
    kept = {name: old.layout[name] for name in names if name in old.layout}
    if kept.get("language") != "en":  # Such a command has the default language.
        kept.pop("language", None)
    return lock.model_copy(update={"layout": dict(sorted((kept | lock.layout).items()))})


def _explain_missing_proof(problem: Problem) -> str:
    solver = problem.spec.solver
    if solver.method in ("two-stage", "shadow"):
        return f"every rule holds, but the {solver.method} method has not proven this the best"
    return (
        "every rule holds, but the search ended without proof that this is the best. "
        f"A time limit above {solver.time_limit:g} s may find better, or the proof"
    )
