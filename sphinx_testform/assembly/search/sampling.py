"""A pool so large that even its linear program is slow: a simple bound, and a sample."""

import math

import numpy as np

from sphinx_testform.assembly.problem import FormProblem
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.parameters import PARAMETERS
from sphinx_testform.assembly.search.relaxation import relax, round_relaxation
from sphinx_testform.assembly.search.state import SearchState


def search_sample(state: SearchState) -> None:
    """Such a pool has short items to spare, so a sample of them often reaches the bound."""
    stage, problem, pool = state.stage, state.problem, state.pool
    size = PARAMETERS.sample_items * len(problem.forms)
    if state.round or not (stage.best and stage.objective.reads_pages) or pool.size < 3 * size:
        return
    stage.prove(sum(map(_fewest_pages, problem.forms)))
    luck = stage.random.rand(pool.size)
    sample = pool.mask(np.argsort(pool.heights * (1 + luck), kind="stable")[:size])
    allowed = problem.chosen(stage.best) | np.isin(pool.units, pool.units[sample])
    allowed[:] = allowed.any(axis=0)
    # Bounds that are proven on the sample stay with its own incumbent.
    own = stage.incumbent.about(problem.narrowed(allowed, alike=True), stage.best)
    within = SearchState(Stage(own, stage.objective))
    relax(within)
    round_relaxation(within)
    stage.offer(own.best)


def _fewest_pages(form: FormProblem) -> int:
    """Of a form of the pool's shortest items, by their lines and by how many a column holds."""
    pool, length = form.pool, sum(form.shortest)
    heights = np.sort(pool.heights[form.allowed])[:length]
    columns = heights.sum() / pool.column_lines
    if len(pool.pieces) == 1:
        columns = max(columns, length / max(1, (heights.cumsum() <= pool.column_lines).sum()))
    return math.ceil(columns / max(section.columns for section in pool.sections) - 1e-9)
