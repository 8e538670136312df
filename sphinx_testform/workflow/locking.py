"""The life of a test's lock: it is made once, reused, and changed only when asked."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from sphinx_testform.bank.columns.made_ids import missing_id_note
from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import CheckError, InputError
from sphinx_testform.common.files import shown_path
from sphinx_testform.common.messages import bullets, suggestion
from sphinx_testform.edition.edition import Edition
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import Problem
from sphinx_testform.lock.changes import says_the_same
from sphinx_testform.lock.diff import describe_difference, summary
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.records import make_lock
from sphinx_testform.lock.renaming import as_now_named
from sphinx_testform.lock.storage import exclusively, lock_exists, read_lock, write_lock
from sphinx_testform.workflow.content_warnings import warn_of_content
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.key_warnings import warn_of_keys
from sphinx_testform.workflow.lock_check import LockCheck, check_lock, edits_since, unscorable
from sphinx_testform.workflow.solving import solve_and_verify
from sphinx_testform.workflow.twins import (
    drift,
    follow,
    narrowed,
    obstacles,
    require_agreement,
    untranslated,
)


def load_or_assemble(
    test: Inputs, read_twins: Callable[[], Sequence[Inputs]] = tuple, *, measure: bool
) -> Edition:
    """What a build does: solves only when there is no lock, and never rewrites one."""
    if not lock_exists(test.sources.lock):
        with exclusively(test.root.sources.lock, test.reporter.progress):
            if not lock_exists(test.sources.lock):
                if test.original:
                    return _write(test, follow(test, _original_forms(test), {}))
                return _write(test, _solve(test, read_twins()))
    return load(test, measure=measure)


def load(test: Inputs, *, measure: bool) -> Edition:
    """The locked forms, with a warning of any edit, if they still hold."""
    lock = _read(test)
    found = _held(test, lock, measure=measure)
    if found.changes:
        test.reporter.warn(Diagnostic(_failure(test, found), Kind.CHANGED))
    if any(each.harm == "possible" for each in found.doubtful_shuffles.values()):
        test.reporter.warn(Diagnostic(_shuffles(test, found), Kind.DOUBTFUL_SHUFFLE))
    elif found.doubtful_shuffles:
        test.reporter.progress(f"note: {_shuffles(test, found)}")
    warn_of_keys(found.edition, test.reporter)
    warn_of_content(test, found.edition.assembly, measure=measure)
    test.reporter.result(f"kept {_file(test)}\n{summary(lock)}")
    return found.edition


def load_as_taken(test: Inputs) -> Edition:
    """The locked forms whatever the rules now say, since an exam that is over cannot be mended.

    Keys, points and the unscored items are today's, so that they can be corrected afterwards.
    """
    lock = _read(test)
    edition = test.edition(Problem(test.bank, test.spec, lock.heights()), lock.assembly())
    if faults := list(dict.fromkeys(unscorable(edition))):
        raise CheckError(
            f"{_file(test)}: the bank no longer fits the forms. Undo the edit:\n{bullets(faults)}"
            + _missing_note(edition)
        )
    if changes := edits_since(lock, make_lock(edition, test.layout, lock.withdrawn)):
        test.reporter.warn(
            Diagnostic(
                f"{_file(test)}: the forms are scored as locked, by the bank and spec as they are now. "
                f"That is right unless options have been moved or relabelled:\n{bullets(changes)}",
                Kind.CHANGED,
            ),
        )
    return edition


def check(test: Inputs) -> None:
    """Raises on any difference from the lock, and writes nothing."""
    has_tex = test.spec.on_paper and test.typesetter.is_installed()
    found = _held(test, _read(test), measure=has_tex)
    if found.changes:
        raise CheckError(_failure(test, found))
    if found.doubtful_shuffles:
        raise CheckError(_shuffles(test, found))
    warn_of_keys(found.edition, test.reporter)
    unmeasured = test.spec.on_paper and not has_tex
    note = " (TeX is not installed, so heights were not measured again)" if unmeasured else ""
    test.reporter.result(f"{_file(test)} matches its sources{note}")


def update(
    test: Inputs, twins: Sequence[Inputs] = (), *, fresh: bool = False, measure: bool = True
) -> Edition:
    """Accepts edits, and mends the forms with the least change if they no longer hold.

    An original's `twins` are updated with it. Given a twin, this changes
    no lock but the twin's own.
    """
    with exclusively(test.root.sources.lock, test.reporter.progress):
        if test.original:
            return _write(test, _followed(test, _original_forms(test), fresh, measure), (), measure)
        lock = _read_if_any(test)
        withdrawn = lock.withdrawn if lock else []
        edition = None
        if lock and not fresh:
            locked = lock.assembly()
            for twin in twins:
                require_agreement(twin, locked.item_ids)
            if not any(obstacles(twin, locked) for twin in twins):
                edition = _if_it_holds(test, lock, measure)
        if edition is None:
            edition = _solve(test, twins, None if fresh else lock, withdrawn)
        return _write_all(test, edition, withdrawn, twins, fresh, measure)


def can_follow(twin: Inputs) -> bool:
    """Whether a twin can be updated while its original is left as it is."""
    lock = _read_if_any(twin.root)
    return lock is not None and not obstacles(twin, lock.assembly())


def replace_items(test: Inputs, item_ids: Collection[str], twins: Sequence[Inputs] = ()) -> Edition:
    """Pulls items from every form of an original and of its twins, for good."""
    with exclusively(test.root.sources.lock, test.reporter.progress):
        lock = _read(test)
        locked = lock.assembly().item_ids
        if strangers := [id_ for id_ in item_ids if id_ not in locked]:
            raise InputError(
                *(
                    f"{_file(test)}: item {id_} is on none of the forms.{suggestion(id_, locked)}"
                    for id_ in strangers
                )
            )
        for twin in twins:
            require_agreement(twin, [id_ for id_ in locked if id_ not in item_ids])
        withdrawn = {*lock.withdrawn, *item_ids}
        return _write_all(test, _solve(test, twins, lock, withdrawn), withdrawn, twins)


def _if_it_holds(test: Inputs, lock: Lock, measure: bool) -> Edition | None:
    found = _checked(test, lock, measure=measure)
    return None if found.faults or found.doubtful_shuffles else found.edition


def _followed(twin: Inputs, original: Assembly, fresh: bool, measure: bool) -> Edition:
    lock = _read_if_any(twin)
    if lock is None or fresh:
        return follow(twin, original, {})
    forms = lock.assembly().forms
    is_in_step = not any(drift(twin, forms, original.forms))
    kept = _if_it_holds(twin, lock, measure) if is_in_step else None
    return kept or follow(twin, original, forms)


def _original_forms(twin: Inputs) -> Assembly:
    for warning in untranslated(twin):
        twin.reporter.warn(Diagnostic(warning, Kind.UNTRANSLATED_DIRECTIONS))
    original = _read(twin.root).assembly()
    require_agreement(twin, original.item_ids)
    return original


def _held(test: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    """Raises unless the locked forms hold, and a twin's are still those of its original."""
    drifted = []
    if test.original:
        drifted = list(drift(test, lock.assembly().forms, _original_forms(test).forms))
    found = _checked(test, lock, measure=measure)
    if drifted or found.faults:
        raise CheckError(_failure(test, replace(found, faults=(*drifted, *found.faults))))
    return found


