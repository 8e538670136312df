"""The two-stage forms that a report sets beside the locked ones, solved once and cached."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pydantic import TypeAdapter

from sphinx_testform import __version__
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.files import write_atomically
from sphinx_testform.common.progress import Progress
from sphinx_testform.extension.manifest import files_digest
from sphinx_testform.extension.project import ProjectTest
from sphinx_testform.forms.form import Assembly
from sphinx_testform.forms.problem import Problem
from sphinx_testform.verifier import verify
from sphinx_testform.workflow.reporter import Reporter
from sphinx_testform.workflow.solving import solve_and_verify


def two_stage_assembly(
    test: ProjectTest, problem: Problem, cache: Path, progress: Progress
) -> Assembly:
    spec, heights = problem.spec, problem.heights
    if spec.same_as:
        raise InputError(f"a twin chooses no items. Use :compare: on the report of {spec.same_as}.")
    if heights and problem.bank.items.keys() - heights.items.keys() - problem.left_out.keys():
        raise InputError(":compare: measures the whole bank, which needs TeX. Install TeX Live.")
    changes = {
        "solver": spec.solver.model_copy(update={"method": "two-stage"}),
        "versions": type(spec.versions)(),
    }
    problem = replace(problem, spec=spec.model_copy(update=changes))
    digest = files_digest(test.sources.files, repr((__version__, heights, problem.left_out)))
    path, stored = cache / f"two-stage-{test.name}.json", TypeAdapter(tuple[str, Assembly])
    with suppress(OSError, ValueError):
        found_digest, assembly = stored.validate_json(path.read_bytes())
        if found_digest == digest and not verify(problem, assembly.forms).violations:
            return assembly
    progress("solving in two stages, for the report's comparison")
    assembly = solve_and_verify(problem, Reporter(progress))
    write_atomically(path, stored.dump_json((digest, assembly)))
    return assembly
