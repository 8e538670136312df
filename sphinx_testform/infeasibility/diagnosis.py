"""Finds conflict after conflict, until it has changes that make the whole spec work."""

from dataclasses import dataclass, field

from sphinx_testform.infeasibility.case import Case, Given
from sphinx_testform.infeasibility.conflict import Conflict, find_conflict
from sphinx_testform.infeasibility.oracle import Decision, FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy
from sphinx_testform.infeasibility.remedies import find_remedies

_MOST_CHOICES = 3
_MOST_CONFLICTS = 5


@dataclass
class Diagnosis:
    """Each of the `cures` is a list of changes with which forms have been found."""

    conflicts: list[Conflict] = field(default_factory=list)
    cures: list[list[Remedy]] = field(default_factory=list)


def diagnose(oracle: FeasibilityOracle, case: Case) -> Diagnosis:
    diagnosis = Diagnosis()
    set_aside: list[Remedy] = []
    while len(diagnosis.conflicts) < _MOST_CONFLICTS:
        with oracle.stage("looking for the rules in conflict", 0.5):
            conflict = find_conflict(oracle, case)
        diagnosis.conflicts.append(conflict)
        with oracle.stage("looking for the smallest change", 1):
            choices = 1 if set_aside else _MOST_CHOICES
            if remedies := find_remedies(oracle, case, conflict.demands, choices):
                cures = (_cure(oracle, set_aside, remedy) for remedy in remedies)
                diagnosis.cures = [cure for cure in cures if cure]
                break
            partial = find_remedies(oracle, conflict.case, conflict.demands, 1)
            if not partial:
                break
            set_aside += partial
            case = _without(case, partial[0])
            if oracle.final_decision(case) is not Decision.IMPOSSIBLE:
                break
    return diagnosis


def _without(case: Case, remedy: Remedy) -> Case:
    """The case with the demand that the remedy changes out of the way."""
    if remedy.demand is Given.LENGTH:
        return case.with_spec(length=remedy.case.spec.length, sections=remedy.case.spec.sections)
    return case.waiving(remedy.demand)


def _cure(oracle: FeasibilityOracle, set_aside: list[Remedy], last: Remedy) -> list[Remedy]:
    """Brings back what was set aside, each with the least change that the whole then needs."""
    case, changes = last.case, [last]
    for earlier in reversed(set_aside):
        if earlier.demand is Given.LENGTH:
            changes.insert(0, earlier)
            continue
        case = case.restoring(earlier.demand)
        if oracle.decision(case) is Decision.POSSIBLE:
            continue
        if not (remedies := find_remedies(oracle, case, [earlier.demand], 1)):
            return []
        case = remedies[0].case
        changes.insert(0, remedies[0])
    return changes
