"""From a problem to forms that the verifier has passed."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

from sphinx_testform.common.diagnostics import Diagnostic, Kind
from sphinx_testform.common.errors import CheckError, InfeasibleError
from sphinx_testform.common.messages import bullets, counted, listing
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.bank import Bank
from sphinx_testform.spec import validation
from sphinx_testform.verifier import verify
from sphinx_testform.workflow.reporter import Reporter

# Of the time limit: kept back, so that a search that uses all its time still gets versions.
VERSIONS_SHARE = 0.2


def solve_and_verify(
    problem: Problem, reporter: Reporter, previous: Mapping[str, Form] | None = None
) -> Assembly:
    """Solves anew or, given the previous forms, changes them as little as possible."""
    from sphinx_testform.assembly.mending import mend
    from sphinx_testform.assembly.solve import solve

    report_unusable(problem, reporter)
    progress, limit = reporter.progress, problem.spec.solver.time_limit
    deadline = time.monotonic() + limit
    has_versions = problem.spec.versions.count > 1 or problem.spec.versions.shuffle_options == "all"
    search_deadline = deadline - has_versions * VERSIONS_SHARE * limit
    try:
        if previous is None:
            assembly = solve(problem, progress, search_deadline)
        else:
            bases = {name: form for name, form in previous.items() if form.version_of is None}
            assembly = mend(problem, bases, progress, search_deadline)
    except InfeasibleError:
        from sphinx_testform.infeasibility import explain

        raise InfeasibleError(explain(problem, progress, deadline)) from None
    if has_versions:
        from sphinx_testform.versions import add_versions

        assembly = add_versions(problem, assembly, previous or {}, progress, deadline)
    for note in _repeats(problem.bank, assembly):
        progress(note)
    return _verified(problem, assembly)


def _verified(problem: Problem, assembly: Assembly) -> Assembly:
    verdict = verify(problem, assembly.forms)
    shuffles = [f"item {id_} is shuffled" for id_ in verdict.doubtful_shuffles]
    faults = [*verdict.violations, *shuffles] or [
        f"{outcome.goal} is {value:g}, not the reported {outcome.value:g}"
        for outcome, value in zip(assembly.objectives, verdict.values, strict=True)
        if not math.isclose(outcome.value, value, rel_tol=1e-6, abs_tol=1e-5)
    ]
    if faults:
        raise CheckError(
            "the solver's result failed the independent check, so nothing was written. This is a "
            f"fault in sphinx-testform; please report it with your spec.\n{bullets(faults)}"
        )
    pairs = zip(assembly.objectives, verdict.values, strict=True)
    return replace(assembly, objectives=tuple(replace(each, value=v) for each, v in pairs))


def _repeats(bank: Bank, assembly: Assembly) -> Iterator[str]:
    """Banks often hold a question twice, and copies of a short one are all attractive."""
    for form in (each for each in assembly.forms.values() if each.version_of is None):
        by_text: dict[tuple[str | None, str, frozenset[str]], list[str]] = {}
        for item in (bank.items[id_] for id_ in form.ids if bank.items[id_].stem):
            stem, *options = ("".join(text.split()) for text in (item.stem, *item.options))
            by_text.setdefault((item.stimulus, stem, frozenset(options)), []).append(item.id)
        for ids in (ids for ids in by_text.values() if len(ids) > 1):
            yield (
                f"note: on form {form.name}, items {listing(ids)} ask the same question. If that "
                "is not meant, list them in the bank's enemies column, and update"
            )


def report_unusable(problem: Problem, reporter: Reporter) -> None:
    bank, spec = problem.bank, problem.spec
    by_reason: dict[Diagnostic, list[str]] = {}
    for id_, reason in problem.left_out.items():
        if reason.kind is not Kind.WITHDRAWN and not validation.is_barred(spec, bank.rows()[id_]):
            by_reason.setdefault(reason, []).append(id_)
    for reason, ids in by_reason.items():
        if reason.kind is Kind.NOT_IN_TWIN:  # Few banks are translated whole.
            reporter.progress(f"note: {counted(len(ids), 'item')} left out: {reason}")
            continue
        first = bank.items[ids[0]].source
        subject = f"{first}: item {ids[0]} is"
        if len(ids) > 1:
            subject = f"{first.file}: each of {len(ids)} items ({listing(ids, 200)}) is"
        reporter.warn(
            Diagnostic(f"{subject} left out: {str(reason).rstrip('.')}.", Kind.UNUSABLE_ITEM)
        )
    for warning in validation.blind_spots(bank, spec, problem.left_out):
        reporter.warn(Diagnostic(warning, Kind.DOUBTFUL_RULE))
    if required := list(validation.required_but_left_out(bank, spec, problem.left_out)):
        raise InfeasibleError("\n".join(required))
