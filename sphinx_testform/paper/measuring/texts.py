"""Measures the items, stimuli and section headings of a test."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sphinx_testform.common.diagnostics import Diagnostic
from sphinx_testform.common.errors import InputError
from sphinx_testform.common.progress import Progress
from sphinx_testform.items.bank import Bank
from sphinx_testform.items.item import Item, Stimulus
from sphinx_testform.paper.engine.causes import Cause
from sphinx_testform.paper.engine.runner import LatexRunner
from sphinx_testform.paper.latex.blocks import COLUMN, WHOLE, BlockWriter, LatexBlock
from sphinx_testform.paper.latex.wording import Wording
from sphinx_testform.paper.measuring.heights import Result, TextName, name_text
from sphinx_testform.paper.measuring.measurer import HeightMeasurer
from sphinx_testform.spec.schema import Spec
from sphinx_testform.spec.sections import Section
from sphinx_testform.words import load_words


def make_block_writer(
    runner: LatexRunner, bank: Bank, spec: Spec, headings: Mapping[str, int] | None = None
) -> BlockWriter:
    """A writer with the fixed words of the spec's language, or else of the project's."""
    words = load_words("booklet", spec.language or runner.settings.language, spec.words)
    return BlockWriter(bank, spec, Wording(words), headings or {})


def write_block_to_measure(writer: BlockWriter, text: Item | Stimulus) -> LatexBlock:
    """The block of an item or a stimulus that is on no form yet."""
    room = writer.spec.page.lines or COLUMN
    if isinstance(text, Item):
        return writer.write_item(text, room)
    return writer.write_stimulus(text, room)


def measure_texts(
    runner: LatexRunner,
    cache: Path | None,
    writer: BlockWriter,
    columns: int,
    texts: Sequence[Item | Stimulus],
    progress: Progress,
) -> tuple[int, dict[TextName, Result]]:
    """The lines of a column, and the result for each text."""
    blocks = {}
    refused: dict[TextName, Result] = {}
    for text in texts:
        try:
            blocks[name_text(text)] = write_block_to_measure(writer, text)
        except Diagnostic as error:
            refused[name_text(text)] = Cause(str(error))
    measured = HeightMeasurer(runner, cache, columns).measure(blocks, progress)
    check_page_lines(writer.spec, measured.column_lines)
    column_lines = writer.spec.page.lines or measured.column_lines
    return column_lines, measured.results | refused


def measure_headings(
    runner: LatexRunner,
    cache: Path | None,
    writer: BlockWriter,
    sections: Sequence[Section],
    progress: Progress,
) -> dict[str, int]:
    """The lines of each section's heading, by the section's name.

    No form can do without a heading, so one that cannot be printed raises `InputError`.
    """
    spec = writer.spec
    lines_by_section = {}
    for columns in sorted(set(map(spec.columns_of, sections))):
        blocks = {
            section.name: _write_heading(writer, section)
            for section in sections
            if spec.columns_of(section) == columns
        }
        measured = HeightMeasurer(runner, cache, columns).measure(blocks, progress, "heading")
        column_lines = spec.page.lines or measured.column_lines
        for name, result in measured.results.items():
            if isinstance(result, Cause):
                raise _refuse_heading(spec, spec.section(name), result.text)
            lines = sum(result)
            if lines > column_lines:
                cause = (
                    f"it takes {lines} lines, and a column holds {column_lines}; shorten its "
                    "directions, or move them to booklet.front"
                )
                raise _refuse_heading(spec, spec.section(name), cause)
            lines_by_section[name] = lines
    return lines_by_section


def check_page_lines(spec: Spec, column_lines: int) -> None:
    """Raise `InputError` if a column has room for fewer lines than the spec asks for, or none."""
    if (spec.page.lines or 1) > column_lines:
        raise InputError(
            f"{spec.file}: page.lines is {spec.page.lines or 'not set'}, but the page holds only "
            f"{column_lines} lines. Lower it, or in conf.py's latex_elements choose larger paper, "
            "smaller type or smaller margins."
        )


def _write_heading(writer: BlockWriter, section: Section) -> LatexBlock:
    """A heading in one piece. Raises `InputError` if it has text that cannot be printed."""
    try:
        return writer.write_heading(section, WHOLE)
    except Diagnostic as error:
        raise _refuse_heading(writer.spec, section, str(error)) from None


def _refuse_heading(spec: Spec, section: Section, cause: str) -> InputError:
    return InputError(f"{spec.file}: the heading of {section.label} cannot be printed: {cause}.")
