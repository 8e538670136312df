"""Finds conflict after conflict, until it has changes that make the whole spec work."""

from dataclasses import dataclass, field

from sphinx_testform.assembly.diagnosis.case import Case, Given
from sphinx_testform.assembly.diagnosis.conflict import Conflict, find_conflict
from sphinx_testform.assembly.diagnosis.judge import Judge, Verdict
from sphinx_testform.assembly.diagnosis.ladder import Change
from sphinx_testform.assembly.diagnosis.remedies import find_remedies

_MOST_CHOICES = 3
_MOST_CONFLICTS = 5


@dataclass
class Findings:
    """Each of the `cures` is a list of changes with which forms have been found."""

    conflicts: list[Conflict] = field(default_factory=list)
    cures: list[list[Change]] = field(default_factory=list)


def inquire(judge: Judge, case: Case) -> Findings:
    findings = Findings()
    set_aside: list[Change] = []
    while len(findings.conflicts) < _MOST_CONFLICTS:
        with judge.stage("looking for the rules in conflict", 0.5):
            conflict = find_conflict(judge, case)
        findings.conflicts.append(conflict)
        with judge.stage("looking for the smallest change", 1):
            choices = 1 if set_aside else _MOST_CHOICES
            if remedies := find_remedies(judge, case, conflict.demands, choices):
                cures = (_cure(judge, set_aside, remedy) for remedy in remedies)
                findings.cures = [cure for cure in cures if cure]
                break
            partial = find_remedies(judge, conflict.case, conflict.demands, 1)
            if not partial:
                break
            set_aside += partial
            case = _without(case, partial[0])
            if judge.final_verdict(case) is not Verdict.IMPOSSIBLE:
                break
    return findings


def _without(case: Case, remedy: Change) -> Case:
    """The case with the demand that the remedy changes out of the way."""
    if remedy.demand is Given.LENGTH:
        return case.with_spec(length=remedy.case.spec.length)
    return case.waiving(remedy.demand)


def _cure(judge: Judge, set_aside: list[Change], last: Change) -> list[Change]:
    """Brings back what was set aside, each with the least change that the whole then needs."""
    case, changes = last.case, [last]
    for earlier in reversed(set_aside):
        if earlier.demand is Given.LENGTH:
            changes.insert(0, earlier)
            continue
        case = case.restoring(earlier.demand)
        if judge.verdict(case) is Verdict.POSSIBLE:
            continue
        if not (remedies := find_remedies(judge, case, [earlier.demand], 1)):
            return []
        case = remedies[0].case
        changes.insert(0, remedies[0])
    return changes
