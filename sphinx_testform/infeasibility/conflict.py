"""Finds an irreducible infeasible subset (IIS) of the demands, by a deletion filter."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sphinx_testform.infeasibility.case import Case, Demand, Given
from sphinx_testform.infeasibility.lengths import propose_length_changes
from sphinx_testform.infeasibility.oracle import ROUNDS, Decision, FeasibilityOracle
from sphinx_testform.spec.bounds import BlueprintCell
from sphinx_testform.spec.rules import CountRule


@dataclass(frozen=True)
class Conflict:
    """A set of demands that cannot all be met.

    `case` has nothing in force but the conflict. `doubtful` lists the demands that may play no
    part in it, because the oracle could not decide. `totals` has, for each rule with a table, the
    rows of totals that are proven to play a part.
    """

    case: Case
    demands: list[Demand]
    doubtful: list[Demand]
    totals: dict[Demand, list[BlueprintCell]]


def find_conflict(oracle: FeasibilityOracle, impossible: Case) -> Conflict:
    """Return a conflict among the demands of a case that is known to have no forms.

    A demand is dropped only on a proof that the rest still cannot be met. Demands are first
    dropped in blocks, which is quick, and then one by one with growing effort.
    """
    can_use_linear_programs = oracle.can_refute(impossible)

    def is_impossible(demands: list[Demand]) -> bool:
        case = impossible.keep_only(demands)
        if can_use_linear_programs:
            return oracle.can_refute(case)
        return oracle.decide(case) is Decision.IMPOSSIBLE

    kept = _drop_in_blocks(impossible.restrictions, is_impossible)

    doubtful = list(kept)
    for rounds in ROUNDS:
        for demand in doubtful[::-1]:
            decision = oracle.decide(impossible.keep_only(kept).waive(demand), rounds)
            if decision is not Decision.UNKNOWN:
                doubtful.remove(demand)
            if decision is Decision.IMPOSSIBLE:
                kept.remove(demand)

    core = impossible.keep_only(kept)
    for demand, decision in _test_background_demands(oracle, core):
        if decision is not Decision.IMPOSSIBLE:
            kept.append(demand)
        if decision is Decision.UNKNOWN:
            doubtful.append(demand)
    if not kept:
        kept = [Given.LENGTH]
    totals = {demand: _find_binding_totals(oracle, core, demand) for demand in kept}
    return Conflict(core, sorted(kept, key=_rank_for_message), doubtful, totals)


def _find_binding_totals(
    oracle: FeasibilityOracle, core: Case, demand: Demand
) -> list[BlueprintCell]:
    """Return the rows of totals in a rule's table without which the conflict would not stand.

    They bind like any row, which is easy to overlook if they were only meant as sums.
    """
    if isinstance(demand, Given):
        return []
    rule = core.spec.rules[demand]
    if not isinstance(rule, CountRule) or rule.table is None:
        return []
    table = rule.table

    def decide_without(rows: list[BlueprintCell]) -> Decision:
        cells = tuple(cell for cell in table.cells if cell not in rows)
        return oracle.decide(core.with_rule(demand, table=replace(table, cells=cells)))

    totals = [cell for cell in table.cells if cell.is_total_among(table.cells)]
    if not totals or decide_without(totals) is not Decision.POSSIBLE:
        return []
    idle: list[BlueprintCell] = []
    binding = []
    for total in totals:
        decision = decide_without([*idle, total])
        if decision is Decision.IMPOSSIBLE:
            idle.append(total)
        elif decision is Decision.POSSIBLE:
            binding.append(total)
    return binding


def _drop_in_blocks(
    demands: list[Demand], is_impossible: Callable[[list[Demand]], bool]
) -> list[Demand]:
    """Return the demands that remain after dropping every block without which they still conflict.

    The blocks are halves, then quarters, and so on down to single demands. Later ones go first.
    """
    kept = list(demands)
    block_size = len(demands)
    while block_size > 1:
        block_size = math.ceil(block_size / 2)
        for end in range(len(kept), 0, -block_size):
            start = max(0, end - block_size)
            rest = kept[:start] + kept[end:]
            if is_impossible(rest):
                kept = rest
    return kept


def _test_background_demands(
    oracle: FeasibilityOracle, core: Case
) -> Iterator[tuple[Demand, Decision]]:
    """Yield each demand that the filter never drops, and whether `core` could be met without it."""
    with_needed_anchors = core
    for index in core.anchors:
        without_rule = with_needed_anchors.waive(index)
        decision = oracle.decide_with_full_effort(without_rule)
        yield index, decision
        if decision is Decision.IMPOSSIBLE:
            with_needed_anchors = without_rule

    yield Given.LENGTH, _decide_at_other_lengths(oracle, core)

    rules = core.hard_rules.values()
    if core.problem.bank.sets and _has_rule_on_item_places(oracle, core):
        if any(rule.is_about_stimuli for rule in rules):
            # A rule about sets has no meaning without them, so there is nothing to try.
            yield Given.SETS, Decision.POSSIBLE
        else:
            yield Given.SETS, oracle.decide_with_full_effort(core.waive(Given.SETS))
    if any(rule.needs_paper for rule in rules):
        yield Given.PAGE, oracle.decide_with_full_effort(core.waive(Given.PAGE))
    if core.problem.left_out:
        yield Given.LEFT_OUT, oracle.decide_with_full_effort(core.waive(Given.LEFT_OUT))


def _decide_at_other_lengths(oracle: FeasibilityOracle, core: Case) -> Decision:
    """Decide whether the conflict could be met by longer or shorter forms.

    The forms have their length in any event, so it takes a proof to blame it. While there is time
    left, finding no length that works therefore counts as `IMPOSSIBLE`.
    """
    for search in propose_length_changes(oracle, core):
        for step in search.sample_steps(0):
            decision = oracle.decide(search.make_remedy_at(step).case)
            if decision is Decision.POSSIBLE:
                return decision
            if decision is Decision.UNKNOWN:
                break
    return Decision.IMPOSSIBLE if oracle.has_time else Decision.UNKNOWN


def _has_rule_on_item_places(oracle: FeasibilityOracle, core: Case) -> bool:
    """Whether any rule, or the division into sections, is about where single items stand."""
    stimulus_rules = [
        index for index, rule in core.hard_rules.items() if rule.unit_counted == "stimulus"
    ]
    problem = oracle.start_search(core.waive(*stimulus_rules)).problem
    has_pinned_items = any(constraint.reads_order for constraint in problem.across_forms)
    has_sections = len(problem.pool.sections) > 1
    return has_pinned_items or has_sections or any(form.on_order for form in problem.forms)


def _rank_for_message(demand: Demand) -> tuple[int, int]:
    """Return a sort key that puts the rules first, in the spec's order, and then the rest."""
    if isinstance(demand, Given):
        return 1, demand.value
    return 0, demand
