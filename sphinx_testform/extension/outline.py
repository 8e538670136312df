"""A form in plain nodes, for builders that can show neither its pages nor its screens."""

from collections.abc import Iterable, Iterator

from docutils import nodes

from sphinx_testform.common.messages import format_count
from sphinx_testform.content.form_passages import prepare_passage, spell_out_marks
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text, replace_nodes
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import parse_directions
from sphinx_testform.edition.question import Compound, Group, Option, Question
from sphinx_testform.forms.form import Form


def describe_delivery(edition: Edition, form: Form) -> str:
    """A sentence that says how long a form is, and where candidates get it."""
    size = format_count(len(form.items), "question")
    medium = "its PDF booklet" if edition.spec.on_paper else "the HTML edition"
    return f"Form {form.name} of {edition.name} has {size}, and is given from {medium}."


def make_outline(edition: Edition, form: Form) -> list[nodes.Node]:
    """The sections, passages and questions of a form as plain text, after a note on delivery."""
    note = nodes.emphasis(text=describe_delivery(edition, form))
    outline: list[nodes.Node] = [nodes.paragraph("", "", note)]
    for part in edition.sections(form):
        if part.section:
            outline.append(nodes.rubric(text=part.section.heading))
            outline += _make_paragraphs(parse_directions(edition.bank, edition.spec, part.section))
        for group in part.groups:
            outline += _make_group_nodes(edition, group)
    return outline


def _make_group_nodes(edition: Edition, group: Group) -> Iterator[nodes.Node]:
    """The paragraphs of a group's passage, if it has one, and a block for each question."""
    if group.stimulus and group.stimulus.text:
        numbers = {question.item.id: question.number for question in group.questions}
        passage = prepare_passage(edition.bank, group.stimulus, numbers)
        yield from _make_paragraphs(replace_nodes(passage, spell_out_marks))
    for question in group.questions:
        lines = [nodes.line(text=line) for line in _write_question_lines(question)]
        yield nodes.line_block("", *lines)


def _make_paragraphs(blocks: Blocks) -> list[nodes.Node]:
    """A paragraph for each line of a text, without its formatting."""
    return [nodes.paragraph(text=line) for line in plain_text(blocks).splitlines() if line]


def _write_question_lines(question: Question) -> Iterator[str]:
    """A line for the stem, for each option and for each part. Without text, the id stands in."""
    body = question.body
    stem = plain_text(body.stem) or question.item.id
    yield f"{question.number}. {stem}"
    if question.item.has_text:
        yield from _write_option_lines(body.options)
    if not isinstance(body, Compound):
        return
    for slot in body.slots:
        slot_options = () if body.layout.shares_options else slot.options
        if slot.stem or slot_options:
            yield f"{question.number}({slot.name}) {plain_text(slot.stem)}".rstrip()
            yield from _write_option_lines(slot_options)


def _write_option_lines(options: Iterable[Option]) -> list[str]:
    return [f"({option.label}) {plain_text(option.text)}" for option in options]
