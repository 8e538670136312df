"""A form in plain nodes, for builders that can show neither its pages nor its screens."""

from collections.abc import Iterable, Iterator

from docutils import nodes

from sphinx_testform.common.messages import counted
from sphinx_testform.content.form_passages import passage_on_form, spelled_out
from sphinx_testform.content.nodes import Blocks, ItemContent
from sphinx_testform.content.parsing import item_content
from sphinx_testform.content.walk import plain_text, replaced
from sphinx_testform.edition.edition import Edition, Group, Question
from sphinx_testform.edition.fixed_pages import directions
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
        lines = _question_lines(question, item_content(edition.bank, question.item))
        yield nodes.line_block("", *(nodes.line(text=line) for line in lines))


def _paragraphs(blocks: Blocks) -> list[nodes.Node]:
    return [nodes.paragraph(text=line) for line in plain_text(blocks).splitlines() if line]


def _question_lines(question: Question, content: ItemContent) -> Iterator[str]:
    def options(labels: str, texts: Iterable[Blocks]) -> Iterator[str]:
        return (f"({label}) {plain_text(text)}" for label, text in zip(labels, texts, strict=False))

    yield f"{question.number}. {plain_text(content.stem) or question.item.id}"
    yield from options(question.labels, (content.options[i] for i in question.option_order))
    for part, text in zip(question.parts, content.parts, strict=True):
        if text.stem or text.options:
            yield f"{question.number}({part.letter}) {plain_text(text.stem)}".rstrip()
            yield from options(part.labels, text.options)
