"""Keeps one test's lock: makes it, reuses it, and changes it only when asked."""

import getpass
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sphinx_testform.errors import CheckError, InputError, bullets, suggestion
from sphinx_testform.files import shown_path
from sphinx_testform.forms import Assembly
from sphinx_testform.lock.diff import describe_difference, summary
from sphinx_testform.lock.model import Lock
from sphinx_testform.lock.records import digest, make_lock
from sphinx_testform.lock.storage import read_lock, write_lock
from sphinx_testform.problem import Problem
from sphinx_testform.workflow.inputs import Inputs
from sphinx_testform.workflow.review import Review, review_lock
from sphinx_testform.workflow.solving import solve_and_verify


@dataclass(frozen=True)
class Settled:
    """Verified forms that stand in the lock. `account` tells the user what was done."""

    problem: Problem
    assembly: Assembly
    account: str


@dataclass(frozen=True)
class LockKeeper:
    """`mend_command` is what a message tells the user to run."""

    inputs: Inputs
    path: Path
    mend_command: str

    @property
    def file(self) -> str:
        return shown_path(self.path)

    def settle(self, *, measure: bool) -> Settled:
        """What a build does: solves only when there is no lock, and never rewrites one."""
        if not self._exists():
            with self._exclusively():
                if not self._exists():
                    return self._solve(None, ())
        return self.reuse(measure=measure)

    def reuse(self, *, measure: bool) -> Settled:
        """The locked forms, with a warning of any edit, if they still hold."""
        lock = self._read()
        review = self._review(lock, measure=measure)
        if review.faults:
            raise CheckError(self._failure(review))
        if review.changes:
            self.inputs.reporter.warn("changed", self._failure(review))
        return Settled(review.problem, review.assembly, f"kept {self.file}\n{summary(lock)}")

    def check(self) -> str:
        """Raises on any difference from the lock, and writes nothing."""
        has_tex = self.inputs.spec.on_paper and self.inputs.typesetter.is_installed()
        review = self._review(self._read(), measure=has_tex)
        if review.faults or review.changes:
            raise CheckError(self._failure(review))
        unmeasured = self.inputs.spec.on_paper and not has_tex
        note = " (TeX is not installed, so heights were not measured again)" if unmeasured else ""
        return f"{self.file} matches its sources{note}"

    def update(self, *, fresh: bool = False, measure: bool = True) -> Settled:
        """Accepts edits, and mends the forms with the least change if they no longer hold."""
        with self._exclusively():
            if not self._exists():
                return self._solve(None, ())
            lock = read_lock(self.path)
            if fresh:
                return self._solve(lock, lock.withdrawn)
            review = self._review(lock, measure=measure)
            if review.faults:
                return self._solve(lock, lock.withdrawn, mend=True)
            # A lock from testform assemble has no record of the instructions, so cannot guard them.
            if review.changes or self.inputs.layout.keys() - lock.layout.keys():
                return self._write(review.problem, review.assembly, lock, lock.withdrawn)
            return Settled(review.problem, review.assembly, f"{self.file} is up to date")

    def replace(self, item_ids: Collection[str]) -> Settled:
        """Pulls items from every form, for good."""
        with self._exclusively():
            lock = self._read()
            locked = lock.assembly().item_ids
            if strangers := [id_ for id_ in item_ids if id_ not in locked]:
                raise InputError(
                    *(
                        f"{self.file}: item {id_} is on none of the forms.{suggestion(id_, locked)}"
                        for id_ in strangers
                    )
                )
            return self._solve(lock, {*lock.withdrawn, *item_ids}, mend=True)

    def _exists(self) -> bool:
        return self.path.exists() or self.path.is_symlink()

    def _read(self) -> Lock:
        if not self._exists():
            raise CheckError(f"{self.file}: there is no lock. Make it with: {self.mend_command}")
        return read_lock(self.path)

    def _review(self, lock: Lock, *, measure: bool) -> Review:
        review = review_lock(self.inputs, lock, measure=measure)
        if review.outgrown:
            self.inputs.reporter.warn(
                "spec",
                f"{self.file}: the forms are kept, but the bank has gained items or values that a "
                f"rule now asks for. Narrow the rule with where.\n{bullets(review.outgrown)}",
            )
        return review

    def _failure(self, review: Review) -> str:
        changed = f"Changed since it was locked:\n{bullets(review.changes)}\n"
        if not review.faults:
            return (
                f"{self.file}: the forms still hold, with the same items, order and pages. "
                f"{changed}If that is meant, accept it with: {self.mend_command}"
            )
        return (
            f"{self.file}: the locked forms no longer hold:\n{bullets(review.faults)}\n"
            f"{changed if review.changes else ''}"
            f"Undo the edit, or mend the forms with: {self.mend_command}"
        )

    def _solve(self, old: Lock | None, withdrawn: Collection[str], mend: bool = False) -> Settled:
        locked = old.items if old and mend else None
        problem = self.inputs.problem(withdrawn=withdrawn, locked=locked)
        previous = old.assembly().forms if old and mend else None
        assembly = solve_and_verify(problem, self.inputs.reporter, previous)
        if assembly.status != "optimal" and previous is None:
            self.inputs.reporter.progress(_unproven(problem))
        return self._write(problem, assembly, old, withdrawn)

    def _write(
        self, problem: Problem, assembly: Assembly, old: Lock | None, withdrawn: Collection[str]
    ) -> Settled:
        lock = make_lock(problem, assembly, self.inputs.layout, withdrawn)
        if lock != old:
            write_lock(self.path, lock)
        details = summary(lock) if old is None else describe_difference(old, lock)
        verb = "kept" if lock == old else "wrote"
        return Settled(problem, lock.assembly(), f"{verb} {self.file}\n{details}")

    @contextmanager
    def _exclusively(self) -> Iterator[None]:
        """Makes a second build wait for the first one's lock, rather than write another."""
        from filelock import FileLock, Timeout

        user = ""
        with suppress(KeyError, OSError):
            user = getpass.getuser()
        name = f"testform-{digest(user, str(self.path.resolve()))}.guard"
        guard = FileLock(Path(tempfile.gettempdir()) / name)
        try:
            guard.acquire(timeout=0)
        except Timeout:
            self.inputs.reporter.progress(f"waiting for another process that writes {self.file}")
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
