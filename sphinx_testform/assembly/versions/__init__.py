"""The same items in other orders."""

from collections.abc import Mapping
from dataclasses import replace

from sphinx_testform.assembly.reordering import reorder
from sphinx_testform.forms import Assembly, Form
from sphinx_testform.problem import Problem
from sphinx_testform.progress import Progress, silent


def add_versions(
    problem: Problem,
    assembly: Assembly,
    previous: Mapping[str, Form],
    progress: Progress = silent,
    deadline: float | None = None,
) -> Assembly:
    forms = {}
    for form in assembly.base_forms:
        forms[form.name] = form
        for seed, name in enumerate(problem.spec.version_names(form.name)):
            version = reorder(problem, form, seed=seed, progress=progress, deadline=deadline)
            forms[name] = replace(version, name=name, version_of=form.name)
    return replace(assembly, forms=forms)
