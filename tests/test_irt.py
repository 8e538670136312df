import csv
import random
from decimal import Decimal, localcontext
from math import exp, log

import numpy as np
import pytest

from sphinx_testform.bank.loader import read_bank
from sphinx_testform.items.irt import evaluate_curves
from sphinx_testform.items.item import Parameters

LN2, LN3 = log(2), log(3)
MODELS = [
    Parameters("1PL", b=0.5),
    Parameters("2PL", 1.4, -1),
    Parameters("3PL", 2, 0, 0.2),
    Parameters("4PL", 2, 0, 0.2, 0.9),
    Parameters("PC", steps=(1, -1, 0.5)),
    Parameters("GPC", 0.7, steps=(-1, 1)),
    Parameters("GR", 1.5, steps=(-1, 0, 2)),
]


@pytest.mark.parametrize(
    ("item", "theta", "score", "information"),
    [
        (Parameters("1PL", b=1), 1, 1 / 2, 1 / 4),
        (Parameters("2PL", 2, 0), LN3 / 2, 3 / 4, 4 * 3 / 16),
        # a² (Q / P) ((P - c) / (1 - c))²
        (Parameters("3PL", 2, 0, 0.2), 0, 0.6, 4 * (0.4 / 0.6) * 0.5**2),
        # a² (P - c)² (d - P)² / ((d - c)² P Q)
        (Parameters("4PL", 2, 0, 0.2, 0.9), 0, 0.55, 4 * 0.35**4 / (0.7**2 * 0.55 * 0.45)),
        # The scores 0, 1 and 2 have the chances 1/3 each, and then 1/7, 2/7 and 4/7.
        (Parameters("PC", steps=(0, 0)), 0, 1, 2 / 3),
        (Parameters("GPC", 2, steps=(0, 0)), LN2 / 2, 10 / 7, 4 * (18 / 7 - (10 / 7) ** 2)),
        # The chances are 1/4, 1/2 and 1/4, with the slopes -3a/16, 0 and 3a/16.
        (Parameters("GR", 2, steps=(-LN3 / 2, LN3 / 2)), 0, 1, 2 * (6 / 16) ** 2 * 4),
    ],
)
def test_closed_forms(item, theta, score, information):
    assert evaluate_curves("score", [item], [theta], 1.0).item() == pytest.approx(score)
    assert evaluate_curves("information", [item], [theta], 1.0).item() == pytest.approx(information)


@pytest.mark.parametrize("model", ["2PL", "GPC", "GR"])
def test_with_one_step_every_model_is_the_2pl_on_the_given_scale(model):
    item = Parameters(model, 1.2, 0.5) if model == "2PL" else Parameters(model, 1.2, steps=(0.5,))
    right = 1 / (1 + exp(-1.7 * 1.2 * (-1 - 0.5)))
    assert evaluate_curves("score", [item], [-1], 1.7).item() == pytest.approx(right)
    information = (1.7 * 1.2) ** 2 * right * (1 - right)
    assert evaluate_curves("information", [item], [-1], 1.7).item() == pytest.approx(information)


def chances(item, theta, scale):
    """The chance of each score, by the model's definition, in decimal arithmetic."""
    slope, steps = scale * Decimal(item.a), [Decimal(step) for step in item.steps]

    def logistic(place):
        return 1 / (1 + (slope * (place - theta)).exp())

    if not steps:
        right = Decimal(item.c) + (Decimal(item.d) - Decimal(item.c)) * logistic(Decimal(item.b))
        return [1 - right, right]
    if item.model == "GR":
        at_least = [1, *map(logistic, steps), 0]
        return [at_least[k] - at_least[k + 1] for k in range(len(steps) + 1)]
    odds = [(slope * sum(theta - step for step in steps[:k])).exp() for k in range(len(steps) + 1)]
    return [each / sum(odds) for each in odds]


def by_definition(item, theta, scale):
    """The mean score, and Fisher's information with the derivatives taken numerically."""
    with localcontext(prec=50):
        theta, scale, step = Decimal(theta), Decimal(scale), Decimal("1e-15")
        below, at, above = (chances(item, theta + shift, scale) for shift in (-step, 0, step))
        slopes = [(high - low) / (2 * step) for low, high in zip(below, above, strict=True)]
        information = sum(slope**2 / chance for slope, chance in zip(slopes, at, strict=True))
        return float(sum(k * chance for k, chance in enumerate(at))), float(information)


@pytest.mark.parametrize("scale", [1.0, 1.7])
def test_a_simulated_bank_of_every_model_against_the_definitions(tmp_path, scale):
    chance, theta, items = random.Random(1), [-3.5, -1, 0, 0.7, 3], []
    for model in ["1PL", "2PL", "3PL", "4PL", "PC", "GPC", "GR"] * 4:
        a = 1.0 if model in ("1PL", "PC") else chance.uniform(0.3, 2.5)
        if model.endswith("PL"):
            c, d = chance.uniform(0.05, 0.3), chance.uniform(0.85, 0.99)
            items.append(
                Parameters(model, a, chance.gauss(0, 1), *(c, d)[: max(int(model[0]) - 2, 0)])
            )
        else:
            steps = [chance.gauss(0, 1) for _ in range(chance.randint(2, 4))]
            items.append(
                Parameters(model, a, steps=tuple(sorted(steps) if model == "GR" else steps))
            )
    rows = [
        [
            f"I{n:02}",
            item.model,
            item.a,
            *(["", "", "", *item.steps] if item.steps else [item.b, item.c, item.d]),
        ]
        for n, item in enumerate(items)
    ]
    with (tmp_path / "bank.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([["id", "model", *"abcd", "b1", "b2", "b3", "b4"], *rows])
    read = [item.parameters for item in read_bank([tmp_path / "bank.csv"]).items.values()]
    expected = np.array([[by_definition(item, point, scale) for point in theta] for item in items])
    np.testing.assert_allclose(
        evaluate_curves("score", read, theta, scale), expected[..., 0], rtol=1e-9
    )
    np.testing.assert_allclose(
        evaluate_curves("information", read, theta, scale), expected[..., 1], rtol=1e-8
    )


def test_the_tails_are_finite():
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        information = evaluate_curves("information", MODELS, [-1000, 1000], 1.7)
        scores = evaluate_curves("score", MODELS, [-1000, 1000], 1.7)
    assert information == pytest.approx(np.zeros((7, 2)))
    assert pytest.approx(np.array([[0, 0, 0.2, 0.2, 0, 0, 0], [1, 1, 1, 0.9, 3, 2, 3]])) == scores.T


def test_no_items():
    assert evaluate_curves("score", [], [0, 1], 1.0).shape == (0, 2)


@pytest.mark.parametrize("case", ["science", "reading"])
@pytest.mark.parametrize("curve", ["information", "score"])
def test_equal_to_testdesign(shared, case, curve):
    folder, theta = shared / "cases" / case, [-2, -1, 0, 1, 2]
    items = read_bank([folder / "bank.csv"]).items
    with (folder / "expected-irt.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    expected = [[float(row[f"{curve}@{point}"]) for point in theta] for row in rows]
    found = evaluate_curves(curve, [items[row["id"]].parameters for row in rows], theta, 1.0)
    assert len(rows) == len(items)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6)
