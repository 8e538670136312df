"""The blocks of a form, each on the spots that the lock gives it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.paper.latex.blocks import COLUMN, WHOLE, BlockWriter, LatexBlock
from sphinx_testform.paper.measuring.headings import list_measured_sections
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class PlacedBlock:
    """A block of a booklet, with the spot and the lines of each of its pieces.

    `subject` is what messages call it.
    """

    subject: str
    block: LatexBlock
    spots: tuple[Spot, ...]
    lines: tuple[int, ...]
    section: Section | None = None


def place_blocks(edition: Edition, form: Form, writer: BlockWriter) -> Iterator[PlacedBlock]:
    """The headings, stimuli and questions of a form, in order."""
    all_heights = edition.problem.heights
    assert all_heights is not None
    room = edition.spec.page.lines or COLUMN
    for form_section in edition.sections(form):
        section = form_section.section
        heights = all_heights.of(section.name if section else None)
        blocks = []
        if section and form_section.spot:
            lines = all_heights.headings[section.name]
            if section in list_measured_sections(edition.bank, edition.spec):
                block = writer.write_heading(section, WHOLE, form_section.questions)
            else:
                block = writer.write_heading_placeholder(section, lines, form_section.questions)
            blocks.append(PlacedBlock(name_heading(section), block, (form_section.spot,), (lines,)))
        for group in form_section.groups:
            if group.stimulus is not None:
                pieces = heights.stimuli.get(group.stimulus.id, ())
                blocks += _place_stimulus(group, pieces, room, writer)
            for question in group.questions:
                blocks += _place_question(question, heights.pieces(question.item.id), room, writer)
        for placed in blocks:
            yield replace(placed, section=section)


def name_heading(section: Section) -> str:
    """What messages call a section's heading."""
    return f"the heading of section {section.name}"


def _place_stimulus(
    group: Group, pieces: tuple[int, ...], room: int, writer: BlockWriter
) -> Iterator[PlacedBlock]:
    """The block of a group's stimulus, or a placeholder for each piece if it has no text."""
    stimulus = group.stimulus
    assert stimulus is not None
    subject = f"stimulus {stimulus.id}"
    if stimulus.text:
        block = writer.write_stimulus(stimulus, room, group.questions)
        yield PlacedBlock(subject, block, group.stimulus_spots, pieces)
        return
    for spot, lines in zip(group.stimulus_spots, pieces, strict=True):
        block = writer.write_stimulus_placeholder(stimulus, lines, group.questions)
        yield PlacedBlock(subject, block, (spot,), (lines,))


def _place_question(
    question: Question, pieces: tuple[int, ...], room: int, writer: BlockWriter
) -> Iterator[PlacedBlock]:
    """The block of a question, or a placeholder for each piece if its item has no text."""
    subject = f"item {question.item.id}"
    spots = question.placement.spots
    if question.item.has_text:
        yield PlacedBlock(subject, writer.write_question(question, room), spots, pieces)
        return
    for index, (spot, lines) in enumerate(zip(spots, pieces, strict=True)):
        block = writer.write_question_placeholder(question, lines, is_continued=index > 0)
        yield PlacedBlock(subject, block, (spot,), (lines,))