def _file(test: Inputs) -> str:
    return shown_path(test.sources.lock)


def _read(test: Inputs) -> Lock:
    if not lock_exists(test.sources.lock):
        command = test.sources.update_command
        raise CheckError(f"{_file(test)}: there is no lock. Make it with: {command}")
    return read_lock(test.sources.lock)


def _read_if_any(test: Inputs) -> Lock | None:
    return read_lock(test.sources.lock) if lock_exists(test.sources.lock) else None


def _checked(test: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    found = check_lock(test, lock, measure=measure)
    if found.outgrown:
        test.reporter.warn(
            Diagnostic(
                f"{_file(test)}: the forms are kept, but the bank has gained items or values that a "
                f"rule now asks for. Narrow the rule with where.\n{bullets(found.outgrown)}",
                Kind.OUTGROWN_RULE,
            ),
        )
    return found


def _failure(test: Inputs, found: LockCheck) -> str:
    changed = f"Changed since it was locked:\n{bullets(found.changes)}\n"
    command = test.sources.update_command
    if not found.faults:
        return (
            f"{_file(test)}: the forms still hold, with the same items, order and pages. "
            f"{changed}If that is meant, accept it with: {command}"
        )
    return (
        f"{_file(test)}: the locked forms no longer hold:\n{bullets(found.faults)}"
        f"{_missing_note(found.edition)}\n"
        f"{changed if found.changes else ''}"
        f"Undo the edit, or mend the forms with: {command}"
    )


def _missing_note(edition: Edition) -> str:
    return missing_id_note(set(edition.assembly.item_ids) - edition.bank.items.keys())


def _shuffles(test: Inputs, found: LockCheck) -> str:
    items = [f"item {id_}: {each.reason}" for id_, each in found.doubtful_shuffles.items()]
    return (
        f"{_file(test)}: the forms are as locked, but shuffle options that should keep their "
        f"order:\n{bullets(items)}\nIf the forms have not been given yet, put them back "
        f"with: {test.sources.update_command}"
    )


def _solve(
    test: Inputs,
    twins: Sequence[Inputs],
    old: Lock | None = None,
    withdrawn: Collection[str] = (),
) -> Edition:
    """Solves anew, or changes the forms of `old` as little as it can."""
    problem = test.problem(withdrawn=withdrawn, locked=old.items if old else None)
    assembly = solve_and_verify(
        narrowed(problem, twins) if twins else problem,
        test.reporter,
        as_now_named(old, test.spec) if old else None,
    )
    if assembly.status != "optimal" and old is None:
        test.reporter.progress(_unproven(problem))
    return test.edition(problem, assembly)


def _write_all(
    test: Inputs,
    edition: Edition,
    withdrawn: Collection[str],
    twins: Sequence[Inputs],
    fresh: bool = False,
    measure: bool = True,
) -> Edition:
    """No lock is written until every twin has its forms."""
    followed = [_followed(twin, edition.assembly, fresh, measure) for twin in twins]
    edition = _write(test, edition, withdrawn, measure)
    for twin, its_edition in zip(twins, followed, strict=True):
        _write(twin, its_edition, (), measure)
    return edition


def _write(
    test: Inputs, edition: Edition, withdrawn: Collection[str] = (), measure: bool = True
) -> Edition:
    old, lock = _read_if_any(test), make_lock(edition, test.layout, withdrawn)
    if old and says_the_same(old, lock):
        lock = old
    else:
        write_lock(test.sources.lock, lock)
    warn_of_keys(edition, test.reporter)
    warn_of_content(test, edition.assembly, measure=measure or lock != old, is_new=lock != old)
    if lock == old:
        test.reporter.result(f"{_file(test)} is up to date")
    else:
        details = summary(lock) if old is None else describe_difference(old, lock)
        test.reporter.result(f"wrote {_file(test)}\n{details}")
    return test.edition(edition.problem, lock.assembly())


def _unproven(problem: Problem) -> str:
    solver = problem.spec.solver
    if solver.method in ("two-stage", "shadow"):
        return f"every rule holds, but the {solver.method} method has not proven this the best"
    return (
        "every rule holds, but the search ended without proof that this is the best. "
        f"A time limit above {solver.time_limit:g} s may find better, or the proof"
    )
