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


def master_model(problem: Problem) -> Any:
    """The master for the first goal."""
    compiled = Compiler(problem).compiled()
    # Forms that differ in nothing would be put in order of pages, which only helps our search.
    compiled = replace(compiled, forms=tuple(form.narrowed() for form in compiled.forms))
    return Master(compiled, compiled.objectives[:1] or [ANY_FORM], Clock(math.inf)).block


def lp_text(model: Any) -> str:
    taken: set[str] = set()

    def label(component: Any) -> str:
        name = component.getname(fully_qualified=True).replace("[", "(").replace("]", ")")
        name = wanted = re.sub(r"[^A-Za-z0-9().]+", "_", name.replace("'", ""))[:_LONGEST_NAME]
        if name in taken:
            name = f"{wanted}#{len(taken)}"
        taken.add(name)
        return name

    stream = io.StringIO()
    LPWriter().write(model, stream, labeler=label)
    return stream.getvalue()
