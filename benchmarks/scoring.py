"""The benchmark of `testform score`, on simulated candidates."""

import csv
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks import marking_schemes, simulation
from benchmarks.bench import TESTFORM, Bench, Row, timed

CANDIDATES = 100_000
LENGTH = 50
TARGET_UNITS = 20
REPEATS = 3
INDEX = "Exam\n====\n\n.. testform:: exam\n   :bank: {bank}\n   :spec: spec.yaml\n"


def scoring(bench: Bench) -> Iterator[Row]:
    yield from _score_choices(bench)
    yield _score_schemes(bench)


def _score_choices(bench: Bench) -> Iterator[Row]:
    site = bench.folder / "scoring"
    site.mkdir()
    simulation.write_bank(site / "bank.csv", 300, seed=1)
    spec = {
        "delivery": "computer",
        "length": LENGTH,
        "irt_scale": simulation.SCALE,
        "versions": {"count": 4},
        "scale": {"slope": 100, "intercept": 500},
    }
    sittings = list(_sittings(_lock(site, "bank.csv", spec)))
    tables = {
        "one string each": (["responses"], lambda labels: ["".join(labels)]),
        "a column for each question": (range(1, LENGTH + 1), list),
    }
    for layout, (headers, cells) in tables.items():
        rows = ([n, form, *cells(labels)] for n, (form, labels, _) in enumerate(sittings))
        table = [["candidate", "form", *headers], *rows]
        yield _time_scoring(bench, site, layout, table, [right for _, _, right in sittings])


def _score_schemes(bench: Bench) -> Row:
    site = bench.folder / "schemes"
    site.mkdir()
    (site / "bank.json").write_text(json.dumps(marking_schemes.make_bank()))
    lock = _lock(site, "bank.json", marking_schemes.make_spec())
    table, totals = marking_schemes.simulate(lock, CANDIDATES)
    return _time_scoring(bench, site, "with typed answers and marking schemes", table, totals)


def _time_scoring(
    bench: Bench, site: Path, layout: str, table: list[list[Any]], totals: Sequence[float]
) -> Row:
    path = site / "responses.csv"
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows(table)
    command = (*TESTFORM, "score", site, "exam", path, "--to", site / "results")
    runs = [timed(*command) for _ in range(REPEATS)]
    with (site / "results" / "scores.csv").open() as stream:
        points = [float(row["points"]) for row in csv.DictReader(stream)]
    if points != totals:
        raise SystemExit("testform score gave other points than were simulated")
    units = median(run.seconds for run in runs) / bench.unit
    return Row(
        f"Scoring {CANDIDATES:,} candidates on {LENGTH} items in 4 versions, {layout}",
        f"under {TARGET_UNITS} U",
        f"{units:.1f} U, {runs[0].megabytes:.0f} MB",
        units < TARGET_UNITS,
    )


def _lock(site: Path, bank: str, spec: dict[str, Any]) -> Path:
    """Make a project around a bank, and return the path of its lock."""
    (site / "spec.yaml").write_text(json.dumps(spec))
    (site / "conf.py").write_text("extensions = ['sphinx_testform']\n")
    (site / "index.rst").write_text(INDEX.format(bank=bank))
    timed(*TESTFORM, "update", site)
    return site / "forms" / "exam.lock.json"


def _sittings(lock: Path) -> Iterator[tuple[str, list[str], int]]:
    """Each candidate's form, the labels that they mark, and how many of those are right."""
    chance = np.random.default_rng(1)
    forms = json.loads(lock.read_bytes())["forms"]
    for name, form in forms.items():
        keys = np.array([item["key"] for item in form["items"]])
        shape = CANDIDATES // len(forms), LENGTH
        knows = chance.logistic(size=shape) < chance.normal(size=(shape[0], 1))
        labels = np.where(knows, keys, chance.choice(list("ABCD.*"), shape))
        for marked, right in zip(labels.tolist(), (labels == keys).sum(axis=1), strict=True):
            yield name, marked, int(right)
