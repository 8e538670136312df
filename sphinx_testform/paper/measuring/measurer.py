"""Measures blocks with TeX, many to a run, and remembers the results by content."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from sphinx_testform.common.errors import InputError
from sphinx_testform.common.messages import format_count
from sphinx_testform.common.progress import Progress
from sphinx_testform.paper.engine import process
from sphinx_testform.paper.engine.cache import Cache
from sphinx_testform.paper.engine.causes import Cause
from sphinx_testform.paper.engine.digests import digest
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.engine.transcript import FURNITURE, Transcript
from sphinx_testform.paper.latex.blocks import LatexBlock
from sphinx_testform.paper.latex.text import command
from sphinx_testform.paper.measuring.heights import Result

Name = TypeVar("Name")

# A cache has the lines of a column, each block's result under the digest of its source, and the
# block's images under that digest with a suffix. A result is a list, or the fields of a `Cause`.
_COLUMN_KEY = "column"
_IMAGES_SUFFIX = " images"
# This is part of a cache's name. Change it when the entries change their shape.
_CACHE_FORMAT = "2"
# In blocks. A run takes a while to start, so a few blocks are not shared among several.
_FEWEST_IN_A_RUN = 150
_MOST_IN_A_RUN = 2500


@dataclass(frozen=True)
class BlockHeights(Generic[Name]):
    """What TeX found of some blocks, by the names that the caller gave them.

    `column_lines` is the number of lines that a column has room for. `images` has the id, the
    width asked for and the printed width of each image in a block, for `figures.py`.
    """

    column_lines: int
    results: dict[Name, Result]
    images: dict[Name, list[list[int]]]


class HeightMeasurer:
    """Measures blocks for pages with this many columns, and for large print this type size."""

    def __init__(
        self, runner: LatexRunner, cache: Path | None, columns: int, type_size: int = 0
    ) -> None:
        self._runner = runner
        self._columns = columns
        self._type_size = type_size
        setup = digest(runner.digest, str(columns), str(type_size), _CACHE_FORMAT)
        self._cache = Cache(cache, f"heights-{setup[:16]}")
        self._entries = self._cache.read()

    def measure(
        self, blocks: Mapping[Name, LatexBlock], progress: Progress, noun: str = "text"
    ) -> BlockHeights[Name]:
        """The heights of the blocks. TeX runs only for those that are not in the cache.

        `noun` is what a report of progress calls a block.
        """
        keys = {name: digest(block.write_source(0)) for name, block in blocks.items()}
        new_blocks = {key: blocks[name] for name, key in keys.items() if key not in self._entries}
        if new_blocks or _COLUMN_KEY not in self._entries:
            subject = format_count(len(new_blocks), noun) if new_blocks else "the page"
            progress(f"measuring {subject} with {self._runner.settings.engine}")
            with self._runner.open_work_folder() as folder:
                unreached = self._measure_once(new_blocks, folder, progress)
                while unreached:
                    unreached = self._measure_once(unreached, folder, progress)
        results = {name: self._recall_result(key) for name, key in keys.items()}
        images = {name: self._entries.get(key + _IMAGES_SUFFIX, []) for name, key in keys.items()}
        return BlockHeights(self._entries[_COLUMN_KEY], results, images)

    def _recall_result(self, key: str) -> Result:
        entry = self._entries[key]
        return Cause(**entry) if isinstance(entry, dict) else entry

    def _measure_once(
        self, blocks: dict[str, LatexBlock], folder: Path, progress: Progress
    ) -> dict[str, LatexBlock]:
        """Run the blocks in batches, and return those that were not reached.

        A fault can end a run, and so keep TeX from the blocks that follow in its batch.
        """
        keys_by_source = {}
        for keys in _split_into_batches(list(blocks)):
            source = self._write_source([blocks[key] for key in keys])
            keys_by_source[source] = keys
        with self._runner.run_sources(folder, keys_by_source, pdf=False) as runs:
            for source, _, transcript in runs:
                entries = _read_entries(keys_by_source[source], transcript)
                self._entries |= entries
                # An end without a TeX error may be the machine's fault, so is not remembered.
                if not transcript.was_cut_short:
                    self._cache.add(entries)
                if len(keys_by_source) > process.count_workers():
                    done_count = sum(key in self._entries for key in blocks)
                    progress(f"measured {done_count} of {len(blocks)}")
        return {key: block for key, block in blocks.items() if key not in self._entries}

    def _write_source(self, blocks: list[LatexBlock]) -> str:
        """A document that measures the blocks, which are numbered from 1."""
        body = ["\\testformmeasuring\n"]
        for number, block in enumerate(blocks, 1):
            body += [block.write_source(number), "\\testformmeasure\n"]
        # A fault at the end of the document is not the last block's.
        body.append(command("about", len(blocks) + 1))
        source = self._runner.write_source("".join(body), self._columns, self._type_size)
        return "\\def\\DoNotLoadEpstopdf{}\n" + source  # No image is read, and it is slow to load.


def forget_heights(cache: Path | None) -> None:
    """Empty every cache of heights in a folder.

    This is for when print shows them wrong, as after an upgrade of a font or a LaTeX package.
    """
    if cache is None:
        return
    for path in cache.glob("heights-*.json"):
        Cache(cache, path.stem).write({})


def _split_into_batches(keys: list[str]) -> list[list[str]]:
    """The keys dealt into one batch for each run. There is always a batch, if only an empty one."""
    workers = process.count_workers()
    rounds = math.ceil(len(keys) / workers / _MOST_IN_A_RUN)
    runs_worth_starting = len(keys) // _FEWEST_IN_A_RUN
    run_count = max(min(runs_worth_starting, workers * rounds), 1)
    return [keys[start::run_count] for start in range(run_count)]


def _read_entries(keys: list[str], transcript: Transcript) -> dict[str, Any]:
    """The cache entries for the blocks of one run, up to the block at which it stopped."""
    if FURNITURE in transcript.faults or not transcript.find_marks("holds"):
        cause = transcript.faults.get(FURNITURE, "it ends the document early")
        raise InputError(f"the project's LaTeX preamble does not work in a booklet: {cause}.")
    entries: dict[str, Any] = {_COLUMN_KEY: transcript.column_lines}
    for number, key in enumerate(keys, 1):
        is_done = ("done", number) in transcript.marks
        if number in transcript.faults:
            entries[key] = asdict(transcript.faults[number])
        elif is_done:
            entries[key] = [lines for (lines,) in transcript.marks["piece", number]]
            if image_marks := transcript.marks.get(("image", number)):
                entries[key + _IMAGES_SUFFIX] = list(map(list, image_marks))
        else:
            entries[key] = asdict(Cause("TeX stopped at it without a reason"))
        if not is_done:
            break
    return entries
