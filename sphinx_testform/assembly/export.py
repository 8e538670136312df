"""The master problem as a Pyomo model, or an LP file, for any solver."""

import io
import math
import re
from dataclasses import replace
from typing import Any

from pyomo.repn.plugins.lp_writer import LPWriter

from sphinx_testform.assembly.clock import Clock
from sphinx_testform.assembly.compiler import Compiler
from sphinx_testform.assembly.mip.master import Master
from sphinx_testform.assembly.objectives import ANY_FORM
from sphinx_testform.forms.problem import Problem

# The format allows 255 characters, and the writer adds some.
_LONGEST_NAME = 200


def build_master_model(problem: Problem) -> Any:
    """Return the master problem for the spec's first goal, as a Pyomo model."""
    compiled = Compiler(problem).compiled()
    # Forms that differ in nothing would be put in order of pages, which only helps our search.
    compiled = replace(compiled, forms=tuple(form.narrowed() for form in compiled.forms))
    return Master(compiled, compiled.objectives[:1] or [ANY_FORM], Clock(math.inf)).block


def format_as_lp(model: Any) -> str:
    """Return a model as the text of a file in CPLEX's LP format, with readable names."""
    taken_names: set[str] = set()

    def name_component(component: Any) -> str:
        name = _spell_for_lp(component.getname(fully_qualified=True))
        if name in taken_names:  # Two ids may differ only in characters that the format lacks.
            name = f"{name}#{len(taken_names)}"
        taken_names.add(name)
        return name

    stream = io.StringIO()
    LPWriter().write(model, stream, labeler=name_component)
    return stream.getvalue()


def _spell_for_lp(name: str) -> str:
    """Return a Pyomo name in characters that the format allows, as `x(Q_1)` for `x['Q-1']`."""
    name = name.replace("[", "(").replace("]", ")").replace("'", "")
    return re.sub(r"[^A-Za-z0-9().]+", "_", name)[:_LONGEST_NAME]
