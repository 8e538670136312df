"""The blocks of a form, each on the spots that the lock gives it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.question import Group, Question
from sphinx_testform.forms.form import Form, Spot
from sphinx_testform.paper.latex.blocks import COLUMN, WHOLE, BlockWriter, LatexBlock
from sphinx_testform.paper.measuring.headings import measured_headings
from sphinx_testform.spec.sections import Section


@dataclass(frozen=True)
class PlacedBlock:
    """A block of a booklet, with the spot and the lines of each of its pieces."""

    subject: str
    block: LatexBlock
    spots: tuple[Spot, ...]
    lines: tuple[int, ...]
    section: Section | None = None


def planned_blocks(edition: Edition, form: Form, writer: BlockWriter) -> Iterator[PlacedBlock]:
    assert edition.problem.heights is not None
    room = edition.spec.page.lines or COLUMN
    for part in edition.sections(form):
        section = part.section
        heights = edition.problem.heights.of(section.name if section else None)
        blocks = []
        if section and part.spot:
            lines = edition.problem.heights.headings[section.name]
            if section in measured_headings(edition.bank, edition.spec):
                block = writer.heading(section, WHOLE, part.questions)
            else:
                block = writer.heading_placeholder(section, lines, part.questions)
            blocks.append(PlacedBlock(heading_subject(section), block, (part.spot,), (lines,)))
        for group in part.groups:
            if group.stimulus is not None:
                blocks += _stimulus(group, heights.stimuli.get(group.stimulus.id, ()), room, writer)
            for question in group.questions:
                blocks += _question(question, heights.pieces(question.item.id), room, writer)
        yield from (replace(each, section=section) for each in blocks)


def heading_subject(section: Section) -> str:
    return f"the heading of section {section.name}"


def _stimulus(
    group: Group, lines: tuple[int, ...], room: int, writer: BlockWriter
) -> Iterator[PlacedBlock]:
    stimulus = group.stimulus
    assert stimulus is not None
    subject = f"stimulus {stimulus.id}"
    if stimulus.text:
        block = writer.stimulus(stimulus, room, group.questions)
        yield PlacedBlock(subject, block, group.stimulus_spots, lines)
        return
    for spot, height in zip(group.stimulus_spots, lines, strict=True):
        block = writer.stimulus_placeholder(stimulus, height, group.questions)
        yield PlacedBlock(subject, block, (spot,), (height,))


def _question(
    question: Question, lines: tuple[int, ...], room: int, writer: BlockWriter
) -> Iterator[PlacedBlock]:
    subject, spots = f"item {question.item.id}", question.placement.spots
    if question.item.has_text:
        yield PlacedBlock(subject, writer.question(question, room), spots, lines)
        return
    for piece, (spot, height) in enumerate(zip(spots, lines, strict=True)):
        block = writer.question_placeholder(question, height, piece)
        yield PlacedBlock(subject, block, (spot,), (height,))
