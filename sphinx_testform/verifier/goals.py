"""The value that forms reach on each goal."""

from collections.abc import Sequence
from itertools import combinations
from typing import assert_never

from sphinx_testform.spec import goals
from sphinx_testform.spec.sorting import sort_ranks
from sphinx_testform.verifier.checks import Check
from sphinx_testform.verifier.view import FormView


def goal_value(goal: goals.Goal, views: Sequence[FormView], checks: Sequence[Check]) -> float:
    """Versions count for nothing here: `views` are the forms that the spec lists."""
    names = {view.form.name for view in views}
    views = [view for view in views if goal.covers(view.form.name)]
    match goal:
        case goals.FewestPagesGoal():
            return sum(view.form.pages for view in views)
        case goals.MatchGoal():
            return max(
                abs(reached - target)
                for view in views
                for reached, target in zip(
                    view.curve(goal, goal.theta), goal.targets(view.form.name), strict=True
                )
            )
        case goals.TotalGoal():
            points = [
                point
                for view in views
                for point in zip(_totals(goal, view), goal.point_weights, strict=True)
            ]
            if goal.goal == "maximin":
                return min(reached / weight for reached, weight in points)
            return sum(reached * weight for reached, weight in points)
        case goals.IdealOrderGoal():
            return sum(_pairs_out_of_order(goal, view) for view in views)
        case goals.SoftRulesGoal():
            return sum(
                (check.rule.weight or 0) * check.miss for check in checks if check.forms[0] in names
            )
    assert_never(goal)


def _totals(goal: goals.TotalGoal, view: FormView) -> list[float]:
    return view.curve(goal, goal.theta) if goal.theta else [view.total(goal, goal.of)]


def _pairs_out_of_order(goal: goals.IdealOrderGoal, view: FormView) -> int:
    rank = sort_ranks({entry.id: entry.row for entry in view.entries}, goal.by, goal.values)
    return sum(rank[first] > rank[second] for first, second in combinations(view.form.ids, 2))
