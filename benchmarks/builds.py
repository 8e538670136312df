"""Benchmarks of `sphinx-build`, on a bank of 2,000 items with maths."""

import csv
import json
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.bench import Bench, Row, Run, timed
from benchmarks.solving import interrupt, interruption_row
from sphinx_testform.common.diagnostics import Diagnostic

HEADING = "Contest\n=======\n\n"
DIRECTIVE = (
    ".. testform:: contest\n   :bank: bank.csv\n   :spec: paper.yaml\n   :markup: markdown\n"
)
REPEATS = 3


def builds(bench: Bench) -> Iterator[Row]:
    if bench.cases is None:
        yield Row("Builds", "", "not run: needs `--cases`", None)
        return
    ours = _site(bench.folder / "ours", DIRECTIVE, ["sphinx_testform"])
    for name in ("bank.csv", "paper.yaml"):
        shutil.copyfile(bench.cases / "competition" / name, ours / name)
    plain = _site(bench.folder / "plain", _as_one_document(ours / "bank.csv"), [])
    cold, baseline = (median(_cold(site) for _ in range(REPEATS)) for site in (ours, plain))
    yield Row(
        "A cold `latexpdf` build, 2,000 items measured",
        "no slower than plain Sphinx typesetting them",
        f"{cold:.1f} s against {baseline:.1f} s",
        cold <= baseline,
    )
    bare = _site(bench.folder / "bare", "", [])
    for target in ("html", "latexpdf"):
        yield _unchanged(target, ours, bare)
    yield _one_edit(ours)
    stops = []
    for after in (1.5, 3, 4.5):
        _clean(ours)
        stops.append(interrupt(_command(ours, "latex"), after))
    yield interruption_row("measuring", stops)


def versions(bench: Bench) -> Iterator[Row]:
    """Each version has a booklet, an answer sheet and a key."""
    seconds = {}
    for count in (20, 200):
        site = _site(bench.folder / f"versions-{count}", DIRECTIVE, ["sphinx_testform"])
        rows = (f"Q{n},What is ${n} + 7$?,{n + 7},{n + 6},{n + 8},{n + 9},A\n" for n in range(30))
        (site / "bank.csv").write_text(
            "id,stem,option_a,option_b,option_c,option_d,key\n" + "".join(rows)
        )
        spec = {"length": 30, "versions": {"count": count, "shuffle_options": "all"}}
        (site / "paper.yaml").write_text(json.dumps(spec))
        seconds[count] = _build(site, "booklets").seconds
    yield Row(
        "Printing 20 and 200 versions of a 30-item form",
        "time in step with their number",
        f"{seconds[20]:.0f} s and {seconds[200]:.0f} s",
        seconds[200] <= 11 * seconds[20],
    )


def _site(folder: Path, body: str, extensions: list[str]) -> Path:
    folder.mkdir()
    # A test that warns is done again on every build, and the spec leaves the keys to chance.
    settings = "exclude_patterns = ['_build']\nsuppress_warnings = ['testform.lopsided_key']\n"
    (folder / "conf.py").write_text(f"extensions = {extensions}\n{settings}")
    (folder / "index.rst").write_text(HEADING + body, encoding="utf-8")
    return folder


def _command(site: Path, target: str, *python_flags: str) -> list[str | Path]:
    return [sys.executable, *python_flags, "-m", "sphinx", "-M", target, site, site / "_build"]


def _build(site: Path, target: str, *python_flags: str) -> Run:
    return timed(*_command(site, target, *python_flags))


def _clean(site: Path) -> None:
    for name in ("_build", "forms"):
        shutil.rmtree(site / name, ignore_errors=True)


def _cold(site: Path) -> float:
    _clean(site)
    return _build(site, "latexpdf").seconds


def _unchanged(target: str, ours: Path, bare: Path) -> Row:
    for site in (ours, bare):
        _build(site, target)
    pairs = [(_build(ours, target).seconds, _build(bare, target).seconds) for _ in range(7)]
    with_us, without = map(median, zip(*pairs, strict=True))
    log = _build(ours, target, "-X", "importtime").output
    is_idle = not re.search(r"\| +pyomo\b|measuring \d", log)
    return Row(
        f"`{target}` again, nothing changed",
        "no solver, measuring or Pyomo; 1.5 times the site without the extension",
        f"{'none' if is_idle else 'some'} of them; {with_us:.2f} s against {without:.2f} s, "
        f"{with_us / without:.2f} times",
        is_idle and with_us <= 1.5 * without,
    )


def _one_edit(site: Path) -> Row:
    lock = json.loads((site / "forms/contest.lock.json").read_bytes())
    edited = lock["forms"]["A"]["items"][0]["id"]
    rows = _rows(site / "bank.csv")
    with (site / "bank.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0])
        writer.writeheader()
        writer.writerows(r | {"stem": r["stem"] + "."} if r["id"] == edited else r for r in rows)
    run = _build(site, "latexpdf")
    measured = sum(map(int, re.findall(r"measuring (\d+)", run.output)))
    return Row(
        "`latexpdf` after editing one item",
        "only that item is measured",
        f"{measured} measured; {run.seconds:.1f} s",
        measured == 1,
    )


def _rows(bank: Path) -> list[dict[str, str]]:
    with bank.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _as_one_document(bank: Path) -> str:
    """Each item as a paragraph and a lettered list, with the maths as the product reads it."""
    from sphinx_testform import load_bank
    from sphinx_testform.content import nodes
    from sphinx_testform.content.parsing import parse_item
    from sphinx_testform.content.walk import plain_text

    def inline(node: nodes.Inline) -> str:
        if isinstance(node, nodes.Math):
            return f"\\ :math:`{' '.join(node.tex.split())} {{}}`\\ "
        text = plain_text((nodes.Paragraph((node,)),)).encode("latin-1", "replace")
        return re.sub(r"([\\*`_|:.])", r"\\\1", " ".join(text.decode("latin-1").split("\n")))

    def line(blocks: nodes.Blocks) -> str:
        parts = (
            (nodes.Math(block.tex),) if isinstance(block, nodes.DisplayMath)
            else block.children if isinstance(block, nodes.Paragraph)
            else (nodes.Text(plain_text((block,))),)
            for block in blocks
        )  # fmt: skip
        return "\\ " + " ".join("".join(map(inline, part)) for part in parts) + "\\ "

    loaded = load_bank(bank, markup="markdown")
    paragraphs = []
    for item in loaded.items.values():
        try:
            content = parse_item(loaded, item)
        except Diagnostic:
            continue
        options = (
            f"{letter}. {line(o)}" for letter, o in zip("ABCDEFGHIJ", content.options, strict=False)
        )
        paragraphs += [f"**{item.id}** {line(content.stem)}", "\n".join(options)]
    return "\n\n".join(paragraphs) + "\n"
