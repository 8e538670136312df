"""Simulated problems of the kinds that other assembly packages publish as their examples."""

import csv
import math
import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import simulation
from benchmarks.simulation import SCALE, THETA, paper_spec
from sphinx_testform import load_bank
from sphinx_testform.items import irt

Fields = dict[str, Any]


class HardProblem(NamedTuple):
    name: str
    bank: Path
    spec: Fields


def write_bank(path: Path, size: int, seed: int, set_size: int = 0) -> list[dict[str, Any]]:
    """A simulated bank with times, points, formats and, if asked, item sets."""
    simulation.write_bank(path, size, seed)
    chance = random.Random(f"hard {size} {seed}")
    with path.open(newline="") as stream:
        rows: list[dict[str, Any]] = list(csv.DictReader(stream))
    for number, row in enumerate(rows):
        row["seconds"] = round(chance.lognormvariate(3.8, 0.35), 2)
        row["minutes"] = chance.choice([1, 1, 1.5, 1.5, 2, 2, 2.5, 3])
        row["points"] = chance.choice([1, 1, 1, 2, 3])
        row["format"] = chance.choice(["choice", "choice", "open", "grid"])
        row["new"] = int(number % 10 == 0)
        if set_size:
            row["stimulus"] = f"P{number // set_size:03}"
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return rows


def _count(**fields: Any) -> Fields:
    return {"rule": "count", **fields}


def _shares(rows: list[dict[str, Any]], parts: float, slack: int = 0) -> Iterator[Fields]:
    """Each form has its share of every category and format."""
    for column in ("category", "format"):
        for value, total in sorted(Counter(row[column] for row in rows).items()):
            low, high = math.floor(total / parts) - slack, math.ceil(total / parts) + slack
            yield _count(where=f'{column} == "{value}"', min=max(low, 0), max=high)


def _information(bank: Path, theta: list[float], parts: float) -> list[float]:
    parameters = [item.parameters for item in load_bank(bank).items.values()]
    total = irt.evaluate_curves("information", parameters, theta, SCALE).sum(axis=0)
    return (total / parts).round(3).tolist()


def _spec(length: Any, forms: Any, rules: list[Fields], *goals: Fields) -> Fields:
    fields = {"delivery": "computer", "irt_scale": SCALE, "length": length, "forms": forms}
    return {**fields, "rules": rules, "objectives": list(goals)}


def problems(folder: Path, seed: int) -> Iterator[HardProblem]:
    def bank(size: int, set_size: int = 0) -> tuple[Path, list[dict[str, Any]]]:
        path = folder / f"hard-{size}-{set_size}-{seed}.csv"
        return path, write_bank(path, size, seed, set_size)

    yield from _large_bank(*bank(1000))
    yield from _sharing(*bank(360))
    yield from _item_sets(bank(320, 8)[0], bank(600, 10)[0])
    yield from _whole_bank(*bank(100))
    design = [{"rule": "usage", "min": 6, "max": 6}, {"rule": "overlap", "max": 1}]
    yield HardProblem("booklets", bank(13)[0], _spec(3, 26, design))
    yield HardProblem("ten-booklets", bank(2000)[0], paper_spec(25) | {"forms": 10})
    ordered = paper_spec(50)
    ordered["rules"] = [each for each in ordered["rules"] if each.get("of") != "category"]
    ordered["rules"] = [each for each in ordered["rules"] if "positions" not in each]
    ordered["rules"].append({"rule": "order", "by": "format"})
    yield HardProblem("sorted-booklet", bank(300)[0], ordered)


def _large_bank(bank: Path, rows: list[dict[str, Any]]) -> Iterator[HardProblem]:
    middle, once = [-1.0, 0.0, 1.0], {"rule": "usage", "min": 1, "max": 1}
    match = {"goal": "match", "theta": THETA, "target": _information(bank, THETA, 5)}
    yield HardProblem("pool-split", bank, _spec(200, 5, [once, *_shares(rows, 5)], match))

    target, content = _information(bank, middle, 1000 / 30), list(_shares(rows, 1000 / 30))
    rules = [
        *(each | {"where": f"new == 0 and {each['where']}"} for each in content),
        {"rule": "anchors", "count": 30, "where": "new == 0", "same_position": True},
        {"rule": "require", "that": "new == 1", "positions": [7, 14, 21, 28, 33]},
        once | {"where": "new == 1"},
        {"rule": "run", "of": "key", "max": 3},
    ]
    match = {"goal": "match", "where": "new == 0", "theta": middle, "target": target}
    yield HardProblem("field-test", bank, _spec(35, 20, rules, match))

    rules = [
        {"rule": "sum", "of": "points", "min": 40, "max": 40},
        {"rule": "sum", "of": "points", "each": "format", "min": 8, "max": 20},
        {"rule": "sum", "of": "seconds", "max": 1300},
    ]
    most = {"goal": "maximin", "theta": middle}
    yield HardProblem("points", bank, _spec({"min": 20, "max": 40}, 1, rules, most))

    rules = [
        *content,
        {"rule": "usage", "max": 200},
        {"rule": "overlap", "max": 12},
        {"rule": "information", "theta": middle, "target": target, "tolerance": 0.4},
    ]
    yield HardProblem("thousand-forms", bank, _spec(30, 1000, rules))


