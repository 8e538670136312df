"""Finds conflict after conflict, until it has changes that make the whole spec work."""

from dataclasses import dataclass, field

from sphinx_testform.infeasibility.case import Case, Given
from sphinx_testform.infeasibility.conflict import Conflict, find_conflict
from sphinx_testform.infeasibility.oracle import Decision, FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy
from sphinx_testform.infeasibility.remedies import find_remedies

# How many alternative changes are offered, if there is only one conflict.
_MOST_ALTERNATIVES = 3
_MOST_CONFLICTS = 5
# The share of the remaining time that finding a conflict may take. The rest is for its remedies.
_CONFLICT_TIME_SHARE = 0.5


@dataclass
class Diagnosis:
    """The conflicts in a spec, and the ways to resolve them all.

    Each of the `cures` is a list of changes with which forms have been found.
    """

    conflicts: list[Conflict] = field(default_factory=list)
    cures: list[list[Remedy]] = field(default_factory=list)


def diagnose(oracle: FeasibilityOracle, case: Case) -> Diagnosis:
    """Return the conflicts of a case that has no forms, and cures if any are found.

    If no change to a conflict's demands makes the whole case work, there is another conflict.
    One demand of the first is then set aside, and the search goes on among the rest.
    """
    diagnosis = Diagnosis()
    set_aside: list[Remedy] = []
    while len(diagnosis.conflicts) < _MOST_CONFLICTS:
        with oracle.run_stage("looking for the rules in conflict", _CONFLICT_TIME_SHARE):
            conflict = find_conflict(oracle, case)
        diagnosis.conflicts.append(conflict)

        with oracle.run_stage("looking for the smallest change", time_share=1):
            alternatives = 1 if set_aside else _MOST_ALTERNATIVES
            remedies = find_remedies(oracle, case, conflict.demands, alternatives)
            if remedies:
                for remedy in remedies:
                    if cure := _complete_cure(oracle, set_aside, remedy):
                        diagnosis.cures.append(cure)
                break

            remedies_for_conflict = find_remedies(oracle, conflict.case, conflict.demands, most=1)
            if not remedies_for_conflict:
                break
            remedy = remedies_for_conflict[0]
            set_aside.append(remedy)
            case = _set_demand_aside(case, remedy)
            if oracle.decide_with_full_effort(case) is not Decision.IMPOSSIBLE:
                break
    return diagnosis


def _set_demand_aside(case: Case, remedy: Remedy) -> Case:
    """Return the case without the demand that a remedy changes.

    A length cannot be waived, so it takes the remedy's value.
    """
    if remedy.demand is Given.LENGTH:
        return case.with_spec(length=remedy.case.spec.length, sections=remedy.case.spec.sections)
    return case.waive(remedy.demand)


def _complete_cure(
    oracle: FeasibilityOracle, set_aside: list[Remedy], last_remedy: Remedy
) -> list[Remedy]:
    """Return all the changes that the spec needs along with the last one, or none on failure.

    The demands that were set aside come back, each with the least change that the whole then needs.
    """
    case = last_remedy.case
    cure = [last_remedy]
    for earlier_remedy in reversed(set_aside):
        if earlier_remedy.demand is Given.LENGTH:
            cure.insert(0, earlier_remedy)
            continue
        case = case.restore(earlier_remedy.demand)
        if oracle.decide(case) is Decision.POSSIBLE:
            continue
        remedies = find_remedies(oracle, case, [earlier_remedy.demand], most=1)
        if not remedies:
            return []
        case = remedies[0].case
        cure.insert(0, remedies[0])
    return cure
