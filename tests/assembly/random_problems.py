"""Seeded tiny problems over every rule kind and goal."""

import random
from dataclasses import replace
from itertools import accumulate

from sphinx_testform.forms import Form, Placement, Spot
from sphinx_testform.problem import Heights
from tests.builders import make_problem

CONDITIONS = ['topic == "x"', 'topic != "z"', 'key == "A"', "level >= 2", "level == 1", "b < 0"]
STIMULUS_CONDITIONS = ['genre == "poem"', "words >= 2"]


class Maker:
    def __init__(self, seed):
        draw = self.draw = random.Random(seed)
        self.extra = random.Random(f"extra {seed}")
        self.forms = ["A", "B", "C"][: draw.choice([1, 1, 1, 1, 2, 2, 3])]
        self.length = draw.choice({1: [3, 3, 4, 4, 4], 2: [2, 2, 3], 3: [2]}[len(self.forms)])
        self.size = draw.randint(self.length + 1, {1: 6, 2: 5, 3: 4}[len(self.forms)])
        self.paper = draw.random() < 0.6
        self.sets = draw.random() < 0.4

    def maybe(self, chance, **fields):
        return fields if self.draw.random() < chance else {}

    def rows(self):
        draw = self.draw
        return [
            {
                "id": f"i{number}",
                "topic": draw.choice(["x", "x", "y", "y", "z", None]),
                "key": draw.choice("AAB"),
                "level": draw.randint(1, 3),
                "seconds": draw.choice([10, 20, 25.5, 40]),
                "a": round(draw.uniform(0.6, 1.8), 2),
                "b": round(draw.uniform(-1.5, 1.5), 2),
                "lines": draw.randint(2, 8),
                "stimulus": draw.choice(["s", "s", "t", "t", None]) if self.sets else None,
                **self.maybe(0.06, enemies=[f"i{draw.randrange(self.size)}"]),
            }
            for number in range(self.size)
        ]

    def bounds(self, most):
        low = self.draw.randint(0, most - 1)
        high = self.draw.randint(max(low, 1), most)
        return self.draw.choice([{"min": max(low, 1)}, {"max": high}, {"min": low, "max": high}])

    def scope(self, where=0.5, unit=False, positions=True):
        draw = self.draw
        fields = self.maybe(where, where=draw.choice(CONDITIONS))
        if unit and self.sets and draw.random() < 0.4:
            condition = self.maybe(where, where=draw.choice(STIMULUS_CONDITIONS))
            fields = {"unit": "stimulus", **condition}
        if positions and draw.random() < 0.3:
            fields["positions"] = draw.sample(
                range(1, self.length + 1), draw.randint(1, self.length)
            )
        return fields

    def rule(self, kind):
        draw = self.draw
        match kind:
            case "count":
                each = [None, None, "topic", "key"] + ["page"] * 3 * self.paper
                each = draw.choice(each + ["stimulus"] * 3 * self.sets)
                scope = self.scope(unit=each is None)
                if each == "stimulus":
                    scope |= self.maybe(0.3, where=draw.choice(STIMULUS_CONDITIONS))
                if self.sets and draw.random() < 0.1:
                    each, scope = "genre", {"unit": "stimulus"}
                return {"each": each, **scope, **self.bounds(2 if each else 3)}
            case "sum" | "mean":
                scope = self.scope(unit=True)
                of, middle = ("words", 2) if "unit" in scope else ("seconds", 24)
                middle *= draw.uniform(0.7, 1.3) * (2 if kind == "sum" else 1)
                return {"of": of, draw.choice(["min", "max"]): round(middle, 1), **scope}
            case "require":
                scope = self.scope(unit=True)
                return {
                    "that": draw.choice(STIMULUS_CONDITIONS if "unit" in scope else CONDITIONS),
                    **scope,
                }
            case "include" | "exclude" | "enemies" | "friends":
                scope = self.scope(1, unit=True, positions=kind != "friends")
                if "unit" not in scope and draw.random() < 0.7:
                    ids = draw.sample(range(self.size), draw.randint(1, 2))
                    scope["where"] = f"id in {[f'i{number}' for number in ids]}"
                return scope
            case "information" | "score":
                middle = round(self.length * draw.uniform(0.2, 0.5), 2)
                band = draw.choice([{"target": middle, "tolerance": 0.5}, {"min": middle / 2}])
                return {"theta": draw.choice([[0], [-1, 1]]), **band, **self.scope(0.15)}
            case "run":
                of = draw.choice(["key", "topic", "level"])
                return {"of": of, "max": draw.choice([1, 1, 2]), **self.scope(0.2)}
            case "order":
                scope = self.scope(0.25, unit=True)
                by = draw.choice(["level", "-level", "b", ["key", "-seconds"]])
                return {"by": "words" if "unit" in scope else by, **scope}
            case "apart":
                page = self.maybe(0.5 * self.paper, page=True)
                distance = self.maybe(0.3 if page else 1, distance=draw.randint(2, 3))
                return page | distance | self.scope(1)
            case "together":
                where = self.maybe(0.3, where=draw.choice(STIMULUS_CONDITIONS))
                return {"within": draw.choice(["page", "spread"]), **where}
            case "usage":
                return self.bounds(2) | self.scope(0.4, unit=True, positions=False)
            case "overlap":
                return self.bounds(2) | self.scope(0.3, positions=False)
            case "anchors":
                same = draw.random() < 0.6
                return {"count": 1, "same_position": same, **self.scope(0.3, positions=False)}

    def rules(self):
        draw = self.draw
        kinds = ["count"] * 4 + ["run", "order", "apart"] * 3 + ["sum", "mean", "require"]
        kinds += ["include", "exclude", "enemies", "friends", "information", "score"]
        kinds += ["together"] * 6 * (self.paper and self.sets)
        chosen = draw.choices(kinds, k=draw.randint(1, 4 if len(self.forms) == 1 else 2))
        if len(self.forms) > 1:
            chosen += draw.choices(
                ["usage", "overlap", "anchors"], k=draw.choice([0, 1, 1, 1, 2, 2])
            )
        return [
            {"rule": kind, **self.rule(kind), **self.some_forms()}
            | self.maybe(0.3 * (kind != "anchors"), weight=draw.choice([1, 2, 0.5]))
            for kind in chosen
        ]

    def some_forms(self):
        some = self.draw.sample(self.forms, max(1, len(self.forms) - 1))
        return self.maybe(0.2 * (len(self.forms) > 1), forms=some)

    def goal(self, kind):
        draw = self.draw
        match kind:
            case "match":
                targets = {form: [draw.uniform(0.3, 0.5) * self.length] for form in self.forms}
                return {
                    "of": draw.choice(["information", "score"]),
                    "theta": [-1, 1],
                    "target": draw.choice([targets, targets["A"]]),
                    "good_enough": draw.choice([0, 0.05, 0.8]),
                }
            case "maximize" | "minimize" | "maximin":
                curve = {"theta": [-1, 1], "weights": [1, 2]}
                of = draw.choice([curve, {"of": "seconds"}, {"of": "level"}])
                return of | self.scope(0.2, positions=False) | self.some_forms()
            case "ideal_order":
                return {"by": draw.choice(["level", "-b"]), **self.some_forms()}
        return {}

    def problem(self):
        draw = self.draw
        kinds = ["match", "maximize", "minimize", "maximin", "ideal_order", "soft_rules"]
        kinds = draw.choices(kinds + ["fewest_pages"] * 5 * self.paper, k=draw.randint(0, 2))
        lengths = {form: self.length - (form == "B") for form in self.forms}
        stimuli = [
            {"id": id_, "genre": draw.choice(["poem", "tale"]), "words": draw.randint(1, 3)}
            for id_ in "st" * self.sets
        ]
        problem = make_problem(
            self.rows(),
            stimuli,
            length=lengths if draw.random() < 0.2 else self.length,
            forms=self.forms,
            booklet={"two_sided": self.extra.random() < 0.3},
            unscored="level == 3" if self.extra.random() < 0.1 else None,
            irt_scale=1.7,
            rules=[rule for rule in self.rules() if self._fits(rule)],
            objectives=[{"goal": kind, **self.goal(kind)} for kind in dict.fromkeys(kinds)],
            **self.maybe(self.paper, page={"lines": 10, "columns": draw.choice([1, 1, 2])}),
        )
        if self.paper:
            pieces = {id_: draw.choice([(), (3,), (6,), (7, 5)]) for id_ in problem.bank.sets}
            problem = replace(problem, heights=Heights(10, problem.heights.items, pieces))
        if self.paper and self.extra.random() < 0.25:
            heights = replace(problem.heights, continued={"i1": self.extra.choice([(9,), (10, 3)])})
            problem = replace(problem, heights=heights)
        return replace(problem, left_out=self.maybe(0.15, i0="withdrawn"))

    def _fits(self, rule):
        return rule.get("forms") != ["B"] or max(rule.get("positions", [0])) < self.length


def random_problem(seed):
    return Maker(seed).problem()


def random_lock(problem, seed):
    """Forms as they might have been before the bank, the spec or the layout changed."""
    draw = random.Random(seed)
    forms = {}
    for name in draw.choice([problem.spec.forms] * 5 + [("A", "Z")]):
        length = problem.spec.length_of("A" if name == "Z" else name)
        length += draw.choice([0, 0, 0, 0, 0, -1, 1]) * (length > 1)
        ids = draw.sample([*problem.bank.items, *["gone"] * (draw.random() < 0.3)], length)
        if draw.random() < 0.8:
            ids.sort(key=lambda id_: getattr(problem.bank.items.get(id_), "stimulus", "") or "")
        pages = accumulate(draw.choices([0, 1], k=length - 1), initial=1)
        paged = problem.spec.on_paper != (draw.random() < 0.1)
        spots = [Spot(page) if paged else None for page in pages]
        forms[name] = Form(name, tuple(map(Placement, ids, spots)))
    return forms