def _sharing(bank: Path, rows: list[dict[str, Any]]) -> Iterator[HardProblem]:
    levels = {name: [f"{name}{n}" for n in range(1, 9)] for name in "LMH"}
    rules = [
        {"rule": "usage", "max": 7},
        {"rule": "overlap", "max": 14},
        {"rule": "mean", "of": "p_value", "min": 0.55, "max": 0.62},
    ]
    goals = [
        {"goal": "match", "theta": theta, "target": 13, "forms": forms}
        for theta, forms in zip((-0.6, 0.3, 0.6), levels.values(), strict=True)
    ]
    forms = [name for own in levels.values() for name in own]
    yield HardProblem("three-goals", bank, _spec(38, forms, rules, *goals))

    rules = [
        *_shares(rows, 9, slack=1),
        {"rule": "sum", "of": "seconds", "min": 1800, "max": 2000},
        *({"rule": "anchors", "count": 20, "forms": [f"{p}E", f"{p}H"]} for p in "AB"),
    ]
    terms = [
        {"theta": [-1.6, -0.8, 0], "forms": ["AE", "BE"]},
        {"theta": [0, 0.8, 1.6], "forms": ["AH", "BH"]},
    ]
    spec = _spec(40, ["AE", "AH", "BE", "BH"], rules, {"goal": "maximin", "terms": terms})
    yield HardProblem("two-panels", bank, spec)


def _item_sets(small: Path, large: Path) -> Iterator[HardProblem]:
    rules = [_count(unit="stimulus", min=6, max=6), _count(each="stimulus", min=4, max=6)]
    rules += [
        _count(each="category", min=2, max=6),
        {"rule": "usage", "unit": "stimulus", "max": 1},
    ]
    for half in ("1-15", "16-30"):
        rules.append(_count(unit="stimulus", min=3, max=3, positions=half))
        rules.append({"rule": "mean", "of": "p_value", "min": 0.5, "max": 0.6, "positions": half})
    yield HardProblem(
        "halves", small, _spec(30, 2, rules, {"goal": "maximize", "theta": [-1, 0, 1]})
    )

    routes = [["1", "2E", "3E"], ["1", "2E", "3M"], ["1", "2H", "3M"], ["1", "2H", "3H"]]
    routes = [[f"S{name}" for name in route] for route in routes]
    rules = [
        {"rule": "sum", "of": "seconds", "min": 520, "max": 620, "sections": "each"},
        _count(each="stimulus", min=4, max=8),
        *(_count(each="format", min=8, max=18, sections=route) for route in routes),
    ]
    terms = [
        {"theta": [middle - 0.3, middle, middle + 0.3], "sections": route}
        for middle, route in zip((-1, -0.2, 0.2, 1), routes, strict=True)
    ]
    spec = _spec(72, 1, rules, {"goal": "maximin", "terms": terms})
    names = dict.fromkeys(name for route in routes for name in route)
    spec["sections"] = [{"name": name, "length": 12} for name in names]
    yield HardProblem("multistage", large, spec)


def _whole_bank(bank: Path, rows: list[dict[str, Any]]) -> Iterator[HardProblem]:
    once = {"rule": "usage", "min": 1, "max": 1}
    equal = {"goal": "match", "of": "seconds", "target": sum(row["seconds"] for row in rows) / 10}
    yield HardProblem("pilot", bank, _spec(10, 10, [once, *_shares(rows, 10)], equal))

    blocks = round(sum(row["minutes"] for row in rows) / 10.3)
    ten = {"goal": "match", "of": "minutes", "target": 10}
    rules = [once, *_shares(rows, blocks, slack=1)]
    yield HardProblem("timed-blocks", bank, _spec({"min": 2, "max": 80}, blocks, rules, ten))
