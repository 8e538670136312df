"""Which of a lock's claims about its goals still stand.

The second release could prove a false bound for a few kinds of spec, which `_FAULTS` lists. It
wrote format 1 for any test that fitted it, and otherwise format 2, so a lock of either format is in
doubt. Each kind is judged from the spec as locked, since the bank may have changed.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from sphinx_testform.forms.form import Assembly, Outcome
from sphinx_testform.lock.model import Lock
from sphinx_testform.spec.goals import MatchGoal

# The first release that is known to be free of those faults.
_MENDED_IN = 3

# A rule, goal or term, as a lock records it.
_Fields = Mapping[str, Any]


def find_meeting_value(goal: str, good_enough: float | None) -> float | None:
    """Return the value at or under which a kind of goal is met, if it takes no solver to tell."""
    if goal == "match":
        return MatchGoal.model_fields["good_enough"].default if good_enough is None else good_enough
    return 0 if goal in ("ideal_order", "soft_rules") else None


def drop_proofs(
    assembly: Assembly, outcomes: Sequence[Outcome], meeting_values: Sequence[float | None]
) -> Assembly:
    """Return the forms with these values and no proofs. Only plainly met goals are optimal."""
    pairs = list(zip(outcomes, meeting_values, strict=True))
    is_met = all(met_at is not None and outcome.value <= met_at for outcome, met_at in pairs)
    unproven = [replace(outcome, bound=None if met_at is None else 0) for outcome, met_at in pairs]
    return Assembly("optimal" if is_met else "feasible", tuple(unproven), assembly.forms)


def read_standing_assembly(lock: Lock) -> Assembly:
    """Return a lock's forms, without any proof that its release may have got wrong."""
    assembly = lock.assembly()
    if not list_proof_faults(lock):
        return assembly
    unproven = drop_proofs(assembly, assembly.objectives, _list_meeting_values(lock))
    return assembly if unproven.status == "optimal" else unproven


def list_proof_faults(lock: Lock) -> list[str]:
    """Return a phrase for each way in which a bound of this lock could have come out too tight."""
    if lock.chosen_by >= _MENDED_IN:
        return []
    return [phrase for phrase, applies_to in _FAULTS.items() if applies_to(lock)]


def _list_meeting_values(lock: Lock) -> list[float | None]:
    """Return the value at which each of a lock's goals is plainly met, if it has one."""
    # Goals that go without saying are not in the record, and come last.
    thresholds = dict(enumerate(goal.get("good_enough") for goal in lock.spec.objectives))
    return [
        find_meeting_value(outcome.goal, thresholds.get(index))
        for index, outcome in enumerate(lock.objectives)
    ]


def _has_bound_on_third_goal(lock: Lock) -> bool:
    """Whether a goal after the second has a bound that took a solver.

    That bound was kept when the first goal later gained at the cost of the second.
    """
    later_goals = list(zip(lock.objectives, _list_meeting_values(lock), strict=True))[2:]
    return any(
        outcome.bound is not None and (met_at is None or outcome.bound > met_at)
        for outcome, met_at in later_goals
    )


def _may_open_with_blank_page(lock: Lock) -> bool:
    """Whether a set may need page 1 left blank to stand on a spread, which the model forbade."""
    booklet = getattr(lock.spec, "booklet", None)
    is_two_sided = isinstance(booklet, dict) and bool(booklet.get("two_sided"))
    return is_two_sided and any(rule.get("within") == "spread" for rule in lock.spec.rules)


def _may_leave_set_uncounted(lock: Lock) -> bool:
    """Whether a rule counts the sets of the first section, and an item may qualify for none.

    A set was not counted there if its first item qualified for no section.
    """
    sections = lock.spec.sections
    if not sections or not all("where" in section for section in sections):
        return False
    scopes = [
        rule.get("sections", ()) for rule in lock.spec.rules if rule.get("unit") == "stimulus"
    ]
    return any(scope == "each" or sections[0].get("name") in scope for scope in scopes)


def _has_partial_sharing(lock: Lock) -> bool:
    """Whether forms that the spec treats alike may share an item that another form may not.

    The shadow test that stands for such forms was kept from sharing it. Any two conditions are
    taken to have items in common.
    """
    forms = [name for name, form in lock.forms.items() if form.version_of is None]
    if len(forms) < 3:
        return False
    licences = [rule for rule in lock.spec.rules if _is_licence(rule)]
    anchors = [rule for rule in lock.spec.rules if rule.get("rule") == "anchors"]
    if not _has_rows_on_pairs(lock, forms, licences, anchors):
        return False

    kinds = {form: _describe_demands(lock, form) for form in forms}
    sizes = Counter(kinds.values())
    # Forms of one kind were also told apart by their numbers of pages.
    counts_pages = any(outcome.goal == "fewest_pages" for outcome in lock.objectives)
    if len(sizes) == 1 and not counts_pages:
        return False
    shadowed = [form for form in forms if sizes[kinds[form]] > 1]
    return any(_covers(rule, form) for rule in (*licences, *anchors) for form in shadowed)


def _has_rows_on_pairs(
    lock: Lock, forms: Sequence[str], licences: Sequence[_Fields], anchors: Sequence[_Fields]
) -> bool:
    """Whether an item may be shared under some rule, yet not by any two forms in any section."""
    has_sections = len(lock.spec.sections) > 1
    for_all_forms = [
        rule
        for rule in licences
        if all(_covers(rule, form) for form in forms) and not (has_sections and "sections" in rule)
    ]
    if any("where" not in rule for rule in for_all_forms):
        return False
    if len(for_all_forms) < len(licences):
        return True
    return any(
        _covers(first, form) and _covers(second, form)
        for first, second in combinations(anchors, 2)
        for form in forms
    )


def _is_licence(rule: _Fields) -> bool:
    """Whether a rule lets its forms share items."""
    return rule.get("rule") in ("usage", "overlap") and rule.get("unit") != "stimulus"


def _covers(clause: _Fields, form: str) -> bool:
    return form in clause.get("forms", [form])


def _describe_demands(lock: Lock, form: str) -> str:
    """Return a text that is the same for two forms if the locked spec asks the same of them."""
    clauses: list[_Fields] = list(lock.spec.rules)
    for goal in lock.spec.objectives:
        clauses += [goal | term for term in goal.get("terms", [{}])]
    length = getattr(lock.spec, "length", None)
    if isinstance(length, dict):
        length = length.get(form)
    if isinstance(length, int):
        length = {"min": length, "max": length}
    demands: list[object] = [sorted(length.items()) if isinstance(length, dict) else None]
    for clause in clauses:
        target = clause.get("target")
        demands += [_covers(clause, form), target.get(form) if isinstance(target, dict) else None]
    return repr(demands)


# Each phrase ends the sentence "An earlier release could miss better forms".
_FAULTS: dict[str, Callable[[Lock], bool]] = {
    "where only some forms may share an item": _has_partial_sharing,
    "where there are three goals or more": _has_bound_on_third_goal,
    "where a blank first page would keep a set on its spread": _may_open_with_blank_page,
    "where a rule counts the stimuli of the first section": _may_leave_set_uncounted,
}
