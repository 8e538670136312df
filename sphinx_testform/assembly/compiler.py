"""Turns a problem into a blueprint, and layouts back into forms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sphinx_testform.assembly.aims import Aim, Inversions, Misses, Pages, Point, Total, Worst
from sphinx_testform.assembly.blueprint import Blueprint, Layout, Plan, blocks
from sphinx_testform.assembly.columns import Columns
from sphinx_testform.assembly.pool import Floats, Pool
from sphinx_testform.assembly.primitives import Constraint, Tally
from sphinx_testform.assembly.rules import RULES
from sphinx_testform.assembly.sharing import Anchors, Overlap, Sharing, Usage, band
from sphinx_testform.forms import Form, Placement, Spot
from sphinx_testform.problem import Problem
from sphinx_testform.spec import goals, rules


def compile_problem(problem: Problem) -> Blueprint:
    bank = Columns(problem, Pool.of(problem))
    kinds: dict[str, Plan] = {}
    plans = []
    for number, form in enumerate(problem.spec.forms):
        demands = _demands(problem, form)
        if demands not in kinds:
            kinds[demands] = _plan(bank, form, number)
        plans.append(replace(kinds[demands], number=number))
    blueprint = Blueprint(bank.pool, tuple(plans), _sharing(bank), ())
    return replace(blueprint, aims=tuple(_aim(bank, blueprint, g) for g in problem.spec.goals))


def _demands(problem: Problem, form: str) -> str:
    """Equal for two forms exactly if the spec asks the same of them."""
    asked: list[Any] = [problem.spec.length_of(form)]
    for clause in problem.spec.clauses:
        target = getattr(clause, "target", None)
        asked += [clause.covers(form), target.get(form) if isinstance(target, dict) else None]
    return repr(asked)


def _plan(bank: Columns, form: str, number: int) -> Plan:
    length = bank.problem.spec.length_of(form)
    allowed = np.array([id_ not in bank.problem.left_out for id_ in bank.pool.ids], bool)
    constraints = []
    for each in (*_constraints(bank, form, length), *_enemy_pairs(bank)):
        if isinstance(each, Tally) and each.amounts is None:
            if each.low <= 0 and each.high >= min(length, len(each.members)):
                continue
            if each.high == 0 and each.is_hard and each.positions is None:
                allowed[each.members] = False
                continue
        constraints.append(each)
    return Plan(bank.pool, number, length, allowed, tuple(constraints), kind=number)


def _constraints(bank: Columns, form: str, length: int) -> Iterator[Constraint]:
    for rule in bank.problem.spec.rules:
        if rule.rule in RULES and rule.covers(form):
            written = getattr(rule, "positions", None) or range(1, length + 1)
            places = np.array(sorted(place - 1 for place in written if place <= length), int)
            positions = None if len(places) == length else places
            for each in RULES[rule.rule](bank, rule, form):
                yield replace(each, positions=positions, weight=rule.weight)


def _enemy_pairs(bank: Columns) -> list[Tally]:
    numbers = bank.pool.numbers
    pairs = {
        tuple(sorted((numbers[item.id], numbers[enemy])))
        for item in bank.problem.bank.items.values()
        for enemy in item.enemies
        if enemy in numbers and enemy != item.id
    }
    return [Tally(np.array(pair), high=1) for pair in sorted(pairs)]


def _covered(bank: Columns, clause: Any) -> list[int]:
    return [number for number, form in enumerate(bank.problem.spec.forms) if clause.covers(form)]


def _sharing(bank: Columns) -> Sharing:
    anchors, usages, overlaps = [], [], []
    for rule in bank.problem.spec.rules:
        if rule.rule in RULES:
            continue
        forms, members = _covered(bank, rule), bank.own_matches(rule)
        match rule:
            case rules.AnchorsRule():
                anchors.append(Anchors(forms, members, rule.count, rule.same_position))
            case rules.UsageRule():
                low, high = band(rule.min, rule.max)
                usages.append(Usage(forms, members, low, high, rule.unit != "item", rule.weight))
            case rules.OverlapRule():
                overlaps.append(Overlap(forms, members, *band(rule.min, rule.max), rule.weight))
            case _:
                raise NotImplementedError(f"the model has no rule {rule.rule}")
    return Sharing(bank.pool, tuple(anchors), tuple(usages), tuple(overlaps))


def _aim(bank: Columns, blueprint: Blueprint, goal: goals.Goal) -> Aim:
    forms = _covered(bank, goal)
    match goal:
        case goals.FewestPagesGoal():
            return Pages(name=goal.goal, least=len(forms))
        case goals.MatchGoal():
            curves, names = bank.curves(goal, goal.theta), bank.problem.spec.forms
            points = tuple(
                Point(form, amounts, target)
                for form in forms
                for amounts, target in zip(curves, goal.targets(names[form]), strict=True)
            )
            return Worst(points, True, name=goal.goal, enough=goal.good_enough, whole=False)
        case goals.TotalGoal():
            return _total_aim(bank, goal, forms)
        case goals.IdealOrderGoal():
            return Inversions(bank.ranks(goal), forms, name=goal.goal)
        case goals.SoftRulesGoal():
            return Misses(name=goal.goal, whole=_misses_are_whole(bank.problem, blueprint))


def fit_to_bands(problem: Problem) -> Aim | None:
    """Closeness to the middle of the bands that the information and score rules set."""
    bank = Columns(problem, Pool.of(problem))
    points = tuple(
        Point(form, amounts, (low + high) / 2)
        for rule in problem.spec.rules
        if isinstance(rule, rules.CurveRule) and rule.positions is None
        for form in _covered(bank, rule)
        for amounts, (low, high) in zip(
            bank.curves(rule, rule.theta), rule.bands(problem.spec.forms[form]), strict=True
        )
        if low is not None and high is not None
    )
    enough = goals.MatchGoal.model_fields["good_enough"].default
    return Worst(points, True, name="fit", enough=enough, whole=False) if points else None


def _total_aim(bank: Columns, goal: goals.TotalGoal, forms: list[int]) -> Aim:
    values = bank.curves(goal, goal.theta) if goal.theta else bank.numbers(goal, goal.of)[None]
    weights = np.array(goal.point_weights)[:, None]
    sign = -1 if goal.is_maximised else 1
    shared: dict[str, Any] = {"name": goal.goal, "least": -math.inf, "sign": sign}
    if goal.goal == "maximin":
        scaled = values / weights
        points = tuple(Point(form, amounts, 0.0) for form in forms for amounts in scaled)
        return Worst(points, False, whole=_is_whole(scaled), **shared)
    amounts = np.zeros((len(bank.problem.spec.forms), bank.pool.size))
    amounts[forms] = sign * (values * weights).sum(axis=0)
    return Total(amounts, whole=_is_whole(amounts), **shared)


def _is_whole(numbers: Floats) -> bool:
    """Large numbers do not count, since a solver cannot tell them from their neighbours."""
    finite = numbers[np.isfinite(numbers)]
    return bool((finite == finite.round()).all() and (abs(finite) < 1e4).all())


def _misses_are_whole(problem: Problem, blueprint: Blueprint) -> bool:
    numbers = [np.array([rule.weight or 0.0 for rule in problem.spec.rules])]
    for plan in blueprint.plans:
        for each in plan.constraints:
            if isinstance(each, Tally) and each.weight and each.amounts is not None:
                numbers += [each.amounts, np.array([each.low, each.high])]
    return _is_whole(np.concatenate(numbers))


def to_forms(names: Sequence[str], layouts: Sequence[Layout]) -> dict[str, Form]:
    return {name: _form(name, layout) for name, layout in zip(names, layouts, strict=True)}


def _form(name: str, layout: Layout) -> Form:
    pool = layout.pool
    ids = [pool.ids[item] for item in layout.order]
    if not pool.on_paper:
        return Form(name, tuple(map(Placement, ids)))
    spots = [Spot(at // pool.columns + 1, at % pool.columns + 1) for at in layout.columns]
    _, items = blocks(pool, layout.order)
    stimuli = {}
    for item, first, block in zip(layout.order, [0, *(items + 1)], items, strict=False):
        if first < block:
            stimuli[pool.stimulus_ids[pool.stimulus[item]]] = tuple(spots[first:block])
    placements = (Placement(id_, spots[block]) for id_, block in zip(ids, items, strict=True))
    return Form(name, tuple(placements), stimuli)
