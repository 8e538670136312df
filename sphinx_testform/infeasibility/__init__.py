"""Explains why a spec cannot be met, and finds the smallest change with which it can.

A *demand* is a hard rule, or something that is required without a rule, such as the length. A
*case* is the problem with some demands waived or changed, and the *oracle* decides whether a case
has forms. A *conflict* is a set of demands that cannot all be met. A *remedy* is a change to one
demand, and a *cure* is a list of remedies that makes the whole spec work.
"""

import time
from collections.abc import Iterator

from sphinx_testform.common.messages import itemize
from sphinx_testform.common.progress import Progress, silent
from sphinx_testform.forms.problem import Problem
from sphinx_testform.infeasibility.case import Case
from sphinx_testform.infeasibility.conflict import Conflict
from sphinx_testform.infeasibility.diagnosis import diagnose
from sphinx_testform.infeasibility.facts import describe_demand
from sphinx_testform.infeasibility.oracle import FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy


def explain(problem: Problem, progress: Progress = silent, deadline: float | None = None) -> str:
    """Return the message for a problem that is proven to have no forms.

    `deadline` is a value of `time.monotonic()`. By default, the solver's time limit applies anew.
    """
    if deadline is None:
        deadline = time.monotonic() + problem.spec.solver.time_limit
    oracle = FeasibilityOracle(progress, deadline)
    diagnosis = diagnose(oracle, Case(problem))

    lines: list[str] = []
    for index, conflict in enumerate(diagnosis.conflicts):
        lines += _describe_conflict(conflict, is_first=index == 0)
    if diagnosis.cures:
        lines += _describe_cures(diagnosis.cures)
    else:
        lines.append(_advise_without_cure(oracle))
    explanation = "\n".join(lines)
    return f"{problem.spec.file}: the spec cannot be met. {explanation}"


def _describe_conflict(conflict: Conflict, is_first: bool) -> Iterator[str]:
    """Yield the lines about one conflict: a heading, and a bullet for each demand."""
    size = len(conflict.demands)
    heading = "this cannot hold" if size == 1 else f"these {size} conflict"
    if size > 1 and not conflict.doubtful:
        heading += ", and each plays a part"
    if is_first:
        yield f"{heading.capitalize()}:"
    else:
        yield f"Apart from that, {heading}:"

    descriptions = []
    for demand in conflict.demands:
        description = describe_demand(conflict.case, demand, conflict.totals[demand])
        if demand in conflict.doubtful:
            description = f"perhaps {description}"
        descriptions.append(description)
    yield itemize(descriptions)
    if conflict.doubtful:
        yield 'This list may not be minimal: the search ran out of time on those with "perhaps".'


def _describe_cures(cures: list[list[Remedy]]) -> Iterator[str]:
    """Yield the lines about the cures. Where there are several, each is a single change."""
    if len(cures) > 1:
        yield "The whole spec can be met after any one of these changes:"
    elif len(cures[0]) == 1:
        yield "The whole spec can be met after this change:"
    else:
        yield "The whole spec can be met after all of these changes:"

    descriptions: list[str] = []
    for cure in cures:
        descriptions += map(_describe_remedy, cure)
    yield itemize(descriptions)


def _describe_remedy(remedy: Remedy) -> str:
    if remedy.is_least:
        return remedy.text
    return f"{remedy.text} (a smaller change may work too)"


def _advise_without_cure(oracle: FeasibilityOracle) -> str:
    advice = (
        "No change was found that makes the whole spec work, so there may be further "
        "conflicts. Loosen what is listed and try again"
    )
    if oracle.undecided_searches or not oracle.has_time:
        return f"{advice}, or raise the solver's time_limit."
    return f"{advice}."
