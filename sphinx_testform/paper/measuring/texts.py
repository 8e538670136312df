"""Measures the texts of a bank."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.progress import Progress
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.blocks import COLUMN, WHOLE, BlockWriter, LatexBlock
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.paper.measuring.measurer import HeightMeasurer, Result
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section
from sphinx_testform.words import words_for


def writer_for(
    runner: LatexRunner, bank: Bank, spec: Spec, headings: Mapping[str, int] | None = None
) -> BlockWriter:
    words = words_for("booklet", spec.language or runner.settings.language, spec.words)
    return BlockWriter(bank, spec, Wording(words), headings or {})


def measured_block(writer: BlockWriter, text: Item | Stimulus) -> LatexBlock:
    room = writer.spec.page.lines or COLUMN
    return writer.item(text, room) if isinstance(text, Item) else writer.stimulus(text, room)


def measure_texts(
    runner: LatexRunner,
    cache: Path | None,
    writer: BlockWriter,
    columns: int,
    texts: Sequence[Item | Stimulus],
    progress: Progress,
) -> tuple[int, dict[tuple[str, str], Result]]:
    """The lines of a column, and each text's result by its unit and id."""
    blocks = {}
    refused: dict[tuple[str, str], Result] = {}
    for text in texts:
        name = ("item" if isinstance(text, Item) else "stimulus", text.id)
        try:
            blocks[name] = measured_block(writer, text)
        except Diagnostic as error:
            refused[name] = str(error)
    measured = HeightMeasurer(runner, cache, columns).measure(blocks, progress)
    check_page_lines(writer.spec, measured.holds)
    return writer.spec.page.lines or measured.holds, measured.results | refused


def measure_headings(
    runner: LatexRunner,
    cache: Path | None,
    writer: BlockWriter,
    sections: Sequence[Section],
    progress: Progress,
) -> dict[str, int]:
    """No form can do without a heading, so one that cannot be printed is an error."""
    spec, lines = writer.spec, {}
    for columns in sorted(set(map(spec.columns_of, sections))):
        blocks = {}
        for section in (each for each in sections if spec.columns_of(each) == columns):
            try:
                blocks[section.name] = writer.heading(section, WHOLE)
            except Diagnostic as error:
                raise _bad_heading(spec, section, str(error)) from None
        measured = HeightMeasurer(runner, cache, columns).measure(blocks, progress, "heading")
        column = spec.page.lines or measured.holds
        for name, result in measured.results.items():
            if isinstance(result, str):
                raise _bad_heading(spec, spec.section(name), result)
            if sum(result) > column:
                cause = (
                    f"it takes {sum(result)} lines, and a column holds {column}; shorten its "
                    "directions, or move them to booklet.front"
                )
                raise _bad_heading(spec, spec.section(name), cause)
            lines[name] = sum(result)
    return lines


def _bad_heading(spec: Spec, section: Section, cause: str) -> InputError:
    return InputError(f"{spec.file}: the heading of {section.label} cannot be printed: {cause}.")


def check_page_lines(spec: Spec, holds: int) -> None:
    if (spec.page.lines or 1) > holds:
        raise InputError(
            f"{spec.file}: page.lines is {spec.page.lines or 'not set'}, but the page holds only "
            f"{holds} lines. Lower it, or in conf.py's latex_elements choose larger paper, "
            "smaller type or smaller margins."
        )
