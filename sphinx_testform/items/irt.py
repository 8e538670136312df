"""Item information and expected score under the logistic IRT models."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sphinx_testform.items.item import Parameters

Array = NDArray[np.float64]
Curve = Literal["information", "score"]


def curves(
    curve: Curve, items: Sequence[Parameters], theta: Sequence[float], scale: float
) -> Array:
    """One row for each item and one column for each theta. `scale` is the constant D."""
    points = np.asarray(theta, dtype=float)
    result = np.zeros((len(items), len(points)))
    wanted = 0 if curve == "information" else 1
    dichotomous = [row for row, item in enumerate(items) if not item.steps]
    if dichotomous:
        result[dichotomous] = _logistic([items[row] for row in dichotomous], points, scale)[wanted]
    for row, item in enumerate(items):
        if item.steps:
            model = _graded if item.model == "GR" else _partial_credit
            result[row] = model(scale * item.a, np.array(item.steps), points)[wanted]
    return result


def _sigmoid(logit: Array) -> Array:
    return np.exp(-np.logaddexp(0.0, -logit))


def _ratio(numerator: Array, denominator: Array) -> Array:
    """Far in a tail both underflow to zero, and so does their true ratio."""
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator > 0)


def _logistic(items: Sequence[Parameters], theta: Array, scale: float) -> tuple[Array, Array]:
    a, b, c, d = np.array([(item.a, item.b, item.c, item.d) for item in items]).T[:, :, None]
    logit = scale * a * (theta - b)
    rising, falling = _sigmoid(logit), _sigmoid(-logit)
    right, wrong = c + (d - c) * rising, 1 - d + (d - c) * falling
    slope = scale * a * (d - c) * rising * falling
    return _ratio(slope**2, right * wrong), right


def _partial_credit(slope: float, steps: Array, theta: Array) -> tuple[Array, Array]:
    scores = np.arange(len(steps) + 1)[:, None]
    logits = slope * (scores * theta - np.concatenate([[0.0], np.cumsum(steps)])[:, None])
    chances = np.exp(logits - np.logaddexp.reduce(logits, axis=0))
    mean = (scores * chances).sum(axis=0)
    return slope**2 * ((scores - mean) ** 2 * chances).sum(axis=0), mean


def _graded(slope: float, thresholds: Array, theta: Array) -> tuple[Array, Array]:
    above = _sigmoid(slope * (theta - thresholds[:, None]))
    at_least = np.vstack([np.ones_like(theta), above, np.zeros_like(theta)])
    chances = -np.diff(at_least, axis=0)
    slopes = -np.diff(slope * at_least * (1 - at_least), axis=0)
    return _ratio(slopes**2, chances).sum(axis=0), above.sum(axis=0)
