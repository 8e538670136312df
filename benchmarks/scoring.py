"""The benchmark of `testform score`, on simulated candidates."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks import simulation
from benchmarks.bench import TESTFORM, Bench, Row, timed

CANDIDATES = 100_000
LENGTH = 50
TARGET_UNITS = 20
REPEATS = 3
INDEX = "Exam\n====\n\n.. testform:: exam\n   :bank: bank.csv\n   :spec: spec.yaml\n"


def scoring(bench: Bench) -> Iterator[Row]:
    site = _site(bench.folder / "scoring")
    sittings = list(_sittings(site))
    tables = {
        "one string each": (["responses"], lambda labels: ["".join(labels)]),
        "a column for each question": (range(1, LENGTH + 1), list),
    }
    for layout, (headers, cells) in tables.items():
        path = site / "responses.csv"
        with path.open("w", newline="") as stream:
            rows = ([n, form, *cells(labels)] for n, (form, labels, _) in enumerate(sittings))
            csv.writer(stream).writerows([["candidate", "form", *headers], *rows])
        command = (*TESTFORM, "score", site, "exam", path, "--to", site / "results")
        runs = [timed(*command) for _ in range(REPEATS)]
        with (site / "results" / "scores.csv").open() as stream:
            points = [float(row["points"]) for row in csv.DictReader(stream)]
        if points != [right for _, _, right in sittings]:
            raise SystemExit("testform score gave other points than were simulated")
        units = median(run.seconds for run in runs) / bench.unit
        yield Row(
            f"Scoring {CANDIDATES:,} candidates on {LENGTH} items in 4 versions, {layout}",
            f"under {TARGET_UNITS} U",
            f"{units:.1f} U, {runs[0].megabytes:.0f} MB",
            units < TARGET_UNITS,
        )


def _site(folder: Path) -> Path:
    folder.mkdir()
    simulation.write_bank(folder / "bank.csv", 300, seed=1)
    spec = {
        "delivery": "computer",
        "length": LENGTH,
        "irt_scale": simulation.SCALE,
        "versions": {"count": 4},
        "scale": {"slope": 100, "intercept": 500},
    }
    (folder / "spec.yaml").write_text(json.dumps(spec))
    (folder / "conf.py").write_text("extensions = ['sphinx_testform']\n")
    (folder / "index.rst").write_text(INDEX)
    timed(*TESTFORM, "update", folder)
    return folder


def _sittings(site: Path) -> Iterator[tuple[str, list[str], int]]:
    """Each candidate's form, the labels that they mark, and how many of those are right."""
    chance = np.random.default_rng(1)
    forms = json.loads((site / "forms" / "exam.lock.json").read_bytes())["forms"]
    for name, form in forms.items():
        keys = np.array([item["key"] for item in form["items"]])
        shape = CANDIDATES // len(forms), LENGTH
        knows = chance.logistic(size=shape) < chance.normal(size=(shape[0], 1))
        labels = np.where(knows, keys, chance.choice(list("ABCD.*"), shape))
        for marked, right in zip(labels.tolist(), (labels == keys).sum(axis=1), strict=True):
            yield name, marked, int(right)
