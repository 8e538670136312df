"""Runs every check on a set of forms."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sphinx_testform.common.messages import listing
from sphinx_testform.forms.form import Form
from sphinx_testform.forms.problem import Problem
from sphinx_testform.items.shuffling.restrictions import Restriction
from sphinx_testform.spec.fields import require_each_kind
from sphinx_testform.spec.rules import Rule
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.form_rules import FORM_RULES, form_checks
from sphinx_testform.verifier.goals import goal_value
from sphinx_testform.verifier.sharing_rules import (
    SHARING_RULES,
    moved_anchors,
    sharing_checks,
    unlicensed_sharing,
)
from sphinx_testform.verifier.structure import (
    data_faults,
    doubtful_shuffles,
    form_faults,
    roster_faults,
)
from sphinx_testform.verifier.view import BankView, FormView

require_each_kind(
    Rule, [*FORM_RULES, *SHARING_RULES], "a check in verifier/form_rules.py, in FORM_RULES"
)


@dataclass(frozen=True)
class Verdict:
    """`violations` is empty when the forms hold. `values` follows the spec's goals.

    `checks` and `values` are empty when items or their data are missing. `doubtful_shuffles` may
    stay in a lock, but not in new forms.
    """

    violations: tuple[str, ...]
    checks: tuple[Check, ...] = ()
    values: tuple[float, ...] = ()
    doubtful_shuffles: Mapping[str, Restriction] = field(default_factory=dict)


def verify(problem: Problem, forms: Mapping[str, Form], *, versions: bool = True) -> Verdict:
    """With `versions` off, only the forms that the spec lists are expected."""
    if faults := list(roster_faults(problem, forms, versions)):
        return Verdict(tuple(faults))
    bank = BankView(problem)
    views = [FormView(problem, form, bank) for form in forms.values()]
    if faults := [f"form {v.form.name}: {fault}" for v in views for fault in data_faults(v)]:
        return Verdict(tuple(faults))

    bases = [view for view in views if view.form.version_of is None]
    checks: list[Check] = []
    for rule in problem.spec.rules:
        if rule.rule in SHARING_RULES:
            checks += sharing_checks(bases, rule)
            continue
        for view in views:
            if rule.covers(view.form.base_name):
                checks += form_checks(view, rule)

    for view in views:
        faults += [f"form {view.form.name}: {fault}" for fault in form_faults(problem, view.form)]
        if view.form.version_of is not None:
            faults += moved_anchors(bases, view)
    if problem.spec.same_as is None:  # A twin's forms share what its original's rules allow.
        faults += unlicensed_sharing(bases)
    faults += [_violation(check) for check in checks if check.miss and not check.rule.is_soft]
    values = tuple(goal_value(goal, bases, checks) for goal in problem.spec.goals)
    doubts = doubtful_shuffles(problem, forms.values())
    return Verdict(tuple(faults), tuple(checks), values, doubts)


def _violation(check: Check) -> str:
    forms = f"form{'s' if len(check.forms) > 1 else ''} {listing(check.forms)}"
    if check.sections:
        forms += f", section{'s' if len(check.sections) > 1 else ''} {listing(check.sections)}"
    culprits = f" ({listing(check.ids)})" if check.ids else ""
    return (
        f"{forms}: rule {check.rule.label} is broken: {check.subject}: "
        f"{check.reached:g}{culprits}, where it asks for {check.asked}"
    )
