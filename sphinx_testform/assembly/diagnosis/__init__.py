"""Why a spec cannot be met."""

import time

from sphinx_testform.assembly.solve import solve
from sphinx_testform.errors import InfeasibleError, TimeLimitError, bullets
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent


def explain(problem: Problem, progress: Progress = silent, deadline: float | None = None) -> str:
    spec = problem.spec
    deadline = deadline or time.monotonic() + spec.solver.time_limit
    kept = [rule for rule in spec.rules if not rule.is_soft]
    doubt = ""
    for rule in list(kept):
        rest = [each for each in kept if each is not rule]
        trial = spec.model_copy(update={"rules": tuple(rest), "objectives": ()})
        try:
            solve(Problem(problem.bank, trial, problem.heights, problem.left_out), silent, deadline)
        except InfeasibleError:
            kept = rest
        except TimeLimitError:
            doubt = "\nTime ran out, so some of these may play no part."
    lines = bullets(["the length of the forms", *(rule.label for rule in kept)])
    return f"{spec.file}: the spec cannot be met. These conflict:\n{lines}{doubt}"
