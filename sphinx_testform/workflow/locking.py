"""The life of a test's lock: it is made once, reused, and changed only when asked."""

import getpass
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sphinx_testform.bank.model import OPTION_LETTERS
from sphinx_testform.bank.shuffling import letter_citation
from sphinx_testform.edition import Edition
from sphinx_testform.errors import CheckError, InputError, bullets, suggestion
from sphinx_testform.files import shown_path
from sphinx_testform.lock.diff import describe_difference, summary
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.records import digest, make_lock
from sphinx_testform.lock.storage import lock_exists, read_lock, write_lock
from sphinx_testform.problem import Problem
from sphinx_testform.workflow.content_warnings import warn_of_content
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.lock_check import LockCheck, check_lock
from sphinx_testform.workflow.solving import solve_and_verify


def load_or_assemble(test: Inputs, *, measure: bool) -> Edition:
    """What a build does: solves only when there is no lock, and never rewrites one."""
    if not lock_exists(test.sources.lock):
        with _exclusively(test):
            if not lock_exists(test.sources.lock):
                return _write(test, _solve(test, None), None, ())
    return load(test, measure=measure)


def load(test: Inputs, *, measure: bool) -> Edition:
    """The locked forms, with a warning of any edit, if they still hold."""
    lock = _read(test)
    found = _checked(test, lock, measure=measure)
    if found.faults:
        raise CheckError(_failure(test, found))
    if found.changes:
        test.reporter.warn("changed", _failure(test, found))
    if any(each.harm == "possible" for each in found.doubtful_shuffles.values()):
        test.reporter.warn("options", _shuffles(test, found))
    elif found.doubtful_shuffles:
        test.reporter.progress(f"note: {_shuffles(test, found)}")
    _warn_of_relabelled_letters(test, found.edition)
    warn_of_content(test, found.edition.assembly, measure=measure)
    test.reporter.result(f"kept {_file(test)}\n{summary(lock)}")
    return found.edition


def check(test: Inputs) -> None:
    """Raises on any difference from the lock, and writes nothing."""
    has_tex = test.spec.on_paper and test.typesetter.is_installed()
    found = _checked(test, _read(test), measure=has_tex)
    if found.faults or found.changes:
        raise CheckError(_failure(test, found))
    if found.doubtful_shuffles:
        raise CheckError(_shuffles(test, found))
    unmeasured = test.spec.on_paper and not has_tex
    note = " (TeX is not installed, so heights were not measured again)" if unmeasured else ""
    test.reporter.result(f"{_file(test)} matches its sources{note}")


def update(test: Inputs, *, fresh: bool = False, measure: bool = True) -> Edition:
    """Accepts edits, and mends the forms with the least change if they no longer hold."""
    with _exclusively(test):
        if not lock_exists(test.sources.lock):
            return _write(test, _solve(test, None), None, ())
        lock = read_lock(test.sources.lock)
        if fresh:
            return _write(test, _solve(test, None, lock.withdrawn), lock, lock.withdrawn)
        found = _checked(test, lock, measure=measure)
        if found.faults or found.doubtful_shuffles:
            return _write(test, _solve(test, lock, lock.withdrawn), lock, lock.withdrawn)
        # A lock from testform assemble has no record of the instructions, so cannot guard them.
        if found.changes or test.layout.keys() - lock.layout.keys():
            return _write(test, found.edition, lock, lock.withdrawn)
        warn_of_content(test, found.edition.assembly, measure=measure)
        test.reporter.result(f"{_file(test)} is up to date")
        return found.edition


def replace_items(test: Inputs, item_ids: Collection[str]) -> Edition:
    """Pulls items from every form, for good."""
    with _exclusively(test):
        lock = _read(test)
        locked = lock.assembly().item_ids
        if strangers := [id_ for id_ in item_ids if id_ not in locked]:
            raise InputError(
                *(
                    f"{_file(test)}: item {id_} is on none of the forms.{suggestion(id_, locked)}"
                    for id_ in strangers
                )
            )
        withdrawn = {*lock.withdrawn, *item_ids}
        return _write(test, _solve(test, lock, withdrawn), lock, withdrawn)


