"""The solver that a spec names."""

import importlib.util
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sphinx_testform.errors import InputError

if TYPE_CHECKING:
    from sphinx_testform.assembly.mip.program import Answer, Program, Request

_IN_PROCESS = {
    "glpk": ("swiglpk", "pip install swiglpk"),
    "highs": ("highspy", "pip install highspy"),
}


class Solver:
    """Checked when made, but loaded only if a model has to be solved."""

    def __init__(self, name: str) -> None:
        self.name = name.lower() if name.lower() in _IN_PROCESS else name
        if self.name not in _IN_PROCESS:
            self._engine  # noqa: B018
            return
        module, command = _IN_PROCESS[self.name]
        if importlib.util.find_spec(module) is None:
            raise InputError(f'the solver {self.name} is not installed. Run "{command}".')

    def solve(self, program: "Program", request: "Request") -> "Answer":
        return self._engine.solve(program, request)

    @cached_property
    def _engine(self) -> Any:
        if self.name == "glpk":
            from sphinx_testform.assembly.mip.glpk import Glpk

            return Glpk()
        if self.name == "highs":
            from sphinx_testform.assembly.mip.highs import Highs

            return Highs()
        from sphinx_testform.assembly.mip.by_name import ByName

        return ByName(self.name)
