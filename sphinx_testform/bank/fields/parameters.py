"""Reads and checks an item's IRT parameters."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.messages import in_spec, quoted
from sphinx_testform.items.item import IrtModel, Parameters

_NEEDS: dict[IrtModel, str] = {
    "1PL": "b",
    "2PL": "ab",
    "3PL": "abc",
    "4PL": "abcd",
    "PC": "",
    "GPC": "a",
    "GR": "a",
}
_BY_FILLED = {needs: model for model, needs in _NEEDS.items() if "b" in needs}
_SPELLINGS: dict[str, IrtModel] = {
    **{model + suffix: model for model in _NEEDS for suffix in ("", "M")},
    "RASCH": "1PL",
    "GRADED": "GR",
}
# A fixed value that a calibration program prints for a model that has no such parameter.
_FIXED = {"c": 0.0, "d": 1.0}

STEEPEST = 10.0
FARTHEST = 10.0
MOST_GUESSING = 0.6


@lru_cache(maxsize=256)
def model_named(text: str) -> IrtModel | None:
    return _SPELLINGS.get(re.sub(r"[\s_-]", "", text).upper())


def read_parameters(cells: Mapping[str, Any], step_columns: Sequence[str]) -> Parameters | None:
    """The parameters in an item's cells, or None if it has none, or one is not a number."""
    given = {name: cells[name] for name in "abcd" if name in cells}
    steps = {name: cells[name] for name in step_columns if name in cells} if step_columns else {}
    stated = _stated_model(cells["model"]) if "model" in cells else None
    if not (given or steps) or str in map(type, (given | steps).values()):
        return None
    model = None if steps else _BY_FILLED.get("".join(given))
    if model is None or stated not in (None, model):
        model = stated or _inferred_model("".join(given), bool(steps))
        _check_columns(model, given, steps)
    parameters = Parameters(model, steps=tuple(steps.values()), **given)
    if not 0 <= parameters.c < parameters.d <= 1:
        raise Diagnostic(
            f"c is {parameters.c:g} and d is {parameters.d:g}, but they are chances, with "
            "0 <= c < d <= 1. Check that the columns are in order and not in percent."
        )
    if model == "GR" and any(low >= high for low, high in pairwise(parameters.steps)):
        thresholds = ", ".join(f"{b:g}" for b in parameters.steps)
        raise Diagnostic(
            f"the thresholds of a GR item must rise, but are {thresholds}. "
            "Check that they are not intercepts, or the steps of a GPC item."
        )
    return parameters


def implausible(parameters: Parameters) -> Iterator[tuple[str, str, float]]:
    """What is doubtful, in which column, with what value."""
    if not 0 < parameters.a <= STEEPEST:
        yield f"a is not above 0 and at most {STEEPEST:g}", "a", parameters.a
    for step, b in enumerate((parameters.b, *parameters.steps)):
        if abs(b) > FARTHEST:
            yield f"b is not from -{FARTHEST:g} to {FARTHEST:g}", f"b{step or ''}", b
    if parameters.c > MOST_GUESSING:
        yield f"c is over {MOST_GUESSING:g}", "c", parameters.c


def _stated_model(text: str) -> IrtModel:
    if model := model_named(text):
        return model
    raise Diagnostic(
        f"the model {quoted(text)} is not one of {', '.join(_NEEDS)}. Correct it or, if the column "
        f"means something else, rename it with {in_spec('columns: {model: other_name}')}."
    )


def _inferred_model(filled: str, has_steps: bool) -> IrtModel:
    if has_steps and "a" in filled:
        raise Diagnostic(
            'with a and b1 it could be a GPC or a GR item. Say which in a "model" column.'
        )
    if has_steps:
        return "PC"
    lacking = [name for name in "abcd" if name not in filled and name < max(filled[-1], "c")]
    hint = " If d is an intercept, give b = -d / a instead." if filled in ("ad", "acd") else ""
    raise Diagnostic(
        f"it has {' and '.join(filled)} but no {' or '.join(lacking)}. "
        f"Fill in what is missing, or empty all its parameters.{hint}"
    )


def _check_columns(model: IrtModel, given: Mapping[str, float], steps: Mapping[str, float]) -> None:
    needed = [*_NEEDS[model]]
    if "b" not in needed:
        needed += [f"b{step}" for step in range(1, max(len(steps), 1) + 1)]
    filled = {**given, **steps}
    if lacking := [name for name in needed if name not in filled]:
        raise Diagnostic(
            f"a {model} item needs {' and '.join(lacking)}. "
            "Fill in what is missing, or empty all its parameters."
        )
    # 1PL and PC items may share a slope other than 1.
    extra = [
        name for name in filled if name not in ("a", *needed) and filled[name] != _FIXED.get(name)
    ]
    if extra:
        raise Diagnostic(
            f"a {model} item has no {' or '.join(extra)}. Empty that cell, or change the model."
        )
