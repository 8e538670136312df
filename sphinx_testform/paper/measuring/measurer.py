"""Measures blocks with TeX, many to a run, and remembers the results by content."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import counted
from sphinx_testform.common.progress import Progress
from sphinx_testform.paper.engine import process as engine
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.runner import LatexRunner, digest
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript
from sphinx_testform.paper.latex.blocks import LatexBlock
from sphinx_testform.paper.latex.text import command

Name = TypeVar("Name")
# The lines of each piece, or the cause that keeps the block from printing.
Result = list[int] | str

_COLUMN_KEY = "column"
_IMAGES = " images"
_FEWEST_IN_A_RUN = 150
_MOST_IN_A_RUN = 2500


@dataclass(frozen=True)
class BlockHeights(Generic[Name]):
    """`holds` is the number of lines that a column has room for.

    `images` has what TeX told of each image in a block, for `figures.py`.
    """

    holds: int
    results: dict[Name, Result]
    images: dict[Name, list[list[int]]]


class HeightMeasurer:
    def __init__(
        self, runner: LatexRunner, cache: Path | None, columns: int, type_size: int = 0
    ) -> None:
        self._runner = runner
        self._page = (columns, type_size)
        self._cache = Cache(cache, f"heights-{digest(runner.digest, str(self._page))[:16]}")
        self._known = self._cache.read()

    def measure(
        self, blocks: Mapping[Name, LatexBlock], progress: Progress, noun: str = "text"
    ) -> BlockHeights[Name]:
        keys = {name: digest(block.source(0)) for name, block in blocks.items()}
        new = {key: blocks[name] for name, key in keys.items() if key not in self._known}
        if new or _COLUMN_KEY not in self._known:
            what = counted(len(new), noun) if new else "the page"
            progress(f"measuring {what} with {self._runner.settings.engine}")
            with self._runner.work_folder() as folder:
                while new := self._measure_once(new, folder, progress):
                    pass
        results = {name: self._known[key] for name, key in keys.items()}
        images = {name: self._known.get(key + _IMAGES, []) for name, key in keys.items()}
        return BlockHeights(self._known[_COLUMN_KEY], results, images)

    def _measure_once(
        self, blocks: dict[str, LatexBlock], folder: Path, progress: Progress
    ) -> dict[str, LatexBlock]:
        """Returns the blocks that a run did not reach, since a fault before them ended it."""
        batches = {self._source([blocks[k] for k in keys]): keys for keys in _batches(list(blocks))}
        with self._runner.running(folder, batches, pdf=False) as runs:
            for source, _, transcript in runs:
                found = _results(batches[source], transcript)
                self._known |= found
                # An end without a TeX error may be the machine's fault, so is not remembered.
                if not transcript.was_cut_short:
                    self._cache.add(found)
                if len(batches) > engine.workers():
                    done = sum(key in self._known for key in blocks)
                    progress(f"measured {done} of {len(blocks)}")
        return {key: block for key, block in blocks.items() if key not in self._known}

    def _source(self, blocks: list[LatexBlock]) -> str:
        body = (block.source(n) + "\\testformmeasure\n" for n, block in enumerate(blocks, 1))
        ending = command("about", len(blocks) + 1)
        source = self._runner.document(f"\\testformmeasuring\n{''.join(body)}{ending}", *self._page)
        return "\\def\\DoNotLoadEpstopdf{}\n" + source  # No image is read, and it is slow to load.


def forget_heights(cache: Path | None) -> None:
    """For when print shows them wrong, as after an upgrade of a font or a LaTeX package."""
    for path in cache.glob("heights-*.json") if cache else ():
        Cache(cache, path.stem).write({})


def _batches(keys: list[str]) -> list[list[str]]:
    cores = engine.workers()
    runs = min(len(keys) // _FEWEST_IN_A_RUN, cores * math.ceil(len(keys) / cores / _MOST_IN_A_RUN))
    return [keys[start :: runs or 1] for start in range(runs or 1)]


def _results(keys: list[str], transcript: Transcript) -> dict[str, Any]:
    holds = transcript.all_marks("holds")
    if FURNITURE in transcript.faults or not holds:
        cause = transcript.faults.get(FURNITURE, "it ends the document early")
        raise InputError(f"the project's LaTeX preamble does not work in a booklet: {cause}.")
    found: dict[str, Any] = {_COLUMN_KEY: holds[0][0]}
    for number, key in enumerate(keys, 1):
        if number in transcript.faults:
            found[key] = transcript.faults[number]
        elif ("done", number) in transcript.marks:
            found[key] = [lines for (lines,) in transcript.marks["piece", number]]
            if told := transcript.marks.get(("image", number)):
                found[key + _IMAGES] = list(map(list, told))
        else:
            found[key] = "TeX stopped at it without a reason"
        if ("done", number) not in transcript.marks:
            break
    return found
