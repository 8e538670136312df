"""The feasibility oracle: whether a case can be met is proven, or else unknown."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from sphinx_testform.assembly.clock import REPORT_EVERY, Clock
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.objectives import ANY_FORM, Pages
from sphinx_testform.assembly.search.incumbent import Incumbent
from sphinx_testform.assembly.search.schedule import bound_objectives, optimise, until_a_form
from sphinx_testform.assembly.solve import new_incumbent
from sphinx_testform.common.progress import Progress
from sphinx_testform.forms.form import Form
from sphinx_testform.infeasibility.case import Case

# How many rounds a search is given. Counted work gives repeatable answers.
ROUNDS = (1, 2, 4)


class Decision(Enum):
    POSSIBLE = auto()
    IMPOSSIBLE = auto()
    UNKNOWN = auto()


class FeasibilityOracle:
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
        return self.has_time and self._relaxed(case).is_infeasible

    def decision(self, case: Case, rounds: int = ROUNDS[0]) -> Decision:
        if not self.has_time:
            return Decision.UNKNOWN
        incumbent = self._searched(case, rounds)
        if incumbent.best is not None:
            return Decision.POSSIBLE
        self.unsettled += not incumbent.is_infeasible
        return Decision.IMPOSSIBLE if incumbent.is_infeasible else Decision.UNKNOWN

    def final_decision(self, case: Case) -> Decision:
        """With all the effort that is ever spent on one question."""
        return self.decision(case, ROUNDS[-1])

    def example(self, case: Case) -> list[Form]:
        """Forms that meet the case, if any are found."""
        best = self._searched(case, ROUNDS[-1]).best
        return [layout.to_form("") for layout in best or ()]

    def incumbent(self, case: Case) -> Incumbent:
        self._report()
        now, problem = time.monotonic(), Compiler(case.posed()).compiled()
        # Only a model that counts pages knows what fits on them.
        objective = Pages(name="pages") if any(f.on_pages for f in problem.forms) else ANY_FORM
        clock = Clock(now + (self.deadline - now) / 2, self._report)
        return new_incumbent(replace(problem, objectives=(objective,)), case.spec, clock)

    def _relaxed(self, case: Case) -> Incumbent:
        incumbent = self.incumbent(case)
        bound_objectives(incumbent)
        return incumbent

    def _searched(self, case: Case, rounds: int) -> Incumbent:
        incumbent = self._relaxed(case)
        optimise(incumbent, partial(until_a_form, most_rounds=rounds))
        return incumbent

    def _report(self, _: str = "") -> None:
        if (now := time.monotonic()) - self._reported >= REPORT_EVERY:
            self._reported = now
            self._progress(f"the spec cannot be met, {now - self._started:.0f} s: {self._doing}")
