"""Measures the texts of a bank."""

from collections.abc import Sequence
from pathlib import Path

from sphinx_testform.bank.model import Bank, Item, Stimulus
from sphinx_testform.content.nodes import ContentError
from sphinx_testform.errors import InputError
from sphinx_testform.paper.blocks import COLUMN, BlockWriter, LatexBlock
from sphinx_testform.paper.measurer import HeightMeasurer, Result
from sphinx_testform.paper.runner import LatexRunner
from sphinx_testform.paper.wording import Wording
from sphinx_testform.progress import Progress
from sphinx_testform.spec.schema import Spec
from sphinx_testform.words import words_for


def writer_for(runner: LatexRunner, bank: Bank, spec: Spec) -> BlockWriter:
    language = spec.language or runner.settings.language
    return BlockWriter(bank, spec, Wording(words_for("booklet", language, spec.words)))


def measured_block(writer: BlockWriter, text: Item | Stimulus) -> LatexBlock:
    room = writer.spec.page.lines or COLUMN
    return writer.item(text, room) if isinstance(text, Item) else writer.stimulus(text, room)


def measure_texts(
    runner: LatexRunner,
    cache: Path | None,
    bank: Bank,
    spec: Spec,
    items: Sequence[Item],
    stimuli: Sequence[Stimulus],
    progress: Progress,
) -> tuple[int, dict[tuple[str, str], Result]]:
    """The lines of a column, and each text's result by its unit and id."""
    writer = writer_for(runner, bank, spec)
    blocks = {}
    refused: dict[tuple[str, str], Result] = {}
    texts: list[Item | Stimulus] = [*items, *stimuli]
    for text in texts:
        name = ("item" if isinstance(text, Item) else "stimulus", text.id)
        try:
            blocks[name] = measured_block(writer, text)
        except ContentError as error:
            refused[name] = str(error)
    measured = HeightMeasurer(runner, cache, spec.page.columns).measure(blocks, progress)
    check_page_lines(spec, measured.holds)
    return spec.page.lines or measured.holds, measured.results | refused


def check_page_lines(spec: Spec, holds: int) -> None:
    if (spec.page.lines or 1) > holds:
        raise InputError(
            f"{spec.file}: page.lines is {spec.page.lines or 'not set'}, but the page holds only "
            f"{holds} lines. Lower it, or in conf.py's latex_elements choose larger paper, "
            "smaller type or smaller margins."
        )
