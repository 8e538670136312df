"""A form in plain nodes, for builders that can show neither its pages nor its screens."""

from collections.abc import Iterable, Iterator

from docutils import nodes

from sphinx_testform.common.messages import counted
from sphinx_testform.content.form_passages import passage_on_form, spelled_out
from sphinx_testform.content.nodes import Blocks
from sphinx_testform.content.walk import plain_text, replaced
from sphinx_testform.edition.edition import Edition
from sphinx_testform.edition.fixed_pages import directions
from sphinx_testform.edition.question import Compound, Group, Option, Question
from sphinx_testform.forms.form import Form


def where_given(edition: Edition, form: Form) -> str:
    size = counted(len(form.items), "question")
    where = "its PDF booklet" if edition.spec.on_paper else "the HTML edition"
    return f"Form {form.name} of {edition.name} has {size}, and is given from {where}."


def outline_nodes(edition: Edition, form: Form) -> list[nodes.Node]:
    note = nodes.emphasis(text=where_given(edition, form))
    result: list[nodes.Node] = [nodes.paragraph("", "", note)]
    for part in edition.sections(form):
        if part.section:
            result.append(nodes.rubric(text=part.section.heading))
            result += _paragraphs(directions(edition.bank, edition.spec, part.section))
        result += (node for group in part.groups for node in _group_nodes(edition, group))
    return result


def _group_nodes(edition: Edition, group: Group) -> Iterator[nodes.Node]:
    if group.stimulus and group.stimulus.text:
        numbers = {question.item.id: question.number for question in group.questions}
        blocks = passage_on_form(edition.bank, group.stimulus, numbers)
        yield from _paragraphs(replaced(blocks, spelled_out))
    for question in group.questions:
        lines = _question_lines(question)
        yield nodes.line_block("", *(nodes.line(text=line) for line in lines))


def _paragraphs(blocks: Blocks) -> list[nodes.Node]:
    return [nodes.paragraph(text=line) for line in plain_text(blocks).splitlines() if line]


def _question_lines(question: Question) -> Iterator[str]:
    """A line for the stem, for each option and for each part. Without text, the id stands in."""
    body = question.body
    yield f"{question.number}. {plain_text(body.stem) or question.item.id}"
    if question.item.has_text:
        yield from _option_lines(body.options)
    if isinstance(body, Compound):
        for slot in body.slots:
            own_options = () if body.layout.shares_options else slot.options
            if slot.stem or own_options:
                yield f"{question.number}({slot.name}) {plain_text(slot.stem)}".rstrip()
                yield from _option_lines(own_options)


def _option_lines(options: Iterable[Option]) -> list[str]:
    return [f"({option.label}) {plain_text(option.text)}" for option in options]
