"""Simulated banks, and the specs of Diao and van der Linden's (2013) study."""

import csv
import math
import random
from pathlib import Path
from statistics import NormalDist
from typing import Any

# The fewest items of each category on a form of 25. It may have two more.
CATEGORIES = {"NNR": 4, "CNE": 3, "OC": 1, "M": 2, "GSS": 3, "DASP": 2, "PFA": 1, "PSR": 1}
SCALE = 1.7
THETA = [-2, -1, 0, 1, 2]
TARGET_OF_25 = [1.9, 5.2, 7.9, 6.7, 3.1]
_ABILITIES = [NormalDist().inv_cdf((step + 0.5) / 21) for step in range(21)]


def write_bank(path: Path, size: int, seed: int) -> None:
    """Categories and keys are dealt in proportion, as item writers are commissioned."""
    chance = random.Random(f"{size} {seed}")

    def dealt(deck: list[str]) -> list[str]:
        return chance.sample([deck[index * len(deck) // size] for index in range(size)], size)

    categories = dealt([name for name, least in CATEGORIES.items() for _ in range(least + 1)])
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["id", "a", "b", "c", "category", "key", "p_value", "lines"])
        for index, (category, key) in enumerate(zip(categories, dealt(list("ABCD")), strict=True)):
            a = chance.lognormvariate(-0.12, 0.28)
            b = chance.gauss(-0.1, 0.95)
            c = chance.betavariate(7, 32)
            right = [c + (1 - c) / (1 + math.exp(SCALE * a * (b - theta))) for theta in _ABILITIES]
            has_figure = chance.random() < 0.4
            lines = 7 + round(chance.expovariate(1 / 3)) + has_figure * chance.randint(6, 14)
            numbers = (f"{number:.4f}" for number in (a, b, c))
            p_value = f"{sum(right) / len(right):.3f}"
            writer.writerow([f"S{index:05}", *numbers, category, key, p_value, min(lines, 36)])


def target(length: int) -> list[float]:
    return [round(point * length / 25, 2) for point in TARGET_OF_25]


def paper_spec(length: int) -> dict[str, Any]:
    band = {"rule": "information", "theta": THETA, "target": target(length)}
    return {
        "length": length,
        "irt_scale": SCALE,
        "page": {"lines": 50},
        "rules": [*_content_rules(length), band | {"tolerance": length / 100}],
        "objectives": [{"goal": "fewest_pages"}],
    }


def computer_spec(length: int, good_enough: float = 0.05) -> dict[str, Any]:
    match = {"goal": "match", "theta": THETA, "target": target(length), "good_enough": good_enough}
    return {
        "delivery": "computer",
        "length": length,
        "irt_scale": SCALE,
        "rules": _content_rules(length),
        "objectives": [match],
    }


def _content_rules(length: int) -> list[dict[str, Any]]:
    times = length // 25
    return [
        *(
            {"rule": "count", "where": f'category == "{name}"', "min": low, "max": low + 2 * times}
            for name, low in ((name, least * times) for name, least in CATEGORIES.items())
        ),
        {"rule": "count", "each": "key", "min": 5 * times},
        {"rule": "run", "of": "category", "max": 2},
        {"rule": "run", "of": "key", "max": 2},
        {"rule": "require", "that": "0.2 <= p_value <= 0.95"},
        {"rule": "require", "that": "p_value >= 0.6", "positions": "1-10"},
    ]


def sectioned_spec(length: int) -> dict[str, Any]:
    """The paper's scenario cut into three sections, for each of which any item qualifies."""
    sizes = [(length + extra) // 3 for extra in (2, 1, 0)]
    sections = [
        {"name": n, "length": size, "lines": 3}
        for n, size in zip(("I", "II", "III"), sizes, strict=True)
    ]
    return paper_spec(length) | {"sections": sections}
