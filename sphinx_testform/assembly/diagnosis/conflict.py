"""A minimal set of demands that cannot be met together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sphinx_testform.assembly.diagnosis.case import Case, Demand, Given
from sphinx_testform.assembly.diagnosis.judge import EFFORTS, Judge, Verdict
from sphinx_testform.assembly.diagnosis.lengths import length_ladders
from sphinx_testform.spec.rules import Rule


@dataclass(frozen=True)
class Conflict:
    """`case` has nothing in force but the conflict. `doubtful` demands may play no part in it."""

    case: Case
    demands: list[Demand]
    doubtful: list[Demand]


def find_conflict(judge: Judge, impossible: Case) -> Conflict:
    """A demand is let go only on a proof that the rest still cannot be met."""
    kept = impossible.restrictions
    if judge.refutes(impossible):
        kept = _thinned(kept, lambda rest: judge.refutes(impossible.only(rest)))
    else:
        kept = _thinned(kept, lambda r: judge.verdict(impossible.only(r)) is Verdict.IMPOSSIBLE)
    doubtful = list(kept)
    for effort in EFFORTS:
        for demand in doubtful[::-1]:
            verdict = judge.verdict(impossible.only(kept).waiving(demand), effort)
            if verdict is not Verdict.UNKNOWN:
                doubtful.remove(demand)
            if verdict is Verdict.IMPOSSIBLE:
                kept.remove(demand)
    core = impossible.only(kept)
    for demand, verdict in _background(judge, core):
        if verdict is not Verdict.IMPOSSIBLE:
            kept.append(demand)
        if verdict is Verdict.UNKNOWN:
            doubtful.append(demand)
    return Conflict(core, sorted(kept or [Given.LENGTH], key=_place), doubtful)


def _thinned(demands: list[Demand], is_impossible: Callable[[list[Demand]], bool]) -> list[Demand]:
    """Lets go of halves, then quarters, down to single demands. Later ones go first."""
    kept, size = list(demands), len(demands)
    while size > 1:
        size = -(-size // 2)
        for end in range(len(kept), 0, -size):
            if is_impossible(rest := kept[: max(0, end - size)] + kept[end:]):
                kept = rest
    return kept


def _background(judge: Judge, core: Case) -> Iterator[tuple[Demand, Verdict]]:
    """What stayed in force throughout, and whether the conflict could be met without it."""
    unanchored = core
    for number in core.anchors:
        yield number, (verdict := judge.final_verdict(unanchored.waiving(number)))
        if verdict is Verdict.IMPOSSIBLE:
            unanchored = unanchored.waiving(number)
    yield Given.LENGTH, _at_another_length(judge, core)
    rules = core.hard_rules.values()
    if core.problem.bank.sets and _places_items(judge, core):
        # A rule about sets has no meaning without them, so there is nothing to try.
        about_sets = any(map(_is_about_sets, rules))
        verdict = Verdict.POSSIBLE if about_sets else judge.final_verdict(core.waiving(Given.SETS))
        yield Given.SETS, verdict
    if any(rule.needs_paper for rule in rules):
        yield Given.PAGE, judge.final_verdict(core.waiving(Given.PAGE))
    if core.problem.left_out:
        yield Given.LEFT_OUT, judge.final_verdict(core.waiving(Given.LEFT_OUT))


def _at_another_length(judge: Judge, core: Case) -> Verdict:
    """The forms have their length in any event, so it takes a proof to blame it."""
    for ladder in length_ladders(judge, core):
        for step in ladder.strides(0):
            verdict = judge.verdict(ladder.rung(step).case)
            if verdict is Verdict.POSSIBLE:
                return verdict
            if verdict is Verdict.UNKNOWN:
                break
    return Verdict.IMPOSSIBLE if judge.has_time else Verdict.UNKNOWN


def _places_items(judge: Judge, core: Case) -> bool:
    """Whether any rule is about where single items stand."""
    of_stimuli = [n for n, rule in core.hard_rules.items() if rule.unit_counted == "stimulus"]
    blueprint = judge.record(core.waiving(*of_stimuli)).blueprint
    pinned = any(anchors.same_position for anchors in blueprint.sharing.anchors)
    return pinned or any(plan.on_order for plan in blueprint.plans)


def _is_about_sets(rule: Rule) -> bool:
    return "stimulus" in (rule.unit_counted, getattr(rule, "each", None))


def _place(demand: Demand) -> tuple[bool, int]:
    return (True, demand.value) if isinstance(demand, Given) else (False, demand)
