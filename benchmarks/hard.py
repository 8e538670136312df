"""Hard problems, each beside a plain MIP on HiGHS that has the same time."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import hard_problems
from benchmarks.bench import Bench, Row, Run, timed
from sphinx_testform import load_spec

# In units. A thousand forms and more get three times as long.
TIME_LIMIT = 50


def simulated(bench: Bench) -> Iterator[Row]:
    _head(bench, "Simulated")
    for name, bank, fields in hard_problems.problems(bench.folder, bench.seeds[0]):
        _compare(bench, name, bank, bench.spec(fields))
    yield Row("Hard problems, simulated", "", "see below", None)


def published(bench: Bench) -> Iterator[Row]:
    """The first line of each spec is a comment that ends with its bank, from `banks/`."""
    if bench.hard is None:
        yield Row("Hard problems, published", "", "not run: needs `--hard`", None)
        return
    _head(bench, "Published")
    for spec in sorted(bench.hard.glob("*.yaml")):
        bank = spec.read_text(encoding="utf-8").partition("\n")[0].split()[-1]
        _compare(bench, spec.stem, bench.hard / "banks" / bank, spec)
    yield Row("Hard problems, published", "", "see below", None)


def _head(bench: Bench, title: str) -> None:
    bench.appendix += ["", f"| {title} | Ours | U | MB | Plain MIP | U |", "| --- " * 6 + "|"]


def _compare(bench: Bench, name: str, bank: Path, path: Path) -> None:
    spec = load_spec(path)
    limit = f"{TIME_LIMIT * bench.unit * (3 if len(spec.forms) >= 1000 else 1):.1f}"
    ours = bench.assemble(bank, path, "--time-limit", limit)
    if spec.on_paper:
        flags = ("--time-limit", limit, "--method", "reference", "--solver", "highs")
        is_small = len(spec.forms) == 1
        plain = _cells(bench, bench.assemble(bank, path, *flags)) if is_small else ["too large", ""]
    else:
        run = timed(sys.executable, "-m", "benchmarks.plain_mip", bank, path, limit)
        found = json.loads(run.output)
        seconds = f"{found['seconds'] / bench.unit:.0f}" if "seconds" in found else ""
        plain = [found.get("result") or _values(found["values"], found["is_optimal"]), seconds]
    cells = [f"`{name}`", *_cells(bench, ours), f"{ours.megabytes:.0f}", *plain]
    bench.appendix.append(f"| {' | '.join(cells)} |")
    print(bench.appendix[-1], file=sys.stderr, flush=True)


def _cells(bench: Bench, run: Run) -> list[str]:
    if not run.lock:
        return ["no form", ""]
    goals = run.lock.get("objectives", [])
    text = _values([each["value"] for each in goals], run.is_optimal)
    if not run.is_optimal and goals[-1].get("bound"):
        text += f", bound {goals[-1]['bound']:.5g}"
    return [text, f"{run.seconds / bench.unit:.0f}"]


def _values(values: list[float], is_optimal: bool) -> str:
    if not values:
        return "found"
    return "; ".join(f"{round(value, 3):.5g}" for value in values) + ", optimal" * is_optimal
