"""The textbook model of a spec, on HiGHS. It shares nothing with assembly but the spec and IRT."""

import math
from itertools import combinations, pairwise

import highspy

from sphinx_testform.items import irt


class PlainMip:
    """With `ordered`, x[form, item, rank]; else x[form, item], which bounds a goal from below."""

    def __init__(self, problem, ordered=True):
        self.problem, self.spec, self.rows = problem, problem.spec, problem.bank.rows()
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", 0)
        self.ids, self.forms = list(self.rows), self.spec.forms
        self.ranks = range(self.spec.length if ordered else 0)
        self.x = {(f, i): self.highs.addBinary() for f in self.forms for i in self.ids}
        self.at = {(*key, r): self.highs.addBinary() for key in self.x for r in self.ranks}
        for form in self.forms:
            self.between(self.total(form, dict.fromkeys(self.ids, 1)), *[self.spec.length] * 2)
            for r in self.ranks:
                self.between(sum(self.at[form, i, r] for i in self.ids), 1, 1)
            for i in self.ids if ordered else ():
                self.between(sum(self.at[form, i, r] for r in self.ranks) - self.x[form, i], 0, 0)
        self.has = {
            (f, s): self.any_of(f, ids) for f in self.forms for s, ids in problem.bank.sets.items()
        }
        if not any(rule.rule in ("usage", "overlap") for rule in self.spec.rules):
            for i in self.ids:
                self.between(sum(self.x[form, i] for form in self.forms), None, 1)
        for rule in self.spec.rules:
            getattr(self, f"rule_{rule.rule}")(rule)

    def between(self, value, low, high):
        if low is not None:
            self.highs.addConstr(value + 0 * self.x[self.forms[0], self.ids[0]] >= low)
        if high is not None:
            self.highs.addConstr(value + 0 * self.x[self.forms[0], self.ids[0]] <= high)

    def total(self, form, amounts):
        return self.highs.qsum(amount * self.x[form, i] for i, amount in amounts.items())

    def any_of(self, form, ids):
        either = self.highs.addBinary()
        for i in ids:
            self.between(either - self.x[form, i], 0, None)
        self.between(self.total(form, dict.fromkeys(ids, 1)) - either, 0, None)
        return either

    def matching(self, clause):
        return [i for i in self.ids if clause.matches(self.rows[i])]

    def groups(self, clause, column):
        values = sorted({self.rows[i].get(column) for i in self.matching(clause)}, key=str)
        return [[i for i in self.matching(clause) if self.rows[i].get(column) == v] for v in values]

    def amounts(self, clause):
        if not clause.curve:
            return [{i: self.rows[i][clause.of] for i in self.matching(clause)}]
        parameters = [self.problem.bank.items[i].parameters for i in self.ids]
        curves = irt.evaluate_curves(clause.curve, parameters, clause.theta, self.spec.irt_scale).T
        return [dict(zip(self.ids, map(float, curve), strict=True)) for curve in curves]

    def rule_count(self, rule):
        for form in self.forms:
            if rule.unit == "stimulus":
                self.between(
                    sum(self.has[form, s] for s in self.problem.bank.sets), rule.min, rule.max
                )
            elif rule.each == "stimulus":
                for s, ids in self.problem.bank.sets.items():
                    count = self.total(form, dict.fromkeys(ids, 1))
                    self.between(count - rule.min * self.has[form, s], 0, None)
                    self.between(count - rule.max * self.has[form, s], None, 0)
            else:
                for ids in self.groups(rule, rule.each):
                    self.between(self.total(form, dict.fromkeys(ids, 1)), rule.min, rule.max)

    def rule_sum(self, rule):
        for form in self.forms:
            self.between(self.total(form, *self.amounts(rule)), rule.min, rule.max)

    def rule_information(self, rule):
        for form in self.forms:
            for amounts, band in zip(self.amounts(rule), rule.bands(form), strict=True):
                self.between(self.total(form, amounts), *band)

    def rule_require(self, rule):
        failing = [i for i in self.matching(rule) if not rule.that.holds(self.rows[i])]
        room = self.spec.length - len(rule.positions) if rule.positions else 0
        for form in self.forms:
            self.between(self.total(form, dict.fromkeys(failing, 1)), None, room)
            for place in rule.positions if rule.positions and self.ranks else ():
                self.between(sum(self.at[form, i, place - 1] for i in failing), None, 0)

    def rule_run(self, rule):
        for form in self.forms:
            for ids in self.groups(rule, rule.of):
                for first in self.ranks[: -rule.max]:
                    window = range(first, first + rule.max + 1)
                    self.between(
                        sum(self.at[form, i, r] for i in ids for r in window), None, rule.max
                    )

    def rule_friends(self, rule):
        for form in self.forms:
            for ids in self.groups(rule, getattr(rule, "each", None)):
                for one, other in pairwise(ids):
                    self.between(self.x[form, one] - self.x[form, other], 0, 0)

    def rule_usage(self, rule):
        for i in self.matching(rule):
            self.between(sum(self.x[form, i] for form in self.forms), rule.min, rule.max)

    def rule_overlap(self, rule):
        for one, other in combinations(self.forms, 2):
            both = [self.highs.addBinary() for _ in self.ids]
            for i, shared in zip(self.ids, both, strict=True):
                self.between(self.x[one, i] + self.x[other, i] - shared, None, 1)
            self.between(sum(both), None, rule.max)

    def pages(self, form):
        """Without ranks, the lines over those of a page. With them, a break may follow each."""
        lines, room = self.problem.heights.items, self.problem.heights.column_lines
        pages = self.highs.addIntegral(1, self.spec.length)
        self.between(room * pages - self.total(form, lines), 0, None)
        self.between(room // min(lines.values()) * pages, self.spec.length, None)
        turns, before = [self.highs.addBinary() for _ in self.ranks], 0
        for r, turn in zip(self.ranks, turns, strict=True):
            filled = self.highs.addVariable(0, room)
            height = self.highs.qsum(lines[i] * self.at[form, i, r] for i in self.ids)
            self.between(filled - height, 0, None)
            self.between(filled - height - before + room * turn, 0, None)
            before = filled
        self.between(pages - sum(turns[1:]), 1, None)
        return pages

    def relaxed_pages(self):
        """A bound on one form's pages, by the linear program of its lines."""
        self.highs.setOptionValue("solve_relaxation", True)
        return math.ceil(self.optimum() - 1e-6)

    def optimum(self):
        """Of the first goal, or `None` if there is no form."""
        goal, sign = self.spec.goals[0], -1 if self.spec.goals[0].is_maximised else 1
        value = self.highs.addVariable(-math.inf, math.inf)
        if goal.goal == "fewest_pages":
            self.between(value - sum(map(self.pages, self.forms)), 0, None)
        elif goal.goal in ("maximize", "minimize"):
            reached = sum(
                self.total(f, amounts) for f in self.forms for amounts in self.amounts(goal)
            )
            self.between(value - sign * reached, 0, None)
        else:
            for form in self.forms:
                targets = goal.targets(form) if goal.goal == "match" else [0] * len(goal.theta)
                for amounts, target in zip(self.amounts(goal), targets, strict=True):
                    self.between(value + self.total(form, amounts), target, None)
                    if goal.goal == "match":
                        self.between(value - self.total(form, amounts), -target, None)
        self.highs.minimize(value)
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        assert self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return sign * self.highs.val(value)
