"""Versions of each form: the same items in other orders, so that neighbours cannot copy."""

from collections.abc import Mapping
from dataclasses import replace

from sphinx_testform.assembly.clock import OutOfTime
from sphinx_testform.assembly.solve import start_clock
from sphinx_testform.common.errors import InfeasibleError, TimeLimitError
from sphinx_testform.common.messages import bullets, counted
from sphinx_testform.common.progress import Progress, silent
from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.spec.rules import AnchorsRule
from sphinx_testform.versions.family import Family
from sphinx_testform.versions.first_form import shuffled_form

# Steps of search for all the versions of a form, and the least for each.
_STEPS_IN_ALL, _LEAST_STEPS = 10_000, 12


def add_versions(
    problem: Problem,
    assembly: Assembly,
    previous: Mapping[str, Form],
    progress: Progress = silent,
    deadline: float | None = None,
) -> Assembly:
    """Puts each form's versions after it. Those in `previous` change as little as they can."""
    spec, clock = problem.spec, start_clock(problem.spec, progress, deadline)
    waiting = len(assembly.base_forms) * (spec.versions.count - 1)
    forms: dict[str, Form] = {}
    for form in assembly.base_forms:
        names = spec.version_names(form.name)
        if spec.versions.shuffle_options == "all":
            form = shuffled_form(problem, form, previous.get(form.name), clock)
        if not names:
            forms[form.name] = form
            continue
        old = [previous[n] for n in names if n in previous and previous[n].version_of == form.name]
        family = Family(problem, form, _fixed(problem, assembly, form), old, clock)
        try:
            _complete(family, names, waiting)
        except (OutOfTime, TimeLimitError):
            raise TimeLimitError(
                f"{spec.file}: the time limit of {spec.solver.time_limit:g} s ran out before form "
                f"{form.name} had its versions. Raise the solver's time_limit, or ask for fewer."
            ) from None
        forms |= {name: family.members[name] for name in (form.name, *names)}
        waiting -= len(names)
    return replace(assembly, forms=forms)


def _complete(family: Family, names: list[str], waiting: int) -> None:
    """`waiting` versions, of this form and later ones, share the time that is left."""
    clock = family.incumbent.clock
    clock.state = lambda: f"form {family.form.name} has {len(family.members)} of its versions"
    family.descent.most_steps = max(_LEAST_STEPS, _STEPS_IN_ALL // max(len(names), 1))
    for name in family.previous:
        family.keep(name)
    for name in names:
        later = waiting - len(family.members)
        family.descent.reserve = clock.left * later / (later + 1) if later > 0 else 0
        if name not in family.members and not family.make(name):
            raise InfeasibleError(_no_room(family))


def _fixed(problem: Problem, assembly: Assembly, form: Form) -> list[str]:
    """The anchors that keep their positions."""
    fixed: set[str] = set()
    for rule in problem.spec.rules:
        if isinstance(rule, AnchorsRule) and rule.same_position and rule.covers(form.name):
            for scope in problem.spec.scopes(rule):
                names = [problem.spec.sections[number].name for number in scope] if scope else None
                linked = [
                    {each.id for each in other.items if names is None or each.section in names}
                    for other in assembly.base_forms
                    if rule.covers(other.name)
                ]
                fixed |= {
                    i for i in set.intersection(*linked) if rule.matches(problem.bank.rows()[i])
                }
    return sorted(fixed)


def _no_room(family: Family) -> str:
    spec, form, found = family.problem.spec, family.form, len(family.members)
    holding = [rule.label for rule in family.holding]
    orders = "no other order" if found == 1 else f"only {counted(found, 'order')}"
    if spec.versions.shuffle_options:
        shuffling, advice = "their options cannot be shuffled any further", ""
    else:
        shuffling, advice = "options are not shuffled", ', add "shuffle_options: true"'
    return (
        f"{spec.file}: form {form.name} cannot have {spec.versions.count} different versions: the "
        f"rules leave its items {orders}, and {shuffling}. Set the versions' count to {found}"
        f"{advice}" + (f", or loosen one of these:\n{bullets(holding)}" if holding else ".")
    )
