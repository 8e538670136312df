"""Runs every check on a set of forms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sphinx_testform.common.messages import join_names
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.shuffling.restrictions import Restriction
from sphinx_testform.spec.fields import require_each_kind
from sphinx_testform.spec.rules import Rule
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.form_rules import FORM_RULES, check_form_rule
from sphinx_testform.verifier.goals import compute_goal_value
from sphinx_testform.verifier.sharing_rules import (
    SHARING_RULES,
    check_sharing_rule,
    find_moved_anchors,
    find_unlicensed_sharing,
)
from sphinx_testform.verifier.shuffles import find_doubtful_shuffles
from sphinx_testform.verifier.structure import (
    find_data_faults,
    find_form_faults,
    find_roster_faults,
)
from sphinx_testform.verifier.view import BankView, FormView

require_each_kind(
    Rule, [*FORM_RULES, *SHARING_RULES], "a check in verifier/form_rules.py, in FORM_RULES"
)


@dataclass(frozen=True)
class Verdict:
    """The result of verifying a set of forms.

    `violations` is empty when the forms meet the spec. `values` has one number for each of the
    spec's goals. `checks` and `values` are empty when items or their data are missing.
    `doubtful_shuffles` may stay in a lock, but not in new forms.
    """

    violations: tuple[str, ...]
    checks: tuple[Check, ...] = ()
    values: tuple[float, ...] = ()
    doubtful_shuffles: Mapping[str, Restriction] = field(default_factory=dict)


def verify(problem: Problem, forms: Mapping[str, Form], *, versions: bool = True) -> Verdict:
    """Check forms against their spec and bank, and work out the values of the goals.

    With `versions` off, only the forms that the spec lists are expected.
    """
    faults = list(find_roster_faults(problem, forms, expect_versions=versions))
    if faults:
        return Verdict(tuple(faults))

    bank_view = BankView(problem)
    views = [FormView(problem, form, bank_view) for form in forms.values()]
    for view in views:
        faults += [f"form {view.form.name}: {fault}" for fault in find_data_faults(view)]
    if faults:
        return Verdict(tuple(faults))

    base_views = [view for view in views if view.form.version_of is None]
    checks = _check_rules(problem, views, base_views)
    for view in views:
        for fault in find_form_faults(problem, view.form):
            faults.append(f"form {view.form.name}: {fault}")
        if view.form.version_of is not None:
            faults += find_moved_anchors(base_views, view)
    if problem.spec.same_as is None:  # A twin's forms share what its original's rules allow.
        faults += find_unlicensed_sharing(base_views)
    for check in checks:
        if check.miss and not check.rule.is_soft:
            faults.append(_describe_violation(check))

    return Verdict(
        violations=tuple(faults),
        checks=tuple(checks),
        values=tuple(compute_goal_value(goal, base_views, checks) for goal in problem.spec.goals),
        doubtful_shuffles=find_doubtful_shuffles(problem, forms.values()),
    )


def _check_rules(
    problem: Problem, views: Sequence[FormView], base_views: Sequence[FormView]
) -> list[Check]:
    """Return the checks of all rules. Those about sharing see only the forms the spec lists."""
    checks: list[Check] = []
    for rule in problem.spec.rules:
        if rule.rule in SHARING_RULES:
            checks += check_sharing_rule(base_views, rule)
            continue
        for view in views:
            if rule.covers(view.form.base_name):
                checks += check_form_rule(view, rule)
    return checks


def _describe_violation(check: Check) -> str:
    place = _list_after_noun("form", check.forms)
    if check.sections:
        place += f", {_list_after_noun('section', check.sections)}"
    culprits = f" ({join_names(check.ids)})" if check.ids else ""
    return (
        f"{place}: rule {check.rule.label} is broken: {check.subject}: "
        f"{check.reached:g}{culprits}, where it asks for {_describe_bounds(check)}"
    )


def _describe_bounds(check: Check) -> str:
    """Return the bounds in words, with any percentage in brackets after the number it gives."""
    if check.written is None:
        return check.bounds_text
    low, high = check.written
    if isinstance(low, int):
        return f"at least {low} and at most {check.max:g} ({high} of {check.out_of})"
    if isinstance(high, int):
        return f"at least {check.min:g} ({low} of {check.out_of}) and at most {high}"
    percentages = dict.fromkeys(bound for bound in (low, high) if bound)
    return f"{check.bounds_text} ({' to '.join(percentages)} of {check.out_of})"


def _list_after_noun(noun: str, names: Sequence[str]) -> str:
    """Return words such as `form A` or `forms A, B`."""
    if len(names) > 1:
        return f"{noun}s {join_names(names)}"
    return f"{noun} {join_names(names)}"
