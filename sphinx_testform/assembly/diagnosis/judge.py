"""Can a case be met? The answer is proven, or else it is that we do not know."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from sphinx_testform.assembly.aims import Pages
from sphinx_testform.assembly.clock import REPORT_EVERY
from sphinx_testform.assembly.compiler import to_forms
from sphinx_testform.assembly.contest import ANY_FORM, Record
from sphinx_testform.assembly.diagnosis.case import Case
from sphinx_testform.assembly.search import bound_aims, optimise, until_a_form
from sphinx_testform.assembly.solve import new_record
from sphinx_testform.forms import Form
from sphinx_testform.progress import Progress

# How far a search is taken, in the effort of its rounds. Counted work gives repeatable answers.
EFFORTS = (1, 3, 27)


class Verdict(Enum):
    POSSIBLE = auto()
    IMPOSSIBLE = auto()
    UNKNOWN = auto()


class Judge:
    """No one question may take more than half the time that is left.

    `unsettled` counts the searches that ended with no answer, which are the slow ones.
    """

    def __init__(self, progress: Progress, deadline: float) -> None:
        self.deadline = deadline
        self._progress = progress
        self._started = self._reported = time.monotonic()
        self._doing = ""
        self.unsettled = 0

    @property
    def has_time(self) -> bool:
        return time.monotonic() < self.deadline

    @contextmanager
    def stage(self, doing: str, share: float) -> Iterator[None]:
        """Lets what is done inside take that share of the time left."""
        end, now, self._doing = self.deadline, time.monotonic(), doing
        self.deadline = now + share * (end - now)
        try:
            yield
        finally:
            self.deadline = end

    def refutes(self, case: Case) -> bool:
        """Whether a linear program is enough to prove the case impossible. This is quick."""
        return self.has_time and self._relaxed(case).is_impossible

    def verdict(self, case: Case, effort: int = EFFORTS[0]) -> Verdict:
        if not self.has_time:
            return Verdict.UNKNOWN
        record = self._searched(case, effort)
        if record.best is not None:
            return Verdict.POSSIBLE
        self.unsettled += not record.is_impossible
        return Verdict.IMPOSSIBLE if record.is_impossible else Verdict.UNKNOWN

    def final_verdict(self, case: Case) -> Verdict:
        """With all the effort that is ever spent on one question."""
        return self.verdict(case, EFFORTS[-1])

    def example(self, case: Case) -> list[Form]:
        """Forms that meet the case, if any are found."""
        best = self._searched(case, EFFORTS[-1]).best
        return list(to_forms(case.spec.forms, best).values()) if best else []

    def record(self, case: Case) -> Record:
        self._report()
        now = time.monotonic()
        record = new_record(case.posed(), self._report, now + (self.deadline - now) / 2)
        # Only a model that counts pages knows what fits on them.
        is_paged = any(plan.on_pages for plan in record.blueprint.plans)
        aim = Pages(name="pages") if is_paged else ANY_FORM
        return record.about(replace(record.blueprint, aims=(aim,)))

    def _relaxed(self, case: Case) -> Record:
        record = self.record(case)
        bound_aims(record)
        return record

    def _searched(self, case: Case, effort: int) -> Record:
        record = self._relaxed(case)
        optimise(record, partial(until_a_form, most_effort=effort))
        return record

    def _report(self, _: str = "") -> None:
        if (now := time.monotonic()) - self._reported >= REPORT_EVERY:
            self._reported = now
            self._progress(f"the spec cannot be met, {now - self._started:.0f} s: {self._doing}")
