"""Simulated banks of a realistic size, and specs on them."""

import random

from tests.builders import make_problem

RULES = [
    {"rule": "count", "each": "topic", "min": 3},
    {"rule": "run", "of": "key", "max": 2},
    {"rule": "require", "that": "b < 0", "positions": "1-4"},
]


def rows(size, seed=1):
    draw = random.Random(seed)
    return [
        {
            "id": f"m{number:04}",
            "topic": draw.choice("uvwxy"),
            "key": draw.choice("ABCD"),
            "a": round(draw.lognormvariate(0, 0.3), 3),
            "b": round(draw.gauss(0, 1), 3),
            "lines": draw.choice([6, 7, 8, 9, 10, 11, 13, 16, 19, 24]),
        }
        for number in range(size)
    ]


def simulated(size=200, rules=(), **fields):
    fields = {"length": 20, "irt_scale": 1.7, "rules": [*RULES, *rules], **fields}
    return make_problem(rows(size), **fields)


def unprovable(**solver):
    """No search ends this: an exact match on five points, for two forms."""
    target = [2.1, 5.3, 7.7, 5.9, 2.3]
    goal = {"goal": "match", "theta": [-2, -1, 0, 1, 2], "target": target, "good_enough": 0}
    return simulated(300, forms=["A", "B"], objectives=[goal], solver=solver)
