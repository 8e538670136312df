"""An irreducible infeasible subset (IIS) of the demands, by a deletion filter."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sphinx_testform.infeasibility.case import Case, Demand, Given
from sphinx_testform.infeasibility.lengths import length_relaxations
from sphinx_testform.infeasibility.oracle import ROUNDS, Decision, FeasibilityOracle
from sphinx_testform.spec.rules import Rule


@dataclass(frozen=True)
class Conflict:
    """`case` has nothing in force but the conflict. `doubtful` demands may play no part in it."""

    case: Case
    demands: list[Demand]
    doubtful: list[Demand]


def find_conflict(oracle: FeasibilityOracle, impossible: Case) -> Conflict:
    """A demand is let go only on a proof that the rest still cannot be met."""
    kept = impossible.restrictions
    if oracle.refutes(impossible):
        kept = _thinned(kept, lambda rest: oracle.refutes(impossible.only(rest)))
    else:
        kept = _thinned(kept, lambda r: oracle.decision(impossible.only(r)) is Decision.IMPOSSIBLE)
    doubtful = list(kept)
    for rounds in ROUNDS:
        for demand in doubtful[::-1]:
            decision = oracle.decision(impossible.only(kept).waiving(demand), rounds)
            if decision is not Decision.UNKNOWN:
                doubtful.remove(demand)
            if decision is Decision.IMPOSSIBLE:
                kept.remove(demand)
    core = impossible.only(kept)
    for demand, decision in _background(oracle, core):
        if decision is not Decision.IMPOSSIBLE:
            kept.append(demand)
        if decision is Decision.UNKNOWN:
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


def _background(oracle: FeasibilityOracle, core: Case) -> Iterator[tuple[Demand, Decision]]:
    """What stayed in force throughout, and whether the conflict could be met without it."""
    unanchored = core
    for number in core.anchors:
        yield number, (decision := oracle.final_decision(unanchored.waiving(number)))
        if decision is Decision.IMPOSSIBLE:
            unanchored = unanchored.waiving(number)
    yield Given.LENGTH, _at_another_length(oracle, core)
    rules = core.hard_rules.values()
    if core.problem.bank.sets and _places_items(oracle, core):
        # A rule about sets has no meaning without them, so there is nothing to try.
        about_sets = any(map(_is_about_sets, rules))
        decision = (
            Decision.POSSIBLE if about_sets else oracle.final_decision(core.waiving(Given.SETS))
        )
        yield Given.SETS, decision
    if any(rule.needs_paper for rule in rules):
        yield Given.PAGE, oracle.final_decision(core.waiving(Given.PAGE))
    if core.problem.left_out:
        yield Given.LEFT_OUT, oracle.final_decision(core.waiving(Given.LEFT_OUT))


def _at_another_length(oracle: FeasibilityOracle, core: Case) -> Decision:
    """The forms have their length in any event, so it takes a proof to blame it."""
    for search in length_relaxations(oracle, core):
        for step in search.strides(0):
            decision = oracle.decision(search.at(step).case)
            if decision is Decision.POSSIBLE:
                return decision
            if decision is Decision.UNKNOWN:
                break
    return Decision.IMPOSSIBLE if oracle.has_time else Decision.UNKNOWN


def _places_items(oracle: FeasibilityOracle, core: Case) -> bool:
    """Whether any rule is about where single items stand."""
    of_stimuli = [n for n, rule in core.hard_rules.items() if rule.unit_counted == "stimulus"]
    problem = oracle.incumbent(core.waiving(*of_stimuli)).problem
    is_pinned = any(each.reads_order for each in problem.across_forms)
    is_divided = len(problem.pool.sections) > 1
    return is_pinned or is_divided or any(form.on_order for form in problem.forms)


def _is_about_sets(rule: Rule) -> bool:
    return "stimulus" in (getattr(rule, name, None) for name in ("unit", "each", "within"))


def _place(demand: Demand) -> tuple[bool, int]:
    return (True, demand.value) if isinstance(demand, Given) else (False, demand)
