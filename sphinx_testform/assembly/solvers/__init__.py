"""The one door between Pyomo models and solvers."""

import importlib.util
from functools import cached_property
from typing import TYPE_CHECKING, Any

from sphinx_testform.common.errors import InputError

if TYPE_CHECKING:
    from sphinx_testform.assembly.solvers.instance import Instance, Request, Result

# The solvers that run in this process, each with the Python package that it needs.
_IN_PROCESS = {"glpk": "swiglpk", "highs": "highspy"}


class MipSolver:
    """The solver that a spec names: checked when made, but loaded only if a model is solved."""

    def __init__(self, name: str) -> None:
        self.name = name.lower() if name.lower() in _IN_PROCESS else name
        if self.name not in _IN_PROCESS:
            self._backend  # noqa: B018 (loading it checks the name)
        elif importlib.util.find_spec(module := _IN_PROCESS[self.name]) is None:
            raise InputError(
                f'the solver {self.name} is not installed. Run "pip install {module}".'
            )

    def solve(self, instance: "Instance", request: "Request") -> "Result":
        """Return the solver's answer to a request about an instance."""
        return self._backend(instance, request)

    @cached_property
    def _backend(self) -> Any:
        """The function that solves, which is imported on first use."""
        if self.name in _IN_PROCESS:
            return importlib.import_module(f"{__name__}.{self.name}").solve
        from sphinx_testform.assembly.solvers.by_name import ByName

        return ByName(self.name).solve
