"""The smallest changes after which forms are found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from sphinx_testform.assembly.diagnosis.case import Case, Demand, Given, enemy_pairs
from sphinx_testform.assembly.diagnosis.changes import rule_ladders
from sphinx_testform.assembly.diagnosis.judge import Judge, Verdict
from sphinx_testform.assembly.diagnosis.ladder import LAST_RESORT, Change, Ladder, relative
from sphinx_testform.assembly.diagnosis.lengths import length_ladders
from sphinx_testform.assembly.diagnosis.reach import Reach
from sphinx_testform.errors import listing
from sphinx_testform.spec.rules import UsageRule

# After this many searches without an answer, one remedy is enough.
_MOST_UNSETTLED = 2


def find_remedies(judge: Judge, case: Case, demands: Sequence[Demand], most: int) -> list[Change]:
    """Changes to one of these demands, each enough by itself, the smallest first."""
    hopes = [
        (ladder.rung(first), ladder, first)
        for ladder in _ladders(judge, case, demands)
        if (first := ladder.first_hope(judge)) is not None
    ]
    found: list[Change] = []
    patience = judge.unsettled + _MOST_UNSETTLED
    for hope, ladder, first in sorted(hopes, key=lambda each: each[0].size):
        if len(found) == most or (found and judge.unsettled >= patience):
            break
        changed = [each.field for each in found if each.demand == hope.demand]
        if hope.field in changed or (changed and hope.size >= LAST_RESORT):
            continue
        if change := ladder.climb(judge, first):
            found.append(change)
    return sorted(found, key=lambda change: change.size)


def _ladders(judge: Judge, case: Case, demands: Sequence[Demand]) -> Iterator[Ladder]:
    reach = Reach(case)
    if Given.NO_SHARING in demands:
        demands = list(dict.fromkeys([*demands, *case.anchors]))
    for demand in demands:
        if demand is Given.LENGTH:
            yield from length_ladders(judge, case, keep_positions=True)
        elif not judge.has_time or (
            demand in case.restrictions and _is_no_help(judge, case, demand)
        ):
            continue
        elif isinstance(demand, int):
            yield from rule_ladders(reach, demand)
        elif demand is Given.NO_SHARING:
            yield Ladder(range(2, len(case.spec.forms) + 1), lambda uses: _sharing(case, uses))
        elif demand is Given.ENEMIES:
            yield from _truces(judge, case)


def _is_no_help(judge: Judge, case: Case, demand: Demand) -> bool:
    return judge.refutes(case.waiving(demand))


def _sharing(case: Case, uses: int) -> Change:
    text = f"let an item be on {uses} forms: add `{{rule: usage, max: {uses}}}`"
    allowing = case.with_spec(rules=(*case.spec.rules, UsageRule(rule="usage", max=uses)))
    return Change(Given.NO_SHARING, text, allowing, relative(1, uses))


def _truces(judge: Judge, case: Case) -> Iterator[Ladder]:
    """Reconciles the enemies that meet on forms made without regard to them, if each must be."""
    pairs = enemy_pairs(case.problem.bank)
    forms = judge.example(case.waiving(Given.ENEMIES))
    met = {pair for form in forms for pair in combinations(sorted(form.ids), 2) if {*pair} in pairs}
    for pair in sorted(met):
        others = set(map(frozenset, met - {pair}))
        if others and judge.verdict(case.with_enemies(pairs - others)) is Verdict.POSSIBLE:
            met.remove(pair)
    if met:
        names = listing((" and ".join(pair) for pair in sorted(met)), most=len(met))
        text = f"in the bank's enemies column, clear the pair{'s' * (len(met) > 1)} {names}"
        reconciled = case.with_enemies(pairs - set(map(frozenset, met)))
        yield Ladder([Change(Given.ENEMIES, text, reconciled, LAST_RESORT)], replace)
