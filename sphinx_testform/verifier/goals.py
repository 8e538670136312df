"""The value that forms reach on each goal."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import assert_never

from sphinx_testform.spec import goals
from sphinx_testform.spec.sorting import sort_ranks
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import FormView


def goal_value(goal: goals.Goal, views: Sequence[FormView], checks: Sequence[Check]) -> float:
    """Versions count for nothing here: `views` are the forms that the spec lists."""
    match goal:
        case goals.FewestPagesGoal():
            return sum(view.form.pages for view in views)
        case goals.MatchGoal():
            return max(abs(surplus) * weight for surplus, weight in _points(goal, views))
        case goals.TotalGoal():
            if goal.goal == "maximin":
                return min(surplus / weight for surplus, weight in _points(goal, views))
            return sum(reached * weight for reached, weight in _points(goal, views))
        case goals.IdealOrderGoal():
            return sum(_pairs_out_of_order(goal, view) for view in _seen(goal, views))
        case goals.SoftRulesGoal():
            names = {view.form.name for view in views}
            return sum((c.rule.weight or 0) * c.miss for c in checks if c.forms[0] in names)
    assert_never(goal)


def _seen(goal: goals.BaseGoal, views: Sequence[FormView]) -> Iterator[FormView]:
    return (own for view in views if goal.covers(view.form.name) for own in view.seen_by(goal))


def _points(goal: goals.SumGoal, views: Sequence[FormView]) -> Iterator[tuple[float, float]]:
    """What each sum reaches beyond its target, which is 0 unless given, and its weight."""
    for term in goal.parts:
        for view in _seen(term, views):
            sums = view.curve(term, term.theta) if term.theta else [view.total(term, term.of)]
            points = zip(sums, term.targets(view.form.name), term.point_weights, strict=True)
            yield from ((reached - target, weight) for reached, target, weight in points)


def _pairs_out_of_order(goal: goals.IdealOrderGoal, view: FormView) -> int:
    rank = sort_ranks({entry.id: entry.row for entry in view.entries}, goal.by, goal.values)
    return sum(rank[a.id] > rank[b.id] for a, b in combinations(view.entries, 2))
