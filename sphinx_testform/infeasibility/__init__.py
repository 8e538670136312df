"""Why a spec cannot be met, and the smallest change with which it can."""

import time
from collections.abc import Iterator

from sphinx_testform.common.messages import bullets
from sphinx_testform.common.progress import Progress, silent
from sphinx_testform.forms.problem import Problem
from sphinx_testform.infeasibility.case import Case
from sphinx_testform.infeasibility.conflict import Conflict
from sphinx_testform.infeasibility.diagnosis import diagnose
from sphinx_testform.infeasibility.facts import describe
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy


def explain(problem: Problem, progress: Progress = silent, deadline: float | None = None) -> str:
    """The message for a problem that is proven to have no forms."""
    if deadline is None:
        deadline = time.monotonic() + problem.spec.solver.time_limit
    oracle = FeasibilityOracle(progress, deadline)
    diagnosis = diagnose(oracle, Case(problem))
    lines: list[str] = []
    for conflict in diagnosis.conflicts:
        lines += _conflict_lines(conflict, is_first=not lines)
    story = "\n".join([*lines, *_cure_lines(diagnosis.cures, oracle)])
    return f"{problem.spec.file}: the spec cannot be met. {story}"


def _conflict_lines(conflict: Conflict, is_first: bool) -> Iterator[str]:
    size = len(conflict.demands)
    what = "this cannot hold" if size == 1 else f"these {size} conflict"
    if size > 1 and not conflict.doubtful:
        what += ", and each plays a part"
    yield f"{what.capitalize()}:" if is_first else f"Apart from that, {what}:"
    yield bullets(
        [
            "perhaps " * (d in conflict.doubtful) + describe(conflict.case, d)
            for d in conflict.demands
        ]
    )
    if conflict.doubtful:
        yield 'This list may not be minimal: the search ran out of time on those with "perhaps".'


def _cure_lines(cures: list[list[Remedy]], oracle: FeasibilityOracle) -> Iterator[str]:
    if not cures:
        is_cut_short = oracle.unsettled or not oracle.has_time
        yield (
            "No change was found that makes the whole spec work, so there may be further "
            "conflicts. Loosen what is listed and try again"
            + (", or raise the solver's time_limit." if is_cut_short else ".")
        )
        return
    if len(cures) > 1:
        yield "The whole spec can be met after any one of these changes:"
    else:
        these = "this change" if len(cures[0]) == 1 else "all of these changes"
        yield f"The whole spec can be met after {these}:"
    yield bullets([_change_line(change) for cure in cures for change in cure])


def _change_line(change: Remedy) -> str:
    return change.text + ("" if change.is_least else " (a smaller change may work too)")
