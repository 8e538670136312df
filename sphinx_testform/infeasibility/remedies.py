"""The smallest changes after which forms are found."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from sphinx_testform.assembly.rules import kind_of
from sphinx_testform.assembly.rules.base import LAST_RESORT, Fields, Relaxation, relative
from sphinx_testform.common.diagnostics import Kind
from sphinx_testform.common.messages import counted, listing
from sphinx_testform.infeasibility.case import Case, Demand, Given, enemy_pairs
from sphinx_testform.infeasibility.lengths import length_relaxations
from sphinx_testform.infeasibility.oracle import Decision, FeasibilityOracle
from sphinx_testform.infeasibility.relaxation import Remedy, RemedySearch
from sphinx_testform.spec.fields import value_text
from sphinx_testform.spec.rules import AnchorsRule, Rule, UsageRule

# After this many searches without an answer, one remedy is enough.
_MOST_UNSETTLED = 2


def find_remedies(
    oracle: FeasibilityOracle, case: Case, demands: Sequence[Demand], most: int
) -> list[Remedy]:
    """Changes to one of these demands, each enough by itself, the smallest first."""
    hopes = [
        (search.at(first), search, first)
        for search in _relaxations(oracle, case, demands)
        if (first := search.first_unrefuted(oracle)) is not None
    ]
    found: list[Remedy] = []
    patience = oracle.unsettled + _MOST_UNSETTLED
    for hope, search, first in sorted(hopes, key=lambda each: each[0].size):
        if len(found) == most or (found and oracle.unsettled >= patience):
            break
        changed = [each.field for each in found if each.demand == hope.demand]
        if hope.field in changed or (changed and hope.size >= LAST_RESORT):
            continue
        if change := search.least(oracle, first):
            found.append(change)
    return sorted(found, key=lambda change: change.size)


def _relaxations(
    oracle: FeasibilityOracle, case: Case, demands: Sequence[Demand]
) -> Iterator[RemedySearch]:
    yield from _as_anchors(case, demands)
    to_mend = [
        id_ for id_, reason in case.problem.left_out.items() if reason.kind is not Kind.WITHDRAWN
    ]
    if Given.LEFT_OUT in demands and to_mend:
        # A shorter form is no cure for an item that cannot be printed.
        demands = [each for each in demands if each is not Given.LENGTH]
        text = f"mend the {counted(len(to_mend), 'item')} left out ({listing(to_mend, 3)})"
        yield RemedySearch([Remedy(Given.LEFT_OUT, text, case.waiving(Given.LEFT_OUT), 0)], replace)
    if Given.NO_SHARING in demands:
        demands = list(dict.fromkeys([*demands, *case.anchors]))
    for demand in demands:
        if demand is Given.LENGTH:
            yield from length_relaxations(oracle, case, keep_positions=True)
        elif not oracle.has_time or (
            demand in case.restrictions and _is_no_help(oracle, case, demand)
        ):
            continue
        elif isinstance(demand, int):
            yield from _of_rule(case, demand)
        elif demand is Given.NO_SHARING:
            yield RemedySearch(
                range(2, len(case.spec.forms) + 1), lambda uses: _sharing(case, uses)
            )
        elif demand is Given.ENEMIES:
            yield from _cleared_enemies(oracle, case)


def _of_rule(case: Case, number: int) -> Iterator[RemedySearch]:
    rule = case.spec.rules[number]
    place = rule.label if rule.name or rule.line is None else f"line {rule.line}"

    def edited(size: float, fields: Fields) -> Remedy:
        new = case.with_rule(number, **fields)
        text = f"{place}: change {_typed(rule, fields)} to {_typed(new.spec.rules[number], fields)}"
        return Remedy(number, text, new, size, field=" ".join(fields))

    def search(each: Relaxation) -> RemedySearch:
        up_to = each.up_to
        loosest = (lambda value: case.with_rule(number, **up_to(value))) if up_to else None
        return RemedySearch(
            each.values, lambda value: edited(*each.change(value)), each.shifts, loosest
        )

    kind = kind_of(rule)
    yield from (search(each) for each in kind.relaxations(case.supply) if len(each.values))
    yield RemedySearch(
        [Remedy(number, kind.removal(), case.waiving(number), 2 * LAST_RESORT)], replace
    )


def _typed(rule: Rule, fields: Fields) -> str:
    written = rule.model_dump(include=set(fields))
    if "," in written.get("positions", ""):
        written["positions"] = written["positions"].split(",")
    return " and ".join(f"`{name}: {value_text(written[name])}`" for name in fields)


def _as_anchors(case: Case, demands: Sequence[Demand]) -> Iterator[RemedySearch]:
    """Items that a rule puts on several forms are anchors, which no limit on sharing counts."""
    for number in (each for each in demands if isinstance(each, int)):
        rule = case.spec.rules[number]
        forms = list(filter(rule.covers, case.spec.forms))
        if rule.rule == "include" and rule.unit_counted == "item" and len(forms) > 1:
            count = int(case.supply.matches(rule).sum())
            anchors = AnchorsRule(rule="anchors", count=count, where=rule.where, forms=rule.forms)
            fields = f"count: {count}, where: {json.dumps(str(rule.where), ensure_ascii=False)}"
            fields += f", forms: [{', '.join(forms)}]" if rule.forms else ""
            text = f"make the included items anchors: add `{{rule: anchors, {fields}}}`"
            anchored = case.with_spec(rules=(*case.spec.rules, anchors))
            yield RemedySearch([Remedy(number, text, anchored, 0, "anchors")], replace)


def _is_no_help(oracle: FeasibilityOracle, case: Case, demand: Demand) -> bool:
    return oracle.refutes(case.waiving(demand))


def _sharing(case: Case, uses: int) -> Remedy:
    text = f"let an item be on {uses} forms: add `{{rule: usage, max: {uses}}}`"
    allowing = case.with_spec(rules=(*case.spec.rules, UsageRule(rule="usage", max=uses)))
    return Remedy(Given.NO_SHARING, text, allowing, relative(1, uses))


def _cleared_enemies(oracle: FeasibilityOracle, case: Case) -> Iterator[RemedySearch]:
    """Reconciles the enemies that meet on forms made without regard to them, if each must be."""
    pairs = enemy_pairs(case.problem.bank)
    forms = oracle.example(case.waiving(Given.ENEMIES))
    met = {pair for form in forms for pair in combinations(sorted(form.ids), 2) if {*pair} in pairs}
    for pair in sorted(met):
        others = set(map(frozenset, met - {pair}))
        if others and oracle.decision(case.with_enemies(pairs - others)) is Decision.POSSIBLE:
            met.remove(pair)
    if met:
        names = listing((" and ".join(pair) for pair in sorted(met)), most=len(met))
        text = f"in the bank's enemies column, clear the pair{'s' * (len(met) > 1)} {names}"
        reconciled = case.with_enemies(pairs - set(map(frozenset, met)))
        yield RemedySearch([Remedy(Given.ENEMIES, text, reconciled, LAST_RESORT)], replace)