def _file(test: Inputs) -> str:
    return shown_path(test.sources.lock)


def _read(test: Inputs) -> Lock:
    if not lock_exists(test.sources.lock):
        command = test.sources.update_command
        raise CheckError(f"{_file(test)}: there is no lock. Make it with: {command}")
    return read_lock(test.sources.lock)


def _checked(test: Inputs, lock: Lock, *, measure: bool) -> LockCheck:
    found = check_lock(test, lock, measure=measure)
    if found.outgrown:
        test.reporter.warn(
            "spec",
            f"{_file(test)}: the forms are kept, but the bank has gained items or values that a "
            f"rule now asks for. Narrow the rule with where.\n{bullets(found.outgrown)}",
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
        f"{_file(test)}: the locked forms no longer hold:\n{bullets(found.faults)}\n"
        f"{changed if found.changes else ''}"
        f"Undo the edit, or mend the forms with: {command}"
    )


def _shuffles(test: Inputs, found: LockCheck) -> str:
    items = [f"item {id_}: {each.reason}" for id_, each in found.doubtful_shuffles.items()]
    return (
        f"{_file(test)}: the forms are as locked, but shuffle options that should keep their "
        f"order:\n{bullets(items)}\nPut them back with: {test.sources.update_command}"
    )


def _warn_of_relabelled_letters(test: Inputs, edition: Edition) -> None:
    """An option that reads "A and B" names nothing among options labelled F, G, H, J."""
    cited = {
        f"{each.item.source}: item {each.item.id}: {reason}": None
        for form in edition.assembly.forms.values()
        if edition.spec.labels
        for each in edition.questions(form)
        if not OPTION_LETTERS.startswith(each.all_labels.upper())
        and (reason := letter_citation(each.item))
    }
    if cited:
        test.reporter.warn(
            "options",
            "items name their options by letter, but are printed with other labels. Reword or "
            f"replace them, or change the spec's labels:\n{bullets(list(cited))}",
        )


def _solve(test: Inputs, old: Lock | None, withdrawn: Collection[str] = ()) -> Edition:
    """Solves anew, or changes the forms of `old` as little as it can."""
    problem = test.problem(withdrawn=withdrawn, locked=old.items if old else None)
    assembly = solve_and_verify(problem, test.reporter, old.assembly().forms if old else None)
    if assembly.status != "optimal" and old is None:
        test.reporter.progress(_unproven(problem))
    return test.edition(problem, assembly)


def _write(test: Inputs, edition: Edition, old: Lock | None, withdrawn: Collection[str]) -> Edition:
    lock = make_lock(edition, test.layout, withdrawn)
    if lock != old:
        write_lock(test.sources.lock, lock)
    warn_of_content(test, edition.assembly, is_new=True)
    details = summary(lock) if old is None else describe_difference(old, lock)
    test.reporter.result(f"{'kept' if lock == old else 'wrote'} {_file(test)}\n{details}")
    _warn_of_relabelled_letters(test, edition)
    return test.edition(edition.problem, lock.assembly())


@contextmanager
def _exclusively(test: Inputs) -> Iterator[None]:
    """Makes a second build wait for the first one's lock, rather than write another."""
    from filelock import FileLock, Timeout

    user = ""
    with suppress(KeyError, OSError, ImportError):  # Windows, with no USERNAME, raises the last.
        user = getpass.getuser()
    name = f"testform-{digest(user, str(test.sources.lock.resolve()))}.guard"
    guard = FileLock(Path(tempfile.gettempdir()) / name)
    try:
        guard.acquire(timeout=0)
    except Timeout:
        test.reporter.progress(f"waiting for another process that writes {_file(test)}")
        guard.acquire()
    try:
        yield
    finally:
        guard.release()


def _unproven(problem: Problem) -> str:
    solver = problem.spec.solver
    if solver.method in ("two-stage", "shadow"):
        return f"every rule holds, but the {solver.method} method has not proven this the best"
    return (
        "every rule holds, but the search ended without proof that this is the best. "
        f"A time limit above {solver.time_limit:g} s may find better, or the proof"
    )
