"""A search whose steps a test takes one by one."""

import math

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.objectives import ANY_FORM
from sphinx_testform.assembly.search import local_steps
from sphinx_testform.assembly.search.incumbent import Stage
from sphinx_testform.assembly.search.state import SearchState
from sphinx_testform.assembly.solve import new_incumbent
from sphinx_testform.verifier import verify


class Search:
    """Runs steps, and has the verifier pass whatever they leave as the best."""

    def __init__(self, problem, from_any_form=False):
        self.problem, self.compiler = problem, Compiler(problem)
        incumbent = new_incumbent(self.compiler.compiled(), problem.spec, Clock(math.inf))
        if from_any_form:
            local_steps.swap_items(SearchState(Stage(incumbent, ANY_FORM)))
        self.stage = Stage(incumbent, (*incumbent.problem.objectives, ANY_FORM)[0])
        self.state = SearchState(self.stage)

    def run(self, *steps, round=0):
        self.state.round = round
        for step in steps:
            step(self.state)
        verdict = verify(self.problem, self.compiler.to_forms(self.stage.best))
        assert verdict.violations == ()
        return verdict.values[0] if verdict.values else None
