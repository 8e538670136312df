"""The blocks of a form, each on the spots that the lock gives it."""

from collections.abc import Iterator
from dataclasses import dataclass

from sphinx_testform.edition import Edition, Group, Question
from sphinx_testform.forms import Form, Spot
from sphinx_testform.paper.blocks import COLUMN, BlockWriter, LatexBlock


@dataclass(frozen=True)
class PlacedBlock:
    """A block of a booklet, with the spot and the lines of each of its pieces."""

    subject: str
    block: LatexBlock
    spots: tuple[Spot, ...]
    lines: tuple[int, ...]


def planned_blocks(edition: Edition, form: Form, writer: BlockWriter) -> Iterator[PlacedBlock]:
    heights = edition.problem.heights
    assert heights is not None
    room = edition.spec.page.lines or COLUMN
    for group in edition.groups(form):
        if group.stimulus is not None:
            yield from _stimulus(group, heights.stimuli.get(group.stimulus.id, ()), room, writer)
        for question in group.questions:
            yield from _question(question, heights.pieces(question.item.id), room, writer)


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
