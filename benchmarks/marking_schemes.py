"""A simulated exam with typed answers and every marking scheme, and the points that it earns."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

WRONG = -0.25
ESSAY_POINTS = 6
GAP_KEYS = ["red", "green", "blue"]
# Each section's items, by the letter that starts their ids.
_COUNTS = {"I": {"C": 34}, "II": {"N": 6, "S": 5, "G": 2}, "III": {"W": 3}}
_ITEMS: dict[str, dict[str, Any]] = {
    "C": {"options": ["one", "two", "three", "four"], "key": "A"},
    "N": {"response_type": "number", "key": "12.5"},
    "S": {"response_type": "short", "key": "osmosis"},
    "G": {
        "response_type": "gaps",
        "stem": "Name the three: ___, ___ and ___.",
        "answer_order": "any",
        "points": len(GAP_KEYS),
        "parts": [{"key": key} for key in GAP_KEYS],
    },
    "W": {"points": ESSAY_POINTS},
}
# So many different wrong answers can be typed for each question, and a few are common.
_WRONG_ANSWERS = 20_000
_ZIPF_EXPONENT = 1.3

_Array = NDArray[Any]


def make_bank() -> list[dict[str, Any]]:
    return [
        {"id": f"{kind}{number:02}", "stem": f"Question {kind}{number}?", "paper": section}
        | _ITEMS[kind]
        for section, counts in _COUNTS.items()
        for kind, count in counts.items()
        for number in range(count)
    ]


def make_spec() -> dict[str, Any]:
    sections: list[dict[str, Any]] = [
        {"name": name, "length": sum(counts.values()), "where": f'paper == "{name}"'}
        for name, counts in _COUNTS.items()
    ]
    sections[-1]["choose"] = 2
    return {
        "delivery": "computer",
        "sections": sections,
        "versions": {"count": 4, "shuffle_options": True},
        "bonus": 'id == "N00"',
        "marking": {"wrong": WRONG, "least_total": 0, "levels": {"Pass": "45%", "Merit": "70%"}},
    }


def simulate(lock: Path, candidates: int) -> tuple[list[list[Any]], list[float]]:
    """A table of responses with its header, and each candidate's total."""
    chance = np.random.default_rng(1)
    forms = json.loads(lock.read_bytes())["forms"]
    rows: list[list[Any]] = []
    totals: list[float] = []
    for name, form in forms.items():
        ability = chance.normal(size=candidates // len(forms))
        keys = {item["id"]: item.get("key", "") for item in form["items"]}
        headers, cells, points = zip(*_answer(keys, ability, chance), strict=True)
        totals += np.maximum(np.sum(points, axis=0), 0).tolist()
        rows += [[name, *row] for row in np.column_stack(cells).tolist()]
    numbered_rows = ([number, *row] for number, row in enumerate(rows))
    return [["candidate", "form", *headers], *numbered_rows], totals


def _answer(
    keys: dict[str, str], ability: _Array, chance: np.random.Generator
) -> Iterator[tuple[str, _Array, _Array]]:
    """Yield the header of each column, its cells, and the points that they earn."""
    count = len(ability)

    def answer(right: Any, wrong: _Array) -> tuple[_Array, _Array]:
        knows = chance.logistic(size=count) < 1.3 * ability + chance.normal(0.4, 0.6)
        return np.where(knows, right, wrong).astype(object), knows

    def misspell(*prefixes: str) -> _Array:
        endings = (chance.zipf(_ZIPF_EXPONENT, count) % _WRONG_ANSWERS).astype(str)
        return np.char.add(chance.choice(prefixes, count), endings)

    skipped_essay = chance.integers(3, size=count)
    for item_id, key in sorted(keys.items()):
        if item_id.startswith("C"):
            cells, _ = answer(key, chance.choice([*"ABCD" * 4, "."], count))
            yield item_id, cells, np.select([cells == key, cells == "."], [1, 0], WRONG)
        elif item_id.startswith("N"):
            spellings = chance.choice(["12.5", "25/2", "12.50"], count)
            yield item_id, *answer(spellings, misspell(*["", "0."] * 20, "about "))
        elif item_id.startswith("S"):
            yield item_id, *answer("Osmosis", misspell("diffusion", "Diffusion"))
        elif item_id.startswith("G"):
            start = chance.integers(len(GAP_KEYS), size=count)
            for gap, part in enumerate("abc"):
                right = np.array(GAP_KEYS)[(start + gap) % len(GAP_KEYS)]
                yield item_id + part, *answer(right, misspell("pink"))
        else:
            marks = chance.binomial(ESSAY_POINTS, 1 / (1 + np.exp(-ability)))
            is_chosen = skipped_essay != int(item_id[1:])
            yield item_id, np.where(is_chosen, marks.astype(str), ""), marks * is_chosen
